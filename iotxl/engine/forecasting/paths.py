"""Many short time series at once. The first axis is time, and years may be unevenly spaced."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio

HORIZON_POWER = 0.6  # moves in real tables grow as this power of time. A random walk has 0.5
FADING = 0.9  # the weight of a year, against that of the next
_LARGEST_STEP = 1.5  # in logs, from one table to the next. A larger one is a reclassification


def log_paths(values: Array) -> Array:
    """Logs of the values over the latest ones. A year in which a value was zero, or of the other sign, adds no step."""
    paths = np.zeros(values.shape)
    later = values[-1]
    for t in reversed(range(len(values) - 1)):
        factor = ratio(values[t], later)
        comparable = factor > 0
        step = np.log(np.where(comparable, factor, 1))
        paths[t] = paths[t + 1] + step.clip(-_LARGEST_STEP, _LARGEST_STEP)
        later = np.where(comparable, values[t], later)
    return paths


def yearly_moves(years: Sequence[int], paths: Array) -> Array:
    """The size of each step from one table to the next, as it would be if they were a year apart."""
    steps = np.abs(np.diff(paths, axis=0))
    return (steps.T / np.diff(years) ** HORIZON_POWER).T


def recent_mean(years: Sequence[int], paths: Array) -> Array:
    """The mean over every year, with straight lines between tables, and later years weighing more."""
    every_year = np.arange(years[0], years[-1] + 1)
    part_in_each_year = np.array([np.interp(every_year, years, table) for table in np.eye(len(years))])
    weights = part_in_each_year @ FADING ** (years[-1] - every_year)
    return np.tensordot(weights / weights.sum(), paths, 1)


def mean_growth(years: Sequence[int], levels: Array) -> float:
    """Yearly growth from the first level to the last, in logs."""
    return float(np.log(levels[-1] / levels[0])) / (years[-1] - years[0])


def growth_surprises(years: Sequence[int], levels: Array) -> Array:
    """How far growth from each table to the next exceeded the mean, in logs."""
    return np.diff(np.log(levels)) - mean_growth(years, levels) * np.diff(years)


def straight_lines(years: Sequence[int], values: Array, known: Mask, year: int) -> Array:
    """Each cell's least-squares line through the years in which it is `known`, at a later year."""
    times = (np.array(years) - year)[:, None, None]
    count = known.sum(axis=0)
    mean_time = ratio((times * known).sum(axis=0), count)
    mean_value = ratio((values * known).sum(axis=0), count)
    offsets = (times - mean_time) * known
    slope = ratio((offsets * values).sum(axis=0), (offsets**2).sum(axis=0))
    return mean_value - mean_time * slope


def crosses_zero(forecast: Array, past: Array) -> Mask:
    """Where a forecast has a sign that the figure has never had."""
    turns_negative = (forecast < 0) & (past >= 0).all(axis=0)
    turns_positive = (forecast > 0) & (past <= 0).all(axis=0)
    return turns_negative | turns_positive
