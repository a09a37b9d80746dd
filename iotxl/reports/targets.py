"""Sheet Targets: each indicator's path against its goals, and what goal seek found."""

import math
from collections.abc import Sequence

import numpy as np

from iotxl.engine.scenarios.goal_seek import Answer
from iotxl.engine.scenarios.indicators import Target
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import charts
from iotxl.reports.figures import Paths
from iotxl.reports.measures import meanings
from iotxl.reports.page import Page
from iotxl.reports.render import Sheet
from iotxl.reports.styles import RED, amount_style
from iotxl.text import figure


def told(answer: Answer) -> str:
    """What goal seek found, in a sentence."""
    goal = answer.goal

    def setting(value: float) -> str:
        return figure(value) if goal.control.is_amount else f"{value:.3%}"

    def reading(value: float) -> str:
        return f"{value:.2%}" if goal.target.indicator.is_share else figure(value)

    aim = f"{goal.target.indicator.name} to {reading(goal.value)} in {goal.year}"
    if answer.was_met:
        stands = f"{goal.target.indicator.name} is {reading(answer.achieved)} in {goal.year}"
        return f"{goal.scenario}: {stands}, so its goal is already met. {goal.control.label} stays as typed."
    if answer.found:
        return f"{goal.scenario}: {goal.control.label} at {setting(answer.value)} brings {aim}."
    low, high = map(setting, answer.searched)
    nearest = (
        f"The nearest is {reading(answer.achieved)}, at {setting(answer.value)}"
        if math.isfinite(answer.achieved)
        else "The scenario cannot be projected there, or its goals pull against each other"
    )
    return (
        f"{goal.scenario}: NO value of {goal.control.label} from {low} to {high} brings {aim}. {nearest}. "
        "The assumption stays as typed."
    )


def targets_sheet(
    base: Projected, paths: Paths, targets: Sequence[Target], answers: Sequence[Answer], units: str
) -> Sheet:
    def draw(page: Page) -> None:
        page.title(
            "Targets",
            f"Each indicator in each scenario, against its goals. {meanings(base.table)}",
            units=f"levels in {units}" if units else "",
        )
        row = 3
        if answers:
            page.put(row, 0, "Goal seek", "heading")
            for row, answer in enumerate(answers, 4):
                page.put(row, 0, told(answer), "text" if answer.found else "warning")
            row += 2
        years = sorted({base.year, *(result.year for path in paths for result in path)})
        chart_row, drawn = row, []
        row += charts.ROWS * -(-len(targets) // 2)
        for target in targets:
            chart, row = _target(page, row, target, base, paths, years, units)
            drawn.append(chart)
        charts.place(page, chart_row, drawn)
        page.widths(38, then=13, count=max(len(years), 10))
        page.sheet.set_portrait()

    return Sheet("Targets", draw)


def _target(
    page: Page, row: int, target: Target, base: Projected, paths: Paths, years: list[int], units: str
) -> tuple[object, int]:
    indicator, last = target.indicator, len(years)
    values = {path[0].scenario: {r.year: indicator.of(r) for r in (base, *path)} for path in paths}
    style = (
        "rate" if indicator.is_share else amount_style(np.array([v for one in values.values() for v in one.values()]))
    )
    page.put(row, 0, indicator.name, "heading")
    page.put(row + 1, 0, indicator.definition, "note")
    top = row + 2
    page.header(top, ["Year", *years])
    lines = [*values.items(), *([(f"Goal: {target.direction}", target.goals)] if target.goals else [])]
    series = []
    for row, (name, by_year) in enumerate(lines, top + 1):
        is_goal = by_year is target.goals
        page.put(row, 0, name, "total" if is_goal else "text")
        shown = (by_year.get(year) if math.isfinite(by_year.get(year, 0)) else None for year in years)
        page.across(row, 1, shown, f"{style} total" if is_goal else style)
        marker = {"type": "long_dash", "size": 16, "fill": {"color": RED}, "border": {"color": RED}}
        look = {"line": {"none": True}, "marker": marker} if is_goal else None
        series.append(charts.Series((row, 0), (top, 1, top, last), (row, 1, row, last), look))
    for row, (name, by_year) in enumerate(values.items() if target.goals else (), top + len(lines) + 1):
        page.put(row, 0, f"{name}: goal reached?")
        for year in target.goals:
            word = "no table" if year not in by_year else "Met" if target.is_met(year, by_year[year]) else "NOT met"
            page.put(row, years.index(year) + 1, word, "right warning" if word == "NOT met" else "right")
    return charts.lines(page, indicator.name, series, years, indicator.unit(units), style), row + 2
