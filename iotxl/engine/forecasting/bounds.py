"""80% bounds on a forecast, from how much each figure has moved in the history.

A figure's usual yearly step is blended with that of others of its size, since a short history says little about one
figure alone. `STEPS` turn steps into bounds. They were set by benchmarks/forecast_accuracy so that 80% of later
figures, weighted by size, fell inside. Bounds hold for each figure alone, and do not add up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.auto import Auto
from iotxl.engine.forecasting.information import GDP_ALONE, WIDTHS
from iotxl.engine.forecasting.paths import FADING, HORIZON_POWER, log_paths, yearly_moves
from iotxl.engine.forecasting.result import Bounds, Interval
from iotxl.engine.tables.table import Table

STEPS = {"flows": 1.51, "output": 1.43, "multipliers": 1.57, "GDP": 2.27}  # usual moves either side of a forecast
_SIZE_POWER = -0.12  # small figures move more
_SMALLEST_SIZE = 1e-6  # over the largest. Smaller figures move no more than this one
_BORROWED_STEPS = 2.0  # of others of its size, added to a figure's own
_SHORT_HISTORY = 0.15  # how much wider the bounds are from one step than from very many
_USUAL_POWER = 0.63  # of time, at which bounds widen if the history's steps have added up as real tables' do
_POWER_OF_PERSISTENCE = 0.55  # its slope in the log of how far they have added up, fitted to real tables
_PERSISTENCE_RANGE = (0.55, 1.6)  # that real histories span
_WIDEST = 5.0  # in logs


@dataclass(frozen=True)
class Doubt:
    """What is not known about the year of a forecast.

    `about_gdp` is the half-width of the bounds on log GDP. `information` is the kind that is known of each sector.
    """

    horizon: int
    about_gdp: float
    information: Sequence[str]


def forecast_bounds(auto: Auto, likeliest: Table, table: Table, doubt: Doubt, steps: Mapping[str, float]) -> Bounds:
    """The bounds around method auto's table, the `likeliest`, stretched to hold the `table` of the chosen method.

    The future is the same whatever the method, so no method has bounds of its own.
    """
    history, n, gdp = auto.history, auto.history.size, likeliest.gdp
    # Known totals narrow a sector's bounds as much as they narrowed the errors of real tables.
    narrowing = np.array([WIDTHS[kind] for kind in doubt.information]) / WIDTHS[GDP_ALONE]
    of_flows, of_output, of_multipliers = narrowing.T

    def interval(past: Array, centre: Array, own: Array, width: float, factor: Array, scale: Array | float) -> Interval:
        half_width = factor * _half_widths(auto, past, centre, doubt.horizon, width)
        lower, upper = _around(centre, np.hypot(half_width, scale), past)
        return Interval(np.minimum(lower, own), np.maximum(upper, own))

    past_flows = history.shares[:, :n, :n] * gdp
    by_cell = np.sqrt(np.outer(of_flows, of_flows))
    flows = interval(past_flows, likeliest.Z, table.Z, steps["flows"], by_cell, doubt.about_gdp)

    past_output = history.outputs * (gdp / history.gdp)[:, None]
    unless_stated = doubt.about_gdp * (of_output > 0)
    output = interval(past_output, likeliest.output, table.output, steps["output"], of_output, unless_stated)

    centre, own = output_multipliers(likeliest) - 1, output_multipliers(table) - 1
    indirect = interval(history.multipliers - 1, centre, own, steps["multipliers"], of_multipliers, 0)

    factor = np.exp(doubt.about_gdp)
    return Bounds(
        flows=flows,
        output=output,
        multipliers=Interval(indirect.lower + 1, indirect.upper + 1),
        gdp=Interval(np.array(table.gdp / factor), np.array(table.gdp * factor)),
    )


def usual_move(years: Sequence[int], paths: Array, sizes: Array, horizon: int) -> Array:
    """How far each log path can be expected to move in `horizon` years."""
    sizes = np.abs(sizes)
    if not sizes.any():
        return np.zeros(sizes.shape)
    weights = FADING ** (years[-1] - np.array(years[1:]))
    own = np.tensordot(weights, yearly_moves(years, paths), 1) / weights.sum()
    pattern = (sizes / sizes.max()).clip(min=_SMALLEST_SIZE) ** _SIZE_POWER
    others = pattern * (own * sizes).sum() / (pattern * sizes).sum()
    step = (weights.sum() * own + _BORROWED_STEPS * others) / (weights.sum() + _BORROWED_STEPS)
    return step * horizon ** _horizon_power(years, paths, own, sizes) * (1 + _SHORT_HISTORY / len(weights))


def _horizon_power(years: Sequence[int], paths: Array, steps: Array, sizes: Array) -> float:
    """How moves grow with time: more slowly if the history's `steps` have cancelled out, as in a slump and recovery."""
    whole_moves = np.abs(paths[0]) / (years[-1] - years[0]) ** HORIZON_POWER
    persistence = ratio((whole_moves * sizes).sum(), (steps * sizes).sum(), 1.0).clip(*_PERSISTENCE_RANGE)
    return float(_USUAL_POWER + _POWER_OF_PERSISTENCE * np.log(persistence))


def _half_widths(auto: Auto, past: Array, centre: Array, horizon: int, width: float) -> Array:
    """Of the bounds on the log of each figure in `centre`, given its `past`. A trend that auto follows narrows them."""
    paths = log_paths(past)
    usual = width * usual_move(auto.history.years, paths, past[-1], horizon)
    if not auto.trend_weight:
        return usual
    # Balancing takes a figure off its own trend, which is as likely to be right.
    moved = -log_paths(np.array([past[-1], centre]))[0]
    off_trend = moved - auto.trend.change(paths, horizon)
    on_trend = np.hypot(auto.trend.half_width(paths, horizon), off_trend)
    return (1 - auto.trend_weight) * usual + auto.trend_weight * on_trend


def _around(centre: Array, half_width: Array, past: Array) -> Interval:
    """Lower and upper bounds. A figure that is zero now may come back to what it was in the `past`."""
    factor = np.exp(half_width.clip(max=_WIDEST))
    lower, upper = np.sort([centre / factor, centre * factor], axis=0)
    gone = centre == 0
    lower[gone] = np.quantile(past[:, gone], 0.1, axis=0).clip(max=0)
    upper[gone] = np.quantile(past[:, gone], 0.9, axis=0).clip(min=0)
    return Interval(lower, upper)
