"""Cells, sheets and books, whatever file or program they came from."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.areas import LAST_COLUMN as LAST_COLUMN
from iotxl.inputs.areas import Area as Area
from iotxl.inputs.areas import column_index as column_index
from iotxl.inputs.areas import column_letters as column_letters
from iotxl.inputs.numbers import Percent, infer_decimal_mark, parse_number
from iotxl.limits import MAX_SHEET_CELLS
from iotxl.text import key, suggest, tidy
from iotxl.workbook_format import RESULT_NAME

_MOST_BAD_CELLS = 200  # beyond this the range itself is wrong, and more messages would not help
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
NOT_CELLS = "a formula"  # what a name refers to, where a file's reader cannot spell that out

Cell = float | str | Fault | None  # a float shown as a percentage is a Percent


def text_of(cell: Cell) -> str:
    """A cell as a label. The number 2020 gives "2020"."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return tidy(cell) if isinstance(cell, str) else ""


def is_filled(cell: Cell) -> bool:
    """Whether a cell holds anything but spaces."""
    return cell is not None and (not isinstance(cell, str) or bool(tidy(cell)))


class Rows:
    """Collects a sheet's rows, and stops at the limit before the memory is spent. `owner` names it in the error."""

    def __init__(self, owner: str, stored: int = 0) -> None:
        self.owner, self.stored = owner, stored
        self.rows: dict[int, list[Cell]] = {}

    def add(self, indices: range, cells: list[Cell]) -> None:
        """Give each of some rows the same cells."""
        self._count(len(indices) * (len(cells) + _ROW_COST), indices.stop - 1)
        self.rows.update(dict.fromkeys(indices, cells))

    def add_row(self, index: int, cells: list[Cell]) -> None:
        """Add a row's cells. Some programs write a row in several pieces."""
        if index in self.rows:
            for column, value in enumerate(cells):
                self.put(index, column, value)
        elif cells:
            self.add(range(index, index + 1), cells)

    def put(self, index: int, column: int, value: Cell) -> None:
        if value is None:
            return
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
    """The cells of one sheet. Only filled rows are stored, so a stray cell far down costs nothing.

    `find_merged` gives its merged cells. It is called only if they matter, since asking Excel for them is slow.
    """

    def __init__(
        self,
        name: str,
        rows: Mapping[int, Sequence[Cell]] | Iterable[Sequence[Cell]],
        find_merged: Callable[[], Sequence[Area]] = tuple,
    ) -> None:
        self.name = name
        self._find_merged = find_merged
        numbered = sorted(rows.items()) if isinstance(rows, Mapping) else enumerate(rows)
        self.rows = {index: row for index, row in numbered if any(cell is not None for cell in row)}

    @cached_property
    def merged(self) -> Sequence[Area]:
        """The merged cells. Each has its value in its first cell."""
        return self._find_merged()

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
        values, problems, bad = np.zeros(area.shape), Problems(), 0
        for i, row in enumerate(area.rows):
            cells = self.rows.get(row, ())[area.left : area.right + 1]
            if set(map(type, cells)) <= {float, Percent}:
                values[i, : len(cells)] = np.array(cells, float)
                continue
            for j, cell in enumerate(cells):
                try:
                    if cell is not None:
                        values[i, j] = self.number(row, area.left + j) or 0.0
                except InputError as error:
                    problems.add(str(error))
                    bad += 1
            if bad > _MOST_BAD_CELLS:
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
