"""The solver behind RAS and the balancing of forecasts: scale a matrix by rows and columns, negative cells inversely.

With P and N the positive and negative parts, X_ij = P_ij r_i s_j - N_ij / (r_i s_j) (Junius and Oosterhaven, 2003).
The conditions on X's sums are the gradient of a convex potential in log r and log s, and each plain sweep lowers it.
Sweeps touch the two vectors alone, and are accelerated; a proposal that raises the potential is dropped. If sweeps are
still slow, Newton's method on the same potential finishes the job.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.solvers.allocation import positive_root
from iotxl.engine.solvers.fixed_point import Anderson

SWEEPS = 300
NEWTON_STEPS = 150
_MEMORY = 20
_LONGEST_STEP = 8.0  # in logs
_RUNAWAY = 60.0  # in logs: factors this far apart are running away from a solution that does not exist


class Signed:
    """A matrix as a dense positive part, and a list of its few negative cells."""

    def __init__(self, matrix: Array) -> None:
        self.shape = matrix.shape
        self.has_negatives = bool(matrix.min() < 0)
        self.positive = np.maximum(matrix, 0) if self.has_negatives else matrix
        cells: np.ndarray = np.flatnonzero(matrix < 0) if self.has_negatives else np.zeros(0, int)
        self.rows, self.columns = np.divmod(cells, matrix.shape[1])
        self.negative = -matrix[self.rows, self.columns]

    def row_parts(self, s: Array) -> tuple[Array, Array]:
        """p and q such that the row sums are p r - q / r."""
        return self.positive @ s, np.bincount(self.rows, self.negative / s[self.columns], self.shape[0]).astype(float)

    def column_parts(self, r: Array) -> tuple[Array, Array]:
        return r @ self.positive, np.bincount(self.columns, self.negative / r[self.rows], self.shape[1]).astype(float)

    def sizes_times(self, r: Array, s: Array, by_row: Array, by_column: Array) -> tuple[Array, Array]:
        """|X| by_column and by_row |X|, where X is the scaled matrix. X is not formed."""
        negative = self.negative / (r[self.rows] * s[self.columns])
        rows = r * (self.positive @ (s * by_column))
        rows += np.bincount(self.rows, negative * by_column[self.columns], self.shape[0])
        columns = s * ((r * by_row) @ self.positive)
        columns += np.bincount(self.columns, negative * by_row[self.rows], self.shape[1])
        return rows, columns

    def scaled(self, r: Array, s: Array) -> Array:
        # The outer product of r and s. As a product of two columns, BLAS shares it among the cores.
        result = np.column_stack([r, np.zeros(len(r))]) @ np.vstack([s, s])
        result *= self.positive
        result[self.rows, self.columns] = -self.negative / (r[self.rows] * s[self.columns])
        return result


@dataclass(frozen=True)
class Sweep:
    """The state at one point: its factors, how far off it is, and where the plain iteration goes next."""

    r: Array
    s: Array
    row_sums: Array
    error: float
    potential: float
    gradient: Array
    weights: Array
    point: Array
    image: Array


class Problem(ABC):
    """Conditions on the sums of a scaled matrix. A point is a vector of log factors."""

    matrix: Signed
    size: float  # of the potential's terms, which sets its rounding noise

    @abstractmethod
    def sweep(self, point: Array) -> Sweep: ...

    @abstractmethod
    def hessian(self, sizes: Array) -> Array:
        """The potential's second derivatives, given the absolute values of the scaled matrix."""

    def is_hopeless(self, state: Sweep) -> bool:
        """Whether the state proves that no solution exists."""
        return False

    def solve(self, start: Array, tolerance: float) -> tuple[Sweep, int]:
        """Iterate until the error is within the tolerance, or cannot get there. Return the state and the iterations."""
        with np.errstate(all="ignore"):
            state, count = self._accelerated(self.sweep(start), tolerance)
            for _ in range(NEWTON_STEPS):
                if state.error <= tolerance or self.is_hopeless(state) or (better := self._newton(state)) is None:
                    break
                state, count = better, count + 1
        return state, count

    def _improves(self, trial: Sweep, state: Sweep) -> bool:
        noise = 1e-14 * self.size * (1 + np.abs(state.point).max())
        return bool(np.isfinite(trial.image).all() and -np.inf < trial.potential <= state.potential + noise)

    def _accelerated(self, state: Sweep, tolerance: float) -> tuple[Sweep, int]:
        anderson, weights = Anderson(_MEMORY), np.sqrt(state.weights / self.size)
        for count in range(1, SWEEPS):
            if state.error <= tolerance or (count % 50 == 0 and self.is_hopeless(state)):
                break
            step = anderson.propose(state.point, state.image, weights) - state.image
            trial = self.sweep(state.image + step / max(1.0, np.abs(step).max() / _LONGEST_STEP))
            if not self._improves(trial, state):
                anderson.forget()
                trial = self.sweep(state.image)
                if not self._improves(trial, state):
                    break
            state = trial
        return state, count

    def _newton(self, state: Sweep) -> Sweep | None:
        hessian = self.hessian(np.abs(self.matrix.scaled(state.r, state.s)))
        hessian.flat[:: len(hessian) + 1] += 1e-13 * state.weights + 1e-200 * self.size
        try:
            step = np.linalg.solve(hessian, -state.gradient)
        except np.linalg.LinAlgError:
            return None
        step /= max(1.0, np.abs(step).max() / _LONGEST_STEP)
        for _ in range(30):
            trial = self.sweep(state.point + step)
            if self._improves(trial, state):
                swept = self.sweep(trial.image)
                return swept if self._improves(swept, trial) else trial
            step /= 2
        return None


def _factor(p: Array, q: Array, total: Array) -> Array:
    """The factor that meets a total, or 1 for a line with nothing to scale."""
    return np.where((p > 0) | (q > 0), positive_root(p, q, total), 1.0)


def _worst(gap: Array, size: Array) -> float:
    return float(np.max(np.abs(gap) / np.where(size > 0, size, 1)))


class Totals(Problem):
    """RAS: row sums u and column sums v. The point is log s; r follows from it, so the rows are always met."""

    def __init__(self, matrix: Signed, u: Array, v: Array) -> None:
        self.matrix, self.u, self.v = matrix, u, v
        self.size = float(np.abs(u).sum() + matrix.negative.sum()) or 1.0
        self.is_plain = not matrix.has_negatives and bool((u > 0).all() and (v > 0).all())

    def sweep(self, point: Array) -> Sweep:
        s = np.exp(point)
        if self.is_plain:
            r = self.u / (self.matrix.positive @ s)
            p = r @ self.matrix.positive
            gross = p * s
            gap, next_s, size = gross - self.v, self.v / p, self.v
        else:
            r = _factor(*self.matrix.row_parts(s), self.u)
            p, q = self.matrix.column_parts(r)
            gross = p * s + q / s
            gap, next_s, size = p * s - q / s - self.v, _factor(p, q, self.v), np.maximum(np.abs(self.v), 1e-3 * gross)
        potential = gross.sum() - self.u @ np.log(r) - self.v @ point
        return Sweep(r, s, self.u, _worst(gap, size), potential, gap, gross, point, np.log(next_s))

    def hessian(self, sizes: Array) -> Array:
        rows = sizes.sum(axis=1)
        return np.diag(sizes.sum(axis=0)) - sizes.T @ (sizes / np.where(rows > 0, rows, 1)[:, None])

    def is_hopeless(self, state: Sweep) -> bool:
        return self.bottleneck(state) is not None

    def bottleneck(self, state: Sweep) -> tuple[Mask, Mask] | None:
        """Rows and columns that prove the totals impossible, if the factors point to some.

        The rows have positive cells only in those columns, the columns have negative cells only in those rows, and
        yet the rows' totals exceed the columns'. Factors of such lines run away, so they come first when sorted.
        """
        m = len(self.u)
        order = np.argsort(-np.concatenate([state.r, 1 / state.s]), kind="stable")
        rank = np.argsort(order)
        reach = rank.copy()
        reach[:m] = np.maximum(rank[:m], ((self.matrix.positive > 0) * rank[m:].astype(np.int32)).max(axis=1))
        np.maximum.at(reach, m + self.matrix.columns, rank[self.matrix.rows])
        closed = np.maximum.accumulate(reach[order]) == np.arange(len(order))
        totals = np.concatenate([self.u, -self.v])[order]
        found = np.flatnonzero(closed & (np.cumsum(totals) > 1e-10 * np.cumsum(np.abs(totals))))
        return (rank[:m] <= found[0], rank[m:] <= found[0]) if found.size else None


class Balances(Problem):
    """Each row's sum equals its column's, with s = 1 / r. The point is log r. The diagonal must be zero.

    Each gap is judged against its line's entry in `sizes`.
    """

    def __init__(self, matrix: Signed, sizes: Array) -> None:
        self.matrix, self.sizes = matrix, sizes
        self.size = float(sizes.sum())

    def sweep(self, point: Array) -> Sweep:
        r = np.exp(point)
        s = 1 / r
        row_plus, row_minus = self.matrix.row_parts(s)
        column_plus, column_minus = self.matrix.column_parts(r)
        outwards, inwards = row_plus + column_minus, row_minus + column_plus
        gap = outwards * r - inwards * s
        potential = row_plus @ r + row_minus @ s
        # All factors move at once, and each cell has two: by convexity, half a step cannot raise the potential.
        alone = np.log(_factor(outwards, inwards, np.zeros(len(r))))
        step = np.nan_to_num(alone - point).clip(-_LONGEST_STEP, _LONGEST_STEP)
        step[outwards + inwards == 0] = 0
        row_sums, gross = row_plus * r - row_minus * s, outwards * r + inwards * s
        return Sweep(r, s, row_sums, _worst(gap, self.sizes), potential, gap, gross, point, point + step / 2)

    def hessian(self, sizes: Array) -> Array:
        return np.diag(sizes.sum(axis=1) + sizes.sum(axis=0)) - sizes - sizes.T

    def is_hopeless(self, state: Sweep) -> bool:
        return bool(np.ptp(state.point) > _RUNAWAY)
