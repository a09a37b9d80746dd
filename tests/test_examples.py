"""The first example stays short and quiet, and the tour shows every sheet at work."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl import workbook_format
from iotxl.cli import main
from iotxl.excel.buttons import BUTTONS
from iotxl.jobs.example.tour.start import GUIDE
from iotxl.jobs.example.tour.workbook import tour_sheets
from tests.support import run

pytestmark = pytest.mark.slow
ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert main(["demo", str(folder)]) == 0
    return folder


def test_the_first_example_is_short(demo):
    book = openpyxl.load_workbook(demo / "IOT_Projection.xlsm")
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert shown == ["Start", "Table", "Settings", "Growth Baseline", "Growth Diversified", "Growth Paper", "Functions"]


@pytest.mark.parametrize("name", ["IOT_Projection", "IOT_Tour"])
def test_both_project_without_a_warning(demo, name):
    results = openpyxl.load_workbook(demo / f"{name}_results.xlsx", data_only=True)
    lines = [cell.value for cell in results["Summary"]["A"] if cell.value]
    assert lines[lines.index("Warnings") + 1] == "None."
    assert any("every assumption is met" in line for line in lines)


def test_the_walkthroughs_baseline_is_a_leontief_projection(demo):
    base, last = (
        iotxl.read_table(demo / "IOT_Projection_results.xlsx", name) for name in ("Base 2010", "Baseline 2030")
    )
    demand = base.F * 1.03**15 * 1.025**5
    demand[0, 2] = base.F[0, 2] * 1.015**10 * 1.01**10
    output = np.linalg.solve(np.eye(5) - base.Z / base.output, demand.sum(axis=1))
    np.testing.assert_allclose(last.output, output)
    assert round(last.gdp) == 3318


def test_the_tour_has_every_form_and_its_start_sheet_explains_each():
    names = {sheet.name for sheet in tour_sheets()}
    assert {form.name for form in workbook_format.OPTIONAL_FORMS} <= names
    unlisted = {"Start", workbook_format.LISTS, "History 2015", "History 2018", "History 2020"}
    assert {sheet for sheet, *_ in GUIDE} == names - unlisted
    labels = {button.label for button in BUTTONS.values()}
    for _, _, buttons, page in GUIDE:
        assert set(buttons.split(", ")) <= labels
        assert (ROOT / "docs" / page).exists()


def test_freeing_gdp_does_not_pass_for_an_effect_of_the_tours_policies(demo, tmp_path, capsys):
    book = openpyxl.load_workbook(demo / "IOT_Tour.xlsm", data_only=True)
    for name in ("Growth Baseline", "Growth Diversified", "Growth Price reform"):
        (row,) = (cell.row for cell in book[name]["A"] if cell.value == "GDP")
        book[name].delete_rows(row)
    book.save(tmp_path / "free.xlsx")
    assert run(capsys, "project", tmp_path / "free.xlsx")[0] == 0
    files = (demo / "IOT_Tour_results.xlsx", tmp_path / "free_results.xlsx")
    stated, free = (iotxl.read_table(file, "Baseline 2035").accounts()["GDP"] for file in files)
    assert stated == pytest.approx(106_110 * 1.0262**8 * 1.0243**5)
    assert free == pytest.approx(stated, rel=3e-4)


def test_demo_keeps_an_edited_workbook_and_writes_the_missing_one(demo, tmp_path, capsys):
    edited = tmp_path / "IOT_Tour.xlsm"
    edited.write_bytes((demo / "IOT_Projection.xlsm").read_bytes())
    before = edited.read_bytes()
    status, printed, _ = run(capsys, "demo", tmp_path)
    assert status == 0 and f"Keeping {edited}" in printed
    assert edited.read_bytes() == before and (tmp_path / "IOT_Projection.xlsm").exists()
