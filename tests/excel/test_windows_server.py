"""On Windows only: the add-in's own command line, xlwings' real DLL, and Python's real server."""

import ctypes
import itertools
import os
import shutil
import subprocess
import sys
from ctypes import byref, c_double, c_long, c_ushort, c_void_p
from pathlib import Path

import numpy as np
import pytest

from iotxl.excel.examples import Examples
from iotxl.excel.install import addin as building
from iotxl.excel.install import server, trials, windows
from iotxl.jobs.example.workbook import paper_table
from tests.excel.test_functions import example_arguments
from tests.excel.windows import ERRORS, MISSING

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "win32", reason="the DLL runs on Windows only")]
_TEST_NUMBERS = itertools.count()
NUMBER, TEXT, ERROR, ANY, ARRAY = 5, 8, 10, 12, 0x2000  # COM's kinds of VARIANT


class Variant(ctypes.Structure):
    """Built by hand, since pywin32 cannot send an error cell, nor an array that starts at 1 as a range's does."""

    class Value(ctypes.Union):
        _fields_ = (("number", c_double), ("code", c_long), ("pointer", c_void_p), ("size", c_void_p * 2))

    _fields_ = (("kind", c_ushort), ("value", Value))


class Parameters(ctypes.Structure):
    _fields_ = (("values", c_void_p), ("names", c_void_p), ("count", c_long), ("named", c_long))


def automation():
    library = ctypes.WinDLL("oleaut32")
    library.SafeArrayCreate.restype = library.SysAllocString.restype = c_void_p
    return library


def variant(value):
    if value is None or value is MISSING:
        return Variant()
    if isinstance(value, str):
        return Variant(TEXT, Variant.Value(pointer=automation().SysAllocString(value)))
    if isinstance(value, list | tuple):
        cells = [variant(cell) for column in zip(*value, strict=True) for cell in column]
        return array(cells, len(value), 1, len(value[0]), 1)
    if value in ERRORS.values():
        return Variant(ERROR, Variant.Value(code=value))
    return Variant(NUMBER, Variant.Value(number=value))


def array(items, *bounds):
    """`bounds` are the length and the first index of each dimension."""
    library, data, items = automation(), c_void_p(), (Variant * len(items))(*items)
    made = c_void_p(library.SafeArrayCreate(ANY, len(bounds) // 2, (c_long * len(bounds))(*bounds)))
    library.SafeArrayAccessData(made, byref(data))
    ctypes.memmove(data, items, ctypes.sizeof(items))
    library.SafeArrayUnaccessData(made)
    return Variant(ARRAY | ANY, Variant.Value(pointer=made))


def plain(found):
    """A result as VBA receives it. Only numbers, text and rectangular arrays of them can go into cells."""
    if found.kind == NUMBER:
        return found.value.number
    if found.kind == TEXT:
        return ctypes.wstring_at(found.value.pointer)
    assert found.kind == ARRAY | ANY
    library, made, data, last, shape = automation(), c_void_p(found.value.pointer), c_void_p(), c_long(), []
    for dimension in range(library.SafeArrayGetDim(made)):
        library.SafeArrayGetUBound(made, dimension + 1, byref(last))
        shape.append(last.value + 1)
    library.SafeArrayAccessData(made, byref(data))
    cells = [plain(item) for item in (Variant * int(np.prod(shape))).from_address(data.value)]
    assert not any(isinstance(cell, list) for cell in cells)
    return np.array(cells, object).reshape(shape, order="F").tolist()


def call(address, name, *values):
    """CallUDF through IDispatch::Invoke, as VBA does it. The arguments go last first."""
    import pythoncom

    arguments = array([variant(value) for value in values], len(values), 0)
    given = (Variant * 3)(arguments, variant(name), variant("iotxl.excel.udfs"))
    member = pythoncom.ObjectFromAddress(address, pythoncom.IID_IDispatch).GetIDsOfNames("CallUDF")
    invoke = ctypes.WINFUNCTYPE(ctypes.HRESULT, c_long, c_void_p, c_long, c_ushort, *[c_void_p] * 4)(6, "Invoke")
    parameters, result = Parameters(ctypes.addressof(given), None, 3, 0), Variant()
    invoke(c_void_p(address), member, bytes(16), 0, 1, byref(parameters), byref(result), None, None)
    return plain(result)


@pytest.fixture
def command(excel):
    """A function that gives the command line which the add-in's VBA puts together."""
    excel.model.add_module("Function Server()\nSet t = New XlwingsTransport\nServer = t.XLPyCommand()\nEnd Function")
    return lambda: excel.model.run("Server").replace("%ComSpec%", os.environ["COMSPEC"])


@pytest.fixture
def start(addin, request):
    """XLPy. Spaces at the end of the line give each test a server of its own."""
    dll = str(Path(building.settings_in(addin)[building.DLL_FOLDER]) / building.dll_name())
    padding = " " * next(_TEST_NUMBERS)

    def start(line):
        request.addfinalizer(lambda: server.activate(dll, line + padding, server.STOP))
        return server.activate(dll, line + padding, server.START)

    return start


def test_every_function_answers_through_the_dll(start, command):
    address = start(command())
    for example in Examples(paper_table()).examples:
        found = call(address, example.function.name, *example_arguments(example.function.name))
        rows = np.atleast_2d(np.array(found, object)).tolist()
        assert rows == [pytest.approx(row) for row in example.result], example.function.name
    coefficients = np.random.default_rng(0).random((100, 100)) / 100
    inverse = np.linalg.inv(np.eye(100) - coefficients)
    np.testing.assert_allclose(call(address, "LEONTIEF", coefficients.tolist(), None), inverse)
    assert call(address, "LEONTIEF", [[0.5, None], [None, 0.5]], None) == [[2, 0], [0, 2]]
    for cell, shown in ((ERRORS["#N/A"], "#N/A"), ("نفط", "نفط")):
        message = call(address, "LEONTIEF", [[0.1, cell], [0.2, 0.3]], None)
        assert message.startswith("#iotxl: matrix, row 1, column 2") and shown in message


def test_the_dll_notices_a_python_that_cannot_start(start, command):
    with pytest.raises(OSError, match="Python process exited"):  # and does not wait for its timeout
        start(command().replace("import iotxl.", "import gone."))


def test_the_vbas_next_command_replaces_a_server_that_has_died(start, command, excel):
    import pythoncom
    import win32api
    import win32com.client
    import win32event

    address = start(command())
    python = win32com.client.Dispatch(pythoncom.ObjectFromAddress(address, pythoncom.IID_IDispatch))
    terminate_and_wait = 0x100001
    process = win32api.OpenProcess(terminate_and_wait, False, python.Var(python.Call(python.Module("os"), "getpid")))
    win32api.TerminateProcess(process, 1)
    win32event.WaitForSingleObject(process, 10_000)
    with pytest.raises((OSError, pythoncom.com_error)):
        call(address, "LEONTIEF", 0.5, None)
    excel.shell.server_is_dead = True
    excel.model.run("LEONTIEF", 0.5)  # the VBA finds the same
    assert call(start(command()), "LEONTIEF", 0.5, None) == 2


def test_the_real_exit_hook_is_gone():
    code = (
        "import iotxl.excel.startup; iotxl.excel.startup.prepare(); import xlwings._xlwindows as engine; "
        "engine.Apps.cleanup = lambda: print('hook')"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == b""


def test_doctor_does_not_pass_on_the_terminals_variables(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", "only in this terminal")
    environment = {name.upper(): value for name, value in trials.excel_environment().items()}
    assert "PATH" in environment and environment.get("PYTHONPATH") != "only in this terminal"


def test_python_in_a_folder_outside_the_code_page_answers(tmp_path, monkeypatch):
    home = tmp_path / "محمد 王"
    shutil.copytree(sys.base_prefix, home, ignore=shutil.ignore_patterns("Lib", "Doc", "tcl"))
    if not windows.is_usable(windows.usable_form(home)):
        pytest.skip("this drive keeps no short names")
    (home / "Temp").mkdir()
    variables = {"PYTHONHOME": sys.base_prefix, "PYTHONPATH": os.pathsep.join(sys.path)}
    variables |= {"TEMP": str(home / "Temp"), "TMP": str(home / "Temp")}
    monkeypatch.setattr(trials, "excel_environment", lambda: os.environ | variables)
    monkeypatch.setattr(sys, "executable", str(home / "python.exe"))
    settings = building.current_settings()
    assert trials.try_buttons(settings) == trials.try_functions_on_windows(settings) == ""
