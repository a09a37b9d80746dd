"""Measures of a table, and the indicators and targets that users build from them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.changes import LOCAL_CONTENT
from iotxl.engine.scenarios.scenario import Variable, Vocabulary, block_of
from iotxl.engine.scenarios.statements import MET, Selection
from iotxl.engine.tables.indicators import imports_of
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import IMPORTS
from iotxl.errors import InputError
from iotxl.text import choose, key

AT_LEAST = "at least"
DIRECTIONS = (AT_LEAST, "at most")
BySector = Callable[[Table], Array]


@dataclass(frozen=True)
class Measure:
    """A figure for any set of sectors. It is a level, or else a share."""

    label: str
    of: Callable[[Table, list[int]], float]
    is_share: bool = False
    is_money: bool = True


@dataclass(frozen=True)
class Indicator:
    """A measure of some sectors, perhaps divided by another."""

    name: str
    measure: Measure
    sectors: Selection
    divisor: tuple[Measure, Selection] | None = None

    @property
    def is_share(self) -> bool:
        """Whether it reads as a percentage. GDP per job does not."""
        return self.measure.is_share if self.divisor is None else self.measure.is_money == self.divisor[0].is_money

    @property
    def definition(self) -> str:
        parts = [(self.measure, self.sectors), *([self.divisor] if self.divisor else [])]
        return " over ".join(f"{measure.label} ({sectors.label})" for measure, sectors in parts)

    def __call__(self, table: Table) -> float:
        """The indicator's value. NaN where the divisor is zero."""
        value = self.measure.of(table, list(self.sectors.members))
        if self.divisor is None:
            return value
        return float(ratio(value, self.divisor[0].of(table, list(self.divisor[1].members)), np.nan))


@dataclass(frozen=True)
class Target:
    """An indicator, and the goals that it should reach by year."""

    indicator: Indicator
    direction: str
    goals: dict[int, float]

    def is_met(self, year: int, value: float) -> bool:
        goal = self.goals[year]
        return (value - goal if self.direction == AT_LEAST else goal - value) >= -MET * abs(goal)


class Measures:
    """The measures that a table lets its user name. Levels can be added, as in "Exports + Tourism"."""

    def __init__(self, words: Vocabulary) -> None:
        table = words.table
        levels: dict[str, BySector] = {
            label: _total_of(variable) for label, variable in words.variables.items() if variable.block != "intensity"
        }
        levels |= {IMPORTS: imports_of, "Domestic inputs": _domestic, "All inputs": _all_inputs}
        levels |= {name: _satellite(name) for name in table.satellites if name not in levels}
        shares = {
            "Import intensity": _share(imports_of, lambda t: t.output),
            "Share of GDP": lambda t, members: float(ratio(t.value_added[members].sum(), t.gdp, np.nan)),
            "Diversification": _spread_of(lambda t: t.value_added),
        }
        if table.M.any():
            shares[LOCAL_CONTENT] = _share(_domestic, _all_inputs)
        if exports := labels.EXPORTS.among(table.demand_labels):
            shares["Export diversification"] = _spread_of(_total_of(Variable("", "demand", tuple(exports))))
        self.by_name = {
            label: Measure(label, _summed(values), is_money=label not in table.satellites)
            for label, values in levels.items()
        }
        self.by_name |= {label: Measure(label, of, True) for label, of in shares.items() if label not in levels}

    def measure(self, word: str) -> Measure:
        if "+" not in word or key(word) in map(key, self.by_name):
            return choose(word, self.by_name, "measure")
        parts = [choose(part.strip(), self.by_name, "measure") for part in word.split("+")]
        if any(part.is_share for part in parts):
            raise InputError(f'"{word}" adds shares. Only levels can be added.')
        return Measure(" + ".join(part.label for part in parts), lambda t, m: sum(part.of(t, m) for part in parts))


def _total_of(variable: Variable) -> BySector:
    return lambda table: block_of(table, variable.block)[:, variable.parts].sum(axis=1)


def _satellite(name: str) -> BySector:
    return lambda table: table.satellites[name]


def _domestic(table: Table) -> Array:
    return table.Z.sum(axis=0)


def _all_inputs(table: Table) -> Array:
    return table.Z.sum(axis=0) + table.M[0]


def _summed(values: BySector) -> Callable[[Table, list[int]], float]:
    return lambda table, members: float(values(table)[members].sum())


def _share(top: BySector, bottom: BySector) -> Callable[[Table, list[int]], float]:
    return lambda table, members: float(ratio(top(table)[members].sum(), bottom(table)[members].sum(), np.nan))


def _spread_of(values: BySector) -> Callable[[Table, list[int]], float]:
    """One less the Herfindahl index: 0 when one sector has it all."""

    def spread(table: Table, members: list[int]) -> float:
        sizes = values(table)[members].clip(0)
        return float(1 - ratio((sizes**2).sum(), sizes.sum() ** 2, np.nan))

    return spread
