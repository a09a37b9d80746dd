"""The joint method's draft: the demand-driven table with the stated costs put in, ready to be balanced."""

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.tables.costs import M_ROW, T_ROW
from iotxl.engine.tables.variables import FINAL_DEMAND
from iotxl.engine.updating.balancing import (
    FIRM,
    FREE,
    LEFT_OUT_DEMAND,
    RATIO_BESIDE_GDP,
    STATED,
    TAXES_TAKE_UP_TO,
    USUAL_RATIO,
    WEAKER_SIDE,
    Draft,
    UsualRatio,
)
from iotxl.engine.updating.claims import Claims
from iotxl.engine.updating.demand import gap_takers
from iotxl.engine.updating.expect import Expected
from iotxl.engine.updating.income import Supply
from iotxl.engine.updating.outlets import Outlets
from iotxl.engine.updating.prior import supply_correction
from iotxl.engine.updating.sums import Structure, Sum
from iotxl.errors import InfeasibleError
from iotxl.text import figure, quoted

_CUSHION = 0.25  # of value added: if less than this is left out, it cannot keep the whole at its ratio to output


def firmness(claims: Claims, supply: Supply, reconcile: str) -> Array:
    """How hard each cell holds, by what is stated about it."""
    cells = claims.cells
    resistances = np.zeros(cells.count)
    resistances[claims.left_out & ~gap_takers(claims, supply.growth)] = LEFT_OUT_DEMAND
    resistances[claims.left_out & cells.mask(cells.final[:, cells.small_columns(claims.base)])] = FIRM
    by_rate = claims.by_demand_rate | claims.by_cost_rate
    resistances[by_rate] = STATED
    resistances[by_rate & _weaker_side(claims, reconcile)] = WEAKER_SIDE
    return resistances


def _weaker_side(claims: Claims, reconcile: str) -> Mask:
    cells = claims.cells
    return cells.mask(cells.final if reconcile == FINAL_DEMAND else cells.L)


def joint_draft(
    claims: Claims, supply: Supply, outlets: Outlets, expected: Expected, structure: Structure, reconcile: str
) -> Draft:
    cells, economy = claims.cells, expected.economy
    resistances = firmness(claims, supply, reconcile)
    resistances[outlets.released] = FREE
    resistances[expected.switched] = FIRM
    settled_columns = structure.settled_buyers[structure.settled_buyers >= cells.n] - cells.n
    resistances[cells.final[:, settled_columns]] = FIRM

    values = expected.values.copy()
    x = _workable_output(claims, supply, values, resistances)
    values[cells.output], values[cells.costs] = x, economy.costs * x
    values = claims.with_costs(values)
    x = np.where(supply.has_output, values[cells.output], x)

    _require_room_for_value_added(claims, values, resistances)

    is_led = _led_by_value_added(supply, outlets)
    purchases = x.copy()
    if (is_led & ~supply.has_output).any():
        has_imports = claims.by_cost_rate[cells.M] | (claims.cost_width[cells.M] == 1)
        correction = supply_correction(economy, x, values[cells.costs], has_imports)
        purchases *= np.where(is_led & ~supply.has_output, correction, 1)
    Z = economy.A * (economy.domestic * purchases)

    usual = _usual_ratios(claims, economy.costs, ~is_led & (x > 0))
    return Draft(Z, values, resistances, _totals(claims, supply, reconcile), usual)


def _workable_output(claims: Claims, supply: Supply, values: Array, resistances: Array) -> Array:
    """Demand-side output. Where it is not positive, balancing starts from the economy's growth, if it can help."""
    cells = claims.cells
    x, base_output = values[cells.output], claims.base[cells.output]
    if not (x > 0).any():
        raise InfeasibleError("The assumptions leave no output in any sector. Check their signs and units.")
    can_recover = supply.has_value_added | supply.has_output | bool(claims.economy_wide)
    can_recover |= ((resistances[cells.F] == FREE) & (values[cells.F] < 0) & ~cells.is_imports).any(axis=1)
    if (negative := np.flatnonzero((x < -1e-9 * x.max()) & ~can_recover)).size:
        raise InfeasibleError(
            f"The assumptions make output negative for {quoted(cells.table.sectors[i] for i in negative)}: negative "
            "final demand (imports or inventories) outgrows all other uses. Lower its growth, or state the sector's "
            "output."
        )
    fallback = can_recover * base_output * np.abs(x).sum() / base_output.sum()
    return np.where(x > 0, x, fallback)


def _require_room_for_value_added(claims: Claims, values: Array, resistances: Array) -> None:
    cells = claims.cells
    demand = values[cells.F].sum()
    leakage = (values * claims.by_cost_rate)[cells.costs[M_ROW:]].sum()
    if leakage >= demand and resistances[cells.F].all(where=values[cells.F] != 0):
        raise InfeasibleError(
            f"Final demand ({figure(demand)}) does not cover imports and taxes on products ({figure(leakage)}), so "
            "nothing is left for value added. Check these assumptions."
        )


def _led_by_value_added(supply: Supply, outlets: Outlets) -> Mask:
    """The sectors whose stated value added has no outlet, and so need not keep its ratio to output."""
    is_led = supply.has_value_added.copy()
    for outlet in outlets.found:
        if outlet.statement.side == "costs":
            is_led[outlet.sectors] = False
    return is_led


def _usual_ratios(claims: Claims, ratios: Array, sectors: Mask) -> list[UsualRatio]:
    """Value added and taxes keep their ratios to output, so that a gap falls on imports and domestic inputs."""
    cells = claims.cells
    value_added = ratios[: len(cells.L)]
    is_fixed = claims.by_cost_rate[cells.L] | (claims.cost_width[cells.L] == 1)
    is_partly_fixed = is_fixed.any(axis=0) & (value_added * ~is_fixed).any(axis=0)
    has_cushion = (value_added * ~is_fixed).sum(axis=0) >= _CUSHION * value_added.sum(axis=0)
    keeps_value_added = sectors & value_added.any(axis=0) & (has_cushion | ~is_partly_fixed)
    keeps_taxes = sectors & (ratios[T_ROW] != 0) & np.isinf(claims.cost_width[cells.T])
    hold = RATIO_BESIDE_GDP if any(one.side == "costs" for one in claims.economy_wide) else USUAL_RATIO
    return [
        *(
            UsualRatio(cells.L[:, j], j, value_added[:, j].sum(), hold)
            for j in np.flatnonzero(keeps_value_added).tolist()
        ),
        *(UsualRatio(cells.T[[j]], j, ratios[T_ROW, j], USUAL_RATIO) for j in np.flatnonzero(keeps_taxes).tolist()),
    ]


def _totals(claims: Claims, supply: Supply, reconcile: str) -> list[tuple[Sum, float]]:
    cells, is_weaker = claims.cells, _weaker_side(claims, reconcile)
    totals = []
    for one in [*claims.totals, *claims.economy_wide]:
        hold = STATED
        if one.side == "output":
            hold = FIRM
        elif is_weaker[one.cells].any() and (one.side == "demand") == (reconcile == FINAL_DEMAND):
            hold = WEAKER_SIDE
        if one.is_economy_wide and one.side == "costs" and supply.has_value_added[claims.base[cells.output] > 0].all():
            hold = TAXES_TAKE_UP_TO
        totals.append((one, hold))
    return totals
