"""`iotxl.deflate`."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias, overload

import numpy as np

from iotxl.engine.analysis.deflation import LOOKS_LIKE_PERCENT, Prices, deflated, fragile_value_added, has_imports
from iotxl.engine.analysis.interface.arguments import BySector, by_sector_or_one
from iotxl.engine.arguments import as_number
from iotxl.engine.arrays import Array, as_dict
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, IotxlWarning, located
from iotxl.text import quoted

if TYPE_CHECKING:
    import pandas as pd

Index: TypeAlias = BySector | float
IndexByYear: TypeAlias = "Mapping[int, Index] | pd.DataFrame | pd.Series[float]"


@overload
def deflate(
    tables: Table,
    prices: Index,
    import_prices: Index | None = None,
    *,
    tax_prices: float | None = None,
    base: float | None = None,
) -> Table: ...


@overload
def deflate(
    tables: Mapping[int, Table],
    prices: IndexByYear,
    import_prices: "IndexByYear | None" = None,
    *,
    tax_prices: "IndexByYear | None" = None,
    to_year: int | None = None,
) -> dict[int, Table]: ...


def deflate(
    tables: Table | Mapping[int, Table],
    prices: "Index | IndexByYear",
    import_prices: "Index | IndexByYear | None" = None,
    *,
    tax_prices: "float | IndexByYear | None" = None,
    base: float | None = None,
    to_year: int | None = None,
) -> Table | dict[int, Table]:
    """Put a table, or a history of tables, into one year's prices by double deflation.

    Each product's row is divided by its price, and imports by theirs. Value added is what then remains of output.

    Args:
        tables: One table, or a dict of tables by year. Gaps of rounding are closed first.
        prices: For one table, each sector's price over its price in the year wanted, such as 1.05: a vector, a dict,
            or one number for all. For a history, such indices by year, on any base: a dict by year, or a DataFrame
            with a row for each sector and a column for each year.
        import_prices: Likewise for imports, if there are any. By product only if the table shows imports by product.
        tax_prices: Likewise for taxes on products, as one number a year. Default: each buyer's taxes keep their ratio
            to its purchases.
        base: For one table, what the indices are in the year wanted, such as 100. Default: 1.
        to_year: For a history, the year whose prices are wanted. Default: the latest table's.

    Returns:
        A balanced table, or a dict of them by year. Satellites stay as they are. A UserWarning names any sector whose
        value added turns its sign, or more than doubles or halves as a share of output.

    Raises:
        InputError: An index is missing or is not above zero, or an argument is otherwise unusable.
        BalanceError: A table does not balance.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> iotxl.deflate(table, {"Oil": 1.25, "Goods": 1}).value_added.tolist()
        [80.0, 160.0]
        >>> history = iotxl.deflate({2019: table, 2020: table}, {2019: [100, 100], 2020: [125, 100]}, to_year=2019)
        >>> history[2020].gdp
        240.0
    """
    indices = {"prices": prices, "import_prices": import_prices, "tax_prices": tax_prices}
    if isinstance(tables, Mapping):
        if base is not None:
            raise InputError("base is for one table. For a history, to_year says whose prices are wanted.")
        result, cautions = _deflated_history(tables, indices, to_year)
        _warn(cautions)
        return result
    if to_year is not None:
        raise InputError("to_year is for tables by year. Pass {year: table}, or prices relative to the year wanted.")
    table = balance(tables).table
    real = deflated(table, _relative_to_base(_prices(table, indices), base))
    _warn(fragile_value_added(table, real))
    return real


def _warn(cautions: list[str]) -> None:
    for caution in cautions:
        warnings.warn(caution, IotxlWarning, stacklevel=3)


def _relative_to_base(prices: Prices, base: object) -> Prices:
    if base is None:
        base = 1
        if max(prices.output.min(), prices.imports.min(), prices.taxes or 0) > LOOKS_LIKE_PERCENT:
            raise InputError("These look like indices on a base of 100. Pass base=100, or base=1 if they are not.")
    level = as_number(base, "base")
    if level <= 0:
        raise InputError(f"base is {level:g}, but must be above zero, such as 100.")
    return _relative(prices, Prices(np.array(level), np.array(level), level))


def _relative(prices: Prices, wanted: Prices) -> Prices:
    taxes = None
    if prices.taxes and wanted.taxes:
        taxes = prices.taxes / wanted.taxes
    return Prices(prices.output / wanted.output, prices.imports / wanted.imports, taxes)


def _prices(table: Table, indices: Mapping[str, object]) -> Prices:
    """One year's indices, checked."""
    output = _index(table, indices["prices"], "prices")
    imports = output
    if indices["import_prices"] is not None:
        imports = _index(table, indices["import_prices"], "import_prices")
    elif has_imports(table):
        raise InputError("The table has imports, so import_prices is needed. One index for all imports will do.")
    if indices["tax_prices"] is None:
        return Prices(output, imports)
    taxes = as_number(indices["tax_prices"], "tax_prices")
    if taxes <= 0:
        raise InputError(f"tax_prices is {taxes:g}, but an index must be above zero.")
    return Prices(output, imports, taxes)


def _index(table: Table, values: object, name: str) -> Array:
    index = by_sector_or_one(values, name, table)
    unusable = np.flatnonzero(~(index > 0))
    if unusable.size:
        raise InputError(f"{name}: give an index above zero for {quoted(table.sectors[i] for i in unusable)}.")
    return index


def _deflated_history(
    tables: Mapping[int, Table], indices: Mapping[str, object], to_year: object
) -> tuple[dict[int, Table], list[str]]:
    years = [_year(year, "tables") for year in tables]
    if not years:
        raise InputError("tables is empty. Give a table for each year.")
    wanted = max(years)
    if to_year is not None:
        wanted = _year(to_year, "to_year")
    result, cautions = {}, []
    for year, given in zip(years, tables.values(), strict=True):
        with located(f"The table of {year}"):
            table = balance(given).table
            own, target = (_prices(table, _in_year(indices, one)) for one in (year, wanted))
            result[year] = deflated(table, _relative(own, target))
        cautions += [f"{year}: {caution}" for caution in fragile_value_added(table, result[year])]
    return result, cautions


def _in_year(indices: Mapping[str, object], year: int) -> dict[str, object]:
    chosen: dict[str, object] = dict.fromkeys(indices)
    for name, by_year in indices.items():
        if by_year is None:
            continue
        if getattr(by_year, "ndim", None) == 2 and hasattr(by_year, "items"):
            by_year = dict(by_year.items())  # a DataFrame's columns
        known = {_year(label, name): values for label, values in as_dict(by_year, name).items()}
        if year not in known:
            raise InputError(f"{name} has no index for {year}. Give one for each table's year, and for to_year.")
        chosen[name] = known[year]
    return chosen


def _year(value: object, name: str) -> int:
    text = str(value).removesuffix(".0")
    if not text.isdecimal():
        raise InputError(f'{name}: "{value}" is not a year. A history, and its indices, go by year.')
    return int(text)
