"""The scale of a chart's axis of values.

Left to itself, Excel stretches even rounding noise to fill a chart, and may cut off the foot of bars.
"""

import math
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.reports.styles import smallest_shown

_STEPS = 5  # between gridlines, roughly
_LEAST_RANGE = 0.1  # of the figures' size: a change of 1% then fills a tenth of the chart at most
_NEAR_ZERO = 0.5  # a path that falls to this share of its peak is drawn from zero
_NOISE = 1e-6  # of a step: a figure so close to a gridline is on it


@dataclass(frozen=True)
class Scale:
    """An axis from `low` to `high`, with a gridline at every `step`. Its format gives each a label of its own."""

    low: float
    high: float
    step: float
    number_format: str


def scale_for(values: Array, style: str, from_zero: bool = False) -> Scale:
    """A scale that holds the values, and is never finer than the digits that their cells show."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        finite = np.zeros(1)
    low, high = float(finite.min()), float(finite.max())
    size = max(abs(low), abs(high))
    if from_zero or min(abs(low), abs(high)) <= _NEAR_ZERO * size:
        low, high = min(low, 0.0), max(high, 0.0)

    least = max(_LEAST_RANGE * size, _STEPS * smallest_shown(style)) or 1.0
    if high - low < least:
        low, high = _widened(low, high, least)
    step = _round_step((high - low) / _STEPS)
    low = math.floor(low / step + _NOISE) * step
    high = math.ceil(high / step - _NOISE) * step
    is_share = bool({"percent", "rate", "change"} & set(style.split()))
    return Scale(_tidy(low), _tidy(high), step, _number_format(step, is_share))


def _widened(low: float, high: float, width: float) -> tuple[float, float]:
    """A range of that width about the same middle, which crosses zero only if the figures do."""
    start = (low + high - width) / 2
    if low >= 0:
        start = max(start, 0.0)
    elif high <= 0:
        start = min(start, -width)
    return start, start + width


def _round_step(rough: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(rough))
    multiple = next(multiple for multiple in (1, 2, 5, 10) if 1.3 * multiple * power >= rough)
    return _tidy(multiple * power)


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def _number_format(step: float, is_share: bool) -> str:
    whole, sign = "#,##0", ""
    if is_share:
        whole, sign, step = "0", "%", 100 * step
    decimals = max(0, math.ceil(-math.log10(step) - _NOISE))
    return f"{whole}.{'0' * decimals}".rstrip(".") + sign
