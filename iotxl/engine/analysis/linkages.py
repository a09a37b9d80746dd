"""How closely each sector is tied to the others: the Ghosh inverse, linkage indices and hypothetical extraction."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.leontief import System

KEY, BACKWARD, FORWARD, WEAK, IDLE = "Key", "Backward", "Forward", "Weak", "Idle"


def ghosh_inverse(system: System, leontief: Array | None = None) -> Array:
    """(I - B)^-1 with B = Z / x by row. It equals x^-1 (I - A)^-1 x."""
    inverse = system.inverse() if leontief is None else leontief
    ghosh = inverse * system.x * ratio(1.0, system.x)[:, None]
    idle = np.flatnonzero(system.x == 0)
    ghosh[idle, idle] = 1
    return ghosh


@dataclass(frozen=True)
class Linkages:
    """By sector: Rasmussen's indices, and the output that the economy loses without the sector's ties."""

    backward: Array
    forward: Array
    kinds: list[str]
    total_loss: Array
    backward_loss: Array
    forward_loss: Array
    value_added_loss: Array


def linkages_of(system: System, value_added: Array | None = None) -> Linkages:
    """Backward: Leontief column sums; forward: Ghosh row sums; each over its mean among sectors that have output.

    Removing sector j is a rank-one change, so one inverse B serves all sectors: output falls by B[:, j] x_j / B_jj
    if the sector goes altogether, and by (B - I)[:, j] x_j / B_jj if it only stops buying.
    """
    x, inverse = system.x, system.inverse()
    pull, push, active = inverse.sum(axis=0), ghosh_inverse(system, inverse).sum(axis=1), x != 0
    backward, forward = pull / pull[active].mean(), push / push[active].mean()
    kinds = np.array([WEAK, BACKWARD, FORWARD, KEY])[(backward > 1 + 1e-12) + 2 * (forward > 1 + 1e-12)]
    scale = ratio(x, inverse.diagonal())
    added = np.zeros(len(x)) if value_added is None else ratio(value_added, x) @ inverse * scale
    losses = (pull * scale, (pull - 1) * scale, (push - 1) * scale, added)
    return Linkages(backward, forward, np.where(active, kinds, IDLE).tolist(), *losses)
