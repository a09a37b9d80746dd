"""A fast first attempt at RAS for a large matrix with no negative cell.

Reading the matrix takes nearly all the time, and single precision halves what is read. It multiplies only the change
in a vector since the last exact product, so its rounding shrinks with that change. The exact solver then checks the
answer, and carries on if it must.
"""

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.solvers.fixed_point import Anderson

SMALLEST = 10_000  # cells
_SWEEPS = 60
_REFRESH = 2e-5  # take an exact product once the error has fallen this far since the last


def warm_start(matrix: Array, u: Array, v: Array, tolerance: float) -> tuple[Array, int] | None:
    """Log column factors that come close to the totals, and the sweeps taken. None if the iteration broke down."""
    with np.errstate(all="ignore"):
        coarse = matrix.astype(np.float32)
        anderson, weights = Anderson(20), np.sqrt(v / v.sum())
        point = best = exact_s = exact_columns = np.zeros(len(v))
        exact_r = exact_rows = np.zeros(len(u))
        least, refresh_below = np.inf, 10 * _REFRESH
        for count in range(1, _SWEEPS):  # noqa: B007
            s = np.exp(point)
            if least < refresh_below:
                refresh_below = least * _REFRESH if least * _REFRESH > 10 * tolerance else 0
                exact_s, exact_rows = s, matrix @ s
                exact_r = u / exact_rows
                columns = exact_columns = exact_r @ matrix
            else:
                r = u / (exact_rows + coarse @ (s - exact_s).astype(np.float32))
                columns = exact_columns + (r - exact_r).astype(np.float32) @ coarse
            image = np.log(v / columns)
            error = np.abs(image - point).max()
            if not np.isfinite(error):
                return None
            if error < least:
                best, least = point, error
            if error <= tolerance:
                break
            point = anderson.propose(point, image, weights)
    return best, count
