"""What is stated about the end of one window."""

from dataclasses import dataclass, field

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.tables.table import Table

FINAL_DEMAND, VALUE_ADDED, IMPORTS, TAXES = "Final demand", "Value added", "Imports", "Taxes on products"
OUTPUT, GDP = "Output", "GDP"
L_ROWS, M_ROW, T_ROW = slice(0, -2), -2, -1  # of a block of costs


def costs_of(table: Table) -> Array:
    """The rows of L, then M, then T."""
    return np.vstack([table.L, table.M, table.T])


@dataclass
class Levels:
    """Stated levels, cell by cell. NaN marks what is left out.

    `coefficients` holds cells of Z, by (row, column), at a share of the buyer's output. `held_costs` marks costs that
    keep exactly their ratio to output, and take up no gap. `yielding` marks cells of final demand that give way to
    a stated output, if meeting both would change the sector's sales to other sectors far beyond a factor of `leeway`.
    """

    demand: Array
    costs: Array
    output: Array
    gdp: float | None = None
    coefficients: dict[tuple[int, int], float] = field(default_factory=dict)
    held_costs: Mask | None = None
    yielding: Mask | None = None
    leeway: float = 2.0

    @classmethod
    def blank(cls, table: Table) -> "Levels":
        n = len(table.sectors)
        return cls(np.full(table.F.shape, np.nan), np.full((len(table.L) + 2, n), np.nan), np.full(n, np.nan))
