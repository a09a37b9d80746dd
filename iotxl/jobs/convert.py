"""Making a symmetric table from a supply table and a use table."""

from collections.abc import Sequence
from dataclasses import replace

from iotxl.engine.tables.balance import balance, unbalanced_sectors
from iotxl.engine.tables.supply_use import MODELS, Converted, make_symmetric, negatives_line
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, IotxlError
from iotxl.inputs.cells import Book
from iotxl.inputs.supply_use import NoSupplyError, Request, find_pair
from iotxl.inputs.tables import find_table
from iotxl.inputs.years import year_in
from iotxl.progress import Progress, silent
from iotxl.reports.conversion import conversion_sheets
from iotxl.reports.render import Report
from iotxl.text import counted, figure, quoted


def convert(
    books: Sequence[Book],
    model: str = "D",
    request: Request | None = None,
    flows: str | None = None,
    progress: Progress = silent,
) -> Report:
    """The table on a sheet with named ranges, so that a model can be made from it, and what was assumed.

    The first book has the supply table, and the second, if there is one, the use table. Others hold further parts.
    """
    supply, use = books[0], books[:2][-1]
    request = request or Request()
    try:
        found = find_pair(supply, use, request, books[2:], progress)
    except NoSupplyError:
        _refuse_symmetric(use, request)
        raise
    progress("Converting")
    converted, rounding = _without_rounding_gaps(make_symmetric(found.pair, model, flows))
    lines = [
        *found.notes,
        f"Model {converted.model}: {MODELS[converted.model]}.",
        *converted.notes,
        *rounding,
        _summary(converted.table),
        negatives_line(converted),
    ]
    return Report(conversion_sheets(converted, found.year, found.units, lines), lines)


def _refuse_symmetric(book: Book, request: Request) -> None:
    latest = max(filter(None, map(year_in, book.sheet_names)), default=None)
    try:
        balance(find_table(book, request.use_sheet, request.year or latest).table)
    except IotxlError:
        return
    raise InputError(f"{book.name} holds a symmetric table already. Open it with 'iotxl new BOOK --table FILE'.")


def _without_rounding_gaps(converted: Converted) -> tuple[Converted, list[str]]:
    """Converted figures no longer show the rounding that explains their gaps, so large ones would stop a projection."""
    table = converted.table
    small = unbalanced_sectors(table)
    if not small or not converted.agrees:
        return converted, []
    note = (
        f"Rounding left gaps between sales and costs, of up to {figure(_largest_gap(table), 3)}. "
        f"They were closed, since they are large for {quoted(table.sectors[i] for i in small)}."
    )
    return replace(converted, table=balance(table, force=True).table), [note]


def _largest_gap(table: Table) -> float:
    return round(float(abs(table.sales - table.output).max()), 6)


def _summary(table: Table) -> str:
    accounts = {name: figure(value, 9) for name, value in table.accounts().items()}
    figures = [f"output {figure(table.output.sum(), 9)}", f"value added {accounts['Value added']}"]
    if table.is_complete:
        figures.append(f"GDP at market prices {accounts['GDP']}")
    if table.is_complete or table.import_column is not None:
        figures.append(f"imports {accounts['Imports']}")
    return (
        f"{counted(len(table.sectors), 'sector')}, with {', '.join(figures)}. "
        f"The largest gap between sales and costs is {figure(_largest_gap(table), 3)}."
    )
