"""Final demand as the statements give it, before any outlet or gap."""

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.solvers.allocation import is_clear
from iotxl.engine.updating.claims import Claims


def stated_demand(claims: Claims, growth: float | None) -> Array:
    """The base's cells with final demand as stated. What is left out follows the economy's growth, if that is known.

    Final users' imports and taxes that are left out follow the rest of their column.
    """
    cells, base = claims.cells, claims.base
    values = base.copy()
    values[cells.final] *= 1.0 if growth is None else growth
    values = claims.with_demand(values)
    for column in np.flatnonzero(~claims.left_out[cells.F].all(axis=0)):
        domestic, rest = cells.F[:, column], cells.final[cells.n :, column]
        if is_clear(base[domestic]):
            rest = rest[claims.left_out[rest]]
            values[rest] = base[rest] * max(values[domestic].sum() / base[domestic].sum(), 0)
    return claims.with_costs(values, totals=False)


def gap_takers(claims: Claims, growth: float | None) -> Mask:
    """The left-out demand that can take a gap between GDP and stated demand: that of the large columns."""
    cells = claims.cells
    takers = np.zeros(cells.count, bool)
    if growth is not None:
        takers[cells.final] = claims.left_out[cells.final] & ~cells.small_columns(claims.base)
        sizes = np.abs(claims.base[cells.F])
        is_mostly_stated = (sizes * takers[cells.F]).sum(axis=0) < sizes.sum(axis=0) / 2
        takers[cells.final[cells.n :, is_mostly_stated]] = False
    return takers
