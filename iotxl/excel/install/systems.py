"""Where Excel for Windows and Excel for Mac differ."""

import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from iotxl.excel.values import rows_of
from iotxl.inputs.cells import Fault

ADDIN = "iotxl.xlam"
WINDOWS, MAC = "win32", "darwin"
_NO_TIMEOUT = -1  # appscript otherwise gives up on an answer after 60 seconds


def system() -> str:
    return sys.platform


def startup_folder() -> Path | None:
    """The folder whose files Excel opens, and trusts, at every start. None where there is no Excel."""
    if system() == WINDOWS:
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming") / "Microsoft/Excel/XLSTART"
    if system() == MAC:
        office = Path.home() / "Library/Group Containers/UBF8T346G9.Office"
        return office / "User Content.localized/Startup.localized/Excel"
    return None


def scratch_folder() -> Path | None:
    """Where temporary files go, if not to the usual place. Excel for Mac opens only its own files unasked."""
    return Path.home() / "Library/Containers/com.microsoft.Excel/Data" if system() == MAC else None


def most_cells_in_a_call() -> int:
    """AppleScript times out on much more than this. On Windows, it keeps 32-bit Excel within its memory."""
    return 250_000 if system() == MAC else 2_000_000


def stored_values(cells: Any) -> Sequence[Sequence[Any]]:
    """The values of an xlwings Range with every digit, which `Value` does not keep for currency."""
    if system() != MAC:
        return rows_of(cells.api.Value2)
    # AppleScript passes an error cell as a "missing value", and only the text that it shows tells it from a blank.
    values, texts = rows_of(cells.api.value2.get()), rows_of(cells.api.string_value.get())
    return [[_mac_value(*cell) for cell in zip(*row, strict=True)] for row in zip(values, texts, strict=True)]


def _mac_value(value: Any, text: Any) -> Any:
    if value != "" and isinstance(value, int | float | str):
        return value
    return Fault.error(text) if isinstance(text, str) and text.startswith("#") else None


def run_macro(app: Any, name: str, *arguments: str) -> Any:
    """Run a VBA macro, and wait for as long as it takes."""
    if system() == MAC:
        numbered = {f"arg{number}": value for number, value in enumerate(arguments, 1)}
        return app.api.run_VB_macro(name, timeout=_NO_TIMEOUT, **numbered)
    return app.macro(name)(*arguments)


def show_message(app: Any, text: str, title: str, *, is_error: bool = False, can_cancel: bool = False) -> bool:
    """Show a message for as long as the user leaves it open. Returns whether they pressed OK."""
    if system() != MAC:
        mode = "critical" if is_error else "info"
        return app.alert(text, title, buttons="ok_cancel" if can_cancel else "ok", mode=mode) == "ok"
    # xlwings' own alert does the same, but with the usual timeout.
    words = importlib.import_module("appscript").k
    dialogs = importlib.import_module("osax").OSAX(pid=app.pid)
    dialogs.activate()
    reply = dialogs.display_alert(
        title,
        message=text,
        buttons=["Cancel", "OK"] if can_cancel else "OK",
        as_=words.critical if is_error else words.informational,
        timeout=_NO_TIMEOUT,
    )
    return reply[words.button_returned] == "OK"
