"""Which columns of a sheet hold labels: names, codes, line numbers and years, before the figures or among them."""

import re
from functools import cached_property

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.published.survey import BLANK, MOST_LEADING, NIL, NUMBER, Survey, all_years, rising, serial

_MOST_LABELS = 4  # a row with more words than this, and than it has figures, is a header
_NAMES = 0.8  # a column with words in this share of the rows names them
_CODES_BEFORE_NAMES = 2  # so many columns of numbers may stand between two columns of names
_HEADER_DEPTH = 8  # texts at the top of a column, among which its heading must be
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 3000, 6  # where the sectors' names are collected
_STEADY = 0.9  # the share of steps that rise in a long column of codes
_LONG_LEADING, _LONG_LATER = 10, 20  # fewer figures may rise so steadily by chance; among the figures, more may
_CODED_ROWS = 0.25  # at least this share of the rows have a code
_SHARED_CODES = 0.7  # the share of a column's numbers that a header must repeat, for them to be codes
_SPOILT_FIGURE = re.compile(r"\W?\d[\d.,]*\s?\S{0,3}$")  # such as "12.5kg" or "$12"


class Stubs:
    """`columns` are the survey's columns of labels. One of them may be the `year_column`."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._body = _body_rows(survey)
        self._words = survey.words[self._body].sum(axis=0)
        self._is_wordy = self._words > survey.figures[self._body].sum(axis=0)
        leading = range(self._end_of_leading())
        later = [j for j in range(len(leading), len(survey.columns)) if self._labels_again(j, leading)]
        self.columns = [*leading, *later]
        self.year_column = next((j for j in self.columns if self._holds_years(j)), None)

    def _numbers(self, j: int) -> Array:
        survey = self._survey
        return np.asarray(survey.values[self._body, j][survey.kinds[self._body, j] == NUMBER])

    def _end_of_leading(self) -> int:
        """How many columns stand before the figures."""
        is_used = (self._survey.kinds[self._body] != BLANK).any(axis=0)
        has_names = self._words > _NAMES * len(self._body)
        has_names[-MOST_LEADING:] = False  # those repeat the names after the figures
        first_wordy = int(self._is_wordy.argmax())
        end = 0
        if self._is_wordy.any() and is_used[:first_wordy].sum() <= min(MOST_LEADING, is_used[first_wordy:].sum()):
            end = first_wordy + 1
        for j in range(end, len(is_used)):
            if self._is_wordy[j]:
                continue
            precedes_names = has_names[j : j + _CODES_BEFORE_NAMES + 1].any()
            could_be_labels = not is_used[j] or precedes_names or self._holds_codes(j)
            if not could_be_labels or self._heads_a_sector(j):
                return j
        return len(is_used)

    def _labels_again(self, j: int, leading: range) -> bool:
        """Whether a column among the figures holds names or codes, perhaps those of a leading column once more."""
        values = self._survey.values[self._body[1:], j]
        if values.any() and any(np.array_equal(values, self._survey.values[self._body[1:], k]) for k in leading):
            return True
        if self._is_wordy[j]:
            return self._holds_names(j)
        return self._holds_codes(j) and not self._heads_a_sector(j)

    @cached_property
    def _row_names(self) -> set[str]:
        columns = np.flatnonzero(self._is_wordy)[:_SAMPLE_COLUMNS]
        return {self._survey.text(i, j) for j in columns for i in self._body[:_SAMPLE_ROWS]} - {""}

    def _heads_a_sector(self, j: int) -> bool:
        texts = np.flatnonzero(self._survey.words[:, j])[:_HEADER_DEPTH]
        return any(self._survey.text(i, j) in self._row_names for i in texts)

    def _holds_years(self, j: int) -> bool:
        values = self._numbers(j)
        return all_years(values) and len(set(values)) < len(values) / 2 and len(values) > len(self._body) / 2

    def _holds_codes(self, j: int) -> bool:
        """Whether a column of numbers is line numbers, years or codes."""
        survey, body, values = self._survey, self._body, self._numbers(j)
        if (serial(values) and (values > 0).all()) or (all_years(values) and len(set(values)) < len(values) / 2):
            return True
        if not rising(values) or (survey.kinds[body, j] == NIL).any() or len(values) < _CODED_ROWS * len(body):
            return False
        if (values < 0).any() or (np.round(values, 2) != values).any():  # codes run to 10.71 at most
            return False
        is_long = len(values) >= (_LONG_LEADING if j < MOST_LEADING else _LONG_LATER)
        if is_long and (np.diff(values) > 0).mean() >= _STEADY:
            return True
        is_headed = (survey.kinds[: body[0], j] != BLANK).any() or survey.words[: body[0] + 3, j].any()
        if not is_headed and j > 0 and survey.words[body[0], j - 1]:
            return True
        last_row_has_no_code = survey.kinds[body[-1], j] == BLANK and survey.kinds[body[-1], j + 1 : j + 3].any()
        if last_row_has_no_code:  # as a total has none; then the column must stand first, or beside the names
            return j == 0 or bool(survey.words[body, j - 1].mean() > _NAMES)
        codes = values[1:][: len(values) // 2 + 1]
        headers = range(body[0] + 1)
        return any(np.isin(codes, survey.values[i, j + 1 :]).mean() > _SHARED_CODES for i in headers)

    def _holds_names(self, j: int) -> bool:
        """Whether a column of text among the figures is names or flags, rather than figures that cannot be read."""
        texts = [self._survey.text(i, j) for i in self._body if self._survey.words[i, j]]
        if sum(bool(_SPOILT_FIGURE.match(text)) for text in texts) > len(texts) / 2:
            return False
        return len(set(texts)) > 2 or not len(self._numbers(j))


def _body_rows(survey: Survey) -> Array:
    """The rows that are more likely figures than headers."""
    figures, words = survey.figures.sum(axis=1), survey.words.sum(axis=1)
    rows = np.flatnonzero((figures >= 2) & (words <= np.maximum(figures, _MOST_LABELS)))
    first_is_header = len(rows) > 2 and words[rows[0]] > words[rows[1:]].max() + 1  # of codes, some of them numbers
    return rows[1:] if first_is_header else rows
