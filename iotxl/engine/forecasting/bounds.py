"""80% bounds, from how much each figure has moved in the history.

A figure's usual yearly step is blended with that of others of its size, since a short history says little about one
figure alone. `WIDTHS` turn steps into bounds. They were set by benchmarks/forecast_accuracy.py so that 80% of later
figures, weighted by size, fell inside. Bounds hold for each figure alone, and do not add up.
"""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.forecasting.paths import FADING, HORIZON_POWER, log_paths, mean_growth
from iotxl.engine.forecasting.steady import Trend

WIDTHS = {"cells": 1.54, "output": 1.47, "multipliers": 1.51, "GDP": 2.54}
_SIZE_POWER = -0.12  # small figures move more
_BORROWED_STEPS = 2.0
_SHORT_HISTORY = 0.15
_USUAL_GDP_STEP = 0.04
_WIDEST = 5.0  # in logs


def usual_move(years: Sequence[int], paths: Array, sizes: Array, horizon: int) -> Array:
    """How far each log path can be expected to move in `horizon` years."""
    sizes = np.abs(sizes)
    if not sizes.any():
        return np.zeros(sizes.shape)
    weights = FADING ** (years[-1] - np.array(years[1:]))
    own = np.tensordot(weights / np.diff(years) ** HORIZON_POWER, np.abs(np.diff(paths, axis=0)), 1) / weights.sum()
    pattern = (sizes / sizes.max()).clip(min=1e-6) ** _SIZE_POWER
    others = pattern * (own * sizes).sum() / (pattern * sizes).sum()
    step = (weights.sum() * own + _BORROWED_STEPS * others) / (weights.sum() + _BORROWED_STEPS)
    return step * horizon**HORIZON_POWER * (1 + _SHORT_HISTORY / len(weights))


def usual_gdp_move(years: Sequence[int], gdp: Array, horizon: int) -> float:
    """The same for log GDP about its mean growth. It includes the doubt about that mean."""
    gaps = np.diff(years)
    steps = np.abs(np.diff(np.log(gdp)) - mean_growth(years, gdp) * gaps) / np.sqrt(gaps)
    step = (steps.sum() + _BORROWED_STEPS * _USUAL_GDP_STEP) / (len(gaps) - 1 + _BORROWED_STEPS)
    return float(step * np.sqrt(horizon * (1 + horizon / gaps.sum())))


def half_widths(years: Sequence[int], past: Array, centre: Array, trend: Trend, horizon: int, width: float) -> Array:
    """Of the bounds on the log of each figure in `centre`, given its `past`. A steady trend narrows them."""
    paths, steady = log_paths(past), trend.weight
    usual = width * usual_move(years, paths, past[-1], horizon)
    # Balancing takes a figure off its own trend, which is as likely to be right.
    moved = -log_paths(np.array([past[-1], centre]))[0]
    on_trend = np.hypot(trend.half_width(paths, horizon), moved - trend.change(paths, horizon))
    return (1 - steady) * usual + steady * on_trend


def around(centre: Array, half_width: Array, past: Array) -> tuple[Array, Array]:
    """Lower and upper bounds. A figure that is zero now may come back to what it was in the `past`."""
    factor = np.exp(half_width.clip(max=_WIDEST))
    lower, upper = np.sort([centre / factor, centre * factor], axis=0)
    gone = centre == 0
    lower[gone] = np.quantile(past[:, gone], 0.1, axis=0).clip(max=0)
    upper[gone] = np.quantile(past[:, gone], 0.9, axis=0).clip(min=0)
    return lower, upper
