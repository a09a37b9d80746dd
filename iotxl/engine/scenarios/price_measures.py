"""The measures of prices and revenue that targets can name. Each takes a table's valuation and some sectors."""

import numpy as np

from iotxl.engine.arrays import ratio
from iotxl.engine.prices.flows import Flows
from iotxl.engine.prices.revenue import revenue
from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.scenarios.indicators import Measure
from iotxl.engine.scenarios.price_words import BASE_INDEX, PRICE
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.totals import final_spending

GDP_DEFLATOR, HOUSEHOLD_PRICES = "GDP deflator", "Household price index"
USE_AT_HOME, PRICE_AT_HOME = "Use at home", "Price at home"
REVENUE, EXTRA_SURPLUS = "Revenue", "Extra surplus"


def price(valued: Valuation, buyers: list[int]) -> float:
    """The price of some sectors' output, or of what some final users buy."""
    table = valued.table
    sizes = np.concatenate([table.output, final_spending(table)])[buyers]
    return BASE_INDEX * float(ratio(valued.buyer_prices[buyers] @ sizes, sizes.sum(), np.nan))


def use_at_home(table: Table, products: list[int]) -> float:
    return float(Flows(table).used_at_home()[products].sum())


def price_at_home(valued: Valuation, products: list[int]) -> float:
    """What domestic buyers pay for some products, with taxes."""
    current, real = (valued.flows.used_at_home(prices)[products].sum() for prices in (valued.purchasers_prices(), 1.0))
    return BASE_INDEX * float(ratio(current, real, np.nan))


def deflator(valued: Valuation, sectors: list[int]) -> float:
    """Of GDP; or for some sectors, of their value added."""
    if len(sectors) == valued.n:
        return BASE_INDEX * valued.gdp_deflator
    current, real = (table.value_added[sectors].sum() for table in (valued.current, valued.table))
    return BASE_INDEX * float(ratio(current, real, np.nan))


def household_prices(valued: Valuation, sectors: list[int]) -> float:
    return BASE_INDEX * valued.household_prices


def revenue_of(valued: Valuation, sectors: list[int]) -> float:
    return float(revenue(valued)[sectors].sum())


def extra_surplus(valued: Valuation, sectors: list[int]) -> float:
    return float(valued.extra_surplus[sectors].sum())


PRICE_MEASURES = (
    Measure(PRICE, None, is_money=False, is_index=True, of_buyers=True, of_valued=price),
    Measure(PRICE_AT_HOME, None, is_money=False, is_index=True, of_valued=price_at_home),
    Measure(USE_AT_HOME, use_at_home),
    Measure(GDP_DEFLATOR, None, is_money=False, is_index=True, of_valued=deflator),
    Measure(HOUSEHOLD_PRICES, None, is_money=False, is_index=True, only_for_all=True, of_valued=household_prices),
    Measure(REVENUE, None, of_valued=revenue_of),
    Measure(EXTRA_SURPLUS, None, of_valued=extra_surplus),
)
