"""The structural changes of one step, as the structure that a window starts from."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.changes import LOCAL_SHARE, Change, Entry, InputChange
from iotxl.engine.scenarios.new_sectors import Ledger, Sales, open_sector
from iotxl.engine.scenarios.purchases import Coefficients, FinalPurchases
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.scenarios.technology import Technology, local_and_imported
from iotxl.engine.scenarios.technology_outcomes import technology_outcomes
from iotxl.engine.tables.adjustment import NEGLIGIBLE, Adjustment
from iotxl.engine.tables.costs import M_ROW, T_ROW
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS
from iotxl.engine.updating.sums import Structure


def in_force(changes: Sequence[Change], end: int) -> list[Change]:
    """The changes of the step that ends in a year. Every change's own year ends a step."""
    return [c for c in changes if (c.start < end <= c.year if isinstance(c, InputChange) else c.year == end)]


class Restructuring:
    """Sectors enter, inputs change, and new sectors whose size is stated sell their output.

    Amounts become coefficients through an `estimate` of the step's result: each sector's output, then what new sectors
    sell to final users beyond their stated sales. If `needs_estimate`, the caller repeats the step until it is right.
    """

    def __init__(
        self,
        table: Table,
        changes: Sequence[Change],
        years: tuple[int, int],
        sales: Sequence[Sales],
        ledger: Ledger,
        estimate: Array,
        imports_take_a_gap: bool,
    ) -> None:
        self.n = n = len(table.sectors)
        self.coefficients = coefficients = Coefficients(table)
        coefficients.weights = estimate[:n]
        self.sales = [one.afresh() for one in sales]
        entering = [change for change in changes if isinstance(change, Entry)]
        intensities = {name: ratio(row, table.output) for name, row in table.satellites.items()}
        for entry in entering:
            open_sector(entry, coefficients, intensities)

        inputs = [change for change in changes if isinstance(change, InputChange)]
        of_sectors = [change for change in inputs if change.buyers.members[0] < n]
        self.of_sectors = Technology(of_sectors, coefficients, *years, imports_take_a_gap=imports_take_a_gap)
        self.of_sectors.apply(coefficients, coefficients.is_made)
        for one in self.sales:
            one.to_sectors(coefficients, ledger, estimate[n + one.entry.index])

        self.table = coefficients.as_table(
            satellites={name: row * coefficients.output for name, row in intensities.items()}
        )
        self._final = self._final_purchases(np.vstack([table.F, table.FM, table.FT]))
        self.switched = np.zeros(self._final.cells.shape)
        self.of_final_users = Technology([c for c in inputs if c.buyers.members[0] >= n], self._final, *years, n)
        self.needs_estimate = bool(self.sales) or self.of_sectors.needs_output

    def _final_purchases(self, final: Array) -> FinalPurchases:
        return FinalPurchases(self.table, final, self.coefficients.is_made)

    def _switch(self, final: Array) -> Array:
        """Final users' purchases after the changes. The last call is the one that stands in the result."""
        self._final = purchases = self._final_purchases(final)
        before = purchases.cells.copy()
        self.of_final_users.apply(purchases, np.ones(final.shape[1], bool))
        for one in self.sales:
            one.to_final_users(purchases)
        self.switched = purchases.cells - before
        return purchases.as_final()

    @property
    def structure(self) -> Structure:
        held = self.coefficients.held_in_table()
        settled = np.flatnonzero(held[self.coefficients.imports_row]).tolist()
        for one in self.of_final_users.applied:
            if one.change.kind == LOCAL_SHARE and not one.idle:
                settled += [self.n + column for column in one.columns]
        import_odds = []
        for one in self.of_sectors.applied:
            if one.change.kind == LOCAL_SHARE and not one.idle and one.rows == self.coefficients.import_rows:
                domestic, imported = local_and_imported(one, self.coefficients)
                import_odds.append((np.array(one.columns), imported / domestic))
        return Structure(
            table=self.table,
            held=held,
            import_odds=import_odds,
            switch=self._switch if self.sales or self.of_final_users.applied else None,
            decided=np.array([one.entry.index for one in self.sales], int),
            settled_buyers=np.array(settled, int),
        )

    def decided_costs(self) -> list[tuple[InputChange, int, Array]]:
        """Each change that decides imports or taxes, with their row in a block of costs, and the buyers concerned."""
        found = []
        for technology, first in ((self.of_sectors, 0), (self.of_final_users, self.n)):
            for one in technology.applied:
                named = {*one.change.inputs.members, *one.change.other.members}
                buyers = first + np.flatnonzero(one.cells.any(axis=0) & (one.is_held and not one.idle))
                taxes = self.coefficients.taxes_row
                if named & {taxes}:
                    found.append((one.change, T_ROW, buyers))
                if any(row >= self.coefficients.imports_row and row != taxes for row in named):
                    found.append((one.change, M_ROW, buyers))
        return found

    @property
    def shortages(self) -> list[str]:
        return [*self.coefficients.shortages, *self._final.shortages]

    @property
    def ledger(self) -> Ledger:
        return {sale: sold for one in self.sales for sale, sold in one.sold.items()}

    def estimate_from(self, table: Table) -> Array:
        other_sales = np.zeros(self.n)
        for one in self.sales:
            other_sales[one.entry.index] = one.other_final_sales(table)
        return np.concatenate([table.output, other_sales])

    def adjustments(self) -> list[Adjustment]:
        """What each final user takes from its old suppliers, before and after it switches to others."""
        final, found = self._final, []
        losses = self.switched.clip(max=0)
        names = [*self.table.sectors, IMPORTS]
        rows = [*([i] for i in range(self.n)), final.import_rows]
        for column in np.flatnonzero(losses.any(axis=0)).tolist():
            for name, own in zip(names, rows, strict=True):
                after, lost = float(final.cells[own, column].sum()), float(losses[own, column].sum())
                if -lost > NEGLIGIBLE * abs(after):
                    reason = "These purchases switch to another supplier, as the scenario states."
                    found.append(Adjustment(final.buyers[column], name, after - lost, after, reason, requested=True))
        return found

    def outcomes(self, after: Table) -> list[Outcome]:
        achieved = Coefficients(after)
        achieved.weights = after.output
        final = self._final_purchases(np.vstack([after.F, after.FM, after.FT]))
        return [
            *technology_outcomes(self.of_sectors, self.coefficients.cells, achieved),
            *technology_outcomes(self.of_final_users, self._final.cells, final),
            *(outcome for one in self.sales for outcome in one.outcomes(achieved)),
        ]
