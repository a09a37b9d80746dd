import numpy as np
import openpyxl
import pytest
import xlsxwriter

import iotxl
from tests.support import assert_same, growth, run, set_name, write_model


@pytest.fixture
def edited(tmp_path, base):
    """A model with some cells of sheet Data, or some names, changed."""

    def edit(cells=None, names=None, sheets=None, formats=None):
        path = write_model(tmp_path / "model.xlsx", base, sheets)
        book = openpyxl.load_workbook(path)
        for address, value in (cells or {}).items():
            book["Data"][address] = value
        for address, code in (formats or {}).items():
            book["Data"][address].number_format = code
        for name, reference in (names or {}).items():
            set_name(book, name, reference) if reference else book.defined_names.pop(name)
        book.save(path)
        return path

    return edit


@pytest.mark.parametrize("prefix", ["", "IOT_", "iot_"])
def test_either_form_of_the_names(tmp_path, base, prefix):
    table = iotxl.read_table(write_model(tmp_path / "m.xlsx", base, prefix=prefix))
    assert_same(table, base, tolerance=1e-15)
    assert (table.sectors, table.demand_labels) == (base.sectors, base.demand_labels)
    assert table.value_added_labels == base.value_added_labels


def test_blanks_and_dashes_are_zero_and_every_digit_is_kept(edited):
    cells = {"B2": None, "C2": "-", "D2": "..", "E2": "...", "F2": 0.94075961, "G2": "1 234,5"}
    table = iotxl.read_table(edited(cells, formats={"F2": '"$"#,##0.00'}))
    assert table.Z[0].tolist() == [0, 0, 0, 0, 0.94075961, 1234.5]


def test_columns_in_another_order_are_matched_by_label(edited, base):
    table = iotxl.read_table(edited({"B1": "Branch 2", "C1": "Branch 1"}))
    order = [1, 0, 2, 3, 4, 5]
    np.testing.assert_allclose(np.vstack([table.Z, table.L]), np.vstack([base.Z, base.L])[:, order])


def test_all_problems_are_reported_at_once(edited, capsys):
    sheets = {
        "Growth A": growth(["Exports", "All", "per year", 3]),
        "Growth B": growth(["Exports", "All", "yearlyy", 0.1]),
    }
    path = edited({"B2": "#N/A", "H3": "=1+1", "C10": "n.a."}, sheets=sheets)
    status, out, error = run(capsys, "project", path)
    assert (status, out) == (1, "")
    for cell in ("Data!B2 holds the error #N/A", "Data!H3 holds a formula", "Data!C10", "Growth A!D2", "Growth B!C2"):
        assert cell in error
    assert [file.name for file in path.parent.iterdir()] == ["model.xlsx"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"F": None}, "No range is named IOT_F or F"),
        ({"Z": "Data!$B$2:$F$7"}, "6 rows and 5 columns"),
        ({"L": "Data!$B$10:$F$11"}, r"L \(Data!B10:F11\) has 5 columns, but Z has 6"),
        ({"M": "Data!$B$7:$G$8"}, "overlaps"),
        ({"M": "#REF!"}, "refers to #REF!"),
        ({"IOT_M": "Data!$B$9:$G$9"}, "Delete the wrong one"),
        ({"Z": "Data!$B:$G"}, "past the limit of 3,000"),
        ({"IOT_FORMAT": "3"}, "workbook format 3.*Upgrade"),
    ],
)
def test_bad_names(edited, names, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        iotxl.read_table(edited(names=names))


def test_totals_inside_z_are_flagged(tmp_path):
    table = iotxl.Table([[1, 3, 4], [2, 4, 6], [3, 7, 10]], [5, 5, 10], [5, 5, 10])
    with pytest.raises(iotxl.InputError, match="last row and last column are totals"):
        iotxl.read_table(write_model(tmp_path / "m.xlsx", table))


def test_formulas_that_a_library_saved_as_zero_are_not_read_as_zero(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "m.xlsx") as book:
        sheet = book.add_worksheet("S")
        sheet.write_row("B2", [1, "=2*2"])
        sheet.write("B3", 4)
        for name, cell in {"Z": "$B$2", "F": "$C$2", "L": "$B$3"}.items():
            book.define_name(name, f"=S!{cell}")
    with pytest.raises(iotxl.InputError, match="S!C2 holds a formula with no saved value"):
        iotxl.read_table(tmp_path / "m.xlsx")
