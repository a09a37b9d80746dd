"""The whole program: start-up, projecting a workbook, worksheet functions, and growth with size."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import openpyxl
import xlsxwriter

from benchmarks import cases
from benchmarks.timing import report, seconds

# Runs a command, and prints its peak resident memory. A child's own count would start at its parent's.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "iotxl", *map(str, arguments)]


def _run(*arguments: object) -> None:
    subprocess.run(_command(*arguments), check=True, capture_output=True)


def start_up() -> None:
    ours, bare = seconds(partial(_run, "--help"), partial(subprocess.run, [sys.executable, "-c", ""]))
    report("iotxl --help: seconds", ours, f"bare Python {bare:.2f} s", at_most=0.2)


def project() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (small,) = seconds(partial(_run, "project", cases.write_model(folder / "small.xlsx", 50)), rounds=3)
        report("iotxl project, 50 sectors: seconds", small, "", at_most=2)

        model = cases.write_model(folder / "large.xlsx", 400)
        _run("project", model)
        results = openpyxl.load_workbook(folder / "large_results.xlsx", read_only=True, data_only=True)
        sheets = [
            [(i, j, value) for i, row in enumerate(sheet.values) for j, value in enumerate(row) if value is not None]
            for sheet in results
        ]
        results.close()

        def peers() -> None:
            source = openpyxl.load_workbook(model, read_only=True, data_only=True)
            for sheet in source:
                list(sheet.values)
            source.close()
            with xlsxwriter.Workbook(folder / "peer.xlsx") as book:
                for cells in sheets:
                    page = book.add_worksheet()
                    for i, j, value in cells:
                        (page.write_string if isinstance(value, str) else page.write_number)(i, j, value)

        ours, theirs = seconds(partial(_run, "project", model), peers, rounds=2)
        detail = f"{ours:.1f} s; peers {theirs:.1f} s; {sum(map(len, sheets)):,} cells"
        report("iotxl project, 400 sectors: time over openpyxl + XlsxWriter", ours / theirs, detail, at_most=1.2)


def growth() -> None:
    """Needs the `resource` module, which Windows lacks."""
    times, peaks = [], []
    with tempfile.TemporaryDirectory() as name:
        for n in (100, 1000):
            model = cases.write_model(Path(name) / f"{n}.xlsx", n)
            measure = partial(subprocess.check_output, [sys.executable, "-c", _PEAK, *_command("project", model)])
            times += seconds(lambda measure=measure: peaks.append(int(measure())), rounds=1)
    for what, (small, large), unit, scale in (
        ("time", times, "s", 1),
        ("memory", peaks, "MB", 2 ** (20 if sys.platform == "darwin" else 10)),
    ):
        detail = f"{small / scale:.1f} to {large / scale:.1f} {unit}"
        report(f"From 100 to 1,000 sectors (100 times the cells): {what} grows by", large / small, detail, at_most=100)
