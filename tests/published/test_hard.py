"""Real symmetric tables that are hard to read, against the totals recorded for them."""

import json

import pytest

import iotxl
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.tables import find_table
from tests.support import run

pytestmark = pytest.mark.slow
PERU = {"Z": "N12:DJ112", "L": "N118:DJ118", "T": "N114:DJ116"}


def hard(tables, stem):
    entries = json.loads((tables / "hard/manifest.json").read_text(encoding="utf-8"))
    entry = next(each for each in entries if each["file"].startswith(stem))
    return tables / "hard" / entry["file"], entry


def assert_totals(table, entry):
    expected = [entry[name] for name in ("n", "sum_Z", "value_added", "total_output")]
    assert [len(table.Z), table.Z.sum(), table.gdp, table.output.sum()] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("stem", ["cl", "cml", "cn", "cz", "id", "jp", "kz", "oecd1995_gbr", "oecd1995_can", "pe"])
@pytest.mark.filterwarnings("ignore:oecd1995_can:iotxl.IotxlWarning")
def test_totals_with_only_the_sheet_named(tables, stem):
    path, entry = hard(tables, stem)
    assert_totals(iotxl.read_table(path, entry.get("sheet")), entry)


@pytest.mark.parametrize(
    ("stem", "gdp", "imports"), [("pe", 319_693, 77_257), ("cml", 724_960 + 88_095, 430_183 + 161_176)]
)
def test_national_accounts_are_the_files(tables, stem, gdp, imports):
    path, entry = hard(tables, stem)
    found = find_table(open_book(path), entry["sheet"])
    accounts = found.table.accounts()
    assert [accounts["GDP"], accounts["GDP by expenditure"], accounts["Imports"]] == [gdp, gdp, imports]
    assert not found.cautions


def test_the_netherlands_at_previous_year_prices(tables):
    table = iotxl.read_table(hard(tables, "cml")[0], "IO-table 2016 PY prices")
    assert (table.gdp, table.output.sum()) == (633_043, 1_373_136)


@pytest.mark.parametrize("sheet", ["BEJ", "LIA", "JSU", "ANH"])
def test_check_columns_and_errors_beside_a_table_stay_out(tables, sheet):
    table = iotxl.read_table(hard(tables, "cn")[0], sheet)
    assert (table.F.shape, table.L.shape) == ((42, 10), (4, 42))


@pytest.mark.parametrize(
    "ranges",
    [
        PERU | {"F": "DN12:DT112", "M": "E12:E112"},
        PERU | {"F": "DN12:DT112,E12:E112"},
        {"M": "E12:E112"},
    ],
    ids=["as M", "in F", "alone"],
)
def test_perus_positive_column_of_imports_by_range(tables, ranges):
    path, entry = hard(tables, "pe")
    table = iotxl.read_table(path, entry["sheet"], ranges=ranges)
    assert_totals(table, entry)
    assert table.accounts()["Imports"] == 77_257 and abs(table.sales - table.output).max() == 0


def test_a_range_of_z_finds_its_own_sheet(tables):
    path, entry = hard(tables, "cl")
    assert_totals(iotxl.read_table(path, ranges={"Z": entry["Z_range"]}), entry)


def test_a_spreadsheets_noise_in_a_sector_with_no_output_is_no_error(tables, capsys):
    status, out, _ = run(capsys, "check", hard(tables, "cn")[0], "--sheet", "HAI")
    assert status == 0 and "No errors" in out


def test_check_says_what_canadas_gdp_lacks(tables, capsys):
    status, out, _ = run(capsys, "check", hard(tables, "oecd1995_can")[0])
    assert status == 0 and "111,028 less than the file's" in out and "No errors" not in out


@pytest.mark.parametrize("stem", ["fi_statfin_use", "us_bea_supply", "uk_ons_sut"])
def test_check_points_supply_and_use_tables_to_convert(tables, capsys, stem):
    status, _, error = run(capsys, "check", hard(tables, stem)[0])
    assert status == 1 and "iotxl convert" in error
