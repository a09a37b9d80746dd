"""`iotxl project`, `iotxl check` and `iotxl demo`."""

import argparse
from pathlib import Path

from iotxl.commands.shared import (
    Commands,
    ProgressLine,
    add_command,
    add_output_option,
    add_table_options,
    ranges_given,
    show,
    write_results,
)
from iotxl.errors import OutputError


def register(commands: Commands) -> None:
    details = "Start here. A workbook that is already in the folder is kept, with your edits, and projected again."
    parser = add_command(commands, "demo", _demo, "write the first example and the tour, and project them", details)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="DIR", help="default: this folder")

    details = (
        "Reads the table's named ranges, sheet Settings and every sheet named 'Growth <scenario>'. "
        "Writes a results workbook; the input is never changed."
    )
    parser = add_command(commands, "project", _project, "project every scenario of a model workbook", details)
    parser.add_argument("book", type=Path, metavar="BOOK", help="the model (.xlsx or .xlsm)")
    add_output_option(parser, "BOOK_results.xlsx")

    details = "Lists every problem at once, and writes nothing. The exit status is 1 if there is an error."
    parser = add_command(commands, "check", _check, "check a model workbook or a table", details)
    parser.add_argument("file", type=Path, metavar="FILE", help="a model, or a file that holds a table")
    add_table_options(parser)


def _project(options: argparse.Namespace) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.jobs.project import project

    write_results(
        lambda progress: project(open_book(options.book), progress), [options.book], options.output, "results"
    )


def _check(options: argparse.Namespace) -> None:
    from iotxl.inputs.formats.files import open_book
    from iotxl.jobs.check import check

    report = check(open_book(options.file), options.sheet, options.year, ranges_given(options), ProgressLine())
    show(report.lines)


def _demo(options: argparse.Namespace) -> None:
    from iotxl.excel.workbooks import example_workbook, tour_workbook
    from iotxl.jobs.example.tour.workbook import TOUR_FILE
    from iotxl.jobs.example.workbook import EXAMPLE_FILE
    from iotxl.reports.render import save

    try:
        options.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"The folder {options.folder} cannot be made: {error.strerror}.") from None
    workbooks = (("example", EXAMPLE_FILE, example_workbook), ("tour of every feature", TOUR_FILE, tour_workbook))
    for title, name, contents in workbooks:
        book = options.folder / name
        if book.exists():
            show([f"Keeping {book}, which is already there."])
        else:
            save(book, contents())
            show([f"The {title} is in {book}"])
        _project(argparse.Namespace(book=book, output=None))
        show([""])
    show([f"Begin with {options.folder / EXAMPLE_FILE} and its results."])
