"""What a projection gives, before any sheet is drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from iotxl import codes
from iotxl.engine.analysis.decomposition import drivers
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.goal_seek import Answer
from iotxl.engine.scenarios.indicators import Target
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.scenarios.scenario import Scenario
from iotxl.engine.tables.table import Table
from iotxl.reports.measures import national_measures, sector_measures

Paths = Sequence[Sequence[Projected]]


@dataclass(frozen=True)
class Score:
    """A target's goal for one year, and its value in each scenario that has a table for that year."""

    target: Target
    year: int
    values: dict[str, float]

    def is_met(self, scenario: str) -> bool:
        return self.target.is_met(self.year, self.values[scenario])


@dataclass(frozen=True)
class Results:
    """The base, and a path of later tables for each scenario.

    `baseline` names the scenario that the others are compared with, and `about` says in a sentence where the results
    come from. `answers` are what goal seek found, and `assumed` has each scenario with all that it inherits.
    """

    base: Projected
    paths: Paths
    baseline: str
    units: str = ""
    about: str = ""
    warnings: Sequence[str] = ()
    targets: Sequence[Target] = ()
    scores: Sequence[Score] = ()
    answers: Sequence[Answer] = ()
    assumed: Sequence[Scenario] = ()

    @property
    def scenarios(self) -> list[str]:
        return [path[0].scenario for path in self.paths]

    @property
    def projected(self) -> list[Projected]:
        """Every scenario's tables, one scenario after another."""
        return [result for path in self.paths for result in path]

    @property
    def every(self) -> list[Projected]:
        return [self.base, *self.projected]

    def find(self, scenario: str, year: int) -> Projected | None:
        path = self.paths[self.scenarios.index(scenario)]
        return next((result for result in path if result.year == year), None)

    @cached_property
    def sector_names(self) -> list[str]:
        """The sectors as sheets show them: a standard code has its name beside it."""
        return codes.shown(self.base.table.sectors)

    @cached_property
    def national(self) -> dict[str, dict[str, float]]:
        """The measures of the whole economy, by the name of each result, such as "Baseline 2030"."""
        return {result.name: national_measures(result.table, self.by_sector[result.name]) for result in self.every}

    @cached_property
    def by_sector(self) -> dict[str, dict[str, Array]]:
        """The measures of each sector, by the name of each result."""
        return {result.name: sector_measures(result.table) for result in self.every}

    @cached_property
    def drivers(self) -> dict[str, Array]:
        """Each sector's change in output since the base, split by cause, by the name of each projected result."""
        return {result.name: drivers(self.base.table, result.table) for result in self.projected}

    def regrouped(self, regroup: Callable[[Table], Table], about: str) -> "Results":
        """The same results with other sectors. Targets name the old sectors, so only their scores are kept."""
        base = replace(self.base, table=regroup(self.base.table))
        paths = [[replace(result, table=regroup(result.table)) for result in path] for path in self.paths]
        return replace(self, base=base, paths=paths, about=about, targets=())


def scores_of(targets: Sequence[Target], paths: Paths) -> list[Score]:
    """How the scenarios fare against each goal of each target."""
    results = [result for path in paths for result in path]
    return [
        Score(target, year, {one.scenario: target.indicator.of(one) for one in results if one.year == year})
        for target in targets
        for year in sorted(target.goals)
    ]
