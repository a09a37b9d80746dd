"""Rolling forecasts over a history, each scored against the table that came later."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.forecast import AUTO, LONG_WANG, SCALED, TREND, Forecaster
from iotxl.engine.forecasting.known import KnownTotal
from iotxl.engine.forecasting.scores import EXACT, Backtest, Misses, Score, Scores
from iotxl.engine.forecasting.series import History, checked_history
from iotxl.engine.forecasting.true_totals import TrueTotals
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import OUTPUT, VALUE_ADDED
from iotxl.engine.updating.update import update
from iotxl.engine.updating.window import METHODS as PROJECTIONS
from iotxl.errors import InputError, IotxlError
from iotxl.progress import Progress, silent
from iotxl.text import listing

WITHOUT_GDP = "auto, GDP unknown"
SCORED = (SCALED, AUTO, LONG_WANG, TREND, WITHOUT_GDP, *PROJECTIONS)
# Method auto with ever more information. Each step also knows all that the one before it does.
WITH_DEMAND = "auto + demand totals"
WITH_GROUPS = "auto + value added by group"
WITH_VALUE_ADDED = "auto + value added by sector"
WITH_OUTPUT = "auto + output by sector"
STEPS = (WITHOUT_GDP, AUTO, WITH_DEMAND, WITH_GROUPS, WITH_VALUE_ADDED, WITH_OUTPUT)
DEFAULT_HORIZON = 5


def backtest(history: Mapping[int, Table], horizon: int | None = None) -> Backtest:
    """Score every forecast method on past tables, and show what each further piece of information would buy.

    Each table is forecast from every earlier origin, using only the tables up to that origin. The forecast methods
    are given the true total value added. Method auto is also scored without it, and with the true demand totals, then
    value added by sector, then output by sector. The projection methods, joint and hybrid, are given each sector's
    true final demand, value added, imports and taxes.

    Parameters
    ----------
    history
        {year: table}, for three or more years, at any spacing.
    horizon
        The most years to look ahead. By default five, or the longest gap between tables if that is more.

    Returns
    -------
    Backtest
        With the DataFrames `.summary`, `.information`, `.by_sector` and `.forecasts`. An error is the sum of the
        absolute misses over the sum of the actual figures. The baseline is method scaled.

    Raises
    ------
    InputError
        If there are too few tables, their sectors differ, or the horizon reaches no later table.
    BalanceError
        If a table does not balance.

    Examples
    --------
    >>> import iotxl
    >>> history = {
    ...     2010: iotxl.Table([[10, 20], [30, 40]], F=[70, 130], L=[60, 140]),
    ...     2015: iotxl.Table([[12, 30], [36, 45]], F=[78, 159], L=[72, 165]),
    ...     2020: iotxl.Table([[15, 33], [45, 60]], F=[92, 195], L=[80, 207]),
    ... }
    >>> result = iotxl.backtest(history)
    >>> print(f"{result.summary.loc[('scaled', 5), 'Error of Z']:.1%}")
    7.0%
    """
    return Backtest(score_history(checked_history(history), horizon))


def score_history(
    history: History, horizon: int | None = None, groups: Sequence[Selection] = (), progress: Progress = silent
) -> Scores:
    """The back-test of a checked history. Given `groups` of sectors, their value added is one more step."""
    years = history.years
    furthest = _checked_horizon(horizon, years)
    steps = [step for step in STEPS if groups or step != WITH_GROUPS]
    result = Scores(
        sectors=history.last.sectors, methods=SCORED, steps=steps, scores=[], failures=[], notes=history.notes
    )
    for count, origin in enumerate(years[1:-1], 2):
        progress(f"Forecasting from {origin}")
        forecaster = Forecaster(History(years[:count], history.tables[:count]))
        for index in range(count, len(years)):
            if years[index] - origin > furthest:
                break
            case = _Case(forecaster, years[index], history.tables[index], history.multipliers[index], groups)
            for method in result.scored:
                try:
                    result.scores.append(case.score(method))
                except IotxlError as error:
                    result.failures.append(f"{method} failed from {origin} to {case.year}. {error}")
    if not result.scores:
        raise InputError(*result.failures)
    return result


def _checked_horizon(horizon: object, years: Sequence[int]) -> int:
    if len(years) < 3:
        raise InputError(
            f"The history has tables for {listing(years)}. A back-test needs three: two to forecast from, one to score."
        )
    gaps = np.diff(years[1:])
    if horizon is None:
        return max(DEFAULT_HORIZON, int(gaps.max()))
    if not isinstance(horizon, int | float | np.integer) or isinstance(horizon, bool) or horizon % 1 != 0:
        raise InputError(f"The horizon is {horizon!r}. Give a whole number of years, such as {DEFAULT_HORIZON}.")
    if horizon < gaps.min():
        raise InputError(f"A horizon of {horizon} reaches no later table. Give {gaps.min()} or more.")
    return int(horizon)


@dataclass(frozen=True)
class _Case:
    """One table, to be forecast from one origin."""

    forecaster: Forecaster
    year: int
    actual: Table
    multipliers: Array
    groups: Sequence[Selection]

    def score(self, method: str) -> Score:
        actual = self.actual
        table, covered = self._estimate(method)
        multiplier_errors = np.abs(output_multipliers(table) / self.multipliers - 1)
        return Score(
            method=method,
            origin=self.forecaster.history.years[-1],
            year=self.year,
            purchases=Misses(np.abs(table.Z - actual.Z).sum(axis=0), np.abs(actual.Z).sum(axis=0)),
            outputs=Misses(np.abs(table.output - actual.output), actual.output),
            multipliers=float(np.average(multiplier_errors, weights=actual.output)),
            imports=_error_of_imports(table, actual),
            market_gdp=_error_of_market_gdp(table, actual),
            covered=covered,
        )

    def _estimate(self, method: str) -> tuple[Table, float]:
        """A method's table, and the share of the actual Z that its bounds held."""
        forecaster, actual, last = self.forecaster, self.actual, self.forecaster.history.last
        if method in PROJECTIONS:
            levels = actual.final_demand, actual.value_added, actual.M[0], actual.T[0]
            return update(last, *levels, method=method).table, np.nan
        if method == WITHOUT_GDP:
            made = forecaster.forecast(self.year)
        elif method in SCORED:
            made = forecaster.forecast(self.year, actual.gdp, method)
        else:
            made = forecaster.forecast(self.year, known=self._known_at(method))
        return made.table, share_inside(made.lower, made.upper, actual.Z, last.Z)

    def _known_at(self, step: str) -> list[KnownTotal]:
        last = self.forecaster.history.last
        if last.is_complete and not self.actual.is_complete:
            raise InputError(f"The {self.year} table lacks final users' imports and taxes, so its totals are unknown.")
        truth = TrueTotals(last, self.actual)
        # Finer totals of value added imply the broader ones, so they replace them.
        if step == WITH_DEMAND:
            return truth.demand_totals() + truth.gdp()
        if step == WITH_GROUPS:
            return truth.demand_totals() + truth.gdp() + truth.by_group(VALUE_ADDED, self.groups)
        known = truth.demand_totals() + truth.by_sector(VALUE_ADDED)
        if step == WITH_OUTPUT:
            known += truth.by_sector(OUTPUT)
        return known


def _error_of_imports(table: Table, actual: Table) -> float:
    """Of M, and of FM if both tables are complete: by product if both have that detail."""
    pairs = [(table.imported_inputs, actual.imported_inputs)]
    if table.is_complete and actual.is_complete:
        pairs.append((table.FM, actual.FM))
    missed = size = 0.0
    for estimate, published in pairs:
        if estimate.shape != published.shape:
            estimate, published = estimate.sum(axis=0), published.sum(axis=0)
        missed += np.abs(estimate - published).sum()
        size += np.abs(published).sum()
    return float(ratio(missed, size, np.nan))


def _error_of_market_gdp(table: Table, actual: Table) -> float:
    if not (table.is_complete and actual.is_complete):
        return np.nan
    return abs(table.accounts()["GDP"] / actual.accounts()["GDP"] - 1)


def share_inside(lower: Array, upper: Array, actual: Array, sizes: Array) -> float:
    """The share of some figures, weighted by `sizes`, that lies between their bounds."""
    slack = EXACT * np.abs(actual)
    inside = (lower - slack <= actual) & (actual <= upper + slack)
    return float(ratio(np.abs(sizes)[inside].sum(), np.abs(sizes).sum(), np.nan))
