"""Sheet Drivers: each sector's change in output since the base year, split by cause."""

import numpy as np

from iotxl.engine.analysis.decomposition import DRIVERS, drivers
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import charts
from iotxl.reports.figures import Paths, largest_stacks
from iotxl.reports.page import Page, cell, cells, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style

_CHARTED_SCENARIOS = 4


def drivers_sheet(base: Projected, paths: Paths, units: str) -> Sheet:
    return Sheet("Drivers", lambda page: _draw(page, base, paths, units))


def _draw(page: Page, base: Projected, paths: Paths, units: str) -> None:
    page.title(
        f"Why output changes from {base.year}",
        "Demand level: total final demand grows. Demand mix: it moves between sectors.",
        "Technology: input coefficients change, through import substitution too. The three add up to the change.",
        units=units,
    )
    charted = paths[:_CHARTED_SCENARIOS]
    sectors, x0 = base.table.sectors, base.table.output
    row = 4 + charts.ROWS * -(-len(charted) // 2)
    splits = {}
    for result in (result for path in paths for result in path):
        x1, top = result.table.output, row + 1
        splits[result.name] = parts = drivers(base.table, result.table)
        style, values = amount_style(x1), np.column_stack([x0, x1, x1 - x0, parts])
        page.header(
            row, [result.name, f"Output {base.year}", f"Output {result.year}", "Change", *DRIVERS, "Unexplained"]
        )
        page.down(top, 0, sectors)
        row = page.block(top, 1, values, style)[2] + 1
        for line, rest in enumerate(x1 - x0 - parts.sum(axis=1), top):
            page.formula(
                line, 7, f"=ROUND({cell(line, 3)}-SUM({cells(line, 4, line, 6)}),3)", round(rest, 3) + 0.0, style
            )
        page.put(row, 0, "Total", "total")
        for column, total in enumerate([*values.sum(axis=0), 0], 1):
            page.formula(row, column, f"=SUM({cells(top, column, row - 1, column)})", total, f"{style} total")
        row += 2

    page.put(row, 0, "Figures behind the charts", "heading")
    drawn = []
    for path in charted:
        name = path[-1].name
        chart, row = largest_stacks(page, row + 1, f"{name}: change in output", sectors, DRIVERS, splits[name], units)
        drawn.append(chart)
    charts.place(page, 4, drawn)
    page.widths(label_width(sectors, 38), then=15, count=9)
    page.sheet.set_portrait()
