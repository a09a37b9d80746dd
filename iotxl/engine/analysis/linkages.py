"""How closely each sector is tied to the others: the Ghosh inverse, linkage indices and hypothetical extraction."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.leontief import System

KEY, BACKWARD, FORWARD, WEAK, IDLE = "Key", "Backward", "Forward", "Weak", "Idle"
_ABOVE_AVERAGE = 1 + 1e-12  # so that rounding cannot lift one of several equal sectors above the rest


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
    inverse = system.inverse()
    is_active = system.x != 0
    pull = inverse.sum(axis=0)
    push = ghosh_inverse(system, inverse).sum(axis=1)
    backward = pull / pull[is_active].mean()
    forward = push / push[is_active].mean()
    kinds = [_kind(*sector) for sector in zip(is_active, backward, forward, strict=True)]

    demand_lost = ratio(system.x, inverse.diagonal())
    if value_added is None:
        value_added = np.zeros(len(inverse))
    value_added_effects = ratio(value_added, system.x) @ inverse
    return Linkages(
        backward,
        forward,
        kinds,
        total_loss=pull * demand_lost,
        backward_loss=(pull - 1) * demand_lost,
        forward_loss=(push - 1) * demand_lost,
        value_added_loss=value_added_effects * demand_lost,
    )


def _kind(is_active: bool, backward: float, forward: float) -> str:
    if not is_active:
        return IDLE
    if backward > _ABOVE_AVERAGE and forward > _ABOVE_AVERAGE:
        return KEY
    if backward > _ABOVE_AVERAGE:
        return BACKWARD
    if forward > _ABOVE_AVERAGE:
        return FORWARD
    return WEAK
