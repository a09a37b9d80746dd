"""Assumptions that goal seek and sensitivity analysis can vary."""

from dataclasses import dataclass, replace

from iotxl.engine.arrays import ratio
from iotxl.engine.scenarios.changes import CHANGE_BY, LOCAL_CONTENT, LOCAL_UNITS, PIN, SHIFT, Entry, InputChange
from iotxl.engine.scenarios.jobs import satellites_of
from iotxl.engine.scenarios.price_words import BASE_INDEX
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
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, VALUE_ADDED
from iotxl.errors import InputError

_USUAL_RANGES = {PER_YEAR: (-0.5, 0.5), PER_PERIOD: (-0.99, 10.0), CHANGE_BY: (-1.0, 1.0)}
_TAX_RANGE = (-0.5, 1.0)  # from a subsidy of half the price to a tax that doubles it
_PRICE_RANGE = (BASE_INDEX / 10, BASE_INDEX * 10)
_LEVEL_RANGE = 100  # a level is sought from a hundredth of its size to a hundred times it


@dataclass(frozen=True)
class Control:
    """A growth variable of some sectors, or an input of theirs on sheet Technology or Local content, in a unit.

    A rate is set in every window up to a year, and anything else in the window that ends then. The level of a new
    sector's output is its last stated size.
    """

    source: str
    subject: Variable | Selection
    sectors: Selection
    unit: str

    @property
    def label(self) -> str:
        name = self.subject.label
        if self.unit in LOCAL_UNITS and name == IMPORTS:
            name = LOCAL_CONTENT
        return f"{name}, {self.sectors.label} ({self.unit})"

    @property
    def is_amount(self) -> bool:
        return self.unit in (LEVEL, PIN) and not self._is_tax_level

    @property
    def _is_tax_level(self) -> bool:
        return self.unit == LEVEL and isinstance(self.subject, Variable) and self.subject.is_tax

    def usual_range(self, scenario: Scenario, words: Vocabulary) -> tuple[float, float]:
        if self._is_tax_level:
            return _TAX_RANGE
        if not self.is_amount:
            return _USUAL_RANGES.get(self.unit, (0.0, 1.0))
        if isinstance(self.subject, Variable) and self.subject.is_price:
            return _PRICE_RANGE
        table, members = words.table, list(self.sectors.members)
        if entry := self._entry(scenario):
            size = entry.output or 0.0
        elif isinstance(self.subject, Variable):
            size = _base_level(table, self.subject, members)
        else:
            size = float(table.output[members].sum()) / _LEVEL_RANGE
        size = size or table.gdp / _LEVEL_RANGE
        low, high = sorted((size / _LEVEL_RANGE, size * _LEVEL_RANGE))
        return low, high

    def _entry(self, scenario: Scenario) -> Entry | None:
        if self.unit != LEVEL or not isinstance(self.subject, Variable) or self.subject.block != "output":
            return None
        return next((c for c in scenario.changes if isinstance(c, Entry) and c.sector == self.sectors), None)

    def set(self, scenario: Scenario, value: float, year: int, base_year: int, words: Vocabulary) -> Scenario:
        """The scenario with this assumption at `value`, up to `year`."""
        ends = [end for end in scenario.years if end < year]
        windows = dict(zip([*ends, year], [base_year, *ends], strict=True))  # each end's start
        if isinstance(self.subject, Selection):
            return self._with_input_change(scenario, self.subject, value, (windows[year], year), words)
        entry = self._entry(scenario)
        has_own_row = any(
            row.subject == (self.subject, self.sectors) and row.year == year for row in scenario.assumptions
        )
        if entry and entry.year <= year and not has_own_row:
            return self._with_size(scenario, entry, value, year)
        if self.unit == LEVEL:
            windows = {year: windows[year]}
        return self._with_growth_rows(scenario, self.subject, value, windows)

    def _with_size(self, scenario: Scenario, entry: Entry, output: float, year: int) -> Scenario:
        last = max((size for size in entry.later_sizes if size.year <= year), key=lambda size: size.year, default=None)
        if last is None:
            sized = replace(entry, output=output, source=self.source)
        else:
            resized = replace(last, output=output, source=self.source)
            sized = replace(entry, later_sizes=tuple(resized if size is last else size for size in entry.later_sizes))
        return replace(scenario, changes=tuple(sized if change is entry else change for change in scenario.changes))

    def _with_growth_rows(
        self, scenario: Scenario, variable: Variable, value: float, windows: dict[int, int]
    ) -> Scenario:
        """The new rows keep the columns Applies to, Outlet and Proceeds to of the rows that they replace."""
        year = max(windows)
        typed = [
            row for row in scenario.assumptions if (row.variable.label, row.sectors) == (variable.label, self.sectors)
        ]
        stating = [row for row in typed if not row.is_free]
        like = min(stating, key=lambda row: (row.depth, -row.year), default=None)
        rows = [
            Assumption(
                source=self.source,
                variable=variable,
                sectors=self.sectors,
                unit=self.unit,
                start=start,
                year=end,
                value=value,
                applies_to=like.applies_to if like and self.unit != LEVEL else "",
                outlet=like.outlet if like else None,
                proceeds=like.proceeds if like else None,
            )
            for end, start in windows.items()
        ]
        kept = []
        for row in scenario.assumptions:
            if row in typed and row.start < year < row.year:  # it stays for the years after, but yields until then
                kept.append(replace(row, depth=row.depth + 1))
            elif row not in typed or row.year not in windows:
                kept.append(row)
        return replace(scenario, assumptions=(*kept, *rows))

    def _with_input_change(
        self, scenario: Scenario, inputs: Selection, value: float, window: tuple[int, int], words: Vocabulary
    ) -> Scenario:
        """The change replaces the typed one for that year, and takes its other side from any typed one."""
        start, year = window
        kinds = LOCAL_UNITS if self.unit in LOCAL_UNITS else (self.unit,)
        typed = [
            change
            for change in scenario.changes
            if isinstance(change, InputChange)
            and change.kind in kinds
            and (change.inputs, change.buyers) == (inputs, self.sectors)
        ]
        replaced = [change for change in typed if change.year == year]
        if len({change.other for change in replaced if not change.depth}) > 1 or (self.unit == SHIFT and not typed):
            raise InputError(
                f"{self.source}: to vary a shift, sheet Technology needs one row for {self.label} that names the "
                "Other side."
            )
        other = words.everything if self.unit in LOCAL_UNITS else words.inputs()[VALUE_ADDED]
        like = min(replaced or typed, key=lambda change: change.depth, default=None)
        change = InputChange(
            source=self.source,
            kind=self.unit,
            inputs=inputs,
            buyers=self.sectors,
            other=like.other if like else other,
            start=replaced[0].start if replaced else start,
            year=year,
            value=value,
        )
        return replace(scenario, changes=(*(c for c in scenario.changes if c not in replaced), change))


def _base_level(table: Table, variable: Variable, members: list[int]) -> float:
    if variable.block not in ("satellite", "productivity"):
        return float(block_of(table, variable.block)[members][:, variable.parts].sum())
    amount = float(satellites_of(table)[members][:, variable.parts].sum())
    if variable.block == "productivity":
        return float(ratio(table.value_added[members].sum(), amount))
    return amount
