"""Prices, revenue and jobs as targets, in goal seek, and on the result sheets."""

import openpyxl
import pytest

import iotxl
from iotxl.engine.prices.revenue import revenue
from iotxl.reports.targets import told
from tests.prices.economy import close, economy, elasticities, plan, targets
from tests.support import assert_balanced, assert_same, read_result, run, sheet_rows

VAT = ["Tax rate", "All", "level", "15%", "Households"]
GROUPS = [["Group", "Includes", "Except"], ["Non-oil", "All", "Fuel"]]
NON_OIL_REVENUE = 10 * 125 / 145 + 0.15 * 370 + 12


def goal_seek(*row):
    return [["Scenario", "Target", "Year", "Variable", "Sector", "Unit", "Buyer"], ["A", "Goal", 2020, *row]]


def test_measures_of_prices_revenue_and_jobs(project):
    expected = {
        ("Revenue", "Non-oil"): NON_OIL_REVENUE,
        ("Revenue", "Non-oil", "GDP", "All"): NON_OIL_REVENUE / 535,
        ("Revenue + Surplus", "Fuel"): 10 * 20 / 145 + 0.15 * 30 + 150,
        ("GDP at current prices", None): 535,
        ("GDP", None): 495,
        ("GDP deflator", "All"): 100 * 535 / 495,
        ("Household price index", None): 100 * 460 / 420,
        ("Price", "Households"): 100 * 460 / 420,
        ("Price", "Power"): 100,
        ("Use at home", "Fuel"): 95,
        ("Price at home", "Power"): 30 + 70 * 1.15 / 1.05,
        ("Jobs", "All"): 100,
        ("Jobs, nationals", "Non-oil", "Jobs", "Non-oil"): 24 / 90,
        ("Productivity", "Power"): 4,
        ("CO2", "All"): 210,
        ("CO2", "Households"): 60,
    }
    rows = [[f"Target {number}", *row] for number, row in enumerate(expected)]
    result = project({"Growth A": plan(VAT), "Groups": GROUPS, "Policy targets": targets(*rows)})["A 2020"]
    close([target.indicator.of(result) for target in project.model.targets], list(expected.values()))
    units = {target.indicator.definition: target.indicator.unit("USD") for target in project.model.targets}
    assert [units[f"{name} (All)"] for name in ("GDP", "GDP deflator", "Jobs")] == ["USD", "base year = 100", ""]


def test_goal_seek_finds_a_tax_rate(project):
    sheets = {
        "Growth A": plan(["Final demand", "All", "per year", "0%"]),
        "Groups": GROUPS,
        "Policy targets": targets(["Goal", "Revenue", "Non-oil", None, None, "at least", NON_OIL_REVENUE]),
        "Goal seek": goal_seek("Tax rate", "All", "level", "Households"),
    }
    project(sheets)
    (answer,) = project.runs[0].answers
    close(answer.value, 0.15)
    assert "Tax rate for Households, All (level) at 15.000%" in told(answer)


@pytest.mark.slow
def test_goal_seek_finds_a_price_and_keeps_where_its_proceeds_go(project):
    sheets = {
        "Growth A": plan(["Price", "Fuel", "level", 110, "Households", "Taxes on products"]),
        "Policy targets": targets(["Goal", "Household price index", "All", None, None, "exactly", 103]),
        "Goal seek": goal_seek("Price", "Fuel", "level", "Households"),
    }
    current = project(sheets)["A 2020"].valued.current
    assert abs(project.runs[0].answers[0].value - 160) < 1e-6
    close(current.L, economy().L)


@pytest.mark.slow
def test_the_result_sheets(model_file, tmp_path, capsys):
    sheets = {
        "Growth Baseline": plan(["Final demand", "All", "per year", "0%"]),
        "Growth Reform": plan(VAT),
        "Groups": GROUPS,
        "Elasticities": elasticities(["Fuel", "All", -0.3]),
    }
    status, out, _ = run(capsys, "project", model_file(sheets), "-o", tmp_path / "results.xlsx")
    assert status == 0
    assert "Reform 2020: GDP deflator 108.1, household prices 109.5 (2010 = 100)" in out
    book = openpyxl.load_workbook(tmp_path / "results.xlsx", data_only=True)
    assert "Baseline 2020 current" not in book.sheetnames
    assert_same(read_result(book, "Reform 2020"), economy())
    current = read_result(book, "Reform 2020 current")
    assert_balanced(current)
    close(current.FT[0], [60, 0])

    lines = {row[0]: row[1:] for row in reversed(sheet_rows(book, "Prices and revenue"))}
    close(lines["Total revenue"], [42, 42, 82])
    close(lines["Taxes on products bought by final users"], [20, 20, 60])
    close(lines["Non-oil"][-1], NON_OIL_REVENUE)
    listed = {tuple(row[:4]): row[4] for row in sheet_rows(book, "Indicators") if len(row) == 5}
    close(listed["Reform", 2020, "All", "GDP at current prices"], 535)
    close(listed["Reform", 2020, "Power", "Revenue: Taxes on production"], 2)
    close(listed["Reform", 2020, "All", "CO2, total"], 210)


@pytest.mark.slow
def test_a_model_without_prices_gets_no_new_sheet(model_file, tmp_path, capsys):
    path = model_file({"Growth Baseline": plan(["Final demand", "All", "per year", "2%"])})
    run(capsys, "project", path, "-o", tmp_path / "results.xlsx")
    names = openpyxl.load_workbook(tmp_path / "results.xlsx").sheetnames
    assert not [name for name in names if "current" in name or "Prices" in name]


def test_the_worked_example_of_the_docs(project):
    table = iotxl.Table(
        [[0, 60], [0, 0]],
        [[40, 100], [150, 0]],
        [200, 90],
        sectors=["Fuel", "Power"],
        FM=[60, 0],
        demand_labels=["Households", "Exports"],
    )
    sheets = {"Growth A": plan(["Price", "Fuel", "per period", "50%", "Domestic buyers", "Taxes on products"])}
    valued = project(sheets, table=table)["A 2020"].valued
    close([valued.household_prices, valued.gdp_deflator, revenue(valued).sum()], [1.2, 340 / 290, 50])

    valued = project(sheets | {"Elasticities": elasticities(["Fuel", "Power", -0.5])}, table=table)["A 2020"].valued
    figures = valued.table.coefficients[0, 1], valued.sector_prices[1], valued.household_prices
    assert [round(figure, 3) for figure in figures] == [0.354, 1.177, 1.186]
    assert round(revenue(valued).sum(), 1) == 46.6


@pytest.mark.slow
def test_sensitivity_varies_a_tax_rate_for_some_buyers(model_file, tmp_path, capsys):
    ranges = [
        ["Variable", "Sector", "Unit", "Low", "High", "Buyer"],
        ["Tax rate", "All", "level", "5%", "26%", "Households"],
    ]
    path = model_file(
        {"Growth A": plan(VAT), "Ranges": ranges}, {"Sensitivity of": "Household price index", "Draws": 10}
    )
    status, _, error = run(capsys, "sensitivity", path, "-o", tmp_path / "results.xlsx")
    assert status == 0, error
    rows = sheet_rows(openpyxl.load_workbook(tmp_path / "results.xlsx", data_only=True), "Sensitivity")
    (swing,) = (row for row in rows if row[0] == "Tax rate for Households, All (level)" and "5% to 26%" in row)
    assert {100, 120} <= {round(value, 9) for value in swing if not isinstance(value, str)}
