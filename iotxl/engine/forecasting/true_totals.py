"""The totals of a table that was published later, as if they had been known. Back-tests score what each is worth."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from iotxl.engine.forecasting.known import KnownTotal, values_in
from iotxl.engine.scenarios.scenario import Variable, Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import VALUE_ADDED


class TrueTotals:
    """The totals of `actual`, where a forecast from `last` has any cells that could meet them."""

    def __init__(self, last: Table, actual: Table) -> None:
        self.last = last
        self.actual = _as_complete_as(last, actual)
        self.words = Vocabulary(last)
        self.active = np.flatnonzero((last.output > 0) & (actual.output > 0)).tolist()

    def gdp(self) -> list[KnownTotal]:
        """Total value added."""
        return self._of(self.words.variable(VALUE_ADDED), [self.words.everything])

    def demand_totals(self) -> list[KnownTotal]:
        """The total of each column of final demand, if its cells have a sign that can reach it."""
        cells = np.vstack([self.last.F, self.last.FM, self.last.FT])
        totals = []
        for k, label in enumerate(self.last.demand_labels):
            column = Variable(label, "demand", (k,))
            for total in self._of(column, [self.words.everything]):
                if (cells[:, k] * total.value > 0).any():
                    totals.append(total)
        return totals

    def by_group(self, word: str, groups: Sequence[Selection]) -> list[KnownTotal]:
        return self._of(self.words.variable(word), groups)

    def by_sector(self, word: str) -> list[KnownTotal]:
        sectors = [Selection(self.last.sectors[i], (i,)) for i in self.active]
        return self._of(self.words.variable(word), sectors)

    def _of(self, variable: Variable, selections: Sequence[Selection]) -> list[KnownTotal]:
        blank = [KnownTotal(f"{variable.label} of {sectors.label}", variable, sectors, 0) for sectors in selections]
        figures = zip(blank, values_in(self.last, blank), values_in(self.actual, blank).tolist(), strict=True)
        return [replace(total, value=later) for total, before, later in figures if before != 0]


def _as_complete_as(last: Table, actual: Table) -> Table:
    """The later table without FM and FT, if the forecast has none. Its totals then mean what the forecast's do."""
    if last.is_complete:
        return actual
    return actual._with(FM=last.FM, FT=last.FT, is_complete=False)
