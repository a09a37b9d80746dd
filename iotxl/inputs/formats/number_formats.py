"""What a cell's number format says about its number."""

import math
import re
from collections.abc import Callable, Mapping

from iotxl.inputs.cells import DATE, Cell, Fault
from iotxl.inputs.numbers import Percent, PercentPoints

Meaning = Callable[[float], Cell]

_LITERALS = re.compile(r'"[^"]*"|\\.|\[\$[^\]]*\]')
_LAYOUT = re.compile(r"_.|\*.|\[[^\]]*\]")  # padding, fill, colours and conditions
_PERCENT_WORDS = re.compile(r"[%％٪]|\b(?:per ?cent|pct|pp)\b", re.IGNORECASE)


def _date(value: float) -> Cell:
    return DATE


# ECMA-376, 18.8.30. The higher numbers are those of the East Asian and Thai editions of Excel.
_PERCENT_FORMATS = (9, 10, 67, 68)
_DATE_FORMATS = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82))


def meaning_of(number_format: str) -> Meaning | None:
    """What makes a cell of a number in this format. None stands for a plain number."""
    unpadded = re.sub(r'("[^"]*"|\\.)|[_*].', r"\1", number_format)
    code = _LAYOUT.sub("", _LITERALS.sub("", unpadded)).lower()
    if "%" in code:
        return Percent
    if re.search("yy|dd|mm|hh|d.m|m.d", code) and not re.search("[0#]", code):
        return _date
    if _PERCENT_WORDS.search(unpadded.replace("\\", "")):
        return PercentPoints
    return None


def meaning_by_number(number: int, custom: Mapping[int, str]) -> Meaning | None:
    """The same for a format's number. `custom` holds the formats that the workbook itself defines."""
    if number in custom:
        return meaning_of(custom[number])
    if number in _PERCENT_FORMATS:
        return Percent
    return _date if number in _DATE_FORMATS else None


def number_cell(value: float, meaning: Meaning | None) -> Cell:
    if not math.isfinite(value):
        return Fault.error(str(value))
    return meaning(value) if meaning else value
