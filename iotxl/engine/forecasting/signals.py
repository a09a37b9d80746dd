"""Five weak signals, each of which says how the log of every cell will change, as a share of GDP.

A signal is here only if forecasts of countries left out of the fit are worse without it, by over 0.0015 of the
baseline's error. benchmarks/forecast_accuracy fits the weights and repeats that check.
"""

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.paths import growth_surprises, log_paths, mean_growth, recent_mean, yearly_moves
from iotxl.engine.forecasting.series import IMPORTS_ROW, History

WEIGHTS = {
    "value-added drift": 0.64,
    "momentum": 0.74,
    "reversion": 0.63,
    "import substitution": 1.38,
    "sensitivity": 0.66,
}
_DRIFT_KEPT = 0.9  # of a drift, from one year to the next
_GAP_KEPT = 0.85  # of a gap from the recent mean, from one year to the next

# Caps, in logs, so that one shock or one revision is not taken for the way that the economy works.
_LARGEST_SURPRISE = 0.15  # in GDP. Beyond it the cause is prices or exchange rates, which move no shares
_LARGEST_IMPORT_GAP = 0.15
_LARGEST_MOMENTUM = 0.05  # a year
_LARGEST_USUAL_MOVE = 0.1  # a year
_LARGEST_SWING = 0.3  # a year

# Evidence of no effect that is added to the history's own, since a short history says little.
_YEARS_WITHOUT_MOMENTUM = 0.3
_PRIOR_GDP_VARIANCE = 0.01
_PRIOR_SECTOR_VARIANCE = 0.005


def signals(history: History, year: int, gdp: float) -> dict[str, Array]:
    """Each signal's change in the log of each cell by `year`, before it is weighted."""
    horizon = year - history.years[-1]
    years_of_drift = (1 - _DRIFT_KEPT**horizon) / (1 - _DRIFT_KEPT)
    gap_closed = (1 - _GAP_KEPT**horizon) ** 2  # squared, because real gaps hardly close in the first year
    surprise = np.log(gdp / history.gdp[-1]) - horizon * mean_growth(history.years, history.gdp)
    surprise = _LARGEST_SURPRISE * np.tanh(surprise / _LARGEST_SURPRISE)
    return {
        "value-added drift": _by_sector(history, _value_added_drift(history)) * years_of_drift,
        "momentum": _by_sector(history, _momentum(history)),
        "reversion": _reversion(history) * gap_closed,
        "import substitution": _import_substitution(history) * gap_closed,
        "sensitivity": _by_sector(history, _sensitivity(history)) * surprise,
    }


def _value_added_drift(history: History) -> Array:
    """Sectors that are rich in value added, such as services, gain: the faster, the more sizes have moved."""
    output = history.last.output
    richness = ratio(history.last.value_added, output).clip(0, 1)
    moves = yearly_moves(history.years, history.size_paths).mean(axis=0)
    pace = min(np.average(moves, weights=output), _LARGEST_USUAL_MOVE)
    return (richness - np.average(richness, weights=output)) * pace


def _momentum(history: History) -> Array:
    """Last year's change in a sector's share of GDP carries on a little."""
    shares = np.array([table.value_added / table.gdp for table in history.tables])
    gaps = np.diff(history.years)
    largest = _LARGEST_MOMENTUM * gaps[:, None]
    steps = np.diff(log_paths(shares), axis=0).clip(-largest, largest)
    years_ago = history.years[-1] - (history.years[:-1] + gaps / 2)
    weights = np.exp(-years_ago)
    return weights @ steps / (weights @ gaps + _YEARS_WITHOUT_MOMENTUM)


def _reversion(history: History) -> Array:
    """Each cell over its sector's output (the buyer's, or for F the seller's) returns towards its recent mean."""
    n = history.size
    gaps = recent_mean(history.years, history.cell_paths)
    output_gaps = recent_mean(history.years, history.size_paths)
    gaps[:, :n] -= output_gaps
    gaps[:n, n:] -= output_gaps[:, None]
    return gaps


def _import_substitution(history: History) -> Array:
    """Where imported inputs have risen above their recent share of GDP, domestic ones fall later."""
    n = history.size
    imports = log_paths(history.shares[:, IMPORTS_ROW].sum(axis=1))
    change = np.zeros(history.shares[-1].shape)
    change[:n, :n] = recent_mean(history.years, imports).clip(-_LARGEST_IMPORT_GAP, _LARGEST_IMPORT_GAP)
    return change


def _sensitivity(history: History) -> Array:
    """How far each sector gains when GDP grows faster than usual.

    Its own regression slope is noisy and is shrunk towards zero. So half of its excess volatility is added: sectors
    that swing more than the average gain in booms and lose in slumps.
    """
    gaps = np.diff(history.years)
    steps = np.diff(history.size_paths, axis=0)
    surprises = growth_surprises(history.years, history.gdp)
    slope = (surprises / gaps) @ steps / (surprises @ (surprises / gaps) + _PRIOR_GDP_VARIANCE)

    squares = (steps**2 / gaps[:, None]).sum(axis=0)
    swing = np.sqrt((squares + _PRIOR_SECTOR_VARIANCE) / len(history.years)).clip(max=_LARGEST_SWING)
    excess_volatility = swing / np.average(swing, weights=history.last.output) - 1
    return slope + excess_volatility / 2


def _by_sector(history: History, growth: Array) -> Array:
    """The cells' growth when sectors grow. A flow between two sectors follows both."""
    n = history.size
    change = np.zeros(history.shares[-1].shape)
    change[:n] += growth[:, None]
    change[:, :n] += growth
    change[:n, :n] /= 2
    return change
