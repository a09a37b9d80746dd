"""Making a symmetric table from a supply table and a use table."""

from dataclasses import replace

from iotxl.engine.tables.balance import balance, unbalanced_sectors
from iotxl.engine.tables.supply_use import MODELS, negatives_line, symmetric_table
from iotxl.inputs.cells import Book
from iotxl.inputs.published.supply_use import find_pair
from iotxl.reports.conversion import conversion_sheets
from iotxl.reports.render import Report
from iotxl.text import counted, figure, quoted


def convert(
    supply: Book,
    use: Book,
    model: str = "D",
    supply_sheet: str | None = None,
    use_sheet: str | None = None,
    year: int | None = None,
) -> Report:
    """The table on a sheet with named ranges, so that a model can be made from it, and what was assumed."""
    pair = find_pair(supply, use, supply_sheet or supply.find("Supply"), use_sheet or use.find("Use"), year)
    converted = symmetric_table(model=model, **pair.blocks)
    rounding = []
    if converted.agrees and (small := unbalanced_sectors(table := converted.table)):
        # Converted figures no longer show the rounding that explains such gaps, so they would stop a projection.
        converted = replace(converted, table=balance(table, force=True).table)
        rounding = [
            f"Rounding left gaps between sales and costs, of up to {figure(abs(table.sales - table.output).max(), 3)}. "
            f"They were closed, since they are large for {quoted(table.sectors[i] for i in small)}."
        ]
    table = converted.table
    lines = [
        *pair.notes,
        f"Model {converted.model}: {MODELS[converted.model]}.",
        *converted.notes,
        *rounding,
        f"{counted(len(table.sectors), 'sector')}, with value added {figure(table.gdp, 9)}. The largest gap between "
        f"sales and costs is {figure(round(abs(table.sales - table.output).max(), 6), 3)}.",
        negatives_line(converted),
    ]
    return Report(conversion_sheets(converted, pair.year, pair.units, lines), lines)
