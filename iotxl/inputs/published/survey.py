"""What each filled cell of a sheet is: a number, a mark, text or an error."""

import copy
import re
from contextlib import suppress
from typing import cast

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Cell, Fault, Grid, text_of
from iotxl.inputs.numbers import parse_number
from iotxl.inputs.published.frame import NOT_GIVEN
from iotxl.limits import LAST_YEAR, MAX_SHEET_CELLS

BLANK, NUMBER, NIL, MARK, FAULT, TEXT = range(6)  # NIL is a dash for zero, and MARK stands for a missing figure
MOST_LEADING = 4  # columns of numbers that may stand before the names: a year, a line number, codes

_LONG_ROW = 30  # from this length, it pays to try a whole row of text as numbers at once
_DIGITS = re.compile(r"[-.0-9]+")
_FOOTNOTE = re.compile(r"(?<=\d)(?:\s*(?:[*†‡]+|[¹²³⁴-⁹]⁾?\)?|\([a-z]\)|\[[a-z]\])|\s+(?:[a-z\d]\)|[bdepr]{1,2}))\s*$")
_AMBIGUOUS = re.compile(r"\s*[-−(▲△]?\s?[1-9]\d{0,2}([.,])\d{3}\)?\s*")
_FEWEST_IN_ORDER = 3
_RISING = 0.75  # codes rise, but for totals and for a new start after the sectors
_SERIAL = 0.7  # line numbers go up by one, but for the lines that are not printed
_FIRST_YEAR = 1900


def decimal_marks(grid: Grid) -> list[str | None]:
    """The decimal marks to try. There are two if only figures such as 1.234 bear on it."""
    if grid.decimal_mark:
        return [grid.decimal_mark]
    cells = (cell for row in grid.rows.values() for cell in row if isinstance(cell, str))
    seen = next((match[1] for match in map(_AMBIGUOUS.fullmatch, cells) if match), None)
    if seen is None:
        return [None]
    return [seen, "," if seen == "." else "."]


def classify(cell: Cell, mark: str | None) -> tuple[int, float]:
    """A cell's kind, and its number or else zero."""
    if isinstance(cell, float):
        return NUMBER, cell
    if cell is None:
        return BLANK, 0.0
    if isinstance(cell, Fault):
        return FAULT, 0.0
    try:
        value = parse_number(cell, mark)
    except ValueError:
        return (MARK if cell.strip() in NOT_GIVEN else TEXT), 0.0
    if value is not None:
        return NUMBER, value
    return (NIL if text_of(cell) else BLANK), 0.0


def why_not_a_number(grid: Grid, row: int, column: int) -> str:
    """The message for a cell that should hold a figure."""
    try:
        grid.number(row, column)
    except InputError as error:
        return str(error)
    return f"{grid.address(row, column)} is not written as the other numbers are. Type it again."


def rising(values: Array) -> bool:
    """Whether numbers rise as codes do."""
    return len(values) >= _FEWEST_IN_ORDER and bool((np.diff(values) > 0).mean() >= _RISING)


def serial(values: Array) -> bool:
    """Whether numbers count lines."""
    return len(values) >= _FEWEST_IN_ORDER and bool((np.diff(values) == 1).mean() >= _SERIAL)


def all_years(values: Array) -> bool:
    """Whether every number could be a year."""
    return len(values) > 0 and bool(((values % 1 == 0) & (values >= _FIRST_YEAR) & (values <= LAST_YEAR)).all())


class Survey:
    """The rows and columns of a sheet that hold anything. Indices count only those.

    `rows` and `columns` give their places on the sheet, and `footnoted` the places of figures with a footnote mark.
    """

    def __init__(self, grid: Grid, mark: str | None) -> None:
        self.grid, self.mark, self.rows = grid, mark, list(grid.rows)
        self.columns = sorted({j for row in grid.rows.values() for j, cell in enumerate(row) if cell is not None})
        if len(self.rows) * len(self.columns) > MAX_SHEET_CELLS:
            raise LimitError(
                f'Sheet "{grid.name}" uses {len(self.rows):,} rows and {len(self.columns):,} columns, past the limit '
                f"of {MAX_SHEET_CELLS:,} cells. Delete what lies below and beside the table."
            )
        self.kinds = np.zeros((len(self.rows), len(self.columns)), np.int8)
        self.values = np.zeros(self.kinds.shape)
        self.footnoted: list[tuple[int, int]] = []
        for i, row in enumerate(grid.rows.values()):
            self._read_row(i, [row[j] for j in self.columns if j < len(row)])
        self._mark_figures_and_words()

    def _mark_figures_and_words(self) -> None:
        self.words: Mask = self.kinds == TEXT
        self.figures: Mask = (self.kinds != BLANK) & ~self.words

    def _read_row(self, i: int, cells: list[Cell]) -> None:
        if len(cells) > _LONG_ROW and self.mark != ",":
            with suppress(TypeError, ValueError):  # plain digits all along, as in most of a large CSV file
                texts = cast("list[str]", cells[MOST_LEADING:])
                if _DIGITS.fullmatch("".join(texts)) and np.isfinite(values := np.array(texts, float)).all():
                    self.values[i, MOST_LEADING : len(cells)] = values
                    self.kinds[i, MOST_LEADING : len(cells)] = NUMBER
                    cells = cells[:MOST_LEADING]
        read = [(NUMBER, cell) if type(cell) is float else classify(cell, self.mark) for cell in cells]
        for j in [j for j, (kind, _) in enumerate(read) if kind == TEXT]:
            bare, marks = _FOOTNOTE.subn("", str(cells[j])[:200])
            if marks and (figure := classify(bare, self.mark))[0] == NUMBER:
                read[j] = figure
                self.footnoted.append((self.rows[i], self.columns[j]))
        if read:
            self.kinds[i, : len(read)], self.values[i, : len(read)] = zip(*read, strict=True)

    def part(self, rows: slice, columns: slice) -> "Survey":
        """The survey of a part of the sheet, as if there were nothing else on it."""
        filled = self.kinds[rows, columns] != BLANK
        down = np.arange(len(self.rows))[rows][filled.any(axis=1)]
        across = np.arange(len(self.columns))[columns][filled.any(axis=0)]
        part = copy.copy(self)
        part.rows, part.columns = [self.rows[i] for i in down], [self.columns[j] for j in across]
        part.kinds, part.values = self.kinds[np.ix_(down, across)], self.values[np.ix_(down, across)]
        part._mark_figures_and_words()
        return part

    def text(self, i: int, j: int) -> str:
        """A cell as a label."""
        return text_of(self.grid.cell(self.rows[i], self.columns[j]))

    def numbers_in_row(self, i: int, columns: list[int]) -> Array:
        """The numbers in some columns of a row, without the blanks and the text."""
        return np.asarray(self.values[i, columns][self.kinds[i, columns] == NUMBER])
