"""The measures that results report, by name, and what those names mean in each kind of table. Nothing here draws.

No name is both a measure of the whole economy and one of sectors, so a sum over a list of both counts nothing twice.
"""

import math

import numpy as np

from iotxl import labels
from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.indicators import imports_of
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.totals import final_spending

# Of the whole economy
GDP, GROWTH = "GDP", "GDP growth per year"
BY_EXPENDITURE, BY_PRODUCTION = "GDP by expenditure", "GDP by production"
TOTAL_OUTPUT, TOTAL_DEMAND, TOTAL_VALUE_ADDED = "Total output", "Total final demand", "Total value added"
EXPORTS, IMPORTS, TRADE_BALANCE, TAXES = "Exports", "Imports", "Trade balance", "Taxes on products"
IMPORT_SHARE = "Imports as a share of GDP"
MEAN_IMPORT_RATIO, MEAN_MULTIPLIER = "Import ratio, weighted by output", "Output multiplier, weighted by output"

# Of each sector
VALUE_ADDED, OUTPUT, FINAL_DEMAND = "Value added", "Output", "Final demand"
IMPORTED_INPUTS, IMPORTS_BY_PRODUCT = "Imported inputs", "Imports, by product"
IMPORT_RATIO, MULTIPLIER, SHARE = "Import ratio", "Output multiplier", "Share of value added"

_RESERVED = {
    *(GDP, GROWTH, BY_EXPENDITURE, BY_PRODUCTION, TOTAL_OUTPUT, TOTAL_DEMAND, TOTAL_VALUE_ADDED),
    *(EXPORTS, IMPORTS, TRADE_BALANCE, TAXES, IMPORT_SHARE, MEAN_IMPORT_RATIO, MEAN_MULTIPLIER),
    *(VALUE_ADDED, OUTPUT, FINAL_DEMAND, IMPORTED_INPUTS, IMPORTS_BY_PRODUCT, IMPORT_RATIO, MULTIPLIER, SHARE),
}


def sector_measures(table: Table) -> dict[str, Array]:
    """A figure for each sector, by measure. An idle sector has NaN for its ratios."""
    output, imports = table.output, imports_of(table)
    measures = {
        VALUE_ADDED: table.value_added,
        SHARE: ratio(table.value_added, table.gdp, math.nan),
        OUTPUT: output,
        FINAL_DEMAND: table.final_demand,
        sector_imports_name(table): imports,
        IMPORT_RATIO: ratio(imports, output, math.nan),
        MULTIPLIER: np.where(output == 0, math.nan, output_multipliers(table)),
    }
    return measures | {satellite_name(name): row for name, row in table.satellites.items()}


def national_measures(table: Table, by_sector: dict[str, Array]) -> dict[str, float]:
    """The national accounts and other figures of the whole economy. Trade that the table does not show is NaN."""
    accounts, output = table.accounts(), table.output
    exports = accounts["Exports"]
    if not labels.sold_abroad(table.demand_labels):
        exports = math.nan
    balance = exports - accounts["Imports"]
    if not accounts["Imports"]:
        balance = math.nan
    measures = {
        GDP: accounts["GDP"],
        BY_EXPENDITURE: accounts["GDP by expenditure"],
        BY_PRODUCTION: accounts["GDP by production"],
        TOTAL_VALUE_ADDED: accounts["Value added"],
        TAXES: accounts["Taxes on products"],
        TOTAL_OUTPUT: output.sum(),
        TOTAL_DEMAND: accounts["Final demand"],
        EXPORTS: exports,
        IMPORTS: accounts["Imports"],
        TRADE_BALANCE: balance,
        IMPORT_SHARE: ratio(accounts["Imports"], accounts["GDP"], math.nan),
        MEAN_IMPORT_RATIO: ratio(imports_of(table).sum(), output.sum()),
        MEAN_MULTIPLIER: ratio(np.nansum(by_sector[MULTIPLIER] * output), output.sum()),
    }
    for name, of_sectors in table.satellites.items():
        of_final_users = table.final_satellites.get(name, 0.0)
        measures[satellite_total_name(name)] = of_sectors.sum() + np.sum(of_final_users)
    return {name: float(value) for name, value in measures.items()}


def spending(table: Table) -> dict[int, float]:
    """The total of each column of final demand, by position, with its imports and taxes. Not a column of imports."""
    totals = final_spending(table)
    return {column: float(total) for column, total in enumerate(totals) if column not in table.import_columns}


def yearly_growth(before: Projected, after: Projected) -> float:
    """The growth of GDP per year between two results. NaN if GDP changes sign."""
    factor = float(ratio(after.table.accounts()["GDP"], before.table.accounts()["GDP"]))
    if factor <= 0:
        return math.nan
    return factor ** (1 / (after.year - before.year)) - 1


def satellite_name(name: str) -> str:
    if name in _RESERVED:
        return f"{name} (satellite)"
    return name


def satellite_total_name(name: str) -> str:
    return f"{satellite_name(name)}, total"


def sector_imports_name(table: Table) -> str:
    if table.import_column is None:
        return IMPORTED_INPUTS
    return IMPORTS_BY_PRODUCT


def has_all_imports(table: Table) -> bool:
    """Whether the table's imports are the country's, and not only those that sectors buy as inputs."""
    return table.is_complete or table.import_column is not None


def gdp_label(table: Table) -> str:
    if table.is_complete:
        return "GDP at market prices"
    return "GDP (total value added)"


def imports_label(table: Table) -> str:
    if has_all_imports(table):
        return IMPORTS
    return "Imports (of inputs only)"


def balance_label(table: Table) -> str:
    if has_all_imports(table):
        return TRADE_BALANCE
    return "Trade balance (with imports of inputs only)"


def meanings(table: Table) -> str:
    """What GDP and imports mean in this table, for a note on each sheet that shows them."""
    if table.is_complete:
        return "GDP is at market prices: value added plus all taxes on products. Imports are the country's."
    if table.import_column is not None:
        return "GDP is total value added. Imports are the country's, and flows between sectors include them."
    return "GDP is total value added. Imports are of inputs only, since the table lacks those that final users buy."
