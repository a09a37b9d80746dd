"""Building iotxl.xlam for the Python that is running."""

import hashlib
import shlex
import site
import sys
import tempfile
from pathlib import Path

from iotxl.excel.install.package import as_addin, with_macros
from iotxl.excel.install.transport import NAME, PREPARE, transport_module, xlwings_version
from iotxl.excel.install.vba import addin_modules, ribbon
from iotxl.excel.install.windows import is_usable, usable_form
from iotxl.excel.workbooks import CREATED
from iotxl.inputs.formats.files import open_book
from iotxl.reports.page import Page
from iotxl.reports.render import Sheet, render
from iotxl.version import __version__

SETTINGS_SHEET = "iotxl.conf"
INTERPRETER, DLL_FOLDER = "INTERPRETER", "DLL FOLDER"
SERVER_ON_WINDOWS, COMMAND_ON_MAC, FUNCTIONS_ON_MAC = "SERVER ON WINDOWS", "COMMAND ON MAC", "FUNCTIONS ON MAC"
XLWINGS_VERSION, IOTXL_VERSION, FINGERPRINT = "XLWINGS VERSION", "IOTXL VERSION", "VBA FINGERPRINT"


def dll_name() -> str:
    """xlwings' library, which Excel for Windows loads. It comes for 32 and for 64 bits, side by side."""
    bits = 64 if sys.maxsize > 2**32 else 32
    return f"xlwings{bits}-{xlwings_version()}.dll"


def current_settings() -> dict[str, str]:
    """What an add-in that is built now holds on its settings sheet."""
    python = Path(sys.executable)  # not resolved: the link in a virtual environment is what selects it
    interpreter = usable_form(python)
    # xlwings ends a button's command with &. After "cd / && python", that would leave a shell which holds
    # AppleScript's pipes open, so VBA would wait for Python while Python waited for Excel.
    on_mac = f"cd /; {shlex.quote(str(python))} -P"
    settings = {
        INTERPRETER: interpreter,
        SERVER_ON_WINDOWS: f'"{interpreter}" -B -P -c "{PREPARE};import xlwings;xlwings.serve(\'$(CLSID)\')"',
        COMMAND_ON_MAC: on_mac,
        FUNCTIONS_ON_MAC: f"{on_mac} -m iotxl.excel.mac_functions",
        DLL_FOLDER: usable_form(_dll_folder(python)),
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
        XLWINGS_VERSION: xlwings_version(),
        IOTXL_VERSION: __version__,
        FINGERPRINT: _fingerprint(),
    }
    if not is_usable(tempfile.gettempdir()):  # VBA's Environ would spoil it, and a button needs it for its log
        settings["TEMP DIR"] = usable_form(Path(tempfile.gettempdir()))
    return settings


def _dll_folder(python: Path) -> Path:
    """Beside Python, or above it in a virtual environment, or in the user's folder after pip install --user."""
    folders = (python.parent, Path(sys.prefix), Path(site.getuserbase()))
    return next((folder for folder in folders if (folder / dll_name()).exists()), python.parent)


def _fingerprint() -> str:
    sources = "".join([*addin_modules().values(), ribbon()])
    return hashlib.sha256(sources.encode()).hexdigest()[:16]


def settings_in(addin: Path) -> dict[str, str]:
    rows = open_book(addin).grid(SETTINGS_SHEET).rows.values()
    return {str(row[0]): str(row[1]) for row in rows if len(row) > 1}


def build_addin() -> bytes:
    modules = {**addin_modules(), NAME: transport_module()}

    def draw(page: Page) -> None:
        for row, setting in enumerate(current_settings().items()):
            page.across(row, 0, setting)

    plain = render([Sheet(SETTINGS_SHEET, draw, is_result=False)], created=CREATED)
    return as_addin(with_macros(plain, modules), ribbon())
