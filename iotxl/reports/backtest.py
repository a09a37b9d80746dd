"""The sheets of a back-test: each method's error by horizon and by sector, and every single forecast."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from iotxl.engine.forecasting.backtest import SCORED, WITHOUT_GDP, Backtest
from iotxl.engine.forecasting.forecast import AUTO, LONG_WANG, METHODS, SCALED
from iotxl.reports import charts
from iotxl.reports.figures import bar_chart, largest
from iotxl.reports.page import Page, Value, label_width
from iotxl.reports.render import Sheet
from iotxl.text import counted

BACKTEST = "Back-test"
LOG = f"{BACKTEST} log"
_BASELINE = f"{SCALED} (baseline)"
_FEW_CASES, _TOO_CLOSE = 10, 0.02
_KNOWS = (
    "Each forecast saw only the tables up to its origin. scaled (the latest table times GDP growth), auto and "
    "long-wang were given the true GDP.",
    "joint and hybrid are projections: they were also given each sector's true final demand, value added, imports and "
    "taxes, so they show what perfect assumptions would achieve.",
    "An error is the sum of the absolute misses over the sum of the actual figures. Lower is better.",
)


def _name(method: str) -> str:
    return _BASELINE if method == SCALED else method


def verdict(result: Backtest) -> str:
    """Which forecast method did best, without making much of a small lead or of a few cases."""
    ratios = {method: result.relative(method) for method in METHODS}
    if np.isnan(ratios[SCALED]):
        return "The baseline is exact: the tables differ only in scale."
    best = min((method for method in METHODS if not np.isnan(ratios[method])), key=ratios.__getitem__)
    cases = len(result.of(SCALED))
    if best == SCALED:
        sentence = "No forecast method beat the baseline."
    else:
        sentence = f"Of the forecast methods, {best} did best, with {ratios[best]:.3f} of the baseline's error."
    if best != SCALED and ratios[best] > 1 - _TOO_CLOSE:
        sentence += " That is a small lead."
    return f"{sentence} This rests on only {counted(cases, 'forecast')}." if cases < _FEW_CASES else sentence


def terminal_table(result: Backtest) -> list[str]:
    lines = [f"{'Error of Z, years ahead':<24}{''.join(f'{h:>8}' for h in result.horizons)}     All  Over baseline"]
    for method in SCORED:
        errors = (result.mean(lambda score: score.flows, method, horizon) for horizon in (*result.horizons, None))
        line = f"  {_name(method):<22}{''.join(f'{error:>8.1%}' for error in errors)}{result.relative(method):>15.3f}"
        lines.append(line.replace("nan%", " n/a").replace("nan", "n/a"))
    return [*lines, "joint and hybrid were given each sector's true final demand, value added, imports and taxes."]


def backtest_sheets(result: Backtest, sectors: Sequence[str], about: str, notes: Sequence[str]) -> list[Sheet]:
    return [
        Sheet(f"{BACKTEST} summary", lambda page: _summary(page, result, sectors, about, notes)),
        Sheet(f"{BACKTEST} sectors", lambda page: _sectors(page, result, sectors)),
        Sheet(f"{BACKTEST} forecasts", lambda page: _forecasts(page, result)),
    ]


def _summary(page: Page, result: Backtest, sectors: Sequence[str], about: str, notes: Sequence[str]) -> None:
    page.title("Back-test: how each method would have done", about, *_KNOWS)
    page.put(len(_KNOWS) + 2, 0, verdict(result), "bold")
    page.down(len(_KNOWS) + 3, 0, notes, "warning")
    horizons = [*result.horizons, None]

    def block(
        row: int, title: str, figure: Callable[[str, int | None], float], style: str, methods: Sequence[str] = SCORED
    ) -> int:
        page.across(row, 0, [title, *result.horizons], "band")
        page.put(row, len(horizons), "All", "band right")
        page.down(row + 1, 0, map(_name, methods))
        page.block(row + 1, 1, np.array([[figure(method, h) for h in horizons] for method in methods]), style)
        return row + len(methods) + 2

    def mean_of(measure: str) -> Callable[[str, int | None], float]:
        return lambda method, horizon: result.mean(lambda score: getattr(score, measure), method, horizon)

    top = len(_KNOWS) + len(notes) + 4
    page.header(top, ["Years ahead", *result.horizons, "All"])
    page.across(top + 1, 0, ["Forecasts scored", *(len(result.of(SCALED, horizon)) for horizon in horizons)])
    chart_row = block(top + 2, "Error of the flows between sectors (Z)", mean_of("flows"), "percent")
    row = block(chart_row + charts.ROWS, "Error of Z over the baseline's", result.relative, "factor")
    row = block(row, "Error of sector output", mean_of("output"), "percent")
    row = block(row, "Error of output multipliers", mean_of("multipliers"), "rate")
    row = block(row, "Share of Z inside the 80% bounds", mean_of("covered"), "percent", (*METHODS, WITHOUT_GDP))

    shown, compared = largest(result.scores[-1].actual[0]), (SCALED, AUTO, LONG_WANG)
    errors = np.column_stack([result.by_sector(method)[0] for method in compared])[shown]
    title = "Error of purchases" + (" by sector" if len(shown) == len(sectors) else ", largest buyers")
    bars, _ = bar_chart(page, row, title, [sectors[i] for i in shown], compared, errors, "", "percent")
    charts.place(page, chart_row, [_by_horizon(page, top + 2, len(result.horizons)), bars])
    page.widths(38, then=12.5, count=max(len(horizons), 10))
    page.sheet.set_h_pagebreaks([chart_row + charts.ROWS])


def _by_horizon(page: Page, row: int, count: int) -> Any:
    series = [
        charts.Series((line, 0), (row, 1, row, count), (line, 1, line, count))
        for line in range(row + 1, row + 1 + len(SCORED))
    ]
    looks = [{"fill": {"color": charts.colour(i)}, "border": {"color": "#FFFFFF"}} for i in range(len(series))]
    chart = charts.new_chart(page, {"type": "column"}, "Error of Z, with methods in the legend's order", series, looks)
    chart.set_x_axis(charts.axis("Years ahead", "0"))
    chart.set_y_axis(charts.axis("", charts.number_format("percent"), grid=True))
    return chart


def _sectors(page: Page, result: Backtest, sectors: Sequence[str]) -> None:
    note = "Over all forecasts. joint and hybrid were given true sector totals. n/a: the actual figures are zero."
    page.title("Back-test: error by sector", note)
    blank = [""] * (len(SCORED) - 1)
    page.header(3, ["", "Purchases", *blank, "Output", *blank])
    page.header(4, ["Sector", *map(_name, SCORED * 2)])
    page.down(5, 0, sectors)
    errors = np.array([result.by_sector(method) for method in SCORED])
    page.block(5, 1, np.vstack([errors[:, 0], errors[:, 1]]).T, "percent")
    page.widths(label_width(sectors), then=12, count=2 * len(SCORED))
    page.fit_header(4, map(_name, SCORED), 12)
    page.freeze(5)


def _forecasts(page: Page, result: Backtest) -> None:
    page.title("Back-test: every forecast", "The origin is the year of the latest table that the method saw.")
    header = ["Method", "Origin", "Year", "Years ahead", "Error of Z", "Of output", "Of multipliers", "Inside bounds"]
    rows: Iterable[list[Value]] = (
        [_name(s.method), s.origin, s.year, s.horizon, s.flows, s.output, s.multipliers, s.covered]
        for s in result.scores
    )
    end = page.records(3, header, rows, ["text", *["year"] * 3, "percent", "percent", "rate", "percent"])
    page.sheet.autofilter(3, 0, end - 1, len(header) - 1)
    page.widths(24, then=16, count=len(header) - 1)
    page.freeze(4, 0)
