"""What Excel hands over, as cells."""

from collections.abc import Sequence
from typing import Any

from iotxl.inputs.cells import Cell, Fault

# COM passes an error cell as this number plus Excel's own code. xlwings knows only the first seven codes.
_ERROR_BASE = -2146828288
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
SEVERAL_AREAS = Fault("has several areas. Select one rectangle")


def error_cell(code: int) -> Fault:
    """The cell that holds one of Excel's errors, such as 2042 for #N/A."""
    return Fault.error(_ERRORS.get(code, "value"))


def rows_of(value: Any) -> Sequence[Sequence[Any]]:
    """Excel gives one cell as a bare value, and sometimes one row as a flat list."""
    if not isinstance(value, list | tuple):
        return [[value]]
    return value if value and isinstance(value[0], list | tuple) else [value or [None]]


def cell_of(value: Any) -> Cell:
    if value is None or isinstance(value, float | Fault):
        return value
    if isinstance(value, str):
        return value or None
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int) and 2000 <= value - _ERROR_BASE < 3000:
        return error_cell(value - _ERROR_BASE)
    try:
        return float(value)
    except (TypeError, ValueError):
        return Fault("holds something that is not a number. Type a number")
