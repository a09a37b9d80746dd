"""Projecting one window from levels by sector."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from iotxl.engine.arrays import Array, Mask, as_vector, for_some_sectors, ratio
from iotxl.engine.solvers.allocation import spread_rows
from iotxl.engine.tables.adjustment import ALL, Adjustment, by_sector
from iotxl.engine.tables.balance import Adjusted, balance
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND, GDP, IMPORTS, OUTPUT, TAXES, VALUE_ADDED
from iotxl.engine.updating.cells import Cells
from iotxl.engine.updating.closing import replaced_by_imports
from iotxl.engine.updating.drift import Drift
from iotxl.engine.updating.sums import Side, Structure, Sum
from iotxl.engine.updating.window import METHODS, RECONCILE, Window, solve_window
from iotxl.errors import InputError
from iotxl.text import listing, one_of, quoted

Levels: TypeAlias = Mapping[str, float] | ArrayLike


def update(
    table: Table,
    final_demand: Levels | None = None,
    value_added: Levels | None = None,
    imports: Levels | None = None,
    taxes: Levels | None = None,
    output: Levels | None = None,
    method: str = "joint",
    *,
    gdp: float | None = None,
    reconcile: str = VALUE_ADDED,
) -> Adjusted:
    """Project a table to new levels, in one step.

    Each level is one figure for each sector, or a dict or a Series for some sectors. All are optional: costs that are
    left out keep their ratio to output, and final demand keeps its mix.

    Args:
        table: The base table. Gaps of rounding are closed first.
        final_demand: Each sector's sales to final users.
        value_added: Each sector's value added.
        imports: Each sector's imported inputs.
        taxes: The taxes less subsidies on the products that each sector buys.
        output: Each sector's gross output.
        method: "joint" meets every consistent level. "hybrid" is the published method.
        gdp: Total value added.
        reconcile: "Value added" or "Final demand": which is scaled if everything is stated, and income differs from
            expenditure.

    Returns:
        The balanced `.table`, the `.adjustments` made on the way, and the `.warnings` that `iotxl project` would print.

    Raises:
        InputError: An argument is unusable, or names a sector that the table lacks.
        BalanceError: The base table does not balance.
        InfeasibleError: No table comes near the levels.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> later = iotxl.update(table, final_demand=[50, 240])
        >>> later.table.output.round(6).tolist(), later.warnings
        ([110.0, 240.0], [])
    """
    method, reconcile = one_of(method, METHODS, "method"), one_of(reconcile, RECONCILE, "side to reconcile")
    start = balance(table)
    base = start.table
    cells, stated = Cells(base), _stated_output(output, base)
    closed = (stated == 0) & (base.output != 0)
    structure = Structure(replaced_by_imports(base, closed) if closed.any() else base)
    demand = _components(base.F, for_some_sectors(final_demand, "final_demand", base.sectors))
    income = _components(base.L.T, for_some_sectors(value_added, "value_added", base.sectors))
    sums = [
        _for_each("final_demand", FINAL_DEMAND, "demand", cells.F, demand),
        _for_each("value_added", VALUE_ADDED, "costs", cells.L.T, income),
        _for_each("imports", IMPORTS, "costs", cells.M, for_some_sectors(imports, "imports", base.sectors)),
        _for_each("taxes", TAXES, "costs", cells.T, for_some_sectors(taxes, "taxes", base.sectors)),
        _for_each("output", OUTPUT, "output", cells.output, stated),
    ]
    dropped = [change for one in sums for change in _dropped(one, cells, closed)]
    sums = [_less(one, closed[cells.sector_of[one.cells]]) for one in sums]
    if base.import_columns:  # net final demand is stated, so its imports are too
        is_import = np.isin(sums[0].cells, cells.F[:, cells.is_imports])
        sums[:1] = [_less(sums[0], ~is_import), _less(sums[0], is_import)]
    sums = [one for one in sums if one.cells.size]
    if gdp is not None:
        sums.append(_total_value_added(gdp, cells))

    window = solve_window(base, sums, method, reconcile, structure)
    named = {base.sectors[i] for i in np.flatnonzero(~np.isnan(stated))}
    drift = Drift(base).after(structure.table, window, named)
    warnings = [text.replace("Sheet Log shows", ".adjustments shows") for text in drift.warnings(window).values()]
    changes = start.adjustments + dropped + window.adjustments
    return Adjusted(window.table, changes, start.warnings + _not_met(sums, cells, window) + warnings)


def _not_met(sums: list[Sum], cells: Cells, window: Window) -> list[str]:
    """A warning for the arguments that the result misses, unless one of a conflict names them."""
    values = cells.values(window.table)
    missed = {one.source: None for one in sums if not one.holds_in(values) and one.source not in window.conflict}
    if not missed:
        return []
    return [f"What was stated for {listing(missed)} is NOT met. See .adjustments."]


def _stated_output(output: object, base: Table) -> Array:
    levels = for_some_sectors(output, "output", base.sectors)
    if (negative := np.flatnonzero(levels < 0)).size:
        raise InputError(f"output is negative for {quoted(base.sectors[i] for i in negative)}. Give zero or more.")
    return levels


def _for_each(argument: str, variable: str, side: Side, cells: Array, levels: Array) -> Sum:
    """A statement of each level that is not NaN. A sector's final demand is never an outlet."""
    is_given = ~np.isnan(levels)
    width = len(levels) if is_given.all() and side != "demand" else 1
    return Sum(
        source=argument,
        variable=variable,
        sector=ALL,
        side=side,
        cells=cells[is_given],
        width=width,
        each=levels[is_given],
    )


def _less(one: Sum, unwanted: Mask) -> Sum:
    return replace(one, cells=one.cells[~unwanted], each=np.asarray(one.each)[~unwanted])


def _dropped(one: Sum, cells: Cells, closed: Mask) -> list[Adjustment]:
    levels = np.bincount(cells.sector_of[one.cells], one.each, cells.n)
    reason = "The sector's output is assumed to be zero."
    return by_sector(one.variable, cells.table.sectors, levels, levels * ~closed, levels, reason)


def _total_value_added(gdp: float, cells: Cells) -> Sum:
    total = float(as_vector(gdp, "gdp", 1)[0])
    if total <= 0:
        raise InputError(f"gdp is {gdp}. Give the level of total value added, which is above zero.")
    every = cells.L.ravel()
    return Sum(
        source="gdp",
        variable=GDP,
        sector=ALL,
        side="costs",
        cells=every,
        width=cells.n,
        total=total,
        is_economy_wide=True,
    )


def _components(block: Array, totals: Array) -> Array:
    """Each row's new total, split as in the base. An empty row puts it in the largest component."""
    stated = ~np.isnan(totals)
    growth = float(ratio(np.abs(totals[stated]).sum(), np.abs(block[stated].sum(axis=1)).sum())) or 1.0
    cells = np.full(block.shape, np.nan)
    largest = np.arange(block.shape[1]) == np.abs(block).sum(axis=0).argmax()
    is_empty = ~block.any(axis=1)
    cells[stated & is_empty] = np.outer(totals[stated & is_empty], largest)
    cells[stated & ~is_empty] = spread_rows(block[stated & ~is_empty], totals[stated & ~is_empty], growth)
    return cells
