"""Balancing the whole table: it is scaled as little as will make every sum hold and every sector balance."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.solvers.entropy import Conditions, nearest
from iotxl.engine.updating.cells import Cells
from iotxl.engine.updating.sums import Structure, Sum

# How hard each thing holds when not everything can. It gives way once other cells would have to be scaled by more
# than the exponential of this. The steps are wide enough that ordinary scaling does not upset the order.
FREE = 0.0
RATIO_BESIDE_GDP = 0.1  # GDP speaks of value added too: imports take a small gap alone, and share a large one
USUAL_RATIO = 1.0  # left-out value added and taxes keep their ratio to output
TAXES_TAKE_UP_TO = 2.5  # GDP at market prices beside every sector's value added: the difference is taxes
LEFT_OUT_DEMAND = 3.5
WEAKER_SIDE = 7.0  # the side that Settings says to reconcile
STATED = 10.0
FIRM = 13.0  # stated output, structural changes, and the small columns that take no gap


@dataclass(frozen=True)
class UsualRatio:
    """Some costs of a sector that keep their share of its output, as far as their resistance allows."""

    cells: Array
    sector: int
    share: float
    resistance: float


@dataclass(frozen=True)
class Draft:
    """A table to be balanced, and how hard each of its cells and totals holds. Balancing uses up its `Z`."""

    Z: Array
    values: Array
    resistances: Array
    totals: list[tuple[Sum, float]]
    usual: list[UsualRatio]


@dataclass(frozen=True)
class Balanced:
    """The balanced table. The cells and totals under strain were in conflict with something that gave way."""

    Z: Array
    values: Array
    strained_cells: Mask
    strained_totals: list[Sum]
    converged: bool


def balance_whole(cells: Cells, draft: Draft, structure: Structure, coefficients: Array) -> Balanced:
    """Meet the draft's totals. `coefficients` are the ratios of costs to output, for those that `structure` holds."""
    sums = _Features(cells, structure, draft.Z)
    conditions = Conditions()
    for sector in range(cells.n):
        conditions.add(sums.sales(sector), 0.0, np.inf, sums.output(sector))
    totals = [(one, conditions.add(sums.of(one.cells), one.total or 0.0, hold)) for one, hold in draft.totals]
    stated_output = np.flatnonzero(draft.resistances[cells.output] > FREE)
    outputs = [conditions.add(sums.output(j), draft.values[cells.output[j]], FIRM) for j in stated_output.tolist()]
    for usual in draft.usual:
        conditions.add(usual.cells, 0.0, usual.resistance, sums.output(usual.sector), usual.share)
    _hold_structure(conditions, sums, draft, structure, coefficients)

    prior = np.concatenate([draft.values[: sums.first_held], draft.Z[sums.held]])
    resistances = np.concatenate([draft.resistances[: sums.first_held], np.zeros(len(sums.held[0]))])
    draft.Z[sums.held] = 0
    solution = nearest(draft.Z, prior, resistances, conditions)

    Z = solution.matrix
    Z[sums.held] = solution.cells[sums.first_held :]
    values = np.concatenate([solution.cells[: sums.first_held], np.zeros(cells.n)])
    values[cells.output] = np.ones(cells.n) @ Z + values[cells.costs].sum(axis=0)
    pulls = np.zeros(cells.count)
    pulls[: sums.first_held] = solution.cell_pulls[: sums.first_held]
    pulls[cells.output[stated_output]] = solution.condition_pulls[outputs]
    strain = TAXES_TAKE_UP_TO / 2 if any(hold == TAXES_TAKE_UP_TO for _, hold in draft.totals) else WEAKER_SIDE / 2
    strained = [one for one, number in totals if abs(solution.condition_pulls[number]) > strain]
    return Balanced(Z, values, (np.abs(pulls) > strain) & (values != 0), strained, solution.converged)


def _hold_structure(
    conditions: Conditions, sums: "_Features", draft: Draft, structure: Structure, coefficients: Array
) -> None:
    cells, table = sums.cells, structure.table
    x = table.output
    for number, (i, j) in enumerate(zip(*sums.held, strict=True), sums.first_held):
        conditions.add(np.array([number]), 0.0, np.inf, sums.output(j), table.Z[i, j] / x[j])
    if structure.held is not None:
        is_open = (draft.resistances[cells.costs] == FREE) & (draft.values[cells.costs] != 0)
        for row, j in np.argwhere(structure.held[cells.n :] & is_open):
            conditions.add(cells.costs[[row], j], 0.0, FIRM, sums.output(j), coefficients[row, j])
    for buyers, odds in structure.import_odds:
        conditions.add(cells.M[buyers], 0.0, FIRM, np.concatenate([sums.purchases(j) for j in buyers]), odds)


class _Features:
    """The solver's numbers for sums of the table. Held cells of Z count as single cells, after all the others."""

    def __init__(self, cells: Cells, structure: Structure, Z: Array) -> None:
        self.cells = cells
        self.first_held = cells.count - cells.n
        self.held: tuple[Array, ...] = (np.zeros(0, int), np.zeros(0, int))
        if structure.held is not None:
            self.held = np.nonzero(structure.held[: cells.n] & (Z != 0))
        first_sum = self.first_held + len(self.held[0])
        self._sales = self._lines(0, first_sum, cells.F)
        self._purchases = self._lines(1, first_sum + cells.n, np.zeros((cells.n, 0), int))
        self._output = self._lines(1, first_sum + cells.n, cells.costs.T)

    def _lines(self, axis: int, first_sum: int, others: Array) -> list[Array]:
        """For each sector: the sum of its row or column of Z, its `others`, and its held cells."""
        lines = list(np.column_stack([first_sum + np.arange(self.cells.n), others]))
        for sector in set(self.held[axis].tolist()):
            lines[sector] = np.append(lines[sector], self.first_held + np.flatnonzero(self.held[axis] == sector))
        return lines

    def purchases(self, sector: int) -> Array:
        return self._purchases[sector]

    def sales(self, sector: int) -> Array:
        return self._sales[sector]

    def output(self, sector: int) -> Array:
        return self._output[sector]

    def of(self, chosen: Array) -> Array:
        if chosen[0] < self.first_held:
            return chosen
        return np.concatenate([self.output(sector) for sector in self.cells.sector_of[chosen]])
