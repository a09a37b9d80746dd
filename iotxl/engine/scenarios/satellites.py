"""Satellite rows at the intensities that a step's growth rows state."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.scenarios.growth_outcomes import growth_outcome
from iotxl.engine.scenarios.scenario import LEVEL, Assumption, block_of
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.tables.table import Table


def with_intensities(
    before: Table, after: Table, rows: Sequence[Assumption], start: int, end: int
) -> tuple[Table, dict[Assumption, Outcome]]:
    """The table with its stated intensities, and each row's outcome. The rows come most specific first.

    A rate leaves a sector that has just entered at its benchmark's intensity.
    """
    was, intensities = block_of(before, "intensity"), block_of(after, "intensity")
    is_open = np.ones(was.shape, bool)
    outcomes = {}
    for row in rows:
        named = np.zeros(was.shape, bool)
        named[row.cells] = True
        own = named & is_open
        if row.unit == LEVEL:
            level = row.level(float(was[named].sum()), start, end)
            intensities[own] = level
            outcomes[row] = growth_outcome(row, level, level, True, [])
        elif was[own].any():
            intensities[own & (was != 0)] = was[own & (was != 0)] * row.factor(start, end)
            notes = [] if (own == named).all() else ["Where nothing more specific applies."]
            outcomes[row] = growth_outcome(row, row.value, row.value, True, notes)
        elif not was[named].any():
            outcomes[row] = growth_outcome(row, row.value, None, True, [], from_zero=True)
        elif not row.depth:
            why = "More specific rows replace it everywhere."
            outcomes[row] = growth_outcome(row, row.value, None, False, [why], has_effect=False)
        is_open &= ~named
    satellites = {
        name: np.where(is_open[:, k], row, intensities[:, k] * after.output)
        for k, (name, row) in enumerate(after.satellites.items())
    }
    return after._with(satellites=satellites), outcomes
