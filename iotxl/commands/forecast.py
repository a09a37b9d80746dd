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
    parser.add_argument("--gdp", type=float, help="total value added in that year (default: forecast it too)")
    parser.add_argument("--method", default="auto", help="auto (the default), long-wang or scaled")
    _add_sources(parser, "forecast")

    details = "Needs tables for three or more years. Forecasts each from those before it, and scores every method."
    parser = add_command(commands, "backtest", _backtest, "see how each method would have done on past tables", details)
    parser.add_argument(
        "--horizon", type=int, metavar="YEARS", help="the furthest to look ahead (default: 5, or the longest gap)"
    )
    _add_sources(parser, "backtest")


def _add_sources(parser: argparse.ArgumentParser, ending: str) -> None:
    sources = "a workbook with sheets named 'History <year>', files of yearly tables, or a folder of them"
    parser.add_argument("sources", nargs="+", type=Path, metavar="SOURCE", help=sources)
    parser.add_argument("--balance", action="store_true", help="close gaps that rounding does not explain, and log it")
    add_output_option(parser, f"SOURCE_{ending}.xlsx")


def _forecast(options: argparse.Namespace) -> None:
    from iotxl.jobs.forecast import forecast

    def job(books: list["Book"], progress: ProgressLine) -> "Report":
        return forecast(books, options.year, options.gdp, options.method, progress, force=options.balance)

    _run(job, options, "forecast")


def _backtest(options: argparse.Namespace) -> None:
    from iotxl.jobs.backtest import backtest

    _run(lambda books, progress: backtest(books, options.horizon, progress, force=options.balance), options, "backtest")


def _run(job: Callable[[list["Book"], ProgressLine], "Report"], options: argparse.Namespace, ending: str) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.inputs.history import history_files

    files = history_files(options.sources)
    inputs = [*options.sources, *files]
    write_results(lambda progress: job([open_book(path) for path in files], progress), inputs, options.output, ending)
