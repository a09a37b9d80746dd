"""Projecting one window from levels by sector."""

from dataclasses import replace
from typing import Any

import numpy as np

from iotxl.engine.arrays import Array, Mask, as_vector, for_some_sectors, ratio
from iotxl.engine.solvers.allocation import spread
from iotxl.engine.tables.adjustment import ALL, Adjustment, by_sector
from iotxl.engine.tables.balance import Adjusted, balance
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.cells import Cells
from iotxl.engine.updating.closing import replaced_by_imports
from iotxl.engine.updating.drift import Drift
from iotxl.engine.updating.levels import FINAL_DEMAND, GDP, IMPORTS, OUTPUT, TAXES, VALUE_ADDED
from iotxl.engine.updating.sums import Side, Structure, Sum
from iotxl.engine.updating.window import METHODS, RECONCILE, solve_window
from iotxl.errors import InputError
from iotxl.text import one_of, quoted


def update(
    table: Table,
    final_demand: Any = None,
    value_added: Any = None,
    imports: Any = None,
    taxes: Any = None,
    output: Any = None,
    method: str = "joint",
    *,
    gdp: float | None = None,
    reconcile: str = VALUE_ADDED,
) -> Adjusted:
    """Project a table to new levels. Returns the balanced `.table` and the `.adjustments` made on the way.

    Each level is one figure for each sector, or a dict for some sectors, and is optional: costs that are left out keep
    their ratio to output, and final demand keeps its mix. If everything is stated and income differs from expenditure,
    `reconcile` ("Value added" or "Final demand") says which is scaled. `method` is "joint" or "hybrid".
    """
    method, reconcile = one_of(method, METHODS, "method"), one_of(reconcile, RECONCILE, "side to reconcile")
    start = balance(table)
    base = start.table
    cells, stated = Cells(base), _stated_output(output, base)
    closed = (stated == 0) & (base.output != 0)
    structure = Structure(replaced_by_imports(base, closed) if closed.any() else base)
    demand = _components(base.F, for_some_sectors(final_demand, "final_demand", base.sectors))
    sums = [
        _for_each("final_demand", FINAL_DEMAND, "demand", cells.F, demand),
        _for_each(
            "value_added",
            VALUE_ADDED,
            "costs",
            cells.L.T,
            _components(base.L.T, for_some_sectors(value_added, "value_added", base.sectors)),
        ),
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
    warnings = Drift(base).after(structure.table, window, named).warnings(window)
    return Adjusted(window.table, start.adjustments + dropped + window.adjustments, list(warnings.values()))


def _stated_output(output: Any, base: Table) -> Array:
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
    for i in np.flatnonzero(stated):
        cells[i] = spread(block[i], totals[i], growth) if block[i].any() else largest * totals[i]
    return cells
