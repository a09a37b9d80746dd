"""What everything that a scenario states has in common, and the record of how each statement fared."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Selection:
    """One sector, a group, or all; in some places also costs or components of final demand."""

    label: str = field(compare=False)
    members: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Statement:
    """`source` says where it was typed. `depth` is 0 in its own scenario, 1 in that one's child, and so on."""

    source: str
    year: int
    depth: int = 0


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """One stated figure beside what the result achieved, both in the `unit` in which it was stated.

    A statement that could change nothing is not `met`, and `has_effect` is False.
    """

    source: str
    what: str
    sector: str
    unit: str
    stated: float
    achieved: float | None
    met: bool
    is_share: bool
    note: str = ""
    has_effect: bool = True

    @property
    def result(self) -> str:
        if not self.has_effect:
            return "No effect"
        return "Met" if self.met else "NOT met"
