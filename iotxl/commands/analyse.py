"""`iotxl impact`, `iotxl multipliers`, `iotxl footprints` and `iotxl sensitivity`."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from iotxl.commands.shared import (
    Commands,
    add_command,
    add_output_option,
    add_table_options,
    ranges_given,
    write_results,
)

if TYPE_CHECKING:
    from iotxl.reports.render import Report

_TABLE_HELP = "a model's table, such as 'Baseline 2030' (default: the setting 'Analyse table', or else {})"


def register(commands: Commands) -> None:
    details = "Reads the model's sheets Impact and Price shocks. Without them, it gives the multipliers."
    parser = add_command(commands, "impact", _impact, "work out the effects of spending and price shocks", details)
    parser.add_argument("book", type=Path, metavar="BOOK", help="the model")
    add_output_option(parser, "BOOK_impact.xlsx")

    details = "Type I and II effects, linkages, hypothetical extraction and the Ghosh inverse."
    parser = add_command(commands, "multipliers", _multipliers, "work out a table's multipliers and linkages", details)
    _add_table_choice(parser, "multipliers")

    details = "The value added, imports, taxes, jobs or emissions behind each column of final demand."
    parser = add_command(commands, "footprints", _footprints, "work out the footprints of final demand", details)
    _add_table_choice(parser, "footprints")

    details = "Draws a tornado chart. With a sheet Ranges, it also gives seeded ranges for the results."
    parser = add_command(commands, "sensitivity", _sensitivity, "find the assumptions that move a result most", details)
    parser.add_argument("book", type=Path, metavar="BOOK", help="the model")
    parser.add_argument("--on", default="", metavar="TABLE", help=_TABLE_HELP.format("the baseline's last"))
    add_output_option(parser, "BOOK_sensitivity.xlsx")


def _add_table_choice(parser: argparse.ArgumentParser, ending: str) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a model, or a file that holds a table")
    parser.add_argument("--on", default="", metavar="TABLE", help=_TABLE_HELP.format("the base"))
    add_table_options(parser)
    add_output_option(parser, f"FILE_{ending}.xlsx")


def _impact(options: argparse.Namespace) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.jobs.impact import impact

    write_results(lambda progress: impact(open_book(options.book), progress), [options.book], options.output, "impact")


def _multipliers(options: argparse.Namespace) -> None:
    from iotxl.jobs.multipliers import multipliers

    _on_chosen_table(multipliers, options, "multipliers")


def _footprints(options: argparse.Namespace) -> None:
    from iotxl.jobs.footprints import footprints

    _on_chosen_table(footprints, options, "footprints")


def _on_chosen_table(job: Callable[..., "Report"], options: argparse.Namespace, ending: str) -> None:
    from iotxl.inputs.formats.files import open_book

    choice = {"table": options.on, "sheet": options.sheet, "year": options.year, "ranges": ranges_given(options)}
    write_results(
        lambda progress: job(open_book(options.file), progress, **choice), [options.file], options.output, ending
    )


def _sensitivity(options: argparse.Namespace) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.jobs.sensitivity import sensitivity

    write_results(
        lambda progress: sensitivity(open_book(options.book), progress, table=options.on),
        [options.book],
        options.output,
        "sensitivity",
    )
