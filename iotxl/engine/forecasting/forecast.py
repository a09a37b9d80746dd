"""Forecasting a whole table from past tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array
from iotxl.engine.forecasting import details
from iotxl.engine.forecasting.auto import YEARS_OF_A_LONG_TREND, Auto
from iotxl.engine.forecasting.bounds import STEPS, Doubt, forecast_bounds
from iotxl.engine.forecasting.gdp import checked_gdp, expected_gdp, gdp_cautions, usual_gdp_move
from iotxl.engine.forecasting.information import CALIBRATED_YEARS, kinds_of_information
from iotxl.engine.forecasting.known import Figures, KnownTotal, evidence_of, known_totals
from iotxl.engine.forecasting.long_wang import long_wang
from iotxl.engine.forecasting.meeting import NAME, brought_up_to_date
from iotxl.engine.forecasting.paths import HORIZON_POWER
from iotxl.engine.forecasting.result import Forecast
from iotxl.engine.forecasting.series import History, checked_history, table_of, whole_year
from iotxl.engine.forecasting.signals import WEIGHTS
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import VALUE_ADDED
from iotxl.errors import InfeasibleError, InputError, located
from iotxl.text import counted, one_of, quoted

AUTO, LONG_WANG, SCALED, TREND = METHODS = ("auto", "long-wang", "scaled", "trend")
FURTHEST = 100  # years past the latest table
# The half-width of the bounds on log value added, five years on, when all output or all final demand is known.
DOUBT_GIVEN_TOTALS = 0.036


def forecast(
    history: Mapping[int, Table],
    year: int,
    gdp: float | None = None,
    method: str = AUTO,
    *,
    known: Mapping[str, Figures] | None = None,
) -> Forecast:
    """Forecast the balanced table of a later year from past tables, with 80% bounds.

    Parameters
    ----------
    history
        {year: table}. Two tables are enough, at any spacing. Sectors are matched by label. The forecast has FM, FT and
        an import matrix if the latest table has.
    year
        The year to forecast.
    gdp
        Total value added in that year, in the tables' units, even if the tables are complete. Without it, value added
        follows the known totals, or else grows as it did in the history, and the bounds allow for that.
    method
        "auto" moves the latest table only as far as the history supports. "trend" continues each cell's trend.
        "long-wang" draws straight lines through each row's ratios to its first cell. "scaled" keeps the latest
        table's structure.
    known
        Totals that are known for that year, which the forecast meets. Each key is a variable of a growth sheet, such
        as "Value added", "Output", "Imports" or a column of final demand; "GDP" is at market prices if the latest table
        is complete. Each value is the economy's total, a figure for each sector, or a dict or Series for some
        sectors. A tuple of sectors, as a key of that dict, is a group.

    Returns
    -------
    Forecast
        With `.table`, the bounds `.lower` and `.upper` on Z, `.notes`, and `.to_frame()` for output and multipliers.

    Raises
    ------
    InputError
        If an argument cannot be understood, or the tables' sectors differ.
    BalanceError
        If a past table does not balance.
    InfeasibleError
        If no table can meet the known totals.

    Examples
    --------
    >>> import iotxl
    >>> sectors = ["Goods", "Services"]
    >>> history = {
    ...     2015: iotxl.Table([[10, 20], [30, 40]], F=[70, 130], L=[60, 140], sectors=sectors),
    ...     2020: iotxl.Table([[12, 30], [36, 45]], F=[78, 159], L=[72, 165], sectors=sectors),
    ... }
    >>> iotxl.forecast(history, 2023, gdp=270)
    <Forecast for 2023 by method auto: 2 sectors, total value added 270>
    >>> result = iotxl.forecast(history, 2023, known={"Value added": {"Goods": 75, "Services": 195}})
    >>> result.table.value_added.round().tolist()
    [75.0, 195.0]
    """
    checked = checked_history(history)
    return Forecaster(checked).forecast(year, gdp, method, known_totals(known, checked.last))


def method_named(word: object) -> str:
    """The method that a typed word means. "Long Wang" and "long_wang" will do."""
    parts = str(word).replace("_", " ").replace("–", " ").split()
    return one_of("-".join(parts), METHODS, "method")


class Forecaster:
    """Forecasts from one history. Other `weights` and `steps` are for the benchmark that chooses them."""

    def __init__(
        self, history: History, weights: Mapping[str, float] = WEIGHTS, steps: Mapping[str, float] = STEPS
    ) -> None:
        self.history = history
        self.weights = weights
        self.steps = steps

    @cached_property
    def auto(self) -> Auto:
        return Auto(self.history, self.weights)

    def forecast(
        self, year: int, gdp: float | None = None, method: str = AUTO, known: Sequence[KnownTotal] = ()
    ) -> Forecast:
        history = self.history
        method = method_named(method)
        year = self.checked_year(year, "The year to forecast")
        level, doubt = self._level(year, gdp, known)
        totals = self._with_gdp(known, gdp)
        made = self._meeting(totals, year, level, method)
        with located(f"The {method} forecast for {year}"):
            output_multipliers(made.table)
        likeliest = made.table
        if method != AUTO:
            likeliest = self._likeliest(totals, year, level) or made.table
        return Forecast(
            year=year,
            method=method,
            table=made.table,
            bounds=forecast_bounds(self.auto, likeliest, made.table, doubt, self.steps),
            trend_weight=self.auto.trend_weight,
            looks_interpolated=self.auto.looks_interpolated,
            outcomes=made.outcomes,
            past_adjustments=self._past_adjustments(),
            own_adjustments=made.adjustments,
            notes=[*self._cautions(year, made.table.gdp, method), *history.notes, *made.cautions],
        )

    def projected(self, year: int, gdp: float | None, method: str, known: Sequence[KnownTotal] = ()) -> Projected:
        """The table without its bounds, which is quicker."""
        level, _ = self._level(year, gdp, known)
        return self._meeting(self._with_gdp(known, gdp), year, level, method)

    def checked_year(self, value: object, name: str) -> int:
        year, latest = whole_year(value, name), self.history.years[-1]
        if not latest < year <= latest + FURTHEST:
            raise InputError(
                f"{name} is {year}, but the latest table is for {latest}. "
                f"Choose a year after that, and at most {FURTHEST} years on."
            )
        return year

    def _level(self, year: int, gdp: float | None, known: Sequence[KnownTotal]) -> tuple[float, Doubt]:
        """Total value added before any known totals are met, and what remains in doubt after."""
        history = self.history
        horizon = year - history.years[-1]
        information = kinds_of_information(history.last, [total.assumption() for total in known])
        if gdp is not None:
            return checked_gdp(gdp), Doubt(horizon, 0.0, information)
        level = expected_gdp(history, year)
        about_gdp = self.steps["GDP"] * usual_gdp_move(history, horizon)
        if known:
            guess, _ = self._from_history(year, level, SCALED)
            evidence = evidence_of(known, guess)
            level *= evidence.scale
            given_totals = DOUBT_GIVEN_TOTALS * (horizon / CALIBRATED_YEARS) ** HORIZON_POWER
            about_gdp = (1 - evidence.share) * about_gdp + evidence.share * given_totals
            if evidence.fixes_value_added:
                about_gdp = 0.0
        return level, Doubt(horizon, about_gdp, information)

    def _with_gdp(self, known: Sequence[KnownTotal], gdp: float | None) -> Sequence[KnownTotal]:
        """A given GDP is met by scaling alone. Beside other totals, it must be one of them."""
        if gdp is None or not known:
            return known
        words = Vocabulary(self.history.last)
        return [*known, KnownTotal("The GDP given", words.variable(VALUE_ADDED), words.everything, checked_gdp(gdp))]

    def _meeting(self, totals: Sequence[KnownTotal], year: int, gdp: float, method: str) -> Projected:
        table, notes = self._from_history(year, gdp, method)
        if not totals:
            return Projected(NAME, year, table, cautions=notes)
        result = brought_up_to_date(totals, table, self.history.years[-1], year)
        return replace(result, cautions=[*result.cautions, *notes])

    def _likeliest(self, totals: Sequence[KnownTotal], year: int, gdp: float) -> Table | None:
        try:
            return self._meeting(totals, year, gdp, AUTO).table
        except InfeasibleError:
            return None

    def _from_history(self, year: int, gdp: float, method: str) -> tuple[Table, list[str]]:
        """A method's table before any known totals are met, and its notes."""
        history = self.history
        cells, notes = self._cells(year, gdp, method)
        table = table_of(cells, history.last, gdp)
        table = details.with_imports_and_taxes(table, history, self._extension(year, method))
        table, fixed = details.with_satellites(table, history, year, keep_trend=method != SCALED)
        if fixed:
            notes.append(f"{quoted(fixed)} per unit of output stays as in {history.years[-1]}, whatever prices do.")
        return table, notes

    def _cells(self, year: int, gdp: float, method: str) -> tuple[Array, list[str]]:
        if method == LONG_WANG:
            return long_wang(self.history, year)
        if method == TREND:
            return self.auto.cells_on_trend(year), []
        if method == AUTO:
            return self.auto.cells(year, gdp), []
        return self.history.shares[-1], []

    def _extension(self, year: int, method: str) -> details.Extend:
        """How a method carries on the ratios behind FM, FT and the import matrix: as it does the other cells."""

        def extend(years: Sequence[int], ratios: Array) -> Array:
            if method == LONG_WANG:
                return details.on_straight_lines(years, ratios, year)
            if method == TREND:
                return details.at_past_growth(years, ratios, year)
            if method == AUTO and years[-1] - years[0] + 1 >= YEARS_OF_A_LONG_TREND:
                return details.at_past_growth(years, ratios, year, self.auto.trend_weight)
            return np.array(ratios[-1])

        return extend

    def _past_adjustments(self) -> list[Adjustment]:
        return [
            replace(change, variable=f"{change.variable} in {year}")
            for year, changes in self.history.adjustments.items()
            for change in changes
        ]

    def _cautions(self, year: int, gdp: float, method: str) -> list[str]:
        years = self.history.years
        notes = gdp_cautions(self.history, year, gdp)
        if method == AUTO and self.auto.looks_interpolated:
            notes.append(
                f"The history looks interpolated: it is smoother than real tables are, and {years[0]} to {years[-1]} "
                "is too short to tell a real trend from a line between two benchmark years. The trend is not "
                f'followed. If you know that it is real, choose the method "{TREND}".'
            )
        if method == TREND and self.auto.trend.steadiness == 0:
            notes.append(
                "The history does not show a steady trend, so this forecast may be carrying on mere ups and downs. "
                f'On real tables like that, the method "{AUTO}" does far better.'
            )
        if (horizon := year - years[-1]) > CALIBRATED_YEARS:
            notes.append(
                f"{year} is {counted(horizon, 'year')} past the latest table. "
                f"The bounds were set on forecasts of up to {CALIBRATED_YEARS} years, and are less sure beyond."
            )
        return notes
