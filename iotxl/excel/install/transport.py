"""The installed xlwings' VBA, changed so that only the add-in decides what is run.

As it comes, it obeys a .conf sheet in the active workbook and a .conf file beside it, runs code from its sheets, puts
its name into a shell command and the current folder on sys.path, and lets any formula call RunPython.
"""

import importlib.metadata
import importlib.util
import re
from pathlib import Path

from iotxl.errors import OutputError
from iotxl.excel.install.vba import source

NAME = "XlwingsTransport"
PREPARE = "import iotxl.excel.startup;iotxl.excel.startup.prepare()"  # what Python runs first, on Windows
_CLASS = f"""VERSION 1.0 CLASS
BEGIN
  MultiUse = -1  'True
END
Attribute VB_Name = "{NAME}"
Attribute VB_GlobalNameSpace = False
Attribute VB_Creatable = False
Attribute VB_PredeclaredId = False
Attribute VB_Exposed = False"""

# Each pattern, and what takes its place.
_CHANGES = {
    # No formula or shape can call the methods of a class. Its constants and declarations must be private.
    r'\AAttribute VB_Name = "xlwings"': _CLASS,
    r"^Public Const ": "Private Const ",
    r"^ *Declare ": "        Private Declare ",
    r"^Private Sub CleanUp\(": "Sub CleanUp(",
    # It sees the add-in only, never the user's workbook.
    r"\bActiveWorkbook\b": "ThisWorkbook",
    r'"myaddin"': '"iotxl"',
    r"^Function GetConfigFromSheet\([\s\S]*?^End Function\n": "",
    r"^Function GetConfig\([\s\S]*?^End Function\n": source("GetConfig.bas"),
    r"^Function XLPyCommand\([\s\S]*?^End Function\n": source("XLPyCommand.bas"),
    # Nothing is looked for in the current folder. prepare_sys_path would add it to sys.path even after -P.
    r'"cmd\.exe ': 'Environ("ComSpec") & " ',
    r" -B -c ": " -B -P -c ",
    r'import xlwings\.utils;xlwings\.utils\.prepare_sys_path\(\\""" & PYTHONPATH & "\\""\)': PREPARE,
    r"(?<=PythonInterpreter = )ToPosixPath\(PYTHON_MAC\)": 'GetConfig("COMMAND ON MAC")',
    # After pip install --user, the DLL is not beside the interpreter.
    r"(?<=LoadLibrary\()ParentFolder\(PYTHON_WIN\)": 'GetConfig("DLL FOLDER")',
}


def xlwings_version() -> str:
    return importlib.metadata.version("xlwings")


def xlwings_folder() -> Path:
    spec = importlib.util.find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise OutputError("xlwings is not installed in this Python. Run: pip install xlwings")
    return Path(spec.origin).parent


def transport_module() -> str:
    text = (xlwings_folder() / "xlwings_custom_addin.bas").read_text(encoding="cp1252")
    for pattern, replacement in _CHANGES.items():
        text, count = re.subn(pattern, replacement.replace("\\", r"\\"), text, flags=re.MULTILINE)
        if not count:
            raise OutputError(
                f"The VBA of xlwings {xlwings_version()} is not as iotxl knows it, so no safe add-in can be built. "
                'Upgrade iotxl, or run: pip install "xlwings<0.38"'
            )
    return text
