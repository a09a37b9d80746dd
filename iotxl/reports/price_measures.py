"""The measures of prices and revenue that results report, by name. Nothing here draws."""

import math
from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.prices.revenue import revenue, revenue_by_kind
from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.scenarios.indicators import AT_CURRENT_PRICES
from iotxl.engine.scenarios.price_measures import (
    EXTRA_SURPLUS,
    GDP_DEFLATOR,
    HOUSEHOLD_PRICES,
    PRICE_AT_HOME,
    REVENUE,
    USE_AT_HOME,
)
from iotxl.engine.scenarios.price_words import BASE_INDEX, PRICE
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import measures
from iotxl.reports.results import Results

IMPORT_PRICES = "Import price index"
TOTAL_REVENUE, TOTAL_EXTRA_SURPLUS = "Total revenue", "Total extra surplus"
REVENUE_SHARE = "Revenue as a share of GDP"


def has_moved(path: Sequence[Projected]) -> bool:
    """Whether any price or tax rate moves in a scenario."""
    return any(result.prices.terms is not None and result.valued.has_moved for result in path)


def is_priced(results: Results) -> bool:
    """Whether prices and revenue are reported: a price moves, or a target speaks of them."""
    return any(map(has_moved, results.paths)) or any(target.indicator.is_valued for target in results.targets)


def indices(valued: Valuation, column_names: Sequence[str] = ()) -> dict[str, float]:
    """Price indices of the whole economy, and of each column of final demand."""
    table = valued.table
    column_names = column_names or table.demand_labels
    found = {
        GDP_DEFLATOR: valued.gdp_deflator,
        HOUSEHOLD_PRICES: valued.household_prices,
        IMPORT_PRICES: valued.import_prices,
    }
    for column, total in measures.spending(table).items():
        price = valued.buyer_prices[valued.n + column] if total > 0 else math.nan
        found[f"{PRICE}: {column_names[column]}"] = price
    return {name: BASE_INDEX * float(index) for name, index in found.items()}


def current_accounts(valued: Valuation) -> dict[str, float]:
    """The headlines of the national accounts. Trade that the table does not show is NaN."""
    accounts = valued.current.accounts()
    names = ("GDP", "Value added", "Taxes on products", "Final demand", "Exports", "Imports", "Trade balance")
    if not accounts["Exports"] or not accounts["Imports"]:
        accounts["Trade balance"] = math.nan
    renamed = {"Value added": measures.TOTAL_VALUE_ADDED, "Final demand": measures.TOTAL_DEMAND}
    return {renamed.get(name, name) + AT_CURRENT_PRICES: accounts[name] for name in names}


def revenue_totals(valued: Valuation) -> dict[str, float]:
    total = float(revenue(valued).sum())
    return {
        TOTAL_REVENUE: total,
        REVENUE_SHARE: float(ratio(total, valued.current.accounts()["GDP"], math.nan)),
        TOTAL_EXTRA_SURPLUS: float(valued.extra_surplus.sum()),
    }


def of_economy(valued: Valuation) -> dict[str, float]:
    return indices(valued) | current_accounts(valued) | revenue_totals(valued)


def of_sectors(valued: Valuation) -> dict[str, Array]:
    current, used = valued.current, valued.flows.used_at_home()
    paid = valued.flows.used_at_home(valued.purchasers_prices())
    found = {
        PRICE: np.where(current.output == 0, math.nan, BASE_INDEX * valued.sector_prices),
        PRICE_AT_HOME: BASE_INDEX * ratio(paid, used, math.nan),
        USE_AT_HOME: used,
        measures.VALUE_ADDED + AT_CURRENT_PRICES: current.value_added,
        measures.OUTPUT + AT_CURRENT_PRICES: current.output,
        REVENUE: revenue(valued),
        EXTRA_SURPLUS: valued.extra_surplus,
    }
    return found | {f"{REVENUE}: {kind}": amounts for kind, amounts in revenue_by_kind(valued).items()}
