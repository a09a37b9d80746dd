"""Where a table ends, and an analyst's workings begin: ratios, check sums, an inverse, formulas in error.

Offices leave blank lines inside their tables, and some sectors are as small as any ratio. So looks only propose an
edge: a line that the balance of sales and costs needs is always kept.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.inputs.cells import column_letters
from iotxl.inputs.published.frame import Frame, rounding_step, runs
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.sides import Side
from iotxl.inputs.published.totals import SECTORS, within
from iotxl.inputs.published.words import COST, Hint, names_ratio
from iotxl.text import listing

_LARGEST_RATIO = 10  # coefficients stay below 1, and multipliers seldom reach 5
_NEARLY_ALL = 0.9  # a ratio to a figure near zero can be of any size, so a few may be larger
_ROLES = COST | Hint.DEMAND | Hint.MARGIN


def holds_ratios(values: Array) -> bool:
    """Whether figures are small enough to be coefficients or multipliers. A table in trillions is too."""
    sizes = np.abs(values[values != 0])
    return len(sizes) > 0 and bool((sizes < _LARGEST_RATIO).mean() >= _NEARLY_ALL)


def without_workings(reading: Reading, rows_given: set[int], columns_given: set[int]) -> Frame | None:
    """The frame without the lines that are no part of the table, or None if it has none. Those given are kept."""
    frame = reading.frame
    gap = reading.costs - reading.sales
    rows = _Margin(reading, frame, reading.below, reading.rows, gap).workings() - rows_given
    columns = _Margin(reading, frame.transposed(), reading.beside, reading.columns, -gap).workings() - columns_given
    if not rows and not columns:
        return None
    spacer_rows = _filled_only_by(columns, frame, reading.below)
    spacer_columns = _filled_only_by(rows, frame.transposed(), reading.beside)
    places = [
        *_spans("row", [frame.rows[i].position for i in rows], lambda row: str(row + 1)),
        *_spans("column", [frame.columns[j].position for j in columns], column_letters),
    ]
    note = f"Left out, as workings or checks and no part of the table: {listing(places)}."
    return replace(frame.without(rows | spacer_rows, columns | spacer_columns), notes=(*frame.notes, note))


def _filled_only_by(workings: set[int], frame: Frame, side: Side) -> set[int]:
    """The rows that are blank in the table itself, and have figures or errors only in some columns of workings."""
    is_filled = frame.values != 0
    for cell in frame.faults:
        is_filled[cell] = True
    in_workings = is_filled[:, list(workings)].sum(axis=1)
    found = np.flatnonzero((in_workings > 0) & (in_workings == is_filled.sum(axis=1))).tolist()
    return {i for i in found if i not in side.sectors and not frame.rows[i].hints & _ROLES}


def _spans(kind: str, positions: list[int], name: Callable[[int], str]) -> Iterator[str]:
    for first, last in runs(positions):
        yield f"{kind} {name(first)}" if first == last else f"{kind}s {name(first)} to {name(last)}"


@dataclass(frozen=True)
class _Margin:
    """The rows around the sectors; for columns, the frame is transposed. `gap` is this side's sums less the other's."""

    reading: Reading
    frame: Frame
    side: Side
    signs: dict[int, int]
    gap: Array

    def workings(self) -> set[int]:
        """Stray lines within the table, and everything from the first sign of workings after it."""
        others = [i for i, line in enumerate(self.frame.rows) if i not in self._proved and not line.blank]
        found = {i for i in others if self._is_stray(i)}
        end = max(self._proved)
        start = next((i for i in others if i > end and self._is_calculated(i)), len(self.frame.rows))
        return found | {i for i in range(start, len(self.frame.rows)) if not self._is_satellite(i)}

    @cached_property
    def _proved(self) -> set[int]:
        """The lines that surely belong: the sectors, those that their balance needs, and the totals of these."""
        needed = {i for group in self.side.groups if self._is_needed(group) for i in group}
        needed |= set(self.side.sectors)
        totals = self.side.totals
        sums = {i for i in totals if within([i], totals) & {*needed, SECTORS}}
        return needed | sums

    def _is_needed(self, group: list[int]) -> bool:
        if group[0] not in self.signs:
            return False
        values = self.signs[group[0]] * self.side.values[group].sum(axis=0)
        if not holds_ratios(self.side.values[group]) and self.reading.is_visible(values).any():
            return True
        if self._lacks_label(group[0]):  # a check sum closes every gap, and is still no part of the table
            return False
        return self._upsets_balance(self._small_lines) and self._upsets_balance(values)

    @cached_property
    def _small_lines(self) -> Array:
        """The sum of the counted lines that are as small as ratios. Two of them may only be cancelling each other."""
        small = {i: sign for i, sign in self.signs.items() if holds_ratios(self.side.values[i])}
        return self.side.sum(small) - self.side.flows

    def _upsets_balance(self, left_out: Array) -> bool:
        rounding = self.reading.rounding
        return bool((np.abs(self.gap - left_out) > rounding).sum() > (np.abs(self.gap) > rounding).sum())

    @cached_property
    def _printed_total(self) -> int:
        """The line that closes the table by showing each sector's sum. Failing one, the end of the frame.

        Empty lines may follow it, and then the same sum under another label, as when a table has no imports to add.
        """
        values = self.side.values
        shows_sums: Mask = (np.abs(values - self.side.sum(self.signs)) <= self.reading.room).all(axis=1)
        totals = self.side.totals
        last_needed = max(self._proved - totals.keys())
        shows_sums[[i for i in totals if {last_needed, self.side.sectors[-1]} <= within([i], totals)]] = True
        total = next((i for i in range(last_needed + 1, len(values)) if shows_sums[i]), len(values))
        for i in range(total + 1, len(values)):
            if shows_sums[i] and any(self.frame.rows[i].labels):
                total = i
            elif values[i].any():
                break
        return total

    @cached_property
    def _step(self) -> float:
        return rounding_step(self.side.values[self.side.sectors])

    def _is_rounded_like_flows(self, i: int) -> bool:
        return rounding_step(self.side.values[i]) >= self._step > 0

    def _is_stray(self, i: int) -> bool:
        """Whether a line that the balance does not need shows that it is no part of the table."""
        line = self.frame.rows[i]
        if self._lacks_label(i):
            return not (i < self._printed_total and self._is_only_in_corner(i))
        if i not in self.signs:  # a memo item or a satellite, which is reported as such
            return False
        if names_ratio(line.name) or self._is_calculated(i):
            return True
        is_empty_and_apart = not self.frame.values[i].any() and self._is_set_apart(i)
        if i > self._printed_total or is_empty_and_apart:
            return not line.hints & _ROLES or self._repeats_label(i)
        return False

    def _lacks_label(self, i: int) -> bool:
        """Whether a line has no label, in a table whose sectors have."""
        lines = self.frame.rows
        return any(lines[self.side.sectors[-1]].labels) and not any(lines[i].labels)

    def _is_only_in_corner(self, i: int) -> bool:
        """Whether a line is empty for the sectors, and has figures where it crosses the other side's counted lines."""
        crossing = self.reading.columns if self.side is self.reading.below else self.reading.rows
        return bool(self.frame.values[i, list(crossing)].any()) and not self.side.values[i].any()

    def _is_calculated(self, i: int) -> bool:
        """Whether a line holds ratios, or formulas in error, and nothing says that it is a small cost or use."""
        line = self.frame.rows[i]
        has_errors = i in self._lines_in_error
        if not has_errors and not self.side.values[i].any():
            return False
        if names_ratio(line.name):
            return True
        if not has_errors and not holds_ratios(self.side.values[i]):
            return False
        if not line.hints & (_ROLES | Hint.SATELLITE):
            is_outside = i > self._printed_total or not any(line.labels) or self._is_set_apart(i)
            return is_outside or not (has_errors or self._is_rounded_like_flows(i) or self._step == 0)
        if line.hints & Hint.SATELLITE:
            return False
        if i > self._printed_total or self._repeats_label(i):
            return True
        return self._step > 0 and not has_errors and not self._is_rounded_like_flows(i)

    @cached_property
    def _lines_in_error(self) -> set[int]:
        return {i for i, _ in self.frame.faults}

    def _is_set_apart(self, i: int) -> bool:
        """Whether a blank line stands between the table's last sure line and this one."""
        end = max(self._proved)
        lines = self.frame.rows
        return i > end and lines[i].position - lines[end].position > sum(not line.blank for line in lines[end:i])

    def _repeats_label(self, i: int) -> bool:
        return any(self.frame.rows[i].name == self.frame.rows[k].name for k in self._proved if k < i)

    def _is_satellite(self, i: int) -> bool:
        """Whether a line among workings is one of jobs or emissions, printed as the table's own figures are."""
        line = self.frame.rows[i]
        return bool(line.hints & Hint.SATELLITE) and not names_ratio(line.name) and self._is_rounded_like_flows(i)
