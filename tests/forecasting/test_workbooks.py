import csv
import subprocess

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl.engine.forecasting.forecast import Forecaster
from iotxl.engine.forecasting.series import checked_history
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.history import find_history
from iotxl.jobs.example.history import forecast_template_sheets, history_sheet
from iotxl.jobs.example.tour.economy import tour_table
from iotxl.jobs.example.tour.past import past_sheets, past_table
from iotxl.jobs.forecast import forecast
from iotxl.jobs.models import forecast_base
from iotxl.reports.forecast import forecast_sheets
from iotxl.reports.input_sheets import form_sheet, input_table_sheet, settings_sheet
from iotxl.reports.render import render
from iotxl.workbook_format import BASE_TABLE, BASE_YEAR, FORECAST_BASE, GROWTH
from tests.forecasting.histories import changed
from tests.support import assert_balanced, assert_same, random_table, read_result, run, sheet_rows, write_model

LATEST = random_table(1, 5)
HISTORY = {2000: random_table(2, 5), 2003: random_table(3, 5), 2007: random_table(4, 5), 2010: LATEST}


def read_history(books):
    return find_history(books).tables


def pasted(table):
    """The rows of a table as a user would paste or save it."""
    labels = [*table.sectors, "Imports", "Taxes less subsidies on products", *table.value_added_labels]
    lines = [*np.hstack([table.Z, table.F]), *table.M, *table.T, *table.L]
    return [
        [None, *table.sectors, *table.demand_labels],
        *([a, *b.tolist()] for a, b in zip(labels, lines, strict=True)),
    ]


def write_folder(folder, history):
    folder.mkdir()
    for year, table in history.items():
        with (folder / f"io_{year}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(pasted(table))
    return folder


@pytest.fixture
def folder(tmp_path):
    return write_folder(tmp_path / "tables", HISTORY)


def model_sheets(settings=None):
    past = [history_sheet(year, table, "", "") for year, table in HISTORY.items() if year < 2010]
    return [input_table_sheet(LATEST, "Table", "", ""), settings_sheet({BASE_YEAR: 2010} | (settings or {})), *past]


def saved(path, sheets):
    path.write_bytes(render(sheets))
    return path


def assert_history(found):
    assert list(found) == list(HISTORY)
    for year, table in HISTORY.items():
        assert_same(found[year], table)


def test_history_sheets_with_names_and_the_base_table(tmp_path):
    assert_history(read_history([open_book(saved(tmp_path / "m.xlsx", model_sheets()))]))


def test_pasted_history_sheets_and_the_base_table(tmp_path):
    sheets = {f"history_{year}": pasted(HISTORY[year]) for year in (2007, 2000, 2003)} | {"History notes": [["Hello"]]}
    found = find_history([open_book(write_model(tmp_path / "m.xlsx", LATEST, sheets))])
    assert_history(found.tables)
    assert found.notes == ['Sheet "History notes" names no year, and was left out.']


def test_history_sheets_alone(tmp_path):
    sheets = [history_sheet(year, table, "", "") for year, table in HISTORY.items()]
    assert_history(read_history([open_book(saved(tmp_path / "m.xlsx", sheets))]))


@pytest.mark.parametrize(
    ("sheets", "settings", "message"),
    [
        ({"History 05": pasted(LATEST)}, {}, "does not name one year"),
        ({"History 2010": pasted(HISTORY[2000])}, {}, "two different tables for 2010"),
        ({"History 2005": pasted(LATEST)}, {"Base year": None}, 'sheet "Data" has no year'),
        ({}, {}, 'Only one table was found, in sheet "Data"'),
    ],
)
def test_faulty_histories(tmp_path, capsys, sheets, settings, message):
    status, _, error = run(
        capsys, "forecast", write_model(tmp_path / "m.xlsx", LATEST, sheets, settings), "--year", 2020
    )
    assert status == 1
    assert message in error
    assert [path.name for path in tmp_path.iterdir()] == ["m.xlsx"]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "long-wang", "scaled"])
def test_the_command_writes_what_the_function_returns(folder, capsys, method):
    assert run(capsys, "forecast", folder, "--year", 2014, "--gdp", 900, "--method", method)[0] == 0
    book = openpyxl.load_workbook(folder.parent / "tables_forecast.xlsx", data_only=True)
    made = iotxl.forecast(HISTORY, 2014, 900, method)
    assert_same(read_result(book, "Forecast 2014"), made.table)
    for side in ("lower", "upper"):
        rows = sheet_rows(book, f"Forecast 2014 {side}")[3:]
        np.testing.assert_allclose([row[1:] for row in rows], getattr(made, side))
    line = next(row for row in sheet_rows(book, "Forecast summary") if row[0] == "Branch 2" and len(row) == 10)
    assert line[2:5] == pytest.approx([made.table.output[1], made.output_lower[1], made.output_upper[1]])
    assert line[8:] == pytest.approx([made.multiplier_lower[1], made.multiplier_upper[1]])


@pytest.mark.slow
def test_results_and_notes_in_the_folder_are_no_history(folder, capsys):
    (folder / "readme.txt").write_text("Tables")
    for _ in range(2):
        status, out, _ = run(capsys, "forecast", folder, "--year", 2012, "-o", folder / "out.xlsx")
        assert status == 0
        assert "From 4 tables" in out


@pytest.mark.slow
def test_unbalanced_files_need_the_balance_option(tmp_path, capsys):
    folder = write_folder(tmp_path / "t", HISTORY | {2003: changed(LATEST, F=LATEST.F * 1.03)})
    assert "The 2003 table: The table does not balance" in run(capsys, "forecast", folder, "--year", 2012)[2]
    assert run(capsys, "forecast", folder, "--year", 2012, "--balance")[0] == 0
    log = sheet_rows(openpyxl.load_workbook(tmp_path / "t_forecast.xlsx"), "Forecast log")
    assert sum(row[:2] == ["History", 2003] for row in log) == 5


def test_a_history_that_is_all_inflation_does_not_grow_at_constant_prices(tmp_path, capsys):
    folder = write_folder(tmp_path / "t", {2008: changed(LATEST, scale=0.1), 2010: LATEST})
    (folder / "prices.csv").write_text("Sector,Price of,2008,2010\nAll,Output,20,200\nAll,Imports,10,100\n")
    status, out, _ = run(capsys, "forecast", folder, "--year", 2012, "--prices", folder / "prices.csv")
    assert status == 0
    assert "at 2010 prices" in out
    assert "same units" not in out
    assert_same(read_result(openpyxl.load_workbook(tmp_path / "t_forecast.xlsx"), "Forecast 2012"), LATEST)


@pytest.mark.slow
def test_the_backtest_command(folder, capsys):
    status, out, _ = run(capsys, "backtest", *sorted(folder.iterdir()), "-o", folder / "b.xlsx")
    pairs = [(HISTORY[2007], HISTORY[2010]), (HISTORY[2003], HISTORY[2007])]
    errors = [np.abs(old.Z * new.gdp / old.gdp - new.Z).sum() / new.Z.sum() for old, new in pairs]
    book = openpyxl.load_workbook(folder / "b.xlsx")
    line = next(row for row in sheet_rows(book, "Back-test summary") if row[0] == "scaled (baseline)")
    assert status == 0
    assert line[1:] == pytest.approx([*errors, np.mean(errors)])
    assert f"{errors[0]:.1%}" in out
    assert [row[0] for row in sheet_rows(book, "Back-test sectors")[-5:]] == LATEST.sectors


@pytest.mark.slow
def test_a_forecast_is_the_base_of_a_scenario_and_never_history(tmp_path, capsys):
    book = open_book(saved(tmp_path / "m.xlsx", model_sheets()))
    expected = iotxl.forecast(HISTORY, 2015).table
    assert_same(forecast_base(book, 2015).table, expected)

    growth = form_sheet(GROWTH, [["Final demand", "All", "per period", "10%"]], [2020], "Up")
    sheets = [*model_sheets({BASE_YEAR: 2015, BASE_TABLE: "Forecast 2015"}), growth, *forecast([book], 2015).sheets]
    both = saved(tmp_path / "both.xlsx", sheets)
    assert run(capsys, "project", both)[0] == 0
    assert_same(read_result(openpyxl.load_workbook(tmp_path / "both_results.xlsx"), "Up 2020"), expected, 1.1, 1e-7)
    assert list(read_history([open_book(both)])) == [2000, 2003, 2007]


@pytest.mark.slow
def test_the_setting_brings_the_base_up_to_date(tmp_path, capsys):
    growth = form_sheet(GROWTH, [["Final demand", "All", "per period", "10%"]], [2020], "Up")
    assert run(capsys, "project", saved(tmp_path / "m.xlsx", [*model_sheets({FORECAST_BASE: 2015}), growth]))[0] == 0
    result = read_result(openpyxl.load_workbook(tmp_path / "m_results.xlsx"), "Up 2020")
    assert_same(result, iotxl.forecast(HISTORY, 2015).table, 1.1, 1e-7)


@pytest.mark.slow
def test_the_fan_charts_follow_the_chosen_sector(tmp_path, soffice):
    sectors = ["=1+1", "a*", "Other", "<r>", "http://x"]
    history = {year: changed(table, sectors=sectors) for year, table in HISTORY.items()}
    source = saved(tmp_path / "m.xlsx", [history_sheet(year, table, "", "") for year, table in history.items()])
    book = openpyxl.load_workbook(saved(tmp_path / "f.xlsx", forecast([open_book(source)], 2012).sheets))
    (rule,) = book["Forecast summary"].data_validations.dataValidation
    book["Forecast summary"][str(rule.sqref)] = "a*"
    book.save(tmp_path / "chosen.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        soffice,
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "out",
        tmp_path / "chosen.xlsx",
    ]
    subprocess.run(command, check=True, capture_output=True)
    rows = sheet_rows(openpyxl.load_workbook(tmp_path / "out" / "chosen.xlsx", data_only=True), "Forecast summary")
    past, upper = (next(row[1:] for row in rows if row[0] == name) for name in ("Past tables", "Upper bound"))
    assert past == pytest.approx([table.output[1] for table in history.values()])
    assert upper[-1] == pytest.approx(iotxl.forecast(history, 2012).output_upper[1])


def test_the_tours_history_balances_in_whole_numbers_and_leads_up_to_its_table(tmp_path):
    table = tour_table()
    history = read_history([open_book(saved(tmp_path / "m.xlsx", past_sheets()))])
    assert list(history) == [2012, 2015, 2018, 2020]
    for year, past in history.items():
        assert_balanced(past)
        assert_same(past, past_table(year))
        np.testing.assert_array_equal(past.Z, past.Z.round())
    assert (np.diff([*(past.gdp for past in history.values()), table.gdp]) > 0).all()


@pytest.mark.slow
def test_the_template_works_when_partly_filled_in(tmp_path, capsys):
    path = saved(tmp_path / "t.xlsx", forecast_template_sheets(2))
    assert "No table was found" in run(capsys, "forecast", path, "--year", 2030)[2]
    book = openpyxl.load_workbook(path)
    for sheet, scale in (("History 2015", 1), ("History 2020", 2)):
        for address, value in {"B6": 1, "C6": 2, "B7": 3, "E6": 7, "E7": 2, "B11": 6, "C11": 3}.items():
            book[sheet][address] = value * scale
    for sheet in (sheet for sheet in book if sheet.title == "Table" or sheet.title.startswith("History")):
        sheet["B5"], sheet["C5"] = "Sector 1", "Sector 2"  # openpyxl drops the values that Excel keeps with formulas
    book.save(path)
    status, out, _ = run(capsys, "forecast", path, "--year", 2025)
    assert status == 0
    assert "GDP in 2025: 36 " in out


def test_the_summary_counts_final_users_own_satellite_amounts(tmp_path):
    latest = LATEST._with(satellites={"CO2": np.full(5, 10.0)}, final_satellites={"CO2": np.array([25.0, 0, 0])})
    history = checked_history({2005: changed(LATEST, scale=0.8), 2010: latest})
    made = Forecaster(history).forecast(2015, 2 * LATEST.gdp, "scaled")
    (tmp_path / "out.xlsx").write_bytes(render(forecast_sheets(history, [made], "", "", [])))
    rows = sheet_rows(openpyxl.load_workbook(tmp_path / "out.xlsx"), "Forecast summary")
    assert next(row[1:3] for row in rows if row[:1] == ["CO2"]) == pytest.approx([75, 150])
