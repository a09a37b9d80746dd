"""`iotxl deflate`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from iotxl.commands.shared import Commands, ProgressLine, add_command, add_output_option, write_results
from iotxl.errors import InputError

if TYPE_CHECKING:
    from iotxl.reports.render import Report


def register(commands: Commands) -> None:
    details = "Uses double deflation, with the indices on sheet Price indices. Writes a balanced table for each year."
    parser = add_command(commands, "deflate", _deflate, "put tables into one year's prices", details)
    sources = "a model, with any sheets named 'History <year>'; files of yearly tables; or a folder of them"
    parser.add_argument("sources", nargs="+", type=Path, metavar="SOURCE", help=sources)
    wanted = "the year whose prices are wanted (default: the base year, or the latest table's)"
    parser.add_argument("--to", type=int, metavar="YEAR", help=wanted)
    indices = "a workbook or CSV file laid out like sheet Price indices (default: the model's own sheet)"
    parser.add_argument("--prices", type=Path, metavar="FILE", help=indices)
    parser.add_argument("--balance", action="store_true", help="close gaps that rounding does not explain, and log it")
    add_output_option(parser, "SOURCE_deflated.xlsx")


def _deflate(options: argparse.Namespace) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.inputs.history import history_files
    from iotxl.jobs.deflate import deflate

    index_files = [options.prices] if options.prices else []
    not_tables = {path.resolve() for path in index_files} - {path.resolve() for path in options.sources}
    files = [path for path in history_files(options.sources) if path.resolve() not in not_tables]
    if not files:
        raise InputError(f"{options.sources[0]} holds only the price indices. Put a table for each year in it.")

    def job(progress: ProgressLine) -> "Report":
        prices = open_book(options.prices) if options.prices else None
        return deflate([open_book(path) for path in files], options.to, progress, prices=prices, force=options.balance)

    write_results(job, [*options.sources, *files, *index_files], options.output, "deflated")
