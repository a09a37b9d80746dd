"""The national accounts, with a column for each result: in full on their own sheet, and in brief on the Summary."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from iotxl import codes, labels
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import charts, measures
from iotxl.reports.page import Page, cell, cells, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.results import Results
from iotxl.reports.styles import amount_style

NAME = "National accounts"
HEADER_ROW = 3  # of scenarios; years stand below it
_BRIEF_USES = 5  # lines of domestic spending on the Summary
_BRIEF_SATELLITES = 2
_LONGEST_LABEL = 44  # on the Summary
_ONE_PAGE_ACROSS = 16  # results


@dataclass(frozen=True)
class _Line:
    label: str
    values: Array
    style: str = ""  # that of amounts, unless given


def accounts_sheet(results: Results) -> Sheet:
    about = "GDP by expenditure and by production, and trade, for every scenario and year"
    return Sheet(NAME, partial(_draw_sheet, results), about=about)


def _draw_sheet(results: Results, page: Page) -> None:
    table, shown = results.base.table, results.every
    page.title(NAME, measures.meanings(table), units=results.units)
    draw_accounts(page, results, shown)
    width = column_width(results)
    page.widths(
        label_width(codes.shown(table.demand_labels), _LONGEST_LABEL, 70), then=width + 1, count=max(len(shown), 5)
    )
    page.fit_header(HEADER_ROW, results.scenarios, width + 3)
    page.freeze(HEADER_ROW + 2, wide=len(shown) > _ONE_PAGE_ACROSS)
    page.sheet.repeat_rows(HEADER_ROW, HEADER_ROW + 1)


def column_width(results: Results) -> float:
    """A width that holds the largest total."""
    largest = max(abs(figures[measures.TOTAL_OUTPUT]) for figures in results.national.values())
    return max(11, len(f"{largest:,.0f}") + 2)


def draw_header(page: Page, shown: Sequence[Projected]) -> None:
    page.header(HEADER_ROW, ["Scenario", *(result.scenario for result in shown)])
    page.header(HEADER_ROW + 1, ["Year", *(result.year for result in shown)])


def draw_accounts(page: Page, results: Results, shown: Sequence[Projected], brief: bool = False) -> int:
    """Draw the accounts of the results `shown`, the base first. Returns the first free row."""
    amount = amount_style(_national(results, shown, measures.TOTAL_OUTPUT))

    def draw_lines(top: int, lines: Sequence[_Line]) -> int:
        for row, line in enumerate(lines, top):
            label = line.label
            if brief:
                label = charts.short(label, _LONGEST_LABEL)
            page.put(row, 0, label, "bold" if "bold" in line.style else "text")
            page.across(row, 1, line.values, f"{amount} {line.style}")
        return top + len(lines)

    def draw_sum(top: int, heading: str, lines: Sequence[_Line], total: str) -> int:
        page.across(top, 0, [heading, *[None] * len(shown)], "band")
        end = draw_lines(top + 1, lines)
        page.put(end, 0, total, "bold ruled")
        for column, value in enumerate(_national(results, shown, total), 1):
            page.formula(end, column, f"=SUM({cells(top + 1, column, end - 1, column)})", value, f"{amount} bold ruled")
        return end + 1

    draw_header(page, shown)
    row = draw_lines(HEADER_ROW + 2, _headlines(results, shown, brief))
    middle = draw_sum(row, "Expenditure", _expenditure(results, shown, brief), measures.BY_EXPENDITURE)
    end = draw_sum(middle, "Production", _production(results, shown), measures.BY_PRODUCTION)
    if brief:
        return end

    page.put(end, 0, "Check: expenditure less production", "note")
    gaps = _national(results, shown, measures.BY_EXPENDITURE) - _national(results, shown, measures.BY_PRODUCTION)
    for column, gap in enumerate(gaps, 1):
        formula = f"=ROUND({cell(middle - 1, column)}-{cell(end - 1, column)},2)"
        page.formula(end, column, formula, round(gap, 2) + 0.0, f"{amount} note")
    return end + 1


def _national(results: Results, shown: Sequence[Projected], measure: str) -> Array:
    return np.array([results.national[result.name][measure] for result in shown])


def _headlines(results: Results, shown: Sequence[Projected], brief: bool) -> list[_Line]:
    """Users' formulas point at the first seven lines, so those keep their order."""
    table, figures = results.base.table, partial(_national, results, shown)
    ratio_label = "Import ratio (imports over output)"
    if table.is_complete and table.import_column is None:
        ratio_label = "Import ratio (imported inputs over output)"
    lines = [
        _Line(measures.gdp_label(table), figures(measures.GDP), "bold"),
        _Line(measures.GROWTH, _growth(shown), "percent"),
        _Line("Output", figures(measures.TOTAL_OUTPUT)),
        _Line("Final demand", figures(measures.TOTAL_DEMAND)),
        _Line(measures.imports_label(table), figures(measures.IMPORTS)),
        _Line(ratio_label, figures(measures.MEAN_IMPORT_RATIO), "percent"),
        _Line(measures.MEAN_MULTIPLIER, figures(measures.MEAN_MULTIPLIER), "factor"),
        _Line(measures.IMPORT_SHARE, figures(measures.IMPORT_SHARE), "percent"),
        _Line(measures.EXPORTS, figures(measures.EXPORTS)),
        _Line(measures.balance_label(table), figures(measures.TRADE_BALANCE)),
    ]
    satellites = list(table.satellites)
    if brief:
        satellites = satellites[:_BRIEF_SATELLITES]
    for name in map(measures.satellite_total_name, satellites):
        lines.append(_Line(f"{name} (own units)", figures(name), amount_style(figures(name))))
    return lines


def _growth(shown: Sequence[Projected]) -> Array:
    """GDP growth per year since the scenario's column to the left, or since the base."""
    latest: dict[str, Projected] = {}
    rates = [math.nan]
    for result in shown[1:]:
        rates.append(measures.yearly_growth(latest.get(result.scenario, shown[0]), result))
        latest[result.scenario] = result
    return np.array(rates)


def _expenditure(results: Results, shown: Sequence[Projected], brief: bool) -> list[_Line]:
    table, figures = results.base.table, partial(_national, results, shown)
    spent = [measures.spending(result.table) for result in shown]
    names = codes.shown(table.demand_labels)
    abroad = labels.sold_abroad(table.demand_labels)

    def uses(columns: Sequence[int], prefix: str = "") -> list[_Line]:
        return [_Line(prefix + names[k], np.array([totals.get(k, 0.0) for totals in spent])) for k in columns]

    lines = uses([column for column in range(len(names)) if _is_domestic(column, spent, abroad)])
    if brief:
        lines = _largest_and_rest(lines)
    if len(abroad) > 1 and not brief:
        lines += uses(abroad, "Sold abroad: ")
    elif abroad:
        lines.append(_Line(measures.EXPORTS, figures(measures.EXPORTS)))
    lines.append(_Line(f"Less {measures.imports_label(table).lower()}", -figures(measures.IMPORTS)))
    if not table.is_complete and figures(measures.TAXES).any():
        lines.append(_Line("Less taxes on inputs", -figures(measures.TAXES)))
    return lines


def _is_domestic(column: int, spent: Sequence[dict[int, float]], abroad: Sequence[int]) -> bool:
    """Whether a column holds any domestic spending. An empty one gets no line."""
    return column not in abroad and any(totals.get(column) for totals in spent)


def _largest_and_rest(lines: list[_Line]) -> list[_Line]:
    """No more lines than the Summary has room for, in the table's order."""
    if len(lines) <= _BRIEF_USES:
        return lines
    by_size = np.argsort([-np.abs(line.values).max() for line in lines], kind="stable")
    largest, rest = sorted(by_size[: _BRIEF_USES - 1]), by_size[_BRIEF_USES - 1 :]
    others = _Line("Other domestic spending", np.sum([lines[index].values for index in rest], axis=0))
    return [*(lines[index] for index in largest), others]


def _production(results: Results, shown: Sequence[Projected]) -> list[_Line]:
    figures = partial(_national, results, shown)
    lines = [_Line(measures.VALUE_ADDED, figures(measures.TOTAL_VALUE_ADDED))]
    if results.base.table.is_complete:
        lines.append(_Line("Taxes less subsidies on products", figures(measures.TAXES)))
    return lines
