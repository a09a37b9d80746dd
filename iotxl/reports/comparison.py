"""Sheet Comparison: scenarios side by side, and against the baseline."""

import math
from functools import partial

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.reports import charts, measures
from iotxl.reports.figures import bar_chart, largest, path_chart, scenario_colour
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.results import Results
from iotxl.reports.styles import amount_style

_CHARTED_SCENARIOS = 4  # more bars for each sector would be too thin to read
_CHART_ROW = 3
_WIDTH = 15
_LEAST_COLUMNS = 8  # as wide as the charts
_NOISE = 1e-9  # of a figure: a smaller difference is the solvers' rounding


def comparison_sheet(results: Results) -> Sheet:
    about = f"Each scenario beside {results.baseline}, and the differences, in total and by sector"
    return Sheet("Comparison", partial(_draw, results), about=about)


def _draw(results: Results, page: Page) -> None:
    table, baseline = results.base.table, results.baseline
    notes = measures.meanings(table), "n/a: a scenario has no table for that year."
    page.title(f"Scenarios against {baseline}", *notes, units=results.units)
    years = sorted({result.year for result in results.projected})
    last = _last_shared_year(results, years)

    row = _CHART_ROW + charts.ROWS
    for label, measure in _totals(results).items():
        row = _draw_total(page, row, results, label, measure, years) + 1
    for measure in (measures.VALUE_ADDED, measures.OUTPUT):
        row = _draw_sectors(page, row, results, measure, last) + 1
    for measure in (measures.EXPORTS, measures.TRADE_BALANCE):  # last: users' formulas point at the blocks above
        if not math.isnan(results.national[results.base.name][measure]):
            row = _draw_total(page, row, results, measure, measure, years) + 1
    charts.place(page, _CHART_ROW, _charts(page, row, results, last))

    labels = [*results.sector_names, *(f"{name} less {baseline}, %" for name in results.scenarios)]
    columns = max(3 * len(results.paths) - 2, len(years) + 1, _LEAST_COLUMNS)
    page.widths(label_width(labels, 38), then=_WIDTH, count=columns)
    page.sheet.set_portrait()


def _last_shared_year(results: Results, years: list[int]) -> int:
    """The last year in which the baseline and another scenario both have a table, or else the last of all."""
    others = {result.year for result in results.projected if result.scenario != results.baseline}
    shared = [year for year in others if results.find(results.baseline, year)]
    return max(shared or years)


def _totals(results: Results) -> dict[str, str]:
    """The measures of the whole economy to compare, by their labels."""
    totals = {"GDP": measures.GDP, "Output": measures.TOTAL_OUTPUT, "Imports": measures.IMPORTS}
    for name in results.base.table.satellites:
        totals[measures.satellite_name(name)] = measures.satellite_total_name(name)
    return totals


def _draw_total(page: Page, row: int, results: Results, label: str, measure: str, years: list[int]) -> int:
    """A line for each scenario, across the years. Returns the first free row."""
    figures = {scenario: np.full(len(years), math.nan) for scenario in results.scenarios}
    for result in results.projected:
        figures[result.scenario][years.index(result.year)] = results.national[result.name][measure]
    page.header(row, [label, *years])
    lines = _with_differences(figures, results.baseline)
    for line, (name, values, style) in enumerate(lines, row + 1):
        page.put(line, 0, name)
        page.across(line, 1, values, style)
    return row + 1 + len(lines)


def _draw_sectors(page: Page, row: int, results: Results, measure: str, year: int) -> int:
    """A column for each scenario, down the sectors. Returns the first free row."""
    sectors = results.sector_names
    columns = _with_differences(_by_scenario(results, measure, year), results.baseline)
    names = [name for name, _, _ in columns]
    page.header(row, [f"{measure} by sector, {year}", *names])
    page.fit_header(row, names, _WIDTH)
    page.down(row + 1, 0, sectors)
    for column, (_, values, style) in enumerate(columns, 1):
        page.block(row + 1, column, values[:, None], style)
    return row + 1 + len(sectors)


def _by_scenario(results: Results, measure: str, year: int) -> dict[str, Array]:
    """Each sector's figure in the scenarios that have a table for the year. The baseline is there in any case."""
    figures = {}
    for scenario in results.scenarios:
        if result := results.find(scenario, year):
            figures[scenario] = results.by_sector[result.name][measure]
        elif scenario == results.baseline:
            figures[scenario] = np.full(len(results.sector_names), math.nan)
    return figures


def _differences(figures: dict[str, Array], baseline: str) -> dict[str, Array]:
    reference = figures[baseline]
    return {
        name: np.where(np.abs(own - reference) <= _NOISE * np.abs(reference), 0.0, own - reference)
        for name, own in figures.items()
        if name != baseline
    }


def _with_differences(figures: dict[str, Array], baseline: str) -> list[tuple[str, Array, str]]:
    """Each scenario's figures, then their differences from the baseline's: as amounts, and as percentages."""
    style = amount_style(np.array(list(figures.values())))
    differences = _differences(figures, baseline)
    lines = [(name, own, style) for name, own in figures.items()]
    for name, difference in differences.items():
        lines.append((f"{name} less {baseline}", difference, style))
    for name, difference in differences.items():
        relative = ratio(difference, np.abs(figures[baseline]), math.nan)
        lines.append((f"{name} less {baseline}, %", relative, "percent"))
    return lines


def _charts(page: Page, row: int, results: Results, year: int) -> list[object]:
    page.put(row, 0, "Figures behind the charts", "heading")
    base, units = results.base, results.units
    gdp = np.array([results.national[result.name][measures.GDP] for result in results.every])
    title = measures.gdp_label(base.table)
    paths, row = path_chart(page, row + 1, title, base, results.paths, gdp, units, amount_style(gdp))

    differences = _differences(_by_scenario(results, measures.VALUE_ADDED, year), results.baseline)
    shown = list(differences)[:_CHARTED_SCENARIOS]
    if not shown or not results.find(results.baseline, year):
        return [paths]
    gains = np.column_stack([differences[name] for name in shown])
    top = largest(gains)
    labels = [results.sector_names[index] for index in top]
    who = shown[0] if len(shown) == 1 else "each"
    title = f"Value added in {year}: {who} less {results.baseline}"
    colours = [scenario_colour(results, name) for name in shown]
    bars, _ = bar_chart(page, row + 1, title, labels, shown, gains[top], units, amount_style(gains), colours=colours)
    return [paths, bars]
