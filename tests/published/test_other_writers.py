"""Files as other programs write them. Nothing that is missing becomes zero."""

import re
import struct
import subprocess
import zipfile

import openpyxl
import pytest
import xlsxwriter

import iotxl
from iotxl import InputError
from iotxl.inputs.cells import DATE, UNSAVED_FORMULA
from iotxl.inputs.formats.archive import Archive
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.formats.xlsx_sheet import parsed_rows, plain_rows
from iotxl.inputs.numbers import Percent, PercentPoints
from tests.published.files import write_ods, write_xlsb, write_xlsx, write_zip
from tests.support import run, set_name

ROWS = [[None, "a & b", "c", "Demand"], ["a & b", 1.5, 2.0, 9.0], ["c", 3.0, 4.0, 5.0], ["Value added", 8.0, 6.0]]
SHEET = "xl/worksheets/sheet1.xml"


def rewritten(path, changes):
    """An archive with some parts changed, each by a function of its bytes."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return write_zip(path, parts | {name: change(parts.get(name, b"")) for name, change in changes.items()})


def cells(path):
    book = open_book(path)
    return [list(row) for row in book.grid(book.sheet_names[0]).rows.values()]


def swap(pattern, replacement):
    return lambda data: re.sub(pattern, replacement, data)


@pytest.mark.parametrize(
    "change",
    [
        swap(rb' r="(?:[A-Z]+[2-4]|\d)"', b""),
        swap(rb'<c (r="\w+") (t="\w+")', rb"<c \2 \1"),
        swap(rb"><(?=[cv/])", b">\n  <"),
        swap(rb"<v>2</v>", b"<!-- <v>7</v> --><v><![CDATA[2]]></v>"),
        swap(rb'(<c r="C2".*?</c>)(<c r="D2".*?</c>)', rb"\2\1"),
        swap(rb'<c r="D2"', b'</row><row r="2"><c r="D2"'),
        swap(rb' xmlns="[^"]*"', b""),
        lambda data: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", data).replace(b"xmlns=", b"xmlns:x="),
        lambda data: data.replace(b'"', b"'"),
        lambda data: data.decode().encode("utf-16"),
    ],
    ids=[
        "no-places",
        "attributes",
        "indented",
        "comment",
        "order",
        "two-pieces",
        "no-namespace",
        "prefix",
        "quotes",
        "utf-16",
    ],
)
def test_any_spelling_of_a_sheets_xml_gives_the_same_cells(tmp_path, change):
    path = write_xlsx(tmp_path / "t.xlsx", {"Table": ROWS})
    before = path.read_bytes()
    assert change(zipfile.ZipFile(path).read(SHEET)) != Archive("t", before).read(SHEET)
    assert cells(rewritten(path, {SHEET: change})) == ROWS


def test_the_patterns_and_the_parser_agree_on_a_real_workbook(tables):
    archive = Archive("t", (tables / "hard/id_jambi_2017.xlsx").read_bytes())
    by_pattern, by_parser = [], []
    rows = list(plain_rows(archive, SHEET, by_pattern))
    assert rows and rows == [row for row in parsed_rows(archive, SHEET, by_parser) if row[1]]
    assert by_pattern == by_parser


def test_a_module_sheet_without_a_part_is_skipped(tmp_path):
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "t.xlsx", {"Table": ROWS}))
    book["Table"].defined_names["Own"] = openpyxl.workbook.defined_name.DefinedName("Own", attr_text="Table!$B$2")
    book.save(tmp_path / "t.xlsx")

    def add_module(data):
        space = b'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"'
        module = b'<sheets><sheet %s name="Module1" sheetId="9" state="veryHidden" r:id=""/>' % space
        return data.replace(b"<sheets>", module).replace(b'localSheetId="0"', b'localSheetId="1"')

    found = open_book(rewritten(tmp_path / "t.xlsx", {"xl/workbook.xml": add_module}))
    assert (found.sheet_names, list(found.names)) == (["Table"], [("Table", "OWN")])


def test_a_formula_that_xlsxwriter_gave_no_value_is_not_zero_beside_one_that_has(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=10+10")
        sheet.write_formula("B1", "=2*2", None, 4)
        sheet.write("C1", 0)
    assert cells(tmp_path / "t.xlsx") == [[UNSAVED_FORMULA, 4, 0]]


def xls_with_formula(path, result, tokens, flags=0):
    """The records of [MS-XLS] for a sheet whose only cell is a formula."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def begin(kind):
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 1997, 0, 6))

    def workbook(sheet_at):
        style = record(0xE0, struct.pack("<HHH14x", 0, 0, 0xFFF5))
        return begin(5) + style + record(0x85, struct.pack("<IHBB", sheet_at, 0, 1, 0) + b"S") + record(0x0A)

    formula = record(6, struct.pack("<HHH8sHIH", 0, 0, 0, result, flags, 0, len(tokens)) + tokens)
    path.write_bytes(workbook(len(workbook(0))) + begin(0x10) + formula + record(0x0A))
    return path


BLANK, TEN_PLUS_TEN = b"\x03\0\0\0\0\0\xff\xff", b"\x1e\x0a\0\x1e\x0a\0\x03"


@pytest.mark.parametrize(
    ("result", "tokens", "flags", "expected"),
    [
        (BLANK, TEN_PLUS_TEN, 0, [[UNSAVED_FORMULA]]),  # as xlwt writes every formula
        (bytes(8), TEN_PLUS_TEN, 3, [[UNSAVED_FORMULA]]),
        (BLANK, b"\x17\0\0", 0, []),  # =""
        (struct.pack("<d", 20), TEN_PLUS_TEN, 3, [[20]]),
    ],
)
def test_xls_formulas_without_a_value(tmp_path, result, tokens, flags, expected):
    assert cells(xls_with_formula(tmp_path / "t.xls", result, tokens, flags)) == expected


@pytest.fixture
def binary(tmp_path):
    rows = [*ROWS, ["Rate", Percent(0.25)]]
    names = {
        "IOT_Z": [(1, 2, 1, 2)],
        "IOT_F": [(1, 2, 3, 3)],
        "IOT_L": [(3, 3, 1, 2)],
        "Two": [(0, 0, 0, 0), (1, 2, 3, 3)],
    }
    return write_xlsb(tmp_path / "t.xlsb", rows, short=True, names=names, merged=[(4, 4, 1, 2)])


def test_xlsb_short_records_names_formats_and_merges(binary):
    book = open_book(binary)
    assert cells(binary) == [*ROWS, ["Rate", 0.25]]
    assert isinstance(book.grid("Table").cell(4, 1), Percent)
    assert [area.cells for area in book.grid("Table").merged] == ["B5:C5"]
    assert book.names[None, "TWO"] == "'Table'!A1,'Table'!D2:D3"
    assert iotxl.read_table(binary).Z.tolist() == [[1.5, 2], [3, 4]]


def converted(soffice, path, kind):
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    subprocess.run(
        [soffice, profile, "--headless", "--convert-to", kind, path], cwd=path.parent, capture_output=True, check=True
    )
    return path.with_suffix(f".{kind}")


@pytest.mark.slow
def test_libreoffice_reads_that_xlsb_the_same_way(binary, soffice):
    book = openpyxl.load_workbook(converted(soffice, binary, "xlsx"))
    sheet = book["Table"]
    assert [cell.value for cell in sheet[2]] == ROWS[1]
    assert ("%" in sheet["B5"].number_format, str(sheet.merged_cells)) == (True, "B5:C5")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_formats_merges_and_names_as_libreoffice_saves_them(tmp_path, soffice, kind):
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "t.xlsx", {"My data": [[0.5, 0.5, 0.5, 4e4, "=1-1", 7]]}))
    for cell, code in zip(book.active[1], ["0.0%", '0.0"%"', "0.0", "yyyy-mm-dd"], strict=False):
        cell.number_format = code
    book.active.merge_cells("F1:G2")
    set_name(book, "IOT_FORMAT", "2")
    set_name(book, "IOT_M", "'My data'!$A$1:$B$1,'My data'!$E$1:$F$1")
    book.save(tmp_path / "t.xlsx")
    found = open_book(converted(soffice, tmp_path / "t.xlsx", kind))
    grid = found.grid("My data")
    assert [type(cell) for cell in grid.rows[0][:3]] == [Percent, PercentPoints, float]
    assert (grid.rows[0][3:6], [area.cells for area in grid.merged]) == ([DATE, 0, 7], ["F1:G2"])
    assert found.names[None, "IOT_FORMAT"] == "2"
    assert found.names[None, "IOT_M"].replace("$", "") == "'My data'!A1:B1,'My data'!E1:F1"


def test_ods_values_that_have_no_text(tmp_path):
    row = (
        '<table:table-cell office:value-type="boolean" office:boolean-value="true"/>'
        '<table:table-cell office:value-type="float" table:formula="of:=1+1"/>'
        '<table:covered-table-cell/><table:table-cell office:value-type="string" office:string-value="x"/>'
    )
    path = write_ods(tmp_path / "t.ods", f"<table:table-row>{row}</table:table-row>")
    assert cells(path) == [["TRUE", UNSAVED_FORMULA, None, "x"]]


@pytest.mark.parametrize("separator", [" ", "\t", ",", ";"])
def test_the_tables_of_r_have_no_corner_cell(tmp_path, separator):
    lines = [
        '"Farms"|"Steel.mills"|"Shops"|"Final.demand"',
        '"Farms"|10|20|5|65',
        '"Steel mills"|30|40|15|115',
        '"Shops"|4|6|8|82',
        '"Value added"|56|134|72|0',
    ]
    (tmp_path / "t.txt").write_text("\n".join(lines).replace("|", separator) + "\n")
    table = iotxl.read_table(tmp_path / "t.txt")
    assert (table.sectors, table.Z[0].tolist()) == (["Farms", "Steel mills", "Shops"], [10, 20, 5])


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("t.xls", b"<!-- export -->\n<div><table><tr><td>1,2</td></tr>\n</table></div>\n"),
        ("t.xls", b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="x"\r\n\r\n--x\r\n'),
        ("t.xlsx", b"<html><table><tr><td>1</td></tr></table></html>"),
        ("t.slk", b"ID;PWXL;N;E\r\nC;Y1;X1;K1\r\nE\r\n"),
        ("t.numbers", {"Index/Document.iwa": "x"}),
        ("t.docx", {"word/document.xml": "<x/>", "_rels/.rels": "<x/>"}),
    ],
)
def test_other_kinds_of_document_are_to_be_saved_as_xlsx(tmp_path, name, data):
    write_zip(tmp_path / name, data) if isinstance(data, dict) else (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match="save it as xlsx"):
        open_book(tmp_path / name)


def test_an_empty_table_is_never_accepted(tmp_path, capsys):
    rows = [[cell if not isinstance(cell, float) else 0.0 for cell in row] for row in ROWS]
    names = {"IOT_Z": [(1, 2, 1, 2)], "IOT_F": [(1, 2, 3, 3)], "IOT_L": [(3, 3, 1, 2)]}
    for path in (write_xlsb(tmp_path / "bare.xlsb", rows), write_xlsb(tmp_path / "named.xlsb", rows, names=names)):
        assert run(capsys, "check", path)[0] == 1
        assert run(capsys, "new", tmp_path / "model.xlsx", "--table", path)[0] == 1
