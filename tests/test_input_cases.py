"""Inputs that have tripped other tools, through the public functions.

Cases of typed models are in models/test_typed_cells.py, and those of files in published/test_other_writers.py.
"""

import errno
import tempfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import iotxl
from tests.support import assert_same, growth, random_table, read_result, run, write_model

FLOWS = pd.DataFrame([[1.0, 2], [3, 4]], ["a", "b"], ["a", "b"])


def with_cells(path, **cells):
    book = openpyxl.load_workbook(write_model(path, random_table(1, 3)))
    for address, value in cells.items():
        book["Data"][address] = value
        book["Data"][address].number_format = '"$"#,##0.00'
    book.save(path)
    return path


def test_totals_are_matched_by_label():
    inverse = iotxl.leontief(FLOWS, pd.Series({"b": 20, "a": 10}))
    np.testing.assert_allclose(inverse, np.linalg.inv(np.eye(2) - [[0.1, 0.1], [0.3, 0.2]]))
    with pytest.raises(iotxl.InputError, match='unknown "c"; missing "a"'):
        iotxl.leontief(FLOWS, pd.Series({"b": 20, "c": 10}))


def test_an_idle_sector_gives_no_nan():
    np.testing.assert_allclose(iotxl.leontief([[1, 0], [0, 0]], [10, 0]), [[1 / 0.9, 0], [0, 1]])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("leontief", [[[0.1, np.nan], [0.2, 0.1]]], "row 1, column 2"),
        ("leontief", [[[0.7, 0.3], [0.3, 0.7]]], "not productive.*sector 1"),
        ("leontief", [[[10, 20], [30, 5]]], "look like flows.*output"),
        ("ras", [np.ones((2, 2)), [40, 60], [50, 51]], "100.*101"),
        ("ras", [np.eye(2), [1, 2], [2, 1]], "(?is)row.*column|column.*row"),
    ],
)
def test_what_has_no_answer_is_refused(function, arguments, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        getattr(iotxl, function)(*arguments)


def test_ras_keeps_signs_and_takes_totals_as_a_row_or_a_column():
    result = iotxl.ras([[5, -6], [3, 4]], [[1], [8]], [[7, 2]]).matrix
    np.testing.assert_allclose([result.sum(axis=1), result.sum(axis=0)], [[1, 8], [7, 2]], rtol=1e-7)
    assert np.sign(result).tolist() == [[1, -1], [1, 1]]
    np.testing.assert_array_equal(result, iotxl.ras([[5, -6], [3, 4]], [1, 8], [7, 2]).matrix)


def test_totals_inside_z_are_flagged(tmp_path):
    table = iotxl.Table([[1, 3, 4], [2, 4, 6], [3, 7, 10]], [5, 5, 10], [5, 5, 10])
    with pytest.raises(iotxl.InputError, match="last row and last column are totals"):
        iotxl.read_table(write_model(tmp_path / "m.xlsx", table))


def test_an_error_is_named_a_dash_is_zero_and_currency_keeps_its_digits(tmp_path):
    with pytest.raises(iotxl.InputError, match="Data!C2 holds the error #N/A"):
        iotxl.read_table(with_cells(tmp_path / "m.xlsx", B2=1, C2="#N/A", D2=3))
    table = iotxl.read_table(with_cells(tmp_path / "m.xlsx", B2=None, C2="-", D2="..", B3="...", C3=0.94075961))
    assert table.Z.ravel()[:5].tolist() == [0, 0, 0, 0, 0.94075961]


@pytest.mark.slow
def test_zero_growth_gives_the_base_back_and_labels_stay_text(tmp_path, capsys):
    labels = ["=1+1", "+A1", "http://x"]
    table = random_table(1, 3)._with(sectors=labels)
    path = write_model(tmp_path / "m.xlsx", table, {"Growth A": growth(["Final demand", "All", "per year", 0])})
    assert run(capsys, "project", path)[0] == 0
    book = openpyxl.load_workbook(tmp_path / "m_results.xlsx")
    assert_same(read_result(book, "A 2020"), table)
    written = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value in labels]
    assert {(cell.data_type, cell.hyperlink) for cell in written} == {("s", None)}


@pytest.mark.parametrize("name", ["imports", "Imports", "output", "Output", "value added", "income"])
def test_a_satellite_never_takes_the_place_of_a_result(name):
    bare = random_table(1, 3)
    table = iotxl.Table(
        bare.Z, bare.F, bare.L, bare.M, bare.T, satellites={name: [7, 8, 9]}, value_added_labels=["Wages", "Surplus"]
    )
    without = table._with(satellites={})
    for analyse in (iotxl.multipliers, lambda one: iotxl.impact(one, [1, 2, 3])):
        own, usual = analyse(table), analyse(without)
        assert len(own.columns) > len(usual.columns) and own.columns.is_unique
        pd.testing.assert_frame_equal(own[usual.columns], usual)


@pytest.mark.parametrize("command", [["demo"], ["new", "m.xlsm"]])
def test_a_full_disk_gets_one_line(tmp_path, capsys, monkeypatch, command):
    def refuse(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "mkdtemp", refuse)
    monkeypatch.setattr("os.fsync", refuse)
    status, _, error = run(capsys, *command)
    assert (status, error.count("\n")) == (1, 1) and "No space left" in error
    assert not list(tmp_path.iterdir())


@pytest.fixture
def regional():
    """A table made from pandas objects on a MultiIndex, and that index."""
    base = random_table(2, 4)
    index = pd.MultiIndex.from_product([["North", "South"], ["Farms", "Shops"]])
    jobs = pd.DataFrame([[1.0, 2, 3, 4]], ["Jobs"], index)
    blocks = (
        pd.DataFrame(base.Z, index, index),
        pd.Series(base.final_demand, index),
        pd.Series(base.primary_inputs, index),
    )
    return blocks, jobs, index


def test_satellites_may_be_a_data_frame_either_way_round(regional):
    blocks, jobs, _ = regional
    for given in (jobs.iloc[:, ::-1], jobs.T.iloc[::-1], jobs.loc["Jobs"]):
        assert iotxl.Table(*blocks, satellites=given).satellites["Jobs"].tolist() == [1, 2, 3, 4]


def test_a_series_on_the_multiindex_whole_or_in_part_is_matched_by_label(regional):
    blocks, _, index = regional
    table = iotxl.Table(*blocks)
    part = pd.Series([500.0], index[[3]])
    for given in (part, part.to_dict(), pd.Series({"south shops": 500.0})):
        pd.testing.assert_frame_equal(iotxl.impact(table, given), iotxl.impact(table, [0, 0, 0, 500]))
        assert iotxl.update(table, given).table.final_demand[3] == pytest.approx(500)
    regions = pd.Series(index.get_level_values(0), index)
    assert iotxl.aggregate(table, regions).sectors == ["North", "South"]
    assert iotxl.Table(table.Z, table.F, table.L, sectors=index).sectors == table.sectors
