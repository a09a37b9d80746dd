"""Each model recovers the table from which a supply and use pair was made under that model's assumption."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import iotxl
from iotxl import InfeasibleError, InputError
from iotxl.inputs.supply_use import find_pair
from iotxl.jobs.convert import convert
from tests.published.files import book_of, write_csv, write_xlsx
from tests.published.pair_layouts import economy
from tests.support import assert_balanced, assert_same, run

USERS = ["Households", "Investment", "Inventories", "Exports"]
# Illustrative. The farm makes 90 of crops and 10 of goods; the mill makes 200 of goods.
V, U = np.array([[90.0, 0], [10, 200]]), np.array([[0.0, 60], [40, 20]])
Y, W = np.array([30.0, 150]), np.array([60.0, 120])


@pytest.mark.parametrize(
    ("model", "Z", "f", "l"),
    [
        # A: goods need 0.3 crops, 0.1 goods and 0.6 value added wherever made, so 3, 1 and 6 leave the farm's column.
        ("A", [[-3, 63], [39, 21]], [30, 150], [54, 126]),
        # B: a tenth of the farm's column moves to goods.
        ("B", [[0, 60], [36, 24]], [30, 150], [54, 126]),
        # C: the farm sells its goods as it sells its crops, so a ninth of the row of crops leaves the row of goods.
        ("C", [[0, 60 + 60 / 9], [40, 20 - 60 / 9]], [30 + 30 / 9, 150 - 30 / 9], [60, 120]),
        # D: the farm makes 1/21 of all goods, and so has 1/21 of each sale of them.
        ("D", [[40 / 21, 60 + 20 / 21], [800 / 21, 400 / 21]], [30 + 150 / 21, 3000 / 21], [60, 120]),
    ],
)
def test_worked_by_hand(model, Z, f, l):
    converted = iotxl.symmetric_table(V, U, Y, W, model)
    assert_same(converted.table, iotxl.Table(Z, f, l))
    negatives = [(cell.row, cell.column, round(cell.value, 9)) for cell in converted.negatives]
    assert negatives == ([("Product 1", "Product 1", -3)] if model == "A" else [])


def pair(seed, products=7, industries=7):
    """An illustrative pair at basic prices, with imports."""
    rng = np.random.default_rng(seed)
    supply = rng.uniform(0, 60, (products, industries)).round() * (rng.random((products, industries)) < 0.4)
    supply[np.arange(products), np.arange(products) % industries] += rng.uniform(1500, 4000, products).round()
    use, imports = rng.uniform(5, 130, supply.shape).round(), rng.uniform(0, 500, products).round()
    use[rng.random(use.shape) < 0.3] = 0
    exports, wages = rng.uniform(50, 400, products).round(), rng.uniform(200, 500, industries).round()
    demand = np.column_stack([supply.sum(axis=1) + imports - use.sum(axis=1) - exports, exports])
    return supply, use, demand, np.vstack([wages, supply.sum(axis=0) - use.sum(axis=0) - wages]), imports


@pytest.mark.parametrize("model", "ABCD")
@pytest.mark.parametrize("seed", range(5))
def test_balance_output_and_gdp_are_kept(model, seed):
    supply, use, demand, income, imports = pair(seed, 7 if model in "AC" else 9)
    table = iotxl.symmetric_table(supply, use, demand, income, model, imports=imports).table
    assert_balanced(table)
    np.testing.assert_allclose(table.output, supply.sum(axis=int(model in "AB")))
    assert table.gdp == pytest.approx(income.sum())


def test_purchasers_prices_are_undone():
    supply, use, demand, income, imports = pair(1)
    uses, margin_rate, tax_rate = (
        np.hstack([use, demand]),
        np.array([0.2, 0.1, 0.3, 0, 0, 0, 0]),
        np.linspace(0, 0.1, 7),
    )
    tax_rate[6] = 0
    margins, taxes = uses * margin_rate[:, None], uses * tax_rate[:, None]
    basic = uses.copy()
    basic[6] += margins.sum(axis=0)
    supply[6, 6] += margins.sum()
    income[1] = supply.sum(axis=0) - (uses + margins + taxes)[:, :7].sum(axis=0) - income[0]
    dear, traded = uses + margins + taxes, margins.sum(axis=1) - np.eye(7)[6] * margins.sum()
    found = iotxl.symmetric_table(
        supply, dear[:, :7], dear[:, 7:], income, imports=imports, margins=traded, product_taxes=taxes.sum(axis=1)
    )
    true = iotxl.symmetric_table(
        supply, basic[:, :7], basic[:, 7:], income, imports=imports, T=taxes[:, :7].sum(0), FT=taxes[:, 7:].sum(0)
    )
    assert_same(found.table, true.table)
    assert_balanced(found.table)
    assert "approximation" in found.notes[0]


def test_a_product_that_is_only_imported():
    converted = iotxl.symmetric_table([*V, [0, 0]], [*U, [5, 7]], [*Y, 0], W - [5, 7], imports=[0, 0, 12])
    assert converted.table.M.tolist() == [[5, 7]] and 'No industry makes "Product 3"' in converted.notes[-1]
    assert_balanced(converted.table)


def split(truth, n, **blocks):
    """An economy's pair, from blocks that have a column for each user."""
    use = blocks.pop("use")
    return iotxl.symmetric_table(truth.make, use[:, :n], use[:, n:], truth.incomes, demand_labels=USERS, **blocks)


@pytest.mark.slow
@pytest.mark.parametrize("flows", [None, "domestic", "total"])
@pytest.mark.parametrize("prices", ["purchasers", "basic", "domestic"])
@pytest.mark.parametrize(("model", "size"), [("A", (8, 8)), ("B", (14, 9)), ("C", (8, 8)), ("D", (14, 9))])
def test_imports_and_gdp_at_market_prices_are_the_pairs(model, size, prices, flows):
    truth, n = economy(np.random.default_rng(3), size, not_made=True, abroad=False), size[1]
    taxes, total = truth.taxes - truth.subsidies, truth.domestic + truth.imported
    paid = {"T": taxes[:, :n].sum(axis=0), "FT": taxes[:, n:].sum(axis=0)}
    included = {"imports": truth.imported.sum(axis=1)}
    valuation = {"margins": truth.margins.sum(axis=1), "product_taxes": taxes.sum(axis=1)}
    blocks = {
        "purchasers": {"use": total + truth.margins + taxes, **included, **valuation},
        "basic": {"use": total, **included, **paid},
        "domestic": {"use": truth.domestic, "M": truth.imported[:, :n], "FM": truth.imported[:, n:], **paid},
    }
    converted = split(truth, n, model=model, flows=flows, **blocks[prices])
    accounts = converted.table.accounts()
    assert converted.agrees
    assert_balanced(converted.table)
    found = [accounts[name] for name in ("GDP", "GDP by expenditure", "Imports")]
    assert found == pytest.approx([truth.gdp, truth.gdp, truth.imports])
    is_domestic = flows == "domestic" or (flows is None and prices == "domestic")
    assert (converted.table.import_matrix is not None) == is_domestic


@pytest.mark.parametrize(
    ("model", "M", "FM"),
    [
        # B: a tenth of the farm's imported inputs moves to goods. D: the farm has 1/21 of the row of goods.
        ("B", [[1.8, 4.2], [18.9, 2.1]], [[3], [42]]),
        ("D", [[3, 4], [20, 0]], [[5], [40]]),
    ],
)
def test_the_import_matrix_worked_by_hand(model, M, FM):
    table = iotxl.symmetric_table(V, U, Y, W - [23, 4], model, M=[[2, 4], [21, 0]], FM=[[3], [42]]).table
    np.testing.assert_allclose(table.import_matrix, M, atol=1e-12)
    np.testing.assert_allclose(table.FM, FM)


def test_imports_are_shared_among_buyers_at_home_and_the_excess_is_exported_again():
    # Crops: 20 of the 80 used at home are imported. Goods: all 60 used at home, and 40 of the exports.
    demand = pd.DataFrame({"Households": [20, 0], "Exports": [30, 250]})
    table = iotxl.symmetric_table(V, U, demand, W, "B", imports=[20, 100], flows="domestic").table
    np.testing.assert_allclose(table.import_matrix, [[0, 15], [36, 24]])
    np.testing.assert_allclose(table.FM, [[5, 0], [0, 40]])


def test_total_flows_need_imports_by_product():
    with pytest.raises(InputError, match="only their sum"):
        iotxl.symmetric_table(V, U, Y, W - 5, M=[5, 5], flows="total")
    with pytest.raises(InputError, match="no kind of flows"):
        iotxl.symmetric_table(V, U, Y, W, flows="both")


def test_an_industry_that_makes_nothing_needs_a_table_of_industries():
    supply, use = np.column_stack([V, [0, 0]]), np.column_stack([U, [0, 9]])
    assert iotxl.symmetric_table(supply, use, Y - [0, 9], [*W, -9]).table.gdp == 171
    with pytest.raises(InputError, match=r"makes nothing\. Use model D"):
        iotxl.symmetric_table(supply, use, Y - [0, 9], [*W, -9], "B")


def test_blocks_are_matched_by_label():
    supply, use = (pd.DataFrame(block, ["crops", "goods"], ["farm", "mill"]) for block in (V, U))
    demand, income = pd.Series(Y, supply.index), pd.Series(W, supply.columns)
    table = iotxl.symmetric_table(supply, use.iloc[::-1, ::-1], demand[::-1], income[::-1]).table
    assert table.sectors == ["farm", "mill"]
    assert_same(table, iotxl.symmetric_table(V, U, Y, W).table)


def test_what_cannot_be_converted():
    with pytest.raises(InputError, match=r"Model A needs as many products as industries.*Use model B"):
        iotxl.symmetric_table(*pair(0, 9)[:4], "A")
    with pytest.raises(InfeasibleError, match="Use model D"):
        iotxl.symmetric_table([[50, 100], [50, 100]], U, Y, W, "C")
    with pytest.raises(InputError, match="use has 1 rows, but needs 2"):
        iotxl.symmetric_table(V, [[1, 2, 3]], Y, W)
    with pytest.raises(InputError, match="use is one line of figures"):
        iotxl.symmetric_table(V, [1, 0], Y, W)
    with pytest.raises(InputError, match="use has 1 columns, but needs 2"):
        iotxl.symmetric_table(V, [[1], [0]], Y, W)
    with pytest.raises(InputError, match="product labels"):
        iotxl.symmetric_table(V, U, Y, W, products=[[1, 2], [3]])
    with pytest.raises(InputError, match='no model is called "E"'):
        iotxl.symmetric_table(V, U, Y, W, "E")
    assert "does NOT agree" in iotxl.symmetric_table(V, U, 2 * Y, W).notes[0]


def published(seed, products, make=False):
    """The pair with titles, codes and totals. A make table has industries in rows, and imports are then a use."""
    supply, use, demand, income, imports = pair(seed, products)
    goods = [[f"CPA_{k + 10}", f"Goods of kind {'abcdefghi'[k]}"] for k in range(products)]
    firms = [f"Makers of kind {letter}" for letter in "abcdef"] + ["Households as employers"]

    def rows(title, heads, labels, values):
        body = ([*label, *line] for label, line in zip(labels, values.tolist(), strict=True))
        return [[f"{title}, 2018"], ["EUR million"], [None, None, *heads], *body]

    def totalled(values):
        return np.vstack([values, values.sum(axis=0)])

    q, total = supply.sum(axis=1), [None, "Total"]
    if make:
        made = rows(
            "Make",
            [*(g[1] for g in goods), "Total"],
            [*([None, f] for f in firms), total],
            totalled(totalled(supply).T),
        )
        demand, kinds = np.column_stack([demand, -imports]), ["Households", "Exports", "Imports"]
    else:
        heads = [*firms, "Output", "Imports", "Total supply"]
        made = rows("Supply", heads, [*goods, total], totalled(np.column_stack([supply, q, imports, q + imports])))
        kinds = ["Households", "Exports"]
    top = totalled(np.column_stack([use, use.sum(axis=1), demand, use.sum(axis=1) + demand.sum(axis=1)]))
    used = rows("Use", [*firms, "Total", *kinds, "Total use"], [*goods, total], top)
    names = ["Wages", "Operating surplus", "Output"]
    return made, used + [
        [None, name, *line] for name, line in zip(names, [*income.tolist(), supply.sum(axis=0).tolist()], strict=True)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("make", [False, True])
@pytest.mark.parametrize(("model", "products"), [("A", 7), ("B", 9), ("C", 7), ("D", 9)])
def test_convert_reads_published_files(tmp_path, capsys, model, products, make):
    made, used = published(2, products, make)
    if make:
        files = [write_csv(tmp_path / "make.csv", made), write_csv(tmp_path / "use.csv", used)]
    else:
        files = [write_xlsx(tmp_path / "sut.xlsx", {"About": [["Notes"]], "T15": made, "T16": used})]
    status, out, error = run(capsys, "convert", *files, "--model", model, "-o", tmp_path / "out.xlsx")
    assert (status, error) == (0, "")
    *blocks, imports = pair(2, products)
    expected = iotxl.symmetric_table(*blocks, model, imports=imports)
    assert_same(iotxl.read_table(tmp_path / "out.xlsx"), expected.table)
    assert ("came out negative" in out) == bool(expected.negatives) == (model in "AC")
    assert ("Negative cells" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames) == bool(expected.negatives)
    assert run(capsys, "new", tmp_path / "model.xlsx", "--table", tmp_path / "out.xlsx")[0] == 0
    assert run(capsys, "project", tmp_path / "model.xlsx")[0] == 0


def test_a_use_table_of_domestic_output_leaves_the_supply_tables_imports_aside():
    supply = [[None, "Farm", "Mill", "Imports"], ["Crops", 9000.0, 0.0, 700.0], ["Goods", 1000.0, 20_000.0, 1900.0]]
    use = [[None, "Farm", "Mill", "Households"], ["Crops", 0.0, 6000.0, 3000.0], ["Goods", 4000.0, 2000.0, 15_000.0]]
    use += [["Imports", 500.0, 800.0, 1300.0], ["Value added", 5500.0, 11_200.0]]
    found = find_pair(book_of(supply), book_of(use)).pair
    assert found.other_imports.tolist() == [500, 800, 1300] and not found.imports.any()


def test_rounding_does_not_unbalance_a_product_that_is_not_made():
    supply = [
        [None, "Farm", "Mill", "Imports"],
        ["Crops", 870_001.0, 0.0, 0.0],
        ["Goods", 1.3e5, 2e6, 0.0],
        ["Oil", 0.0, 0.0, 7001.0],
    ]
    use = [[None, "Farm", "Mill", "Households"], ["Crops", 0.0, 6e5, 270_001.0], ["Goods", 4e5, 2e5, 15.3e5]]
    use += [["Oil", 3000.0, 4000.0, 0.0], ["Value added", 597_001.0, 1_196_000.0]]
    lines = convert([book_of(supply), book_of(use)], "B").lines
    assert (
        'Rounding left gaps between sales and costs, of up to 1. They were closed, since they are large for "Oil".'
        in lines
    )


def test_convert_refuses_tables_that_do_not_belong_together(tmp_path, capsys):
    made, used = write_csv(tmp_path / "a.csv", published(1, 7)[0]), write_csv(tmp_path / "b.csv", published(2, 7)[1])
    assert "No supply table in a.csv agrees" in run(capsys, "convert", made, used)[2]
    assert "Name the supply table first" in run(capsys, "convert", used, made)[2]
    assert not list(tmp_path.glob("*.xlsx"))
