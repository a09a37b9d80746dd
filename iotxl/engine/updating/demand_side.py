"""Demand-side output: the first estimate of a window's output, from final demand and the base's coefficients."""

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.solvers.fixed_point import settle
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.closure import Closure
from iotxl.engine.updating.levels import L_ROWS, M_ROW, Levels
from iotxl.engine.updating.prior import purchases_growth

_TELLING = 0.25  # of value added: a smaller component, such as taxes, says too little about output


def imply_outputs(base: Table, levels: Levels) -> None:
    """Where only some value added is stated, give an output to the sectors concerned whose demand is left out.

    They then keep their ratio of value added to output, and their own final demand takes up the change.
    """
    stated = ~np.isnan(levels.costs[L_ROWS])
    if (~stated & (base.L != 0)).any():
        before = (base.L * stated).sum(axis=0)
        growth = ratio(np.nansum(levels.costs[L_ROWS], axis=0), before)
        free = (np.abs(base.F) * np.isnan(levels.demand)).sum(axis=1) > np.abs(base.F).sum(axis=1) / 2
        led = (growth > 0) & free & np.isnan(levels.output)
        if levels.gdp is not None:  # the other components then make up GDP
            led &= (stated | (base.L == 0)).all(axis=0)
        if before[led].sum() >= _TELLING * base.value_added[led].sum():
            levels.output[led] = (growth * base.output)[led]


def clashing_demand(closure: Closure, x: Array) -> Mask:
    """The yielding cells of final demand, in sectors whose stated output all but contradicts them."""
    levels = closure.levels
    if levels.yielding is None or not levels.yielding.any():
        return np.zeros(levels.demand.shape, bool)
    share = ratio(x - closure.expected(x).f, closure.base.Z @ ratio(x, closure.base_output))
    far = ~closure.led & ((share < levels.leeway**-3) | (share > levels.leeway**3))
    return levels.yielding & far[:, None]


def demand_side_output(system: System, closure: Closure, substitute: bool) -> Array:
    """x = (I - A)^-1 f, with stated outputs taken as given.

    With `substitute`, a sector whose value added follows its output, but whose imports or taxes are stated, buys from
    other sectors whatever is left: fewer imports mean more domestic inputs.
    """
    stated, x0, Z = closure.levels.output, system.x, system.Z
    given = ~np.isnan(stated)
    if given.all():
        return stated
    if given.any():
        system = System(Z * ~given[:, None], x0)
    fixed = (closure.ratios != 0) & ~closure.free_costs
    substituting = fixed[M_ROW:].any(axis=0) & ~fixed[L_ROWS].any(axis=0) & substitute
    solved: dict[bytes, Array] = {}
    x = np.where(given, stated, x0)

    def output_for(demand: Array) -> Array:
        known = np.where(given, stated, demand)
        if known.tobytes() not in solved:
            solved[known.tobytes()] = np.where(given, stated, system.output_for(known))
        return solved[known.tobytes()].copy()

    def respond(estimate: Array) -> Array:
        nonlocal x
        margins = closure.expected(estimate)
        costs = margins.w  # before any gap is closed
        closure.close(margins, np.ones(len(x0), bool))
        demand = margins.f
        if substituting.any():
            growth = ratio(estimate, x0)
            demand += Z @ ((purchases_growth(closure.base, growth, costs) - growth) * substituting)
        x = output_for(demand)
        x[np.abs(x) <= 1e-13 * x0] = 0
        return x

    settle(respond, output_for(closure.expected(x).f), np.maximum(x0, 1e-3 * x0.mean()))
    return x
