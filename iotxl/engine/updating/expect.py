"""The demand-driven table: stated demand at the base's coefficients, with outlets and imports taking the gaps.

Each stated total that this leaves unmet gets one instrument, and the instruments are solved for together.

| Total | Instrument |
|---|---|
| Output or value added of a group | Its outlet |
| Imports | The odds that a purchase is imported |
| GDP | The large columns of demand that were left out, and imports |
| Demand that includes an outlet | Its other cells |
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.solvers.allocation import is_clear
from iotxl.engine.solvers.newton import closest
from iotxl.engine.updating.claims import LEFT_OUT, Claims
from iotxl.engine.updating.economy import Economy
from iotxl.engine.updating.income import Supply
from iotxl.engine.updating.outlets import FLOOR, Outlet, Outlets
from iotxl.engine.updating.sums import REPLACES_IMPORTS, Structure, Sum

_TOLERANCE = 1e-13
_WIDEST = float(-np.log(FLOOR))  # in logs: how far the odds of importing can move, either way
_MOST_GROWTH = 10.0  # in logs; no more than a guard against overflow


def stated_demand(claims: Claims, growth: float | None) -> Array:
    """The base's cells with final demand as stated. What is left out follows the economy's growth, if that is known.

    Final users' imports and taxes that are left out follow the rest of their column.
    """
    cells, base = claims.cells, claims.base
    values = base.copy()
    values[cells.final] *= 1.0 if growth is None else growth
    values = claims.with_demand(values)
    for column in np.flatnonzero(~claims.left_out[cells.F].all(axis=0)):
        domestic, rest = cells.F[:, column], cells.final[cells.n :, column]
        if is_clear(base[domestic]):
            rest = rest[claims.left_out[rest]]
            values[rest] = base[rest] * max(values[domestic].sum() / base[domestic].sum(), 0)
    return claims.with_costs(values, totals=False)


def gap_takers(claims: Claims, growth: float | None) -> Mask:
    """The left-out demand that can take a gap between GDP and stated demand: that of the large columns."""
    cells = claims.cells
    takers = np.zeros(cells.count, bool)
    if growth is not None:
        takers[cells.final] = claims.left_out[cells.final] & ~cells.small_columns(claims.base)
        sizes = np.abs(claims.base[cells.F])
        is_mostly_stated = (sizes * takers[cells.F]).sum(axis=0) < sizes.sum(axis=0) / 2
        takers[cells.final[cells.n :, is_mostly_stated]] = False
    return takers


@dataclass(frozen=True)
class Expected:
    """The demand-driven economy and its cells. `start` and `plain` are the same before any outlet or gap."""

    start: Economy
    economy: Economy
    values: Array
    plain: Array
    switched: Mask


@dataclass(frozen=True)
class _Instrument:
    """A way to change the economy, by an amount between the bounds, so that some cells reach their total."""

    cells: Array
    total: float
    apply: Callable[[Economy, float], None]
    low: float
    high: float


def expect(claims: Claims, supply: Supply, outlets: Outlets, structure: Structure, demand: Array) -> Expected:
    """The demand-driven table that comes closest to every stated total. Balancing does whatever is left."""
    model = _Model(claims, supply, outlets, structure, demand)
    instruments = model.instruments()
    sizes = np.array([max(np.abs(demand[one.cells]).sum(), abs(one.total)) or 1.0 for one in instruments])

    def errors(amounts: Array) -> Array:
        _, values = model.solved(instruments, amounts)
        return np.array([values[one.cells].sum() - one.total for one in instruments]) / sizes

    low, high = np.array([one.low for one in instruments]), np.array([one.high for one in instruments])
    economy, values = model.solved(instruments, closest(errors, low, high, _TOLERANCE))
    return Expected(model.start, economy, values, model.plain, model.switched)


class _Model:
    def __init__(self, claims: Claims, supply: Supply, outlets: Outlets, structure: Structure, demand: Array) -> None:
        self.claims, self.supply, self.outlets, self.structure = claims, supply, outlets.found, structure
        self.cells = cells = claims.cells
        self.start = Economy(cells, structure.table, demand, claims.following)
        self.direct = [outlet for outlet in self.outlets if outlet.is_direct]
        self.given = self._given_output(demand)
        self.takers = gap_takers(claims, supply.growth)
        self.plain = demand.copy()
        if structure.switch:
            self.plain[cells.final] = structure.switch(demand[cells.final])
        self.switched = self.plain != demand

    def _given_output(self, demand: Array) -> Array:
        """The output of single sectors, as stated or as their value added implies it. NaN for the others."""
        cells, claims = self.cells, self.claims
        given = np.where(claims.by_cost_rate[cells.output], demand[cells.output], np.nan)
        for one in claims.totals:
            if one.side == "output" and len(one.cells) == 1:
                given[cells.sector_of[one.cells]] = one.total
        per_unit = self.start.values(np.ones(cells.n))
        for outlet in self.outlets:
            if outlet.is_direct:
                others = outlet.cells[cells.sector_of[outlet.cells] != outlet.sectors[0]]
                if not others.size:
                    given[outlet.sectors] = outlet.total / per_unit[outlet.cells].sum()
            else:
                given[outlet.sectors] = np.nan
        self.direct = [outlet for outlet in self.direct if not np.isnan(given[outlet.sectors[0]])]
        return given

    def solved(self, instruments: list[_Instrument], amounts: Array) -> tuple[Economy, Array]:
        economy = self.start.copy()
        for instrument, amount in zip(instruments, amounts, strict=True):
            if amount:
                instrument.apply(economy, float(amount))
        if self.structure.switch:
            economy.final = self.structure.switch(economy.final)
        x = economy.output(self.given)
        if self.direct:
            unsold, reach = economy.unsold(x), economy.reach.ravel()
            for outlet in self.direct:
                outlet.sell(economy, unsold[outlet.sectors[0]], reach)
        return economy, economy.values(x)

    def instruments(self) -> list[_Instrument]:
        imports = [one for one in self.claims.totals if self.claims.is_about_imports(one)]
        found = [*self._for_demand(), *map(self._for_imports, imports), *self._for_economy(imports)]
        direct = set(self.direct)
        return found + [self._for_group(outlet) for outlet in self.outlets if outlet not in direct]

    @staticmethod
    def _for_group(outlet: Outlet) -> _Instrument:
        return _Instrument(outlet.cells, outlet.total, outlet.open, *outlet.bounds)

    def _for_demand(self) -> list[_Instrument]:
        disturbed = self.switched | self.claims.following
        for outlet in self.outlets:
            disturbed[outlet.first] = disturbed[outlet.then] = True
            disturbed[self.cells.F[outlet.sectors]] |= outlet.replaces_imports
        found = []
        for one in self.claims.totals:
            own = self.claims.own[one]
            if one.side == "demand" and own.size and disturbed[one.cells].any():
                found.append(_Instrument(one.cells, one.total or 0.0, partial(_scale, own), -_WIDEST, _MOST_GROWTH))
        return found

    def _for_imports(self, one: Sum) -> _Instrument:
        buyers = self.cells.mask(self.claims.own[one]) | (self.cells.mask(one.cells) & self.claims.following)
        return _Instrument(one.cells, one.total or 0.0, self._import_shift(buyers), -_WIDEST, _WIDEST)

    def _import_shift(self, imports: Mask) -> Callable[[Economy, float], None]:
        """Moves the odds of importing in these cells of M, of FM, and of a negative column of imports."""
        cells = self.cells
        is_free = np.ones(cells.n + cells.k, bool)
        is_free[self.structure.settled_buyers] = False
        sectors = imports[cells.M] & is_free[: cells.n]
        columns = imports[cells.FM].any(axis=0) & is_free[cells.n :] & ~cells.is_exports & ~cells.is_inventories
        domestic = self.claims.is_general[cells.F] & columns
        products = np.asarray(imports[cells.F[:, cells.is_imports]].any(axis=1))
        return lambda economy, amount: economy.shift_imports(np.exp(amount), sectors, domestic, products)

    def _for_economy(self, stated_imports: list[Sum]) -> list[_Instrument]:
        """More GDP comes from more left-out demand, and from fewer imports."""
        cells, claims = self.cells, self.claims
        free_imports = cells.mask(cells.M, cells.FM) & (claims.cost_width == LEFT_OUT) & (claims.base != 0)
        free_imports |= claims.following
        for one in stated_imports:
            free_imports[one.cells] = False
        shift = self._import_shift(free_imports)
        takers = np.flatnonzero(self.takers)
        is_stated = ~claims.left_out[cells.F] | (claims.base[cells.F] == 0)
        has_stated_column = (is_stated.all(axis=0) & ~cells.small_columns(claims.base) & ~cells.is_imports).any()

        # Where demand is stated in totals, balancing closes the gap better: it can change the mix of demand as well.
        in_totals = (claims.demand_width < LEFT_OUT) & ~claims.by_demand_rate
        is_mix_open = np.abs(claims.base[in_totals]).sum() > np.abs(claims.base[cells.final]).sum() / 2

        found = []
        for summed, total, outlet in self._economy_totals():
            scaled, moves_imports = takers, has_stated_column or not claims.base[takers].any()
            if outlet is None and not claims.base[takers].any() and (is_mix_open or not free_imports.any()):
                continue
            if outlet is not None:
                scaled = takers[:0] if outlet == REPLACES_IMPORTS else cells.final[:, outlet]
                moves_imports = outlet == REPLACES_IMPORTS
            apply = partial(_grow, scaled, shift if moves_imports else None)
            found.append(_Instrument(summed, total, apply, -_WIDEST, _WIDEST))
        return found

    def _economy_totals(self) -> list[tuple[Array, float, int | None]]:
        """The total that sets the economy's size. If its sectors' own statements settle that, there is none."""
        if not self.supply.is_complete:
            stated = sorted(self.claims.economy_wide, key=lambda one: one.side == "output")
            return [(one.cells, one.total or 0.0, one.outlet) for one in stated[:1]]
        is_open = self.supply.has_value_added & np.isnan(self.given)
        for outlet in self.outlets:
            is_open[outlet.sectors] = False
        if not is_open.any():
            return []
        sectors = self.supply.has_value_added
        return [(self.cells.L[:, sectors].ravel(), float(self.supply.value_added[sectors].sum()), None)]


def _scale(cells: Array, economy: Economy, amount: float) -> None:
    economy.final.reshape(-1)[cells] *= np.exp(amount)


def _grow(cells: Array, shift: Callable[[Economy, float], None] | None, economy: Economy, amount: float) -> None:
    _scale(cells, economy, amount)
    if shift:
        shift(economy, -amount)
