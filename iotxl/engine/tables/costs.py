"""A table's costs other than Z, as one block."""

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table

L_ROWS, M_ROW, T_ROW = slice(0, -2), -2, -1  # of a block of costs


def costs_of(table: Table) -> Array:
    """The rows of L, then M, then T."""
    return np.vstack([table.L, table.M, table.T])
