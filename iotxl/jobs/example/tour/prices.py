"""The tour's reform of prices: dearer fuel at home, a tax on households' spending, and how buyers respond."""

from iotxl import workbook_format
from iotxl.engine.tables.variables import TAXES
from iotxl.jobs.example.rows import Rows, percent
from iotxl.jobs.example.tour.economy import (
    CO2,
    FACTORIES,
    HOUSEHOLDS,
    NON_OIL,
    OIL,
    POWER,
    REFINING,
    TRADE,
)
from iotxl.jobs.example.tour.scenarios import FREE_GDP
from iotxl.workbook_format import Form

_BLANKS = (None, None)  # under Applies to and Outlet
_AT_HOME = "Domestic buyers"

REFORM_GROWTH: Rows = [
    FREE_GDP,
    ["Price", OIL, "per period", *percent(0, 0)],
    ["Price", REFINING, "per period", *percent(30, 15), *_BLANKS, _AT_HOME, TAXES],
    ["Import price", REFINING, "per period", *percent(30, 15), *_BLANKS, _AT_HOME, TAXES],
    ["Added tax", NON_OIL, "level", *percent(3, 3), *_BLANKS, HOUSEHOLDS],
    ["Wage rate", "All", "per year", *percent(1, 1)],
]

FORMS: dict[Form, Rows] = {
    workbook_format.ELASTICITIES: [
        [REFINING, "All sectors", -0.3],
        [f"Imports of {REFINING}", "All sectors", -0.3],
        [REFINING, HOUSEHOLDS, -0.25],
        [f"Imports of {REFINING}", HOUSEHOLDS, -0.25],
    ],
    workbook_format.SATELLITE_LINKS: [
        [CO2, OIL, POWER],
        [CO2, OIL, FACTORIES, *percent(60)],
        [CO2, REFINING, TRADE],
        [CO2, REFINING, HOUSEHOLDS],
    ],
}
