"""The account of a window: which column or row took each gap, and which statements gave way."""

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.adjustment import ALL, NEGLIGIBLE, Adjustment, by_sector
from iotxl.engine.tables.variables import IMPORTS, TAXES, VALUE_ADDED
from iotxl.engine.updating.balancing import Balanced
from iotxl.engine.updating.claims import LEFT_OUT, Claims
from iotxl.engine.updating.expect import Expected
from iotxl.engine.updating.income import Supply
from iotxl.engine.updating.outlets import Outlets
from iotxl.engine.updating.sums import REPLACES_IMPORTS, Sum
from iotxl.text import listing

_TOOK_THE_GAP = "Left out of the assumptions, so it took up the gap between income and expenditure."
_RATIO_MOVED = "Value added per unit of output took up the part of the gap that imports did not."
_GAVE_WAY = {
    "joint": "It could not hold beside the other assumptions, with the zeros and signs of the base table.",
    "hybrid": "The hybrid method takes output from final demand, and bends what does not fit that (its step 4).",
}
_STARTED = (
    "The sector was idle and buys no inputs, so its output counts as value added. Sheet New sectors can give it inputs."
)


class Record:
    """Compares a balanced table with what was `intended` before balancing, and with what was expected before that."""

    def __init__(
        self, claims: Claims, supply: Supply, outlets: Outlets, expected: Expected, intended: Array, method: str
    ) -> None:
        self.claims, self.supply, self.outlets, self.expected = claims, supply, outlets, expected
        self.cells, self.intended, self.method = claims.cells, intended, method
        self.sectors = self.cells.table.sectors
        noise = NEGLIGIBLE * np.abs(expected.plain)
        self.outlet_cells = outlets.released & (np.abs(expected.values - expected.plain) > noise)

    def governed(self, one: Sum, values: Array) -> Array:
        """The cells for which a statement answers: all those of a total, or those of a rate that were no outlet."""
        if one.total is not None:
            return one.cells
        own = self.claims.own[one]
        has_moved = np.abs(values[own] - self.expected.plain[own]) > NEGLIGIBLE * np.abs(values[own])
        return own[~(self.outlets.released[own] & has_moved)]

    def spoken_for(self, one: Sum) -> Array:
        """The cells of a statement that no more specific one decides, with the imports that follow their use."""
        return np.concatenate([self.claims.own[one], one.cells[self.claims.following[one.cells]]])

    def conflict(self, balanced: Balanced) -> list[str]:
        """The sources of the statements that pulled against each other, if any had to give way."""
        if self.method == "hybrid" or (balanced.converged and not self._given_way(balanced.values)):
            return []
        return [one.source for one in self.claims.every if self._is_strained(one, balanced)]

    def _is_strained(self, one: Sum, balanced: Balanced) -> bool:
        if one.total is not None:
            return one in balanced.strained_totals
        return bool(balanced.strained_cells[self.governed(one, balanced.values)].any())

    def swollen(self, values: Array) -> Array:
        """The factor by which outlets that nobody named changed the total of each stated column."""
        cells = self.cells
        unnamed = cells.mask(*(one.first.cells for one in self.outlets.found if one.statement.outlet is None))
        has_outlet = (unnamed & self.claims.by_demand_rate)[cells.F].any(axis=0)
        before, after = (some[cells.final].sum(axis=0) for some in (self.expected.plain, values))
        return np.where(has_outlet, ratio(after, before, 1.0), 1.0)

    def adjustments(self, values: Array) -> list[Adjustment]:
        return [*self._given_way(values), *self._outlets(values), *self._left_out(values), *self._started(values)]

    def _changed(self, variable: str, sector: str, before: float, after: float, reason: str) -> list[Adjustment]:
        size = max(abs(before), 1e-3 * self.intended[self.cells.L].sum())
        if abs(after - before) <= NEGLIGIBLE * size:
            return []
        return [Adjustment(variable, sector, float(before), float(after), reason)]

    def _given_way(self, values: Array) -> list[Adjustment]:
        found, reason = [], _GAVE_WAY[self.method]
        for one in self.claims.every:
            if one.total is None:
                own = self.governed(one, values)
                places = self.cells.sector_of[own] % (self.cells.n + 1)
                before, after = (np.bincount(places, some[own], self.cells.n + 1) for some in (self.intended, values))
                size = np.bincount(places, np.abs(self.intended[own]), self.cells.n + 1)
                found += by_sector(one.variable, [*self.sectors, "Final users"], before, after, 10 * size, reason)
            elif not one.holds_in(values, 10 * NEGLIGIBLE):
                found.append(Adjustment(one.variable, one.sector, one.total, float(values[one.cells].sum()), reason))
        return found

    def _outlets(self, values: Array) -> list[Adjustment]:
        """One line for each statement and each column in which its sectors sold the difference."""
        cells, plain = self.cells, self.expected.plain
        found, unreported = [], self.outlets.released.copy()
        for one in self.outlets.statements:
            own = cells.F[cells.sectors_of(self.claims.own[one])]
            reason = f"The outlet for {one.variable} of {one.sector} ({one.source})."
            for column, label in enumerate(cells.table.demand_labels):
                sold = own[unreported[own[:, column]], column]
                for change in self._changed(label, one.sector, plain[sold].sum(), values[sold].sum(), reason):
                    is_named = column == one.outlet or (one.outlet == REPLACES_IMPORTS and not cells.is_exports[column])
                    found.append(change.as_requested() if is_named else change)
            unreported[own] = False
        return found

    def _left_out(self, values: Array) -> list[Adjustment]:
        """The columns of demand and rows of costs that were left out, and did not end where they were expected to."""
        cells, claims, plain = self.cells, self.claims, self.expected.plain
        is_open = claims.left_out & ~self.outlets.released
        found = []
        for column, label in enumerate(cells.table.demand_labels):
            whole = cells.final[:, column]
            moved = ((values - plain) * is_open)[whole].sum()
            if is_open[cells.F[:, column]].any() or is_open[whole].all(where=plain[whole] != 0):
                found += self._changed(label, ALL, plain[whole].sum(), plain[whole].sum() + moved, _TOOK_THE_GAP)

        usual = self._at_usual_ratios(values)
        replacing = [one.source for one in self.outlets.statements if one.outlet == REPLACES_IMPORTS]
        imports = np.concatenate([cells.M, cells.FM.ravel(), np.flatnonzero(claims.following)])
        signs = np.where(claims.following, -1, 1)
        is_stated = claims.cost_width < LEFT_OUT
        for one in claims.totals:
            is_stated[one.cells] |= claims.is_about_imports(one)
        for name, row in ((IMPORTS, imports), (TAXES, cells.T), (VALUE_ADDED, cells.L[:, self._is_unstated()].ravel())):
            row = row[~is_stated[row]]
            before, after = float(signs[row] @ usual[row]), float(signs[row] @ values[row])
            if name == IMPORTS and replacing:
                reason = f"The outlet for {listing(replacing)}, and any gap between income and expenditure."
                found += [change.as_requested() for change in self._changed(name, ALL, before, after, reason)]
            elif name == VALUE_ADDED:
                found += self._changed(name, ALL, before, after, _RATIO_MOVED)
            else:
                found += self._changed(name, ALL, before, after, _TOOK_THE_GAP)
        return found

    def _is_unstated(self) -> Array:
        return np.asarray(np.isinf(self.claims.cost_width[self.cells.L]).all(axis=0))

    def _at_usual_ratios(self, values: Array) -> Array:
        """The costs and imports that the final output and demand would have had at the base's ratios."""
        cells, plain = self.cells, self.expected.plain
        usual = self.expected.start.copy()
        usual.final = values[cells.final]
        result = usual.values(values[cells.output])
        spending = (values - self.outlet_cells * (self.expected.values - plain))[cells.final].sum(axis=0)
        result[cells.FM] = plain[cells.FM] * ratio(spending, plain[cells.final].sum(axis=0), 1.0)
        return result

    def _started(self, values: Array) -> list[Adjustment]:
        cells = self.cells
        started = (self.claims.base[cells.output] == 0) & self._is_unstated()
        value_added = values[cells.L].sum(axis=0) * started
        return by_sector(VALUE_ADDED, self.sectors, 0 * value_added, value_added, value_added, _STARTED)
