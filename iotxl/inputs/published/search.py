"""Finding every table in a book, and choosing the one that is wanted."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Book, text_of
from iotxl.inputs.named import Found, Overrides
from iotxl.inputs.published.account import found_in
from iotxl.inputs.published.frame import Frame
from iotxl.inputs.published.kinds import is_symmetric, what_it_is
from iotxl.inputs.published.long import long_frames
from iotxl.inputs.published.overrides import chosen_corners, chosen_lines, chosen_sectors, reaches
from iotxl.inputs.published.reading import Reading, read_frame
from iotxl.inputs.published.survey import decimal_marks
from iotxl.inputs.published.titles import units_of, year_of
from iotxl.inputs.published.wide import stacks
from iotxl.inputs.years import year_in
from iotxl.limits import MAX_YEARS
from iotxl.text import key, listing, quoted

_COVER_ROWS = 8
_MOST_TABLES = 2 * MAX_YEARS
_GIVE_RANGES = "If it is one, give its ranges, as in --range Z=C5:L14 --range F=N5:Q14 --range L=C17:L19."


@dataclass(frozen=True)
class _Candidate:
    frame: Frame
    reading: Reading | None
    is_table: bool

    @property
    def rank(self) -> tuple[bool, ...]:
        if not (reading := self.reading):
            return (False,)
        return self.is_table, reading.balances, reading.mostly_balances or reading.balances, not reading.strays


def frames_in(book: Book, sheet: str, mark: str | None) -> Iterator[Iterator[Frame]]:
    """For each place where a table may start, the frames that start there, shortest first."""
    grid = book.grid(sheet)
    if listed := long_frames(grid, mark):
        yield from (iter([frame]) for frame in listed)
        return
    for stack in stacks(grid, mark):
        yield from map(stack.frames_from, range(len(stack.sections)))


def sheets_for(book: Book, sheet: str | None, year: int | None) -> list[str]:
    """The sheets to look in. A `sheet` that is not one may still name a table in a list."""
    if sheet is not None and (own := book.find(sheet)):
        return [own]
    return [name for name in book.sheet_names if year is None or year_in(name) in (year, None)] or book.sheet_names


def is_wanted(frame: Frame, book: Book, sheet: str | None, year: int | None) -> bool:
    if (
        sheet is not None
        and not book.find(sheet)
        and (frame.sheet or not set(key(sheet).split()) <= set(key(frame.name).split()))
    ):
        return False
    return year is None or frame.year in (year, None)


@dataclass(frozen=True)
class Search:
    book: Book
    sheet: str | None
    given: Overrides

    def one(self, year: int | None) -> Found:
        candidates = self._candidates(year)
        tables = [each for each in candidates if each.is_table]
        tables = [each for each in tables if each.frame.year == year is not None] or tables
        if len(tables) > 1:
            raise InputError(f"{self.book.name} holds {len(tables)} tables. {_choices(tables)}")
        if tables:
            return self._found(tables[0], year)
        if year is not None and not any(each.frame.year == year for each in candidates):
            years = sorted({each.frame.year for each in self._candidates(None) if each.is_table and each.frame.year})
            if years:
                raise InputError(f"{self.book.name} has no table for {year}. It has {listing(years, 30)}.")
        raise self._refusal(candidates)

    def every_year(self) -> dict[int, Found]:
        candidates = self._candidates(None)
        tables = [each for each in candidates if each.is_table]
        if not tables:
            raise self._refusal(candidates)
        if len(tables) == 1 and tables[0].frame.year is None and (year := year_in(self.book.name)):
            return {year: self._found(tables[0], year)}
        years = [each.frame.year for each in tables]
        if None in years:
            name = tables[years.index(None)].frame.name
            raise InputError(
                f"{self.book.name}: \"{name}\" does not say its year. Put it in the sheet's or the file's name."
            )
        if twins := [each for each in tables if years.count(each.frame.year) > 1]:
            raise InputError(f"{self.book.name} holds several tables for one year. {_choices(twins, by_year=False)}")
        size = min(each.frame.values.size for each in tables)
        if lost := [
            each for each in candidates if each.frame.year not in (*years, None) and each.frame.values.size > 0.7 * size
        ]:
            raise self._refusal(lost[:1])
        return {year: self._found(each, year) for year, each in sorted(zip(filter(None, years), tables, strict=True))}

    def _found(self, candidate: _Candidate, year: int | None) -> Found:
        assert candidate.reading
        reading = candidate.reading
        found = found_in(reading, chosen_lines(reading, self.given), chosen_corners(reading, self.given))
        notes, named = [*found.notes, *self.book.notes], year_in(self.book.name)
        if year and not found.year and named not in (year, None):
            notes.append(f"Check the year: {year} was asked for, but the file's name says {named}.")
        found = replace(found, notes=notes, year=found.year or year or named)
        return found if found.year and found.units else _from_cover(self.book, found)

    def _candidates(self, year: int | None) -> list[_Candidate]:
        found: list[_Candidate] = []
        for sheet in sheets_for(self.book, self.sheet, year):
            marks = decimal_marks(self.book.grid(sheet))
            attempts = [self._on_sheet(sheet, mark, len(marks) > 1, year) for mark in marks]
            found += max(attempts, key=lambda each: max((one.rank for one in each), default=()))
        if not found and self.sheet is not None and year is None:
            self.book.grid(self.sheet)
        return found

    def _on_sheet(self, sheet: str, mark: str | None, is_guess: bool, year: int | None) -> list[_Candidate]:
        found: list[_Candidate] = []
        note = f'Figures such as 1.234 or 1,234 can be read in two ways. "{mark}" was taken as the decimal mark.'
        for wanted in self._starts(sheet, mark, year):
            noted = (replace(frame, notes=(*frame.notes, note)) if is_guess else frame for frame in wanted)
            best = self._best(frame for frame in noted if reaches(frame, self.given))
            if best and not (found and found[-1].is_table and _starts_within(best.frame, found[-1].frame)):
                found.append(best)
        return found

    def _starts(self, sheet: str, mark: str | None, year: int | None) -> list[Iterator[Frame]]:
        """The frames of the year and name that were asked for, if they are few enough to read."""
        firsts = ((next(frames), frames) for frames in frames_in(self.book, sheet, mark))
        wanted = list(
            islice((each for each in firsts if is_wanted(each[0], self.book, self.sheet, year)), _MOST_TABLES + 1)
        )
        if len(wanted) <= _MOST_TABLES:
            return [chain([first], rest) for first, rest in wanted]
        if wanted[0][0].sheet and self.sheet is None and len(self.book.sheet_names) > 1:
            return []
        names = quoted(dict.fromkeys(first.name for first, _ in wanted), 12, "or")
        raise LimitError(
            f"{self.book.name} holds more tables on one sheet than the limit of {_MOST_TABLES}. "
            f"Choose with --year, or with --sheet ({names})."
        )

    def _best(self, frames: Iterable[Frame]) -> _Candidate | None:
        best = None
        for frame in frames:
            sectors = chosen_sectors(frame, self.given)
            reading = read_frame(frame, sectors) if frame.has_table_shape else None
            candidate = _Candidate(frame, reading, reading is not None and (bool(sectors) or is_symmetric(reading)))
            if not best or candidate.rank > best.rank:
                best = candidate
            if all(best.rank):
                break
        return best

    def _refusal(self, candidates: list[_Candidate]) -> InputError:
        """Say what the book holds instead."""
        if self.sheet is not None and not candidates:
            self.book.grid(self.sheet)
        if self.given and not candidates:
            ranges = listing(f"{name}={cells}" for name, cells in self.given.items())
            return InputError(
                f"In {self.book.name}, one of {ranges} holds no figures, or they are not all of one table."
            )
        kinds: dict[str, list[_Candidate]] = {}
        for each in sorted(candidates, key=lambda each: -each.frame.values.size):
            if kind := what_it_is(each.frame, each.reading):
                kinds.setdefault(kind, []).append(each)
        named = [kind for kind in kinds if not kind.startswith("no table")]
        largest = max(candidates, key=lambda each: each.frame.values.size, default=None)
        if (
            not named
            and largest
            and (faults := list(largest.frame.faults.values()))
            and len(faults) < largest.frame.values.size / 4
        ):
            return InputError(*faults)
        if not kinds:
            place = self.book.name if self.sheet is None else f'sheet "{self.sheet}" of {self.book.name}'
            return InputError(
                f"No input-output table was found in {place}: it needs flows between sectors, with final demand "
                f"beside them and value added below. {_GIVE_RANGES}"
            )
        kind = (named or list(kinds))[0]
        frame = kinds[kind][0].frame
        place = self.book.name + (f', sheet "{frame.name}",' if frame.name != self.book.name else "")
        return InputError(f"{place} holds {kind}" + ("" if named else f" {_GIVE_RANGES}"))


def _from_cover(book: Book, found: Found) -> Found:
    """Take a missing year or unit from the first sheet, if that is a cover with no figures."""
    grid = book.grid(book.sheet_names[0])
    cells = [cell for row in islice(grid.rows.values(), _COVER_ROWS) for cell in row if cell is not None]
    if len(book.sheet_names) < 2 or len(cells) > 3 * _COVER_ROWS:
        return found
    titles = [text_of(cell) for cell in cells if isinstance(cell, str)]
    year = None if found.year else year_of(titles)
    notes = [*found.notes, *[f'The year, {year}, was taken from sheet "{grid.name}".'] * bool(year)]
    return replace(found, year=found.year or year, units=found.units or units_of(titles), notes=notes)


def _starts_within(frame: Frame, earlier: Frame) -> bool:
    same_place = frame.sheet and frame.columns[0].position == earlier.columns[0].position
    return bool(same_place and frame.rows[-1].position <= earlier.rows[-1].position)


def _choices(tables: list[_Candidate], by_year: bool = True) -> str:
    """The options that tell the tables apart."""
    names = list(dict.fromkeys(each.frame.name for each in tables))
    years = sorted({each.frame.year for each in tables if each.frame.year})
    if by_year and len(years) == len(tables):
        return f"Choose one with --year: {listing(years, 30, 'or')}."
    if len(names) > 1:
        more = f" and --year ({listing(years, 30, 'or')})" if by_year and len(years) > 1 else ""
        return f"Choose one with --sheet ({quoted(names, 30, 'or')}){more}."
    readings = (each.reading for each in tables if each.reading)
    flows = (each.frame.areas(each.pairing.rows, each.pairing.columns) for each in readings)
    places = (",".join(area.cells for area in areas) for areas in flows)
    return f"Choose one by its flows, with {listing((f'--range Z={place}' for place in places), 12, 'or')}."
