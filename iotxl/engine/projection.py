"""Carrying a scenario through its windows. Each result is the base of the next."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from iotxl.engine.adjustment import Adjustment
from iotxl.engine.assumptions import Outcome, Step
from iotxl.engine.levels import VALUE_ADDED
from iotxl.engine.scenario import Scenario
from iotxl.engine.table import Table
from iotxl.engine.window import solve_window
from iotxl.errors import located

Progress = Callable[[str], None]


def silent(message: str) -> None:
    """The progress callback that shows nothing."""


@dataclass(frozen=True)
class Projected:
    """One scenario in one year."""

    scenario: str
    year: int
    table: Table
    outcomes: list[Outcome] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"{self.scenario} {self.year}"


@dataclass(frozen=True)
class Projector:
    """Projects scenarios from one balanced base."""

    base: Projected
    method: str = "joint"
    reconcile: str = VALUE_ADDED

    def run(self, scenario: Scenario, progress: Progress = silent) -> list[Projected]:
        path = [self.base]
        for year in scenario.years:
            progress(f"Projecting {scenario.name} to {year}")
            with located(f"Scenario {scenario.name}, {year}"):
                path.append(self._step(scenario, path[-1], year))
        return path[1:]

    def _step(self, scenario: Scenario, before: Projected, year: int) -> Projected:
        step = Step(before.table, scenario.assumptions, before.year, year)
        result = solve_window(before.table, step.levels, self.method, self.reconcile)
        x = result.table.output
        satellites = {
            name: np.where(np.isnan(intensity), row, intensity * x)
            for (name, row), intensity in zip(result.table.satellites.items(), step.intensities.T, strict=True)
        }
        table = result.table._with(satellites=satellites)
        return Projected(scenario.name, year, table, step.outcomes(table), result.adjustments)
