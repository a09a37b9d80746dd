"""Solving x = f + x A for a large table, without factorising it.

Nearly all the time goes in reading the matrix, once a round. Large tables list their sectors region by region, or kind
by kind, so most of their flows lie near the diagonal. Each round therefore follows what is still unexplained through
several more steps along that band, which is cheap to read. The test for stopping uses the whole matrix, so the answer
does not depend on the order of the sectors; only the time does.
"""

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.fixed_point import Anderson

_TOLERANCE = 1e-12  # of each figure
_FLOOR = 1e-15  # of the mean figure, for those that are nearly zero
_MOST_ROUNDS = 80  # by then, factorising would have been quicker
_MEMORY = 15
_TILE = 128  # columns that are multiplied at once
_REACH = 64  # from the diagonal: the regions of most world tables have fewer sectors
_BAND_STEPS = 3  # more save no further round
_LEAST_SHARE = 0.4  # of all flows: a band with less saves too few rounds to pay for itself
_SAMPLE = 16  # one row in so many gives the sum of all flows closely enough


def iterate(known: Array, flows: Array, before: Array | float, after: Array | float) -> Array | None:
    """The rows x for which x = known + ((x * before) @ flows) * after, or None if they do not settle.

    Several rows cost little more than one.
    """
    band = _Band(flows)
    steps = _BAND_STEPS if band.share >= _LEAST_SHARE else 0
    mixers = [Anderson(_MEMORY) for _ in known]
    points, images = np.zeros(known.shape), known
    for _ in range(_MOST_ROUNDS):
        unexplained = step = images - points
        for _ in range(steps):
            step = unexplained + band.product(step * before) * after
        targets = points + step
        points = np.array([mixer.propose(points[row], targets[row]) for row, mixer in enumerate(mixers)])

        images = known + ((points * before) @ flows) * after
        sizes = np.abs(images)
        if (np.abs(images - points) <= _TOLERANCE * sizes + _FLOOR * sizes.mean(axis=1, keepdims=True)).all():
            return images
    return None


class _Band:
    """The cells of a square matrix that lie near its diagonal, as tiles from left to right.

    They only steer the iteration, so single precision will do. `share` is roughly their part of the matrix's sum.
    """

    def __init__(self, matrix: Array) -> None:
        self._tiles = []
        for left in range(0, len(matrix), _TILE):
            rows = slice(max(left - _REACH, 0), left + _TILE + _REACH)
            self._tiles.append((rows, matrix[rows, left : left + _TILE].astype(np.float32)))
        inside = sum(float(tile.sum()) for _, tile in self._tiles)
        self.share = float(ratio(inside, _SAMPLE * matrix[::_SAMPLE].sum()))

    def product(self, vectors: Array) -> Array:
        single = vectors.astype(np.float32)
        return np.hstack([single[:, rows] @ tile for rows, tile in self._tiles])
