"""Finding the reading of a frame in which each sector's sales equal its costs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.tables.balance import TOLERATED_SHARE
from iotxl.inputs.cells import Area
from iotxl.inputs.published.frame import Frame, Line, slack
from iotxl.inputs.published.pairing import NOT_SECTOR_COLUMN, NOT_SECTOR_ROW, Pairing, pairings
from iotxl.inputs.published.sides import MOST_TERMS, Side, side_of
from iotxl.inputs.published.signs import Term, choose_signs, expected_signs
from iotxl.inputs.published.totals import Totals, adjacent_totals
from iotxl.inputs.published.words import COST, Hint, hints_in
from iotxl.text import listing

# A figure's size, as a multiple of the room that rounding needs.
_VISIBLE = 2  # leaving it out would show in the balance
_NO_ACCIDENT = 3  # a sector this large does not balance merely by being small
_PROOF = 20  # a sector this large balances by chance once in twenty tries, so it can vouch for a change of sign

_NOISE = 1e-8  # of the largest output: what a spreadsheet's arithmetic leaves in a sector that has none
_MOSTLY = 0.7  # the share of sectors that must balance for the rest to be taken as the publisher's errors
_FEWEST_AGREEING = 3  # with misprints allowed, fewer balancing sectors prove nothing
_MOST_BOUGHT = 6  # rows of imports and taxes on products, which look like products if their labels are unknown
_FEW_STRAYS = 2  # as many may pass in any table: one row of imports, and one of taxes
_MOST_UNNAMED = 30  # no table has more rows of costs, or columns of demand, whose labels all say nothing
_LONG_TOTAL = 4  # a line does not equal the sum of more parts than this by accident

# What a sector adds to a reading's merit. Only the order of these matters much.
_BALANCING = 1.0
_VOUCHED_BUT_OFF = 0.5  # a sector with a misprint is better kept than lost, if labels or totals vouch for it
_OFF = -1.0  # so a row and a column that nothing pairs are not made a sector
_SUSPECT = -1.5  # labelled as something else, and not proved by its balance: worse than one sector fewer
_LOOSE = -0.25  # breaks a tie in favour of the reading that balances to rounding
_BY_LABEL = 0.1  # breaks what ties remain

# The sectors of proof that each change of sign needs. The looser the balance, the easier it is to reach by chance.
_PROOF_FOR_A_CHANGE = {("all", "tight"): 1 / 0.7, ("all", "loose"): 4, ("most", "tight"): 3, ("most", "loose"): 8}


@dataclass(frozen=True)
class Reading:
    """The sectors of a frame, and the sign of each other row and column that counts in their costs and sales.

    `rounding` is the gap in each sector that the printed precision explains, and `room` the gap that is allowed.
    """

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

    @cached_property
    def costs(self) -> Array:
        return self.below.sum(self.rows)

    @cached_property
    def sales(self) -> Array:
        return self.beside.sum(self.columns)

    @cached_property
    def off(self) -> Mask:
        """The sectors that do not balance."""
        return np.abs(self.sales - self.costs) > self.room

    def is_visible(self, values: Array) -> Mask:
        """The sectors in which a line is too large to hide in the room."""
        return np.abs(values) > _VISIBLE * self.room

    @property
    def agreeing(self) -> int:
        """The sectors that balance, and are large enough for that to be no accident."""
        return int(np.count_nonzero(~self.off & (np.abs(self.costs) > _NO_ACCIDENT * self.room)))

    @property
    def balances(self) -> bool:
        return not self.off.any() and (self.pairing.by_label or self.agreeing > 1)

    @property
    def mostly_balances(self) -> bool:
        telling = self.agreeing + int(self.off.sum())
        return self.agreeing >= max(_FEWEST_AGREEING, _MOSTLY * telling)

    @property
    def is_sound(self) -> bool:
        """Whether it balances, or mostly does, and has mistaken no sector or total for something else."""
        if not (self.balances or self.mostly_balances):
            return False
        if self.below.counts_among_sectors(self.rows) or self.beside.counts_among_sectors(self.columns):
            return False
        last_sector = self.below.values[self.below.sectors[-1:]]
        if _are_half(last_sector, self.costs, self.room).any():  # it is the output
            return False
        is_proved = self.pairing.by_label and self.balances and not self.is_loose
        most_strays = _MOST_BOUGHT if is_proved else _FEW_STRAYS
        return len(self.strays) <= max(most_strays, len(self.room) / 2)

    @cached_property
    def strays(self) -> list[int]:
        """Counted rows that look like products: their labels name no cost, and final users buy them."""
        single = {group[0] for group in self.below.groups if len(group) == 1}
        unnamed = [i for i in self.rows if i in single and not self.frame.rows[i].hints & COST]
        are_bought = self.frame.values[np.ix_(unnamed, list(self.columns))].any(axis=1)
        return [unnamed[k] for k in np.flatnonzero(are_bought)]

    @property
    def adds_up(self) -> bool:
        """Whether the sales and the costs both equal totals that the table prints."""
        sides = ((self.below, self.costs), (self.beside, self.sales))
        return all(side.printed(sums, self.room) is not None for side, sums in sides)

    def areas(self, block: str, lines: Iterable[int]) -> list[Area]:
        """The ranges of a block: of some columns beside the sectors for F, and otherwise of some rows."""
        if block == "F":
            return self.frame.areas(self.pairing.rows, lines)
        return self.frame.areas(lines, self.pairing.columns)

    @property
    def place(self) -> str:
        """The start of a message about the reading."""
        where = self.frame.name
        if self.frame.sheet:
            where = listing(self.areas("Z", self.pairing.rows), 3)
        return f"Flows between {len(self.pairing.rows)} sectors are in {where}"


@lru_cache(maxsize=4)
def totals_of(frame: Frame) -> tuple[Totals, Totals]:
    """The rows, and the columns, that add up their neighbours."""
    values, step = frame.values, frame.step
    return adjacent_totals(values, frame.rows, step), adjacent_totals(values.T, frame.columns, step)


def _unnamed(lines: list[Line], not_sector: Hint) -> set[int]:
    """The lines with figures whose labels do not say that they are anything but sectors."""
    return {k for k, line in enumerate(lines) if not line.blank and not line.hints & not_sector}


def _cuts_table_short(pairing: Pairing, unnamed_rows: set[int], unnamed_columns: set[int]) -> bool:
    """Whether a pairing by order alone leaves many lines over, and too few rows for an import matrix."""
    if pairing.by_label or pairing.vouched:
        return False
    rows_left, columns_left = unnamed_rows - set(pairing.rows), unnamed_columns - set(pairing.columns)
    return len(columns_left) > _MOST_UNNAMED or _MOST_UNNAMED < len(rows_left) < len(pairing.rows)


def is_too_wide(frame: Frame) -> bool:
    """Whether a frame has far more columns than sectors and final demand could fill, as a use table may have."""
    return len(_unnamed(frame.columns, NOT_SECTOR_COLUMN)) > len(frame.rows) + MOST_TERMS


def read_frame(frame: Frame, sectors: Pairing | None = None) -> Reading | None:
    """The reading that balances, or mostly does; failing that, what the labels alone suggest, if they pair up."""
    unnamed_rows, unnamed_columns = _unnamed(frame.rows, NOT_SECTOR_ROW), _unnamed(frame.columns, NOT_SECTOR_COLUMN)
    best: Reading | None = None
    best_merit = -np.inf
    labelled: Reading | None = None
    for rows, columns in _totals_to_try(frame):
        for pairing in [sectors] if sectors else pairings(frame, rows, columns):
            if len(pairing.rows) * _BALANCING < best_merit:  # and later pairings are smaller still
                break
            if _cuts_table_short(pairing, unnamed_rows - rows.keys(), unnamed_columns - columns.keys()):
                continue
            for reading in _readings(frame, pairing, rows, columns):
                if pairing.by_label and not labelled:
                    labelled = reading
                if reading.is_sound and (merit := _merit(reading)) > best_merit:
                    best, best_merit = reading, merit
        if best and best.balances and not best.is_loose:
            break
    return best or labelled


def _merit(reading: Reading) -> float:
    """Sectors that balance count for a reading. Those that do not, or are idle, count only if vouched for."""
    frame, pairing = reading.frame, reading.pairing
    rows = [frame.rows[i] for i in pairing.rows]
    columns = [frame.columns[j] for j in pairing.columns]
    vouched = pairing.by_label | (np.arange(len(rows)) < pairing.vouched)
    odd_rows, odd_columns = _named_as(rows, NOT_SECTOR_ROW), _named_as(columns, NOT_SECTOR_COLUMN)
    named_otherwise = _named_as(rows, COST) | (odd_rows & odd_columns)

    points = np.full(len(rows), _BALANCING)
    points[reading.off] = _OFF
    points[reading.off & vouched] = _VOUCHED_BUT_OFF
    points[named_otherwise & ~vouched & (reading.off | reading.is_loose)] = _SUSPECT
    last_is_tiny = abs(reading.costs[-1]) <= _NO_ACCIDENT * reading.room[-1]
    last_is_odd = odd_rows[-1] or (odd_columns[-1] and not rows[-1].blank)
    if last_is_tiny and last_is_odd and not vouched[-1]:  # a check row and a check column balance, at zero
        points[-1] += _SUSPECT
    return float(points.sum() + _LOOSE * reading.is_loose + _BY_LABEL * pairing.by_label)


def _named_as(lines: list[Line], hint: Hint) -> Mask:
    return np.array([bool(hints_in(line.name) & hint) for line in lines])


def _totals_to_try(frame: Frame) -> Iterator[tuple[Totals, Totals]]:
    """The totals that the figures show. In small or sparse tables some are accidents, so then fewer."""
    rows, columns = totals_of(frame)
    yield rows, columns
    sure = _sure_totals(rows, frame.rows), _sure_totals(columns, frame.columns)
    if sure != (rows, columns):
        yield sure


def _sure_totals(totals: Totals, lines: list[Line]) -> Totals:
    return {i: parts for i, parts in totals.items() if lines[i].hints & Hint.TOTAL or len(parts) > _LONG_TOTAL}


def sides_of(frame: Frame, pairing: Pairing, rows: Totals, columns: Totals) -> tuple[Side, Side]:
    """The lines below the sectors, and those beside them."""
    below = side_of(frame, pairing.rows, pairing.columns, rows, of_costs=True)
    return below, side_of(frame.transposed(), pairing.columns, pairing.rows, columns, of_costs=False)


def _readings(frame: Frame, pairing: Pairing, row_totals: Totals, column_totals: Totals) -> Iterator[Reading]:
    """What the labels suggest; then what balances to rounding; then what balances to half a per cent."""
    below, beside = sides_of(frame, pairing, row_totals, column_totals)
    if not below.terms or not beside.terms:
        return
    cells = 2 * len(pairing.rows) + sum(map(len, below.groups + beside.groups))
    least_room = slack(frame.step, cells, below.flows)
    costs, sales = below.terms_within_output(beside, least_room), beside.terms_within_output(below, least_room)
    terms = [*(Term(-term.values, term.costs) for term in costs), *sales]
    expected = expected_signs(terms)
    output = np.abs(below.sum(below.signed(expected[: len(costs)])))
    rounding = np.maximum(slack(frame.step, cells, output), _NOISE * output.max())

    def reading(signs: Array, room: Array) -> Reading:
        rows, columns = below.signed(signs[: len(costs)]), beside.signed(signs[len(costs) :])
        return _without_doubling(Reading(frame, pairing, below, beside, rows, columns, room, rounding))

    signs, latest = expected, reading(expected, rounding)
    yield latest
    for room in (rounding, np.maximum(rounding, TOLERATED_SHARE * output)):
        if latest.balances:
            return
        has_its_signs = room is not rounding and latest.mostly_balances
        if len(terms) <= MOST_TERMS and not has_its_signs:
            signs = choose_signs(beside.flows - below.flows, terms, room)
            if np.count_nonzero(signs != expected) > _changes_allowed(reading(signs, room)):
                signs = expected
        latest = reading(signs, room)
        if latest.rows and latest.columns:
            yield latest


def _changes_allowed(reading: Reading) -> float:
    """How many signs may differ from what their labels suggest. With enough changes, anything balances."""
    proof = np.count_nonzero(~reading.off & (np.abs(reading.costs) > _PROOF * reading.room))
    balancing = "most" if reading.off.any() else "all"
    closeness = "loose" if reading.is_loose else "tight"
    allowed = proof / _PROOF_FOR_A_CHANGE[balancing, closeness]
    if (balancing, closeness) == ("all", "tight"):  # even the smallest table may subtract its imports
        return max(1.0, allowed)
    return allowed


def _are_half(lines: Array, sums: Array, room: Array) -> Mask:
    """The lines that are half of the sums in most sectors, and in enough large ones."""
    half = np.abs(2 * lines - sums) <= 2 * room
    proofs = np.count_nonzero(half & (sums > _PROOF * room), axis=1)
    return np.asarray((half.mean(axis=1) > _MOSTLY) & (proofs >= _FEWEST_AGREEING))


def _without_doubling(reading: Reading) -> Reading:
    """Output counted in both sales and costs balances too, at twice the size. It is made a total instead."""

    def corrected(side: Side, signs: dict[int, int], sums: Array) -> dict[int, int]:
        halves = np.flatnonzero(_are_half(side.values[list(signs)], sums, reading.room))
        if len(signs) < 2 or not len(halves):
            return signs
        output = list(signs)[halves[0]]
        others = {line: sign for line, sign in signs.items() if line != output}
        side.totals[output] = [*others, *side.sectors]
        return others

    rows = corrected(reading.below, reading.rows, reading.costs)
    columns = corrected(reading.beside, reading.columns, reading.sales)
    if rows is reading.rows and columns is reading.columns:
        return reading
    return replace(reading, rows=rows, columns=columns)
