"""Sheets Technology and Local content."""

from collections.abc import Callable

from iotxl import workbook_format
from iotxl.engine.scenarios.changes import CHANGE_BY, LOCAL_UNITS, PIN, SHIFT, TECHNOLOGY_KINDS, Change, InputChange
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.updating.levels import VALUE_ADDED
from iotxl.errors import InputError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import Row, read_rows
from iotxl.text import one_of

Sink = Callable[[Row, Change], None]  # takes a change, with the row that names its scenario


def read_input_changes(book: Book, words: Vocabulary, problems: Problems, add: Sink) -> None:
    inputs = words.inputs()

    def state(row: Row, kind: str, what: Selection, buyers: Selection, other: Selection) -> None:
        for year in row.filled_years():
            with problems.collect():
                if (value := read_change(row, year, kind)) is not None:
                    start = max((earlier for earlier in row.years if earlier < year), default=0)
                    where = row.address(year)
                    add(
                        row,
                        InputChange(
                            source=where,
                            kind=kind,
                            inputs=what,
                            buyers=buyers,
                            other=other,
                            start=start,
                            year=year,
                            value=value,
                        ),
                    )

    def technology(row: Row) -> None:
        if row.filled_years():
            kind = row.means("Change", lambda word: one_of(word, TECHNOLOGY_KINDS, "change"))
            other = row.pick("Other side", inputs, "input", None if kind == SHIFT else inputs.get(VALUE_ADDED))
            state(row, kind, row.pick("Input", inputs, "input"), row.means("Buyer", words.selection), other)

    def local_content(row: Row) -> None:
        if row.filled_years():
            unit = row.means("Unit", lambda word: one_of(word, LOCAL_UNITS, "unit"))
            require_imports(words, row.address("Sector"))
            supplier = row.pick("Supplier", words.selections, "sector", words.everything)
            state(row, unit, words.imports, row.means("Sector", words.selection), supplier)

    read_rows(book, workbook_format.TECHNOLOGY, problems, technology)
    read_rows(book, workbook_format.LOCAL_CONTENT, problems, local_content)


def require_imports(words: Vocabulary, where: str) -> None:
    if not words.table.M.any():
        raise InputError(
            f"{where}: local content needs imported inputs, and this table has no row M. Use a domestic table."
        )


def read_change(row: Row, header: str | int, kind: str) -> float | None:
    value = row.amount(header) if kind == PIN else row.share(header)
    low, high = {CHANGE_BY: (-1, float("inf")), PIN: (0, float("inf"))}.get(kind, (0, 1))
    if value is not None and not low <= value <= high:
        allowed = {CHANGE_BY: "-100% or more", PIN: "zero or more"}.get(kind, "from 0% to 100%")
        raise InputError(f'{row.address(header)}: a value for "{kind}" must be {allowed}.')
    return None if value is None else float(value)
