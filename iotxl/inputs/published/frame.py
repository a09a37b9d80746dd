"""A rectangle of figures with labelled rows and columns, wherever it came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.cells import Area, column_letters
from iotxl.inputs.published.words import COST, Hint, hints_in

# Marks for a missing or confidential figure.
NOT_GIVEN = frozenset(
    {":", "x", "X", "×", "·", "_", "*", "c", "(D)", "[x]", "[c]", "[z]", "NA", "N/A", "n/a", "n.a.", "NaN", "nan"}
)
Cells = dict[tuple[int, int], str]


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
        found = Hint.NONE
        for label in self.labels:
            found |= hints_in(label)
        own = hints_in(self.name) & COST
        if own and own != Hint.TAX and not any(re.search(r"\d", label) and hints_in(label) for label in self.labels):
            return found & ~COST | own  # letters alone mislead: TVA is total value added in China, and VAT in France
        return found

    @property
    def name(self) -> str:
        """The label that reads best."""
        labels = (*self.labels[self.main :], *self.labels[: self.main])
        return max(labels, key=wordiness, default="") or self.heading


def main_labels(labels: Sequence[tuple[str, ...]]) -> int:
    """Which line of labels names the most lines in words. Of two that are close, the first."""
    counts = [sum(wordiness(label) == 2 for label in set(line)) for line in zip(*labels, strict=True)]
    return next((k for k, count in enumerate(counts) if count >= 0.95 * max(counts)), 0)


def wordiness(label: str) -> int:
    """2 for words, 1 for a code, 0 for nothing."""
    words = re.search(r"[a-z]{3}|[^\W\d_]{3,} [^\W\d_]{2}|^[^\W\d_]{6}|[^\x00-\x7f\W]{2}", label)
    return 2 if words else int(bool(label))


@dataclass(frozen=True)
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
        figures = self.values[self.values != 0]
        figures = figures[:: len(figures) // 5000 + 1]
        for places in range(7):
            scaled = figures * 10.0**places
            if (np.abs(scaled - scaled.round()) < 1e-6).sum() >= 0.9 * len(figures):
                return 10.0**-places
        return 0.0

    @property
    def has_table_shape(self) -> bool:
        """Whether it is near enough to square to be worth reading, even with matrices under Z, or many products."""
        short, long = sorted(self.values.shape)
        return short > 1 and long <= 6 * short + 100

    def transposed(self) -> "Frame":
        faults, marks = ({(j, i): text for (i, j), text in cells.items()} for cells in (self.faults, self.marks))
        return replace(self, values=self.values.T, rows=self.columns, columns=self.rows, faults=faults, marks=marks)

    def areas(self, rows: Iterable[int], columns: Iterable[int]) -> list[Area]:
        """The ranges where some rows cross some columns."""
        across = _runs(self.columns[j].position for j in columns)
        down = _runs(self.rows[i].position for i in rows)
        return [Area(self.sheet, top, left, bottom, right) for top, bottom in down for left, right in across]

    def row(self, index: int) -> str:
        """A row as a message names it."""
        return self._called("row", str(self.rows[index].position + 1), self.rows[index])

    def column(self, index: int) -> str:
        return self._called("column", column_letters(self.columns[index].position), self.columns[index])

    def _called(self, kind: str, place: str, line: Line) -> str:
        return " ".join(filter(None, (kind, place if self.sheet else "", line.name and f'"{line.name[:60]}"')))


def _runs(positions: Iterable[int]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for position in sorted(positions):
        if runs and runs[-1][1] == position - 1:
            runs[-1] = runs[-1][0], position
        else:
            runs.append((position, position))
    return runs


def slack(step: float, cells: Array | float, size: Array) -> Array:
    """How far rounding can move a sum of so many cells: four standard deviations, or the most that is possible."""
    return step * np.minimum(cells / 2, 1.2 * np.sqrt(cells)) * (1 + 1e-9) + 2e-5 * np.abs(size) + 1e-12


def sector_names(*sides: Sequence[Line]) -> list[str]:
    """One name for each sector, from the line of labels that best tells them apart in words."""

    def merit(labels: Sequence[str]) -> tuple[bool, ...]:
        distinct = len(set(filter(None, labels)))
        in_words = sum(map(wordiness, labels)) > 1.6 * len(labels)
        prefixed = all(re.match(r"(?i)(dom|ttl)_", label) for label in labels)
        return distinct > 0.6 * len(labels), in_words, distinct > 1, in_words or not prefixed

    choices = [labels for side in sides for labels in zip(*(line.labels for line in side), strict=True)]
    best = max(choices, key=merit, default=[""] * len(sides[0]))
    return [label or line.name for label, line in zip(best, sides[0], strict=True)]
