"""Sheet Sensitivity: a tornado chart, and ranges for results."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.measures import Indicator
from iotxl.engine.scenarios.sensitivity import PERCENTILES, Swing
from iotxl.reports import charts
from iotxl.reports.figures import CHARTED_SECTORS
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style


@dataclass(frozen=True)
class Sensitivity:
    """`central` runs by indicator and year, and `drawn` by draw too. The tornado follows the first indicator."""

    table: str
    indicators: Sequence[Indicator]
    years: Sequence[int]
    central: Array
    swings: Sequence[Swing]
    drawn: Array
    about_draws: str


def _style(indicator: Indicator, values: Array) -> str:
    return "rate" if indicator.is_share else amount_style(values)


def sensitivity_sheet(study: Sensitivity, units: str, notes: Sequence[str]) -> Sheet:
    def draw(page: Page) -> None:
        chosen = study.indicators[0]
        about = "One assumption moves at a time. n/a: no table could be projected with that value."
        page.title(f"What moves {chosen.name} in {study.table}", about, *notes, units="" if chosen.is_share else units)
        chart_row = len(notes) + 3
        tornado, row = _tornado(page, chart_row + charts.ROWS, study, "" if chosen.is_share else units)
        charts.place(page, chart_row, [tornado, *(_ranges(page, row + 1, study, units) if len(study.drawn) else [])])
        page.widths(
            label_width((swing.label for swing in study.swings), 40, 60), 20, then=14, count=max(len(study.years), 8)
        )
        page.sheet.set_portrait()

    return Sheet("Sensitivity", draw)


def _tornado(page: Page, top: int, study: Sensitivity, units: str) -> tuple[object, int]:
    central, style = float(study.central[0, -1]), _style(study.indicators[0], study.central[0])
    page.across(top, 0, ["As assumed", None, central], f"{style} total")
    header = ["Assumption", "Tried", "Result at low", "Result at high", "Low value", "High value"]
    records = [[s.label, s.tried, s.low, s.high, s.low - central, s.high - central] for s in study.swings]
    page.put(top + 1, 4, "Change in the result", "note")
    row = page.records(top + 2, header, records, ["text", "text", *[style] * 4])  # type: ignore[arg-type]
    first, last = top + 3, top + 2 + min(len(records), CHARTED_SECTORS)
    series = [charts.Series((top + 2, c), (first, 0, last, 0), (first, c, last, c), {"overlap": 100}) for c in (4, 5)]
    swing = amount_style(np.array([abs(s.high - s.low) for s in study.swings])) if style != "rate" else style
    return charts.bars(page, f"Change in {study.indicators[0].name}", series, units, swing), row


def _ranges(page: Page, row: int, study: Sensitivity, units: str) -> list[object]:
    page.put(row, 0, "Ranges of results", "heading")
    page.put(row + 1, 0, study.about_draws, "note")
    row, last, drawn = row + 2, len(study.years) + 1, []
    names = ["As assumed", *(f"{percentile}th percentile" for percentile in PERCENTILES)]
    for index, indicator in enumerate(study.indicators):
        style = _style(indicator, study.central[index])
        page.header(row, [indicator.name, None, *study.years])
        page.down(row + 1, 0, names)
        page.block(
            row + 1,
            2,
            np.vstack([study.central[index], np.percentile(study.drawn[:, index], PERCENTILES, axis=0)]),
            style,
        )
        if index == 0:
            series = [charts.Series((r, 0), (row, 2, row, last), (r, 2, r, last)) for r in (row + 1, row + 2, row + 4)]
            title = f"{indicator.name}: 80% of draws lie between the percentiles"
            drawn.append(charts.lines(page, title, series, study.years, "" if indicator.is_share else units, style))
        row += len(names) + 2
    return drawn
