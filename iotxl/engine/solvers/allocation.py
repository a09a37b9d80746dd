"""Spreading a new total over the cells that make it up."""

import numpy as np

from iotxl.engine.arrays import Array

MOSTLY_ONE_SIGN = 0.25  # net sum over gross sum, below which cells nearly cancel


def positive_root(p: Array, q: Array, total: Array) -> Array:
    """The r > 0 with p r - q / r = total, for p, q >= 0. It is 0, infinite or NaN where no such r exists."""
    with np.errstate(all="ignore"):
        root = np.hypot(total, 2 * np.sqrt(p) * np.sqrt(q))
        return np.where(total > 0, (total + root) / (2 * p), np.where(q > 0, 2 * q / (root - total), 0 / p))


def spread(cells: Array, total: float, growth: float = 1.0) -> Array:
    """Cells that add up to `total`, keeping their shares and signs as far as can be. Some cell must be non-zero.

    Cells are scaled in proportion. Where they nearly cancel (exports less imports, say), that would blow them up, so
    after the general `growth` positive cells are scaled one way and negative cells the other, as in GRAS.
    """
    positive, negative = float(cells[cells > 0].sum()), -float(cells[cells < 0].sum())
    net = positive - negative
    one_sign = positive == 0 or negative == 0
    if total == 0:
        return 0 * cells
    if one_sign or (net * total > 0 and (is_clear(cells) or total / (net * growth) <= 2)):
        return cells * (total / net)
    return _opposed(growth * cells, total)


def _opposed(cells: Array, total: float) -> Array:
    """Cells of both signs with a new total: the positive ones times a factor, the negative ones divided by it."""
    factor = positive_root(cells[cells > 0].sum(), -cells[cells < 0].sum(), np.array(total))
    return np.where(cells > 0, cells * factor, cells / factor)


def is_clear(cells: Array) -> bool:
    """Whether the sum of the cells stands well clear of zero."""
    return bool(abs(cells.sum()) > MOSTLY_ONE_SIGN * np.abs(cells).sum())


def shift(block: Array, change: Array) -> Array:
    """Add `change` to each row's sum, in proportion to the size of its cells. An empty row uses the largest column."""
    weights = np.abs(block)
    weights[~weights.any(axis=1), weights.sum(axis=0).argmax()] = 1
    shares = change / weights.sum(axis=1)
    result = block + weights * shares[:, None]
    for i in np.flatnonzero((np.abs(shares) > 0.5) & (block > 0).any(axis=1) & (block < 0).any(axis=1)):
        result[i] = _opposed(block[i], block[i].sum() + change[i])  # so large a change could flip a sign
    return result


def spread_rows(block: Array, totals: Array, growth: float = 1.0) -> Array:
    """`spread` for each row. Every row must have a non-zero cell."""
    is_mixed = (block > 0).any(axis=1) & (block < 0).any(axis=1)
    result = block * (totals / np.where(is_mixed, 1, block.sum(axis=1)))[:, None]
    for i in np.flatnonzero(is_mixed):
        result[i] = spread(block[i], totals[i], growth)
    return result
