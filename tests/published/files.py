"""Writing rows of cells as files, and reading them back without a file."""

import csv
import io
import struct
import zipfile

import openpyxl

from iotxl.inputs.cells import Book, Grid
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


def _binary_cell(column, cell, strings):
    head = struct.pack("<II", column, 0)
    if cell == "#N/A":
        return _record(3, head + b"\x2a")
    if isinstance(cell, str):
        return _record(7, head + struct.pack("<I", strings.setdefault(cell, len(strings))))
    if cell == round(cell * 100) / 100 and abs(cell) < 1e6:
        return _record(2, head + struct.pack("<i", round(cell * 100) << 2 | 3))
    return _record(5, head + struct.pack("<d", cell))


def write_xlsb(path, rows):
    """The records of [MS-XLSB] that a reader needs. A test has LibreOffice confirm them."""
    strings, data = {}, b""
    for index, row in enumerate(rows):
        data += _record(0, struct.pack("<IIHBBBI", index, 0, 300, 0, 0, 0, 0))
        data += b"".join(_binary_cell(column, cell, strings) for column, cell in enumerate(row) if cell is not None)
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
        "xl/_rels/workbook.bin.rels": related(worksheet="worksheets/sheet1.bin", sharedStrings="sharedStrings.bin"),
        "xl/workbook.bin": _record(131) + _record(143) + sheet + _record(144) + _record(132),
        "xl/sharedStrings.bin": _record(159, struct.pack("<II", len(strings), len(strings))) + items + _record(160),
        "xl/worksheets/sheet1.bin": _record(129) + size + _record(145) + data + _record(146) + _record(130),
    }
    return write_zip(path, members)
