"""`iotxl new`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from iotxl.commands.shared import Commands, add_command, add_table_options, show
from iotxl.errors import OutputError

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


def _new(options: argparse.Namespace) -> None:
    from iotxl.inputs.files import open_book
    from iotxl.inputs.tables import find_table
    from iotxl.jobs.new import new_model

    require_new_model(options.book)
    found = find_table(open_book(options.table), options.sheet, options.year) if options.table else None
    source = options.table.name if options.table else ""
    base_year = options.base_year or options.year
    save_model(
        options.book, new_model(found, source, sectors=options.sectors, base_year=base_year, years=options.years)
    )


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
