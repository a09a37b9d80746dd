"""Final users' imports and taxes, and the import matrix, from real files and from illustrative ones."""

import numpy as np
import pandas as pd
import pytest

import iotxl
from iotxl import InputError
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.tables import find_table
from tests.published.files import book_of, found_in
from tests.published.offices import N, figures, sheet
from tests.support import run

NAMES = ["Farming", "Mining", "Manufacturing", "Building", "Trade", "Services"]
TAXES_AND_INCOMES = ["Taxes less subsidies on products = t", "Wages = w", "Operating surplus = s+o"]
USES = ["*", "Households = h", "Government = g", "Investment = i+v", "Exports = x"]
SHARES = np.array([0.01, 0.02, 0.04, 0.08, 0.16, 0.69])
BOUGHT, PAID = [4000, 300, 700, 0], [900, 0, 80, 10]


def complete_figures(**options):
    table = figures(**options)
    table[N, [N, N + 1, N + 2, N + 4]] = np.array(BOUGHT) * table[N].any()
    table[N + 1, [N, N + 1, N + 2, N + 4]] = PAID
    return table


def laid_out(imports=("Imports = m",), columns=USES):
    return sheet(complete_figures(), NAMES, ["*", *imports, *TAXES_AND_INCOMES], columns)


def by_product(scale=1, order=range(N)):
    return [f"{NAMES[k]} = {scale * SHARES[k]}*m" for k in order]


def cells(found, name):
    return [area.cells for area in found.ranges[name]]


def assert_equals_oecd_file(path):
    file, table = pd.read_csv(path, index_col=0), iotxl.read_table(path)
    n, uses = len(table.Z), file.loc[:, :"EXPO"]
    imports, taxes = uses.filter(regex="^IMP_", axis=0), uses.filter(regex="^TXS_", axis=0)
    assert np.array_equal(table.import_matrix, imports.iloc[:, :n]), path
    assert table.demand_labels == [*uses.columns[n:], "IMPO"], path
    assert np.array_equal(table.FM[:, :-1], imports.iloc[:, n:]), path
    accounts = table.accounts()
    printed_gdp = file.loc["VALU", "TOTAL"] + taxes.to_numpy().sum()
    assert accounts["GDP"] == pytest.approx(printed_gdp, abs=2), path
    assert accounts["Imports"] == pytest.approx(file.loc[imports.index, "IMPO"].sum(), abs=8), path
    assert accounts["GDP by expenditure"] == pytest.approx(printed_gdp, abs=12), path


@pytest.mark.slow
def test_every_complete_table_has_its_files_imports_and_gdp(tables):
    paths = sorted(tables.glob("complete/*/*.csv"))
    assert len(paths) == 24 * 11
    for path in paths:
        assert_equals_oecd_file(path)


@pytest.mark.parametrize("last", ["AS", "AT"])
def test_saudi_arabias_accounts_by_range_with_or_without_the_column_of_totals(tables, last):
    ranges = {"Z": "B2:AK37", "F": "AL2:AT37", "L": "B77:AK77", "M": "B38:AK73", "T": "B74:AK75"}
    ranges |= {"FM": f"AL38:{last}73", "FT": f"AL74:{last}75"}
    accounts = iotxl.read_table(tables / "complete/SAU/2015.csv", ranges=ranges).accounts()
    assert [round(accounts["Imports"]), round(accounts["GDP"])] == [243_148, 655_769]


@pytest.mark.slow
def test_check_prints_saudi_arabias_accounts(tables, capsys):
    status, out, _ = run(capsys, "check", tables / "complete/SAU/2015.csv")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert {"Imports 243,148", "GDP by production 655,769"} <= set(lines)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "sheet_name", "FM", "FT", "imports", "gdp"),
    [
        ("uk_ons_2019_ixi.xlsx", "IOT", "DF113:DN113", "DF114:DN114", 735_802, 2_000_157 + 238_191),
        ("australia_abs_table5.xls", "Table 5", "DN125:DT126", "DN123:DT123", 395_645, 1_849_880),
    ],
)
def test_an_offices_imports_and_gdp(tables, file, sheet_name, FM, FT, imports, gdp):
    found = find_table(open_book(tables / "published" / file), sheet_name)
    accounts = found.table.accounts()
    assert (cells(found, "FM"), cells(found, "FT")) == ([FM], [FT])
    assert [accounts["Imports"], accounts["GDP"], accounts["GDP by expenditure"]] == pytest.approx(
        [imports, gdp, gdp], abs=1
    )


@pytest.mark.slow
def test_a_list_of_total_flows_gains_final_users_taxes(tables):
    table = iotxl.read_table(tables / "published/eurostat_long_DE_2008_2010.csv", year=2010)
    assert table.F[:, -2:].sum() == -991_010 and not table.FM.any()
    assert table.accounts()["GDP"] == 2_235_160 + 259_840


def test_rows_of_imports_and_taxes_run_on_under_final_demand():
    found = found_in(laid_out())
    assert (found.table.FM.tolist(), found.table.FT.tolist()) == ([BOUGHT], [PAID])
    assert (cells(found, "FM"), cells(found, "FT")) == (["H8:K8"], ["H9:K9"])
    assert found.table.import_matrix is None


@pytest.mark.slow
@pytest.mark.parametrize(
    "imports",
    [
        by_product(),
        by_product(order=[2, 0, 1, 5, 4, 3]),
        [*by_product(0.3), *by_product(0.7)],
        [*by_product(0.9), "International transport margins = .1*m"],
    ],
    ids=["in order", "shuffled", "two origins", "with freight"],
)
def test_an_import_matrix_is_kept_by_product(imports):
    table = found_in(laid_out(imports)).table
    assert np.allclose(table.import_matrix, np.outer(SHARES, figures()[N, :N]))
    assert np.allclose(table.FM, np.outer(SHARES, BOUGHT))


@pytest.mark.parametrize("scale", [1, 0.8])
def test_an_import_matrix_on_another_sheet_is_kept_if_it_adds_up(scale):
    imports = sheet(complete_figures(), NAMES, by_product(scale), USES)
    table = find_table(book_of(laid_out(), Imports=imports)).table
    assert np.allclose(table.M, figures()[N, :N])
    if scale == 1:
        assert np.allclose(table.import_matrix, np.outer(SHARES, figures()[N, :N]))
        assert np.allclose(table.FM, np.outer(SHARES, BOUGHT))
    else:
        assert table.import_matrix is None


def test_a_lists_table_of_imports_gives_the_matrix():
    tables = {"DOM": laid_out(), "IMP": sheet(complete_figures(), NAMES, by_product(), USES)}
    lines = [
        [flow, row[0], buyer, value]
        for flow, (head, *body) in tables.items()
        for row in body
        for buyer, value in zip(head[1:], row[1:], strict=True)
    ]
    table = found_in([["stk_flow", "from", "to", "value"], *lines]).table
    assert np.allclose(table.import_matrix, np.outer(SHARES, figures()[N, :N]))


def test_a_product_that_is_not_imported_needs_no_row():
    table = found_in(laid_out(by_product(1 / 0.98, [0, 2, 3, 4, 5]))).table
    assert table.import_matrix.any(axis=1).tolist() == [True, False, True, True, True, True]


@pytest.mark.parametrize("label", ["Imports", "409"])
def test_a_column_that_repeats_each_rows_imports_is_no_final_use(label):
    rows = laid_out(columns=[*USES, f"{label} = 0*h"])
    rows[N + 1][-1] = sum(rows[N + 1][1:])
    assert found_in(rows).table.FM.sum() == sum(BOUGHT)


def test_spending_abroad_is_an_import_and_visitors_spending_is_not():
    rows = laid_out()
    rows.append(["Direct purchases abroad by residents", *[0.0] * N, 250.0])
    rows.append(["Purchases on the domestic territory by non-residents", *[0.0] * N, -400.0])
    assert found_in(rows).table.FM.sum() == sum(BOUGHT) + 250


def test_the_ranges_of_fm_and_ft_can_be_given():
    table = found_in(laid_out(), ranges={"FM": "H8:I8", "FT": "none"}).table
    assert table.FM.tolist() == [[*BOUGHT[:2], 0, 0]] and not table.FT.any()
    with pytest.raises(InputError, match="must lie under final demand"):
        found_in(laid_out(), ranges={"FM": "B8:K8"})
    with pytest.raises(InputError, match="FT overlaps FM"):
        found_in(laid_out(), ranges={"FM": "H8:K9", "FT": "H9:K9"})


def test_a_bad_cell_in_the_corner_is_named():
    rows = laid_out()
    rows[N + 1][N + 1] = "see note"
    found = found_in(rows)
    assert not found.table.is_complete and 'H8 holds "see note"' in found.cautions[0]
    with pytest.raises(InputError, match='H8 holds "see note"'):
        found_in(rows, ranges={"FM": "H8:K8"})
