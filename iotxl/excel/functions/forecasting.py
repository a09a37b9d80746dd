"""The worksheet function that forecasts."""

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.forecasting.bordered import forecast_bordered
from iotxl.engine.forecasting.forecast import METHODS
from iotxl.engine.tables.table import Table
from iotxl.excel.arguments import Number, Numbers, Sample, Word
from iotxl.excel.function import worksheet_function

_YEARS_BACK = (5, 0)


def _example_history(table: Table) -> Array:
    from iotxl.jobs.example.history import earlier_table

    return np.vstack([_bordered(earlier_table(table, _YEARS_BACK[0])), _bordered(table)])


def _bordered(table: Table) -> Array:
    return np.block([[table.Z, table.final_demand[:, None]], [table.primary_inputs, 0]])


def _known(what: str) -> Numbers:
    return Numbers(f"{what}, if known: a cell for each sector, blank where it is not.", blank=np.nan, may_be_empty=True)


@worksheet_function(
    history=Numbers(
        "Past tables, one below another. Each is Z with final demand as a last column, all other costs as a last row, "
        "and 0 in the corner.",
        Sample("Two bordered tables", _example_history),
    ),
    years=Numbers(
        "The year of each table, in their order.",
        Sample("Their years", lambda _: [2010 - b for b in _YEARS_BACK], "year"),
    ),
    target_year=Number("The year to forecast.", 2015),
    gdp=Number("The total of the last row in that year. Left out, it is forecast too."),
    method=Word('"auto" (the default), "trend", "long-wang" or "scaled".', choices=METHODS),
    value_added=_known("The last row in that year"),
    gross_output=_known("Each sector's output in that year"),
    final_demand=_known("The last column in that year"),
)
def IOFORECAST(
    history: Array,
    years: Array,
    target_year: float,
    gdp: float | None = None,
    method: str | None = None,
    value_added: Array | None = None,
    gross_output: Array | None = None,
    final_demand: Array | None = None,
) -> Array:
    """Forecasts a balanced table from past tables. Spills it in the same bordered layout."""
    return forecast_bordered(
        history,
        years,
        target_year,
        gdp,
        method,
        value_added=value_added,
        output=gross_output,
        final_demand=final_demand,
    )
