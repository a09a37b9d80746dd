"""Sheets Multipliers, Linkages and Ghosh inverse, for one table."""

from collections.abc import Sequence

import numpy as np

from iotxl.codes import shown
from iotxl.engine.analysis.impact import PARTS
from iotxl.engine.analysis.linkages import ghosh_inverse, linkages_of
from iotxl.engine.analysis.multipliers import Economy
from iotxl.engine.arrays import Array, ratio
from iotxl.reports import charts
from iotxl.reports.figures import CHARTED_SECTORS, largest_stacks
from iotxl.reports.key_sectors import key_sector_chart
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style
from iotxl.reports.table_sheet import draw_matrix

LIMITS = "Prices are fixed and capacity is unlimited, so large effects are upper bounds."


def multiplier_sheets(name: str, economy: Economy, units: str, notes: Sequence[str]) -> list[Sheet]:
    effects = economy.effects()

    def ghosh(page: Page) -> None:
        page.title(f"{name}: Ghosh inverse", "Output of the column's sector per unit of the row's primary inputs.")
        draw_matrix(page, economy.table.sectors, ghosh_inverse(economy.system), "GHOSH")

    return [
        Sheet("Multipliers", lambda page: _multipliers(page, name, economy, *effects, units, notes)),
        Sheet("Linkages", lambda page: _linkages(page, name, economy, units)),
        Sheet("Ghosh inverse", ghosh),
    ]


def _multipliers(
    page: Page, name: str, economy: Economy, type_i: Array, type_ii: Array | None, units: str, notes: Sequence[str]
) -> None:
    about = "Effect: per unit of final demand. Multiplier: the effect over the sector's own direct amount."
    page.title(f"{name}: effects and multipliers", about, *notes, LIMITS, units=units)
    sectors = shown(economy.table.sectors)
    kinds = {"Type I": type_i}
    if type_ii is not None:
        kinds["Type II"] = type_ii
    columns = _columns(economy, kinds)
    chart_row = len(notes) + 4
    top = chart_row + charts.ROWS
    page.header(top, ["Sector", *columns])
    page.fit_header(top, columns, 12)
    page.down(top + 1, 0, sectors)
    page.block(top + 1, 1, np.column_stack(list(columns.values())), "coefficient")
    page.sheet.autofilter(top, 0, top + len(sectors), len(columns))

    row = top + len(sectors) + 2
    page.put(row, 0, "Figures behind the charts", "heading")
    drawn = []
    for index, title in enumerate(("Output multiplier", "Value added effect")):
        if len(sectors) > CHARTED_SECTORS:
            title += f", the {CHARTED_SECTORS} largest"
        running_totals = np.column_stack([economy.direct[index], *(effects[index] for effects in kinds.values())])
        parts = np.diff(running_totals, prepend=0)
        chart, row = largest_stacks(page, row + 1, title, sectors, PARTS[: parts.shape[1]], parts, "", "factor")
        drawn.append(chart)
    charts.place(page, chart_row, drawn)
    page.widths(label_width(sectors, 30), then=12, count=max(len(columns), 11))


def _columns(economy: Economy, kinds: dict[str, Array]) -> dict[str, Array]:
    """The sheet's columns by heading. `kinds` has the effects of Type I, and perhaps of Type II."""
    columns = {f"Output multiplier, {kind}": effects[0] for kind, effects in kinds.items()}
    for index, measure in enumerate(economy.measures[1:], 1):
        for kind, effects in kinds.items():
            columns[f"{measure} effect, {kind}"] = effects[index]
        for kind, effects in kinds.items():
            columns[f"{measure} multiplier, {kind}"] = ratio(effects[index], economy.direct[index], np.nan)
    return columns


def _linkages(page: Page, name: str, economy: Economy, units: str) -> None:
    table = economy.table
    sectors = shown(table.sectors)
    found = linkages_of(economy.system, table.value_added)
    chart_row = 4
    top = chart_row + charts.ROWS
    page.title(
        f"{name}: linkages and hypothetical extraction",
        "A linkage of 1 is the average sector's. A key sector is above it both as a buyer and as a supplier.",
        "Losses overlap, so they do not add up across sectors. Value added is GDP without taxes on products.",
        units=units,
    )
    amount = amount_style(found.total_loss)
    columns = {
        "Sector": (sectors, "text"),
        "Backward linkage": (found.backward, "factor"),
        "Forward linkage": (found.forward, "factor"),
        "Kind": (found.kinds, "indent"),
        "Output lost without it": (found.total_loss, amount),
        "Share of all output": (found.total_loss / table.output.sum(), "percent"),
        "Value added lost without it": (found.value_added_loss, amount),
        "Output lost without its purchases": (found.backward_loss, amount),
        "Output lost without its sales": (found.forward_loss, amount),
    }
    values, styles = zip(*columns.values(), strict=True)
    row = page.records(top, list(columns), zip(*values, strict=True), styles) + 1
    page.fit_header(top, columns, 14)
    page.put(row, 0, "Figures behind the charts", "heading")
    parts = np.column_stack([table.output, found.total_loss - table.output])
    names = ["Its own", "Its suppliers'"]
    losses, row = largest_stacks(page, row + 1, "Output lost without a sector", sectors, names, parts, units)
    charts.place(page, chart_row, [key_sector_chart(page, row + 1, sectors, found), losses])
    page.widths(label_width(sectors, 30), then=14, count=10)
    page.sheet.set_portrait()
