"""Whatever is typed into a model is used, or is named as unused."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

import iotxl
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.years import parse_period
from iotxl.jobs.models import open_model
from tests.support import assert_same, growth, random_table, run, set_name, write_model

EXPORTS = ["Exports", "All", "per year"]
TECHNOLOGY = [["Scenario", "Change", "Input", "Buyer", 2020], ["All", "change by %", "Branch 1", "Branch 2", 0.1]]


@pytest.fixture
def model(tmp_path, base):
    """Writes a model, lets `edit` change the workbook, and returns its path."""

    def write(sheets=None, edit=None, table=base, prefix="IOT_"):
        path = write_model(
            tmp_path / "model.xlsx", table, {"Growth A": growth([*EXPORTS, 0.03])} | (sheets or {}), None, prefix
        )
        book = openpyxl.load_workbook(path)
        if edit:
            edit(book)
        book.save(path)
        return path

    return write


def stated(path):
    """Scenario A's assumptions, as (variable, sector, start, end, value)."""
    rows = open_model(open_book(path)).scenarios["A"].assumptions
    return [(row.variable.label, row.sectors.label, row.start, row.year, row.value) for row in rows]


def warnings(path):
    return "\n".join(open_model(open_book(path)).notes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "rows", "advice"),
    [
        ("High growth", growth([*EXPORTS, 0.05]), '"Growth <scenario>"'),
        ("Copy of Growth Baseline", growth([*EXPORTS, 0.05]), '"Growth <scenario>"'),
        ("Sheet7", [["My plan"], *growth([*EXPORTS, 0.05])], '"Growth <scenario>"'),
        ("Technology changes", TECHNOLOGY, 'name it "Technology"'),
        ("My groups", [["Group", "Includes"], ["Few", "Branch 1"]], 'name it "Groups"'),
        ("Settings (2)", [["Base year", 2012]], 'Only sheet "Settings"'),
    ],
)
def test_a_filled_sheet_under_another_name_is_named(model, capsys, sheet, rows, advice):
    status, out, _ = run(capsys, "project", model({sheet: rows}))
    assert status == 0 and f'Sheet "{sheet}" was not read' in out and advice in out


def test_a_copy_of_a_form_is_named_and_the_users_workings_are_not(model):
    workings = [["Scenario", "Sector", 2020], ["A", "Branch 1", 5]]
    told = warnings(model({"Technology": TECHNOLOGY, "Technology (2)": TECHNOLOGY, "Workings": workings}))
    assert told == 'Sheet "Technology (2)" was not read. To use its rows, move them to sheet "Technology".'


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "cells", "message"),
    [
        ("Growth A", {"E1": "Owner", "E2": "Ministry"}, 'Growth A!E1: column "Owner" was not read'),
        ("Growth A", {"H2": 0.04}, "Growth A!H2 was not read"),
        ("Growth A", {"E2": "4%"}, "Growth A!E2 was not read"),
        ("Settings", {"A2": "Steps", "C2": "yearly"}, 'Settings!C2: "yearly" was ignored'),
        ("Settings", {"C1": 2012}, 'Settings!C1: "2012" was ignored'),
        ("Settings", {"B3": "hybrid"}, "Settings!B3 has no setting's name"),
        ("Data", {"H8": 40}, "Data!H8:J8, under final demand, was not read"),
    ],
)
def test_a_stray_cell_is_named(model, sheet, cells, message):
    assert message in warnings(model(edit=lambda book: [book[sheet].__setitem__(*cell) for cell in cells.items()]))


def test_settings_may_stand_in_other_columns(model):
    assert stated(model(edit=lambda book: book["Settings"].insert_cols(1, 2))) == [("Exports", "All", 2010, 2020, 0.03)]


def test_a_satellite_row_below_its_range_is_named(model, base):
    table = base._with(satellites={"Jobs": np.ones(6)})
    path = model(table=table, edit=lambda book: book["Data"].append(["CO2", *range(1, 7)]))
    assert "Data!B13:G13 was not read" in warnings(path)
    misplaced = model(edit=lambda book: set_name(book, "IOT_S", "Data!$B$20:$G$20"))
    assert "S (Data!B20:G20) is empty" in warnings(misplaced)


@pytest.mark.parametrize(("merged", "unit"), [("D2:E2", "per year"), ("D2:D3", "level")])
def test_a_merged_figure_that_could_mean_two_things_is_named(model, merged, unit):
    rows = growth(["Exports", "Branch 1", unit, 0.03], ["Exports", "Branch 2", unit], years=(2020, 2025))
    with pytest.raises(iotxl.InputError, match=f"Growth A!{merged} is merged"):
        stated(model({"Growth A": rows}, lambda book: book["Growth A"].merge_cells(merged)))


def test_words_and_rates_that_are_merged_down_hold_for_each_row(model):
    def merge(book):
        book["Growth A"]["D3"].number_format = "0%"
        for cells in ("A2:D2", "A3:A4", "C3:C4", "D3:D4"):
            book["Growth A"].merge_cells(cells)

    rows = growth(["Demand side"], ["Exports", "Branch 1", "per year", 0.03], [None, "Branch 2"])
    assert stated(model({"Growth A": rows}, merge)) == [("Exports", f"Branch {i}", 2010, 2020, 0.03) for i in (1, 2)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "rate"),
    [('0.0"%"', 0.005), (r"0.0\%", 0.005), ('0.0" per cent"', 0.005), ("0.0%", 0.5), ("0.00_%", 0.5), ("0.0", 0.5)],
)
def test_a_rate_is_what_its_cell_shows(model, code, rate):
    path = model(
        {"Growth A": growth([*EXPORTS, 0.5])}, lambda book: setattr(book["Growth A"]["D2"], "number_format", code)
    )
    assert stated(path)[0][-1] == rate


@pytest.mark.slow
@pytest.mark.parametrize(
    "heading",
    [
        "2030F",
        "2030 (f)",
        "2030E",
        "2030*",
        "FY2030",
        "FY 2030",
        "FY30",
        "2029/30",
        "FY2029-30",
        "2025-30",
        "2026–2030",
        "2025 to 2030",
        "by 2030",
    ],
)
def test_years_as_planners_head_them(model, heading):
    rows = growth([*EXPORTS, 0.01, 0.02], years=("2010-25", heading))
    assert [row[2:] for row in stated(model({"Growth A": rows}))] == [(2010, 2025, 0.01), (2025, 2030, 0.02)]


@pytest.mark.parametrize("text", ["2030s", "2030 Q1", "2030-06", "2035-2030", "30", "2030 high"])
def test_other_headings_are_no_years(text):
    assert parse_period(text) is None


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Growth A": growth([*EXPORTS, 0.01], years=["2025-30"])}, "D1: this heading starts in 2025, but .* in 2010"),
        ({"Growth A": growth([*EXPORTS, 0.01], years=[datetime.date(2030, 1, 1)])}, "D1 holds a date, not a year"),
        ({"Technology": [[*TECHNOLOGY[0][:-1], "2010-20"], TECHNOLOGY[1]]}, "E1: .* is a span of years"),
    ],
)
def test_a_heading_that_is_not_the_window_is_refused(model, sheets, message):
    with pytest.raises(iotxl.InputError, match=message):
        stated(model(sheets))


@pytest.mark.parametrize("codes", [["47", "01", "05"], [47, 1, 5]])
def test_a_block_on_its_own_sheet_is_matched_by_code(model, codes):
    table = random_table(1, 3)._with(sectors=["01", "05", "47"])
    sheets = {"Jobs": [[None, *codes], ["Jobs", 470, 10, 50]]}
    path = model(sheets, lambda book: set_name(book, "IOT_S", "Jobs!$B$2:$D$2"), table)
    assert iotxl.read_table(path).satellites["Jobs"].tolist() == [10, 50, 470]


def test_a_code_that_the_table_lacks_is_named(model):
    table = random_table(1, 3)._with(sectors=["01", "05", "47"])
    sheets = {"Jobs": [[None, "47", "01", "06"], ["Jobs", 470, 10, 50]]}
    with pytest.raises(iotxl.InputError, match='unknown "06"; missing "05"'):
        iotxl.read_table(model(sheets, lambda book: set_name(book, "IOT_S", "Jobs!$B$2:$D$2"), table))


@pytest.mark.parametrize("named", [True, False])
def test_regions_and_sectors_as_pandas_writes_them(tmp_path, named):
    table = random_table(5, 4, zeros=0)
    sectors = [(region, sector) for region in ("North", "South") for sector in ("Farms", "Shops")]
    rows = pd.MultiIndex.from_tuples([*sectors, ("Both", "Value added")])
    columns = pd.MultiIndex.from_tuples([*sectors, ("Both", "Final demand")])
    cells = np.block([[table.Z, table.final_demand[:, None]], [table.primary_inputs, np.nan]])
    with pd.ExcelWriter(tmp_path / "t.xlsx", engine="openpyxl") as writer:
        pd.DataFrame(cells, rows, columns).to_excel(writer, sheet_name="Data")
        for name, area in {"Z": "C4:F7", "F": "G4:G7", "L": "C8:F8"}.items() if named else ():
            set_name(writer.book, name, f"Data!{area}")
    found = iotxl.read_table(tmp_path / "t.xlsx")
    assert found.sectors == ["North Farms", "North Shops", "South Farms", "South Shops"]
    np.testing.assert_allclose(found.Z, table.Z)


@pytest.mark.slow
@pytest.mark.parametrize("reference", ["Flows[]", "OFFSET(Data!$B$2,0,0,6,6)", "_xlfn.ANCHORARRAY(Data!$B$2)", "IOT_Z"])
def test_a_name_that_is_a_formula_is_told_to_name_fixed_cells(model, reference):
    with pytest.raises(iotxl.InputError, match=r"IOT_Z refers to .* name fixed cells"):
        iotxl.read_table(model(edit=lambda book: set_name(book, "IOT_Z", reference)))


def test_a_name_may_stand_for_another(model, base):
    def rename(book):
        set_name(book, "Flows", book.defined_names["IOT_Z"].attr_text)
        set_name(book, "IOT_Z", "Flows")

    assert_same(iotxl.read_table(model(edit=rename), sheet="Data"), base)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "reference"),
    [
        ("T", "10"),
        ("Z", "#REF!"),
        ("Z", "Data!$B$2:$C$3"),
        ("L", "Data!$A$1"),
        ("FM", "Data!$H$8:$J$8"),
        ("IOT_SS", "1"),
    ],
)
@pytest.mark.filterwarnings("ignore:model.xlsx:iotxl.IotxlWarning")
def test_the_users_own_names_are_ignored_with_a_note(model, base, name, reference):
    path = model(edit=lambda book: set_name(book, name, reference))
    assert_same(iotxl.read_table(path), base)
    assert f"The name {name} " in warnings(path)


@pytest.mark.parametrize(("reference", "taxes"), [("10", False), ("Data!$B$9", False), ("Data!$B$9:$G$9", True)])
@pytest.mark.filterwarnings("ignore:model.xlsx:iotxl.IotxlWarning")
def test_a_plain_name_is_a_block_only_if_it_fits(model, reference, taxes):
    def rename(book):
        del book.defined_names["IOT_T"]
        set_name(book, "T", reference)

    assert iotxl.read_table(model(edit=rename)).T.any() == taxes
