"""`iotxl convert`."""

import argparse
from pathlib import Path

from iotxl.commands.shared import Commands, add_command, add_output_option, write_results


def register(commands: Commands) -> None:
    details = "Both are read as published. Then 'iotxl new BOOK --table OUT.xlsx' makes a model of the result."
    parser = add_command(commands, "convert", _convert, "make a symmetric table from supply and use tables", details)
    parser.add_argument("supply", type=Path, metavar="SUPPLY", help="the file with the supply (or make) table")
    parser.add_argument("use", type=Path, nargs="?", metavar="USE", help="the file with the use table, if another")
    parser.add_argument(
        "--model",
        type=str.upper,
        choices=list("ABCD"),
        default="D",
        help="Eurostat's model. A and B are product by product, C and D industry by industry. "
        "A and C can give negative flows (default: D)",
    )
    parser.add_argument("--supply-sheet", metavar="SHEET", help="the supply table's sheet, if there are several")
    parser.add_argument("--use-sheet", metavar="SHEET", help="the use table's sheet, if there are several")
    parser.add_argument("--year", type=int, help="the tables' year, if the files have several")
    add_output_option(parser, "SUPPLY_symmetric.xlsx")


def _convert(options: argparse.Namespace) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.jobs.convert import convert
    from iotxl.reports.render import Report

    def job(_: object) -> Report:
        supply = open_book(options.supply)
        use = open_book(options.use) if options.use else supply
        return convert(supply, use, options.model, options.supply_sheet, options.use_sheet, options.year)

    write_results(job, [options.supply, options.use or options.supply], options.output, "symmetric")
