import os
import re
import subprocess
import zipfile

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl.reports import render
from iotxl.version import FORMAT_VERSION
from tests.support import assert_balanced, assert_same, growth, read_result, run, sheet_rows, write_model

STEADY = {"Growth Baseline": growth(["Final demand", "All", "per year", 0.03])}


@pytest.fixture
def model(tmp_path, base):
    return write_model(tmp_path / "model.xlsx", base, STEADY, {"Units": "USD million"})


@pytest.mark.slow
def test_a_real_table_from_new_to_results(tables, tmp_path, capsys):
    source, path = tables / "series/oecd2018_SAU/2010.csv", tmp_path / "saudi.xlsm"
    assert run(capsys, "new", path, "--table", source)[0] == 0
    book = openpyxl.load_workbook(path, keep_vba=True)
    for row in (
        ["Final demand", "All", "per year", 0.03, 0.03, 0.025],
        ["Exports", "D20T21", "per period", 0.8, 0.4, 0.4],
        ["Value added", "D41T43", "per year", 0.035, 0.03, 0.03],
        ["Imports", "D29", "level", 60],
    ):
        book["Growth Baseline"].append(row)
    book.save(path)
    assert run(capsys, "project", path)[0] == 0

    results = openpyxl.load_workbook(tmp_path / "saudi_results.xlsx", data_only=True)
    start, index = iotxl.read_table(source), iotxl.read_table(source).sectors.index
    path = [read_result(results, name) for name in ("Base 2010", "Baseline 2020", "Baseline 2025", "Baseline 2030")]
    np.testing.assert_allclose(path[0].Z, start.Z)
    windows = [(1.03**10, 1.8, 1.035**10), (1.03**5, 1.4, 1.03**5), (1.025**5, 1.4, 1.03**5)]
    for before, after, (demand, exports, added) in zip(path[:-1], path[1:], windows, strict=True):
        assert_balanced(after)
        expected = before.F * demand
        expected[index("D20T21"), -1] = before.F[index("D20T21"), -1] * exports
        # Builders' value added is stated, so their own customers take the difference, but not inventories or visitors.
        outlet = index("D41T43"), [0, 1, 2, 3, 6]
        expected[outlet] *= after.F[outlet].sum() / expected[outlet].sum()
        np.testing.assert_allclose(after.F, expected, rtol=1e-9)
        assert after.value_added[index("D41T43")] == pytest.approx(before.value_added[index("D41T43")] * added)
    assert path[1].M[0, index("D29")] == pytest.approx(60)


@pytest.mark.slow
def test_the_results_workbook(model, base, capsys):
    before = model.read_bytes()
    status, out, _ = run(capsys, "project", model)
    assert status == 0 and "+3.0% a year" in out and model.read_bytes() == before
    path = model.with_name("model_results.xlsx")
    book = openpyxl.load_workbook(path, data_only=True)
    assert book.active.title == book.sheetnames[0] == "Summary"
    assert book.defined_names["IOT_FORMAT"].attr_text == str(FORMAT_VERSION)
    summary = {row[0]: row[1:] for row in reversed(sheet_rows(book, "Summary"))}
    assert summary["GDP (total value added)"] == pytest.approx([base.gdp, base.gdp * 1.03**10])
    assert len(book["Summary"]._charts) == 3
    assert "USD million" in book["Baseline 2020"]["A1"].value and "OK" in book["Baseline 2020"]["A3"].value
    inverse = [row[1:] for row in sheet_rows(book, "Baseline 2020 Leontief")[3:9]]
    np.testing.assert_allclose(inverse, np.linalg.inv(np.eye(6) - base.Z / base.output))
    log = sheet_rows(book, "Log")
    assert ["Method", "joint"] in log and any(iotxl.__version__ in str(row) for row in log)
    assert [
        "Baseline",
        2020,
        "Final demand",
        "All",
        "per year",
        0.03,
        pytest.approx(0.03),
        "Met",
        "Growth Baseline!D2",
    ] in log
    assert_same(iotxl.read_table(path, sheet="Baseline 2020"), base, 1.03**10)


@pytest.mark.slow
def test_a_result_can_be_the_base_of_another_run(model, base, capsys):
    run(capsys, "project", model)
    book = openpyxl.load_workbook(model.with_name("model_results.xlsx"), data_only=True)
    book.create_sheet("Settings").append(["Base year", 2020])
    book["Settings"].append(["Base table", "Baseline 2020"])
    sheet = book.create_sheet("Growth Next")
    for row in growth(["GDP", "All", "per period", 0.5], years=[2030]):
        sheet.append(row)
    book.save(model.with_name("next.xlsx"))
    assert run(capsys, "project", model.with_name("next.xlsx"))[0] == 0
    assert_same(iotxl.read_table(model.with_name("next_results.xlsx"), "Next 2030"), base, 1.5 * 1.03**10)


@pytest.mark.slow
def test_labels_stay_text_everywhere(tmp_path, base, capsys):
    labels = ["=1+1", "+A1", "http://x", "{=SUM(A1)}", "<r>x</r>", "Sheet1!A1"]
    table = iotxl.Table(base.Z, base.F, base.L, base.M, base.T, labels)
    model = write_model(
        tmp_path / "m.xlsx", table, {"Growth It's =A1": STEADY["Growth Baseline"]}, {"Units": "Data!A1"}
    )
    for command in ("project", "multipliers"):
        assert run(capsys, command, model, "-o", tmp_path / f"{command}.xlsx")[0] == 0
    assert run(capsys, "new", tmp_path / "new.xlsx", "--table", model)[0] == 0
    for name in ("project", "multipliers", "new"):
        cells = [cell for sheet in openpyxl.load_workbook(tmp_path / f"{name}.xlsx") for row in sheet for cell in row]
        assert {cell.value for cell in cells if cell.data_type == "s"} >= set(labels)
        assert not any(cell.data_type == "f" and cell.value in labels for cell in cells)
        assert not any(cell.hyperlink.target or cell.value in labels for cell in cells if cell.hyperlink)
    assert iotxl.read_table(tmp_path / "project.xlsx", "It's =A1 2020").sectors == labels


@pytest.fixture(scope="module")
def example_results(tmp_path_factory):
    from iotxl.cli import main

    folder = tmp_path_factory.mktemp("demo")
    assert main(["demo", str(folder)]) == 0
    for command in ("impact", "multipliers"):
        assert main([command, str(folder / "IOT_Tour.xlsm")]) == 0
    return sorted(folder.glob("*.xlsx"))


@pytest.mark.slow
def test_each_result_sheet_refers_only_to_itself(example_results):
    for path in example_results:
        for sheet in openpyxl.load_workbook(path):
            assert not any("!" in cell.value for row in sheet for cell in row if cell.data_type == "f")
            assert not sheet.merged_cells.ranges and "IOT_RESULT" in sheet.defined_names
        with zipfile.ZipFile(path) as package:
            for part in (name for name in package.namelist() if name.startswith("xl/charts/")):
                assert len(set(re.findall(r"<c:f>([^!]*)!", package.read(part).decode()))) == 1


@pytest.mark.slow
def test_cached_values_are_what_the_formulas_give(example_results, soffice, tmp_path):
    for path in example_results:
        openpyxl.load_workbook(path).save(tmp_path / path.name)  # drops every cached value
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    subprocess.run([*command, *(tmp_path / path.name for path in example_results)], check=True, capture_output=True)
    for path in example_results:
        ours, theirs = (openpyxl.load_workbook(file, data_only=True) for file in (path, tmp_path / "out" / path.name))
        for name in ours.sheetnames:
            for mine, recalculated in zip(sheet_rows(ours, name), sheet_rows(theirs, name), strict=True):
                close = [v if isinstance(v, str) else pytest.approx(v, rel=1e-9, abs=1e-9) for v in recalculated]
                assert mine == close, name


def test_results_never_replace_the_input_or_another_model(model, base, capsys):
    other = write_model(model.with_name("other.xlsx"), base)
    for target, message in ((model, "never writes to its input"), (other, "is a model")):
        before = target.read_bytes()
        status, _, error = run(capsys, "project", model, "-o", target)
        assert status == 1 and message in error and target.read_bytes() == before
    assert "already exists" in run(capsys, "new", model)[2]


def test_a_results_file_that_is_open_in_excel(model, capsys):
    run(capsys, "project", model)
    model.with_name("~$model_results.xlsx").touch()
    status, _, error = run(capsys, "project", model)
    assert status == 1 and "model_results.xlsx seems to be open in Excel" in error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "fault", "status", "message"),
    [
        ("fsync", OSError(28, "No space left on device"), 1, "No space left on device"),
        ("fsync", KeyboardInterrupt(), 130, "interrupted"),
        ("replace", PermissionError(13, "Access is denied"), 1, "open in Excel"),
    ],
)
def test_a_failed_write_leaves_earlier_results_intact(model, capsys, monkeypatch, call, fault, status, message):
    run(capsys, "project", model)
    before = {file: file.read_bytes() for file in model.parent.iterdir()}

    def fail(*_):
        raise fault

    monkeypatch.setattr(render.os, call, fail)
    found, _, error = run(capsys, "project", model)
    assert found == status and message in error
    assert {file: file.read_bytes() for file in model.parent.iterdir()} == before


@pytest.mark.slow
def test_an_empty_template_can_be_filled_in(tmp_path, capsys):
    path = tmp_path / "empty.xlsx"
    assert run(capsys, "new", path, "--sectors", 2, "--base-year", 2022)[0] == 0
    assert "The table is empty" in run(capsys, "check", path)[2]
    book = openpyxl.load_workbook(path)
    for address, value in {"A6": "Farms", "B6": 10, "C6": 20, "E6": 70, "E7": 50, "B11": 90, "C11": 30}.items():
        book["Table"][address] = value
    first_row = next(cell.row for cell in book["Growth Baseline"]["A"] if cell.value == "Variable") + 1
    book["Growth Baseline"][f"D{first_row}"] = 0.1
    book.save(path)
    status, _, error = run(capsys, "project", path)
    assert status == 0, error
    result = iotxl.read_table(tmp_path / "empty_results.xlsx", year=2025)
    assert result.sectors == ["Farms", "Sector 2"] and result.output == pytest.approx([133.1, 66.55])


@pytest.mark.parametrize("arguments", [["project", "missing.xlsx"], ["new", "model.txt"], ["new", "m.xlsx", "-n", "0"]])
def test_bad_arguments_write_nothing(tmp_path, capsys, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    status, out, error = run(capsys, *arguments)
    assert (status, out, os.listdir()) == (1, "", []) and error.count("\n") == 1


@pytest.mark.slow
def test_a_large_adjustment_is_flagged_even_if_every_assumption_is_met(tmp_path, base, capsys):
    rows = growth(["Final demand", "All", "per year", 0.03], ["GDP", "All", "per year", 0.02])
    out = run(capsys, "project", write_model(tmp_path / "m.xlsx", base, {"Growth A": rows}))[1]
    assert "every assumption is met" in out and "CHECK A 2020: Imports had to move" in out
    assert openpyxl.load_workbook(tmp_path / "m_results.xlsx")["Summary"]["A3"].value.startswith("CHECK A 2020")


@pytest.mark.slow
def test_results_with_a_sheet_of_the_users_are_not_replaced(model, capsys):
    run(capsys, "project", model)
    book = openpyxl.load_workbook(model.with_name("model_results.xlsx"))
    book.create_sheet("My notes")
    book.save(model.with_name("model_results.xlsx"))
    assert 'a sheet of yours, "My notes"' in run(capsys, "project", model)[2]
