"""Finding the products, or the industries, that a supply table and a use table share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise, takewhile

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.published.frame import Line, wordiness
from iotxl.inputs.published.pairing import match_labels
from iotxl.inputs.published.words import Hint
from iotxl.inputs.supply_use.panels import ABSENT, NOT_A_SECTOR, Panel
from iotxl.inputs.supply_use.words import is_adjustment

Lines = dict[int, Line]
_Labels = tuple[tuple[int, tuple[str, ...]], ...]
_ENOUGH_LABELS = 0.5  # with fewer lines than this paired by their words and codes, bare numbers are tried too
_SUBTOTAL_GAP = 0.01  # no real sector is this near to the sum of its neighbours, in supply and in use at once
_LABELLED_GAP = 0.1  # a line that is called a total is one even with a misprint, or an adjustment, in it
_GRAND_TOTAL = 0.9  # of all the other lines together


@dataclass(frozen=True)
class Sector:
    """A product's row, or an industry's column, in each of the two tables."""

    in_use: int
    in_supply: int
    by_label: bool = field(default=False, compare=False)


def cells(panel: Panel, rows: Sequence[int], columns: Sequence[int]) -> Array:
    """Where some rows cross some columns, with zeros for those that are ABSENT."""
    there = np.outer(np.not_equal(rows, ABSENT), np.not_equal(columns, ABSENT))
    return panel.values[np.ix_(rows, columns)] * there + 0.0


def by_label(first: Lines, second: Lines) -> dict[int, int]:
    """The line of `second` that has the name or code of each line of `first`."""
    return dict(_by_label(_labels(first), _labels(second), numbers=True))


def by_name(first: Lines, second: Lines) -> dict[int, int]:
    """As `by_label`, but bare numbers, which restart on each sheet, count only if one side has no words."""
    has_words = all(any(wordiness(line.name) == 2 for line in list(lines.values())[:3]) for lines in (first, second))
    return dict(_by_label(_labels(first), _labels(second), numbers=not has_words))


def _labels(lines: Lines) -> _Labels:
    return tuple((k, line.labels) for k, line in lines.items())


@lru_cache(maxsize=64)
def _by_label(*sides: _Labels, numbers: bool) -> dict[int, int]:
    """Kept, since a workbook's sheets repeat the same labels."""
    first, second = ({k: Line(k, labels) for k, labels in side} for side in sides)
    pairs = match_labels(first, second)
    if numbers and len(pairs) < _ENOUGH_LABELS * min(len(first), len(second)):
        return match_labels(first, second, loosely=True)
    return pairs


def products_shared(made: Lines, used: Lines) -> list[list[Sector]]:
    """The likely ways to pair the rows, best first. Totals and adjustments are still among them."""
    return _distinct(_ways(_wholes(made), _wholes(used), one_sided=True))


def industries_shared(use: Panel, made: Lines, used: Lines) -> list[list[Sector]]:
    """The likely ways to pair the columns, best first. Subtotals are still among them."""
    incomes = [i for i, line in enumerate(use.rows) if line.hints & Hint.VALUE_ADDED]

    def adds_value(j: int) -> bool:
        return bool(use.values[incomes, j].any())

    def is_other(sector: Sector) -> bool:
        hints = made[sector.in_supply].hints
        return bool(hints & NOT_A_SECTOR) and (bool(hints & Hint.TOTAL) or not adds_value(sector.in_use))

    ways = [_trimmed(way, is_other) for way in _ways(_wholes(made), _wholes(used), one_sided=False)]
    return _distinct([_with_notional(way, used, list(filter(adds_value, used))) for way in ways if way])


def _with_notional(way: list[Sector], used: Lines, adding_value: list[int]) -> list[Sector]:
    """Add an industry that only the use table has, such as the one that buys bank services and makes nothing."""
    taken = {sector.in_use for sector in way}
    notional = (
        Sector(j, ABSENT)
        for j in adding_value
        if j not in taken and j - 1 in taken and used[j].name and not used[j].hints & (NOT_A_SECTOR | Hint.DEMAND)
    )
    return sorted([*way, *notional], key=lambda sector: sector.in_use)


def _wholes(lines: Lines) -> Lines:
    return {k: line for k, line in lines.items() if not line.hints & Hint.PART}


def _ways(made: Lines, used: Lines, one_sided: bool) -> list[list[Sector]]:
    """Lines pair by their labels, and those between two such pairs by their order. Those at the ends may do either."""
    anchors = [Sector(i, j, by_label=True) for i, j in by_label(used, made).items()]
    inner = [sector for sector in anchors if not made[sector.in_supply].hints & NOT_A_SECTOR]
    ways = [_in_order(made, used)]
    if not inner:
        return ways
    paired = _with_gaps_filled(anchors, inner, made, used, one_sided)
    taken_made, taken_used = {sector.in_supply for sector in paired}, {sector.in_use for sector in paired}
    free_made = [k for k in made if k not in taken_made]
    free_used = [k for k in used if k not in taken_used]
    before = _run_on(inner[0], -1, made, used, free_made, free_used, one_sided)
    after = _run_on(_last_of_run(paired, inner[-1]), 1, made, used, free_made, free_used, one_sided)
    extended = [*before[::-1], *paired]
    end = extended.index(_last_of_run(paired, inner[-1])) + 1
    if len(inner) >= _ENOUGH_LABELS * len(ways[0]):
        ways = []
    return [[*extended[:end], *after, *extended[end:]], paired, *ways]


def _last_of_run(paired: list[Sector], last: Sector) -> Sector:
    """The last anchor that follows straight on, even if it is called "Noncomparable imports"."""
    while (following := Sector(last.in_use + 1, last.in_supply + 1)) in paired:
        last = following
    return last


def _in_order(made: Lines, used: Lines) -> list[Sector]:
    """For tables with no label in common: the supply table's labels show where the sectors end."""
    own = [k for k, line in made.items() if not line.blank and not line.hints & NOT_A_SECTOR]
    first = next((k for k, line in used.items() if not line.blank and not line.hints & NOT_A_SECTOR), None)
    if not own or first is None:
        return []
    in_supply = [k for k, line in made.items() if own[0] <= k <= own[-1] and not line.blank]
    in_use = [k for k, line in used.items() if k >= first and not line.blank]
    return [Sector(*pair) for pair in zip(in_use, in_supply, strict=False)]


def _with_gaps_filled(
    anchors: list[Sector], inner: list[Sector], made: Lines, used: Lines, one_sided: bool
) -> list[Sector]:
    """Between two anchors, as many lines in both tables are the same sectors under other names."""
    free_made = {k for k, line in made.items() if not line.blank} - {sector.in_supply for sector in anchors}
    free_used = {k for k, line in used.items() if not line.blank} - {sector.in_use for sector in anchors}
    paired = anchors[:1]
    for previous, sector in pairwise(anchors):
        if inner[0].in_use <= previous.in_use < inner[-1].in_use:
            in_use = sorted(free_used.intersection(range(previous.in_use, sector.in_use)))
            in_supply = sorted(free_made.intersection(range(previous.in_supply, sector.in_supply)))
            free_made -= set(in_supply)
            if len(in_use) == len(in_supply):
                paired += map(Sector, in_use, in_supply)
            elif one_sided:
                paired += [Sector(k, ABSENT) for k in in_use if not used[k].hints & Hint.TOTAL]
                paired += [Sector(ABSENT, k) for k in in_supply if not made[k].hints & Hint.TOTAL]
        paired.append(sector)
    return paired


def _run_on(
    edge: Sector, step: int, made: Lines, used: Lines, free_made: list[int], free_used: list[int], one_sided: bool
) -> list[Sector]:
    """The unpaired lines that carry on from the first or the last pair, and that may be sectors."""
    if made[edge.in_supply].hints & Hint.TOTAL:
        return []

    def run(start: int, lines: Lines, free: list[int]) -> list[int]:
        onward = [k for k in sorted(lines, reverse=step < 0) if (k - start) * step > 0 and not lines[k].blank]
        return list(takewhile(lambda k: k in free and not _is_named_otherwise(lines[k]), onward))

    in_supply, in_use = run(edge.in_supply, made, free_made), run(edge.in_use, used, free_used)
    if one_sided and not in_use:
        return [Sector(ABSENT, k) for k in in_supply]
    return list(map(Sector, in_use, in_supply))


def _is_named_otherwise(line: Line) -> bool:
    return bool(line.hints & (NOT_A_SECTOR & ~Hint.MARGIN)) or is_adjustment(line) or not line.name


def _trimmed(way: list[Sector], is_other: Callable[[Sector], bool]) -> list[Sector]:
    """Without the lines at either end that are something else."""
    likely = [k for k, sector in enumerate(way) if not is_other(sector)]
    return way[likely[0] : likely[-1] + 1] if likely else []


def _distinct(ways: list[list[Sector]]) -> list[list[Sector]]:
    return [list(way) for way in dict.fromkeys(map(tuple, ways)) if len(way) > 1]


def without_totals(sectors: list[Sector], made: Array, used: Array, lines: Sequence[Line]) -> list[int]:
    """Which sectors are not totals of others. `made` and `used` have a row for each.

    A total is the sum of a run of lines next to it, in every table that prints it.
    """
    both = np.hstack([made, used])
    printed = np.array([[sector.in_supply != ABSENT, sector.in_use != ABSENT] for sector in sectors])
    shown = np.repeat(printed, [made.shape[1], used.shape[1]], axis=1)
    labelled = [bool(line.hints & Hint.TOTAL) for line in lines]
    kept, count = list(range(len(sectors))), 0
    while count != len(kept):
        count = len(kept)
        for _ in ("after its parts", "before them"):
            kept = _sweep(kept, both, shown, labelled)[::-1]
    output = np.abs(made).sum(axis=1)
    whole = sum(output[k] for k in kept if not labelled[k])
    return [k for k in kept if not (labelled[k] and output[k] >= _GRAND_TOTAL * whole)]


def _sweep(order: list[int], values: Array, shown: Array, labelled: list[bool]) -> list[int]:
    """The lines that do not add up a run of those just passed."""
    kept: list[int] = []
    running = np.zeros((len(order) + 1, values.shape[1]))
    running_sums = np.zeros(len(order) + 1)
    for k in order:
        count, line = len(kept), values[k]
        room = (_LABELLED_GAP if labelled[k] else _SUBTOTAL_GAP) * np.abs(line).sum()
        sums = running_sums[: count + 1]
        if not shown[k].all():
            sums = running[: count + 1] @ shown[k].astype(float)
        starts = np.flatnonzero(np.abs(sums[count] - sums[:count] - line.sum()) <= room)
        gaps = np.abs((running[count] - running[starts]) * shown[k] - line).sum(axis=1)
        if np.count_nonzero(line) < 2 or not (gaps <= room).any():
            running[count + 1] = running[count] + line
            running_sums[count + 1] = running_sums[count] + line.sum()
            kept.append(k)
    return kept
