"""A rectangle of figures with labelled rows and columns, wherever it came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.cells import Area, column_letters
from iotxl.inputs.published.words import COST, Hint, hints_in

# Marks for a missing or confidential figure.
NOT_GIVEN = frozenset(
    {":", "x", "X", "×", "·", "_", "*", "c", "(D)", "[x]", "[c]", "[z]", "NA", "N/A", "n/a", "n.a.", "NaN", "nan"}
)
NOTHING, CODE, WORDS = range(3)  # how well a label reads
Cells = dict[tuple[int, int], str]

_IN_WORDS = re.compile(r"[a-z]{3}|[^\W\d_]{3,} [^\W\d_]{2}|^[^\W\d_]{6}|[^\x00-\x7f\W]{2}")
_AS_GOOD = 0.95  # a line of labels that names nearly as many as the best, and comes first, is preferred
_DISTINCT = 0.6  # a line of labels with a smaller share that differ names groups, and not sectors
_MOSTLY_WORDS = 1.6  # mean wordiness, between that of codes and that of words
_SAMPLE = 5000  # figures enough to show how they were rounded
_ROUNDED = 0.9  # the share of them that must agree; a row of jobs may be rounded otherwise
_MOST_PLACES = 6
_MOST_OBLONG = 6  # rows for each column: domestic, imported and total flows, or many products for each industry
_OTHER_LINES = 100  # and so many lines besides
_DEVIATIONS = 1.2  # four standard deviations of the rounding error of one cell, in steps
_PRECISION = 2e-5  # of a sum: many files keep only five or six digits


@dataclass(frozen=True)
class Line:
    """A row or column. It has a label, perhaps blank, for each line of labels; `heading` is its group's label.

    `main` says which line of labels names most lines in words.
    """

    position: int
    labels: tuple[str, ...]
    heading: str = ""
    blank: bool = False
    main: int = 0

    @cached_property
    def hints(self) -> Hint:
        """All that its labels suggest. On what kind of cost it is, its name overrules a code of letters alone."""
        found = Hint.NONE
        for label in self.labels:
            found |= hints_in(label)
        by_name = hints_in(self.name) & COST
        has_standard_code = any(re.search(r"\d", label) and hints_in(label) for label in self.labels)
        if by_name and by_name != Hint.TAX and not has_standard_code:
            return found & ~COST | by_name  # TVA is total value added in China, and VAT in France
        return found

    @cached_property
    def name(self) -> str:
        """The label that reads best."""
        labels = (*self.labels[self.main :], *self.labels[: self.main])
        return max(labels, key=wordiness, default="") or self.heading


def main_labels(labels: Sequence[tuple[str, ...]]) -> int:
    """Which line of labels names the most lines in words. Of two that are close, the first."""
    counts = [sum(wordiness(label) == WORDS for label in set(line)) for line in zip(*labels, strict=True)]
    return next((k for k, count in enumerate(counts) if count >= _AS_GOOD * max(counts)), 0)


@lru_cache(maxsize=20_000)
def wordiness(label: str) -> int:
    """WORDS, CODE or NOTHING."""
    if _IN_WORDS.search(label):
        return WORDS
    return CODE if label else NOTHING


@dataclass(frozen=True, eq=False)
class Frame:
    """`values` has 0 for a blank, and for each of the `faults` (with its message) and `marks` (with its address).

    `name` chooses it among a book's tables. `sheet` is blank if it was pivoted from a list, and so has no ranges.
    """

    name: str
    sheet: str
    values: Array
    rows: list[Line]
    columns: list[Line]
    faults: Cells = field(default_factory=dict)
    marks: Cells = field(default_factory=dict)
    titles: tuple[str, ...] = ()
    year: int | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def step(self) -> float:
        """The step to which nearly all figures are rounded, or 0."""
        return rounding_step(self.values)

    @property
    def has_table_shape(self) -> bool:
        """Whether it is near enough to square to be worth reading, even with matrices under Z, or many products."""
        short, long = sorted(self.values.shape)
        return short > 1 and long <= _MOST_OBLONG * short + _OTHER_LINES

    def transposed(self) -> "Frame":
        """The frame with its columns as rows."""
        return self._transposed

    @cached_property
    def _transposed(self) -> "Frame":
        faults, marks = ({(j, i): text for (i, j), text in cells.items()} for cells in (self.faults, self.marks))
        return replace(self, values=self.values.T, rows=self.columns, columns=self.rows, faults=faults, marks=marks)

    def without(self, rows: set[int], columns: set[int]) -> "Frame":
        """The frame less some of its lines."""
        down = [i for i in range(len(self.rows)) if i not in rows]
        across = [j for j in range(len(self.columns)) if j not in columns]
        new_row = {i: k for k, i in enumerate(down)}
        new_column = {j: k for k, j in enumerate(across)}

        def kept(cells: Cells) -> Cells:
            return {
                (new_row[i], new_column[j]): text for (i, j), text in cells.items() if i in new_row and j in new_column
            }

        return replace(
            self,
            values=self.values[np.ix_(down, across)],
            rows=[self.rows[i] for i in down],
            columns=[self.columns[j] for j in across],
            faults=kept(self.faults),
            marks=kept(self.marks),
        )

    def areas(self, rows: Iterable[int], columns: Iterable[int]) -> list[Area]:
        """The ranges where some rows cross some columns."""
        across = runs(self.columns[j].position for j in columns)
        down = runs(self.rows[i].position for i in rows)
        return [Area(self.sheet, top, left, bottom, right) for top, bottom in down for left, right in across]

    def row(self, index: int) -> str:
        """A row as a message names it."""
        return self._called("row", str(self.rows[index].position + 1), self.rows[index])

    def column(self, index: int) -> str:
        """A column as a message names it."""
        return self._called("column", column_letters(self.columns[index].position), self.columns[index])

    def _called(self, kind: str, place: str, line: Line) -> str:
        words = [kind]
        if self.sheet:
            words.append(place)
        if line.name:
            words.append(f'"{line.name[:60]}"')
        return " ".join(words)


def runs(positions: Iterable[int]) -> list[tuple[int, int]]:
    """The first and the last of each run of consecutive numbers."""
    found: list[tuple[int, int]] = []
    for position in sorted(positions):
        if found and found[-1][1] == position - 1:
            found[-1] = found[-1][0], position
        else:
            found.append((position, position))
    return found


def rounding_step(values: Array) -> float:
    """The step to which nearly all of some figures are rounded, such as 0.1, or 0 if they show none."""
    figures = values[values != 0]
    figures = figures[:: len(figures) // _SAMPLE + 1]
    for places in range(_MOST_PLACES + 1):
        scaled = figures * 10.0**places
        if np.count_nonzero(np.abs(scaled - scaled.round()) < 1e-6) >= _ROUNDED * len(figures):
            return 10.0**-places
    return 0.0


def slack(step: float, cells: Array | float, size: Array) -> Array:
    """How far rounding can move a sum of so many cells: four standard deviations, or the most that is possible."""
    steps = np.minimum(cells / 2, _DEVIATIONS * np.sqrt(cells))
    return np.asarray(step * steps * (1 + 1e-9) + _PRECISION * np.abs(size) + 1e-12)


def sector_names(*sides: Sequence[Line]) -> list[str]:
    """One name for each sector, from the line of labels that best tells them apart in words."""

    def merit(labels: Sequence[str]) -> tuple[bool, ...]:
        distinct = len(set(filter(None, labels)))
        in_words = sum(map(wordiness, labels)) > _MOSTLY_WORDS * len(labels)
        prefixed = all(re.match(r"(?i)(dom|ttl)_", label) for label in labels)
        return distinct > _DISTINCT * len(labels), in_words, distinct > 1, in_words or not prefixed

    choices = [labels for side in sides for labels in zip(*(line.labels for line in side), strict=True)]
    best = max(choices, key=merit, default=[""] * len(sides[0]))
    return [label or line.name for label, line in zip(best, sides[0], strict=True)]
