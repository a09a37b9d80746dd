"""Rectangles of cells, and their A1 references."""

import re
from dataclasses import dataclass

from iotxl.text import key

LAST_ROW, LAST_COLUMN = 1_048_575, 16_383
_CORNER = r"\$?([A-Za-z]{1,3})?\$?([1-9]\d{0,6})?"
_AREA = re.compile(rf"\s*(?:(?:'((?:[^']|'')+)'|([^'!,;()]+))!)?{_CORNER}(?::{_CORNER})?\s*(?:[,;]|$)")


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


@dataclass(frozen=True)
class Area:
    """A rectangle of cells. Rows and columns count from 0, and the last ones are included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, reference: str, sheet: str = "") -> list["Area"]:
        """The areas of a reference such as `Data!$B$2:$D$4,Data!$F$2:$F$4`. Raises ValueError for anything else."""
        text = reference.strip().removeprefix("=")
        text = text[1:-1] if text.startswith("(") and text.endswith(")") else text
        areas: list[Area] = []
        position = 0
        while position < len(text) or not areas:
            match = _AREA.match(text, position)
            if not match:
                raise ValueError(reference)
            quoted, plain, left, top, right, bottom = match.groups()
            if not (right or bottom):
                right, bottom = left, top
                if not (left and top):
                    raise ValueError(reference)
            if (bool(left), bool(top)) != (bool(right), bool(bottom)):
                raise ValueError(reference)
            rows = sorted((int(top) - 1, int(bottom) - 1)) if top else [0, LAST_ROW]
            columns = sorted((column_index(left), column_index(right))) if left else [0, LAST_COLUMN]
            name = quoted.replace("''", "'") if quoted else plain or sheet
            areas.append(cls(name, rows[0], columns[0], rows[1], columns[1]))
            position = match.end()
        return areas

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def cells(self) -> str:
        """The A1 reference, without the sheet."""
        first, last = f"{column_letters(self.left)}{self.top + 1}", f"{column_letters(self.right)}{self.bottom + 1}"
        return first if first == last else f"{first}:{last}"

    @property
    def reference(self) -> str:
        """The reference as a formula would hold it."""
        sheet = self.sheet.replace("'", "''")
        return f"'{sheet}'!{self.cells}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cells}" if self.sheet else self.cells

    def overlaps(self, other: "Area") -> bool:
        across = self.left <= other.right and other.left <= self.right
        return key(self.sheet) == key(other.sheet) and across and self.top <= other.bottom and other.top <= self.bottom
