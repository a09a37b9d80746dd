"""Satellites that follow an input, such as emissions that follow purchases of fuel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.prices.flows import Flows
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.table import Table


@dataclass(frozen=True, kw_only=True)
class Link:
    """In the base year, a `share` of the `buyers`' satellite comes from their purchases of some `products`.

    Links without a share divide what is left among them, in proportion to the purchases.
    """

    source: str
    satellite: str
    products: Selection
    buyers: Selection
    share: float | None = None


def links_of(links: Sequence[Link], satellite: str, buyer: int) -> list[Link]:
    """The links that decide one buyer's satellite: those that name it among the fewest others."""
    own = [link for link in links if link.satellite == satellite and buyer in link.buyers.members]
    fewest = min((len(link.buyers.members) for link in own), default=0)
    return [link for link in own if len(link.buyers.members) == fewest]


@dataclass(frozen=True)
class Following:
    """A model's links, and the `base` table of which their shares speak."""

    base: Table
    links: Sequence[Link] = ()

    def factors(self, before: Table, after: Table) -> dict[str, Array]:
        """For each linked satellite and each buyer, how much more it grows over a step than the buyer does."""
        if not self.links:
            return {}
        base, was, now = (_Intensities(table, self.links) for table in (self.base, before, after))
        found = {}
        for name in dict.fromkeys(link.satellite for link in self.links):
            found[name] = np.ones(len(base.sizes))
            for buyer in np.flatnonzero((was.sizes != 0) & (now.sizes != 0)).tolist():
                links = links_of(self.links, name, buyer)
                first = base if base.sizes[buyer] else was  # a new sector has no base year
                earlier, later = (one.index(links, buyer, first) for one in (was, now))
                found[name][buyer] = ratio(later, earlier, 1.0)
        return found


def sizes_of(table: Table) -> Array:
    """Each buyer's size: a sector's output, or a final user's purchases."""
    return np.concatenate([table.output, table.F.sum(axis=0) + table.FM.sum(axis=0)])


class _Intensities:
    """Each buyer's purchases of the linked products, for each unit of its output or of its column."""

    def __init__(self, table: Table, links: Sequence[Link]) -> None:
        flows = Flows(table)
        self.sizes = sizes_of(table)
        self._bought = {link: ratio(flows.of_products(link.products.members), self.sizes) for link in links}

    def _of(self, links: Sequence[Link], buyer: int) -> float:
        return float(sum(self._bought[link][buyer] for link in links))

    def index(self, links: Sequence[Link], buyer: int, first: "_Intensities") -> float:
        """A buyer's satellite per unit, where it is 1 in `first`. What follows no purchase stays as it is."""
        parts = [([link], link.share) for link in links if link.share is not None]
        rest = 1 - sum(share for _, share in parts)
        parts.append(([link for link in links if link.share is None], rest))
        return sum(share * float(ratio(self._of(some, buyer), first._of(some, buyer), 1.0)) for some, share in parts)
