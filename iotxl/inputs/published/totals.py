"""Finding the lines that add up other lines."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.published.frame import Line, slack
from iotxl.inputs.published.words import Hint

Totals = dict[int, list[int]]  # each total's parts
SECTORS = -1  # as a part: all the sectors together
CLEAR = 5  # a figure so many times the room of rounding does not agree with a sum by chance
ENOUGH_CELLS = 3  # so many clear cells must agree to make a line a total

_ENOUGH_IF_LABELLED = 2  # its label is the third witness
_PROBES = 6  # a row's largest cells, which rule out nearly every run before whole rows are compared
_MOST_RUNS = 40  # the nearest of those that are left
_AGREEING = 0.7  # a total may miss in some cells: a misprint, or a row of jobs across the columns
_PARTS_SHOWN = 0.8  # and then this share of its parts must count in the cells where it agrees
_MOST_SUBSETS = 30_000  # roughly, of lines that stand apart; this keeps the search to a few milliseconds
_EXACT = 1e-9


def adjacent_totals(values: Array, lines: Sequence[Line], step: float) -> Totals:
    """The rows that are the sum of a run of rows just before or just after them, nested to any depth.

    A run may be broken by "of which" lines and by satellites, so the search is repeated with those set aside.
    """
    totals: Totals = {}
    for aside in (Hint.NONE, Hint.PART, Hint.PART | Hint.SATELLITE):
        parts = [i for i, line in enumerate(lines) if i not in totals and not line.hints & aside]
        if aside and len(parts) + len(totals) == len(lines):
            continue
        known = -1
        while known < len(totals):
            known = len(totals)
            for _ in ("downwards", "upwards"):
                parts = _sweep(values, lines, step, parts, totals)[::-1]
    return totals


def _sweep(values: Array, lines: Sequence[Line], step: float, order: list[int], totals: Totals) -> list[int]:
    """Note each row that adds up the rows just passed. Returns the others."""
    kept: list[int] = []
    running = np.zeros((len(order) + 1, values.shape[1]))  # the sum of the first so many rows that were kept
    largest_cells = np.argsort(-np.abs(values[order]), axis=1)[:, :_PROBES]
    room_for_runs = slack(step, np.arange(len(order) + 1, 1, -1)[:, None], np.zeros(1))  # the longest run first
    room_for_cells = slack(0, 0, values)
    for i, probes in zip(order, largest_cells, strict=True):
        row, count = values[i], len(kept)
        probes = probes[row[probes] != 0]
        room = room_for_runs[len(order) - count :] + room_for_cells[i, probes]
        misses = {}
        for start in _likely_starts(running[: count + 1, probes], row[probes], room):
            miss = _miss(row, values[kept[start:]], step, lines[i], lines[kept[-1]])
            if miss is not None:
                misses[start] = miss
        if misses:
            closest = min(misses, key=lambda start: (misses[start], -start))
            totals[i] = sorted(kept[closest:])
        else:
            running[count + 1] = running[count] + row
            kept.append(i)
    return kept


def _likely_starts(running: Array, cells: Array, room: Array) -> list[int]:
    """Where the runs start whose sums agree with half of some cells of a row."""
    near = np.abs(running[-1] - cells - running[:-1]) <= room
    starts: list[int] = (near.sum(axis=1) >= max(2, len(cells) // 2)).nonzero()[0].tolist()
    return starts[-_MOST_RUNS:]


def _miss(total: Array, parts: Array, step: float, line: Line, neighbour: Line) -> float | None:
    """How far a row is from the sum of the parts, or None if the figures do not show that it is their total."""
    filled = np.flatnonzero(total)
    span = slice(filled[0], filled[-1] + 1)  # a total often stops short of the lines that it does not concern
    is_labelled = bool(line.hints & Hint.TOTAL)
    has_one_part = np.count_nonzero(parts.any(axis=1)) < 2
    runs_on = np.count_nonzero(parts) > np.count_nonzero(parts[:, span])
    total, parts = total[span], parts[:, span]
    gap = np.abs(parts.sum(axis=0) - total)
    is_exact = bool((gap <= _EXACT * np.abs(total)).all())
    if has_one_part:
        is_copy = is_exact and not runs_on and min(len(filled), len(set(total))) >= ENOUGH_CELLS
        is_original = not is_labelled and neighbour.hints & Hint.TOTAL
        return 0.0 if is_copy and not is_original else None

    room = slack(step, len(parts) + 1, np.abs(parts).sum(axis=0))
    fits = gap <= room
    clear = np.count_nonzero(fits & (np.abs(total) > CLEAR * room))
    needed = _ENOUGH_IF_LABELLED if is_labelled else ENOUGH_CELLS
    if clear < needed and not (is_exact and len(filled) >= needed):
        return None
    misfits = np.count_nonzero(~fits)
    if misfits:
        shown = np.count_nonzero((np.abs(parts[:, fits]) > room[fits]).any(axis=1))
        large = np.count_nonzero((np.abs(parts) > room).any(axis=1))
        if clear < _AGREEING * (clear + misfits) or shown < max(2, _PARTS_SHOWN * large):
            return None
    return float(misfits + (gap[fits] / room[fits]).mean())


def scattered_totals(lines: dict[int, Array], known: Totals, room: Array) -> Totals:
    """`known`, and the lines that equal the sum of up to four others, wherever those stand."""
    totals = dict(known)
    large = [i for i, line in lines.items() if (np.abs(line) > 2 * room).any()]
    if not large:
        return totals
    matrix = np.array([lines[i] for i in large])
    line_sums = matrix.sum(axis=1)
    is_clear = np.count_nonzero(np.abs(matrix) > CLEAR * room, axis=1) >= ENOUGH_CELLS
    targets = [k for k in reversed(range(len(large))) if is_clear[k] and large[k] != SECTORS]
    for size in (2, 3, 4, 1):  # a mere copy is the weakest evidence, so it comes last
        if size >= len(large) or len(large) ** size > _MOST_SUBSETS * size**2:
            continue
        subsets = all_subsets(len(large), size)
        subset_sums = line_sums[subsets].sum(axis=1)
        for k in targets:
            if large[k] in totals:
                continue
            likely = subsets[np.abs(subset_sums - line_sums[k]) <= room.sum()]
            likely = likely[(likely != k).all(axis=1)]
            allowed = room if size > 1 else _EXACT * np.abs(matrix[k])
            for subset in _adding_up_to(matrix[k], matrix, likely, allowed):
                parts = [large[part] for part in subset]
                if large[k] not in within(parts, totals):
                    totals[large[k]] = parts
                    break
    return totals


def _adding_up_to(line: Array, matrix: Array, subsets: Array, room: Array) -> Array:
    """Those subsets of a matrix's rows that add up to a line. Its largest cell rules most out cheaply."""
    if not len(subsets):
        return subsets
    peak = np.abs(line).argmax()
    subsets = subsets[np.abs(matrix[:, peak][subsets].sum(axis=1) - line[peak]) <= room[peak]]
    return subsets[(np.abs(matrix[subsets].sum(axis=1) - line) <= room).all(axis=1)]


@lru_cache(maxsize=128)
def all_subsets(count: int, size: int) -> Array:
    """Every choice of `size` among so many things, one to a row."""
    return np.fromiter(combinations(range(count), size), np.dtype((np.int32, (size,))))


def within(lines: Sequence[int], totals: Totals) -> set[int]:
    """The lines, and all that they add up."""
    found, waiting = set(), list(lines)
    while waiting:
        if (line := waiting.pop()) not in found:
            found.add(line)
            waiting += totals.get(line, [])
    return found
