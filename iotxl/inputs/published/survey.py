"""What each filled cell of a sheet is, and which columns hold labels."""

import re
from contextlib import suppress
from functools import cache, cached_property
from typing import cast

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Cell, Fault, Grid, text_of
from iotxl.inputs.numbers import parse_number
from iotxl.inputs.published.frame import NOT_GIVEN
from iotxl.limits import LAST_YEAR, MAX_SHEET_CELLS

BLANK, NUMBER, NIL, MARK, FAULT, TEXT = range(6)
_MOST_LEADING = 4  # columns of numbers that may stand before the names: a year, a line number, codes
_LONG_ROW, _DIGITS = 30, re.compile(r"[-.0-9]+")
_FOOTNOTE = re.compile(r"(?<=\d)(?:\s*(?:[*†‡]+|[¹²³⁴-⁹]⁾?\)?|\([a-z]\)|\[[a-z]\])|\s+(?:[a-z\d]\)|[bdepr]{1,2}))\s*$")
_AMBIGUOUS = re.compile(r"\s*[-−(▲△]?\s?[1-9]\d{0,2}([.,])\d{3}\)?\s*")


def decimal_marks(grid: Grid) -> list[str | None]:
    """The decimal marks to try. There are two if only figures such as 1.234 bear on it."""
    if grid.decimal_mark:
        return [grid.decimal_mark]
    cells = (cell for row in grid.rows.values() for cell in row if isinstance(cell, str))
    seen = next((match[1] for match in map(_AMBIGUOUS.fullmatch, cells) if match), None)
    return [None] if seen is None else [seen, "," if seen == "." else "."]


def classify(cell: Cell, mark: str | None) -> tuple[int, float]:
    if isinstance(cell, float):
        return NUMBER, cell
    if not isinstance(cell, str):
        return (FAULT if isinstance(cell, Fault) else BLANK), 0.0
    try:
        value = parse_number(cell, mark)
    except ValueError:
        return (MARK if cell.strip() in NOT_GIVEN else TEXT), 0.0
    return (NUMBER, value) if value is not None else (NIL if text_of(cell) else BLANK, 0.0)


def why_not_a_number(grid: Grid, row: int, column: int) -> str:
    try:
        grid.number(row, column)
    except InputError as error:
        return str(error)
    return f"{grid.address(row, column)} is not written as the other numbers are. Type it again."


def rising(values: Array) -> bool:
    return len(values) >= 3 and (np.diff(values) > 0).mean() >= 0.75


def serial(values: Array) -> bool:
    return len(values) >= 3 and (np.diff(values) == 1).mean() >= 0.7


def all_years(values: Array) -> bool:
    return len(values) > 0 and bool(((values == values.round()) & (values >= 1900) & (values <= LAST_YEAR)).all())


class Survey:
    """The rows and columns of a sheet that hold anything. Indices count only those."""

    def __init__(self, grid: Grid, mark: str | None, columns: list[int] | None = None) -> None:
        self.grid, self.mark, self.rows = grid, mark, list(grid.rows)
        if columns is None:
            columns = sorted({j for row in grid.rows.values() for j, cell in enumerate(row) if cell is not None})
        self.columns = columns
        if len(self.rows) * len(columns) > MAX_SHEET_CELLS:
            raise LimitError(
                f'Sheet "{grid.name}" uses {len(self.rows):,} rows and {len(columns):,} columns, past the limit of '
                f"{MAX_SHEET_CELLS:,} cells. Delete what lies below and beside the table."
            )
        self.kinds = np.zeros((len(self.rows), len(columns)), np.int8)
        self.values = np.zeros(self.kinds.shape)
        self.footnoted: list[tuple[int, int]] = []
        for i, row in enumerate(grid.rows.values()):
            self._read_row(i, [row[j] for j in columns if j < len(row)])
        self.figures: Mask = (self.kinds != BLANK) & (self.kinds != TEXT)
        self.words: Mask = self.kinds == TEXT

    def _read_row(self, i: int, cells: list[Cell]) -> None:
        if len(cells) > _LONG_ROW and self.mark != ",":
            with suppress(TypeError, ValueError):  # plain digits all along, as in most of a large CSV file
                texts = cast("list[str]", cells[_MOST_LEADING:])
                if _DIGITS.fullmatch("".join(texts)) and np.isfinite(values := np.array(texts, float)).all():
                    self.values[i, _MOST_LEADING : len(cells)] = values
                    self.kinds[i, _MOST_LEADING : len(cells)], cells = NUMBER, cells[:_MOST_LEADING]
        read = [classify(cell, self.mark) for cell in cells]
        for j in (j for j, (kind, _) in enumerate(read) if kind == TEXT):
            bare = classify(_FOOTNOTE.sub("", str(cells[j])[:200]), self.mark)
            if bare[0] == NUMBER:
                read[j] = bare
                self.footnoted.append((i, j))
        if read:
            self.kinds[i, : len(read)], self.values[i, : len(read)] = zip(*read, strict=True)

    def text(self, i: int, j: int) -> str:
        return text_of(self.grid.cell(self.rows[i], self.columns[j]))

    def numbers_in_row(self, i: int, columns: list[int]) -> Array:
        return self.values[i, columns][self.kinds[i, columns] == NUMBER]

    @cached_property
    def _body(self) -> Array:
        """The rows that are more likely figures than headers."""
        figures, words = self.figures.sum(axis=1), self.words.sum(axis=1)
        rows = np.flatnonzero((figures >= 2) & (words <= np.maximum(figures, 4)))
        is_header = len(rows) > 2 and words[rows[0]] > words[rows[1:]].max() + 1  # of codes, some of them numbers
        return rows[1:] if is_header else rows

    def _numbers_in_column(self, j: int) -> Array:
        return self.values[self._body, j][self.kinds[self._body, j] == NUMBER]

    @cached_property
    def stubs(self) -> list[int]:
        """The columns of labels: names, codes, line numbers and years, before the figures or among them."""
        wordy = self.words[self._body].sum(axis=0) > self.figures[self._body].sum(axis=0)
        used = (self.kinds[self._body] != BLANK).any(axis=0)
        first = int(wordy.argmax())
        leads = wordy.any() and used[:first].sum() <= min(_MOST_LEADING, used[first:].sum())
        names = {self.text(i, j) for j in np.flatnonzero(wordy)[:6] for i in self._body[:3000]} - {""}

        @cache
        def heads_a_sector(j: int) -> bool:
            return any(self.text(i, j) in names for i in np.flatnonzero(self.words[:, j])[:8])

        named = self.words[self._body].sum(axis=0) > 0.8 * len(self._body)
        named[max(len(named) - 4, 0) :] = False
        end = first + 1 if leads else 0
        while end < len(wordy) and (
            wordy[end] or not used[end] or named[end : end + 3].any() or self._holds_codes(end)
        ):
            if not wordy[end] and heads_a_sector(end):
                break
            end += 1
        later = (
            j
            for j in range(end, len(wordy))
            if (self._holds_names(j) if wordy[j] else self._holds_codes(j) and not heads_a_sector(j))
        )
        codes = [self.values[self._body[1:], j] for j in range(end)]
        again = (
            j
            for j in range(end, len(wordy))
            for own in codes
            if own.any() and np.array_equal(own, self.values[self._body[1:], j])
        )
        return sorted({*range(end), *later, *again})

    def _holds_codes(self, j: int) -> bool:
        values = self._numbers_in_column(j)
        if (serial(values) and (values > 0).all()) or (all_years(values) and len(set(values)) < len(values) / 2):
            return True
        if not rising(values) or (self.kinds[self._body, j] == NIL).any() or len(values) < len(self._body) / 4:
            return False
        if (values < 0).any() or (np.round(values, 2) != values).any():
            return False
        headed = (self.kinds[: self._body[0], j] != BLANK).any() or self.words[: self._body[0] + 3, j].any()
        enough = 10 if j < _MOST_LEADING else 20  # a few figures may rise by chance
        if (len(values) >= enough and (np.diff(values) > 0).mean() >= 0.9) or (
            not headed and j > 0 and self.words[self._body[0], j - 1]
        ):
            return True
        if self.kinds[self._body[-1], j] == BLANK and self.kinds[self._body[-1], j + 1 : j + 3].any():
            return j == 0 or bool(
                self.words[self._body, j - 1].mean() > 0.8
            )  # beside the names, and blank for the last total
        codes = values[1:][: len(values) // 2 + 1]
        return any(np.isin(codes, self.values[i, j + 1 :]).mean() > 0.7 for i in range(self._body[0] + 1))

    def _holds_names(self, j: int) -> bool:
        """Whether a column of text among the figures is names or flags, rather than figures that cannot be read."""
        texts = [self.text(i, j) for i in self._body if self.words[i, j]]
        unreadable = sum(bool(re.match(r"\W?\d[\d.,]*\s?\S{0,3}$", text)) for text in texts) > len(texts) / 2
        return not unreadable and (len(set(texts)) > 2 or not len(self._numbers_in_column(j)))

    @cached_property
    def year_column(self) -> int | None:
        columns = ((j, self._numbers_in_column(j)) for j in self.stubs)
        return next((j for j, v in columns if all_years(v) and len(set(v)) < len(v) / 2 > len(self._body) / 4), None)
