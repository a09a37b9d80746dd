"""Satellite rows after a step: they follow output or an input, and then the growth rows that speak of them."""

from collections.abc import Mapping, Sequence

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.scenarios.following import sizes_of
from iotxl.engine.scenarios.growth_outcomes import growth_outcome
from iotxl.engine.scenarios.jobs import counted_job_rows, job_rows, satellites_of
from iotxl.engine.scenarios.scenario import LEVEL, Assumption
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.sums import MET
from iotxl.text import figure

_REPLACED = "More specific rows replace it everywhere."


def with_satellites(
    before: Table, after: Table, rows: Sequence[Assumption], years: tuple[int, int], followed: Mapping[str, Array]
) -> tuple[Table, dict[Assumption, Outcome]]:
    """The table with its stated satellites, and each row's outcome. The rows come most specific first.

    `followed` says, for each buyer, how much more a satellite that follows an input grows than the buyer does.
    """
    n = len(after.sectors)
    satellites = _Satellites(before, after, years, followed)
    outcomes = {row: outcome for row in rows if (outcome := satellites.apply(row))}
    growth = ratio(sizes_of(after), sizes_of(before), 1.0)
    final = {name: own * (growth * followed.get(name, 1.0))[n:] for name, own in before.final_satellites.items()}
    amounts = dict(zip(after.satellites, satellites.result().T, strict=True))
    return after._with(satellites=amounts, final_satellites=final), outcomes


class _Satellites:
    """The `amounts` of each sector (rows) and satellite (columns). Each growth row decides those still open."""

    def __init__(self, before: Table, after: Table, years: tuple[int, int], followed: Mapping[str, Array]) -> None:
        self.before, self.after = before, after
        self.start, self.end = years
        self.was = satellites_of(before)
        self.followed = np.ones(self.was.shape)
        for column, name in enumerate(after.satellites):
            if name in followed:
                self.followed[:, column] = followed[name][: len(self.was)]
        self.amounts = satellites_of(after) * self.followed
        self.is_open = np.ones(self.was.shape, bool)
        self._job_factors = np.ones(len(self.was))

    def apply(self, row: Assumption) -> Outcome | None:
        """None for an inherited row that others replace."""
        named = np.zeros(self.was.shape, bool)
        named[row.cells] = True
        own = named & self.is_open
        self.is_open &= ~named
        if row.variable.block == "intensity":
            return self._intensity(row, named, own)
        counted = counted_job_rows(self.after)
        jobs = self.amounts[:, counted].sum(axis=1)
        outcome = self._amount(row, named, own)
        self._job_factors *= ratio(self.amounts[:, counted].sum(axis=1), jobs, 1.0)
        return outcome

    def result(self) -> Array:
        """Where one row has all jobs, the rows for parts of them keep their shares unless they are stated."""
        amounts = self.amounts.copy()
        for part in set(job_rows(self.after)) - set(counted_job_rows(self.after)):
            amounts[:, part] *= np.where(self.is_open[:, part], self._job_factors, 1.0)
        return amounts

    def _intensity(self, row: Assumption, named: Mask, own: Mask) -> Outcome | None:
        """A rate leaves a sector that has just entered at its benchmark's intensity."""
        was, output = ratio(self.was, self.before.output[:, None]), self.after.output[:, None]
        if row.unit == LEVEL:
            level = row.level(float(was[named].sum()), self.start, self.end)
            self.amounts = np.where(own, level * output, self.amounts)
            return growth_outcome(row, level, level, True, [])
        if not was[own].any():
            return self._without_effect(row, named)
        stated = was * row.factor(self.start, self.end) * output * self.followed
        self.amounts = np.where(own & (was != 0), stated, self.amounts)
        return growth_outcome(row, row.value, row.value, True, _where_it_applies(named, own))

    def _without_effect(self, row: Assumption, named: Mask) -> Outcome | None:
        if not self.was[named].any():
            return growth_outcome(row, row.value, None, True, [], from_zero=True)
        if row.depth:
            return None
        return growth_outcome(row, row.value, None, False, [_REPLACED], has_effect=False)

    def _amount(self, row: Assumption, named: Mask, own: Mask) -> Outcome | None:
        """A row of jobs or of productivity: for its sectors together, or for each."""
        if row.is_total:
            return self._total(row, named, own)
        sectors = np.flatnonzero((self.was * own).any(axis=1) & (self.after.output != 0))
        if not sectors.size:
            return self._without_effect(row, named)
        missed = 0
        for sector in sectors:
            cells = named & (np.arange(len(named)) == sector)[:, None]
            if (wanted := self._wanted(row, cells)) is not None:
                missed += not self._reach(wanted, cells, cells & own)
        if missed:
            return _not_met(row, None, f"In {missed} of its sectors, more specific rows already give more than this.")
        return growth_outcome(row, row.value, row.value, True, _where_it_applies(named, own))

    def _total(self, row: Assumption, named: Mask, own: Mask) -> Outcome | None:
        wanted = self._wanted(row, named)
        if wanted is None or (row.depth and not own.any()):
            return self._without_effect(row, named)
        was = self._measured(row, self.before, self.was, named)
        is_met = self._reach(wanted, named, own)
        now = self._measured(row, self.after, self.amounts, named)
        achieved = now if row.unit == LEVEL else row.rate(was, now, self.start, self.end)
        if not is_met:
            return _not_met(row, achieved, "More specific rows decide its parts, or its sectors have no output.")
        if row.unit != LEVEL:
            return growth_outcome(row, row.value, achieved, True, [], from_zero=was == 0)
        notes = [f"On the way to {figure(row.value)} in {row.year}."] * (self.end != row.year)
        return growth_outcome(row, now, now, True, notes)

    @staticmethod
    def _measured(row: Assumption, table: Table, amounts: Array, cells: Mask) -> float:
        """What a row speaks of: the amount in some cells, or their sectors' value added for each unit of it."""
        amount = float(amounts[cells].sum())
        if row.variable.block != "productivity":
            return amount
        return float(ratio(table.value_added[cells.any(axis=1)].sum(), amount))

    def _wanted(self, row: Assumption, cells: Mask) -> float | None:
        """The amount that a row asks of some cells. None if productivity means nothing there."""
        level = row.level(self._measured(row, self.before, self.was, cells), self.start, self.end)
        if row.variable.block != "productivity":
            return level
        value_added = float(self.after.value_added[cells.any(axis=1)].sum())
        return value_added / level if value_added * level > 0 else None

    def _reach(self, wanted: float, cells: Mask, own: Mask) -> bool:
        """Scale the `own` cells so that all the `cells` add up. Those that are empty share in proportion to output."""
        left = wanted - self.amounts[cells & ~own].sum()
        sizes = self.amounts * own
        if not sizes.any():
            sizes = self.after.output[:, None] * own
        if wanted >= 0 > left:
            left = 0.0
        self.amounts = np.where(own, left * ratio(sizes, sizes.sum()), self.amounts)
        return bool(abs(self.amounts[cells].sum() - wanted) <= MET * abs(wanted))


def _where_it_applies(named: Mask, own: Mask) -> list[str]:
    return [] if (own == named).all() else ["Where nothing more specific applies."]


def _not_met(row: Assumption, achieved: float | None, why: str) -> Outcome:
    return Outcome(
        source=row.source,
        what=row.variable.label,
        sector=row.sectors.label,
        unit=row.unit,
        stated=row.value,
        achieved=achieved,
        met=False,
        is_share=row.unit != LEVEL,
        note=why,
    )
