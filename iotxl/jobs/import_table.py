"""Making a model around a published table."""

from collections.abc import Sequence

from iotxl.inputs.cells import Book
from iotxl.inputs.named import Overrides
from iotxl.inputs.tables import find_table
from iotxl.jobs.new import new_model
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
) -> Report:
    """The sheets of a model, and an account of what was found in the book and what was left out."""
    found = find_table(book, sheet, year, ranges)
    return new_model(found, book.name, base_year=base_year or year, years=years, extras=extras)
