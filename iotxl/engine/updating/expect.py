"""The demand-driven table: stated demand at the base's coefficients, with outlets and imports taking the gaps."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.solvers.newton import closest
from iotxl.engine.updating.claims import Claims
from iotxl.engine.updating.economy import Economy
from iotxl.engine.updating.income import Supply
from iotxl.engine.updating.instruments import Instruments
from iotxl.engine.updating.outlets import Outlet, Outlets
from iotxl.engine.updating.sums import Structure

_TOLERANCE = 1e-13  # of each total: just above rounding, so that balancing is left nothing to do


@dataclass(frozen=True)
class Expected:
    """The demand-driven economy and its cells. `start` and `plain` are the same before any outlet or gap."""

    start: Economy
    economy: Economy
    values: Array
    plain: Array
    switched: Mask


def expect(claims: Claims, supply: Supply, outlets: Outlets, structure: Structure, demand: Array) -> Expected:
    """The demand-driven table that comes closest to every stated total. Balancing does whatever is left."""
    cells = claims.cells
    start = Economy(cells, structure.table, demand, claims.following)
    plain = demand.copy()
    if structure.switch:
        plain[cells.final] = structure.switch(demand[cells.final])
    switched = plain != demand

    given = _given_output(claims, outlets.found, start, demand)
    is_given = ~np.isnan(given)
    direct = [outlet for outlet in outlets.found if is_given[outlet.sectors].all()]
    instruments = Instruments(claims, supply, outlets.found, structure, is_given, switched).chosen()
    totals = np.array([one.total for one in instruments])
    sizes = np.array([max(np.abs(demand[one.cells]).sum(), abs(one.total)) or 1.0 for one in instruments])

    def solved(amounts: Array) -> tuple[Economy, Array]:
        economy = start.copy()
        for instrument, amount in zip(instruments, amounts.tolist(), strict=True):
            if amount:
                instrument.apply(economy, amount)
        if structure.switch:
            economy.final = structure.switch(economy.final)
        x = economy.output(given)
        _sell_what_is_left(economy, x, direct)
        return economy, economy.values(x)

    def errors(amounts: Array) -> Array:
        _, values = solved(amounts)
        return (np.array([values[one.cells].sum() for one in instruments]) - totals) / sizes

    low, high = np.array([one.low for one in instruments]), np.array([one.high for one in instruments])
    economy, values = solved(closest(errors, low, high, _TOLERANCE))
    return Expected(start, economy, values, plain, switched)


def _given_output(claims: Claims, outlets: list[Outlet], start: Economy, demand: Array) -> Array:
    """The output of single sectors, as stated or as their value added implies it. NaN for the others."""
    cells = claims.cells
    given = np.where(claims.by_cost_rate[cells.output], demand[cells.output], np.nan)
    for one in claims.totals:
        if one.side == "output" and len(one.cells) == 1:
            given[cells.sector_of[one.cells]] = one.total
    per_unit = start.values(np.ones(cells.n))
    for outlet in outlets:
        is_of_one_sector = np.ptp(cells.sector_of[outlet.cells]) == 0
        if is_of_one_sector and not outlet.replaces_imports:
            given[outlet.sectors] = outlet.total / per_unit[outlet.cells].sum()
        else:
            given[outlet.sectors] = np.nan
    return given


def _sell_what_is_left(economy: Economy, x: Array, outlets: list[Outlet]) -> None:
    if outlets:
        unsold, reach = economy.unsold(x), economy.reach.ravel()
        for outlet in outlets:
            outlet.sell(economy, unsold[outlet.sectors[0]], reach)
