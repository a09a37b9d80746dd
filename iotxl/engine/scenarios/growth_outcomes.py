"""What each growth row achieved."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.scenarios.assumptions import Statements
from iotxl.engine.scenarios.scenario import LEVEL, Assumption
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.updating.sums import MET, Sum
from iotxl.engine.updating.window import Window
from iotxl.text import figure

_MOSTLY = 0.9  # of a row's amount: if inherited rows decide more, it does not do what its author meant


@dataclass(frozen=True)
class GrowthOutcomes:
    """Judges rows against a window's `values`. `inherited` marks the cells that inherited rows decide."""

    statements: Statements
    window: Window
    values: Array
    inherited: Mask

    def of(self, row: Assumption, sums: Sequence[Sum]) -> Outcome | None:
        """None for an inherited row that others replace."""
        if row.is_total:
            return self._of_total(row, sums)
        return self._of_rate(row, sums)

    def _sum(self, row: Assumption, sums: Sequence[Sum], values: Array, governed: bool = False) -> float:
        cells = [self.window.governed.get(one, one.cells) if governed else one.cells for one in sums]
        signs = [self.statements.sign(row, one.side) for one in sums]
        return float(sum(sign * values[own].sum() for sign, own in zip(signs, cells, strict=True)))

    def _of_total(self, row: Assumption, sums: Sequence[Sum]) -> Outcome:
        start, end = self.statements.start, self.statements.end
        was = self._sum(row, sums, self.statements.starting_values(row))
        now = self._sum(row, sums, self.values)
        met = all(one.holds_in(self.values) for one in sums)
        notes = ["The other rows already give this."] * row.restates
        if row.unit != LEVEL:
            return growth_outcome(row, row.value, row.rate(was, now, start, end), met, notes, from_zero=was == 0)
        if end != row.year:
            notes.append(f"On the way to {figure(row.value)} in {row.year}.")
        return growth_outcome(row, row.level(was, start, end), now, met, notes)

    def _of_rate(self, row: Assumption, sums: Sequence[Sum]) -> Outcome | None:
        start, end, before = self.statements.start, self.statements.end, self.statements.growing
        named = np.concatenate([one.cells for one in sums])
        own = np.concatenate([self.window.governed.get(one, one.cells) for one in sums])
        if not before[own].any():
            if row.depth and before[named].any():
                return None
            if before[named].any() or not named.size:
                why = "More specific rows, outlets or structural changes replace it everywhere."
                return growth_outcome(row, row.value, None, False, [why], has_effect=False)
            return growth_outcome(row, row.value, None, True, [], from_zero=True)

        factor = row.factor(start, end)
        shortfalls = [self.window.shortfalls.get(one, np.zeros(len(one.cells))) for one in sums]
        by_sector = self.statements.cells.sector_of[own] + 1
        misses = np.bincount(by_sector, np.concatenate(shortfalls))
        met = bool((np.abs(misses) <= MET * np.bincount(by_sector, (1 + factor) * np.abs(before[own]))).all())
        was = self._sum(row, sums, before, governed=True)
        signs = [self.statements.sign(row, one.side) for one in sums]
        missed = float(np.dot(signs, [some.sum() for some in shortfalls]))
        achieved = row.rate(was, was * factor + missed, start, end)

        notes = ["Held for the total, since other rows decide its parts."] * (sums[0] in self.window.held_as_totals)
        whole = row.rate(self._sum(row, sums, before), self._sum(row, sums, self.values), start, end)
        if whole is not None and achieved is not None and abs(whole - achieved) > MET:
            notes.append(f"Where nothing more specific applies. The whole grew by {whole:.2%}.")
        sizes = np.abs(before[named])
        is_overruled = not row.depth and sizes @ (self.inherited[named] & ~np.isin(named, own)) > _MOSTLY * sizes.sum()
        if is_overruled:
            notes.insert(0, "More specific rows that this scenario inherits replace it almost everywhere.")
        return growth_outcome(row, row.value, achieved, met and not is_overruled, notes, has_effect=not is_overruled)


def growth_outcome(
    row: Assumption,
    stated: float,
    achieved: float | None,
    met: bool,
    notes: list[str],
    *,
    has_effect: bool = True,
    from_zero: bool = False,
) -> Outcome:
    if from_zero and row.value:
        met, has_effect, notes = False, False, ["It starts from zero, so a rate cannot move it. State a level."]
    if has_effect and not met:
        notes = ["See the adjustments.", *notes]
    return Outcome(
        source=row.source,
        what=row.variable.label,
        sector=row.sectors.label,
        unit=row.unit,
        stated=stated,
        achieved=achieved,
        met=met,
        is_share=row.unit != LEVEL,
        note=" ".join(notes),
        has_effect=has_effect,
    )
