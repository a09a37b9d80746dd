"""Carrying a scenario through its windows. Each result is the base of the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.scenarios.following import Following, Link
from iotxl.engine.scenarios.new_sectors import Ledger
from iotxl.engine.scenarios.pricing import Prices, solve_with_prices
from iotxl.engine.scenarios.scenario import FREE, Scenario
from iotxl.engine.scenarios.solving import Solved, solve_step
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.scenarios.step import Step
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import VALUE_ADDED
from iotxl.engine.updating.drift import Drift, Warnings
from iotxl.errors import located
from iotxl.progress import Progress, silent
from iotxl.text import listing


@dataclass(frozen=True)
class Conflict:
    """The `sources` of the statements that could not all hold in one window, and the `warning` that names them."""

    sources: Sequence[str]
    warning: str


@dataclass(frozen=True)
class Projected:
    """One scenario in one year. `cautions` are its warnings, less those that a later year repeats."""

    scenario: str
    year: int
    table: Table
    outcomes: list[Outcome] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    ledger: Ledger = field(default_factory=dict, repr=False)
    prices: Prices = field(default_factory=Prices, repr=False)
    conflict: Conflict | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return f"{self.scenario} {self.year}"

    @cached_property
    def valued(self) -> Valuation:
        """The table, which is at base-year prices, beside the same at the prices of its own year."""
        return Valuation(self.table, self.prices.terms)


@dataclass(frozen=True)
class Projector:
    """Projects scenarios from one balanced base: window by window, or `yearly`. Satellites follow their `links`."""

    base: Projected
    method: str = "joint"
    reconcile: str = VALUE_ADDED
    yearly: bool = False
    links: Sequence[Link] = ()

    def years(self, scenario: Scenario) -> list[int]:
        """The years for which a scenario gets a table."""
        last = scenario.years[-1]
        if self.yearly:
            return list(range(self.base.year + 1, last + 1))
        marked = [statement.year for statement in (*scenario.changes, *scenario.later_sizes)]
        return sorted({*scenario.years, *(year for year in marked if year < last)})

    def run(self, scenario: Scenario, progress: Progress = silent, until: int | None = None) -> list[Projected]:
        """The scenario's tables after the base year. `until` stops it in that year, which may lie inside a window."""
        years = [year for year in self.years(scenario) if year > self.base.year]
        if until is not None:
            years = [*(year for year in years if year < until), until]
        path, warnings, drift = [self.base], [], Drift(self.base.table)
        for year in years:
            progress(f"Projecting {scenario.name} to {year}")
            before = path[-1]
            with located(f"Scenario {scenario.name}, {year}"):
                step = Step(scenario, before.table, before.year, year, before.ledger)
                priced = solve_with_prices(scenario, step, before.prices, self._solve)
            solved, window = priced.solved, priced.solved.window
            drift = drift.after(solved.planned, window, solved.named)
            found = _not_met(solved.outcomes, window.conflict) | drift.warnings(window)
            warnings.append(found | priced.warnings | _inherited_gdp(step))
            result = Projected(scenario.name, year, window.table, solved.outcomes, window.adjustments)
            conflict = Conflict(window.conflict, found["conflict",]) if window.conflict else None
            path.append(replace(result, ledger=solved.ledger, prices=priced.prices, conflict=conflict))
        return _with_cautions(path[1:], warnings)

    def _solve(self, step: Step) -> Solved:
        return solve_step(step, self.method, self.reconcile, Following(self.base.table, self.links))


def _not_met(outcomes: Sequence[Outcome], conflict: Sequence[str]) -> Warnings:
    """A warning for each row without effect, and one for the rows that were missed and are not named in a conflict."""
    found: Warnings = {}
    missed = []
    for one in outcomes:
        if not one.has_effect:
            found["no effect", one.source] = f"{one.source} ({one.what}, {one.sector}) has no effect. {one.note}"
        elif not one.met and one.source not in conflict:
            missed.append(one)
    if missed:
        first, *others = missed
        more = f" Nor is {listing(one.source for one in others)}." if others else ""
        found["missed", first.source] = f"{first.source} ({first.what}, {first.sector}) is NOT met. {first.note}{more}"
    return found


def _inherited_gdp(step: Step) -> Warnings:
    row = step.inherited_gdp()
    if row is None:
        return {}
    return {
        ("inherited GDP",): f"GDP is inherited from {row.source}, so the rows of this scenario cannot change it, and "
        f"imports take up the difference. To let GDP respond, add a row for GDP with the word {FREE} under each year."
    }


def _with_cautions(path: Sequence[Projected], warnings: Sequence[Warnings]) -> list[Projected]:
    """Each warning is given once, in the last year to which it applies."""
    last = {subject: index for index, some in enumerate(warnings) for subject in some}
    return [
        replace(result, cautions=[text for subject, text in some.items() if last[subject] == index])
        for index, (result, some) in enumerate(zip(path, warnings, strict=True))
    ]
