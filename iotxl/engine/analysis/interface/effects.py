"""`iotxl.multipliers`, `iotxl.impact` and `iotxl.footprints`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from iotxl.engine.analysis.footprints import footprints_of
from iotxl.engine.analysis.impact import BUYER, PARTS, impact_of, with_market_gdp
from iotxl.engine.analysis.interface.arguments import (
    BySector,
    by_sector,
    by_sector_or_one,
    column_names,
    frame,
    is_one_number,
    sector_position,
)
from iotxl.engine.analysis.multipliers import Economy, Households, demand_column
from iotxl.engine.analysis.purchases import Markups, Spending, purchase_of
from iotxl.engine.arguments import as_label, as_number, as_switch
from iotxl.engine.arrays import Array, as_dict, ratio
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import domestic_flows
from iotxl.engine.tables.variables import TAXES
from iotxl.errors import InputError, located
from iotxl.text import key

if TYPE_CHECKING:
    import pandas as pd


def multipliers(
    table: Table,
    *,
    type_ii: bool = False,
    household_income: float | None = None,
    income: str = "",
    consumption: str = "",
) -> "pd.DataFrame":
    """Type I or Type II effects and multipliers, per unit of final demand at basic prices.

    Args:
        table: The table. Gaps of rounding are closed first.
        type_ii: Whether households spend what they earn. Their own imports, taxes and satellite amounts then count,
            where the table has them.
        household_income: Total household income, by which Type II divides their spending. Default: the income row's
            total.
        income: The label of the row of L that households earn, if the labels do not show it.
        consumption: The label of the column of F that they spend, likewise.

    Returns:
        A row for each sector. Column "output" is the output multiplier. "value_added", "income", "imports", each
        satellite and "taxes_on_products", where the table has them, have an "_effect" (per unit of final demand) and
        a "_multiplier" (the effect over the sector's own direct amount; 0 if it has none).

    Raises:
        InputError: An argument is unusable, or Type II cannot tell the households' row or column.
        BalanceError: The table does not balance.
        NotProductiveError: The effects never die out.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> iotxl.multipliers(table)["output"].tolist()
        [1.0, 1.25]
    """
    table = balance(table).table
    economy = Economy(table, _households(table, type_ii, household_income, income, consumption))
    effects, closed = economy.effects()
    if closed is not None:
        effects = closed
    names = column_names(economy.measures)
    columns = {names[0]: effects[0]}
    for name, effect, direct in zip(names[1:], effects[1:], economy.direct[1:], strict=True):
        columns[f"{name}_effect"] = effect
        columns[f"{name}_multiplier"] = ratio(effect, direct)
    return frame(table.sectors, columns)


def impact(
    table: Table,
    spending: BySector | float,
    *,
    type_ii: bool = False,
    household_income: float | None = None,
    income: str = "",
    consumption: str = "",
    bought_by: str = "",
    imported_share: BySector | float | None = None,
    margins: Mapping[str, Mapping[str, float]] | None = None,
) -> "pd.DataFrame":
    """The effects of extra spending.

    Args:
        table: The table. Gaps of rounding are closed first.
        spending: An amount for every product, or a dict for some. With `bought_by` it may be one number, which is
            spent in that column's pattern.
        type_ii, household_income, income, consumption: As for `multipliers`.
        bought_by: The label of a column of F. The spending is then at purchasers' prices, and that buyer's imports and
            taxes are taken out, as far as the table shows them. Without it, spending is at basic prices.
        imported_share: The share of the basic value that is bought abroad, for all products or by product.
            Default: the buyer's in the table, or else none.
        margins: For a product, the share of its purchasers' price that goes to each margin sector, or to
            "Taxes on products" in place of the buyer's average: {"Goods": {"Trade": 0.2}}.

    Returns:
        A row for each sector and, with `bought_by`, a last row "The buyer" for the imports and taxes in the price.
        Columns are (measure, part), such as ("output", "indirect"). The parts are "direct", "indirect", "induced" for
        Type II, and "total". The measures are those of `multipliers`, any taxes among the rows of L, and for a
        complete table "gdp_at_market_prices".

    Raises:
        InputError: An argument is unusable, or spending goes to a sector that has no output.
        BalanceError: The table does not balance.
        NotProductiveError: The effects never die out.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table(
        ...     [[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"],
        ...     FM=[100], FT=[50], demand_labels=["Households"],
        ... )
        >>> iotxl.impact(table, {"Goods": 40})["output", "total"].tolist()
        [10.0, 40.0]
        >>> totals = iotxl.impact(table, 40, bought_by="Households").xs("total", axis=1, level=1).sum()
        >>> totals[["value_added", "imports", "taxes_on_products"]].round(6).tolist()
        [25.0, 10.0, 5.0]
    """
    table = balance(table).table
    households = _households(table, type_ii, household_income, income, consumption)
    rows = list(table.sectors)
    buyer = None
    if as_label(bought_by, "bought_by"):
        with located("bought_by"):
            buyer = demand_column(table, bought_by)
        rows.append(BUYER)
    purchase = purchase_of(table, _spending(table, spending, buyer, imported_share, margins))
    supply_chains = table if buyer is None else domestic_flows(table)
    effects = impact_of(Economy(supply_chains, households), purchase)
    if table.is_complete:
        effects = with_market_gdp(effects)

    columns: dict[tuple[str, str], Array] = {}
    for name, parts in zip(column_names(list(effects)), effects.values(), strict=True):
        shown = parts[: len(rows)]
        for part, values in zip(PARTS, shown.T, strict=False):
            columns[name, part.lower()] = values
        columns[name, "total"] = shown.sum(axis=1)
    return frame(rows, columns)


def footprints(table: Table) -> "pd.DataFrame":
    """What each column of final demand calls for: along its supply chains at home, and by itself.

    Args:
        table: The table. Gaps of rounding are closed first. In a table of total flows, each product's imports are
            shared among its users.

    Returns:
        A row for each column of F. The columns are "output", "value_added", "imports", each satellite,
        "taxes_on_products" and "gdp_at_market_prices", where the table has them. Each adds up to the table's total,
        final users' own amounts included. Amounts in sectors that have no output get a row of their own.

    Raises:
        InputError: `table` is not a Table.
        BalanceError: The table does not balance.
        NotProductiveError: It has no Leontief inverse.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table(
        ...     [[0, 50], [0, 0]], [[0, 50], [200, 0]], [100, 150], demand_labels=["Households", "Exports"],
        ...     satellites={"CO2": [80, 10]}, final_satellites={"CO2": [30, 0]},
        ... )
        >>> iotxl.footprints(table)["CO2"].round(6).to_dict()
        {'Households': 80.0, 'Exports': 40.0}
    """
    found = footprints_of(balance(table).table)
    return frame(found.users, dict(zip(column_names(found.measures), found.by_user.T, strict=True)))


def _households(table: Table, type_ii: object, total_income: object, income: object, consumption: object) -> Households:
    """The households of the Type II model. For Type I they earn, but do not spend."""
    total = None
    if total_income is not None:
        total = as_number(total_income, "household_income")
    households = Households.of(table, as_label(income, "income"), as_label(consumption, "consumption"), total)
    if not as_switch(type_ii, "type_ii"):
        if total is not None:
            raise InputError("household_income matters only to Type II. Pass type_ii=True as well.")
        return Households(households.row, column=None)
    if missing := households.why_unknown(table):
        argument = "income" if households.row is None else "consumption"
        raise InputError(f"{missing} Use the argument {argument}.")
    return households


def _spending(
    table: Table, spending: object, buyer: int | None, imported_share: object, margins: object
) -> list[Spending]:
    shares = by_sector_or_one(imported_share, "imported_share", table)
    if ((shares < 0) | (shares > 1)).any():
        raise InputError("imported_share must be from 0 to 1, such as 0.25 for 25%.")
    stated = [None if np.isnan(share) else float(share) for share in shares]
    markups = _markups(table, margins)
    if markups and buyer is None:
        raise InputError("margins are part of a purchasers' price. Pass bought_by as well.")

    if buyer is None or not is_one_number(spending):
        amounts = np.nan_to_num(by_sector(spending, "spending", table))
        return [Spending(amounts[i], [i], buyer, stated[i], markups) for i in np.flatnonzero(amounts).tolist()]
    if markups:
        raise InputError("A column's pattern already holds its margins. Leave margins out, or spend on products.")
    if len(set(stated)) > 1:
        raise InputError("A column's pattern takes one imported_share. Give one number, or spend on products.")
    return [Spending(as_number(spending, "spending"), (), buyer, stated[0])]


def _markups(table: Table, margins: object) -> dict[int, Markups]:
    if margins is None:
        return {}
    markups = {}
    for product, parts in as_dict(margins, "margins").items():
        with located(f'margins of "{product}"'):
            markups[sector_position(table, product)] = _markups_of_one(table, as_dict(parts, "The shares"))
    return markups


def _markups_of_one(table: Table, parts: Mapping[str, object]) -> Markups:
    margins, tax = {}, None
    for name, value in parts.items():
        share = as_number(value, name)
        if key(name) == key(TAXES):
            tax = share
        elif 0 <= share <= 1:
            margins[sector_position(table, name)] = share
        else:
            raise InputError(f'"{name}" is {share:g}, but a margin must be from 0 to 1, such as 0.2 for 20%.')
    return Markups(margins, tax)
