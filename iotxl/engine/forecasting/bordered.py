"""Forecasting from bordered tables, as the worksheet function IOFORECAST does.

A bordered table is Z with final demand as a last column, primary inputs as a last row, and 0 in the corner.
"""

from typing import Any

import numpy as np

from iotxl.engine.arrays import Array, as_array, as_matrix, as_vector
from iotxl.engine.forecasting.forecast import AUTO, Forecaster, checked_gdp, method_named
from iotxl.engine.forecasting.series import checked_history, whole_year
from iotxl.engine.tables.balance import unbalanced_sectors
from iotxl.engine.tables.table import Table
from iotxl.errors import BalanceError, InputError, located
from iotxl.text import counted, figure


def forecast_bordered(history: Any, years: Any, target_year: Any, gdp: Any = None, method: str | None = None) -> Array:
    """The bordered table of `target_year`, from bordered tables stacked one below another in the order of `years`.

    `gdp` is the sum of the last row in that year.
    """
    cells = as_matrix(history, "history")
    given = as_vector(years, "years", as_array(years, "years").size)
    stated = [whole_year(year, f"years, item {item}") for item, year in enumerate(given, 1)]
    size = cells.shape[1]
    if len(stated) < 2:
        raise InputError("years has one item. Give at least two years, and a table for each.")
    if size < 2 or len(cells) != size * len(stated):
        raise InputError(
            f"history has {counted(len(cells), 'row')} and {counted(size, 'column')}. Stack {len(stated)} square "
            "bordered tables, one for each year, with no labels, totals or gaps."
        )
    tables = {}
    for index, year in enumerate(stated):
        if year in tables:
            raise InputError(f"years, item {index + 1} repeats {year}. Give each table its own year.")
        tables[year] = _table(cells[index * size : (index + 1) * size], index * size, year)
    with located("history"):
        forecaster = Forecaster(checked_history(tables))
    year = forecaster.checked_year(as_vector(target_year, "target_year", 1)[0], "target_year")
    level = forecaster.expected_gdp(year) if gdp is None else checked_gdp(gdp)
    table, _ = forecaster.table(year, level, method_named(method or AUTO))
    return np.block([[table.Z, table.F], [table.L, np.zeros((1, 1))]])


def _table(cells: Array, above: int, year: int) -> Table:
    """The table in one bordered block, which has `above` rows of the history above it."""
    size = len(cells)
    if cells[-1, -1] != 0:
        raise InputError(
            f"history, row {above + size}, column {size} is {figure(cells[-1, -1])}. "
            "A bordered table has 0 in that corner, and no totals."
        )
    table = Table(cells[:-1, :-1], cells[:-1, -1:], cells[-1:, :-1])
    if off := unbalanced_sectors(table):
        i = off[0]
        raise BalanceError(
            f"history, row {above + i + 1} adds up to {figure(table.sales[i])}, but column {i + 1} of that table "
            f"({year}) to {figure(table.output[i])}. They must be equal: put imports and taxes in the last row."
        )
    return table
