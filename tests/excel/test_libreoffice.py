"""The example's formulas, recalculated by LibreOffice through the add-in's VBA.

Value stands for Value2, which LibreOffice lacks. For Windows, xlwings' DLL is swapped. For a Mac only AppleScriptTask
is, so the VBA really writes and reads its files.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pyopenvba.interpreter._preprocess import strip_directives

from iotxl.excel.examples import Examples
from iotxl.excel.install.addin import FUNCTIONS_ON_MAC, current_settings
from iotxl.excel.install.package import with_macros
from iotxl.excel.install.transport import NAME
from iotxl.excel.install.vba import addin_modules
from iotxl.excel.workbooks import model_workbook
from iotxl.jobs.example.workbook import example_sheets, paper_table
from tests.conftest import unavailable

HERE = Path(__file__).parent / "libreoffice"
SYSTEM_PYTHON = "/usr/bin/python3"


def twin_modules(is_mac):
    modules = {NAME: (HERE / f"{NAME}.cls").read_text(), "AppleScript": (HERE / "AppleScript.bas").read_text()}
    for name in ("IotFunctions", "IotPython", "IotMac"):
        text = strip_directives(addin_modules()[name], constants={"Mac": is_mac})
        modules[name] = text.replace(".Value2", ".Value")
    return modules


def recalculate(soffice, folder, steps, is_mac):
    if not Path(SYSTEM_PYTHON).exists() or subprocess.run([SYSTEM_PYTHON, "-c", "import uno"]).returncode:
        unavailable("LibreOffice's Python bridge (python3-uno) is not installed")
    plain = model_workbook([*example_sheets(), Examples(paper_table()).sheet()], macros=False)
    (folder / "twin.xlsm").write_bytes(with_macros(plain, twin_modules(is_mac)))
    scripts = folder / "profile/user/Scripts/python"
    scripts.mkdir(parents=True)
    shutil.copy(HERE / "office.py", scripts)
    command = [SYSTEM_PYTHON, HERE / "office.py", soffice, folder / "profile", folder / "twin.xlsm", json.dumps(steps)]
    places = {"PATH": "/usr/bin:/bin", "IOTXL_PYTHON": sys.executable, "IOTXL_ROOT": str(HERE.parents[2])}
    places |= {"HOME": str(folder), "IOTXL_FUNCTIONS_ON_MAC": current_settings()[FUNCTIONS_ON_MAC]}
    printed = subprocess.run(command, env=os.environ | places, stdout=subprocess.PIPE, check=True, timeout=240).stdout
    return [json.loads(line) for line in printed.splitlines()]


@pytest.mark.slow
@pytest.mark.parametrize("is_mac", [False, True], ids=["Windows", "Mac"])
def test_formulas_give_the_right_numbers_and_follow_their_inputs(soffice, tmp_path, is_mac):
    table = paper_table()
    examples = {example.function.name: example for example in Examples(table).examples}
    read = [["Functions", example.area.cells] for example in examples.values()]
    found = recalculate(soffice, tmp_path, [*read, ["Table", "C6", 168], *read], is_mac)
    before, after = (dict(zip(examples, part, strict=True)) for part in (found[: len(read)], found[len(read) :]))

    for name, example in examples.items():
        assert before[name] == [pytest.approx(row) for row in example.result], name
    changed = table.Z + np.outer([100, 0, 0, 0, 0], [0, 1, 0, 0, 0])
    for flows, results in ((table.Z, before), (changed, after)):
        inverse = np.linalg.inv(np.eye(5) - flows / (flows.sum(axis=0) + table.primary_inputs))
        np.testing.assert_allclose(results["LEONTIEF"], inverse)
        np.testing.assert_allclose(np.ravel(results["MULTIPLIERS"]), inverse.sum(axis=0))
        np.testing.assert_allclose(np.sum(results["RAS"], axis=1), [178, 93, 76, 209, 375])
    assert after["RAS"][0][1] > before["RAS"][0][1]
    assert after["IOCHECK"][0][0].startswith("NOT OK")
    assert after["IOPROJECT"][0][0] == "Error 2015"  # LibreOffice cannot take an error from a macro, and spells it out
    assert "does not balance" in after["IOPROJECT"][1][0]
