"""Putting a model's tables, or those in some files, into one year's prices."""

from collections.abc import Sequence

from iotxl import workbook_format
from iotxl.engine.tables.balance import Adjusted, balance
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.history import FoundHistory, find_history
from iotxl.inputs.price_indices import Deflator
from iotxl.inputs.settings import read_settings
from iotxl.progress import Progress, silent
from iotxl.reports.deflation import deflation_sheet
from iotxl.reports.measures import meanings
from iotxl.reports.render import Report
from iotxl.reports.table_sheet import table_sheet
from iotxl.text import figure


def deflate(
    books: Sequence[Book],
    to_year: int | None = None,
    progress: Progress = silent,
    *,
    prices: Book | None = None,
    force: bool = False,
) -> Report:
    """Every dated table in the books, at the prices of `to_year`.

    The indices are in `prices`, or else in the first book. `force` closes gaps that rounding does not explain.
    """
    found = find_history(books, progress, force=force)
    balanced = _balanced(found)
    current = {year: adjusted.table for year, adjusted in balanced.items()}
    if to_year is None:
        to_year = default_year(books[0], found)
    if list(current) == [to_year]:
        raise InputError(
            f"The only table is of {to_year}, so it is at {to_year} prices already. Choose another year (with --to)."
        )
    if prices is None and not books[0].find(workbook_format.PRICE_INDICES.name):
        raise InputError(
            f'{books[0].name} has no sheet "{workbook_format.PRICE_INDICES.name}". Add one with Add sheet, '
            "or name a file of indices with --prices."
        )
    real, (done, *cautions) = Deflator(prices or books[0], to_year).apply(current)

    meaning = meanings(current[max(current)])
    notes = [*cautions, *found.notes]
    adjustments = {year: adjusted.adjustments for year, adjusted in balanced.items()}
    sheets = [deflation_sheet(to_year, current, real, adjustments, found.units, [meaning, *notes])]
    lines = [done]
    for year, table in real.items():
        title = f"Table of {year}, at {to_year} prices"
        sheets.append(table_sheet(f"Deflated {year}", table, title, found.units, f"By double deflation. {meaning}"))
        before, after = current[year].accounts()["GDP"], table.accounts()["GDP"]
        lines.append(f"GDP in {year}: {figure(before)} at current prices, {figure(after)} at {to_year} prices.")
    return Report(sheets, [*lines, meaning, *notes])


def default_year(book: Book, found: FoundHistory) -> int:
    """A model's base year, or else the year of the latest table."""
    _require_tables(found)
    base_year = read_settings(book, Problems()).year(workbook_format.BASE_YEAR)
    return base_year or max(found.tables)


def _require_tables(found: FoundHistory) -> None:
    if not found.tables:
        raise InputError(
            " ".join(["No table was found. Give a model, or files with years in their names.", *found.notes])
        )


def _balanced(found: FoundHistory) -> dict[int, Adjusted]:
    _require_tables(found)
    balanced = {}
    problems = Problems()
    for year, table in found.tables.items():
        with problems.collect(), located(f"The table of {year}"):
            balanced[year] = balance(table, force=found.force)
    problems.raise_any()
    return balanced
