"""Measures of a table, and the indicators and targets that users build from them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.changes import LOCAL_CONTENT
from iotxl.engine.scenarios.scenario import Variable, Vocabulary, block_of
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.indicators import imports_of
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import FINAL_DEMAND, GDP, IMPORTS, TAXES
from iotxl.engine.updating.sums import MET
from iotxl.errors import InputError
from iotxl.text import choose, key

AT_LEAST, AT_MOST, EXACTLY = DIRECTIONS = ("at least", "at most", "exactly")
EXPORTS, TRADE_BALANCE = "Exports", "Trade balance"
DOMESTIC_INPUTS, ALL_INPUTS = "Domestic inputs", "All inputs"
BySector = Callable[[Table], Array]
Figure = Callable[[Table, list[int]], float]


@dataclass(frozen=True)
class Measure:
    """A figure for any set of sectors. It is a level, or else a share.

    One that is `of_buyers` can also be taken of final users, who are numbered after the sectors.
    """

    label: str
    of: Figure
    is_share: bool = False
    is_money: bool = True
    of_buyers: bool = False
    only_for_all: bool = False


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
        leeway = MET * (abs(goal) or 1.0)
        is_high_enough = self.direction == AT_MOST or value >= goal - leeway
        is_low_enough = self.direction == AT_LEAST or value <= goal + leeway
        return is_high_enough and is_low_enough


class Measures:
    """The measures that a table lets its user name. Levels can be added, as in "Exports + Tourism".

    Taken of all sectors, GDP, imports, taxes and demand are those of the table's national accounts.
    """

    def __init__(self, words: Vocabulary) -> None:
        table = words.table
        self.by_name: dict[str, Measure] = {}
        for label, variable in words.variables.items():
            if variable.block != "intensity":
                self.by_name[label] = Measure(label, _level_of(variable))
        self.by_name[IMPORTS] = Measure(IMPORTS, _national(IMPORTS, _summed(_all_imports)), of_buyers=True)
        self.by_name[DOMESTIC_INPUTS] = Measure(DOMESTIC_INPUTS, _summed(_domestic), of_buyers=True)
        self.by_name[ALL_INPUTS] = Measure(ALL_INPUTS, _summed(_all_inputs), of_buyers=True)
        self._add_accounts(table)
        for name in table.satellites:
            self._add(Measure(name, _summed(_satellite(name)), is_money=False))
        self._add_shares(table)

    def _add(self, measure: Measure) -> None:
        """A label of the table keeps its meaning, whatever measure has the same name."""
        if key(measure.label) not in map(key, self.by_name):
            self.by_name[measure.label] = measure

    def _add_accounts(self, table: Table) -> None:
        if exports := _exports(table):
            with_visitors = Measure(EXPORTS, _national(EXPORTS, _summed(exports)))
            if table.is_complete and EXPORTS in self.by_name and labels.EXPORTS.among(table.demand_labels)[1:] == []:
                self.by_name[EXPORTS] = with_visitors
            self._add(with_visitors)
        for name in (TRADE_BALANCE, "GDP by expenditure", "GDP by production"):
            self._add(Measure(name, _national(name, lambda table, members: np.nan), only_for_all=True))

    def _add_shares(self, table: Table) -> None:
        def share_of_gdp(table: Table, members: list[int]) -> float:
            return float(ratio(table.value_added[members].sum(), table.gdp, np.nan))

        self._add(Measure("Import intensity", _share(_summed(imports_of), _summed(lambda t: t.output)), True))
        self._add(Measure("Share of GDP", share_of_gdp, True))
        self._add(Measure("Diversification", _spread_of(lambda t: t.value_added), True))
        if table.M.any():
            local_share = _share(_summed(_domestic), _summed(_all_inputs))
            self._add(Measure(LOCAL_CONTENT, local_share, True, of_buyers=True))
        if exports := _exports(table):
            self._add(Measure("Export diversification", _spread_of(exports), True))

    def measure(self, word: str) -> Measure:
        if "+" not in word or key(word) in map(key, self.by_name):
            return choose(word, self.by_name, "measure")
        parts = [choose(part.strip(), self.by_name, "measure") for part in word.split("+")]
        if any(part.is_share for part in parts):
            raise InputError(f'"{word}" adds shares. Only levels can be added.')
        return Measure(
            " + ".join(part.label for part in parts),
            lambda table, members: sum(part.of(table, members) for part in parts),
            is_money=all(part.is_money for part in parts),
            only_for_all=any(part.only_for_all for part in parts),
        )


def _is_all(table: Table, members: list[int]) -> bool:
    return members == list(range(len(table.sectors)))


def _national(name: str, otherwise: Figure) -> Figure:
    return lambda table, members: table.accounts()[name] if _is_all(table, members) else otherwise(table, members)


def _level_of(variable: Variable) -> Figure:
    of_sectors = _summed(lambda table: block_of(table, variable.block)[:, variable.parts].sum(axis=1))
    if variable.block == "costs" and variable.label in (GDP, TAXES):
        return _national(variable.label, of_sectors)
    if variable.block != "demand":
        return of_sectors

    def demand(table: Table, members: list[int]) -> float:
        if not (table.is_complete and _is_all(table, members)):
            return of_sectors(table, members)
        if variable.label == FINAL_DEMAND:
            return table.accounts()[FINAL_DEMAND]
        return float(sum(block[:, variable.parts].sum() for block in (table.F, table.FM, table.FT)))

    return demand


def _exports(table: Table) -> BySector | None:
    columns = labels.EXPORTS.among(table.demand_labels)
    return (lambda later: later.F[:, columns].sum(axis=1)) if columns else None


def _satellite(name: str) -> BySector:
    return lambda table: table.satellites[name]


def _domestic(table: Table) -> Array:
    return np.concatenate([table.Z.sum(axis=0), table.F.sum(axis=0)])


def _all_inputs(table: Table) -> Array:
    return _domestic(table) + np.concatenate([table.M[0], table.FM.sum(axis=0)])


def _all_imports(table: Table) -> Array:
    return np.concatenate([imports_of(table), table.FM.sum(axis=0)])


def _summed(values: BySector) -> Figure:
    return lambda table, members: float(values(table)[members].sum())


def _share(top: Figure, bottom: Figure) -> Figure:
    return lambda table, members: float(ratio(top(table, members), bottom(table, members), np.nan))


def _spread_of(values: BySector) -> Figure:
    """One less the Herfindahl index: 0 when one sector has it all."""

    def spread(table: Table, members: list[int]) -> float:
        sizes = values(table)[members].clip(0)
        return float(1 - ratio((sizes**2).sum(), sizes.sum() ** 2, np.nan))

    return spread
