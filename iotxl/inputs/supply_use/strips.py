"""The columns beside the products and the rows under the industries, and what their labels say that they are."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from iotxl.engine.arrays import Array
from iotxl.inputs.published.frame import Line
from iotxl.inputs.published.words import COST, Hint, hints_in
from iotxl.inputs.supply_use.matching import cells
from iotxl.inputs.supply_use.panels import Panel
from iotxl.inputs.supply_use.words import ANY_TAX, is_adjustment, is_deduction, is_tax


class Role(Enum):
    """What a strip holds. Where a range can be given for it, the value is the block's name."""

    DEMAND = "F"
    IMPORTS = "imports"
    MARGINS = "margins"
    TAXES = "taxes"
    VALUE_ADDED = "L"
    IMPORTED_INPUTS = "M"
    TAXES_PAID = "T"
    SATELLITE = "S"
    SOME_USE = "a column of the use table that does not say what it is"
    SOME_SUPPLY = "a column of the supply table that does not say what it is"
    SOME_TAX = "a row of taxes that does not say on what"
    SOME_COST = "a row that does not say what it is"


ADDS_TO_SUPPLY = (Role.IMPORTS, Role.MARGINS, Role.TAXES, Role.SOME_SUPPLY)
UNKNOWN = (Role.SOME_USE, Role.SOME_SUPPLY, Role.SOME_COST)


@dataclass(frozen=True, eq=False)
class Strip:
    """A column of a panel, at the `rows` where the sectors stand. For a row of costs, the panel is turned."""

    panel: Panel
    index: int
    rows: list[int]
    role: Role
    given: bool = False  # by a range, so it counts whatever the figures say

    @property
    def line(self) -> Line:
        return self.panel.columns[self.index]

    @property
    def called(self) -> str:
        return self.panel.column(self.index)

    @cached_property
    def printed(self) -> Array:
        return cells(self.panel, self.rows, [self.index])[:, 0]

    @cached_property
    def sign(self) -> int:
        """-1 for subsidies that are printed as positive, and for imports that the use table prints as negative."""
        if self.role is Role.IMPORTS and self.line.hints & Hint.IMPORTS and not is_adjustment(self.line):
            return -1 if self.printed.sum() < 0 else 1
        is_positive = self.printed.any() and (self.printed >= 0).all()
        return -1 if is_positive and is_deduction(self.line) and self.role is not Role.IMPORTS else 1

    @cached_property
    def values(self) -> Array:
        return self.sign * self.printed + 0.0

    @property
    def is_called_total(self) -> bool:
        return bool(self.line.hints & Hint.TOTAL)

    def is_same_line(self, other: "Strip") -> bool:
        if self.panel is other.panel:
            return self.index == other.index
        same_way = self.panel.shares_sheet(other.panel) and self.panel.turned == other.panel.turned
        return same_way and self.line.position == other.line.position and self._extent() & other._extent() != set()

    def _extent(self) -> set[int]:
        return {self.panel.rows[i].position for i in self.rows}


def columns_beside(panel: Panel, rows: list[int], taken: list[int], of_supply: bool) -> Iterator[Strip]:
    """The panel's columns, other than those `taken` by industries."""
    for j in _others(panel, taken):
        yield Strip(panel, j, rows, _role_beside(panel.columns[j], of_supply))


def rows_below(turned: Panel, columns: list[int], taken: list[int]) -> Iterator[Strip]:
    """The rows of a panel, other than those `taken` by products."""
    for i in _others(turned, taken):
        yield Strip(turned, i, columns, _role_below(turned.columns[i]))


def _others(panel: Panel, taken: list[int]) -> list[int]:
    sectors = set(taken)
    return [j for j, line in enumerate(panel.columns) if j not in sectors and not line.blank]


def is_demand(line: Line) -> bool:
    return bool(line.hints & Hint.DEMAND) and not line.hints & (Hint.IMPORTS | Hint.MARGIN | ANY_TAX)


def _role_beside(line: Line, of_supply: bool) -> Role:
    if not of_supply and line.hints & Hint.DEMAND:
        return Role.DEMAND
    if is_tax(line):
        return Role.TAXES
    if line.hints & Hint.IMPORTS or (of_supply and is_adjustment(line)):
        return Role.IMPORTS
    if line.hints & Hint.MARGIN:
        return Role.MARGINS
    if is_demand(line):
        return Role.DEMAND
    if not of_supply:
        return Role.SOME_USE
    heading = hints_in(line.heading) if not line.hints & (Hint.TOTAL | Hint.SUPPLY) else Hint.NONE
    by_heading = {ANY_TAX: Role.TAXES, Hint.IMPORTS: Role.IMPORTS, Hint.MARGIN: Role.MARGINS}
    return next((role for hint, role in by_heading.items() if heading & hint), Role.SOME_SUPPLY)


def _role_below(line: Line) -> Role:
    hints = line.hints
    if hints & Hint.PRODUCT_TAX:
        return Role.TAXES_PAID
    if hints & Hint.VALUE_ADDED:
        return Role.VALUE_ADDED
    if hints & Hint.IMPORTS or is_adjustment(line):
        return Role.IMPORTED_INPUTS
    if hints & Hint.TAX:
        return Role.SOME_TAX
    if (hints | hints_in(line.heading)) & Hint.SATELLITE and not hints & COST:
        return Role.SATELLITE
    return Role.SOME_COST
