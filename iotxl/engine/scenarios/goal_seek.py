"""Finding the value of an assumption that meets a target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.controls import Control
from iotxl.engine.scenarios.indicators import Target
from iotxl.engine.scenarios.projection import Projector
from iotxl.engine.scenarios.scenario import Scenario, Vocabulary
from iotxl.engine.solvers.newton import closest
from iotxl.engine.solvers.roots import nearest_root
from iotxl.engine.updating.sums import MET
from iotxl.errors import IotxlError
from iotxl.progress import Progress

_GRID_POINTS = 21
_ROUNDS = 25  # of seeking each goal in turn, where a scenario has several
_TOLERANCE = 1e-10  # relative to the goal
_LEAST_SCALE = 0.01  # of the range searched: the unit in which a value near zero is varied
_FAR_OFF = 1e3  # the relative miss that stands for a scenario that cannot be projected


@dataclass(frozen=True)
class Goal:
    """Vary `control`, between `low` and `high` if given, until the target is met in `year`."""

    scenario: str
    target: Target
    year: int
    control: Control
    low: float | None = None
    high: float | None = None

    @property
    def value(self) -> float:
        return self.target.goals[self.year]


@dataclass(frozen=True)
class Answer:
    """The `value` that meets a goal. If none was `found`, it is the one that came closest, and is not used.

    A goal that `was_met` with the assumption as typed has no value.
    """

    goal: Goal
    found: bool
    value: float
    achieved: float
    searched: tuple[float, float]
    was_met: bool = False

    @property
    def changes_scenario(self) -> bool:
        return self.found and not self.was_met


def seek(
    projector: Projector, scenario: Scenario, goals: Sequence[Goal], words: Vocabulary, progress: Progress
) -> tuple[Scenario, list[Answer]]:
    """The scenario with the values that meet its goals, and an answer for each. Goals are sought in turn."""
    search = _Search(projector, scenario, words)
    for _ in range(_ROUNDS):
        for number, goal in enumerate(goals):
            progress(f"Seeking {goal.target.indicator.name} in {scenario.name}")
            search.answer(number, goal)
        search.refine_together()
        if len(goals) < 2 or search.all_still_hold():
            return search.answered(), search.final_answers()
    # The goals pull against each other, so none of the values can be trusted.
    return scenario, [Answer(one.goal, False, math.nan, math.nan, one.searched) for one in search.answers.values()]


class _Search:
    def __init__(self, projector: Projector, scenario: Scenario, words: Vocabulary) -> None:
        self.projector, self.scenario, self.words = projector, scenario, words
        self.answers: dict[int, Answer] = {}

    def _with(self, scenario: Scenario, goal: Goal, value: float) -> Scenario:
        return goal.control.set(scenario, value, goal.year, self.projector.base.year, self.words)

    def answered(self, but: int | None = None) -> Scenario:
        """The scenario with the values found so far, but for one goal's."""
        scenario = self.scenario
        for number, answer in self.answers.items():
            if answer.changes_scenario and number != but:
                scenario = self._with(scenario, answer.goal, answer.value)
        return scenario

    def _measured(self, scenario: Scenario, goal: Goal) -> float:
        """The goal's indicator; NaN if the scenario cannot be projected."""
        try:
            return goal.target.indicator.of(self.projector.run(scenario, until=goal.year)[-1])
        except IotxlError:
            return math.nan

    def answer(self, number: int, goal: Goal) -> None:
        others = self.answered(but=number)
        low, high = goal.control.usual_range(self.scenario, self.words)
        low = low if goal.low is None else goal.low
        high = high if goal.high is None else goal.high
        as_typed = self._measured(others, goal)
        if goal.target.is_met(goal.year, as_typed):
            self.answers[number] = Answer(goal, True, math.nan, as_typed, (low, high), was_met=True)
            return

        grid, start = np.linspace(low, high, _GRID_POINTS).tolist(), 0.0
        if goal.control.is_amount and low * high > 0:
            grid = np.geomspace(low, high, _GRID_POINTS).tolist()
            start = grid[_GRID_POINTS // 2]
        if (earlier := self.answers.get(number)) and earlier.changes_scenario:
            start = earlier.value

        def miss(value: float) -> float:
            return self._measured(self._with(others, goal, value), goal) - goal.value

        size = abs(goal.value) or 1.0
        root = nearest_root(miss, grid, start, _TOLERANCE * size)
        found = root.distance <= MET * size
        self.answers[number] = Answer(goal, found, root.value, goal.value + root.miss, (low, high))

    def refine_together(self) -> None:
        """Newton's method on all the sought values at once. Taken in turn, goals that interact settle only slowly."""
        sought = {number: answer for number, answer in self.answers.items() if answer.changes_scenario}
        if len(sought) < 2:
            return
        goals = [answer.goal for answer in sought.values()]
        start = np.array([answer.value for answer in sought.values()])
        low, high = np.array([answer.searched for answer in sought.values()]).T
        scale = np.maximum(np.abs(start), _LEAST_SCALE * (high - low))
        wanted = np.array([goal.value for goal in goals])
        sizes = np.where(wanted == 0, 1.0, np.abs(wanted))

        def errors(steps: Array) -> Array:
            reached = self._measured_together(goals, start + steps * scale)
            return np.nan_to_num((reached - wanted) / sizes, nan=_FAR_OFF)

        steps = closest(errors, (low - start) / scale, (high - start) / scale, _TOLERANCE)
        misses = errors(steps)
        if np.abs(misses).max() <= MET / 10:
            for number, value, reached in zip(sought, start + steps * scale, wanted + misses * sizes, strict=True):
                self.answers[number] = replace(sought[number], value=float(value), achieved=float(reached))

    def _measured_together(self, goals: Sequence[Goal], values: Array) -> Array:
        """Each goal's indicator with all the assumptions at these values. One projection serves, as a rule."""
        scenario = self.scenario
        for goal, value in zip(goals, values.tolist(), strict=True):
            scenario = self._with(scenario, goal, value)
        try:
            path = self.projector.run(scenario, until=max(goal.year for goal in goals))
        except IotxlError:
            return np.full(len(goals), math.nan)
        by_year = {result.year: result for result in path}

        def reached(goal: Goal) -> float:
            if goal.year in by_year:
                return goal.target.indicator.of(by_year[goal.year])
            return self._measured(scenario, goal)

        return np.array([reached(goal) for goal in goals])

    def all_still_hold(self) -> bool:
        scenario = self.answered()
        for answer in self.answers.values():
            goal = answer.goal
            reached = self._measured(scenario, goal) if answer.found else math.nan
            if answer.was_met and not goal.target.is_met(goal.year, reached):
                return False
            if answer.changes_scenario and not math.isclose(reached, goal.value, rel_tol=MET / 10, abs_tol=_TOLERANCE):
                return False
        return True

    def final_answers(self) -> list[Answer]:
        """A goal that was met all along reports where it stands once the others are met too."""
        scenario = self.answered()
        return [
            replace(one, achieved=self._measured(scenario, one.goal)) if one.was_met else one
            for one in self.answers.values()
        ]
