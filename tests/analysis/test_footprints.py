import numpy as np
import pytest

import iotxl
from iotxl.excel.functions import FUNCTIONS
from tests.analysis.economy import BLOCKS, economy, total_flows
from tests.support import sheet_rows

# Per unit of demand, CO2 is 0.5, 1.1 and 0.21, and imports are 0.1, 0.27 and 0.027.
CO2 = [15 + 66 + 16.8 + 25, 55 + 2.1, 15 + 88 + 2.1]
IMPORTS = [3 + 16.2 + 2.16 + 50, 13.5 + 0.27 + 30, 3 + 21.6 + 0.27]


def test_by_hand():
    found = iotxl.footprints(economy())
    assert list(found.index) == BLOCKS["demand_labels"]
    np.testing.assert_allclose(found["CO2"], CO2, atol=1e-9, rtol=0)
    np.testing.assert_allclose(found["imports"], IMPORTS, atol=1e-9, rtol=0)
    np.testing.assert_allclose(found["gdp_at_market_prices"] + found["imports"], [250, 100, 120], atol=1e-9, rtol=0)
    assert found.sum().tolist() == pytest.approx([400, 273, 140, 285, 57, 330], abs=1e-9)


def test_a_table_of_total_flows_shares_its_imports_among_users():
    found = iotxl.footprints(total_flows())
    assert list(found.index) == BLOCKS["demand_labels"]
    spent = found[["value_added", "imports", "taxes_on_products"]].sum(axis=1)
    assert spent.tolist() == pytest.approx([220, 90, 120], abs=1e-9)
    assert found.sum().tolist() == pytest.approx([400, 273, 140, 260, 17], abs=1e-9)


def test_amounts_in_an_idle_sector_are_not_lost():
    table = iotxl.Table([[1, 0], [0, 0]], [9, 0], [9, 0], satellites={"Jobs": [5, 2]})
    assert iotxl.footprints(table)["Jobs"].to_dict() == pytest.approx({"Final demand": 5, "Sectors with no output": 2})


@pytest.mark.slow
@pytest.mark.parametrize(
    "file", ["complete/SAU/2015.csv", "total-flows/oecd2021_CHN/2018.csv", "series/wiod2016_IND/2014.csv"]
)
def test_real_footprints_add_up_to_the_accounts(tables, file):
    table = iotxl.balance(iotxl.read_table(tables / file)).table
    found, accounts = iotxl.footprints(table).sum(), table.accounts()
    assert found["value_added"] == pytest.approx(accounts["Value added"], rel=1e-9)
    assert found["imports"] == pytest.approx(accounts["Imports"], rel=1e-9)


def test_the_sheet(on_economy):
    rows = sheet_rows(on_economy("footprints", {}), "Footprints")
    top = next(index for index, row in enumerate(rows) if row[0] == "Footprint")
    column = rows[top].index("CO2")
    assert [row[column] for row in rows[top + 1 : top + 6]] == pytest.approx([*CO2, 285, 285])
    assert rows[top + 6] == ["They agree", *["yes"] * 6]
    assert any(row[0].startswith("GDP is at market prices") for row in rows[:top])


def test_the_worksheet_function():
    Z, F = (np.array(BLOCKS[name], float).tolist() for name in "ZF")
    found = FUNCTIONS["IOFOOTPRINT"](Z, [[100.0, 200.0, 100.0]], F, [[50.0, 200.0, 10.0]], [[25.0, None, None]])
    assert found == [pytest.approx(CO2)]


def test_households_own_emissions_grow_with_their_spending_in_a_scenario(on_economy):
    rows = sheet_rows(on_economy("footprints", {}, "--on", "A 2020"), "Footprints")
    column = next(row for row in rows if row[0] == "Footprint").index("CO2")
    assert next(row[column] for row in rows if row[0] == "Households") == pytest.approx(1.5 * CO2[0])
