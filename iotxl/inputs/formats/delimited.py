"""Reading CSV and other delimited text, in any usual encoding and with any usual separator."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice

from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Book, Cell, Fault, Grid
from iotxl.inputs.formats.encodings import decoded
from iotxl.limits import MAX_SHEET_CELLS

_SAMPLE = 200_000  # characters, which is enough to tell what kind of text a file is
_SAMPLE_ROWS = 80
_STRAY_SHARE = 1 / 200  # of control characters; any file that is not text has far more
_MARKUP = re.compile(
    r"(?i)\s*(<[!?]|</?(html|head|body|table|meta|div|style|script|workbook|span|font|center|link|title|p|br|h\d)\b"
    r"|[\[{]\s*[\[{\"]|mime-version:|from: .?saved by|content-type:)"
)
_QUOTED_WITH_SPACES = re.compile(r'(?:"[^"\r\n]*" )+"[^"\r\n]*"[\r\n]')  # the header that R writes by default
_SEPARATORS = ",;\t|"
_FIGURE = re.compile(r"\s*[-−+(]?\d[\d.,' \u00a0\u202f]*(?:[eE][-+]?\d+)?\)?\s*")
_ERROR = re.compile(r"#(?:N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")


def read_delimited(name: str, data: bytes) -> Book:
    text, notes = decoded(data)
    _require_text(name, text[:_SAMPLE])
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise InputError(f"{name} is empty.")
    if _MARKUP.match(text):
        raise InputError(
            f"{name} is a web page, XML or JSON, not a workbook or CSV. Open it in Excel and save it as xlsx."
        )
    stated = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text)
    separator = stated[1] if stated else _separator(text[:_SAMPLE])
    if text.count(separator) + text.count("\n") > MAX_SHEET_CELLS:
        raise LimitError(f"{name} passes the limit of {MAX_SHEET_CELLS:,} cells. Keep only the table that you need.")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = {index: [_cell(cell) for cell in row] for index, row in enumerate(reader) if any(row)}
    except csv.Error:
        raise InputError(
            f"{name} is damaged: a quotation mark before line {reader.line_num} is never closed."
        ) from None
    if stated:
        del rows[0]
    if _lacks_corner(list(rows.values())):
        rows[min(rows)].insert(0, None)
    return Book(name, [name], lambda sheet: Grid(sheet, rows), notes=notes)


def _require_text(name: str, sample: str) -> None:
    controls = list(re.finditer(r"[\x00-\x08\x0e-\x19]", sample))
    if 0 < len(controls) < _STRAY_SHARE * len(sample):
        line = sample.count("\n", 0, controls[0].start()) + 1
        raise InputError(
            f"{name} is damaged: line {line} holds a control character. Delete it, or export the file again."
        )
    if controls:
        raise InputError(
            f"{name} is neither a workbook nor a text file. iotxl reads xlsx, xlsm, xlsb, xls, ods and CSV."
        )


def _separator(sample: str) -> str:
    """The separator that makes most numbers. Labels hold spaces, so a space must be the only one to make any."""
    if _QUOTED_WITH_SPACES.match(sample):
        return " "
    best = max(_SEPARATORS, key=lambda each: _figures(sample, each))
    if not _figures(sample, best)[0] and _figures(sample, " ")[0] and best not in sample:
        return " "
    return best


def _lacks_corner(rows: list[list[Cell]]) -> bool:
    """Whether the header has no cell above the row labels, as R's write.table leaves it."""
    if len(rows) < 3 or len(rows[0]) < 2:
        return False
    header, *body = rows
    if header[0] is None or any(len(row) != len(header) + 1 for row in body):
        return False
    ends_with_separator = all(row[-1] is None for row in body)
    return not ends_with_separator and header[1] != body[0][0]


def _cell(text: str) -> Cell:
    if text[:1] == "#" and _ERROR.fullmatch(text):
        return Fault.error(text)
    return text[2:-1] if text[:2] == '="' and text[-1] == '"' else text or None


def _figures(sample: str, separator: str) -> tuple[int, int]:
    """How much of the sample this separator turns into numbers, and how often it occurs."""
    length = 0
    with suppress(csv.Error):
        for row in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), _SAMPLE_ROWS):
            length += sum(len(cell) for cell in row[1:] if _FIGURE.fullmatch(cell))
    return length, sample.count(separator)
