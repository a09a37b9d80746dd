"""Blocks that are written in bulk must give the file that XlsxWriter would, with every digit."""

import datetime
import io
import re
import subprocess
import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.cell import coordinate_to_tuple

from iotxl.errors import LimitError
from iotxl.inputs.formats.xlsx import read_xlsx
from iotxl.reports import bulk, charts, page
from iotxl.reports import render as render_module
from iotxl.reports.render import Sheet, render, save_sheets

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
FIGURES = np.random.default_rng(0).lognormal(0, 4, (30, 30)).round(5)  # within XlsxWriter's 16 digits
LABELS = ["=1+1", "<r>x</r>", 'a "b" & </c></row>', "100% #1 %b", " padded ", "line\nbreak", "النفط", "http://x"]


def crowded(sheet):
    """Blocks beside, under and over other cells and each other."""
    gaps = FIGURES.copy()
    gaps[0, 0], gaps[4, 5], gaps[-1, -1] = np.nan, np.inf, np.nan
    sheet.title("Title")
    sheet.block(2, 32, gaps, "percent")
    sheet.block(2, 1, -FIGURES, "amount1")
    sheet.down(2, 0, LABELS)
    sheet.formula(3, 31, '=IF(B4<0,"<c r=""A1""/>","")', '<c r="A1"/>')
    sheet.formula(4, 31, "=ROUND(SUM(B5:C5)-D5,3)", 1.5, "total")
    sheet.formula(5, 31, "=NA()", "#N/A")
    sheet.put(5, 31, 7)
    sheet.put(6, 31, 8)
    sheet.sheet.write_number(6, 31, 9)
    sheet.put(5, 5, "over a block", "bold")
    sheet.put(6, 6, None, "band")
    sheet.sheet.set_row(7, 40)
    sheet.block(20, 20, FIGURES.T, "factor")
    sheet.put(70, 3, 5.0, "bold")
    sheet.block(60, 0, FIGURES, "total")
    sheet.block(100, 700, np.arange(300).reshape(100, 3), "text")
    sheet.block(210, 0, np.asfortranarray(FIGURES)[::2, ::-1], "rate")


def listed(sheet):
    sheet.long_list(1, [LABELS * 40, [2020, 2030] * 160], FIGURES.ravel()[:320], "amount3")


def cells_of(data, data_only=False):
    sheet = openpyxl.load_workbook(io.BytesIO(data), data_only=data_only).active
    cells = (cell for cell in sheet._cells.values() if cell.value is not None or cell.has_style)
    found = {c.coordinate: (c.value, c.data_type, c.number_format, c.font.b, c.fill.fgColor.rgb) for c in cells}
    return found, sheet.row_dimensions[8].height


class Plain:
    """In place of Canvas: XlsxWriter writes every cell itself."""

    def __init__(self, sheet):
        self.sheet, self.cells = sheet, bulk.Cells()

    def put(self, row, column, value, look):
        if value is None:
            self.sheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            self.sheet.write_string(row, column, value, look)
        else:
            self.sheet.write_number(row, column, value, look)

    def formula(self, row, column, formula, value, look):
        self.sheet.write_formula(row, column, formula, look, value)

    def is_free(self, span):
        return False


@pytest.mark.slow
@pytest.mark.parametrize("data_only", [False, True])
def test_bulk_gives_the_cells_that_xlsxwriter_would(monkeypatch, data_only):
    in_bulk = render([Sheet("S", crowded)])
    monkeypatch.setattr(page, "Canvas", Plain)
    monkeypatch.setattr(render_module, "write_with_cells", lambda file, workbook, *_: file.write(workbook))
    assert cells_of(in_bulk, data_only) == cells_of(render([Sheet("S", crowded)]), data_only)


def test_a_cell_beyond_excels_last_row_is_an_error():
    with pytest.raises(LimitError, match='Sheet "S" would need more rows'):
        render([Sheet("S", lambda sheet: sheet.block(1_048_570, 0, FIGURES, "text"))])


@pytest.mark.parametrize("rows", [2, 100])
def test_every_digit_survives(rows):
    bits = np.random.default_rng(1).integers(0, 0x7FE0 << 48, (rows, 20))
    values = bits.view(float) * np.resize([1, -1], 20)
    values[0, :7] = 0.1 + 0.2, 1e22, 1e-7, 2.0**53 + 2, 1 / 3, 0.0, -0.0
    data = render([Sheet("S", lambda sheet: sheet.block(0, 0, values, "amount1"))])
    assert np.array_equal(np.array(list(openpyxl.load_workbook(io.BytesIO(data)).active.values), float), values)
    assert list(read_xlsx("s.xlsx", data).grid("S").rows[1]) == values[1].tolist()
    assert not re.search(rb"<v>-0(\.0)?</v>", zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml"))


def test_a_block_holds_the_figures_as_they_were_when_it_was_drawn():
    def draw(sheet):
        values = FIGURES.copy()
        sheet.block(0, 0, values, "text")
        values[:] = 0

    assert cells_of(render([Sheet("S", draw)]))[0]["C2"][0] == FIGURES[1, 2]


def test_a_long_list_keeps_its_labels_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(render([Sheet("S", listed)]))).active
    expected = zip(LABELS * 40, [2020, 2030] * 160, FIGURES.ravel(), strict=False)
    assert list(sheet.iter_rows(min_row=2, values_only=True)) == list(expected)
    assert {cell.data_type for cell in sheet["A"][1:]} == {"s"}


@pytest.mark.slow
def test_the_file_keeps_the_rules_that_excel_enforces():
    """Rows and cells in order and only once, inside the stated extent, with styles and texts that exist."""
    package = zipfile.ZipFile(io.BytesIO(render([Sheet("A", crowded), Sheet("B", listed)])))
    assert package.testzip() is None
    styles = len(ElementTree.fromstring(package.read("xl/styles.xml")).find(f"{MAIN}cellXfs"))
    texts = ElementTree.fromstring(package.read("xl/sharedStrings.xml"))
    uses = 0
    for number in (1, 2):
        sheet = ElementTree.fromstring(package.read(f"xl/worksheets/sheet{number}.xml"))
        rows = [int(row.get("r")) for row in sheet.iter(f"{MAIN}row")]
        assert rows == sorted(set(rows))
        places = []
        for row in sheet.iter(f"{MAIN}row"):
            for cell in row:
                places.append(coordinate_to_tuple(cell.get("r")))
                assert places[-1][0] == int(row.get("r")) and int(cell.get("s", 0)) < styles
                if cell.get("t") == "s":
                    uses += 1
                    assert int(cell[0].text) < len(texts)
                elif cell.get("t") is None and len(cell):
                    assert re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", cell.findtext(f"{MAIN}v"))
        assert places == sorted(set(places))
        corners = [coordinate_to_tuple(end) for end in sheet.find(f"{MAIN}dimension").get("ref").split(":")]
        assert corners == [tuple(np.min(places, axis=0)), tuple(np.max(places, axis=0))]
    assert (int(texts.get("count")), int(texts.get("uniqueCount"))) == (uses, len(texts))


def test_a_chart_of_a_large_block_stores_its_figures():
    def draw(sheet):
        sheet.block(0, 0, FIGURES, "amount1")
        series = [charts.Series((0, 0), (1, 0, 3, 0), (1, 2, 3, 2))]
        charts.place(sheet, 40, [charts.bars(sheet, "Bars", series, "", "amount1")])

    chart = openpyxl.load_workbook(io.BytesIO(render([Sheet("S", draw)]))).active._charts[0]
    assert [float(point.v) for point in chart.series[0].val.numRef.numCache.pt] == FIGURES[1:4, 2].tolist()


def test_the_same_sheets_give_the_same_bytes():
    created = datetime.datetime(2020, 1, 1)
    data = render([Sheet("S", crowded)], created=created)
    assert data == render([Sheet("S", crowded)], created=created)
    assert {part.date_time[0] for part in zipfile.ZipFile(io.BytesIO(data)).infolist()} == {1980}


@pytest.mark.slow
def test_stopping_while_sheets_are_packed_leaves_the_earlier_file(tmp_path):
    def stop(message):
        if message.startswith("Packing sheet 2"):
            raise KeyboardInterrupt

    path = tmp_path / "results.xlsx"
    save_sheets(path, [Sheet("S", crowded)])
    before = path.read_bytes()
    assert cells_of(before) == cells_of(render([Sheet("S", crowded)]))
    with pytest.raises(KeyboardInterrupt):
        save_sheets(path, [Sheet("A", listed), Sheet("B", crowded)], stop)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before


@pytest.mark.slow
def test_libreoffice_reads_the_blocks(soffice, tmp_path):
    def draw(sheet):
        sheet.block(0, 0, FIGURES, "amount1")

    (tmp_path / "s.xlsx").write_bytes(render([Sheet("A", draw), Sheet("B", listed)]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    subprocess.run([*command, tmp_path / "s.xlsx"], check=True, capture_output=True)
    book = openpyxl.load_workbook(tmp_path / "out/s.xlsx")
    np.testing.assert_allclose(list(book["A"].values), FIGURES, rtol=1e-14)
    assert [cell.value for cell in book["B"]["A"][1:]] == LABELS * 40
