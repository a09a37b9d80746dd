"""xlwings' real Windows code, made importable anywhere by standing in for pywin32. Import this before iotxl's udfs."""

import ctypes
import datetime
import io
import sys
import types
from unittest import mock

from iotxl.excel.startup import import_xlwings

xlwings = import_xlwings()

MISSING = -2147352572  # how COM passes an argument that was left out
VALUE_ERROR = -2146826273  # the cell #VALUE!
ERRORS = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#REF!": -2146826265, "#SPILL!": -2146826243}


class ComError(Exception):
    hresult = -2147352567


def _import():
    names = "pythoncom pywintypes win32api win32con win32gui win32process win32timezone win32com win32com.client"
    stubs = {name: mock.MagicMock(name=name) for name in names.split()}
    stubs["pythoncom"].__file__ = "stub"
    stubs["pywintypes"].TimeType = type("Time", (datetime.datetime,), {})
    stubs["pywintypes"].com_error = ComError
    stubs["pywintypes"].IID = str
    stubs["win32con"].configure_mock(MB_OK=0, MB_OKCANCEL=1, MB_ICONWARNING=48, MB_ICONINFORMATION=64)
    stubs["win32api"] = types.SimpleNamespace(MessageBox=None)
    if sys.platform == "win32":  # the code is there already, on the real pywin32
        from xlwings import _xlwindows, udfs

        vars(_xlwindows).update({name: stubs[name] for name in ("pywintypes", "win32api", "win32process")})
        return _xlwindows, udfs
    sys.modules.update(stubs)
    sys.modules["xlwings._win32patch"] = mock.MagicMock()
    sys.modules["xlwings.com_server"] = types.SimpleNamespace(loop=None)
    libraries = {name: mock.MagicMock() for name in ("oledll", "windll", "PyDLL")}
    with mock.patch.multiple(ctypes, create=True, **libraries):
        from xlwings import _xlwindows, udfs
    for name in stubs:
        del sys.modules[name]
    import_xlwings()  # takes away the exit hook that this engine has just left
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    return _xlwindows, udfs


engine, udfs = _import()


def call(name, *values):
    """A worksheet function through xlwings' own dispatch and conversion. Arguments not given are left out."""
    module = udfs.get_udf_module("iotxl.excel.udfs", None)
    missing = [MISSING] * (len(getattr(module, name).__xlfunc__["args"]) - len(values))
    return udfs.call_udf(module.__name__, name, (*values, *missing))


def imported_wrappers():
    """The VBA that xlwings' own Import Functions writes."""
    file, module = io.StringIO(), udfs.get_udf_module("iotxl.excel.udfs", None)
    udfs.generate_vba_wrapper(module.__name__, module, file, types.SimpleNamespace(Name="Model.xlsm"))
    return file.getvalue()
