"""Pairs are read in any layout, are refused for their true cause, and every option that a refusal offers works."""

import json
import shlex

import numpy as np
import pytest

import iotxl
from iotxl import InputError
from iotxl.engine.tables.supply_use import make_symmetric
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.supply_use import Request, find_pair, pair_advice
from tests.published.files import book_of, write_csv, write_xlsx
from tests.published.pair_layouts import CHOICES, PLAIN, Layout, damaged, faults, outcome
from tests.support import run


def plain(**choices):
    """Sheet T1 has 14 products from C5, by 9 industries. So has T2, with final demand in M:P."""
    return Layout(1, **PLAIN | choices)


def read(sheets, **request):
    book = book_of(None, **sheets)
    return find_pair(book, book, Request(**request))


def assert_right(layout, sheets=None, **request):
    found = read(sheets or layout.sheets, **request)
    assert faults(layout, make_symmetric(found.pair, "D").table) == []
    return "\n".join(found.notes)


def refusal(sheets, **request):
    with pytest.raises(InputError) as error:
        read(sheets, **request)
    return str(error.value)


def row_called(rows, name):
    return next(row for row in rows if name in row[:2])


def rename(rows, old, new):
    for row in rows:
        row[:] = [new if cell == old else cell for cell in row]


def follow_advice(tmp_path, capsys, sheets):
    """Convert, be refused, and then convert with each line of options in turn."""
    path, out = write_xlsx(tmp_path / "pair.xlsx", sheets), tmp_path / "out.xlsx"
    status, _, error = run(capsys, "convert", path, "-o", out)
    assert status != 0 and not out.exists()
    tables = []
    for line in error.splitlines()[1:]:
        assert run(capsys, "convert", path, "-o", out, *shlex.split(line.rpartition(", give ")[2]))[0] == 0
        tables.append(iotxl.read_table(out))
    return error, tables


@pytest.mark.slow
@pytest.mark.parametrize(
    ("choice", "option"), [(choice, option) for choice, options in CHOICES.items() for option in dict.fromkeys(options)]
)
def test_each_feature_of_a_layout(choice, option):
    assert outcome(plain(**{choice: option})) == "right"


@pytest.mark.slow
def test_random_layouts_are_never_misread():
    outcomes = [outcome(Layout(seed)) for seed in range(40)]
    assert not [each for each in outcomes if each.startswith("wrong")]
    assert outcomes.count("right") >= 39


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_a_damaged_pair_is_refused_or_still_right(seed):
    assert not outcome(damaged(Layout(seed))).startswith("wrong")


@pytest.mark.parametrize("prices", ["purchasers", "basic", "domestic"])
def test_lists_with_one_figure_a_line(prices):
    layout = plain(language="codes", prices=prices, abroad=True)

    def listed(rows):
        heads = [code or name for code, name in zip(rows[2], rows[3], strict=True)]
        cells = (
            (row[0] or row[1], head, value) for row in rows[4:] for head, value in zip(heads[2:], row[2:], strict=True)
        )
        lines = (["XX", head, code, 2018.0, value] for code, head, value in sorted(cells) if value)
        return book_of([["geo", "induse", "prod_na", "TIME_PERIOD", "OBS_VALUE"], *lines])

    found = find_pair(listed(layout.sheets["T1"]), listed(layout.sheets["T2"]))
    assert faults(layout, make_symmetric(found.pair, "D").table) == [] and found.year == 2018


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_a_textbooks_round_figures(seed):
    rng = np.random.default_rng(seed)
    n, unit = rng.integers(2, 4), rng.choice([1.0, 10.0])
    make = unit * (np.diag(rng.integers(15, 30, n)) + rng.integers(0, 3, (n, n)))
    use, imports, exports, wages = (unit * rng.integers(0, 5, shape) for shape in ((n, n), n, n, n))
    households = make.sum(axis=1) + imports - use.sum(axis=1) - exports
    surplus = make.sum(axis=0) - use.sum(axis=0) - wages
    names = ["Agriculture", "Manufacturing", "Services"][:n]
    supply = [[None, *names, "Imports"], *([names[i], *make[i].tolist(), float(imports[i])] for i in range(n))]
    uses = np.column_stack([use, households, exports]).tolist()
    rows = [[None, *names, "Households", "Exports"], *([name, *row] for name, row in zip(names, uses, strict=True))]
    rows += [["Wages", *wages.tolist()], ["Operating surplus", *surplus.tolist()]]
    pair = find_pair(book_of(supply), book_of(rows)).pair
    assert [pair.supply.tolist(), pair.use.tolist(), pair.imports.tolist()] == [make.tolist(), uses, imports.tolist()]
    assert pair.value_added.sum(axis=0).tolist() == (wages + surplus).tolist()


def test_tables_with_no_label_in_common_pair_by_order():
    layout = plain(labels="names")
    for k, (_, name) in enumerate([*layout.products, *layout.industries]):
        rename(layout.sheets["T2"], name, f"Rubrique {'xyzw'[k % 4]}{'abcdefgh'[k // 4]}")
    assert "Paired by their order" in assert_right(layout)


@pytest.mark.slow
@pytest.mark.parametrize("k", [0, 4, -1])
def test_a_label_that_is_spelt_otherwise(k):
    layout = plain(labels="names", arrangement="parts")
    rename(layout.sheets["T4"], layout.products[k][1], "Sundry wares")
    rename(layout.sheets["T4"], layout.industries[k][1], "Sundry makers")
    assert_right(layout)


def test_sectors_in_another_order():
    layout = plain()
    rows = layout.sheets["T1"]
    rows[4:18] = rows[4:18][::-1]
    for row in rows[2:]:
        row[2:11] = row[2:11][::-1]
    assert_right(layout)


@pytest.mark.parametrize("k", [3, 13])
def test_a_product_that_the_use_table_leaves_out(k):
    """Trade margins are sold to no one at purchasers' prices."""
    layout = plain(totals=False)
    supply = layout.sheets["T1"]
    supply[4][2] -= 500
    supply[4][12] += 500
    supply.insert(5 + k, ["CPA_G", "Retailing", 500.0, *[0.0] * 9, -500.0, 0.0, 0.0])
    assert 'The use table has no line for "Retailing"' in assert_right(layout)


def test_parts_in_files_of_their_own(tmp_path, capsys):
    layout = plain(prices="basic with imports", arrangement="parts")
    order = ["T2", "T4", "T1", "T3", "T5", "T6", "T7"]
    files = [write_csv(tmp_path / f"{name}.csv", layout.sheets[name], separator=";", mark=",") for name in order]
    assert run(capsys, "convert", *files, "-o", tmp_path / "out.xlsx")[0] == 0
    assert faults(layout, iotxl.read_table(tmp_path / "out.xlsx")) == []


def test_value_added_with_the_industries_in_its_rows():
    layout = plain(arrangement="parts")
    layout.sheets["T6"][2:] = map(list, zip(*layout.sheets["T6"][2:], strict=True))
    assert_right(layout)


def test_domestic_use_with_no_row_of_imports_takes_them_from_their_table():
    layout = plain(prices="domestic with imports")
    layout.sheets["T2"].remove(row_called(layout.sheets["T2"], "Imports"))
    assert_right(layout)


@pytest.mark.slow
def test_value_added_under_a_matrix_of_imports():
    layout = plain(prices="domestic with imports", totals=False)
    use, imports = layout.sheets["T2"], layout.sheets.pop("T3")
    use[18:19] = [[None, "Imports"], *imports[4:]]
    assert_right(layout)


def test_final_users_imports_and_taxes_are_implied_by_the_supply_table():
    layout = plain(prices="domestic")
    for name in ("Imports", "Taxes on products"):
        del row_called(layout.sheets["T2"], name)[11:]
    assert "The use table shows no imports under final demand" in assert_right(layout)


def test_sub_columns_of_other_prices_are_not_added():
    layout = plain(sub_columns="no total", totals=False, arrangement="parts")
    for rows in layout.sheets.values():
        if "Market" in rows[4]:
            for row in rows[5:]:
                row[2:20] = [
                    value for a, b in zip(row[2:20:2], row[3:20:2], strict=True) for value in (a + b, 0.97 * (a + b))
                ]
        rename(rows, "Market", "Current prices")
        rename(rows, "Non-market", "Previous year's prices")
    assert "Taken: Current prices" in assert_right(layout)


def scaled(rows, factor, title=None):
    figures = [[cell * factor if isinstance(cell, float) else cell for cell in row] for row in rows[1:]]
    return [[title or rows[0][0]], *figures]


@pytest.mark.slow
def test_current_prices_come_before_constant_and_are_never_replaced_by_them():
    layout = plain()
    constant = {f"K{name}": scaled(rows, 0.9, "At constant prices, 2018") for name, rows in layout.sheets.items()}
    assert_right(layout, constant | layout.sheets)
    layout.sheets["T2"][6][4] += 9000
    assert "do not balance" in refusal(constant | layout.sheets)


def test_basic_prices_come_before_purchasers():
    basic = plain(prices="basic")
    assert 'not taken: sheet "T2"' in assert_right(basic, plain().sheets | {"T3": basic.sheets["T2"]})


def test_workings_beside_and_below_change_nothing():
    layout = plain()
    for rows in layout.sheets.values():
        for row in rows[4:18]:
            row += [None, row[2] / 1e5, "#DIV/0!" if row[3] == 0 else row[3] / 1e5]
        rows += [[], ["Coefficients"], *([row[0], row[1], *(v / 1e5 for v in row[2:11])] for row in rows[4:18])]
    assert_right(layout)


@pytest.mark.slow
def test_a_misprint_is_refused_by_name(tmp_path, capsys):
    layout = plain(totals=False)
    layout.sheets["T2"][6][4] += 9000
    path = write_xlsx(tmp_path / "pair.xlsx", layout.sheets)
    status, _, error = run(capsys, "convert", path)
    assert status and layout.products[2][1] in error and layout.industries[2][1] in error and "give --force" in error
    assert not (tmp_path / "pair_symmetric.xlsx").exists()
    status, out, _ = run(capsys, "convert", path, "--force")
    assert status == 0 and "does NOT agree" in out


@pytest.mark.slow
def test_a_printed_total_that_differs_is_refused_or_reported(tmp_path, capsys):
    layout = plain()
    added = row_called(layout.sheets["T2"], "Gross value added")
    added[2] += 0.02 * added[2]
    assert 'Check: In sheet "T2"' in assert_right(layout)
    added[2:11] = [1.05 * value for value in added[2:11]]
    error, (table,) = follow_advice(tmp_path, capsys, layout.sheets)
    assert '"Gross value added" adds up to' in error and faults(layout, table) == []


@pytest.mark.slow
def test_unknown_columns_of_supply_are_asked_about(tmp_path, capsys):
    layout = plain()
    rename(layout.sheets["T1"], "Imports", "Kolumna pierwsza")
    rename(layout.sheets["T1"], "Trade and transport margins", "Kolumna druga")
    error, (table,) = follow_advice(tmp_path, capsys, layout.sheets)
    assert "Kolumna pierwsza" in error and faults(layout, table) == []


@pytest.mark.slow
def test_unknown_rows_are_placed_by_the_figures_or_asked_about(tmp_path, capsys):
    layout = plain(prices="domestic")
    rename(layout.sheets["T2"], "Imports", "Wiersz pierwszy")
    rename(layout.sheets["T2"], "Gross operating surplus", "Wiersz drugi")
    assert "It was put in M" in assert_right(layout)
    layout = plain(prices="domestic", totals=False)
    rename(layout.sheets["T2"], "Imports", "Wiersz pierwszy")
    del row_called(layout.sheets["T2"], "Wiersz pierwszy")[11:]
    error, tables = follow_advice(tmp_path, capsys, layout.sheets)
    assert "If M has row 19" in error and faults(layout, tables[0]) == []


@pytest.mark.slow
@pytest.mark.parametrize("arrangement", ["sheets", "stacked"])
def test_several_pairs_can_each_be_chosen(tmp_path, capsys, arrangement):
    layout = plain(arrangement=arrangement)
    sheets = layout.sheets | {f"{name}b": scaled(rows, 2) for name, rows in layout.sheets.items()}
    if arrangement == "stacked":
        sheets = {"Both": sheets["T1"] + sheets["T1b"]}
    error, tables = follow_advice(tmp_path, capsys, sheets)
    assert "Several pairs agree" in error
    assert [table.gdp / layout.truth.incomes.sum() for table in tables] == pytest.approx([1, 2])


@pytest.mark.slow
def test_several_years(tmp_path, capsys):
    layout = plain()
    sheets = {
        f"{name} {year}": scaled(rows, year - 2016, "Table")
        for name, rows in layout.sheets.items()
        for year in (2017, 2018)
    }
    error, (table,) = follow_advice(tmp_path, capsys, sheets)
    assert "2017 and 2018" in error and table.gdp == pytest.approx(2 * layout.truth.incomes.sum())
    assert_right(layout, sheets, year=2017)
    assert "has no table for 2001" in refusal(sheets, year=2001)


@pytest.mark.slow
def test_refusals_name_the_true_cause():
    layout, parts = plain(), plain(arrangement="parts").sheets
    supply, use = layout.sheets.values()

    def without(*names):
        return {name: rows for name, rows in parts.items() if name not in names}

    assert "no make matrix" in refusal({"S": [row[:2] + row[11:] for row in supply], "U": use})
    assert "holds no supply table" in refusal({"U": use})
    assert "holds no use table" in refusal({"S": supply})
    assert "costs are 1,000 times its output" in refusal({"S": supply, "U": scaled(use, 1000)})
    assert "has no value added" in refusal(without("T6"))
    assert "has no final demand" in refusal(without("T5"))
    assert "has no margins or taxes by product" in refusal(without("T1"))
    assert "has no imports by product" in refusal(without("T3"))
    assert "Name no sheets" in refusal(parts, supply_sheet="T1")
    assert 'Did you mean "T1"' in refusal(parts, supply_sheet="T1x")
    with pytest.raises(InputError, match="The supply table is of 2018, and the use table of 2019"):
        find_pair(book_of(supply), book_of(scaled(Layout(2, **PLAIN).sheets["T2"], 1, "Use table, 2019")))
    use[6][4] = "see note"
    assert 'U!E7 holds "see note"' in refusal({"S": supply, "U": use})


@pytest.mark.parametrize(
    "ranges",
    [
        {"V": "C5:K18"},
        {"Z": "T2!C5:K18"},
        {"L": "C20:K22", "T": "none"},
        {"F": "M5:N18,O5:P18", "imports": "M5:M18"},
        {"V": "T1!C5:K18", "U": "T2!C5:K18", "F": "M5:P18", "L": "C20:K22", "margins": "N5:N18", "taxes": "O5:P18"},
    ],
)
def test_ranges(ranges):
    assert_right(plain(), ranges=ranges)


def test_ranges_read_sheets_with_no_labels():
    layout = plain(prices="basic", totals=False)
    sheets = {name: [row[2:] for row in rows[4:]] for name, rows in layout.sheets.items()}
    ranges = {"V": "A1:I14", "imports": "J1:J14", "U": "A1:I14", "F": "J1:M14", "T": "A15:I15", "L": "A16:I18"}
    table = make_symmetric(read(sheets, supply_sheet="T1", use_sheet="T2", ranges=ranges).pair, "D").table
    np.testing.assert_allclose(table.value_added, layout.truth.incomes.sum(axis=0))
    assert table.accounts()["GDP"] == pytest.approx(layout.truth.gdp)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"L": "C20:K23"}, "ranges hold every part, and no total"),
        ({"L": "C20:F22"}, "there are 9 industries"),
        ({"L": "wages"}, "is not a range"),
        ({"X": "A1:B2"}, 'no block "X"'),
        ({"F": "Nowhere!A1:B2"}, 'no sheet called "Nowhere"'),
        ({"F": "ZZ900:ZZ990"}, "lies outside the figures"),
    ],
)
def test_wrong_ranges(ranges, message):
    assert message in refusal(plain().sheets, ranges=ranges)


def test_advice_for_check():
    supply, use = plain().sheets.values()
    assert 'iotxl convert "book.xlsx"' in pair_advice(book_of(None, S=supply, U=use))
    assert "There is a supply table" in pair_advice(book_of(supply))
    assert "There is a use table" in pair_advice(book_of(use))
    assert pair_advice(book_of([["Notes"], ["None"]])) is None


# GDP at market prices and imports are the files' own printed totals, or the sums of them.
REAL = {
    "fi": (["fi_statfin_supply.csv", "fi_statfin_use_bp.csv"], 176_987 + 28_487, 78_393),
    "br": (["br_ibge_tru_2019_supply.xls", "br_ibge_tru_2019_use.xls"], 6_356_684 + 1_032_447, 1_091_178),
    "us": (["us_bea_supply_2018.xls", "us_bea_use_2018.xls"], 20_527_155, 2_827_899 - 24_895),
    "kz": (["kz_bns_2024.xlsx"], 124_852_989_252 + 8_286_490e3, 35_189_320e3),
    "cr": (["cr_bccr_cou_2018.xlsx"], 33_390_176 + 2_624_543, 11_959_347),
}


@pytest.mark.slow
@pytest.mark.parametrize("country", REAL)
def test_real_pairs_give_their_own_totals(tables, tmp_path, capsys, country):
    files, gdp, imports = REAL[country]
    entries = json.loads((tables / "hard/manifest.json").read_text(encoding="utf-8"))
    entry = next(entry for entry in entries if entry["file"] == files[-1] and "use" in entry["kind"])
    out = tmp_path / "out.xlsx"
    assert run(capsys, "convert", *(tables / "hard" / name for name in files), "-o", out)[0] == 0
    table = iotxl.read_table(out)
    accounts = table.accounts()
    assert len(table.sectors) == entry["n"][1] and table.F.shape[1] > 5 and accounts["Exports"] > 0.05 * gdp
    read = [table.output.sum(), table.gdp, accounts["GDP"], accounts["GDP by expenditure"], accounts["Imports"]]
    assert read == pytest.approx([entry["total_output"], entry["value_added"], gdp, gdp, imports], rel=5e-6)
    assert (table.import_matrix is not None) == (country == "kz")
    assert run(capsys, "check", out)[0] == 0
    assert open_book(out).grid(open_book(out).sheet_names[0]).text(2, 0).startswith("Balance check: OK")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "refused", "advice"),
    [
        ("hard/uk_ons_sut_bb22.xlsx", "has no make matrix", "has no make matrix"),
        ("published/us_bea_use_1997_2020.xlsx", "holds no supply table", "There is a use table"),
        ("hard/fi_statfin_use_bp.csv", "holds no supply table", "There is a use table"),
        ("hard/br_ibge_tru_2019_use.xls", "holds no supply table", "There is a use table"),
        ("hard/br_ibge_tru_2019_supply.xls", "holds no use table", "There is a supply table"),
    ],
)
def test_real_files_that_are_no_whole_pair(tables, name, refused, advice):
    book = open_book(tables / name)
    with pytest.raises(InputError, match=refused):
        find_pair(book, book)
    assert advice in pair_advice(book)
