"""A workbook of each released format must keep working. The files in formats/ are never rebuilt."""

from pathlib import Path

import pytest

import iotxl
from iotxl.version import FORMAT_VERSION
from tests.support import run

FORECAST_YEAR = {1: 2015, 2: 2025}
# Figures that follow from what each file states: a result sheet, some of its sectors, and their output.
OUTPUTS = {
    1: [("Paper 2020", slice(None), [1305, 286, 208, 692, 1031]), ("Diversified 2025", -2, 30)],
    2: [
        ("Baseline 2035", slice(1, 3), [36_900 * 1.018**8 * 1.015**5, 12_010 * 1.02**13]),
        ("Diversified 2035", slice(-2, None), [700, 900]),
    ],
}
# GDP at market prices. Baseline's is stated. The others are what the release that saved the file gave.
GDP = {
    1: {},
    2: {"Baseline 2035": 106_110 * 1.0262**8 * 1.0243**5, "Diversified 2035": 155_224, "Price reform 2035": 148_132},
}


@pytest.mark.slow
@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_the_example_of_each_format_still_runs_whole(version, tmp_path, capsys):
    book, out = Path(__file__).parent / "formats" / f"format_{version}.xlsx", tmp_path / "out.xlsx"
    forecast = ["forecast", "--year", FORECAST_YEAR[version]]
    for command in (["impact"], ["multipliers"], forecast, ["convert"], ["project"]):
        status, printed, error = run(capsys, command[0], book, *command[1:], "-o", out)
        assert status == 0, error
    assert "every assumption is met" in printed and "was not read" not in printed and "ignored" not in printed
    for sheet, sectors, output in OUTPUTS[version]:
        assert iotxl.read_table(out, sheet).output[sectors] == pytest.approx(output)
    for sheet, gdp in GDP[version].items():
        assert iotxl.read_table(out, sheet).accounts()["GDP"] == pytest.approx(gdp, abs=1)
