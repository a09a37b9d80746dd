"""Prices and tax rates in a scenario, against calculations by hand."""

import numpy as np
import pytest

from iotxl.engine.prices.revenue import revenue, revenue_by_kind
from iotxl.errors import InputError
from tests.prices.economy import FM, FT, F, L, M, T, X, Z, close, economy, elasticities, in_total_flows, plan
from tests.support import assert_same, complete_table

TAXES = "Taxes on products"
GOODS_TAX = 1 + 10 / 145  # Goods pays 10 in taxes on purchases of 145


def after_dearer_fuel(fuel):
    """The prices of Power and Goods, from their two equations of costs."""
    matrix = [[100, -10], [-30 * GOODS_TAX, 400 - 50 * GOODS_TAX]]
    return np.linalg.solve(matrix, [40 * fuel + 10 + 40, (20 * fuel + 45) * GOODS_TAX + 245])


def test_a_set_price_pushes_the_others_and_the_seller_keeps_the_proceeds(project):
    result = project({"Growth A": plan(["Price", "Fuel", "per period", "50%"])})["A 2020"]
    power, goods = after_dearer_fuel(1.5)
    prices, current = np.array([1.5, power, goods]), result.valued.current
    assert_same(result.table, economy())
    close(current.Z, prices[:, None] * Z)
    close(current.F, prices[:, None] * F)
    close(current.L[:, 0], [30, 0, 300 - 10 * goods - 10 - 30])
    close(current.L[:, 1:], L[:, 1:])
    spent = prices @ F[:, 0] + 60
    close(current.FT[0], [0.05 * spent, 0])
    close(result.valued.household_prices, spent / 400)
    close(result.valued.gdp_deflator, (1.05 * spent + prices @ F[:, 1] - 125) / 495)
    assert [outcome.result for outcome in result.outcomes] == ["Met"]


def test_a_price_at_home_whose_proceeds_are_taxes(project):
    rows = [
        ["Price", "Fuel", "per period", "50%", "Domestic buyers", TAXES],
        ["Price", "Fuel", "per period", "0%"],
    ]
    result = project({"Growth A": plan(*rows)})["A 2020"]
    power, goods = after_dearer_fuel(1.5)
    current = result.valued.current
    close(current.Z[0], Z[0])
    close(current.F[0], F[0])
    close(current.output[1:], [100 * power, 400 * goods])
    close(current.T[0, 1], 20)
    close(current.FT[0, 0], 10 + 0.05 * (30 + 70 * power + 250 * goods + 60))
    close(revenue_by_kind(result.valued)["Proceeds of set prices, as taxes"], [40, 0, 0])
    close(revenue(result.valued).sum(), current.T.sum() + current.FT.sum() + 12)
    assert not result.cautions


def test_export_prices_that_follow_costs_get_a_warning(project):
    rows = [["Price", "Fuel", "level", 150, "Domestic buyers"], ["Import price", "All", "per period", "50%"]]
    assert "export prices follow costs" in project({"Growth A": plan(*rows)})["A 2020"].cautions[0]


def test_wages_and_import_prices_are_passed_on(project):
    rows = [["Wages price", "All", "per year", "2%"], ["Import price", "Goods", "per period", "20%"]]
    result = project({"Growth A": plan(*rows)})["A 2020"]
    taxed = np.array([1, 1, GOODS_TAX])
    primary = 1.02**10 * L[0] + L[1] + L[2] + (M[0] + 1.2 * M[2]) * taxed
    prices = np.linalg.solve((np.diag(X) - Z * taxed).T, primary)
    close(result.valued.sector_prices, prices)
    close(result.valued.current.FM[:, 0], [10, 0, 60])
    close(result.valued.household_prices, (prices @ F[:, 0] + 70) / 400)


@pytest.mark.slow
def test_productivity_offsets_a_wage_rate(project):
    rows = [["Wage rate", "All", "per year", "5%"], ["Productivity", "All", "per year", "2%"]]
    for steps in ("yearly", None):
        result = project({"Growth A": plan(*rows)}, {"Steps": steps})["A 2020"]
        close(result.valued.current.L[0], L[0] * (1.05 / 1.02) ** 10)


@pytest.mark.slow
@pytest.mark.parametrize(
    "table",
    [economy(), economy(M=M.sum(axis=0), FM=None, FT=None), in_total_flows()[0], complete_table(3)],
    ids=["complete", "inputs only", "total flows", "random"],
)
def test_raising_every_primary_price_by_a_tenth_changes_no_quantity(project, table):
    demand = ["Final demand", "All", "per year", "3%"]
    dearer = [[name, "All", "per period", "10%"] for name in ("Value added price", "Import price")]
    sheets = {
        "Growth Plain": plan(demand),
        "Growth Dear": plan(demand, *dearer),
        "Elasticities": elasticities(["All", "All", -0.4], ["Imports of All", "All", -1.5]),
    }
    results = project(sheets, table=table)
    assert_same(results["Dear 2020"].table, results["Plain 2020"].table)
    assert_same(results["Dear 2020"].valued.current, results["Plain 2020"].table, scale=1.1)
    close(results["Dear 2020"].valued.gdp_deflator, 1.1)


def test_a_margin_and_a_tax_stay_in_later_windows_and_move_with_inflation(project):
    rows = [
        ["Price", "Fuel", "per period", "50%", None, None],
        ["Price", "Power", "per period", "80%", None, None, "Households", TAXES],
        *([name, "All", "per period", None, None, "10%"] for name in ("Value added price", "Import price")),
    ]
    results = project({"Growth A": plan(*rows, years=(2020, 2025, 2030))})
    first = results["A 2020"].valued.current
    assert_same(results["A 2025"].valued.current, first)
    assert_same(results["A 2030"].valued.current, first, scale=1.1)


def test_indices_run_from_the_base_year(project):
    rows = [["Price", "Fuel", "per period", "50%", "20%"], ["Price", "Power", "level", 130, 110]]
    valued = project({"Growth A": plan(*rows, years=(2020, 2025))})["A 2025"].valued
    close(valued.sector_prices[:2], [1.8, 1.1])


def test_tax_rates_of_some_buyers_and_products(project):
    rows = [["Tax rate", "All", "level", "15%", "Households"], ["Added tax", "Fuel", "level", "30%", "Households"]]
    valued = project({"Growth A": plan(*rows)})["A 2020"].valued
    close(valued.current.FT[0], [0.15 * 400 + 0.3 * 30, 0])
    close(valued.household_prices, 469 / 420)
    close(valued.gdp_deflator, (495 + 49) / 495)
    on_inputs = 10 * np.array([20, 30, 95]) / 145
    close(revenue(valued), on_inputs + np.array([0.45 * 30, 0.15 * 70, 0.15 * 300]) + L[1])


def test_a_rate_of_change_multiplies_the_tables_tax_rates(project):
    current = project({"Growth A": plan(["Tax rate", "All", "per period", "100%", "Households"])})[
        "A 2020"
    ].valued.current
    close(current.FT[0], 2 * FT)
    close(current.T[0], T)


def test_a_tariff_is_an_import_price_whose_proceeds_are_taxes(project):
    row = ["Import price", "Goods", "per period", "10%", "Households", TAXES]
    current = project({"Growth A": plan(row)})["A 2020"].valued.current
    close(current.FM, FM)
    close(current.FT[0, 0], 5 + 0.05 * 405)


def test_a_new_tax_does_not_change_what_gdp_means(project):
    table = economy(FM=None, FT=None)
    valued = project({"Growth A": plan(["Added tax", "All", "level", "10%", "Households"])}, table=table)[
        "A 2020"
    ].valued
    close(valued.gdp_deflator, 1)
    close(valued.household_prices, 1.1)
    close(revenue(valued).sum(), 34 + 10 + 12)


def test_total_flows_are_the_same_economy_at_current_prices(project):
    rows = [["Price", "Fuel", "per period", "50%", "Domestic buyers", TAXES], ["Import price", "Goods", "level", 120]]
    total, domestic = (project({"Growth A": plan(*rows)}, table=table)["A 2020"].valued for table in in_total_flows())
    close(total.current.Z, domestic.current.Z + domestic.current.import_matrix)
    close(list(total.current.accounts().values()), list(domestic.current.accounts().values()))
    close(total.household_prices, domestic.household_prices)


def test_a_scenario_inherits_prices_and_replaces_its_parents(project):
    sheets = {
        "Growth A": plan(["Price", "Fuel", "per period", "50%"], ["Price", "Power", "per period", "30%"]),
        "Growth B": plan(["Price", "Fuel", "per period", "20%"]),
        "Scenarios": [["Scenario", "Inherits from"], ["B", "A"]],
    }
    close(project(sheets)["B 2020"].valued.sector_prices[:2], [1.2, 1.3])


def test_a_price_below_costs_gets_a_warning(project):
    result = project({"Growth A": plan(["Price", "Power", "per period", "-50%"])})["A 2020"]
    assert 'Surplus is negative in "Power"' in result.cautions[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["Price", "Fuel", "level", 1.5], "D2: a level of Price is an index that is 100"),
        (["Price", "Fuel", "per period", "-100%"], "cannot fall to zero"),
        (["Tax rate", "All", "level", 15], "15 is ambiguous"),
        (["Exports", "Fuel", "per year", "1%", "Power"], "E2: only Price, .* have a Buyer"),
        (["Tax rate", "All", "level", "5%", None, "Surplus"], "F2: only Price and Import price have proceeds"),
        (["Import price", "All", "level", 120, None, "Surplus"], "paid abroad"),
        (["Price", "Fuel", "level", 120, "Nobody"], 'no buyer is called "Nobody"'),
        (["Price", "All", "level", 120, None, None, "total"], "have no total"),
        (["Import price", "Fuel", "level", 120], "does not give imports by product"),
    ],
)
def test_a_price_that_makes_no_sense_is_refused(project, row, message):
    with pytest.raises(InputError, match=message):
        project({"Growth A": plan(row)}, table=economy(M=M.sum(axis=0), FM=FM.sum(axis=0)))


def test_overlapping_buyers_must_agree(project):
    rows = [["Price", "Fuel", "level", 120, "Heavy"], ["Price", "Fuel", "level", 130, "Light"]]
    groups = [["Group", "Includes"], ["Heavy", "Fuel"], ["Heavy", "Power"], ["Light", "Power"], ["Light", "Goods"]]
    with pytest.raises(InputError, match="they share buyers"):
        project({"Growth A": plan(*rows), "Groups": groups})
