"""The sheets of a forecast: a summary with fan charts, the table, and the bounds on its flows."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.forecast import AUTO, Forecast
from iotxl.engine.forecasting.series import History
from iotxl.reports import charts
from iotxl.reports.figures import bar_chart, largest
from iotxl.reports.forecast_fans import Fan, draw_fan
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style
from iotxl.reports.table_sheet import HEADER_ROW, TOP, table_sheet

FORECAST = "Forecast"
LOG = f"{FORECAST} log"
_WIDTH = 12.5
_PRINTED_COLUMNS = 11


def trend_sentence(made: Forecast) -> str:
    if made.method != AUTO:
        return "Method auto, the default, had the smallest error on real tables. A back-test compares them on yours."
    if made.trend_weight == 0:
        return "The history shows no steady trend, so the forecast stays close to the latest table's structure."
    if made.trend_weight == 1:
        return "The history keeps to a steady trend or level, and the forecast follows it."
    return f"The history shows some signs of a steady trend or level, which gets a weight of {made.trend_weight:.0%}."


def forecast_sheets(
    history: History, path: Sequence[Forecast], units: str, about: str, notes: Sequence[str]
) -> list[Sheet]:
    """`path` holds a forecast for each year up to the one that was asked for, which comes last."""
    made = path[-1]
    name = f"{FORECAST} {made.year}"
    return [
        Sheet(f"{FORECAST} summary", lambda page: _summary(page, history, path, units, about, notes)),
        table_sheet(name, made.table, f"{name}: input-output table", units, about),
        _bound_sheet(name, "lower", made.table.sectors, made.lower, units),
        _bound_sheet(name, "upper", made.table.sectors, made.upper, units),
    ]


def _bound_sheet(name: str, side: str, sectors: Sequence[str], bounds: Array, units: str) -> Sheet:
    def draw(page: Page) -> None:
        note = (
            "Each cell has an 80% chance of lying between its two bounds. Bounds do not add up, so there are no totals."
        )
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
    made, sectors = path[-1], history.last.sectors
    amount = amount_style(made.table.output)
    page.title(f"Forecast for {made.year}", about, units=units)
    page.put(2, 0, trend_sentence(made), "bold")
    page.down(3, 0, notes, "warning")
    chooser_row = _headline(page, 4 + len(notes), history, made, amount) + 1
    chart_row = chooser_row + 1
    by_sector_row = chart_row + 2 * charts.ROWS
    row = figures_row = _by_sector(page, by_sector_row, history, made, amount) + 1

    page.put(row, 0, "Figures behind the charts", "heading")
    shown = largest(made.table.output)
    gdp, *of_sectors = _fans(history, path, units, amount)
    drawn: list[Any] = []
    for fan in of_sectors:
        chart, row = draw_fan(page, row + 1, fan, f"$A${chooser_row + 1}", shown[0])
        drawn.append(chart)
    chart, row = draw_fan(page, row + 1, gdp)
    outputs = np.column_stack([history.last.output, made.table.output])[shown]
    title = "Output by sector" if len(shown) == len(sectors) else f"Output of the {len(shown)} largest sectors"
    names = [str(history.years[-1]), str(made.year)]
    bars, _ = bar_chart(page, row + 1, title, [sectors[i] for i in shown], names, outputs, units, amount)
    charts.place(page, chart_row, [*drawn, chart, bars])

    page.put(chooser_row, 0, sectors[shown[0]], "input")
    page.put(chooser_row, 1, "Choose the sector that the first two charts show.", "note indent")
    choices = f"=$A${by_sector_row + 3}:$A${by_sector_row + 2 + len(sectors)}"
    page.sheet.data_validation(chooser_row, 0, chooser_row, 0, {"validate": "list", "source": choices})
    count = max(len(gdp.every_year), _PRINTED_COLUMNS)
    page.widths(label_width(sectors, 38), then=_width(max(made.gdp_upper, made.table.output.sum())), count=count)
    page.sheet.print_area(0, 0, figures_row - 1, _PRINTED_COLUMNS - 1)
    page.sheet.set_h_pagebreaks([chart_row + charts.ROWS])


def _headline(page: Page, row: int, history: History, made: Forecast, amount: str) -> int:
    last, table, horizon = history.last, made.table, made.year - history.years[-1]
    page.header(row, ["The economy", history.years[-1], made.year, "Lower 80%", "Upper 80%"])
    levels = [table.gdp, made.gdp_lower, made.gdp_upper] if made.gdp_lower < made.gdp_upper else [table.gdp]
    lines: list[tuple[str, list[float | None], str]] = [
        ("GDP (total value added)", [last.gdp, *levels], f"{amount} bold"),
        ("GDP growth per year", [None, *((level / last.gdp) ** (1 / horizon) - 1 for level in levels)], "percent"),
        ("Output", [last.output.sum(), table.output.sum()], amount),
        ("Final demand", [last.F.sum(), table.F.sum()], amount),
        *(
            (name, [last.satellites[name].sum(), values.sum()], amount_style(values))
            for name, values in table.satellites.items()
        ),
    ]
    for line, (label, values, style) in enumerate(lines, row + 1):
        page.put(line, 0, label)
        page.across(line, 1, values, style)
    return row + len(lines) + 1


def _by_sector(page: Page, row: int, history: History, made: Forecast, amount: str) -> int:
    before, x, first = history.last.output, made.table.output, history.years[-1]
    heads: list[str | float] = [first, made.year, "Lower 80%", "Upper 80%"]
    page.header(row, ["", "Output", *[""] * 4, "Multiplier", *[""] * 3])
    page.header(row + 1, ["Sector", *heads, "Growth a year", *heads])
    page.down(row + 2, 0, made.table.sectors)
    page.block(row + 2, 1, np.column_stack([before, x, made.output_lower, made.output_upper]), amount)
    page.down(row + 2, 5, ratio(x, before, np.nan).clip(min=0) ** (1 / (made.year - first)) - 1, "percent")
    multipliers = [
        history.multipliers[-1],
        output_multipliers(made.table),
        made.multiplier_lower,
        made.multiplier_upper,
    ]
    page.block(row + 2, 6, np.column_stack(multipliers), "factor")
    return row + 2 + len(x)


def _fans(history: History, path: Sequence[Forecast], units: str, amount: str) -> list[Fan]:
    def over_time(figures: Callable[[Forecast], Sequence[Any]]) -> list[Array]:
        return [np.column_stack(part) for part in zip(*map(figures, path), strict=True)]

    gdp = over_time(lambda made: (made.table.gdp, made.gdp_lower, made.gdp_upper))
    output = over_time(lambda made: (made.table.output, made.output_lower, made.output_upper))
    multipliers = over_time(lambda made: (output_multipliers(made.table), made.multiplier_lower, made.multiplier_upper))
    sectors = history.last.sectors
    return [
        Fan("GDP", ["GDP"], history.years, history.gdp[None], gdp, units, amount),
        Fan("Output of the chosen sector", sectors, history.years, history.outputs.T, output, units, amount),
        Fan(
            "Output multiplier of the chosen sector",
            sectors,
            history.years,
            history.multipliers.T,
            multipliers,
            "",
            "factor",
        ),
    ]
