"""The worked examples of docs/projecting.md and docs/transformation.md give the figures that the pages print."""

import numpy as np
import pytest

import iotxl
from tests.planning.planner import gdp, plan
from tests.planning.test_policies import local_content, new_sector, technology

TABLE = iotxl.Table(
    [[10, 20], [30, 40]],
    [[50, 20], [100, 30]],
    [50, 120],
    [8, 17],
    [2, 3],
    ["Farms", "Mills"],
    FM=[35, 0],
    FT=[15, 0],
    demand_labels=["Households", "Exports"],
)
PERIOD = "per period"
STILL, TENTH = (["Final demand", "All", PERIOD, rate] for rate in (0, 0.1))


def printed(*figures):
    return pytest.approx(figures, abs=0.051)


@pytest.fixture
def result(projected):
    return lambda *rows, sheets=None: projected({"Growth A": plan(*rows)} | (sheets or {}), table=TABLE)["A 2020"].table


@pytest.mark.parametrize(("applies_to", "mills"), [(None, 36), ("total", 35)])
def test_rates_and_totals(result, applies_to, mills):
    table = result(["Exports", "All", PERIOD, 0.2, applies_to], ["Exports", "Farms", PERIOD, 0.25])
    assert table.F[:, 1] == printed(25, mills)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("outlet", "figures"),
    [(None, (30.6, 55, 67.1, 216.5)), ("Households", (22, 63.6, 67.1, 216.5)), ("Imports", (22, 60.1, 58.5, 216.5))],
)
@pytest.mark.parametrize(("variable", "level"), [("Output", 120), ("Value added", 60)])
def test_outlets(result, outlet, figures, variable, level):
    table = result(TENTH, [variable, "Farms", "level", level, None, outlet])
    assert (table.F[0, 1], table.F[0, 0], table.accounts()["Imports"], gdp(table)) == printed(*figures)


def test_a_gap_goes_to_imports(result):
    table = result(["Households", "All", PERIOD, 0.1], ["Exports", "All", PERIOD, 0.1], ["GDP", "All", "level", 212])
    assert table.accounts()["Imports"] == pytest.approx(275 - 212)


def test_structural_changes(result):
    saving = result(STILL, sheets=technology(["change by %", "Farms", "Mills", None, -0.25]))
    shift = result(STILL, sheets=technology(["shift share", "Farms", "Mills", "Imports", 0.25]))
    assert (saving.output[0], gdp(saving), shift.output[0], gdp(shift)) == printed(94.3, 190.6, 94.3, 185.7)
    local = result(STILL, sheets=local_content(["Mills", "local share of inputs", 0.9], years=[2020]))
    assert (local.accounts()["Imports"], gdp(local)) == printed(51.5, 198.5)
    rows = ([2015, "Output", None, 10], [2020, "Output", None, 20], [2015, "Inputs like", "Farms"])
    swap = result(STILL, sheets=new_sector(*rows, [2015, "Sells to", "Households", "100%", "Farms"]))
    np.testing.assert_allclose([*swap.F[:, 0], gdp(swap)], [30, 100, 20, 190])


def test_goal_seek_for_the_trade_balance(result):
    sheets = {
        "Policy targets": [
            ["Target", "Measure", "Sector", "Goal is", 2020],
            ["B", "Trade balance", "All", "at least", 0],
        ],
        "Goal seek": [
            ["Scenario", "Target", "Year", "Variable", "Sector", "Unit"],
            ["A", "B", 2020, "Exports", "All", PERIOD],
        ],
    }
    assert (result(STILL, sheets=sheets).accounts()["Exports"],) == printed(61.4)
