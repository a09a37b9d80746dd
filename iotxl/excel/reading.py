"""An open workbook, unsaved edits included, as a book of cells. Cells are read in blocks."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from iotxl.errors import LimitError
from iotxl.excel.install.systems import stored_values
from iotxl.excel.values import cell_of
from iotxl.inputs.cells import DATE, Area, Book, Cell, Grid
from iotxl.inputs.formats.xlsx import shown_as
from iotxl.inputs.numbers import Percent
from iotxl.limits import MAX_SHEET_CELLS

_BLOCK_CELLS = 250_000  # in one call; AppleScript times out on much more


def read_open_book(workbook: Any) -> Book:
    """`workbook` is an xlwings Book."""
    sheets = [sheet.name for sheet in workbook.sheets]
    return Book(workbook.name, sheets, lambda name: _grid(workbook.sheets[name]), names_of(workbook), _folder(workbook))


def names_of(workbook: Any) -> dict[tuple[str | None, str], str]:
    names = {}
    for defined in workbook.names:
        scope, _, name = defined.name.rpartition("!")
        sheet = scope[1:-1].replace("''", "'") if scope.startswith("'") else scope
        names[sheet or None, name.upper()] = defined.refers_to or ""
    return names


def _folder(workbook: Any) -> Path | None:
    with suppress(Exception):  # xlwings cannot always find the local copy of a workbook on SharePoint
        if (path := Path(workbook.fullname)).is_absolute():
            return path.parent
    return None


def _grid(sheet: Any) -> Grid:
    (used,) = Area.parse(sheet.used_range.address, sheet.name)
    if len(used.rows) * len(used.columns) > MAX_SHEET_CELLS:
        raise LimitError(
            f"Excel counts {used} as used, past the limit of {MAX_SHEET_CELLS:,} cells. "
            "Delete the rows below and the columns beside your data, save, and try again."
        )
    rows: dict[int, list[Cell]] = {}
    step = _BLOCK_CELLS // len(used.columns)
    for top in range(used.top, used.bottom + 1, step):
        block = replace(used, top=top, bottom=min(top + step - 1, used.bottom))
        for index, values in enumerate(stored_values(sheet.range(block.cells)), top):
            if any(value is not None for value in values):
                rows[index] = [*[None] * used.left, *map(cell_of, values)]
    for area, code in _number_formats(sheet, rows, used):
        if kind := shown_as(code):
            for row, column in _numbers(rows, area):
                rows[row][column] = DATE if kind == "date" else Percent(rows[row][column])  # type: ignore[arg-type]
    return Grid(sheet.name, rows)


def _numbers(rows: dict[int, list[Cell]], area: Area) -> list[tuple[int, int]]:
    return [(i, j) for i in area.rows if i in rows for j in area.columns if isinstance(rows[i][j], float)]


def _number_formats(sheet: Any, rows: dict[int, list[Cell]], area: Area) -> Iterator[tuple[Area, str]]:
    """The formats of an area's numbers. Excel tells a range's format only if it has just one, so the area is halved.

    Formats mostly run in stripes, and halving along them keeps the calls few.
    """
    if not (numbers := _numbers(rows, area)):
        return
    columns = [column for _, column in numbers]
    area = Area(area.sheet, numbers[0][0], min(columns), numbers[-1][0], max(columns))
    code = sheet.range(area.cells).number_format
    if code is not None or len(numbers) == 1:
        yield area, code or ""
        return
    in_columns = len(area.columns) > 1 and (
        len(area.rows) == 1 or sheet.range(replace(area, right=area.left).cells).number_format is not None
    )
    if in_columns:
        middle = (area.left + area.right) // 2
        halves = replace(area, right=middle), replace(area, left=middle + 1)
    else:
        middle = (area.top + area.bottom) // 2
        halves = replace(area, bottom=middle), replace(area, top=middle + 1)
    for half in halves:
        yield from _number_formats(sheet, rows, half)
