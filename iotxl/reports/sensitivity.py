"""Sheet Sensitivity: a tornado chart, and ranges for results."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.indicators import Indicator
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
        page.title(f"What moves {chosen.name} in {study.table}", about, *notes, units=chosen.unit(units))
        chart_row = len(notes) + 3
        tornado, row = _tornado(page, chart_row + charts.ROWS, study, units)
        drawn = [tornado]
        if len(study.drawn):
            drawn.append(_ranges(page, row + 1, study, units))
        charts.place(page, chart_row, drawn)
        first_width = label_width((swing.label for swing in study.swings), 40, 60)
        page.widths(first_width, 20, then=14, count=max(len(study.years), 8))
        page.sheet.set_portrait()

    return Sheet("Sensitivity", draw)


def _tornado(page: Page, top: int, study: Sensitivity, units: str) -> tuple[object, int]:
    """The result at each assumption's low and high value. Returns the chart and the first free row."""
    chosen = study.indicators[0]
    central = float(study.central[0, -1])
    style = _style(chosen, study.central[0])
    page.across(top, 0, ["As assumed", None, central], f"{style} total")

    header = ["Assumption", "Tried", "Result at low", "Result at high", "Low value", "High value"]
    changes = (header.index("Low value"), header.index("High value"))
    records = [
        (swing.label, swing.tried, swing.low, swing.high, swing.low - central, swing.high - central)
        for swing in study.swings
    ]
    page.put(top + 1, changes[0], "Change in the result", "note")
    header_row = top + 2
    row = page.records(header_row, header, records, ["text", "text", style, style, style, style])

    first = header_row + 1
    last = header_row + min(len(records), CHARTED_SECTORS)
    series = [
        charts.Series((header_row, column), (first, 0, last, 0), (first, column, last, column), {"overlap": 100})
        for column in changes
    ]
    widths = np.array([abs(swing.high - swing.low) for swing in study.swings])
    return charts.bars(page, f"Change in {chosen.name}", series, chosen.unit(units), _style(chosen, widths)), row


def _ranges(page: Page, row: int, study: Sensitivity, units: str) -> object:
    """Each indicator's path as assumed, and its percentiles. Returns the chart of the first."""
    page.put(row, 0, "Ranges of results", "heading")
    page.put(row + 1, 0, study.about_draws, "note")
    top = row = row + 2
    names = ["As assumed", *(f"{percentile}th percentile" for percentile in PERCENTILES)]
    for index, indicator in enumerate(study.indicators):
        percentiles = np.percentile(study.drawn[:, index], PERCENTILES, axis=0)
        page.header(row, [indicator.name, None, *study.years])
        page.down(row + 1, 0, names)
        page.block(row + 1, 2, np.vstack([study.central[index], percentiles]), _style(indicator, study.central[index]))
        row += len(names) + 2

    chosen = study.indicators[0]
    last = len(study.years) + 1
    assumed, lowest, highest = top + 1, top + 2, top + len(names)
    series = [
        charts.Series((line, 0), (top, 2, top, last), (line, 2, line, last)) for line in (assumed, lowest, highest)
    ]
    title = f"{chosen.name}: 80% of draws lie between the percentiles"
    return charts.lines(page, title, series, study.years, chosen.unit(units), _style(chosen, study.central[0]))
