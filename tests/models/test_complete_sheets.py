"""Final users' imports and taxes, and the import matrix, in named ranges and on the table sheet."""

import subprocess

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl.reports.input_sheets import input_table_sheet
from iotxl.reports.render import render
from iotxl.reports.table_sheet import table_sheet
from tests.support import assert_same, growth, random_table, run, set_name


def complete(n=5, matrix=True, by_product=True):
    """An illustrative complete table, with a satellite row."""
    base, rng = random_table(3, n), np.random.default_rng(0)
    return iotxl.Table(
        base.Z,
        base.F,
        base.L,
        rng.dirichlet(np.ones(n), n).T * base.M if matrix else base.M,
        base.T,
        base.sectors,
        FM=rng.uniform(1, 9, (n if by_product else 1, 3)),
        FT=[[4.0, 2.0, -1.0]],
        demand_labels=base.demand_labels,
        value_added_labels=base.value_added_labels,
        satellites={"Jobs": np.arange(n) + 1.0},
    )


def drawn(path, table, editable=False):
    sheet = input_table_sheet(table, "T", "", "") if editable else table_sheet("Table", table, "T", "")
    path.write_bytes(render([sheet]))
    return path


def typed(path, rows, **names):
    book = openpyxl.Workbook()
    book.active.title = "Data"
    for row in rows:
        book.active.append(row)
    for name, cells in names.items():
        set_name(book, f"IOT_{name}", ",".join(f"Data!{area}" for area in cells.split(",")))
    book.save(path)
    return iotxl.read_table(path)


SMALL = [
    [None, "Farms", "Mills", "Homes", "Subtotal", "Exports"],
    ["Farms", 10, 20, 50, 50, 20],
    ["Mills", 30, 40, 100, 100, 30],
    ["Wages", 50, 120],
]
NAMES = {"Z": "B2:C3", "F": "D2:D3,F2:F3", "L": "B4:C4"}


@pytest.mark.slow
@pytest.mark.parametrize("editable", [False, True])
@pytest.mark.parametrize("n", [2, 3, 5])
@pytest.mark.parametrize(("matrix", "by_product"), [(True, True), (True, False), (False, True), (False, False)])
def test_a_complete_table_reads_back_from_its_sheet(tmp_path, editable, n, matrix, by_product):
    table = complete(n, matrix, by_product)
    again = iotxl.read_table(drawn(tmp_path / "t.xlsx", table, editable))
    assert_same(again, table, tolerance=1e-14)
    for block in ("imported_inputs", "FM", "FT"):
        assert getattr(again, block).shape == getattr(table, block).shape
        np.testing.assert_allclose(getattr(again, block), getattr(table, block), rtol=1e-14)


def test_the_new_blocks_move_no_other_cell(tmp_path):
    table = complete()
    bare = iotxl.Table(table.Z, table.F, table.L, table.M, table.T, satellites=table.satellites)
    with_them = openpyxl.load_workbook(drawn(tmp_path / "a.xlsx", table), data_only=True)["Table"]
    without = openpyxl.load_workbook(drawn(tmp_path / "b.xlsx", bare), data_only=True)["Table"]
    places = {name: defined.attr_text.partition("!")[2] for name, defined in without.defined_names.items()}
    assert (places["IOT_M"], places["IOT_L"], places["IOT_S"]) == ("$B$12:$F$12", "$B$14:$F$15", "$B$20:$F$20")
    assert "IOT_FM" not in places
    for cell in (cell for row in without.iter_rows() for cell in row if isinstance(cell.value, int | float)):
        assert with_them[cell.coordinate].value == pytest.approx(cell.value)
    whole = table.F.sum(axis=0) + table.FM.sum(axis=0) + table.FT[0]
    assert [cell.value for cell in with_them["H17:J17"][0]] == pytest.approx(whole)
    assert with_them["L12"].value == pytest.approx(table.accounts()["Imports"])


@pytest.mark.parametrize("labels", [("Mills", "Farms"), ("Imported mills", "Imported farms")])
def test_rows_of_imports_are_matched_to_the_products(tmp_path, labels):
    rows = [*SMALL, [labels[0], 7, 15, 3, 3, 1], [labels[1], 3, 5, 8, 8, 0]]
    table = typed(tmp_path / "t.xlsx", rows, **NAMES, M="B5:C6", FM="F5:F6,D5:D6")
    assert table.import_matrix.tolist() == [[3, 5], [7, 15]]
    assert table.FM.tolist() == [[8, 0], [3, 1]]


@pytest.mark.parametrize("labels", [("From the EU", "From elsewhere"), (None, None), ("Origin 1", "Origin 2")])
def test_rows_of_origins_are_added_up(tmp_path, labels):
    rows = [*SMALL, [labels[0], 7, 15, 3, 3, 1], [labels[1], 3, 5, 8, 8, 0]]
    table = typed(tmp_path / "t.xlsx", rows, **NAMES, M="B5:C6", FM="D5:D6,F5:F6")
    assert table.import_matrix is None
    assert (table.M.tolist(), table.FM.tolist()) == ([[10, 20]], [[11, 1]])


def test_final_users_are_matched_by_label_across_or_down(tmp_path):
    rows = [*SMALL, [], [None, "Exports", "Homes"], ["Imports", 1, 9], [], ["Exports", 2], ["Homes", 6]]
    table = typed(tmp_path / "t.xlsx", rows, **NAMES, FM="B7:C7", FT="B9:B10")
    assert (table.FM.tolist(), table.FT.tolist()) == ([[9, 1]], [[6, 2]])
    with pytest.raises(iotxl.InputError, match=r"FM \(Data!A7:C7\)|Data!A7"):
        typed(tmp_path / "t.xlsx", rows, **NAMES, FM="A7:C7")
    with pytest.raises(iotxl.InputError, match=r"FT \(Data!B7:D7\) has 3 columns, but F has 2"):
        typed(tmp_path / "t.xlsx", rows, **NAMES, FT="B7:D7")


def test_ranges_may_be_given_or_taken_away(tmp_path):
    path = drawn(tmp_path / "t.xlsx", complete(matrix=False, by_product=False))
    table = iotxl.read_table(path, ranges={"fm": "H13:J13", "FT": "none"})
    assert (table.FM.tolist(), table.FT.any()) == ([[4, 2, -1]], False)


def test_an_empty_model_has_boxes_for_final_users_and_is_format_2(tmp_path, capsys):
    assert run(capsys, "new", tmp_path / "m.xlsx", "-n", 2)[0] == 0
    names = openpyxl.load_workbook(tmp_path / "m.xlsx").defined_names
    assert [names[f"IOT_{name}"].attr_text for name in ("FM", "FT", "FORMAT")] == [
        "'Table'!$E$9:$H$9",
        "'Table'!$E$10:$H$10",
        "2",
    ]


def test_a_small_import_matrix_survives_a_library_that_drops_the_values_of_formulas(tmp_path):
    path = drawn(tmp_path / "t.xlsx", complete(2), editable=True)
    openpyxl.load_workbook(path).save(path)
    again = iotxl.read_table(path)
    np.testing.assert_allclose(again.import_matrix, complete(2).import_matrix)
    np.testing.assert_allclose(again.FM, complete(2).FM)


def test_final_users_may_lie_under_some_columns_only(tmp_path):
    table = typed(tmp_path / "t.xlsx", [*SMALL, ["Taxes", 1, 2, None, None, 7]], **NAMES, FT="F5")
    assert table.FT.tolist() == [[0, 7]]


@pytest.mark.slow
def test_a_table_of_codes_shows_names_and_reads_back_as_it_was(tmp_path, capsys):
    base = complete(3)._with(sectors=["D01T03", "D05T06", "D41T43"], demand_labels=["HFCE", "GFCF", "EXPO"])
    assert (
        run(capsys, "new", tmp_path / "m.xlsx", "--table", drawn(tmp_path / "t.xlsx", base), "--base-year", 2015)[0]
        == 0
    )
    book = openpyxl.load_workbook(tmp_path / "m.xlsx")
    assert book["iotxl lists"]["A4"].value == "D05T06 Coal, oil and gas"
    typed_rows = [
        ["Exports", "Construction"],
        ["GFCF Fixed investment", "D05T06 Coal, oil and gas"],
        ["HFCE", "D01T03"],
    ]
    del book["Growth Baseline"]
    assumptions = book.create_sheet("Growth Baseline")
    for row in growth(*([*words, "per period", 0.1] for words in typed_rows)):
        assumptions.append(row)
    book.save(tmp_path / "m.xlsx")
    assert run(capsys, "project", tmp_path / "m.xlsx")[0] == 0
    sheet = openpyxl.load_workbook(tmp_path / "m_results.xlsx")["Baseline 2020"]
    assert (sheet["A7"].value, sheet["C4"].value) == ("D05T06", "Coal, oil and gas")
    assert "Coal, oil and gas" in sheet["A7"].number_format
    result = iotxl.read_table(tmp_path / "m_results.xlsx", sheet="Baseline 2020")
    assert (result.sectors, result.demand_labels) == (base.sectors, base.demand_labels)
    assert [result.F[i, i] / base.F[i, i] for i in range(3)] == pytest.approx([1.1] * 3)


@pytest.mark.slow
def test_the_live_totals_give_their_saved_values(tmp_path, soffice):
    saved = openpyxl.load_workbook(drawn(tmp_path / "t.xlsx", complete(), editable=True), data_only=True)["Table"]
    openpyxl.load_workbook(tmp_path / "t.xlsx").save(tmp_path / "bare.xlsx")  # without the values of its formulas
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "bare.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    calculated = openpyxl.load_workbook(tmp_path / "out/bare.xlsx", data_only=True)["Table"]
    for cell in (cell for row in saved.iter_rows() for cell in row):
        assert calculated[cell.coordinate].value == pytest.approx(cell.value), cell.coordinate
