"""Fan charts: a figure's past, its forecast, and the band between its bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.forecasting.result import Interval
from iotxl.reports import charts
from iotxl.reports.page import Page, cell, cells
from iotxl.reports.styles import INK

_BAND = "#BDD0EE"
_MOST_YEAR_LABELS = 11  # more would touch
_LINES = ("Past tables", "Forecast", "Lower bound", "Upper bound", "80% range", "Line between past tables")


@dataclass(frozen=True)
class Fan:
    """Paths of some figures, with a row for each: the `past` in these `years`, then every year after the last."""

    title: str
    labels: Sequence[str]
    years: Sequence[int]
    past: Array
    forecast: Array
    bounds: Interval
    units: str
    style: str

    @property
    def every_year(self) -> range:
        return range(self.years[0], self.years[-1] + self.forecast.shape[1] + 1)

    def lines(self) -> list[Array]:
        """The past, then the forecast and its bounds, each of which starts from the latest table."""
        latest = self.past[:, -1:]
        return [self.past, *(np.hstack([latest, part]) for part in (self.forecast, *self.bounds))]


def draw_fan(page: Page, row: int, fan: Fan, chooser: str = "", chosen: int = 0) -> tuple[object, int]:
    """Write a fan's figures and chart them. Returns the chart and the first free row.

    Every year has a column, so that the chart keeps time to scale. With a `chooser`, the address of a cell that holds
    one of the labels, every label's figures are written, and the chart follows that cell. It holds label `chosen` now.
    """
    page.across(row, 0, [fan.title, *fan.every_year], "band")
    page.down(row + 1, 0, _LINES)
    past_row, _, lower_row, upper_row, band_row, joined_row = range(row + 1, row + 1 + len(_LINES))
    past_columns = [year - fan.years[0] + 1 for year in fan.years]
    later_columns = list(range(past_columns[-1], len(fan.every_year) + 1))

    free, lines = joined_row + 1, fan.lines()
    for index, columns in enumerate([past_columns, later_columns, later_columns, later_columns]):
        figures = dict(zip(columns, lines[index].T, strict=True))
        if chooser:
            page.across(free + 1, 0, [f"{fan.title}: {_LINES[index].lower()}", *fan.every_year], "band")
            free = _chosen_line(page, past_row + index, free + 2, fan, figures, chooser, chosen)
        else:
            for column, values in figures.items():
                page.put(past_row + index, column, values[chosen], fan.style)

    _, _, lower, upper = lines
    for column, width in zip(later_columns, (upper - lower)[chosen], strict=True):
        page.formula(band_row, column, f"={cell(upper_row, column)}-{cell(lower_row, column)}", width, fan.style)
    _join(page, past_row, joined_row, past_columns, fan.past[chosen], fan.style)
    return _chart(page, row, fan), free


def _chosen_line(page: Page, row: int, top: int, fan: Fan, figures: dict[int, Array], chooser: str, chosen: int) -> int:
    """Write every label's figures from `top` down, and pick the chosen label's in `row`. Returns the first free row."""
    bottom = top + len(fan.labels) - 1
    page.down(top, 0, fan.labels)
    matches = f"--EXACT({cells(top, 0, bottom, 0)},{chooser})"
    for column, values in figures.items():
        page.down(top, column, values, fan.style)
        picked = f"=SUMPRODUCT({matches},{cells(top, column, bottom, column)})"
        page.formula(row, column, picked, values[chosen], fan.style)
    return bottom + 1


def _join(page: Page, source: int, row: int, columns: Sequence[int], values: Array, style: str) -> None:
    """Straight lines between a row's figures. Excel may not bridge blanks itself in a chart that has stacked areas."""
    for left, right in pairwise(columns):
        first, last = cell(source, left), cell(source, right)
        for column in range(left, right + 1):
            formula = f"={first}+({last}-{first})*{column - left}/{right - left}"
            page.formula(row, column, formula, float(np.interp(column, columns, values)), f"{style} note")


def _chart(page: Page, row: int, fan: Fan) -> object:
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
    chart.set_x_axis(charts.axis("", "0", position_axis="on_tick", interval_unit=math.ceil(right / _MOST_YEAR_LABELS)))
    floor = {}
    least = min(line.min() for line in fan.lines())
    if fan.style == "factor" and round(least, 9) >= 1:
        floor["min"] = 1  # an axis from 0 would flatten multipliers, which start at 1
    chart.set_y_axis(charts.axis(fan.units, charts.number_format(fan.style), True, **floor))
    return chart
