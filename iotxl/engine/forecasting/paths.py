"""Many short time series at once. The first axis is time, and years may be unevenly spaced."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array, ratio

HORIZON_POWER = 0.6  # moves grow as this power of time. A random walk has 0.5
FADING = 0.9  # the weight of a year, against that of the next
_LARGEST_STEP = 1.5  # in logs, from one table to the next
_PRIOR_GDP_VARIANCE = 0.01  # a history with less variation in GDP than this says little about sensitivity to it


def log_paths(values: Array) -> Array:
    """Logs of the values over the latest ones. A year in which a value was zero, or of the other sign, adds no step."""
    paths, later = np.zeros(values.shape), values[-1]
    for t in reversed(range(len(values) - 1)):
        factor = ratio(values[t], later)
        known = factor > 0
        paths[t] = paths[t + 1] + np.log(np.where(known, factor, 1)).clip(-_LARGEST_STEP, _LARGEST_STEP)
        later = np.where(known, values[t], later)
    return paths


def capped_drift(years: Sequence[int], paths: Array, cap: float, memory: float, doubt: float) -> Array:
    """Mean yearly change, each capped at `cap` so that one shock is no trend.

    Weights fade over `memory` years, and `doubt` years of no change are added to the evidence.
    """
    gaps = np.diff(years)
    weights = np.exp((years[:-1] + gaps / 2 - years[-1]) / memory)
    limit = cap * gaps[:, None]
    return weights @ np.diff(paths, axis=0).clip(-limit, limit) / (weights @ gaps + doubt)


def recent_mean(years: Sequence[int], paths: Array) -> Array:
    """The mean over every year, with straight lines between tables, and later years weighing more."""
    every = np.arange(years[0], years[-1] + 1)
    weights = np.array([np.interp(every, years, one) for one in np.eye(len(years))]) @ FADING ** (years[-1] - every)
    return np.tensordot(weights / weights.sum(), paths, 1)


def sensitivity(years: Sequence[int], paths: Array, gdp: Array) -> Array:
    """How far each path moved when GDP grew faster than usual: a regression slope, shrunk towards zero."""
    gaps = np.diff(years)
    surprises = np.diff(np.log(gdp)) - mean_growth(years, gdp) * gaps
    return (surprises / gaps) @ np.diff(paths, axis=0) / (surprises @ (surprises / gaps) + _PRIOR_GDP_VARIANCE)


def mean_growth(years: Sequence[int], levels: Array) -> float:
    """Yearly growth from the first level to the last, in logs."""
    return float(np.log(levels[-1] / levels[0])) / (years[-1] - years[0])
