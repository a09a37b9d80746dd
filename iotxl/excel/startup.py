"""The first thing that Python does when Excel for Windows starts it."""

import importlib
import os
import sys

_UNUSED = ("pandas", "matplotlib", "plotly", "polars", "PIL")  # xlwings imports each of these that it finds


def prepare() -> None:
    """Leave Excel's current folder, which may be that of a workbook someone sent, and import xlwings quickly."""
    os.chdir(sys.prefix)
    hidden = [name for name in _UNUSED if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        importlib.import_module("xlwings")
    finally:
        for name in hidden:
            del sys.modules[name]
