"""Sheet Known totals: Variable, Sector, then a column of levels for each year."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from iotxl.engine.forecasting.known import KnownTotal, checked_total
from iotxl.engine.scenarios.scenario import LEVEL, Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.classification import read_vocabulary
from iotxl.inputs.forms import FilledForm, Row
from iotxl.inputs.history import HISTORY
from iotxl.inputs.unread import unread
from iotxl.text import listing, matches
from iotxl.workbook_format import GROUPS
from iotxl.workbook_format.forecast_forms import KNOWN_TOTALS


@dataclass
class FoundTotals:
    """The totals of one year, and notes on those that were not used."""

    totals: list[KnownTotal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def find_known_totals(books: Sequence[Book], table: Table, year: int) -> FoundTotals:
    """The totals of `year` on any of the books' sheets Known totals."""
    found, problems = FoundTotals(), Problems()
    for book in books:
        if sheet := book.find(KNOWN_TOTALS.name):
            _add_sheet(found, book, sheet, table, year, problems)
        if book.starting(HISTORY):
            found.notes += [warning for warning in unread(book) if KNOWN_TOTALS.name in warning]
    problems.raise_any()
    return found


def read_known_totals(book: Book, table: Table, year: int) -> FoundTotals:
    """The totals of `year` in a file that was given for them. Its only sheet may have any name."""
    sheet = book.find(KNOWN_TOTALS.name)
    if sheet is None and len(book.sheet_names) > 1:
        raise InputError(f'{book.name} has no sheet "{KNOWN_TOTALS.name}". Give that name to the sheet of totals.')
    found, problems = FoundTotals(), Problems()
    _add_sheet(found, book, sheet or book.sheet_names[0], table, year, problems)
    problems.raise_any()
    if not found.totals:
        raise InputError(f"{book.name} has no totals for {year}. Put them in a column headed {year}.")
    return found


def find_groups(books: Sequence[Book], table: Table) -> list[Selection]:
    """The groups of the first sheet Groups, if they are all made of the table's own sectors."""
    for book in books:
        if book.find(GROUPS.name):
            problems = Problems()
            words = read_vocabulary(book, table, problems)
            plain = Vocabulary(table).selections
            if not problems:
                return [group for name, group in words.selections.items() if name not in plain]
    return []


def _add_sheet(found: FoundTotals, book: Book, sheet: str, table: Table, year: int, problems: Problems) -> None:
    rows = list(FilledForm(book.grid(sheet), KNOWN_TOTALS, problems))
    used = [row for row in rows if year in row.filled_years()]
    words = _words_for(used, book, table, problems)
    for row in used:
        with problems.collect():
            found.totals.append(_total(row, year, words))
    other_years = sorted({filled for row in rows for filled in row.filled_years()})
    if other_years and not used:
        found.notes.append(
            f'Sheet "{sheet}" has figures for {listing(other_years)} but none for {year}, so it was not used.'
        )


def _words_for(rows: Sequence[Row], book: Book, table: Table, problems: Problems) -> Vocabulary:
    """Sheet Groups is read only if a row needs it, since it may name sectors that only scenarios have."""
    words = Vocabulary(table)
    named = [row.text("Sector") for row in rows if row.text("Sector")]
    if all(matches(word, words.selections) for word in named):
        return words
    return read_vocabulary(book, table, problems)


def _total(row: Row, year: int, words: Vocabulary) -> KnownTotal:
    variable = row.means("Variable", words.variable)
    sectors = words.everything
    if row.text("Sector"):
        sectors = row.means("Sector", words.selection)
    level = row.amount(year)
    if level is None:
        raise InputError(f"{row.address(year)} holds no number. Type the {LEVEL}, or clear the cell.")
    return checked_total(KnownTotal(row.address(year), variable, sectors, float(level)), words.table)
