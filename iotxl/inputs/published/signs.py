"""Choosing which lines to add, subtract or leave out, so that a set of sums comes to zero."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from iotxl.engine.arrays import Array

_MOST_WORK = 600_000  # cells tried in one step
_MOST_STEPS = 100
_FEW_SUMS = 20
_SHORT_LIST = 200  # the best moves on a sample of the sums, which are then tried on all


@dataclass(frozen=True)
class Term:
    """A line, the sign that its label suggests, and the cost of giving it the signs -1, 0 and 1."""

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
    base, costs = base / room, np.array([term.costs for term in terms])

    def closed(signs: Array) -> int:
        return int(np.count_nonzero(np.abs(base + signs @ lines) <= 1))

    if closed(expected) == len(base):
        return expected
    ends = [_descend(base, lines, costs, expected, 1)]
    if len(base) > len(terms) / 2:
        ends.append(_descend(base, lines, costs, _least_squares(base, lines, costs, expected), 1))
    for width in (2, 3):  # with few sums, the best single change can lead away from the answer
        if len(base) <= _FEW_SUMS and all(closed(signs) < len(base) for _, signs in ends):
            ends.append(_descend(base, lines, costs, expected, width))
    signs = min(ends, key=lambda end: end[0])[1]
    for k in np.flatnonzero(signs != expected):
        back = np.where(np.arange(len(signs)) == k, expected, signs)
        if closed(back) >= closed(signs):
            signs = back
    return signs if closed(signs) > closed(expected) else expected


def _least_squares(base: Array, lines: Array, costs: Array, expected: Array) -> Array:
    scale = np.abs(lines).sum(axis=0) + 1
    change = np.linalg.lstsq((lines / scale).T, -(base + expected @ lines) / scale, rcond=1e-6)[0]
    rounded = np.clip(expected + change.round(), -1, 1).astype(int)
    return np.where(np.isfinite(costs[np.arange(len(lines)), rounded + 1]), rounded, expected)


def _loss(gaps: Array) -> Array:
    """Nothing within the room, then a step, then slow growth: one large gap counts for less than many small ones."""
    size = np.maximum(np.abs(gaps), 1)
    return (2 * np.log(size) + 6 * (size > 1)).sum(axis=-1)


def _descend(base: Array, lines: Array, costs: Array, start: Array, width: int) -> tuple[float, Array]:
    """Change `width` signs at once, then as few as lower the loss, until no small number do."""
    signs, every = start.copy(), np.arange(len(start))
    possible = np.isfinite(costs) & (np.count_nonzero(lines, axis=1, keepdims=True) > 0)
    sample = slice(None, None, len(base) // _FEW_SUMS or 1)
    now = np.inf
    for _ in range(_MOST_STEPS):
        gap, paid = base + signs @ lines, costs[every, signs + 1]
        now = float(_loss(gap) + paid.sum())
        line, column = np.nonzero(possible & (np.arange(-1, 2) != signs[:, None]))
        widest = min(3 if len(base) <= _FEW_SUMS else 2, len(line))
        if width > widest or comb(len(line), width) * len(gap[sample]) > _MOST_WORK:
            break
        shifts, extra = (column - 1 - signs[line])[:, None] * lines[line], costs[line, column] - paid[line]
        moves = _moves(len(line), width)
        moves = moves[(np.diff(line[moves], axis=1) > 0).all(axis=1)]
        if len(moves) > _SHORT_LIST and len(base) >= 2 * _FEW_SUMS:
            rough = _loss(gap[sample] + shifts[:, sample][moves].sum(axis=1))
            moves = moves[np.argsort(rough)[:_SHORT_LIST]]
        scores = _loss(gap + shifts[moves].sum(axis=1)) + extra[moves].sum(axis=1) + paid.sum()
        if len(moves) and scores.min() < now - 1e-6:
            best = moves[scores.argmin()]
            signs[line[best]], width = column[best] - 1, 1
        else:
            width += 1
    return now, signs


@lru_cache(maxsize=64)
def _moves(count: int, width: int) -> Array:
    return np.array(list(combinations(range(count), width)))
