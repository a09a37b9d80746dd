"""The make matrix and the matrix of intermediate use, and where their sectors stand in other panels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from iotxl.engine.arrays import Array
from iotxl.inputs.published.frame import Line
from iotxl.inputs.published.words import Hint
from iotxl.inputs.supply_use.matching import (
    Lines,
    Sector,
    by_name,
    cells,
    industries_shared,
    products_shared,
    without_totals,
)
from iotxl.inputs.supply_use.panels import ABSENT, Panel, plain
from iotxl.inputs.supply_use.words import ANY_TAX, is_adjustment

_NOT_A_PRODUCT = ANY_TAX | Hint.VALUE_ADDED | Hint.SATELLITE | Hint.TOTAL
_MOSTLY = 0.6  # of the industries add value, even in a bad year or among invented figures
_LONGEST_TAIL = 8  # lines after the sectors that two tables may label alike
_FOUND = 0.4  # of the sectors must be found in another panel: a sheet of imports may list the goods only


@dataclass(frozen=True, eq=False)
class Axis:
    """The products or the industries, as rows of the two panels. For industries the panels are turned."""

    supply: Panel
    use: Panel
    sectors: list[Sector]
    _places: dict[Panel, list[int] | None] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.sectors)

    @cached_property
    def in_supply(self) -> list[int]:
        return [sector.in_supply for sector in self.sectors]

    @cached_property
    def in_use(self) -> list[int]:
        return [sector.in_use for sector in self.sectors]

    @cached_property
    def lines(self) -> list[Line]:
        """Each sector's line in the use table, or else in the supply table."""
        return [
            self.supply.rows[sector.in_supply] if sector.in_use == ABSENT else self.use.rows[sector.in_use]
            for sector in self.sectors
        ]

    @cached_property
    def shares_labels(self) -> bool:
        """Whether the two tables have the same names or codes for most sectors, and not merely as many lines."""
        return sum(sector.by_label for sector in self.sectors) > len(self) / 2

    def only(self, kept: Sequence[int]) -> "Axis":
        return Axis(self.supply, self.use, [self.sectors[k] for k in kept])

    def rows_in(self, panel: Panel) -> list[int] | None:
        """Each sector's row in a panel, or None if its rows are not these sectors."""
        if panel not in self._places:
            self._places[panel] = self._find(panel)
        return self._places[panel]

    def _find(self, panel: Panel) -> list[int] | None:
        for own, rows in ((self.use, self.in_use), (self.supply, self.in_supply)):
            if panel is own:
                return rows
        for own, rows in ((self.use, self.in_use), (self.supply, self.in_supply)):
            if panel.shares_sheet(own) and panel.turned == own.turned and (level := _level_with(panel, own, rows)):
                return level
        pairs = by_name(dict(enumerate(self.lines)), dict(enumerate(panel.rows)))
        rows = [pairs.get(k, ABSENT) for k in range(len(self))]
        if len(pairs) < max(2, _FOUND * len(self)):
            return None
        return _with_order(rows, panel)


def _level_with(panel: Panel, own: Panel, rows: list[int]) -> list[int] | None:
    """The panel's rows that are on the same rows of the sheet, if all are."""
    index = {line.position: i for i, line in enumerate(panel.rows)}
    if any(i != ABSENT and own.rows[i].position not in index for i in rows):
        return None
    return [ABSENT if i == ABSENT else index[own.rows[i].position] for i in rows]


def _with_order(rows: list[int], panel: Panel) -> list[int]:
    """A sector whose label is spelt otherwise follows the one before it, if that row is free."""
    free = set(plain(panel.rows)) - set(rows)
    filled: list[int] = []
    for row in rows:
        following = filled[-1] + 1 if filled else 0
        if row == ABSENT and following in free and (not filled or filled[-1] != ABSENT):
            row = following
        filled.append(row)
    return filled


@dataclass(frozen=True, eq=False)
class Core:
    """Two panels with products in their rows, and the sectors that they share."""

    supply: Panel
    use: Panel
    products: Axis
    industries: Axis

    @cached_property
    def V(self) -> Array:
        return cells(self.supply, self.products.in_supply, self.industries.in_supply)

    @cached_property
    def U(self) -> Array:
        return cells(self.use, self.products.in_use, self.industries.in_use)

    @property
    def by_label(self) -> bool:
        return self.products.shares_labels and self.industries.shares_labels

    @property
    def step(self) -> float:
        """The step to which the figures are rounded."""
        return max(self.supply.upright.frame.step, self.use.upright.frame.step)


def cores(supply: Panel, use: Panel, made: tuple[Lines, Lines], used: tuple[Lines, Lines]) -> Iterator[Core]:
    """The likely cores among some rows and columns of each panel, best first."""
    seen = set()
    for rows, columns in product(products_shared(made[0], used[0]), industries_shared(use, made[1], used[1])):
        rough = Core(supply, use, Axis(supply, use, rows), Axis(supply.other_way, use.other_way, columns))
        if not _has_room_for_inputs(rough):
            continue
        for industries in _with_tails_cut(_real(rough.industries, rough.V.T, rough.U.T)):
            narrow = Core(supply, use, rough.products, industries)
            for products in _with_tails_cut(_real(narrow.products, narrow.V, narrow.U)):
                sectors = tuple(products.sectors), tuple(industries.sectors)
                if sectors not in seen:
                    seen.add(sectors)
                    yield Core(supply, use, products, industries)


def _has_room_for_inputs(core: Core) -> bool:
    """Lines that are paired only by their order must at least give most industries more output than inputs."""
    if core.by_label:
        return True
    return bool((core.V.sum(axis=0) >= core.U.sum(axis=0)).mean() >= _MOSTLY)


def _with_tails_cut(axis: Axis) -> list[Axis]:
    """The sectors; then without the few that stand apart at the end, as imports of goods and exports of goods do."""
    rows = [max(sector.in_use, sector.in_supply) for sector in axis.sectors]
    breaks = [k for k in range(2, len(rows)) if rows[k] > rows[k - 1] + 1 and len(rows) - k <= _LONGEST_TAIL]
    ends = [len(rows), *reversed(breaks)]
    return [axis.only(range(end)) for end in ends if end > 1]


def _real(axis: Axis, made: Array, used: Array) -> Axis:
    """Without totals, empty headings, and lines that one table leaves out and the other leaves empty."""
    lines = [
        axis.use.rows[sector.in_use] if sector.in_supply == ABSENT else axis.supply.rows[sector.in_supply]
        for sector in axis.sectors
    ]

    def is_empty(k: int) -> bool:
        sector = axis.sectors[k]
        own = [(axis.supply, sector.in_supply), (axis.use, sector.in_use)]
        printed = [(panel, i) for panel, i in own if i != ABSENT]
        if any(panel.values[i].any() for panel, i in printed):
            return False
        is_heading = all(panel.rows[i].blank and not all(panel.rows[i].labels) for panel, i in printed)
        return len(printed) < 2 or is_heading or bool(lines[k].hints & Hint.TOTAL)

    kept = [k for k in without_totals(axis.sectors, made, used, lines) if not is_empty(k)]

    def is_cost(k: int) -> bool:
        """Whether a line is no product, though the supply table has it too. Nothing makes such a line."""
        hints, row = lines[k].hints, axis.sectors[k].in_supply
        is_supplied = row != ABSENT and axis.supply.values[row].any()
        is_named = is_adjustment(lines[k]) or hints & _NOT_A_PRODUCT or (hints & Hint.IMPORTS and not is_supplied)
        return bool(is_named) and not made[k].any()

    while kept and is_cost(kept[-1]):
        kept.pop()
    return axis.only(kept)
