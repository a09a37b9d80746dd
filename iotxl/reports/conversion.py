"""The sheets of a converted supply and use pair: the table, its negative cells, and what was read and assumed."""

from collections.abc import Sequence
from dataclasses import replace

from iotxl.engine.tables.supply_use import MODELS, Converted
from iotxl.reports.input_sheets import notes_sheet
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style
from iotxl.reports.table_sheet import draw_table

_MOST_LISTED = 5_000


def conversion_sheets(converted: Converted, year: int | None, units: str, lines: Sequence[str]) -> list[Sheet]:
    name = f"Symmetric table {year or ''}".strip()
    note = f"Model {converted.model}: {MODELS[converted.model]}."

    def draw(page: Page) -> None:
        # Drawn as an input, which it is to a model: its balance check then allows for the publisher's rounding.
        draw_table(page, converted.table, name, units, note, editable=True, own_names=True)

    return [
        Sheet(name, draw),
        *([_negatives_sheet(converted, units)] if converted.negatives else []),
        replace(notes_sheet("Conversion log", "What was read and assumed", lines), is_result=True),
    ]


def _negatives_sheet(converted: Converted, units: str) -> Sheet:
    table, cells = converted.table, converted.negatives[:_MOST_LISTED]
    output = dict(zip(table.sectors, table.output.tolist(), strict=True))

    def draw(page: Page) -> None:
        note = f"The largest {len(cells):,} of {len(converted.negatives):,}. They stand in the table as they came out."
        page.title("Negative cells", note, units=units)
        rows = ((c.row, c.column, c.value, c.value / output[c.column] if output[c.column] else None) for c in cells)
        styles = ["text", "text", amount_style(cells[0].value), "rate"]
        page.records(3, ["Row", "Column", "Value", "Share of the column's output"], rows, styles)
        page.widths(label_width(cell.row for cell in cells), label_width(table.sectors), 14, 30)
        page.freeze(4, 0)

    return Sheet("Negative cells", draw)
