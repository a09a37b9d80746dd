"""The tour's economy: an invented oil exporter of about five million people."""

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table

BASE_YEAR, YEARS, UNITS = 2022, (2030, 2035), "USD million"
BASELINE, DIVERSIFIED, REFORM = SCENARIOS = ("Baseline", "Diversified", "Price reform")

FARMS, CRUDE, REFINING, FACTORIES, POWER, BUILDING, TRADE, SERVICES, PUBLIC = SECTORS = (
    "Agriculture",
    "Oil and gas",
    "Refining",
    "Manufacturing",
    "Electricity",
    "Construction",
    "Trade and transport",
    "Private services",
    "Public services",
)
HOUSEHOLDS, GOVERNMENT, INVESTMENT, EXPORTS = FINAL_USERS = ("Households", "Government", "Investment", "Exports")
PAY, OTHER_TAXES, SURPLUS = "Compensation of employees", "Other taxes less subsidies", "Gross operating surplus"
NATIONALS, OTHER_JOBS, CO2 = "Jobs, nationals", "Jobs, others", "CO2 (kt)"
OIL, NON_OIL = "Oil", "Non-oil"  # the groups
HOUSEHOLD_INCOME = 62_000  # pay, and what households draw from profits and transfers

# In each block, the columns are the sectors and then the final users.
# fmt: off
_DOMESTIC = (
    (400,   0,    0, 1600,    0,   20,   30,  250,   80,     2150,     0,   120,   350),
    (  0, 400, 8200,  700, 1500,  100,    0,    0,    0,        0,     0,     0, 26000),
    (160, 150,  300,  650,  450,  450, 1900,  200,  250,     2100,     0,     0,  5400),
    (450, 450,  120, 3000,  120, 3400,  700,  950,  900,     5200,   100,  2100,  4500),
    (110, 120,  130,  750,  200,   80,  450,  650,  550,     1900,    60,     0,     0),
    ( 30, 300,   50,  100,  100,  900,  250, 1100,  700,      300,     0, 13200,     0),
    (330, 450,  380, 1900,  180, 1600, 2000, 1100,  850,     9800,   300,  2300,  2800),
    (140, 850,  220, 1200,  260, 1250, 3000, 4600, 1900,    15600,   700,  1500,  1800),
    ( 10,  30,   10,   50,   10,   40,  110,  240,  500,     3200, 19700,     0,   100),
)
_IMPORTED = {
    FARMS:     (150,    0,   0,  900,   0,    0,    0,  150,   40,    1100,   0,    0, 0),
    REFINING:  ( 20,   20, 150,  150,  30,   40,  300,   20,   30,     300,   0,    0, 0),
    FACTORIES: (380, 1150, 260, 4300, 380, 2500, 1050,  850, 1350,    8000, 900, 6700, 0),
    TRADE:     ( 10,  100,  50,  200,  20,  100,  700,  200,  100,     900,   0,    0, 0),
    SERVICES:  ( 10,  650,  90,  300,  70,  450,  400, 1000,  350,    1500, 300,  600, 0),
}
_TAXES =       ( 20,   40,  30,  180,  20,  200,  350,  330,  200,    3100,  50,  700, 0)
_PAY =         (900, 2300, 550, 3100, 650, 3700, 5900, 7600, 13600)
_OTHER_TAXES = (-80,  150,  30,  110,  10,   90,  240,  380,    20)
_SATELLITES = {
    NATIONALS:  (45_000, 19_000, 6_000,  55_000, 13_000,  40_000, 130_000, 170_000, 370_000),
    OTHER_JOBS: (85_000,  9_000, 3_000, 135_000,  5_000, 260_000, 270_000, 190_000,  70_000),
    CO2:        (   700,  9_000, 4_500,   9_500, 21_000,   1_500,   8_000,     900,   1_000),
}
# fmt: on
_FINAL_CO2 = (8_500, 0, 0, 0)  # the fuel that households burn themselves


def tour_table() -> Table:
    """The base year's table: complete, with imports by product, jobs and emissions."""
    n = len(SECTORS)
    domestic, taxes = np.array(_DOMESTIC, float), np.array([_TAXES], float)
    imported = np.array([_IMPORTED.get(sector, [0] * len(_TAXES)) for sector in SECTORS], float)
    table = Table(
        Z=domestic[:, :n],
        F=domestic[:, n:],
        L=[_PAY, _OTHER_TAXES, [0] * n],
        M=imported[:, :n],
        T=taxes[:, :n],
        sectors=SECTORS,
        FM=imported[:, n:],
        FT=taxes[:, n:],
        demand_labels=FINAL_USERS,
        value_added_labels=[PAY, OTHER_TAXES, SURPLUS],
        satellites=_SATELLITES,
        final_satellites={CO2: _FINAL_CO2},
    )
    return balanced_by_surplus(table)


def balanced_by_surplus(table: Table) -> Table:
    """The table with its last row of value added, the operating surplus, set to what sales leave after costs."""
    income: Array = table.L.copy()
    income[-1] += table.sales - table.output
    return table._with(L=income)
