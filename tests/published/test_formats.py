"""Each kind of file gives the same table, and a file that cannot be read gets one line."""

import gzip
import subprocess

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl import InputError, LimitError
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.tables import find_table
from tests.published.files import write_csv, write_ods, write_xlsb, write_xlsx, write_zip
from tests.published.layouts import Office, mistakes
from tests.support import assert_same, random_table, run, write_model

OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def laid_out(language="de", places=1):
    return Office(4, language=language, n=8, places=places, scale=3000, stubs="name", heads="name").wide()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "form"),
    [
        ("fr", {"encoding": "utf-8-sig", "ending": "\r\n", "group": ","}),
        ("fr", {"encoding": "cp1252", "separator": ";", "mark": ",", "group": "\u00a0"}),
        ("de", {"encoding": "cp1252", "separator": ";", "mark": ",", "group": "."}),
        ("de", {"encoding": "utf-16", "separator": "\t", "group": "'"}),
        ("es", {"encoding": "utf-16-be", "separator": "|", "ending": "\r"}),
        ("es", {"mark": ","}),
        ("pl", {"encoding": "cp1250", "separator": ";", "mark": ","}),
        ("ru", {"encoding": "cp1251", "separator": ";", "mark": ",", "group": " "}),
        ("ar", {"encoding": "cp1256"}),
        ("ja", {"encoding": "cp932"}),
        ("zh", {"encoding": "gb18030"}),
    ],
)
@pytest.mark.parametrize("places", [0, 1, 3])
def test_csv(tmp_path, language, form, places):
    layout = laid_out(language, places)
    table = iotxl.read_table(write_csv(tmp_path / "table.csv", layout.rows, **form))
    assert not mistakes(table, layout) and table.sectors == layout.names


@pytest.fixture(scope="module")
def saved(soffice, tmp_path_factory):
    """Workbooks as LibreOffice saves them."""
    folder = tmp_path_factory.mktemp("formats")
    broken = laid_out().rows
    next(row for row in broken if laid_out().blocks["Z"][1, 1] in row)[-8] = "=1/0"
    write_xlsx(folder / "table.xlsx", {"Notes": [["About"]], "Table": laid_out().rows})
    write_xlsx(
        folder / "error.xlsx", {"Table": [[None, "a", "b", "F"], ["a", 1, "=1/0", 9], ["b", 2, 3, 5], ["VA", 7, 7]]}
    )
    write_xlsx(folder / "stray.xlsx", {"Table": [*laid_out().rows, *[[]] * 65_000, [None] * 250 + ["x"]]})
    write_model(folder / "model.xlsx", random_table(2))
    command = [soffice, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to"]
    sources = sorted(folder.glob("*.xlsx"))
    for kind, files in (
        ("xls", sources),
        ("ods", sources),
        ("xlsx", [write_xlsb(folder / "binary.xlsb", laid_out().rows)]),
    ):
        subprocess.run([*command, kind, *files], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("name", ["table.xls", "table.ods", "stray.xls", "stray.ods", "binary.xlsb", "binary.xlsx"])
def test_workbooks(saved, name):
    assert not mistakes(iotxl.read_table(saved / name), laid_out())


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_names_and_errors_survive(saved, kind):
    book = open_book(saved / f"model.{kind}")
    assert (None, "Z") in book.names
    assert_same(find_table(book).table, random_table(2))
    with pytest.raises(InputError, match="Table!C2 holds the error #DIV/0!"):
        iotxl.read_table(saved / f"error.{kind}")


def test_an_error_in_a_binary_workbook_is_named(tmp_path):
    rows = [[None, "a", "b", "F"], ["a", 1.0, "#N/A", 9.0], ["b", 2.0, 3.0, 5.0], ["VA", 7.0, 7.0]]
    with pytest.raises(InputError, match="Table!C2 holds the error #N/A"):
        iotxl.read_table(write_xlsb(tmp_path / "error.xlsb", rows))


def test_a_stray_cell_in_the_last_row_costs_nothing(tmp_path):
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "table.xlsx", {"Table": laid_out().rows}))
    book["Table"]["XFD1048576"] = 1
    book.save(tmp_path / "table.xlsx")
    assert not mistakes(iotxl.read_table(tmp_path / "table.xlsx"), laid_out())


@pytest.mark.slow
def test_small_files_that_would_fill_the_memory(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    for path in (
        write_ods(
            tmp_path / "repeats.ods", f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
        ),
        write_zip(tmp_path / "packed.xlsb", {"xl/workbook.bin": bytes(60_000_000)}),
        write_xlsb(tmp_path / "sparse.xlsb", [[None] * 16_000 + [1.0]] * 1300),
    ):
        with pytest.raises(LimitError, match="limit"):
            iotxl.read_table(path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("empty.csv", b"", "is empty"),
        ("mark.csv", b"\xef\xbb\xbf\r\n", "is empty"),
        ("cut.xlsx", b"PK\x03\x04" + bytes(200), "is damaged"),
        ("text.xlsx", b"not a workbook", "is damaged"),
        ("cut.xls", OLE + bytes(900), "is damaged"),
        ("locked.xlsx", OLE + bytes(900) + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("paper.xlsx", b"%PDF-1.7\n", "a PDF"),
        ("page.xls", b"<!DOCTYPE html><html>\n<body>\nNot found\n", "a web page"),
        ("table.csv.gz", gzip.compress(b"a,b", mtime=0), "Unpack it"),
        ("noise.csv", np.random.default_rng(0).bytes(4000), "neither a workbook nor a text file"),
        ("letter.csv", b"Dear reader,\nthere is no table here.\n", "No input-output table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_gets_one_line(tmp_path, capsys, name, data, cause):
    (tmp_path / name).write_bytes(data)
    status, out, error = run(capsys, "new", tmp_path / "model.xlsx", "--table", tmp_path / name)
    assert (status, out, error.count("\n")) == (1, "", 1) and cause in error and name in error
    assert not (tmp_path / "model.xlsx").exists()


def test_archives_that_are_not_open_workbooks(tmp_path):
    with pytest.raises(InputError, match="password"):
        open_book(write_ods(tmp_path / "locked.ods", "", "<encryption-data/>"))
    with pytest.raises(InputError, match="Unpack it"):
        open_book(write_zip(tmp_path / "tables.zip", {"table.csv": "a,b"}))
