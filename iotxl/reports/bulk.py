"""Large blocks of cells, written a row at a time.

XlsxWriter keeps an object for each cell, and takes about ten times as long over it as the work requires. So it is given
everything but the large blocks: labels, formulas, formats, names and charts. `with_blocks` then copies its file, and
sets the blocks' cells into the rows of each sheet, as the `c` elements that it would have written (ECMA-376, 18.3.1.4).

Blocks never overlap. A cell that XlsxWriter wrote inside a block takes the place of the block's own.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import orjson
from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from iotxl.engine.arrays import Array

Span = tuple[int, int, int, int]  # top, left, bottom, right; counted from 0, ends included
CellsByColumn = dict[int, bytes]
RowWriter = Callable[[int], bytes]  # from a row of the sheet, counted from 0, to a block's cells in it

_ROW = re.compile(rb'<row r="(\d+)"(?: spans="[^"]*")?([^>]*?)(?:/>|>(.*?)</row>)', re.DOTALL)  # spans are optional
_CELL = re.compile(rb'(<c r="([A-Z]+)\d+"(?:[^>]*/>|.*?</c>))', re.DOTALL)
_SHARED_TEXTS = "xl/sharedStrings.xml"
_PACKING_LEVEL = 1  # three times as fast as the usual 6, for files a tenth larger
_CHUNK_BYTES = 1 << 18  # handed to the compressor at once: few calls, and little memory


@dataclass(frozen=True)
class Numbers:
    """A matrix of finite numbers, all in the format with the index `style`."""

    span: Span
    values: Array
    style: int

    def writer(self, written: Mapping[int, CellsByColumn]) -> RowWriter:
        top, left, _, right = self.span
        pattern = b"".join(_number_cell(column, self.style) for column in range(left, right + 1))

        def write(row: int) -> bytes:
            return _in_row(pattern, row) % tuple(_digits(self.values[row - top]))

        return write


@dataclass(frozen=True)
class Records:
    """Columns of labels that recur, and then a column of finite numbers.

    XlsxWriter writes each label where it first stands in its column, and the other cells are copies of that one.
    So no text of a user's is ever put into XML here.
    """

    span: Span
    labels: Sequence[Sequence[Hashable]]
    values: Array
    style: int

    def writer(self, written: Mapping[int, CellsByColumn]) -> RowWriter:
        top, left, _, right = self.span
        pattern = b"".join(b'<c r="%b#"%%b' % _letters(column) for column in range(left, right))
        pattern += _number_cell(right, self.style)
        contents = []
        for column, labels in enumerate(self.labels, left):
            first = {label: _after_address(written[top + i][column]) for label, i in first_places(labels).items()}
            contents.append([first[label] for label in labels])
        records = list(zip(*contents, _digits(self.values), strict=True))
        return lambda row: _in_row(pattern, row) % records[row - top]

    @property
    def copied_texts(self) -> int:
        texts = ([label for label in labels if isinstance(label, str) and label] for labels in self.labels)
        return sum(len(column) - len(set(column)) for column in texts)


Block = Numbers | Records


def first_places(labels: Sequence[Hashable]) -> dict[Hashable, int]:
    """Where each distinct label first stands."""
    places: dict[Hashable, int] = {}
    for index, label in enumerate(labels):
        places.setdefault(label, index)
    return places


def with_blocks(workbook: bytes, blocks: Sequence[Sequence[Block]], on_sheet: Callable[[int], None]) -> bytes:
    """XlsxWriter's file with the blocks of each sheet set in. `on_sheet` is told the index of each sheet in turn."""
    if not any(blocks):
        return workbook
    sheets = {f"xl/worksheets/sheet{index + 1}.xml": index for index, own in enumerate(blocks) if own}
    copied_texts = sum(block.copied_texts for own in blocks for block in own if isinstance(block, Records))
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=_PACKING_LEVEL) as target,
    ):
        for name in source.namelist():
            xml = source.read(name)
            with target.open(name, "w") as part:
                if name in sheets:
                    on_sheet(sheets[name])
                    part.writelines(_chunks(_sheet_with(xml, blocks[sheets[name]])))
                elif name == _SHARED_TEXTS:
                    part.write(_with_more_uses(xml, copied_texts))
                else:
                    part.write(xml)
    return file.getvalue()


def _sheet_with(xml: bytes, blocks: Sequence[Block]) -> Iterator[bytes]:
    """The pieces of a sheet's XML, with the blocks' cells among its own."""
    head, _, rest = xml.partition(b"<sheetData>")
    body, _, tail = rest.partition(b"</sheetData>")
    attributes: dict[int, bytes] = {}
    written: dict[int, CellsByColumn] = {}
    for number, others, cells in _ROW.findall(body):
        attributes[int(number) - 1] = others
        written[int(number) - 1] = _by_column(cells)

    crossing: dict[int, list[tuple[int, int, RowWriter]]] = defaultdict(list)
    for block in blocks:
        top, left, bottom, right = block.span
        run = (left, right, block.writer(written))
        for row in range(top, bottom + 1):
            crossing[row].append(run)

    yield head + b"<sheetData>"
    for row in sorted(written.keys() | crossing.keys()):
        pieces = written.get(row, {})
        for left, right, write in crossing.get(row, ()):
            if pieces and any(left <= column <= right for column in pieces):
                pieces = _by_column(write(row)) | pieces
            else:
                pieces[left] = write(row)
        cells = b"".join([pieces.pop(column) for column in sorted(pieces)])
        yield b'<row r="%d"%b>%b</row>' % (row + 1, attributes.get(row, b""), cells)
    yield b"</sheetData>" + tail


def _chunks(pieces: Iterator[bytes]) -> Iterator[bytearray]:
    chunk = bytearray()
    for piece in pieces:
        chunk += piece
        if len(chunk) >= _CHUNK_BYTES:
            yield chunk
            chunk = bytearray()
    yield chunk


def _digits(values: Array) -> list[bytes]:
    """The shortest decimal that reads back as each number exactly. Adding zero turns -0 into 0."""
    return orjson.dumps(values + 0.0, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].split(b",")


def _number_cell(column: int, style: int) -> bytes:
    """A cell with # for its row, and %b for its digits."""
    return b'<c r="%b#" s="%d"><v>%%b</v></c>' % (_letters(column), style)


def _in_row(pattern: bytes, row: int) -> bytes:
    return pattern.replace(b"#", b"%d" % (row + 1))


def _after_address(cell: bytes) -> bytes:
    return cell.split(b'"', 2)[2]


def _by_column(cells: bytes) -> CellsByColumn:
    return {_column(letters): cell for cell, letters in _CELL.findall(cells)}


def _with_more_uses(shared_texts: bytes, more: int) -> bytes:
    """The list of texts states how many cells use it."""
    return re.sub(rb' count="(\d+)"', lambda found: b' count="%d"' % (int(found[1]) + more), shared_texts, count=1)


@cache
def _letters(column: int) -> bytes:
    return xl_col_to_name(column).encode()


@cache
def _column(letters: bytes) -> int:
    return xl_cell_to_rowcol(f"{letters.decode()}1")[1]
