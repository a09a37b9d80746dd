"""Finding the rows that only restate what the rest of a scenario gives.

What is stated decides how a window is solved: a stated GDP makes left-out demand grow, and a stated total closes an
outlet. So a figure copied back from the results could change them. Such a row is found by projecting without it, and is
then met last, by the small change that its rounding needs.

Where two rows imply each other, the one with more digits is taken for the copy, or else the later one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from iotxl.engine.scenarios.assumptions import Statements
from iotxl.engine.scenarios.projection import Projected, Projector
from iotxl.engine.scenarios.scenario import LEVEL, PER_YEAR, Assumption, Scenario
from iotxl.errors import IotxlError

_FEWEST_DIGITS = 3  # a rounder figure, such as 2.5%, is an assumption in its own right
_MOST_DIGITS = 8  # beyond these, the solver's own tolerance counts for more than rounding
_LOOSEST = 1e-3  # a row that is further than this from what the others give says something of its own
_MOST_TRIED = 10  # single rows of one window; each costs a projection
_LARGEST_SET = 5  # rows that are tried together, since each may hide that another is a restatement


def with_restatements_marked(projector: Projector, scenario: Scenario) -> Scenario:
    scenario = _marked(scenario, set())
    restated: set[Assumption] = set()
    for year in sorted({row.year for row in scenario.assumptions}):
        rows = [row for row in scenario.assumptions if row.year == year and row.variable.is_cells]
        rows = [row for row in rows if not row.is_free]
        candidates = list(_candidates(rows, int(np.count_nonzero(projector.base.table.output))))
        if not candidates or _is_plain(rows, scenario):
            continue
        start = _result(projector, _marked(scenario, restated), min(row.start for row in rows))
        if start is None:
            break
        for some in candidates:
            fresh = set(some) - restated
            rest = _without(scenario, restated | fresh)
            has_others = set(rows) - restated - fresh or scenario.elasticities
            if fresh and has_others and _implied(replace(projector, base=start), rest, fresh):
                restated |= fresh
    return _marked(scenario, restated)


def _is_plain(rows: Sequence[Assumption], scenario: Scenario) -> bool:
    """Whether only demand is stated, and all in one way. Restating it then changes nothing in any case."""
    is_demand = all(row.variable.block == "demand" for row in rows)
    return is_demand and len({row.is_total for row in rows}) == 1 and not (scenario.changes or scenario.elasticities)


def _digits(row: Assumption) -> int:
    return min(len(Decimal(f"{row.value:.15g}").normalize().as_tuple().digits), _MOST_DIGITS)


def _rounding(row: Assumption) -> float:
    """The relative error that rounding the typed figure to its digits can have made in the level."""
    half_unit = 0.5 * 10.0 ** (Decimal(row.value).adjusted() + 1 - _digits(row))
    if row.unit == LEVEL:
        return half_unit / abs(row.value)
    return half_unit * (row.year - row.start if row.unit == PER_YEAR else 1)


def _candidates(rows: Sequence[Assumption], sector_count: int) -> Iterator[list[Assumption]]:
    """Sets of rows to leave out, likeliest copies first: in sets that go together, and then each alone."""
    figures = [row for row in reversed(rows) if row.is_total or len(row.sectors.members) == 1]
    figures = sorted((row for row in figures if _digits(row) >= _FEWEST_DIGITS), key=lambda row: -_digits(row))
    if not figures:
        return
    longest = [row for row in figures if _digits(row) == _digits(figures[0])]
    data_sets = _data_sets(rows, sector_count)
    in_data_sets = {row for some in data_sets for row in some}
    single = [row for row in figures if row not in in_data_sets]
    sets = [
        longest,
        [row for row in longest if not row.depth],
        [row for row in longest if row.variable == longest[0].variable],
        *(some for some in data_sets if longest[0] in some),
        *(longest[:count] for count in range(_LARGEST_SET, 1, -1)),
        *([row] for row in single[:_MOST_TRIED]),
    ]
    for index, chosen in enumerate(sets):
        splits_a_data_set = any(0 < len(set(some) & set(chosen)) < len(some) for some in data_sets)
        if chosen and chosen not in sets[:index] and not splits_a_data_set:
            yield chosen


def _data_sets(rows: Sequence[Assumption], sector_count: int) -> list[list[Assumption]]:
    """Rows that state one variable for every sector. The accounts imply the last of them, but it is no copy."""
    by_variable: dict[object, list[Assumption]] = {}
    for row in rows:
        if len(row.sectors.members) == 1:
            by_variable.setdefault((row.variable, row.unit), []).append(row)
    return [some for some in by_variable.values() if len(some) >= sector_count > 1]


def _result(projector: Projector, scenario: Scenario, year: int) -> Projected | None:
    try:
        return projector.base if year <= projector.base.year else projector.run(scenario, until=year)[-1]
    except IotxlError:
        return None


def _implied(projector: Projector, rest: Scenario, rows: set[Assumption]) -> bool:
    """Whether the rest of the scenario meets these rows, within their rounding."""
    start, year = projector.base, next(iter(rows)).year
    result = _result(projector, rest, year)
    if result is None:
        return False
    statements = Statements(start.table, start.table, start.year, year)
    values = statements.cells.values(result.table)
    return all(one.holds_in(values, min(_rounding(row), _LOOSEST)) for row in rows for one in statements.sums(row))


def _without(scenario: Scenario, rows: set[Assumption]) -> Scenario:
    return replace(scenario, assumptions=tuple(row for row in scenario.assumptions if row not in rows))


def _marked(scenario: Scenario, rows: set[Assumption]) -> Scenario:
    return replace(scenario, assumptions=tuple(replace(row, restates=row in rows) for row in scenario.assumptions))
