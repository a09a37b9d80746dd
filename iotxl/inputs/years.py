"""Years, in cells and in names."""

import re

from iotxl.errors import InputError
from iotxl.inputs.cells import Grid
from iotxl.limits import FIRST_YEAR, LAST_YEAR


def year_in(name: str) -> int | None:
    """The year in a file's or a sheet's name, if it holds just one."""
    years = {int(digits) for digits in re.findall(r"(?<!\d)\d{4}(?!\d)", name) if 1900 <= int(digits) <= LAST_YEAR}
    return years.pop() if len(years) == 1 else None


def read_year(grid: Grid, row: int, column: int) -> int:
    text = grid.text(row, column)
    match = re.fullmatch(r"'?(\d)[,. ]?(\d{3})(?:[.,]0+)?", text)
    if not match or not FIRST_YEAR <= (year := int(match[1] + match[2])) <= LAST_YEAR:
        raise InputError(f'{grid.address(row, column)}: "{text}" is not a year. Type four digits, such as 2030.')
    return year
