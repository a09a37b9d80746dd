"""Forecasting from bordered tables, as the worksheet function IOFORECAST does.

A bordered table is Z with final demand as a last column, primary inputs as a last row, and 0 in the corner.
"""

import numpy as np
from numpy.typing import ArrayLike

from iotxl.engine.arrays import Array, as_array, as_matrix, as_vector
from iotxl.engine.forecasting.forecast import AUTO, Forecaster, method_named
from iotxl.engine.forecasting.known import KnownTotal, checked_total
from iotxl.engine.forecasting.series import checked_history, whole_year
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.balance import unbalanced_sectors
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND, OUTPUT, VALUE_ADDED
from iotxl.errors import BalanceError, InfeasibleError, InputError, located
from iotxl.text import counted, figure, listing


def forecast_bordered(
    history: ArrayLike,
    years: ArrayLike,
    target_year: float,
    gdp: float | None = None,
    method: str | None = None,
    *,
    value_added: ArrayLike | None = None,
    output: ArrayLike | None = None,
    final_demand: ArrayLike | None = None,
) -> Array:
    """The bordered table of `target_year`, from bordered tables stacked one below another in the order of `years`.

    `gdp` is the sum of the last row in that year. `value_added` is that row itself, `final_demand` the last column,
    and `output` each sector's total, with NaN where they are not known.
    """
    tables = _tables(as_matrix(history, "history"), years)
    with located("history"):
        forecaster = Forecaster(checked_history(tables))
    year = forecaster.checked_year(as_vector(target_year, "target_year", 1)[0], "target_year")
    last = forecaster.history.last
    known = [
        *_known(value_added, "value_added", VALUE_ADDED, last),
        *_known(output, "gross_output", OUTPUT, last),
        *_known(final_demand, "final_demand", FINAL_DEMAND, last),
    ]
    made = forecaster.projected(year, gdp, method_named(method or AUTO), known)
    # A cell has no log in which to report a total that gave way.
    if unmet := [outcome.source for outcome in made.outcomes if not outcome.met]:
        raise InfeasibleError(f"No balanced table meets {listing(unmet)} as well as the rest. Leave some blank.")
    table = made.table
    return np.block([[table.Z, table.F], [table.L, np.zeros((1, 1))]])


def _tables(cells: Array, years: ArrayLike) -> dict[int, Table]:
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
        above = index * size
        tables[year] = _table(cells[above : above + size], above, year)
    return tables


def _known(figures: ArrayLike | None, name: str, word: str, table: Table) -> list[KnownTotal]:
    if figures is None:
        return []
    words, totals = Vocabulary(table), []
    for i, value in enumerate(as_vector(figures, name, len(table.sectors), blanks=True).tolist()):
        if not np.isnan(value):
            total = KnownTotal(f"{name}, item {i + 1}", words.variable(word), words.selection(table.sectors[i]), value)
            totals.append(checked_total(total, table))
    return totals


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
