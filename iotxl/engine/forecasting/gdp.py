"""The level of a forecast: its GDP, in the sense of total value added."""

import numpy as np

from iotxl.engine.arrays import as_vector
from iotxl.engine.forecasting.paths import growth_surprises, mean_growth
from iotxl.engine.forecasting.series import History
from iotxl.errors import InputError
from iotxl.text import figure

_FAR_CLOSER = 10  # a straight line is used only if steady growth misses the history by this many times more
_NOISE = 1e-12
_WILDEST_GROWTH = 1e12  # a factor, beyond which the history must have changed its units
LARGEST_LEVEL = 1e100  # sums of squares of larger figures, or of smaller than its inverse, leave floating point
_PLAUSIBLE_FACTOR = 3.0  # times, or parts of, what the history's growth leads to
_USUAL_SURPRISE = 0.04  # in logs, a year
_BORROWED_YEARS = 2.0  # of that usual surprise, added to the history's own


def checked_gdp(value: object) -> float:
    gdp = float(as_vector(value, "gdp", 1)[0])
    if not 1 / LARGEST_LEVEL < gdp < LARGEST_LEVEL:
        raise InputError(f"gdp is {gdp:g}. Give the level of total value added in the tables' units, above zero.")
    return gdp


def expected_gdp(history: History, year: int) -> float:
    """GDP at its mean growth so far; or on its straight line, if it has kept far closer to one."""
    years, gdp = history.years, history.gdp
    times = np.array([*years, year]) - years[-1]
    with np.errstate(over="ignore"):
        curve = gdp[-1] * np.exp(mean_growth(years, gdp) * times)
    line = gdp[-1] + (gdp[-1] - gdp[0]) * times / (years[-1] - years[0])
    off_line = np.abs(line[:-1] / gdp - 1).sum()
    off_curve = np.abs(curve[:-1] / gdp - 1).sum()
    level = float(curve[-1])
    if line[-1] > 0 and off_line < off_curve / _FAR_CLOSER - _NOISE:
        level = float(line[-1])
    if not 1 / _WILDEST_GROWTH < level / gdp[-1] < _WILDEST_GROWTH:
        raise InputError(f"At its past growth, GDP would be {level:.3g} by {year}. Check the units, or give GDP.")
    return level


def usual_gdp_move(history: History, horizon: int) -> float:
    """How far log GDP can be expected to stray from its mean growth. It includes the doubt about that mean."""
    gaps = np.diff(history.years)
    surprises = np.abs(growth_surprises(history.years, history.gdp)) / np.sqrt(gaps)
    free_steps = len(gaps) - 1  # the mean uses up one
    step = (surprises.sum() + _BORROWED_YEARS * _USUAL_SURPRISE) / (free_steps + _BORROWED_YEARS)
    return float(step * np.sqrt(horizon * (1 + horizon / gaps.sum())))


def gdp_cautions(history: History, year: int, gdp: float) -> list[str]:
    usual_growth = (year - history.years[-1]) * mean_growth(history.years, history.gdp)
    if abs(np.log(gdp / history.gdp[-1]) - usual_growth) <= np.log(_PLAUSIBLE_FACTOR):
        return []
    return [
        f"Total value added of {figure(gdp)} in {year} is far from the path of the history, which ends at "
        f"{figure(history.gdp[-1])}. Check that what you gave is a level in the tables' units, and not a rate."
    ]
