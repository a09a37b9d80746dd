"""`read_table` warns of whatever `iotxl check` ends with."""

import warnings

import pytest

import iotxl

LINES = [
    ",Farms,Mills,Households,Government",
    "Farms,15,50,30,5",
    "Mills,20,10,150,20",
    "Wages,40,90,,{}",
    "Operating surplus,25,50,,",
]


def written(folder, government_wages):
    path = folder / "table.csv"
    path.write_text("\n".join(LINES).format(government_wages))
    return path


def test_value_added_that_is_left_out_is_a_warning_at_the_callers_line(tmp_path):
    with pytest.warns(iotxl.IotxlWarning, match="table.csv: Check GDP: it is 33 less") as caught:
        assert iotxl.read_table(written(tmp_path, 33)).gdp == 205
    assert [warning.filename for warning in caught] == [__file__]


def test_a_sound_file_gives_no_warning(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert iotxl.read_table(written(tmp_path, "")).gdp == 205


@pytest.mark.slow
def test_canada_in_1990(tables):
    with pytest.warns(iotxl.IotxlWarning, match="Check GDP: it is 111,028 less"):
        iotxl.read_table(tables / "hard" / "oecd1995_can1990c.xls")
