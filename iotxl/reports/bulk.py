"""The cells of a sheet, written in bulk.

XlsxWriter takes about ten times as long over a cell as the work requires, and drops a number's 17th digit. So it writes
all but the cells: formats, shared texts, names, charts and page set-up. `write_with_cells` then copies its file, and
sets the cells into the rows of each sheet, as the `c` elements that it would have written.

No text of a user's is put into XML here: a cell of text holds only an index into XlsxWriter's list of texts.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import BinaryIO

import orjson
from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from iotxl.engine.arrays import Array

Span = tuple[int, int, int, int]  # top, left, bottom, right; counted from 0, ends included
Content = bytes  # of a cell: all of its XML after the address
RowWriter = Callable[[int], bytes]  # from a row of the sheet, counted from 0, to a block's cells in it

_ROW = re.compile(rb'<row r="(\d+)"(?: spans="[^"]*")?([^>]*?)(?:/>|>(.*?)</row>)', re.DOTALL)  # spans are optional
_CELL = re.compile(rb'<c r="([A-Z]+)\d+"([^>]*/>|.*?</c>)', re.DOTALL)
_PACKING_LEVEL = 1  # three times as fast as the usual 6, for files a tenth larger
_CHUNK_BYTES = 1 << 18  # handed to the compressor at once: few calls, and little memory


def blank(style: int) -> Content:
    return b' s="%d"/>' % style


def text(style: int, index: int) -> Content:
    return b' s="%d" t="s"><v>%d</v></c>' % (style, index)


def number(style: int, value: float) -> Content:
    return b' s="%d"><v>%b</v></c>' % (style, _digits(value))


def arithmetic(style: int, formula: str, value: float) -> Content:
    """A formula that needs no escaping, without its equals sign, and its cached value."""
    return b' s="%d"><f>%b</f><v>%b</v></c>' % (style, formula.encode(), _digits(value))


@dataclass(frozen=True)
class Block:
    """A matrix of finite numbers in one style. To its left may stand columns of `labels`, which `span` includes."""

    span: Span
    values: Array
    style: int
    labels: Sequence[Sequence[Content]] = ()

    def writer(self) -> RowWriter:
        top, left, _, right = self.span
        first_number = left + len(self.labels)
        # In the pattern of a row, # stands for the row's number, and %b for a label's content or a number's digits.
        cells = [b'<c r="%b#"%%b' % _letters(column) for column in range(left, first_number)]
        for column in range(first_number, right + 1):
            cells.append(b'<c r="%b#" s="%d"><v>%%b</v></c>' % (_letters(column), self.style))
        pattern = b"".join(cells)

        if self.labels:
            records = list(zip(*self.labels, *map(_all_digits, self.values.T), strict=True))
            return lambda row: pattern.replace(b"#", b"%d" % (row + 1)) % records[row - top]
        return lambda row: pattern.replace(b"#", b"%d" % (row + 1)) % tuple(_all_digits(self.values[row - top]))


@dataclass
class Cells:
    """A sheet's cells: `singles` by row and column, and `blocks`, which never overlap each other.

    A single cell takes the place of a block's, and one that XlsxWriter wrote itself takes the place of either.
    """

    singles: dict[int, dict[int, Content]] = field(default_factory=lambda: defaultdict(dict))
    blocks: list[Block] = field(default_factory=list)


def write_with_cells(file: BinaryIO, workbook: bytes, sheets: Sequence[Cells], on_sheet: Callable[[int], None]) -> None:
    """Write XlsxWriter's workbook with each sheet's cells set in. `on_sheet` is told the index of each in turn."""
    indexes = {f"xl/worksheets/sheet{index + 1}.xml": index for index in range(len(sheets))}
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=_PACKING_LEVEL) as target,
    ):
        for name in source.namelist():
            xml = source.read(name)
            with target.open(name, "w") as part:
                if name in indexes:
                    on_sheet(indexes[name])
                    part.writelines(_chunks(_sheet_with(xml, sheets[indexes[name]])))
                else:
                    part.write(xml)


def _sheet_with(xml: bytes, cells: Cells) -> Iterator[bytes]:
    """The pieces of a sheet's XML, with these cells among its own."""
    head, _, rest = xml.replace(b"<sheetData/>", b"<sheetData></sheetData>").partition(b"<sheetData>")
    body, _, tail = rest.partition(b"</sheetData>")
    attributes: dict[int, bytes] = {}  # of rows, such as their height
    singles = dict(cells.singles)
    for row_number, others, written in _ROW.findall(body):
        row = int(row_number) - 1
        attributes[row] = others
        singles[row] = singles.get(row, {}) | _by_column(written)

    crossing: dict[int, list[tuple[int, int, RowWriter]]] = defaultdict(list)
    for block in cells.blocks:
        top, left, bottom, right = block.span
        run = (left, right, block.writer())
        for row in range(top, bottom + 1):
            crossing[row].append(run)

    yield head + b"<sheetData>"
    for row in sorted(singles.keys() | crossing.keys()):
        content = _row_of(row, singles.get(row), crossing.get(row, ()))
        yield b'<row r="%d"%b>%b</row>' % (row + 1, attributes.get(row, b""), content)
    yield b"</sheetData>" + tail


def _row_of(row: int, singles: dict[int, Content] | None, runs: Sequence[tuple[int, int, RowWriter]]) -> bytes:
    """The cells of one row, from left to right. Each run has a block's first and last column, and its writer."""
    if not singles and len(runs) == 1:
        return runs[0][2](row)
    singles = singles or {}
    pieces: dict[int, bytes] = {}
    for left, right, write in runs:
        if any(left <= column <= right for column in singles):
            singles = _by_column(write(row)) | singles
        else:
            pieces[left] = write(row)
    for column, content in singles.items():
        pieces[column] = b'<c r="%b%d"%b' % (_letters(column), row + 1, content)
    return b"".join([pieces[column] for column in sorted(pieces)])


def _chunks(pieces: Iterator[bytes]) -> Iterator[bytearray]:
    chunk = bytearray()
    for piece in pieces:
        chunk += piece
        if len(chunk) >= _CHUNK_BYTES:
            yield chunk
            chunk = bytearray()
    yield chunk


def _digits(value: float) -> bytes:
    """The shortest decimal that reads back as the number exactly. Adding zero turns -0 into 0."""
    return orjson.dumps(float(value) + 0.0).removesuffix(b".0")


def _all_digits(values: Array) -> list[bytes]:
    return orjson.dumps(values + 0.0, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].split(b",")


def _by_column(cells: bytes) -> dict[int, Content]:
    return {_column(letters): content for letters, content in _CELL.findall(cells)}


@cache
def _letters(column: int) -> bytes:
    return xl_col_to_name(column).encode()


@cache
def _column(letters: bytes) -> int:
    return xl_cell_to_rowcol(f"{letters.decode()}1")[1]
