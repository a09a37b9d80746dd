"""What a window is given: statements as sums of cells, and the structure that the economy is to have."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.tables.table import Table

Side = Literal["demand", "costs", "output"]
REPLACES_IMPORTS = -1  # an outlet is this, or the number of a column of F
MET = 1e-7  # the relative difference within which a statement counts as met


@dataclass(frozen=True, eq=False, kw_only=True)
class Sum:
    """A statement about some `cells` (see `Cells`): their `total`, or else a value for `each`.

    `source` says where it was typed, and `variable` and `sector` what it is called. Its `width` is the number of
    sectors that it names: the narrower statement is the more specific. One that `is_economy_wide` fixes the total of
    GDP, value added or output, and no sector's part in it.
    """

    source: str
    variable: str
    sector: str
    side: Side
    cells: Array
    width: int
    total: float | None = None
    each: Array | None = None
    outlet: int | None = None
    is_economy_wide: bool = False

    def scaled(self, factor: float) -> "Sum":
        if self.total is None:
            return replace(self, each=factor * np.asarray(self.each))
        return replace(self, total=factor * self.total)

    def at(self, values: Array) -> "Sum":
        """The same statement, of the figures that its cells have reached."""
        if self.total is None:
            return replace(self, each=values[self.cells])
        return replace(self, total=float(values[self.cells].sum()))

    def holds_in(self, values: Array, tolerance: float = MET) -> bool:
        """Whether it holds. A total that nearly cancels is judged against a thousandth of its cells."""
        own = values[self.cells]
        if self.total is None:
            return bool(np.allclose(own, np.asarray(self.each), rtol=tolerance, atol=0))
        return bool(abs(own.sum() - self.total) <= tolerance * max(abs(self.total), 1e-3 * np.abs(own).sum()))


@dataclass(frozen=True)
class Structure:
    """The economy after a window's structural changes, before it grows.

    `table` has the coefficients; its columns add up to output, but its rows need not. `held` marks the coefficients
    (Z, then the rows of costs) that no balancing may change, and `import_odds` gives the imported over
    domestic inputs that some sets of buyers must keep.
    `switch` moves final users to other suppliers, once their demand is known. `decided`
    marks sectors whose output the changes decide, and `settled_buyers` the sectors and final users whose imports.
    """

    table: Table
    held: Mask | None = None
    import_odds: list[tuple[Array, float]] = field(default_factory=list)
    switch: Callable[[Array], Array] | None = None
    decided: Array = field(default_factory=lambda: np.zeros(0, int))
    settled_buyers: Array = field(default_factory=lambda: np.zeros(0, int))
