"""The nearest table that meets linear conditions, by cross-entropy with signs and zeros kept.

The unknowns are a large matrix, which the conditions see only through its row and column sums, and a vector of single
cells. Each condition has a multiplier. A cell's *pull* is the weighted sum of the multipliers of its conditions: a
positive cell is multiplied by exp(pull), and a negative one divided by it, as in GRAS.

A cell or a condition may have a *resistance*. It then holds exactly until its pull exceeds that, and only then gives
way. So conditions that cannot all hold still have an answer, in which the weakest have given way, and the pulls show
which were in conflict.

The multipliers minimise a convex function whose gradient is the conditions' errors. Newton's method finds them.
"""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.solvers.scaling import Signed

TOLERANCE = 2e-13  # of each condition's size: a little above the rounding of its sum
_GOOD_ENOUGH = 1e-10  # accepted if rounding stops further progress
_STEPS = 300
_LONGEST_STEP = 3.0  # in logs; it also carries the search along directions in which nothing yet gives way
_HALVINGS = 40
_DIRECT_UP_TO = 350  # conditions; with more, conjugate gradients beat a factorisation
_GRADIENT_STEPS = 400
_NONE = np.zeros(0, int)


class Conditions:
    """Weighted sums of features, and their totals. The features are the cells, the row sums, then the column sums."""

    def __init__(self) -> None:
        self.features: list[Array] = []  # of each condition in turn: those that are added, then those subtracted
        self.weights: list[float] = []  # one for each of those arrays
        self.totals: list[float] = []
        self.resistances: list[float] = []

    def add(self, plus: Array, total: float, resistance: float, minus: Array = _NONE, times: float = 1.0) -> int:
        """Require sum(plus) - times * sum(minus) = total. Returns the condition's number."""
        self.features += [plus, minus]
        self.weights += [1.0, -times]
        self.totals.append(total)
        self.resistances.append(resistance)
        return len(self.totals) - 1


@dataclass(frozen=True)
class Solution:
    """The scaled matrix and cells, and the pull on each cell and condition. Unless `converged`, they are no answer."""

    matrix: Array
    cells: Array
    cell_pulls: Array
    condition_pulls: Array
    converged: bool


@dataclass(frozen=True)
class _State:
    multipliers: Array
    pulls: Array
    r: Array
    s: Array
    values: Array  # of the features
    slopes: Array  # of each feature against its own pull
    errors: Array
    worst: float


def nearest(matrix: Array, cells: Array, resistances: Array, conditions: Conditions) -> Solution:
    """Scale the matrix by rows and columns, and the cells, as little as will meet the conditions."""
    with np.errstate(all="ignore"):
        return _Search(Signed(matrix), cells, resistances, conditions).run()


def _beyond(pulls: Array, resistances: Array) -> Array:
    """The part of each pull that exceeds its resistance."""
    return np.sign(pulls) * np.maximum(np.abs(pulls) - resistances, 0)


class _Search:
    def __init__(self, matrix: Signed, cells: Array, resistances: Array, conditions: Conditions) -> None:
        self.matrix, self.cells, self.cell_resistances = matrix, cells, resistances
        self.count = len(conditions.totals)
        self.totals = np.array(conditions.totals)
        self.resistances = np.array(conditions.resistances)
        lengths = [len(some) for some in conditions.features]
        self.owners = np.repeat(np.arange(2 * self.count) // 2, lengths)
        self.features = np.concatenate(conditions.features)
        self.weights = np.repeat(conditions.weights, lengths)
        self.rows = slice(len(cells), len(cells) + matrix.shape[0])
        self.columns = slice(self.rows.stop, self.rows.stop + matrix.shape[1])
        self.sizes = np.ones(self.count)
        sizes = self._gross(self._state(np.zeros(self.count)).values)
        self.sizes = np.where(sizes > 0, sizes, sizes.max())

    def _by_condition(self, amounts: Array) -> Array:
        return np.bincount(self.owners, amounts, self.count)

    def _gross(self, values: Array) -> Array:
        return np.maximum(self._by_condition(np.abs(self.weights * values[self.features])), np.abs(self.totals))

    def _pulls(self, multipliers: Array) -> Array:
        return np.bincount(self.features, self.weights * multipliers[self.owners], self.columns.stop)

    def _state(self, multipliers: Array) -> _State:
        pulls = self._pulls(multipliers)
        own = pulls[: len(self.cells)]
        cells = self.cells * np.exp(np.sign(self.cells) * _beyond(own, self.cell_resistances))
        r, s = np.exp(pulls[self.rows]), np.exp(pulls[self.columns])
        row_plus, row_minus = self.matrix.row_parts(s)
        column_plus, column_minus = self.matrix.column_parts(r)
        plus = np.concatenate([row_plus * r, column_plus * s])
        minus = np.concatenate([row_minus / r, column_minus / s])
        values = np.concatenate([cells, plus - minus])
        slopes = np.concatenate([np.abs(cells) * (np.abs(own) >= self.cell_resistances), plus + minus])
        given_way = self.sizes * _beyond(multipliers, self.resistances)
        errors = self._by_condition(self.weights * values[self.features]) - self.totals + given_way
        worst = float(np.abs(errors / np.maximum(self.sizes, self._gross(values))).max())
        return _State(multipliers, pulls, r, s, values, slopes, errors, worst)

    def run(self) -> Solution:
        state = self._state(np.zeros(self.count))
        for _ in range(_STEPS):
            if state.worst <= TOLERANCE:
                break
            better = self._along(state, self._direction(state))
            if better is None:
                break
            has_stalled = state.worst <= _GOOD_ENOUGH and better.worst > state.worst / 2
            if has_stalled:
                break
            state = better
        count = len(self.cells)
        matrix = self.matrix.scaled(state.r, state.s)
        converged = state.worst <= _GOOD_ENOUGH
        return Solution(matrix, state.values[:count], state.pulls[:count], state.multipliers, converged)

    def _along(self, state: _State, direction: Array) -> _State | None:
        """The first of a halving series of steps that does not pass the lowest point on the line by much."""
        descent = state.errors @ direction
        for _ in range(_HALVINGS):
            trial = self._state(state.multipliers + direction)
            is_near = state.worst < 1e-6 and trial.worst < state.worst  # here the slope is lost in rounding
            if np.isfinite(trial.worst) and (is_near or trial.errors @ direction <= -0.25 * descent):
                return trial
            direction, descent = direction / 2, descent / 2
        return None

    def _direction(self, state: _State) -> Array:
        """Newton's step, damped by each condition's own error so that none goes much beyond the longest step."""
        damping = np.abs(state.errors) / _LONGEST_STEP + 1e-13 * self.sizes
        damping += self.sizes * (np.abs(state.multipliers) > self.resistances)
        if self.count > _DIRECT_UP_TO:
            return self._by_conjugate_gradients(state, damping)
        hessian = self._hessian(state)
        hessian[np.diag_indices(self.count)] += damping
        scale = 1 / np.sqrt(hessian.diagonal())
        return -scale * np.linalg.solve(hessian * scale * scale[:, None], state.errors * scale)

    def _hessian(self, state: _State) -> Array:
        width = self.columns.stop
        dense = np.bincount(self.owners * width + self.features, self.weights, self.count * width)
        dense = dense.reshape(self.count, width)
        moving = dense[:, state.slopes > 0]
        across = dense[:, self.rows] @ np.abs(self.matrix.scaled(state.r, state.s)) @ dense[:, self.columns].T
        return (moving * state.slopes[state.slopes > 0]) @ moving.T + across + across.T

    def _hessian_times(self, state: _State, vector: Array) -> Array:
        pulls = self._pulls(vector)
        changes = state.slopes * pulls
        by_rows, by_columns = self.matrix.sizes_times(state.r, state.s, pulls[self.rows], pulls[self.columns])
        changes[self.rows] += by_rows
        changes[self.columns] += by_columns
        return self._by_condition(self.weights * changes[self.features])

    def _by_conjugate_gradients(self, state: _State, damping: Array) -> Array:
        """Solve for the step only as exactly as the present error deserves. An early stop is still a way down."""
        diagonal = self._by_condition(self.weights**2 * state.slopes[self.features]) + damping
        step, residual = np.zeros(self.count), -state.errors
        direction = residual / diagonal
        size = residual @ direction
        enough = size * min(1e-3, max(state.worst, 1e-7))
        for _ in range(_GRADIENT_STEPS):
            image = self._hessian_times(state, direction) + damping * direction
            length = size / (direction @ image)
            step += length * direction
            residual = residual - length * image
            size, earlier = residual @ (residual / diagonal), size
            if not size > enough:
                break
            direction = residual / diagonal + direction * (size / earlier)
        return step
