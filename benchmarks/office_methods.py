"""The two ways in which statistical offices bring a table up to date, as peers for iotxl's own.

They follow the usual descriptions of GRAS and of the Euro method.
They work on Z and F, with one row below them for imported inputs and taxes on products.
"""

import numpy as np

import iotxl
from iotxl.engine.arrays import Array, ratio

EURO_ELASTICITY = 0.5
EURO_TOLERANCE = 0.01  # the method stops when every total is within 1%
EURO_ROUNDS = 200


def _bordered(table: iotxl.Table) -> Array:
    below = np.concatenate([table.M[0] + table.T[0], np.zeros(table.F.shape[1])])
    return np.vstack([np.hstack([table.Z, table.F]), below])


def gras(old: iotxl.Table, value_added: Array, columns: Array, output: Array | None = None) -> Array:
    """Z by GRAS. Without `output`, each sector's output grows as its value added does."""
    n = len(old.Z)
    if output is None:
        growth = ratio(value_added, old.value_added)
        output = old.output * np.where(growth > 0, growth, value_added.sum() / old.gdp)
    prior = _bordered(old)
    prior[:, n:] *= np.where(columns * old.F.sum(axis=0) < 0, -1, 1)  # inventories can change sign
    column_totals = np.concatenate([output - value_added, columns]) * prior.any(axis=0)
    row_totals = output * prior[:n].any(axis=1)
    row_totals = np.append(row_totals, column_totals.sum() - row_totals.sum())
    return _scaled(prior, row_totals, column_totals)[:n, :n]


def _scaled(prior: Array, rows: Array, columns: Array, rounds: int = 300) -> Array:
    """Plain GRAS sweeps. Unlike `iotxl.ras`, they stop without complaint where the zeros rule the totals out."""
    cells = prior.copy()
    for _ in range(rounds):
        for lines, totals in ((cells, rows), (cells.T, columns)):
            plus, minus = lines.clip(0).sum(axis=1), -lines.clip(None, 0).sum(axis=1)
            factors = ratio(totals + np.sqrt(totals**2 + 4 * plus * minus), 2 * plus)
            factors = np.where(plus > 0, factors, ratio(-minus, totals))
            factors = np.where(factors > 0, factors, 1).clip(0.01, 100)[:, None]
            lines *= np.where(lines > 0, factors, 1 / factors)
    return cells


def euro(old: iotxl.Table, value_added: Array, columns: Array) -> Array:
    """Z by the Euro method: cells grow by the mean of their row's and column's rates, which are corrected in turn."""
    n, base = len(old.Z), _bordered(old)
    growth = value_added.sum() / old.gdp
    wanted = np.concatenate([value_added, [columns.sum() - value_added.sum()], columns])
    rates = ratio(wanted, np.concatenate([old.value_added, [base[n].sum()], old.F.sum(axis=0)]), growth)
    rates[: n + 1] = np.where(rates[: n + 1] > 0, rates[: n + 1], growth)
    of_value_added = rates[:n].copy()
    best, least = old.Z * growth, np.inf
    for _ in range(EURO_ROUNDS):
        of_rows, of_columns = rates[: n + 1], np.concatenate([rates[:n], rates[n + 1 :]])
        grown = base * (of_rows[:, None] + of_columns) / 2
        added = old.value_added * of_value_added
        costs = grown[:, :n].sum(axis=0) + added
        coefficients = ratio(grown[:, :n], costs)
        x = np.linalg.solve(np.eye(n) - coefficients[:n], grown[:n, n:].sum(axis=1))
        reached = np.concatenate([ratio(added, costs) * x, [coefficients[n] @ x], grown[:, n:].sum(axis=0)])
        error = np.abs(wanted - reached).sum()
        if error < least:
            best, least = coefficients[:n] * x, error
        deviations = ratio(wanted, reached, 1.0) - 1
        if np.abs(deviations).max() < EURO_TOLERANCE:
            break
        rates *= 1 + np.sign(deviations) * np.abs(100 * deviations) ** EURO_ELASTICITY / 100
    return best
