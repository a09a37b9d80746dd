"""The first estimate of how each sector's purchases grow, where its stated value added and its demand disagree.

It starts from demand-side (Leontief) growth, and is corrected by the ways in which the stated costs differ from that.
Where they do not differ, the result is the plain Leontief projection.
"""

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.costs import L_ROWS, M_ROW
from iotxl.engine.updating.economy import Economy

# Fitted on real series and checked on other countries: see benchmarks/projection_accuracy.py.
VALUE_ADDED_WEIGHT = 0.3
SUPPLY_WEIGHT = 1.0
IMPORT_WEIGHT = 0.4
_WIDEST = 1.5  # in logs: no one signal counts for more than a factor of 4.5


def supply_correction(economy: Economy, x: Array, costs: Array, has_imports: Mask) -> Array:
    """The factor by which each sector's purchases exceed those of its demand-side output `x`, given its `costs`.

    It moves with the sector's value added, with its supply-side (Ghosh) output, and with its imported inputs relative
    to other sectors', where it `has_imports` stated. All three say how much the sector is producing.
    """
    base_output = economy.cells.table.output
    expected = economy.costs * x
    primary = ratio(np.array([costs.sum(axis=0), expected.sum(axis=0)]), base_output)
    stated_supply, expected_supply = System(economy.A, 1 / economy.domestic).effects_of(primary)
    supply = _log_ratio(stated_supply, expected_supply)

    known = has_imports & (expected[M_ROW] != 0)
    imports = known * _log_ratio(costs[M_ROW], expected[M_ROW])
    weights = known * np.abs(base_output * (1 - economy.costs.sum(axis=0)))
    imports -= known * ratio(weights @ imports, weights.sum())
    value_added = _log_ratio(costs[L_ROWS].sum(axis=0), expected[L_ROWS].sum(axis=0))
    return np.exp(VALUE_ADDED_WEIGHT * value_added + SUPPLY_WEIGHT * supply + IMPORT_WEIGHT * imports)


def _log_ratio(actual: Array, expected: Array) -> Array:
    return np.log(ratio(actual, expected, 1.0).clip(np.exp(-_WIDEST), np.exp(_WIDEST)))
