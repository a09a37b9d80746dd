"""Applying changes of technology and local content to what buyers take from their suppliers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.scenarios.changes import CHANGE_BY, LOCAL_SHARE, PIN, SHARE_OF_IMPORTS, InputChange
from iotxl.engine.scenarios.purchases import Purchases
from iotxl.errors import InputError

NOTHING_TO_CHANGE = "There is no such input to change."
REPLACED = "More specific rows replace it everywhere."


@dataclass
class Applied:
    """A change, and what became of it in one step.

    It names the `rows` and `columns`, and governs the `cells` among them that no more specific change takes. `asked` is
    this step's part of its value, and `reached` what the inputs allowed. `idle` says why it changed nothing, if so.
    Unless it `is_held`, later balancing may move its cells further.
    """

    change: InputChange
    rows: list[int]
    columns: list[int]
    cells: Mask
    asked: float = 0.0
    reached: float = 0.0
    idle: str = ""
    is_held: bool = True
    intended: Array = field(default_factory=lambda: np.zeros(0))  # the purchases just after it was applied

    def own_rows(self, column: int) -> list[int]:
        return np.flatnonzero(self.cells[:, column]).tolist()


class Technology:
    """The input changes in force from year `start` to `end`, for one set of buyers. The more specific change wins.

    `first_buyer` is the number, in a selection of buyers, of the first column of the purchases. Where
    `imports_take_a_gap`, a share of imports is moved first, and the gap then falls on what is left.
    """

    def __init__(
        self,
        changes: Sequence[InputChange],
        like: Purchases,
        start: int,
        end: int,
        first_buyer: int = 0,
        *,
        imports_take_a_gap: bool = False,
    ) -> None:
        self.start, self.end = start, end
        self.applied: list[Applied] = []
        self._absolute = np.full(like.cells.shape, -1)  # which of `applied` gives a cell an absolute value
        self._restated = np.zeros(like.cells.shape, bool)
        for change in sorted(changes, key=lambda c: (len(c.buyers.members), len(like.rows(c.inputs)), c.depth)):
            columns = [buyer - first_buyer for buyer in change.buyers.members]
            one = Applied(change, like.rows(change.inputs), columns, np.zeros(like.cells.shape, bool))
            moves_imports = change.is_move and one.rows[0] in like.import_rows
            one.is_held = change.is_absolute or (change.value != 0 and not (moves_imports and imports_take_a_gap))
            self._add(one)

    def _add(self, one: Applied) -> None:
        one.cells[np.ix_(one.rows, one.columns)] = True
        for earlier in self.applied:
            if (earlier.cells & one.cells).any() and _overrides(earlier, one):
                one.cells &= ~earlier.cells
        if one.change.is_absolute:
            self._absolute[one.cells] = len(self.applied)
        if not one.change.is_move:
            self._restated |= one.cells
        self.applied.append(one)

    @property
    def needs_output(self) -> bool:
        """Whether the changes depend on the buyers' sizes at the end of the step."""
        return any(
            one.change.kind == PIN or (one.change.kind == LOCAL_SHARE and len(one.columns) > 1) for one in self.applied
        )

    def apply(self, purchases: Purchases, is_active: Mask) -> None:
        """First say what inputs become, then move shares of them. Every move is a share of the same starting point."""
        for one in self.applied:
            one.idle = "" if one.cells.any() else REPLACED
            if not one.change.is_move and not one.idle:
                self._restate(one, purchases, is_active)
        unmoved, moved = purchases.cells.copy(), np.zeros(purchases.cells.shape)
        for one in self.applied:
            if one.change.is_move and not one.idle:
                self._move(one, purchases, unmoved, moved)
        after = purchases.cells.copy()
        for one in self.applied:
            one.intended = after if one.change.is_move else unmoved

    def _progress(self, change: InputChange) -> tuple[float, float]:
        """The parts of the change's window that have passed at the start and the end of this step."""
        span = change.year - change.start
        return max(self.start - change.start, 0) / span, (self.end - change.start) / span

    def _towards(self, change: InputChange, now: float) -> float:
        """Where a straight line from the present figure to an absolute value stands at the end of this step."""
        done, due = self._progress(change)
        return change.value if due == 1 else now + (change.value - now) * (due - done) / (1 - done)

    def _step_of(self, change: InputChange, whole: float) -> float:
        """This step's part of a relative change, which is phased in along a straight line."""
        done, due = self._progress(change)
        return (1 + whole * due) / (1 + whole * done) - 1

    def _restate(self, one: Applied, purchases: Purchases, is_active: Mask) -> None:
        change = one.change
        buyers = [j for j in one.columns if one.cells[:, j].any() and is_active[j]]
        if not buyers or (change.kind == CHANGE_BY and not purchases.cells[one.cells].any()):
            one.idle = NOTHING_TO_CHANGE
        wanted = self._wanted_inputs(one, purchases)
        for j in buyers:
            rows = one.own_rows(j)
            own = purchases.cells[rows, j].sum()
            if change.kind == CHANGE_BY:
                total = own * (1 + one.asked)
            else:
                decided_elsewhere = purchases.cells[one.rows, j].sum() - own
                total = wanted[j] - decided_elsewhere
            gained = purchases.set_total(rows, j, total)
            purchases.held[rows, j] |= one.is_held
            self._offset(one, purchases, j, -gained)

    def _wanted_inputs(self, one: Applied, purchases: Purchases) -> Array:
        """Each buyer's inputs per unit of output at the end of the step. Notes what the step asks."""
        change, now = one.change, purchases.cells[one.rows].sum(axis=0)
        if change.kind == CHANGE_BY:
            one.asked = self._step_of(change, change.value)
            return now * (1 + one.asked)
        if change.kind != PIN:
            return np.array([self._towards(change, coefficient) for coefficient in now])
        output = np.zeros(len(now))
        output[one.columns] = purchases.table.output[one.columns]
        amounts = now * output
        one.asked = self._towards(change, float(amounts.sum()))
        sizes = amounts if amounts.any() else np.isin(np.arange(len(now)), one.columns) * purchases.weights
        return ratio(one.asked * ratio(sizes, sizes.sum()), purchases.weights)

    def _move(self, one: Applied, purchases: Purchases, unmoved: Array, moved: Array) -> None:
        change = one.change
        is_like_for_like = purchases.is_by_product and one.rows[0] >= purchases.first_product
        is_like_for_like &= len(change.other.members) == purchases.n
        movable = one.cells & (unmoved != 0)
        if is_like_for_like:
            movable[purchases.first_product :] &= purchases.is_made[:, None]
        shares = self._shares_to_move(one, purchases, unmoved * one.cells, unmoved * movable)
        for j in np.flatnonzero(movable.any(axis=0) & (shares != 0)).tolist():
            rows = np.flatnonzero(movable[:, j])
            moved[rows, j] += shares[j]
            if moved[rows, j].max() > 1 + 1e-9:
                rival = next(o for o in self.applied if o.change.is_move and o.cells[rows, j].any())
                raise _contradiction(rival.change, change, "together they move more than 100% of the input")
            amounts = shares[j] * unmoved[rows, j]
            purchases.cells[rows, j] -= amounts
            purchases.held[rows, j] |= one.is_held
            if is_like_for_like:
                purchases.cells[rows - purchases.first_product, j] += amounts
            else:
                self._offset(one, purchases, j, amounts.sum())

    def _shares_to_move(self, one: Applied, purchases: Purchases, governed: Array, movable: Array) -> Array:
        """The share of each buyer's movable inputs that moves. It is larger where some of them cannot."""
        change, weights = one.change, purchases.weights
        if not movable.any():
            one.idle = NOTHING_TO_CHANGE if not governed.any() else "No domestic sector makes these products."
            return np.zeros(len(weights))
        if change.kind != LOCAL_SHARE:
            one.asked = -self._step_of(change, -change.value)
            shares = (one.asked * ratio(governed.sum(axis=0), movable.sum(axis=0))).clip(max=1)
            one.reached = float(ratio(movable.sum(axis=0) @ (shares * weights), governed.sum(axis=0) @ weights))
            return shares
        domestic, imported = local_and_imported(one, purchases)
        now = float(ratio(domestic, domestic + imported))
        one.asked = self._towards(change, now)
        if one.asked <= now:
            one.idle = f"The local share is {now:.1%} without it, so the goal is already met."
            return np.zeros(len(weights))
        wanted = (one.asked - now) * (domestic + imported)
        return np.full(len(weights), min(float(ratio(wanted, movable.sum(axis=0) @ weights)), 1.0))

    def _offset(self, one: Applied, purchases: Purchases, column: int, amount: float) -> None:
        """Give the other side what the inputs lost. Cells that other changes decide are spared."""
        change = one.change
        others = [i for i in purchases.rows(change.other) if i not in one.rows]
        rows = [i for i in others if self._absolute[i, column] < 0]
        if others and not rows:
            raise _contradiction(self.applied[self._absolute[others[0], column]].change, change)
        rows = [i for i in rows if i >= purchases.n or purchases.is_made[i]]
        rows = [i for i in rows if not self._restated[i, column]] or rows
        if not rows:
            raise InputError(
                f'{change.source}: "{change.other.label}" cannot take up the change in {self.end}: it has no output '
                "then, or is itself the input that changes. Name another, or start the change later."
            )
        purchases.add(rows, column, amount, change.source, change.other.label)
        if change.other.members != tuple(range(purchases.n)):
            purchases.held[rows, column] |= one.is_held


def local_and_imported(one: Applied, purchases: Purchases) -> tuple[float, float]:
    """What the buyers of a change of local content take at home, and from abroad, of the products that it names."""
    amounts = purchases.cells[:, one.columns] @ purchases.weights[one.columns]
    products = [row - purchases.first_product for row in one.rows] if purchases.is_by_product else range(purchases.n)
    return float(amounts[list(products)].sum()), float(amounts[one.rows].sum())


def _overrides(first: Applied, second: Applied) -> bool:
    """Whether `first`, which ranks no lower, takes from `second` the cells that both name. Equals must not disagree."""
    a, b = first.change, second.change
    is_within = set(first.columns) <= set(second.columns) and set(first.rows) <= set(second.rows)
    is_narrower = is_within and (first.columns, first.rows) != (second.columns, second.rows)
    if not a.is_absolute and not b.is_absolute:
        # An input can shrink and be shifted too, and be shifted to several suppliers.
        restates = a.kind == b.kind == SHARE_OF_IMPORTS and (is_narrower or a.depth != b.depth)
        shifts_elsewhere = a.is_move and b.is_move and a.other != b.other and not restates
        if a.is_move != b.is_move or shifts_elsewhere:
            return False
    agree = (a.kind, a.value, a.other) == (b.kind, b.value, b.other)
    if not is_narrower and a.depth == b.depth and not agree:
        raise _contradiction(a, b)
    return True


def _contradiction(first: InputChange, second: InputChange, why: str = "both decide the same input") -> InputError:
    return InputError(f"{first.source} and {second.source} contradict each other: {why}. Change or delete one.")
