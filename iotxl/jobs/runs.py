"""Running a model's scenarios: each inherits from its parent, seeks its goals, and is projected once."""

from dataclasses import dataclass

from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.scenarios.goal_seek import Answer, seek
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.scenarios.restatements import with_restatements_marked
from iotxl.engine.scenarios.scenario import Scenario
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.model import BASE, Model
from iotxl.progress import Progress, silent
from iotxl.text import key, one_of
from iotxl.workbook_format import ANALYSE


@dataclass(frozen=True)
class Run:
    """A scenario with all that it inherits and all values that were sought, and its tables."""

    scenario: Scenario
    answers: list[Answer]
    path: list[Projected]


class Runs:
    """The runs of a model, each made when first needed."""

    def __init__(self, model: Model, progress: Progress = silent) -> None:
        self.model, self.progress = model, progress
        self._runs: dict[str, Run] = {}

    def run(self, name: str) -> Run:
        if name not in self._runs:
            model, scenario = self.model, self.model.scenarios[name]
            if scenario.parent:
                scenario = scenario.inheriting(self.run(scenario.parent).scenario)
            goals = [goal for goal in model.goals if goal.scenario == name]
            if not goals:  # a sought value would make any restated figure a different one
                scenario = with_restatements_marked(model.projector, scenario)
            scenario, answers = seek(model.projector, scenario, goals, model.words, self.progress)
            path = model.projector.run(scenario, self.progress)
            for result in path:
                with located(f"Scenario {name}, {result.year}"):
                    table_system(result.table)
            self._runs[name] = Run(scenario, answers, path)
        return self._runs[name]

    def every(self) -> list[Run]:
        problems = Problems()
        for name in self.model.scenarios:
            with problems.collect():
                self.run(name)
        problems.raise_any()
        return [self.run(name) for name in self.model.scenarios]

    def table(self, scenario: str, year: int) -> Projected:
        """A scenario's table in any year that it spans. Scenario "Base" is the base table in every year."""
        base, names = self.model.projector.base, list(self.model.scenarios)
        name = one_of(scenario, names if key(BASE) in map(key, names) else [*names, BASE], "scenario")
        if name not in names or year == base.year:
            return base
        run = self.run(name)
        if not base.year < year <= run.path[-1].year:
            raise InputError(
                f"scenario {name} runs from {base.year} to {run.path[-1].year}, so it has no {year} table."
            )
        found = next((result for result in run.path if result.year == year), None)
        return found or self.model.projector.run(run.scenario, self.progress, until=year)[-1]

    def chosen(self, name: str = "") -> Projected | None:
        """The table called, say, "Baseline 2030", or else the one that Settings names. A scenario means its last."""
        model = self.model
        where = f'Table "{name}"' if name or ANALYSE not in model.settings.rows else model.settings.address(ANALYSE)
        if not (name := name or model.settings.text(ANALYSE)):
            return None
        scenario, _, year = name.rpartition(" ")
        with located(where):
            if scenario and year.isdecimal() and key(name) not in map(key, model.scenarios):
                return self.table(scenario, int(year))
            known = one_of(name, [BASE, *model.scenarios], "table")
            return self.run(known).path[-1] if known in model.scenarios else model.projector.base
