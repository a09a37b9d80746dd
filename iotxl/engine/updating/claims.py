"""Which statement speaks for each cell, and the figures that the statements give their cells."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.solvers.allocation import spread
from iotxl.engine.updating.cells import Cells
from iotxl.engine.updating.sums import MET, Sum
from iotxl.errors import InputError
from iotxl.text import figure, listing

LEFT_OUT = np.inf  # the width of a cell that no statement covers


class Claims:
    """The statements of a window, most specific first. A cell belongs to the first that covers it.

    Final users' imports and taxes can belong to two: one about their column, and one about imports or taxes.
    In a table of total flows, imports follow the use of their product unless a statement says otherwise.
    """

    def __init__(self, cells: Cells, sums: Sequence[Sum], base: Array, can_follow: Mask) -> None:
        self.cells, self.base, self.every = cells, base, sums
        self.economy_wide = [one for one in sums if one.is_economy_wide]
        self.sums = [one for one in sums if not one.is_economy_wide]
        self.following = self._following(can_follow)
        self.own: dict[Sum, Array] = {}
        self.demand_width = np.full(cells.count, LEFT_OUT)
        self.cost_width = np.full(cells.count, LEFT_OUT)
        self.by_demand_rate = np.zeros(cells.count, bool)
        self.by_cost_rate = np.zeros(cells.count, bool)
        for one in self.sums:
            if one.side == "demand":
                self._claim(one, self.demand_width, self.by_demand_rate, self.following)
        self.kept_by_column = self._kept_by_column()
        for one in self.sums:
            if one.side != "demand":
                self._claim(one, self.cost_width, self.by_cost_rate, self.kept_by_column)
        self.left_out = cells.mask(cells.final) & ~self.following & (self.demand_width == LEFT_OUT)
        self.left_out &= self.cost_width == LEFT_OUT

    def _following(self, can_follow: Mask) -> Mask:
        following = can_follow.copy()
        for one in self.sums if following.any() else ():
            is_about_imports = self.is_about_imports(one)
            if one.each is not None:
                fixes_imports = is_about_imports
            else:
                fixes_imports = one.width < self.cells.n and not is_about_imports
            if fixes_imports:
                following[one.cells] = False
        return following

    def _kept_by_column(self) -> Mask:
        """Final users' imports and taxes that follow their column, whatever is said of all imports or taxes.

        They are those of small columns that were left out, and of stated columns that are all imports, such as
        spending abroad.
        """
        cells = self.cells
        is_kept = cells.small_columns(self.base) & (self.demand_width[cells.final] == LEFT_OUT).all(axis=0)
        for one in self.sums:
            if one.side == "demand" and len(columns := cells.columns_of(one.cells)) == 1:
                is_kept[columns] |= ~self.base[cells.F[:, columns]].any(axis=0)
        return cells.mask(cells.final[cells.n :, is_kept])

    def _claim(self, one: Sum, widths: Array, by_rate: Mask, exempt: Mask) -> None:
        own = one.cells[(widths[one.cells] == LEFT_OUT) & ~exempt[one.cells]]
        self.own[one] = own
        widths[own] = one.width
        by_rate[own] = one.each is not None

    def is_about_imports(self, one: Sum) -> bool:
        cells = self.cells
        return bool(cells.mask(cells.M, cells.FM, cells.F[:, cells.is_imports])[one.cells].all())

    @property
    def totals(self) -> list[Sum]:
        return [one for one in self.sums if one.total is not None]

    @property
    def is_general(self) -> Mask:
        """The cells of final demand that no statement narrower than all sectors covers."""
        return (self.demand_width >= self.cells.n) & self.cells.mask(self.cells.final) & ~self.following

    def with_demand(self, values: Array) -> Array:
        """The values with stated demand. Rates come first, so that a total keeps the mix that they give it."""
        values = values.copy()
        demand = [one for one in self.sums if one.side == "demand"]
        for one in reversed(demand):
            if one.each is not None:
                values[one.cells] = one.each
        for one in demand:
            if one.total is not None:
                self._meet_total(one, values)
        return values

    def with_costs(self, values: Array, totals: bool = True) -> Array:
        """The values with stated costs and output. A stated column keeps its total if its imports or taxes change."""
        values, columns = values.copy(), values[self.cells.final].sum(axis=0)
        costs = [one for one in self.sums if one.side != "demand"]
        for one in costs:
            if one.each is not None:
                values[self.own[one]] = self.stated_by(one)
        for one in costs:
            if one.total is not None and totals:
                self._meet_total(one, values)
        F = self.cells.F
        domestic = values[F] * (self.is_general & ~self.left_out)[F]
        displaced = values[self.cells.final].sum(axis=0) - columns
        values[F] -= np.abs(domestic) * ratio(displaced, np.abs(domestic).sum(axis=0)).clip(max=1)
        return values

    def stated_by(self, one: Sum) -> Array:
        """The values that a statement for each cell gives to the cells that are its own."""
        return np.asarray(one.each)[self.cells.mask(self.own[one])[one.cells]]

    def _meet_total(self, one: Sum, values: Array) -> None:
        assert one.total is not None
        own = self.own[one]
        if not own.size or (self.following[one.cells].any() and self.is_about_imports(one)):
            return
        parts = values[one.cells].sum() - values[own].sum()
        rest = one.total - parts
        if abs(rest) <= 1e-13 * abs(parts):
            rest = 0.0
        self._require_room(one, values[own], rest)
        if values[own].any() and self._may_change_sign(own) and rest * values[own].sum() < 0:
            values[own] += np.abs(values[own]) * (rest - values[own].sum()) / np.abs(values[own]).sum()
        elif values[own].any():
            values[own] = spread(values[own], rest)
        elif rest and (self.cells.sector_of[own] >= 0).any():  # final users' imports and taxes are never invented
            values[own] = rest * self._first_shares(own)

    def _may_change_sign(self, chosen: Array) -> bool:
        """Inventories can be run down, and taxes can turn into subsidies."""
        cells = self.cells
        return bool(cells.mask(cells.final[:, cells.is_inventories], cells.T, cells.FT)[chosen].all())

    def _require_room(self, one: Sum, own: Array, rest: float) -> None:
        assert one.total is not None
        if rest * own.sum() >= 0 or abs(rest) <= MET * abs(one.total) or self._may_change_sign(self.own[one]):
            return
        rivals = [
            other.source
            for other in self.sums[: self.sums.index(one)]
            if other.side == one.side and np.isin(self.own[other], one.cells).any()
        ]
        if rivals:
            raise InputError(
                f"{one.source} contradicts {listing(dict.fromkeys(rivals))}: it states a total of {figure(one.total)}, "
                f"but the parts already come to {figure(one.total - rest)}. Change one of them."
            )

    def _first_shares(self, empty: Array) -> Array:
        """How a total divides among cells that are all zero: in their largest component, by the size of sectors."""
        cells, sizes = self.cells, np.abs(self.base)
        component = np.zeros(cells.count)
        component[cells.F] = 1 + sizes[cells.F].sum(axis=0)
        component[cells.costs] = 1 + sizes[cells.costs].sum(axis=1, keepdims=True)
        is_largest = component[empty] == component[empty].max()
        weights = is_largest * sizes[cells.output][cells.sector_of[empty]]
        if not weights.any():
            weights = is_largest * 1.0
        return weights / weights.sum()
