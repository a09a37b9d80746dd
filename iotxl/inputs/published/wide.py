"""Cutting a sheet into frames: one for each table on it, without its titles, headers and labels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.published.frame import Cells, Frame, Line, main_labels
from iotxl.inputs.published.regions import with_regions
from iotxl.inputs.published.row_kinds import FIGURES, NOTE, RowKinds
from iotxl.inputs.published.stubs import Stubs
from iotxl.inputs.published.survey import BLANK, FAULT, MARK, NUMBER, Survey, all_years, why_not_a_number
from iotxl.inputs.published.titles import year_of
from iotxl.inputs.years import year_in
from iotxl.text import listing

_MOST_STACKED = 3  # runs of the same row labels in one table: domestic, imported and total
_MOST_IN_TITLE = 3  # a row with text over more columns than this, or over a third of a narrow table, heads them
_MOST_FAULTS = 2000  # far more than are shown; wording every one would be slow


@dataclass
class _Section:
    """Rows under one header, up to where the row labels start again."""

    headers: list[int]
    titles: list[int]
    year: int | None = None
    body: list[int] = field(default_factory=list)


class Stack:
    """The sections of a sheet, one below another. A table is one section, or a few in a row."""

    def __init__(self, survey: Survey) -> None:
        stubs = Stubs(survey)
        self.survey, self.year_column = survey, stubs.year_column
        self.stubs = [j for j in stubs.columns if j != stubs.year_column]
        self.data = sorted(set(range(len(survey.columns))) - set(stubs.columns))
        rows = RowKinds(survey, self.stubs, self.data)
        self._labels, self.kinds = rows.labels, rows.of_every_row()
        self.sections = self._sections()

    def frames_from(self, start: int) -> Iterator[Frame]:
        """A section alone, then with each that may continue it."""
        first = self.sections[start]
        for end in range(start, min(start + _MOST_STACKED, len(self.sections))):
            last = self.sections[end]
            if last.year != first.year or not self._same_header(first.headers, last.headers):
                return
            yield self._frame(self.sections[start : end + 1])

    def _sections(self) -> list[_Section]:
        sections: list[_Section] = []
        headers: list[int] = []  # those since the last row of figures, as are the notes
        notes: list[int] = []
        first_labels: tuple[str, ...] = ()
        for i, kind in enumerate(self.kinds):
            if kind != FIGURES:
                (notes if kind == NOTE else headers).append(i)
                continue
            if not sections or self._starts_anew(i, sections[-1], first_labels, headers):
                own = headers
                if sections and not self._is_whole(headers):
                    own = sections[-1].headers
                sections.append(_Section(own, sorted(notes + headers), self._year(i)))
                first_labels = self._labels(i)
                notes = [note for note in notes if note > max(headers, default=-1)]
            sections[-1].body += [*notes, i]
            headers, notes = [], []
        return sections

    def _starts_anew(self, i: int, section: _Section, first_labels: tuple[str, ...], headers: list[int]) -> bool:
        """Whether a row repeats the section's first, or has another year or another header."""
        if any(first_labels) and len(section.body) > 1 and self._labels(i) == first_labels:
            return True
        return self._year(i) not in (section.year, None) or not self._same_header(section.headers, headers)

    def _year(self, i: int) -> int | None:
        if self.year_column is None:
            return None
        return int(self.survey.values[i, self.year_column]) or None

    def _texts(self, rows: Sequence[int]) -> set[tuple[int, str]]:
        return {(j, self.survey.text(i, j)) for i in rows for j in self.data if self.survey.kinds[i, j] != BLANK}

    def _is_whole(self, headers: Sequence[int]) -> bool:
        """Whether some rows head the columns, and are no mere title."""
        return bool(headers) and len({j for j, _ in self._texts(headers)}) > min(_MOST_IN_TITLE, len(self.data) / 3)

    def _same_header(self, first: Sequence[int], second: Sequence[int]) -> bool:
        """Whether a later header is none, or repeats half of itself from the first, as at a page break."""
        if first == second or not self._is_whole(second):
            return True
        later = self._texts(second)
        return len(self._texts(first) & later) >= len(later) / 2

    def _frame(self, sections: Sequence[_Section]) -> Frame:
        survey, first = self.survey, sections[0]
        body = [i for section in sections for i in section.body]
        data = self._used_columns(body, first.headers)
        kinds = survey.kinds[np.ix_(body, data)]
        kinds[[self.kinds[i] == NOTE for i in body]] = BLANK
        values = np.where(kinds == NUMBER, survey.values[np.ix_(body, data)], 0.0)
        heads = [tuple(survey.text(i, j) for i in first.headers) for j in data]
        stubs, heads = with_regions(list(map(self._labels, body)), heads)
        rows = _lines([survey.rows[i] for i in body], stubs, kinds, are_rows=True)
        columns = _lines([survey.columns[j] for j in data], heads, kinds.T, are_rows=False)
        faults: Cells = {}
        marks: Cells = {}
        for i, j in np.argwhere(kinds >= MARK).tolist():
            at = rows[i].position, columns[j].position
            if kinds[i, j] == MARK:
                marks[i, j] = survey.grid.address(*at)
            elif len(faults) < _MOST_FAULTS:
                faults[i, j] = why_not_a_number(survey.grid, *at)
        name, titles, notes = survey.grid.name, self._titles(first), self._footnotes(rows, columns)
        return Frame(name, name, values, rows, columns, faults, marks, titles, self._year_of(first), notes)

    def _used_columns(self, body: list[int], headers: list[int]) -> list[int]:
        kinds = self.survey.kinds
        has_figures = (self.survey.figures & (kinds != MARK))[np.ix_(body, self.data)].any(axis=0)
        is_headed = (kinds[np.ix_(headers, self.data)] != BLANK).any(axis=0)
        return [j for j, is_used in zip(self.data, has_figures | is_headed, strict=True) if is_used]

    def _footnotes(self, rows: list[Line], columns: list[Line]) -> tuple[str, ...]:
        down, across = ({line.position for line in lines} for lines in (rows, columns))
        places = [self.survey.grid.address(i, j) for i, j in self.survey.footnoted if i in down and j in across]
        if not places:
            return ()
        return (f"Figures were read without their footnote marks: {listing(places, 4)}.",)

    def _titles(self, section: _Section) -> tuple[str, ...]:
        """The texts above a section, without the headings of its columns."""
        survey = self.survey
        titles = []
        for i in section.titles:
            heads_columns = len(self._texts([i])) > _MOST_IN_TITLE + 1
            columns = self.stubs if heads_columns else range(len(survey.columns))
            titles += [survey.text(i, j) for j in columns if survey.kinds[i, j] not in (BLANK, FAULT)]
        return tuple(titles)

    def _year_of(self, section: _Section) -> int | None:
        """From the column of years; or else the sheet's name, unless it has several years; or else the titles."""
        if section.year:
            return section.year
        if len(self._years) < 2 and (year := year_in(self.survey.grid.name)):
            return year
        return self._stated_year(section)

    def _stated_year(self, section: _Section) -> int | None:
        """The year in a section's titles; if they give several, that of the line nearest to the figures."""
        for i in section.headers:
            numbers = self.survey.numbers_in_row(i, self.data)
            if all_years(numbers) and len(set(numbers)) == 1:
                return int(numbers[0])
        titles = self._titles(section)
        year = year_of(titles)
        if year or len(self.sections) == 1:
            return year
        return next(filter(None, (year_of([title]) for title in reversed(titles))), None)

    @cached_property
    def _years(self) -> set[int]:
        return {year for section in self.sections if (year := section.year or self._stated_year(section))}


def _lines(positions: list[int], labels: list[tuple[str, ...]], kinds: Array, are_rows: bool) -> list[Line]:
    """Lines with their headings: the last label that spans several lines, or that stands on a row of its own."""
    tiers = zip(*labels, strict=True)
    spanning = [k for k, texts in enumerate(tiers) if sum(map(bool, texts)) < len(texts) / 2]
    lines, heading, main = [], "", main_labels(labels)
    for position, own, cells in zip(positions, labels, kinds, strict=True):
        is_blank = not cells.any()
        if is_blank and are_rows:
            heading = max(own, key=len, default="")
        else:
            heading = next((own[k] for k in spanning if own[k]), heading)
        lines.append(Line(position, own, heading, is_blank, main))
    return lines


def stacks(survey: Survey) -> list[Stack]:
    """One stack for the sheet, or one for each of several tables that stand side by side."""
    if not survey.figures.any():
        return []
    whole = Stack(survey)
    if not whole.sections or not whole.data:
        return []
    heads = [tuple(survey.text(i, j) for i in whole.sections[0].headers) for j in whole.data]
    repeats = [k for k in range(2, len(heads) - 1) if any(heads[k]) and heads[k : k + 2] == heads[:2]]
    cuts = [whole.data[k - 1] + 1 for k in repeats if whole.data[k] - whole.data[k - 1] > 1]  # before labels
    if not cuts:
        return [whole]
    edges = pairwise([0, *cuts, len(survey.columns)])
    return [Stack(survey.part(slice(None), slice(start, end))) for start, end in edges]
