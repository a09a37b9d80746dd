"""The method published for the Saudi Vision 2030 table: output from final demand alone, then RAS."""

from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.allocation import shift
from iotxl.engine.solvers.entropy import Conditions, nearest
from iotxl.engine.updating.balancing import FIRM, FREE, STATED, WEAKER_SIDE, Balanced, Draft
from iotxl.engine.updating.cells import Cells
from iotxl.engine.updating.economy import Economy
from iotxl.engine.updating.sums import Structure

SMALL = 1e-3  # the "small positive number" that replaces an impossible total, as a share of its expected size


def hybrid_draft(cells: Cells, draft: Draft, joint: Balanced, structure: Structure) -> Draft:
    """Steps 1 to 4. Balancing the result, in which every cell outside Z and every output is fixed, is step 5.

    The method needs every sector's demand and costs, so those that were left out are taken from the `joint` table.
    """
    if joint.converged:
        is_left_out = (draft.resistances == FREE) & ~cells.mask(cells.output)
        for one, _ in draft.totals:
            is_left_out[one.cells] &= one.holds_in(joint.values)  # what gives way is this method's to decide
        draft = replace(draft, values=np.where(is_left_out, joint.values, draft.values))
    values = _income_equal_to_expenditure(cells, draft)

    given = np.where(draft.resistances[cells.output] > FREE, values[cells.output], np.nan)
    for one, _ in draft.totals:
        if one.side == "output" and not one.is_economy_wide:
            given[cells.sector_of[one.cells]] = values[one.cells]
    economy = Economy(cells, structure.table, values, np.zeros(cells.count, bool))
    x = economy.output(given)
    primary = values[cells.costs].sum(axis=0)
    x = np.where(x < 0, np.maximum(primary, SMALL * structure.table.output), x)
    Z = economy.A * x

    u, v = x - values[cells.F].sum(axis=1), x - primary
    new_u, new_v = _reachable(u, Z.sum(axis=1)), _reachable(v, Z.sum(axis=0))
    larger, smaller = (new_u, new_v) if new_u.sum() > new_v.sum() else (new_v, new_u)
    if smaller.sum() > 0:
        larger *= smaller.sum() / larger.sum()
    values[cells.F] = shift(values[cells.F], _beyond_noise(u - new_u, x))
    values[cells.L] = shift(values[cells.L].T, _beyond_noise(v - new_v, x)).T
    values[cells.output] = x

    resistances = np.full(cells.count, STATED)
    resistances[cells.L], resistances[cells.output] = WEAKER_SIDE, FIRM
    return Draft(Z, values, resistances, [], [])


def _income_equal_to_expenditure(cells: Cells, draft: Draft) -> Array:
    """Step 1: the cells outside Z, scaled so that their totals hold and final demand equals all primary costs."""
    conditions = Conditions()
    conditions.add(cells.F.ravel(), 0.0, np.inf, cells.costs.ravel())
    for one, hold in draft.totals:
        if one.side != "output":
            conditions.add(one.cells, one.total or 0.0, hold)
    return nearest(np.zeros((1, 1)), draft.values, draft.resistances, conditions).cells


def _reachable(totals: Array, expected: Array) -> Array:
    return np.where(totals * expected > 0, totals, SMALL * expected)


def _beyond_noise(changes: Array, x: Array) -> Array:
    return changes * (np.abs(ratio(changes, x, 1.0)) > 1e-14)
