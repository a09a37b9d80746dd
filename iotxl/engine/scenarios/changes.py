"""Structural changes that a scenario can state, beyond growth.

A selection of inputs counts the n sectors, then the rows of L, M and T, then the n imported products. A selection of
buyers counts the n sectors, then the columns of F.
"""

from dataclasses import dataclass, field

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.statements import Selection, Statement

CHANGE_BY, SET_TO, SHIFT, PIN = TECHNOLOGY_KINDS = ("change by %", "set coefficient to", "shift share", "pin cell at")
SHARE_OF_IMPORTS, LOCAL_SHARE = LOCAL_UNITS = ("share of imports moved", "local share of inputs")
LOCAL_CONTENT = "Local content"


@dataclass(frozen=True, kw_only=True)
class InputChange(Statement):
    """A change in what `buyers` take from `inputs`, phased in from `start` to `year`.

    Each buyer's costs still add up to its output: `other` gains what the inputs lose, or loses what they gain.
    """

    kind: str
    inputs: Selection
    buyers: Selection
    other: Selection
    start: int
    value: float

    @property
    def is_move(self) -> bool:
        """Whether it moves a share of the inputs elsewhere, rather than saying what they become."""
        return self.kind in (SHIFT, *LOCAL_UNITS)

    @property
    def is_absolute(self) -> bool:
        return self.kind in (SET_TO, PIN, LOCAL_SHARE)


@dataclass(frozen=True)
class Share:
    """A share of a new sector's output that it buys from, or sells to, a `partner`."""

    source: str
    partner: Selection
    value: float
    instead_of: Selection | None = None


@dataclass(frozen=True)
class Size:
    """A new sector's output in a year after it entered."""

    source: str
    year: int
    output: float


@dataclass(frozen=True, kw_only=True)
class Entry(Statement):
    """A new sector. Without an `output`, its size is whatever other sectors are made to buy from it.

    Its inputs are the `purchases`, with the rest `like` those of some sectors, or like a `borrowed` column.
    """

    sector: Selection
    output: float | None
    like: Selection | None = None
    borrowed: Array | None = field(default=None, compare=False)
    purchases: tuple[Share, ...] = ()
    sales: tuple[Share, ...] = ()
    later_sizes: tuple[Size, ...] = ()

    @property
    def index(self) -> int:
        return self.sector.members[0]


@dataclass(frozen=True, kw_only=True)
class Closing(Statement):
    """Sectors whose output becomes zero. Their customers turn to the `successor`: other sectors, or imports."""

    sector: Selection
    successor: Selection


Change = InputChange | Entry | Closing


@dataclass(frozen=True, kw_only=True)
class Elasticity:
    """How what `buyers` take of `inputs` responds to its price. `other` takes its place; None leaves that open."""

    source: str
    inputs: Selection
    buyers: Selection
    value: float
    other: Selection | None = None
    depth: int = 0
