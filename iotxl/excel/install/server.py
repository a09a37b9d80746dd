"""Doing on Windows what the add-in's VBA does: load xlwings' DLL, start Python's server, and call a function.

`python -m iotxl.excel.install.server DLL COMMAND` is doctor's trial. Without an answer, it fails.
"""

import ctypes
import importlib
import os
import sys
from typing import Any

from iotxl.excel.startup import prepare

START, STOP = 1, -1
_TEXT = 8  # COM's VT_BSTR


class Variant(ctypes.Structure):
    """COM's VARIANT, as far as it is needed here."""

    _fields_ = (("kind", ctypes.c_ushort), ("spare", ctypes.c_ushort * 3), ("pointers", ctypes.c_void_p * 2))


def activate(dll: str, line: str, mode: int) -> int:
    """Start the server of a command line, or stop it. Returns the address of its interface."""
    if sys.platform != "win32":
        raise OSError("xlwings' DLL runs on Windows only")
    result = Variant()
    if ctypes.WinDLL(dll).XLPyDLLActivateAuto(ctypes.byref(result), line.encode("mbcs", "replace"), mode):
        cause = ctypes.wstring_at(result.pointers[0]) if result.kind == _TEXT else "no cause was given"
        raise OSError(cause.splitlines()[0])
    return result.pointers[0]


def call(address: int, name: str, *values: Any) -> Any:
    pythoncom, client = importlib.import_module("pythoncom"), importlib.import_module("win32com.client")
    server = client.Dispatch(pythoncom.ObjectFromAddress(address, pythoncom.IID_IDispatch))
    return server.CallUDF("iotxl.excel.udfs", name, values)


def _try(dll: str, command: str) -> None:
    line = f'{os.environ["COMSPEC"]} /C "{command} 1"'  # as XLPyCommand.bas puts it together
    try:
        answer = call(activate(dll, line, START), "LEONTIEF", 0.5, None)
    finally:
        activate(dll, line, STOP)
    if answer != 2:
        raise SystemExit(f"LEONTIEF(0.5) gave {answer}, not 2")


if __name__ == "__main__":
    prepare()
    _try(*sys.argv[1:])
