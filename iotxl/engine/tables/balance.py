"""Checking that sales equal costs, and absorbing the gaps that published tables have."""

from dataclasses import dataclass, field

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.solvers.allocation import shift
from iotxl.engine.tables.adjustment import Adjustment, by_sector
from iotxl.engine.tables.table import Table
from iotxl.errors import BalanceError, InputError
from iotxl.text import figure, listing, quoted

TOLERATED_SHARE = 0.005
_NOISE = 1e-8  # of the largest output: what a publisher's own spreadsheet leaves in a sector with no output
_EVIDENCE = 25  # distinct figures needed to believe in a step that is not a decimal place


@dataclass(frozen=True)
class Adjusted:
    """A balanced table, and every change that was made to reach it. `warnings` say what moved far."""

    table: Table
    adjustments: list[Adjustment]
    warnings: list[str] = field(default_factory=list)


def balance(table: Table, *, force: bool = False) -> Adjusted:
    """Make each sector's sales equal its costs.

    A gap that the printed precision or 0.5% of the sector's output explains is absorbed; a larger one is an error,
    unless `force` is set. The gap goes to the sector's final demand, which leaves GDP and the coefficients as
    published. Where final demand is too small to take it, it goes to value added.
    """
    if not isinstance(table, Table):
        raise InputError(f"Expected an iotxl.Table, not {type(table).__name__}. Use iotxl.Table or iotxl.read_table.")
    costs, sales = table.output, table.sales
    gap = costs - sales
    size = np.maximum(np.abs(costs), np.abs(sales))
    large = _too_large(table, gap, size)
    if large.size and not force:
        raise BalanceError(_unbalanced(table, large))
    if not size.any():
        raise InputError("The table is empty: every sector's output is zero. Enter its figures first.")

    room, other_room = np.abs(table.F).sum(axis=1), np.abs(table.L).sum(axis=0)
    noise = np.abs(gap) <= 1e-13 * size
    to_demand = (np.abs(gap) < 0.5 * room) | ((room > 0) & (room >= other_room)) | ((other_room == 0) & (gap > 0))
    F = shift(table.F, np.where(to_demand & ~noise, gap, 0))
    L = shift(table.L.T, np.where(to_demand | noise, 0, -gap)).T
    result = table._with(F=F, L=L)
    output = np.where(to_demand, costs, sales)
    if (negative := np.flatnonzero(output < -_NOISE * size.max())).size:
        raise InputError(f"Output is negative for {quoted(table.sectors[i] for i in negative)}. Check their signs.")

    cause = "Balancing was asked for" if large.size else "The gap is within rounding"
    reason = f"In the base table, sales and costs differed. {cause}."
    return Adjusted(
        result,
        by_sector("Final demand", table.sectors, table.final_demand, result.final_demand, size, reason)
        + by_sector("Value added", table.sectors, table.value_added, result.value_added, size, reason),
    )


def unbalanced_sectors(table: Table) -> list[int]:
    """The sectors whose gap rounding does not explain, worst first."""
    costs, sales = table.output, table.sales
    return _too_large(table, costs - sales, np.maximum(np.abs(costs), np.abs(sales))).tolist()


def _too_large(table: Table, gap: Array, size: Array) -> np.ndarray:
    large = np.abs(gap) > np.maximum(TOLERATED_SHARE * size, _NOISE * size.max())
    if large.any():
        large &= np.abs(gap) > rounding_allowance(table) * (1 + 1e-9)
    found = np.flatnonzero(large)
    return found[np.argsort(-np.abs(gap[found]))]


def rounding_allowance(table: Table) -> float:
    """The gap that the printed precision explains."""
    # Each rounded cell is off by at most half a step; over many cells, errors grow as the square root.
    cells = 2 * (len(table.Z) - 1) + table.F.shape[1] + len(table.L) + int(table.M.any()) + int(table.T.any())
    return printed_step(table) * min(cells / 2, 2 * cells**0.5)


def printed_step(table: Table) -> float:
    """The step to which the figures were rounded, such as 0.1, or 0 if they show none."""
    values = np.unique(np.abs(np.concatenate([block.ravel()[:20_000] for block in (table.Z, table.F, table.L)])))
    steps = [10.0**-places for places in range(7)]
    if len(values) >= _EVIDENCE:  # a rounded table that was then put into another unit
        differences = np.diff(values, prepend=0)
        smallest = differences[differences > 1e-11 * values[-1]].min()
        if values[-1] >= 200 * smallest:
            steps.append(float(smallest))
    for step in sorted(steps, reverse=True):
        multiples = values / step
        if np.abs(multiples - multiples.round()).max() < 1e-3 and multiples[-1] >= 1:
            return step
    return 0.0


def _unbalanced(table: Table, large: np.ndarray) -> str:
    sales, costs = table.sales, table.output
    cases = (f'"{table.sectors[i]}" (sales {figure(sales[i])}, costs {figure(costs[i])})' for i in large.tolist())
    return (
        f"The table does not balance, by more than rounding explains, for {listing(cases, 20)}. "
        "Check that Z, F, L, M and T hold every part and no total. To have iotxl close the gaps, "
        'set "Balance base table" to yes (in Python, iotxl.balance(table, force=True)).'
    )


def totals_inside(matrix: Array) -> tuple[bool, bool]:
    """Whether the last row, and the last column, is the sum of the two or more before it."""

    def is_total(lines: Array) -> bool:
        parts, last = lines[:-1], lines[-1]
        if np.count_nonzero(parts.any(axis=1)) < 2 or np.count_nonzero(last) < 2:
            return False
        return bool((np.abs(parts.sum(axis=0) - last) <= 0.002 * np.abs(parts).sum(axis=0)).all())

    return is_total(matrix), is_total(matrix.T)
