"""Footprints: the value added, imports, taxes and satellite amounts that each column of final demand calls for."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.analysis.amounts import MARKET_GDP, Amounts, amounts_of
from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import domestic_flows
from iotxl.engine.tables.variables import IMPORTS, TAXES

IDLE_SECTORS = "Sectors with no output"
_NOISE = 1e-12  # of all final demand: what is left of a column of imports that has been shared out


@dataclass(frozen=True)
class Footprints:
    """Each array has a column for each of `measures`.

    `in_supply_chains` and `own` have a row for each of `users`, and together make the `totals`. `by_product` divides
    the supply chains by the product that is finally sold.
    """

    measures: list[str]
    users: list[str]
    in_supply_chains: Array
    own: Array
    by_product: Array
    totals: Array

    @property
    def by_user(self) -> Array:
        return self.in_supply_chains + self.own


def footprints_of(table: Table) -> Footprints:
    """c (I - A)^-1 F for each measure's amounts c per unit of output, plus final users' own amounts.

    The table must be balanced. Imports in a table of total flows are first shared among their users.
    """
    domestic = domestic_flows(table)
    amounts = {name: some for name, some in amounts_of(domestic).items() if some or name not in (IMPORTS, TAXES)}
    if table.is_complete:
        amounts[MARKET_GDP] = Amounts(table.value_added + table.T[0], table.FT[0])
    by_sector = np.array([some.by_sector for some in amounts.values()])
    own = np.column_stack([some.by_final_user for some in amounts.values()])
    totals = by_sector.sum(axis=1) + own.sum(axis=0)

    system = table_system(domestic)
    per_demand = system.effects_of(ratio(by_sector, system.x)).T
    in_supply_chains = domestic.F.T @ per_demand
    by_product = domestic.final_demand[:, None] * per_demand

    shown = _columns_to_show(table, domestic)
    users = [table.demand_labels[column] for column in shown]
    in_supply_chains, own = in_supply_chains[shown], own[shown]
    unsold = by_sector[:, system.x == 0].sum(axis=1)
    if unsold.any():  # no demand calls for these amounts, but they are part of the total
        users.append(IDLE_SECTORS)
        in_supply_chains = np.vstack([in_supply_chains, np.zeros(len(amounts))])
        own = np.vstack([own, unsold])
    return Footprints(list(amounts), users, in_supply_chains, own, by_product, totals)


def _columns_to_show(table: Table, domestic: Table) -> list[int]:
    """Every column of F, but for a column of imports that has nothing left in it."""
    columns = list(range(len(table.demand_labels)))
    own = [table.FT[0], *table.final_satellites.values()]
    for imports in table.import_columns:
        is_empty = np.abs(domestic.F[:, imports]).sum() <= _NOISE * np.abs(table.F).sum()
        if is_empty and not any(row[imports] for row in own):
            columns.remove(imports)
    return columns
