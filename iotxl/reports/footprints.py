"""Sheet Footprints: what each column of final demand calls for."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.analysis.footprints import Footprints
from iotxl.engine.arrays import Array, ratio
from iotxl.reports import charts
from iotxl.reports.figures import bar_chart
from iotxl.reports.page import Page, cell, cells, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style

_WIDTH = 14
_CHECK_TOLERANCE = 1e-6  # of a total: far above the error of the arithmetic, and below any that a reader would see
_CHARTED_MEASURES = 4


def footprints_sheet(name: str, found: Footprints, sectors: Sequence[str], units: str, notes: Sequence[str]) -> Sheet:
    def draw(page: Page) -> None:
        about = "What each column of final demand calls for along its supply chains at home, and by itself."
        limits = "Satellites are in their own units. What is earned or emitted abroad in making imports is not counted."
        page.title(f"{name}: footprints", about, limits, *notes, units=units)
        styles = [amount_style(total) for total in found.totals]

        row = _block(page, len(notes) + 4, "Footprint", found.users, found.measures, found.by_user, styles)
        row = _check(page, row, found, styles)
        charted = range(1, len(found.measures))[:_CHARTED_MEASURES]  # output counts each stage again, so is not drawn
        chart_row = row + 1
        row = chart_row + charts.ROWS * ((len(charted) + 1) // 2)

        shares = ratio(found.by_user, found.totals, np.nan)
        row = _block(page, row, "Share of the total", found.users, found.measures, shares, ["percent"] * len(styles))
        if found.own.any():
            row = _block(page, row + 1, "Of which final users' own", found.users, found.measures, found.own, styles)
        row = _block(
            page, row + 1, "Supply chains, by final product", sectors, found.measures, found.by_product, styles
        )

        page.put(row + 1, 0, "Figures behind the charts", "heading")
        row += 1
        drawn = []
        for index in charted:
            chart, row = _chart(page, row + 1, found, index, styles[index])
            drawn.append(chart)
        charts.place(page, chart_row, drawn)
        page.widths(label_width([*sectors, *found.users], 32), then=_WIDTH, count=max(len(styles), 9))
        page.sheet.set_portrait()

    return Sheet("Footprints", draw)


def _block(
    page: Page, top: int, title: str, rows: Sequence[str], measures: Sequence[str], values: Array, styles: Sequence[str]
) -> int:
    """A column for each measure, with its live total. Returns the first free row."""
    page.header(top, [title, *measures])
    page.fit_header(top, measures, _WIDTH)
    page.down(top + 1, 0, [*rows])
    last = top + len(rows)
    page.put(last + 1, 0, "Total", "total")
    for column, (figures, style) in enumerate(zip(values.T, styles, strict=True), 1):
        page.down(top + 1, column, figures, style)
        total = f"=SUM({cells(top + 1, column, last, column)})"
        page.formula(last + 1, column, total, np.nansum(figures), f"{style} total")
    return last + 2


def _check(page: Page, row: int, found: Footprints, styles: Sequence[str]) -> int:
    """Below the footprints' totals: the table's own, and whether the two agree."""
    page.down(row, 0, ["Total in the table", "They agree"])
    sums = found.by_user.sum(axis=0)
    sizes = np.abs(found.by_user).sum(axis=0)
    for index, style in enumerate(styles):
        column = index + 1
        allowed = float(f"{_CHECK_TOLERANCE * sizes[index]:.1e}")
        agrees = abs(sums[index] - found.totals[index]) <= allowed
        page.put(row, column, found.totals[index], style)
        formula = f'=IF(ABS({cell(row - 1, column)}-{cell(row, column)})<={allowed:G},"yes","NO")'
        page.formula(row + 1, column, formula, "yes" if agrees else "NO", "right")
    return row + 2


def _chart(page: Page, row: int, found: Footprints, index: int, style: str) -> tuple[object, int]:
    parts = {"Supply chains": found.in_supply_chains[:, index]}
    if found.own[:, index].any():
        parts["Their own"] = found.own[:, index]
    values = np.column_stack(list(parts.values()))
    title = f"{found.measures[index]} by column of final demand"
    return bar_chart(page, row, title, found.users, list(parts), values, "", style, stacked=True)
