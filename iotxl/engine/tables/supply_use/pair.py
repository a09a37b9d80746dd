"""A supply table and a use table as arrays."""

from dataclasses import dataclass, field, replace

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array
from iotxl.engine.tables.balance import TOLERATED_SHARE
from iotxl.text import figure, quoted

_NEGLIGIBLE = 1e-5  # a gap below this share of the largest output moves no result, however small its own sector


@dataclass(frozen=True)
class Pair:
    """p products, n industries and k kinds of final demand. The users are the industries, then final demand."""

    products: list[str]
    industries: list[str]
    demand_labels: list[str]
    value_added_labels: list[str]
    supply: Array  # p x n, the make matrix
    use: Array  # p x (n + k)
    value_added: Array  # components x n
    imports: Array  # p: the imports that `use` includes
    margins: Array  # p: the trade and transport margins that `use` includes
    product_taxes: Array  # p: the taxes less subsidies that `use` includes
    imported_use: Array  # p x (n + k): imports that `use` leaves out, by product
    other_imports: Array  # n + k: imports that `use` leaves out, and that are not known by product
    taxes_paid: Array  # n + k: taxes less subsidies on products that `use` leaves out
    satellites: dict[str, Array] = field(default_factory=dict)
    rounding: float = 0.0  # the gap that the printed precision explains

    @property
    def exports(self) -> list[int]:
        """The users that are exports."""
        return [len(self.industries) + k for k in labels.EXPORTS.among(self.demand_labels)]

    @property
    def import_columns(self) -> list[int]:
        """The users that are no users, but imports written as negative final demand."""
        named = (len(self.industries) + k for k in labels.IMPORTS.among(self.demand_labels))
        return [user for user in named if self.use[:, user].sum() < 0]

    def with_import_column(self, label: str) -> "Pair":
        """The pair with the imports that `use` includes taken off final demand, in a column of their own."""
        none = np.zeros_like(self.imports)
        return replace(
            self,
            demand_labels=[*self.demand_labels, label],
            use=np.column_stack([self.use, 0.0 - self.imports]),
            imports=none,
            imported_use=np.column_stack([self.imported_use, none]),
            other_imports=np.append(self.other_imports, 0.0),
            taxes_paid=np.append(self.taxes_paid, 0.0),
        )

    def disagreements(self) -> list[str]:
        """A sentence on the products whose output is not their use, and one on the industries' output and costs."""
        sales = self.use.sum(axis=1) - self.imports - self.margins - self.product_taxes
        purchases = self.use.sum(axis=0) + self.imported_use.sum(axis=0) + self.other_imports + self.taxes_paid
        costs = purchases[: len(self.industries)] + self.value_added.sum(axis=0)
        of_products = self._gaps(self.products, self.supply.sum(axis=1), sales, "uses")
        return of_products + self._gaps(self.industries, self.supply.sum(axis=0), costs, "costs")

    def _gaps(self, names: list[str], output: Array, other: Array, what: str) -> list[str]:
        gap = np.abs(output - other)
        room = np.maximum(tolerated_gap(output), self.rounding)
        off = [names[i] for i in np.argsort(-gap) if gap[i] > room[i]]
        if not off:
            return []
        return [
            f"The pair does NOT agree: output differs from {what} for {quoted(off)}, by up to "
            f"{figure(gap.max())}. The symmetric table inherits the gaps."
        ]


def tolerated_gap(output: Array) -> Array:
    """How far each output may be from its uses or its costs in a pair that agrees."""
    size = np.abs(output)
    return TOLERATED_SHARE * size + _NEGLIGIBLE * size.max()
