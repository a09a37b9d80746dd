"""How steady a history's trends are, and where they lead.

Each cell's log path is taken to be a straight line, plus a random walk, plus noise that does not last. The three
parts' proportions are the same for all cells and are chosen by maximum likelihood, with a free scale for each cell.
The forecast is then the conditional mean of a Gaussian process: a weighted sum of the past tables, for any spacing.

Real tables often look trending over a few years and then turn back. So the trend counts only when it explains more
than such tables show by chance, and a shorter history must show more.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array

_TRENDS = (0, *np.logspace(-1, 4, 31))  # variance of the line's rise over the history, over that of the other parts
_NOISES = (0, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.97)  # share of passing noise in those other parts
_CELLS = 2_000  # the cells that matter most; more change nothing
_BY_CHANCE, _BY_CHANCE_IF_SHORT, _RAMP = 0.55, 0.55, 0.15  # shares of variance explained
_NORMAL_80 = 1.2816
_BEND = 0.12  # of the change: even a perfect trend is not known to be straight in logs


@dataclass(frozen=True)
class Trend:
    """A fitted process. `times` are the years before the latest table, counted from it."""

    times: Array
    trend: float
    noise: float

    def covariance(self, times: Array) -> Array:
        """Of the changes from the latest table to these times."""
        u = times / -self.times[0]
        line = np.outer(u, u)
        walk = np.minimum.outer(np.abs(u), np.abs(u)) * (line > 0)
        return self.trend * line + (1 - self.noise) * walk + self.noise * (np.eye(len(u)) + 1) / 2

    def _ahead(self, horizon: float) -> tuple[Array, float, float]:
        """The weights of past tables, and the variance of the change: in all, and what the past explains."""
        covariance = self.covariance(np.append(self.times, horizon))
        weights = np.linalg.solve(covariance[:-1, :-1], covariance[-1, :-1])
        return weights, covariance[-1, -1], float(weights @ covariance[-1, :-1])

    def scales(self, paths: Array) -> Array:
        """Each path's variance, as a multiple of the process's."""
        past = paths[:-1]
        return (past * np.tensordot(np.linalg.inv(self.covariance(self.times)), past, 1)).mean(axis=0).clip(0)

    def misfit(self, paths: Array, weights: Array) -> float:
        """Minus twice the log likelihood, but for a constant."""
        logs = np.log(self.scales(paths) + 1e-30)
        return float(len(self.times) * weights @ logs + np.linalg.slogdet(self.covariance(self.times))[1])

    @property
    def weight(self) -> float:
        """From 0 to 1: how far the history supports following the trend."""
        _, variance, explained = self._ahead(-self.times[0] / 2)
        by_chance = _BY_CHANCE + _BY_CHANCE_IF_SHORT / len(self.times)
        if len(self.times) >= 4 and self.noise >= 0.5:  # five tables that keep returning to a line are no random walk
            by_chance *= 1 - 0.8 * self.noise
        return float(np.clip((explained / variance - by_chance) / _RAMP, 0, 1))

    def change(self, paths: Array, horizon: int) -> Array:
        return np.tensordot(self._ahead(horizon)[0], paths[:-1], 1)

    def half_width(self, paths: Array, horizon: int) -> Array:
        """Of 80% bounds on that change. They are widened as Student's t is, since each scale is an estimate."""
        _, variance, explained = self._ahead(horizon)
        spread = _NORMAL_80 * (1 + 1 / len(self.times)) * np.sqrt(self.scales(paths) * max(variance - explained, 0))
        return np.hypot(spread, _BEND * self.change(paths, horizon))


def fit_trend(years: Sequence[int], paths: Array, sizes: Array) -> Trend:
    """The process that fits these log paths best. A path counts by its size and by how much it moves."""
    times = np.array(years[:-1], float) - years[-1]
    paths = paths.reshape(len(years), -1)
    weights = np.abs(sizes).ravel() * np.sqrt((paths**2).mean(axis=0))
    if len(years) < 3 or weights.sum() <= 1e-12 * np.abs(sizes).sum():
        return Trend(times, 0, 0)
    chosen = np.argsort(-weights, kind="stable")[:_CELLS]
    paths, weights = paths[:, chosen], weights[chosen] / weights[chosen].sum()
    candidates = (Trend(times, trend, noise) for trend in _TRENDS for noise in _NOISES)
    return min(candidates, key=lambda process: process.misfit(paths, weights))
