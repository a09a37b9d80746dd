"""Cells, sheets and books, whatever file or program they came from."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.numbers import Percent, infer_decimal_mark, parse_number
from iotxl.limits import MAX_SHEET_CELLS
from iotxl.text import key, suggest, tidy
from iotxl.workbook_format import RESULT_NAME

LAST_ROW, LAST_COLUMN = 1_048_575, 16_383
_ROW_COST = 20  # an empty row takes about as much memory as this many cells


@dataclass(frozen=True)
class Fault:
    """A cell with no usable value. `cause` completes the sentence "the cell ...", and says what to do."""

    cause: str

    @classmethod
    def error(cls, shown: str) -> "Fault":
        return cls(f"holds the error {shown}. Correct the formula, or type a number")


UNSAVED_FORMULA = Fault("holds a formula with no saved value. Open the workbook in Excel, recalculate and save it")
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
DATE = Fault("holds a date, not a number. Set its format to Number and type the value again")

Cell = float | str | Fault | None  # a float shown as a percentage is a Percent


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def text_of(cell: Cell) -> str:
    """A cell as a label. The number 2020 gives "2020"."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return tidy(cell) if isinstance(cell, str) else ""


def is_filled(cell: Cell) -> bool:
    """Whether a cell holds anything but spaces."""
    return cell is not None and (not isinstance(cell, str) or bool(tidy(cell)))


_CORNER = r"\$?([A-Za-z]{1,3})?\$?([1-9]\d{0,6})?"
_AREA = re.compile(rf"\s*(?:(?:'((?:[^']|'')+)'|([^'!,;()]+))!)?{_CORNER}(?::{_CORNER})?\s*(?:[,;]|$)")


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

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cells}" if self.sheet else self.cells

    def overlaps(self, other: "Area") -> bool:
        across = self.left <= other.right and other.left <= self.right
        return key(self.sheet) == key(other.sheet) and across and self.top <= other.bottom and other.top <= self.bottom


class Rows:
    """Collects a sheet's rows, and stops at the limit before the memory is spent. `owner` names it in the error."""

    def __init__(self, owner: str, stored: int = 0) -> None:
        self.owner, self.stored = owner, stored
        self.rows: dict[int, list[Cell]] = {}

    def add(self, indices: range, cells: list[Cell]) -> None:
        """Give each of some rows the same cells."""
        self._count(len(indices) * (len(cells) + _ROW_COST), indices.stop - 1)
        self.rows.update(dict.fromkeys(indices, cells))

    def put(self, index: int, column: int, value: Cell) -> None:
        if index not in self.rows:
            self.add(range(index, index + 1), [])
        cells = self.rows[index]
        self.require_column(column)
        self._count(max(column + 1 - len(cells), 0), index)
        cells += [None] * (column + 1 - len(cells))
        cells[column] = value

    @staticmethod
    def require_column(column: int) -> None:
        if column > LAST_COLUMN:
            raise ValueError("a cell lies beyond the last column")

    def _count(self, cells: int, index: int) -> None:
        self.stored += cells
        if self.stored > MAX_SHEET_CELLS:
            raise LimitError(
                f"{self.owner} passes the limit of {MAX_SHEET_CELLS:,} cells at row {index + 1}. "
                "Delete what lies below and beside the table."
            )


class Grid:
    """The cells of one sheet. Only filled rows are stored, so a stray cell far down costs nothing."""

    def __init__(self, name: str, rows: Mapping[int, Sequence[Cell]] | Iterable[Sequence[Cell]]) -> None:
        self.name = name
        numbered = sorted(rows.items()) if isinstance(rows, Mapping) else enumerate(rows)
        self.rows = {index: row for index, row in numbered if any(cell is not None for cell in row)}

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row, ())
        return cells[column] if 0 <= column < len(cells) else None

    def text(self, row: int, column: int) -> str:
        """The cell as a label. An error cell raises."""
        cell = self.cell(row, column)
        if isinstance(cell, Fault):
            raise InputError(f"{self.address(row, column)} {cell.cause}.")
        return text_of(cell)

    def address(self, row: int, column: int) -> str:
        return str(Area(self.name, row, column, row, column))

    def shape(self) -> tuple[int, int]:
        """Rows and columns from A1 to the last filled cell. For callers that visit them all, so it is limited."""
        height, width = max(self.rows, default=-1) + 1, max(map(len, self.rows.values()), default=0)
        if height * width > MAX_SHEET_CELLS:
            raise LimitError(
                f"{self.address(height - 1, width - 1)}: the sheet reaches this far, past the limit of "
                f"{MAX_SHEET_CELLS:,} cells. Delete stray cells below and beside the table."
            )
        return height, width

    @cached_property
    def decimal_mark(self) -> str | None:
        """The mark that the sheet's numbers typed as text use, if they show it."""
        return infer_decimal_mark(self._texts())

    def _texts(self) -> Iterator[str]:
        return (cell for row in self.rows.values() for cell in row if isinstance(cell, str))

    def number(self, row: int, column: int) -> float | None:
        """The cell's number, or None for a blank or a dash. Anything else raises, naming the cell."""
        cell = self.cell(row, column)
        if isinstance(cell, Fault):
            raise InputError(f"{self.address(row, column)} {cell.cause}.")
        if not isinstance(cell, str):
            return cell
        try:
            return parse_number(cell, self.decimal_mark)
        except ValueError as error:
            raise InputError(f'{self.address(row, column)} holds "{tidy(cell)[:40]}", {error}.') from None

    def numbers(self, area: Area) -> Array:
        """The numbers of an area, with blanks and dashes as zero. Every bad cell is reported."""
        values, problems, bad = np.zeros((len(area.rows), len(area.columns))), Problems(), 0
        for i, row in enumerate(area.rows):
            cells = self.rows.get(row, ())[area.left : area.right + 1]
            if set(map(type, cells)) <= {float, Percent}:
                values[i, : len(cells)] = np.array(cells, float)
                continue
            for j in range(len(cells)):
                bad += 1
                with problems.collect():
                    values[i, j] = self.number(row, area.left + j) or 0.0
                    bad -= 1
            if bad > 200:
                problems.add(f"{area} was not read beyond row {row + 1}, as so many of its cells are not numbers.")
                break
        problems.raise_any()
        return values


@dataclass
class Book:
    """Sheets, loaded when first needed, and defined names.

    `names` maps (scope, NAME) to what the name refers to. The scope is a sheet's name, or None for the workbook.
    `folder` is where the book is stored, if it is. `notes` say what had to be assumed to open it.
    """

    name: str
    sheet_names: list[str]
    load: Callable[[str], Grid]
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    folder: Path | None = None
    notes: list[str] = field(default_factory=list)
    _grids: dict[str, Grid] = field(default_factory=dict, repr=False)

    def find(self, sheet: str) -> str | None:
        """A sheet's own spelling, whatever the case and spacing asked for."""
        if sheet in self.sheet_names:
            return sheet
        return next((name for name in self.sheet_names if key(name) == key(sheet)), None)

    def is_result(self, sheet: str) -> bool:
        """Whether iotxl marked a sheet as one of its results."""
        return (sheet, RESULT_NAME) in self.names

    def starting(self, word: str) -> dict[str, str]:
        """The sheets named `<word> <rest>`, as {sheet: rest}."""
        pattern = re.compile(rf"{re.escape(word)}(?:[ _-]+(.*))?", re.IGNORECASE)
        matches = ((name, pattern.fullmatch(tidy(name))) for name in self.sheet_names)
        return {name: match[1] or "" for name, match in matches if match}

    def grid(self, sheet: str) -> Grid:
        name = self.find(sheet)
        if name is None:
            raise InputError(f'{self.name} has no sheet called "{sheet}". {suggest(sheet, self.sheet_names)}')
        if name not in self._grids:
            self._grids[name] = self.load(name)
        return self._grids[name]
