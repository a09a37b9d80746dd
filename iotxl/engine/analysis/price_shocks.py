"""The cost-push price model: what dearer inputs do to every sector's price, and to what households pay."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.costs import M_ROW, T_ROW, costs_of
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, TAXES, VALUE_ADDED
from iotxl.text import key


def price_changes(system: System, costs: Array, own: Array) -> Array:
    """The solution of dp = dp A + dv.

    `costs` is the rise in each sector's primary costs per unit of output. `own` is the change in a price that is set
    from outside, and NaN for a sector that passes its costs on.
    """
    is_set = ~np.isnan(own)
    if is_set.any():
        system = System(system.Z * ~is_set, system.x)
    return system.effects_of(np.where(is_set, own, costs))


def priced_costs(table: Table) -> dict[str, tuple[int, ...]]:
    """The costs whose price can change, each with its rows in `costs_of`."""
    count = len(table.L)
    costs = {VALUE_ADDED: tuple(range(count))}
    own_labels = set(map(key, [*table.value_added_labels, *table.demand_labels]))
    for name, row, amounts in ((IMPORTS, count, table.M), (TAXES, count + 1, table.T)):
        if amounts.any() or key(name) not in own_labels:  # else the word means the user's own row or column
            costs[name] = (row,)
    general = set(map(key, costs))
    return costs | {label: (row,) for row, label in enumerate(table.value_added_labels) if key(label) not in general}


@dataclass(frozen=True)
class Shocks:
    """Changes in prices, where 0.1 is 10%.

    `costs` has the shape of `costs_of`. `own` is NaN for a sector that passes its costs on. `for_everyone` has the
    change that is stated for all sectors in each row of costs, which final users pay too.
    """

    costs: Array
    own: Array
    for_everyone: Array

    def sector_prices(self, table: Table) -> Array:
        extra_costs = (self.costs * costs_of(table)).sum(axis=0)
        return price_changes(table_system(table), ratio(extra_costs, table.output), self.own)

    def final_user_price(self, table: Table, column: int, sector_prices: Array) -> float:
        """The change in the cost of a whole column of final demand, with its imports and taxes. NaN if it is empty."""
        domestic = table.F[:, column]
        imports = table.FM[:, column].sum()
        taxes = table.FT[0, column]
        extra = sector_prices @ domestic + self.for_everyone[M_ROW] * imports + self.for_everyone[T_ROW] * taxes
        return float(ratio(extra, domestic.sum() + imports + taxes, np.nan))
