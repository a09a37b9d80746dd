"""Impact at purchasers' prices, and households' own imports, against calculations by hand."""

import numpy as np
import pytest

import iotxl
from iotxl.excel.functions import FUNCTIONS
from tests.analysis.economy import BLOCKS, economy, total_flows
from tests.support import sheet_rows

HEADER = ["Case", "Scenario", "Sector", "Imported share", "Bought by", 2010]
MARGINS = ["Product", "Goes to", "Share", "Bought by"]


def exactly(expected):
    return pytest.approx(expected, abs=1e-9, rel=0)


def totals(found):
    return found.xs("total", axis=1, level=1).sum()


def test_a_product_loses_its_margins_taxes_and_imports():
    # Of 100: 20 to trade, and 30/250 in tax. Of the 68 left, households import 40/100.
    found = iotxl.impact(economy(), {"Factories": 100}, bought_by="Households", margins={"Factories": {"Trade": 0.2}})
    assert found["output", "direct"].tolist() == exactly([0, 40.8, 20, 0])
    assert found["output", "total"].tolist() == exactly([8.56, 42.8, 20, 0])
    assert found["imports", "total"].tolist() == exactly([0.856, 10.7, 0, 27.2])
    assert found["taxes_on_products", "total"].tolist() == exactly([0.428, 2.14, 0.4, 12])
    assert totals(found)["Other taxes (in value added)"] == exactly(2.14 + 1.6)
    assert totals(found)["gdp_at_market_prices"] == exactly(100 - 38.756)


def test_stated_shares_replace_the_tables():
    margins = {"Factories": {"taxes on products": 0.5}}
    found = iotxl.impact(economy(), {"Factories": 100}, bought_by="Investment", imported_share=0.1, margins=margins)
    assert found["output", "direct"].tolist() == exactly([0, 45, 0, 0])
    assert found.loc["The buyer"].xs("total", level=1)[["imports", "taxes_on_products"]].tolist() == exactly([5, 50])


def test_a_pattern_is_the_column_in_small():
    found = iotxl.impact(economy(), 25, bought_by="households")
    assert found["output", "direct"].tolist() == exactly([3, 6, 8, 0])
    own = found.loc["The buyer"].xs("direct", level=1)
    assert own[["imports", "taxes_on_products", "CO2"]].tolist() == exactly([5, 3, 2.5])
    assert totals(found)["CO2"] == exactly(0.5 * 4.36 + 6.8 + 0.8 + 2.5)


@pytest.mark.parametrize(
    ("table", "product", "buyer", "share"),
    [
        (economy(FM=[50, 30, 0]), "Trade", "Households", 50 / 220),  # no products shown: the buyer's average
        (economy(), "Farms", "Investment", 40 / 140),  # it buys none: all users' share
        (total_flows(), "Factories", "Households", 100 / 220),  # every buyer at home imports alike
        (total_flows(other_imports=[9, 0, 0, 0]), "Factories", "Households", 100 / 220),
        (total_flows(), "Factories", "Exports", 0),
    ],
)
def test_the_imported_share_where_the_buyer_shows_none(table, product, buyer, share):
    untaxed = {product: {"Taxes on products": 0}}
    found = iotxl.impact(table, {product: 1}, bought_by=buyer, margins=untaxed)
    assert found.loc["The buyer", ("imports", "direct")] == exactly(share)


def test_type_ii_counts_what_households_import_pay_and_emit():
    # Per unit of demand, wages are 0.3, 0.26 and 0.526. Households spend 30, 60 and 80 of an income of 300.
    income = 0.3 / (1 - (0.3 * 30 + 0.26 * 60 + 0.526 * 80) / 300)
    expected = {
        "imports": 0.1 + income * (0.1 * 30 + 0.27 * 60 + 0.027 * 80 + 50) / 300,
        "taxes_on_products": 0.05 + income * (0.05 * 30 + 0.06 * 60 + 0.026 * 80 + 30) / 300,
        "CO2": 0.5 + income * (0.5 * 30 + 1.1 * 60 + 0.21 * 80 + 25) / 300,
    }
    found = iotxl.impact(economy(), {"Farms": 1}, type_ii=True, household_income=300)
    effects = iotxl.multipliers(economy(), type_ii=True, household_income=300)
    assert list(found.index) == BLOCKS["sectors"]
    for measure, value in expected.items():
        assert totals(found)[measure] == exactly(value)
        assert effects.loc["Farms", f"{measure}_effect"] == exactly(value)

    system = ([[float(cell) for cell in row] for row in BLOCKS["Z"]], [[100.0, 200.0, 100.0]])
    closing = ([[10.0, 50.0, 0.0]], [[30.0, 40.0, 50.0]], [[30.0, 60.0, 80.0]], 300.0, 50.0)
    assert FUNCTIONS["MULTIPLIERS"](*system, *closing)[0] == exactly([expected["imports"]])
    spilled = FUNCTIONS["IOIMPACT"](*system, [[1.0, 0.0, 0.0]], *closing)
    assert sum(row[-1] for row in spilled) == exactly(expected["imports"])


def test_spending_at_basic_prices_is_the_same_on_a_complete_table():
    bare = iotxl.impact(economy(FM=None, FT=None, final_satellites=None), [1, 2, 3])
    np.testing.assert_array_equal(iotxl.impact(economy(), [1, 2, 3])[bare.columns], bare)


def test_household_prices_count_their_imports():
    # Dearer imports raise prices by 1%, 2.7% and 0.27%.
    expected = (0.01 * 30 + 0.027 * 60 + 0.0027 * 80 + 0.1 * 50) / 250
    assert iotxl.household_prices(economy(), costs={"Imports": 0.1}) == exactly(expected)
    everything = dict.fromkeys(["Imports", "Value added", "Taxes on products"], 0.1)
    assert iotxl.household_prices(economy(), costs=everything) == exactly(0.1)


def test_only_a_shock_to_all_sectors_reaches_households_own_imports(on_economy):
    rows = [["Case", "Scenario", "Sector", "Price of", 2010]]
    rows += [["All", "Base", "All", "Imports", 0.1], ["One", "Base", "Factories", "Imports", 0.1]]
    book = on_economy("impact", {"Price shocks": rows})
    found = next(row[1:] for row in sheet_rows(book, "Prices") if "weighted by household" in row[0])
    assert found == exactly([7.136 / 250, (0.025 * 60 + 0.0025 * 80) / 250])


def test_the_sheet_gives_the_same_figures(on_economy):
    sheets = {
        "Impact": [HEADER, ["Cars", "Base", "Factories", None, "Households", 100]],
        "Margins": [
            MARGINS,
            ["All", "Trade", 0.05],
            ["Factories", "Trade", 0.2, "Households"],
            ["Factories", "Trade", 0.1],
            ["Factories", "Taxes on products", 0.4, "Investment"],
        ],
    }
    book = on_economy("impact", sheets)
    rows = {row[0]: row[1:] for row in sheet_rows(book, "Impact results")}
    assert "Cars, Base 2010: 100 spent, 60.8 at home, 27.2 on imports and 12 in taxes" in rows
    assert sum(rows["Imports"][:2]) == exactly(38.756)
    assert sum(rows["Taxes on products"][:2]) == exactly(14.968)
    by_sector = [row[8] for row in sheet_rows(book, "Impact by sector") if row[3:4] == ["Imports"]]
    assert sum(by_sector) == exactly(rows["Imports"][3])


def test_margins_leave_a_pattern_alone_and_the_sheet_says_so(on_economy):
    sheets = {
        "Impact": [HEADER, ["Feast", "Base", None, None, "Households", 25]],
        "Margins": [MARGINS, ["All", "Trade", 0.2]],
    }
    lines = [row[0] for row in sheet_rows(on_economy("impact", sheets), "Impact results")]
    assert "Feast, Base 2010: 25 spent, 17 at home, 5 on imports and 3 in taxes" in lines
    assert any(line.startswith("Sheet Margins was NOT used") for line in lines)


def test_a_group_is_divided_as_the_buyer_buys(on_economy):
    sheets = {
        "Groups": [["Group", "Includes"], ["Goods", "Farms"], ["Goods", "Factories"]],
        "Impact": [HEADER, ["Feast", "Base", "Goods", None, "Households", 140]],
    }
    rows = sheet_rows(on_economy("impact", sheets), "Impact by sector")
    assert [row[5] for row in rows if row[3:4] == ["Output"]] == exactly([0.88 * 30, 0.88 * 60, 0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("buyer", "margins", "message"),
    [
        ("Housholds", [], 'Impact!E2: no column of final demand is called "Housholds". Did you mean'),
        ("Households", [["Farms", "Trade", 0.9]], 'margins make 102.0% of the price of "Farms"'),
        ("Households", [["Farms", "Trade", -0.1]], "Margins!C2: a share must be"),
        ("Households", [["Farms", "Wages", 0.1]], "Margins!B2: no single sector or tax is called"),
        ("Households", [["Farms", "Trade", 0.1], ["Farms", "Trade", 0.2]], "Margins!C2 and Margins!C3 contradict"),
    ],
)
def test_bad_rows(on_economy, buyer, margins, message):
    sheets = {"Impact": [HEADER, ["Food", "Base", "Farms", None, buyer, 1]], "Margins": [MARGINS, *margins]}
    assert message in on_economy("impact", sheets)
