"""Taxes at current prices, by kind and by sector."""

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.prices.flows import UNKNOWN_IMPORTS
from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.tables.table import Table
from iotxl.labels import Role

ON_INPUTS = "Taxes on products bought by sectors"
ON_FINAL_USE = "Taxes on products bought by final users"
FROM_PRICES = "Proceeds of set prices, as taxes"
ON_PRODUCTION = "Taxes on production"
_PRODUCTION_TAXES = Role(
    r"tax|subsid|^d\.?[23]9|^otxs|steuer|subvention|imp[oô]t|impuesto|belasting", unless=r"surplus|value added|income"
)


def revenue_by_kind(valued: Valuation) -> dict[str, Array]:
    """Each kind of tax less subsidies, with a figure for each sector. Together they are all the table's taxes.

    A tax on a product belongs to the sector that makes that product, whoever pays it and wherever it was made.
    """
    n, proceeds = valued.n, valued.proceeds_in_taxes()
    by_rate = valued.taxes() - proceeds
    by_rate[UNKNOWN_IMPORTS] += valued.untraced_taxes
    mix = _product_mix(valued)
    by_rate = _by_product(by_rate, mix)
    return {
        ON_INPUTS: by_rate[:, :n].sum(axis=1),
        ON_FINAL_USE: by_rate[:, n:].sum(axis=1),
        FROM_PRICES: _by_product(proceeds, mix).sum(axis=1),
        ON_PRODUCTION: valued.current.L[production_tax_rows(valued.table)].sum(axis=0),
    }


def production_tax_rows(table: Table) -> list[int]:
    return _PRODUCTION_TAXES.among(table.value_added_labels)


def revenue(valued: Valuation) -> Array:
    """All taxes less subsidies, by sector."""
    return np.sum(list(revenue_by_kind(valued).values()), axis=0)


def _product_mix(valued: Valuation) -> Array:
    """Each buyer's purchases at home, as shares. One that buys nothing at home has the economy's."""
    sizes = np.abs(valued.flows.amounts[: valued.n])
    sizes = np.where(sizes.any(axis=0), sizes, valued.table.output[:, None])
    return ratio(sizes, sizes.sum(axis=0))


def _by_product(taxes: Array, mix: Array) -> Array:
    """Taxes on imports of unknown products are divided as the buyer's purchases at home are."""
    n = len(mix)
    return taxes[:n] + taxes[n:UNKNOWN_IMPORTS] + mix * taxes[UNKNOWN_IMPORTS]
