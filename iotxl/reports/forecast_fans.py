"""Fan charts: a figure's past, its forecast, and the band between its bounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.reports import charts
from iotxl.reports.page import Page, cell, cells
from iotxl.reports.styles import INK

_BAND = "#BDD0EE"
_LINES = ("Past tables", "Forecast", "Lower bound", "Upper bound", "80% range", "Line between past tables")


@dataclass(frozen=True)
class Fan:
    """Paths of some figures, with a row for each: the `past` in these `years`, then what lies `ahead`.

    That is the forecast, the lower bounds and the upper bounds, for each year after the last.
    """

    title: str
    labels: Sequence[str]
    years: Sequence[int]
    past: Array
    ahead: Sequence[Array]
    units: str
    style: str

    @property
    def every_year(self) -> range:
        return range(self.years[0], self.years[-1] + self.ahead[0].shape[1] + 1)

    def lines(self) -> list[Array]:
        """The past, then the forecast and its bounds, each of which starts from the latest table."""
        return [self.past, *(np.hstack([self.past[:, -1:], part]) for part in self.ahead)]


def draw_fan(page: Page, row: int, fan: Fan, chooser: str = "", chosen: int = 0) -> tuple[Any, int]:
    """Write a fan's figures and chart them. Returns the chart and the first free row.

    Every year has a column, so that the chart keeps time to scale. With a `chooser`, the address of a cell that holds
    one of the labels, every label's figures are written, and the chart follows that cell. It holds label `chosen` now.
    """
    page.across(row, 0, [fan.title, *fan.every_year], "band")
    page.down(row + 1, 0, _LINES)
    end, lines = row + len(_LINES) + 1, fan.lines()
    past = [year - fan.years[0] + 1 for year in fan.years]
    ahead = list(range(past[-1], len(fan.every_year) + 1))
    for index, values in enumerate(lines):
        top, bottom = end + 2, end + 1 + len(fan.labels)
        if chooser:
            page.across(end + 1, 0, [f"{fan.title}: {_LINES[index].lower()}", *fan.every_year], "band")
            page.down(top, 0, fan.labels)
            end = bottom + 1
        for column, figures in zip(ahead if index else past, values.T, strict=True):
            if chooser:
                page.down(top, column, figures, fan.style)
                matches = f"--EXACT({cells(top, 0, bottom, 0)},{chooser})"
                picked = f"=SUMPRODUCT({matches},{cells(top, column, bottom, column)})"
                page.formula(row + 1 + index, column, picked, figures[chosen], fan.style)
            else:
                page.put(row + 1 + index, column, figures[chosen], fan.style)
    for column, width in zip(ahead, (lines[3] - lines[2])[chosen], strict=True):
        page.formula(row + 5, column, f"={cell(row + 4, column)}-{cell(row + 3, column)}", width, fan.style)
    _join(page, row + 1, row + 6, past, fan.past[chosen], fan.style)
    return _chart(page, row, fan), end


def _join(page: Page, source: int, row: int, columns: Sequence[int], values: Array, style: str) -> None:
    """Straight lines between a row's figures. Excel may not bridge blanks itself in a chart that has stacked areas."""
    for left, right in pairwise(columns):
        first, last = cell(source, left), cell(source, right)
        for column in range(left, right + 1):
            formula = f"={first}+({last}-{first})*{column - left}/{right - left}"
            page.formula(row, column, formula, float(np.interp(column, columns, values)), f"{style} note")


def _chart(page: Page, row: int, fan: Fan) -> Any:
    """The band is an area stacked on an invisible one that reaches the lower bound."""
    right = len(fan.every_year)
    past, centre, lower, _, band, joined = (
        charts.Series((line, 0), (row, 1, row, right), (line, 1, line, right)) for line in range(row + 1, row + 7)
    )
    none = {"none": True}
    fills: list[dict[str, Any]] = [{"fill": none, "border": none}, {"fill": {"color": _BAND}, "border": none}]
    chart = charts.new_chart(page, {"type": "area", "subtype": "stacked"}, fan.title, [lower, band], fills)
    looks: list[dict[str, Any]] = [
        {"line": {"color": INK, "width": 2}},
        {"line": none, "marker": {"type": "circle", "size": 6, "fill": {"color": INK}, "border": {"color": INK}}},
        {"line": {"color": charts.colour(1), "width": 2, "dash_type": "dash"}},
    ]
    chart.combine(charts.new_chart(page, {"type": "line"}, fan.title, [joined, past, centre], looks))
    chart.set_legend({"position": "bottom", "font": {"size": 9}, "delete_series": [0, 2]})
    chart.set_x_axis(charts.axis("", "0", position_axis="on_tick", interval_unit=-(-right // 11)))
    # An axis from 0 would flatten multipliers, which start at 1.
    floor = {"min": 1} if fan.style == "factor" and min(line.min() for line in fan.lines()) > 1 - 1e-9 else {}
    chart.set_y_axis(charts.axis(fan.units, charts.number_format(fan.style), True, **floor))
    return chart
