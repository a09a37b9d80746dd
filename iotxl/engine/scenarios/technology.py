"""Applying changes of technology and local content to recipes, and checking them afterwards."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.scenarios.changes import (
    CHANGE_BY,
    LOCAL_CONTENT,
    LOCAL_SHARE,
    LOCAL_UNITS,
    PIN,
    SET_TO,
    SHARE_OF_IMPORTS,
    InputChange,
)
from iotxl.engine.scenarios.recipes import Recipes
from iotxl.engine.scenarios.statements import MET, Outcome
from iotxl.engine.updating.levels import M_ROW
from iotxl.errors import InputError

_ABSOLUTE = (SET_TO, PIN, LOCAL_SHARE)


@dataclass
class Applied:
    """A change, the cells that it governs, and the figure that it asks of this step."""

    change: InputChange
    cells: Mask
    asked: float = 0.0
    had_effect: bool = True
    intended: Array = field(default_factory=lambda: np.zeros(0))  # the recipes just after it was applied


class Technology:
    """The input changes in force from year `start` to `end`. Where two meet, the more specific wins."""

    def __init__(self, changes: Sequence[InputChange], shape: tuple[int, ...], start: int, end: int) -> None:
        self.start, self.end = start, end
        ranked = sorted(changes, key=lambda c: (len(c.buyers.members), len(c.inputs.members), c.depth))
        self.applied = [Applied(change, np.zeros(shape, bool)) for change in ranked]
        claims: dict[tuple[int, int], list[InputChange]] = {}
        self._absolute: dict[tuple[int, int], InputChange] = {}
        for one in self.applied:
            for cell in product(one.change.inputs.members, one.change.buyers.members):
                earlier = claims.setdefault(cell, [])
                if not any(_overrides(first, one.change) for first in earlier):
                    earlier.append(one.change)
                    one.cells[cell] = True
                    if one.change.kind in _ABSOLUTE:
                        self._absolute[cell] = one.change
        self._restated = np.any(
            [np.zeros(shape, bool), *(a.cells for a in self.applied if not a.change.is_move)], axis=0
        )

    @property
    def needs_estimate(self) -> bool:
        return any(one.change.kind == PIN for one in self.applied)

    def apply(self, recipes: Recipes, estimate: Array) -> None:
        """Change the recipes. `estimate` is output at the end of the step, which turns amounts into coefficients."""
        for one in self.applied:
            if not one.change.is_move:
                self._restate(one, recipes, estimate)
        before, moved = recipes.cells.copy(), np.zeros(recipes.cells.shape)
        for one in self.applied:
            if one.change.is_move:
                self._move(one, recipes, before, moved)
        after = recipes.cells.copy()
        for one in self.applied:
            one.intended = after if one.change.is_move else before

    def _progress(self, change: InputChange) -> tuple[float, float]:
        """The parts of the change's window that have passed at the start and the end of this step."""
        span = change.year - change.start
        return max(self.start - change.start, 0) / span, (self.end - change.start) / span

    def _towards(self, change: InputChange, now: float) -> float:
        done, due = self._progress(change)
        return change.value if due == 1 else now + (change.value - now) * (due - done) / (1 - done)

    def _restate(self, one: Applied, recipes: Recipes, estimate: Array) -> None:
        change, (done, due) = one.change, self._progress(one.change)
        buyers = [j for j in change.buyers.members if one.cells[:, j].any() and recipes.x[j] > 0]
        one.had_effect = bool(buyers) and (change.kind != CHANGE_BY or bool(recipes.cells[one.cells].any()))
        inputs = list(change.inputs.members)
        amounts = (recipes.cells[inputs] * recipes.x).sum(axis=0)[list(change.buyers.members)]
        one.asked = (1 + change.value * due) / (1 + change.value * done) - 1 if change.kind == CHANGE_BY else 0
        if change.kind == PIN:
            one.asked = self._towards(change, float(amounts.sum()))
        weights = amounts if amounts.any() else recipes.x[list(change.buyers.members)]
        shares = dict(zip(change.buyers.members, ratio(weights, weights.sum()), strict=True))
        for j in buyers:
            rows = np.flatnonzero(one.cells[:, j]).tolist()
            mine, whole = recipes.cells[rows, j].sum(), recipes.cells[inputs, j].sum()
            if change.kind == CHANGE_BY:
                total = mine * (1 + one.asked)
            else:
                pinned = float(ratio(one.asked * shares[j], estimate[j]))
                total = (pinned if change.kind == PIN else self._towards(change, whole)) - (whole - mine)
            gained = recipes.set_total(rows, j, total)
            recipes.hold(rows, j)
            self._offset(change, recipes, j, -gained)

    def _move(self, one: Applied, recipes: Recipes, before: Array, moved: Array) -> None:
        change, (done, due) = one.change, self._progress(one.change)
        one.had_effect = bool(before[one.cells].any())
        one.asked = 1 - (1 - change.value * due) / (1 - change.value * done)
        for j in np.flatnonzero((one.cells & (before != 0)).any(axis=0)).tolist():
            rows, share = np.flatnonzero(one.cells[:, j]).tolist(), one.asked
            if change.kind == LOCAL_SHARE:
                imported = before[M_ROW, j] / (before[: recipes.n, j].sum() + before[M_ROW, j])
                share = 1 - (1 - self._towards(change, 1 - imported)) / imported
            moved[rows, j] += share
            if moved[rows, j].max() > 1 + 1e-9:
                rivals = (o.change for o in self.applied if o.change.is_move and o.cells[rows, j].any())
                raise _contradiction(next(rivals), change, "together they move more than 100% of the input")
            recipes.cells[rows, j] -= share * before[rows, j]
            recipes.hold(rows, j)
            self._offset(change, recipes, j, share * before[rows, j].sum())

    def _offset(self, change: InputChange, recipes: Recipes, column: int, amount: float) -> None:
        others = [i for i in change.other.members if i not in change.inputs.members]
        rows = [i for i in others if (i, column) not in self._absolute]
        if others and not rows:
            raise _contradiction(self._absolute[others[0], column], change)
        rows = [i for i in rows if i >= recipes.n or recipes.x[i] > 0]
        rows = [i for i in rows if not self._restated[i, column]] or rows
        if not rows:
            raise InputError(
                f'{change.source}: "{change.other.label}" cannot take up the change in {self.end}: it has no output '
                "then, or is itself the input that changes. Name another, or start the change later."
            )
        recipes.add(rows, column, amount, change.source, change.other.label)
        if len(change.other.members) < recipes.n:
            recipes.hold(rows, column)

    def outcomes(self, intended: Array, achieved: Array, x: Array) -> list[Outcome]:
        """Compare the recipes that the changes called for with those of the result, whose output is `x`."""
        return [
            self._outcome(one, intended, achieved, x) for one in self.applied if one.cells.any() or not one.change.depth
        ]

    def _outcome(self, one: Applied, intended: Array, achieved: Array, x: Array) -> Outcome:
        change, cells = one.change, one.cells & (x > 0)
        buyers = np.flatnonzero(cells.any(axis=0))
        # A relative change combines with later shifts and sales. An absolute one is met only if it stands.
        shifted = change.kind not in _ABSOLUTE and not np.allclose(intended[cells], one.intended[cells])
        intended = one.intended if change.kind in _ABSOLUTE else intended
        met = bool(np.allclose(achieved[cells], intended[cells], rtol=MET, atol=1e-12))
        kept = float(ratio((achieved * x)[cells].sum(), (intended * x)[cells].sum(), 1.0))
        stated, result = (
            one.asked,
            (1 + one.asked) * kept - 1 if change.kind == CHANGE_BY else 1 - (1 - one.asked) * kept,
        )
        inputs = list(change.inputs.members)
        if change.kind == PIN:
            result = float((achieved * x)[np.ix_(inputs, change.buyers.members)].sum())
            met = abs(result - stated) <= MET * abs(stated)
        elif change.kind in (SET_TO, LOCAL_SHARE):
            stated, result = (self._level(change, recipes, buyers, x) for recipes in (intended, achieved))
            met = met and abs(result - stated) <= MET * abs(stated)
        note = "" if self.end == change.year else f"This step's part of the change due by {change.year}."
        note += " Before what other changes move elsewhere." * shifted
        if not one.cells.any():
            stated, result, met, note = change.value, np.nan, True, "More specific rows replace it everywhere."
        elif not one.had_effect:
            stated, result, met, note = change.value, np.nan, change.value == 0, "There is no such input to change."
        elif not met:
            note = f"It could not hold beside the other assumptions. {note}"
        local = change.kind in LOCAL_UNITS
        what = LOCAL_CONTENT if local else f"Input from {change.inputs.label}"
        what += f", to {change.other.label}" if change.is_move else ""
        return Outcome(
            change.source, what, change.buyers.label, change.kind, stated, result, met, change.kind != PIN, note
        )

    def _level(self, change: InputChange, recipes: Array, buyers: np.ndarray, x: Array) -> float:
        flows = recipes[:, buyers] @ x[buyers]
        if change.kind == SET_TO:
            return float(ratio(flows[list(change.inputs.members)].sum(), x[buyers].sum()))
        return float(ratio(flows[: len(x)].sum(), flows[: len(x)].sum() + flows[M_ROW]))


def _overrides(first: InputChange, second: InputChange) -> bool:
    """Whether `first`, which ranks no lower, takes from `second` a cell that both name. Equals must not disagree."""
    pairs = ((first.buyers, second.buyers), (first.inputs, second.inputs))
    narrower = all(set(a.members) <= set(b.members) for a, b in pairs) and any(a != b for a, b in pairs)
    relative = first.kind not in _ABSOLUTE and second.kind not in _ABSOLUTE
    restates = first.kind == second.kind == SHARE_OF_IMPORTS and (narrower or first.depth != second.depth)
    if relative and (
        first.is_move != second.is_move or (first.is_move and first.other != second.other and not restates)
    ):
        return False  # an input can shrink and be shifted too, and be shifted to several suppliers
    same = (first.kind, first.value, first.other) == (second.kind, second.value, second.other)
    if not narrower and first.depth == second.depth and not same:
        raise _contradiction(first, second)
    return True


def _contradiction(first: InputChange, second: InputChange, why: str = "both decide the same input") -> InputError:
    return InputError(f"{first.source} and {second.source} contradict each other: {why}. Change or delete one.")
