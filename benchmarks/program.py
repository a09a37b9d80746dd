"""The whole program: start-up, projecting a workbook beside XlsxWriter, and memory."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import xlsxwriter

import iotxl
from benchmarks import cases
from benchmarks.timing import report, seconds
from iotxl.inputs.formats.files import open_book
from iotxl.workbook_format import EVERY_YEAR, LAST_YEAR_ONLY

# Runs a command, and prints its peak resident memory. A child's own count would start at its parent's.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "iotxl", *map(str, arguments)]


def _run(*arguments: object) -> None:
    """Run iotxl with its compiled modules kept from one run to the next, as they are once it is installed."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    subprocess.run(_command(*arguments), check=True, capture_output=True, env=environment)


def start_up() -> None:
    ours, bare = seconds(partial(_run, "--help"), partial(subprocess.run, [sys.executable, "-c", ""]))
    report("iotxl --help: seconds", ours, f"bare Python {bare:.2f} s", at_most=0.2)


def scotland() -> None:
    """Three scenarios on 98 sectors."""
    base, name = cases.scottish_table(), "Scotland"
    if base is None:
        base, name = cases.table(98), "98 illustrative sectors"
    _beside_xlsxwriter(name, base, scenarios=3, at_most=0.6, rounds=5)


def large() -> None:
    """One scenario on 400 sectors."""
    _beside_xlsxwriter("400 sectors", cases.table(400), scenarios=1, at_most=0.3, rounds=2)


def _beside_xlsxwriter(name: str, base: iotxl.Table, scenarios: int, at_most: float, rounds: int) -> None:
    """The whole process, against XlsxWriter alone: already imported, and writing the same values with no formats."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for years in (EVERY_YEAR, LAST_YEAR_ONLY):
            model = cases.write_model(folder / "model.xlsx", base, scenarios, years)
            _run("project", model)
            sheets = _cells_of(folder / "model_results.xlsx")
            rivals = partial(_run, "project", model), partial(_write_cells, folder / "peer.xlsx", sheets)
            ours, peer = seconds(*rivals, rounds=rounds)
            detail = f"{ours:.2f} s; XlsxWriter {peer:.2f} s; {sum(map(len, sheets)):,} cells, {len(sheets)} sheets"
            report(f"{name}, coefficients for {years}: time over XlsxWriter's", ours / peer, detail, at_most=at_most)


def _cells_of(path: Path) -> list[list[tuple[int, int, object]]]:
    """The row, column and value of each filled cell of each sheet."""
    book = open_book(path)
    sheets = []
    for name in book.sheet_names:
        rows = book.grid(name).rows.items()
        sheets.append([(i, j, value) for i, row in rows for j, value in enumerate(row) if value is not None])
    return sheets


def _write_cells(path: Path, sheets: list[list[tuple[int, int, object]]]) -> None:
    with xlsxwriter.Workbook(path) as book:
        for cells in sheets:
            sheet = book.add_worksheet()
            for row, column, value in cells:
                if isinstance(value, str):
                    sheet.write_string(row, column, value)
                else:
                    sheet.write_number(row, column, value)


def memory() -> None:
    """One scenario on 1,000 sectors. Needs the `resource` module, which Windows lacks."""
    unit = 1 if sys.platform == "darwin" else 1024  # of ru_maxrss, in bytes
    peaks = []

    def measure(model: Path) -> None:
        peaks.append(unit * int(subprocess.check_output([sys.executable, "-c", _PEAK, *_command("project", model)])))

    with tempfile.TemporaryDirectory() as folder:
        for years in (EVERY_YEAR, LAST_YEAR_ONLY):
            model = cases.write_model(Path(folder, "model.xlsx"), cases.table(1000), 1, years)
            (time,) = seconds(partial(measure, model), rounds=1)
            detail = f"{time:.1f} s; a file of {Path(folder, 'model_results.xlsx').stat().st_size / 1e6:.0f} MB"
            report(f"1,000 sectors, coefficients for {years}: peak MB", peaks[-1] / 1e6, detail, at_most=500)
