"""Choosing among a book's tables the one that is wanted, or one for each year."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from iotxl.errors import InputError
from iotxl.inputs.cells import Book, text_of
from iotxl.inputs.named import Found, Overrides
from iotxl.inputs.published.account import found_in
from iotxl.inputs.published.frame import Frame
from iotxl.inputs.published.import_sheets import import_frames, import_frames_below, with_import_matrix
from iotxl.inputs.published.overrides import chosen_corners, chosen_lines
from iotxl.inputs.published.questions import QuestionError
from iotxl.inputs.published.refusals import choices, refusal
from iotxl.inputs.published.search import Candidate, Search, sheets_for
from iotxl.inputs.published.titles import units_of, year_of
from iotxl.inputs.years import year_in
from iotxl.progress import Progress, silent
from iotxl.text import listing

_COVER_ROWS = 8  # a cover gives its title and units this near the top
_COVER_CELLS = 3 * _COVER_ROWS  # with more in those rows, the sheet is a table of some kind
_LONG_SERIES = 4  # of so many sheets named alike, the first and the last show whether the others are worth reading
_SIMILAR_SIZE = 0.7  # a block with this share of a table's cells may be another year's table, spoilt


@dataclass(frozen=True)
class Chooser:
    """What the user asked of a book: perhaps a sheet, and the ranges of some blocks."""

    book: Book
    sheet: str | None
    given: Overrides
    progress: Progress = silent
    _imports: dict[bool, list[Frame]] = field(default_factory=dict)

    def one(self, year: int | None) -> Found:
        """The only table, of those that could be the year's."""
        candidates = self._candidates(year)
        tables = self._likeliest(_tables(candidates), year)
        if len(tables) > 1:
            raise InputError(f"{self.book.name} holds {len(tables)} tables. {choices(self.book, tables)}")
        if tables:
            return self._found(tables[0], year)
        if year is not None and not any(each.frame.year == year for each in candidates):
            years = sorted({each.frame.year for each in _tables(self._candidates(None)) if each.frame.year})
            if years:
                raise InputError(f"{self.book.name} has no table for {year}. It has {listing(years, 30)}.")
        raise refusal(self.book, self.sheet, self.given, candidates)

    def _likeliest(self, tables: list[Candidate], year: int | None) -> list[Candidate]:
        """Tables that state the year come before those that state none. A range of Z means one that balances."""
        if year is not None:
            tables = [each for each in tables if each.frame.year == year] or tables
        if "Z" in self.given:
            tables = [each for each in tables if each.rank.mostly_balances] or tables
        return tables

    def every_year(self) -> dict[int, Found]:
        """One table for each year. A year that cannot be read is an error, and is never just missing."""
        candidates = self._candidates(None)
        tables = _tables(candidates)
        if not tables:
            raise refusal(self.book, self.sheet, self.given, candidates)
        if len(tables) == 1 and tables[0].frame.year is None and (year := year_in(self.book.name)):
            return {year: self._found(tables[0], year)}
        by_year: dict[int, list[Candidate]] = {}
        for each in tables:
            if each.frame.year is None:
                raise InputError(
                    f'{self.book.name}: "{each.frame.name}" does not say its year. '
                    "Put it in the sheet's or the file's name."
                )
            by_year.setdefault(each.frame.year, []).append(each)
        if twins := [each for own in by_year.values() if len(own) > 1 for each in own]:
            options = choices(self.book, twins, by_year=False)
            raise InputError(f"{self.book.name} holds several tables for one year. {options}")
        least = _SIMILAR_SIZE * min(each.frame.values.size for each in tables)
        for each in candidates:
            if each.frame.year not in (*by_year, None) and each.frame.values.size > least:
                raise refusal(self.book, self.sheet, self.given, [each])
        return {year: self._found(own[0], year) for year, own in sorted(by_year.items())}

    def _candidates(self, year: int | None) -> list[Candidate]:
        search = Search(self.book, self.sheet, year, self.given)
        sheets = sheets_for(self.book, self.sheet, year)
        found: dict[str, list[Candidate]] = {}
        for sheet in _worth_reading(sheets, found):
            self.progress(f'Reading sheet "{sheet}", {len(found) + 1} of {len(sheets)}')
            found[sheet] = search.on_sheet(sheet)
        candidates = [each for sheet in sheets for each in found.get(sheet, [])]
        if not candidates and self.sheet is not None and year is None:
            self.book.grid(self.sheet)  # raises if there is no such sheet
        return candidates

    def _import_frames(self, is_list: bool) -> list[Frame]:
        if is_list not in self._imports:  # read once, and not for every year
            self._imports[is_list] = import_frames(self.book, is_list)
        return self._imports[is_list]

    def _found(self, candidate: Candidate, year: int | None) -> Found:
        trimmed = Search(self.book, self.sheet, year, self.given).trimmed(candidate)
        assert trimmed.reading
        reading = trimmed.reading

        def read_with(ranges: Overrides) -> Found:
            given = {**self.given, **ranges}
            return found_in(reading, chosen_lines(reading, given), chosen_corners(reading, given))

        try:
            found = read_with({})
        except QuestionError as question:
            raise question.with_tried_answer(read_with) from None
        if found.table.import_matrix is None and (found.table.M.any() or found.table.FM.any()):
            elsewhere = self._import_frames(is_list=not reading.frame.sheet)
            found = with_import_matrix(found, reading, [*import_frames_below(self.book, reading), *elsewhere])
        notes, named = [*found.notes, *self.book.notes], year_in(self.book.name)
        if year and not found.year and named not in (year, None):
            notes.append(f"Check the year: {year} was asked for, but the file's name says {named}.")
        found = replace(found, notes=notes, year=found.year or year or named)
        if found.year and found.units:
            return found
        return _from_cover(self.book, found)


def _tables(candidates: list[Candidate]) -> list[Candidate]:
    return [each for each in candidates if each.is_table]


def _worth_reading(sheets: list[str], found: dict[str, list[Candidate]]) -> Iterator[str]:
    """The sheets, less the middle of any long series of years whose ends, once `found`, hold no table."""
    series: dict[str, list[str]] = {}
    for sheet in sheets:
        series.setdefault(re.sub(r"\d{4}", "", sheet) if year_in(sheet) else f"{sheet}!", []).append(sheet)
    for own in series.values():
        if len(own) < _LONG_SERIES:
            yield from own
            continue
        yield from (own[-1], own[0])
        ends = [*found[own[-1]], *found[own[0]]]
        if any(each.is_table or (each.frame.faults and each.reading) for each in ends):
            yield from own[1:-1]


def _from_cover(book: Book, found: Found) -> Found:
    """Take a missing year or unit from the first sheet, if that is a cover with no figures."""
    if len(book.sheet_names) < 2:
        return found
    grid = book.grid(book.sheet_names[0])
    cells = [cell for row in islice(grid.rows.values(), _COVER_ROWS) for cell in row if cell is not None]
    if len(cells) > _COVER_CELLS:
        return found
    titles = [text_of(cell) for cell in cells if isinstance(cell, str)]
    found = replace(found, units=found.units or units_of(titles))
    if not found.year and (year := year_of(titles)):
        note = f'The year, {year}, was taken from sheet "{grid.name}".'
        return replace(found, year=year, notes=[*found.notes, note])
    return found
