"""Double deflation: a table at the prices of another year.

Each product's row is divided by its price, and imports by theirs. Value added is then what is left of each sector's
deflated output after its deflated inputs, so a balanced table stays balanced.
"""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import imports_by_product, imports_within
from iotxl.errors import InputError
from iotxl.text import quoted

LOOKS_LIKE_PERCENT = 20  # when every price is said to have risen more times than this, 105 was meant as 1.05
FRAGILE_FACTOR = 2.0  # a price of value added this far from the price of output rests on small errors in the indices


@dataclass(frozen=True)
class Prices:
    """Prices in the table's year over those in the year wanted: 1.05 if they are 5% higher.

    `output` and `imports` have a figure for each product. Without a figure for `taxes`, the taxes that a buyer pays
    keep their ratio to its purchases.
    """

    output: Array
    imports: Array
    taxes: float | None = None


def has_imports(table: Table) -> bool:
    return bool(table.M.any() or table.FM.any() or table.import_column is not None)


def deflated(table: Table, prices: Prices) -> Table:
    """The table at constant prices. Satellites are in their own units, and stay as they are."""
    Z = table.Z / prices.output[:, None]
    F = table.F / prices.output[:, None]
    if table.import_column is not None:
        in_flows, in_demand = imports_within(table)
        correction = (1 / prices.imports - 1 / prices.output)[:, None]
        Z += in_flows * correction
        F += in_demand * correction
    M = _deflated_imports(table.imported_inputs, table, prices)
    FM = _deflated_imports(table.FM, table, prices)
    T = _deflated_taxes(table.T, np.vstack([table.Z, table.M]), np.vstack([Z, M]), prices)
    FT = _deflated_taxes(table.FT, np.vstack([table.F, table.FM]), np.vstack([F, FM]), prices)

    output = table.output / prices.output
    value_added = output - Z.sum(axis=0) - M.sum(axis=0) - T[0]
    L = _with_total(table.L / prices.output, value_added)
    return table._with(Z=Z, F=F, L=L, M=M, T=T, FM=FM, FT=FT)


def _deflated_imports(block: Array, table: Table, prices: Prices) -> Array:
    """By product where the block has them. One row takes the average price of the imports that are known by product."""
    if len(block) == len(prices.imports):
        return block / prices.imports[:, None]
    if not block.any() or (prices.imports == prices.imports[0]).all():
        return block / prices.imports[0]
    inputs, final = imports_by_product(table)
    weights = np.abs(inputs + final.sum(axis=1))
    if not weights.any():
        raise InputError(
            "The prices of imports differ by product, but the table does not show its imports by product. "
            "Give one price for all imports."
        )
    return block * np.average(1 / prices.imports, weights=weights)


def _deflated_taxes(taxes: Array, purchases: Array, real_purchases: Array, prices: Prices) -> Array:
    if prices.taxes is not None:
        return taxes / prices.taxes
    # Sizes, not sums: the purchases of a column such as inventories can cancel out.
    paid = np.abs(purchases).sum(axis=0)
    real = np.abs(real_purchases).sum(axis=0)
    return taxes * ratio(real, paid, otherwise=float(ratio(real.sum(), paid.sum(), 1.0)))


def _with_total(rows: Array, totals: Array) -> Array:
    """Rows of value added, moved in proportion to their sizes until each sector has its total."""
    sizes = np.abs(rows)
    shares = ratio(sizes, sizes.sum(axis=0))
    largest_row = sizes.sum(axis=1).argmax()
    shares[largest_row, ~sizes.any(axis=0)] = 1
    return rows + shares * (totals - rows.sum(axis=0))


def fragile_value_added(table: Table, real: Table) -> list[str]:
    """A warning, if double deflation has turned the sign of some value added, or moved it far more than output."""
    single = table.value_added * ratio(real.output, table.output)
    moved = ratio(real.value_added, single, 1.0)
    fragile = np.flatnonzero((moved > FRAGILE_FACTOR) | (moved < 1 / FRAGILE_FACTOR))
    if not fragile.size:
        return []
    return [
        f"Double deflation more than doubles or halves value added's share of output, or turns its sign, in "
        f"{quoted(table.sectors[i] for i in fragile)}. Check those prices, or choose a nearer year."
    ]
