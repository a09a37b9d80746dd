"""Forms that call a sector "Shops (2)", as version 1.0 did, where its region now makes it "South Shops"."""

from iotxl.engine.tables.table import Table
from iotxl.inputs.cells import Book
from iotxl.text import key
from iotxl.workbook_format import FORMAT_NAME, GROWTH, OPTIONAL_FORMS, SETTINGS


def is_first_format(book: Book) -> bool:
    """Whether a book has the format of version 1.0, as one without any stamp does."""
    return book.names.get((None, FORMAT_NAME), "1").lstrip("=") == "1"


def numbered_labels_note(book: Book, numbered: Table, with_regions: Table) -> str:
    """If the book's forms use the labels of the `numbered` table, a warning that says what they mean. Otherwise "".

    A plain "Shops" meant the first region's. It may instead be a slip, or the name of a group, so it counts only in
    a format 1 book that never uses a label with its region.
    """
    typed = _words_on_forms(book)
    renamed = [(old, new) for old, new in zip(_labels(numbered), _labels(with_regions), strict=True) if old != new]
    used = [(old, new) for old, new in renamed if key(old) in typed]
    if not used:
        return ""
    has_number = any(not new.endswith(old) for old, new in used)
    has_region = any(key(new) in typed for _, new in renamed)
    if not has_number and (has_region or not is_first_format(book)):
        return ""
    old, new = used[0]
    return (
        f'The forms use labels without their regions, so repeats are numbered, and "{old}" means "{new}" alone. '
        f'To have the regions in the results, write every such label on the forms as "{new}" is written.'
    )


def _labels(table: Table) -> list[str]:
    return [*table.sectors, *table.demand_labels, *table.value_added_labels, *table.satellites]


def _words_on_forms(book: Book) -> set[str]:
    others = (book.find(name) for name in (SETTINGS, *(form.name for form in OPTIONAL_FORMS)))
    sheets = [sheet for sheet in (*book.starting(GROWTH.name), *others) if sheet and not book.is_result(sheet)]
    rows = [row for sheet in sheets for row in book.grid(sheet).rows.values()]
    return {key(cell) for row in rows for cell in row if isinstance(cell, str)}
