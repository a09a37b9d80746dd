"""`iotxl.prices` and `iotxl.household_prices`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from iotxl.engine.analysis.interface.arguments import BySector, by_sector, frame
from iotxl.engine.analysis.multipliers import Households
from iotxl.engine.analysis.price_shocks import Shocks, priced_costs
from iotxl.engine.arguments import as_label, as_number
from iotxl.engine.arrays import as_dict
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.costs import costs_of
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import GDP, VALUE_ADDED
from iotxl.errors import InputError
from iotxl.text import choose, quoted

if TYPE_CHECKING:
    import pandas as pd


def prices(table: Table, own: BySector | None = None, costs: Mapping[str, float] | None = None) -> "pd.Series[float]":
    """The change in every sector's price when costs are passed on in full. In every figure, 0.1 is 10%.

    Args:
        table: The table. Gaps of rounding are closed first.
        own: Changes in sectors' own prices, which are then held.
        costs: The change in the price of "Imports", "Value added", "Taxes on products" or a row of L, in all sectors.

    Returns:
        The change in each sector's basic price.

    Raises:
        InputError: An argument is unusable, or names no sector or cost of the table.
        BalanceError: The table does not balance.
        NotProductiveError: It has no Leontief inverse.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> iotxl.prices(table, own={"Oil": 0.2}).round(6).to_dict()
        {'Oil': 0.2, 'Goods': 0.05}
    """
    table = balance(table).table
    changes = _shocks(table, own, costs).sector_prices(table)
    return frame(table.sectors, {"price": changes})["price"]


def household_prices(
    table: Table, own: BySector | None = None, costs: Mapping[str, float] | None = None, *, consumption: str = ""
) -> float:
    """The change in the cost of what households buy, after the shocks of `prices`.

    Args:
        table, own, costs: As for `prices`.
        consumption: The label of the column of F that households spend, if the labels do not show it.

    Returns:
        The change, where 0.1 is 10%. On a complete table it counts households' own imports and taxes.

    Raises:
        InputError: As for `prices`, or the households' column is unknown or empty.
        BalanceError: The table does not balance.
        NotProductiveError: It has no Leontief inverse.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], FM=[250], demand_labels=["Households"])
        >>> iotxl.household_prices(table, costs={"Imports": 0.1})
        0.05
    """
    table = balance(table).table
    shocks = _shocks(table, own, costs)
    column = Households.of(table, consumption=as_label(consumption, "consumption")).column
    if column is None:
        raise InputError(
            f"Pass consumption, the column that households spend: {quoted(table.demand_labels, last='or')}."
        )
    change = shocks.final_user_price(table, column, shocks.sector_prices(table))
    if np.isnan(change):
        raise InputError(f'"{table.demand_labels[column]}" buys nothing, so it has no price. Choose another column.')
    return change


def _shocks(table: Table, own: object, costs: object) -> Shocks:
    known = priced_costs(table)
    known.setdefault(GDP, known[VALUE_ADDED])
    stated = []
    if costs is not None:
        for name, change in as_dict(costs, "costs").items():
            stated.append((choose(name, known, "cost"), as_number(change, name)))

    changes = np.zeros(len(costs_of(table)))
    for rows, change in sorted(stated, key=lambda shock: -len(shock[0])):  # one row of L overrides all value added
        changes[list(rows)] = change
    by_buyer = np.outer(changes, np.ones(len(table.sectors)))
    return Shocks(by_buyer, by_sector(own, "own", table), for_everyone=changes)
