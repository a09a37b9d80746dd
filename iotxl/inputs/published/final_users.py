"""The corner of a table: the imports that final users buy (FM), and the taxes on products that they pay (FT)."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.inputs.published.blocks import Blocks
from iotxl.inputs.published.frame import Cells, Frame, slack
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.words import Hint, says
from iotxl.text import figure, listing

_VISITORS = r"non ?resident, ^(purnr|op nres)$, gebietsfremd, no residentes, non residenti"


@dataclass(frozen=True)
class Corner:
    """Where some rows, each with its sign, cross some columns of F."""

    rows: dict[int, int]
    columns: list[int]

    def values(self, reading: Reading, blocks: Blocks) -> Array:
        """A row for each of its rows, and a column for each column of the table's F."""
        demand = blocks.lines["F"]
        column_signs = [sign if j in self.columns else 0 for j, sign in demand.items()]
        cells = reading.frame.values[np.ix_(list(self.rows), list(demand))]
        cells = cells * np.outer(list(self.rows.values()), column_signs) + 0.0
        return np.pad(cells, [(0, 0), (0, len(blocks.by_product))])


def corners(reading: Reading, blocks: Blocks, given: dict[str, Corner]) -> dict[str, Corner]:
    """FM and FT, where the file has them. They continue the rows of M and T, unless their ranges are `given`."""
    rows = {
        "FM": blocks.lines["M"] | _bought_abroad(reading, blocks),
        "FT": blocks.lines["T"] | _taxes_among_incomes(reading, blocks),
    }
    found = {}
    for name, own in rows.items():
        corner = given.get(name) or Corner(dict(sorted(own.items())), list(blocks.lines["F"]))
        columns = [j for j in corner.columns if j in blocks.lines["F"]]
        uses = [j for j in columns if not _repeats_row_totals(reading, blocks, list(corner.rows), j)]
        if reading.frame.values[np.ix_(list(corner.rows), uses)].any():
            found[name] = Corner(corner.rows, uses)
    return found


def _bought_abroad(reading: Reading, blocks: Blocks) -> dict[int, int]:
    """Rows of imports that no sector buys: what residents spend abroad, and the cif/fob adjustment.

    What visitors spend is an export. Its row counts only if it moves that sum from households to exports, and so
    adds up to zero. Deducted from households alone, it would pass for a negative import.
    """
    frame, found = reading.frame, {}
    for i, sign in reading.rows.items():
        cells = frame.values[i, list(blocks.lines["F"])]
        if not frame.rows[i].hints & Hint.ABROAD or reading.below.values[i].any() or not cells.any():
            continue
        is_visitors = any(says(_VISITORS, label) for label in frame.rows[i].labels)
        if not is_visitors or abs(cells.sum()) <= frame.step:
            found[i] = sign
    return found


def _taxes_among_incomes(reading: Reading, blocks: Blocks) -> dict[int, int]:
    """Older tables have one row of indirect taxes, within value added. What final users pay of it is on products."""
    rows = reading.frame.rows
    return {i: sign for i, sign in blocks.lines["L"].items() if rows[i].hints & Hint.TAX and paid(reading, blocks, i)}


def paid(reading: Reading, blocks: Blocks, i: int) -> float:
    """The sum of a row under the columns of final demand."""
    demand = blocks.lines["F"]
    return float(reading.frame.values[i, list(demand)] @ np.array(list(demand.values())))


def _repeats_row_totals(reading: Reading, blocks: Blocks, rows: list[int], j: int) -> bool:
    """Whether a column of F holds, in these rows, the sum of the rest of each: the OECD's IMPO does, for example."""
    frame = reading.frame
    is_imports = frame.columns[j].hints & Hint.IMPORTS and not frame.columns[j].hints & Hint.DEMAND
    cells = frame.values[rows, j]
    if not cells.any() or (reading.beside.values[j].any() and not is_imports):
        return False
    others = [*reading.pairing.columns, *(other for other in blocks.lines["F"] if other != j)]
    rest = frame.values[np.ix_(rows, others)].sum(axis=1)
    repeats: Mask = np.abs(np.abs(cells) - np.abs(rest)) <= slack(frame.step, len(others) + 1, rest)
    if is_imports:  # its label is evidence already, so a misprint or two do not matter
        return bool(repeats[cells != 0].mean() > 0.5)
    return bool(repeats[cells != 0].all())


def _within(cells: Cells, found: dict[str, Corner]) -> list[str]:
    return [text for (i, j), text in cells.items() if any(i in own.rows and j in own.columns for own in found.values())]


def unreadable_cells(frame: Frame, found: dict[str, Corner]) -> list[str]:
    """A caution if FM or FT has text or errors. The rest of the table is sound, so it is read without both."""
    faults = _within(frame.faults, found)
    if not faults:
        return []
    return [f"Check FM and FT: final users' imports and taxes were not read, because {faults[0]}"]


def missing_cells(frame: Frame, found: dict[str, Corner]) -> list[str]:
    """A note of the marks such as ":" in FM and FT, for which no sector's balance can vouch."""
    marks = _within(frame.marks, found)
    if not marks:
        return []
    return [f"Check FM and FT: cells marked as missing were read as zero: {listing(marks, 4)}."]


def final_taxes(reading: Reading, blocks: Blocks, corner: Corner | None, notes: list[str]) -> Array | None:
    """FT. Margins that buyers pay are traders' sales too, so their column takes them back, and they add no GDP."""
    frame, demand = reading.frame, list(blocks.lines["F"])
    FT = corner.values(reading, blocks) if corner else None
    if not blocks.margins:
        return FT
    margins = sum(reading.below.values[i].sum() + paid(reading, blocks, i) for i in blocks.margins)
    columns = [k for k, j in enumerate(demand) if frame.columns[j].hints & Hint.MARGIN]
    note = f"The margins in {listing(map(frame.row, blocks.margins))} are a cost that the table gives to no seller. "
    if abs(margins) <= reading.rounding.sum():
        notes.append(f"{note}They are kept with taxes on products (T), and cancel out of the country's total.")
    elif FT is not None and columns:
        FT[0, columns[0]] -= margins
        notes.append(
            f"{note}They are kept with taxes on products (T), and FT takes them back under "
            f"{frame.column(demand[columns[0]])}, so that they cancel out of the country's total."
        )
    else:
        notes.append(f"{note}They are kept with taxes on products (T), which are {figure(margins)} larger for it.")
    return FT


def unkept_incomes(reading: Reading, blocks: Blocks, found: dict[str, Corner]) -> list[str]:
    """A warning of value added under final demand, as in old tables that have government pay its own staff."""
    kept = {i for corner in found.values() for i in corner.rows}
    amounts = {i: sign * paid(reading, blocks, i) for i, sign in blocks.lines["L"].items() if i not in kept}
    rows = [i for i, amount in amounts.items() if amount]
    if not rows:
        return []
    return [
        f"Check GDP: it is {figure(sum(amounts.values()))} less than the file's. That much value added stands under "
        f"final demand, in {listing(map(reading.frame.row, rows))}, and belongs to no sector, so it is left out."
    ]
