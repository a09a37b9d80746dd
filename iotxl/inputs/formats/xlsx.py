"""Reading .xlsx and .xlsm files (ECMA-376).

The usual readers lose what matters here: calamine reads an error cell or an unsaved formula as a blank, and openpyxl
needs two passes to tell them apart. This one streams a sheet once, and stops at the size limits.
"""

import io
import math
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from xml.etree.ElementTree import Element, ParseError, iterparse

from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import DATE, LAST_COLUMN, UNSAVED_FORMULA, Book, Cell, Fault, Grid, Rows, column_index
from iotxl.inputs.numbers import Percent
from iotxl.limits import MAX_FILE_BYTES, MAX_PACKING_RATIO

_PERCENT_FORMATS = {"9", "10"}
_DATE_FORMATS = {str(number) for number in (*range(14, 23), *range(45, 48))}
_column_of = cache(column_index)


def read_xlsx(name: str, data: bytes) -> Book:
    with damage_explained(name):
        return read_package(name, open_archive(name, data))


def read_package(name: str, archive: zipfile.ZipFile) -> Book:
    package = _Package(name, archive)
    return Book(name, list(package.sheets), package.grid, package.names)


def damaged(name: str) -> InputError:
    return InputError(f"{name} is damaged, or is not a workbook. Open it in Excel and save it again.")


def protected(name: str) -> InputError:
    return InputError(f"{name} is protected by a password. Open it in Excel, and save a copy without one.")


@contextmanager
def damage_explained(name: str) -> Iterator[None]:
    faults = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError, RuntimeError, OSError)
    try:
        yield
    except (*faults, struct.error):
        raise damaged(name) from None


def open_archive(name: str, data: bytes) -> zipfile.ZipFile:
    """A zip archive that is safe to unpack. zipfile never unpacks more than a member's declared size."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    allowed = min(MAX_FILE_BYTES, max(MAX_PACKING_RATIO * len(data), 20_000_000))
    if unpacked > allowed:
        raise LimitError(
            f"{name} unpacks to {unpacked / 1e6:,.0f} MB, past the limit of {allowed / 1e6:,.0f} MB for a file of its "
            "size. Copy the table and assumptions into a new workbook."
        )
    return archive


def xml_elements(archive: zipfile.ZipFile, member: str) -> Iterator[Element]:
    with archive.open(member) as stream:
        if b"<!DOCTYPE" in stream.read(4096).replace(b"\0", b""):
            raise ValueError("spreadsheets write no document type, and one can expand without limit")
    with archive.open(member) as stream:
        for _, element in iterparse(stream):
            yield element


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    return {member.lower().replace("\\", "/"): member for member in archive.namelist()}


def relations(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that a part refers to."""
    folder, file = posixpath.split(part)
    return {
        element.attrib["Id"]: (
            element.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, element.attrib["Target"])).lstrip("/"),
        )
        for element in xml_elements(archive, _members(archive)[posixpath.join(folder, "_rels", f"{file}.rels").lower()])
        if _local(element) == "Relationship"
    }


def shown_as(number_format: str) -> str:
    """Whether a format shows a number as a "percent" or a "date"."""
    code = re.sub(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]', "", number_format).lower()
    is_date = re.search("yy|dd|mm|hh|d.m|m.d", code) and not re.search("[0#]", code)
    return "percent" if "%" in code else "date" if is_date else ""


def _local(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _text(element: Element) -> str:
    """The text of a string item, less its phonetic hints, with escapes such as _x000D_ undone."""
    runs = (run for part in element if _local(part) != "rPh" for run in part.iter() if _local(run) == "t")
    text = "".join(run.text or "" for run in runs)
    return re.sub(r"_x(?![dD][89a-fA-F])([0-9a-fA-F]{4})_", lambda match: chr(int(match[1], 16)), text)


class _Package:
    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self.name, self.archive = name, archive
        self._members = _members(archive)
        main = [target for kind, target in relations(archive, "").values() if kind == "officeDocument"][0]  # noqa: RUF015
        related = relations(archive, main)
        self._parts = dict(related.values())
        self.sheets: dict[str, str] = {}
        self.names: dict[tuple[str | None, str], str] = {}
        self._never_calculated = False
        every_sheet = []
        for element in self._elements(main):
            if _local(element) == "sheet":
                kind, target = related[next((v for k, v in element.items() if k.endswith("}id")), "")]
                every_sheet.append(element.attrib["name"])
                if kind == "worksheet":
                    self.sheets[every_sheet[-1]] = target
            elif _local(element) == "definedName":
                scope = every_sheet[int(element.attrib["localSheetId"])] if "localSheetId" in element.attrib else None
                self.names[scope, element.attrib["name"].upper()] = element.text or ""
            elif _local(element) == "calcPr":
                self._never_calculated = element.get("fullCalcOnLoad") in ("1", "true")
        if not every_sheet:
            raise ValueError("not a workbook")

    def _elements(self, part: str) -> Iterator[Element]:
        return xml_elements(self.archive, self._members[part.lower()])

    def _optional(self, kind: str) -> Iterator[Element]:
        part = self._parts.get(kind, "")
        return self._elements(part) if part.lower() in self._members else iter(())

    @cached_property
    def _strings(self) -> list[str]:
        strings = []
        for element in self._optional("sharedStrings"):
            if _local(element) == "si":
                strings.append(_text(element))
                element.clear()
        return strings

    @cached_property
    def _shown_as(self) -> dict[str | None, str]:
        """The styles that show a number as a "percent" or a "date"."""
        kinds = dict.fromkeys(_PERCENT_FORMATS, "percent") | dict.fromkeys(_DATE_FORMATS, "date")
        styles: dict[str | None, str] = {}
        for element in self._optional("styles"):
            if _local(element) == "numFmts":
                for custom in element:
                    kinds[custom.get("numFmtId", "")] = shown_as(custom.get("formatCode", ""))
            elif _local(element) == "cellXfs":
                shown = (kinds.get(style.get("numFmtId", "")) for style in element)
                styles = {str(index): kind for index, kind in enumerate(shown) if kind}
        return styles

    def grid(self, sheet: str) -> Grid:
        with damage_explained(self.name):
            return Grid(sheet, self._rows(sheet))

    def _rows(self, sheet: str) -> dict[int, list[Cell]]:
        rows = Rows(f'Sheet "{sheet}"')
        formulas: list[tuple[list[Cell], int]] = []
        index = -1
        for element in self._elements(self.sheets[sheet]):
            if element.tag.endswith("}row") and (len(element) or element.attrib):
                index = int(element.get("r", index + 2)) - 1
                if cells := self._cells(element, formulas):
                    rows.add(range(index, index + 1), cells)
                element.clear()
        # Some libraries save 0 for every formula, and ask Excel to calculate on opening.
        if self._never_calculated and all(cells[column] in (0, UNSAVED_FORMULA) for cells, column in formulas):
            for cells, column in formulas:
                cells[column] = UNSAVED_FORMULA
        return rows.rows

    def _cells(self, row: Element, formulas: list[tuple[list[Cell], int]]) -> list[Cell]:
        space, styles = row.tag[:-3], self._shown_as
        value_tag, formula_tag = f"{space}v", f"{space}f"
        cells: list[Cell] = []
        column = -1
        for element in row:
            reference, kind = element.get("r"), element.get("t", "n")
            column = _column_of(reference.rstrip("0123456789")) if reference else column + 1
            if not len(element):
                continue
            raw, is_formula = element.findtext(value_tag), element[0].tag == formula_tag
            value: Cell
            if raw and kind == "n":
                value = float(raw)
                if not math.isfinite(value):
                    value = Fault.error(raw)
                elif shown := styles.get(element.get("s")):
                    value = Percent(value) if shown == "percent" else DATE
            elif kind == "inlineStr":
                value = _text(element)
            elif not raw:
                value = UNSAVED_FORMULA if is_formula and (kind != "str" or raw is None) else None
            else:
                value = self._other(kind, raw)
            if value is None:
                continue
            if not len(cells) <= column <= LAST_COLUMN:
                raise ValueError("cells are out of order")
            if column > len(cells):
                cells.extend([None] * (column - len(cells)))
            cells.append(value)
            if is_formula:
                formulas.append((cells, column))
        return cells

    def _other(self, kind: str, raw: str) -> Cell:
        if kind == "s":
            return self._strings[int(raw)]
        if kind == "b":
            return "TRUE" if raw in ("1", "true") else "FALSE"
        return {"e": Fault.error(raw), "d": DATE}.get(kind, raw)
