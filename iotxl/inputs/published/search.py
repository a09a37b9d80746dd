"""Finding every table on a sheet, and whatever else there may have been meant for one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple

from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Book, Grid
from iotxl.inputs.named import Overrides
from iotxl.inputs.published.crops import crops
from iotxl.inputs.published.edges import holds_ratios, without_workings
from iotxl.inputs.published.frame import Frame
from iotxl.inputs.published.kinds import is_supply_or_use, is_symmetric
from iotxl.inputs.published.long import long_frames
from iotxl.inputs.published.overrides import chosen_sectors, lines_given, reaches
from iotxl.inputs.published.reading import Reading, is_too_wide, read_frame
from iotxl.inputs.published.survey import Survey, decimal_marks
from iotxl.inputs.published.wide import stacks
from iotxl.inputs.years import year_in
from iotxl.limits import MAX_YEARS
from iotxl.text import key, quoted

_MOST_TABLES = 2 * MAX_YEARS  # on one sheet: each year may have a second, of imports or at other prices
_COMPARABLE = 0.25  # a block with this share of the cells of a matrix of ratios may be the table that it was made from


class Rank(NamedTuple):
    """How good a candidate is. Each field counts only where those before it are equal."""

    is_table: bool = False
    balances: bool = False
    mostly_balances: bool = False
    has_no_strays: bool = False
    is_paired: bool = False


@dataclass(frozen=True)
class Candidate:
    """A frame, its best reading if it has one, and whether that is a symmetric table."""

    frame: Frame
    reading: Reading | None
    is_table: bool

    @property
    def rank(self) -> Rank:
        if not (reading := self.reading):
            return Rank()
        return Rank(
            self.is_table, reading.balances, reading.mostly_balances or reading.balances, not reading.strays, True
        )

    @property
    def balances_exactly(self) -> bool:
        return self.reading is not None and self.is_table and self.reading.balances and not self.reading.is_loose


def frames_in(book: Book, sheet: str, mark: str | None) -> Iterator[Iterator[Frame]]:
    """For each place where a table may start, the frames that start there, shortest first."""
    grid = book.grid(sheet)
    if listed := long_frames(grid, mark):
        return (iter([frame]) for frame in listed)
    return frames_on(Survey(grid, mark))


def frames_on(survey: Survey) -> Iterator[Iterator[Frame]]:
    """The same, for a sheet or a part of one that is laid out as a matrix."""
    for stack in stacks(survey):
        yield from map(stack.frames_from, range(len(stack.sections)))


def sheets_for(book: Book, sheet: str | None, year: int | None) -> list[str]:
    """The sheets to look in. A `sheet` that is not one may still name a table in a list."""
    if sheet is not None and (own := book.find(sheet)):
        return [own]
    return [name for name in book.sheet_names if year is None or year_in(name) in (year, None)] or book.sheet_names


def is_wanted(frame: Frame, book: Book, sheet: str | None, year: int | None) -> bool:
    """Whether a frame is of the year that was asked for and, if it comes from a list, has the name."""
    if year is not None and frame.year not in (year, None):
        return False
    if sheet is None or book.find(sheet):
        return True
    return not frame.sheet and set(key(sheet).split()) <= set(key(frame.name).split())


@dataclass(frozen=True)
class Search:
    """A search of a book's sheets, for what the user asked for."""

    book: Book
    sheet: str | None
    year: int | None
    given: Overrides

    def on_sheet(self, sheet: str) -> list[Candidate]:
        """What a sheet holds, read with the decimal mark that makes most sense of it."""
        grid = self.book.grid(sheet)
        marks = decimal_marks(grid)
        if len(marks) == 1:
            return self._within_edges(grid, marks[0])
        attempts = {mark: self._within_edges(grid, mark) for mark in marks}
        mark = max(marks, key=lambda mark: _best_rank(attempts[mark]))
        note = f'Figures such as 1.234 or 1,234 can be read in two ways. "{mark}" was taken as the decimal mark.'
        return [_noted(each, note) for each in attempts[mark]]

    def _within_edges(self, grid: Grid, mark: str | None) -> list[Candidate]:
        """What the whole sheet holds; or, if a table balances only once workings are cut off, that table."""
        if listed := long_frames(grid, mark):
            return self._among(iter([frame]) for frame in listed)
        survey = Survey(grid, mark)
        best = self._among(frames_on(survey))
        tables = [each for each in best if each.is_table]
        if len(tables) > 1 or any(each.balances_exactly for each in tables):
            return best
        if not best or any(is_supply_or_use(each.frame) for each in best):
            return best
        for cropped, note in crops(survey):
            found = [_noted(each, note) for each in self._among(frames_on(cropped)) if each.is_table]
            if any(each.balances_exactly for each in found):
                return found
            if _best_rank(found).mostly_balances and _best_rank(found) > _best_rank(best):
                best = found
        return best

    def _among(self, starts: Iterable[Iterator[Frame]]) -> list[Candidate]:
        found: list[Candidate] = []
        for frames in self._wanted(starts):
            if best := self._best(frame for frame in frames if reaches(frame, self.given)):
                continues_last = found and found[-1].is_table and _starts_within(best.frame, found[-1].frame)
                if not continues_last:
                    found.append(best)
        return found

    def _wanted(self, starts: Iterable[Iterator[Frame]]) -> list[Iterator[Frame]]:
        """The frames of the year and name that were asked for, if they are few enough to read."""
        firsts = ((next(frames), frames) for frames in starts)
        asked_for = (each for each in firsts if is_wanted(each[0], self.book, self.sheet, self.year))
        wanted = list(islice(asked_for, _MOST_TABLES + 1))
        if len(wanted) <= _MOST_TABLES:
            in_money = [first.values.size for first, _ in wanted if not holds_ratios(first.values)]
            largest = max(in_money, default=0)
            return [chain([first], rest) for first, rest in wanted if not self._is_derived(first, largest)]
        if wanted[0][0].sheet and self.sheet is None and len(self.book.sheet_names) > 1:
            return []
        names = quoted(dict.fromkeys(first.name for first, _ in wanted), 12, "or")
        raise LimitError(
            f"{self.book.name} holds more tables on one sheet than the limit of {_MOST_TABLES}. "
            f"Choose with --year, or with --sheet ({names})."
        )

    def _is_derived(self, frame: Frame, cells_in_money: int) -> bool:
        """Whether a frame is a matrix of ratios on a sheet that also has a table in money."""
        if "Z" in self.given or not frame.sheet:
            return False
        return holds_ratios(frame.values) and cells_in_money >= _COMPARABLE * frame.values.size

    def _best(self, frames: Iterable[Frame]) -> Candidate | None:
        best = None
        for frame in frames:
            if is_too_wide(frame) and "Z" not in self.given:  # more rows below would add no sectors
                return best or Candidate(frame, None, False)
            candidate = self._candidate(frame)
            if not best or candidate.rank > best.rank:
                best = candidate
            if all(best.rank):
                break
        return best

    def _candidate(self, frame: Frame) -> Candidate:
        """A frame's reading. Workings are taken out at once only if that could make it a better candidate."""
        whole = self._read(frame)
        if whole.balances_exactly and all(whole.rank):
            return whole
        return self.trimmed(whole)

    def trimmed(self, whole: Candidate) -> Candidate:
        """A candidate read again without the workings around its table, if it has any."""
        frame = whole.frame
        if not whole.reading or not frame.sheet:
            return whole
        trimmed = without_workings(whole.reading, *lines_given(frame, self.given))
        if trimmed is None:
            return whole
        return max(self._read(trimmed), whole, key=lambda each: each.rank)

    def _read(self, frame: Frame) -> Candidate:
        try:
            sectors = chosen_sectors(frame, self.given)
        except InputError:
            if self.sheet is None and len(self.book.sheet_names) > 1:  # the range may be meant for another sheet
                return Candidate(frame, None, False)
            raise
        reading = read_frame(frame, sectors) if frame.has_table_shape else None
        return Candidate(frame, reading, reading is not None and (bool(sectors) or is_symmetric(reading)))


def _best_rank(candidates: list[Candidate]) -> Rank:
    return max((each.rank for each in candidates), default=Rank())


def _noted(candidate: Candidate, note: str) -> Candidate:
    frame = replace(candidate.frame, notes=(*candidate.frame.notes, note))
    reading = candidate.reading and replace(candidate.reading, frame=frame)
    return Candidate(frame, reading, candidate.is_table)


def _starts_within(frame: Frame, earlier: Frame) -> bool:
    same_place = frame.sheet and frame.columns[0].position == earlier.columns[0].position
    return bool(same_place and frame.rows[0].position <= earlier.rows[-1].position)
