"""Reading OpenDocument spreadsheets (.ods), with their error cells and named ranges."""

import math
import re
import zipfile
from xml.etree.ElementTree import Element

from iotxl.inputs.cells import DATE, UNSAVED_FORMULA, Book, Cell, Fault, Grid, Rows
from iotxl.inputs.formats.xlsx import protected, xml_elements
from iotxl.inputs.numbers import Percent

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_SHOWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(name: str, archive: zipfile.ZipFile) -> Book:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise protected(name)
    if b"spreadsheet" not in archive.read("mimetype"):
        raise ValueError("another kind of document")
    sheets: dict[str, Rows] = {}
    names: dict[tuple[str | None, str], str] = {}
    rows, index, waiting = Rows(name), 0, {}
    for element in xml_elements(archive, "content.xml"):
        if element.tag == f"{_TABLE}table-row":
            count, cells = int(element.get(f"{_TABLE}number-rows-repeated", 1)), _cells(element, rows)
            rows.add(range(index, index + count) if cells else range(0), cells)
            index += count
            element.clear()
        elif element.tag == f"{_TABLE}named-range":
            waiting[element.attrib[f"{_TABLE}name"].upper()] = _reference(element.attrib[f"{_TABLE}cell-range-address"])
        elif element.tag == f"{_TABLE}table":
            sheet = element.attrib[f"{_TABLE}name"]
            names |= {(sheet, word): reference for word, reference in waiting.items()}
            sheets[sheet], index, waiting = rows, 0, {}
            rows = Rows(name, rows.stored)  # all sheets are held at once, so they share the limit
    names |= {(None, word): reference for word, reference in waiting.items()}
    return Book(name, list(sheets), lambda sheet: Grid(sheet, sheets[sheet].rows), names)


def _reference(address: str) -> str:
    """$Data.$B$2:.$D$4 as Data!$B$2:$D$4."""
    match = re.fullmatch(r"\$?('(?:[^']|'')+'|[^.]+)\.([$\w]+)(?::.*\.([$\w]+))?", address)
    return f"{match[1]}!{match[2]}:{match[3] or match[2]}" if match else address


def _cells(row: Element, rows: Rows) -> list[Cell]:
    cells: list[Cell] = []
    column = 0
    for element in row:
        count = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        if (value := _value(element)) is not None:
            rows.require_column(column + count - 1)
            cells += [None] * (column - len(cells)) + [value] * count
        column += count
    return cells


def _value(cell: Element) -> Cell:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if kind in ("float", "currency", "percentage") and cell.get(_SHOWN_TYPE) != "error":
        value = float(cell.attrib[f"{_OFFICE}value"])
        if not math.isfinite(value):
            return Fault.error(str(value))
        return Percent(value) if kind == "percentage" else value
    if kind in ("date", "time"):
        return DATE
    text = "\n".join(map(_text, cell.findall(f"{_TEXT}p")))
    if cell.get(_SHOWN_TYPE) == "error" or (formula and text.startswith(("#", "Err:"))):
        return Fault.error(text)
    if formula and kind is None and not len(cell):
        return UNSAVED_FORMULA
    return text or cell.get(f"{_OFFICE}string-value") or None


def _text(element: Element) -> str:
    is_space = element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
    return " " * is_space + (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
