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
    """One change that iotxl made to your numbers.

    Attributes:
        variable: What was changed, such as "Final demand".
        sector: Whose it is, or "All".
        before: The figure as it was given.
        after: The figure in the result.
        reason: Why, in a sentence.
        requested: Whether it only carries out something else that you stated, such as a closing.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 201], [100, 150], sectors=["Oil", "Goods"])
        >>> change = iotxl.balance(table).adjustments[0]
        >>> change.variable, change.sector, change.before, change.after
        ('Final demand', 'Goods', 201.0, 200.0)
    """

    variable: str
    sector: str
    before: float
    after: float
    reason: str
    requested: bool = False

    def as_requested(self) -> "Adjustment":
        """The same change, marked as one that you asked for.

        Returns:
            A copy in which `requested` is True.

        Example:
            >>> import iotxl
            >>> iotxl.Adjustment("Output", "Oil", 100, 0, "It closes.").as_requested().requested
            True
        """
        return replace(self, requested=True)

    def __str__(self) -> str:
        return f"{self.variable}, {self.sector}: {figure(self.before)} became {figure(self.after)}. {self.reason}"


def by_sector(
    variable: str, sectors: Sequence[str], before: Array, after: Array, size: Array, reason: str
) -> list[Adjustment]:
    """One adjustment for each sector whose figure moved by more than noise, judged against its `size`."""
    moved = np.flatnonzero(np.abs(after - before) > NEGLIGIBLE * np.abs(size))
    return [Adjustment(variable, sectors[i], float(before[i]), float(after[i]), reason) for i in moved.tolist()]
