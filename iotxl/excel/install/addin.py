"""Building iotxl.xlam for the Python that is running."""

import hashlib
import shlex
import site
import sys
from pathlib import Path

from iotxl.excel.install.package import as_addin, with_macros
from iotxl.excel.install.transport import NAME, transport_module, xlwings_version
from iotxl.excel.install.vba import addin_modules, ribbon
from iotxl.excel.workbooks import CREATED
from iotxl.inputs.formats.files import open_book
from iotxl.reports.page import Page
from iotxl.reports.render import Sheet, render
from iotxl.version import __version__

SETTINGS_SHEET = "iotxl.conf"
INTERPRETER, DLL_FOLDER = "INTERPRETER", "DLL FOLDER"
XLWINGS_VERSION, IOTXL_VERSION, FINGERPRINT = "XLWINGS VERSION", "IOTXL VERSION", "VBA FINGERPRINT"


def dll_name() -> str:
    """xlwings' library, which Excel for Windows loads. It comes for 32 and for 64 bits, side by side."""
    return f"xlwings64-{xlwings_version()}.dll"


def current_settings() -> dict[str, str]:
    """What an add-in that is built now holds on its settings sheet."""
    python = Path(sys.executable)  # not resolved: the link in a virtual environment is what selects it
    folders = (python.parent, Path(sys.prefix), Path(site.getuserbase()))
    sources = "".join([*addin_modules().values(), ribbon()])
    return {
        INTERPRETER: str(python),
        "COMMAND ON MAC": f"cd / && {shlex.quote(str(python))} -P",
        DLL_FOLDER: str(next((folder for folder in folders if (folder / dll_name()).exists()), python.parent)),
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
        XLWINGS_VERSION: xlwings_version(),
        IOTXL_VERSION: __version__,
        FINGERPRINT: hashlib.sha256(sources.encode()).hexdigest()[:16],
    }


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
