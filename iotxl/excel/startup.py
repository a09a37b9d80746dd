"""The first thing that Python does when Excel starts it, and the one way in which iotxl imports xlwings."""

import atexit
import importlib
import os
import sys
from pathlib import Path
from typing import Any

_UNUSED = ("pandas", "matplotlib", "plotly", "polars", "PIL")  # xlwings imports each of these that it finds
_ENGINES = ("xlwings._xlwindows", "xlwings._xlmac")
_CONDA_FOLDERS = ("", "Library/mingw-w64/bin", "Library/usr/bin", "Library/bin", "Scripts", "bin")


def prepare() -> None:
    """Leave Excel's current folder, which may be that of a workbook someone sent, and import xlwings quickly."""
    os.chdir(sys.prefix)
    if sys.platform == "win32":
        _activate_conda(Path(sys.base_prefix))
        _mend_temporary_folder()
    hidden = [name for name in _UNUSED if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_xlwings()
    finally:
        for name in hidden:
            del sys.modules[name]


def import_xlwings() -> Any:
    """xlwings, without the hook that it leaves to run when Python ends.

    On Windows that hook force-kills every Excel that has no workbook window, such as one that another program drives.
    On a Mac it runs any macro called CleanUp in every Excel, even one of the user's own.
    """
    try:
        return importlib.import_module("xlwings")
    finally:
        for name in _ENGINES:
            if engine := sys.modules.get(name):
                atexit.unregister(engine.cleanup)


def _activate_conda(home: Path) -> None:
    """Let numpy and pywin32 find conda's DLLs, as `conda activate` would. Excel starts Python without that."""
    if not (home / "conda-meta").is_dir():
        return
    folders = [str(home / name) for name in _CONDA_FOLDERS if (home / name).is_dir()]
    os.environ["PATH"] = os.pathsep.join([*folders, os.environ.get("PATH", "")])
    os.environ["CONDA_PREFIX"] = str(home)
    if sys.platform == "win32":
        for folder in folders:
            os.add_dll_directory(folder)


def _mend_temporary_folder() -> None:
    """xlwings' DLL passes variables on in the ANSI code page, which turns other letters into question marks."""
    if sys.platform == "win32" and "?" in os.environ.get("TEMP", "") + os.environ.get("TMP", ""):
        import ctypes

        local_app_data, longest_path = 28, 260
        folder = ctypes.create_unicode_buffer(longest_path)
        ctypes.windll.shell32.SHGetFolderPathW(None, local_app_data, None, 0, folder)
        os.environ["TEMP"] = os.environ["TMP"] = os.path.join(folder.value, "Temp")
