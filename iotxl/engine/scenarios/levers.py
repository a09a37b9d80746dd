"""Assumptions that goal seek and sensitivity analysis can turn."""

from dataclasses import dataclass, replace

from iotxl.engine.scenarios.changes import LOCAL_CONTENT, LOCAL_UNITS, Change, Entry, InputChange
from iotxl.engine.scenarios.scenario import (
    LEVEL,
    PER_PERIOD,
    PER_YEAR,
    Assumption,
    Scenario,
    Variable,
    Vocabulary,
    block_of,
)
from iotxl.engine.scenarios.statements import Selection

_USUAL_RANGES = {PER_YEAR: (-0.5, 0.5), PER_PERIOD: (-0.99, 10.0)}


@dataclass(frozen=True)
class Lever:
    """A growth variable (or local content, if `variable` is None) of some sectors, in a unit.

    A rate is set in every window up to a year, and anything else in the window that ends then. The level of a new
    sector's output is its size on entry.
    """

    source: str
    variable: Variable | None
    sectors: Selection
    unit: str

    @property
    def label(self) -> str:
        return f"{self.variable.label if self.variable else LOCAL_CONTENT}, {self.sectors.label} ({self.unit})"

    def usual_range(self, scenario: Scenario, words: Vocabulary) -> tuple[float, float]:
        if self.variable is None:
            return 0.0, 1.0
        if self.unit != LEVEL:
            return _USUAL_RANGES[self.unit]
        now = float(
            block_of(words.table, self.variable.block)[list(self.sectors.members)][:, self.variable.parts].sum()
        )
        entry = self._entry(scenario)
        size = (entry.output if entry else now) or 0.01 * words.table.gdp
        low, high = sorted((size / 100, size * 100))
        return low, high

    def _entry(self, scenario: Scenario) -> Entry | None:
        if self.unit != LEVEL or self.variable is None or self.variable.block != "output":
            return None
        return next((c for c in scenario.changes if isinstance(c, Entry) and c.sector == self.sectors), None)

    def set(self, scenario: Scenario, value: float, year: int, first_year: int, words: Vocabulary) -> Scenario:
        """The scenario with this assumption at `value`. `first_year` is the base year."""
        starts = {end: start for start, end in zip((first_year, *scenario.years), scenario.years, strict=False)}
        start = max(earlier for earlier in (first_year, *scenario.years) if earlier < year)
        if self.variable is None:
            return replace(scenario, changes=self._local_content(scenario, value, start, year, words))
        if (entry := self._entry(scenario)) and entry.year <= year:
            sized = replace(entry, output=value, source=self.source)
            return replace(scenario, changes=tuple(sized if c is entry else c for c in scenario.changes))
        windows = {year: start} if self.unit == LEVEL else {e: s for e, s in starts.items() if e < year} | {year: start}
        rows = [
            Assumption(
                source=self.source,
                variable=self.variable,
                sectors=self.sectors,
                unit=self.unit,
                start=s,
                year=e,
                value=value,
            )
            for e, s in windows.items()
        ]
        subject = (self.variable.label, self.sectors)
        rest = (r for r in scenario.assumptions if (r.variable.label, r.sectors) != subject or r.year not in windows)
        older = (replace(row, depth=row.depth + 1) if _outlasts(row, year) else row for row in rest)
        return replace(scenario, assumptions=(*older, *rows))

    def _local_content(
        self, scenario: Scenario, value: float, start: int, year: int, words: Vocabulary
    ) -> tuple[Change, ...]:
        def is_mine(c: Change) -> bool:
            return isinstance(c, InputChange) and c.kind in LOCAL_UNITS and (c.buyers, c.year) == (self.sectors, year)

        stated = next((c for c in scenario.changes if isinstance(c, InputChange) and is_mine(c)), None)
        change = InputChange(
            source=self.source,
            kind=self.unit,
            inputs=words.imports,
            buyers=self.sectors,
            other=stated.other if stated else words.everything,
            start=stated.start if stated else start,
            year=year,
            value=value,
        )
        return (*(c for c in scenario.changes if not is_mine(c)), change)


def _outlasts(row: Assumption, year: int) -> bool:
    """Whether a row's window runs past the year. It then stays, for the years after, but yields until then."""
    return row.start < year < row.year
