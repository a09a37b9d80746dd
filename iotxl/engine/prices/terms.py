"""What is given before prices are worked out: primary prices, prices that are set, and tax rates."""

from dataclasses import dataclass, fields

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table


@dataclass(frozen=True)
class Terms:
    """Indices that are 1 in the base year, and rates. Those of purchases are laid out as `Flows.amounts`.

    | Field | Holds |
    |---|---|
    | `value_added` | The price of each cell of L |
    | `received` | The price that the seller gets. NaN where it follows the seller's costs |
    | `margins` | What a price that follows costs keeps above them, in units of its `receivers` row of L |
    | `paid` | A price that the buyer is made to pay, the difference being tax. NaN where there is none |
    | `wedges` | Elsewhere, what the buyer pays over what the seller gets |
    | `tax_rates` | A stated rate of tax. NaN where it is the table's own, times `tax_factors` |
    | `added_taxes` | A rate on top of that |
    """

    value_added: Array
    received: Array
    margins: Array
    receivers: Array
    paid: Array
    wedges: Array
    tax_rates: Array
    tax_factors: Array
    added_taxes: Array

    @classmethod
    def of_base_year(cls, table: Table) -> "Terms":
        n, k = table.F.shape
        purchases, sales = (2 * n + 1, n + k), (n, n + k)
        follows_costs = np.arange(2 * n + 1)[:, None] < n
        return cls(
            value_added=np.ones(table.L.shape),
            received=np.broadcast_to(np.where(follows_costs, np.nan, 1.0), purchases),
            margins=np.broadcast_to(0.0, sales),
            receivers=np.broadcast_to(0, sales),
            paid=np.broadcast_to(np.nan, purchases),
            wedges=np.broadcast_to(1.0, purchases),
            tax_rates=np.broadcast_to(np.nan, purchases),
            tax_factors=np.broadcast_to(1.0, purchases),
            added_taxes=np.broadcast_to(0.0, purchases),
        )

    def copy(self) -> "Terms":
        """A copy whose arrays can be written to."""
        return Terms(*(np.array(getattr(self, one.name)) for one in fields(self)))

    def rates_before_additions(self, usual: Array) -> Array:
        """The rate of tax on each purchase, given the table's own."""
        return np.where(np.isnan(self.tax_rates), usual * self.tax_factors, self.tax_rates)

    @property
    def receiver_prices(self) -> Array:
        """For each sale, the price of the row of value added that takes its margin."""
        sellers = np.arange(len(self.receivers))[:, None]
        return self.value_added[self.receivers, sellers]
