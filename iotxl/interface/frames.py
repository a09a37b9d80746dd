"""A projection's results as DataFrames. Their columns have the headings of the results workbook."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from iotxl.engine.forecasting.projection_bounds import ProjectedBounds
from iotxl.reports import price_measures
from iotxl.reports.indicator_list import COLUMNS, indicator_list
from iotxl.reports.measures import GDP, GROWTH, yearly_growth
from iotxl.reports.projection_bounds import NEW_SECTOR
from iotxl.reports.results import Results
from iotxl.reports.targets import told

Reword = Callable[[str], str]
_WHICH = ["Scenario", "Year"]


def summary(results: Results) -> pd.DataFrame:
    """The measures of the whole economy that exist in this table."""
    rows = {(results.base.scenario, results.base.year): dict(results.national[results.base.name])}
    for path in results.paths:
        for before, result in pairwise([results.base, *path]):
            rows[result.scenario, result.year] = results.national[result.name] | {GROWTH: yearly_growth(before, result)}
    if price_measures.is_priced(results):
        for result in results.every:
            rows[result.scenario, result.year] |= price_measures.of_economy(result.valued)
    frame = pd.DataFrame(list(rows.values()), index=pd.MultiIndex.from_tuples(rows, names=_WHICH))
    return frame[list(dict.fromkeys([GDP, GROWTH, *frame.columns]))].dropna(axis=1, how="all")


def tidy(results: Results) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(COLUMNS, vars(indicator_list(results)).values(), strict=True)))


def assumptions(results: Results, reword: Reword) -> pd.DataFrame:
    headings = ["Variable", "Sector", "Unit", "Assumed", "Achieved", "Result", "Typed in", "Note"]
    rows = []
    for result in results.every:
        for one in result.outcomes:
            achieved = math.nan if one.achieved is None else one.achieved
            stated = [one.what, one.sector, one.unit, one.stated]
            fared = [achieved, one.result, reword(one.source), reword(one.note)]
            rows.append([result.scenario, result.year, *stated, *fared])
    return _frame(rows, headings)


def adjustments(results: Results, reword: Reword) -> pd.DataFrame:
    rows = []
    for result in results.every:
        for one in result.adjustments:
            change = [one.variable, one.sector, one.before, one.after]
            rows.append([result.scenario, result.year, *change, reword(one.reason), one.requested])
    return _frame(rows, ["Variable", "Sector", "Before", "After", "Reason", "Requested"])


def targets(results: Results) -> pd.DataFrame:
    rows = []
    for score in results.scores:
        target = score.target
        goal = [target.indicator.name, target.direction, target.goals[score.year]]
        rows += [[name, score.year, *goal, value, bool(score.is_met(name))] for name, value in score.values.items()]
    return _frame(rows, ["Target", "Goal is", "Goal", "Value", "Met"])


def goal_seek(results: Results) -> pd.DataFrame:
    """An assumption has a value only if one was found and used."""
    rows = []
    for answer in results.answers:
        goal = answer.goal
        value = answer.value if answer.changes_scenario else math.nan
        aim = [goal.target.indicator.name, goal.value, goal.control.label]
        rows.append([goal.scenario, goal.year, *aim, value, bool(answer.found), told(answer)])
    return _frame(rows, ["Target", "Goal", "Assumption", "Value", "Found", "Note"])


def bounds(tables: Sequence[ProjectedBounds]) -> pd.DataFrame:
    """The sectors that produce anything."""
    frames = []
    for one in tables:
        table = one.result.table
        columns = {
            "Scenario": one.result.scenario,
            "Year": one.result.year,
            "Sector": list(table.sectors),
            "Output": table.output,
            "Output lower": one.output_bounds.lower,
            "Output upper": one.output_bounds.upper,
            "Multiplier": one.multipliers,
            "Multiplier lower": one.multiplier_bounds.lower,
            "Multiplier upper": one.multiplier_bounds.upper,
            "Years ahead": one.years_ahead,
            "What the scenario states": np.where(np.isnan(one.output_bounds.lower), NEW_SECTOR, one.information),
        }
        frames.append(pd.DataFrame(columns)[table.output > 0])
    return pd.concat(frames, ignore_index=True)


def _frame(rows: Iterable[Sequence[object]], headings: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=[*_WHICH, *headings])
