"""The sheets of a forecast: a summary with fan charts, the table, and the bounds on its flows."""

import textwrap
from collections.abc import Callable, Sequence

import numpy as np

from iotxl.codes import shown
from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.forecast import AUTO, SCALED, TREND
from iotxl.engine.forecasting.result import Forecast, Interval
from iotxl.engine.forecasting.series import History
from iotxl.reports import charts
from iotxl.reports.figures import bar_chart, largest
from iotxl.reports.forecast_fans import Fan, draw_fan
from iotxl.reports.page import Page, Value, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style
from iotxl.reports.table_sheet import HEADER_ROW, TOP, table_sheet

FORECAST = "Forecast"
LOG = f"{FORECAST} log"
GDP_LABEL = "GDP (total value added)"
_WIDTH = 12.5
_PRINTED_COLUMNS = 11
_NOTE_LENGTH = 160  # characters that fit across those columns
_Figures = Callable[[Forecast], tuple[Array, Interval]]
_NATIONAL_ACCOUNTS = {
    "GDP at market prices": "GDP",
    "Taxes less subsidies on products": "Taxes on products",
    "Final demand, with its imports and taxes": "Final demand",
    "Exports": "Exports",
    "Imports": "Imports",
}


def trend_sentence(made: Forecast) -> str:
    if made.method == TREND:
        return "The forecast follows each cell's trend, as you chose. A back-test shows whether past trends lasted."
    if made.method != AUTO:
        return "Method auto, the default, had the smallest error on real tables. A back-test compares them on yours."
    if made.looks_interpolated:
        return "The history is smooth but short, so the forecast does not follow its trend."
    if made.trend_weight == 0:
        return "The history shows no steady trend, so the forecast starts close to the latest table's structure."
    if made.trend_weight == 1:
        return f"The forecast follows the history's long, steady trend. If those years were interpolated, use {SCALED}."
    return f"The history shows some signs of a long, steady trend, which gets a weight of {made.trend_weight:.0%}."


def forecast_sheets(
    history: History, path: Sequence[Forecast], units: str, about: str, notes: Sequence[str]
) -> list[Sheet]:
    """`path` ends with the forecast that was asked for. Any before it are for years in between."""
    made = path[-1]
    name = f"{FORECAST} {made.year}"
    return [
        Sheet(f"{FORECAST} summary", lambda page: _summary(page, history, path, units, about, notes)),
        table_sheet(name, made.table, f"{name}: input-output table", units, about),
        _bound_sheet(name, "lower", made, made.lower, units),
        _bound_sheet(name, "upper", made, made.upper, units),
    ]


def _bound_sheet(name: str, side: str, made: Forecast, bounds: Array, units: str) -> Sheet:
    sectors = shown(made.table.sectors)
    about_gdp = f"They take {GDP_LABEL} as known."
    if made.gdp_lower < made.gdp_upper:
        about_gdp = f"They allow for error in {GDP_LABEL}."
    note = f"Each cell has an 80% chance of lying between its two bounds. Bounds do not add up. {about_gdp}"

    def draw(page: Page) -> None:
        page.title(f"{name}: {side} bounds on the flows between sectors", note, units=units)
        page.header(HEADER_ROW, ["Sector", *sectors])
        page.down(TOP, 0, sectors)
        page.block(TOP, 1, bounds, amount_style(bounds))
        page.fit_header(HEADER_ROW, sectors, _WIDTH)
        page.widths(label_width(sectors), then=_width(bounds.max()), count=len(sectors))
        page.freeze(TOP, wide=len(sectors) > 2 * _PRINTED_COLUMNS)

    return Sheet(f"{name} {side}", draw)


def _width(largest_figure: float) -> float:
    return max(_WIDTH, len(f"{largest_figure:,.0f}") + 4)


def _summary(
    page: Page, history: History, path: Sequence[Forecast], units: str, about: str, notes: Sequence[str]
) -> None:
    made, sectors = path[-1], shown(history.last.sectors)
    amount = amount_style(made.table.output)
    page.title(f"Forecast for {made.year}", about, units=units)
    page.put(2, 0, trend_sentence(made), "bold")
    lines = [line for note in notes for line in textwrap.wrap(note, _NOTE_LENGTH, subsequent_indent="    ")]
    page.down(3, 0, lines, "warning")
    chooser_row = _headline(page, 4 + len(lines), history, made, amount) + 1
    chart_row = chooser_row + 1
    by_sector_row = chart_row + 2 * charts.ROWS
    figures_row = _by_sector(page, by_sector_row, history, made, amount) + 1

    page.put(figures_row, 0, "Figures behind the charts", "heading")
    chosen = largest(made.table.output)[0]
    chooser = f"$A${chooser_row + 1}"
    output_fan, multiplier_fan, gdp_fan = _fans(history, path, units, amount)
    output_chart, row = draw_fan(page, figures_row + 1, output_fan, chooser, chosen)
    multiplier_chart, row = draw_fan(page, row + 1, multiplier_fan, chooser, chosen)
    gdp_chart, row = draw_fan(page, row + 1, gdp_fan)
    bars = _output_bars(page, row + 1, history, made, units, amount)
    charts.place(page, chart_row, [output_chart, multiplier_chart, gdp_chart, bars])

    page.put(chooser_row, 0, sectors[chosen], "input")
    page.put(chooser_row, 1, "Choose the sector that the first two charts show.", "note indent")
    choices = f"=$A${by_sector_row + 3}:$A${by_sector_row + 2 + len(sectors)}"
    page.sheet.data_validation(chooser_row, 0, chooser_row, 0, {"validate": "list", "source": choices})
    count = max(len(gdp_fan.every_year), _PRINTED_COLUMNS)
    page.widths(label_width(sectors, 38), then=_width(max(made.gdp_upper, made.table.output.sum())), count=count)
    page.sheet.print_area(0, 0, figures_row - 1, _PRINTED_COLUMNS - 1)
    page.sheet.set_h_pagebreaks([chart_row + charts.ROWS])


def _headline(page: Page, row: int, history: History, made: Forecast, amount: str) -> int:
    last, table = history.last, made.table
    page.header(row, ["The economy", history.years[-1], made.year, "Lower 80%", "Upper 80%"])
    levels = [table.gdp]
    if made.gdp_lower < made.gdp_upper:
        levels += [made.gdp_lower, made.gdp_upper]
    rates = (np.array(levels) / last.gdp) ** (1 / (made.year - history.years[-1])) - 1
    lines: list[tuple[str, Sequence[Value], str]] = [
        (GDP_LABEL, [last.gdp, *levels], f"{amount} bold"),
        ("GDP growth per year", [None, *rates], "percent"),
        ("Output", [last.output.sum(), table.output.sum()], amount),
    ]
    if table.is_complete:
        before, after = last.accounts(), table.accounts()
        lines += [(label, [before[name], after[name]], amount) for label, name in _NATIONAL_ACCOUNTS.items()]
    else:
        lines.append(("Final demand", [last.F.sum(), table.F.sum()], amount))
    for name, values in table.satellites.items():
        totals = [one.satellites[name].sum() + np.sum(one.final_satellites.get(name, 0.0)) for one in (last, table)]
        lines.append((name, totals, amount_style(values)))
    for line, (label, figures, style) in enumerate(lines, row + 1):
        page.put(line, 0, label)
        page.across(line, 1, figures, style)
    return row + len(lines) + 1


def _by_sector(page: Page, row: int, history: History, made: Forecast, amount: str) -> int:
    before, after, first = history.last.output, made.table.output, history.years[-1]
    heads: list[Value] = [first, made.year, "Lower 80%", "Upper 80%"]
    page.header(row, ["", "Output", *[""] * 4, "Multiplier", *[""] * 3])
    page.header(row + 1, ["Sector", *heads, "Growth a year", *heads])
    page.down(row + 2, 0, shown(made.table.sectors))
    page.block(row + 2, 1, np.column_stack([before, after, *made.bounds.output]), amount)
    growth = ratio(after, before, np.nan).clip(min=0) ** (1 / (made.year - first)) - 1
    page.down(row + 2, 5, growth, "percent")
    multipliers = [history.multipliers[-1], output_multipliers(made.table), *made.bounds.multipliers]
    page.block(row + 2, 6, np.column_stack(multipliers), "factor")
    return row + 2 + len(after)


def _output_bars(page: Page, row: int, history: History, made: Forecast, units: str, amount: str) -> object:
    charted, names = largest(made.table.output), shown(made.table.sectors)
    title = "Output by sector"
    if len(charted) < history.size:
        title = f"Output of the {len(charted)} largest sectors"
    labels = [names[i] for i in charted]
    outputs = np.column_stack([history.last.output, made.table.output])[charted]
    chart, _ = bar_chart(page, row, title, labels, [str(history.years[-1]), str(made.year)], outputs, units, amount)
    return chart


def _fans(history: History, path: Sequence[Forecast], units: str, amount: str) -> tuple[Fan, Fan, Fan]:
    """Of output, multipliers and GDP. A year that has no forecast lies on a straight line between those that have."""
    known_years = [history.years[-1], *(made.year for made in path)]
    years_ahead = range(known_years[0] + 1, known_years[-1] + 1)
    part_in_each_year = np.array([np.interp(years_ahead, known_years, one) for one in np.eye(len(known_years))])

    def fan(title: str, labels: Sequence[str], past: Array, of: _Figures, units: str, style: str) -> Fan:
        lines = zip(*((centre, *bounds) for centre, bounds in map(of, path)), strict=True)
        centre, lower, upper = (np.column_stack([past[:, -1], *line]) @ part_in_each_year for line in lines)
        return Fan(title, labels, history.years, past, centre, Interval(lower, upper), units, style)

    sectors = shown(history.last.sectors)
    return (
        fan("Output of the chosen sector", sectors, history.outputs.T, _output, units, amount),
        fan("Output multiplier of the chosen sector", sectors, history.multipliers.T, _multipliers, "", "factor"),
        fan(GDP_LABEL, [GDP_LABEL], history.gdp[None], _gdp, units, amount),
    )


def _output(made: Forecast) -> tuple[Array, Interval]:
    return made.table.output, made.bounds.output


def _multipliers(made: Forecast) -> tuple[Array, Interval]:
    return output_multipliers(made.table), made.bounds.multipliers


def _gdp(made: Forecast) -> tuple[Array, Interval]:
    return np.array(made.table.gdp), made.bounds.gdp
