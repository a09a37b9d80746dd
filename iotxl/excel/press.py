"""Where a button's macro enters Python."""

import tempfile
import traceback
from typing import Any

from iotxl.errors import IotxlError
from iotxl.excel.button import Button
from iotxl.excel.buttons import BUTTONS
from iotxl.excel.delivery import Changed, deliver
from iotxl.excel.install.systems import ADDIN, MAC, system
from iotxl.excel.session import Cancelled, Session
from iotxl.reports.render import Report

_UNCHANGED = "Nothing was changed. Any results in the workbook are those of the last run that succeeded."


def press(key: str, addin: bool = True) -> None:
    """Run a button on the active workbook. Without the `addin`, that workbook holds iotxl's VBA itself."""
    workbook = _excel().books.active
    button = BUTTONS.get(key)
    excel = Session(workbook, f"iotxl: {button.label}" if button else "iotxl", ADDIN if addin else workbook.name)
    if button is None:
        excel.tell(["This button is from another version of iotxl. Close Excel and run: iotxl install"], is_error=True)
        return
    try:
        if lines := run(button, excel).lines:
            excel.tell(lines)
    except Cancelled:
        pass
    except Changed as error:
        excel.tell([str(error)], is_error=True)
    except IotxlError as error:
        excel.tell([str(error), "", _UNCHANGED], is_error=True)
    except Exception as error:  # xlwings would show the traceback
        excel.tell([f"iotxl stopped: {type(error).__name__}: {error}", "", _UNCHANGED, _logged()], is_error=True)


def run(button: Button, excel: Session) -> Report:
    try:
        excel.progress(button.label)
        report = button.action(excel)
        notes = deliver(excel, report.sheets, maker=button.key) if report.sheets else []
    finally:
        excel.app.status_bar = False
    return Report(report.sheets, [*report.lines, *notes])


def _excel() -> Any:
    import xlwings

    # On a Mac, xlwings looks for the caller among the workbooks, where an add-in is not listed.
    return xlwings.apps.active if system() == MAC else xlwings.Book.caller().app


def _logged() -> str:
    handle, name = tempfile.mkstemp(".txt", "iotxl-error-")
    with open(handle, "w", encoding="utf-8") as file:
        traceback.print_exc(file=file)
    return f"If it happens again, report it with the file {name}"
