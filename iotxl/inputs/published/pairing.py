"""Proposing which rows and columns are the sectors: those that share labels, or the first so many of each."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.published.frame import Frame, Line, slack
from iotxl.inputs.published.matching import code_digits
from iotxl.inputs.published.matching import match_labels as match_labels
from iotxl.inputs.published.totals import Totals
from iotxl.inputs.published.words import COST, Hint, hints_in

NOT_SECTOR_ROW = COST | Hint.TOTAL | Hint.SATELLITE | Hint.PART
NOT_SECTOR_COLUMN = Hint.DEMAND | Hint.TOTAL | Hint.IMPORTS | Hint.PART

_MOST_OTHER_LINES = 16  # rows of costs or columns of demand, tried one by one where nothing says where the sectors end
_LABELS_DECIDE = 0.7  # where this share of labels agree, the rest are abbreviations or misprints
_SAME_ORDER = 0.8  # unless this share of the shared labels line up, rows and columns are in different orders
_FEW_LABELS = 1 / 3  # with a smaller share agreeing, labels say nothing of where the sectors end
_RENAMED_LAST = 2  # so many sectors after the last that shares a label may be labelled otherwise
_LAST_TOTALS = 12  # a table's output is among its last few totals
_FEWEST_FOR_PARTS = 6  # in a smaller table, one sector lies within its neighbour by chance
_MOST_PARTS = 3  # more than a few such are chance too
Pairs = dict[int, int]  # each sector's row, and its column


@dataclass(frozen=True)
class Pairing:
    """Each sector's row and column. `by_label` says that their labels agree, whatever the figures do.

    So many of the first sectors are `vouched` for by their codes or by totals, and count even if they do not balance.
    """

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    by_label: bool = False
    vouched: int = 0


def trimmed(pairs: Pairs, is_other: Callable[[int, int], bool]) -> Pairs:
    """The pairs without those at either end that look like something else, such as Imports or Total."""
    likely = [i for i, j in pairs.items() if not is_other(i, j)]
    return {i: j for i, j in pairs.items() if likely and likely[0] <= i <= likely[-1]}


def parts_only(lines: Sequence[Line], totals: Totals) -> dict[int, Line]:
    """The lines that are neither totals nor "of which"."""
    return {i: line for i, line in enumerate(lines) if i not in totals and not line.hints & Hint.PART}


def pairings(frame: Frame, row_totals: Totals, column_totals: Totals) -> list[Pairing]:
    """The pairings worth trying, largest first. None leaves out a sector whose row and column share a label."""
    labels = _Labels(frame, parts_only(frame.rows, row_totals), parts_only(frame.columns, column_totals))
    found = [
        Pairing(tuple(labels.firm), tuple(labels.firm.values()), by_label=True),
        Pairing(tuple(labels.loose), tuple(labels.loose.values())),
    ]
    down, across = labels.possible_sectors()
    for top, left in _starts(frame, down, across, labels.firm or labels.loose):
        pairs = list(zip(down[top:], across[left:], strict=False))
        found += _InOrder(frame, pairs, labels, row_totals, column_totals).pairings()
    found += [smaller for pairing in found if (smaller := _without_parts(frame, pairing))]
    best_last = sorted(found, key=lambda each: (each.by_label, each.vouched))
    unique = {(each.rows, each.columns): each for each in best_last if each.rows}
    return sorted(unique.values(), key=lambda each: (-len(each.rows), not each.by_label))


class _Labels:
    """The rows and columns that share labels: all of them, those that could be sectors, and the same by codes too."""

    def __init__(self, frame: Frame, rows: dict[int, Line], columns: dict[int, Line]) -> None:
        self.frame, self.rows, self.columns = frame, rows, columns
        self.shared = match_labels(rows, columns)
        top, left = min(self.shared, default=0), min(self.shared.values(), default=0)
        self.shared_columns = set(self.shared.values())
        below = {i: line.hints for i, line in rows.items() if i > top and i not in self.shared}
        self.incomes = [i for i, hints in below.items() if hints & Hint.VALUE_ADDED or not hints]
        self.first_income = next((i for i in self.incomes if below[i]), len(frame.rows))
        beside = (j for j in columns if j > left and j not in self.shared_columns)
        self.first_demand = next((j for j in beside if columns[j].hints & Hint.DEMAND), len(frame.columns))
        self.firm = trimmed(self.shared, self._is_other)
        self.loose = trimmed(match_labels(rows, columns, loosely=True), self._is_other)

    def _is_other(self, i: int, j: int) -> bool:
        """Whether a row and a column share a label and are no sector: Imports, Households, Check."""
        values = self.frame.values
        down, across = hints_in(self.rows[i].name), hints_in(self.columns[j].name)
        if down & across & Hint.DEMAND and values[:, j].any() and not values[self.incomes, j].any():
            return True
        if i > self.first_income and j > self.first_demand and not values[i, list(self.shared_columns)].any():
            return True
        return bool(down & NOT_SECTOR_ROW and across & (NOT_SECTOR_COLUMN | NOT_SECTOR_ROW))

    def possible_sectors(self) -> tuple[list[int], list[int]]:
        """The rows and the columns with figures, and the blank ones that pair up as idle sectors."""
        blank_rows, blank_columns = _blank_places(self.rows), _blank_places(self.columns)
        idle = {blank_rows[place]: blank_columns[place] for place in blank_rows.keys() & blank_columns.keys()}
        idle |= self.loose
        down = [i for i, line in self.rows.items() if not line.blank or i in idle]
        return down, [j for j, line in self.columns.items() if not line.blank or j in idle.values()]


def _blank_places(lines: dict[int, Line]) -> dict[int, int]:
    """Blank lines that are labelled in the same way as the line before, by how many filled lines precede them."""
    found, filled = {}, 0
    before: Line | None = None
    for i, line in lines.items():
        filled += not line.blank
        is_alike = before is not None and list(map(bool, before.labels)) == list(map(bool, line.labels))
        if line.blank and is_alike and not hints_in(line.name) & (COST | Hint.TOTAL):
            found[filled] = i
        before = line
    return found


def _starts(frame: Frame, down: list[int], across: list[int], pairs: Pairs) -> set[tuple[int, int]]:
    """Where the sectors may start, counted in the lines that are not totals."""
    top = next((k for k, i in enumerate(down) if not frame.rows[i].hints & NOT_SECTOR_ROW), 0)
    left = next((k for k, j in enumerate(across) if not frame.columns[j].hints & NOT_SECTOR_COLUMN), 0)
    starts = {(0, 0), (top, left)}
    row_at, column_at = ({line: k for k, line in enumerate(lines)} for lines in (down, across))
    shifts = Counter(row_at[i] - column_at[j] for i, j in pairs.items() if i in row_at and j in column_at)
    for shift, count in shifts.most_common(1):
        if count > 1:  # the labels show how many more lines precede the sectors on one side
            starts = {start for start in starts if start[0] - start[1] == shift} | {(max(shift, 0), max(-shift, 0))}
    return starts


@dataclass(frozen=True)
class _InOrder:
    """Rows and columns paired off in their order from some start. The question is how many pairs are sectors."""

    frame: Frame
    pairs: list[tuple[int, int]]
    labels: _Labels
    row_totals: Totals
    column_totals: Totals

    @cached_property
    def down(self) -> list[int]:
        return [i for i, _ in self.pairs]

    @cached_property
    def across(self) -> list[int]:
        return [j for _, j in self.pairs]

    def _agreeing(self, matched: Pairs) -> list[int]:
        """The numbers, from 1, of the pairs that labels confirm."""
        return [k for k, (i, j) in enumerate(self.pairs, 1) if matched.get(i) == j]

    def pairings(self) -> Iterator[Pairing]:
        firm = self.labels.firm
        agreed = self._agreeing(firm)
        is_reordered = len(firm) > 2 and sorted(firm.values()) != list(firm.values())
        if not self.pairs or (is_reordered and len(agreed) < _SAME_ORDER * len(firm)):
            return
        least, closed = max(agreed, default=0), self._closed_by_totals()
        most = len(self.pairs)
        if closed and max(closed) >= least:
            most = max(closed)
        if len(agreed) >= max(2, _LABELS_DECIDE * least):
            most = min(most, self._first_cost_after(least))
        ends = {*range(least, least + _RENAMED_LAST + 1), *self._ends_by_labels(), *self._ends_by_totals()}
        if len(agreed) < _FEW_LABELS * len(self.pairs) and not closed:
            ends.update(range(max(2, len(self.pairs) - _MOST_OTHER_LINES), len(self.pairs)))
        vouched = max(min(closed, default=0), self._coded())
        for n in ends:
            if max(least, 1) <= n <= most:
                by_label = n == least and len(agreed) >= _LABELS_DECIDE * n
                yield Pairing(tuple(self.down[:n]), tuple(self.across[:n]), by_label, vouched)

    def _first_cost_after(self, least: int) -> int:
        """Where the labels decide, no row of costs extends the sectors that they name."""
        for k, (i, j) in enumerate(self.pairs[least:], least):
            if self.labels.shared.get(i) != j and self.frame.rows[i].hints & COST:
                return k
        return len(self.pairs)

    @cached_property
    def _summed(self) -> tuple[set[int], set[int]]:
        values = self.frame.values
        return _summed(values, self.down, self.row_totals), _summed(values.T, self.across, self.column_totals)

    def _closed_by_totals(self) -> list[int]:
        """The numbers of sectors after which both the rows and the columns have a total of them all."""
        last = len(self.pairs) - 1
        unmatched = ((k, i) for k, (i, j) in enumerate(self.pairs) if self.labels.firm.get(i) != j)
        first_cost = next((k for k, i in unmatched if hints_in(self.frame.rows[i].name) & COST), last)
        ends = [n for n in set.intersection(*self._summed) if first_cost / 2 < n <= first_cost]
        return [n for n in ends if n >= first_cost - 1 or first_cost == last]

    def _coded(self) -> int:
        """How far the codes agree. Lines may be numbered straight on past the sectors, so mere numbers do not count."""

        def agree(row: Line, column: Line) -> bool:
            own = {key for label in row.labels if label[:1].isalpha() for key in code_digits(label)}
            others = {key for label in column.labels for key in code_digits(label)}
            return bool(own & others) and not row.hints & COST

        rows, columns = self.frame.rows, self.frame.columns
        agreed = [k for k, (i, j) in enumerate(self.pairs, 1) if agree(rows[i], columns[j])]
        return max((n for count, n in enumerate(agreed, 1) if count >= _LABELS_DECIDE * n), default=0)

    def _ends_by_labels(self) -> Iterator[int]:
        """The last pair whose codes agree, and the last before a pair that is labelled as something else."""
        yield max(self._agreeing(self.labels.loose), default=0)
        for k, (i, j) in enumerate(self.pairs):
            if k and self.frame.rows[i].hints & NOT_SECTOR_ROW and self.frame.columns[j].hints & NOT_SECTOR_COLUMN:
                yield k
                return

    def _ends_by_totals(self) -> Iterator[int]:
        """Where a total of either side stops, and where a total row and a total column stop agreeing."""
        yield from set.union(*self._summed)
        for i in list(self.row_totals)[-_LAST_TOTALS:]:
            costs = self.frame.values[i, self.across]
            room = slack(self.frame.step, 4, costs)
            for j in list(self.column_totals)[-_LAST_TOTALS:]:
                same = np.flatnonzero((np.abs(costs - self.frame.values[self.down, j]) <= room) & (costs != 0))
                if len(same) > 1:
                    yield int(same[-1]) + 1


def _summed(values: Array, lines: list[int], totals: Totals) -> set[int]:
    """How many of the first lines each total adds up, of those that start where the lines do."""
    first = next((line for line in lines if values[line].any()), -1)
    from_start = ((total, parts) for total, parts in totals.items() if len(parts) > 1 and parts[0] <= first)
    counts = {sum(line <= max(total, parts[-1]) for line in lines) for total, parts in from_start}
    return counts | {n + 1 for n in counts if n < len(lines) and not values[lines[n]].any()}  # and an idle last one


def _without_parts(frame: Frame, pairing: Pairing) -> Pairing | None:
    """The pairing less each sector whose row and column lie wholly within a neighbour's: an unmarked "of which"."""
    if len(pairing.rows) < _FEWEST_FOR_PARTS:
        return None
    rows, columns = np.abs(frame.values[list(pairing.rows)]), np.abs(frame.values.T[list(pairing.columns)])
    steps = np.diff(np.hstack([rows, columns]), axis=0)
    within_previous = np.r_[False, (steps <= 0).all(axis=1)]
    within_next = np.r_[(steps >= 0).all(axis=1), False]
    is_part = (within_previous | within_next) & rows.any(axis=1)
    if not 0 < is_part.sum() <= _MOST_PARTS:
        return None
    keep = np.flatnonzero(~is_part)
    return Pairing(tuple(pairing.rows[k] for k in keep), tuple(pairing.columns[k] for k in keep))
