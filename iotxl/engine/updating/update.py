"""Projecting one window from levels by sector."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from iotxl.engine.arrays import Array, as_vector, ratio
from iotxl.engine.solvers.allocation import spread
from iotxl.engine.tables.balance import Adjusted, balance
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import L_ROWS, M_ROW, T_ROW, VALUE_ADDED, Levels
from iotxl.engine.updating.window import METHODS, RECONCILE, solve_window
from iotxl.errors import InputError, located
from iotxl.text import choose, one_of, quoted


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
    levels = Levels.blank(base)
    levels.demand[:] = _components(base.F, sector_values(final_demand, "final_demand", base))
    levels.costs[L_ROWS] = _components(base.L.T, sector_values(value_added, "value_added", base)).T
    levels.costs[M_ROW] = sector_values(imports, "imports", base)
    levels.costs[T_ROW] = sector_values(taxes, "taxes", base)
    levels.output = sector_values(output, "output", base)
    if (negative := np.flatnonzero(levels.output < 0)).size:
        raise InputError(f"output is negative for {quoted(base.sectors[i] for i in negative)}. Give zero or more.")
    if gdp is not None:
        levels.gdp = float(as_vector(gdp, "gdp", 1)[0])
        if levels.gdp <= 0:
            raise InputError(f"gdp is {gdp}. Give the level of total value added, which is above zero.")
    result = solve_window(base, levels, method, reconcile)
    return Adjusted(result.table, start.adjustments + result.adjustments)


def sector_values(values: Any, name: str, table: Table) -> Array:
    """One figure for each sector, from a vector or a dict. NaN where none is given."""
    levels = np.full(len(table.sectors), np.nan)
    if isinstance(values, Mapping):
        index = {sector: i for i, sector in enumerate(table.sectors)}
        with located(name):
            for sector, level in values.items():
                levels[choose(str(sector), index, "sector")] = as_vector(level, str(sector), 1)[0]
    elif values is not None:
        levels[:] = as_vector(values, name, len(levels), table.sectors)
    return levels


def _components(block: Array, totals: Array) -> Array:
    """Each row's new total, split as in the base. An empty row puts it in the largest component."""
    stated = ~np.isnan(totals)
    growth = float(ratio(np.abs(totals[stated]).sum(), np.abs(block[stated].sum(axis=1)).sum())) or 1.0
    cells = np.full(block.shape, np.nan)
    largest = np.arange(block.shape[1]) == np.abs(block).sum(axis=0).argmax()
    for i in np.flatnonzero(stated):
        cells[i] = spread(block[i], totals[i], growth) if block[i].any() else largest * totals[i]
    return cells
