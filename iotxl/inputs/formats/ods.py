"""Reading OpenDocument spreadsheets (.ods), with their error cells and named ranges."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from iotxl.inputs.cells import DATE, UNSAVED_FORMULA, Area, Book, Cell, Fault, Grid, Rows
from iotxl.inputs.formats.archive import Archive, protected
from iotxl.inputs.formats.number_formats import Meaning, number_cell
from iotxl.inputs.numbers import Percent, PercentPoints, parse_number

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_SHOWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SHEET = r"\$?('(?:[^']|'')+'|[^.'\[\]~:;()]+)"
_ADDRESS = re.compile(rf"\[?{_SHEET}\.([$\w]+)(?::(?:{_SHEET})?\.([$\w]+))?\]?")


@dataclass
class _Sheet:
    rows: Rows
    merged: list[Area] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    next_row: int = 0

    def add(self, row: Element) -> None:
        cells: list[Cell] = []
        column = 0
        for element in row:
            count = int(element.get(f"{_TABLE}number-columns-repeated", 1))
            if (value := _value(element)) is not None:
                self.rows.require_column(column + count - 1)
                cells += [None] * (column - len(cells)) + [value] * count
                self._note_merge(element, column)
            column += count
        repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        if cells:
            self.rows.add(range(self.next_row, self.next_row + repeats), cells)
        self.next_row += repeats

    def _note_merge(self, cell: Element, column: int) -> None:
        height, width = (int(cell.get(f"{_TABLE}number-{lines}-spanned", 1)) for lines in ("rows", "columns"))
        if height * width > 1:
            self.merged.append(Area("", self.next_row, column, self.next_row + height - 1, column + width - 1))

    def grid(self, name: str) -> Grid:
        return Grid(name, self.rows.rows, lambda: [replace(area, sheet=name) for area in self.merged])


def read_ods(archive: Archive) -> Book:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise protected(archive.name)
    if "mimetype" in archive and b"spreadsheet" not in archive.read("mimetype"):
        raise ValueError("another kind of document")
    sheets: dict[str, _Sheet] = {}
    sheet = _Sheet(Rows(archive.name))
    for element in archive.elements("content.xml"):
        if element.tag == f"{_TABLE}table-row":
            sheet.add(element)
            element.clear()
        elif element.tag in (f"{_TABLE}named-range", f"{_TABLE}named-expression"):
            formula = element.get(f"{_TABLE}cell-range-address") or element.get(f"{_TABLE}expression", "")
            sheet.names[element.attrib[f"{_TABLE}name"].upper()] = _reference(formula)
        elif element.tag == f"{_TABLE}table":
            if name := element.get(f"{_TABLE}name"):  # the copy that a link to another file keeps has no name
                sheets[name] = sheet
            # All sheets are held at once, so they share the limit.
            sheet = _Sheet(Rows(archive.name, sheet.rows.stored), names={} if name else sheet.names)
    # The workbook's own names come after its last sheet.
    scopes: dict[str | None, _Sheet] = {None: sheet}
    scopes.update(sheets.items())
    names = {(scope, name): text for scope, owner in scopes.items() for name, text in owner.names.items()}
    return Book(archive.name, list(sheets), lambda name: sheets[name].grid(name), names)


def _reference(formula: str) -> str:
    """$Data.$B$2:.$D$4 as Data!$B$2:$D$4, and so for several ranges joined by ~. Other formulas stay as they are."""
    formula = formula.removeprefix("of:").removeprefix("=")
    if _ADDRESS.sub("", formula).strip("~;()") or re.fullmatch(r"[\d.]+", formula):
        return formula
    return ",".join(f"{sheet}!{first}:{last or first}" for sheet, first, _, last in _ADDRESS.findall(formula))


def _value(cell: Element) -> Cell:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    text = "\n".join(_text(part) for part in cell if part.tag in (f"{_TEXT}p", f"{_TEXT}h"))
    if cell.get(_SHOWN_TYPE) == "error" or (formula and text.startswith(("#", "Err:")) and text.strip("#")):
        return Fault.error(text)
    if kind in ("float", "currency", "percentage") and (stored := cell.get(f"{_OFFICE}value")):
        return number_cell(float(stored), _meaning(kind, float(stored), text))
    if kind in ("date", "time"):
        return DATE
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", text).upper()
    if formula and kind != "string" and not len(cell):
        return UNSAVED_FORMULA
    return cell.get(f"{_OFFICE}string-value") or text or None


def _meaning(kind: str, value: float, shown: str) -> Meaning | None:
    """Whether a number is a percentage. Its text tells 50% from 0.5%, which both store 0.5."""
    if "%" in shown:
        with suppress(ValueError):
            points = 100 * (parse_number(shown) or 0)
            if abs(points - value) < abs(points - 100 * value) and (points or kind != "percentage"):
                return PercentPoints
        return Percent
    return Percent if kind == "percentage" else None


def _text(element: Element) -> str:
    is_space = element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
    return " " * is_space + (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
