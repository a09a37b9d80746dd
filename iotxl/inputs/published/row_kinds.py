"""Which rows of a sheet are headers, which are figures, and which are titles or notes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from iotxl.inputs.published.survey import NUMBER, Survey, all_years, rising, serial

HEADER, CODES, FIGURES, NOTE = range(4)  # CODES is a header of numbers

_HEADER_WORDS = 0.3  # a row with words over this share of the columns is a header, even if numeric codes fill the rest
_TITLE_ROWS = 6  # a label and a year, this near the top, are a title such as "Year | 2015"
_LONG_SERIAL = 4  # a named row of more figures than this does not count 1, 2, 3 by chance
_SHARED_CODES = 0.8  # the share of a header's first numbers that the rows must have as their codes


@dataclass(frozen=True)
class RowKinds:
    """A survey, with the columns that hold its labels (`stubs`) and its figures (`data`)."""

    survey: Survey
    stubs: list[int]
    data: list[int]

    def labels(self, i: int) -> tuple[str, ...]:
        """The labels of a row."""
        return tuple(self.survey.text(i, j) for j in self.stubs)

    def of_every_row(self) -> list[int]:
        """Each row's kind: first by its own cells, and then by its neighbours."""
        figures, words = (cells[:, self.data].sum(axis=1) for cells in (self.survey.figures, self.survey.words))
        kinds = [self._by_own_cells(i, figures[i], words[i]) for i in range(len(figures))]
        above = HEADER
        for i, below in pairwise([i for i, kind in enumerate(kinds) if kind != NOTE]):
            may_start_table = above != FIGURES or kinds[below] == HEADER or kinds[i - 1] == NOTE
            if kinds[i] == FIGURES and may_start_table and self._is_codes(i, HEADER in (above, kinds[below])):
                kinds[i] = CODES
            elif above != FIGURES and not figures[i]:  # a unit under every heading
                kinds[i] = HEADER
            above = kinds[i]
        return kinds

    def _by_own_cells(self, i: int, figures: int, words: int) -> int:
        survey = self.survey
        if words > figures or words > _HEADER_WORDS * len(self.data) > 1:
            texts = {survey.text(i, j) for j in self.data if survey.words[i, j]}
            if len(texts) > 1:
                return HEADER
            is_row_of_marks = words > 1 and any(self.labels(i))
            return FIGURES if figures or is_row_of_marks else NOTE
        if not figures:
            return NOTE
        if figures == 1 and all_years(survey.numbers_in_row(i, self.data)):
            labels = self.labels(i)
            if not any(labels) or (i < _TITLE_ROWS and labels not in map(self.labels, range(i))):
                return NOTE
        return FIGURES

    def _is_codes(self, i: int, is_beside_header: bool) -> bool:
        """Whether a row of numbers is part of a header: the columns' codes or numbers, or a year over each."""
        survey = self.survey
        values = survey.numbers_in_row(i, self.data)
        if len(values) < 2 or (values < 0).any():
            return False
        if all_years(values) and len(set(values)) == 1:
            return True
        if survey.words[i, self.data].sum() > 1 and rising(values):
            return True
        if not any(self.labels(i)):
            return rising(values) or (is_beside_header and bool((np.diff(values) > 0).all()))
        if serial(values) and (len(values) > _LONG_SERIAL or not survey.words[i, self.stubs].any()):
            return True
        first = values[: max(3, len(values) // 3)]  # these must be sectors, and not yet final demand
        if not rising(first) or survey.values[i, self.stubs].any():
            return False
        row_codes = survey.values[i + 1 :, self.stubs][survey.kinds[i + 1 :, self.stubs] == NUMBER]
        return bool(np.isin(first, row_codes).mean() > _SHARED_CODES)
