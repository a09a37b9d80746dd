"""Making a model around a published table."""

from collections.abc import Sequence

from iotxl.errors import InputError
from iotxl.inputs.cells import Book
from iotxl.inputs.named import Found, Overrides
from iotxl.inputs.published.refusals import NoTableError
from iotxl.inputs.supply_use import pair_advice
from iotxl.inputs.tables import find_table
from iotxl.jobs.new import new_model
from iotxl.progress import Progress, silent
from iotxl.reports.render import Report


def import_table(
    book: Book,
    sheet: str | None = None,
    year: int | None = None,
    ranges: Overrides | None = None,
    *,
    base_year: int | None = None,
    years: Sequence[int] = (),
    extras: Sequence[str] = (),
    progress: Progress = silent,
) -> Report:
    """The sheets of a model, and an account of what was found in the book and what was left out."""
    found = symmetric_table_in(book, sheet, year, ranges, progress)
    return new_model(found, book.name, base_year=base_year or year, years=years, extras=extras)


def symmetric_table_in(
    book: Book, sheet: str | None, year: int | None, ranges: Overrides | None, progress: Progress
) -> Found:
    """The book's table. If it has supply and use tables instead, the error says how to convert them."""
    try:
        return find_table(book, sheet, year, ranges, progress)
    except NoTableError:
        if advice := pair_advice(book, sheet, year, progress):
            raise InputError(advice) from None
        raise
