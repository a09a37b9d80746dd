"""From what a buyer pays to the demand that reaches producers at home.

A purchasers' price is a basic price plus taxes on products plus trade and transport margins. The taxes go to the
government, each margin to the sector that earns it, and the imported part of the basic value goes abroad.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import domestic_flows, imports_by_product
from iotxl.errors import InputError

_WHOLE_PRICE = 1 + 1e-9  # shares that are typed to make 100% may pass it by rounding


@dataclass(frozen=True)
class Markups:
    """Stated shares of one product's purchasers' price: `margins` by the sector that earns them, and `tax`."""

    margins: Mapping[int, float] = field(default_factory=dict)
    tax: float | None = None


@dataclass(frozen=True)
class Spending:
    """An amount that is spent on some `products`.

    With a `buyer`, a column of F, it is at purchasers' prices; without products, it then follows that column's pattern.
    Without a buyer it is at basic prices. `imported_share` is a share of the basic value.
    """

    amount: float
    products: Sequence[int] = ()
    buyer: int | None = None
    imported_share: float | None = None
    markups: Mapping[int, Markups] = field(default_factory=dict)


@dataclass
class Purchase:
    """Where spending goes: final demand for each sector `at_home`, and the buyer's own amounts."""

    at_home: Array
    imports: float = 0.0
    taxes: float = 0.0
    satellites: dict[str, float] = field(default_factory=dict)


def purchase_of(table: Table, spending: Sequence[Spending]) -> Purchase:
    """All the spending together, at basic prices."""
    purchase = Purchase(np.zeros(len(table.sectors)))
    buyers = {column: _FinalUser(table, column) for column in {item.buyer for item in spending} if column is not None}
    for item in spending:
        if item.buyer is None:
            at_home = item.amount * (1 - (item.imported_share or 0.0))
            purchase.at_home[list(item.products)] += at_home * _shares(item.products, table.output)
        elif item.products:
            buyers[item.buyer].buy_products(item, purchase)
        else:
            buyers[item.buyer].buy_as_usual(item, purchase)
    return purchase


def _shares(products: Sequence[int], *weights: Array) -> Array:
    """Each product's share of the group, by the first of the `weights` that says anything, or else equal."""
    for candidate in weights:
        sizes = np.maximum(candidate[list(products)], 0)
        if sizes.any():
            return sizes / sizes.sum()
    return np.full(len(products), 1 / len(products))


class _FinalUser:
    """A column of final demand, with the imports and taxes that stand below it."""

    def __init__(self, table: Table, column: int) -> None:
        self.table = table
        self.column = column
        self.label = table.demand_labels[column]
        separated = domestic_flows(table)
        self.domestic = separated.F[:, column]
        self.imports = float(separated.FM[:, column].sum())
        imported_inputs, final_imports = imports_by_product(table)
        self.knows_products = bool(final_imports.any())
        self.imported = final_imports[:, column]
        self.imported_by_anyone = imported_inputs + final_imports.sum(axis=1)
        self.basic_value = float(self.domestic.sum()) + self.imports
        self.paid = self.basic_value + float(table.FT[0, column])
        if column in table.import_columns or min(self.basic_value, self.paid) <= 0:
            raise InputError(f'"{self.label}" buys nothing on balance, so it shows no pattern. Choose another column.')
        self.tax_share = float(table.FT[0, column]) / self.paid

    def buy_as_usual(self, item: Spending, purchase: Purchase) -> None:
        """The column in small. Its margins are among its purchases already."""
        scale = item.amount / self.paid
        basic_value = scale * self.basic_value
        at_home = scale * self.domestic
        if item.imported_share is not None:
            if self.domestic.sum() <= 0:
                raise InputError(f'"{self.label}" buys nothing at home. Leave out the imported share.')
            at_home = basic_value * (1 - item.imported_share) * self.domestic / self.domestic.sum()
        purchase.at_home += at_home
        if self.imports or item.imported_share:
            purchase.imports += basic_value - at_home.sum()
        purchase.taxes += item.amount * self.tax_share
        for name, amounts in self.table.final_satellites.items():
            purchase.satellites[name] = purchase.satellites.get(name, 0.0) + scale * amounts[self.column]

    def buy_products(self, item: Spending, purchase: Purchase) -> None:
        """A group is divided as the column's own purchases are."""
        shares = _shares(item.products, self.domestic + self.imported, self.table.output)
        for product, share in zip(item.products, shares, strict=True):
            self._buy(product, item.amount * share, item, purchase)

    def _buy(self, product: int, paid: float, item: Spending, purchase: Purchase) -> None:
        markups = item.markups.get(product, Markups())
        tax_share = markups.tax
        if tax_share is None:
            tax_share = self.tax_share
        marked_up = tax_share + sum(markups.margins.values())
        if marked_up > _WHOLE_PRICE:
            name = self.table.sectors[product]
            raise InputError(
                f'Taxes ({tax_share:.1%}) and margins make {marked_up:.1%} of the price of "{name}". '
                "State them as shares of the purchasers' price, which leave something for the producer."
            )
        imported_share = item.imported_share
        if imported_share is None:
            imported_share = self._imported_share(product)

        basic_value = paid * (1 - marked_up)
        purchase.at_home[product] += basic_value * (1 - imported_share)
        for sector, share in markups.margins.items():
            purchase.at_home[sector] += paid * share
        purchase.imports += basic_value * imported_share
        purchase.taxes += paid * tax_share

    def _imported_share(self, product: int) -> float:
        """The buyer's own share for the product; all users' if it buys none; its average if products are not shown."""
        if not self.knows_products:
            return self.imports / self.basic_value
        domestic, imported = self.domestic[product], self.imported[product]
        if min(domestic, imported) < 0 or domestic + imported == 0:
            domestic, imported = self.table.output[product], self.imported_by_anyone[product]
        return float(np.clip(ratio(imported, domestic + imported), 0, 1))
