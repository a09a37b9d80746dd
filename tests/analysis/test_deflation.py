import numpy as np
import openpyxl
import pandas as pd
import pytest

import iotxl
from iotxl.excel.functions import FUNCTIONS
from iotxl.reports.input_sheets import form_sheet, input_table_sheet, settings_sheet
from iotxl.reports.render import render
from iotxl.workbook_format import BASE_YEAR, DEFLATE_HISTORY, PRICE_INDICES
from tests.analysis import netherlands
from tests.analysis.economy import BLOCKS, SECTORS, economy, total_flows
from tests.support import assert_balanced, assert_same, read_result, run, sheet_rows

PRICES, IMPORT_PRICES = [1.25, 1, 0.8], [2, 1.25, 1]
# Farms: 80 - 5 - 2.5. Factories: 200 - 32 - 34 - 10 * 66 / 90. Trade: 125 - 10 - 2.
VALUE_ADDED = [72.5, 134 - 22 / 3, 113]
HEADER = ["Sector", "Price of", 2005, 2010]
INDICES = [
    HEADER,
    ["All", None, 7, 7],
    ["Farms", "Output", 100, 125],
    ["Trade", "output", 1, 0.8],
    ["All", "Imports", 80, 100],
    ["Farms", "Imports", 50, 100],
]


def same(found, expected):
    np.testing.assert_allclose(found, expected, atol=1e-9, rtol=0)


def test_by_hand():
    real = iotxl.deflate(economy(), PRICES, IMPORT_PRICES)
    same(real.Z, [[0, 32, 0], [0, 0, 10], [0, 0, 0]])
    same(real.F, [[24, 0, 24], [60, 50, 80], [100, 12.5, 12.5]])
    same(real.import_matrix, [[5, 10, 0], [0, 24, 0], [0, 0, 0]])
    same(real.FM, [[5, 0, 0], [32, 24, 0], [0, 0, 0]])
    same(real.T, [[2.5, 22 / 3, 2]])
    same(real.FT, [[30 * 221 / 220, 10 * 86.5 / 90, 0]])
    same(real.value_added, VALUE_ADDED)
    same(real.L[:, 2], np.array([50, 8, 30]) * 113 / 88)
    same(real.satellites["CO2"], BLOCKS["satellites"]["CO2"])
    assert_balanced(real)


def test_an_index_for_taxes():
    real = iotxl.deflate(economy(), [125, 100, 80], [200, 125, 100], tax_prices=200, base=100)
    same(real.FT, [[15, 5, 0]])
    same(real.value_added, [72.5, 129, 114])


@pytest.mark.parametrize("table", [economy(), total_flows(), economy(FM=[50, 30, 0])])
def test_one_price_for_everything_only_scales_the_table(table):
    real = iotxl.deflate(table, 1.6, 1.6)
    assert_same(real, table, 1 / 1.6)
    same(np.vstack([real.FM, real.FT]) * 1.6, np.vstack([table.FM, table.FT]))


def test_total_flows_keep_their_layout_with_imports_at_their_own_price():
    real = iotxl.deflate(total_flows(), PRICES, IMPORT_PRICES)
    same(real.F[:, -1], [-20, -80, 0])
    same(real.F[:, 2], [24, 80, 12.5])
    same(real.Z[0, 1], (70 / 1.25 + 40 / 2) * 60 / 110)
    same(real.sales, [80, 200, 125])
    assert_balanced(real)


def test_a_history_from_a_frame_on_any_base():
    prices = pd.DataFrame({2005: [10, 100, 3], "2010": [8, 125, 3]}, index=["Trade", "Farms", "Factories"])
    real = iotxl.deflate({2005: economy(), 2010: economy()}, prices, {2005: 1, 2010: IMPORT_PRICES}, to_year=2005)
    same(real[2010].value_added, VALUE_ADDED)
    assert_same(real[2005], economy())


def test_value_added_that_turns_negative_is_named():
    with pytest.warns(UserWarning, match='turns its sign, in "Factories"'):
        assert_balanced(iotxl.deflate(economy(), [1, 3, 1], 1))


@pytest.mark.parametrize(
    ("table", "arguments", "message"),
    [
        (economy(), [PRICES], "import_prices is needed"),
        (economy(), [{"Farms": 1.1}, 1], 'above zero for "Factories" and "Trade"'),
        (economy(), [[105, 102, 99], 1.02], "Pass base=100"),
        (economy(M=[10, 50, 0], FM=None), [PRICES, IMPORT_PRICES], "does not show its imports by product"),
        ({2005: economy(), 2010: economy()}, [{2010: 1}, {2010: 1}], "prices has no index for 2005"),
    ],
)
def test_bad_indices(table, arguments, message):
    with pytest.raises(iotxl.InputError, match=message):
        iotxl.deflate(table, *arguments)


def test_the_command(on_economy):
    book = on_economy("deflate", {"Price indices": INDICES}, "--to", 2005)
    same(read_result(book, "Deflated 2010").value_added, VALUE_ADDED)
    rows = sheet_rows(book, "Deflation")
    real = sum(VALUE_ADDED) + 2.5 + 22 / 3 + 2 + 30 * 221 / 220 + 10 * 86.5 / 90
    same([row[1] for row in rows if row[0] == "GDP"], [real, 330, 100 * 330 / real])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (INDICES[:4], 'has no price of Imports for "Farms", "Factories" and "Trade"'),
        ([*INDICES, ["Factories", None, None, 3]], "C7: the index for 2005 is missing"),
        ([*INDICES, ["Factories", None, 0, 3]], "C7: a price index must be above zero"),
        ([*INDICES, ["Factories", None, "3%", 3]], "C7: an index is needed"),
        ([*INDICES, ["Farms", None, 1, 3]], "contradict each other"),
        ([*INDICES, ["Farms", "Taxes on products", 1, 3]], "A7: Taxes on products take one index"),
        ([["Sector", 2010], ["All", 1]], "has no column for 2005"),
        ([HEADER], "has no price indices"),
    ],
)
def test_bad_sheets(on_economy, rows, message):
    assert message in on_economy("deflate", {"Price indices": rows}, "--to", 2005)


def test_a_folder_of_tables_with_its_indices_beside_them(tmp_path, capsys):
    for year, scale in ((2019, 1), (2020, 2)):
        flows = {"Oil": [10, 40, 50], "Goods": [20, 30, 150], "Value added": [70, 130]}
        lines = [",".join([name, *(str(scale * cell) for cell in row)]) for name, row in flows.items()]
        (tmp_path / f"{year}.csv").write_text("\n".join([",Oil,Goods,Households", *lines]))
    (tmp_path / "prices.csv").write_text("Sector,2019,2020\nOil,50,100\nGoods,80,100\n")
    out = tmp_path / "out.xlsx"
    assert run(capsys, "deflate", tmp_path, "--prices", tmp_path / "prices.csv", "-o", out)[0] == 0
    same(read_result(openpyxl.load_workbook(out), "Deflated 2019").value_added, [200 - 20 - 25, 250 - 80 - 37.5])


@pytest.mark.slow
def test_a_history_is_deflated_before_a_forecast_if_settings_say_so(tmp_path, capsys):
    # The same quantities in both years, at prices that doubled.
    sheets = [
        input_table_sheet(economy(), "Table", "", ""),
        input_table_sheet(iotxl.deflate(economy(), 2, 2), "Past", "", "", "History 2005"),
        form_sheet(PRICE_INDICES, [["All", "Output", 50, 100], ["All", "Imports", 50, 100]], [2005, 2010]),
    ]
    model, out, forecasts = tmp_path / "m.xlsx", tmp_path / "out.xlsx", {}
    for choice in ("no", "yes"):
        model.write_bytes(render([*sheets, settings_sheet({BASE_YEAR: 2010, DEFLATE_HISTORY: choice})]))
        status, said, _ = run(capsys, "forecast", model, "--year", 2015, "-o", out)
        assert status == 0 and ("at 2010 prices" in said) == (choice == "yes")
        forecasts[choice] = read_result(openpyxl.load_workbook(out), "Forecast 2015").gdp
    assert forecasts["yes"] == pytest.approx(273)
    assert forecasts["no"] > 1.2 * 273


def test_the_worksheet_function():
    Z, F, L, M = (np.array(BLOCKS[name], float).tolist() for name in "ZFLM")
    rows = FUNCTIONS["IODEFLATE"](Z, F, L, M, [[1.25, 1.0, 0.8]], 2.0, [[5.0, 10.0, 2.0]])
    value_added = np.sum([row[: len(SECTORS)] for row in rows if "Value added" in row], axis=0)
    same(value_added, [72.5, 200 - 32 - 25 - 10 * 57 / 90, 113])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Double deflation")
def test_against_the_netherlands_own_tables_at_previous_year_prices(tables):
    ours, simple = [], []
    for current, official in netherlands.read_tables(tables / "hard/cml_gdp_io.xlsx").values():
        real = netherlands.deflated(current, official)
        assert_balanced(real)
        ours.append(netherlands.errors(real, official))
        simple.append(netherlands.errors(netherlands.by_gdp_deflator(current, official), official))
    ours, simple = pd.DataFrame(ours).mean(), pd.DataFrame(simple).mean()
    assert (ours < pd.Series({"Z": 0.019, "F": 0.012, "Value added": 0.025, "GDP": 0.004})).all()
    assert (ours < simple)[["Z", "F", "Value added"]].all()
