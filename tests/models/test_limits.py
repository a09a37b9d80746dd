"""Inputs past the limits are refused by a process that has little memory and little time."""

import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from iotxl.errors import LimitError
from iotxl.inputs.formats.files import open_book
from iotxl.jobs import project
from iotxl.jobs.models import open_model
from tests.support import growth, set_name, write_model

resource = pytest.importorskip("resource")
ROW = ["Final demand", "All", "per year", 0.03]


def project_under_caps(path):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    command, environment = [sys.executable, "-m", "iotxl", "project", path], os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, preexec_fn=cap, env=environment, capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done.returncode, done.stderr


@pytest.fixture
def model(tmp_path, base):
    return write_model(tmp_path / "m.xlsx", base, {"Growth A": growth(ROW)})


@pytest.mark.slow
def test_a_name_that_covers_whole_columns(model):
    book = openpyxl.load_workbook(model)
    set_name(book, "F", "Data!$H:$J")
    book.save(model)
    status, error = project_under_caps(model)
    assert status == 1 and "not whole rows or columns" in error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "cell", "message"), [("Data", "XFD1048576", ""), ("Growth A", "D1048576", "A1048576")]
)
def test_a_stray_cell_in_the_last_row(model, sheet, cell, message):
    book = openpyxl.load_workbook(model)
    book[sheet][cell] = 0.5
    book.save(model)
    status, error = project_under_caps(model)
    assert status == bool(message) and message in error


@pytest.mark.slow
def test_a_small_file_that_unpacks_to_a_gigabyte(model):
    with (
        zipfile.ZipFile(model, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as package,
        package.open("xl/padding.xml", "w") as part,
    ):
        for _ in range(1000):
            part.write(b" " * 1_000_000)
    status, error = project_under_caps(model)
    assert status == 1 and "unpacks to 1,000 MB" in error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheets", "settings", "message"),
    [
        ({f"Growth {i}": growth(ROW) for i in range(51)}, {}, "51 scenarios, past the limit of 50"),
        ({"Growth A": growth(ROW, years=range(2020, 2130))}, {}, "110 year columns, past the limit of 100"),
        ({f"Growth {i}": growth(ROW, years=[2300]) for i in range(40)}, {"Steps": "yearly"}, "past the limit of"),
    ],
)
def test_too_many_scenarios_or_years(tmp_path, base, sheets, settings, message):
    status, error = project_under_caps(write_model(tmp_path / "m.xlsx", base, sheets, settings))
    assert status == 1 and message in error


def test_the_limit_on_cells_counts_only_the_sheets_that_are_asked_for(tmp_path, base, monkeypatch):
    def model(years):
        path = write_model(tmp_path / "m.xlsx", base, {"Growth A": growth(ROW)}, {"Coefficient sheets": years})
        return open_model(open_book(path))

    monkeypatch.setattr(project, "MAX_RESULT_CELLS", 2_000)  # four sheets of 21 by 21 cells fit, and six do not
    project.require_room(model("last year"))
    with pytest.raises(LimitError, match='set "Coefficient sheets" to none'):
        project.require_room(model("every year"))
