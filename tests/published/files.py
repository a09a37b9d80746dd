"""Writing rows of cells as files, and reading them back without a file."""

import csv
import io
import struct
import zipfile

import openpyxl

from iotxl.inputs.cells import Book, Grid
from iotxl.inputs.numbers import Percent
from iotxl.inputs.tables import find_table

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"


def book_of(rows, **more):
    sheets = {"Table": rows} if rows else {}
    sheets |= {name.replace("_", " "): cells for name, cells in more.items()}
    return Book("book.xlsx", list(sheets), lambda name: Grid(name, sheets[name]))


def found_in(rows, **options):
    return find_table(book_of(rows), **options)


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(path)
    return path


def write_csv(path, rows, encoding="utf-8", separator=",", mark=".", group="", ending="\n"):
    def shown(cell):
        if not isinstance(cell, float):
            return cell
        return format(cell, ",").removesuffix(".0").translate({ord(","): group, ord("."): mark})

    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows([map(shown, row) for row in rows])
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def write_ods(path, body, manifest=""):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    content = (
        f'<office:document-content {spaces}><table:table table:name="S">{body}</table:table></office:document-content>'
    )
    mimetype = "application/vnd.oasis.opendocument.spreadsheet"
    return write_zip(
        path, {"mimetype": mimetype, "content.xml": content, "META-INF/manifest.xml": f"<m>{manifest}</m>"}
    )


def _record(kind, body=b""):
    def packed(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)

    return packed(kind) + packed(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _binary_value(cell, strings):
    if cell is None:
        return 1, b""
    if cell == "#N/A":
        return 3, b"\x2a"
    if isinstance(cell, str):
        return 7, struct.pack("<I", strings.setdefault(cell, len(strings)))
    if cell == round(cell * 100) / 100 and abs(cell) < 1e6:
        return 2, struct.pack("<i", round(cell * 100) << 2 | 3)
    return 5, struct.pack("<d", cell)


def _binary_row(row, strings, short):
    data = b""
    for column, cell in enumerate(row):
        kind, value = _binary_value(cell, strings)
        styled = struct.pack("<I", isinstance(cell, Percent)) + value
        if short and column:
            data += _record(kind + 11, styled)
        elif short or cell is not None:
            data += _record(kind, struct.pack("<I", column) + styled)
    return data


def _binary_names(names):
    data = _record(353) + _record(357) + _record(362, struct.pack("<IIii", 1, 0, 0, 0)) + _record(354)
    for name, areas in names.items():
        tokens = b"".join(struct.pack("<BHIIHH", 0x3B, 0, *area) for area in areas) + b"\x10" * (len(areas) - 1)
        formula = struct.pack("<I", len(tokens)) + tokens + bytes(4)
        data += _record(39, struct.pack("<IBi", 0, 0, -1) + _wide(name) + formula + b"\xff" * 4)
    return data


def _binary_styles():
    """Style 0 is General, and style 1 a percentage."""
    general, percent = (_record(47, struct.pack("<HH10xH", 0, number, 1)) for number in (0, 10))
    named = _record(626, struct.pack("<I", 1)) + _record(47, struct.pack("<H14x", 0xFFFF)) + _record(627)
    return _record(278) + named + _record(617, struct.pack("<I", 2)) + general + percent + _record(618) + _record(279)


def write_xlsb(path, rows, short=False, names=None, merged=()):
    """The records of [MS-XLSB] that a reader needs. Tests have LibreOffice confirm them.

    An area, of a name or of merged cells, is (top, bottom, left, right).
    """
    strings, data = {}, b""
    for index, row in enumerate(rows):
        data += _record(0, struct.pack("<IIHBBBI", index, 0, 300, 0, 0, 0, 0)) + _binary_row(row, strings, short)
    merges = b"".join(_record(176, struct.pack("<4I", *area)) for area in merged)
    data += _record(146) + _record(177, struct.pack("<I", len(merged))) + merges + _record(178)
    size = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    items = b"".join(_record(19, b"\0" + _wide(text)) for text in strings)
    sheet = _record(156, struct.pack("<II", 0, 1) + _wide("r0") + _wide("Table"))

    def related(**targets):
        links = (
            f'<Relationship Id="r{k}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
            for k, (kind, target) in enumerate(targets.items())
        )
        return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(links)}</Relationships>'

    main = '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>'
    members = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">{main}</Types>',
        "_rels/.rels": related(officeDocument="xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": related(
            worksheet="worksheets/sheet1.bin", sharedStrings="sharedStrings.bin", styles="styles.bin"
        ),
        "xl/workbook.bin": _record(131)
        + _record(143)
        + sheet
        + _record(144)
        + _binary_names(names or {})
        + _record(132),
        "xl/sharedStrings.bin": _record(159, struct.pack("<II", len(strings), len(strings))) + items + _record(160),
        "xl/worksheets/sheet1.bin": _record(129) + size + _record(145) + data + _record(130),
        "xl/styles.bin": _binary_styles(),
    }
    return write_zip(path, members)
