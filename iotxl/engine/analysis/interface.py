"""The public functions that analyse one table. Each returns a pandas object with a row for each sector."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from iotxl.engine.analysis.impact import PARTS, output_impact, price_changes
from iotxl.engine.analysis.linkages import ghosh_inverse, linkages_of
from iotxl.engine.analysis.multipliers import INCOME, Economy, Households, table_system
from iotxl.engine.arrays import Array, as_dict, as_vector, like, ratio
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.solvers.leontief import system_of
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import IMPORTS, OUTPUT, VALUE_ADDED, costs_of
from iotxl.engine.updating.update import sector_values
from iotxl.errors import InputError
from iotxl.text import choose, quoted

if TYPE_CHECKING:
    import pandas as pd

_COLUMN_NAMES = {OUTPUT: "output", VALUE_ADDED: "value_added", INCOME: "income", IMPORTS: "imports"}


def _frame(table: Table, columns: Mapping[Any, Any]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(dict(columns), index=table.sectors)


def _economy(table: Table, type_ii: bool, household_income: float | None, income: str, consumption: str) -> Economy:
    table = balance(table).table
    households = Households.of(table, income, consumption, household_income)
    if type_ii and (missing := households.why_unknown(table)):
        raise InputError(f"{missing} Use the argument {'income' if households.row is None else 'consumption'}.")
    if household_income is not None and not type_ii:
        raise InputError("household_income matters only to Type II. Pass type_ii=True as well.")
    return Economy(table, households if type_ii else Households(households.row, None))


def multipliers(
    table: Table,
    *,
    type_ii: bool = False,
    household_income: float | None = None,
    income: str = "",
    consumption: str = "",
) -> "pd.DataFrame":
    """Type I or Type II effects and multipliers.

    Column "output" is the output multiplier. Value added, income, imports and each satellite have an "_effect" (per
    unit of final demand) and a "_multiplier" (the effect over the sector's own direct amount; 0 if it has none).

    `income` and `consumption` label the households' row of L and column of F, where their labels do not show it.
    Type II divides household spending by `household_income`, or by the income row's total.
    """
    economy = _economy(table, type_ii, household_income, income, consumption)
    type_i, closed = economy.effects()
    effects = type_i if closed is None else closed
    columns = {"output": effects[0]}
    for measure, effect, direct in zip(economy.measures[1:], effects[1:], economy.direct[1:], strict=True):
        name = _COLUMN_NAMES.get(measure, measure)
        columns |= {f"{name}_effect": effect, f"{name}_multiplier": ratio(effect, direct)}
    return _frame(table, columns)


def impact(
    table: Table,
    spending: Any,
    *,
    type_ii: bool = False,
    household_income: float | None = None,
    income: str = "",
    consumption: str = "",
) -> "pd.DataFrame":
    """The effects of extra final demand, given for every sector or as a dict.

    Columns are (measure, part), such as ("output", "indirect"). The parts are "direct", "indirect", "induced" for
    Type II, and "total". The options are those of `multipliers`.
    """
    economy = _economy(table, type_ii, household_income, income, consumption)
    demand = np.nan_to_num(sector_values(spending, "spending", table))
    require_active(economy.table, demand)
    parts = output_impact(economy.system, demand, economy.loop)
    columns: dict[tuple[str, str], Array] = {}
    for measure, direct in zip(economy.measures, economy.direct, strict=True):
        name = _COLUMN_NAMES.get(measure, measure)
        columns |= {(name, part.lower()): direct * values for part, values in zip(PARTS, parts.T, strict=False)}
        columns[name, "total"] = direct * parts.sum(axis=1)
    return _frame(table, columns)


def require_active(table: Table, spending: Array) -> None:
    if (idle := np.flatnonzero((spending != 0) & (table.output == 0))).size:
        raise InputError(
            f"{quoted(table.sectors[i] for i in idle)} has no output in this table, so its inputs are unknown. "
            "Spend on a similar sector, or choose a table in which it produces."
        )


def ghosh(matrix: Any, output: Any) -> Any:
    """The Ghosh inverse (I - B)^-1, from flows and output. B divides each row by its sector's output."""
    if output is None:
        raise InputError("The Ghosh inverse needs output as well as flows.")
    return like(matrix, ghosh_inverse(system_of(matrix, output)), square=True)


def linkages(table: Table) -> "pd.DataFrame":
    """Columns "backward" and "forward", where 1 is the average sector, and "kind": Key, Backward, Forward or Weak."""
    found = linkages_of(table_system(balance(table).table))
    return _frame(table, {"backward": found.backward, "forward": found.forward, "kind": found.kinds})


def extraction(table: Table) -> "pd.DataFrame":
    """What the economy loses without each sector.

    Columns "output" and "value_added": the sector goes altogether. "backward" and "forward": the output lost if it
    only stops buying from, or selling to, domestic sectors.
    """
    table = balance(table).table
    found = linkages_of(table_system(table), table.value_added)
    losses = (found.total_loss, found.value_added_loss, found.backward_loss, found.forward_loss)
    return _frame(table, dict(zip(("output", "value_added", "backward", "forward"), losses, strict=True)))


def prices(table: Table, own: Any = None, costs: Mapping[str, float] | None = None) -> "pd.Series[float]":
    """The change in every sector's price, where 0.1 is 10%.

    `own` maps sectors to changes in their own prices, which are then held. `costs` maps "Imports", "Value added",
    "Taxes on products" or a row of L to the change in its price.
    """
    table = balance(table).table
    known = {name: v for name, v in Vocabulary(table).variables.items() if v.block == "costs"}
    rises = np.zeros(len(table.L) + 2)
    chosen = [
        (choose(name, known, "cost").parts, as_vector(change, name, 1)[0])
        for name, change in as_dict({} if costs is None else costs, "costs").items()
    ]
    for parts, change in sorted(chosen, key=lambda pair: -len(pair[0])):
        rises[list(parts)] = change
    pushed = ratio(rises @ costs_of(table), table.output)
    return _frame(table, {"price": price_changes(table_system(table), pushed, sector_values(own, "own", table))})[
        "price"
    ]
