"""Sheet Prices and revenue, and each scenario's tables at current prices."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from iotxl import codes
from iotxl.engine.arrays import Array
from iotxl.engine.prices.revenue import production_tax_rows, revenue, revenue_by_kind
from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.scenarios.price_measures import (
    EXTRA_SURPLUS,
    GDP_DEFLATOR,
    HOUSEHOLD_PRICES,
    PRICE_AT_HOME,
    REVENUE,
    USE_AT_HOME,
)
from iotxl.engine.scenarios.price_words import PRICE
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.classification import without
from iotxl.reports import accounts, charts, measures, price_measures
from iotxl.reports.figures import path_chart
from iotxl.reports.page import Page, cells, label_width
from iotxl.reports.render import Sheet, sheet_name
from iotxl.reports.results import Results
from iotxl.reports.styles import amount_style
from iotxl.reports.table_sheet import table_sheet
from iotxl.text import figure

NAME = "Prices and revenue"
_INDEX = "amount1"
_LEAST_COLUMNS = 9  # as wide as the charts
_ONE_PAGE_ACROSS = 16  # results


def price_sheets(results: Results, words: Vocabulary) -> list[Sheet]:
    """The sheet, if the model speaks of prices or revenue."""
    if not price_measures.is_priced(results):
        return []
    sectors = set(words.table.sectors)
    groups = {name: list(one.members) for name, one in words.selections.items() if name not in {ALL, *sectors}}
    about = "Price indices, the accounts at current prices, and taxes by kind, by group and by sector"
    return [Sheet(NAME, partial(_draw, results, groups), about=about)]


def current_table_sheets(results: Results, new_sectors: Sequence[int]) -> list[Sheet]:
    """The tables of each scenario in which a price moves, less the new sectors that only other scenarios have."""
    sheets = []
    for path in filter(price_measures.has_moved, results.paths):
        absent = [sector for sector in new_sectors if not any(result.table.output[sector] for result in path)]
        for result in path:
            name = sheet_name(result.scenario, f" {result.year} current", f" {result.year} C")
            title = f"{result.name}: input-output table at current prices"
            table = without(result.valued.current, absent)._with()  # which shows any new tax on final users
            sheets.append(replace(table_sheet(name, table, title, results.units), about=title))
    return sheets


def price_headlines(results: Results) -> list[str]:
    """A line for each scenario in which a price moves."""
    lines = []
    for *_, last in filter(price_measures.has_moved, results.paths):
        figures = price_measures.of_economy(last.valued)
        parts = [f"GDP deflator {figures[GDP_DEFLATOR]:.1f}"]
        if np.isfinite(figures[HOUSEHOLD_PRICES]):
            parts.append(f"household prices {figures[HOUSEHOLD_PRICES]:.1f}")
        revenue = figure(figures[price_measures.TOTAL_REVENUE])
        lines.append(f"  {last.name}: {', '.join(parts)} ({results.base.year} = 100), revenue {revenue}")
    return lines


class _Blocks:
    """Draws blocks of figures one below another, with a column for each result."""

    def __init__(self, page: Page, results: Results, row: int) -> None:
        self.page, self.row = page, row
        self.valued = [result.valued for result in results.every]
        self.amount = amount_style(np.array([one.current.gdp for one in self.valued]))

    def draw(self, heading: str, labels: Sequence[str], values: Array, style: str) -> None:
        self.page.across(self.row, 0, [heading, *[None] * len(self.valued)], "band")
        self.page.down(self.row + 1, 0, labels)
        self.page.block(self.row + 1, 1, values, style)
        self.row += len(labels) + 2

    def named(self, heading: str, figures: Callable[[Valuation], Mapping[str, float]], style: str) -> None:
        columns = [figures(one) for one in self.valued]
        values = np.array([[column.get(name, np.nan) for column in columns] for name in columns[0]])
        self.draw(heading, list(columns[0]), values, style)

    def revenue(self) -> None:
        """Taxes by kind, with their live total."""
        top = self.row + 1
        self.named("Revenue by kind: taxes less subsidies, at current prices", _by_kind, self.amount)
        page, row = self.page, self.row - 1
        names = [price_measures.TOTAL_REVENUE, price_measures.REVENUE_SHARE, price_measures.TOTAL_EXTRA_SURPLUS]
        page.put(row, 0, names[0], "bold ruled")
        page.down(row + 1, 0, [names[1], "Proceeds of set prices that sectors keep (extra surplus)"])
        for column, one in enumerate(self.valued, 1):
            total, share, kept = map(price_measures.revenue_totals(one).__getitem__, names)
            formula = f"=SUM({cells(top, column, row - 1, column)})"
            page.formula(row, column, formula, total, f"{self.amount} bold ruled")
            page.put(row + 1, column, share, "percent")
            page.put(row + 2, column, kept, self.amount)
        self.row += 3


def _by_kind(valued: Valuation) -> dict[str, float]:
    return {kind: float(amounts.sum()) for kind, amounts in revenue_by_kind(valued).items()}


def _by_group(groups: Mapping[str, list[int]], valued: Valuation) -> dict[str, float]:
    amounts = revenue(valued)
    return {name: float(amounts[members].sum()) for name, members in groups.items()}


def _draw(results: Results, groups: Mapping[str, list[int]], page: Page) -> None:
    table, shown = results.base.table, results.every
    note = "A tax on a product counts under the sector that makes it, whoever pays."
    if not table.is_complete:
        note += " The table lacks final users' own taxes."
    if not production_tax_rows(table):
        note += " No row of value added is named as taxes on production."
    page.title(NAME, measures.meanings(table), note, units=results.units)
    accounts.draw_header(page, shown)
    chart_row = accounts.HEADER_ROW + 3

    blocks = _Blocks(page, results, chart_row + charts.ROWS)
    base, columns = f"{results.base.year} = 100", codes.shown(table.demand_labels)
    blocks.named(f"Price indices, {base}", partial(price_measures.indices, column_names=columns), _INDEX)
    blocks.named("The accounts at current prices", price_measures.current_accounts, blocks.amount)
    blocks.revenue()
    if groups:
        blocks.named("Revenue by group", partial(_by_group, groups), blocks.amount)
    by_sector = [price_measures.of_sectors(one) for one in blocks.valued]
    for measure, heading, style in (
        (PRICE_AT_HOME, f"Price at home: what domestic buyers pay, {base}", _INDEX),
        (USE_AT_HOME, "Use at home, at base-year prices", blocks.amount),
        (PRICE, f"Price: what each sector gets, {base}", _INDEX),
        (REVENUE, "Revenue by sector", blocks.amount),
        (EXTRA_SURPLUS, "Extra surplus by sector", blocks.amount),
    ):
        values = np.column_stack([figures[measure] for figures in by_sector])
        if values.any():
            blocks.draw(heading, results.sector_names, values, style)
    charts.place(page, chart_row, _charts(page, blocks, results))

    width = accounts.column_width(results) + 1
    page.widths(label_width(results.sector_names, 54, 60), then=width, count=max(len(shown), _LEAST_COLUMNS))
    page.fit_header(accounts.HEADER_ROW, results.scenarios, width + 2)
    page.freeze(accounts.HEADER_ROW + 2, wide=len(shown) > _ONE_PAGE_ACROSS)
    page.sheet.repeat_rows(accounts.HEADER_ROW, accounts.HEADER_ROW + 1)
    page.sheet.set_portrait()


def _charts(page: Page, blocks: _Blocks, results: Results) -> list[object]:
    page.put(blocks.row, 0, "Figures behind the charts", "heading")
    figures = [price_measures.of_economy(one) for one in blocks.valued]
    index = HOUSEHOLD_PRICES if np.isfinite(figures[0][HOUSEHOLD_PRICES]) else GDP_DEFLATOR
    drawn, row = [], blocks.row
    for measure, units, style in (
        (index, f"{results.base.year} = 100", _INDEX),
        (price_measures.TOTAL_REVENUE, results.units, blocks.amount),
    ):
        values = np.array([one[measure] for one in figures])
        chart, row = path_chart(page, row + 1, measure, results.base, results.paths, values, units, style)
        drawn.append(chart)
    return drawn
