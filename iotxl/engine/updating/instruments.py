"""Instruments: for each stated total, one way to change the demand-driven economy until it holds.

| Total | Instrument |
|---|---|
| Demand that includes an outlet | Its other cells |
| Imports | The odds that a purchase is imported |
| GDP | The large columns of demand that were left out, and imports |
| Output or value added of a group | Its outlet |
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.updating.claims import LEFT_OUT, Claims
from iotxl.engine.updating.demand import gap_takers
from iotxl.engine.updating.economy import Economy
from iotxl.engine.updating.income import Supply
from iotxl.engine.updating.outlets import FLOOR, Outlet
from iotxl.engine.updating.sums import REPLACES_IMPORTS, Structure, Sum

_WIDEST = float(-np.log(FLOOR))  # in logs: how far left-out demand and the odds of importing can move, either way
_MOST_GROWTH = 10.0  # in logs; no more than a guard against overflow

Change = Callable[[Economy, float], None]


@dataclass(frozen=True)
class Instrument:
    """A change to the economy, by an amount between the bounds, so that some cells reach their total."""

    cells: Array
    total: float
    apply: Change
    low: float = -_WIDEST
    high: float = _WIDEST


@dataclass(frozen=True)
class Instruments:
    """Chooses a window's instruments.

    `is_given` marks the sectors whose output is known outright, and `switched` the cells that structural changes move.
    """

    claims: Claims
    supply: Supply
    outlets: list[Outlet]
    structure: Structure
    is_given: Mask
    switched: Mask

    def chosen(self) -> list[Instrument]:
        """In the order in which they are applied."""
        return [*self._for_demand(), *self._for_imports(), *self._for_economy(), *self._for_groups()]

    def _for_groups(self) -> list[Instrument]:
        return [
            Instrument(outlet.cells, outlet.total, outlet.open, *outlet.bounds)
            for outlet in self.outlets
            if not self.is_given[outlet.sectors].all()
        ]

    def _for_demand(self) -> list[Instrument]:
        claims = self.claims
        disturbed = self.switched | claims.following
        for outlet in self.outlets:
            disturbed[outlet.first.cells] = disturbed[outlet.then.cells] = True
            disturbed[claims.cells.F[outlet.sectors]] |= outlet.replaces_imports
        return [
            Instrument(one.cells, one.total or 0.0, partial(_scale, claims.own[one]), high=_MOST_GROWTH)
            for one in claims.totals
            if one.side == "demand" and claims.own[one].size and disturbed[one.cells].any()
        ]

    @property
    def _import_totals(self) -> list[Sum]:
        """One sector's imported inputs are a single cell, which needs no instrument."""
        claims = self.claims
        return [one for one in claims.totals if one.width > 1 and claims.is_about_imports(one)]

    def _for_imports(self) -> list[Instrument]:
        claims, cells = self.claims, self.claims.cells
        found = []
        for one in self._import_totals:
            imports = cells.mask(claims.own[one]) | (cells.mask(one.cells) & claims.following)
            found.append(Instrument(one.cells, one.total or 0.0, self._import_shift(imports)))
        return found

    def _import_shift(self, imports: Mask) -> Change:
        """Moves the odds of importing in these cells of M, of FM, and of a negative column of imports."""
        cells = self.claims.cells
        is_free = np.ones(cells.n + cells.k, bool)
        is_free[self.structure.settled_buyers] = False
        sectors = imports[cells.M] & is_free[: cells.n]
        final_users = imports[cells.FM].any(axis=0) & is_free[cells.n :] & ~cells.is_exports & ~cells.is_inventories
        domestic = self.claims.is_general[cells.F] & final_users
        products = np.asarray(imports[cells.F[:, cells.is_imports]].any(axis=1))
        return lambda economy, amount: economy.shift_imports(np.exp(amount), sectors, domestic, products)

    def _for_economy(self) -> list[Instrument]:
        """More GDP comes from more left-out demand and from fewer imports, unless an outlet is named."""
        size = self._economy_size()
        if size is None:
            return []
        summed, total, outlet = size
        claims = self.claims
        demand = np.flatnonzero(gap_takers(claims, self.supply.growth) & (claims.base != 0))
        imports = self._left_out_imports()
        if outlet == REPLACES_IMPORTS:
            demand = demand[:0]
        elif outlet is not None:
            demand, imports = claims.cells.final[:, outlet], np.zeros_like(imports)
        elif demand.size and not self._has_stated_column():
            imports = np.zeros_like(imports)
        elif not demand.size and (self._is_mix_open() or not imports.any()):
            return []
        return [Instrument(summed, total, partial(_grow, demand, self._import_shift(imports)))]

    def _economy_size(self) -> tuple[Array, float, int | None] | None:
        """The cells, total and outlet that set the economy's size. None if nothing does, or its sectors' outlets do."""
        claims, supply = self.claims, self.supply
        if not supply.is_complete:
            stated = min(claims.economy_wide, key=lambda one: one.side == "output", default=None)
            return None if stated is None else (stated.cells, stated.total or 0.0, stated.outlet)
        lacks_outlet = supply.has_value_added & ~self.is_given
        for outlet in self.outlets:
            lacks_outlet[outlet.sectors] = False
        if not lacks_outlet.any():
            return None
        sectors = supply.has_value_added
        return claims.cells.L[:, sectors].ravel(), float(supply.value_added[sectors].sum()), None

    def _left_out_imports(self) -> Mask:
        claims, cells = self.claims, self.claims.cells
        imports = cells.mask(cells.M, cells.FM) & (claims.cost_width == LEFT_OUT) & (claims.base != 0)
        imports |= claims.following
        for one in self._import_totals:
            imports[one.cells] = False
        return imports

    def _has_stated_column(self) -> bool:
        """Whether a large column is wholly stated. If none is, GDP merely says how large demand is."""
        claims, cells = self.claims, self.claims.cells
        is_stated = (~claims.left_out[cells.F] | (claims.base[cells.F] == 0)).all(axis=0)
        return bool((is_stated & ~cells.small_columns(claims.base) & ~cells.is_imports).any())

    def _is_mix_open(self) -> bool:
        """Whether most demand is stated in totals of several sectors.

        Balancing then closes a gap better than imports alone, since it can change the mix of demand as well.
        """
        claims, sizes = self.claims, np.abs(self.claims.base)
        in_totals = (claims.demand_width > 1) & (claims.demand_width < LEFT_OUT) & ~claims.by_demand_rate
        return bool(sizes[in_totals].sum() > sizes[claims.cells.final].sum() / 2)


def _scale(cells: Array, economy: Economy, amount: float) -> None:
    economy.final.reshape(-1)[cells] *= np.exp(amount)


def _grow(demand: Array, shift_imports: Change, economy: Economy, amount: float) -> None:
    _scale(demand, economy, amount)
    shift_imports(economy, -amount)
