"""Carrying a scenario through its windows. Each result is the base of the next."""

from dataclasses import dataclass, field, replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.assumptions import Step
from iotxl.engine.scenarios.changes import Entry
from iotxl.engine.scenarios.restructure import Restructuring, in_force
from iotxl.engine.scenarios.scenario import Scenario
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.solvers.fixed_point import settle
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import VALUE_ADDED
from iotxl.engine.updating.window import sharp_changes, solve_window
from iotxl.errors import InfeasibleError, IotxlError, located
from iotxl.progress import Progress, silent


@dataclass(frozen=True)
class Projected:
    """One scenario in one year."""

    scenario: str
    year: int
    table: Table
    outcomes: list[Outcome] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"{self.scenario} {self.year}"


@dataclass(frozen=True)
class Projector:
    """Projects scenarios from one balanced base: window by window, or `yearly`."""

    base: Projected
    method: str = "joint"
    reconcile: str = VALUE_ADDED
    yearly: bool = False

    def years(self, scenario: Scenario) -> list[int]:
        """The years for which a scenario gets a table."""
        if self.yearly:
            return list(range(self.base.year + 1, scenario.years[-1] + 1))
        return sorted({*scenario.years, *(c.year for c in scenario.changes if c.year < scenario.years[-1])})

    def run(self, scenario: Scenario, progress: Progress = silent, until: int | None = None) -> list[Projected]:
        """The scenario's tables. `until` stops it in that year, which may lie inside a window."""
        years = self.years(scenario)
        path = [self.base]
        for year in years if until is None else [*(year for year in years if year < until), until]:
            progress(f"Projecting {scenario.name} to {year}")
            with located(f"Scenario {scenario.name}, {year}"):
                path.append(self._step(scenario, path[-1], year))
        return path[1:]

    def _solved(self, name: str, base: Table, step: Step) -> Projected:
        result = solve_window(base, step.levels, self.method, self.reconcile)
        table = step.with_satellites(result.table)
        cautions = sharp_changes(base, table, step.levels.leeway)
        return Projected(name, step.end, table, step.outcomes(table), result.adjustments, cautions)

    def _step(self, scenario: Scenario, before: Projected, year: int) -> Projected:
        changes = in_force(scenario.changes, year)
        if not changes:
            return self._solved(
                scenario.name, before.table, Step(before.table, scenario.assumptions, before.year, year)
            )

        attempts: list[tuple[Projected, list[str]]] = []

        def attempt(estimate: Array) -> Array:
            plan = Restructuring(before.table, changes, before.year, year, estimate)
            step = Step(plan.growing, scenario.assumptions, before.year, year, plan.reservations)
            base = plan.complete(step)
            try:
                result = self._solved(scenario.name, base, step)
            except IotxlError as error:
                raise InfeasibleError(*(plan.recipes.shortages[:3] or error.problems)) from None
            outcomes, adjustments = result.outcomes + plan.outcomes(result.table), plan.adjustments + result.adjustments
            attempts[:] = [(replace(result, outcomes=outcomes, adjustments=adjustments), plan.recipes.shortages)]
            return result.table.output if plan.needs_estimate or step.needs_estimate else estimate

        estimate = before.table.output
        for entry in changes:
            if isinstance(entry, Entry):
                estimate[entry.sector.members[0]] = entry.output or 0
        settle(attempt, estimate, np.maximum(estimate, 1e-6 * estimate.max()))
        ((projected, shortages),) = attempts
        if shortages:
            raise InfeasibleError(*shortages[:3])
        return projected
