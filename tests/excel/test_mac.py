"""The Mac's route: the add-in's VBA compiled for a Mac, and its shell commands run for real by `bash --posix`.

A Mac's /bin/sh is that. pyOpenVBA has no files, so three short procedures are swapped; test_libreoffice.py runs them.
"""

import re
import shutil
import subprocess
import sys
import time
import types
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from pyopenvba.interpreter import _preprocess
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method

from iotxl.excel import mac_functions
from iotxl.excel.examples import Examples
from iotxl.excel.install import addin as building
from iotxl.excel.install import installer, systems, trials
from iotxl.excel.install.vba import source
from iotxl.excel.values import SEVERAL_AREAS
from iotxl.inputs.cells import Fault
from iotxl.jobs.example.workbook import paper_table
from tests.excel.books import through_vba
from tests.excel.com import to_vba
from tests.excel.standin import Excel, with_body
from tests.excel.test_failures import failure
from tests.excel.test_functions import example_arguments
from tests.excel.windows import MISSING

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="Windows has no bash")]
_SYSTEM = """
Function Environ(name)
    Environ = CreateObject("Mac").Home()
End Function
Function AppleScriptTask(script, handler, parameter)
    AppleScriptTask = CreateObject("Mac").RunScript(script, handler, parameter)
End Function
"""


def do_shell_script(line):
    """As AppleScript does, this waits until the shell has ended and nothing holds its pipes."""
    return subprocess.run([shutil.which("bash"), "--posix", "-c", line], capture_output=True, text=True, timeout=120)


class Mac(VBAObject):
    def __init__(self, home):
        self.home, self.commands, self.requests, self.allows_scripts = home, [], [], True

    @method
    def Home(self):
        return str(self.home)

    @method
    def RunScript(self, script, handler, line):
        assert f"on {handler}(" in source(script)
        self.commands.append(line)
        if not self.allows_scripts:
            raise vba.error(5)
        done = do_shell_script(line)
        return done.stderr if done.returncode else "done"

    @method
    def Save(self, path, numbers):
        self.requests.append(np.array(numbers.items, "<f8").tobytes())
        Path(path).write_bytes(self.requests[-1])

    @method
    def Load(self, path):
        numbers = np.fromfile(path, "<f8").tolist()
        return vba.VBAArray([(1, len(numbers))], items=numbers)

    @method
    def Remove(self, path):
        Path(path).unlink()


@pytest.fixture
def mac(monkeypatch, addin, tmp_path):
    monkeypatch.setitem(_preprocess.DEFAULT_CONSTANTS, "Mac", True)
    excel = Excel(monkeypatch, addin)
    excel.computer = Mac(tmp_path / "Bob's $HOME")
    excel.computer.home.mkdir()
    monkeypatch.setattr(excel.model.interpreter.host, "create", lambda _: excel.computer)
    module = with_body(source("IotMac.bas"), "Sub WriteNumbers", 'CreateObject("Mac").Save filePath, numbers')
    module = with_body(module, "Sub ReadNumbers", 'numbers = CreateObject("Mac").Load(filePath)')
    module = with_body(module, "Sub DeleteFile", 'CreateObject("Mac").Remove filePath')
    excel.add_module("IotMac", module)
    excel.add_module("OperatingSystem", _SYSTEM)
    return excel


def test_every_function_gives_what_it_gives_on_windows(mac):
    for example in Examples(paper_table()).examples:
        given = [None if value is MISSING else value for value in example_arguments(example.function.name)]
        found = through_vba(mac, example.function.name, *map(to_vba, given))
        assert [list(row) for row in found] == [pytest.approx(row) for row in example.result]
    assert not list(mac.computer.home.iterdir())


def test_every_digit_blank_error_and_letter_reaches_python_and_none_enters_the_command(mac):
    text = 'نفط 🛢 \'; touch marker; "$(x)"'
    sheet = mac.app.books.add().sheets[0]
    numbers = [0.1 + 0.2, 5e-324, -1.7976931348623157e308]
    block = vba.VBAArray([(1, 3), (1, 2)], items=[*numbers, vba.EMPTY, vba.VBAErrorValue(2042), True])
    row = vba.VBAArray([(1, 2)], items=[1.0, 2.0])
    utf16 = "".join(map(chr, np.frombuffer(text.encode("utf-16-le"), "<u2")))  # as VBA holds it
    through_vba(mac, "RAS", block, row, utf16, sheet.range("A1,C1").api.inner)
    assert mac_functions.decoded(mac.computer.requests[0]) == [
        [["RAS"]],
        [[numbers[0], None], [numbers[1], Fault.error("#N/A")], [numbers[2], True]],
        [[1, 2]],
        [[text]],
        [[SEVERAL_AREAS]],
        [[None]],
    ]
    (command,) = mac.computer.commands
    assert "touch" not in command and "RAS" not in command


def test_bad_input_gives_an_error_and_its_message(mac):
    assert 'matrix holds "نفط"' in failure(through_vba(mac, "LEONTIEF", "نفط"))


def test_a_repeated_call_is_remembered_but_not_one_that_differs_in_the_last_digit(mac):
    next_to_half = np.nextafter(0.5, 1).item()
    answers = [through_vba(mac, "LEONTIEF", share) for share in (0.5, next_to_half, 0.5, next_to_half)]
    assert answers[:2] == answers[2:] and answers[0] == 2 < answers[1]
    assert len(mac.computer.commands) == 2


def test_an_excel_that_runs_no_script_from_a_cell_says_so_and_is_asked_once(mac):
    mac.computer.allows_scripts = False
    for share in (0.5, 0.25):
        assert "experimental on a Mac" in failure(through_vba(mac, "LEONTIEF", share))
    assert len(mac.computer.commands) == 1
    assert not list(mac.computer.home.iterdir())


def test_a_python_that_has_gone_is_reported(mac):
    settings = mac.com.Workbooks("iotxl.xlam").Worksheets(1)
    row = list(building.current_settings()).index(building.FUNCTIONS_ON_MAC) + 1
    settings.Range(f"B{row}").Value = "cd /; /gone/python"
    assert "/gone/python: No such file" in failure(through_vba(mac, "LEONTIEF", 0.5))


def button_command(interpreter, code, log):
    """The shell command of xlwings' own AppleScript, put together as the script does it."""
    script = next(iter(installer.applescripts().values())).decode()
    expression = re.search(r"set ShellCommand to (.*?)\n\s*try", script, re.DOTALL)[1]
    values = {"PythonInterpreter": interpreter, "PYTHONPATH": "false;;;;;;;", "PythonCommand": code, "LOG_FILE": log}
    values |= {"WorkbookName": "iotxl.xlam", "ApplicationFullName": "/Applications/Microsoft Excel"}
    parts = re.findall(r'"((?:\\.|[^"\\])*)"|([A-Za-z_]+)', expression)
    return "".join(str(values[name]) if name else text.replace('\\"', '"') for text, name in parts)


def wait_for(path):
    for _ in range(1200):
        if path.exists():
            return True
        time.sleep(0.1)
    return False


def test_a_buttons_command_returns_while_python_still_runs(tmp_path, monkeypatch):
    python = tmp_path / "Application Support/مشروع's/python"
    python.parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    excel_is_free, finished = tmp_path / "free", tmp_path / "finished"
    # Like a button, this Python can finish only after VBA has had its answer from the shell.
    code = (
        f"import os, time; any(os.path.exists('{excel_is_free}') or time.sleep(0.1) for _ in range(300)); "
        f"os.path.exists('{excel_is_free}') and os.getcwd() == '/' and open('{finished}', 'w')"
    )
    command = button_command(building.current_settings()[building.COMMAND_ON_MAC], code, tmp_path / "log")
    assert do_shell_script(command).returncode == 0
    excel_is_free.touch()
    assert wait_for(finished), (tmp_path / "log").read_text()


def test_doctors_trials_run_the_macs_own_commands(monkeypatch):
    monkeypatch.setattr(systems, "sys", types.SimpleNamespace(platform="darwin"))
    settings = building.current_settings()
    assert trials.try_buttons(settings) == trials.try_functions_on_mac(settings) == ""
    assert "gone" in trials.try_functions_on_mac(settings | {building.FUNCTIONS_ON_MAC: "/gone/python"})


def test_a_message_waits_for_as_long_as_the_user_does(monkeypatch):
    monkeypatch.setattr(systems, "sys", types.SimpleNamespace(platform="darwin"))
    appscript, osax = mock.Mock(), mock.Mock()
    monkeypatch.setitem(sys.modules, "appscript", appscript)
    monkeypatch.setitem(sys.modules, "osax", osax)
    alert = osax.OSAX.return_value.display_alert
    alert.return_value = {appscript.k.button_returned: "Cancel"}
    assert not systems.show_message(mock.Mock(), "Name these ranges?", "iotxl", can_cancel=True)
    assert alert.call_args.kwargs["timeout"] <= 0  # appscript's word for none
