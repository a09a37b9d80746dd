"""The table that a reading gives, with the ranges of its blocks and the notes on it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.balance import totals_inside
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, LimitError
from iotxl.inputs.named import Found, completed
from iotxl.inputs.published import notes as notes_on
from iotxl.inputs.published.blocks import Blocks, Chosen, sort_lines
from iotxl.inputs.published.final_users import (
    Corner,
    corners,
    final_taxes,
    missing_cells,
    unkept_incomes,
    unreadable_cells,
)
from iotxl.inputs.published.frame import WORDS, Frame, Line, sector_names, wordiness
from iotxl.inputs.published.import_matrix import import_matrix
from iotxl.inputs.published.printed import differences, final_use_difference
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.titles import units_of
from iotxl.inputs.published.totals import within
from iotxl.inputs.published.words import Hint, names_value_added
from iotxl.limits import MAX_SECTORS
from iotxl.text import key, listing
from iotxl.workbook_format import SATELLITE_HEADING


def found_in(reading: Reading, chosen: Chosen, given_corners: dict[str, Corner]) -> Found:
    """Sort a reading's lines into blocks, make the table, and check it against the file's own totals."""
    if len(reading.pairing.rows) > MAX_SECTORS:
        raise LimitError(f"{reading.place}, past the limit of {MAX_SECTORS:,}. Aggregate the table.")
    reading = _with_all_value_added(reading)
    frame, rows, columns = reading.frame, reading.pairing.rows, reading.pairing.columns
    raise_faults(frame, [*rows, *reading.rows], columns)
    raise_faults(frame, rows, list(reading.columns))
    blocks = sort_lines(reading, chosen)
    final = corners(reading, blocks, given_corners)
    for name in final.keys() & given_corners.keys():
        raise_faults(frame, list(final[name].rows), final[name].columns)
    cautions = unreadable_cells(frame, final)
    if cautions:
        final = {}

    notes = [*frame.notes, *blocks.notes, *_drop_unreadable_satellites(reading, blocks), *notes_on.marks(reading)]
    notes += missing_cells(frame, final)
    table = _table(reading, blocks, final, notes)
    if "FS" not in given_corners:
        table = table._with(final_satellites=_final_satellites(reading, blocks, list(table.satellites), notes))
    if all(totals_inside(table.Z)):
        raise InputError(f"{reading.place}, but the last row and column are totals of the others. Delete them.")
    cautions += unkept_incomes(reading, blocks, final)
    if not cautions:  # either of those would explain the difference
        cautions += final_use_difference(reading, table, list(blocks.lines["F"]))
    cautions += differences(reading, table, blocks.by_product)

    lines = {"Z": list(rows)} | {name: list(own) for name, own in blocks.lines.items() if own}
    ranges = {name: reading.areas(name, own) for name, own in lines.items()}
    ranges |= {name: frame.areas(corner.rows, corner.columns) for name, corner in final.items()}
    lines |= {name: list(corner.rows) for name, corner in final.items()}
    if not frame.sheet:
        ranges, notes = {}, [*notes_on.blocks_by_label(frame, lines), *notes]
    notes += notes_on.lines_not_taken_as_printed(reading, blocks, lines)
    return Found(table, ranges, notes + cautions, frame.year, units_of(frame.titles), blocks.guesses, cautions)


def _with_all_value_added(reading: Reading) -> Reading:
    """Every row that the file adds into both value added and output counts, even if sales balance better without it."""
    totals, lines = reading.below.totals, reading.frame.rows
    has_flows = reading.below.has_flows
    in_output = within([i for i in totals if has_flows(within([i], totals))], totals)
    missing: set[int] = set()
    for total in totals:
        parts = within([total], totals) - totals.keys()
        is_value_added = any(map(names_value_added, lines[total].labels)) and not has_flows(parts)
        if is_value_added and parts <= in_output and parts & reading.rows.keys():
            missing |= {i for i in parts - reading.rows.keys() if reading.below.values[i].any()}
    if not missing:
        return reading
    return replace(reading, rows=dict(sorted((reading.rows | dict.fromkeys(missing, 1)).items())))


def raise_faults(frame: Frame, rows: Sequence[int], columns: Sequence[int]) -> None:
    """Refuse the cells that are not numbers, where some rows cross some columns."""
    down, across = set(rows), set(columns)
    if faults := [text for (i, j), text in frame.faults.items() if i in down and j in across]:
        raise InputError(*faults)


def _drop_unreadable_satellites(reading: Reading, blocks: Blocks) -> list[str]:
    """Drop the satellite rows with missing figures: no balance can show that those are zero."""
    frame, satellites = reading.frame, blocks.lines["S"]
    gaps = {i for i, j in (*frame.faults, *frame.marks) if i in satellites and j in reading.pairing.columns}
    for i in gaps:
        del satellites[i]
    return [f"{frame.row(i).capitalize()} has cells that are not numbers, so it is not kept." for i in sorted(gaps)]


def signed(values: Array, signs: dict[int, int]) -> Array:
    """Some rows, each times its sign."""
    return values[list(signs)] * np.array(list(signs.values()), float)[:, None] + 0.0


def component_names(lines: Sequence[Line]) -> list[str]:
    """Names, with the heading or code added to those that repeat."""
    names = [key(line.name) for line in lines]

    def distinct(line: Line) -> str:
        if names.count(key(line.name)) == 1:
            return line.name
        if wordiness(line.heading) == WORDS and line.heading != line.name:
            return f"{line.heading}: {line.name}"
        return next((f"{label}: {line.name}" for label in line.labels if label and label != line.name), line.name)

    return [distinct(line) for line in lines]


def _table(reading: Reading, blocks: Blocks, final: dict[str, Corner], notes: list[str]) -> Table:
    frame, pairing, lines, below = reading.frame, reading.pairing, blocks.lines, reading.below.values
    F = np.vstack([signed(reading.beside.values, lines["F"]), 0.0 - below[blocks.by_product]]).T
    if not F.size:
        raise InputError(f"{reading.place}, but no column is final demand. Give the cells of F with --range.")
    M, FM = _imports(reading, blocks, final.get("FM"), notes)
    FT = final_taxes(reading, blocks, final.get("FT"), notes)

    def names(block: str, stem: str) -> list[str]:
        return completed(component_names([frame.rows[i] for i in lines[block]]), stem, notes, f"of {block}")

    sectors = sector_names([frame.rows[i] for i in pairing.rows], [frame.columns[j] for j in pairing.columns])
    return Table(
        below[list(pairing.rows)],
        F,
        signed(below, lines["L"]),
        M,
        signed(below, lines["T"]).sum(axis=0, keepdims=True),
        completed(sectors, "Sector", notes, "of the sectors"),
        FM=FM,
        FT=FT,
        demand_labels=completed(_demand_labels(frame, blocks, F), "Final demand", notes, "of F"),
        value_added_labels=names("L", "Value added"),
        satellites=dict(zip(names("S", "Satellite"), below[list(lines["S"])], strict=True)),
    )


def _final_satellites(reading: Reading, blocks: Blocks, names: list[str], notes: list[str]) -> dict[str, Array]:
    """Final users' own jobs or emissions, on iotxl's own sheets. Other files may print anything in those cells."""
    own = {}
    for name, i in zip(names, blocks.lines["S"], strict=True):
        amounts = Corner({i: 1}, list(blocks.lines["F"])).values(reading, blocks)[0]
        if not amounts.any():
            continue
        if reading.frame.rows[i].heading == SATELLITE_HEADING:
            own[name] = amounts
            notes.append(f"Final users' own amounts (FS) were taken from {reading.frame.row(i)}, under final demand.")
        else:
            notes.append(f"Left out: the figures of {reading.frame.row(i)} under final demand.")
    return own


def _demand_labels(frame: Frame, blocks: Blocks, F: Array) -> list[str]:
    """The names of F's columns. One of imports says so in English, for the projection to know it by."""
    demand = [*(frame.columns[j] for j in blocks.lines["F"]), *(frame.rows[i] for i in blocks.by_product)]
    names = component_names(demand)
    for k, (line, total) in enumerate(zip(demand, F.sum(axis=0), strict=True)):
        if line.hints & Hint.IMPORTS and total < 0 and not re.search("(?i)impo", names[k]):
            names[k] += " (imports)"
    return names


def _imports(reading: Reading, blocks: Blocks, corner: Corner | None, notes: list[str]) -> tuple[Array, Array | None]:
    """M and FM, by product where the file has them so."""
    frame, rows = reading.frame, blocks.lines["M"]
    matrix = import_matrix(reading, list(rows))
    M = matrix.arranged(list(rows), signed(reading.below.values, rows))
    FM = None
    if corner:
        FM = matrix.arranged(list(corner.rows), corner.values(reading, blocks))
        rows = rows | corner.rows
    shared_out = [i for i in sorted(rows) if i not in matrix.product_of and frame.values[i].any()]
    if matrix.product_of and shared_out:
        notes.append(
            f"Imports in {listing(map(frame.row, shared_out))} are of no one product. They were shared among the "
            "products as each buyer's other imports are."
        )
    return M, FM
