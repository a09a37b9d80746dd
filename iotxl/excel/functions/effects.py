"""Worksheet functions for multipliers, impacts, footprints, linkages, prices and deflation."""

import math

import numpy as np

from iotxl.engine.analysis.deflation import LOOKS_LIKE_PERCENT, Prices, deflated
from iotxl.engine.analysis.impact import measured, output_impact
from iotxl.engine.analysis.linkages import ghosh_inverse, linkages_of
from iotxl.engine.analysis.multipliers import Loop
from iotxl.engine.analysis.price_shocks import price_changes
from iotxl.engine.arrays import Array, as_vector, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.balance import balance
from iotxl.errors import InputError
from iotxl.excel.arguments import Number, Numbers, Sample
from iotxl.excel.function import Rows, worksheet_function
from iotxl.excel.functions.shared import BLOCKS, FLOWS, SYSTEM, checked_system, checked_table
from iotxl.text import listing

OF_FLOWS = SYSTEM | {"matrix": Numbers("Flows between sectors (Z).", FLOWS)}
FACTOR = Numbers(
    "One figure for each sector, such as jobs: totals if gross_output is given, otherwise per unit of output."
)
TYPE_II = {
    "income": Numbers("For Type II: household income earned in each sector, such as pay. Given like factor."),
    "consumption": Numbers("For Type II: household spending on each sector. Without gross_output, per unit of income."),
    "household_income": Number("For Type II: total household income. Default: the sum of income."),
    "own_amount": Number(
        "For Type II: households' own amount of factor, such as their imports. Given like consumption."
    ),
}


def _per_unit(system: System, values: Array, name: str) -> Array:
    totals = as_vector(values, name, len(system.x))
    if (idle := np.flatnonzero((system.x == 0) & (totals != 0))).size:
        raise InputError(f"{name} is not zero for sector {listing(idle + 1)}, whose gross_output is. Correct one.")
    return ratio(totals, system.x)


def _households(
    system: System,
    income: Array | None,
    consumption: Array | None,
    total: float | None,
    own_amount: float | None,
    flows: bool = True,
) -> tuple[Loop | None, float]:
    """The household loop, if Type II is asked for, and households' own amount per unit of income."""
    if all(argument is None for argument in (income, consumption, total, own_amount)):
        return None, 0.0
    if income is None or consumption is None:
        raise InputError(
            "Type II needs both income and consumption. Give both, or leave out household_income and own_amount too."
        )
    if total is None:
        total = float(income.sum()) if flows else 1.0
    if total <= 0:
        raise InputError("household_income, or else the sum of income, must be above zero.")
    spent = as_vector(consumption, "consumption", len(system.x)) / total
    return Loop(_per_unit(system, income, "income"), spent), (own_amount or 0.0) / total


def _factor(system: System, factor: Array | None, own_amount: object = None) -> Array:
    """What is measured, per unit of output. Without a factor it is output itself."""
    if factor is not None:
        return _per_unit(system, factor, "factor")
    if own_amount is not None:
        raise InputError("final users' own amounts need a factor, such as the sectors' imports. Give factor too.")
    return np.ones(len(system.x))


@worksheet_function(**SYSTEM, factor=FACTOR, **TYPE_II)
def MULTIPLIERS(
    matrix: Array,
    gross_output: Array | None = None,
    factor: Array | None = None,
    income: Array | None = None,
    consumption: Array | None = None,
    household_income: float | None = None,
    own_amount: float | None = None,
) -> Array:
    """The output that one more unit of final demand for each sector brings about in the whole economy.
    With factor: the jobs or emissions. With income and consumption: Type II.
    """
    system = checked_system(matrix, gross_output)
    effects = system.effects_of(_factor(system, factor, own_amount))
    loop, own = _households(system, income, consumption, household_income, own_amount, flows=gross_output is not None)
    if loop is None:
        return effects
    return effects + loop.induced(system, effects, own)


@worksheet_function(
    **OF_FLOWS,
    spending=Numbers("Extra final demand for each sector.", Sample("Extra spending", lambda _: [0, 0, 15, 54, 0])),
    factor=Numbers("Each sector's total of what to measure, such as jobs. Left out: output."),
    **TYPE_II,
)
def IOIMPACT(
    matrix: Array,
    gross_output: Array,
    spending: Array,
    factor: Array | None = None,
    income: Array | None = None,
    consumption: Array | None = None,
    household_income: float | None = None,
    own_amount: float | None = None,
) -> Array:
    """The effect of extra spending on each sector. Columns: direct, indirect, induced (Type II only), and the total."""
    system = checked_system(matrix, gross_output)
    _per_unit(system, spending, "spending")  # refuses spending on an idle sector
    loop, own = _households(system, income, consumption, household_income, own_amount)
    output = output_impact(system, spending.ravel(), loop)
    parts = measured(output, _factor(system, factor, own_amount), loop, own)
    return np.column_stack([parts, parts.sum(axis=1)])


@worksheet_function(
    **OF_FLOWS,
    F=BLOCKS["F"],
    factor=Numbers(
        "Each sector's total of what to measure, such as emissions. Left out: output.", Sample("IOT_M", lambda t: t.M)
    ),
    own_amounts=Numbers("Final users' own amounts of factor: one for each column of F.", may_be_empty=True),
)
def IOFOOTPRINT(
    matrix: Array, gross_output: Array, F: Array, factor: Array | None = None, own_amounts: Array | None = None
) -> Array:
    """The footprint of each column of final demand, in one row: how much of factor it calls for along its supply
    chains, plus its own amount.
    """
    system = checked_system(matrix, gross_output)
    if len(F) != len(matrix):
        raise InputError(f"F has {len(F)} rows, but matrix has {len(matrix)} sectors. Give a row for each sector.")
    footprints = system.effects_of(_factor(system, factor, own_amounts)) @ F
    if own_amounts is not None:
        footprints += as_vector(own_amounts, "own_amounts", F.shape[1])
    return footprints[None]


@worksheet_function(**OF_FLOWS)
def GHOSH(matrix: Array, gross_output: Array) -> Array:
    """The Ghosh inverse: the output of the column's sector for each unit of the row's primary inputs."""
    return ghosh_inverse(checked_system(matrix, gross_output))


@worksheet_function(**OF_FLOWS)
def LINKAGES(matrix: Array, gross_output: Array) -> Rows:
    """Each sector's backward and forward linkage (1 is the average), and its kind: Key, Backward, Forward or Weak."""
    found = linkages_of(checked_system(matrix, gross_output))
    return [list(row) for row in zip(found.backward, found.forward, found.kinds, strict=True)]


@worksheet_function(**OF_FLOWS)
def IOEXTRACT(matrix: Array, gross_output: Array) -> Array:
    """The output that the economy loses without each sector. Columns: without all of it, its purchases, its sales."""
    found = linkages_of(checked_system(matrix, gross_output))
    return np.column_stack([found.total_loss, found.backward_loss, found.forward_loss])


@worksheet_function(
    **OF_FLOWS,
    extra_costs=Numbers(
        "The rise in each sector's primary costs, as an amount: such as 10% of its imports.",
        Sample("Extra costs", lambda table: table.M / 10),
        may_be_empty=True,
    ),
    own_prices=Numbers(
        "The change in a sector's own price, such as 20%. Blank for a sector that passes its costs on.",
        blank=math.nan,
        may_be_empty=True,
    ),
)
def IOPRICES(
    matrix: Array, gross_output: Array, extra_costs: Array | None = None, own_prices: Array | None = None
) -> Array:
    """The change in each sector's price when dearer inputs are passed on in full. 0.05 is 5%."""
    system = checked_system(matrix, gross_output)
    if extra_costs is None and own_prices is None:
        raise InputError("extra_costs and own_prices are both missing. Give one, or both.")
    costs = np.zeros(len(matrix))
    if extra_costs is not None:
        costs = _per_unit(system, extra_costs, "extra_costs")
    own = np.full(len(matrix), np.nan)
    if own_prices is not None:
        own = as_vector(own_prices, "own_prices", len(matrix), blanks=True)
    return price_changes(system, costs, own)


@worksheet_function(
    **BLOCKS,
    prices=Numbers(
        "Each sector's price over its price in the year wanted, such as 1.05.",
        Sample("Prices", lambda _: [1.2, 1.1, 1.02, 1.05, 1.04], "factor"),
    ),
    import_price=Number("The price of imports over that in the year wanted. Needed if M holds any.", 1.03),
)
def IODEFLATE(
    Z: Array, F: Array, L: Array, M: Array, prices: Array, import_price: float | None = None, T: Array | None = None
) -> Rows:
    """A table at another year's prices, by double deflation. Spills Z with F to its right; below them L, M, T and
    output. A gap of rounding stays the same share of output.
    """
    table = checked_table(Z, F, L, M, T)
    output_prices = as_vector(prices, "prices", len(Z))
    if import_price is None and table.M.any():
        raise InputError("M holds imports, so import_price is needed. Give 1 if their price did not change.")
    import_prices = np.full(len(Z), 1.0 if import_price is None else import_price)
    for name, indices in (("prices", output_prices), ("import_price", import_prices)):
        if not 0 < indices.min() <= LOOKS_LIKE_PERCENT:
            raise InputError(
                f"{name} holds {indices.min():g}. Give ratios above zero, such as 1.05 for an index of 105."
            )
    balance(table)  # refuses a gap that is more than rounding
    real = deflated(table, Prices(output_prices, import_prices))

    below = [*(("Value added", row) for row in real.L), ("Imports", real.M[0])]
    if T is not None:
        below.append(("Taxes on products", real.T[0]))
    below.append(("Output", real.output))
    padding = [""] * (real.F.shape[1] - 1)
    return [*np.hstack([real.Z, real.F]).tolist(), *([*row.tolist(), label, *padding] for label, row in below)]
