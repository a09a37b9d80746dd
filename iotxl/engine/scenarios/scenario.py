"""A scenario: assumptions about variables and sectors, window by window."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.changes import Change, Elasticity, Entry, InputChange
from iotxl.engine.scenarios.statements import Selection, Statement
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.costs import costs_of
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND, GDP, IMPORTS, OUTPUT, TAXES, VALUE_ADDED
from iotxl.engine.updating.sums import REPLACES_IMPORTS
from iotxl.errors import InputError
from iotxl.text import choose, key, matches, tidy

PER_YEAR, PER_PERIOD, LEVEL = UNITS = ("per year", "per period", "level")
FREE = "free"  # typed in place of a figure
EACH, TOTAL = APPLIES_TO = ("each", "total")
Block = Literal[
    "demand",
    "costs",
    "output",
    "intensity",
    "satellite",
    "productivity",
    "price",
    "import price",
    "tax rate",
    "added tax",
    "cost price",
    "wage rate",
]


@dataclass(frozen=True)
class Variable:
    """Some columns (`parts`) of one block, where a block has a row for each sector.

    The columns of a price or a tax rate are its buyers.
    """

    label: str = field(compare=False)
    block: Block
    parts: tuple[int, ...]

    @property
    def is_cells(self) -> bool:
        """Whether it is a sum of cells of the table at base-year prices."""
        return self.block in ("demand", "costs", "output")

    @property
    def is_satellite(self) -> bool:
        return self.block in ("intensity", "satellite", "productivity")

    @property
    def is_price(self) -> bool:
        """Whether it is a price of any kind, or a tax rate."""
        return self.has_buyers or self.block in ("cost price", "wage rate")

    @property
    def is_tax(self) -> bool:
        return self.block in ("tax rate", "added tax")

    @property
    def has_buyers(self) -> bool:
        return self.is_tax or self.block in ("price", "import price")


@dataclass(frozen=True, kw_only=True)
class Assumption(Statement):
    """One cell of a growth sheet: a value for the window from `start` to `year`.

    `applies_to`, `outlet` and `proceeds` are its columns Applies to, Outlet and Proceeds to. It `restates` if the
    other rows already give it. One that `is_free` states nothing, and drops the inherited rows of its subject.
    """

    variable: Variable
    sectors: Selection
    unit: str
    start: int
    value: float
    applies_to: str = ""
    outlet: int | None = None
    proceeds: int | None = None
    restates: bool = False
    is_free: bool = False

    @property
    def cells(self) -> tuple[np.ndarray, ...]:
        return np.ix_(self.sectors.members, self.variable.parts)

    @property
    def is_total(self) -> bool:
        """Whether it fixes the sum of its cells, rather than each of them."""
        if self.unit == LEVEL:
            return True
        return self.applies_to == TOTAL if self.applies_to else self.variable.label == GDP

    @property
    def is_whole_economy(self) -> bool:
        return self.sectors.label == ALL

    @property
    def is_size(self) -> bool:
        return self.variable.label in (OUTPUT, VALUE_ADDED, GDP)

    @property
    def subject(self) -> tuple[object, ...]:
        """A scenario's own row replaces an inherited one of the same subject. GDP and value added are one."""
        return self.variable, self.sectors

    def applies(self, start: int, end: int) -> bool:
        """Whether it is in force in a step. A restated level says nothing of the years before its own."""
        if self.restates and self.unit == LEVEL:
            return end == self.year
        return self.start <= start and end <= self.year

    def factor(self, start: int, end: int) -> float:
        """By how much a rate multiplies over a step."""
        return float((1 + self.value) ** ((end - start) / self._span))

    def rate(self, was: float, now: float, start: int, end: int) -> float | None:
        """The rate, in this row's unit, that takes one figure to another over a step."""
        if was == 0 or now / was < 0:
            return None
        return float((now / was) ** (self._span / (end - start)) - 1)

    @property
    def _span(self) -> int:
        return 1 if self.unit == PER_YEAR else self.year - self.start

    def level(self, now: float, start: int, end: int) -> float:
        """The figure that it asks for at the end of a step. Within a window, the path to a level is steady."""
        if self.unit != LEVEL:
            return now * self.factor(start, end)
        if end == self.year:
            return self.value
        if now == 0:  # it stays zero until its year
            return 0.0
        share = (end - start) / (self.year - start)
        if now * self.value > 0:
            return float(now * (self.value / now) ** share)
        return now + share * (self.value - now)


@dataclass(frozen=True)
class Scenario:
    """`years` are the ends of the windows, in order. What a `parent` states is added by `inheriting`."""

    name: str
    years: tuple[int, ...]
    assumptions: tuple[Assumption, ...]
    changes: tuple[Change, ...] = ()
    parent: str | None = None
    elasticities: tuple[Elasticity, ...] = ()

    @property
    def later_sizes(self) -> list[Assumption]:
        """The outputs that new sectors are given after they enter, as the growth rows that they amount to."""
        rows = []
        for entry in self.changes:
            if isinstance(entry, Entry):
                starts = (entry.year, *(size.year for size in entry.later_sizes))
                rows += [
                    Assumption(
                        source=size.source,
                        year=size.year,
                        depth=entry.depth,
                        variable=Variable(OUTPUT, "output", (0,)),
                        sectors=entry.sector,
                        unit=LEVEL,
                        start=start,
                        value=size.output,
                    )
                    for start, size in zip(starts, entry.later_sizes, strict=False)
                ]
        return rows

    @property
    def every_assumption(self) -> list[Assumption]:
        return [*self.assumptions, *self.later_sizes]

    def inheriting(self, parent: "Scenario") -> "Scenario":
        """This scenario with its parent's statements, which yield to its own."""
        restated = {(type(c), c.sector) for c in self.changes if not isinstance(c, InputChange)}
        changes = [c for c in parent.changes if isinstance(c, InputChange) or (type(c), c.sector) not in restated]
        return replace(
            self,
            assumptions=(*(replace(row, depth=row.depth + 1) for row in parent.assumptions), *self.assumptions),
            changes=(*(replace(change, depth=change.depth + 1) for change in changes), *self.changes),
            elasticities=(*(replace(row, depth=row.depth + 1) for row in parent.elasticities), *self.elasticities),
        )


def block_of(table: Table, block: Block) -> Array:
    """A block's figures, with a row for each sector."""
    if block == "demand":
        return table.F
    if block == "costs":
        return costs_of(table).T
    x = table.output[:, None]
    if block == "output":
        return x
    rows = np.array(list(table.satellites.values())).reshape(-1, len(x)).T
    return np.divide(rows, x, out=np.zeros(rows.shape), where=x != 0)


class Vocabulary:
    """The variables and sectors that a table lets its user name."""

    def __init__(self, table: Table, groups: dict[str, tuple[int, ...]] | None = None) -> None:
        self.table = table
        p, everything = len(table.L), tuple(range(len(table.sectors)))
        components = [Variable(label, "demand", (k,)) for k, label in enumerate(table.demand_labels)]
        components += [Variable(label, "costs", (k,)) for k, label in enumerate(table.value_added_labels)]
        general = [
            Variable(FINAL_DEMAND, "demand", tuple(range(table.F.shape[1]))),
            Variable(VALUE_ADDED, "costs", tuple(range(p))),
            Variable(IMPORTS, "costs", (p,)),
            Variable(OUTPUT, "output", (0,)),
            Variable(GDP, "costs", tuple(range(p))),
            Variable(TAXES, "costs", (p + 1,)),
        ]
        absent = {key(name) for name, row in ((IMPORTS, table.M), (TAXES, table.T)) if not row.any()}
        hidden = absent & {key(variable.label) for variable in components}
        general = [variable for variable in general if key(variable.label) not in hidden]
        taken = {key(variable.label) for variable in general}
        general += [variable for variable in components if key(variable.label) not in taken]
        general += [Variable(f"{name} intensity", "intensity", (k,)) for k, name in enumerate(table.satellites)]
        self.variables = {variable.label: variable for variable in general}
        self._ambiguous = (set(map(key, table.demand_labels)) & set(map(key, table.value_added_labels))) - taken
        self.everything = Selection(ALL, everything)
        self.imports = Selection(IMPORTS, (len(everything) + p,))
        self.selections = {ALL: self.everything}
        self.selections |= {name: Selection(name, members) for name, members in (groups or {}).items()}
        self.selections |= {name: Selection(name, (i,)) for i, name in enumerate(table.sectors)}
        self._by_key = {"all sectors": self.everything} | {key(n): s for n, s in self.selections.items()}

    def variable(self, word: str) -> Variable:
        if key(word) in self._ambiguous:
            raise InputError(f'"{word}" labels both a column of F and a row of L. Rename one of them.')
        return choose(word, self.variables, "variable")

    def selection(self, word: str) -> Selection:
        return self._by_key.get(key(word)) or choose(word, self.selections, "sector")

    def inputs(self) -> dict[str, Selection]:
        """What a sector can buy: from sectors, and value added, imports and taxes."""
        return self._beyond_sectors("costs")

    def input(self, word: str) -> Selection:
        """One of `inputs`, or the imports of a sector's or a group's products, as in "Imports of Vehicles"."""
        inputs, opening = self.inputs(), f"{IMPORTS} of "
        if key(word).startswith(opening.lower()) and not matches(word, inputs):
            return self.imports_of(self.selection(tidy(word)[len(opening) :]))
        return choose(word, inputs, "input")

    def buyer(self, word: str) -> Selection:
        return self._by_key.get(key(word)) or choose(word, self.customers(), "sector")

    def imports_of(self, products: Selection) -> Selection:
        """The imports that compete with some sectors, as a selection of inputs."""
        if products == self.everything:
            return self.imports
        first = len(self.table.sectors) + len(self.table.L) + 2
        return Selection(f"{IMPORTS} of {products.label}", tuple(first + i for i in products.members))

    def outlets(self) -> dict[str, int]:
        """Where a sector can sell what its demand leaves over."""
        table = self.table
        barred = {*labels.INVENTORIES.among(table.demand_labels), *table.import_columns}
        columns = {label: k for k, label in enumerate(table.demand_labels) if k not in barred}
        has_imports = table.M.any() or table.FM.any() or table.import_columns
        return columns | ({IMPORTS: REPLACES_IMPORTS} if has_imports else {})

    def customers(self) -> dict[str, Selection]:
        """Whom a sector can sell to: sectors and final demand."""
        return self._beyond_sectors("demand")

    def _beyond_sectors(self, block: Block) -> dict[str, Selection]:
        n = len(self.table.sectors)
        return self.selections | {
            label: Selection(label, tuple(n + part for part in variable.parts))
            for label, variable in self.variables.items()
            if variable.block == block and label != GDP and label not in self.selections
        }
