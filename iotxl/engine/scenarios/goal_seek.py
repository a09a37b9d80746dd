"""Finding the value of an assumption that meets a target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.scenarios.levers import Lever
from iotxl.engine.scenarios.measures import Target
from iotxl.engine.scenarios.projection import Projector
from iotxl.engine.scenarios.scenario import LEVEL, Scenario, Vocabulary
from iotxl.engine.scenarios.statements import MET
from iotxl.errors import IotxlError
from iotxl.progress import Progress

_SCAN_POINTS = 21
_ROUNDS = 25  # of seeking each goal in turn, where a scenario has several


@dataclass(frozen=True)
class Goal:
    """Turn `lever`, between `low` and `high` if given, until the target's indicator equals its goal in `year`."""

    scenario: str
    target: Target
    year: int
    lever: Lever
    low: float | None = None
    high: float | None = None

    @property
    def value(self) -> float:
        return self.target.goals[self.year]


@dataclass(frozen=True)
class Answer:
    """The value that meets a goal. If none was `found`, the one that came closest, which is not used."""

    goal: Goal
    found: bool
    value: float
    achieved: float
    searched: tuple[float, float]


def seek(
    projector: Projector, scenario: Scenario, goals: Sequence[Goal], words: Vocabulary, progress: Progress
) -> tuple[Scenario, list[Answer]]:
    """The scenario with the values that meet its goals, and an answer for each."""
    answers: dict[int, Answer] = {}

    def turned(skip: int | None = None) -> Scenario:
        result = scenario
        for index, answer in answers.items():
            if answer.found and index != skip:
                result = answer.goal.lever.set(result, answer.value, answer.goal.year, projector.base.year, words)
        return result

    def measured(case: Scenario, goal: Goal) -> float:
        try:
            return goal.target.indicator(projector.run(case, until=goal.year)[-1].table)
        except IotxlError:
            return math.nan

    def answered(index: int, goal: Goal) -> Answer:
        others = turned(skip=index)
        usual = goal.lever.usual_range(scenario, words)
        low, high = (usual[0] if goal.low is None else goal.low), (usual[1] if goal.high is None else goal.high)
        spaced = np.geomspace if goal.lever.unit == LEVEL and low * high > 0 else np.linspace
        points = spaced(low, high, _SCAN_POINTS).tolist()
        start = answers[index].value if index in answers else points[_SCAN_POINTS // 2] if spaced is np.geomspace else 0

        def miss(value: float) -> float:
            return measured(goal.lever.set(others, value, goal.year, projector.base.year, words), goal) - goal.value

        value, missed = _root(miss, points, start, 1e-10 * (abs(goal.value) or 1))
        return Answer(goal, abs(missed) <= MET * (abs(goal.value) or 1), value, goal.value + missed, (low, high))

    def is_off(answer: Answer) -> bool:
        return answer.found and not math.isclose(measured(turned(), answer.goal), answer.goal.value, rel_tol=MET / 10)

    for _ in range(_ROUNDS):
        for index, goal in enumerate(goals):
            progress(f"Seeking {goal.target.indicator.name} in {scenario.name}")
            answers[index] = answered(index, goal)
        if len(goals) < 2 or not any(map(is_off, answers.values())):
            return turned(), list(answers.values())
    # The goals pull against each other: none of the values can be trusted.
    return scenario, [Answer(a.goal, False, math.nan, math.nan, a.searched) for a in answers.values()]


def _root(miss: Callable[[float], float], points: list[float], start: float, tolerance: float) -> tuple[float, float]:
    """The root nearest to `start`, or else the point that misses least; and its miss, which is NaN if undefined."""
    known: dict[int, float] = {}
    for index in sorted(range(len(points)), key=lambda i: abs(points[i] - start)):
        known[index] = miss(points[index])
        if abs(known[index]) <= tolerance:
            break
        for other in (index - 1, index + 1):
            if known[index] * known.get(other, math.nan) < 0:
                return _between(miss, points[other], known[other], points[index], known[index], tolerance)
    best = min(known, key=lambda i: abs(known[i]) if math.isfinite(known[i]) else math.inf)
    for other in (best - 1, best + 1):  # a root may lie between the best point and where the model breaks down
        if abs(known[best]) > tolerance and math.isnan(known.get(other, 0)):
            return _towards_edge(miss, points[best], known[best], points[other], tolerance)
    return points[best], known[best]


def _towards_edge(
    miss: Callable[[float], float], a: float, fa: float, edge: float, tolerance: float
) -> tuple[float, float]:
    for _ in range(12):
        middle = (a + edge) / 2
        if (found := miss(middle)) * fa <= 0:
            return _between(miss, a, fa, middle, found, tolerance)
        if math.isnan(found):
            edge = middle
        else:
            a, fa = middle, found
    return a, fa


def _between(
    miss: Callable[[float], float], a: float, fa: float, b: float, fb: float, tolerance: float
) -> tuple[float, float]:
    """False position, Illinois variant."""
    for _ in range(60):
        if abs(fb) <= tolerance or math.isnan(found := miss(point := b - fb * (b - a) / (fb - fa))):
            break
        a, fa = (b, fb) if found * fb < 0 else (a, fa / 2)
        b, fb = point, found
    return b, fb
