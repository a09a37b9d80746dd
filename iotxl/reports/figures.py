"""A block of figures and the chart that shows it. Each function returns the chart and the first free row."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import charts
from iotxl.reports.page import Page
from iotxl.reports.results import Paths as Paths
from iotxl.reports.results import Results
from iotxl.reports.styles import amount_style

CHARTED_SECTORS = 10


def largest(values: Array, count: int = CHARTED_SECTORS) -> list[int]:
    """The rows of largest size, largest first. A chart stays clear only with a few."""
    sizes = np.abs(values).reshape(len(values), -1).sum(axis=1)
    count = min(count, max(int(np.count_nonzero(sizes)), 1))
    return np.argsort(-sizes, kind="stable")[:count].tolist()


def scenario_colour(results: Results, scenario: str) -> str:
    """The colour that a scenario has in every chart: that of its place among the model's scenarios."""
    return charts.colour(results.scenarios.index(scenario))


def path_chart(
    page: Page, row: int, title: str, base: Projected, paths: Paths, values: Array, units: str, style: str
) -> tuple[object, int]:
    """Write a figure's path in each scenario, and chart it. `values` has the base first, then each path in turn."""
    years = sorted({base.year, *(result.year for path in paths for result in path)})
    page.across(row, 0, [title, *years], "band")
    rest = iter(values[1:])
    series = []
    for line, path in enumerate(paths, row + 1):
        by_year = {base.year: values[0]} | {result.year: next(rest) for result in path}
        page.put(line, 0, path[0].scenario)
        page.across(line, 1, [by_year.get(year) for year in years], style)
        series.append(charts.Series((line, 0), (row, 1, row, len(years)), (line, 1, line, len(years))))
    return charts.lines(page, title, series, years, units, style), row + len(paths) + 1


def bar_chart(
    page: Page,
    row: int,
    title: str,
    labels: Sequence[str],
    names: Sequence[str],
    values: Array,
    units: str,
    style: str,
    stacked: bool = False,
    colours: Sequence[str] = (),
) -> tuple[object, int]:
    """Write figures with a row for each label and a column for each name, and chart them.

    Names that are scenarios need their `colours`, so that each has the same one in every chart.
    """
    page.put(row, 0, title, "band")
    page.across(row, 1, names, "band right wrap")
    page.down(row + 1, 0, map(charts.short, labels))
    top, _, bottom, right = page.block(row + 1, 1, values, style)
    series = [
        charts.Series((row, column), (top, 0, bottom, 0), (top, column, bottom, column), colour=colour)
        for column, colour in enumerate(colours or [""] * right, 1)
    ]
    return charts.bars(page, title, series, units, style, stacked), bottom + 1


def largest_stacks(
    page: Page,
    row: int,
    title: str,
    sectors: Sequence[str],
    parts: Sequence[str],
    values: Array,
    units: str,
    style: str = "",
    colours: Sequence[str] = (),
) -> tuple[object, int]:
    """Stacked bars of the parts (columns), for the sectors (rows) in which they are largest."""
    shown = largest(values)
    labels = [sectors[i] for i in shown]
    style = style or amount_style(values)
    return bar_chart(page, row, title, labels, parts, values[shown], units, style, stacked=True, colours=colours)
