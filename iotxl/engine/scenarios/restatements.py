"""Finding the rows that only restate what the rest of a scenario gives.

What is stated decides how a window is solved: a stated GDP makes left-out demand grow, and a stated total closes an
outlet. So a figure copied back from the results could change them. Such a row is found by projecting without it, and is
then met last, by the small change that its rounding needs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from iotxl.engine.scenarios.assumptions import Statements
from iotxl.engine.scenarios.projection import Projected, Projector
from iotxl.engine.scenarios.scenario import Assumption, Scenario
from iotxl.errors import IotxlError

ROUNDING = 1e-3  # a figure copied to four digits, or a rate to two decimals, is within this of the original
_MOST_TRIED = 12  # single rows of one window, from the last typed; each costs a projection
_LONGEST_RUN = 5  # last rows that are tried together, since each may hide that another is a restatement


def with_restatements_marked(projector: Projector, scenario: Scenario) -> Scenario:
    scenario = _marked(scenario, set())
    trial = replace(projector, tolerance=ROUNDING / 10)
    restated: set[Assumption] = set()
    for year in sorted({row.year for row in scenario.assumptions}):
        rows = [row for row in scenario.assumptions if row.year == year and row.variable.block != "intensity"]
        if _is_plain(rows, scenario):
            continue
        start = _path_to(trial, _without(scenario, restated), min(row.start for row in rows))
        for candidates in _candidates(rows) if start else ():
            fresh = set(candidates) - restated
            rest = _without(scenario, restated | fresh)
            if (
                fresh
                and len(restated.union(fresh).intersection(rows)) < len(rows)
                and _implied(trial, start, rest, fresh)
            ):
                restated |= fresh
    return _marked(scenario, restated)


def _is_plain(rows: Sequence[Assumption], scenario: Scenario) -> bool:
    """Whether only demand is stated, once for each thing. Restating it then changes nothing in any case."""
    is_demand = all(row.variable.block == "demand" for row in rows)
    has_rates = len({row.is_total for row in rows}) > 1
    return len(rows) < 2 or (is_demand and not has_rates and not scenario.changes)


def _candidates(rows: Sequence[Assumption]) -> Iterator[list[Assumption]]:
    """Sets of rows to leave out: the scenario's own, the last variable's, the last few, then each alone."""
    figures = [row for row in rows if row.is_total or len(row.sectors.members) == 1]
    tried = []
    own = [row for row in figures if not row.depth]
    last_variable = [row for row in figures if row.variable == figures[-1].variable]
    runs = [figures[-count:] for count in range(min(_LONGEST_RUN, len(figures)), 1, -1)]
    for some in (own, last_variable, *runs, *([row] for row in figures[::-1][:_MOST_TRIED])):
        if some and some not in tried:
            tried.append(some)
            yield some


def _path_to(projector: Projector, scenario: Scenario, year: int) -> Projected | None:
    try:
        return projector.base if year <= projector.base.year else projector.run(scenario, until=year)[-1]
    except IotxlError:
        return None


def _implied(projector: Projector, start: Projected | None, rest: Scenario, rows: set[Assumption]) -> bool:
    """Whether the rest of the scenario meets these rows, within rounding."""
    assert start
    year = next(iter(rows)).year
    result = _path_to(replace(projector, base=start), rest, year)
    if result is None or not all(outcome.met or not outcome.has_effect for outcome in result.outcomes):
        return False
    statements = Statements(start.table, start.table, start.year, year)
    values = statements.cells.values(result.table)
    return all(one.holds_in(values, ROUNDING) for row in rows for one in statements.sums(row))


def _without(scenario: Scenario, rows: set[Assumption]) -> Scenario:
    return replace(scenario, assumptions=tuple(row for row in scenario.assumptions if row not in rows))


def _marked(scenario: Scenario, rows: set[Assumption]) -> Scenario:
    return replace(scenario, assumptions=tuple(replace(row, restates=row in rows) for row in scenario.assumptions))
