"""The add-in: the calls into Excel that a press makes, and a worksheet function by the Mac's route."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from benchmarks import cases
from benchmarks.timing import report, seconds
from iotxl.excel import mac_functions
from iotxl.excel.install.addin import build_addin
from iotxl.excel.workbooks import example_workbook, tour_workbook
from tests.excel.com import Com
from tests.excel.standin import Excel


def presses() -> None:
    """Project on the example and on the tour, over the tests' model of Excel."""
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        addin = Path(folder) / "iotxl.xlam"
        addin.write_bytes(build_addin())
        excel = Excel(patch, addin)
        for name, contents in (("example", example_workbook), ("tour", tour_workbook)):
            book = Path(folder) / f"{name}.xlsm"
            book.write_bytes(contents())
            excel.open(book)
            for occasion in ("first press", "refresh"):
                before = Com.calls
                excel.press("Project")
                report(f"Project on the {name}, {occasion}: calls into Excel", Com.calls - before, "", at_most=400)


def mac_function() -> None:
    """Python's part of a call on a Mac, from its start to its end, beside a Python that only imports numpy."""
    table = cases.table(100)
    with tempfile.TemporaryDirectory() as folder:
        stem = Path(folder) / "call"
        request = mac_functions.encoded([["LEONTIEF"]], table.Z.tolist(), [table.output.tolist()])
        stem.with_suffix(".request").write_bytes(request)
        ours, bare = seconds(
            lambda: subprocess.run([sys.executable, "-m", "iotxl.excel.mac_functions", stem], check=True),
            lambda: subprocess.run([sys.executable, "-c", "import numpy"], check=True),
        )
        assert len(mac_functions.decoded(stem.with_suffix(".answer").read_bytes())[0]) == 100
    report("=LEONTIEF by the Mac's route, 100 sectors: seconds", ours, f"numpy alone {bare:.2f} s", at_most=0.3)
