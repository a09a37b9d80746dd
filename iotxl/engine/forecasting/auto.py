"""Method auto: the latest table, moved only as far as the history gives reason to.

Cells are shares of GDP, and move in logs, so zeros and signs are kept. A steady trend is followed (see `steady`).
Without one, seven weak signals each move the table a little. Their weights were fitted to real tables by
benchmarks/forecast_accuracy.py. The result is balanced by scaling rows and columns.
"""

from collections.abc import Mapping

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.paths import HORIZON_POWER, capped_drift, log_paths, mean_growth, recent_mean, sensitivity
from iotxl.engine.forecasting.series import History
from iotxl.engine.forecasting.steady import fit_trend
from iotxl.engine.solvers.scaling import Balances, Signed
from iotxl.errors import InfeasibleError

WEIGHTS = {
    "sales trend": 0.4,
    "value-added drift": 0.59,
    "momentum": 0.57,
    "reversion": 0.85,
    "import substitution": 1.35,
    "sensitivity": 0.63,
    "volatility": 0.37,
}
_DRIFT_DAMPING, _SLOW_DAMPING = 0.9, 0.85  # a year
_LARGEST_SURPRISE = 0.15  # in log GDP. Beyond it the cause is prices or exchange rates, which move no shares
_LARGEST_CHANGE = 6.0  # in logs


class Auto:
    """What one history says about the years after it."""

    def __init__(self, history: History, weights: Mapping[str, float] = WEIGHTS) -> None:
        self.history, self.weights, self.n = history, weights, len(history.last.sectors)
        self.paths = log_paths(history.shares)
        self.sizes = log_paths(history.outputs / history.gdp[:, None])
        flows = history.shares[-1, : self.n, : self.n]
        block = self.n if flows.any() else None  # the flows between sectors decide, if there are any
        self.trend = fit_trend(history.years, self.paths[:, :block, :block], history.shares[-1, :block, :block])

    def cells(self, year: int, gdp: float) -> Array:
        """The balanced cells of a later year, to some scale."""
        steady = self.trend.weight
        usual = sum(self.weights[name] * signal for name, signal in self.signals(year, gdp).items())
        change = (1 - steady) * usual + steady * self.trend.change(self.paths, year - self.history.years[-1])
        cells, n = self.moved(change), self.n
        if cells[n:-2].sum() <= 0 or cells[:n].sum(axis=1).min() < -1e-12:
            raise InfeasibleError(
                f"By {year}, the trends of negative cells would make GDP or a sector's output negative. "
                "Choose a nearer year, or the method scaled."
            )
        return cells

    def moved(self, change: Array) -> Array:
        """The latest cells after a change in logs, balanced again."""
        return _balanced(self.history.shares[-1] * np.exp(change.clip(-_LARGEST_CHANGE, _LARGEST_CHANGE)), self.n)

    def signals(self, year: int, gdp: float) -> dict[str, Array]:
        """Each signal's change in the log of each cell, before it is weighted."""
        history = self.history
        horizon = year - history.years[-1]
        drift = (1 - _DRIFT_DAMPING**horizon) / (1 - _DRIFT_DAMPING)
        slowly = (1 - _SLOW_DAMPING**horizon) ** 2
        surprise = np.log(gdp / history.gdp[-1]) - horizon * mean_growth(history.years, history.gdp)
        surprise = _LARGEST_SURPRISE * np.tanh(surprise / _LARGEST_SURPRISE)
        return {
            "sales trend": self._sales_trend() * drift,
            "value-added drift": self._by_sector(self._value_added_drift()) * drift,
            "momentum": self._by_sector(self._momentum()),
            "reversion": self._reversion() * slowly,
            "import substitution": self._import_substitution() * slowly,
            "sensitivity": self._by_sector(sensitivity(history.years, self.sizes, history.gdp)) * surprise,
            "volatility": self._by_sector(self._excess_volatility()) * surprise,
        }

    def _sales_trend(self) -> Array:
        """A sector that has gained in the sales between sectors goes on gaining."""
        sales = self.history.shares[:, : self.n, : self.n].sum(axis=2)
        shares = log_paths(sales) - log_paths(sales.sum(axis=1))[:, None]
        return self._in_flows(capped_drift(self.history.years, shares, cap=0.03, memory=np.inf, doubt=3)[:, None])

    def _value_added_drift(self) -> Array:
        """Sectors that are rich in value added, such as services, gain: the faster, the more sizes have moved."""
        x = self.history.last.output
        rich = ratio(self.history.last.value_added, x).clip(0, 1)
        steps = np.abs(np.diff(self.sizes, axis=0)) / np.diff(self.history.years)[:, None] ** HORIZON_POWER
        return (rich - np.average(rich, weights=x)) * min(np.average(steps.mean(axis=0), weights=x), 0.1)

    def _momentum(self) -> Array:
        """Last year's change in a sector's share of GDP carries on a little."""
        shares = log_paths(self.history.shares[:, self.n : -2, : self.n].sum(axis=1))
        return capped_drift(self.history.years, shares, cap=0.05, memory=1, doubt=0.3)

    def _reversion(self) -> Array:
        """Each cell over its sector's output (the buyer's, or for F the seller's) returns towards its recent mean."""
        cells, sizes = (recent_mean(self.history.years, paths) for paths in (self.paths, self.sizes))
        cells[:, : self.n] -= sizes
        cells[: self.n, self.n :] -= sizes[:, None]
        return cells

    def _import_substitution(self) -> Array:
        """Where imported inputs have risen above their recent share of GDP, domestic ones fall later."""
        imports = log_paths(self.history.shares[:, -2].sum(axis=1))
        return self._in_flows(recent_mean(self.history.years, imports).clip(-0.15, 0.15))

    def _excess_volatility(self) -> Array:
        """Sectors whose size swings more than the average gain in booms and lose in slumps."""
        squares = np.diff(self.sizes, axis=0) ** 2 / np.diff(self.history.years)[:, None]
        swing = np.sqrt((squares.sum(axis=0) + 0.005) / len(self.sizes)).clip(max=0.3)
        return swing / np.average(swing, weights=self.history.last.output) - 1

    def _in_flows(self, growth: Array) -> Array:
        change = np.zeros(self.paths.shape[1:])
        change[: self.n, : self.n] = growth
        return change

    def _by_sector(self, growth: Array) -> Array:
        """The cells' growth when sectors grow. A flow between two sectors follows both."""
        n, change = self.n, np.zeros(self.paths.shape[1:])
        change[:n] += growth[:, None]
        change[:, :n] += growth
        change[:n, :n] /= 2
        return change


def _balanced(cells: Array, n: int) -> Array:
    """Multiply each sector's row by a factor and divide its column by the same, until its sales equal its costs.

    Final demand and primary inputs count as one more sector. A negative cell is a positive flow the other way. The
    latest table has the same zeros and signs and balances, so a solution exists.
    """
    rows, columns = (np.minimum(np.arange(size), n) for size in cells.shape)

    def bordered(part: Array) -> Array:
        return np.add.reduceat(np.add.reduceat(part, np.arange(n + 1), axis=0), np.arange(n + 1), axis=1)

    flows = bordered(cells.clip(min=0)) - bordered(cells.clip(max=0)).T
    np.fill_diagonal(flows, 0)
    zeros = np.zeros(n + 1)
    problem = Balances(Signed(flows), zeros, zeros, zeros > 0, flows.sum(axis=0))
    state, _ = problem.solve(zeros, 1e-12)
    if not state.error <= 1e-9:
        raise InfeasibleError("The forecast cannot be balanced. Choose a nearer year, or the method scaled.")
    return cells * (state.r[rows, None] / state.r[columns]) ** np.sign(cells)
