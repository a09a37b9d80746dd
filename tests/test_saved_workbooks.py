"""A workbook of each released format must keep working. The files in formats/ are never rebuilt."""

from pathlib import Path

import pytest

import iotxl
from iotxl.version import FORMAT_VERSION
from tests.support import run


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_the_example_of_each_format_still_runs_whole(version, tmp_path, capsys):
    book, out = Path(__file__).parent / "formats" / f"format_{version}.xlsx", tmp_path / "out.xlsx"
    for command in (["impact"], ["multipliers"], ["forecast", "--year", 2015], ["convert"], ["project"]):
        status, printed, error = run(capsys, command[0], book, *command[1:], "-o", out)
        assert status == 0, error
    assert "every assumption is met" in printed and "was not read" not in printed and "ignored" not in printed
    assert iotxl.read_table(out, "Paper 2020").output == pytest.approx([1305, 286, 208, 692, 1031])
    assert iotxl.read_table(out, "Diversified 2025").output[-2] == pytest.approx(30)
