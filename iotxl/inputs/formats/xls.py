"""Reading Excel 97-2003 workbooks (.xls) through xlrd, which keeps error cells apart from blanks."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlrd

from iotxl.errors import IotxlError
from iotxl.inputs.cells import DATE, ERROR_CODES, Area, Book, Cell, Fault, Grid, Rows
from iotxl.inputs.formats.xlsx import damaged, protected, shown_as
from iotxl.inputs.numbers import Percent


def read_xls(name: str, data: bytes) -> Book:
    if "EncryptedPackage".encode("utf-16-le") in data:  # a protected .xlsx is kept inside the older container
        raise protected(name)
    with _explained(name):
        workbook = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True, formatting_info=True
        )
        sheets = workbook.sheet_names()
        codes = (workbook.format_map[style.format_key].format_str or "" for style in workbook.xf_list)
        percent = {index for index, code in enumerate(codes) if shown_as(code) == "percent"}
        names = dict(_names(workbook, sheets))

    def grid(sheet: str) -> Grid:
        with _explained(name):
            page, rows = workbook.sheet_by_name(sheet), Rows(f'Sheet "{sheet}"')
            for index in range(page.nrows):
                rows.add(range(index, index + 1), [_value(cell, percent) for cell in page.row(index)])
            workbook.unload_sheet(sheet)
        return Grid(sheet, rows.rows)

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
            boxes = name.result.value if name.result and name.result.kind == xlrd.oREF else None
            references = [
                "'{}'!{}".format(sheets[sheet].replace("'", "''"), Area("", top, left, bottom - 1, right - 1).cells)
                for sheet, _, top, bottom, left, right in (box.coords for box in boxes or ())
                if sheet >= 0
            ]
            scope = sheets[name.scope] if name.scope >= 0 else None
            yield (scope, name.name.upper()), ",".join(references) or "#REF!"


def _value(cell: Any, percent: set[int]) -> Cell:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        if not math.isfinite(cell.value):
            return Fault.error(str(cell.value))
        return Percent(cell.value) if cell.xf_index in percent else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Fault.error(ERROR_CODES.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return DATE if cell.ctype == xlrd.XL_CELL_DATE else cell.value or None
