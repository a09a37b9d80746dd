"""Making a symmetric table from a supply table and a use table."""

from iotxl.engine.supply_use import MODELS, negatives_line, symmetric_table
from iotxl.inputs.cells import Book
from iotxl.inputs.published.supply_use import find_pair
from iotxl.reports.conversion import conversion_sheets
from iotxl.reports.render import Report
from iotxl.text import counted, figure


def convert(
    supply: Book,
    use: Book,
    model: str = "D",
    supply_sheet: str | None = None,
    use_sheet: str | None = None,
    year: int | None = None,
) -> Report:
    """The table on a sheet with named ranges, so that a model can be made from it, and what was assumed."""
    pair = find_pair(supply, use, supply_sheet, use_sheet, year)
    converted = symmetric_table(model=model, **pair.blocks)
    table = converted.table
    lines = [
        *pair.notes,
        f"Model {converted.model}: {MODELS[converted.model]}.",
        *converted.notes,
        f"{counted(len(table.sectors), 'sector')}, with value added {figure(table.gdp, 9)}. The largest gap between "
        f"sales and costs is {figure(round(abs(table.sales - table.output).max(), 6), 3)}.",
        negatives_line(converted),
    ]
    return Report(conversion_sheets(converted, pair.year, pair.units, lines), lines)
