"""Scoring every method on the user's own history."""

from collections.abc import Sequence

from iotxl.engine.forecasting.backtest import score_history
from iotxl.inputs.cells import Book
from iotxl.inputs.history import find_history
from iotxl.inputs.known_totals import find_groups
from iotxl.jobs.forecast import described, history_log
from iotxl.progress import Progress, silent
from iotxl.reports.backtest import LOG, backtest_sheets
from iotxl.reports.backtest_text import GDP_MEANS, best_buy, terminal_tables, verdict
from iotxl.reports.page import Value
from iotxl.reports.render import Report
from iotxl.text import counted


def backtest(
    books: Sequence[Book],
    horizon: int | None = None,
    progress: Progress = silent,
    *,
    force: bool = False,
    prices: Book | None = None,
) -> Report:
    """Make rolling forecasts up to `horizon` years ahead, and compare them with the tables that came later."""
    found = find_history(books, progress, force=force, prices=prices)
    history = found.checked()
    result = score_history(history, horizon, find_groups(books, history.last), progress)
    about = f"Rolling forecasts over {described(history)}. {GDP_MEANS} {found.price_basis}".strip()
    notes = [*history.notes, *found.notes]
    if result.failures:
        failed = counted(len(result.failures), "forecast")
        notes.append(f'{failed} could not be made, and the means leave them out: see sheet "{LOG}".')
    facts: list[tuple[str, Value]] = [("Years ahead", f"Up to {result.horizons[-1]}"), ("GDP", "Total value added")]
    log = history_log(LOG, found, history, facts, [*notes, *result.failures])
    sheets = [*backtest_sheets(result, about, notes), log]
    return Report(sheets, [about, *terminal_tables(result), verdict(result), best_buy(result), *notes])
