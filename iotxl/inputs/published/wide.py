"""Cutting a sheet into frames: one for each table on it, without its titles, headers and labels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.cells import Grid
from iotxl.inputs.published.frame import Cells, Frame, Line, main_labels
from iotxl.inputs.published.survey import (
    BLANK,
    FAULT,
    MARK,
    NUMBER,
    Survey,
    all_years,
    rising,
    serial,
    why_not_a_number,
)
from iotxl.inputs.published.titles import year_of
from iotxl.inputs.years import year_in
from iotxl.text import listing

_HEADER, _CODES, _FIGURES, _NOTE = range(4)
_MOST_STACKED = 3  # runs of the same row labels in one table: domestic, imported and total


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
        self.survey = survey
        self.stubs = [j for j in survey.stubs if j != survey.year_column]
        self.data = sorted(set(range(len(survey.columns))) - set(survey.stubs))
        self.kinds = self._row_kinds()
        self.sections = self._sections()

    def frames_from(self, start: int) -> Iterator[Frame]:
        """A section alone, then with each that may continue it."""
        first = self.sections[start]
        for end in range(start, min(start + _MOST_STACKED, len(self.sections))):
            last = self.sections[end]
            if last.year != first.year or not self._same_header(first.headers, last.headers):
                return
            yield self._frame(self.sections[start : end + 1])

    def _labels(self, i: int) -> tuple[str, ...]:
        return tuple(self.survey.text(i, j) for j in self.stubs)

    def _row_kinds(self) -> list[int]:
        survey = self.survey
        figures, words = survey.figures[:, self.data].sum(axis=1), survey.words[:, self.data].sum(axis=1)
        kinds = [self._row_kind(i, figures[i], words[i]) for i in range(len(figures))]
        filled = [i for i, kind in enumerate(kinds) if kind != _NOTE]
        above = _HEADER
        for i, below in pairwise(filled):
            starts = above != _FIGURES or kinds[below] == _HEADER or kinds[i - 1] == _NOTE
            if kinds[i] == _FIGURES and starts and self._is_codes(i, beside_header=_HEADER in (above, kinds[below])):
                kinds[i] = _CODES
            elif above != _FIGURES and not figures[i]:  # a unit under every heading
                kinds[i] = _HEADER
            above = kinds[i]
        return kinds

    def _row_kind(self, i: int, figures: int, words: int) -> int:
        if words > figures or words > 0.3 * len(self.data) > 1:
            texts = {self.survey.text(i, j) for j in self.data if self.survey.words[i, j]}
            if len(texts) > 1:
                return _HEADER
            return _FIGURES if figures or (words > 1 and any(self._labels(i))) else _NOTE
        is_year = figures == 1 and all_years(self.survey.numbers_in_row(i, self.data))
        names_year = is_year and self._labels(i) not in map(self._labels, range(i)) and i < 6
        return _NOTE if not figures or names_year or (is_year and not any(self._labels(i))) else _FIGURES

    def _is_codes(self, i: int, beside_header: bool) -> bool:
        """Whether a row of numbers is part of a header: the columns' codes or numbers, or a year over each."""
        survey = self.survey
        values = survey.numbers_in_row(i, self.data)
        named = survey.words[i, self.stubs].any()
        if all_years(values) and len(set(values)) == 1 < len(values):
            return True
        if len(values) < 2 or (values < 0).any():
            return False
        if survey.words[i, self.data].sum() > 1 and rising(values):
            return True
        if not any(self._labels(i)):
            return rising(values) or (beside_header and bool((np.diff(values) > 0).all()))
        if serial(values) and (len(values) > 4 or not named):
            return True
        below = survey.values[i + 1 :, self.stubs][survey.kinds[i + 1 :, self.stubs] == NUMBER]
        leading = values[: max(3, len(values) // 3)]
        return rising(leading) and np.isin(leading, below).mean() > 0.8 and not survey.values[i, self.stubs].any()

    def _sections(self) -> list[_Section]:
        sections: list[_Section] = []
        headers: list[int] = []
        notes: list[int] = []
        first: tuple[str, ...] = ()
        for i, kind in enumerate(self.kinds):
            if kind != _FIGURES:
                (notes if kind == _NOTE else headers).append(i)
                continue
            last, year, labels = sections[-1] if sections else None, self._year(i), self._labels(i)
            restarts = last and labels == first and any(labels) and len(last.body) > 1
            if not last or restarts or year not in (last.year, None) or not self._same_header(last.headers, headers):
                inherited = headers if self._is_whole(headers) or not last else last.headers
                sections.append(_Section(inherited, sorted(notes + headers), year))
                first, notes = labels, [note for note in notes if note > max(headers, default=-1)]
            sections[-1].body += [*notes, i]
            headers, notes = [], []
        return sections

    def _year(self, i: int) -> int | None:
        column = self.survey.year_column
        return None if column is None else int(self.survey.values[i, column]) or None

    def _texts(self, rows: Sequence[int]) -> set[tuple[int, str]]:
        return {(j, self.survey.text(i, j)) for i in rows for j in self.data if self.survey.kinds[i, j] != BLANK}

    def _is_whole(self, headers: Sequence[int]) -> bool:
        return bool(headers) and len({j for j, _ in self._texts(headers)}) > min(3, len(self.data) / 3)

    def _same_header(self, first: Sequence[int], second: Sequence[int]) -> bool:
        if first == second or not self._is_whole(second):
            return True
        later = self._texts(second)
        return len(self._texts(first) & later) >= len(later) / 2

    def _frame(self, sections: Sequence[_Section]) -> Frame:
        survey, first = self.survey, sections[0]
        body = [i for section in sections for i in section.body]
        filled = (survey.figures & (survey.kinds != MARK))[np.ix_(body, self.data)].any(axis=0)
        headed = (survey.kinds[np.ix_(first.headers, self.data)] != BLANK).any(axis=0)
        data = [j for j, keep in zip(self.data, filled | headed, strict=True) if keep]
        kinds = np.where(
            np.equal([self.kinds[i] for i in body], _NOTE)[:, None], BLANK, survey.kinds[np.ix_(body, data)]
        )
        values = np.where(kinds == NUMBER, survey.values[np.ix_(body, data)], 0.0)
        heads = [tuple(survey.text(i, j) for i in first.headers) for j in data]
        rows = _lines([survey.rows[i] for i in body], list(map(self._labels, body)), kinds, headed=True)
        columns = _lines([survey.columns[j] for j in data], heads, kinds.T, headed=False)
        faults: Cells = {}
        marks: Cells = {}
        for i, j in np.argwhere(kinds >= MARK).tolist():
            at = rows[i].position, columns[j].position
            if kinds[i, j] == MARK:
                marks[i, j] = survey.grid.address(*at)
            elif len(faults) < 2000:
                faults[i, j] = why_not_a_number(survey.grid, *at)
        titles = self._titles(first)
        year = first.year or year_in(survey.grid.name) if len(self._years) < 2 else first.year
        name = survey.grid.name
        year, notes = year or self._stated_year(first), self._footnotes(set(body), set(data))
        return Frame(name, name, values, rows, columns, faults, marks, titles, year, notes)

    def _footnotes(self, body: set[int], data: set[int]) -> tuple[str, ...]:
        survey = self.survey
        cells = ((survey.rows[i], survey.columns[j]) for i, j in survey.footnoted if i in body and j in data)
        places = [survey.grid.address(*cell) for cell in cells]
        return (f"Figures were read without their footnote marks: {listing(places, 4)}.",) if places else ()

    def _titles(self, section: _Section) -> tuple[str, ...]:
        survey = self.survey
        return tuple(
            survey.text(i, j)
            for i in section.titles
            for j in (survey.stubs if self._is_whole([i]) and len(self._texts([i])) > 4 else range(len(survey.columns)))
            if survey.kinds[i, j] not in (BLANK, FAULT)
        )

    def _stated_year(self, section: _Section) -> int | None:
        """The year in a section's titles; if they give several, that of the line nearest to the figures."""
        titles = self._titles(section)
        repeated = (self.survey.numbers_in_row(i, self.data) for i in section.headers)
        over_each = (int(v[0]) for v in repeated if all_years(v) and len(set(v)) == 1)
        nearest = (year for title in reversed(titles) if len(self.sections) > 1 and (year := year_of([title])))
        return next(over_each, None) or year_of(titles) or next(nearest, None)

    @cached_property
    def _years(self) -> set[int]:
        return {year for section in self.sections if (year := section.year or self._stated_year(section))}


def _lines(positions: list[int], labels: list[tuple[str, ...]], kinds: Array, headed: bool) -> list[Line]:
    """Lines with their headings: the last label that spans several lines, or that stands on a row of its own."""
    sparse = [k for k, texts in enumerate(zip(*labels, strict=True)) if sum(map(bool, texts)) < len(texts) / 2]
    lines, heading, main = [], "", main_labels(labels)
    for position, own, cells in zip(positions, labels, kinds, strict=True):
        is_blank = not cells.any()
        spanning = next((own[k] for k in sparse if own[k]), "")
        heading = max(own, key=len, default="") if is_blank and headed else spanning or heading
        lines.append(Line(position, own, heading, is_blank, main))
    return lines


def stacks(grid: Grid, mark: str | None) -> list[Stack]:
    """One stack for the sheet, or one for each of several tables that stand side by side."""
    survey = Survey(grid, mark)
    if not survey.figures.any():
        return []
    whole = Stack(survey)
    if not whole.sections or not whole.data:
        return []
    heads = [tuple(survey.text(i, j) for i in whole.sections[0].headers) for j in whole.data]
    repeats = [k for k in range(2, len(heads) - 1) if any(heads[k]) and heads[k : k + 2] == heads[:2]]
    cuts = [whole.data[k - 1] + 1 for k in repeats if whole.data[k] - whole.data[k - 1] > 1]
    if not cuts:
        return [whole]
    edges = pairwise([0, *cuts, len(survey.columns)])
    return [Stack(Survey(grid, mark, survey.columns[start:end])) for start, end in edges]
