"""Worksheet functions for multipliers, impacts, linkages and prices."""

import math

import numpy as np

from iotxl.engine.analysis.impact import output_impact, price_changes
from iotxl.engine.analysis.linkages import ghosh_inverse, linkages_of
from iotxl.engine.analysis.multipliers import Loop
from iotxl.engine.arrays import Array, as_vector, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.errors import InputError
from iotxl.excel.arguments import Number, Numbers, Sample
from iotxl.excel.function import Rows, worksheet_function
from iotxl.excel.functions.shared import FLOWS, SYSTEM, checked_system
from iotxl.text import listing

OF_FLOWS = SYSTEM | {"matrix": Numbers("Flows between sectors (Z).", FLOWS)}
FACTOR = Numbers(
    "One figure for each sector, such as jobs: totals if gross_output is given, otherwise per unit of output."
)
TYPE_II = {
    "income": Numbers("For Type II: household income earned in each sector, such as pay. Given like factor."),
    "consumption": Numbers("For Type II: household spending on each sector. Without gross_output, per unit of income."),
    "household_income": Number("For Type II: total household income. Default: the sum of income."),
}


def _per_unit(system: System, values: Array, name: str) -> Array:
    totals = as_vector(values, name, len(system.x))
    if (idle := np.flatnonzero((system.x == 0) & (totals != 0))).size:
        raise InputError(f"{name} is not zero for sector {listing(idle + 1)}, whose gross_output is. Correct one.")
    return ratio(totals, system.x)


def _loop(
    system: System, income: Array | None, consumption: Array | None, total: float | None, flows: bool = True
) -> Loop | None:
    if income is None and consumption is None and total is None:
        return None
    if income is None or consumption is None:
        raise InputError("Type II needs both income and consumption. Give both, or leave out household_income too.")
    if total is None:
        total = float(income.sum()) if flows else 1.0
    if total <= 0:
        raise InputError("household_income, or else the sum of income, must be above zero.")
    return Loop(_per_unit(system, income, "income"), as_vector(consumption, "consumption", len(system.x)) / total)


@worksheet_function(**SYSTEM, factor=FACTOR, **TYPE_II)
def MULTIPLIERS(
    matrix: Array,
    gross_output: Array | None = None,
    factor: Array | None = None,
    income: Array | None = None,
    consumption: Array | None = None,
    household_income: float | None = None,
) -> Array:
    """The output that one more unit of final demand for each sector brings about in the whole economy.
    With factor: the jobs or emissions. With income and consumption: Type II.
    """
    system = checked_system(matrix, gross_output)
    effects = system.effects_of(np.ones(len(matrix)) if factor is None else _per_unit(system, factor, "factor"))
    loop = _loop(system, income, consumption, household_income, flows=gross_output is not None)
    return effects + loop.induced(system, effects) if loop else effects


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
) -> Array:
    """The effect of extra spending on each sector. Columns: direct, indirect, induced (Type II only), and the total."""
    system = checked_system(matrix, gross_output)
    _per_unit(system, spending, "spending")
    parts = output_impact(system, spending.ravel(), _loop(system, income, consumption, household_income))
    parts = parts if factor is None else parts * _per_unit(system, factor, "factor")[:, None]
    return np.column_stack([parts, parts.sum(axis=1)])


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
    system, n = checked_system(matrix, gross_output), len(matrix)
    if extra_costs is None and own_prices is None:
        raise InputError("extra_costs and own_prices are both missing. Give one, or both.")
    costs = np.zeros(n) if extra_costs is None else _per_unit(system, extra_costs, "extra_costs")
    own = np.full(n, np.nan) if own_prices is None else as_vector(own_prices, "own_prices", n, blanks=True)
    return price_changes(system, costs, own)
