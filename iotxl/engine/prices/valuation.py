"""A table at current prices. Each price that is not set covers its sector's costs, so the table still balances."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from iotxl import labels
from iotxl.engine.analysis.price_shocks import price_changes
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.prices.flows import Flows
from iotxl.engine.prices.terms import Terms
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.adjustment import NEGLIGIBLE
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.totals import final_spending
from iotxl.errors import InfeasibleError, NotProductiveError


class Valuation:
    """A `table` at base-year prices, and the same at the `current` prices that follow from some `terms`.

    Prices are indices that are 1 in the base year. `unit_costs` has one for each sector. `received` (basic prices) and
    `paid` (with any tax that a set price implies) have one for each purchase, as do the `tax_rates` on what is paid.
    """

    def __init__(self, table: Table, terms: Terms | None = None) -> None:
        self.table, self.flows = table, Flows(table)
        self.terms = terms = terms or Terms.of_base_year(table)
        self.n = len(table.sectors)
        self.tax_rates = terms.rates_before_additions(self.flows.tax_rates) + terms.added_taxes
        self._general_price = float(ratio((np.abs(table.L) * terms.value_added).sum(), np.abs(table.L).sum(), 1.0))
        self.unit_costs = self._cost_push()
        self.received, self.paid = self._prices_at(self.unit_costs)

        value_added = table.L * terms.value_added
        margins = self._margins()
        for row in range(len(value_added)):
            value_added[row] += (margins * (terms.receivers == row)).sum(axis=1)
        taxes = self.taxes().sum(axis=0) + self.untraced_taxes
        self.current = self.flows.at(self.received, taxes, value_added)
        self.sector_prices = np.where(table.output == 0, self.unit_costs, ratio(self.current.output, table.output))
        final_prices = ratio(final_spending(self.current), final_spending(table), 1.0)
        self.buyer_prices = np.concatenate([self.sector_prices, final_prices])
        self.extra_surplus = margins.sum(axis=1)

    def _prices_at(self, unit_costs: Array) -> tuple[Array, Array]:
        """What sellers get and what buyers pay, if these are the sectors' costs."""
        terms, n = self.terms, self.n
        received = np.array(terms.received)
        following = unit_costs[:, None] + terms.margins * terms.receiver_prices
        received[:n] = np.where(np.isnan(received[:n]), following, received[:n])
        return received, np.where(np.isnan(terms.paid), received * terms.wedges, terms.paid)

    def _cost_push(self) -> Array:
        """Unit costs c = c A + v, where A holds the purchases whose price follows costs, and v all other costs."""
        table, terms, n = self.table, self.terms, self.n
        taxed = (self.flows.amounts * (1 + self.tax_rates))[:, :n]
        follows = np.isnan(terms.received[:n, :n]) & np.isnan(terms.paid[:n, :n])
        passed_on = taxed[:n] * terms.wedges[:n, :n] * follows
        _, given_prices = self._prices_at(np.zeros(n))
        given = (taxed * given_prices[:, :n]).sum(axis=0)
        given += (table.L * terms.value_added).sum(axis=0) + self.untraced_taxes[:n]
        of_idle = np.where(table.output == 0, self._general_price, np.nan)
        try:
            return price_changes(System(passed_on, table.output), ratio(given, table.output), of_idle)
        except NotProductiveError:
            raise InfeasibleError(
                "These taxes on sectors' inputs make prices rise without end, as each sector passes them on to the "
                "next. Lower them, or name final users under Buyer."
            ) from None

    def _margins(self) -> Array:
        """What each sale brings its seller beyond its costs."""
        n = self.n
        return self.flows.amounts[:n] * (self.received[:n] - self.unit_costs[:, None])

    @property
    def untraced_taxes(self) -> Array:
        return self.flows.untraced_taxes * self._general_price

    def proceeds_in_taxes(self) -> Array:
        """For each purchase, the tax that a set price implies."""
        return self.flows.amounts * (self.paid - self.received)

    def taxes(self) -> Array:
        """All taxes less subsidies on each purchase."""
        return self.proceeds_in_taxes() + self.flows.amounts * self.paid * self.tax_rates

    def purchasers_prices(self) -> Array:
        """For each purchase, the price with all taxes."""
        return self.paid * ratio(1 + self.tax_rates, 1 + self.flows.tax_rates, 1.0)

    def next_terms(self) -> Terms:
        """The terms of a later year in which nothing is stated. Set prices keep their margin or their tax."""
        terms, n = self.terms.copy(), self.n
        terms.received[:n] = np.nan
        terms.paid[:] = np.nan
        return replace(
            terms,
            margins=(self.received[:n] - self.unit_costs[:, None]) / terms.receiver_prices,
            wedges=ratio(self.paid, self.received, 1.0),
        )

    @cached_property
    def has_moved(self) -> bool:
        """Whether any price or tax rate differs from that of the base year."""
        is_bought = self.flows.amounts != 0
        changes = [
            (self.received - 1)[is_bought],
            (self.paid - 1)[is_bought],
            (self.tax_rates - self.flows.tax_rates)[is_bought],
            (self.terms.value_added - 1)[self.table.L != 0],
        ]
        return any((np.abs(some) > NEGLIGIBLE).any() for some in changes)

    @property
    def gdp_deflator(self) -> float:
        return float(ratio(self.current.accounts()["GDP"], self.table.accounts()["GDP"], np.nan))

    @property
    def household_prices(self) -> float:
        """What households' purchases cost, with their imports and taxes. NaN if no column is theirs."""
        columns = household_columns(self.table)
        at_current, at_base = (final_spending(table)[columns].sum() for table in (self.current, self.table))
        return float(ratio(at_current, at_base, np.nan))

    @property
    def import_prices(self) -> float:
        imports = self.flows.amounts[self.n :]
        return float(ratio((imports * self.received[self.n :]).sum(), imports.sum(), np.nan))


def household_columns(table: Table) -> list[int]:
    return labels.HOUSEHOLDS.among(table.demand_labels) or labels.CONSUMPTION.among(table.demand_labels)
