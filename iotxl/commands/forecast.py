"""`iotxl forecast` and `iotxl backtest`."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from iotxl.commands.shared import Commands, ProgressLine, add_command, add_output_option, write_results

if TYPE_CHECKING:
    from iotxl.inputs.cells import Book
    from iotxl.reports.render import Report


def register(commands: Commands) -> None:
    details = "Needs tables for two or more years, at any spacing. Writes a balanced table, 80% bounds and fan charts."
    parser = add_command(commands, "forecast", _forecast, "forecast a table from past tables", details)
    parser.add_argument("--year", type=int, required=True, help="the year to forecast")
    parser.add_argument(
        "--gdp", type=float, help="total value added in that year, not GDP at market prices (default: forecast it too)"
    )
    parser.add_argument("--method", default="auto", help="auto (the default), trend, long-wang or scaled")
    parser.add_argument(
        "--known",
        type=Path,
        metavar="FILE",
        help="totals to meet, under the headings Variable, Sector and the year (default: SOURCE's sheet Known totals)",
    )
    _add_sources(parser, "forecast")

    details = (
        "Needs tables for three or more years. Forecasts each from those before it, scores every method, "
        "and shows what each further piece of information would buy."
    )
    parser = add_command(commands, "backtest", _backtest, "see how each method would have done on past tables", details)
    parser.add_argument(
        "--horizon", type=int, metavar="YEARS", help="the furthest to look ahead (default: 5, or the longest gap)"
    )
    _add_sources(parser, "backtest")


def _add_sources(parser: argparse.ArgumentParser, ending: str) -> None:
    sources = "a workbook with sheets named 'History <year>', files of yearly tables, or a folder of them"
    parser.add_argument("sources", nargs="+", type=Path, metavar="SOURCE", help=sources)
    parser.add_argument("--balance", action="store_true", help="close gaps that rounding does not explain, and log it")
    parser.add_argument(
        "--prices",
        type=Path,
        metavar="FILE",
        help="price indices, to put the tables into the latest one's prices first",
    )
    add_output_option(parser, f"SOURCE_{ending}.xlsx")


def _forecast(options: argparse.Namespace) -> None:
    from iotxl.jobs.forecast import forecast

    def job(books: list["Book"], progress: ProgressLine) -> "Report":
        known, prices = _opened(options.known), _opened(options.prices)
        year, gdp, method = options.year, options.gdp, options.method
        return forecast(books, year, gdp, method, progress, force=options.balance, known=known, prices=prices)

    _run(job, options, "forecast", options.known, options.prices)


def _backtest(options: argparse.Namespace) -> None:
    from iotxl.jobs.backtest import backtest

    def job(books: list["Book"], progress: ProgressLine) -> "Report":
        return backtest(books, options.horizon, progress, force=options.balance, prices=_opened(options.prices))

    _run(job, options, "backtest", options.prices)


def _opened(path: Path | None) -> "Book | None":
    from iotxl.inputs.formats.files import open_book

    return None if path is None else open_book(path)


def _run(
    job: Callable[[list["Book"], ProgressLine], "Report"], options: argparse.Namespace, ending: str, *more: Path | None
) -> None:
    """`more` are the job's other input files. They are no history, even if they lie in its folder."""
    from iotxl.inputs.formats.files import open_book
    from iotxl.inputs.history import history_files

    others = [path for path in more if path]
    files = history_files(options.sources, others)
    inputs = [*options.sources, *files, *others]
    write_results(lambda progress: job([open_book(path) for path in files], progress), inputs, options.output, ending)
