"""Anderson acceleration of a fixed-point iteration (Walker and Ni, 2011)."""

from collections.abc import Callable

import numpy as np

from iotxl.engine.arrays import Array


class Anderson:
    """Proposes the next point as the mix of recent steps whose residuals cancel best."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._images: list[Array] = []
        self._residuals: list[Array] = []

    def forget(self) -> None:
        self._images.clear()
        self._residuals.clear()

    def propose(self, point: Array, image: Array, weights: Array | float = 1.0) -> Array:
        """The next point to try, given that the plain iteration takes `point` to `image`."""
        residual = (image - point) * weights
        self._images = [*self._images[-self._memory :], image]
        self._residuals = [*self._residuals[-self._memory :], residual]
        if len(self._images) == 1:
            return image
        changes = np.array(self._residuals[:-1]) - residual
        gram = changes @ changes.T
        gram.flat[:: len(gram) + 1] *= 1 + 1e-12
        try:
            mix = np.linalg.solve(gram, -(changes @ residual))
        except np.linalg.LinAlgError:
            self.forget()
            return image
        return image + mix @ (np.array(self._images[:-1]) - image)


def settle(step: Callable[[Array], Array], start: Array, scale: Array, rounds: int = 80) -> None:
    """Call `step` until it returns its argument, to 1e-11 of `scale`, or the rounds run out."""
    anderson, point = Anderson(8), start
    for _ in range(rounds):
        image = step(point)
        if (np.abs(image - point) <= 1e-11 * np.maximum(scale, np.abs(image))).all():
            return
        proposal = anderson.propose(point, image, 1 / scale)
        point = proposal if (np.abs(proposal - image) <= 0.5 * np.abs(image) + 1e-9 * scale).all() else image
