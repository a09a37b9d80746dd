"""The impact of extra spending."""

import numpy as np

from iotxl.engine.analysis.amounts import MARKET_GDP, satellite_measure, taxes_on_production
from iotxl.engine.analysis.multipliers import Economy, Loop
from iotxl.engine.analysis.purchases import Purchase
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.variables import IMPORTS, TAXES, VALUE_ADDED
from iotxl.errors import InputError
from iotxl.text import quoted

PARTS = ("Direct", "Indirect", "Induced")
DIRECT, INDIRECT, INDUCED = range(len(PARTS))
BUYER = "The buyer"  # the row, after the sectors, for the imports and taxes in the price that was paid


def output_impact(system: System, spending: Array, loop: Loop | None = None) -> Array:
    """Output by sector (rows), for each of PARTS (columns); without a household loop, for the first two.

    Direct is the spending itself, indirect the rest of the supply chain, and induced what households then buy.
    """
    parts = [spending, system.output_for(spending) - spending]
    if loop:
        income = loop.income_per_demand(system) @ spending
        parts.append(system.output_for(loop.spent) * income)
    return np.column_stack(parts)


def measured(output: Array, per_output: Array, loop: Loop | None = None, own: float = 0.0) -> Array:
    """An `output_impact` in another measure, of which households have `own` per unit of income.

    Their own amount is induced, and stands with the sector that pays them the income.
    """
    effects = output * per_output[:, None]
    if loop:
        effects[:, INDUCED] += own * loop.earned * output.sum(axis=1)
    return effects


def impact_of(economy: Economy, purchase: Purchase) -> dict[str, Array]:
    """The effects by measure. Each has a column for each part, a row for each sector, and a last row for the BUYER."""
    _require_active(economy, purchase.at_home)
    output = output_impact(economy.system, purchase.at_home, economy.loop)
    by_sector = {
        measure: measured(output, per_output, economy.loop, own)
        for measure, per_output, own in zip(economy.measures, economy.direct, economy.own, strict=True)
    }
    in_price = _buyers_own(purchase, economy.households.row)
    for measure in in_price:
        by_sector.setdefault(measure, np.zeros(output.shape))
    for measure, amounts in taxes_on_production(economy.table).items():
        by_sector.setdefault(measure, measured(output, ratio(amounts.by_sector, economy.system.x)))

    effects = {}
    for measure, rows in by_sector.items():
        buyer = np.zeros(output.shape[1])
        buyer[DIRECT] = in_price.get(measure, 0.0)
        effects[measure] = np.vstack([rows, buyer])
    return effects


def _buyers_own(purchase: Purchase, income_row: int | None) -> dict[str, float]:
    """By measure, where there is any."""
    amounts = {IMPORTS: purchase.imports, TAXES: purchase.taxes}
    for name, amount in purchase.satellites.items():
        amounts[satellite_measure(name, income_row)] = amount
    return {measure: amount for measure, amount in amounts.items() if amount}


def with_market_gdp(effects: dict[str, Array]) -> dict[str, Array]:
    """The effects, followed by value added plus all taxes on products. Only for a complete table."""
    return effects | {MARKET_GDP: effects[VALUE_ADDED] + effects.get(TAXES, 0.0)}


def _require_active(economy: Economy, demand: Array) -> None:
    idle = np.flatnonzero((demand != 0) & (economy.system.x == 0))
    if idle.size:
        raise InputError(
            f"{quoted(economy.table.sectors[i] for i in idle)} has no output in this table, so its inputs are unknown. "
            "Spend on a similar sector, or choose a table in which it produces."
        )
