"""Sheet Sector detail: each sector's figures, in every scenario and year."""

from functools import partial

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import accounts, charts, measures
from iotxl.reports.figures import CHARTED_SECTORS, bar_chart, largest, scenario_colour
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.results import Results
from iotxl.reports.styles import BASE_COLOUR, amount_style

_CHARTED_SCENARIOS = 4  # more bars for each sector would be too thin to read
_LEAST_COLUMNS = 10  # as wide as the charts
_ONE_PAGE_ACROSS = 16  # results
_RATIO_STYLES = {measures.SHARE: "percent", measures.IMPORT_RATIO: "percent", measures.MULTIPLIER: "factor"}


def sector_detail_sheet(results: Results, name: str = "Sector detail") -> Sheet:
    about = "Value added, output, demand, imports, multipliers and satellites of each sector, by scenario and year"
    return Sheet(name, partial(_draw, results), about=about)


def _draw(results: Results, page: Page) -> None:
    table, shown = results.base.table, results.every
    note = "Imported inputs are those that a sector buys, and its import ratio divides them by its output."
    if table.import_column is not None:
        note = "The table has total flows: imports are those of a sector's product, and multipliers count them too."
    page.title("Sector detail", note, "n/a: the sector has no output.", units=results.units)
    accounts.draw_header(page, shown)

    chart_row = accounts.HEADER_ROW + 3
    row = chart_row + charts.ROWS
    satellites = set(map(measures.satellite_name, table.satellites))
    for measure in results.by_sector[results.base.name]:
        values = _figures(results, shown, measure)
        heading = measure
        if measure in satellites:
            heading += " (own units)"
        page.across(row, 0, [heading, *[None] * len(shown)], "band")
        page.down(row + 1, 0, results.sector_names)
        page.block(row + 1, 1, values, _RATIO_STYLES.get(measure) or amount_style(values))
        row += len(results.sector_names) + 2
    charts.place(page, chart_row, _charts(page, row, results))

    width = accounts.column_width(results) + 1
    page.widths(label_width(results.sector_names, 38), then=width, count=max(len(shown), _LEAST_COLUMNS))
    page.fit_header(accounts.HEADER_ROW, results.scenarios, width + 2)
    page.freeze(accounts.HEADER_ROW + 2, wide=len(shown) > _ONE_PAGE_ACROSS)
    page.sheet.repeat_rows(accounts.HEADER_ROW, accounts.HEADER_ROW + 1)
    page.sheet.set_portrait()


def _figures(results: Results, shown: list[Projected], measure: str) -> Array:
    return np.column_stack([results.by_sector[result.name][measure] for result in shown])


def _charts(page: Page, row: int, results: Results) -> list[object]:
    """The largest sectors, in the base and in each scenario's last year."""
    page.put(row, 0, "Figures behind the charts", "heading")
    last = [path[-1] for path in results.paths[:_CHARTED_SCENARIOS]]
    charted = [results.base, *last]
    names = [result.name for result in charted]
    colours = [BASE_COLOUR, *(scenario_colour(results, result.scenario) for result in last)]

    sectors, output = results.sector_names, _figures(results, charted, measures.OUTPUT)
    top = largest(output)
    labels = [sectors[index] for index in top]
    which = "by sector"
    if len(sectors) > CHARTED_SECTORS:
        which = f"of the {CHARTED_SECTORS} largest sectors"

    drawn = []
    for measure, units, style in (
        (measures.OUTPUT, results.units, amount_style(output)),
        (measures.MULTIPLIER, "", "factor"),
    ):
        values = _figures(results, charted, measure)[top]
        chart, row = bar_chart(
            page, row + 1, f"{measure} {which}", labels, names, values, units, style, colours=colours
        )
        drawn.append(chart)
    return drawn
