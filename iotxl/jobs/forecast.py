"""Forecasting a table from a history."""

import datetime
from collections.abc import Sequence

from iotxl.engine.forecasting.forecast import AUTO, Forecast, Forecaster
from iotxl.engine.forecasting.series import History
from iotxl.engine.scenarios.projection import Projected
from iotxl.inputs.cells import Book
from iotxl.inputs.history import HISTORY, FoundHistory, find_history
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
) -> Report:
    """Forecast `year` from the tables in the books. `force` closes gaps in balance that rounding does not explain."""
    found = find_history(books, progress, force=force)
    history = found.checked()
    progress(f"Forecasting {year}")
    forecaster = Forecaster(history)
    made = forecaster.forecast(year, gdp, method)
    about = f"From {described(history)}, by method {made.method}. GDP is {'forecast' if gdp is None else 'given'}."
    notes = [*made.notes, *found.notes]
    path = [*_on_the_way(forecaster, made, gdp is not None), made]
    stated = "Forecast from the history" if gdp is None else made.table.gdp
    facts: list[tuple[str, Value]] = [("Year", made.year), ("Method", made.method), ("GDP", stated)]
    log = history_log(LOG, found, history, facts, [trend_sentence(made), *notes])

    rate = (made.table.gdp / history.last.gdp) ** (1 / (made.year - history.years[-1])) - 1
    headline = f"GDP in {made.year}: {figure(made.table.gdp)} {found.units}".rstrip() + f" ({rate:+.1%} a year)"
    if gdp is None:
        headline += f", with 80% bounds of {figure(made.gdp_lower)} to {figure(made.gdp_upper)}"
    sheets = [*forecast_sheets(history, path, found.units, about, notes), log]
    return Report(sheets, [about, f"{headline}.", trend_sentence(made), *notes])


def _on_the_way(forecaster: Forecaster, made: Forecast, gdp_given: bool) -> list[Forecast]:
    """The forecasts for years in between, for the fan charts. A given GDP is reached at an even rate."""
    start, first = forecaster.history.years[-1], forecaster.history.last.gdp
    horizon = made.year - start
    return [
        forecaster.forecast(
            start + ahead, first * (made.table.gdp / first) ** (ahead / horizon) if gdp_given else None, made.method
        )
        for ahead in range(1, horizon)
    ]


def described(history: History) -> str:
    size = counted(len(history.last.sectors), "sector")
    return f"{len(history.years)} tables of {size}, {history.years[0]} to {history.years[-1]}"


def history_log(
    name: str, found: FoundHistory, history: History, facts: Sequence[tuple[str, Value]], notes: Sequence[str]
) -> Sheet:
    """The log of a job on a history: where each table came from, and what balancing changed in it."""
    lines: list[tuple[str, Value]] = [
        ("Run on", f"{datetime.datetime.now():%Y-%m-%d %H:%M}"),
        ("Version", f"iotxl {__version__}"),
        *facts,
        *(("Note", note) for note in notes),
    ]
    for year in history.years:
        lines.append((f"Table for {year}", f"From {found.places[year]}"))
        lines += [("", line) for line in found.found[year].describe()]
    balanced = [
        Projected(HISTORY, year, table, adjustments=history.adjustments[year])
        for year, table in zip(history.years, history.tables, strict=True)
    ]
    return log_sheet(lines, [*balanced[-1:], *balanced[:-1]], found.units, name)  # it lists the first one last
