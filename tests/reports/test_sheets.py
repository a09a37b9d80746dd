"""Contents, the tidy list, sector detail, the heat map, and the choice of coefficient sheets."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import iotxl
from iotxl.inputs.formats.files import open_book
from iotxl.jobs.models import open_model
from iotxl.jobs.project import run_model
from iotxl.reports import indicators
from iotxl.reports.contents import with_contents
from iotxl.reports.indicator_list import indicator_list
from iotxl.reports.render import Sheet, render
from tests.reports.models import BASELINE, TARGETS_HEADER, THREE, lines_of, steady
from tests.support import random_table, read_result, run, sheet_rows, write_model


def links(sheet):
    return {cell.value: cell.hyperlink.location for cell in sheet["A"] if cell.hyperlink}


@pytest.mark.slow
def test_contents_link_to_every_sheet(drawn):
    book = drawn(BASELINE | {"Growth It's 5% #2": steady(0.05)})
    others = [name for name in book.sheetnames if name != "Contents"]
    assert links(book["Contents"]) == {name: "'" + name.replace("'", "''") + "'!A1" for name in others}
    assert all(len(lines_of(book, "Contents")[name]) == 1 for name in others)


def test_a_link_follows_a_sheet_that_had_to_take_another_name():
    summary, *rest = with_contents([Sheet("Summary", lambda page: None)])
    book = openpyxl.load_workbook(io.BytesIO(render([replace(summary, name="Summary (iotxl)"), *rest])))
    assert links(book["Contents"]) == {"Summary (iotxl)": "'Summary (iotxl)'!A1"}


@pytest.mark.slow
def test_the_tidy_list_agrees_with_the_tables(drawn, base):
    table = base._with(satellites={"Jobs": np.arange(1.0, 7), "Output": np.ones(6)})
    targets = {"Policy targets": [TARGETS_HEADER, ["Size", "Output", "Branch 1", None, None, "at least", 1]]}
    book = drawn(THREE | targets, table=table)
    frame = pd.read_excel(io.BytesIO(drawn.data), "Indicators", header=4)
    assert list(frame.columns) == ["Scenario", "Year", "Sector", "Measure", "Value"] and frame.notna().all().all()
    assert book["Indicators"].defined_names["IOT_INDICATORS"].attr_text.endswith(f"$A$5:$E${len(frame) + 5}")
    assert not frame.duplicated(["Scenario", "Year", "Sector", "Measure"]).any()

    sums = frame.pivot_table("Value", "Measure", ["Scenario", "Year"], "sum")
    assert len(sums.columns) == 7
    for scenario, year in sums.columns:
        result, own = read_result(book, f"{scenario} {year}"), sums[scenario, year]
        assert own[["GDP", "Value added"]].tolist() == pytest.approx([result.L.sum()] * 2)
        assert own[["Output", "Total output"]].tolist() == pytest.approx([result.output.sum()] * 2)
        assert own["Target: Size"] == pytest.approx(result.output[0])
    assert sums["Baseline", 2020][["Jobs", "Jobs, total"]].tolist() == pytest.approx([21 * 1.03**10] * 2)
    assert sums.loc["GDP growth per year", "Low"].tolist() == pytest.approx([0.01, 0.01])


def test_the_list_is_there_without_drawing(tmp_path, base):
    results = run_model(open_model(open_book(write_model(tmp_path / "m.xlsx", base, BASELINE))))
    frame = pd.DataFrame(vars(indicator_list(results))).query("measure == 'Output multiplier' and year == 2020")
    assert frame.sector.tolist() == base.sectors
    np.testing.assert_allclose(frame.value, np.linalg.inv(np.eye(6) - base.coefficients).sum(axis=0))


@pytest.mark.slow
def test_a_list_too_long_for_one_sheet_runs_on(drawn, monkeypatch):
    whole = sheet_rows(drawn(BASELINE), "Indicators")[4:]
    monkeypatch.setattr(indicators, "_MOST_RECORDS", len(whole) - 10)
    book = drawn(BASELINE)
    assert sheet_rows(book, "Indicators")[4:] + sheet_rows(book, "Indicators, part 2")[4:] == whole
    assert "PART" in book["Indicators"]["A3"].value


def test_sector_detail(drawn, base):
    rows = sheet_rows(drawn(BASELINE, only=["Sector detail"]), "Sector detail")
    for measure, values in {"Value added": base.L.sum(axis=0), "Imported inputs": base.M[0]}.items():
        block = rows[rows.index([measure]) + 1 :][:6]
        assert [row[0] for row in block] == base.sectors
        np.testing.assert_allclose([row[1:] for row in block], np.outer(values, [1, 1.03**5, 1.03**10]))


@pytest.mark.slow
def test_the_heat_map_shows_changes_in_size_and_costs(drawn, base):
    book = drawn(BASELINE | {"Growth Lean": steady(0.03, ("Value added", "All", 0.035))})
    rows, after = sheet_rows(book, "Heat map"), read_result(book, "Lean 2020")
    start = rows.index(["Lean 2020 against 2010"])
    sizes = after.value_added / after.gdp - base.value_added / base.gdp
    np.testing.assert_allclose(rows[start + 1][1:], 100 * sizes, atol=1e-9)
    costs = np.array([row[1:] for row in rows[start + 3 :]])
    np.testing.assert_allclose(costs[:6], 100 * (after.Z / after.output - base.Z / base.output), atol=1e-9)
    assert np.abs(costs).max() > 0.5 and np.abs(costs.sum(axis=0)).max() < 1e-6
    assert rows[start - 1][0].startswith("No sector's costs moved")
    scales = [rule.colorScale for area in book["Heat map"].conditional_formatting for rule in area.rules]
    (ends,) = {tuple(float(point.val) for point in scale.cfvo) for scale in scales if scale}
    assert ends[0] == -ends[2] and ends[1] == 0


def test_a_large_heat_map_keeps_the_sectors_that_changed(drawn):
    sheets = {"Growth A": steady(0.03, ("Final demand", "Branch 58", 0.1))}
    book = drawn(sheets, table=random_table(1, 60), only=["Heat map"])
    shown = lines_of(book, "Heat map")["Sector"]
    assert len(shown) == 40 and "Branch 58" in shown and "of 60" in book["Heat map"]["A4"].value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        (None, ["Base 2010", "Baseline 2015", "Baseline 2020", "Short 2015"]),
        ("Every year", ["Base 2010", "Baseline 2015", "Baseline 2020", "Short 2015"]),
        ("last year", ["Baseline 2020", "Short 2015"]),
        ("none", []),
        (2015, ["Baseline 2015", "Short 2015"]),
        ("2010, 2020", ["Base 2010", "Baseline 2020"]),
    ],
)
def test_which_years_get_coefficient_sheets(drawn, setting, expected):
    drawn(BASELINE | {"Growth Short": steady(0.01, years=[2015])}, {"Coefficient sheets": setting}, only=["Contents"])
    for ending in (" coefficients", " Leontief"):
        assert [name.removesuffix(ending) for name in drawn.names if name.endswith(ending)] == expected


@pytest.mark.parametrize(("setting", "message"), [("often", 'cannot be "often"'), (2021, "no scenario has a table")])
def test_a_bad_choice_of_years_names_its_cell(drawn, setting, message):
    with pytest.raises(iotxl.InputError, match=f"Settings!B2: .*{message}"):
        drawn(BASELINE, {"Coefficient sheets": setting})


def test_a_new_model_asks_for_the_last_year(tmp_path, capsys):
    assert run(capsys, "new", tmp_path / "new.xlsx", "--sectors", 2, "--base-year", 2020)[0] == 0
    assert lines_of(openpyxl.load_workbook(tmp_path / "new.xlsx"), "Settings")["Coefficient sheets"][0] == "last year"
