"""Fan charts: a figure's past, its forecast, and the band between its bounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.reports import charts
from iotxl.reports.page import Page, cell, cells
from iotxl.reports.styles import INK

_BAND = "#BDD0EE"
_LINES = ("Past tables", "Forecast", "Lower bound", "Upper bound", "80% range")


@dataclass(frozen=True)
class Fan:
    """Paths of some figures, with a row for each: the `past`, and `ahead` the forecast, lower and upper bounds."""

    title: str
    labels: Sequence[str]
    past: Array
    ahead: Sequence[Array]
    units: str
    style: str

    def lines(self) -> list[Array]:
        """The past, then the forecast and its bounds, each of which starts from the latest table."""
        return [self.past, *(np.hstack([self.past[:, -1:], part]) for part in self.ahead)]


@dataclass(frozen=True)
class Timeline:
    """A column for every year from the first table to the last forecast, so that charts keep time to scale."""

    past: Sequence[int]
    ahead: Sequence[int]

    @property
    def years(self) -> range:
        return range(self.past[0], self.ahead[-1] + 1)

    def columns(self) -> list[list[int]]:
        """Where each of a fan's lines has figures."""
        past, ahead = ([year - self.past[0] + 1 for year in years] for years in (self.past, self.ahead))
        return [past, *[[past[-1], *ahead]] * 3]


def draw_fan(page: Page, row: int, fan: Fan, time: Timeline, chooser: str = "", chosen: int = 0) -> tuple[Any, int]:
    """Write a fan's figures and chart them. Returns the chart and the first free row.

    With a `chooser`, the address of a cell that holds one of the labels, every label's figures are written, and the
    chart follows that cell. `chosen` is the label that it holds now.
    """
    page.across(row, 0, [fan.title, *time.years], "band")
    page.down(row + 1, 0, _LINES)
    end, lines = row + len(_LINES) + 1, fan.lines()
    for line, (name, values, columns) in enumerate(zip(_LINES, lines, time.columns(), strict=False), row + 1):
        top, bottom = end + 2, end + 1 + len(fan.labels)
        if chooser:
            page.across(end + 1, 0, [f"{fan.title}: {name.lower()}", *time.years], "band")
            page.down(top, 0, fan.labels)
            end = bottom + 1
        for column, figures in zip(columns, values.T, strict=True):
            if chooser:
                page.down(top, column, figures, fan.style)
                picked = (
                    f"=SUMPRODUCT(--EXACT({cells(top, 0, bottom, 0)},{chooser}),{cells(top, column, bottom, column)})"
                )
                page.formula(line, column, picked, figures[chosen], fan.style)
            else:
                page.put(line, column, figures[chosen], fan.style)
    widths = dict(zip(time.columns()[-1], (lines[3] - lines[2])[chosen], strict=True))
    for column, width in widths.items():
        page.formula(row + 5, column, f"={cell(row + 4, column)}-{cell(row + 3, column)}", width, fan.style)
    return _chart(page, row, fan, time), end


def _chart(page: Page, row: int, fan: Fan, time: Timeline) -> Any:
    """The band is an area stacked on an invisible one that reaches the lower bound."""
    right = len(time.years)
    past, centre, lower, _, band = (
        charts.Series((line, 0), (row, 1, row, right), (line, 1, line, right)) for line in range(row + 1, row + 6)
    )
    fills: list[dict[str, Any]] = [{"fill": {"none": True}}, {"fill": {"color": _BAND}}]
    chart = charts.new_chart(page, {"type": "area", "subtype": "stacked"}, fan.title, [lower, band], fills)
    marker = {"type": "circle", "size": 5, "fill": {"color": INK}, "border": {"color": INK}}
    looks: list[dict[str, Any]] = [
        {"line": {"color": INK, "width": 2}, "marker": marker},
        {"line": {"color": charts.colour(1), "width": 2, "dash_type": "dash"}},
    ]
    chart.combine(charts.new_chart(page, {"type": "line"}, fan.title, [past, centre], looks))
    chart.set_legend({"position": "bottom", "font": {"size": 9}, "delete_series": [0]})
    chart.set_x_axis(charts.axis("", "0", position_axis="on_tick", interval_unit=-(-right // 11)))
    # No sector's multiplier is much below 1, and an axis from 0 would flatten them all.
    floor = {"min": 1} if fan.style == "factor" and min(line.min() for line in fan.lines()) > 1 - 1e-9 else {}
    chart.set_y_axis(charts.axis(fan.units, charts.number_format(fan.style), True, **floor))
    chart.show_blanks_as("span")
    return chart
