"""Rolling forecasts over a history, each scored against the table that came later."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.forecast import AUTO, LONG_WANG, SCALED, Forecaster
from iotxl.engine.forecasting.series import History
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.update import update
from iotxl.engine.updating.window import METHODS as PROJECTIONS
from iotxl.errors import InputError, IotxlError
from iotxl.progress import Progress, silent
from iotxl.text import listing

WITHOUT_GDP = "auto, GDP unknown"
SCORED = (SCALED, AUTO, LONG_WANG, WITHOUT_GDP, *PROJECTIONS)
DEFAULT_HORIZON = 5
_EXACT = 1e-12


@dataclass(frozen=True)
class Score:
    """One method's forecast of `year` from the tables up to `origin`.

    Errors are sum |estimate - actual| / sum |actual|; for multipliers, sectors are weighted by output. `missed` and
    `actual` hold those two sums for each sector's purchases (row 0) and output (row 1). `covered` is the share of Z,
    by value at the origin, that fell inside the 80% bounds, and NaN for a method that gives none.
    """

    method: str
    origin: int
    year: int
    missed: Array
    actual: Array
    multipliers: float
    covered: float

    @property
    def horizon(self) -> int:
        return self.year - self.origin

    @property
    def flows(self) -> float:
        return float(ratio(self.missed[0].sum(), self.actual[0].sum()))

    @property
    def output(self) -> float:
        return float(self.missed[1].sum() / self.actual[1].sum())


@dataclass(frozen=True)
class Backtest:
    """Every score. `failures` tell of forecasts that a method could not make, which have no score."""

    scores: list[Score]
    failures: list[str]

    @property
    def horizons(self) -> list[int]:
        return sorted({score.horizon for score in self.scores})

    def of(self, method: str, horizon: int | None = None) -> list[Score]:
        return [score for score in self.scores if score.method == method and horizon in (None, score.horizon)]

    def mean(self, measure: Callable[[Score], float], method: str, horizon: int | None = None) -> float:
        return _mean([measure(score) for score in self.of(method, horizon)])

    def relative(self, method: str, horizon: int | None = None) -> float:
        """The method's mean error of Z over the baseline's, in the same cases. NaN if the baseline is exact."""
        cases = {(score.origin, score.year) for score in self.of(method, horizon)}
        baseline = _mean([score.flows for score in self.of(SCALED) if (score.origin, score.year) in cases])
        return self.mean(lambda score: score.flows, method, horizon) / baseline if baseline > _EXACT else np.nan

    def by_sector(self, method: str) -> Array:
        """Each sector's error over all cases, in its purchases (row 0) and its output (row 1)."""
        scores, nothing = self.of(method), np.zeros(self.scores[0].actual.shape)
        return ratio(sum((s.missed for s in scores), nothing), sum((s.actual for s in scores), nothing), np.nan)


def _mean(values: Sequence[float]) -> float:
    return float(np.mean(values)) if values else np.nan


def backtest(history: History, horizon: int | None = None, progress: Progress = silent) -> Backtest:
    """Forecast every table from each earlier origin up to `horizon` years before it.

    Each origin has at least two tables, and sees none later. The forecast methods are given the true GDP, and the
    projection methods the true final demand, value added, imports and taxes of each sector. By default the horizon is
    five years, or the longest gap between tables if that is more.
    """
    years = history.years
    if len(years) < 3:
        raise InputError(
            f"The history has tables for {listing(years)}. A back-test needs three: two to forecast from, one to score."
        )
    gaps = np.diff(years[1:])
    horizon = max(DEFAULT_HORIZON, int(gaps.max())) if horizon is None else horizon
    if horizon < gaps.min():
        raise InputError(f"A horizon of {horizon} reaches no later table. Give {gaps.min()} or more.")
    result = Backtest([], [])
    for count, origin in enumerate(years[1:-1], 2):
        progress(f"Forecasting from {origin}")
        forecaster = Forecaster(History(years[:count], history.tables[:count]))
        for index in range(count, len(years)):
            if years[index] - origin <= horizon:
                _add_case(result, forecaster, years[index], history.tables[index], history.multipliers[index])
    return result


def _add_case(result: Backtest, forecaster: Forecaster, year: int, actual: Table, multipliers: Array) -> None:
    origin = forecaster.history.years[-1]
    sizes = np.array([np.abs(actual.Z).sum(axis=0), actual.output])
    for method in SCORED:
        try:
            table, covered = _estimate(forecaster, method, year, actual)
            off = np.average(np.abs(output_multipliers(table) / multipliers - 1), weights=actual.output)
        except IotxlError as error:
            result.failures.append(f"{method} failed from {origin} to {year}. {error}")
            continue
        missed = np.array([np.abs(table.Z - actual.Z).sum(axis=0), np.abs(table.output - actual.output)])
        result.scores.append(Score(method, origin, year, missed, sizes, float(off), covered))


def _estimate(forecaster: Forecaster, method: str, year: int, actual: Table) -> tuple[Table, float]:
    """A method's table, and the share of the actual Z that its bounds held."""
    last = forecaster.history.last
    if method in PROJECTIONS:
        levels = actual.final_demand, actual.value_added, actual.M[0], actual.T[0]
        return update(last, *levels, method=method).table, np.nan
    made = forecaster.forecast(year) if method == WITHOUT_GDP else forecaster.forecast(year, actual.gdp, method)
    return made.table, share_inside(made.lower, made.upper, actual.Z, last.Z)


def share_inside(lower: Array, upper: Array, actual: Array, sizes: Array) -> float:
    slack = _EXACT * np.abs(actual)
    inside = (lower - slack <= actual) & (actual <= upper + slack)
    return float(ratio(np.abs(sizes)[inside].sum(), np.abs(sizes).sum(), np.nan))
