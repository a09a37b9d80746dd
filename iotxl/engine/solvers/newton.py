"""A few smooth equations in a few bounded unknowns."""

from collections.abc import Callable

import numpy as np

from iotxl.engine.arrays import Array

_STEPS = 40
_HALVINGS = 8
_NUDGE = 1e-6  # for derivatives by differences; the unknowns are of order 1
_SINGULAR = 1e-6  # below this share of the largest, a derivative is the noise of those differences
_SLOW = 0.99  # a step that leaves more than this share of the errors shows that there is no exact answer


def closest(errors: Callable[[Array], Array], low: Array, high: Array, tolerance: float) -> Array:
    """The point within the bounds, from zero on, whose errors are zero; or the least that Gauss-Newton steps reach.

    The caller must check whether the equations hold there.
    """
    point = np.zeros(len(low))
    now = errors(point) if len(low) else point
    for _ in range(_STEPS):
        if not now.size or np.abs(now).max() <= tolerance:
            break
        step = _step(errors, point, now, low, high)
        for _ in range(_HALVINGS):
            trial = np.clip(point + step, low, high)
            then = errors(trial)
            if then @ then < now @ now:
                break
            step = step / 2
        else:
            break
        is_slow = then @ then > _SLOW * (now @ now)
        point, now = trial, then
        if is_slow:
            break
    return point


def _step(errors: Callable[[Array], Array], point: Array, now: Array, low: Array, high: Array) -> Array:
    """Newton's step. An unknown that is pressed against its bound stays there, and its own equation is left aside."""
    nudges = np.where(point >= high, -_NUDGE, _NUDGE)
    slopes = np.column_stack([(errors(point + move) - now) / move.sum() for move in np.diag(nudges)])
    free = np.ones(len(point), bool)
    while True:
        step = np.zeros(len(point))
        step[free] = np.linalg.lstsq(slopes[np.ix_(free, free)], -now[free], rcond=_SINGULAR)[0]
        pressed = ((point <= low) & (step < 0)) | ((point >= high) & (step > 0))
        if not pressed.any() or not (free & ~pressed).any():
            return step * ~pressed
        free &= ~pressed
