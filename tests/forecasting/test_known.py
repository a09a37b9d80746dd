"""Totals that are known for the year of a forecast: in Python, in a file, on a sheet and in a cell."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import iotxl
from iotxl.engine.forecasting.bordered import forecast_bordered
from iotxl.engine.forecasting.forecast import METHODS
from iotxl.engine.updating.drift import Drift
from iotxl.jobs.example.tour.workbook import tour_sheets
from iotxl.reports.render import render
from tests.forecasting.histories import bordered, changed, completed, economy, only
from tests.forecasting.test_workbooks import pasted, write_folder
from tests.support import assert_balanced, assert_same, random_table, read_result, run, sheet_rows, write_model

LATEST = random_table(1, 5)
HISTORY = {2005: changed(LATEST, scale=0.8), 2010: LATEST}
WALK = economy(0, trend=0, walk=0.04)
PAST, ACTUAL = only(WALK, range(2000, 2006)), WALK[2010]


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_every_method_meets_value_added_and_output(method):
    made = iotxl.forecast(PAST, 2010, method=method, known={"Value added": ACTUAL.value_added, "Output": ACTUAL.output})
    assert_balanced(made.table)
    np.testing.assert_allclose(made.table.value_added, ACTUAL.value_added, rtol=1e-7)
    np.testing.assert_allclose([made.output_lower, made.table.output, made.output_upper], [ACTUAL.output] * 3, 1e-7)
    assert made.gdp_lower == made.gdp_upper == pytest.approx(ACTUAL.gdp)
    assert len(made.outcomes) == 16


def test_known_totals_narrow_the_bounds():
    plain = iotxl.forecast(PAST, 2010, ACTUAL.gdp)
    made = iotxl.forecast(PAST, 2010, known={"Value added": ACTUAL.value_added, "Output": ACTUAL.output})
    assert (made.upper / made.lower < plain.upper / plain.lower).all()


def test_figures_may_be_for_some_sectors_a_group_or_the_economy():
    added, exports = 1.3 * LATEST.value_added, 1.35 * LATEST.F[:, 2].sum()
    known = {
        "value added": {("Branch 1", "Branch 2"): added[:2].sum(), "Branch 4": None},
        "Output": pd.Series({"BRANCH 5": 1.2 * LATEST.output[4]}),
        "Wages": [np.nan, np.nan, 1.25 * LATEST.L[0, 2], None, None],
        "Exports": exports,
    }
    table = iotxl.forecast(HISTORY, 2015, 1.28 * LATEST.gdp, known=known).table
    assert_balanced(table)
    found = [table.value_added[:2].sum(), table.output[4], table.L[0, 2], table.F[:, 2].sum(), table.gdp]
    expected = [added[:2].sum(), 1.2 * LATEST.output[4], 1.25 * LATEST.L[0, 2], exports, 1.28 * LATEST.gdp]
    assert found == pytest.approx(expected)


def test_totals_that_the_forecast_already_has_change_nothing():
    table = iotxl.forecast(PAST, 2010, 1500).table
    known = {"Value added": table.value_added, "Output": table.output, "Final demand": table.F.sum()}
    assert_same(iotxl.forecast(PAST, 2010, known=known).table, table, tolerance=1e-6)


@pytest.mark.parametrize(
    "known",
    [
        {"Output": 2 * LATEST.output},
        {"GDP": 2 * LATEST.gdp},
        dict(zip(LATEST.demand_labels, 2 * LATEST.F.sum(axis=0), strict=True)),
    ],
)
def test_totals_of_the_whole_economy_set_its_size(known):
    assert_same(iotxl.forecast(HISTORY, 2015, known=known).table, LATEST, 2, 1e-6)


def test_totals_that_do_not_add_up_give_way_and_say_how_far():
    added = 1.25 * LATEST.value_added
    rounded = iotxl.forecast(HISTORY, 2015, 1.0001 * added.sum(), known={"Value added": added})
    assert len(rounded.notes) == 1
    assert "gave way within rounding" in rounded.notes[0]
    wrong = iotxl.forecast(HISTORY, 2015, 1000, known={"Value added": added})
    assert f"cannot all be met. These gave way: The GDP given (1,000 became {added.sum():.6g})" in wrong.notes[0]
    assert wrong.adjustments[0].before == 1000


def test_a_conflict_is_named_once_however_the_solver_words_it(monkeypatch):
    def reworded(_, window):
        return {("conflict",): f"{len(window.conflict)} rows clash.", ("other",): "Plans cannot all hold for ever."}

    monkeypatch.setattr(Drift, "warnings", reworded)
    _, conflict, other = iotxl.forecast(HISTORY, 2015, 1000, known={"Value added": 1.25 * LATEST.value_added}).notes
    assert 'known["Value added"]["Branch 1"]' in conflict
    assert "The GDP given cannot all hold. The log shows" in conflict
    assert other == "Plans cannot all hold for ever."


def test_a_known_size_is_shared_among_a_sectors_customers():
    added = 1.25 * LATEST.value_added * [1.2, 1, 1, 1, 1]
    made = iotxl.forecast(HISTORY, 2015, known={"Value added": added})
    growth = made.table.F[0] / LATEST.F[0]
    assert growth.min() > 1.3
    assert growth.max() < 1.1 * growth.min()
    assert made.table.Z[0].sum() > 1.3 * LATEST.Z[0].sum()
    assert len(made.outcomes) == 5


def test_one_sector_does_not_settle_gdp():
    plain = iotxl.forecast(PAST, 2010)
    made = iotxl.forecast(PAST, 2010, known={"Output": {"Sector 1": 1.2 * plain.table.output[0]}})
    assert plain.table.gdp < made.table.gdp < 1.1 * plain.table.gdp
    assert made.gdp_upper / made.gdp_lower > (plain.gdp_upper / plain.gdp_lower) ** 0.5


def test_on_a_complete_table_known_totals_are_the_national_accounts():
    history = {year: completed(table, 1) for year, table in HISTORY.items()}
    accounts = history[2010].accounts()
    known = {"GDP": 1.3 * accounts["GDP"], "Exports": 1.4 * accounts["Exports"], "Imports": 1.35 * accounts["Imports"]}
    table = iotxl.forecast(history, 2015, known=known).table
    assert table.L.sum() + table.T.sum() + table.FT.sum() == pytest.approx(known["GDP"])
    assert table.import_matrix.sum() + table.FM.sum() == pytest.approx(known["Imports"])
    assert table.F[:, 2].sum() + table.FM[:, 2].sum() + table.FT[0, 2] == pytest.approx(known["Exports"])
    assert iotxl.forecast(history, 2015, gdp=900, known={"Exports": known["Exports"]}).table.gdp == pytest.approx(900)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("known", "message"),
    [
        ([1, 2], "known must be a dict"),
        ("Exports", "known must be a dict"),
        ({"Exprots": 1}, 'Did you mean "Exports"'),
        ({3: 1}, "no variable is called"),
        ({"Output": [1, 2]}, r'known\["Output"\] has 2 numbers, but 5'),
        ({"Output": {"Branch 9": 1}}, 'no sector is called "Branch 9"'),
        ({"Output": {"Branch 1": "big"}}, "'big', not a number"),
        ({"Output": {"Branch 1": [1, 2]}}, "has 2 numbers"),
        ({"Output": {(): 1}}, "a group has no sectors"),
        ({"Output": object()}, "not a number"),
        ({"Output": {"Branch 1": -1}}, r'\["Branch 1"\]: output cannot be negative'),
        ({"GDP": 0}, "must be above zero"),
        ({"GDP": np.inf}, "not a number"),
        ({"Output": {"Branch 1": 10, ("Branch 1",): 20}}, "known totals for 2015"),
    ],
)
def test_bad_totals(known, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        iotxl.forecast(HISTORY, 2015, known=known)


@pytest.mark.slow
def test_the_command_takes_a_file_even_inside_the_history(tmp_path, capsys):
    folder = write_folder(tmp_path / "tables", HISTORY)
    output, exports = round(1.3 * LATEST.output[1]), round(1.2 * LATEST.F[:, 2].sum())
    accounts = folder / "accounts.csv"
    accounts.write_text(f"Variable,Sector,2014,2015\nOutput,Branch 2,1,{output}\nExports,,1,{exports}\n")
    status, out, _ = run(capsys, "forecast", folder, "--year", 2015, "--known", accounts)
    book = openpyxl.load_workbook(tmp_path / "tables_forecast.xlsx", data_only=True)
    expected = iotxl.forecast(HISTORY, 2015, known={"Output": {"Branch 2": output}, "Exports": exports})
    assert status == 0
    assert "fitted to 2 known totals" in out
    assert_same(read_result(book, "Forecast 2015"), expected.table)
    assert sum("Met" in row for row in sheet_rows(book, "Forecast log")) == 2
    assert "no totals for 2016" in run(capsys, "forecast", folder, "--year", 2016, "--known", accounts)[2]


def model(tmp_path, *rows):
    sheets = {
        "History 2005": pasted(HISTORY[2005]),
        "Groups": [["Group", "Includes"], ["Goods", "Branch 1"], ["Goods", "Branch 2"]],
        "Known totals": [["Variable", "Sector", 2013], *rows],
    }
    return write_model(tmp_path / "m.xlsx", LATEST, sheets)


@pytest.mark.slow
def test_the_sheet_is_used_in_its_year_and_mentioned_in_others(tmp_path, capsys):
    level = 1.2 * LATEST.value_added[:2].sum()
    path = model(tmp_path, ["Value added", "Goods", level])
    assert run(capsys, "forecast", path, "--year", 2013)[0] == 0
    table = read_result(openpyxl.load_workbook(tmp_path / "m_forecast.xlsx"), "Forecast 2013")
    assert table.value_added[:2].sum() == pytest.approx(level)
    assert "figures for 2013 but none for 2015" in run(capsys, "forecast", path, "--year", 2015)[1]


def test_every_faulty_cell_of_the_sheet_is_named(tmp_path, capsys):
    path = model(tmp_path, ["Output", "Branch 7", 5], ["Output", "Branch 1", "5%"], ["Output", "Branch 2", -5])
    status, _, error = run(capsys, "forecast", path, "--year", 2013)
    assert status == 1
    assert all(f"!{cell}" in error for cell in ("B2", "C3", "C4"))


@pytest.mark.slow
def test_the_tour_meets_its_known_totals(tmp_path, capsys):
    (tmp_path / "m.xlsx").write_bytes(render(tour_sheets()))
    assert run(capsys, "forecast", tmp_path / "m.xlsx", "--year", 2025)[0] == 0
    typed = [row[2] for row in sheet_rows(openpyxl.load_workbook(tmp_path / "m.xlsx"), "Known totals")[-9:]]
    table = read_result(openpyxl.load_workbook(tmp_path / "m_forecast.xlsx"), "Forecast 2025")
    np.testing.assert_allclose(table.value_added, typed)


def test_bordered_tables_meet_known_rows_and_columns():
    stack = np.vstack([bordered(table) for table in PAST.values()])
    output = np.where(np.arange(8) < 3, ACTUAL.output, np.nan)
    cells = forecast_bordered(stack, list(PAST), 2010, value_added=ACTUAL.value_added, output=output)
    np.testing.assert_allclose(cells[-1, :-1], ACTUAL.value_added)
    np.testing.assert_allclose(cells.sum(axis=1)[:3], ACTUAL.output[:3])
    np.testing.assert_allclose(cells.sum(axis=1), cells.sum(axis=0))
    with pytest.raises(iotxl.IotxlError, match="item"):
        forecast_bordered(stack, list(PAST), 2010, value_added=ACTUAL.value_added, final_demand=2 * ACTUAL.F)
