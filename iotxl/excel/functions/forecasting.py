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

    tables = (earlier_table(table, back) if back else table for back in _YEARS_BACK)
    return np.vstack([np.block([[t.Z, t.final_demand[:, None]], [t.primary_inputs, 0]]) for t in tables])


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
    method=Word('"auto" (the default), "long-wang" or "scaled".', choices=METHODS),
)
def IOFORECAST(
    history: Array, years: Array, target_year: float, gdp: float | None = None, method: str | None = None
) -> Array:
    """Forecasts a balanced table from past tables. Spills it in the same bordered layout."""
    return forecast_bordered(history, years, target_year, gdp, method)
