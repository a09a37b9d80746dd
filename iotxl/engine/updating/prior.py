"""The joint method's first estimate of each sector's growth, h.

The prior is W_ij = Z0_ij sqrt(h_i h_j). It starts from demand-side (Leontief) growth, and is corrected by the ways in
which the assumed costs differ from that. Where they do not differ, the result is the plain Leontief projection.
"""

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import M_ROW

# Fitted on real series and checked by leaving countries out: see benchmarks/prior_weights.py.
SUPPLY_WEIGHT = 1.3
IMPORT_WEIGHT = 0.4
_WIDEST = 1.5  # in logs: no one signal counts for more than a factor of 4.5


def demand_growth(base_output: Array, output: Array) -> Array:
    """Output over base output, and the economy's growth where that is not positive."""
    growth = ratio(output, base_output)
    return np.where(growth > 0, growth, np.abs(output).sum() / base_output.sum())


def sector_growth(base: Table, system: System, growth: Array, costs: Array, led: Mask, imports_stated: Mask) -> Array:
    """h for each sector, from its demand-side `growth` and its new costs.

    For a sector `led` by its stated value added, h moves with its supply-side (Ghosh) output, and with its imported
    inputs relative to other sectors': both say how much the sector is producing. Any other sector is led by demand,
    and h is the growth of what its output leaves for domestic inputs.
    """
    x0, w, w0 = system.x, costs.sum(axis=0), base.primary_inputs
    h = purchases_growth(base, growth, w)
    if led.any():
        supply = _log_ratio(system.effects_of(ratio(w, x0)), system.effects_of(ratio(w0 * growth, x0)))
        known = imports_stated & led & (base.M[0] != 0)
        imports = np.where(known, _log_ratio(costs[M_ROW], base.M[0] * growth), 0)
        weights = np.abs(x0 - w0) * known
        imports -= known * ratio(weights @ imports, weights.sum())
        h = np.where(led, growth * np.exp(SUPPLY_WEIGHT * supply + IMPORT_WEIGHT * imports), h)
    return h


def purchases_growth(base: Table, growth: Array, w: Array) -> Array:
    """The growth of what output leaves for purchases from other sectors, after primary costs of w."""
    x0 = base.output
    return growth * np.exp(_log_ratio(growth * x0 - w, growth * (x0 - base.primary_inputs)))


def _log_ratio(actual: Array, expected: Array) -> Array:
    return np.log(ratio(actual, expected, 1.0).clip(np.exp(-_WIDEST), np.exp(_WIDEST)))
