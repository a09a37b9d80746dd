"""The Leontief system x = A x + f: its inverse, and solutions that need no inverse."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from iotxl.engine.arrays import Array, Labels, as_matrix, as_vector, labels_of, like, name_of, ratio
from iotxl.engine.solvers.leontief_iteration import iterate
from iotxl.errors import InputError, NotProductiveError
from iotxl.text import figure, listing

if TYPE_CHECKING:
    import pandas as pd

ITERATE_FROM = 600  # sectors, above which iterating beats factorising
_SURELY_PRODUCTIVE = 1 - 1e-6  # if no sector spends more than this share of its output on inputs
_LARGEST_MULTIPLIER = 1e9  # beyond this, rounding in the inputs decides the answer


def leontief(matrix: ArrayLike, output: ArrayLike | None = None) -> "Array | pd.DataFrame":
    """The Leontief inverse (I - A)^-1, from flows with `output`, or from coefficients without.

    Args:
        matrix: The flows Z between sectors, or the coefficients A: a square list, array or DataFrame.
        output: Each sector's gross output, if `matrix` holds flows. An idle sector has zero coefficients.

    Returns:
        An array, or a DataFrame with the same labels if `matrix` is one.

    Raises:
        InputError: A cell is not a number, the shapes or labels do not match, or flows come without output.
        NotProductiveError: Sectors need more of each other's products than they make, so no inverse exists.

    Example:
        >>> import iotxl
        >>> iotxl.leontief([[50, 0], [25, 100]], output=[100, 200]).round(6).tolist()
        [[2.0, 0.0], [1.0, 2.0]]
    """
    return like(matrix, system_of(matrix, output).inverse(), square=True)


def system_of(matrix: ArrayLike, output: ArrayLike | None = None, output_name: str = "output") -> "System":
    """The checked system for a caller's flows and output, or coefficients."""
    cells = as_matrix(matrix, "matrix", square=True)
    sectors = labels_of(matrix, "index") or labels_of(matrix, "columns")
    if output is None:
        if _look_like_flows(cells):
            raise InputError(
                f"These look like flows, not coefficients: the largest cell is {figure(cells.max())}. "
                f"Give {output_name} too."
            )
        return System(cells, np.ones(len(cells)), sectors)
    x = as_vector(output, output_name, len(cells), sectors)
    for i in np.flatnonzero(x <= 0):
        subject = f"{output_name} of sector {name_of(sectors, i)}"
        if x[i] < 0:
            raise InputError(f"{subject} is negative. Give its gross output.")
        if cells[:, i].any():
            raise InputError(f"{subject} is zero, but the sector buys inputs. Give its gross output.")
    return System(cells, x, sectors)


def _look_like_flows(cells: Array) -> bool:
    """Whether the typical sector would spend more than all its output on inputs, if these were coefficients."""
    if cells.max() <= 1:
        return False
    active = cells.any(axis=0)
    return bool(np.median(cells.sum(axis=0)[active]) > 1)


class System:
    """A productive system with A = Z / x. A is formed only where it is needed."""

    def __init__(self, Z: Array, x: Array, sectors: Labels = None) -> None:
        self.Z, self.x, self.sectors = Z, x, sectors
        self._per_unit = ratio(1.0, x)
        sizes = Z if Z.min() >= 0 else np.abs(Z)
        input_shares = self._per_unit * (np.ones(len(x)) @ sizes)
        if input_shares.max() > _SURELY_PRODUCTIVE:
            _require_productive(Z * self._per_unit, sectors)

    def inverse(self) -> Array:
        return np.linalg.inv(_identity_less(self.Z * self._per_unit))

    def output_for(self, final_demand: Array) -> Array:
        """(I - A)^-1 f."""
        return self._solve(final_demand, transposed=False)

    def effects_of(self, direct: Array) -> Array:
        """c (I - A)^-1, for one row c of direct effects per unit of output, or several."""
        return self._solve(direct.T, transposed=True).T

    def _solve(self, known: Array, transposed: bool) -> Array:
        """Solve for a vector, or for each column of a matrix."""
        if len(known) >= ITERATE_FROM:
            rows = np.atleast_2d(known.T)
            if transposed:
                found = iterate(rows, self.Z, before=1.0, after=self._per_unit)
            else:
                found = iterate(rows, self.Z.T, before=self._per_unit, after=1.0)
            if found is not None:
                return found.T.reshape(known.shape)
        matrix = _identity_less(self.Z * self._per_unit)
        if transposed:
            matrix = matrix.T
        return np.linalg.solve(matrix, known)


def _identity_less(A: Array) -> Array:
    """I - A, in A's own memory."""
    np.negative(A, out=A)
    A[np.diag_indices(len(A))] += 1
    return A


def _require_productive(A: Array, sectors: Labels) -> None:
    """Raise unless A's spectral radius is below 1. For A >= 0 that holds exactly when all multipliers are positive."""
    try:
        multipliers = np.linalg.solve(_identity_less(np.abs(A)).T, np.ones(len(A)))
        if multipliers.min() > 0 and multipliers.max() < _LARGEST_MULTIPLIER:
            return
    except np.linalg.LinAlgError:
        pass
    if A.min() < 0 and np.abs(np.linalg.eigvals(A)).max() < 1 - 1 / _LARGEST_MULTIPLIER:
        return
    sums = np.abs(A).sum(axis=0)
    cases = (f"{name_of(sectors, j)} ({figure(sums[j], 4)})" for j in np.flatnonzero(sums > _SURELY_PRODUCTIVE))
    raise NotProductiveError(
        "The system is not productive, so it has no Leontief inverse. Inputs per unit of output add up to 1 or more "
        f"in sector {listing(cases)}. Check those columns, and that output includes value added."
    )
