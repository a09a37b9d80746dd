"""The table that a reading gives, and an account of what was taken and what was left out."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.balance import totals_inside
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, LimitError
from iotxl.inputs.named import BLOCKS, Found, completed
from iotxl.inputs.published.blocks import Blocks, Chosen, sort_lines, where_flows_are
from iotxl.inputs.published.final_users import Corner, corners, unkept_incomes
from iotxl.inputs.published.frame import Frame, Line, sector_names, wordiness
from iotxl.inputs.published.import_matrix import import_matrix
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.sides import Side
from iotxl.inputs.published.titles import units_of
from iotxl.inputs.published.totals import Totals
from iotxl.inputs.published.words import Hint
from iotxl.limits import MAX_SECTORS
from iotxl.text import counted, figure, key, listing


def found_in(reading: Reading, chosen: Chosen, given_corners: dict[str, Corner]) -> Found:
    frame, rows, columns = reading.frame, list(reading.pairing.rows), list(reading.pairing.columns)
    if len(rows) > MAX_SECTORS:
        raise LimitError(f"{where_flows_are(reading)}, past the limit of {MAX_SECTORS:,}. Aggregate the table.")
    raise_faults(frame, [*rows, *reading.rows], columns)
    raise_faults(frame, rows, list(reading.columns))
    blocks = sort_lines(reading, chosen)
    notes = [*frame.notes, *blocks.notes, *_unreadable_satellites(frame, blocks, columns), *_marks(reading)]
    final = corners(reading, blocks, given_corners)
    for corner in final.values():
        raise_faults(frame, list(corner.rows), corner.columns)
    notes += unkept_incomes(reading, blocks, final)
    table = _table(reading, blocks, final, notes)
    if all(totals_inside(table.Z)):
        raise InputError(
            f"{where_flows_are(reading)}, but the last row and column are totals of the others. Delete them."
        )

    lines = {"Z": rows} | {name: list(lines) for name, lines in blocks.lines.items() if lines}
    ranges = {name: frame.areas(rows, own) if name == "F" else frame.areas(own, columns) for name, own in lines.items()}
    ranges |= {name: frame.areas(corner.rows, corner.columns) for name, corner in final.items()}
    lines |= {name: list(corner.rows) for name, corner in final.items()}
    if not frame.sheet:
        ranges, named = {}, [_by_label(frame, name, own) for name, own in lines.items()]
        notes = [*named, *notes]
    used = {i for name, own in lines.items() if name != "F" for i in own} | set(blocks.by_product)
    notes += left_out(frame.rows, frame.row, used, reading.below, reading.rows, "costs")
    notes += left_out(
        frame.columns, frame.column, {*columns, *lines.get("F", ())}, reading.beside, reading.columns, "sales"
    )
    for called, signs in ((frame.row, reading.rows), (frame.column, reading.columns)):
        if subtracted := [called(line) for line, sign in signs.items() if sign < 0]:
            notes.append(f"The table subtracts these, so their signs were reversed: {listing(subtracted)}.")
    if not any(frame.rows[i].labels for i in rows) or not _labels_agree(reading):
        notes.append("Row and column labels differ, so the sectors were paired by their order and their balance.")
    notes += _misprints(reading)
    return Found(table, ranges, notes, frame.year, units_of(frame.titles), blocks.guesses)


def raise_faults(frame: Frame, rows: Sequence[int], columns: Sequence[int]) -> None:
    down, across = set(rows), set(columns)
    if faults := [text for (i, j), text in frame.faults.items() if i in down and j in across]:
        raise InputError(*faults)


def _labels_agree(reading: Reading) -> bool:
    from_rows, from_columns = reading.frame.rows, reading.frame.columns
    pairs = zip(reading.pairing.rows, reading.pairing.columns, strict=True)
    return reading.pairing.by_label or all(set(from_rows[i].labels) & set(from_columns[j].labels) for i, j in pairs)


def signed(values: Array, signs: dict[int, int]) -> Array:
    return values[list(signs)] * np.array(list(signs.values()), float)[:, None] + 0.0


def component_names(lines: Sequence[Line]) -> list[str]:
    """Names, with the heading or code added to those that repeat."""
    names = [key(line.name) for line in lines]

    def distinct(line: Line) -> str:
        other = next((label for label in line.labels if label and label != line.name), "")
        extra = line.heading if wordiness(line.heading) == 2 and line.heading != line.name else other
        return f"{extra}: {line.name}" if extra and names.count(key(line.name)) > 1 else line.name

    return [distinct(line) for line in lines]


def _table(reading: Reading, blocks: Blocks, final: dict[str, Corner], notes: list[str]) -> Table:
    frame, pairing, lines, below = reading.frame, reading.pairing, blocks.lines, reading.below.values
    F = np.vstack([signed(reading.beside.values, lines["F"]), 0.0 - below[blocks.by_product]]).T
    if not F.size:
        raise InputError(f"{where_flows_are(reading)}, but no column is final demand. Give it with --range F=...")
    demand = [*(frame.columns[j] for j in lines["F"]), *(frame.rows[i] for i in blocks.by_product)]
    demand_labels = [
        f"{name} (imports)" if line.hints & Hint.IMPORTS and total < 0 and not re.search("(?i)impo", name) else name
        for name, line, total in zip(component_names(demand), demand, F.sum(axis=0), strict=True)
    ]

    def names(block: str, stem: str) -> list[str]:
        return completed(component_names([frame.rows[i] for i in lines[block]]), stem, notes, f"of {block}")

    sectors = sector_names([frame.rows[i] for i in pairing.rows], [frame.columns[j] for j in pairing.columns])
    matrix = import_matrix(reading, list(lines["M"]))
    FM = FT = None
    if "FM" in final:
        FM = matrix.arranged(list(final["FM"].rows), final["FM"].values(reading, blocks))
    if "FT" in final:
        FT = final["FT"].values(reading, blocks)
    imports = {*lines["M"], *(final["FM"].rows if "FM" in final else ())}
    shared_out = [i for i in sorted(imports) if i not in matrix.product_of and frame.values[i].any()]
    if matrix.product_of and shared_out:
        notes.append(
            f"Imports in {listing(map(frame.row, shared_out))} are of no one product. They were shared among the "
            "products as each buyer's other imports are."
        )
    return Table(
        below[list(pairing.rows)],
        F,
        signed(below, lines["L"]),
        matrix.arranged(list(lines["M"]), signed(below, lines["M"])),
        signed(below, lines["T"]).sum(axis=0, keepdims=True),
        completed(sectors, "Sector", notes, "of the sectors"),
        FM=FM,
        FT=FT,
        demand_labels=completed(demand_labels, "Final demand", notes, "of F"),
        value_added_labels=names("L", "Value added"),
        satellites=dict(zip(names("S", "Satellite"), below[list(lines["S"])], strict=True)),
    )


def _unreadable_satellites(frame: Frame, blocks: Blocks, columns: list[int]) -> list[str]:
    """Drop the satellite rows with missing figures: no balance can show that those are zero."""
    gaps = {i for i, j in (*frame.faults, *frame.marks) if i in blocks.lines["S"] and j in columns}
    for i in gaps:
        del blocks.lines["S"][i]
    return [f"{frame.row(i).capitalize()} has cells that are not numbers, so it is not kept." for i in sorted(gaps)]


def _marks(reading: Reading) -> list[str]:
    """A mark such as ":" is zero only where its sector balances without it."""
    pairing, off = reading.pairing, reading.off
    exact = np.abs(reading.sales - reading.costs) <= reading.rounding
    off = ~exact if exact.mean() > 0.5 else off
    row_of, column_of = ({line: k for k, line in enumerate(lines)} for lines in (pairing.rows, pairing.columns))
    used, doubtful = [], []
    for (i, j), address in reading.frame.marks.items():
        if (i in row_of and (j in column_of or j in reading.columns)) or (i in reading.rows and j in column_of):
            used.append(address)
            own = [k for k in (row_of.get(i), column_of.get(j)) if k is not None]
            if len(set(own)) < len(own) and not _has_printed_output(reading, own[0]):
                doubtful.append(f"{address} gives no figure, and no total shows that it is zero. Type a number.")
            elif all(off[k] for k in own):
                doubtful.append(
                    f"{address} gives no figure, and its sector does not balance without one. Type a number."
                )
    if doubtful:
        raise InputError(*doubtful)
    return [f"Cells marked as missing were read as zero, as their sectors balance: {listing(used, 4)}."] if used else []


def _has_printed_output(reading: Reading, k: int) -> bool:
    """A sector's use of its own product is in both its sales and its costs, so only a total can vouch for it."""
    sides = ((reading.below, reading.costs), (reading.beside, reading.sales))
    sector = np.arange(len(reading.room)) == k
    return any(not sums[k] or side.printed(sums, reading.room, sector) is not None for side, sums in sides)


def _by_label(frame: Frame, block: str, lines: list[int]) -> str:
    names = [(frame.columns if block == "F" else frame.rows)[line].name for line in lines]
    return f"{block}, {BLOCKS[block]}: {f'{names[0]} to {names[-1]}' if block == 'Z' else listing(names, 12)}"


def left_out(
    lines: Sequence[Line],
    called: Callable[[int], str],
    used: set[int],
    side: Side,
    counted_in: dict[int, int],
    sums: str,
) -> list[str]:
    totals: Totals = side.totals
    reasons: dict[str, list[str]] = {}
    for i, line in enumerate(lines):
        if i in used or line.blank:
            continue
        if i in totals or (line.hints & Hint.TOTAL and i not in counted_in):
            reason = "as totals of other lines"
        elif not side.values[i].any():
            reason = "as empty for every sector"
        else:
            reason = (
                "as outside the ranges given" if i in counted_in else f"as memo items, no part of the sectors' {sums}"
            )
        reasons.setdefault(reason, []).append(called(i))
    return [f"Left out, {reason}: {listing(names, 12)}." for reason, names in reasons.items()]


def _misprints(reading: Reading) -> list[str]:
    """The sectors whose figures do not add up to the totals that are printed for them."""
    frame, notes = reading.frame, []
    for side, sums, lines, own, other in (
        (reading.below, reading.costs, reading.pairing.columns, frame.column, frame.row),
        (reading.beside, reading.sales, reading.pairing.rows, frame.row, frame.column),
    ):
        gaps = {total: side.values[total] - sums for total in side.totals}
        misses = {total: np.flatnonzero(np.abs(gap) > reading.rounding) for total, gap in gaps.items()}
        total = min(misses, key=lambda total: len(misses[total]), default=None)
        if total is not None and 0 < len(misses[total]) < len(sums) / 2 and reading.off.any():
            cases = [f"{own(lines[k])} (by {figure(abs(gaps[total][k]), 4)})" for k in misses[total]]
            notes.append(
                f"In the file itself, the figures of {counted(len(cases), 'sector')} do not add up to the total in "
                f"{other(total)}: {listing(cases, 20)}."
            )
    return notes
