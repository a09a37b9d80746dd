"""How steady a history's trends are, and where they lead.

Each cell's log path is taken to be a straight line, plus a random walk, plus noise that does not last. The three
parts' proportions are the same for all cells and are chosen by maximum likelihood, with a free scale for each cell.
The forecast is then the conditional mean of a Gaussian process: a weighted sum of the past tables, for any spacing.

Real tables often look trending over a few years and then turn back. So a trend is steady only when it explains more
than such tables show by chance, and fewer tables must show more.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from iotxl.engine.arrays import Array

_TRENDS = (0, *np.logspace(-1, 4, 31))  # variance of the line's rise over the history, over that of the other parts
_NOISES = (0, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.97)  # share of passing noise in those other parts
_CELLS = 2_000  # the cells that matter most; more change nothing
_NO_MOVEMENT = 1e-12  # in logs: floating-point noise

# Shares of the variance of a later change that the past explains.
_BY_CHANCE = 0.55  # the most that long histories of real tables show
_BY_CHANCE_IN_ONE_STEP = 0.55  # added to that, over the number of steps between tables
_FULLY_STEADY = 0.15  # this much more than chance leaves no doubt

_NORMAL_80 = 1.2816  # standard deviations either side of the mean that hold 80%
_BEND = 0.12  # of the change: even a perfect trend is not known to be straight in logs


class _Prediction(NamedTuple):
    weights: Array  # of the past tables
    variance: float  # of the change
    explained: float  # the part of that variance which the past explains


@dataclass(frozen=True)
class Trend:
    """A fitted process. `times` are the years before the latest table, counted from it."""

    times: Array
    trend: float
    noise: float

    @cached_property
    def steadiness(self) -> float:
        """From 0 to 1: how far the past explains more of the change over half its own length than chance would."""
        prediction = self._predict(-self.times[0] / 2)
        by_chance = _BY_CHANCE + _BY_CHANCE_IN_ONE_STEP / len(self.times)
        excess = prediction.explained / prediction.variance - by_chance
        return float(np.clip(excess / _FULLY_STEADY, 0, 1))

    def taken_as_real(self) -> "Trend":
        """The process with no doubt that each cell has a trend."""
        return replace(self, trend=_TRENDS[-1])

    def change(self, paths: Array, horizon: int) -> Array:
        """The expected change in each log path."""
        return np.tensordot(self._predict(horizon).weights, paths[:-1], 1)

    def half_width(self, paths: Array, horizon: int) -> Array:
        """Of 80% bounds on that change. They are widened as Student's t is, since each scale is an estimate."""
        prediction = self._predict(horizon)
        unexplained = max(prediction.variance - prediction.explained, 0)
        deviations = _NORMAL_80 * (1 + 1 / len(self.times))
        spread = deviations * np.sqrt(self._scales(paths) * unexplained)
        return np.hypot(spread, _BEND * self.change(paths, horizon))

    def _covariance(self, times: Array) -> Array:
        """Of the changes from the latest table to these times."""
        spans = times / -self.times[0]
        line = np.outer(spans, spans)
        walk = np.minimum.outer(np.abs(spans), np.abs(spans)) * (line > 0)
        passing = (np.eye(len(spans)) + 1) / 2  # every change shares the noise of the latest table
        return self.trend * line + (1 - self.noise) * walk + self.noise * passing

    def _predict(self, horizon: float) -> _Prediction:
        covariance = self._covariance(np.append(self.times, horizon))
        with_past = covariance[-1, :-1]
        weights = np.linalg.solve(covariance[:-1, :-1], with_past)
        return _Prediction(weights, covariance[-1, -1], float(weights @ with_past))

    def _scales(self, paths: Array) -> Array:
        """Each path's variance, as a multiple of the process's."""
        past = paths[:-1]
        precision = np.linalg.inv(self._covariance(self.times))
        return (past * np.tensordot(precision, past, 1)).mean(axis=0).clip(0)


def fit_trend(years: Sequence[int], paths: Array, sizes: Array) -> Trend:
    """The process that fits these log paths best. A path counts by its size and by how much it moves."""
    times = np.array(years[:-1], float) - years[-1]
    paths = paths.reshape(len(years), -1)
    weights = np.abs(sizes).ravel() * np.sqrt((paths**2).mean(axis=0))
    if len(years) < 3 or weights.sum() <= _NO_MOVEMENT * np.abs(sizes).sum():
        return Trend(times, trend=0, noise=0)
    chosen = np.argsort(-weights, kind="stable")[:_CELLS]
    paths = paths[:, chosen]
    weights = weights[chosen] / weights[chosen].sum()
    misfits = np.column_stack([_misfits(times, noise, paths, weights) for noise in _NOISES])
    trend, noise = divmod(int(misfits.argmin()), len(_NOISES))
    return Trend(times, _TRENDS[trend], _NOISES[noise])


def _misfits(times: Array, noise: float, paths: Array, weights: Array) -> Array:
    """Minus twice the log likelihood, but for a constant, of the process with this noise and each of `_TRENDS`.

    A trend adds a matrix of rank one to the covariance, so one inverse serves them all (Sherman and Morrison).
    """
    past, line, trends = paths[:-1], times / -times[0], np.array(_TRENDS)
    covariance = Trend(times, 0, noise)._covariance(times)
    precision = np.linalg.inv(covariance)
    weighted = precision @ past
    widening = 1 + trends * (line @ precision @ line)  # of the determinant
    explained = np.outer(trends / widening, (line @ weighted) ** 2)
    scales = ((past * weighted).sum(axis=0) - explained).clip(0) / len(times)
    log_determinants = np.linalg.slogdet(covariance)[1] + np.log(widening)
    return np.asarray(len(times) * np.log(scales + 1e-30) @ weights + log_determinants)
