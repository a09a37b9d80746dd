"""What the user asks for, and refusals that propose asking for something else."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from iotxl.errors import InputError
from iotxl.text import key, listing

# The blocks that a range can be given for. Those of the supply table come first.
SUPPLY_BLOCKS = ("V", "imports", "margins", "taxes")
USE_BLOCKS = ("U", "F", "L", "M", "T", "S")
_OTHER_NAMES = {"supply": "V", "make": "V", "use": "U", "z": "U"}


@dataclass(frozen=True)
class Request:
    """The user's choices. `force` accepts a pair that does not balance, or that differs from its printed totals."""

    supply_sheet: str | None = None
    use_sheet: str | None = None
    year: int | None = None
    ranges: Mapping[str, str] = field(default_factory=dict)
    force: bool = False

    def with_ranges(self, ranges: Mapping[str, str]) -> "Request":
        return replace(self, ranges={**self.ranges, **{block_named(name): cells for name, cells in ranges.items()}})

    def options(self, beyond: "Request") -> str:
        """The options that a user adds to another request, or changes in it, to make this one."""
        words = []
        if self.supply_sheet != beyond.supply_sheet:
            words.append(f'--supply-sheet "{self.supply_sheet}"')
        if self.use_sheet != beyond.use_sheet:
            words.append(f'--use-sheet "{self.use_sheet}"')
        if self.year != beyond.year:
            words.append(f"--year {self.year}")
        words += [
            f'--range "{name}={cells}"' for name, cells in self.ranges.items() if beyond.ranges.get(name) != cells
        ]
        if self.force != beyond.force:
            words.append("--force")
        return " ".join(words)


def block_named(name: str) -> str:
    blocks = {key(block): block for block in (*SUPPLY_BLOCKS, *USE_BLOCKS)} | _OTHER_NAMES
    if key(name) not in blocks:
        raise InputError(
            f'A pair has no block "{name}". The supply table has {listing(SUPPLY_BLOCKS)}, '
            f"and the use table {listing(USE_BLOCKS)}."
        )
    return blocks[key(name)]


@dataclass(frozen=True)
class Proposal:
    """Another request, and the words that lead up to its options, such as "To convert it anyway"."""

    purpose: str
    request: Request


class RefusalError(InputError):
    """A cause, and proposals that are shown only after they have been tried."""

    def __init__(self, cause: str, proposals: Sequence[Proposal] = ()) -> None:
        super().__init__(cause)
        self.proposals = proposals


class NoSupplyError(InputError):
    """The files have no supply table, and their use table could as well be a symmetric one."""
