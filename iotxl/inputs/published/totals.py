"""Finding the lines that add up other lines."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.published.frame import Line, slack
from iotxl.inputs.published.words import Hint

Totals = dict[int, list[int]]  # each total's parts
SECTORS = -1  # as a part: all the sectors together
_PROBES = 6
_MOST_SUBSETS = 30_000
_AGREEING = 0.7  # a total may miss in some cells: a misprint, or a row of jobs across the columns


def adjacent_totals(values: Array, lines: Sequence[Line], step: float) -> Totals:
    """The rows that are the sum of a run of rows just before or just after them, nested to any depth."""
    totals: Totals = {}
    for aside in (Hint.NONE, Hint.PART, Hint.PART | Hint.SATELLITE):
        parts = [i for i, line in enumerate(lines) if i not in totals and not line.hints & aside]
        if aside and len(parts) + len(totals) == len(lines):
            continue
        known = -1
        while known < len(totals):
            known = len(totals)
            for _ in ("after", "before"):
                parts = _sweep(values, lines, step, parts, totals)[::-1]
    return totals


def _sweep(values: Array, lines: Sequence[Line], step: float, order: list[int], totals: Totals) -> list[int]:
    """Note each row that adds up the rows just passed. Returns the others."""
    kept: list[int] = []
    sums = np.zeros((len(order) + 1, values.shape[1]))
    probes = np.argsort(-np.abs(values[order]), axis=1)[:, :_PROBES]
    for i, at in zip(order, probes, strict=True):
        count, row = len(kept), values[i]
        at = at[row[at] != 0]
        best: tuple[float, int] | None = None
        if count and len(at) > 1:
            cells = np.arange(count + 1, 1, -1)[:, None]
            near = np.abs(sums[count, at] - sums[:count, at] - row[at]) <= slack(step, cells, row[at])
            for start in np.flatnonzero(near.sum(axis=1) >= max(2, len(at) // 2))[-40:].tolist():
                run = kept[start:]
                if (miss := _miss(row, values[run], step, lines[i], lines[run[-1]])) is not None:
                    best = min(best or (miss, -start), (miss, -start))
        if best:
            totals[i] = sorted(kept[-best[1] :])
        else:
            sums[count + 1] = sums[count] + row
            kept.append(i)
    return kept


def _miss(total: Array, parts: Array, step: float, line: Line, neighbour: Line) -> float | None:
    """How far a row is from the sum of the parts, or None if the figures do not show that it is their total."""
    filled = np.flatnonzero(total)
    span = slice(filled[0], filled[-1] + 1)  # a total often stops short of the lines that it does not concern
    active = np.count_nonzero(parts.any(axis=1))
    labelled = bool(line.hints & Hint.TOTAL)
    outside = np.count_nonzero(parts.any(axis=0)) - np.count_nonzero(parts[:, span].any(axis=0))
    total, parts = total[span], parts[:, span]
    gap, room = np.abs(parts.sum(axis=0) - total), slack(step, len(parts) + 1, np.abs(parts).sum(axis=0))
    exact = bool((gap <= 1e-9 * np.abs(total)).all())
    if active < 2:
        copy = exact and not outside and len(filled) > 2 and len(set(total)) > 2
        return 0.0 if copy and (labelled or not neighbour.hints & Hint.TOTAL) else None
    fits = gap <= room
    clear = np.count_nonzero(fits & (np.abs(total) > 5 * room))
    needed = 2 if labelled else 3
    if not (exact and len(filled) >= needed) and clear < needed:
        return None
    if not fits.all():
        shown = np.count_nonzero((np.abs(parts[:, fits]) > room[fits]).any(axis=1))
        large = np.count_nonzero((np.abs(parts) > room).any(axis=1))
        if clear < _AGREEING * (clear + np.count_nonzero(~fits)) or shown < max(2, 0.8 * large):
            return None
    return np.count_nonzero(~fits) + float((gap[fits] / room[fits]).mean())


def scattered_totals(lines: dict[int, Array], known: Totals, room: Array) -> Totals:
    """`known`, and the lines that equal the sum of up to four others, wherever those stand."""
    totals = dict(known)
    large = [i for i, line in lines.items() if (np.abs(line) > 2 * room).any()]
    if not large:
        return totals
    matrix = np.array([lines[i] for i in large])
    for size in (2, 3, 4, 1):
        if not size < len(large) or len(large) ** size > _MOST_SUBSETS * size**2:
            continue
        subsets = np.array(list(combinations(range(len(large)), size)))
        sketches = matrix.sum(axis=1)[subsets].sum(axis=1)
        for target in reversed(large):
            line = lines[target]
            if target in totals or target == SECTORS or np.count_nonzero(np.abs(line) > 5 * room) < 3:
                continue
            for subset in subsets[np.abs(sketches - line.sum()) <= room.sum()]:
                parts = [large[k] for k in subset]
                fits = (np.abs(matrix[subset].sum(axis=0) - line) <= (room if size > 1 else 1e-9 * np.abs(line))).all()
                if fits and target not in within(parts, totals):
                    totals[target] = parts
                    break
    return totals


def within(lines: Sequence[int], totals: Totals) -> set[int]:
    """The lines, and all that they add up."""
    found, waiting = set(), list(lines)
    while waiting:
        if (line := waiting.pop()) not in found:
            found.add(line)
            waiting += totals.get(line, [])
    return found
