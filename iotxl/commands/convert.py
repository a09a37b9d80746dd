"""`iotxl convert`."""

import argparse
from pathlib import Path

from iotxl.commands.shared import Commands, ProgressLine, add_command, add_output_option, ranges_given, write_results


def register(commands: Commands) -> None:
    details = "Both are read as published. Then 'iotxl new BOOK --table OUT.xlsx' makes a model of the result."
    parser = add_command(commands, "convert", _convert, "make a symmetric table from supply and use tables", details)
    parser.add_argument("supply", type=Path, metavar="SUPPLY", help="the file with the supply (or make) table")
    parser.add_argument("use", type=Path, nargs="?", metavar="USE", help="the file with the use table, if another")
    parser.add_argument(
        "more", type=Path, nargs="*", metavar="MORE", help="files with other parts, such as the use table of imports"
    )
    parser.add_argument(
        "--model",
        type=str.upper,
        choices=list("ABCD"),
        default="D",
        help="Eurostat's model. A and B are product by product, C and D industry by industry. "
        "A and C can give negative flows (default: D)",
    )
    parser.add_argument(
        "--flows",
        type=str.lower,
        choices=["domestic", "total"],
        help="domestic keeps imports apart, in a matrix; total makes them a negative column of final demand "
        "(default: domestic if the files show who buys imports)",
    )
    parser.add_argument("--sheet", help="the sheet that holds both tables, if there are several")
    parser.add_argument("--supply-sheet", metavar="SHEET", help="the supply table's sheet, if there are several")
    parser.add_argument("--use-sheet", metavar="SHEET", help="the use table's sheet, if there are several")
    parser.add_argument("--year", type=int, help="the tables' year, if the files have several")
    parser.add_argument(
        "--range",
        action="append",
        default=[],
        dest="ranges",
        metavar="BLOCK=CELLS",
        help="the cells of a block, in place of those found: V, imports, margins or taxes in the supply table, "
        "and U, F, L, M, T or S in the use table. As in L=D80:BS83, or T=none. May be repeated",
    )
    parser.add_argument(
        "--force", action="store_true", help="convert a pair even if some sectors, or some printed totals, do not agree"
    )
    add_output_option(parser, "SUPPLY_symmetric.xlsx")


def _convert(options: argparse.Namespace) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.inputs.supply_use import Request
    from iotxl.jobs.convert import convert
    from iotxl.reports.render import Report

    paths = [options.supply, options.use or options.supply, *options.more]
    request = Request(
        supply_sheet=options.supply_sheet or options.sheet,
        use_sheet=options.use_sheet or options.sheet,
        year=options.year,
        ranges=ranges_given(options),
        force=options.force,
    )

    def job(progress: ProgressLine) -> Report:
        books = {path: open_book(path) for path in dict.fromkeys(paths)}
        return convert([books[path] for path in paths], options.model, request, options.flows, progress)

    write_results(job, paths, options.output, "symmetric")
