"""Scoring every method on the user's own history."""

from collections.abc import Sequence

from iotxl.engine.forecasting import backtest as engine
from iotxl.inputs.cells import Book
from iotxl.inputs.history import find_history
from iotxl.jobs.forecast import described, history_log
from iotxl.progress import Progress, silent
from iotxl.reports.backtest import LOG, backtest_sheets, terminal_table, verdict
from iotxl.reports.render import Report
from iotxl.text import counted


def backtest(
    books: Sequence[Book], horizon: int | None = None, progress: Progress = silent, *, force: bool = False
) -> Report:
    """Make rolling forecasts up to `horizon` years ahead, and compare them with the tables that came later."""
    found = find_history(books, progress, force=force)
    history = found.checked()
    result = engine.backtest(history, horizon, progress)
    about = f"Rolling forecasts over {described(history)}."
    notes = [*history.notes, *found.notes]
    if result.failures:
        failed = counted(len(result.failures), "forecast")
        notes.append(f'{failed} could not be made, and the means leave them out: see sheet "{LOG}".')
    log = history_log(
        LOG, found, history, [("Years ahead", f"Up to {result.horizons[-1]}")], [*notes, *result.failures]
    )
    sheets = [*backtest_sheets(result, history.last.sectors, about, notes), log]
    return Report(sheets, [about, *terminal_table(result), verdict(result), *notes])
