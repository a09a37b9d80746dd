"""A scenario: assumptions about variables and sectors, window by window."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from iotxl.engine.adjustment import ALL
from iotxl.engine.arrays import Array
from iotxl.engine.levels import FINAL_DEMAND, GDP, IMPORTS, OUTPUT, TAXES, VALUE_ADDED, costs_of
from iotxl.engine.table import Table
from iotxl.errors import InputError
from iotxl.text import choose, key

PER_YEAR, PER_PERIOD, LEVEL = UNITS = ("per year", "per period", "level")
Block = Literal["demand", "costs", "output", "intensity"]


@dataclass(frozen=True)
class Variable:
    """Some columns (`parts`) of one block, where a block has a row for each sector."""

    label: str = field(compare=False)
    block: Block
    parts: tuple[int, ...]


@dataclass(frozen=True)
class Selection:
    """One sector, a group, or all."""

    label: str = field(compare=False)
    members: tuple[int, ...]


@dataclass(frozen=True)
class Assumption:
    """One cell of a growth sheet: a value for the window from `start` to `year`.

    `source` says where it was typed. `depth` is 0 for a scenario's own assumptions, 1 for its parent's, and so on.
    """

    source: str
    variable: Variable
    sectors: Selection
    unit: str
    start: int
    year: int
    value: float
    depth: int = 0

    @property
    def cells(self) -> tuple[np.ndarray, ...]:
        return np.ix_(self.sectors.members, self.variable.parts)


@dataclass(frozen=True)
class Scenario:
    """`years` are the ends of the windows, in order."""

    name: str
    years: tuple[int, ...]
    assumptions: tuple[Assumption, ...]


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
        self.selections = {ALL: Selection(ALL, everything)}
        self.selections |= {name: Selection(name, members) for name, members in (groups or {}).items()}
        self.selections |= {name: Selection(name, (i,)) for i, name in enumerate(table.sectors)}
        self._by_key = {"all sectors": self.selections[ALL]} | {key(n): s for n, s in self.selections.items()}

    def variable(self, word: str) -> Variable:
        if key(word) in self._ambiguous:
            raise InputError(f'"{word}" labels both a column of F and a row of L. Rename one of them.')
        return choose(word, self.variables, "variable")

    def selection(self, word: str) -> Selection:
        return self._by_key.get(key(word)) or choose(word, self.selections, "sector")
