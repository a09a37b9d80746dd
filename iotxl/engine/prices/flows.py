"""Every purchase in a table, laid out so that each can have a price and a tax rate of its own.

There is a column for each buyer: the n sectors, then the columns of F. There is a row for each supply: the n domestic
products, the n imported ones, and last the imports whose product the table does not tell.
"""

from collections.abc import Sequence

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import as_negative_demand, import_shares

UNKNOWN_IMPORTS = -1  # the last row
_BOUGHT_ABROAD = labels.Role(r"abroad|cons_abr|^p\.?33")


class Flows:
    """A table's purchases at base-year prices. In a table of total flows, each cell is split by origin."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.n = n = len(table.sectors)
        of_inputs, of_final = import_shares(table)
        self._has_share = of_inputs > 0
        self._imported_share = np.hstack([np.broadcast_to(of_inputs[:, None], (n, n)), of_final])
        self._import_cells = np.ix_(np.flatnonzero(self._has_share), n + np.array(table.import_columns, int))
        self._cells = np.hstack([table.Z, table.F])
        self._cells[self._import_cells] = 0

        self.amounts = np.zeros((2 * n + 1, self._cells.shape[1]))
        self.amounts[:n] = self._cells * (1 - self._imported_share)
        self.amounts[n : 2 * n] = self._cells * self._imported_share
        self.amounts[self._rows_of(table.imported_inputs), :n] += table.imported_inputs
        self.amounts[self._rows_of(table.FM), n:] += table.FM
        self.taxes = np.concatenate([table.T[0], table.FT[0]])

    def _rows_of(self, imports: Array) -> slice:
        if len(imports) > 1:
            return slice(self.n, UNKNOWN_IMPORTS)
        return slice(UNKNOWN_IMPORTS, None)

    @property
    def tax_rates(self) -> Array:
        """A table has one figure of taxes for each buyer, so each of its purchases bears its average rate.

        Purchases are counted by their size, so that inventories which nearly cancel do not get a huge rate.
        """
        average = ratio(self.taxes, np.abs(self.amounts).sum(axis=0))
        return np.where(self.amounts < 0, -average, average)

    @property
    def untraced_taxes(self) -> Array:
        """The taxes of buyers that buy nothing."""
        return self.taxes * ~self.amounts.any(axis=0)

    def of_products(self, products: Sequence[int]) -> Array:
        """What each buyer takes of some products, made at home or abroad."""
        return self.amounts[supply_rows(products, self.n)].sum(axis=0)

    def used_at_home(self, prices: Array | float = 1.0) -> Array:
        """What domestic buyers take of each product, made at home or abroad, at a price for each purchase."""
        rows = (self.amounts * prices)[:, buyers_at_home(self.table)].sum(axis=1)
        return rows[: self.n] + rows[self.n : UNKNOWN_IMPORTS]

    def cell_prices(self, prices: Array) -> Array:
        """The price of each cell of Z and F, from a price for each purchase."""
        domestic, imported = prices[: self.n], prices[self.n : UNKNOWN_IMPORTS]
        return domestic + self._imported_share * (imported - domestic)

    def at(self, prices: Array, taxes: Array, value_added: Array) -> Table:
        """The table at these basic prices, with these taxes by buyer. It has the layout of the original."""
        table, n = self.table, self.n
        cells = self._cells * self.cell_prices(prices)
        if self._has_share.any():
            imports = (self._cells * self._imported_share * prices[n:UNKNOWN_IMPORTS]).sum(axis=1)
            cells[self._import_cells] = as_negative_demand(table, imports)[self._has_share]
        return table._with(
            Z=cells[:, :n].copy(),
            F=cells[:, n:].copy(),
            L=value_added,
            M=table.imported_inputs * prices[self._rows_of(table.imported_inputs), :n],
            FM=table.FM * prices[self._rows_of(table.FM), n:],
            T=taxes[None, :n],
            FT=taxes[None, n:],
            is_complete=table.is_complete,  # a new tax on final users must not change what GDP means
        )


def buyers_at_home(table: Table) -> list[int]:
    """The sectors and every final user but exports and residents abroad. A negative column of imports is no buyer."""
    names, n = table.demand_labels, len(table.sectors)
    elsewhere = {*labels.EXPORTS.among(names), *_BOUGHT_ABROAD.among(names), *table.import_columns}
    return [*range(n), *(n + column for column in range(len(names)) if column not in elsewhere)]


def import_rows(products: Sequence[int], n: int) -> list[int]:
    """The rows of some imported products. Imports of unknown products belong to all products together."""
    rows = [n + i for i in products]
    if len(products) == n:
        rows.append(2 * n)
    return rows


def supply_rows(products: Sequence[int], n: int) -> list[int]:
    """The rows of some products, domestic and imported."""
    return [*products, *import_rows(products, n)]
