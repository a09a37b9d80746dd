"""Sheet Prices: what each price shock does to every sector's price."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.reports import charts
from iotxl.reports.figures import bar_chart, largest
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet

BY_OUTPUT = "Average, weighted by output"
BY_HOUSEHOLDS = "Average, weighted by household spending"
_CHARTED_CASES = 4
_WIDTH = 17


@dataclass(frozen=True)
class PriceEffects:
    """Price changes by sector in one case. `held` marks the prices that the user set."""

    case: str
    table: str
    changes: Array
    held: Array
    averages: dict[str, float]


def prices_sheet(cases: Sequence[PriceEffects], sectors: Sequence[str], notes: Sequence[str]) -> Sheet:
    def draw(page: Page) -> None:
        about = "Costs are passed on in full. Quantities, and the prices of other primary inputs, stay as they are."
        page.title("Change in prices (%)", about, "A price that you set is in bold.", *notes)
        charted = cases[:_CHARTED_CASES]
        chart_row = len(notes) + 4
        rows_of_charts = (len(charted) + 1) // 2
        row = _changes(page, chart_row + charts.ROWS * rows_of_charts, cases, sectors) + 1
        page.put(row, 0, "Figures behind the charts", "heading")
        drawn = []
        for case in charted:
            chart, row = _chart(page, row + 1, case, sectors)
            drawn.append(chart)
        charts.place(page, chart_row, drawn)
        page.widths(label_width(sectors, 42), then=_WIDTH, count=max(len(cases), 8))
        page.sheet.set_portrait()

    return Sheet("Prices", draw)


def _changes(page: Page, top: int, cases: Sequence[PriceEffects], sectors: Sequence[str]) -> int:
    """A column for each case: its averages, then each sector. Returns the first free row."""
    names = [case.case for case in cases]
    page.header(top, ["Case", *names])
    page.fit_header(top, names, _WIDTH)
    page.header(top + 1, ["Table", *(case.table for case in cases)])
    page.down(top + 2, 0, cases[0].averages, "total")
    first = top + 2 + len(cases[0].averages)
    page.down(first, 0, sectors)
    for column, case in enumerate(cases, 1):
        page.down(top + 2, column, case.averages.values(), "rate total")
        for row, (change, held) in enumerate(zip(case.changes, case.held, strict=True), first):
            page.put(row, column, change, "rate bold" if held else "rate")
    return first + len(sectors)


def _chart(page: Page, row: int, case: PriceEffects, sectors: Sequence[str]) -> tuple[object, int]:
    """The prices that follow most. Those that the user set are shown only if there are no others."""
    candidates = np.flatnonzero(~case.held)
    if not candidates.size:
        candidates = np.arange(len(sectors))
    shown = candidates[largest(case.changes[candidates])]
    title = f"{case.case} ({case.table}): prices that move most"
    return bar_chart(page, row, title, [sectors[i] for i in shown], ["Change"], case.changes[shown, None], "", "rate")
