"""RAS: scale a matrix by rows and columns until it has the given totals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from iotxl.engine.arrays import Array, Labels, Mask, as_array, as_matrix, as_vector, labels_of, like, name_of, positions
from iotxl.engine.solvers.scaling import Signed, Totals
from iotxl.engine.solvers.warm_start import SMALLEST, warm_start
from iotxl.errors import InfeasibleError, InputError
from iotxl.text import figure, listing

if TYPE_CHECKING:
    import pandas as pd

FixedCells = Mapping[tuple[int | str, int | str], float]
_ROUNDING = 1e-14  # the relative error of a sum of many doubles
_NEARLY_EXACT = 1e-13  # so small an error is accepted whatever the tolerance
_MARGIN = 0.9  # of the tolerance is aimed at, which leaves room for rounding in the last multiplication


@dataclass(frozen=True)
class RasResult:
    """What `iotxl.ras` returns.

    Attributes:
        matrix: The balanced matrix: a DataFrame if one was given, and otherwise an array.
        iterations: How many it took.

    Example:
        >>> import iotxl
        >>> iotxl.ras([[1, 1], [1, 1]], [30, 10], [20, 20]).matrix.round(6).tolist()
        [[15.0, 15.0], [5.0, 5.0]]
    """

    matrix: "Array | pd.DataFrame"
    iterations: int

    def __repr__(self) -> str:
        rows, columns = self.matrix.shape
        return f"<iotxl.RasResult: .matrix of {rows} x {columns}, in {self.iterations} iterations>"


def ras(
    matrix: ArrayLike,
    row_totals: ArrayLike,
    col_totals: ArrayLike,
    fixed: ArrayLike | FixedCells | None = None,
    tolerance: float = 1e-9,
) -> RasResult:
    """Find X_ij = r_i matrix_ij s_j with the given row and column totals.

    Negative cells are divided by r_i s_j instead (GRAS), so signs and zeros are kept. A total of zero empties a row or
    column whose cells have one sign. The iteration stops when each total is met to the relative `tolerance`.

    Args:
        matrix: The starting values: a list, an array or a DataFrame.
        row_totals: One total for each row. Labelled totals are matched by label.
        col_totals: One for each column. They must have the same sum as those of the rows.
        fixed: Cells to hold, in the shape of the matrix: a number is the value that its cell must take, and NaN or None
            leaves it free. A matrix of True and False holds the True cells at their present values. A dict
            {(row, column): value} also serves.
        tolerance: The relative error allowed in each total, from 1e-15 to below 1.

    Returns:
        A RasResult, with the balanced `matrix` and the number of `iterations`.

    Raises:
        InputError: A cell is not a number, or the shapes or labels do not match.
        InfeasibleError: No such matrix meets the totals. The message names the rows and columns at fault.

    Example:
        >>> import iotxl
        >>> iotxl.ras([[1, 1], [1, 1]], row_totals=[30, 10], col_totals=[20, 20]).matrix.round(6).tolist()
        [[15.0, 15.0], [5.0, 5.0]]
    """
    prior = as_matrix(matrix, "matrix")
    rows, columns = labels_of(matrix, "index"), labels_of(matrix, "columns")
    u = as_vector(row_totals, "row_totals", prior.shape[0], rows)
    v = as_vector(col_totals, "col_totals", prior.shape[1], columns)
    if not isinstance(tolerance, int | float | np.floating) or not 1e-15 <= tolerance < 1:
        raise InputError(f"tolerance is {tolerance}. It is relative: give a number from 1e-15 to below 1, like 1e-9.")
    gross = np.abs(u).sum() + np.abs(v).sum()
    if abs(u.sum() - v.sum()) > max(tolerance, _ROUNDING) * gross / 2:
        raise InfeasibleError(
            f"The row totals add up to {figure(u.sum(), 12)} and the column totals to {figure(v.sum(), 12)}. "
            "The two sums must be equal: correct one set, or scale it to the other."
        )
    if fixed is None:
        result, iterations = _fit(prior, u, v, tolerance, rows, columns)
        return RasResult(like(matrix, result), iterations)

    values = _fixed_values(fixed, prior, rows, columns)
    held = ~np.isnan(values)
    values = np.where(held, values, 0)
    rest_u, rest_v = u - values.sum(axis=1), v - values.sum(axis=0)
    rest_u[np.abs(rest_u) <= _NEARLY_EXACT * np.abs(u)] = 0
    rest_v[np.abs(rest_v) <= _NEARLY_EXACT * np.abs(v)] = 0
    try:
        result, iterations = _fit(np.where(held, 0, prior), rest_u, rest_v, tolerance, rows, columns)
    except InfeasibleError as error:
        raise InfeasibleError(f"With the fixed cells taken out: {error}") from None
    return RasResult(like(matrix, result + values), iterations)


def _fixed_values(fixed: Any, prior: Array, rows: Labels, columns: Labels) -> Array:
    if isinstance(fixed, Mapping):
        values = np.full(prior.shape, np.nan)
        for cell, value in fixed.items():
            try:
                at = tuple(
                    labels.index(part) if labels and isinstance(part, str) else part
                    for part, labels in zip(cell, (rows, columns), strict=True)
                )
                values[at] = as_array(value, f"fixed {cell}")
            except (IndexError, TypeError, ValueError):
                raise InputError(f"fixed: the matrix has no cell {cell!r}. Give (row, column) pairs.") from None
        return values
    return _fixed_matrix(fixed, prior, rows, columns)


def _fixed_matrix(fixed: Any, prior: Array, rows: Labels, columns: Labels) -> Array:
    values = np.atleast_2d(as_array(fixed, "fixed", blanks=True))
    if values.shape != prior.shape:
        raise InputError(
            f"fixed has {values.shape[0]} rows and {values.shape[1]} columns, "
            f"but the matrix has {prior.shape[0]} and {prior.shape[1]}. Give it the shape of the matrix."
        )
    for axis, wanted in enumerate((rows, columns)):
        if wanted and (own := labels_of(fixed, ("index", "columns")[axis])):
            values = values.take(positions(own, wanted, "fixed"), axis=axis)
    if np.asarray(fixed).dtype == bool:
        return np.where(values == 1, prior, np.nan)
    return values


def _fit(prior: Array, u: Array, v: Array, tolerance: float, rows: Labels, columns: Labels) -> tuple[Array, int]:
    signed = Signed(_without_emptied_lines(prior, u, v))
    if v.any():  # the two sums may differ within the tolerance, and the solver needs them equal
        v = v + np.abs(v) * ((u.sum() - v.sum()) / np.abs(v).sum())
    problem = Totals(signed, u, v)
    aim = max(_MARGIN * tolerance, _ROUNDING)
    warm = None
    if problem.is_plain and prior.size >= SMALLEST:
        warm = warm_start(signed.positive, u, v, _MARGIN * aim)
    if warm is None:
        _require_signs("Row", *signed.row_parts(np.ones(len(v))), u, rows)
        _require_signs("Column", *signed.column_parts(np.ones(len(u))), v, columns)
    start, sweeps = warm or (np.zeros(len(v)), 0)
    state, iterations = problem.solve(start, aim)
    if state.error <= max(tolerance, _NEARLY_EXACT):
        return signed.scaled(state.r, state.s), sweeps + iterations
    with np.errstate(all="ignore"):
        found = problem.bottleneck(state)
    if found:
        raise InfeasibleError(_bottleneck_message(*found, u, v, rows, columns, signed.has_negatives))
    worst = int(np.argmax(np.nan_to_num(np.abs(state.gradient))))
    raise InfeasibleError(
        f"The totals cannot be met to {tolerance:g} with these zeros and signs: column {name_of(columns, worst)} stays "
        f"off by {figure(state.gradient[worst])}. Check its total, fill some zero cells, or loosen the tolerance."
    )


def _without_emptied_lines(prior: Array, u: Array, v: Array) -> Array:
    """Empty each line whose total is zero and whose cells have one sign. That can leave others with one sign."""
    if u.all() and v.all():
        return prior
    prior = prior.copy()
    emptied = True
    while emptied:
        emptied = False
        for lines, totals in ((prior, u), (prior.T, v)):
            zero = np.flatnonzero(totals == 0)
            one_sign = zero[(lines[zero] > 0).any(axis=1) != (lines[zero] < 0).any(axis=1)]
            lines[one_sign] = 0
            emptied |= bool(one_sign.size)
    return prior


def _require_signs(kind: str, positive: Array, negative: Array, totals: Array, labels: Labels) -> None:
    problems = []
    for i in np.flatnonzero(((totals > 0) & (positive == 0)) | ((totals < 0) & (negative == 0))):
        sign = "positive" if totals[i] > 0 else "negative"
        problems.append(
            f"{kind} {name_of(labels, i)} must add up to {figure(totals[i])}, but has no {sign} cell left to scale. "
            "RAS keeps zeros and signs: change the total, or put a starting value in a cell."
        )
    if problems:
        raise InfeasibleError(*problems)


def _bottleneck_message(
    in_rows: Mask, in_columns: Mask, u: Array, v: Array, rows: Labels, columns: Labels, has_negatives: bool
) -> str:
    def lines(kind: str, chosen: Mask, totals: Array, labels: Labels) -> tuple[str, str]:
        """Some rows or columns in words, and the sum of their totals."""
        indexes = np.flatnonzero(chosen & (totals != 0))
        if len(indexes) > 1:
            kind += "s"
        return f"{kind} {listing(name_of(labels, i) for i in indexes)}", figure(totals[indexes].sum(), 10)

    if in_rows.sum() + in_columns.sum() <= (len(u) + len(v)) / 2:
        needy, need = lines("row", in_rows, u, rows)
        sources, supply = lines("column", in_columns, v, columns)
    else:  # the remaining lines tell the same story, shorter
        needy, need = lines("column", ~in_columns, v, columns)
        sources, supply = lines("row", ~in_rows, u, rows)
    cause = "zeros and signs" if has_negatives else "zeros"
    return (
        f"The {cause} make these totals impossible: {needy} must add up to {need}, but can draw only on {sources}, "
        f"which must add up to {supply}. Change these totals, or fill a zero cell."
    )
