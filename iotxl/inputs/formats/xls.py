"""Reading Excel 97-2003 workbooks (.xls) through xlrd, which keeps error cells apart from blanks."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import xlrd

from iotxl.errors import IotxlError
from iotxl.inputs.cells import DATE, ERROR_CODES, NOT_CELLS, UNSAVED_FORMULA, Area, Book, Cell, Fault, Grid, Rows
from iotxl.inputs.formats.archive import damaged, protected
from iotxl.inputs.formats.number_formats import Meaning, meaning_of, number_cell

_FORMULA, _END_OF_SHEET = 0x06, 0x0A  # types of record, in [MS-XLS]
_EXCEL_97 = 80  # as xlrd numbers the versions
_ALWAYS_AND_ON_LOAD = 3  # a formula's two flags that ask for it to be calculated
_EMPTY_TEXT_TOKENS = (b"\x17\x00\x00", b"\x17\x00\x01")  # "" in a formula


def read_xls(name: str, data: bytes) -> Book:
    if "EncryptedPackage".encode("utf-16-le") in data:  # a protected .xlsx is kept inside the older container
        raise protected(name)
    with _explained(name):
        workbook = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True, formatting_info=True
        )
        sheets = workbook.sheet_names()
        by_format = {number: meaning_of(one.format_str or "") for number, one in workbook.format_map.items()}
        meanings = {index: by_format.get(style.format_key) for index, style in enumerate(workbook.xf_list)}
        names = dict(_names(workbook, sheets))

    def grid(sheet: str) -> Grid:
        with _explained(name):
            page, rows = workbook.sheet_by_name(sheet), Rows(f'Sheet "{sheet}"')
            for index in range(page.nrows):
                rows.add_row(index, _row(page, index, meanings))
            for formula in _never_calculated(list(_formulas(workbook, page.number))):
                rows.put(formula.row, formula.column, UNSAVED_FORMULA)
            merged = [Area(sheet, top, left, bottom - 1, right - 1) for top, bottom, left, right in page.merged_cells]
            if workbook.on_demand:
                workbook.unload_sheet(sheet)
        return Grid(sheet, rows.rows, lambda: merged)

    return Book(name, sheets, grid, names)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except (IotxlError, MemoryError):
        raise
    except Exception as error:  # xlrd meets a damaged file with errors of every kind
        raise (protected if "encrypted" in str(error) else damaged)(name) from None


def _names(workbook: Any, sheets: list[str]) -> Iterator[tuple[tuple[str | None, str], str]]:
    for name in workbook.name_obj_list:
        if name.scope >= -1:
            scope = sheets[name.scope] if name.scope >= 0 else None
            yield (scope, name.name.upper()), _reference(name.result, sheets)


def _reference(result: Any, sheets: list[str]) -> str:
    if result is None or result.kind == xlrd.oERR:
        return "#REF!"
    if result.kind == xlrd.oNUM and result.value is not None:
        return f"{result.value:g}"
    if result.kind != xlrd.oREF or not result.value:
        return NOT_CELLS
    references = []
    for sheet, _, top, bottom, left, right in (box.coords for box in result.value):
        if sheet < 0:
            return "#REF!"
        references.append(Area(sheets[sheet], top, left, bottom - 1, right - 1).reference)
    return ",".join(references)


def _row(page: Any, row: int, meanings: dict[int, Meaning | None]) -> list[Cell]:
    cells: list[Cell] = []
    for column, (kind, value) in enumerate(zip(page.row_types(row), page.row_values(row), strict=True)):
        if kind == xlrd.XL_CELL_NUMBER:
            cells.append(number_cell(float(value), meanings.get(page.cell_xf_index(row, column))))
        else:
            cells.append(_other_cell(kind, value))
    return cells


def _other_cell(kind: int, value: Any) -> Cell:
    if kind == xlrd.XL_CELL_ERROR:
        return Fault.error(ERROR_CODES.get(value, "#N/A"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if value else "FALSE"
    return DATE if kind == xlrd.XL_CELL_DATE else value or None


class _Formula(NamedTuple):
    row: int
    column: int
    result: bytes
    flags: int
    tokens: bytes

    @property
    def is_blank(self) -> bool:
        return self.result[0] == 3 and self.result[6:] == b"\xff\xff"

    @property
    def is_zero_for_now(self) -> bool:
        return not any(self.result) and self.flags & _ALWAYS_AND_ON_LOAD == _ALWAYS_AND_ON_LOAD


def _formulas(workbook: Any, sheet: int) -> Iterator[_Formula]:
    """A sheet's formulas, from its records: xlrd does not say which cells are formulas."""
    if workbook.biff_version < _EXCEL_97:
        return
    data, at = workbook.mem, workbook._sh_abs_posn[sheet]
    while True:
        kind, length = struct.unpack_from("<HH", data, at)
        if kind == _END_OF_SHEET:
            return
        if kind == _FORMULA:
            row, column, _, result, flags = struct.unpack_from("<HHH8sH", data, at + 4)
            yield _Formula(row, column, result, flags, data[at + 26 : at + 4 + length])
        at += 4 + length


def _never_calculated(formulas: list[_Formula]) -> list[_Formula]:
    """All of a sheet's formulas, if a library gave them all a stand-in for a value: "" from xlwt, and 0 from others."""
    may_be_blank = all(any(token in formula.tokens for token in _EMPTY_TEXT_TOKENS) for formula in formulas)
    if all(formula.is_blank for formula in formulas) and not may_be_blank:
        return formulas
    return formulas if all(formula.is_zero_for_now for formula in formulas) else []
