import numpy as np
import pytest

import iotxl
from iotxl import workbook_format
from iotxl.jobs.example.tour.workbook import tour_sheets
from iotxl.reports.input_sheets import settings_sheet
from iotxl.reports.render import render
from tests.support import assert_same, growth, run, write_model

ALL_3 = ["Final demand", "All", "per year", 0.03]


def test_windows_chain_and_units_agree(projected, base):
    years = (2020, 2025, 2030)
    results = projected(
        {
            "Growth A": growth(["Final demand", "All", "per year", 0.03, 0.02, 0.01], years=years),
            "Growth B": growth(["GDP", "All", "per period", 1.03**10 - 1, 1.02**5 - 1, 1.01**5 - 1], years=years),
            "Growth C": growth(["Output", "All", "level", None, None, 2 * base.output.sum()], years=years),
        }
    )
    for name in "AB":
        assert_same(results[f"{name} 2030"].table, base, 1.03**10 * 1.02**5 * 1.01**5)
    assert_same(results["C 2025"].table, base)
    assert_same(results["C 2030"].table, base, 2)


@pytest.mark.parametrize("order", [1, -1])
def test_the_specific_row_wins_whatever_the_order(projected, base, order):
    rows = [
        ALL_3,
        ["Exports", "All", "per period", 0.5],
        ["Final demand", "Branch 2", "per period", 0.1],
        ["Exports", "Branch 3", "level", 77],
    ]
    result = projected({"Growth A": growth(*rows[::order])})["A 2020"]
    expected = base.F * [1.03**10, 1.03**10, 1.5]
    expected[1], expected[2, 2] = 1.1 * base.F[1], 77
    np.testing.assert_allclose(result.table.F, expected)
    assert [outcome.met for outcome in result.outcomes] == [True] * 4
    assert [outcome.achieved for outcome in result.outcomes] == pytest.approx([0.03, 0.5, 0.1, 77][::order])


def test_a_level_is_a_total_and_the_other_components_keep_their_shares(projected, base):
    rows = (
        ["Final demand", "Branch 1", "level", 500],
        ["Exports", "Branch 1", "level", 100],
        ["Wages", "All", "level", 900],
    )
    table = projected({"Growth A": growth(*rows)})["A 2020"].table
    np.testing.assert_allclose(table.F[0], [*(400 * base.F[0, :2] / base.F[0, :2].sum()), 100])
    assert table.L[0].sum() == pytest.approx(900)


def test_gdp_fixes_the_total_and_lets_sectors_follow_demand(projected, base):
    rows = (["GDP", None, "per year", 0.02], ["Exports", "Branch 1", "per period", 0.9])
    table = projected({"Growth A": growth(*rows)})["A 2020"].table
    assert table.gdp == pytest.approx(base.gdp * 1.02**10)
    np.testing.assert_allclose(table.coefficients, base.coefficients, rtol=1e-8)


def test_an_assumption_that_cannot_hold_is_marked(projected):
    rows = ([name, "All", "per year", 0.02] for name in ("Value added", "Imports", "Taxes on products"))
    result = projected({"Growth A": growth(ALL_3, *rows)})["A 2020"]
    assert [outcome.met for outcome in result.outcomes] == [True, False, True, True]
    assert [change.variable for change in result.adjustments] == ["Value added"]


def test_rows_as_people_type_them(projected, base):
    sheet = [
        ["Our assumptions"],
        [],
        [None, " VARIABLE ", "sectors", "unit", "2020", "Source"],
        [None, "Demand side"],
        [None, "final\u00a0DEMAND ", "all", "Per Year", "3,0 %", "ministry, 2019"],
        [],
        [None, "exports", " branch  2", "p.a.", "3%"],
        [None, "Imports", "Branch 1", "level", "-"],
    ]
    results = projected({" growth  high ": sheet}, {"METHOD ": " Hybrid", "Author": "someone"})
    assert_same(results["high 2020"].table, base, 1.03**10)


def test_satellites_follow_output_and_their_intensity(projected, base):
    table = iotxl.Table(
        base.Z, base.F, base.L, base.M, base.T, base.sectors, satellites={"Jobs": [5] * 6, "Water": [2] * 6}
    )
    result = projected({"Growth A": growth(ALL_3, ["jobs intensity", "All", "per year", -0.01])}, table=table)["A 2020"]
    np.testing.assert_allclose(result.table.satellites["Jobs"], 5 * (1.03 * 0.99) ** 10)
    np.testing.assert_allclose(result.table.satellites["Water"], 2 * 1.03**10)


@pytest.mark.slow
def test_yearly_steps_reach_the_same_ends(projected, base):
    rows = (ALL_3, ["Exports", "Branch 1", "per period", 0.8], ["Exports", "Branch 2", "level", 4 * base.F[1, 2]])
    yearly = projected({"Growth A": growth(*rows)}, {"Steps": "yearly"})
    assert len(yearly) == 11
    assert_same(yearly["A 2020"].table, projected({"Growth A": growth(*rows)})["A 2020"].table)
    np.testing.assert_allclose(yearly["A 2015"].table.F[:2, 2], base.F[:2, 2] * [1.8**0.5, 2])


def test_a_child_states_only_its_differences(projected, base):
    years = (2020, 2025)
    results = projected(
        {
            "Growth A": growth([*ALL_3, 0.03], ["Exports", "Branch 1", "per period", 0.1, 0.1], years=years),
            "Growth B": growth(["Final demand", "All", "per year", 0.05], years=[2025]),
            "Scenarios": [["Scenario", "Inherits from"], ["C", "b"], ["B", "A"]],
        }
    )
    assert_same(results["B 2020"].table, results["A 2020"].table)
    expected = base.F * 1.03**10 * 1.05**5
    expected[0, 2] = base.F[0, 2] * 1.21
    np.testing.assert_allclose(results["B 2025"].table.F, expected)
    assert_same(results["C 2025"].table, results["B 2025"].table)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [["Exports", "Brunch 2", "level", 1]],
            r'Growth A!B2: no sector is called "Brunch 2". Did you mean "Branch 2"\?',
        ),
        ([["Exprots", "All", "level", 1]], 'A2: no variable is called "Exprots". Did you mean "Exports"'),
        ([["Exports", "All", None, 1]], "C2: the unit is missing"),
        ([["Exports", None, "level", 1]], "B2: the sector is missing"),
        ([["Exports", "All", "per year", 3]], "D2: 3 is ambiguous"),
        ([["Exports", "All", "per year", "-150%"]], "D2: -150% is a fall of more than 100%"),
        ([["Exports", "All", "level", "37%"]], "D2: an amount is needed"),
        ([["Exports", "All", "per year", "high"]], 'D2 holds "high"'),
        ([["Exports", "All", "per year", "#N/A"]], "D2 holds the error #N/A"),
        ([["Exports", "All", "per year", "=1/50"]], "D2 holds a formula with no saved value"),
        ([["Exports", "All", "per year", 0.01, 0.02]], "E2 holds a number, but its column has no heading"),
        ([ALL_3, ["Final demand", "All", "level", 5]], "A!D2 and Growth A!D3 contradict"),
        ([["Exports", "All", "level", 5], ["Exports", "Branch 1", "level", 9]], "A!D2 contradicts Growth A!D3"),
        ([["Imports", "Branch 1", "level", -1]], "D2: imports cannot be negative"),
        ([["Output", "Branch 1", "level", -1]], "D2: output cannot be negative"),
    ],
)
def test_a_bad_row_names_its_cell(projected, rows, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        projected({"Growth A": growth(*rows)})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheets", "settings", "message"),
    [
        ({"Growth A": growth(ALL_3, years=[2005])}, {}, "D1: 2005 is not after the base year"),
        ({"Growth A": growth(ALL_3, years=[2020, 2020])}, {}, "D1 and Growth A!E1 are both the year 2020"),
        ({"Growth A": growth(ALL_3, years=["2020s"])}, {}, 'D1: "2020s" is not a year'),
        ({"Growth A": [["Variable", "Sector", 2020]]}, {}, "no header row"),
        ({"Growth A": growth(ALL_3, years=["2030 (source: MoF)"])}, {}, "D1: .* is not a year"),
        ({"Growth A": growth([*ALL_3, "High"], years=[2020, "Scenario"])}, {}, 'E1: .* no column "Scenario"'),
        ({"Groups": [["Group", "Includes", "Excludes"], ["X", "All", "Branch 1"]]}, {}, 'C1: .* Choose "Except"'),
        ({"Aggregation": [["Sector", "Goes into"], ["Branch 1", "all"]]}, {}, "B2: .* means all sectors"),
        ({}, {"Base year": None}, '"Base year" in column A'),
        ({}, {"Method": "ras"}, "Settings!B2: no choice for Method"),
        ({}, {"Metod": "joint"}, 'Settings!A2: no setting is called "Metod"'),
        ({"Scenarios": [["Scenario", "Inherits from"], ["A", "B"], ["B", "A"]]}, {}, "inherit from itself"),
    ],
)
def test_a_bad_sheet_is_explained(projected, sheets, settings, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        projected(sheets, settings)


@pytest.mark.slow
def test_a_forecast_can_be_the_base(tmp_path, capsys):
    path = tmp_path / "tour.xlsx"
    sheets = [
        sheet
        for sheet in tour_sheets()
        if sheet.name in ("Table", "Groups", "Growth Baseline") or "History" in sheet.name
    ]
    path.write_bytes(
        render([*sheets, settings_sheet({workbook_format.BASE_YEAR: 2022, workbook_format.FORECAST_BASE: 2025})])
    )
    assert "From the 2025 forecast" in run(capsys, "project", path)[1]
    assert run(capsys, "forecast", path, "--year", 2025, "-o", tmp_path / "forecast.xlsx")[0] == 0
    forecast = iotxl.read_table(tmp_path / "forecast.xlsx", "Forecast 2025")
    assert_same(iotxl.read_table(tmp_path / "tour_results.xlsx", "Base 2025"), forecast)
    projected = iotxl.read_table(tmp_path / "tour_results.xlsx", "Baseline 2030")
    before, after = (np.vstack([table.F, table.FM, table.FT])[:, 0].sum() for table in (forecast, projected))
    assert after == pytest.approx(before * 1.03**5)


def test_growth_of_a_groups_gdp_leaves_other_sectors_their_ratios(projected, base):
    groups = {"Groups": [["Group", "Includes", "Except"], ["Non-oil", "All", "Branch 1"]]}
    table = projected(groups | {"Growth A": growth(["GDP", "Non-oil", "per year", 0.05])})["A 2020"].table
    assert table.value_added[1:].sum() == pytest.approx(base.value_added[1:].sum() * 1.05**10)
    np.testing.assert_allclose(table.coefficients, base.coefficients, rtol=1e-8)
    np.testing.assert_allclose(table.F[0], base.F[0])


def test_a_childs_gdp_replaces_its_parents_value_added(projected, base):
    sheets = {
        "Growth A": growth(["Value added", "All", "per year", 0.03]),
        "Growth B": growth(["GDP", "All", "per year", 0.05]),
    }
    results = projected(sheets | {"Scenarios": [["Scenario", "Inherits from"], ["B", "A"]]})
    assert_same(results["B 2020"].table, base, 1.05**10)


def test_overlapping_groups_with_a_level_and_a_rate_in_either_order(projected, base):
    groups = [["Group", "Includes"], *(["X", f"Branch {i}"] for i in (1, 2)), *(["Y", f"Branch {i}"] for i in (2, 3))]
    rows = [["Exports", "X", "level", 300], ["Exports", "Y", "per period", 0.1]]
    for order in (rows, rows[::-1]):
        exports = projected({"Groups": groups, "Growth A": growth(*order)})["A 2020"].table.F[:3, 2]
        assert exports == pytest.approx([300 - 1.1 * base.F[1, 2], *(1.1 * base.F[1:3, 2])])


def test_a_level_of_a_negative_column_needs_its_sign(projected):
    table = iotxl.Table(
        [[10, 20], [30, 10]], [[80, -10], [75, -15]], [60, 70], sectors="ab", demand_labels=["Use", "Less imports"]
    )
    with pytest.raises(iotxl.InputError, match=r"D2: .* Type the level with a minus sign"):
        projected({"Growth A": growth(["Less imports", "All", "level", 30])}, table=table)


def test_sharp_changes_and_misnamed_sheets_are_warned_of(tmp_path, base, capsys):
    sheets = {
        "Growth A": growth(
            ALL_3, ["Value added", "Branch 1", "per year", 0.2], ["Final demand", "Branch 1", "per year", 0.03]
        ),
        "Technologies": [],
        "Grwoth B": [],
    }
    out = run(capsys, "project", write_model(tmp_path / "m.xlsx", base, sheets))[1]
    assert 'CHECK A 2020: the assumptions make "Branch 1" sell to other sectors' in out
    assert 'Sheet "Technologies" was not read' in out and 'Sheet "Grwoth B" was not read' in out


@pytest.mark.parametrize("total", ["Final demand", "GDP"])
def test_higher_wages_come_out_of_the_surplus(projected, base, total):
    table = projected({"Growth A": growth([total, "All", "per year", 0.03], ["Wages", "All", "per year", 0.035])})[
        "A 2020"
    ].table
    np.testing.assert_allclose(table.L[0], base.L[0] * 1.035**10)
    assert table.Z.sum() == pytest.approx(base.Z.sum() * 1.03**10, rel=0.02)


def test_a_small_gap_does_not_blow_up_a_sector_that_buys_little(projected):
    table = iotxl.Table([[10, 20, 0.01], [30, 10, 0], [1, 1, 0]], [69.99, 60, 8], [49, 59, 9.99], [10, 10, 0])
    result = projected({"Growth A": growth(ALL_3, ["GDP", "All", "per year", 0.035])}, table=table)["A 2020"]
    assert result.table.output[2] == pytest.approx(10 * 1.03**10, rel=0.1)
    assert result.table.gdp == pytest.approx(table.gdp * 1.035**10)


def test_left_out_demand_gives_way_before_stated_value_added(projected):
    table = iotxl.Table([[10, 20, 0], [30, 10, 0], [0, 0, 0]], [70, 60, 5], [60, 70, 5])
    rows = (["Value added", "All", "per year", 0.03], ["Value added", "Sector 1", "per year", 0.02])
    assert all(outcome.met for outcome in projected({"Growth A": growth(*rows)}, table=table)["A 2020"].outcomes)
