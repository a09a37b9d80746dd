"""One step of a scenario: which of its growth rows and structural changes stand, and the sums that they state."""

import copy
from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.scenarios.assumptions import Statements, dropped_by, ranked
from iotxl.engine.scenarios.changes import Change, Closing, Entry, InputChange
from iotxl.engine.scenarios.closings import after_closings
from iotxl.engine.scenarios.new_sectors import Ledger, Sales
from iotxl.engine.scenarios.restructure import in_force
from iotxl.engine.scenarios.scenario import LEVEL, Assumption, Scenario
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import GDP, IMPORTS
from iotxl.engine.updating.sums import Sum
from iotxl.errors import InputError


class Step:
    """The statements in force from year `start` to `end`. `ledger` has the earlier sales of new sectors.

    `sums` are what each row states, less the cells that structural changes decide. `typed_sums` have those too.
    """

    def __init__(self, scenario: Scenario, before: Table, start: int, end: int, ledger: Ledger) -> None:
        self.before, self.start, self.end, self.ledger = before, start, end, ledger
        in_step = [row for row in scenario.every_assumption if row.applies(start, end)]
        self.dropped = {row: dropped_by(row, in_step) for row in in_step if row.is_free}
        set_aside = set(self.dropped).union(*self.dropped.values())
        self.typed = [row for row in in_step if row not in set_aside]
        self.rows = ranked([row for row in self.typed if not row.restates])
        self.changes = [*in_force(scenario.changes, end), *self._closed_by_rows()]
        self.closings = [change for change in self.changes if isinstance(change, Closing)]
        self.growing, self.closing_adjustments = after_closings(before, self.closings)
        self.statements = Statements(before, self.growing, start, end)
        self.cells = self.statements.cells
        self.sums = {row: self.statements.sums(row) for row in self.rows if row.variable.is_cells}
        self.typed_sums = dict(self.sums)

        for change in self.changes:
            if not isinstance(change, InputChange):
                members = list(change.sector.members)
                self.withdraw(change, self.cells.costs[:, members], self.cells.output[members])
                self._withdraw_own_demand(change)
        entries = [change for change in scenario.changes if isinstance(change, Entry) and change.year <= end]
        self.sales = [sales for entry in entries if (sales := self._sales(entry))]

    def _closed_by_rows(self) -> list[Closing]:
        """An output of zero closes a sector, and imports take its place."""
        n = len(self.before.sectors)
        imports = Selection(IMPORTS, (n + len(self.before.L),))
        closings, is_open = [], self.before.output != 0
        for row in self.rows:
            if row.variable.block == "output":
                members = tuple(i for i in row.sectors.members if is_open[i])
                is_open[list(members)] = False
                if members and len(members) < n and row.level(1.0, self.start, self.end) == 0:
                    sector = Selection(row.sectors.label, members)
                    closings.append(Closing(source=row.source, year=self.end, sector=sector, successor=imports))
        return closings

    def withdraw(self, change: Change, *decided: Array) -> None:
        """Take cells that a change decides out of the growth rows. A row about just those cells contradicts it."""
        is_decided = self.cells.mask(*decided)
        for row, sums in self.sums.items():
            if not any(is_decided[one.cells].any() for one in sums):
                continue
            _require_room(change, row)
            self.sums[row] = [kept for one in sums if (kept := _without(one, is_decided))]

    def _withdraw_own_demand(self, change: Entry | Closing) -> None:
        """A row for just these sectors' demand gives way. A wider one keeps their cells, as part of its total."""
        for row in self.sums:
            if row.variable.block == "demand" and row.sectors == change.sector:
                _require_room(change, row)
                self.sums[row] = []

    def _sales(self, entry: Entry) -> Sales | None:
        """How a new sector sells in this step: on entry, and whenever a row gives it a size and no other outlet."""
        if entry.year == self.end:
            return Sales(entry, entry.output, entry.source, list(entry.sales), is_entering=True)
        i, cells = entry.index, self.cells
        if not entry.sales or not self.growing.output[i]:
            return None
        own_demand = [one.cells for sums in self.sums.values() for one in sums if one.width == 1]
        is_stated = cells.mask(*own_demand)[cells.F[i]]
        is_stated = np.concatenate([np.zeros(cells.n, bool), is_stated])
        shares = [share for share in entry.sales if not is_stated[list(share.partner.members)].any()]
        for sized in (cells.output[[i]], cells.L[:, i]):
            row, level = self._first_statement_of(sized)
            if row and row.outlet is None and any(share.value for share in shares):
                output = self.growing.output[i] * level / self.statements.growing[sized].sum()
                is_sized = cells.mask(sized)
                self.sums = {
                    r: [kept for s in sums if (kept := _without(s, is_sized))] for r, sums in self.sums.items()
                }
                return Sales(entry, float(output), row.source, shares, is_entering=False)
        return None

    def _first_statement_of(self, wanted: Array) -> tuple[Assumption | None, float]:
        """The most specific row that gives the sum of these cells, and that sum."""
        for row, sums in self.sums.items():
            for one in sums:
                if not np.isin(wanted, one.cells).all() or not self.statements.growing[wanted].any():
                    continue
                if one.each is not None:
                    return row, float(one.each[np.isin(one.cells, wanted)].sum())
                return (row, one.total or 0.0) if len(one.cells) == len(wanted) else (None, 0.0)
        return None, 0.0

    def stated_totals(self) -> list[Mask]:
        """The parts of columns of F whose sum is decided: by a row, or by the sales of a new sector."""
        cells = self.cells
        totals = [one.cells for one in self.stated() if one.side == "demand" and one.total is not None]
        totals += [cells.F[sales.entry.index] for sales in self.sales]
        masks = [cells.mask(total)[cells.F] for total in totals]
        return [mask for mask in masks if not mask.all(axis=0).any()]

    def starting_from(self, table: Table) -> "Step":
        """The same step after a response to prices, which gave this table. It comes on top of rates of demand."""
        moved = ratio(self.cells.values(table), self.cells.values(self.growing), 1.0)

        def after_response(row: Assumption, one: Sum) -> Sum:
            if one.each is None or row.variable.block != "demand":
                return one
            return replace(one, each=one.each * moved[one.cells])

        step = copy.copy(self)
        step.growing = table
        step.sums = {row: [after_response(row, one) for one in sums] for row, sums in self.sums.items()}
        return step

    def stated(self) -> list[Sum]:
        return [one for sums in self.sums.values() for one in sums]

    def withdraw_from_costs(self, decided: Array) -> None:
        """Final users' imports and taxes that a change decides stay with the row about their column."""
        is_decided = self.cells.mask(decided)
        for row, sums in self.sums.items():
            if row.variable.block == "costs":
                self.sums[row] = [kept for one in sums if (kept := _without(one, is_decided))]

    def inherited_gdp(self) -> Assumption | None:
        """The inherited row that fixes GDP, if the scenario's own rows or changes would otherwise move it."""
        has_own = any(not one.depth for one in (*self.sums, *self.changes))
        fixing = (row for row in self.sums if row.depth and row.is_total and row.is_whole_economy)
        return next((row for row in fixing if has_own and row.variable.label == GDP), None)

    def named(self) -> set[str]:
        """The sectors and columns whose size a row chose."""
        table, named = self.before, set()
        for row in self.typed:
            if row.variable.block == "demand" and len(row.variable.parts) == 1 and row.is_whole_economy:
                named.add(row.variable.label)
            elif row.variable.block != "demand" and row.is_size and len(row.sectors.members) == 1:
                named.add(table.sectors[row.sectors.members[0]])
        for change in self.changes:
            if not isinstance(change, InputChange):
                named |= {table.sectors[i] for i in change.sector.members}
        return named


def _without(one: Sum, decided: Array) -> Sum | None:
    """A total keeps its cells, unless all are decided. A statement for each cell loses those that are."""
    is_kept = ~decided[one.cells]
    if not is_kept.any():
        return None
    if one.each is None or is_kept.all():
        return one
    return replace(one, cells=one.cells[is_kept], each=one.each[is_kept])


def _require_room(change: Change, row: Assumption) -> None:
    """A growth row yields to a structural change, unless it speaks of just the thing that the change decides."""
    if isinstance(change, InputChange):
        clashes = row.sectors == change.buyers and len(row.variable.parts) == 1 and not row.is_whole_economy
    else:
        clashes = row.sectors == change.sector and row.unit == LEVEL and row.source != change.source
    if clashes and row.depth <= change.depth:
        raise InputError(
            f"{change.source} and {row.source} contradict each other: both decide {row.variable.label} of "
            f'"{row.sectors.label}" in {row.year}. Delete one.'
        )
