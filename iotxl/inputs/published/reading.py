"""Finding the reading of a frame in which each sector's sales equal its costs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.tables.balance import TOLERATED_SHARE
from iotxl.inputs.published.frame import Frame, slack
from iotxl.inputs.published.pairing import NOT_SECTOR_COLUMN, NOT_SECTOR_ROW, Pairing, pairings
from iotxl.inputs.published.sides import MOST_TERMS, Side, side_of
from iotxl.inputs.published.signs import Term, choose_signs, expected_signs
from iotxl.inputs.published.totals import Totals, adjacent_totals
from iotxl.inputs.published.words import COST, Hint, hints_in

_MOSTLY = 0.7  # the share of sectors that must balance for the rest to be taken as the publisher's errors
_MOST_BOUGHT = 6  # rows of imports and taxes on products, which look like products if their labels are unknown


@dataclass(frozen=True)
class Reading:
    """The sectors of a frame, and the sign of each other row and column that counts in their costs and sales."""

    frame: Frame
    pairing: Pairing
    below: Side
    beside: Side
    rows: dict[int, int]
    columns: dict[int, int]
    room: Array
    rounding: Array

    @property
    def is_loose(self) -> bool:
        """Whether its room is half a per cent, and not just what rounding explains."""
        return self.room is not self.rounding

    @property
    def costs(self) -> Array:
        return self.below.sum(self.rows)

    @property
    def sales(self) -> Array:
        return self.beside.sum(self.columns)

    @property
    def off(self) -> Mask:
        return np.abs(self.sales - self.costs) > self.room

    @property
    def agreeing(self) -> int:
        """The sectors that balance, and are large enough for that to be no accident."""
        return int(np.count_nonzero(~self.off & (np.abs(self.costs) > 3 * self.room)))

    @property
    def balances(self) -> bool:
        return not self.off.any() and (self.pairing.by_label or self.agreeing > 1)

    @property
    def mostly_balances(self) -> bool:
        return self.agreeing >= max(3, _MOSTLY * (self.agreeing + self.off.sum()))

    @property
    def is_sound(self) -> bool:
        """Whether it balances, or mostly does, and counts no stray line from among the sectors as something else."""
        for side, signs in ((self.below, self.rows), (self.beside, self.columns)):
            among = (i for i in signs if min(side.sectors) < i < max(side.sectors) and [i] in side.groups)
            if any(side.values[i].any() for i in among):
                return False
        if _is_half(self.below.values[self.below.sectors[-1]], self.costs, self.room):  # output, taken for a sector
            return False
        is_proved = self.pairing.by_label and self.balances and not self.is_loose
        most_strays = max(_MOST_BOUGHT if is_proved else 2, len(self.room) / 2)
        return (self.balances or self.mostly_balances) and len(self.strays) <= most_strays

    @property
    def strays(self) -> list[int]:
        """Counted rows that look like products: their labels name no cost, and final users buy them."""
        unnamed = (i for i in self.rows if not self.frame.rows[i].hints & COST and [i] in self.below.groups)
        return [i for i in unnamed if self.frame.values[i, list(self.columns)].any()]

    @property
    def adds_up(self) -> bool:
        """Whether the sales and the costs both equal totals that the table prints."""
        sides = ((self.below, self.costs), (self.beside, self.sales))
        return all(side.printed(sums, self.room) is not None for side, sums in sides)


def totals_of(frame: Frame) -> tuple[Totals, Totals]:
    values, step = frame.values, frame.step
    return adjacent_totals(values, frame.rows, step), adjacent_totals(values.T, frame.columns, step)


def read_frame(frame: Frame, sectors: Pairing | None = None) -> Reading | None:
    """The reading that balances, or mostly does; failing that, what the labels alone suggest, if they pair up."""
    best = labelled = None
    for rows, columns in _totals_to_try(frame):
        for pairing in [sectors] if sectors else pairings(frame, rows, columns):
            if best and len(pairing.rows) < _merit(best):
                break
            readings = list(_readings(frame, pairing, rows, columns))
            for reading in readings:
                if reading.is_sound and (not best or _merit(reading) > _merit(best)):
                    best = reading
            if readings and pairing.by_label and not labelled:
                labelled = readings[0]
        if best and best.balances and not best.is_loose:
            break
    return best or labelled


def _merit(reading: Reading) -> float:
    """Sectors that balance count for a reading. Those that do not, or are idle, count only if vouched for."""
    frame, pairing = reading.frame, reading.pairing
    n = len(pairing.rows)
    vouched = np.arange(n) < (n if pairing.by_label else pairing.vouched)
    odd_rows = np.array([bool(hints_in(frame.rows[i].name) & NOT_SECTOR_ROW) for i in pairing.rows])
    odd_columns = np.array([bool(hints_in(frame.columns[j].name) & NOT_SECTOR_COLUMN) for j in pairing.columns])
    tiny = abs(reading.costs[-1]) <= 3 * reading.room[-1]
    doubtful = (
        tiny and not vouched[-1] and (odd_rows[-1] or (odd_columns[-1] and not frame.rows[pairing.rows[-1]].blank))
    )
    loose = reading.is_loose
    costs = np.array([bool(hints_in(frame.rows[i].name) & COST) for i in pairing.rows])
    suspect = (costs | (odd_rows & odd_columns)) & ~vouched & (reading.off | loose)
    points = np.where(suspect, -1.5, np.where(reading.off, np.where(vouched, 0.5, -1), 1)).sum()
    return points - 1.5 * bool(doubtful) - 0.25 * loose + 0.1 * pairing.by_label


def _totals_to_try(frame: Frame) -> Iterator[tuple[Totals, Totals]]:
    """The totals that the figures show. In small or sparse tables some are accidents, so then fewer."""
    rows, columns = totals_of(frame)
    yield rows, columns
    sure = tuple(
        {i: parts for i, parts in totals.items() if lines[i].hints & Hint.TOTAL or len(parts) > 4}
        for lines, totals in ((frame.rows, rows), (frame.columns, columns))
    )
    if sure != (rows, columns):
        yield sure[0], sure[1]


def sides_of(frame: Frame, pairing: Pairing, rows: Totals, columns: Totals) -> tuple[Side, Side]:
    below = side_of(frame, pairing.rows, pairing.columns, rows, of_costs=True)
    return below, side_of(frame.transposed(), pairing.columns, pairing.rows, columns, of_costs=False)


def _readings(frame: Frame, pairing: Pairing, row_totals: Totals, column_totals: Totals) -> Iterator[Reading]:
    """What the labels suggest; then what balances to rounding; then what balances to half a per cent."""
    below, beside = sides_of(frame, pairing, row_totals, column_totals)
    if not below.terms or not beside.terms:
        return
    cells = len(below.sectors) + len(beside.sectors) + sum(map(len, below.groups + beside.groups))
    least = slack(frame.step, cells, below.flows)
    costs, sales = below.terms_within_output(beside, least), beside.terms_within_output(below, least)
    terms = [*(Term(-term.values, term.costs) for term in costs), *sales]
    base, split = beside.flows - below.flows, len(costs)
    expected = expected_signs(terms)
    size = np.abs(below.sum(below.signed(expected[:split])))
    tight = slack(frame.step, cells, size)

    def reading(signs: Array, room: Array) -> Reading:
        rows, columns = below.signed(signs[:split]), beside.signed(signs[split:])
        return _without_doubling(Reading(frame, pairing, below, beside, rows, columns, room, tight))

    signs, latest = expected, reading(expected, tight)
    yield latest
    for room in (tight, np.maximum(tight, TOLERATED_SHARE * size)):
        if latest.balances:
            return
        if len(terms) <= MOST_TERMS and (room is tight or not latest.mostly_balances):
            signs = choose_signs(base, terms, room)
            if np.count_nonzero(signs != expected) > _changes_allowed(reading(signs, room)):
                signs = expected
        latest = reading(signs, room)
        if latest.rows and latest.columns:
            yield latest


def _changes_allowed(reading: Reading) -> float:
    """With enough changes of sign, a few sectors can be made to balance by accident, and the more so loosely."""
    evidence = np.count_nonzero(~reading.off & (np.abs(reading.costs) > 20 * reading.room))
    if reading.off.any():
        return evidence / (8 if reading.is_loose else 3)
    return evidence / 4 if reading.is_loose else max(1, 0.7 * evidence)


def _is_half(line: Array, sums: Array, room: Array) -> bool:
    half = np.abs(2 * line - sums) <= 2 * room
    return bool(half.mean() > _MOSTLY and np.count_nonzero(half & (sums > 20 * room)) > 2)


def _without_doubling(reading: Reading) -> Reading:
    """Output counted in both sales and costs balances too, at twice the size."""
    for side, signs, sums in (
        (reading.below, reading.rows, reading.costs),
        (reading.beside, reading.columns, reading.sales),
    ):
        for line in list(signs):
            if len(signs) > 1 and _is_half(side.values[line], sums, reading.room):
                side.totals[line] = [other for other in signs if other != line] + side.sectors
                del signs[line]
                break
    return reading
