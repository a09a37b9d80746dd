"""Reading Excel's binary workbooks (.xlsb), after [MS-XLSB]."""

import struct
from collections.abc import Iterator
from functools import cached_property

from iotxl.inputs.cells import ERROR_CODES, NOT_CELLS, Area, Book, Cell, Fault, Grid, Rows
from iotxl.inputs.formats.archive import Archive, damage_explained
from iotxl.inputs.formats.number_formats import Meaning, meaning_by_number, number_cell

_WORKBOOK = "xl/workbook.bin"

# The types of record.
_ROW, _BLANK, _RK, _ERROR, _BOOLEAN, _REAL, _STRING, _SHARED = range(8)
_STRING_ITEM, _NAME, _FORMAT, _STYLE, _RICH_STRING, _SHEET, _MERGED = 19, 39, 44, 47, 62, 156, 176
_SHEET_LINKS, _CELL_STYLES_BEGIN, _CELL_STYLES_END = 362, 617, 618
_THIS_BOOK, _OTHER_BOOKS = (357, 358), (355, 667)
# Each record of a cell, and the kind of value in it. Types 8 to 11 are formulas, which begin with their value.
_CELLS = {kind: kind for kind in (*range(_BLANK, _SHARED + 1), _RICH_STRING)}
_CELLS |= {8: _STRING, 9: _REAL, 10: _BOOLEAN, 11: _ERROR}
# A short record gives no column, and follows the cell before it.
_SHORT_CELLS = {kind + 11: kind for kind in range(_BLANK, _SHARED + 1)} | {61: _RICH_STRING}

# The tokens of a name's formula. Those from 0x20 on come in three classes, which make no difference here.
_UNION, _BRACKETS, _INTEGER, _SUBEXPRESSION, _CELL_3D, _AREA_3D = 0x10, 0x15, 0x1E, 0x29, 0x3A, 0x3B
_COLUMN_BITS = 0x3FFF  # the other two say whether the reference is relative


def read_xlsb(archive: Archive) -> Book:
    package = _Package(archive)
    return Book(archive.name, list(package.sheets), package.grid, package.names)


class _Package:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        related = archive.relations(_WORKBOOK)
        self._parts = dict(related.values())
        self.sheets: dict[str, str] = {}
        records = list(_records(archive.read(_WORKBOOK)))
        every_sheet = []
        for body in (body for kind, body in records if kind == _SHEET):
            identifier, end = _string(body, 8)
            every_sheet.append(_string(body, end)[0])
            if identifier in related and related[identifier].kind == "worksheet":
                self.sheets[every_sheet[-1]] = related[identifier].part
        if not self.sheets:
            raise ValueError("not a workbook")
        self.names = dict(_names(records, every_sheet))

    def _optional(self, kind: str) -> Iterator[tuple[int, bytes]]:
        return _records(self.archive.read(self._parts.get(kind, "")))

    @cached_property
    def _strings(self) -> list[str]:
        return [_string(body, 1)[0] for kind, body in self._optional("sharedStrings") if kind == _STRING_ITEM]

    @cached_property
    def _meanings(self) -> dict[int, Meaning | None]:
        custom: dict[int, str] = {}
        formats: list[int] = []
        in_cell_styles = False
        for kind, body in self._optional("styles"):
            if kind == _FORMAT:
                custom[struct.unpack_from("<H", body)[0]] = _string(body, 2)[0]
            elif kind in (_CELL_STYLES_BEGIN, _CELL_STYLES_END):
                in_cell_styles = kind == _CELL_STYLES_BEGIN
            elif kind == _STYLE and in_cell_styles:
                formats.append(struct.unpack_from("<H", body, 2)[0])
        return {style: meaning_by_number(number, custom) for style, number in enumerate(formats)}

    def grid(self, sheet: str) -> Grid:
        rows, merged = Rows(f'Sheet "{sheet}"'), []
        row, column = 0, -1
        with damage_explained(self.archive.name), self.archive.open(self.sheets[sheet]) as stream:
            for kind, body in _records(stream.read()):
                if kind == _ROW:
                    row, column = struct.unpack_from("<I", body)[0], -1
                elif kind in _CELLS:
                    (column,) = struct.unpack_from("<I", body)
                    rows.put(row, column, self._value(_CELLS[kind], body[4:]))
                elif kind in _SHORT_CELLS:
                    column += 1
                    rows.put(row, column, self._value(_SHORT_CELLS[kind], body))
                elif kind == _MERGED:
                    top, bottom, left, right = struct.unpack_from("<4I", body)
                    merged.append(Area(sheet, top, left, bottom, right))
        return Grid(sheet, rows.rows, lambda: merged)

    def _value(self, kind: int, body: bytes) -> Cell:
        """`body` holds the style in three bytes, one byte of flags, and then the value."""
        if kind == _BLANK:
            return None
        if kind == _SHARED:
            return self._strings[struct.unpack_from("<I", body, 4)[0]] or None
        if kind in (_STRING, _RICH_STRING):
            return _string(body, 4 if kind == _STRING else 5)[0] or None
        if kind == _ERROR:
            return Fault.error(ERROR_CODES.get(body[4], "#N/A"))
        if kind == _BOOLEAN:
            return "TRUE" if body[4] else "FALSE"
        value = _packed_number(body[4:]) if kind == _RK else struct.unpack_from("<d", body, 4)[0]
        return number_cell(value, self._meanings.get(int.from_bytes(body[:3], "little")))


def _packed_number(body: bytes) -> float:
    """30 bits of an integer or of a double, perhaps in hundredths."""
    (bits,) = struct.unpack_from("<i", body)
    is_integer, in_hundredths = bits & 2, bits & 1
    value = float(bits >> 2) if is_integer else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return value / 100 if in_hundredths else value


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's type and body."""
    at = 0
    while at < len(data):
        kind, at = _seven_bits_a_byte(data, at)
        length, at = _seven_bits_a_byte(data, at)
        if at + length > len(data) or (kind == _ROW and not length):
            raise ValueError("a record is cut short")
        yield kind, data[at : at + length]
        at += length


def _seven_bits_a_byte(data: bytes, at: int) -> tuple[int, int]:
    """A number of up to four bytes, and where it ends."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            break
    return number, at


def _string(body: bytes, at: int) -> tuple[str, int]:
    """A text, and where it ends. A length of -1 stands for none."""
    (length,) = struct.unpack_from("<i", body, at)
    end = at + 4 + 2 * max(length, 0)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _names(records: list[tuple[int, bytes]], sheets: list[str]) -> Iterator[tuple[tuple[str | None, str], str]]:
    is_own = [kind in _THIS_BOOK for kind, _ in records if kind in (*_THIS_BOOK, *_OTHER_BOOKS)]
    links: list[str | None] = []  # the sheet that each link leads to, if it is one sheet of this workbook
    for kind, body in records:
        if kind == _SHEET_LINKS:
            for book, first, last in struct.iter_unpack("<Iii", body[4:]):
                links.append(sheets[first] if is_own[book] and 0 <= first == last else None)
        elif kind == _NAME:
            (scope,) = struct.unpack_from("<i", body, 5)
            name, end = _string(body, 9)
            (length,) = struct.unpack_from("<I", body, end)
            reference = _reference(body[end + 4 : end + 4 + length], links)
            yield (sheets[scope] if scope >= 0 else None, name.upper()), reference


def _reference(tokens: bytes, links: list[str | None]) -> str:
    """A name's formula as text, if it is a whole number or a list of ranges."""
    if len(tokens) == 3 and tokens[0] == _INTEGER:
        return str(int.from_bytes(tokens[1:], "little"))
    areas, at = [], 0
    while at < len(tokens):
        token = tokens[at] if tokens[at] < 0x20 else tokens[at] & 0x1F | 0x20
        if token in (_UNION, _BRACKETS, _SUBEXPRESSION):
            at += 3 if token == _SUBEXPRESSION else 1
            continue
        if token == _AREA_3D:
            link, top, bottom, left, right = struct.unpack_from("<HIIHH", tokens, at + 1)
            at += 15
        elif token == _CELL_3D:
            link, top, left = struct.unpack_from("<HIH", tokens, at + 1)
            bottom, right = top, left
            at += 9
        else:
            return NOT_CELLS
        if (sheet := links[link]) is None:
            return "#REF!"
        areas.append(Area(sheet, top, left & _COLUMN_BITS, bottom, right & _COLUMN_BITS))
    return ",".join(area.reference for area in areas) or "#REF!"
