"""Reading Excel's binary workbooks (.xlsb), after [MS-XLSB]. Only cell values are read, not names or formats."""

import math
import struct
import zipfile
from collections.abc import Iterator

from iotxl.inputs.cells import ERROR_CODES, Book, Cell, Fault, Grid, Rows
from iotxl.inputs.formats.xlsx import damage_explained, relations

_ROW, _RK, _SHARED, _STRING_ITEM, _RICH_STRING, _SHEET = 0, 2, 7, 19, 62, 156
_ERROR, _BOOLEAN, _STRING = (3, 11), (4, 10), (6, 8)  # as a constant, and as the value of a formula
_CELLS = {*range(2, 12), _RICH_STRING}


def read_xlsb(name: str, archive: zipfile.ZipFile) -> Book:
    targets = relations(archive, "xl/workbook.bin")
    sheets = {}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            relation, end = _string(body, 8)
            if targets.get(relation, ("", ""))[0] == "worksheet":
                sheets[_string(body, end)[0]] = targets[relation][1]
    shared = dict(targets.values()).get("sharedStrings")
    items = _records(archive.read(shared)) if shared in archive.namelist() else iter(())
    strings = [_string(body, 1)[0] for kind, body in items if kind == _STRING_ITEM]

    def grid(sheet: str) -> Grid:
        with damage_explained(name):
            return Grid(sheet, _rows(archive.read(sheets[sheet]), strings, Rows(f'Sheet "{sheet}"')))

    return Book(name, list(sheets), grid)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's type and body. Its type and its length are written seven bits to a byte."""
    at = 0
    while at < len(data):
        header = []
        for _ in ("type", "length"):
            number = 0
            for shift in (0, 7, 14, 21):
                number, at = number | (data[at] & 0x7F) << shift, at + 1
                if data[at - 1] < 0x80:
                    break
            header.append(number)
        kind, length = header
        if at + length > len(data) or (kind == _ROW and not length):
            raise ValueError("a record is cut short")
        yield kind, data[at : at + length]
        at += length


def _string(body: bytes, at: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<i", body, at)
    end = at + 4 + 2 * max(length, 0)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _rows(data: bytes, strings: list[str], rows: Rows) -> dict[int, list[Cell]]:
    index = 0
    for kind, body in _records(data):
        if kind == _ROW:
            (index,) = struct.unpack_from("<I", body)
        elif kind in _CELLS:
            rows.put(index, struct.unpack_from("<I", body)[0], _value(kind, body[8:], strings))
    return rows.rows


def _value(kind: int, body: bytes, strings: list[str]) -> Cell:
    if kind == _SHARED:
        return strings[struct.unpack_from("<I", body)[0]] or None
    if kind in _STRING or kind == _RICH_STRING:
        return _string(body, int(kind == _RICH_STRING))[0] or None
    if kind in _ERROR:
        return Fault.error(ERROR_CODES.get(body[0], "#N/A"))
    if kind in _BOOLEAN:
        return "TRUE" if body[0] else "FALSE"
    if kind == _RK:  # 30 bits of an integer or of a double, perhaps in hundredths
        (bits,) = struct.unpack_from("<i", body)
        value = float(bits >> 2) if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
        value = value / 100 if bits & 1 else value
    else:
        (value,) = struct.unpack_from("<d", body)
    return value if math.isfinite(value) else Fault.error(str(value))
