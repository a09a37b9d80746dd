"""One window of a projection: from a balanced table and stated levels to the next balanced table."""

import copy
from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.fixed_point import settle
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.adjustment import Adjustment, by_sector
from iotxl.engine.tables.balance import Adjusted
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.closure import Closure, Margins
from iotxl.engine.updating.demand_side import clashing_demand, demand_side_output, imply_outputs
from iotxl.engine.updating.flows import SMALL, Flows
from iotxl.engine.updating.levels import FINAL_DEMAND, L_ROWS, M_ROW, OUTPUT, T_ROW, VALUE_ADDED, Levels
from iotxl.engine.updating.prior import demand_growth, sector_growth
from iotxl.errors import InfeasibleError
from iotxl.text import figure, quoted

METHODS = ("joint", "hybrid")
RECONCILE = (VALUE_ADDED, FINAL_DEMAND)
_YIELDED = (
    "The sector's own row for Output wins over the general row for final demand: to meet both, other sectors would "
    "have had to change their use of it sharply."
)
_STARTED = (
    "The sector was idle and buys no inputs, so its output counts as value added. Sheet New sectors can give it inputs."
)


def solve_window(base: Table, levels: Levels, method: str = "joint", reconcile: str = VALUE_ADDED) -> Adjusted:
    """Meet the levels with a table whose flows are the base's, scaled by rows and columns.

    Both methods start from demand-side output. `hybrid` keeps it, and `joint` solves for output together with Z.
    """
    x0 = base.output
    x0[np.abs(x0) <= 1e-13 * x0.max()] = 0
    levels = copy.deepcopy(levels)
    adjustments: list[Adjustment] = []
    base = _without_closed_sectors(base, levels, x0, adjustments)
    system = System(base.Z, x0, base.sectors)
    imply_outputs(base, levels)
    closure = Closure(base, levels, reconcile)
    x = demand_side_output(system, closure, method == "joint")
    yielded, asked = clashing_demand(closure, x), levels.demand.copy()
    if yielded.any():
        levels.demand[yielded] = np.nan
        closure = Closure(base, levels, reconcile)
        x = demand_side_output(system, closure, method == "joint")
    margins = closure.margins(x)
    if not (x > 0).any():
        raise InfeasibleError("The assumptions leave no output in any sector. Check their signs and units.")

    stated = np.where((x == 0) & (margins.w == 0), 0, levels.output)
    if method == "hybrid":
        stated = np.where(x < 0, np.maximum(margins.w, SMALL * x0), x)
        adjustments += by_sector(OUTPUT, base.sectors, x, stated, x0, "Final demand implied a negative output.")
        x = stated
    growth = h = demand_growth(x0, x)
    if np.isnan(stated).any():
        h = sector_growth(base, system, growth, margins.costs, closure.led, ~np.isnan(levels.costs[M_ROW]))
    size = np.maximum(np.abs(x), 0.01 * (np.abs(margins.demand).sum(axis=1) + np.abs(margins.costs).sum(axis=0)))
    size = np.where(size > 0, size, SMALL * size.max())
    held = list(levels.coefficients)
    flows = Flows(base.Z, stated, growth, h, size, ([i for i, _ in held], [j for _, j in held]))

    def margins_for(estimate: Array) -> Margins:
        nonlocal margins
        margins = closure.margins(estimate)
        flows.hold(np.array([a * estimate[j] for (_, j), a in levels.coefficients.items()]))
        if method == "hybrid":
            flows.repair_totals(margins)
        else:
            flows.repair_sectors(margins, closure)
        return margins

    if closure.follows_output or levels.coefficients:
        start = flows.approach(margins_for, x) if np.isnan(stated).any() else x
        settle(lambda estimate: flows.solve(margins_for(estimate)), start, size)
    else:
        flows.solve(margins_for(x))
    table = _assembled(base, flows.result(), margins, x0)
    before, after = (np.where(yielded, block, table.F).sum(axis=1) for block in (asked, table.F))
    adjustments += [
        replace(a, requested=True) for a in by_sector(FINAL_DEMAND, base.sectors, before, after, size, _YIELDED)
    ]
    started = (x0 == 0) & closure.free_costs.any(axis=0)
    adjustments += by_sector(
        VALUE_ADDED, base.sectors, base.value_added * started, table.value_added * started, size, _STARTED
    )
    return Adjusted(table, adjustments + margins.adjustments + closure.gdp_adjustment(table.gdp))


def _without_closed_sectors(base: Table, levels: Levels, x0: Array, adjustments: list[Adjustment]) -> Table:
    """Prepare for sectors that make nothing, changing `levels` in place.

    Imports take the place of a sector whose output is zero. An idle sector whose row holds imported products (in a
    table of total flows) stays idle, and its negative final demand covers what is used.
    """
    resold = (x0 == 0) & (base.F < 0).any(axis=1) & np.isnan(levels.output) & ~np.nan_to_num(levels.costs).any(axis=0)
    closed = (levels.output == 0) & (x0 != 0)
    if closed.any():
        reason = "The sector's output is assumed to be zero."
        for name, block in ((FINAL_DEMAND, levels.demand), ("Value added, imports and taxes", levels.costs.T)):
            stated = np.nansum(block, axis=1)
            adjustments += by_sector(name, base.sectors, stated, stated * ~closed, x0, reason)
            block[closed] = 0
        if not base.M.any() and base.Z[np.ix_(closed, ~closed)].any():
            raise InfeasibleError(
                f"Output is zero for {quoted(base.sectors[i] for i in np.flatnonzero(closed))}, but other sectors buy "
                "from it, and this table has no row of imports to take its place. Close it on sheet New sectors, "
                "and name a successor."
            )
        base = base._with(Z=base.Z * ~closed[:, None], M=base.M + base.Z[closed].sum(axis=0))
    levels.output[resold] = 0
    levels.demand[resold[:, None] & (base.F < 0)] = np.nan
    return base


def _assembled(base: Table, Z: Array, margins: Margins, x0: Array) -> Table:
    costs = margins.costs
    table = base._with(Z=Z, F=margins.demand, L=costs[L_ROWS], M=costs[[M_ROW]], T=costs[[T_ROW]])
    x = table.output
    if not np.isfinite(x).all() or np.abs(x - table.sales).max() > 1e-9 * np.abs(x).max():
        raise InfeasibleError("No balanced table was found for these assumptions. Check their sizes and units.")
    if (negative := np.flatnonzero(x < -1e-9 * x.max())).size:
        raise InfeasibleError(
            f"The assumptions make output negative for {quoted(base.sectors[i] for i in negative)}: negative final "
            "demand (imports or inventories) outgrows all other uses. Lower its growth, or state the sector's output."
        )
    return table._with(satellites={name: row * ratio(x, x0) for name, row in base.satellites.items()})


def sharp_changes(base: Table, table: Table, leeway: float) -> list[str]:
    """A warning for the sector whose purchases, and the one whose sales, strayed most from the base's coefficients."""
    growth, warnings, active = ratio(table.output, base.output), [], table.output != 0
    for verb, actual, usual in (
        ("buy from", table.Z.sum(axis=0), (active @ base.Z) * growth),
        ("sell to", table.Z.sum(axis=1), base.Z @ growth),
    ):
        share, gap = ratio(actual, usual, 1.0), np.abs(actual - usual)
        gap *= active
        gap *= (share < 1 / max(leeway, 1.25)) | (share > max(leeway, 1.25))
        if gap[i := int(gap.argmax())] > 1e-4 * table.gdp:
            warnings.append(
                f'the assumptions make "{base.sectors[i]}" {verb} other sectors {figure(actual[i], 4)}, where '
                f"unchanged coefficients would give {figure(usual[i], 4)}. Does its final demand fit?"
            )
    return warnings
