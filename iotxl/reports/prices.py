"""Sheet Prices: what each price shock does to every sector's price."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.reports import charts
from iotxl.reports.figures import bar_chart, largest
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet

_CHARTED_CASES = 4


@dataclass(frozen=True)
class PriceEffects:
    """Price changes by sector in one case. `held` marks the prices that the user set."""

    case: str
    table: str
    changes: Array
    held: Array
    averages: dict[str, float]


def prices_sheet(cases: Sequence[PriceEffects], sectors: Sequence[str]) -> Sheet:
    def draw(page: Page) -> None:
        note = "Costs are passed on in full. Quantities, and the prices of other primary inputs, stay as they are."
        page.title("Change in prices (%)", note, "A price that you set is in bold.")
        charted = cases[:_CHARTED_CASES]
        top = 4 + charts.ROWS * -(-len(charted) // 2)
        page.header(top, ["Case", *(case.case for case in cases)])
        page.fit_header(top, [case.case for case in cases], 17)
        page.header(top + 1, ["Table", *(case.table for case in cases)])
        first = top + 2 + len(cases[0].averages)
        page.down(top + 2, 0, cases[0].averages, "total")
        page.down(first, 0, sectors)
        for column, case in enumerate(cases, 1):
            page.down(top + 2, column, case.averages.values(), "rate total")
            for row, (change, held) in enumerate(zip(case.changes, case.held, strict=True), first):
                page.put(row, column, change, "rate bold" if held else "rate")
        row, drawn = first + len(sectors) + 1, []
        page.put(row, 0, "Figures behind the charts", "heading")
        for case in charted:
            shown = [i for i in largest(np.where(case.held, 0, case.changes)) if not case.held[i] or case.held.all()]
            title, labels = f"{case.case} ({case.table}): prices that move most", [sectors[i] for i in shown]
            chart, row = bar_chart(page, row + 1, title, labels, ["Change"], case.changes[shown, None], "", "rate")
            drawn.append(chart)
        charts.place(page, 4, drawn)
        page.widths(label_width(sectors, 42), then=17, count=max(len(cases), 8))
        page.sheet.set_portrait()

    return Sheet("Prices", draw)
