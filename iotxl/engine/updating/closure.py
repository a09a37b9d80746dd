"""Filling in what the user left out, and making income equal expenditure."""

from dataclasses import dataclass, field

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.solvers.allocation import is_clear, shift
from iotxl.engine.tables.adjustment import ALL, NEGLIGIBLE, Adjustment, by_sector
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import (
    FINAL_DEMAND,
    GDP,
    IMPORTS,
    L_ROWS,
    M_ROW,
    T_ROW,
    TAXES,
    VALUE_ADDED,
    Levels,
    costs_of,
)
from iotxl.errors import InfeasibleError
from iotxl.text import figure

FLOOR = 0.05  # what was left out is never squeezed below this share of its expected size, so it keeps its sign

_LEFT_OUT = "Left out of the assumptions, so it took up the gap between income and expenditure."
_FOR_GDP = "Left out of the assumptions, so it was scaled to give the assumed GDP."
_RECONCILED = (
    "Final demand must equal value added plus imports and taxes. The assumptions did not add up, and what was left "
    "out could not take the gap, so every sector was scaled alike."
)


@dataclass
class Margins:
    """Final demand (n x k) and costs (the rows of L, M and T) at the end of a window, and how they were adjusted."""

    sectors: list[str]
    demand: Array
    costs: Array
    room: Array  # by sector: the most by which a gap should move its costs
    adjustments: list[Adjustment] = field(default_factory=list)

    @property
    def f(self) -> Array:
        return self.demand.sum(axis=1)

    @property
    def w(self) -> Array:
        return self.costs.sum(axis=0)

    @property
    def gap(self) -> float:
        """Expenditure less income."""
        gap = float(self.demand.sum() - self.costs.sum())
        return gap if abs(gap) > 1e-15 * np.abs(self.demand).sum() else 0.0

    def move(self, demand_by: Array, value_added_by: Array, size: Array, reason: str) -> None:
        """Change sectors' final demand and value added, and record it."""
        f, l = self.f, self.costs[L_ROWS].sum(axis=0)
        self.demand = shift(self.demand, demand_by)
        self.costs[L_ROWS] = shift(self.costs[L_ROWS].T, value_added_by).T
        self.adjustments += by_sector(FINAL_DEMAND, self.sectors, f, f + demand_by, size, reason)
        self.adjustments += by_sector(VALUE_ADDED, self.sectors, l, l + value_added_by, size, reason)

    def totals(self) -> dict[str, float]:
        parts = (self.demand, self.costs[L_ROWS], self.costs[M_ROW], self.costs[T_ROW])
        return {
            name: float(part.sum())
            for name, part in zip((FINAL_DEMAND, VALUE_ADDED, IMPORTS, TAXES), parts, strict=True)
        }

    def stretch(
        self, block: Array, movable: Mask, change: float, reason: str, floor: float = FLOOR, room: Array | None = None
    ) -> None:
        """Add `change` to the sum of the movable cells of `block`, as far as their signs allow, and record it."""
        if change == 0 or not block[movable].any():
            return
        before = self.totals()
        if room is not None:
            change, movable = _fill_to_room(block, movable, change, room)
        block[movable] = _stretched(block[movable], change, floor)
        size = np.abs(self.demand).sum()
        for name, after in self.totals().items():
            if abs(after - before[name]) > NEGLIGIBLE * size:
                self.adjustments.append(Adjustment(name, ALL, before[name], after, reason))


def _stretched(cells: Array, change: float, floor: float = FLOOR) -> Array:
    """Cells with `change` added to their sum: in proportion, or by size where they nearly cancel."""
    if is_clear(cells):
        return cells * max(1 + change / cells.sum(), floor)
    return cells + np.abs(cells) * np.clip(change / np.abs(cells).sum(), floor - 1, 1 - floor)


def _fill_to_room(costs: Array, movable: Mask, change: float, room: Array) -> tuple[float, Mask]:
    """Give each sector whose share of a change exceeds its room just that much. Returns the rest, and who takes it.

    A sector that buys little from others would otherwise have to answer a small change in its other costs with a
    vast one in those purchases.
    """
    takers = movable
    while True:
        shares = np.zeros(costs.shape)
        shares[takers] = _stretched(costs[takers], change) - costs[takers]
        over = np.abs(shares.sum(axis=0)) > room
        if not over.any():
            return change, takers
        shares *= over * ratio(room, np.abs(shares.sum(axis=0)))
        costs += shares
        change, takers = change - shares.sum(), takers & ~over
        if not costs[takers].any():
            return change, movable


class Closure:
    """Completes the stated levels, given an estimate of output.

    Costs that were left out keep their ratio to output. Final demand that was left out stays as it is, or follows GDP
    where that is known; for a sector with stated output it is whatever other sectors do not buy.
    """

    def __init__(self, base: Table, levels: Levels, reconcile: str) -> None:
        self.base, self.levels, self.reconcile = base, levels, reconcile
        self.base_output = base.output
        self.ratios = ratio(costs_of(base), self.base_output)
        self.ratios[np.abs(base.L).sum(axis=1).argmax(), self.base_output == 0] = 1  # should an idle sector start up
        self.free_demand = np.isnan(levels.demand) & (base.F != 0)
        self.free_costs = np.isnan(levels.costs) & (self.ratios != 0)
        self.residual = ~np.isnan(levels.output) & self.free_demand.any(axis=1)
        self.led = ~self.free_costs[L_ROWS].any(axis=0)  # by its stated value added
        self._value_added = np.zeros(levels.costs.shape, bool)
        self._value_added[L_ROWS] = True
        self.gdp = levels.gdp
        if self.gdp is None and not (self.free_costs[L_ROWS] & (self.base_output != 0)).any():
            self.gdp = float(np.nansum(levels.costs[L_ROWS]))

    @property
    def follows_output(self) -> bool:
        """Whether the margins depend on the estimate of output."""
        return bool((self.free_costs & (self.base_output != 0)).any() or self.residual.any())

    def expected(self, x: Array) -> Margins:
        """The margins before any gap is closed."""
        growth = 1.0 if self.gdp is None or self.base.gdp <= 0 else self.gdp / self.base.gdp
        demand = np.where(self.free_demand, growth * self.base.F, np.nan_to_num(self.levels.demand))
        for i in np.flatnonzero(self.residual):
            free, wanted = self.free_demand[i], x[i] - self.base.Z[i] @ ratio(x, self.base_output)
            demand[i, free] = self.base.F[i, free] * (x[i] / self.base_output[i] if self.base_output[i] else growth)
            if demand[i, free].any():
                demand[i, free] = _stretched(demand[i, free], wanted - demand[i].sum())
        costs = np.where(self.free_costs, self.ratios * x, np.nan_to_num(self.levels.costs))
        return Margins(self.base.sectors, demand, costs, np.abs(x * (1 - self.ratios.sum(axis=0))) / 2)

    def margins(self, x: Array) -> Margins:
        margins = self.expected(x)
        self.close(margins, np.ones(len(x), bool))
        return margins

    def close(self, margins: Margins, movable: Mask) -> None:
        """Close the gap between income and expenditure, changing only the movable sectors."""
        demand, costs, free_costs = margins.demand, margins.costs, self.free_costs & movable
        if self.levels.held_costs is not None:
            free_costs &= ~self.levels.held_costs
        if self.gdp is not None:
            margins.stretch(
                costs, free_costs & self._value_added, self.gdp - costs[L_ROWS].sum(), _FOR_GDP, room=margins.room
            )
            free_costs &= ~self._value_added
            # Value added that is held at its ratio to output can reach GDP only through more demand.
            short = self.gdp - costs[L_ROWS].sum() if (~self.led & (self.base_output != 0)).any() else 0
            for sectors in (~self.residual, self.residual):
                margins.stretch(demand, self.free_demand & (sectors & movable)[:, None], short - margins.gap, _LEFT_OUT)
        margins.stretch(costs, free_costs, margins.gap, _LEFT_OUT, room=margins.room)
        if self.reconcile == FINAL_DEMAND:
            margins.stretch(demand, np.broadcast_to(movable[:, None], demand.shape), -margins.gap, _RECONCILED, 1e-6)
        margins.stretch(costs, self._value_added & movable, margins.gap, _RECONCILED, 1e-6)
        if movable.all() and abs(margins.gap) > 1e-9 * np.abs(demand).sum():
            raise InfeasibleError(
                f"Final demand ({figure(demand.sum())}) does not cover imports and taxes on products "
                f"({figure(costs[M_ROW:].sum())}), so nothing is left for value added. Check these assumptions."
            )

    def gdp_adjustment(self, achieved: float) -> list[Adjustment]:
        """The record of a stated GDP that was not met."""
        stated = self.levels.gdp
        if stated is None or abs(achieved - stated) <= NEGLIGIBLE * abs(stated):
            return []
        reason = "GDP is the sum of value added, and the other assumptions left it no room to take the assumed value."
        return [Adjustment(GDP, ALL, stated, achieved, reason)]
