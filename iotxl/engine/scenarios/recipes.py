"""Every sector's costs per unit of output, and ways to change them that keep each column's sum."""

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.solvers.allocation import spread
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import L_ROWS, M_ROW, T_ROW, costs_of


def recipes_of(table: Table) -> Array:
    """A, with the ratios of L, M and T to output below it."""
    return ratio(np.vstack([table.Z, costs_of(table)]), table.output)


class Recipes:
    """A table's recipes, being changed. `held` marks cells that the projection must then leave as they are."""

    def __init__(self, table: Table) -> None:
        self.table, self.n = table, len(table.sectors)
        self.cells = recipes_of(table)
        self.held: Mask = np.zeros(self.cells.shape, bool)
        self.x = table.output
        self.sizes = np.abs(np.concatenate([self.x, costs_of(table).sum(axis=1)]))
        self.shortages: list[str] = []

    def weights(self, rows: list[int], column: int) -> Array:
        """How an amount divides among rows: as the column now buys from them, or else by their size."""
        weights = next(w for w in (np.abs(self.cells[rows, column]), self.sizes[rows], np.ones(len(rows))) if w.any())
        return weights / weights.sum()

    def set_total(self, rows: list[int], column: int, total: float) -> float:
        """Give some cells of a column a new sum. Returns the change."""
        cells = self.cells[rows, column]
        self.cells[rows, column] = spread(cells, total) if cells.any() else total * self.weights(rows, column)
        return total - float(cells.sum())

    def add(self, rows: list[int], column: int, amount: float, source: str, label: str) -> None:
        """Add to some cells of a column. Taking more than they hold is noted as a shortage."""
        if amount < 0 and -amount > (room := self.cells[rows, column].sum()) * (1 + 1e-9):
            self.shortages.append(
                f'{source}: this takes {-amount:.2%} of the output of "{self.table.sectors[column]}" away from '
                f'"{label}", which has only {room:.2%}. State less, or name another input to give way.'
            )
        self.cells[rows, column] += amount * self.weights(rows, column)

    def hold(self, rows: list[int], column: int) -> None:
        self.held[rows, column] = True

    def as_table(self, **parts: object) -> Table:
        """The table with these recipes. Its columns add up to output, which is all that a window needs of its base."""
        flows = self.cells * self.x
        costs = flows[self.n :]
        return self.table._with(Z=flows[: self.n], L=costs[L_ROWS], M=costs[[M_ROW]], T=costs[[T_ROW]], **parts)
