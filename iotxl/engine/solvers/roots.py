"""Finding where a costly function of one number is zero. The function may be undefined (NaN) in places."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

_HALVINGS = 12  # towards a place where the function is undefined
_STEPS = 60


@dataclass(frozen=True)
class Point:
    """A number that was tried, and by how much it missed."""

    value: float
    miss: float

    @property
    def distance(self) -> float:
        return abs(self.miss) if math.isfinite(self.miss) else math.inf


def nearest_root(miss: Callable[[float], float], grid: Sequence[float], start: float, tolerance: float) -> Point:
    """The root nearest to `start` that the grid shows, or else the point that misses least."""

    def tried(value: float) -> Point:
        return Point(value, miss(value))

    known: dict[int, Point] = {}
    for index in sorted(range(len(grid)), key=lambda i: abs(grid[i] - start)):
        known[index] = point = tried(grid[index])
        if point.distance <= tolerance:
            return point
        for neighbour in (known.get(index - 1), known.get(index + 1)):
            if neighbour and neighbour.miss * point.miss < 0:
                return _between(tried, neighbour, point, tolerance)

    best = min(known, key=lambda index: known[index].distance)
    for neighbour in (known.get(best - 1), known.get(best + 1)):
        if neighbour and math.isnan(neighbour.miss) and not math.isnan(known[best].miss):
            return _towards_edge(tried, known[best], neighbour.value, tolerance)
    return known[best]


def _towards_edge(tried: Callable[[float], Point], inside: Point, edge: float, tolerance: float) -> Point:
    """A root may lie between the best point and where the function breaks down."""
    for _ in range(_HALVINGS):
        middle = tried((inside.value + edge) / 2)
        if middle.miss * inside.miss <= 0:
            return _between(tried, inside, middle, tolerance)
        if math.isnan(middle.miss):
            edge = middle.value
        else:
            inside = middle
    return inside


def _between(tried: Callable[[float], Point], older: Point, newer: Point, tolerance: float) -> Point:
    """False position between two points of opposite sign. An end that stays counts for half (the Illinois rule)."""
    for _ in range(_STEPS):
        if newer.distance <= tolerance:
            break
        slope = (newer.miss - older.miss) / (newer.value - older.value)
        point = tried(newer.value - newer.miss / slope)
        if math.isnan(point.miss) or point.value in (older.value, newer.value):
            break
        older = newer if point.miss * newer.miss < 0 else Point(older.value, older.miss / 2)
        newer = point
    return newer
