"""The panels of the user's files, cut from each sheet when it is first needed."""

import copy
from collections.abc import Sequence
from dataclasses import replace

from iotxl.errors import InputError
from iotxl.inputs.cells import Book
from iotxl.inputs.published.frame import Frame
from iotxl.inputs.published.survey import decimal_marks
from iotxl.inputs.supply_use.panels import (
    Panel,
    frames_on,
    panels_of,
    single_column,
    with_pages_joined,
    with_price_base,
)
from iotxl.inputs.years import year_in
from iotxl.progress import Progress
from iotxl.text import key

_MINOR = 0.1  # of the largest table's cells: anything smaller, such as a list of codes, does not make a year


class Library:
    """The books of the supply table and of the use table, which may be one, and any `more` that hold parts of them."""

    def __init__(self, supply: Book, use: Book, more: Sequence[Book], progress: Progress, other_mark: bool = False):
        self.supply, self.use, self.more, self.progress = supply, use, more, progress
        self.books = list({id(book): book for book in (supply, use, *more)}.values())
        self.other_mark = other_mark  # whether to read 1.234 in the less likely way, where nothing shows which
        self.guessed_a_mark = False
        self.unread: dict[str, None] = {}  # why some sheets could not be cut
        self._frames: dict[tuple[int, str], list[Frame]] = {}
        self._panels: dict[int, list[Panel]] = {}

    def panels(self, book: Book, sheet: str | None, year: int | None) -> list[Panel]:
        """A book's panels of a year or of none. A `sheet` that is not one may still name a table in a list."""
        own = None if sheet is None else book.find(sheet)
        sheets = [own] if own else _sheets_of_year(book, year)
        frames = [frame for name in sheets for frame in self._frames_on(book, name)]
        if sheet is not None and not own:
            frames = [frame for frame in frames if _is_called(frame, sheet)]
            if not frames:
                book.grid(sheet)  # raises, with the names that there are
        panels = [panel for frame in frames if not _is_of_another_year(frame, year) for panel in self._cut(book, frame)]
        return with_pages_joined([panel for panel in panels if year is None or panel.frame.year in (year, None)])

    def swapped(self) -> "Library":
        """The same sheets, for a user who named the use table first."""
        other = copy.copy(self)
        other.supply, other.use = self.use, self.supply
        return other

    def everything(self, year: int | None) -> list[Panel]:
        return [panel for book in self.books for panel in self.panels(book, None, year)]

    def years(self, book: Book, sheet: str | None) -> set[int]:
        """The years of a book's tables. Sheets that say theirs in their names are not opened."""
        named = {year_in(name) for name in book.sheet_names} - {None}
        if sheet is None and len(named) > 1:
            return {year for year in named if year}
        panels = self.panels(book, sheet, None)
        largest = max((panel.values.size for panel in panels), default=0)
        return {panel.frame.year for panel in panels if panel.frame.year and panel.values.size > _MINOR * largest}

    def _cut(self, book: Book, frame: Frame) -> list[Panel]:
        if id(frame) not in self._panels:
            self._panels[id(frame)] = panels_of(book, [frame])
        return self._panels[id(frame)]

    def _frames_on(self, book: Book, sheet: str) -> list[Frame]:
        if (id(book), sheet) not in self._frames:
            self.progress(f'Reading sheet "{sheet}" of {book.name}')
            try:
                frames = self._read(book, sheet)
            except InputError as error:  # a sheet that has nothing to do with the pair must not stop it
                self.unread[str(error)] = None
                frames = []
            self._frames[id(book), sheet] = frames
        return self._frames[id(book), sheet]

    def _read(self, book: Book, sheet: str) -> list[Frame]:
        grid = book.grid(sheet)
        marks = decimal_marks(grid)
        mark = marks[-1] if self.other_mark else marks[0]
        frames = with_price_base(list(frames_on(book, sheet, mark)))
        is_list = any(not frame.sheet for frame in frames)
        if not is_list and (column := single_column(grid, mark)):
            return [replace(column, year=year_in(sheet))]
        if len(marks) == 1:
            return frames
        self.guessed_a_mark = True
        note = f'Figures such as 1.234 or 1,234 can be read in two ways. "{mark}" was taken as the decimal mark.'
        return [replace(frame, notes=(*frame.notes, note)) for frame in frames]


def _sheets_of_year(book: Book, year: int | None) -> list[str]:
    return [name for name in book.sheet_names if year is None or year_in(name) in (year, None)]


def _is_called(frame: Frame, words: str) -> bool:
    return not frame.sheet and set(key(words).split()) <= set(key(frame.name).split())


def _is_of_another_year(frame: Frame, year: int | None) -> bool:
    """Only a list's frames are sure of their year before they are cut: a sheet's sub-columns may be years."""
    return not frame.sheet and year is not None and frame.year not in (year, None)
