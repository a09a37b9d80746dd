"""The sheet that opens first: what a director needs, on one printed page."""

import math
import textwrap
from collections.abc import Sequence
from functools import partial

import numpy as np

from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import accounts, charts, measures
from iotxl.reports.contents import CONTENTS
from iotxl.reports.figures import path_chart
from iotxl.reports.gains import draw_gains
from iotxl.reports.page import Page
from iotxl.reports.render import Sheet
from iotxl.reports.results import Paths, Results, Score
from iotxl.reports.styles import amount_style
from iotxl.reports.verdict import verdict
from iotxl.text import counted

# At these sizes the page prints on A4 in type of about 7 points.
_LABEL_WIDTH = 42
_COLUMNS = 10  # of figures
_ROWS = 80
_LINE_LENGTH = 165  # letters across the page
_VERDICT_LENGTH = 155  # in bold
_CHART_ROWS = 15
_MOST_SCENARIOS = 8
_MOST_GOALS = 6
_LEAST_WARNING_ROWS = 6  # even if the page must then shrink a little
_FIRST_SCORE_COLUMN = 3


def summary_sheet(results: Results, name: str = "Summary") -> Sheet:
    about = "One page: the national accounts, charts, sectors that gain and lose, targets and warnings"
    return Sheet(name, partial(_draw, results), about=about)


def _draw(results: Results, page: Page) -> None:
    paths = results.paths[:_MOST_SCENARIOS]
    scenarios = results.scenarios[:_MOST_SCENARIOS]
    shown = _columns(results.base, paths)
    width = accounts.column_width(results)
    page.widths(_LABEL_WIDTH, then=width, count=_COLUMNS)
    page.fit_header(accounts.HEADER_ROW, scenarios, width + 3)

    page.title("Projected economy", charts.short(results.about, _LINE_LENGTH), units=results.units)
    page.link(0, _COLUMNS, CONTENTS, style="link right")
    _draw_verdict(page, results)
    row = accounts.draw_accounts(page, results, shown, brief=True)
    for note in _notes(results, shown):
        page.put(row, 0, note, "note")
        row += 1

    chart_row = row + 1
    row = draw_gains(page, chart_row + _CHART_ROWS, results, scenarios)
    if results.scores:
        row = _draw_targets(page, row + 1, results.scores, scenarios)
    row = _draw_warnings(page, row + 1, results.warnings)
    page.one_page(row - 1, _COLUMNS)

    drawn = _charts(page, row + 2, results, paths)
    pixels = charts.pixels(_LABEL_WIDTH) + _COLUMNS * charts.pixels(width)
    charts.place(page, chart_row, drawn, len(drawn), pixels // len(drawn) - charts.GAP, _CHART_ROWS)


def _columns(base: Projected, paths: Paths) -> list[Projected]:
    """Every table if they fit across the page, and otherwise the last of each scenario."""
    every = [base, *(result for path in paths for result in path)]
    if len(every) <= _COLUMNS:
        return every
    return [base, *(path[-1] for path in paths)]


def _draw_verdict(page: Page, results: Results) -> None:
    """Row 3: whether the results can be taken as they stand. A warning comes before good news."""
    sentence, all_met = verdict(results.projected)
    if results.warnings:
        ending = f" See {counted(len(results.warnings), 'warning')} below."
        if all_met:
            sentence = charts.short(results.warnings[0], _VERDICT_LENGTH - len(ending))
        sentence += ending
    page.put(2, 0, sentence, "bold" if all_met and not results.warnings else "warning")


def _notes(results: Results, shown: Sequence[Projected]) -> list[str]:
    notes = [measures.meanings(results.base.table)]
    if math.isnan(results.national[results.base.name][measures.EXPORTS]):
        notes[0] += " No column of final demand is labelled as exports."
    if len(results.paths) > _MOST_SCENARIOS:
        notes.append(
            f"This page shows the first {_MOST_SCENARIOS} of {len(results.paths)} scenarios. "
            f"Sheet {accounts.NAME} has every scenario and year."
        )
    elif len(shown) < len(results.every):
        notes.append(f"Each scenario's last year is shown, with growth since the base. Sheet {accounts.NAME} has all.")
    return notes


def _draw_targets(page: Page, row: int, scores: Sequence[Score], scenarios: Sequence[str]) -> int:
    """A line for each goal, with each scenario's verdict, and its figure too if there is room."""
    verdicts = [score.is_met(scenario) for score in scores for scenario in score.values]
    heading = f"Targets: {sum(verdicts)} met, {verdicts.count(False)} missed"
    if len(scores) > _MOST_GOALS:
        heading += f". Sheet Targets has {counted(len(scores) - _MOST_GOALS, 'more goal')}"
        scores = sorted(scores, key=lambda score: all(map(score.is_met, score.values)))[:_MOST_GOALS]
    page.put(row, 0, heading, "heading")

    has_room = _FIRST_SCORE_COLUMN + 2 * len(scenarios) <= _COLUMNS + 1
    step = 2 if has_room else 1
    columns = {scenario: _FIRST_SCORE_COLUMN + step * index for index, scenario in enumerate(scenarios)}
    page.across(row + 1, 0, ["Target and year", *[None] * _COLUMNS], "band")
    page.put(row + 1, 2, "Goal", "band right")
    for scenario, column in columns.items():
        page.put(row + 1, column, charts.short(scenario, 10 * step), "band indent")

    for line, score in enumerate(scores, row + 2):
        indicator, goal = score.target.indicator, score.target.goals[score.year]
        style = "rate" if indicator.is_share else amount_style(goal)
        page.put(line, 0, f"{charts.short(indicator.name, _LABEL_WIDTH - 4)}, {score.year}")
        page.put(line, 1, score.target.direction, "right")
        page.put(line, 2, goal, style)
        for scenario, column in columns.items():
            page.put(line, column, *_score_in_words(score, scenario))
            if has_room and scenario in score.values:
                page.put(line, column + 1, score.values[scenario], f"{style} left")
    return row + 2 + len(scores)


def _score_in_words(score: Score, scenario: str) -> tuple[str, str]:
    """The words, and their style."""
    if scenario not in score.values:
        return "no table", "indent note"
    if score.is_met(scenario):
        return "Met", "indent"
    return "NOT met", "indent warning"


def _draw_warnings(page: Page, row: int, warnings: Sequence[str]) -> int:
    """As many warnings as the page has room for. One that is wider than the page runs on in the next row."""
    page.put(row, 0, "Warnings", "heading")
    row += 1
    if not warnings:
        page.put(row, 0, "None.")
        return row + 1
    last_row = max(_ROWS - 1, row + _LEAST_WARNING_ROWS)
    for index, warning in enumerate(warnings):
        lines = textwrap.wrap(warning, _LINE_LENGTH, max_lines=_LEAST_WARNING_ROWS, placeholder=" … (see sheet Log)")
        if row + len(lines) > last_row:
            page.put(row, 0, f"Sheet Log has {counted(len(warnings) - index, 'more warning')}.", "warning")
            return row + 1
        page.down(row, 0, lines[:1], "caution")
        page.down(row + 1, 0, lines[1:], "caution indent")
        row += len(lines)
    return row


def _charts(page: Page, row: int, results: Results, paths: Paths) -> list[object]:
    """Three charts of paths, whose figures stand below the printed page."""
    page.put(row, 0, "Figures behind the charts", "heading")
    table = results.base.table
    titles = {
        measures.GDP: measures.gdp_label(table),
        measures.IMPORT_SHARE: f"{measures.imports_label(table)}, share of GDP",
        measures.TRADE_BALANCE: measures.balance_label(table),
    }
    if math.isnan(results.national[results.base.name][measures.TRADE_BALANCE]):
        del titles[measures.TRADE_BALANCE]
        titles[measures.TOTAL_OUTPUT] = "Output"

    charted = [results.base, *(result for path in paths for result in path)]
    amount = amount_style(results.base.table.gdp)
    drawn = []
    for measure, title in titles.items():
        values = np.array([results.national[result.name][measure] for result in charted])
        units, style = results.units, amount
        if measure == measures.IMPORT_SHARE:
            units, style = "", "percent"
        chart, row = path_chart(page, row + 1, title, results.base, paths, values, units, style)
        drawn.append(chart)
    return drawn
