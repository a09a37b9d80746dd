"""Reading .xlsx and .xlsm files (ECMA-376).

The usual readers lose what matters here: calamine reads an error cell or an unsaved formula as a blank, and openpyxl
needs two passes to tell them apart. This one streams a sheet once, when it is first needed, and stops at the limits.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from math import isfinite
from xml.etree.ElementTree import Element

from iotxl.inputs.cells import DATE, LAST_COLUMN, UNSAVED_FORMULA, Area, Book, Cell, Fault, Grid, Rows, column_index
from iotxl.inputs.formats.archive import Archive, Relation, damage_explained, local_name
from iotxl.inputs.formats.number_formats import Meaning, meaning_by_number, number_cell
from iotxl.inputs.formats.xlsx_sheet import NotPlain, RawCell, RawRow, parsed_rows, plain_rows, runs_of

_TRUE = ("1", "true")
_XLSXWRITER = "124519"  # the calcId of XlsxWriter and its ports, which save 0 for a formula that was given no value
_ESCAPE = re.compile(r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_")
_column_of = cache(column_index)
Place = tuple[int, int]


def read_xlsx(name: str, data: bytes) -> Book:
    with damage_explained(name):
        return read_package(Archive(name, data))


def read_package(archive: Archive) -> Book:
    package = _Package(archive)
    return Book(archive.name, list(package.sheets), package.grid, package.names, notes=package.notes())


def _text(text: str) -> str | None:
    """A text with escapes such as _x000D_ undone. An empty one is a blank cell."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) or None


class _Package:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        main = dict(archive.relations("").values())["officeDocument"]
        related = archive.relations(main)
        self._parts = dict(related.values())
        self.sheets: dict[str, str] = {}
        self.names: dict[tuple[str | None, str], str] = {}
        self._calculation: dict[str, str] = {}
        scopes: dict[str | None, str | None] = {None: None}  # by localSheetId, which counts sheets of every kind
        for element in archive.elements(main):
            if local_name(element) == "sheet":
                sheet = scopes[str(len(scopes) - 1)] = _text(element.attrib["name"]) or ""
                identifier = next((value for name, value in element.items() if name.endswith("}id")), "")
                relation = related.get(identifier, Relation("module", ""))  # old modules of macros have no part
                if relation.kind == "worksheet":
                    self.sheets[sheet] = relation.part
            elif local_name(element) == "definedName" and element.get("localSheetId") in scopes:
                self.names[scopes[element.get("localSheetId")], element.attrib["name"].upper()] = element.text or ""
            elif local_name(element) == "calcPr":
                self._calculation = dict(element.attrib)
        if not self.sheets:
            raise ValueError("not a workbook")

    def notes(self) -> list[str]:
        if self._calculation.get("calcMode") != "manual" or self._calculation.get("calcOnSave", "1") in _TRUE:
            return []
        return [
            f"{self.archive.name} calculates only when asked, so the values of its formulas may be out of date. "
            "Press F9 in Excel, and save it."
        ]

    def _optional(self, kind: str) -> Iterator[Element]:
        part = self._parts.get(kind, f"xl/{kind}.xml")
        return self.archive.elements(part) if part in self.archive else iter(())

    @cached_property
    def _strings(self) -> list[str | None]:
        strings = []
        for element in self._optional("sharedStrings"):
            if local_name(element) == "si":
                strings.append(_text(runs_of(element)))
                element.clear()
        return strings

    @cached_property
    def _meanings(self) -> dict[str, Meaning]:
        """By their index, the styles whose numbers are not plain. A cell that names no style has the first."""
        custom: dict[int, str] = {}
        formats: list[int] = []
        for element in self._optional("styles"):
            if local_name(element) == "numFmts":
                custom = {int(one.get("numFmtId", 0)): one.get("formatCode", "") for one in element}
            elif local_name(element) == "cellXfs":
                formats = [int(style.get("numFmtId", 0)) for style in element]
        by_format = {number: meaning_by_number(number, custom) for number in set(formats)}
        by_style = {str(index): by_format[number] for index, number in enumerate(formats)}
        by_style[""] = by_style.get("0")
        return {style: meaning for style, meaning in by_style.items() if meaning}

    def grid(self, sheet: str) -> Grid:
        references: list[str] = []
        with damage_explained(self.archive.name):
            try:
                rows = self._rows(sheet, plain_rows(self.archive, self.sheets[sheet], references))
            except NotPlain:
                rows = self._rows(sheet, parsed_rows(self.archive, self.sheets[sheet], references))
            merged = [area for reference in references for area in Area.parse(reference, sheet)]
        return Grid(sheet, rows, lambda: merged)

    def _rows(self, sheet: str, raw_rows: Iterable[RawRow]) -> dict[int, list[Cell]]:
        rows = Rows(f'Sheet "{sheet}"')
        formulas: list[Place] = []
        for number, raw_cells in raw_rows:
            cells, formula_columns = self._cells(raw_cells)
            rows.add_row(number - 1, cells)
            formulas += [(number - 1, column) for column in formula_columns]
        for row, column in self._never_calculated(rows.rows, formulas):
            rows.rows[row][column] = UNSAVED_FORMULA
        return rows.rows

    def _never_calculated(self, rows: dict[int, list[Cell]], formulas: list[Place]) -> list[Place]:
        """The formulas whose 0 only holds the place of a value, until Excel calculates them on opening the file."""
        if self._calculation.get("fullCalcOnLoad") not in _TRUE or b"iotxl" in self.archive.read("docProps/custom.xml"):
            return []  # iotxl's own workbooks hold the true value of every formula
        zeros = [(row, column) for row, column in formulas if rows[row][column] in (0, UNSAVED_FORMULA)]
        if len(zeros) == len(formulas) or self._calculation.get("calcId") == _XLSXWRITER:
            return zeros
        return []

    def _cells(self, raw_cells: list[RawCell]) -> tuple[list[Cell], list[int]]:
        """A row's cells, and the columns of its formulas. This loop runs for every cell of a sheet."""
        meanings = self._meanings
        cells: list[Cell] = []
        formulas = []
        column = -1
        for letters, style, kind, formula, raw, inline in raw_cells:
            column = _column_of(letters) if letters else column + 1
            value: Cell
            if raw and (not kind or kind == "n"):
                try:
                    value = float(raw)
                except ValueError:  # some libraries write NA, or other text, without saying that it is text
                    value = raw.strip() or None
                else:
                    if style in meanings or not isfinite(value):
                        value = number_cell(value, meanings.get(style))
            elif raw or inline:
                value = self._other(kind, raw or inline)
            elif formula and kind not in ("str", "inlineStr"):
                value = UNSAVED_FORMULA
            elif kind == "e":
                value = Fault.error("#N/A")
            else:
                continue
            if value is None:
                continue
            if column == len(cells):
                cells.append(value)
            elif column <= LAST_COLUMN:
                cells += [None] * (column + 1 - len(cells))
                cells[column] = value
            else:
                raise ValueError("a cell lies beyond the last column")
            if formula:
                formulas.append(column)
        return cells, formulas

    def _other(self, kind: str, raw: str) -> Cell:
        if kind == "s":
            return self._strings[int(raw)]
        if kind == "b":
            return "TRUE" if raw in _TRUE else "FALSE"
        if kind == "e":
            return Fault.error(raw)
        return DATE if kind == "d" else _text(raw)
