"""What the commands have in common: options, progress, and saving a report."""

import argparse
import os
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from iotxl.errors import InputError, OutputError

if TYPE_CHECKING:
    from iotxl.reports.render import Report

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
_QUIET_SECONDS = 2


def add_command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], None], summary: str, details: str
) -> argparse.ArgumentParser:
    description = f"{summary[0].upper()}{summary[1:]}. {details}"
    parser = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
    parser.set_defaults(run=run)
    return parser


def add_output_option(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help=f"where to write (default: {default})")


def add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sheet", help="the sheet that holds the table, if the file has several")
    parser.add_argument("--year", type=int, help="the table's year, if the file has several")
    parser.add_argument(
        "--range",
        action="append",
        default=[],
        dest="ranges",
        metavar="BLOCK=CELLS",
        help="the cells of block Z, F, L, M, T, S, FM, FT or FS, in place of those found: M=C113:DC113, or T=none. "
        "May be repeated",
    )


def ranges_given(options: argparse.Namespace) -> dict[str, str]:
    """The --range options by block. A block that is given twice has both ranges."""
    ranges: dict[str, list[str]] = {}
    for option in options.ranges:
        block, equals, cells = option.partition("=")
        if not equals or not cells.strip():
            raise InputError(f'--range takes a block and its cells, such as Z=C5:L14, unlike "{option}".')
        ranges.setdefault(block.strip().upper(), []).append(cells)
    return {block: ",".join(cells) for block, cells in ranges.items()}


class ProgressLine:
    """Shows progress on standard error once a run has proved long, but seldom, so that earlier lines stay in view."""

    def __init__(self) -> None:
        self._start = self._last_shown = time.monotonic()

    def __call__(self, message: str) -> None:
        now = time.monotonic()
        if now - self._last_shown > _QUIET_SECONDS:
            self._last_shown = now
            print(f"[{now - self._start:3.0f} s] {message}", file=sys.stderr, flush=True)


def show(lines: Sequence[str]) -> None:
    print("\n".join(lines))


def write_results(
    job: Callable[[ProgressLine], "Report"], inputs: Sequence[Path], output: Path | None, ending: str
) -> None:
    """Run a job and save its sheets: to `output`, or beside the first input with `ending` added to its name."""
    from iotxl.jobs.replacing import require_replaceable
    from iotxl.reports.render import require_writable, save_sheets

    first = Path(os.path.abspath(inputs[0]))
    path = output or (inputs[0] if inputs[0].stem else first).parent / f"{first.stem}_{ending}.xlsx"
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise OutputError(f"{path} is an input, and iotxl never writes to its input. Choose another name with -o.")
    if path.suffix.lower() != ".xlsx":
        raise OutputError(f"Results are an Excel workbook, so the name must end in .xlsx, unlike {path.name}.")
    if all(source.exists() for source in inputs):
        require_writable(path)
        require_replaceable(path, "choose another name with -o")
    progress = ProgressLine()
    report = job(progress)
    save_sheets(path, report.sheets, progress)
    show([*report.lines, f"Results are in {path}"])
