"""Outlets: where a sector or group sells the difference between its stated size and the demand for it."""

from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.updating.claims import LEFT_OUT, Claims
from iotxl.engine.updating.economy import Economy
from iotxl.engine.updating.income import Supply
from iotxl.engine.updating.sums import REPLACES_IMPORTS, Sum
from iotxl.errors import InputError

FLOOR = 0.05  # no outlet or left-out column is squeezed below this share of its expected size, so it keeps its sign
_LAST_CUSTOMERS = 0.2  # of sales at home; any lower, and final users would go without while sectors lose nothing
EXPORTER = 0.05  # of final sales; below it, exports are incidental, as they are in construction or schooling
_FEW_CUSTOMERS = 0.1  # of output; final customers who buy less cannot stand in for the sectors that buy the rest
_ENCLAVE = 2 / 3  # of output; a sector that exports more, as oil does, answers to its exports in any case
_TELLING = 0.25  # of value added; a smaller component, such as taxes, says too little about output


@dataclass(frozen=True, eq=False)
class Market:
    """Some `cells` of final demand, and the largest share of its sales that each of them `can_lose`."""

    cells: Array
    can_lose: Array

    @property
    def lowest(self) -> float:
        """The change, as a share, at which all the cells have run out."""
        return -float(self.can_lose.max(initial=0.0))

    def has_run_out(self, before: Array, after: Array) -> bool:
        nearly_all = (1 - FLOOR) * self.can_lose
        return bool(after[self.cells].sum() <= (1 - nearly_all) @ before[self.cells])


@dataclass(frozen=True, eq=False)
class Outlet:
    """The way in which the `sectors` reach the `total` of some `cells`, as `statement` asks.

    They sell more or less in the market `first`, and once that is used up, in the market `then`. An outlet that
    `replaces_imports` does that before either.
    """

    statement: Sum
    sectors: Array
    cells: Array
    total: float
    first: Market
    then: Market
    replaces_imports: bool

    @property
    def bounds(self) -> tuple[float, float]:
        lowest = self.first.lowest + self.then.lowest + self.replaces_imports * (FLOOR - 1)
        return lowest, np.inf if self.first.cells.size else 1 - FLOOR

    def open(self, economy: Economy, amount: float) -> None:
        """Change sales by a share of the outlet's size. What one stage cannot take passes to the next."""
        if self.replaces_imports:
            share = float(np.clip(amount, FLOOR - 1, 1 - FLOOR))
            economy.replace_imports(self.sectors, share)
            amount -= share
        final = economy.final.reshape(-1)
        for market in (self.first, self.then):
            final[market.cells] += np.maximum(amount, -market.can_lose) * _weights(economy, market.cells)
            amount -= max(amount, market.lowest)

    def sell(self, economy: Economy, unsold: float, reach: Array) -> None:
        """Sell an amount of one sector's product, or give one up, as far as the outlet allows."""
        final = economy.final.reshape(-1)
        for market in (self.first, self.then):
            cells = market.cells
            weights = _weights(economy, cells)
            size = weights @ reach[cells]
            share = float(ratio(unsold, size))
            share = max(share, market.lowest if final[cells].any() else 0)
            final[cells] += share * weights
            unsold -= share * size


def _weights(economy: Economy, cells: Array) -> Array:
    """Present sales; or for a new market, equal to output in the base."""
    sales = np.abs(economy.final.reshape(-1)[cells])
    if sales.any() or not cells.size:
        return sales
    return np.maximum(economy.cells.table.output[economy.cells.sector_of[cells]], 1e-9 * economy.final.max())


@dataclass(frozen=True)
class Outlets:
    """The outlets that were found for the `statements`. A sector with none still gives up its `released` demand."""

    statements: list[Sum]
    found: list[Outlet]
    released: Mask

    def as_used(self, before: Array, after: Array) -> "Outlets":
        """The outlets, with the cells kept in reserve released only where the first ones ran out."""
        released = self.released.copy()
        for outlet in self.found:
            if not outlet.first.has_run_out(before, after) and not outlet.replaces_imports:
                released[outlet.then.cells] = False
        return replace(self, released=released)


def find_outlets(claims: Claims, supply: Supply, values: Array, decided: Array) -> Outlets:
    """An outlet for each statement of output or value added that is more specific than the demand for its sectors."""
    finder = _Finder(claims, supply, values)
    finder.served[decided] = True
    by_rank = sorted(claims.sums, key=lambda one: (one.width, one.side != "output"))
    statements = [one for one in by_rank if finder.is_supply(one)]
    for one in filter(finder.may_have_outlets, statements):
        for sectors, cells, total in finder.parts(one):
            finder.add(one, sectors, cells, total)
    return Outlets(statements, finder.found, finder.released)


class _Finder:
    def __init__(self, claims: Claims, supply: Supply, values: Array) -> None:
        self.claims, self.supply, self.values, self.cells = claims, supply, values, claims.cells
        self.found: list[Outlet] = []
        self.released = np.zeros(self.cells.count, bool)
        self.served = np.zeros(self.cells.n, bool)
        self.stated = claims.with_costs(claims.base)
        self.has_two_sizes = supply.has_output & supply.has_value_added
        self.is_value_added = self.cells.mask(self.cells.L)

        cells = self.cells
        self.sales = values[cells.F].clip(0) * ~(cells.is_inventories | cells.is_imports)
        self.exports = (self.sales * cells.is_exports).sum(axis=1) >= EXPORTER * self.sales.sum(axis=1)
        self.is_large = ~cells.small_columns(claims.base)
        # With all supply stated, what one sector sells more within a stated total, no other is free to sell less.
        in_a_total = (claims.demand_width < LEFT_OUT) & ~claims.by_demand_rate
        self.is_full = in_a_total[cells.F] & supply.is_complete
        # Where every sector has a row of its own and demand has none, no sector stands out from the others.
        has_own_row = (claims.cost_width[cells.L] == 1).any(axis=0) | (claims.cost_width[cells.output] == 1)
        self.is_data_set = has_own_row[claims.base[cells.output] > 0].all() and claims.left_out[cells.F].all()

    def is_supply(self, one: Sum) -> bool:
        """Whether a statement says how much its sectors produce."""
        if one.side != "costs":
            return one.side == "output"
        if not self.is_value_added[one.cells].all():
            return False
        sectors = self.cells.sectors_of(one.cells)
        if self.supply.has_value_added[sectors].all():
            return True
        base = self.claims.base
        is_telling = base[one.cells].sum() >= _TELLING * base[self.cells.L[:, sectors]].sum()
        is_demand_left_out = self.claims.left_out[self.cells.F[sectors]].all()
        return bool(is_telling and is_demand_left_out and self.supply.growth is None)

    def may_have_outlets(self, one: Sum) -> bool:
        """Unless one is named, an outlet needs demand that is less specific. Value added of all sectors has none."""
        if one.outlet is not None:
            return True
        if self._is_for_all(one) and one.side == "costs":
            return False
        return bool((self.claims.demand_width[self.cells.F[self.cells.sectors_of(one.cells)]] > one.width).any())

    def _is_for_all(self, one: Sum) -> bool:
        return bool(one.width == self.cells.n or self.is_data_set)

    def parts(self, one: Sum) -> list[tuple[Array, Array, float]]:
        """The sectors, cells and total of a statement; or of each sector, if it is a statement for each."""
        cells, own = self.cells, self.claims.own[one]
        sectors = cells.sectors_of(own)
        if one.total is not None and one.width > 1:
            return [(sectors[~self.served[sectors]], one.cells, one.total)]
        parts = []
        for sector in sectors[~self.served[sectors]]:
            block = cells.output[[sector]] if one.side == "output" else cells.L[:, sector]
            block = block[self.claims.cost_width[block] < LEFT_OUT]
            parts.append((np.array([sector]), block, float(self.stated[block].sum())))
        return parts

    def add(self, one: Sum, sectors: Array, cells: Array, total: float) -> None:
        can_tell_output = one.side == "output" or total * self.claims.base[cells].sum() > 0
        if not sectors.size or not can_tell_output:
            return
        F = self.cells.F[sectors]
        is_open = (self.claims.demand_width[F] > one.width) & (self.sales[sectors] > 0)
        if one.outlet is None and self._is_left_to_balancing(sectors, is_open):
            return
        first, then = self._usual(sectors, is_open, prefers_exports=not self._is_for_all(one))
        if one.outlet is not None and one.outlet != REPLACES_IMPORTS:
            first = self._named(one, sectors)
            then = is_open & ~first
        replaces_imports = one.outlet == REPLACES_IMPORTS
        if first.any() or replaces_imports:
            markets = self._markets(sectors, first, then, is_named=one.outlet is not None and not replaces_imports)
            self.found.append(Outlet(one, sectors, cells, total, *markets, replaces_imports))
            self.served[sectors] = True
        self.released[F[first | then if first.any() else is_open]] = True

    def _markets(self, sectors: Array, first: Mask, then: Mask, is_named: bool) -> tuple[Market, Market]:
        """Exports and a named outlet can all but vanish. Final users at home share a deep fall with other buyers."""
        F = self.cells.F[sectors]
        at_home = np.broadcast_to(self._can_lose_at_home(sectors)[:, None], F.shape)
        can_vanish = is_named | ~(first & ~self.cells.is_exports).any(axis=1, keepdims=True)
        of_first = np.where(can_vanish, 1 - FLOOR, at_home)
        return Market(F[first], of_first[first]), Market(F[then], at_home[then])

    def _can_lose_at_home(self, sectors: Array) -> Array:
        """The share of their purchases that final users lose before they take only `_LAST_CUSTOMERS` of home sales.

        It rests on the table alone, so yearly steps stop about where one long window does.
        """
        cells = self.cells
        to_final_users = self.claims.base[cells.F[sectors]] @ cells.is_used_at_home
        to_sectors = cells.table.Z[sectors].sum(axis=1)
        least = to_sectors * _LAST_CUSTOMERS / (1 - _LAST_CUSTOMERS)
        return (1 - ratio(least, to_final_users)).clip(0, 1 - FLOOR)

    def _is_left_to_balancing(self, sectors: Array, is_open: Mask) -> bool:
        """Whether the statement describes the economy's structure, rather than one sector's course apart from it."""
        base = self.claims.base
        exports = base[self.cells.F[sectors]][:, self.cells.is_exports].sum()
        is_enclave = exports > _ENCLAVE * base[self.cells.output[sectors]].sum()
        if is_enclave and not self.has_two_sizes[sectors].any():
            return False
        return bool((is_open & self.is_full[sectors]).any())

    def _usual(self, sectors: Array, is_open: Mask, prefers_exports: bool) -> tuple[Mask, Mask]:
        """Exports for a sector that exports, and otherwise its own final customers."""
        abroad = is_open & self.cells.is_exports & self.exports[sectors, None] & prefers_exports
        customers = is_open & self.is_large
        customers |= is_open & ~customers.any(axis=1, keepdims=True)
        first = np.where(abroad.any(axis=1, keepdims=True), abroad, customers)
        output = self.claims.base[self.cells.output[sectors]].sum()
        if not abroad.any() and self.claims.base[self.cells.F[sectors][first]].sum() < _FEW_CUSTOMERS * output:
            first = np.zeros(first.shape, bool)
        return first, (customers | (is_open & self.cells.is_exports)) & ~first & first.any()

    def _named(self, one: Sum, sectors: Array) -> Mask:
        """The cells of the column that the user named, less those that a row of their own decides."""
        named = self.cells.F[sectors, one.outlet]
        is_open = np.ones(len(named), bool)
        rivals = []
        for other in self.claims.sums:
            is_one_column = other.side == "demand" and len(self.cells.columns_of(other.cells)) == 1
            is_as_narrow = other.width <= one.width and other.width < self.cells.n
            if other.side == "demand" and is_as_narrow and (is_one_column or other.total is not None):
                taken = np.isin(named, self.claims.own[other])
                is_open &= ~taken
                rivals += [other.source] * bool(taken.any())
        if not is_open.any() and len(sectors) == one.width:
            label = self.cells.table.demand_labels[one.outlet or 0]
            raise InputError(
                f'{one.source} and {rivals[0]} contradict each other: "{label}" of "{one.sector}" cannot both be '
                "stated and be the outlet. Delete one, or name another outlet."
            )
        return is_open[:, None] & (np.arange(self.cells.k) == one.outlet)
