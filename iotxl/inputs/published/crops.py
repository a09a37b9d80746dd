"""Where a table may end, on a sheet whose workings hide it altogether. Only a table that balances confirms a cut."""

from collections.abc import Iterator

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.cells import Area
from iotxl.inputs.published.edges import holds_ratios
from iotxl.inputs.published.survey import FAULT, NUMBER, Survey

_NEAR_LARGEST = 0.5  # the first line this near to the largest is the table's own, and not a scenario made from it
_MATRIX = 3  # so many lines of ratios in a row are workings, where one may be a stray within the table
_ALL = slice(None)


def crops(survey: Survey) -> Iterator[tuple[Survey, str]]:
    """The sheet cut off below and to the right, wherever workings may begin, each with a note that says so."""
    for height in _extents(survey.rows, survey.values, survey.kinds):
        upper = survey.part(slice(height), _ALL)
        for width in _extents(upper.columns, upper.values.T, upper.kinds.T):
            if (height, width) != survey.values.shape:
                part = upper.part(_ALL, slice(width))
                kept = Area("", 0, 0, part.rows[-1], part.columns[-1])
                yield part, f"Left out, as outside the table: all beyond {kept.cells}."


def _extents(positions: list[int], values: Array, kinds: Array) -> list[int]:
    """How many rows the table may have: up to some ratios or errors, up to a blank row, or all of them.

    A table reaches at least as far as its largest row, which is its output or a part of its value added.
    """
    sizes, count = np.abs(values).sum(axis=1), len(positions)
    later = range(int(np.argmax(sizes >= _NEAR_LARGEST * sizes.max())) + 1, count)
    workings = [k for k in later if holds_ratios(values[k]) or ((kinds[k] == FAULT).any() and not sizes[k])]
    first_working = min(workings, default=count)
    in_a_row = zip(workings, workings[_MATRIX - 1 :], strict=False)
    first_matrix = next((first for first, last in in_a_row if last - first < _MATRIX), first_working)
    last_figures = np.flatnonzero((kinds == NUMBER).any(axis=1)).max(initial=0)
    after_blank = [k for k in later if positions[k] > positions[k - 1] + 1 and k <= last_figures]
    before_matrix = [k for k in after_blank if k < first_matrix]
    return list(dict.fromkeys([first_working, first_matrix, *before_matrix[-1:], *before_matrix[:1], count]))
