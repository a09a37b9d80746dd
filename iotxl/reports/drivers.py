"""Sheet Drivers: each sector's change in output since the base year, split by cause."""

import math
from functools import partial

import numpy as np

from iotxl.engine.analysis.decomposition import DRIVERS
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import charts
from iotxl.reports.figures import largest_stacks
from iotxl.reports.page import Page, cell, cells, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.results import Results
from iotxl.reports.styles import PART_COLOURS, amount_style

_CHARTED_SCENARIOS = 4
_CHART_ROW = 4
_CHANGE, _FIRST_DRIVER, _UNEXPLAINED = 3, 4, 4 + len(DRIVERS)  # columns


def drivers_sheet(results: Results) -> Sheet:
    about = "Why each sector's output changes: the level of demand, its mix, and technology"
    return Sheet("Drivers", partial(_draw, results), about=about)


def _draw(results: Results, page: Page) -> None:
    page.title(
        f"Why output changes from {results.base.year}",
        "Demand level: total final demand grows. Demand mix: it moves between sectors.",
        "Technology: input coefficients change, through import substitution too. The three add up to the change.",
        units=results.units,
    )
    sectors = results.sector_names
    charted = [path[-1] for path in results.paths[:_CHARTED_SCENARIOS]]
    row = _CHART_ROW + charts.ROWS * math.ceil(len(charted) / 2)
    for result in results.projected:
        row = _draw_split(page, row, results, result) + 1

    page.put(row, 0, "Figures behind the charts", "heading")
    drawn = []
    for result in charted:
        title, parts = f"{result.name}: change in output", results.drivers[result.name]
        chart, row = largest_stacks(page, row + 1, title, sectors, DRIVERS, parts, results.units, colours=PART_COLOURS)
        drawn.append(chart)
    charts.place(page, _CHART_ROW, drawn)
    page.widths(label_width(sectors, 38), then=15, count=9)
    page.sheet.set_portrait()


def _draw_split(page: Page, row: int, results: Results, result: Projected) -> int:
    """One result's block, with a live check that the parts add up. Returns the first free row."""
    base, parts = results.base, results.drivers[result.name]
    before, after = base.table.output, result.table.output
    values = np.column_stack([before, after, after - before, parts])
    style, top = amount_style(after), row + 1
    page.header(row, [result.name, f"Output {base.year}", f"Output {result.year}", "Change", *DRIVERS, "Unexplained"])
    page.down(top, 0, results.sector_names)
    _, _, bottom, _ = page.block(top, 1, values, style)

    unexplained = (after - before - parts.sum(axis=1)).round(3) + 0.0
    for line, rest in enumerate(unexplained.tolist(), top):
        formula = f"=ROUND({cell(line, _CHANGE)}-SUM({cells(line, _FIRST_DRIVER, line, _UNEXPLAINED - 1)}),3)"
        page.formula(line, _UNEXPLAINED, formula, rest, style)
    page.put(bottom + 1, 0, "Total", "total")
    for column, total in enumerate([*values.sum(axis=0), unexplained.sum()], 1):
        page.formula(bottom + 1, column, f"=SUM({cells(top, column, bottom, column)})", total, f"{style} total")
    return bottom + 2
