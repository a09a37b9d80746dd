"""Anderson acceleration of a fixed-point iteration (Walker and Ni, 2011)."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from iotxl.engine.arrays import Array

Result = TypeVar("Result")
_ROUNDS = 80
_ROUNDING = 1e3  # times the tolerance: a point that still wavers by less is lost in the rounding of each step


class Anderson:
    """Proposes the next point as the mix of recent steps whose residuals cancel best."""

    def __init__(self, memory: int) -> None:
        self._memory, self._count = memory, 0
        self._last: tuple[Array, Array] | None = None
        self._moves = self._changes = np.empty((0, 0))  # from one step to the next: of the image, and of the residual
        self._gram = np.empty((memory, memory))

    def forget(self) -> None:
        self._last, self._count = None, 0

    def propose(self, point: Array, image: Array, weights: Array | float = 1.0) -> Array:
        """The next point to try, given that the plain iteration takes `point` to `image`."""
        residual = (image - point) * weights
        last, self._last = self._last, (image, residual)
        if last is None:
            self._moves, self._changes = np.empty((2, self._memory, len(image)))
            return image
        slot, self._count = self._count % self._memory, self._count + 1
        used = min(self._count, self._memory)
        self._moves[slot], self._changes[slot] = image - last[0], residual - last[1]
        changes, gram = self._changes[:used], self._gram[:used, :used]
        gram[slot] = gram[:, slot] = changes @ changes[slot]
        gram[slot, slot] *= 1 + 1e-12
        try:
            return image - np.linalg.solve(gram, changes @ residual) @ self._moves[:used]
        except np.linalg.LinAlgError:
            self.forget()
            return image


def settle(
    step: Callable[[Array], tuple[Array, Result]], start: Array, scale: Array, tolerance: float
) -> tuple[Result, bool]:
    """Call `step`, which gives the next point and a result, until the point stays within `tolerance` of `scale`.

    Returns the last result, and whether the point had settled.
    """
    anderson, point = Anderson(8), start
    for _ in range(_ROUNDS):
        image, result = step(point)
        change = (np.abs(image - point) / np.maximum(scale, np.abs(image))).max()
        if change <= tolerance:
            return result, True
        proposal = anderson.propose(point, image, 1 / scale)
        is_tame = (np.abs(proposal - image) <= 0.5 * np.abs(image) + 1e-9 * scale).all()
        point = proposal if is_tame else image
    return result, bool(change <= _ROUNDING * tolerance)
