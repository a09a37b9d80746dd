"""Sheets Multipliers, Linkages and Ghosh inverse, for one table."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.analysis.impact import PARTS
from iotxl.engine.analysis.linkages import IDLE, KEY, Linkages, ghosh_inverse, linkages_of
from iotxl.engine.analysis.multipliers import Economy
from iotxl.engine.arrays import Array, ratio
from iotxl.reports import charts
from iotxl.reports.figures import CHARTED_SECTORS, largest_stacks
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import GREY, amount_style
from iotxl.reports.table_sheet import draw_matrix

LIMITS = "Prices are fixed and capacity is unlimited, so large effects are upper bounds."
_NAMED_POINTS = 6


def multiplier_sheets(name: str, economy: Economy, units: str, notes: Sequence[str]) -> list[Sheet]:
    effects, table = economy.effects(), economy.table

    def ghosh(page: Page) -> None:
        page.title(f"{name}: Ghosh inverse", "Output of the column's sector per unit of the row's primary inputs.")
        draw_matrix(page, table.sectors, ghosh_inverse(economy.system), "GHOSH")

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
    sectors, chart_row = economy.table.sectors, len(notes) + 4
    kinds = {"Type I": type_i} | ({} if type_ii is None else {"Type II": type_ii})
    columns = {f"Output multiplier, {kind}": effects[0] for kind, effects in kinds.items()}
    for index, measure in enumerate(economy.measures[1:], 1):
        columns |= {f"{measure} effect, {kind}": effects[index] for kind, effects in kinds.items()}
        direct = economy.direct[index]
        columns |= {f"{measure} multiplier, {kind}": ratio(e[index], direct, np.nan) for kind, e in kinds.items()}
    top = chart_row + charts.ROWS
    page.header(top, ["Sector", *columns])
    page.fit_header(top, columns, 12)
    page.down(top + 1, 0, sectors)
    row = page.block(top + 1, 1, np.column_stack(list(columns.values())), "coefficient")[2] + 2
    page.sheet.autofilter(top, 0, top + len(sectors), len(columns))

    page.put(row, 0, "Figures behind the charts", "heading")
    drawn, some = [], f", the {CHARTED_SECTORS} largest" if len(sectors) > CHARTED_SECTORS else ""
    for index, title in enumerate(("Output multiplier", "Value added effect")):
        steps = np.column_stack([economy.direct[index], *(effects[index] for effects in kinds.values())])
        parts = np.diff(steps, prepend=0)
        chart, row = largest_stacks(page, row + 1, title + some, sectors, PARTS[: parts.shape[1]], parts, "", "factor")
        drawn.append(chart)
    charts.place(page, chart_row, drawn)
    page.widths(label_width(sectors, 30), then=12, count=max(len(columns), 11))


def _linkages(page: Page, name: str, economy: Economy, units: str) -> None:
    table, top = economy.table, 4 + charts.ROWS
    found, sectors = linkages_of(economy.system, table.value_added), table.sectors
    page.title(
        f"{name}: linkages and hypothetical extraction",
        "A linkage of 1 is the average sector's. A key sector is above it both as a buyer and as a supplier.",
        "Losses overlap, so they do not add up across sectors.",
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
    parts, names = np.column_stack([table.output, found.total_loss - table.output]), ["Its own", "Its suppliers'"]
    losses, row = largest_stacks(page, row + 1, "Output lost without a sector", sectors, names, parts, units)
    charts.place(page, 4, [_key_sector_chart(page, row + 1, sectors, found), losses])
    page.widths(label_width(sectors, 30), then=14, count=10)
    page.sheet.set_portrait()


def _key_sector_chart(page: Page, row: int, sectors: Sequence[str], found: Linkages) -> object:
    active = [i for i, kind in enumerate(found.kinds) if kind != IDLE]
    points = np.column_stack([found.backward, found.forward])
    low, high = (
        np.floor(points[active].min(axis=0) * 10 - 0.5) / 10,
        np.ceil(points[active].max(axis=0) * 10 + 0.5) / 10,
    )
    named = _spaced((points - 1) / (high - low), active, [kind == KEY for kind in found.kinds])
    series, looks = [], []
    for index, (title, symbol) in enumerate((("Key sectors", "diamond"), ("Other sectors", "circle"))):
        members = [i for i in active if (found.kinds[i] == KEY) == (index == 0)]
        if not members:
            continue
        page.across(row, 0, [title, "Backward", "Forward"], "band")
        page.down(row + 1, 0, (sectors[i] for i in members))
        top, _, bottom, _ = page.block(row + 1, 1, points[members], "factor")
        labels = [
            {"value": charts.plain(charts.short(sectors[i], 20))} if i in named else {"delete": True} for i in members
        ]
        colour = charts.colour(1 - index)
        looks.append(
            {
                "marker": {
                    "type": symbol,
                    "size": 7 - 2 * index,
                    "fill": {"color": colour},
                    "border": {"color": colour},
                },
                "data_labels": {
                    "value": True,
                    "custom": labels,
                    "position": "above",
                    "font": {"size": 8, "color": GREY},
                },
            }
        )
        series.append(charts.Series((row, 0), (top, 1, bottom, 1), (top, 2, bottom, 2)))
        row = bottom + 2
    chart = charts.new_chart(page, {"type": "scatter"}, "Key sectors lie in the upper right", series, looks)
    for set_axis, title, i in ((chart.set_x_axis, "Backward linkage", 0), (chart.set_y_axis, "Forward linkage", 1)):
        set_axis(charts.axis(title, "0.0", min=low[i], max=high[i], crossing=1, label_position="low"))
    return chart


def _spaced(offsets: Array, candidates: Sequence[int], is_key: Sequence[bool]) -> set[int]:
    """The points to name: the farthest from the centre, key sectors favoured, whose labels do not collide."""
    named: list[int] = []
    for i in sorted(candidates, key=lambda i: -np.hypot(*offsets[i]) * (2 if is_key[i] else 1)):
        if len(named) < _NAMED_POINTS and all((np.abs(offsets[i] - offsets[j]) > (0.27, 0.1)).any() for j in named):
            named.append(i)
    return set(named)
