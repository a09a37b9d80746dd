"""The account of a reading that the user is given: what was left out, reversed, or taken for zero."""

from collections.abc import Callable, Sequence

import numpy as np

from iotxl.errors import InputError
from iotxl.inputs.named import BLOCKS
from iotxl.inputs.published.blocks import Blocks
from iotxl.inputs.published.frame import Frame, Line
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.sides import Side
from iotxl.inputs.published.words import Hint, names_value_added
from iotxl.text import listing

_MOST_NAMED = 12


def blocks_by_label(frame: Frame, lines: dict[str, list[int]]) -> list[str]:
    """Where each block is, in a list that has no ranges."""
    notes = []
    for block, own in lines.items():
        side = frame.columns if block == "F" else frame.rows
        names = [side[k].name for k in own]
        where = f"{names[0]} to {names[-1]}" if block == "Z" else listing(names, _MOST_NAMED)
        notes.append(f"{block}, {BLOCKS[block]}: {where}")
    return notes


def lines_not_taken_as_printed(reading: Reading, blocks: Blocks, lines: dict[str, list[int]]) -> list[str]:
    """The lines that are in no block, those that were subtracted, and sectors paired without their labels."""
    frame = reading.frame
    rows = {i for name, own in lines.items() if name != "F" for i in own} | set(blocks.by_product)
    columns = {*reading.pairing.columns, *lines.get("F", ())}
    notes = left_out(frame.rows, frame.row, rows, reading.below, reading.rows, "costs")
    notes += left_out(frame.columns, frame.column, columns, reading.beside, reading.columns, "sales")
    for called, signs in ((frame.row, reading.rows), (frame.column, reading.columns)):
        if subtracted := [called(line) for line, sign in signs.items() if sign < 0]:
            notes.append(f"The table subtracts these, so their signs were reversed: {listing(subtracted)}.")
    if not _labels_agree(reading):
        notes.append("Row and column labels differ, so the sectors were paired by their order and their balance.")
    return notes


def _labels_agree(reading: Reading) -> bool:
    frame, pairing = reading.frame, reading.pairing
    if not any(frame.rows[i].labels for i in pairing.rows):
        return False
    pairs = zip(pairing.rows, pairing.columns, strict=True)
    return pairing.by_label or all(set(frame.rows[i].labels) & set(frame.columns[j].labels) for i, j in pairs)


def left_out(
    lines: Sequence[Line],
    called: Callable[[int], str],
    used: set[int],
    side: Side,
    counted_in: dict[int, int],
    sums: str,
) -> list[str]:
    """The lines of one side that are not `used`, by reason. Those `counted_in` are part of the sectors' `sums`."""
    reasons: dict[str, list[str]] = {}
    for i, line in enumerate(lines):
        if i in used or line.blank:
            continue
        is_named_total = line.hints & Hint.TOTAL or (names_value_added(line.name) and not line.hints & Hint.PART)
        if i in side.totals or (is_named_total and i not in counted_in):
            reason = "as totals of other lines"
        elif not side.values[i].any():
            reason = "as empty for every sector"
        elif i in counted_in:
            reason = "as outside the ranges given"
        else:
            reason = f"as memo items, no part of the sectors' {sums}"
        reasons.setdefault(reason, []).append(called(i))
    return [f"Left out, {reason}: {listing(names, _MOST_NAMED)}." for reason, names in reasons.items()]


def marks(reading: Reading) -> list[str]:
    """A note of the marks such as ":" that were read as zero. Raises for any that the balance does not vouch for."""
    pairing = reading.pairing
    exact = np.abs(reading.sales - reading.costs) <= reading.rounding
    is_mostly_exact = exact.mean() > 0.5
    off = ~exact if is_mostly_exact else reading.off
    seller_of = {i: k for k, i in enumerate(pairing.rows)}
    buyer_of = {j: k for k, j in enumerate(pairing.columns)}
    used, doubtful = [], []
    for (i, j), address in reading.frame.marks.items():
        is_sale = i in seller_of and (j in buyer_of or j in reading.columns)
        is_cost = i in reading.rows and j in buyer_of
        if not (is_sale or is_cost):
            continue
        used.append(address)
        sectors = [k for k in (seller_of.get(i), buyer_of.get(j)) if k is not None]
        is_on_diagonal = len(set(sectors)) < len(sectors)
        if is_on_diagonal and not _has_printed_output(reading, sectors[0]):
            doubtful.append(f"{address} gives no figure, and no total shows that it is zero. Type a number.")
        elif off[sectors].all():
            doubtful.append(f"{address} gives no figure, and its sector does not balance without one. Type a number.")
    if doubtful:
        raise InputError(*doubtful)
    if not used:
        return []
    return [f"Cells marked as missing were read as zero, as their sectors balance: {listing(used, 4)}."]


def _has_printed_output(reading: Reading, k: int) -> bool:
    """A sector's use of its own product is in both its sales and its costs, so only a total can vouch for it."""
    sides = ((reading.below, reading.costs), (reading.beside, reading.sales))
    sector = np.arange(len(reading.room)) == k
    return any(not sums[k] or side.printed(sums, reading.room, sector) is not None for side, sums in sides)
