"""A table, or one of its blocks, as a labelled DataFrame."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.totals import TableTotals
from iotxl.text import key, one_of

if TYPE_CHECKING:
    import pandas as pd

IMPORTS, TAXES = "Imports", "Taxes on products"
BLOCKS = ("Z", "F", "L", "M", "T", "FM", "FT", "S", "FS", "A")


def whole_frame(table: TableTotals) -> "pd.DataFrame":
    """Sectors, imports, taxes and value added, by sectors and final users. There are no totals."""
    values = np.block(
        [
            [table.Z, table.F],
            [table.M, table.FM.sum(axis=0, keepdims=True)],
            [table.T, table.FT],
            [table.L, np.zeros((len(table.L), len(table.demand_labels)))],
        ]
    )
    rows = followed_by(table.sectors, [IMPORTS, TAXES], "cost")
    rows = followed_by(rows, table.value_added_labels, "value added")
    return _frame(values, rows, followed_by(table.sectors, table.demand_labels, "final demand"))


def block_frame(table: TableTotals, block: str) -> "pd.DataFrame":
    sectors, users = table.sectors, table.demand_labels
    match one_of(block, BLOCKS, "block"):
        case "Z":
            return _frame(table.Z, sectors, sectors)
        case "F":
            return _frame(table.F, sectors, users)
        case "L":
            return _frame(table.L, table.value_added_labels, sectors)
        case "M":
            return _frame(table.imported_inputs, _import_labels(table.imported_inputs, sectors), sectors)
        case "T":
            return _frame(table.T, [TAXES], sectors)
        case "FM":
            return _frame(table.FM, _import_labels(table.FM, sectors), users)
        case "FT":
            return _frame(table.FT, [TAXES], users)
        case "S":
            return _named_rows(table.satellites, sectors)
        case "FS":
            return _named_rows(table.final_satellites, users)
        case _:
            return _frame(table.coefficients, sectors, sectors)


def followed_by(first: Sequence[str], more: Sequence[str], kind: str) -> list[str]:
    """Both lists of labels. One that is taken, as when households are a sector too, gets its `kind` in brackets."""
    labels, taken = list(first), set(map(key, first))
    for label in more:
        while key(label) in taken:
            label = f"{label} ({kind})"
        labels.append(label)
        taken.add(key(label))
    return labels


def _import_labels(imports: Array, sectors: Sequence[str]) -> Sequence[str]:
    return sectors if len(imports) > 1 else [IMPORTS]


def _named_rows(rows: dict[str, Array], columns: Sequence[str]) -> "pd.DataFrame":
    values = np.array([*rows.values()]).reshape(len(rows), len(columns))
    return _frame(values, list(rows), columns)


def _frame(values: Array, rows: Sequence[str], columns: Sequence[str]) -> "pd.DataFrame":
    import pandas as pd  # slow to load, and commands and buttons never need it

    return pd.DataFrame(values, index=list(rows), columns=list(columns), copy=True)
