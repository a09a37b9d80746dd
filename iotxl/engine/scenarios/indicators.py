"""A measure, the indicators that users build from measures, and their targets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import ratio
from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.sums import MET

AT_LEAST, AT_MOST, EXACTLY = DIRECTIONS = ("at least", "at most", "exactly")
AT_CURRENT_PRICES = " at current prices"
Figure = Callable[[Table, list[int]], float]
ValuedFigure = Callable[[Valuation, list[int]], float]


@dataclass(frozen=True)
class Measure:
    """A figure for any set of sectors: a level, a share, or an index or other ratio that cannot be added.

    It is taken `of` the table at base-year prices, or else `of_valued`, which knows the current ones too. One that is
    `of_buyers` can also be taken of final users, who are numbered after the sectors.
    """

    label: str
    of: Figure | None
    is_share: bool = False
    is_money: bool = True
    of_buyers: bool = False
    only_for_all: bool = False
    is_index: bool = False
    of_valued: ValuedFigure | None = None

    def value(self, result: Projected, sectors: Selection) -> float:
        if self.of:
            return self.of(result.table, list(sectors.members))
        return self._valued(result.valued, list(sectors.members))

    def _valued(self, valued: Valuation, members: list[int]) -> float:
        if self.of:
            return self.of(valued.table, members)
        assert self.of_valued
        return self.of_valued(valued, members)

    @property
    def is_current_money(self) -> bool:
        return self.is_money and self.of_valued is not None

    def at_current_prices(self) -> "Measure":
        """The same measure of the table at current prices. One that is not of money stays as it is."""
        of = self.of
        if of is None or not self.is_money:
            return self
        label = self.label + AT_CURRENT_PRICES
        return replace(self, label=label, of=None, of_valued=lambda valued, members: of(valued.current, members))

    @staticmethod
    def sum_of(parts: Sequence["Measure"]) -> "Measure":
        """Money is added at like prices: if one part is at current prices, all are."""
        if any(part.is_current_money for part in parts):
            parts = [part.at_current_prices() for part in parts]
        figures = [part.of for part in parts if part.of]
        total = Measure(
            " + ".join(part.label for part in parts),
            lambda table, members: sum(figure(table, members) for figure in figures),
            is_money=all(part.is_money for part in parts),
            only_for_all=any(part.only_for_all for part in parts),
        )
        if len(figures) == len(parts):
            return total
        return replace(total, of=None, of_valued=lambda valued, some: sum(part._valued(valued, some) for part in parts))


@dataclass(frozen=True)
class Indicator:
    """A measure of some sectors, perhaps divided by another."""

    name: str
    measure: Measure
    sectors: Selection
    divisor: tuple[Measure, Selection] | None = None

    @property
    def _parts(self) -> list[tuple[Measure, Selection]]:
        return [(self.measure, self.sectors), *([self.divisor] if self.divisor else [])]

    @property
    def is_share(self) -> bool:
        """Whether it reads as a percentage. GDP per job does not."""
        return self.measure.is_share if self.divisor is None else self.measure.is_money == self.divisor[0].is_money

    @property
    def is_valued(self) -> bool:
        """Whether it speaks of prices, or of anything at current prices."""
        return any(measure.of_valued for measure, _ in self._parts)

    @property
    def definition(self) -> str:
        return " over ".join(f"{measure.label} ({sectors.label})" for measure, sectors in self._parts)

    def unit(self, money: str) -> str:
        """What its values are in, where the table's amounts are in `money`. Blank for a ratio or a satellite."""
        if self.divisor or self.is_share:
            return ""
        if self.measure.is_index and self.measure.of_valued:
            return "base year = 100"
        return money if self.measure.is_money else ""

    def at_like_prices(self) -> "Indicator":
        """Money is divided by money at like prices: revenue over GDP means GDP at current prices."""
        if self.divisor is None or not any(measure.is_current_money for measure, _ in self._parts):
            return self
        below, sectors = self.divisor
        return replace(self, measure=self.measure.at_current_prices(), divisor=(below.at_current_prices(), sectors))

    def of(self, result: Projected) -> float:
        """The indicator's value. NaN where the divisor is zero."""
        value = self.measure.value(result, self.sectors)
        if self.divisor is None:
            return value
        below, sectors = self.divisor
        return float(ratio(value, below.value(result, sectors), np.nan))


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
