"""Forecasting a whole table from past tables."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, as_vector, ratio
from iotxl.engine.forecasting.auto import WEIGHTS, Auto
from iotxl.engine.forecasting.bounds import WIDTHS, around, half_widths, usual_gdp_move
from iotxl.engine.forecasting.long_wang import long_wang
from iotxl.engine.forecasting.paths import log_paths, mean_growth
from iotxl.engine.forecasting.series import History, checked_history, table_of, whole_year
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.errors import InfeasibleError, InputError, located
from iotxl.text import counted, figure, key, one_of, quoted

AUTO, LONG_WANG, SCALED = METHODS = ("auto", "long-wang", "scaled")
FURTHEST = 100  # years past the latest table
_MEASURED_HORIZON = 5
_PLAUSIBLE_GDP = 3.0  # times, or parts of, what the history's growth leads to


@dataclass(frozen=True)
class Forecast:
    """A balanced table for `year`, and 80% bounds: `lower` and `upper` on Z, the others on what they name.

    `trend_weight` says, from 0 to 1, how far method auto finds a steady trend in the history. `adjustments` are what
    balancing changed in the past tables, and `notes` are whatever else the user should know.
    """

    year: int
    method: str
    table: Table
    lower: Array
    upper: Array
    output_lower: Array
    output_upper: Array
    multiplier_lower: Array
    multiplier_upper: Array
    gdp_lower: float
    gdp_upper: float
    trend_weight: float
    adjustments: list[Adjustment]
    notes: list[str]


def forecast(history: Mapping[int, Table], year: int, gdp: float | None = None, method: str = AUTO) -> Forecast:
    """Forecast the table of a later `year` from {year: table}. Two tables are enough, at any spacing.

    `gdp` is total value added in that year, in the tables' units. Without it, GDP grows as it did in the history, and
    the bounds allow for that. Sectors are matched by label. `method` is one of:

    - "auto": the latest table, moved only as far as the history supports;
    - "long-wang": straight lines through each row's ratios to its first cell;
    - "scaled": the latest table times the growth of GDP.
    """
    return Forecaster(checked_history(history)).forecast(year, gdp, method)


def method_named(word: str) -> str:
    """The method that a typed word means. "Long Wang" and "long_wang" will do."""
    return one_of("-".join(str(word).replace("_", " ").replace("–", " ").split()), METHODS, "method")


class Forecaster:
    """Forecasts from one history. Other `weights` and `widths` are for the benchmark that chooses them."""

    def __init__(
        self, history: History, weights: Mapping[str, float] = WEIGHTS, widths: Mapping[str, float] = WIDTHS
    ) -> None:
        self.history, self.weights, self.widths = history, weights, widths

    @cached_property
    def auto(self) -> Auto:
        return Auto(self.history, self.weights)

    def forecast(self, year: Any, gdp: Any = None, method: str = AUTO) -> Forecast:
        history, method, year = self.history, method_named(method), self.checked_year(year, "The year to forecast")
        level = self.expected_gdp(year) if gdp is None else checked_gdp(gdp)
        horizon, n = year - history.years[-1], len(history.last.sectors)
        doubt = self.widths["GDP"] * usual_gdp_move(history.years, history.gdp, horizon) if gdp is None else 0.0
        table, notes = self.table(year, level, method)
        likeliest = table
        if method != AUTO:
            with suppress(InfeasibleError):
                likeliest, _ = self.table(year, level, AUTO)

        def bounds(kind: str, past: Array, centre: Array, own: Array, more: float) -> tuple[Array, Array]:
            """The future is the same whatever the method: these are auto's, stretched to hold the method's figure."""
            half = half_widths(history.years, past, centre, self.auto.trend, horizon, self.widths[kind])
            lower, upper = around(centre, np.hypot(half, more), past)
            return np.minimum(lower, own), np.maximum(upper, own)

        with located(f"The {method} forecast for {year}"):
            multipliers = output_multipliers(likeliest), output_multipliers(table)
        indirect = bounds("multipliers", history.multipliers - 1, multipliers[0] - 1, multipliers[1] - 1, 0)
        past_output = history.outputs * (level / history.gdp)[:, None]
        return Forecast(
            year,
            method,
            table,
            *bounds("cells", history.shares[:, :n, :n] * level, likeliest.Z, table.Z, doubt),
            *bounds("output", past_output, likeliest.output, table.output, doubt),
            indirect[0] + 1,
            indirect[1] + 1,
            level * float(np.exp(-doubt)),
            level * float(np.exp(doubt)),
            self.auto.trend.weight,
            [
                replace(change, variable=f"{change.variable} in {past}")
                for past, changes in history.adjustments.items()
                for change in changes
            ],
            [*self._cautions(year, level), *history.notes, *notes],
        )

    def table(self, year: int, gdp: float, method: str) -> tuple[Table, list[str]]:
        """The table alone, and the method's notes."""
        history = self.history
        if method == LONG_WANG:
            cells, notes = long_wang(history, year)
        else:
            cells, notes = self.auto.cells(year, gdp) if method == AUTO else history.shares[-1], []
        table = table_of(cells, history.last, gdp)
        satellites, held = {}, []
        for name in history.last.satellites:
            years, intensities = _intensities(history, name)
            drift: Array | float = 0.0
            if method == SCALED or len(years) < 2:
                held.append(name)
            else:
                drift = -log_paths(intensities)[0] / (years[-1] - years[0])
            satellites[name] = np.where(
                history.last.output > 0,
                intensities[-1] * np.exp(drift * (year - years[-1])) * table.output,
                history.last.satellites[name],
            )
        if held:
            notes.append(f"{quoted(held)} per unit of output stays as in {history.years[-1]}, whatever prices do.")
        return table._with(satellites=satellites), notes

    def expected_gdp(self, year: int) -> float:
        """GDP at its mean growth so far; or on its straight line, if it has kept far closer to one."""
        years, gdp = self.history.years, self.history.gdp
        times, span = np.array([*years, year]) - years[-1], years[-1] - years[0]
        curve = gdp[-1] * np.exp(mean_growth(years, gdp) * times)
        line = gdp[-1] + (gdp[-1] - gdp[0]) * times / span
        off_line, off_curve = (np.abs(path[:-1] / gdp - 1).sum() for path in (line, curve))
        level = float(line[-1] if line[-1] > 0 and off_line < off_curve / 10 - 1e-12 else curve[-1])
        if not 1e-12 < level / gdp[-1] < 1e12:
            raise InputError(f"At its past growth, GDP would be {level:.3g} by {year}. Check the units, or give GDP.")
        return level

    def checked_year(self, value: Any, name: str) -> int:
        year, latest = whole_year(value, name), self.history.years[-1]
        if not latest < year <= latest + FURTHEST:
            raise InputError(
                f"{name} is {year}, but the latest table is for {latest}. "
                f"Choose a year after that, and at most {FURTHEST} years on."
            )
        return year

    def _cautions(self, year: int, gdp: float) -> list[str]:
        history, notes = self.history, []
        horizon = year - history.years[-1]
        usual = horizon * mean_growth(history.years, history.gdp)
        if abs(np.log(gdp / history.gdp[-1]) - usual) > np.log(_PLAUSIBLE_GDP):
            notes.append(
                f"GDP of {figure(gdp)} in {year} is far from the path of the history, which ends at "
                f"{figure(history.gdp[-1])}. Check that it is a level in the tables' units, and not a rate."
            )
        if horizon > _MEASURED_HORIZON:
            notes.append(
                f"{year} is {counted(horizon, 'year')} past the latest table. "
                f"The bounds were set on forecasts of up to {_MEASURED_HORIZON} years, and are less sure beyond."
            )
        return notes


def checked_gdp(value: Any) -> float:
    gdp = float(as_vector(value, "gdp", 1)[0])
    if not 1e-100 < gdp < 1e100:
        raise InputError(f"gdp is {gdp:g}. Give the level of total value added in the tables' units, above zero.")
    return gdp


def _intensities(history: History, name: str) -> tuple[list[int], Array]:
    """A satellite per unit of output, in the years that have it."""
    found = {
        year: ratio(row, table.output)
        for year, table in zip(history.years, history.tables, strict=True)
        for label, row in table.satellites.items()
        if key(label) == key(name) and (row.any() or table is history.last)
    }
    return list(found), np.array(list(found.values()))
