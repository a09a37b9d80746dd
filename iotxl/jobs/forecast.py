"""Forecasting a table from a history."""

import datetime
from collections.abc import Sequence

from iotxl.engine.forecasting.forecast import AUTO, Forecaster
from iotxl.engine.forecasting.meeting import NAME
from iotxl.engine.forecasting.result import Forecast
from iotxl.engine.forecasting.series import History
from iotxl.engine.scenarios.projection import Projected
from iotxl.inputs.cells import Book
from iotxl.inputs.history import HISTORY, FoundHistory, find_history
from iotxl.inputs.known_totals import find_known_totals, read_known_totals
from iotxl.progress import Progress, silent
from iotxl.reports.forecast import LOG, forecast_sheets, trend_sentence
from iotxl.reports.log import log_sheet
from iotxl.reports.page import Value
from iotxl.reports.render import Report, Sheet
from iotxl.text import counted, figure
from iotxl.version import __version__


def forecast(
    books: Sequence[Book],
    year: int,
    gdp: float | None = None,
    method: str = AUTO,
    progress: Progress = silent,
    *,
    force: bool = False,
    known: Book | None = None,
    prices: Book | None = None,
) -> Report:
    """Forecast `year` from the tables in the books. `gdp` is total value added.

    `force` closes gaps in balance that rounding does not explain. `known` replaces the books' sheet Known totals.
    `prices` holds indices by which the tables are first deflated.
    """
    found = find_history(books, progress, force=force, prices=prices)
    history = found.checked()
    forecaster = Forecaster(history)
    year = forecaster.checked_year(year, "The year to forecast")
    if known is None:
        totals = find_known_totals(books, history.last, year)
    else:
        totals = read_known_totals(known, history.last, year)
    progress(f"Forecasting {year}")
    made = forecaster.forecast(year, gdp, method, totals.totals)

    about = f"From {described(history)}, by method {made.method}. {_basis(made, gdp, len(totals.totals))}"
    about = f"{about} {found.price_basis}".strip()
    notes = [*made.notes, *totals.notes, *found.notes]
    path = [made]
    if not totals.totals:  # they say nothing about the years in between
        path = [*_on_the_way(forecaster, made, gdp is not None), made]
    facts: list[tuple[str, Value]] = [
        ("Year", made.year),
        ("Method", made.method),
        ("GDP (total value added)", gdp or "Not given"),
    ]
    result = Projected(NAME, year, made.table, outcomes=made.outcomes, adjustments=made.own_adjustments)
    log = history_log(LOG, found, history, facts, [trend_sentence(made), *notes], [result])
    sheets = [*forecast_sheets(history, path, found.units, about, notes), log]
    return Report(sheets, [about, *_headlines(history, made, found.units), trend_sentence(made), *notes])


def forecast_with_known_totals(book: Book, year: int, name: str) -> tuple[Forecast, list[str]]:
    """A model's forecast by method auto, and all notes on it. `name` is what a message calls the year."""
    found = find_history([book])
    forecaster = Forecaster(found.checked())
    year = forecaster.checked_year(year, name)
    known = find_known_totals([book], forecaster.history.last, year)
    made = forecaster.forecast(year, known=known.totals)
    notes = [*made.notes, *known.notes, *found.notes]
    if found.price_basis:
        notes.append(found.price_basis)
    return made, notes


def _basis(made: Forecast, gdp: float | None, known: int) -> str:
    if known:
        return f"It is fitted to {counted(known, 'known total')}. {_meaning_of_gdp(made)}"
    if gdp is None:
        return "GDP, as total value added, is forecast."
    return "GDP, as total value added, is given."


def _meaning_of_gdp(made: Forecast) -> str:
    if made.table.is_complete:
        return "Among them, GDP means GDP at market prices."
    return "GDP means total value added."


def _headlines(history: History, made: Forecast, units: str) -> list[str]:
    table = made.table
    rate = (table.gdp / history.last.gdp) ** (1 / (made.year - history.years[-1])) - 1
    level = f"{figure(table.gdp)} {units}".rstrip()
    headline = f"GDP in {made.year}: {level} (total value added, {rate:+.1%} a year)"
    if made.gdp_lower < made.gdp_upper:
        headline += f", with 80% bounds of {figure(made.gdp_lower)} to {figure(made.gdp_upper)}"
    if not table.is_complete:
        return [f"{headline}."]
    accounts = table.accounts()
    return [f"{headline}.", f"GDP at market prices: {figure(accounts['GDP'])}. Imports: {figure(accounts['Imports'])}."]


def _on_the_way(forecaster: Forecaster, made: Forecast, gdp_given: bool) -> list[Forecast]:
    """The forecasts for years in between, for the fan charts. A given GDP is reached at an even rate."""
    start, first = forecaster.history.years[-1], forecaster.history.last.gdp
    horizon = made.year - start
    path = []
    for ahead in range(1, horizon):
        gdp = None
        if gdp_given:
            gdp = first * (made.table.gdp / first) ** (ahead / horizon)
        path.append(forecaster.forecast(start + ahead, gdp, made.method))
    return path


def described(history: History) -> str:
    return (
        f"{len(history.years)} tables of {counted(history.size, 'sector')}, {history.years[0]} to {history.years[-1]}"
    )


def history_log(
    name: str,
    found: FoundHistory,
    history: History,
    facts: Sequence[tuple[str, Value]],
    notes: Sequence[str],
    results: Sequence[Projected] = (),
) -> Sheet:
    """The log of a job on a history: where each table came from, and what balancing changed in it."""
    lines: list[tuple[str, Value]] = [
        ("Run on", f"{datetime.datetime.now():%Y-%m-%d %H:%M}"),
        ("Version", f"iotxl {__version__}"),
        *facts,
        *(("Note", note) for note in (found.price_basis, *notes) if note),
    ]
    for year in history.years:
        lines.append((f"Table for {year}", f"From {found.places[year]}"))
        lines += [("", line) for line in found.found[year].describe()]
    *earlier, latest = (
        Projected(HISTORY, year, table, adjustments=history.adjustments[year])
        for year, table in zip(history.years, history.tables, strict=True)
    )
    return log_sheet(lines, [latest, *results, *earlier], found.units, name)  # it lists the first one last
