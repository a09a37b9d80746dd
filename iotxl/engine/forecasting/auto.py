"""Methods auto and trend: the latest table, moved and then balanced again.

Cells are shares of GDP, and move in logs, so zeros and signs are kept. Method trend continues each cell's trend (see
`steady`). Method auto does so only if the trend is steady and long, and otherwise takes the small step that `signals`
suggest.
"""

from collections.abc import Mapping

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.paths import HORIZON_POWER, yearly_moves
from iotxl.engine.forecasting.series import IMPORTS_ROW, History
from iotxl.engine.forecasting.signals import WEIGHTS, signals
from iotxl.engine.forecasting.steady import fit_trend
from iotxl.engine.solvers.scaling import Balances, Signed
from iotxl.errors import InfeasibleError

# Offices often interpolate between benchmark tables five or more years apart. A history that covers fewer calendar
# years than this may be one such stretch, which ends at the next benchmark.
YEARS_OF_A_LONG_TREND = 10
# The signals move Z by at most this share of what it would move at its latest pace. If it keeps that pace, in
# whatever direction, the forecast's error is at most 1.3 times the baseline's.
_LARGEST_SHARE_OF_PACE = 0.3
_LARGEST_CHANGE = 6.0  # in logs: a factor of 400, which only a runaway trend reaches
_TOLERANCE = 1e-12  # of the balancing, as a share of each sector's purchases
_ACCEPTED_GAP = 1e-9


class Auto:
    """What one history says about the years after it."""

    def __init__(self, history: History, weights: Mapping[str, float] = WEIGHTS) -> None:
        self.history = history
        self.weights = weights
        paths, sizes = history.cell_paths, history.shares[-1]
        if history.last.Z.any():  # the flows between sectors decide, if there are any
            n = history.size
            paths, sizes = paths[:, :n, :n], sizes[:n, :n]
        self.trend = fit_trend(history.years, paths, sizes)

    @property
    def is_long(self) -> bool:
        years = self.history.years
        return years[-1] - years[0] + 1 >= YEARS_OF_A_LONG_TREND

    @property
    def trend_weight(self) -> float:
        """From 0 to 1: how far auto follows the trend."""
        return self.trend.steadiness if self.is_long else 0.0

    @property
    def looks_interpolated(self) -> bool:
        """Whether the history is smoother than real tables are, but too short to show that the trend is real."""
        return self.trend.steadiness > 0 and not self.is_long

    def cells(self, year: int, gdp: float) -> Array:
        """Method auto's balanced cells of a later year, to some scale."""
        on_trend = self.trend.change(self.history.cell_paths, year - self.history.years[-1])
        weight = self.trend_weight
        return self._possible(weight * on_trend + (1 - weight) * self._small_step(year, gdp), year)

    def cells_on_trend(self, year: int) -> Array:
        """Method trend's balanced cells of a later year, to some scale."""
        horizon = year - self.history.years[-1]
        return self._possible(self.trend.taken_as_real().change(self.history.cell_paths, horizon), year)

    def moved(self, change: Array) -> Array:
        """The latest cells after a change in logs, balanced again."""
        factors = np.exp(change.clip(-_LARGEST_CHANGE, _LARGEST_CHANGE))
        return _balanced(self.history.shares[-1] * factors, self.history.size)

    def _small_step(self, year: int, gdp: float) -> Array:
        """The weighted sum of the signals, held back if it is large beside the table's latest move."""
        history, n = self.history, self.history.size
        found = signals(history, year, gdp)
        change = np.sum([weight * found[name] for name, weight in self.weights.items()], axis=0)

        flows = history.shares[-2:, :n, :n]
        pace = yearly_moves(history.years[-2:], flows).sum()
        allowed = _LARGEST_SHARE_OF_PACE * pace * (year - history.years[-1]) ** HORIZON_POWER
        proposed = np.abs(flows[-1] * change[:n, :n]).sum()
        return change * min(1.0, float(ratio(allowed, proposed, 1.0)))

    def _possible(self, change: Array, year: int) -> Array:
        cells, n = self.moved(change), self.history.size
        gdp = cells[n:IMPORTS_ROW].sum()
        output = cells[:n].sum(axis=1)
        if gdp <= 0 or output.min() < -_TOLERANCE:
            raise InfeasibleError(
                f"By {year}, the trends of negative cells would make GDP or a sector's output negative. "
                "Choose a nearer year, or the method scaled."
            )
        return cells


def _balanced(cells: Array, n: int) -> Array:
    """Multiply each sector's row by a factor and divide its column by the same, until its sales equal its costs.

    Final demand and primary inputs count as one more sector. A negative cell is a positive flow the other way. The
    latest table has the same zeros and signs and balances, so a solution exists.
    """
    flows = _bordered(cells.clip(min=0), n) - _bordered(cells.clip(max=0), n).T
    np.fill_diagonal(flows, 0)
    problem = Balances(Signed(flows), flows.sum(axis=0))
    state, _ = problem.solve(np.zeros(n + 1), _TOLERANCE)
    if not state.error <= _ACCEPTED_GAP:
        raise InfeasibleError("The forecast cannot be balanced. Choose a nearer year, or the method scaled.")
    row_factors = state.r[np.minimum(np.arange(cells.shape[0]), n)]
    column_factors = state.r[np.minimum(np.arange(cells.shape[1]), n)]
    return cells * (row_factors[:, None] / column_factors) ** np.sign(cells)


def _bordered(cells: Array, n: int) -> Array:
    """The cells with all final demand in one column, and all primary inputs in one row."""
    starts = np.arange(n + 1)
    return np.add.reduceat(np.add.reduceat(cells, starts, axis=0), starts, axis=1)
