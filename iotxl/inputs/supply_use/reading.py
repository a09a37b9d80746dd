"""One way to read a pair: its core, and the strips that make supply equal use and output equal costs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from iotxl.inputs.cells import Book
from iotxl.inputs.published.words import Hint
from iotxl.inputs.supply_use.core import Core, cores
from iotxl.inputs.supply_use.layers import Layer, layer_in
from iotxl.inputs.supply_use.panels import Panel, plain, specialisation
from iotxl.inputs.supply_use.ranges import Part, given_strips
from iotxl.inputs.supply_use.strips import UNKNOWN, Role, Strip, columns_beside, is_demand, rows_below
from iotxl.inputs.supply_use.sums import Identity, Sum, close

# What a use table may leave out of the supply table's columns: nothing at purchasers' prices, then less and less.
_VALUATIONS = ((), (Role.MARGINS,), (Role.MARGINS, Role.TAXES), (Role.MARGINS, Role.TAXES, Role.IMPORTS))
_MEMO_COSTS = ((), (Role.IMPORTED_INPUTS,), (Role.TAXES_PAID,), (Role.IMPORTED_INPUTS, Role.TAXES_PAID))
_COSTS = (Role.VALUE_ADDED, Role.IMPORTED_INPUTS, Role.TAXES_PAID, Role.SATELLITE)
_INCOMES = (Role.VALUE_ADDED, Role.SOME_COST, Role.SOME_TAX)
_PROMISING = 0.7  # of the industries must balance for the products to be worth balancing across other sheets
_BY_CHANCE = 0.5  # a sum with less merit has closed only the gaps of idle or untraded products
_FEW_SUMS = 40  # with more sectors than this, the figures outweigh any number of stray strips
SMALL = 400  # cells of V: so few are quick to try, and may be invented figures of any pattern
_LEAST_SPECIALISED = 0.4  # a real product's main maker has more than this share, and its main buyer usually less
_MOST_SIDES = 8  # other sheets that are tried with a pair, nearest first


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What else there is to read. `panels` opens the other sheets, and so is called only when they are needed."""

    books: Sequence[Book]
    panels: Callable[[], list[Panel]]
    ranges: Mapping[str, str]


@dataclass(eq=False)
class Reading:
    core: Core
    around: Surroundings

    @property
    def merit(self) -> float:
        """From 0 to 2, which it is if rounding explains every gap."""
        if not self._is_promising:
            return self.costs.merit * self.has_value_added
        return self.costs.merit + self.sales.merit

    @property
    def has_value_added(self) -> bool:
        return bool(self.costs.add(self.costs.of(*_INCOMES)).any())

    @property
    def agrees(self) -> bool:
        return self.has_value_added and not self.costs.off.any() and not self.sales.off.any()

    @property
    def is_plain(self) -> bool:
        """Whether all that adds to supply says what it is. If not, it may be industries that the core lacks."""
        return not any(strip.values.any() for strip in self.sales.of(Role.SOME_SUPPLY))

    @property
    def nearly_agrees(self) -> bool:
        """Whether the two tables belong together, though some sectors may not balance."""
        return self._is_promising and bool(self.sales.off.mean() <= 1 - _PROMISING)

    @property
    def _is_promising(self) -> bool:
        return self.has_value_added and bool(self.costs.off.mean() <= 1 - _PROMISING)

    @cached_property
    def costs(self) -> Sum:
        core = self.core
        identity = Identity(core.U.sum(axis=0), core.V.sum(axis=0), core.step, 2 * len(core.products))
        own = list(rows_below(core.use.other_way, core.industries.in_use, core.products.in_use))
        given = [strip for strip in self._given if strip.role in _COSTS]
        return self._closed(identity, given, own, self._costs_elsewhere, _MEMO_COSTS)

    @cached_property
    def sales(self) -> Sum:
        core = self.core
        identity = Identity(core.U.sum(axis=1), core.V.sum(axis=1), core.step, 2 * len(core.industries))
        own = [
            *columns_beside(core.use, core.products.in_use, core.industries.in_use, of_supply=False),
            *columns_beside(core.supply, core.products.in_supply, core.industries.in_supply, of_supply=True),
        ]
        given = [strip for strip in self._given if strip.role not in _COSTS]
        return self._closed(identity, given, own, self.columns_elsewhere, _VALUATIONS)

    def _closed(
        self,
        identity: Identity,
        given: list[Strip],
        own: list[Strip],
        elsewhere: Callable[[], list[list[Strip]]],
        left_out: Sequence[Sequence[Role]],
    ) -> Sum:
        """Close a gap with the core's own strips. Failing that, add those of as few other panels as will do."""
        starts = [(*roles, *more) for more in ((), UNKNOWN) for roles in left_out]

        def closed(groups: list[list[Strip]]) -> Sum:
            found = [strip for group in (own, *groups) for strip in group if self._is_free(strip, given)]
            return close(identity, [*given, *found], starts)

        best = closed([])
        if best.merit == 1 or not (groups := elsewhere()[:_MOST_SIDES]):
            return best
        whole = everything = closed(groups)
        if whole.merit < 1 and len(identity.used) < _FEW_SUMS:  # a sheet that is no part of the pair can mislead
            trials = [(groups[:count], closed(groups[:count])) for count in range(1, len(groups))]
            groups, whole = max([(groups, whole), *trials], key=lambda trial: trial[1].merit)
        if max(best.merit, whole.merit) < _BY_CHANCE:  # all the strips then show best what is amiss
            return everything
        if whole.merit <= best.merit:
            return best
        for group in groups[::-1]:
            fewer = [other for other in groups if other is not group]
            if fewer and (trial := closed(fewer)).merit >= whole.merit:
                groups, whole = fewer, trial
        return whole

    def _is_free(self, strip: Strip, given: list[Strip]) -> bool:
        """Whether no range takes the strip, or takes its place."""
        blocks = self.around.ranges
        if any(strip.is_same_line(other) for other in given):
            return False
        if strip.is_called_total and strip.role in UNKNOWN:
            return True
        return strip.role.value not in blocks and not (strip.role is Role.SOME_USE and "F" in blocks)

    @cached_property
    def _given(self) -> list[Strip]:
        if not self.around.ranges.keys() - {"V", "U"}:
            return []
        return given_strips(self.around.ranges, self.core, self.around.books, self.around.panels())

    @cached_property
    def _others(self) -> list[Panel]:
        """The other panels of the same year and price base, nearest first."""
        supply, use = self.core.supply.upright, self.core.use.upright
        panels = self.around.panels()
        places = [k for k, panel in enumerate(panels) if panel.frame is supply.frame or panel.frame is use.frame]
        nearest = sorted(enumerate(panels), key=lambda each: min((abs(each[0] - k) for k in places), default=0))
        return [
            panel
            for k, panel in nearest
            if k not in places and panel.at_constant_prices in (False, use.at_constant_prices)
            if panel.frame.year in (None, use.frame.year, supply.frame.year) or not use.frame.year
        ]

    @cached_property
    def layers(self) -> list[Layer]:
        ways = (panel.other_way if self.core.use.turned else panel for panel in self._others)
        return [layer for panel in ways if (layer := layer_in(self.core, panel))]

    @cached_property
    def _sides(self) -> list[Panel]:
        """The other panels that are no whole tables, both ways round."""
        whole = [layer.panel.upright for layer in self.layers]
        panels = (panel for panel in self._others if panel not in whole)
        return [way for panel in panels for way in (panel, panel.other_way)]

    @cached_property
    def beside(self) -> list[Panel]:
        """The panels that have the products in their rows, and something other than industries in their columns."""
        products, industries = self.core.products, self.core.industries
        return [panel for panel in self._sides if products.rows_in(panel) and not industries.rows_in(panel.other_way)]

    def columns_elsewhere(self) -> list[list[Strip]]:
        groups = []
        for panel in self.beside:
            of_supply = not any(is_demand(line) for line in panel.columns)
            strips = list(columns_beside(panel, self.core.products.rows_in(panel) or [], [], of_supply))
            is_named = any(strip.role in (Role.DEMAND, Role.IMPORTS, Role.MARGINS, Role.TAXES) for strip in strips)
            if is_named and not any(map(_is_income, strips)):
                groups.append(strips)
        return groups

    def _costs_elsewhere(self) -> list[list[Strip]]:
        groups = []
        for layer in self.layers:
            if layer.panel.shares_sheet(self.core.use):  # as when value added stands under a matrix of imports
                groups.append(list(rows_below(layer.panel.other_way, layer.columns, layer.rows)))
        for panel in self._sides:
            if (columns := self.core.industries.rows_in(panel)) and not self.core.products.rows_in(panel.other_way):
                strips = list(rows_below(panel, columns, []))
                if any(strip.role in (Role.VALUE_ADDED, Role.TAXES_PAID) for strip in strips):
                    groups.append([strip for strip in strips if not is_demand(strip.line) or strip.role in _COSTS])
        groups += [[strip] for layer in self.layers if (strip := layer.as_cost())]
        return [group for group in groups if group]


def _is_income(strip: Strip) -> bool:
    """Whether a strip shows that its panel is value added, by industries that are called as the products are."""
    return bool(strip.line.hints & Hint.VALUE_ADDED) and strip.role not in (Role.DEMAND, Role.TAXES)


def best_reading(supply: Part, use: Part, around: Surroundings) -> Reading | None:
    """The reading of two panels that leaves fewest gaps. The supply table may be a make table, the other way round."""
    best = None
    for made in (supply, supply.other_way):
        for core in cores(made.panel, use.panel, (made.rows, made.columns), (use.rows, use.columns)):
            if not _is_plausible(core, made, use) or (
                best and best.nearly_agrees and best.core.by_label and not core.by_label
            ):
                continue
            reading = Reading(core, around)
            if best is None or reading.merit > best.merit or (reading.merit == 2 and reading.is_plain):
                best = reading
            if best.merit == 2 and best.is_plain:
                return best
    return best


def _is_plausible(core: Core, supply: Part, use: Part) -> bool:
    """Whether a core is worth the search: it is no mere corner of either panel, and V could be a make matrix."""
    lines = (supply.rows, supply.columns, use.rows)
    rows, columns, use_rows = (len(plain([line for line in each.values() if not line.blank])) for each in lines)
    is_corner = 3 * len(core.products) < max(rows, use_rows) or 3 * len(core.industries) < columns
    if is_corner or not core.V.any():
        return False
    return core.V.size <= SMALL or specialisation(core.V) >= _LEAST_SPECIALISED
