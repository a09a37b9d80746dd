"""Structural decomposition: why each sector's output changed."""

import numpy as np

from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table

DRIVERS = ("Demand level", "Demand mix", "Technology")


def drivers(before: Table, after: Table) -> Array:
    """Each sector's change in output, in a column for each of DRIVERS. The three add up to the change.

    With x = B f and f = level * mix, each factor's change is weighted by the mean of the others' two values:
    the mean of the two polar decompositions (Dietzenbacher and Los, 1998), taken first for B and f, then within f.
    """
    f0, f1 = before.final_demand, after.final_demand
    mix0, mix1 = ratio(f0, f0.sum()), ratio(f1, f1.sum())
    level = (f1.sum() - f0.sum()) * (mix0 + mix1) / 2
    demands = np.column_stack([level, f1 - f0 - level, (f0 + f1) / 2])
    old, new = (table_system(table).output_for(demands) for table in (before, after))
    return np.column_stack([(old[:, :2] + new[:, :2]) / 2, new[:, 2] - old[:, 2]])
