"""Where a button's macro enters Python."""

import atexit
import tempfile
import traceback
from contextlib import suppress
from typing import Any

from iotxl.errors import IotxlError
from iotxl.excel.button import Button
from iotxl.excel.buttons import BUTTONS
from iotxl.excel.delivery import Changed
from iotxl.excel.install.systems import ADDIN, MAC, WINDOWS, system
from iotxl.excel.services import Services
from iotxl.excel.session import Cancelled, Interrupted, Session
from iotxl.excel.startup import import_xlwings

_UNCHANGED = "Nothing was changed. Any results in the workbook are those of the last run that succeeded."
_OLD_ADDIN = "The add-in is from another version of iotxl. Close Excel and, in a terminal, run: iotxl install"
_OLD_MODULES = (
    "This workbook's iotxl modules are from another version of iotxl. In a terminal, run: iotxl install --vba DIR. "
    "Then press Alt+F11, remove the modules whose names start with Iot, and import the new files."
)


def press(key: str, addin: bool = True) -> None:
    """Run a button on the active workbook. Without the `addin`, that workbook holds iotxl's VBA itself."""
    app = _excel()
    if system() == MAC:
        atexit.register(_show_printed_errors, Services(app, ADDIN if addin else "xlwings.xlam"))
    workbook = app.books.active
    button = BUTTONS.get(key)
    excel = Session(workbook, f"iotxl: {button.label}" if button else "iotxl", ADDIN if addin else workbook.name)
    if button is None or not excel.services.are_current():
        excel.tell([_OLD_ADDIN if addin else _OLD_MODULES], is_error=True)
        return
    # The message is shown apart from the run, so that a fault in showing it is never taken for a failed run.
    lines, is_error = _outcome(button, excel)
    if lines:
        excel.tell(lines, is_error)


def _outcome(button: Button, excel: Session) -> tuple[list[str], bool]:
    """Run the button. Returns the message for the user, and whether it tells of an error."""
    try:
        with excel.escape.watched(excel.app.hwnd if system() == WINDOWS else None):
            return button.run(excel).lines, False
    except (Interrupted, KeyboardInterrupt):
        return ["You cancelled the run.", "", _UNCHANGED], False
    except Cancelled:
        return [], False
    except Changed as error:
        return [str(error)], True
    except IotxlError as error:
        return [str(error), "", _UNCHANGED], True
    except Exception as error:  # xlwings would show the traceback
        return [f"iotxl stopped: {type(error).__name__}: {error}", "", _UNCHANGED, _logged()], True


def _excel() -> Any:
    xlwings = import_xlwings()
    # On a Mac, xlwings looks for the caller among the workbooks, where an add-in is not listed.
    return xlwings.apps.active if system() == MAC else xlwings.Book.caller().app


def _show_printed_errors(transport: Services) -> None:
    """On a Mac, VBA does not wait for Python, so it must be told when to look at the log."""
    with suppress(Exception):
        transport.run("CleanUp")


def _logged() -> str:
    handle, name = tempfile.mkstemp(".txt", "iotxl-error-")
    with open(handle, "w", encoding="utf-8") as file:
        traceback.print_exc(file=file)
    return f"If it happens again, report it with the file {name}"
