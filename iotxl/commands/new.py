"""`iotxl new`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from iotxl.commands.shared import Commands, ProgressLine, add_command, add_table_options, ranges_given, show
from iotxl.errors import InputError, OutputError
from iotxl.form_names import EXTRAS

if TYPE_CHECKING:
    from iotxl.reports.render import Report


def register(commands: Commands) -> None:
    details = "It is empty, or ready around a table that you have. Fill in its assumptions, then run 'iotxl project'."
    parser = add_command(commands, "new", _new, "make a model workbook", details)
    parser.add_argument("book", type=Path, metavar="BOOK", help="the file to make (.xlsx, or .xlsm with buttons)")
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--table", type=Path, metavar="FILE", help="a file that holds an input-output table")
    source.add_argument(
        "-n", "--sectors", type=int, default=10, metavar="N", help="size of an empty table (default: 10)"
    )
    add_table_options(parser)
    parser.add_argument("--base-year", type=int, metavar="YEAR", help="the table's year, if its file does not say")
    parser.add_argument("--years", type=int, nargs="+", default=(), metavar="YEAR", help="the years to project to")
    parser.add_argument(
        "--with",
        nargs="+",
        action="extend",
        default=[],
        dest="extras",
        metavar="NAME",
        help=f"optional sheets to add: {', '.join(EXTRAS)}",
    )


def _new(options: argparse.Namespace) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.jobs.import_table import import_table
    from iotxl.jobs.new import new_model

    require_new_model(options.book)
    ranges = ranges_given(options)
    model = {"base_year": options.base_year or options.year, "years": options.years, "extras": options.extras}
    if options.table:
        report = import_table(
            open_book(options.table), options.sheet, options.year, ranges, progress=ProgressLine(), **model
        )
    elif options.sheet or ranges:
        raise InputError("--sheet and --range say where a table is. Name its file with --table.")
    else:
        report = new_model(sectors=options.sectors, **model)
    save_model(options.book, report)


def require_new_model(path: Path) -> None:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise OutputError(f"A model's name must end in .xlsx or .xlsm, unlike {path.name}.")
    if path.exists():
        raise OutputError(f"{path} already exists, and iotxl never overwrites a model. Choose another name.")


def save_model(path: Path, report: "Report") -> None:
    from iotxl.excel.workbooks import model_workbook
    from iotxl.reports.render import save

    save(path, model_workbook(report.sheets, macros=path.suffix.lower() == ".xlsm"))
    show([*report.lines, f"The model is in {path}"])
