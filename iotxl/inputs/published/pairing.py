"""Proposing which rows and columns are the sectors."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.published.frame import Frame, Line, slack
from iotxl.inputs.published.totals import Totals
from iotxl.inputs.published.words import COST, Hint, fold, hints_in

NOT_SECTOR_ROW = COST | Hint.TOTAL | Hint.SATELLITE | Hint.PART
NOT_SECTOR_COLUMN = Hint.DEMAND | Hint.TOTAL | Hint.IMPORTS | Hint.PART
_MOST_OTHER_LINES = 16  # tried one by one where nothing else says where the sectors end


@dataclass(frozen=True)
class Pairing:
    """Each sector's row and column. `by_label` says that their labels agree, whatever the figures do.

    So many of the first sectors are `vouched` for by their codes or by totals, and count even if they do not balance.
    """

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    by_label: bool = False
    vouched: int = 0


def _whole(label: str) -> list[str]:
    text = fold(label).replace(" ", "")
    return [] if text.isdigit() else [text]


def _pieces(label: str) -> list[str]:
    """A label, the same without a prefix such as CPA_, and the two halves of "01 Agriculture"."""
    halves = re.fullmatch(r"(\S*\d\S*|[A-Z]{1,2})[\s:–-]+(\D.{2,})", label) or re.fullmatch(
        r"(.+) [(\[](\S+)[)\]]", label
    )
    pieces = [label, re.sub(r"^[A-Za-z]{3,4}_", "", label), *(halves.groups() if halves else ())]
    return [key for piece in pieces for key in _whole(piece)]


def _digits(label: str) -> list[str]:
    """A code without its leading letters and zeros: TTL_01, D01 and 1 are alike."""
    match = re.match(r"(?:[A-Za-z]{3,4}_)?[A-Za-z]?[ ._(]?0*(\d[\w.-]*)", label)
    return [fold(match[1])] if match else []


def match_labels(first: dict[int, Line], second: dict[int, Line], loosely: bool = False) -> dict[int, int]:
    """The line of `second` that shares a label with each of `first`. A label that repeats is matched in order."""
    pairs: dict[int, int] = {}
    forms: list[Callable[[str], list[str]]] = [_whole, _pieces, *([_digits] if loosely else [])]
    for form in forms:
        taken = set(pairs.values())
        where: dict[str, list[int]] = {}
        for j, line in second.items():
            for key in {key for label in line.labels for key in form(label) if key}:
                where.setdefault(key, []).append(j)
        for i, line in first.items():
            shared = [where[key] for label in line.labels for key in form(label) if 0 < len(where.get(key, ())) < 4]
            free = [j for j in min(shared, key=len, default=[]) if j not in taken]
            if free and i not in pairs:
                pairs[i] = free[0]
                taken.add(free[0])
    return dict(sorted(pairs.items()))


def trimmed(pairs: dict[int, int], is_other: Callable[[int, int], bool]) -> dict[int, int]:
    """The pairs without those at either end that look like something else, such as Imports or Total."""
    likely = [i for i, j in pairs.items() if not is_other(i, j)]
    return {i: j for i, j in pairs.items() if likely and likely[0] <= i <= likely[-1]}


def parts_only(lines: Sequence[Line], totals: Totals) -> dict[int, Line]:
    return {i: line for i, line in enumerate(lines) if i not in totals and not line.hints & Hint.PART}


def pairings(frame: Frame, row_totals: Totals, column_totals: Totals) -> list[Pairing]:
    """The pairings worth trying, largest first. None leaves out a sector whose row and column share a label."""
    rows, columns = parts_only(frame.rows, row_totals), parts_only(frame.columns, column_totals)
    shared = match_labels(rows, columns)
    is_other = _other_pairs(frame, rows, columns, shared)
    firm = trimmed(shared, is_other)
    loose = trimmed(match_labels(rows, columns, loosely=True), is_other)
    found = [Pairing(tuple(firm), tuple(firm.values()), True), Pairing(tuple(loose), tuple(loose.values()))]
    idle = _idle_pairs(rows, columns) | loose
    down = [i for i, line in rows.items() if not line.blank or i in idle]
    across = [j for j, line in columns.items() if not line.blank or j in idle.values()]
    for top, left in _starts(frame, down, across, firm or loose):
        pairs = list(zip(down[top:], across[left:], strict=False))
        agreed = [k + 1 for k, (i, j) in enumerate(pairs) if firm.get(i) == j]
        if len(agreed) < 0.8 * len(firm) and len(firm) > 2 and sorted(firm.values()) != list(firm.values()):
            continue
        least = max(agreed, default=0)
        closed = _closed_by_totals(frame, pairs, firm, row_totals, column_totals)
        ends = {least, least + 1, least + 2, *_ends(frame, pairs, loose, row_totals, column_totals)}
        most = max(closed) if closed and max(closed) >= least else len(pairs)
        if len(agreed) >= max(2, 0.7 * least):  # the labels decide: no row of costs extends the sectors that they name
            costs = (k for k, (i, j) in enumerate(pairs) if k >= least and shared.get(i) != j and rows[i].hints & COST)
            most = min(most, next(costs, most))
        if len(agreed) < len(pairs) / 3 and not closed:
            ends.update(range(max(2, len(pairs) - _MOST_OTHER_LINES), len(pairs)))
        vouched = max(min(closed, default=0), _coded(frame, pairs))
        for n in ends:
            if max(least, 1) <= n <= most:
                by_label = n == least and len(agreed) >= 0.7 * n
                found.append(Pairing(tuple(down[top:][:n]), tuple(across[left:][:n]), by_label, vouched))
    found += [smaller for pairing in found if (smaller := _without_parts(frame, pairing))]
    unique = {
        (each.rows, each.columns): each
        for each in sorted(found, key=lambda each: (each.by_label, each.vouched))
        if each.rows
    }
    return sorted(unique.values(), key=lambda each: (-len(each.rows), not each.by_label))


def _other_pairs(
    frame: Frame, rows: dict[int, Line], columns: dict[int, Line], shared: dict[int, int]
) -> Callable[[int, int], bool]:
    """The test of a row and a column that may share a label and be no sector: Imports, Households, Check."""
    top, left, taken = min(shared, default=0), min(shared.values(), default=0), set(shared.values())
    below = {i: line.hints for i, line in rows.items() if i > top and i not in shared}
    incomes = [i for i, hints in below.items() if hints & Hint.VALUE_ADDED or not hints]
    bottom = next((i for i in incomes if below[i]), len(frame.rows))
    demand = (j for j, line in columns.items() if j > left and j not in taken and line.hints & Hint.DEMAND)
    right = next(demand, len(frame.columns))

    def is_other(i: int, j: int) -> bool:
        down, across = hints_in(rows[i].name), hints_in(columns[j].name)
        if down & across & Hint.DEMAND and frame.values[:, j].any() and not frame.values[incomes, j].any():
            return True
        if i > bottom and j > right and not frame.values[i, list(taken)].any():
            return True
        return bool(down & NOT_SECTOR_ROW and across & (NOT_SECTOR_COLUMN | NOT_SECTOR_ROW))

    return is_other


def _idle_pairs(rows: dict[int, Line], columns: dict[int, Line]) -> dict[int, int]:
    """Blank rows and columns at the same place on both sides, labelled in the same way as the line before."""

    def places(lines: dict[int, Line]) -> dict[int, int]:
        found, count = {}, 0
        for before, (i, line) in zip([None, *lines.values()], lines.items(), strict=False):
            count += not line.blank
            alike = before and list(map(bool, before.labels)) == list(map(bool, line.labels))
            if line.blank and alike and not hints_in(line.name) & (COST | Hint.TOTAL):
                found[count] = i
        return found

    down, across = places(rows), places(columns)
    return {down[place]: across[place] for place in down.keys() & across.keys()}


def _starts(frame: Frame, down: list[int], across: list[int], pairs: dict[int, int]) -> set[tuple[int, int]]:
    """Where the sectors may start, counted in the lines that are not totals."""
    top = next((k for k, i in enumerate(down) if not frame.rows[i].hints & NOT_SECTOR_ROW), 0)
    left = next((k for k, j in enumerate(across) if not frame.columns[j].hints & NOT_SECTOR_COLUMN), 0)
    starts = {(0, 0), (top, left)}
    row_at, column_at = ({line: k for k, line in enumerate(lines)} for lines in (down, across))
    shifts = Counter(row_at[i] - column_at[j] for i, j in pairs.items() if i in row_at and j in column_at)
    for shift, count in shifts.most_common(1):
        if count > 1:
            starts = {start for start in starts if start[0] - start[1] == shift} | {(max(shift, 0), max(-shift, 0))}
    return starts


def _summed(values: Array, lines: list[int], totals: Totals) -> set[int]:
    """How many of the first lines each total adds up, of those that start where the lines do."""
    first = next((line for line in lines if values[line].any()), -1)
    from_start = ((total, parts) for total, parts in totals.items() if len(parts) > 1 and parts[0] <= first)
    counts = {sum(line <= max(total, parts[-1]) for line in lines) for total, parts in from_start}
    return counts | {n + 1 for n in counts if n < len(lines) and not values[lines[n]].any()}  # and an idle last one


def _closed_by_totals(
    frame: Frame, pairs: list[tuple[int, int]], matched: dict[int, int], row_totals: Totals, column_totals: Totals
) -> list[int]:
    """The numbers of sectors after which both the rows and the columns have a total of them all."""
    costs = (k for k, (i, j) in enumerate(pairs) if hints_in(frame.rows[i].name) & COST and matched.get(i) != j)
    most = max(next(costs, len(pairs) - 1), 0)
    both = _summed(frame.values, [i for i, _ in pairs], row_totals) & _summed(
        frame.values.T, [j for _, j in pairs], column_totals
    )
    return [n for n in both if most / 2 < n <= most and (n >= most - 1 or most == len(pairs) - 1)]


def _coded(frame: Frame, pairs: list[tuple[int, int]]) -> int:
    """How far the codes agree. Lines may be numbered straight on past the sectors, so mere numbers do not count."""

    def agree(i: int, j: int) -> bool:
        own = {key for label in frame.rows[i].labels if label[:1].isalpha() for key in _digits(label)}
        others = {key for label in frame.columns[j].labels for key in _digits(label)}
        return bool(own & others) and not frame.rows[i].hints & COST

    agreed = [k + 1 for k, (i, j) in enumerate(pairs) if agree(i, j)]
    return max((n for count, n in enumerate(agreed, 1) if count >= 0.7 * n), default=0)


def _ends(
    frame: Frame, pairs: list[tuple[int, int]], matched: dict[int, int], row_totals: Totals, column_totals: Totals
) -> Iterator[int]:
    """Numbers of sectors that the labels or the totals suggest."""
    if not pairs:
        return
    down, across = (list(side) for side in zip(*pairs, strict=True))
    yield max((k + 1 for k, (i, j) in enumerate(pairs) if matched.get(i) == j), default=0)
    others = (frame.rows[i].hints & NOT_SECTOR_ROW and frame.columns[j].hints & NOT_SECTOR_COLUMN for i, j in pairs)
    yield next((k for k, other in enumerate(others) if other and k), 0)
    yield from _summed(frame.values, down, row_totals) | _summed(frame.values.T, across, column_totals)
    for i in list(row_totals)[-12:]:
        for j in list(column_totals)[-12:]:
            costs, sales = frame.values[i, across], frame.values[down, j]
            same = np.flatnonzero((np.abs(costs - sales) <= slack(frame.step, 4, costs)) & (costs != 0))
            if len(same) > 1:
                yield int(same[-1]) + 1


def _without_parts(frame: Frame, pairing: Pairing) -> Pairing | None:
    """The pairing less each sector whose row and column lie wholly within a neighbour's: an unmarked "of which"."""
    if len(pairing.rows) < 6:
        return None
    inside = np.ones((2, len(pairing.rows) - 1), bool)
    for lines in (frame.values[list(pairing.rows)], frame.values.T[list(pairing.columns)]):
        size = np.abs(lines)
        inside &= [(size[1:] <= size[:-1]).all(axis=1), (size[:-1] <= size[1:]).all(axis=1)]
    parts = np.r_[False, inside[0]] | np.r_[inside[1], False]
    keep = np.flatnonzero(~(parts & frame.values[list(pairing.rows)].any(axis=1)))
    if not 0 < len(pairing.rows) - len(keep) <= 3:
        return None
    return Pairing(tuple(pairing.rows[k] for k in keep), tuple(pairing.columns[k] for k in keep))
