"""From assumptions to the levels of one step, and back: what did each assumption achieve?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.scenarios.changes import Change, InputChange
from iotxl.engine.scenarios.scenario import LEVEL, PER_YEAR, Assumption, Block, block_of
from iotxl.engine.scenarios.statements import MET, Outcome
from iotxl.engine.solvers.allocation import spread
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import GDP, VALUE_ADDED, Levels
from iotxl.errors import InputError, Problems
from iotxl.text import figure, listing

_FREE = -1  # a cell's owner is this, the index of a row, or below this for a reservation


@dataclass(frozen=True)
class Reservation:
    """Cells of one sector that a structural change decides, ahead of every growth row. NaN leaves them to follow."""

    change: Change
    block: Block
    sector: int
    parts: slice
    values: Array | float
    expected: Array | float = 0.0  # what cells that are left to follow should come to


class Step:
    """The assumptions in force from year `start` to year `end`, resolved cell by cell. The specific row wins."""

    def __init__(
        self,
        before: Table,
        assumptions: Sequence[Assumption],
        start: int,
        end: int,
        reserved: Sequence[Reservation] = (),
    ) -> None:
        self.start, self.end = start, end
        self.levels = Levels.blank(before)
        self.intensities = np.full((len(before.sectors), len(before.satellites)), np.nan)
        self.stated: dict[Block, Array] = {
            "demand": self.levels.demand,
            "costs": self.levels.costs.T,
            "output": self.levels.output[:, None],
            "intensity": self.intensities,
        }
        self._before = {block: block_of(before, block) for block in self.stated}
        self._owners = {block: np.full(cells.shape, _FREE) for block, cells in self.stated.items()}
        self._rows = sorted(
            _without_replaced_totals([row for row in assumptions if row.start <= start and end <= row.year]),
            key=lambda row: (len(row.sectors.members), len(row.variable.parts), row.depth, row.unit == LEVEL),
        )
        self._typed_order = {row.source: index for index, row in enumerate(assumptions)}
        self._gdp_row: Assumption | None = None
        self._reserved, self.needs_estimate = reserved, False
        self._expected = {block: np.zeros(cells.shape) for block, cells in self.stated.items()}
        for index, one in enumerate(reserved):
            self._owners[one.block][one.sector, one.parts] = _FREE - 1 - index
            self.stated[one.block][one.sector, one.parts] = one.values
            self._expected[one.block][one.sector, one.parts] = one.expected
        for index, row in enumerate(self._rows):
            if _is_total_gdp(row):
                self._state_gdp(row)
            else:
                self._state(index, row)
        self._favour_stated_output()

    def _favour_stated_output(self) -> None:
        """A sector's own row for output is more specific than the growth rates of wider rows."""
        # By owner; the last entries stand for the negative ones.
        widths = np.array([*(len(row.sectors.members) for row in self._rows), *[0] * (len(self._reserved) + 1)])
        rates = [index for index, row in enumerate(self._rows) if row.unit != LEVEL]
        own = np.where(self._owners["output"] >= 0, widths[self._owners["output"]], np.inf)
        closed = (self.levels.output == 0)[:, None] & (self._before["output"] != 0)
        wider = {block: np.isin(owners, rates) & (widths[owners] > own) for block, owners in self._owners.items()}
        for block in ("demand", "costs"):
            self.stated[block][wider[block] & closed] = 0
            self.release(block, wider[block] & closed)
        self.levels.yielding = self._yielding = wider["demand"] & ~closed
        self.levels.leeway = 2 ** ((self.end - self.start) / 10)

    def release(self, block: Block, cells: Mask | tuple[list[int], int]) -> None:
        """Note cells whose stated levels something else has replaced, so that growth rates do not answer for them."""
        self._owners[block][cells] = _FREE

    def with_satellites(self, table: Table) -> Table:
        """The table with its satellite rows at the stated intensities."""
        rows = zip(table.satellites.items(), self.intensities.T, strict=True)
        return table._with(satellites={name: np.where(np.isnan(i), row, i * table.output) for (name, row), i in rows})

    def _factor(self, row: Assumption) -> float:
        years = self.end - self.start
        return float((1 + row.value) ** (years if row.unit == PER_YEAR else years / (row.year - row.start)))

    def _total(self, row: Assumption) -> float:
        """The level that a row asks for at the end of this step. Within a window, the path to it is steady."""
        now = float(self._before[row.variable.block][row.cells].sum())
        if row.unit != LEVEL:
            return now * self._factor(row)
        if self.end == row.year:
            return row.value
        share = (self.end - self.start) / (row.year - self.start) if now else 0  # zero stays zero until its year
        return float(now * (row.value / now) ** share) if now * row.value > 0 else now + share * (row.value - now)

    def _state_gdp(self, row: Assumption) -> None:
        if self._gdp_row is None:
            self._gdp_row, self.levels.gdp = row, self._total(row)
        else:
            _require_agreement(self._gdp_row, row)

    def _state(self, index: int, row: Assumption) -> None:
        block = row.variable.block
        owners, values, before = (part[block][row.cells] for part in (self._owners, self.stated, self._before))
        rivals = [self._rows[owner] for owner in np.unique(owners[owners >= 0])]
        for rival in rivals:
            _require_agreement(rival, row)
        if block == "intensity" and row.unit == LEVEL:  # it may replace a new sector's benchmark
            owners[owners < _FREE] = _FREE
        for owner in np.unique(owners[owners < _FREE]):
            _require_room(self._reserved[_FREE - 1 - owner].change, row)
        free = owners == _FREE
        if row.unit != LEVEL:
            values[free] = before[free] * self._factor(row)
        elif free.any():
            total = self._total(row)
            following = ~free & np.isnan(values)
            self.needs_estimate |= bool(following.any())
            rest = total - np.where(following, self._expected[block][row.cells], values)[~free].sum()
            if rivals and rest * before[free].sum() < 0 and abs(rest) > MET * abs(total):
                raise InputError(
                    f"{row.source} contradicts {listing(rival.source for rival in rivals)}: it states a total of "
                    f"{figure(total)}, but the parts already come to {figure(total - rest)}. Change one of them."
                )
            values[free] = self._split(row, before, free, rest)
        owners[free] = index
        self._owners[block][row.cells], self.stated[block][row.cells] = owners, values

    def _split(self, row: Assumption, before: Array, free: Mask, total: float) -> Array:
        if row.variable.block == "intensity":
            return np.full(free.sum(), total / free.size)
        if before[free].any():
            return spread(before[free], total)
        usual = np.abs(self._before[row.variable.block][:, row.variable.parts]).sum(axis=0)
        weights = np.broadcast_to(usual, before.shape)[free]
        largest = weights == weights.max()
        return total * largest / largest.sum()

    def outcomes(self, after: Table) -> list[Outcome]:
        results = {block: block_of(after, block) for block in self.stated}
        self.release("demand", self._yielding & ~np.isclose(after.F, self.levels.demand, rtol=MET, atol=0))
        found = [self._outcome(index, row, results[row.variable.block]) for index, row in enumerate(self._rows)]
        ranked = sorted(zip(self._rows, found, strict=True), key=lambda pair: self._typed_order[pair[0].source])
        return [outcome for _, outcome in ranked if outcome]

    def _outcome(self, index: int, row: Assumption, result: Array) -> Outcome | None:
        block = row.variable.block
        before, after = self._before[block][row.cells], result[row.cells]
        whole = _is_total_gdp(row) or row.unit == LEVEL
        governed = self._owners[block][row.cells] == index
        if row.depth and not (row is self._gdp_row if _is_total_gdp(row) else governed.any()):
            return None  # inherited, and replaced
        mine = np.ones(before.shape, bool) if whole else governed
        was, now = float(before[mine].sum()), float(after[mine].sum())
        if whole:
            met = abs(now - self._total(row)) <= MET * max(abs(now), 1e-3 * np.abs(before).sum())
        else:
            misses = ((after - before * self._factor(row)) * mine).sum(axis=1)
            met = bool((np.abs(misses) <= MET * (np.abs(after) + np.abs(before)).sum(axis=1)).all())
        note = "" if mine.all() else "Where no more specific row applies."
        achieved: float | None
        if not met:
            note = f"See the adjustments. {note}"
        if row.unit == LEVEL:
            stated, achieved = self._total(row), now
            note += "" if self.end == row.year else f"On the way to {figure(row.value)} in {row.year}."
        else:
            stated, achieved = row.value, self._rate(row, was, now)
            if not mine.any():
                note = "More specific rows, or structural changes, replace it everywhere."
            elif not before[mine].any():
                met, note = row.value == 0, "It starts from zero, so a rate cannot move it. State a level."
        return Outcome(
            row.source, row.variable.label, row.sectors.label, row.unit, stated, achieved, met, row.unit != LEVEL, note
        )

    def _rate(self, row: Assumption, was: float, now: float) -> float | None:
        if was == 0 or now / was < 0:
            return None
        span = 1 if row.unit == PER_YEAR else row.year - row.start
        return float((now / was) ** (span / (self.end - self.start)) - 1)


def check_repeats(assumptions: Sequence[Assumption], problems: Problems) -> None:
    """Report each pair of rows that state different values for the same thing."""
    first: dict[object, Assumption] = {}
    for row in assumptions:
        with problems.collect():
            subject = (row.variable, row.sectors, row.year, row.depth, _is_total_gdp(row))
            _require_agreement(first.setdefault(subject, row), row)


def _require_room(change: Change, row: Assumption) -> None:
    """A growth row yields to a structural change, unless it speaks of just the thing that the change decides."""
    if isinstance(change, InputChange):
        clash = row.sectors == change.buyers and len(row.variable.parts) == 1
    else:
        clash = row.sectors == change.sector and row.unit == LEVEL
    if clash and row.depth <= change.depth:
        raise InputError(
            f"{change.source} and {row.source} contradict each other: both decide {row.variable.label} of "
            f'"{row.sectors.label}" in {row.year}. Delete one.'
        )


def _without_replaced_totals(rows: list[Assumption]) -> list[Assumption]:
    """GDP and value added of all sectors speak of the same total, so a scenario's own row replaces either."""
    totals = [row for row in rows if row.variable.label in (GDP, VALUE_ADDED) and row.sectors.label == ALL]
    nearest = min((row.depth for row in totals), default=0)
    return [row for row in rows if row.depth == nearest or row not in totals]


def _is_total_gdp(row: Assumption) -> bool:
    """GDP of all sectors fixes only the sum. GDP of a sector or a group is its value added."""
    return row.variable.label == GDP and row.sectors.label == ALL


def _require_agreement(first: Assumption, second: Assumption) -> None:
    """Two rows claim the same cell. That is an error unless the first is the more specific, or they say the same."""
    narrower = set(first.sectors.members) < set(second.sectors.members)
    if narrower or first.variable != second.variable or first.depth != second.depth:
        return
    same = (first.unit, first.value) == (second.unit, second.value)
    if first.sectors == second.sectors and not same:
        raise InputError(
            f"{first.source} and {second.source} contradict each other: both state {first.variable.label} of "
            f'"{first.sectors.label}" for {first.year}. Delete one.'
        )
    if first.sectors != second.sectors and (
        first.unit == second.unit == LEVEL or (not same and LEVEL not in (first.unit, second.unit))
    ):
        raise InputError(
            f'{first.source} and {second.source} contradict each other: the groups "{first.sectors.label}" and '
            f'"{second.sectors.label}" share sectors, and neither lies within the other. Add rows for those sectors.'
        )
