"""Choosing which lines to add, subtract or leave out, so that a set of sums comes to zero."""

from dataclasses import dataclass
from math import comb

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.published.totals import all_subsets

_MOST_WORK = 600_000  # cells tried in one step, which then takes some milliseconds
_MOST_STEPS = 100
_FEW_SUMS = 20  # with no more sums than this, three signs are changed at once; with more, so many are a sample
_SHORT_LIST = 200  # the best moves on that sample, which are then tried on all the sums
_MISS = 6  # the loss for a sum outside its room: as much as leaving out a line whose label says that it counts
_GROWTH = 2  # and so much more for each factor of e, which leads the search towards smaller gaps


@dataclass(frozen=True)
class Term:
    """A line, and the cost of giving it the signs -1, 0 and 1. The cheapest is the one that its label suggests."""

    values: Array
    costs: tuple[float, float, float]

    @property
    def expected(self) -> int:
        return self.costs.index(min(self.costs)) - 1


def expected_signs(terms: list[Term]) -> Array:
    return np.array([term.expected for term in terms], int)


def choose_signs(base: Array, terms: list[Term], room: Array) -> Array:
    """Signs for which base + sum(sign * term) is within `room` of zero in as many places as can be.

    A local search from the expected signs, and from the least-squares answer. A sign departs from what is expected
    only if that brings more of the sums within their room.
    """
    expected = expected_signs(terms)
    lines = np.array([term.values for term in terms]) / room
    sums = _Sums(base / room, lines, np.array([term.costs for term in terms]))
    if sums.closed(expected) == len(base):
        return expected
    ends = [sums.descend(expected, width=1)]
    if len(base) > len(terms) / 2:  # or there are too few sums to fit
        ends.append(sums.descend(sums.least_squares(expected), width=1))
    for width in (2, 3):  # with few sums, the best single change can lead away from the answer
        if len(base) <= _FEW_SUMS and all(sums.closed(signs) < len(base) for signs in ends):
            ends.append(sums.descend(expected, width))
    signs = sums.without_needless_changes(min(ends, key=sums.loss), expected)
    return signs if sums.closed(signs) > sums.closed(expected) else expected


def _loss_of_gaps(gaps: Array) -> Array:
    """Nothing within the room, then a step, then slow growth: one large gap counts for less than many small ones."""
    size = np.maximum(np.abs(gaps), 1)
    return np.asarray((_GROWTH * np.log(size) + _MISS * (size > 1)).sum(axis=-1))


@dataclass(frozen=True)
class _Sums:
    """The problem, in units of each sum's room. `costs` has a row for each line, and a column for each sign."""

    base: Array
    lines: Array
    costs: Array

    def gaps(self, signs: Array) -> Array:
        return np.asarray(self.base + signs @ self.lines)

    def closed(self, signs: Array) -> int:
        """How many sums are within their room."""
        return int(np.count_nonzero(np.abs(self.gaps(signs)) <= 1))

    def paid(self, signs: Array) -> Array:
        return self.costs[np.arange(len(signs)), signs + 1]

    def loss(self, signs: Array) -> float:
        return float(_loss_of_gaps(self.gaps(signs)) + self.paid(signs).sum())

    def least_squares(self, expected: Array) -> Array:
        """The allowed signs nearest to the factors that best close the gaps."""
        scale = np.abs(self.lines).sum(axis=0) + 1
        change = np.linalg.lstsq((self.lines / scale).T, -self.gaps(expected) / scale, rcond=1e-6)[0]
        rounded = np.clip(expected + change.round(), -1, 1).astype(int)
        return np.where(np.isfinite(self.paid(rounded)), rounded, expected)

    def without_needless_changes(self, signs: Array, expected: Array) -> Array:
        for k in np.flatnonzero(signs != expected):
            restored = signs.copy()
            restored[k] = expected[k]
            if self.closed(restored) >= self.closed(signs):
                signs = restored
        return signs

    def descend(self, start: Array, width: int) -> Array:
        """Change `width` signs at once, then as few as lower the loss, until no small number do."""
        signs = start
        widest = 3 if len(self.base) <= _FEW_SUMS else 2
        for _ in range(_MOST_STEPS):
            if width > widest:
                break
            moved = self._best_move(signs, width)
            if self.loss(moved) < self.loss(signs) - 1e-6:
                signs, width = moved, 1
            else:
                width += 1
        return signs

    def _best_move(self, signs: Array, width: int) -> Array:
        """The best signs that differ in `width` places, or the same signs if there are too many to try."""
        is_allowed = np.isfinite(self.costs) & self.lines.any(axis=1, keepdims=True)
        line, column = np.nonzero(is_allowed & (np.arange(-1, 2) != signs[:, None]))
        new_sign, gaps = column - 1, self.gaps(signs)
        sample = slice(None, None, len(gaps) // _FEW_SUMS or 1)
        if width > len(line) or comb(len(line), width) * len(gaps[sample]) > _MOST_WORK:
            return signs
        shifts = (new_sign - signs[line])[:, None] * self.lines[line]
        extra_costs = self.costs[line, column] - self.paid(signs)[line]
        moves = all_subsets(len(line), width)
        moves = moves[(np.diff(line[moves], axis=1) > 0).all(axis=1)]  # each changes a line once
        if not len(moves):
            return signs
        if len(moves) > _SHORT_LIST and len(gaps) >= 2 * _FEW_SUMS:
            rough = _loss_of_gaps(gaps[sample] + shifts[:, sample][moves].sum(axis=1))
            moves = moves[np.argsort(rough)[:_SHORT_LIST]]
        losses = _loss_of_gaps(gaps + shifts[moves].sum(axis=1)) + extra_costs[moves].sum(axis=1)
        best = moves[losses.argmin()]
        moved = signs.copy()
        moved[line[best]] = new_sign[best]
        return moved
