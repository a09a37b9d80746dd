"""An open workbook, unsaved edits included, as a book of cells. A sheet takes a few calls, whatever its size."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from iotxl.errors import LimitError
from iotxl.excel.install.systems import most_cells_in_a_call, stored_values
from iotxl.excel.services import Services
from iotxl.excel.values import cell_of
from iotxl.inputs.cells import Area, Book, Cell, Grid
from iotxl.inputs.formats.number_formats import Meaning, meaning_of
from iotxl.limits import MAX_SHEET_CELLS

VISIBLE, HIDDEN = "-1", "0"  # Excel's xlSheetVisible and xlSheetHidden
_ROWS_OF_XLS = 65_536

Rows = dict[int, list[Cell]]


@dataclass(frozen=True)
class SheetState:
    used_range: str
    is_protected: bool
    visibility: str


class OpenBook(Book):
    """A book that is open in Excel, and what decides whether it can take sheets. `workbook` is an xlwings Book."""

    def __init__(self, workbook: Any, services: Services) -> None:
        self._workbook, self._services = workbook, services
        name = workbook.name
        about, *records = services.records("IotDescribeBook", name)
        _, self._place, is_protected, saves_itself, row_count = about
        self.is_protected = bool(is_protected)
        self.saves_itself = bool(saves_itself)
        self.has_old_format = int(row_count) <= _ROWS_OF_XLS
        self.states: dict[str, SheetState] = {}
        names: dict[tuple[str | None, str], str] = {}
        for kind, label, *fields in records:
            if kind == "sheet":
                used_range, is_protected, visibility = fields
                self.states[label] = SheetState(used_range, bool(is_protected), visibility)
            else:
                names[_scope_and_name(label)] = fields[0]
        super().__init__(name, list(self.states), self._read_sheet, names)
        del self.folder  # so that it is looked for only if a model names a file beside it

    @cached_property
    def folder(self) -> Path | None:  # type: ignore[override]
        if "://" not in self._place:
            return Path(self._place) if self._place else None
        with suppress(Exception):  # on SharePoint xlwings may search a whole library for the local copy, in vain
            return Path(self._workbook.fullname).parent
        return None

    def _read_sheet(self, name: str) -> Grid:
        (used,) = Area.parse(self.states[name].used_range, name)
        if len(used.rows) * len(used.columns) > MAX_SHEET_CELLS:
            raise LimitError(
                f"Excel counts {used} as used, past the limit of {MAX_SHEET_CELLS:,} cells. "
                "Delete the rows below and the columns beside your data, save, and try again."
            )
        rows = _filled_rows(self._workbook.sheets[name], used)
        for address, number_format in self._services.records("IotNumberFormats", self.name, name):
            if meaning := meaning_of(number_format):
                _reinterpret(rows, Area.parse(address)[0], meaning)
        return Grid(name, rows, partial(self._merged_areas, name))

    def _merged_areas(self, sheet: str) -> list[Area]:
        addresses = dict.fromkeys(address for (address,) in self._services.records("IotMergedAreas", self.name, sheet))
        return [Area.parse(address, sheet)[0] for address in addresses]


def _scope_and_name(full_name: str) -> tuple[str | None, str]:
    """`'My sheet'!iot_z` gives ("My sheet", "IOT_Z"). A name of the whole workbook has no scope."""
    scope, _, name = full_name.rpartition("!")
    if scope.startswith("'"):
        scope = scope[1:-1].replace("''", "'")
    return scope or None, name.upper()


def _filled_rows(sheet: Any, used: Area) -> Rows:
    rows: Rows = {}
    rows_in_a_call = most_cells_in_a_call() // len(used.columns)
    for top in range(used.top, used.bottom + 1, rows_in_a_call):
        block = replace(used, top=top, bottom=min(top + rows_in_a_call - 1, used.bottom))
        for index, values in enumerate(stored_values(sheet.range(block.cells)), top):
            if any(value is not None for value in values):
                rows[index] = [*[None] * used.left, *map(cell_of, values)]
    return rows


def _reinterpret(rows: Rows, area: Area, meaning: Meaning) -> None:
    """Give the numbers of an area the meaning that their format gives them, such as a percentage or a date."""
    for index in area.rows:
        line = rows.get(index, [])
        for column, cell in enumerate(line[area.left : area.right + 1], area.left):
            if isinstance(cell, float):
                line[column] = meaning(cell)
