"""An import matrix that stands apart from its table: on a sheet of its own, or as another table of a list."""

from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.cells import Book
from iotxl.inputs.named import Found
from iotxl.inputs.published.frame import Frame, Line, slack
from iotxl.inputs.published.import_matrix import with_shared_out
from iotxl.inputs.published.matching import match_labels
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.search import frames_in
from iotxl.inputs.published.survey import decimal_marks
from iotxl.inputs.published.words import Hint, hints_in


def import_frames(book: Book, is_list: bool) -> list[Frame]:
    """The frames whose names speak of imports. Other sheets are not opened for this."""
    frames = []
    for sheet in book.sheet_names:
        if hints_in(sheet) & Hint.IMPORTS or (is_list and len(book.sheet_names) == 1):
            starts = frames_in(book, sheet, decimal_marks(book.grid(sheet))[0])
            frames += [frame for frame in map(next, starts) if hints_in(frame.name) & Hint.IMPORTS]
    return frames


def with_import_matrix(found: Found, reading: Reading, frames: list[Frame]) -> Found:
    """The table with M and FM by product, if one of the frames adds up to M in every sector."""
    table, own = found.table, reading.frame
    products = [own.rows[i] for i in reading.pairing.rows]
    buyers = [own.columns[j] for j in reading.pairing.columns]
    for frame in frames:
        M = _split(table.M[0], frame, products, buyers, own.step)
        if M is None:
            continue
        users = [Line(k, (label,)) for k, label in enumerate(table.demand_labels)]
        FM = _split(table.FM[0], frame, products, users, own.step)
        note = f'Imports by product were taken from "{frame.name}", and its rounding was shared out to agree with M.'
        table = table._with(M=M, FM=table.FM if FM is None else FM)
        return replace(found, table=table, notes=[*found.notes, note])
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
