"""An analyst's workings beside and below an illustrative table, with every choice made by a seed."""

import sys
from collections import Counter

import numpy as np

from iotxl import InputError
from iotxl.inputs.cells import Fault
from tests.published.files import found_in
from tests.published.layouts import Office, outcome

ERROR = Fault.error("#DIV/0!")
ROW_LABELS = ["Value added share", "Value added", "Imports", "Output multiplier", "Employment coefficient", "Kq", None]
COLUMN_LABELS = ["Export ratio", "Exports", "Forward linkage", "Difference", "Kq", None]
MATRICES = ["coefficients", "inverse"]
KINDS = ["ratios", "per cent", "zeros", *MATRICES, "remark"]


def _figures(rng, kind, n):
    """The lines of one piece of workings, each with a cell for each sector."""
    A = rng.dirichlet(np.ones(2 * n), n).T[:n]
    lines = {
        "ratios": rng.random((rng.integers(1, 5), n)),
        "per cent": 100 * rng.random((1, n)),
        "zeros": np.zeros((2, n)),
        "coefficients": A,
        "inverse": np.linalg.inv(np.eye(n) - A),
        "remark": np.zeros((0, n)),
    }[kind].tolist()
    if rng.random() < 0.4:  # a sector with no output to divide by
        k = rng.integers(n)
        lines = [[*line[:k], ERROR, *line[k + 1 :]] for line in lines]
    return lines


def _label(rng, kind, sector, labels):
    if kind in MATRICES:
        return sector
    label = rng.choice(labels)
    return "Check" if kind == "zeros" else label


def _place(layout):
    """The first row and column of Z, found by its first figure."""
    first = layout.blocks["Z"][0, 0]
    return next((i, row.index(first)) for i, row in enumerate(layout.rows) if first in row)


def with_workings(layout, seed):
    """The layout's rows, with one to three pieces of workings below it, beside it, or both."""
    rng, n = np.random.default_rng(seed), len(layout.names)
    top, left = _place(layout)
    cells = {(i, j): cell for i, row in enumerate(layout.rows) for j, cell in enumerate(row) if cell is not None}
    bottom, right = (max(place) for place in zip(*cells, strict=True))
    for kind in rng.choice(KINDS, rng.integers(1, 4)):
        lines, is_matrix = _figures(rng, kind, n), kind in MATRICES
        is_labelled, gap = rng.random() < 0.7, int(rng.integers(is_matrix, 3))
        piece = {}
        if rng.random() < 0.5:
            bottom += gap + 1
            if is_matrix or kind == "remark":
                piece[bottom, left - 1] = "My workings"
                piece |= {(bottom + 1, left + k): name for k, name in enumerate(layout.names) if is_labelled and lines}
                bottom += 2
            for k, line in enumerate(lines):
                label = _label(rng, kind, layout.names[k], ROW_LABELS)
                piece[bottom + k, left - 1] = label if is_labelled else None
                piece |= {(bottom + k, left + j): cell for j, cell in enumerate(line)}
            bottom += len(lines) - 1
        else:
            right += gap + 1
            if is_matrix or kind == "remark":
                names = layout.names if is_matrix else ["see note"]
                piece |= {(top + k, right): name for k, name in enumerate(names) if is_labelled}
                right += 1
            for k, line in enumerate(lines):
                label = _label(rng, kind, layout.names[k], COLUMN_LABELS)
                piece[top - 1, right + k] = label if is_labelled else None
                piece |= {(top + i, right + k): cell for i, cell in enumerate(line)}
            right += len(lines) - 1
        cells |= piece
    height, width = (max(place) + 1 for place in zip(*cells, strict=True))
    return [[cells.get((i, j)) for j in range(width)] for i in range(height)]


def outcome_with_workings(seed):
    """What workings change in a layout, or "same". None if it is not read rightly even without them."""
    layout = Office(seed, n=[5, 8, 12, 25, 40][seed % 5]).wide()
    if outcome(layout) != "read":
        return None
    clean = found_in(layout.rows)
    try:
        found = found_in(with_workings(layout, seed))
    except InputError:
        return "refused"
    blocks = ("Z", "F", "L", "M", "T", "FM", "FT")
    changed = [name for name in blocks if not np.array_equal(getattr(found.table, name), getattr(clean.table, name))]
    changed += ["S"] * (list(found.table.satellites) != list(clean.table.satellites))
    changed += ["cautions"] * (found.cautions != clean.cautions)
    return " ".join(changed) or "same"


if __name__ == "__main__":
    print(Counter(outcome_with_workings(seed) for seed in range(*map(int, sys.argv[1:]))))
