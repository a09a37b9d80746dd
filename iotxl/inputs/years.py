"""Years, in cells and in names."""

import re
from typing import NamedTuple

from iotxl.errors import InputError
from iotxl.inputs.cells import DATE, Grid
from iotxl.limits import FIRST_YEAR, LAST_YEAR
from iotxl.text import key

_EARLIEST_IN_A_NAME = 1900  # a smaller number in a name is a code or a size
_LONGEST_SHORT_SPAN = 50  # years; 2030-06 is a month, and does not end in 2106
_BEFORE = r"(?:(?:fy|cy|y|year|fiscal year|by|to|until|end|end of)[ .']?)?"
_STATUS = r"[feapb]|fc|fcst|est|proj|forecast|estimated?|project(?:ion|ed)|plan(?:ned)?|target|budget|actual|fy|年度?|г"
_AFTER = rf"(?: ?[(\[]?(?:{_STATUS})\.?[)\]]?)? ?\**"
_YEAR = rf"{_BEFORE}(\d[,. ]?\d{{3}})(?:[.,]0+)?{_AFTER}"
_YEARS = re.compile(rf"'?{_YEAR}(?: ?(?:[-‐‑–—−/]|to) ?{_BEFORE}(\d\d|\d{{4}}){_AFTER})?")
_SHORT_FISCAL_YEAR = re.compile(r"fy[ ']?(?=\d\d(?!\d))")


class Period(NamedTuple):
    """What a heading says: a `year`, and a `start` if it is a span of years such as 2025-30."""

    year: int
    start: int | None = None


def year_in(name: str) -> int | None:
    """The year in a file's or a sheet's name, if it holds just one."""
    numbers = map(int, re.findall(r"(?<!\d)\d{4}(?!\d)", name))
    years = {number for number in numbers if _EARLIEST_IN_A_NAME <= number <= LAST_YEAR}
    return years.pop() if len(years) == 1 else None


def parse_period(text: str) -> Period | None:
    """A year as planners head it: 2030, 2030F, FY2030, or 2025-30. A fiscal year, 2029/30, counts by its end."""
    match = _YEARS.fullmatch(_SHORT_FISCAL_YEAR.sub("fy20", key(text)))
    if not match:
        return None
    first = last = int(re.sub(r"\D", "", match[1]))
    if match[2] and len(match[2]) == 4:
        last = int(match[2])
    elif match[2]:
        last = first + (int(match[2]) - first) % 100
        if last - first > _LONGEST_SHORT_SPAN:
            return None
    if not FIRST_YEAR <= first <= last <= LAST_YEAR:
        return None
    return Period(last, first if last - first > 1 else None)


def read_period(grid: Grid, row: int, column: int) -> Period:
    address = grid.address(row, column)
    if grid.cell(row, column) == DATE:
        raise InputError(f"{address} holds a date, not a year. Set its format to General, and type four digits.")
    text = grid.text(row, column)
    if period := parse_period(text):
        return period
    raise InputError(f'{address}: "{text}" is not a year. Type four digits, such as 2030.')


def read_year(grid: Grid, row: int, column: int) -> int:
    period = read_period(grid, row, column)
    if period.start is not None:
        raise InputError(
            f'{grid.address(row, column)}: "{grid.text(row, column)}" is a span of years, and one year is needed here. '
            f"Type one, such as {period.year}."
        )
    return period.year
