"""The impact of extra spending, and of dearer inputs."""

import numpy as np

from iotxl.engine.analysis.multipliers import Loop
from iotxl.engine.arrays import Array
from iotxl.engine.solvers.leontief import System

PARTS = ("Direct", "Indirect", "Induced")


def output_impact(system: System, spending: Array, loop: Loop | None = None) -> Array:
    """Output by sector (rows), for each of PARTS (columns); without a household loop, for the first two.

    Direct is the spending itself, indirect the rest of the supply chain, and induced what households then buy.
    """
    parts = [spending, system.output_for(spending) - spending]
    if loop:
        parts.append(system.output_for(loop.spent) * (loop.income_per_demand(system) @ spending))
    return np.column_stack(parts)


def price_changes(system: System, costs: Array, own: Array) -> Array:
    """The cost-push price model, dp = dp A + dv.

    `costs` is the rise in each sector's primary costs per unit of output. `own` is the change in a price that is set
    from outside, and NaN for a sector that passes its costs on.
    """
    given = ~np.isnan(own)
    passing_on = System(system.Z * ~given, system.x) if given.any() else system
    return passing_on.effects_of(np.where(given, own, costs))
