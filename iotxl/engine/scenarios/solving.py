"""Solving a step: its statements become one window, and each is judged against the result."""

import math
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.assumptions import ranked
from iotxl.engine.scenarios.following import Following
from iotxl.engine.scenarios.growth_outcomes import GrowthOutcomes, growth_outcome
from iotxl.engine.scenarios.new_sectors import Ledger, compared
from iotxl.engine.scenarios.restructure import Restructuring
from iotxl.engine.scenarios.satellites import with_satellites
from iotxl.engine.scenarios.scenario import FREE, LEVEL, Assumption
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.scenarios.step import Step
from iotxl.engine.solvers.fixed_point import settle
from iotxl.engine.tables.adjustment import NEGLIGIBLE
from iotxl.engine.tables.costs import M_ROW
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, OUTPUT
from iotxl.engine.updating.sums import Structure, Sum
from iotxl.engine.updating.window import Window, solve_window
from iotxl.errors import InfeasibleError, IotxlError
from iotxl.text import listing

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
    switched: Array | float = 0.0  # what structural changes moved among final users' purchases


def solve_step(step: Step, method: str, reconcile: str, following: Following) -> Solved:
    """The step's table at base-year prices, with its satellites."""
    plan, window = _restructured(step, method, reconcile)
    restated = {row: step.statements.sums(row) for row in step.typed if row.restates}
    if restated:
        structure = plan.structure if plan else Structure(step.growing)
        window = _with_restated(step, restated, window, structure, method, reconcile)

    of_satellites = [row for row in step.rows if row.variable.is_satellite]
    followed = following.factors(step.before, window.table)
    table, judged = with_satellites(step.before, window.table, of_satellites, (step.start, step.end), followed)
    judged |= _growth_outcomes(step, restated, window)
    outcomes = [judged[row] for row in step.typed if row in judged]
    outcomes += _closing_outcomes(step, table) + _free_outcomes(step)
    adjustments = [*step.closing_adjustments, *(plan.adjustments() if plan else []), *window.adjustments]
    window = replace(window, table=table, adjustments=adjustments)
    if plan is None:
        return Solved(window, step.growing, outcomes, step.ledger, step.named())
    outcomes += plan.outcomes(table)
    return Solved(window, plan.table, outcomes, step.ledger | plan.ledger, step.named(), plan.switched)


def _restructured(step: Step, method: str, reconcile: str) -> tuple[Restructuring | None, Window]:
    """Solve the window, again and again if the structural changes depend on its result."""
    if not step.sales and len(step.closings) == len(step.changes):
        return None, solve_window(step.before, step.stated(), method, reconcile, Structure(step.growing))

    totals = [one for one in step.stated() if one.total is not None and one.width > 1]
    has_gap = any(one.is_economy_wide or one.variable == IMPORTS for one in totals)

    def planned(estimate: Array) -> Restructuring:
        years = step.start, step.end
        return Restructuring(step.growing, step.changes, years, step.sales, step.ledger, estimate, has_gap)

    estimate = np.concatenate([step.growing.output, np.zeros(step.cells.n)])
    for sales in step.sales:
        estimate[sales.entry.index] = sales.output or 0
    for change, row, buyers in planned(estimate).decided_costs():
        of_final_users = step.cells.FM if row == M_ROW else step.cells.FT[None]
        n = step.cells.n
        step.withdraw(change, step.cells.costs[row, buyers[buyers < n]])
        step.withdraw_from_costs(of_final_users[:, buyers[buyers >= n] - n])

    def attempt(estimate: Array) -> tuple[Array, tuple[Restructuring, Window]]:
        plan = planned(estimate)
        try:
            window = solve_window(step.before, step.stated(), method, reconcile, plan.structure)
        except IotxlError:
            _require_no_shortage(plan)
            raise
        return plan.estimate_from(window.table) if plan.needs_estimate else estimate, (plan, window)

    scale = np.tile(np.maximum(estimate[: step.cells.n], 1e-6 * estimate.max()), 2)
    (plan, window), has_settled = settle(attempt, estimate, scale, EXACTLY)
    _require_no_shortage(plan)
    if not has_settled:
        sources = dict.fromkeys([*(sales.source for sales in step.sales), *(c.source for c in step.changes)])
        raise InfeasibleError(
            f"No table was found in which {', '.join(sources)} hold beside the growth rows. Make these changes "
            "smaller, or leave out the rows that fix the same sectors."
        )
    return plan, window


def _require_no_shortage(plan: Restructuring) -> None:
    if plan.shortages:
        raise InfeasibleError(*plan.shortages[:_MOST_SHORTAGES])


def _with_restated(
    step: Step, restated: dict[Assumption, list[Sum]], first: Window, structure: Structure, method: str, reconcile: str
) -> Window:
    """Meet rows that the others all but meet already, by a second window that starts from their result."""
    reached = step.cells.values(first.table)
    if all(one.holds_in(reached, NEGLIGIBLE) for sums in restated.values() for one in sums):
        return first
    kept = {row: [one.at(reached) for one in sums] for row, sums in step.sums.items()} | restated
    sums = [one for row in ranked(list(kept)) for one in kept[row]]
    unchanged = replace(structure, table=first.table, switch=None, decided=np.zeros(0, int))
    second = solve_window(first.table, sums, method, reconcile, unchanged)
    return replace(
        first,
        table=second.table,
        adjustments=first.adjustments + second.adjustments,
        conflict=first.conflict + second.conflict,
    )


def _growth_outcomes(step: Step, restated: dict[Assumption, list[Sum]], window: Window) -> dict[Assumption, Outcome]:
    """A row that a structural change carried out is judged as it was typed."""
    inherited = [window.governed[one] for row, sums in step.sums.items() if row.depth for one in sums]
    judge = GrowthOutcomes(step.statements, window, step.cells.values(window.table), step.cells.mask(*inherited))
    judged = {row: step.sums[row] or typed for row, typed in step.typed_sums.items()} | restated
    found = {row: judge.of(row, sums) for row, sums in judged.items()}
    return {row: outcome for row, outcome in found.items() if outcome}


def _closing_outcomes(step: Step, table: Table) -> list[Outcome]:
    """Of the closings that are not growth rows too."""
    typed_sources = {row.source for row in step.typed}
    return [
        compared(one.source, OUTPUT, one.sector.label, LEVEL, 0, table.output[list(one.sector.members)].sum())
        for one in step.closings
        if one.source not in typed_sources
    ]


def _free_outcomes(step: Step) -> list[Outcome]:
    found = []
    for row, dropped in step.dropped.items():
        note = f"Drops {listing(one.source for one in dropped)}."
        if not dropped:
            note = "The scenario inherits no row for just this variable and sector."
        outcome = growth_outcome(row, math.nan, None, bool(dropped), [note], has_effect=bool(dropped))
        if not row.depth:
            found.append(replace(outcome, unit=FREE))
    return found
