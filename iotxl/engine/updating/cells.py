"""Every cell of a table outside Z, numbered, so that a statement can name any set of them."""

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, Mask
from iotxl.engine.tables.costs import L_ROWS, M_ROW, T_ROW, costs_of
from iotxl.engine.tables.table import Table

SMALL_COLUMN = 0.1  # of all final demand: a gap in the economy's totals would swamp a smaller column


class Cells:
    """The numbers of the cells, in the shapes of the blocks. Each sector's output counts as one more cell.

    `final` is F with FM and FT below it, and `costs` is L with M and T below it.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        self.n, self.k = table.F.shape
        final_count = (self.n + len(table.FM) + 1) * self.k
        cost_count = (len(table.L) + 2) * self.n
        self.count = final_count + cost_count + self.n
        self.final = np.arange(final_count).reshape(-1, self.k)
        self.costs = np.arange(final_count, final_count + cost_count).reshape(-1, self.n)
        self.output = np.arange(final_count + cost_count, self.count)
        self.F, self.FM, self.FT = self.final[: self.n], self.final[self.n : -1], self.final[-1]
        self.L, self.M, self.T = self.costs[L_ROWS], self.costs[M_ROW], self.costs[T_ROW]

        self.sector_of = np.full(self.count, -1)  # -1 in FM and FT
        self.sector_of[self.F] = np.arange(self.n)[:, None]
        self.sector_of[self.costs] = np.arange(self.n)
        self.sector_of[self.output] = np.arange(self.n)

        self.is_imports = self._columns(table.import_columns)
        self.is_exports = self._columns(labels.EXPORTS.among(table.demand_labels)) & ~self.is_imports
        self.is_inventories = self._columns(labels.INVENTORIES.among(table.demand_labels))
        self.is_used_at_home = ~(self.is_exports | self.is_inventories | self.is_imports)

    def _columns(self, chosen: list[int]) -> Mask:
        is_chosen = np.zeros(self.k, bool)
        is_chosen[chosen] = True
        return is_chosen

    def values(self, table: Table) -> Array:
        """The figures of a table of this shape."""
        return np.concatenate([block.ravel() for block in (table.F, table.FM, table.FT, costs_of(table), table.output)])

    def mask(self, *blocks: Array) -> Mask:
        """True at the cells whose numbers are given."""
        chosen = np.zeros(self.count, bool)
        for block in blocks:
            chosen[block] = True
        return chosen

    def columns_of(self, chosen: Array) -> list[int]:
        """The columns in which some cells of final demand lie."""
        return np.flatnonzero(np.bincount(chosen % self.k)).tolist()

    def sectors_of(self, chosen: Array) -> Array:
        """The sectors to which some cells of F, of costs or of output belong."""
        return np.flatnonzero(np.bincount(self.sector_of[chosen]))

    def small_columns(self, values: Array) -> Mask:
        """Inventories, and the columns of final demand that are under a tenth of it."""
        totals = values[self.final].sum(axis=0) * ~self.is_imports
        is_small = self.is_inventories | (totals < SMALL_COLUMN * totals.sum())
        if totals[is_small].sum() > totals.sum() / 2:  # demand is cut so finely that no column stands out
            is_small = self.is_inventories
        return is_small & ~self.is_imports
