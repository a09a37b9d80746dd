"""Which assumptions move a result most, and the range of results that ranges of assumptions give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.assumptions import dropped_by
from iotxl.engine.scenarios.changes import CHANGE_BY, LOCAL_CONTENT, LOCAL_UNITS, PIN, Change, Entry, InputChange
from iotxl.engine.scenarios.controls import Control
from iotxl.engine.scenarios.indicators import Indicator
from iotxl.engine.scenarios.projection import Projector
from iotxl.engine.scenarios.scenario import LEVEL, PER_YEAR, Assumption, Scenario, Vocabulary
from iotxl.errors import IotxlError
from iotxl.progress import Progress

POINT, TENTH = 0.01, 0.1  # without ranges, growth rates move by a point a year, and all else by a tenth
PERCENTILES = (10, 50, 90)


@dataclass(frozen=True)
class Range:
    control: Control
    low: float
    high: float


@dataclass(frozen=True)
class Swing:
    """A result with one assumption at its low and its high value. NaN where no table could be projected."""

    label: str
    tried: str
    low: float
    high: float


@dataclass(frozen=True)
class Study:
    """One scenario up to one year, to be run again with other assumptions."""

    projector: Projector
    scenario: Scenario
    year: int
    words: Vocabulary
    progress: Progress

    def _set(self, scenario: Scenario, control: Control, value: float) -> Scenario:
        return control.set(scenario, value, self.year, self.projector.base.year, self.words)

    def results(self, scenario: Scenario, indicators: Sequence[Indicator]) -> Array | None:
        """Each indicator (rows) in each year (columns), or None if the scenario cannot be projected."""
        try:
            path = self.projector.run(scenario, until=self.year)
        except IotxlError:
            return None
        return np.array([[indicator.of(result) for result in path] for indicator in indicators])

    def tornado(self, indicator: Indicator, ranges: Sequence[Range]) -> list[Swing]:
        """One assumption at a time, widest swing first: over the ranges, or without any, over all assumptions."""
        cases = [
            (one.control.label, _between(one), [self._set(self.scenario, one.control, v) for v in (one.low, one.high)])
            for one in ranges
        ] or list(_nudges(self.scenario, self.year))
        swings = []
        for label, tried, scenarios in cases:
            self.progress(f"Varying {label}")
            found = (self.results(scenario, [indicator]) for scenario in scenarios)
            low, high = (np.nan if values is None else float(values[0, -1]) for values in found)
            swings.append(Swing(label, tried, low, high))
        return sorted(swings, key=lambda swing: -np.nan_to_num(abs(swing.high - swing.low), nan=np.inf))

    def simulate(self, indicators: Sequence[Indicator], ranges: Sequence[Range], draws: int, seed: int) -> Array:
        """Results by draw, indicator and year. Draws are uniform and independent; those that fail are left out."""
        values = np.random.default_rng(seed).uniform(
            [r.low for r in ranges], [r.high for r in ranges], (draws, len(ranges))
        )
        found = []
        for number, draw in enumerate(values.tolist()):
            if number % 20 == 0:
                self.progress(f"Draw {number + 1} of {draws}")
            scenario = self.scenario
            for one, value in zip(ranges, draw, strict=True):
                scenario = self._set(scenario, one.control, value)
            if (results := self.results(scenario, indicators)) is not None:
                found.append(results)
        return np.array(found)


def _between(one: Range) -> str:
    return " to ".join(
        f"{value:,.6g}" if one.control.is_amount else f"{100 * value:.4g}%" for value in (one.low, one.high)
    )


def _nudges(scenario: Scenario, year: int) -> Iterator[tuple[str, str, list[Scenario]]]:
    """The scenario with each line of its assumptions moved down, and up, in all of its windows."""

    def subject(row: Assumption) -> tuple[str, bool]:
        return f"{row.variable.label}, {row.sectors.label}", row.unit == LEVEL

    def both_ways(moved: Callable[[int], Scenario]) -> list[Scenario]:
        return [moved(-1), moved(1)]

    def with_rows(chosen: tuple[str, bool]) -> list[Scenario]:
        rows = scenario.assumptions
        return both_ways(
            lambda sign: replace(
                scenario, assumptions=tuple(_row(r, sign) if subject(r) == chosen else r for r in rows)
            )
        )

    def with_changes(chosen: str) -> list[Scenario]:
        changes = scenario.changes
        return both_ways(
            lambda sign: replace(
                scenario, changes=tuple(_change(c, sign) if _label(c) == chosen else c for c in changes)
            )
        )

    for label, is_level in dict.fromkeys(subject(row) for row in _in_force(scenario, year)):
        yield label, "±10% of the level" if is_level else "±1 point a year", with_rows((label, is_level))
    for label in dict.fromkeys(filter(None, map(_label, scenario.changes))):
        yield label, "±10% of the value", with_changes(label)


def _in_force(scenario: Scenario, year: int) -> list[Assumption]:
    """The rows that state something up to a year."""
    rows = [row for row in scenario.assumptions if row.start < year]
    free = [row for row in rows if row.is_free]
    dropped = {row for one in free for row in dropped_by(one, rows) if one.applies(row.start, row.year)}
    return [row for row in rows if not row.is_free and row not in dropped]


def _row(row: Assumption, sign: int) -> Assumption:
    if row.unit == LEVEL:
        return replace(row, value=row.value * (1 + sign * TENTH))
    years = 1 if row.unit == PER_YEAR else row.year - row.start
    return replace(row, value=max((1 + row.value) ** (1 / years) + sign * POINT, 0) ** years - 1)


def _label(change: Change) -> str:
    if isinstance(change, InputChange):
        what = LOCAL_CONTENT if change.kind in LOCAL_UNITS else f"{change.inputs.label} ({change.kind})"
        return f"{what}, {change.buyers.label}"
    return f"Size of {change.sector.label}" if isinstance(change, Entry) and change.output else ""


def _change(change: Change, sign: int) -> Change:
    factor = 1 + sign * TENTH
    if isinstance(change, InputChange):
        most = np.inf if change.kind in (CHANGE_BY, PIN) else 1
        return replace(change, value=float(np.clip(change.value * factor, -1, most)))
    assert isinstance(change, Entry) and change.output
    return replace(change, output=change.output * factor)
