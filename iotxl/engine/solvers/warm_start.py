"""A fast first attempt at RAS for a large matrix with no negative cell.

Reading the matrix takes nearly all the time, and single precision halves what is read. It multiplies only the change
in a vector since the last exact product, so its rounding shrinks with that change. The exact solver then checks the
answer, and carries on if it must.
"""

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.solvers.fixed_point import Anderson

SMALLEST = 10_000  # cells; a smaller matrix is read too quickly for this to pay
_MOST_SWEEPS = 60  # a problem that needs more is left to the exact solver
_MEMORY = 20
_REFRESH = 2e-5  # single precision lets the error fall about this far between exact products


def warm_start(matrix: Array, u: Array, v: Array, tolerance: float) -> tuple[Array, int] | None:
    """Log column factors that come close to the totals, and the sweeps taken. None if the iteration broke down."""
    with np.errstate(all="ignore"):
        sweeper = _Sweeper(matrix, u)
        anderson, weights = Anderson(_MEMORY), np.sqrt(v / v.sum())
        point = best = np.zeros(len(v))
        least_error, refresh_below = np.inf, 10 * _REFRESH
        for count in range(1, _MOST_SWEEPS):  # noqa: B007
            if least_error < refresh_below:
                columns = sweeper.exact(np.exp(point))
                refresh_below = least_error * _REFRESH
                if refresh_below <= 10 * tolerance:  # the end is within reach without another
                    refresh_below = 0
            else:
                columns = sweeper.quick(np.exp(point))
            image = np.log(v / columns)
            error = np.abs(image - point).max()
            if not np.isfinite(error):
                return None
            if error < least_error:
                best, least_error = point, error
            if error <= tolerance:
                break
            point = anderson.propose(point, image, weights)
    return best, count


class _Sweeper:
    """For column factors s, finds the row factors r that meet the row totals, and gives r @ matrix."""

    def __init__(self, matrix: Array, row_totals: Array) -> None:
        self._matrix, self._single, self._row_totals = matrix, matrix.astype(np.float32), row_totals
        # The last exact sweep: s, matrix @ s, r, and r @ matrix.
        self._r = self._rows = np.zeros(matrix.shape[0])
        self._s = self._columns = np.zeros(matrix.shape[1])

    def exact(self, s: Array) -> Array:
        self._s = s
        self._rows = self._matrix @ s
        self._r = self._row_totals / self._rows
        self._columns = self._r @ self._matrix
        return self._columns

    def quick(self, s: Array) -> Array:
        rows = self._rows + self._single @ (s - self._s).astype(np.float32)
        r = self._row_totals / rows
        return self._columns + (r - self._r).astype(np.float32) @ self._single
