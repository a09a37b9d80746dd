"""Input sheets for forecasting: an empty template, and invented past tables for the examples."""

import zlib

import numpy as np

from iotxl import workbook_format
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.table import Table
from iotxl.inputs.history import HISTORY
from iotxl.jobs.new import empty_table
from iotxl.reports.input_sheets import form_sheet, input_table_sheet, lists_sheet, settings_sheet, start_sheet
from iotxl.reports.render import Sheet
from iotxl.workbook_format.forecast_forms import KNOWN_TOTALS

_YEARLY_FALL = (0.018, 0.035, 0.045, 0.04, 0.03)  # of each sector, going back, as a share of its latest size
_TEMPLATE_YEARS = (2010, 2015, 2020)
_STEPS = (
    "Table: the latest year's figures. Settings: its year, as Base year, and the units.",
    "History sheets: one earlier table on each, with the same sectors. Rename each sheet to its table's year.",
    "Copy a History sheet to add a year. One is enough to forecast, and two to back-test. Empty ones are left out.",
    "Known totals (optional): what the national accounts already say about the year to forecast.",
    "Press Back-test on the iotxl tab to see how each method would have done, then press Forecast.",
    "Without Excel, run: iotxl backtest <this file>, then: iotxl forecast <this file> --year 2030",
)


def history_sheet(year: int, table: Table, units: str, note: str) -> Sheet:
    return input_table_sheet(table, "Past table", units, note, f"{HISTORY} {year}")


def earlier_table(table: Table, back: int) -> Table:
    """An invented table, `back` years before. Plain arithmetic on whole tenths gives the same on every machine."""
    n = len(table.sectors)
    size = (1 - back * np.resize(_YEARLY_FALL, n)) * wobble("size", back, (n,), 0.06)

    def tenths(name: str, block: Array, spread: float = 0.05) -> Array:
        return np.rint(10 * block * wobble(name, back, block.shape, spread))

    Z, F = tenths("Z", table.Z * (size + size[:, None]) / 2, 0.1), tenths("F", table.F * size[:, None])
    L, M, T = (tenths(name, getattr(table, name) * size) for name in "LMT")
    costs, sales = np.vstack([Z, L, M, T]).sum(axis=0), np.hstack([Z, F]).sum(axis=1)
    F[np.arange(n), F.argmax(axis=1)] += costs - sales
    satellites = {name: tenths(name, row * size * (1 + back / 100)) / 10 for name, row in table.satellites.items()}
    return table._with(Z=Z / 10, F=F / 10, L=L / 10, M=M / 10, T=T / 10, satellites=satellites)


def wobble(name: str, back: int, shape: tuple[int, ...], spread: float) -> Array:
    """Irregular factors within `spread` of 1. A checksum stands in for a random generator, whose stream may change."""
    codes = [zlib.crc32(f"{name} {back} {index}".encode()) % 201 for index in range(int(np.prod(shape)))]
    return 1 + spread * (np.reshape(codes, shape) / 100 - 1)


def forecast_template_sheets(sectors: int = 10) -> list[Sheet]:
    """An empty workbook for a latest table and three earlier ones."""
    table, units = empty_table(sectors), "units as on Settings"
    note = "Type or paste the labels and figures into the boxes."
    about = ["Forecasts a balanced table, with 80% bounds, from past tables alone. Years may be unevenly spaced."]
    return [
        start_sheet("Input-output forecast", about, _STEPS),
        input_table_sheet(table, "Latest table", units, note),
        settings_sheet({workbook_format.BASE_YEAR: None}),
        *(history_sheet(year, table, units, f"{note} The sheet's name gives the year.") for year in _TEMPLATE_YEARS),
        form_sheet(KNOWN_TOTALS, years=[_TEMPLATE_YEARS[-1] + 5]),
        lists_sheet(Vocabulary(table), live=True),
    ]
