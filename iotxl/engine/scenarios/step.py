"""One step of a scenario: its growth rows and structural changes become one window, and each is judged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.assumptions import Statements, ranked
from iotxl.engine.scenarios.changes import Change, Closing, Entry, InputChange
from iotxl.engine.scenarios.closings import after_closings
from iotxl.engine.scenarios.growth_outcomes import GrowthOutcomes
from iotxl.engine.scenarios.new_sectors import Ledger, Sales, compared
from iotxl.engine.scenarios.restructure import Restructuring, in_force
from iotxl.engine.scenarios.satellites import with_intensities
from iotxl.engine.scenarios.scenario import LEVEL, Assumption, Scenario
from iotxl.engine.scenarios.statements import Outcome, Selection
from iotxl.engine.solvers.fixed_point import settle
from iotxl.engine.tables.adjustment import NEGLIGIBLE, Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import IMPORTS, M_ROW, OUTPUT
from iotxl.engine.updating.sums import Structure, Sum
from iotxl.engine.updating.window import Window, solve_window
from iotxl.errors import InfeasibleError, InputError, IotxlError

EXACTLY = 1e-11  # how closely the estimate behind structural changes must match the result
_MOST_SHORTAGES = 3  # in one message; the rest usually have the same cause


@dataclass(frozen=True)
class Solved:
    """A step's window. `planned` is the table whose coefficients it was meant to keep."""

    window: Window
    planned: Table
    outcomes: list[Outcome]
    ledger: Ledger
    named: set[str]  # the sectors and columns whose size a row chose


class Step:
    """The statements in force from year `start` to `end`. `ledger` has the earlier sales of new sectors."""

    def __init__(self, scenario: Scenario, before: Table, start: int, end: int, ledger: Ledger) -> None:
        self.before, self.start, self.end, self.ledger = before, start, end, ledger
        self._typed = [row for row in scenario.every_assumption if row.applies(start, end)]
        self.rows = ranked([row for row in self._typed if not row.restates])
        self.changes = [*in_force(scenario.changes, end), *self._closed_by_rows()]
        self.closings = [change for change in self.changes if isinstance(change, Closing)]
        self.growing, self._closing_adjustments = after_closings(before, self.closings)
        self.statements = Statements(before, self.growing, start, end)
        self.cells = self.statements.cells
        self.sums = {row: self.statements.sums(row) for row in self.rows if row.variable.block != "intensity"}
        self._judged = dict(self.sums)

        for change in self.changes:
            if not isinstance(change, InputChange):
                members = list(change.sector.members)
                self._withdraw(change, self.cells.F[members], self.cells.costs[:, members], self.cells.output[members])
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

    def _withdraw(self, change: Change, *decided: Array) -> None:
        """Take cells that a change decides out of the growth rows. A row about just those cells contradicts it."""
        is_decided = self.cells.mask(*decided)
        for row, sums in self.sums.items():
            if not any(is_decided[one.cells].any() for one in sums):
                continue
            _require_room(change, row)
            self.sums[row] = [kept for one in sums if (kept := _without(one, is_decided))]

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

    def solve(self, method: str, reconcile: str) -> Solved:
        plan, window = self._restructured(method, reconcile)
        structure = plan.structure if plan else Structure(self.growing)
        self._judged = {row: _as_solved(sums, self.sums[row]) for row, sums in self._judged.items()}
        if any(row.restates for row in self._typed):
            window = self._with_restated(window, structure, method, reconcile)

        intensities = [row for row in self.rows if row.variable.block == "intensity"]
        table, judged = with_intensities(self.before, window.table, intensities, self.start, self.end)
        judged |= self._growth_outcomes(window)
        outcomes = [judged[row] for row in self._typed if row in judged]
        typed_sources = {row.source for row in self._typed}
        for closing in self.closings:
            if closing.source not in typed_sources:
                left = table.output[list(closing.sector.members)].sum()
                outcomes.append(compared(closing.source, OUTPUT, closing.sector.label, LEVEL, 0, left))
        adjustments: list[Adjustment] = [*self._closing_adjustments, *(plan.adjustments() if plan else [])]
        window = replace(window, table=table, adjustments=adjustments + window.adjustments)
        if plan:
            return Solved(window, plan.table, outcomes + plan.outcomes(table), self.ledger | plan.ledger, self._named())
        return Solved(window, self.growing, outcomes, self.ledger, self._named())

    def _stated(self) -> list[Sum]:
        return [one for sums in self.sums.values() for one in sums]

    def _restructured(self, method: str, reconcile: str) -> tuple[Restructuring | None, Window]:
        """Solve the window, again and again if the structural changes depend on its result."""
        if not self.sales and len(self.closings) == len(self.changes):
            return None, solve_window(self.before, self._stated(), method, reconcile, Structure(self.growing))

        totals = [one for one in self._stated() if one.total is not None and one.width > 1]
        has_gap = any(one.is_economy_wide or one.variable == IMPORTS for one in totals)

        def planned(estimate: Array) -> Restructuring:
            years = self.start, self.end
            return Restructuring(self.growing, self.changes, years, self.sales, self.ledger, estimate, has_gap)

        estimate = np.concatenate([self.growing.output, np.zeros(self.cells.n)])
        for sales in self.sales:
            estimate[sales.entry.index] = sales.output or 0
        for change, row, buyers in planned(estimate).decided_costs():
            of_final_users = self.cells.FM if row == M_ROW else self.cells.FT[None]
            n = self.cells.n
            self._withdraw(change, self.cells.costs[row, buyers[buyers < n]])
            self._withdraw_from_costs(of_final_users[:, buyers[buyers >= n] - n])

        def attempt(estimate: Array) -> tuple[Array, tuple[Restructuring, Window]]:
            plan = planned(estimate)
            try:
                window = solve_window(self.before, self._stated(), method, reconcile, plan.structure)
            except IotxlError:
                _require_no_shortage(plan)
                raise
            return plan.estimate_from(window.table) if plan.needs_estimate else estimate, (plan, window)

        scale = np.tile(np.maximum(estimate[: self.cells.n], 1e-6 * estimate.max()), 2)
        (plan, window), has_settled = settle(attempt, estimate, scale, EXACTLY)
        _require_no_shortage(plan)
        if not has_settled:
            sources = dict.fromkeys([*(sales.source for sales in self.sales), *(c.source for c in self.changes)])
            raise InfeasibleError(
                f"No table was found in which {', '.join(sources)} hold beside the growth rows. Make these changes "
                "smaller, or leave out the rows that fix the same sectors."
            )
        return plan, window

    def _withdraw_from_costs(self, decided: Array) -> None:
        """Final users' imports and taxes that a change decides stay with the row about their column."""
        is_decided = self.cells.mask(decided)
        for row, sums in self.sums.items():
            if row.variable.block == "costs":
                self.sums[row] = [kept for one in sums if (kept := _without(one, is_decided))]

    def _with_restated(self, first: Window, structure: Structure, method: str, reconcile: str) -> Window:
        """Meet rows that the others all but meet already, by a second window that starts from their result."""
        reached = self.cells.values(first.table)
        restated = {row: self.statements.sums(row) for row in self._typed if row.restates}
        self._judged |= restated
        if all(one.holds_in(reached, NEGLIGIBLE) for sums in restated.values() for one in sums):
            return first
        kept = {row: [one.at(reached) for one in sums] for row, sums in self.sums.items()} | restated
        sums = [one for row in ranked(list(kept)) for one in kept[row]]
        unchanged = replace(structure, table=first.table, switch=None, decided=np.zeros(0, int))
        second = solve_window(first.table, sums, method, reconcile, unchanged)
        return replace(
            first,
            table=second.table,
            adjustments=first.adjustments + second.adjustments,
            conflict=first.conflict + second.conflict,
        )

    def _growth_outcomes(self, window: Window) -> dict[Assumption, Outcome]:
        inherited = [window.governed[one] for row, sums in self.sums.items() if row.depth for one in sums]
        judge = GrowthOutcomes(self.statements, window, self.cells.values(window.table), self.cells.mask(*inherited))
        found = {row: judge.of(row, sums) for row, sums in self._judged.items()}
        return {row: outcome for row, outcome in found.items() if outcome}

    def _named(self) -> set[str]:
        table, named = self.before, set()
        for row in self._typed:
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


def _as_solved(typed: Sequence[Sum], solved: Sequence[Sum]) -> list[Sum]:
    """The sums by which a row is judged. One that a structural change carried out is judged as it was typed."""
    return list(solved or typed)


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


def _require_no_shortage(plan: Restructuring) -> None:
    if plan.shortages:
        raise InfeasibleError(*plan.shortages[:_MOST_SHORTAGES])
