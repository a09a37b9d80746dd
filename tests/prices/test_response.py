"""How purchases respond to prices."""

import numpy as np
import pytest

from iotxl.errors import InfeasibleError, InputError
from tests.prices.economy import FM, F, Z, close, economy, elasticities, in_total_flows, links, plan
from tests.support import assert_same, column_totals, complete_table

DEARER_FUEL = ["Price", "Fuel", "per period", "50%"]


def test_a_sector_saves_a_dearer_input_and_value_added_takes_its_place(project):
    rows = [DEARER_FUEL, ["Price", "Goods", "per period", "0%"]]
    result = project({"Growth A": plan(*rows), "Elasticities": elasticities(["Fuel", "Power", -0.5])})["A 2020"]
    fuel = 0.4
    for _ in range(60):
        power = 1.5 * fuel + (1 - fuel)
        fuel = 0.4 * (1.5 / power) ** -0.5
    A = Z / [200, 100, 400]
    A[0, 1] = fuel
    table = result.table
    close(table.coefficients, A)
    close(table.output, np.linalg.solve(np.eye(3) - A, F.sum(axis=1)))
    close(table.L[:, 1] / table.output[1], np.array([20, 2, 18]) / 40 * (0.8 - fuel))
    close(result.valued.sector_prices[1], power)
    (saving,) = result.adjustments
    close([saving.before, saving.after], [0.4 * table.output[1], table.Z[0, 1]])


def test_households_keep_their_real_total(project):
    rows = [DEARER_FUEL, *(["Price", name, "per period", "0%"] for name in ("Power", "Goods"))]
    result = project({"Growth A": plan(*rows), "Elasticities": elasticities(["Fuel", "Households", -0.5])})["A 2020"]
    fuel = 20
    for _ in range(60):
        index = (400 + 0.5 * fuel) / 400
        fuel = 20 * (1.5 / index) ** -0.5
    others = (400 - fuel) / 380
    close(result.table.F[:, 0], [fuel, 70 * others, 250 * others])
    close(result.table.FM, FM * others)
    close(column_totals(result.table), [420, 200])
    close(result.valued.household_prices, index)


def test_a_tax_moves_purchases_and_the_other_side_can_be_named(project):
    sheets = {
        "Growth A": plan(["Added tax", "Fuel", "level", "42%", "Households"]),
        "Elasticities": elasticities(["Fuel", "Households", -1, "Power"]),
    }
    result = project(sheets)["A 2020"]
    fuel = 20 * result.valued.household_prices / 1.4
    close(result.table.F[:, 0], [fuel, 90 - fuel, 250])


def test_dearer_imports_are_replaced_at_home(project):
    rows = [
        ["Import price", "Goods", "level", 125],
        *(["Price", name, "level", 100] for name in ("Fuel", "Power", "Goods")),
    ]
    sheets = {"Growth A": plan(*rows), "Elasticities": elasticities(["Imports of Goods", "Power", -1])}
    table = project(sheets)["A 2020"].table
    close(np.array([table.import_matrix[2, 1], table.Z[2, 1]]) / table.output[1], [0.04, 0.11])


def test_inventories_do_not_respond(project):
    table = complete_table(3)
    sheets = {"Growth A": plan(["Price", "Branch 1", "level", 150]), "Elasticities": elasticities(["All", "All", -0.5])}
    after = project(sheets, table=table)["A 2020"].table
    close(after.F[:, 2:4], table.F[:, 2:4])
    assert after.F[0, 0] < 0.9 * table.F[0, 0]


def test_taxes_at_base_prices_keep_their_rate(project):
    table = project({"Growth A": plan(DEARER_FUEL), "Elasticities": elasticities(["Fuel", "Goods", -1])})[
        "A 2020"
    ].table
    assert table.coefficients[0, 2] < 0.04
    close(table.T[0, 2] / (table.Z[:, 2].sum() + table.M[0, 2]), 10 / 145)


@pytest.mark.slow
@pytest.mark.parametrize("table", [economy(), in_total_flows()[0]], ids=["domestic", "total flows"])
def test_yearly_steps_give_what_one_window_gives(project, table):
    rows = [
        ["Households", "All", "per year", "3%", "2%"],
        ["Households", "Power", "per year", "6%", "1%"],
        ["Exports", "All", "level", 260, 300],
        ["Price", "Fuel", "level", 180, None, "Domestic buyers", "Taxes on products"],
        ["Price", "Power", "per year", None, "4%"],
        ["Wages price", "All", "per year", "2%", "2%"],
        ["Tax rate", "All", "level", "10%", "15%", "Households"],
        ["Productivity", "All", "per year", "1%", "1%"],
    ]
    sheets = {
        "Growth A": plan(*rows, years=(2013, 2015)),
        "Elasticities": elasticities(["Fuel", "All", -0.4], ["Power", "Households", -0.2]),
        "Satellite links": links(["CO2", "Fuel", None, "80%"]),
    }
    windows, yearly = (project(sheets, {"Steps": steps}, table)["A 2015"] for steps in (None, "yearly"))
    assert_same(yearly.table, windows.table)
    assert_same(yearly.valued.current, windows.valued.current)
    close(list(yearly.table.satellites.values()), list(windows.table.satellites.values()))
    close(yearly.table.final_satellites["CO2"], windows.table.final_satellites["CO2"])
    assert all(outcome.met for outcome in windows.outcomes + yearly.outcomes)


def test_stated_totals_hold_beside_a_response(project):
    rows = [DEARER_FUEL, ["GDP", "All", "level", 600], ["Households", "All", "level", 520]]
    result = project({"Growth A": plan(*rows), "Elasticities": elasticities(["Fuel", "All", -0.5])})["A 2020"]
    close(result.table.accounts()["GDP"], 600)
    close(column_totals(result.table)[0], 520)
    assert result.table.F[0, 0] / 520 < 0.9 * 20 / 420
    assert all(outcome.met for outcome in result.outcomes)


def test_a_stated_purchase_does_not_respond(project):
    rows = [DEARER_FUEL, ["Households", "Fuel", "level", 25]]
    result = project({"Growth A": plan(*rows), "Elasticities": elasticities(["Fuel", "Households", -0.5])})["A 2020"]
    close(result.table.F[:, 0], [25, 70, 250])
    assert "has no effect" in result.cautions[0]


@pytest.mark.slow
def test_restating_a_result_changes_nothing(project):
    sheets = {"Elasticities": elasticities(["Fuel", "All", -0.5])}
    rows = [DEARER_FUEL, ["Final demand", "All", "per year", "2%"]]
    first = project(sheets | {"Growth A": plan(*rows)})["A 2020"].table
    for restated in (["Households", "Fuel", "level", first.F[0, 0]], ["GDP", "All", "level", first.accounts()["GDP"]]):
        assert_same(project(sheets | {"Growth A": plan(*rows, restated)})["A 2020"].table, first, tolerance=1e-8)


def test_saved_fuel_is_exported_where_its_output_is_stated(project):
    rows = [DEARER_FUEL, ["Output", "Fuel", "level", 200]]
    table = project({"Growth A": plan(*rows), "Elasticities": elasticities(["Fuel", "All", -0.5])})["A 2020"].table
    close(table.output[0], 200)
    assert table.F[0, 1] > 128


@pytest.mark.slow
def test_a_new_sector_and_technology_work_beside_a_response(project):
    sheets = {
        "Growth A": plan(["Price", "Fuel", "per period", "50%", "20%"], years=(2020, 2025)),
        "Elasticities": elasticities(["Fuel", "All", -0.5]),
        "Technology": [
            ["Scenario", "Change", "Input", "Buyer", 2020],
            ["A", "set coefficient to", "Fuel", "Goods", 0.03],
        ],
        "New sectors": [
            ["Scenario", "Sector", "Year", "Item", "Party", "Value", "Instead of"],
            ["A", "Solar", 2020, "Output", None, 10],
            ["A", "Solar", 2020, "Inputs like", "Goods"],
            ["A", "Solar", 2020, "Sells to", "Households", "100%", "Power"],
        ],
    }
    results = project(sheets)
    first = results["A 2020"]
    close([first.table.output[3], first.table.coefficients[0, 2]], [10, 0.03])
    close([column_totals(result.table) for result in results.values()], [[420, 200]] * 2)
    assert 1 < first.valued.sector_prices[3] < results["A 2025"].valued.sector_prices[3] < 1.2
    assert all(outcome.met for result in results.values() for outcome in result.outcomes)


def test_a_scenarios_own_elasticity_replaces_the_common_one(project):
    sheets = {
        "Growth A": plan(DEARER_FUEL),
        "Growth B": plan(DEARER_FUEL),
        "Elasticities": elasticities(["Fuel", "All", -0.5], ["Fuel", "All", 0, None, "B"]),
    }
    results = project(sheets)
    assert results["A 2020"].table.Z[0, 1] < 36
    assert_same(results["B 2020"].table, economy())


def test_a_positive_elasticity_gets_a_warning(project):
    project({"Growth A": plan(DEARER_FUEL), "Elasticities": elasticities(["Fuel", "Power", 0.3])})
    assert "takes MORE of what is dearer" in project.model.notes[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Fuel", "Power", -30]], "C2: an elasticity is a plain number"),
        ([["Fuel", "Power"]], "Elasticity is missing"),
        ([["Wages", "Power", -0.3]], "is not bought from anyone"),
        ([["Fuel", "Power", -0.3, "Fuel"]], "cannot take the place"),
        ([["Fuel", "Power", -0.3], ["Fuel", "Power", -0.2]], "contradict each other"),
    ],
)
def test_an_elasticity_that_makes_no_sense_is_refused(project, rows, message):
    with pytest.raises(InputError, match=message):
        project({"Growth A": plan(DEARER_FUEL), "Elasticities": elasticities(*rows)})


def test_a_response_that_leaves_no_value_added_is_refused(project):
    sheets = {
        "Growth A": plan(["Price", "Fuel", "per period", "-80%"]),
        "Elasticities": elasticities(["Fuel", "Power", -2]),
    }
    with pytest.raises(InfeasibleError, match=r"more of .Fuel. than its other side can give up"):
        project(sheets)
