"""The names of a table's totals, and the order of its rows of costs."""

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table

FINAL_DEMAND, VALUE_ADDED, IMPORTS, TAXES = "Final demand", "Value added", "Imports", "Taxes on products"
OUTPUT, GDP = "Output", "GDP"
L_ROWS, M_ROW, T_ROW = slice(0, -2), -2, -1  # of a block of costs


def costs_of(table: Table) -> Array:
    """The rows of L, then M, then T."""
    return np.vstack([table.L, table.M, table.T])
