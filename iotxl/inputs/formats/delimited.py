"""Reading CSV and other delimited text, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from contextlib import suppress
from itertools import islice, pairwise
from unicodedata import category

from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Book, Cell, Fault, Grid
from iotxl.limits import MAX_SHEET_CELLS

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 cp1257 gb18030 cp932 cp949 cp950 cp1256 cp1255 cp874 cp850 mac_roman"
_USUAL = "\u00a0\u3000’‘“”„«»–—…€£¥°©·×（）、。，：・"
_SEPARATORS = ",;\t|"
_FIGURE = re.compile(r"\s*[-−+(]?\d[\d.,' \u00a0\u202f]*(?:[eE][-+]?\d+)?\)?\s*")
_ERROR = re.compile(r"#(?:N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")


def read_delimited(name: str, data: bytes) -> Book:
    text, notes = _decoded(data)
    controls = list(re.finditer(r"[\x00-\x08\x0e-\x19]", text[:100_000]))
    if 0 < len(controls) < len(text[:100_000]) / 200:
        line = text.count("\n", 0, controls[0].start()) + 1
        raise InputError(
            f"{name} is damaged: line {line} holds a control character. Delete it, or export the file again."
        )
    if controls:
        raise InputError(
            f"{name} is neither a workbook nor a text file. iotxl reads xlsx, xlsm, xlsb, xls, ods and CSV."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise InputError(f"{name} is empty.")
    if re.match(r"(?i)\s*(<(!doctype|html|\?xml|table|meta)|[\[{]\s*[\[{\"])", text):
        raise InputError(
            f"{name} is a web page, XML or JSON, not a workbook or CSV. Open it in Excel and save it as xlsx."
        )
    stated = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text)
    separator = stated[1] if stated else max(_SEPARATORS, key=lambda each: _figures(text[:200_000], each))
    if text.count(separator) + text.count("\n") > MAX_SHEET_CELLS:
        raise LimitError(f"{name} passes the limit of {MAX_SHEET_CELLS:,} cells. Keep only the table that you need.")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = {i: [_cell(cell) for cell in row] for i, row in enumerate(reader) if any(row) and (i or not stated)}
    except csv.Error:
        raise InputError(
            f"{name} is damaged: a quotation mark before line {reader.line_num} is never closed."
        ) from None
    return Book(name, [name], lambda sheet: Grid(sheet, rows), notes=notes)


def _cell(text: str) -> Cell:
    if text[:1] == "#" and _ERROR.fullmatch(text):
        return Fault.error(text)
    return text[2:-1] if text[:2] == '="' and text[-1] == '"' else text or None


def _figures(sample: str, separator: str) -> tuple[int, int]:
    """How much of the sample this separator turns into numbers, and how often it occurs."""
    length = 0
    with suppress(csv.Error):
        for row in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 80):
            length += sum(len(cell) for cell in row[1:] if _FIGURE.fullmatch(cell))
    return length, sample.count(separator)


def _decoded(data: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    encoding = next((name for mark, name in _MARKED if data.startswith(mark)), None)
    start = data[:2000]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding:
        return data.decode(encoding, "replace"), []
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig"), []
    text = data.decode("utf-8-sig", "surrogateescape")
    stray = r"[\udc80-\udcff]"
    if len(re.findall(r"[^\x00-\x7f]", text[:200_000])) > 3 * len(re.findall(stray, text[:200_000])):
        mended = re.sub(stray, lambda match: bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended, [
            "The file is UTF-8 with a few bytes that are not. Figures are not affected, but check the labels."
        ]
    fields = re.findall(rb'[^,;\t\r\n"]{0,80}[\x80-\xff][^,;\t\r\n"]{0,80}', data[:200_000] + data[-200_000:])
    labels = list(dict.fromkeys(fields))[:300]
    encoding = max(_CODE_PAGES.split(), key=lambda page: _plausibility(labels, page))
    note = (
        f"The file does not state its encoding, and was read as {encoding}. Figures are not affected; if labels "
        "look wrong, save it as CSV UTF-8."
    )
    return data.decode(encoding, "replace"), [note]


def _plausibility(labels: list[bytes], encoding: str) -> float:
    """The right code page spells words that national accounts use, and puts no symbols inside words."""
    from iotxl.inputs.published.words import hints_in

    score = 0.0
    for label in (each.decode(encoding, "replace") for each in labels):
        symbols = sum(
            not letter.isascii() and category(letter)[0] not in "LM" and letter not in _USUAL for letter in label
        )
        cases = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(label))
        mixed = re.findall(r"[a-z][\u0370-\u1fff\u3000-\ud7ff]|[À-ž]{4}|[\uff61-\uff9f]", label)
        score += 3 * bool(hints_in(label)) - symbols - cases - len(mixed)
    return score
