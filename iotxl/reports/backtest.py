"""The sheets of a back-test: each method's error, what more information would buy, and every single forecast."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from iotxl.codes import shown
from iotxl.engine.forecasting.backtest import WITHOUT_GDP
from iotxl.engine.forecasting.forecast import AUTO, LONG_WANG, METHODS, SCALED, TREND
from iotxl.engine.forecasting.scores import HEADINGS, Measure, Scores
from iotxl.reports import charts
from iotxl.reports.backtest_text import GDP_MEANS, PIECES, best_buy, method_label, verdict
from iotxl.reports.figures import bar_chart, largest
from iotxl.reports.page import Page, Value, label_width
from iotxl.reports.render import Sheet

BACKTEST = "Back-test"
LOG = f"{BACKTEST} log"
_WIDTH = 12.5
_PRINTED_COLUMNS = 10  # that two charts cover
_WHAT_AN_ERROR_IS = "An error is the sum of the absolute misses over the sum of the actual figures. Lower is better."
_WHAT_METHODS_KNEW = (
    "Each forecast saw only the tables up to its origin. scaled (the latest table times GDP growth), auto, long-wang "
    "and trend were given the true GDP.",
    "joint and hybrid are projections: they were also given each sector's true final demand, value added, imports and "
    "taxes, so they show what perfect assumptions would achieve.",
    _WHAT_AN_ERROR_IS,
)
_STYLES: dict[Measure, str] = {
    "flows": "percent",
    "output": "percent",
    "multipliers": "rate",
    "imports": "percent",
    "market_gdp": "rate",
    "covered": "percent",
}
_FURTHER_BLOCKS: dict[Measure, str] = {
    "output": "Error of sector output",
    "multipliers": "Error of output multipliers",
    "imports": "Error of imports, cell by cell",
    "market_gdp": "Error of GDP at market prices",
}
Figure = Callable[[str, int | None], float]  # of a method and a horizon, where None is all horizons


def backtest_sheets(result: Scores, about: str, notes: Sequence[str]) -> list[Sheet]:
    return [
        Sheet(f"{BACKTEST} summary", lambda page: _summary(page, result, about, notes)),
        Sheet(f"{BACKTEST} information", lambda page: _information(page, result, about)),
        Sheet(f"{BACKTEST} sectors", lambda page: _sectors(page, result)),
        Sheet(f"{BACKTEST} forecasts", lambda page: _forecasts(page, result)),
    ]


def _summary(page: Page, result: Scores, about: str, notes: Sequence[str]) -> None:
    page.title("Back-test: how each method would have done", about, *_WHAT_METHODS_KNEW)
    row = len(_WHAT_METHODS_KNEW) + 2
    page.put(row, 0, verdict(result), "bold")
    page.put(row + 1, 0, f'{best_buy(result)} See sheet "{BACKTEST} information".', "bold")
    page.down(row + 2, 0, notes, "warning")

    top = row + len(notes) + 3
    page.header(top, ["Years ahead", *result.horizons, "All"])
    counts = [len(result.of(SCALED, horizon)) for horizon in (*result.horizons, None)]
    page.across(top + 1, 0, ["Forecasts scored", *counts])
    labels = {method: method_label(method) for method in result.methods}
    block = partial(_block, page, result)
    chart_row = block(top + 2, "Error of the flows between sectors (Z)", labels, partial(result.mean, "flows"))
    row = block(chart_row + charts.ROWS, "Error of Z over the baseline's", labels, result.relative, "factor")
    for measure, title in _FURTHER_BLOCKS.items():
        if measure in result.measures:
            row = block(row, title, labels, partial(result.mean, measure), _STYLES[measure])
    with_bounds = {method: label for method, label in labels.items() if method in (*METHODS, WITHOUT_GDP)}
    row = block(row, "Share of Z inside the 80% bounds", with_bounds, partial(result.mean, "covered"))

    charts.place(page, chart_row, [_by_horizon(page, result, top + 2), _by_buyer(page, result, row)])
    page.widths(38, then=_WIDTH, count=max(len(counts), _PRINTED_COLUMNS))
    page.sheet.set_h_pagebreaks([chart_row + charts.ROWS])


def _block(
    page: Page, result: Scores, row: int, title: str, labels: dict[str, str], figure: Figure, style: str = "percent"
) -> int:
    """A figure for each method in `labels`, by years ahead. Returns the row of the next block."""
    horizons = [*result.horizons, None]
    page.across(row, 0, [title, *result.horizons], "band")
    page.put(row, len(horizons), "All", "band right")
    page.down(row + 1, 0, labels.values())
    page.block(row + 1, 1, np.array([[figure(method, horizon) for horizon in horizons] for method in labels]), style)
    return row + len(labels) + 2


def _by_horizon(page: Page, result: Scores, row: int) -> object:
    """A chart of the block at `row`. Method trend is left out, since a trend that fails would dwarf the rest."""
    count = len(result.horizons)
    lines = [line for line, method in enumerate(result.methods, row + 1) if method != TREND]
    series = [charts.Series((line, 0), (row, 1, row, count), (line, 1, line, count)) for line in lines]
    looks = [{"fill": {"color": charts.colour(i)}, "border": {"color": "#FFFFFF"}} for i in range(len(series))]
    chart = charts.new_chart(page, {"type": "column"}, "Error of Z, with methods in the legend's order", series, looks)
    chart.set_x_axis(charts.axis("Years ahead", "0"))
    chart.set_y_axis(charts.axis("", "0%", grid=True))
    return chart


def _by_buyer(page: Page, result: Scores, row: int) -> object:
    """The errors of the largest buyers, written at `row`, and their chart."""
    charted, names = largest(result.scores[-1].purchases.actual), shown(result.sectors)
    compared = (SCALED, AUTO, LONG_WANG)
    errors = np.column_stack([result.sector_errors(method, "purchases") for method in compared])
    title = "Error of purchases by sector"
    if len(charted) < len(result.sectors):
        title = "Error of purchases, largest buyers"
    chart, _ = bar_chart(page, row, title, [names[i] for i in charted], compared, errors[charted], "", "percent")
    return chart


def _information(page: Page, result: Scores, about: str) -> None:
    how = "Method auto is given ever more of the later year's true totals. Each row also knows all that is above it."
    page.title("Back-test: what each further piece of information would buy", about, how, _WHAT_AN_ERROR_IS)
    page.put(4, 0, best_buy(result), "bold")
    measures = [measure for measure in result.measures if measure != "flows"]
    header = ["Known", "Forecasts", "Error of Z", "Over baseline", "Share of error removed"]
    header += [HEADINGS[measure] for measure in measures]
    rows: list[list[Value]] = []
    for step in result.steps:
        saving = None if step == result.steps[0] else result.saving(step)
        of_flows = [len(result.of(step)), result.mean("flows", step), result.relative(step), saving]
        rows.append([PIECES[step], *of_flows, *(result.mean(measure, step) for measure in measures)])
    styles = ["text", "year", "percent", "factor", "percent", *(_STYLES[measure] for measure in measures)]
    chart_row = page.records(6, header, rows, styles) + 1
    page.fit_header(6, header, _WIDTH)

    labels = {step: PIECES[step] for step in result.steps}
    row = chart_row + charts.ROWS
    row = _block(page, result, row, "Error of Z, by years ahead", labels, partial(result.mean, "flows"))
    _block(page, result, row, "Over the baseline's, by years ahead", labels, result.relative, "factor")
    last = 6 + len(rows)
    series = charts.Series(name=(6, 2), categories=(7, 0, last, 0), values=(7, 2, last, 2))
    charts.place(page, chart_row, [charts.bars(page, "Error of Z, as more is known", [series], "", "percent")])
    page.widths(38, then=_WIDTH, count=max(len(result.horizons) + 1, _PRINTED_COLUMNS))
    page.sheet.set_h_pagebreaks([chart_row + charts.ROWS])


def _sectors(page: Page, result: Scores) -> None:
    note = "Over all forecasts. joint and hybrid were given true sector totals. n/a: the actual figures are zero."
    page.title("Back-test: error by sector", f"{note} {GDP_MEANS}")
    methods = result.scored
    labels = [method_label(method) for method in methods]
    blank = [""] * (len(methods) - 1)
    page.header(3, ["", "Purchases", *blank, "Output", *blank])
    page.header(4, ["Sector", *labels, *labels])
    page.down(5, 0, shown(result.sectors))
    purchases = [result.sector_errors(method, "purchases") for method in methods]
    outputs = [result.sector_errors(method, "outputs") for method in methods]
    page.block(5, 1, np.column_stack([*purchases, *outputs]), "percent")
    page.widths(label_width(shown(result.sectors)), then=_WIDTH, count=2 * len(methods))
    page.fit_header(4, labels, _WIDTH)
    page.freeze(5)


def _forecasts(page: Page, result: Scores) -> None:
    note = "The origin is the year of the latest table that the method saw."
    page.title("Back-test: every forecast", f"{note} In a method's name, {GDP_MEANS}")
    measures = result.measures
    header = ["Method", "Origin", "Year", "Years ahead", *(HEADINGS[measure] for measure in measures)]
    rows: list[list[Value]] = []
    for score in result.scores:
        case: list[Value] = [method_label(score.method), score.origin, score.year, score.horizon]
        rows.append([*case, *(getattr(score, measure) for measure in measures)])
    end = page.records(3, header, rows, ["text", "year", "year", "year", *(_STYLES[measure] for measure in measures)])
    page.sheet.autofilter(3, 0, end - 1, len(header) - 1)
    page.widths(30, then=16, count=len(header) - 1)
    page.fit_header(3, header, 16)
    page.freeze(4, 0)
