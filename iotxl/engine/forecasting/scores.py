"""The results of a back-test."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.forecast import SCALED
from iotxl.text import counted

if TYPE_CHECKING:
    import pandas as pd

EXACT = 1e-12  # an error this small is floating-point noise
Measure = Literal["flows", "output", "multipliers", "imports", "market_gdp", "covered"]
HEADINGS: dict[Measure, str] = {
    "flows": "Error of Z",
    "output": "Error of output",
    "multipliers": "Error of multipliers",
    "imports": "Error of imports",
    "market_gdp": "Error of GDP at market prices",
    "covered": "Inside bounds",
}


@dataclass(frozen=True)
class Misses:
    """For each sector: the sum of |estimate - actual|, and the sum of |actual|."""

    missed: Array
    actual: Array

    @property
    def error(self) -> float:
        return float(ratio(self.missed.sum(), self.actual.sum()))


@dataclass(frozen=True, kw_only=True)
class Score:
    """One method's forecast of `year` from the tables up to `origin`.

    Errors are sum |estimate - actual| / sum |actual|; for multipliers, sectors are weighted by output. `imports` is
    the error of M and FM, in all the detail that both tables have. `covered` is the share of Z, by value at the origin,
    that fell inside the 80% bounds. A measure is NaN where it does not apply.
    """

    method: str
    origin: int
    year: int
    purchases: Misses
    outputs: Misses
    multipliers: float
    imports: float
    market_gdp: float
    covered: float

    @property
    def horizon(self) -> int:
        return self.year - self.origin

    @property
    def flows(self) -> float:
        return self.purchases.error

    @property
    def output(self) -> float:
        return self.outputs.error


@dataclass(frozen=True, kw_only=True)
class Scores:
    """Every score of a back-test. `failures` tell of forecasts that could not be made, which have no score."""

    sectors: Sequence[str]
    methods: Sequence[str]
    steps: Sequence[str]  # method auto with ever more information
    scores: list[Score]
    failures: list[str]
    notes: list[str]

    @property
    def horizons(self) -> list[int]:
        return sorted({score.horizon for score in self.scores})

    @property
    def scored(self) -> list[str]:
        """The methods, then the steps that are not among them."""
        return list(dict.fromkeys([*self.methods, *self.steps]))

    @property
    def measures(self) -> list[Measure]:
        """Those that apply to some forecast."""
        return [measure for measure in HEADINGS if self._values(self.scores, measure)]

    def of(self, method: str, horizon: int | None = None) -> list[Score]:
        return [score for score in self.scores if score.method == method and horizon in (None, score.horizon)]

    def mean(self, measure: Measure, method: str, horizon: int | None = None) -> float:
        values = self._values(self.of(method, horizon), measure)
        return float(np.mean(values)) if values else np.nan

    def relative(self, method: str, horizon: int | None = None, against: str = SCALED) -> float:
        """The method's error of Z over another's, in the cases that both could forecast. NaN if the other is exact."""
        own = {(score.origin, score.year): score.flows for score in self.of(method, horizon)}
        other = {(score.origin, score.year): score.flows for score in self.of(against, horizon)}
        cases = sorted(own.keys() & other.keys())
        other_error = sum(other[case] for case in cases)
        if other_error <= EXACT * len(cases):
            return np.nan
        return sum(own[case] for case in cases) / other_error

    def saving(self, step: str) -> float:
        """The share of the error of Z that a step removes from the step before it. NaN for the first."""
        position = self.steps.index(step)
        if position == 0:
            return np.nan
        return 1 - self.relative(step, against=self.steps[position - 1])

    def sector_errors(self, method: str, of: Literal["purchases", "outputs"]) -> Array:
        """Each sector's error over all cases. NaN where the actual figures are zero."""
        missed, actual = np.zeros((2, len(self.sectors)))
        for score in self.of(method):
            missed += getattr(score, of).missed
            actual += getattr(score, of).actual
        return ratio(missed, actual, np.nan)

    @staticmethod
    def _values(scores: Sequence[Score], measure: Measure) -> list[float]:
        values = (getattr(score, measure) for score in scores)
        return [value for value in values if not np.isnan(value)]


class Backtest:
    """What `iotxl.backtest` returns. An error is the sum of the absolute misses over the sum of the actual figures.

    Attributes
    ----------
    summary, information, by_sector, forecasts
        DataFrames: each method by years ahead, what each further piece of information buys, each sector's errors, and
        every single forecast.
    failures
        The forecasts that could not be made. The means leave them out.
    notes
        Whatever else the user should know about the history.

    Examples
    --------
    >>> import iotxl
    >>> history = {
    ...     2010: iotxl.Table([[10, 20], [30, 40]], F=[70, 130], L=[60, 140]),
    ...     2015: iotxl.Table([[12, 30], [36, 45]], F=[78, 159], L=[72, 165]),
    ...     2020: iotxl.Table([[15, 33], [45, 60]], F=[92, 195], L=[80, 207]),
    ... }
    >>> iotxl.backtest(history).information.index[-1]
    'auto + output by sector'
    """

    def __init__(self, scores: Scores) -> None:
        """`scores` are iotxl's own record of the forecasts."""
        self._scores = scores
        self.failures = scores.failures
        self.notes = scores.notes

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each method and number of years ahead."""
        rows = [
            {"Method": method, "Years ahead": horizon, **self._means(method, horizon)}
            for method in self._scores.methods
            for horizon in self._scores.horizons
        ]
        return _frame(rows).set_index(["Method", "Years ahead"])

    @property
    def information(self) -> pd.DataFrame:
        """A row for each further piece of information that method auto is given, over all years ahead."""
        rows = [
            {"Method": step, **self._means(step), "Error removed": self._scores.saving(step)}
            for step in self._scores.steps
        ]
        return _frame(rows).set_index("Method")

    @property
    def by_sector(self) -> pd.DataFrame:
        """A row for each method and sector."""
        rows = []
        for method in self._scores.scored:
            errors = zip(
                self._scores.sector_errors(method, "purchases"),
                self._scores.sector_errors(method, "outputs"),
                strict=True,
            )
            for sector, (purchases, output) in zip(self._scores.sectors, errors, strict=True):
                rows.append(
                    {"Method": method, "Sector": sector, "Error of purchases": purchases, "Error of output": output}
                )
        return _frame(rows).set_index(["Method", "Sector"])

    @property
    def forecasts(self) -> pd.DataFrame:
        """A row for each forecast. The origin is the year of the latest table that the method saw."""
        measures, rows = self._scores.measures, []
        for score in self._scores.scores:
            case = {"Method": score.method, "Origin": score.origin, "Year": score.year, "Years ahead": score.horizon}
            rows.append(case | {HEADINGS[measure]: getattr(score, measure) for measure in measures})
        return _frame(rows)

    def _means(self, method: str, horizon: int | None = None) -> dict[str, float]:
        counts = {
            "Forecasts": len(self._scores.of(method, horizon)),
            "Over baseline": self._scores.relative(method, horizon),
        }
        return counts | {
            HEADINGS[measure]: self._scores.mean(measure, method, horizon) for measure in self._scores.measures
        }

    def __repr__(self) -> str:
        cases = counted(len(self._scores.of(SCALED)), "forecast")
        return f"<Backtest of {cases} by each method: see .summary, .information, .by_sector and .forecasts>"

    def _repr_html_(self) -> str:
        ratios = self.summary["Over baseline"].unstack().reindex(list(self._scores.methods))
        tables = {"Error of Z over the baseline's": ratios, "What each piece of information buys": self.information}
        return "".join(f"<p>{title}</p>{frame.round(3).to_html()}" for title, frame in tables.items())


def _frame(rows: Sequence[dict[str, object]]) -> pd.DataFrame:
    import pandas as pd  # commands start faster without it

    return pd.DataFrame(rows)
