"""Checking that sales equal costs, and absorbing the gaps that published tables have."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from iotxl.engine import display
from iotxl.engine.arguments import as_switch
from iotxl.engine.arrays import Array
from iotxl.engine.solvers.allocation import shift
from iotxl.engine.tables.adjustment import ALL, Adjustment, by_sector
from iotxl.engine.tables.table import Table, as_table
from iotxl.errors import BalanceError, InputError
from iotxl.text import counted, figure, listing, quoted

TOLERATED_SHARE = 0.005
_NOISE = 1e-8  # of the largest output: what a publisher's own spreadsheet leaves in a sector with no output
_EXACT = 1e-13  # of a sector's output: a smaller gap is the computer's own rounding
# Balancing changes the story if it moves a figure by more than both of these shares.
_LARGE_SHARE = 0.1  # of the figure itself
_LARGE_IN_GDP = 0.001
_EVIDENCE = 25  # distinct figures needed to believe in a step that is not a decimal place


@dataclass(frozen=True, repr=False)
class Adjusted:
    """What `iotxl.balance` and `iotxl.update` return.

    Attributes:
        table: The balanced table.
        adjustments: Every change that was made to your numbers to reach it.
        warnings: What moved far or looks implausible, in the words of `iotxl project`.

    Example:
        >>> import iotxl
        >>> iotxl.balance(iotxl.Table([[0, 50], [0, 0]], [50, 201], [100, 150]))
        <iotxl.Adjusted: .table of 2 sectors, 1 adjustment, 0 warnings>
    """

    table: Table
    adjustments: list[Adjustment]
    warnings: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return "\n".join([f"<{self._headline()}>", *display.first_lines(self.warnings, ".warnings")])

    def _repr_html_(self) -> str:
        warnings = display.first_lines(self.warnings, ".warnings")
        changes = display.first_lines([str(change) for change in self.adjustments], ".adjustments")
        return display.html([self._headline(), *warnings, *changes], self.table.to_frame())

    def _headline(self) -> str:
        counts = [counted(len(self.adjustments), "adjustment"), counted(len(self.warnings), "warning")]
        return f"iotxl.Adjusted: .table of {counted(len(self.table.sectors), 'sector')}, {', '.join(counts)}"


def balance(table: Table, *, force: bool = False) -> Adjusted:
    """Make each sector's sales equal its costs.

    A gap that the printed precision or 0.5% of the sector's output explains is absorbed. It goes to the sector's final
    demand, which leaves GDP and the coefficients as published. Where final demand is too small to take it, it goes to
    value added.

    Args:
        table: The table, which is not changed.
        force: Whether to close larger gaps too.

    Returns:
        The balanced `.table`, the `.adjustments`, and `.warnings` of any that are large.

    Raises:
        BalanceError: A gap is larger than rounding explains, and `force` is not set.
        InputError: `table` is not a Table, is empty, or has a sector with negative output.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], F=[50, 201], L=[100, 150])
        >>> iotxl.balance(table).table.final_demand.tolist()
        [50.0, 200.0]
    """
    table, force = as_table(table), as_switch(force, "force")
    _require_finite(table)
    costs, sales = table.output, table.sales
    gap = costs - sales
    size = np.maximum(np.abs(costs), np.abs(sales))
    large = _too_large(table, gap, size)
    if large.size and not force:
        raise BalanceError(_unbalanced(table, large))
    if not size.any():
        raise InputError("The table is empty: every sector's output is zero. Enter its figures first.")

    demand_room, income_room = np.abs(table.F).sum(axis=1), np.abs(table.L).sum(axis=0)
    demand_can_take_it = np.abs(gap) < 0.5 * demand_room
    demand_is_larger = (demand_room > 0) & (demand_room >= income_room)
    has_no_income = (income_room == 0) & (gap > 0)
    to_demand = demand_can_take_it | demand_is_larger | has_no_income
    gap = np.where(np.abs(gap) <= _EXACT * size, 0, gap)
    F = shift(table.F, np.where(to_demand, gap, 0))
    L = shift(table.L.T, np.where(to_demand, 0, -gap)).T
    result = table._with(F=F, L=L)
    output = np.where(to_demand, costs, sales)
    if (negative := np.flatnonzero(output < -_NOISE * size.max())).size:
        raise InputError(f"Output is negative for {quoted(table.sectors[i] for i in negative)}. Check their signs.")

    cause = "Balancing was asked for" if large.size else "The gap is within rounding"
    reason = f"In the base table, sales and costs differed. {cause}."
    changes = by_sector("Final demand", table.sectors, table.final_demand, result.final_demand, size, reason)
    changes += by_sector("Value added", table.sectors, table.value_added, result.value_added, size, reason)
    return Adjusted(result, changes, balancing_warnings(changes, result.gdp))


def balancing_warnings(adjustments: Sequence[Adjustment], gdp: float) -> list[str]:
    """For each variable, a warning of the largest change that balancing made, if it is large."""

    def size(change: Adjustment) -> float:
        return abs(change.after - change.before)

    warnings: dict[str, str] = {}
    for change in sorted(adjustments, key=size, reverse=True):
        is_large = size(change) > max(_LARGE_SHARE * abs(change.before), _LARGE_IN_GDP * gdp)
        if not is_large or change.requested:
            continue
        subject = change.variable
        if change.sector != ALL:
            subject += f" of {change.sector}"
        move = f"from {figure(change.before, 4)} to {figure(change.after, 4)}"
        warnings.setdefault(change.variable, f"{subject} had to move {move} to balance the table.")
    return list(warnings.values())


def _require_finite(table: Table) -> None:
    """A deep copy's cells can be changed in place, unchecked; and sums of huge figures overflow."""
    with np.errstate(all="ignore"):
        unusable = np.flatnonzero(~np.isfinite(table.output - table.sales))
    if unusable.size:
        names = quoted(table.sectors[i] for i in unusable)
        raise InputError(f"The sales or costs of {names} are not finite. Look for a blank or a huge figure.")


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
