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
    old_demand, new_demand = before.final_demand, after.final_demand
    mean_demand = (old_demand + new_demand) / 2
    mean_mix = (ratio(old_demand, old_demand.sum()) + ratio(new_demand, new_demand.sum())) / 2
    from_level = (new_demand.sum() - old_demand.sum()) * mean_mix
    from_mix = new_demand - old_demand - from_level

    demands = np.column_stack([from_level, from_mix, mean_demand])
    with_old_technology = table_system(before).output_for(demands)
    with_new_technology = table_system(after).output_for(demands)
    level, mix, _ = (with_old_technology + with_new_technology).T / 2
    _, _, technology = (with_new_technology - with_old_technology).T
    return np.column_stack([level, mix, technology])
