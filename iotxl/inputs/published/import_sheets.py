"""An import matrix apart from its table: further down, on another sheet, or as another table of a list."""

from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.cells import Book, Grid
from iotxl.inputs.named import Found
from iotxl.inputs.published.frame import Frame, Line, slack
from iotxl.inputs.published.import_matrix import with_shared_out
from iotxl.inputs.published.matching import match_labels
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.search import frames_in, frames_on
from iotxl.inputs.published.survey import Survey, decimal_marks
from iotxl.inputs.published.words import Hint, hints_in
from iotxl.text import listing

_SPARE_ROWS = 8  # besides a row for each product, a matrix has a heading, a header and perhaps some totals


def import_frames(book: Book, is_list: bool) -> list[Frame]:
    """The frames whose names speak of imports. Other sheets are not opened for this."""
    frames = []
    for sheet in book.sheet_names:
        if hints_in(sheet) & Hint.IMPORTS or (is_list and len(book.sheet_names) == 1):
            starts = frames_in(book, sheet, decimal_marks(book.grid(sheet))[0])
            frames += [frame for frame in map(next, starts) if hints_in(frame.name) & Hint.IMPORTS]
    return frames


def import_frames_below(book: Book, reading: Reading) -> list[Frame]:
    """The frames under the first heading below a table that speaks of imports, as on iotxl's own sheets."""
    own = reading.frame
    if not own.sheet:
        return []
    grid = book.grid(own.sheet)
    last = own.rows[max(*reading.pairing.rows, *reading.rows)].position
    below = [i for i in grid.rows if i > last]
    for k, i in enumerate(below):
        first, *others = (cell for cell in grid.rows[i] if cell is not None)
        if isinstance(first, str) and not others and hints_in(first) & Hint.IMPORTS:
            rows = below[k : k + len(reading.pairing.rows) + _SPARE_ROWS]
            part = Grid(grid.name, {row: grid.rows[row] for row in rows})
            starts = frames_on(Survey(part, decimal_marks(grid)[0]))
            return [replace(frame, name=first) for frame in map(next, starts)]
    return []


def with_import_matrix(found: Found, reading: Reading, frames: list[Frame]) -> Found:
    """The table with M and FM by product, as far as one of the frames adds up to them in every column."""
    table, own = found.table, reading.frame
    products = [own.rows[i] for i in reading.pairing.rows]
    buyers = [own.columns[j] for j in reading.pairing.columns]
    users = [Line(k, (label,)) for k, label in enumerate(table.demand_labels)]
    for frame in frames:
        M = _split(table.M[0], frame, products, buyers, own.step)
        FM = _split(table.FM.sum(axis=0), frame, products, users, own.step)
        if M is None and FM is None:
            continue
        blocks = {name: block for name, block in (("M", M), ("FM", FM)) if block is not None}
        note = (
            f'Imports by product were taken from "{frame.name}", '
            f"and its rounding was shared out to agree with {listing(blocks)}."
        )
        return replace(found, table=table._with(**blocks), notes=[*found.notes, note])
    return found


def _split(totals: Array, frame: Frame, products: list[Line], buyers: list[Line], step: float) -> Array | None:
    """Each buyer's imports by product, or None unless the frame's figures come to the `totals`, up to rounding."""
    rows = match_labels(dict(enumerate(products)), dict(enumerate(frame.rows)))
    columns = match_labels(dict(enumerate(buyers)), dict(enumerate(frame.columns)))
    matrix = np.zeros((len(products), len(buyers)))
    matrix[np.ix_(list(rows), list(columns))] = frame.values[np.ix_(list(rows.values()), list(columns.values()))]
    gaps = totals - matrix.sum(axis=0)
    if not matrix.any() or (np.abs(gaps) > slack(max(step, frame.step), len(products) + 1, totals)).any():
        return None
    return with_shared_out(matrix, gaps)
