"""The rows of the tour's sheets for impacts, price shocks and sensitivity."""

from iotxl import workbook_format
from iotxl.engine.tables.variables import TAXES
from iotxl.jobs.example.rows import Rows, percent
from iotxl.jobs.example.tour.economy import (
    BUILDING,
    CRUDE,
    DIVERSIFIED,
    EXPORTS,
    FACTORIES,
    HOUSEHOLDS,
    INVESTMENT,
    NON_OIL,
    OIL,
    POWER,
    SERVICES,
    TRADE,
)
from iotxl.workbook_format import Form

FORMS: dict[Form, Rows] = {
    workbook_format.IMPACT: [
        ["New railway", DIVERSIFIED, BUILDING, *percent(10), 900, 300],
        ["New railway", DIVERSIFIED, FACTORIES, *percent(70), 400, 400],
        ["New railway", DIVERSIFIED, SERVICES, *percent(30), 150, 50],
        ["Shopping festival", DIVERSIFIED, FACTORIES, None, None, 200, HOUSEHOLDS],
        ["Shopping festival", DIVERSIFIED, "All", None, None, 100, HOUSEHOLDS],
    ],
    workbook_format.MARGINS: [[FACTORIES, TRADE, *percent(25)], [FACTORIES, TAXES, *percent(9), HOUSEHOLDS]],
    workbook_format.PRICE_SHOCKS: [
        ["Dearer electricity", DIVERSIFIED, POWER, workbook_format.OWN_PRICE, *percent(None, 20)],
        ["Dearer imports", DIVERSIFIED, "All", "Imports", *percent(None, 10)],
    ],
    workbook_format.RANGES: [
        [HOUSEHOLDS, "All", "per year", *percent(2.5, 3.5)],
        [INVESTMENT, "All", "per year", *percent(3, 5)],
        ["Output", CRUDE, "per year", *percent(0.5, 2.5)],
        [EXPORTS, NON_OIL, "per year", *percent(4, 9)],
        ["Local content", OIL, "local share of inputs", *percent(84, 88)],
    ],
}
