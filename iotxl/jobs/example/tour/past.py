"""The tour's invented past: earlier tables at their own prices, the price indices, and totals known since."""

import numpy as np

from iotxl import workbook_format
from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, OUTPUT, VALUE_ADDED
from iotxl.jobs.example.history import history_sheet, wobble
from iotxl.jobs.example.rows import ILLUSTRATIVE, Rows
from iotxl.jobs.example.tour.economy import (
    BASE_YEAR,
    CRUDE,
    REFINING,
    SECTORS,
    TRADE,
    UNITS,
    balanced_by_surplus,
    tour_table,
)
from iotxl.reports.input_sheets import form_sheet
from iotxl.reports.render import Sheet

PAST_YEARS, KNOWN_YEAR = (2012, 2015, 2018, 2020), 2025
_OUTPUT_PRICES = {"All": (83, 88, 93, 96), CRUDE: (92, 80, 90, 84), REFINING: (91, 82, 91, 87)}  # the base year is 100
_IMPORT_PRICES = (87, 90, 94, 96)
_YEARLY_FALL = (0.015, 0.008, 0.012, 0.03, 0.028, 0.028, 0.027, 0.031, 0.022)  # of each sector's volume, going back
_YEARLY_SAVING = 0.01  # in jobs and emissions for each unit of output
_KNOWN_GROWTH = (1.05, 1.02, 1.05, 1.11, 1.09, 1.12, 1.1, 1.11, 1.07)  # of each sector's value added, to the known year


def past_sheets() -> list[Sheet]:
    """The History sheets, Price indices and Known totals."""
    note = f"{ILLUSTRATIVE} They are at this year's own prices."
    history = [history_sheet(year, past_table(year), UNITS, note) for year in PAST_YEARS]
    indices: Rows = [[sector, OUTPUT, *prices, 100] for sector, prices in _OUTPUT_PRICES.items()]
    indices.append(["All", IMPORTS, *_IMPORT_PRICES, 100])
    levels = np.rint(tour_table().value_added * _KNOWN_GROWTH).tolist()
    known: Rows = [[VALUE_ADDED, sector, level] for sector, level in zip(SECTORS, levels, strict=True)]
    advice = f"{ILLUSTRATIVE} They are at {BASE_YEAR} prices."
    return [
        *history,
        form_sheet(workbook_format.PRICE_INDICES, indices, (*PAST_YEARS, BASE_YEAR), note=ILLUSTRATIVE),
        form_sheet(workbook_format.KNOWN_TOTALS, known, [KNOWN_YEAR], note=advice),
    ]


def past_table(year: int) -> Table:
    """The table of one of the past years. Plain arithmetic and whole numbers give the same on every machine."""
    base, back, position = tour_table(), BASE_YEAR - year, PAST_YEARS.index(year)
    volume = (1 - back * np.array(_YEARLY_FALL)) * wobble("volume", back, (len(SECTORS),), 0.015)
    economy = volume[SECTORS.index(TRADE)]  # final users' imports and taxes move as retailing does
    prices = np.array([[_OUTPUT_PRICES.get(sector, _OUTPUT_PRICES["All"])[position] / 100] for sector in SECTORS])
    general_price, import_price = _OUTPUT_PRICES["All"][position] / 100, _IMPORT_PRICES[position] / 100

    def figures(name: str, block: Array, spread: float = 0.03) -> Array:
        return np.rint(block * wobble(name, back, block.shape, spread))

    def amounts(rows: dict[str, Array], size: Array) -> dict[str, Array]:
        return {name: figures(name, row * size * (1 + back * _YEARLY_SAVING), 0.01) for name, row in rows.items()}

    table = base._with(
        Z=figures("Z", base.Z * volume * prices),
        F=figures("F", base.F * volume[:, None] * prices, 0.015),
        L=figures("L", base.L * volume * general_price),
        M=figures("M", base.imported_inputs * volume * import_price),
        T=figures("T", base.T * volume * general_price),
        FM=figures("FM", base.FM * economy * import_price),
        FT=figures("FT", base.FT * economy * general_price),
        satellites=amounts(base.satellites, volume),
        final_satellites=amounts(base.final_satellites, economy),
    )
    return balanced_by_surplus(table)
