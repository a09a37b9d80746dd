"""The record of a change that iotxl made to a user's numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.text import figure

NEGLIGIBLE = 1e-9  # relative changes below this are floating-point noise
ALL = "All"


@dataclass(frozen=True)
class Adjustment:
    """`variable` of `sector` (or of "All") was moved from `before` to `after`, for `reason`.

    It is `requested` if it only carries out something else that the user stated, such as a closing.
    """

    variable: str
    sector: str
    before: float
    after: float
    reason: str
    requested: bool = False

    def as_requested(self) -> "Adjustment":
        return replace(self, requested=True)

    def __str__(self) -> str:
        return f"{self.variable}, {self.sector}: {figure(self.before)} became {figure(self.after)}. {self.reason}"


def by_sector(
    variable: str, sectors: Sequence[str], before: Array, after: Array, size: Array, reason: str
) -> list[Adjustment]:
    """One adjustment for each sector whose figure moved by more than noise, judged against its `size`."""
    moved = np.flatnonzero(np.abs(after - before) > NEGLIGIBLE * np.abs(size))
    return [Adjustment(variable, sectors[i], float(before[i]), float(after[i]), reason) for i in moved.tolist()]
