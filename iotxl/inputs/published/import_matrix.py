"""Imports by product: which rows of M list the sectors' products, and in what order."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import MOST_ORIGINS
from iotxl.inputs.published.matching import match_labels
from iotxl.inputs.published.reading import Reading


@dataclass(frozen=True)
class ImportMatrix:
    """`product_of` gives, for each row of imports that is one product's, which of the `size` sectors makes it."""

    product_of: dict[int, int]
    size: int

    def arranged(self, rows: list[int], values: Array) -> Array:
        """Some rows of imports as a row for each product, or as one row if none of them is a product's.

        A row of no product, such as freight on imports, is shared out as each buyer's other imports are. Every
        column keeps its sum.
        """
        is_product = np.array([i in self.product_of for i in rows], bool)
        if not values[is_product].any():
            return values.sum(axis=0, keepdims=True)
        matrix = np.zeros((self.size, values.shape[1]))
        np.add.at(matrix, [self.product_of[i] for i in rows if i in self.product_of], values[is_product])
        return with_shared_out(matrix, values[~is_product].sum(axis=0))


def with_shared_out(matrix: Array, amounts: Array) -> Array:
    """A matrix with an amount added to each column, in proportion to the size of its cells."""
    weights = np.abs(matrix)
    usual = weights.sum(axis=1, keepdims=True)  # for a column that is empty
    weights = np.where(weights.any(axis=0), weights, usual)
    return np.asarray(matrix + ratio(weights, weights.sum(axis=0)) * amounts)


def import_matrix(reading: Reading, imports: list[int]) -> ImportMatrix:
    """The products among the rows of imports. Several matrices, one for each origin, add up."""
    n = len(reading.pairing.rows)
    runs = [group for group in reading.below.groups if len(group) > 1 and set(group) <= set(imports)]
    if not runs and len(imports) == n > MOST_ORIGINS:  # given by range, under labels that say nothing
        runs = [imports]
    product_of: dict[int, int] = {}
    for run in runs:
        product_of |= _products(reading, run)
    return ImportMatrix(product_of, n)


def _products(reading: Reading, run: list[int]) -> dict[int, int]:
    """Each row's product: by label if every row with figures has a sector's, or else by order if there is one each."""
    frame, sectors = reading.frame, reading.pairing.rows
    products = {k: frame.rows[i] for k, i in enumerate(sectors)}
    by_label = match_labels({i: frame.rows[i] for i in run}, products, loosely=True)
    unmatched = [i for i in run if i not in by_label and frame.values[i].any()]
    if not unmatched:
        return by_label
    by_order = dict(zip(run, range(len(sectors)), strict=False))
    if len(run) == len(sectors) and by_label.items() <= by_order.items():
        return by_order
    has_every_product = len(by_label) == len(sectors)
    return by_label if has_every_product else {}
