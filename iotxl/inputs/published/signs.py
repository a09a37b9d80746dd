"""Choosing which lines to add, subtract or leave out, so that a set of sums comes to zero."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from iotxl.engine.arrays import Array

_MOST_WORK = 1_500_000  # cells tried in one step
_MOST_SUMS = 150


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
    some = np.argsort(-np.abs(lines).sum(axis=0))[:_MOST_SUMS]
    starts = [expected]
    if len(base) > len(terms) / 2:
        scale = np.abs(lines).sum(axis=0) + 1
        change = np.linalg.lstsq((lines / scale).T, -(base + expected @ lines) / scale, rcond=1e-6)[0]
        rounded = np.clip(expected + change.round(), -1, 1).astype(int)
        starts.append(np.where(np.isfinite(costs[np.arange(len(terms)), rounded + 1]), rounded, expected))
    signs = min((_descend(base[some], lines[:, some], costs, start) for start in starts), key=lambda end: end[0])[1]
    for k in np.flatnonzero(signs != expected):
        back = np.where(np.arange(len(signs)) == k, expected, signs)
        if closed(back) >= closed(signs):
            signs = back
    return signs if closed(signs) > closed(expected) else expected


def _loss(gaps: Array) -> Array:
    """Nothing within the room, then a step, then slow growth: one large gap counts for less than many small ones."""
    size = np.maximum(np.abs(gaps), 1)
    return (2 * np.log(size) + 6 * (size > 1)).sum(axis=-1)


def _descend(base: Array, lines: Array, costs: Array, start: Array) -> tuple[float, Array]:
    signs, every = start.copy(), np.arange(len(start))
    width = 1
    while True:
        gap, paid = base + signs @ lines, costs[every, signs + 1]
        now = float(_loss(gap) + paid.sum())
        line, column = np.nonzero(
            (np.arange(-1, 2) != signs[:, None]) & np.isfinite(costs) & lines.any(axis=1)[:, None]
        )
        if width > min(3, len(line)) or (width > 1 and len(line) ** width * len(base) > _MOST_WORK * width**2):
            return now, signs
        moves = np.array(list(combinations(range(len(line)), width)))
        moves = moves[(np.diff(line[moves], axis=1) > 0).all(axis=1)]
        shifts = (column - 1 - signs[line])[:, None] * lines[line]
        extra = costs[line, column] - paid[line]
        scores = _loss(gap + sum(shifts[move] for move in moves.T)) + extra[moves].sum(axis=1) + paid.sum()
        if len(moves) and scores.min() < now - 1e-6:
            best = moves[scores.argmin()]
            signs[line[best]], width = column[best] - 1, 1
        else:
            width += 1
