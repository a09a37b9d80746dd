"""What a set of buyers take from each supplier, and ways to change that which keep each buyer's total."""

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.solvers.allocation import spread
from iotxl.engine.tables.costs import costs_of
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import import_shares, with_import_shares
from iotxl.text import figure


class Purchases:
    """A column for each buyer, and a row for each input as `changes` counts them.

    Where imports are known by product they stand in the products' rows, and otherwise in the row of M. `held` marks
    the cells that the projection must leave as they are. `weights` turn columns into amounts.
    """

    def __init__(self, table: Table, domestic: Array, costs: Array, imports: Array, buyers: list[str]) -> None:
        self.table, self.buyers = table, buyers
        self.n = n = len(table.sectors)
        self.imports_row = n + len(table.L)
        self.taxes_row = self.imports_row + 1
        self.first_product = self.taxes_row + 1
        self.is_by_product = len(imports) > 1
        self.cells = np.vstack([domestic, costs, *([imports] if self.is_by_product else [])])
        if self.is_by_product:
            self.cells[self.imports_row] = 0
        self.held: Mask = np.zeros(self.cells.shape, bool)
        self.weights = np.ones(len(buyers))
        self.is_made = table.output > 0
        self.shortages: list[str] = []
        imported = np.abs(imports).sum(axis=1) if self.is_by_product else []
        self._sizes = np.abs(np.concatenate([table.output, costs_of(table).sum(axis=1), imported]))

    @property
    def value_added_rows(self) -> list[int]:
        return list(range(self.n, self.imports_row))

    @property
    def import_rows(self) -> list[int]:
        return list(range(self.first_product, len(self.cells))) if self.is_by_product else [self.imports_row]

    def rows(self, inputs: Selection) -> list[int]:
        return self.import_rows if inputs.members == (self.imports_row,) else list(inputs.members)

    def shares(self, rows: list[int], column: int) -> Array:
        """How an amount divides among rows: as the buyer now buys from them, or else by their size."""
        for sizes in (np.abs(self.cells[rows, column]), self._sizes[rows]):
            if sizes.any():
                return sizes / sizes.sum()
        return np.full(len(rows), 1 / len(rows))

    def set_total(self, rows: list[int], column: int, total: float) -> float:
        """Give some cells of a column a new sum. Returns the change."""
        cells = self.cells[rows, column]
        self.cells[rows, column] = spread(cells, total) if cells.any() else total * self.shares(rows, column)
        return total - float(cells.sum())

    def add(self, rows: list[int], column: int, amount: float, source: str, label: str) -> None:
        """Add to some cells of a column. Taking more than they hold is noted as a shortage."""
        room = self.cells[rows, column].sum()
        if amount < 0 and -amount > room * (1 + 1e-9):
            self.shortages.append(f"{source}: {self._shortage(-amount, room, column, label)}")
        self.cells[rows, column] += amount * self.shares(rows, column)

    def _shortage(self, amount: float, room: float, column: int, label: str) -> str:
        return (
            f'this replaces {figure(amount)} of what "{self.buyers[column]}" buys from "{label}", '
            f"which has only {figure(room)}. State less."
        )

    def imports(self) -> Array:
        return self.cells[self.import_rows]


class Coefficients(Purchases):
    """Every sector's costs per unit of output. `output` is that of the table, and of sectors that have just entered."""

    def __init__(self, table: Table) -> None:
        self.output = x = table.output
        blocks = (ratio(block, x) for block in (table.Z, costs_of(table), table.imported_inputs))
        super().__init__(table, next(blocks), next(blocks), next(blocks), table.sectors)

    def _shortage(self, amount: float, room: float, column: int, label: str) -> str:
        return (
            f'this takes {amount:.2%} of the output of "{self.buyers[column]}" away from "{label}", '
            f"which has only {room:.2%}. State less, or name another input to give way."
        )

    def held_in_table(self) -> Mask:
        """`held`, for Z and the rows of costs."""
        held = self.held[: self.first_product].copy()
        held[self.imports_row] = self.held[self.import_rows].any(axis=0)
        return held

    def as_table(self, **parts: object) -> Table:
        """The table with these coefficients. Its columns add up to output, which is all that a window needs."""
        flows = self.cells * self.output
        changed = self.table._with(
            Z=flows[: self.n],
            L=flows[self.value_added_rows],
            M=flows[self.import_rows],
            T=flows[[self.taxes_row]],
            **parts,
        )
        return with_import_shares(changed, import_shares(self.table))


class FinalPurchases(Purchases):
    """What final users buy. `final` is F with FM and FT below it."""

    def __init__(self, table: Table, final: Array, is_made: Mask) -> None:
        n = len(table.sectors)
        imports = final[n:-1]
        costs = np.vstack([np.zeros((len(table.L), final.shape[1])), imports.sum(axis=0), final[-1]])
        super().__init__(table, final[:n], costs, imports, table.demand_labels)
        self.is_made = is_made

    def as_final(self) -> Array:
        return np.vstack([self.cells[: self.n], self.imports(), self.cells[self.taxes_row]])
