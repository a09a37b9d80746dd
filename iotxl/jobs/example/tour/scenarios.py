"""The tour's macro baseline, and the strategy of diversification that builds on it."""

from iotxl import workbook_format
from iotxl.jobs.example.rows import Rows, percent
from iotxl.jobs.example.tour.economy import (
    BASELINE,
    BUILDING,
    CO2,
    CRUDE,
    DIVERSIFIED,
    EXPORTS,
    FACTORIES,
    GOVERNMENT,
    HOUSEHOLDS,
    INVESTMENT,
    NATIONALS,
    NON_OIL,
    OIL,
    OTHER_JOBS,
    PAY,
    POWER,
    REFINING,
    REFORM,
    SERVICES,
    SURPLUS,
    TRADE,
)
from iotxl.reports.page import Value
from iotxl.workbook_format import Form

SOLAR, DATA = NEW_SECTORS = ("Solar power", "Data centres")
_EXPORT_GOAL = "Non-oil exports over non-oil GDP"

BASELINE_GROWTH: Rows = [
    ["GDP", "All", "per year", *percent(2.62, 2.43)],
    [HOUSEHOLDS, "All", "per year", *percent(3, 2.8)],
    [GOVERNMENT, "All", "per year", *percent(2.5, 2.5)],
    [INVESTMENT, "All", "per year", *percent(3, 2.8)],
    [EXPORTS, NON_OIL, "per year", *percent(4.5, 4), "total"],
    ["Output", CRUDE, "per year", *percent(1.8, 1.5), None, EXPORTS],
    ["Output", REFINING, "per year", *percent(2, 2), None, EXPORTS],
    ["Productivity", "All", "per year", *percent(1, 1)],
]
# A policy can move GDP only if it drops the baseline's figure. That figure is close to what the baseline's demand
# gives, so that dropping it does not itself look like an effect of the policy.
FREE_GDP: list[Value] = ["GDP", "All", "per year", "free", "free"]
DIVERSIFIED_GROWTH: Rows = [
    FREE_GDP,
    [EXPORTS, NON_OIL, "per year", *percent(6, 6), "total"],
    [INVESTMENT, "All", "per year", *percent(4, 3.5)],
    [NATIONALS, "All", "per year", *percent(2.8, 2.8), "total"],
    [NATIONALS, SOLAR, "level", 700, 1_600],  # a new sector without a benchmark has no jobs until they are stated
    [OTHER_JOBS, SOLAR, "level", 400, 800],
]

FORMS: dict[Form, Rows] = {
    workbook_format.AGGREGATION: [[CRUDE, "Oil, gas and refining"], [REFINING, "Oil, gas and refining"]],
    workbook_format.SPLIT: [[TRADE, "Trade", *percent(60)], [TRADE, "Transport", *percent(40)]],
    workbook_format.GROUPS: [[OIL, CRUDE], [OIL, REFINING], [NON_OIL, "All", OIL]],
    workbook_format.SCENARIOS: [[DIVERSIFIED, BASELINE], [REFORM, BASELINE]],
    workbook_format.NEW_SECTORS: [
        [DIVERSIFIED, SOLAR, 2030, "Output", None, 300],
        [DIVERSIFIED, SOLAR, 2035, "Output", None, 700],
        [DIVERSIFIED, SOLAR, 2030, "Buys from", SERVICES, *percent(8)],
        [DIVERSIFIED, SOLAR, 2030, "Buys from", f"Imports of {FACTORIES}", *percent(12)],
        [DIVERSIFIED, SOLAR, 2030, "Buys from", PAY, *percent(10)],
        [DIVERSIFIED, SOLAR, 2030, "Buys from", SURPLUS, *percent(70)],
        [DIVERSIFIED, SOLAR, 2030, "Sells to", POWER, *percent(100), CRUDE],
        [DIVERSIFIED, DATA, 2030, "Output", None, 500],
        [DIVERSIFIED, DATA, 2035, "Output", None, 900],
        [DIVERSIFIED, DATA, 2030, "Inputs like", SERVICES],
        [DIVERSIFIED, DATA, 2030, "Buys from", POWER, *percent(15)],
        [DIVERSIFIED, DATA, 2030, "Sells to", SERVICES, *percent(60), f"Imports of {SERVICES}"],
        [DIVERSIFIED, DATA, 2030, "Sells to", EXPORTS, *percent(40)],
    ],
    workbook_format.TECHNOLOGY: [
        [DIVERSIFIED, "shift share", REFINING, TRADE, POWER, *percent(5, 10)],
        [DIVERSIFIED, "change by %", POWER, FACTORIES, None, *percent(-8, -5)],
        [DIVERSIFIED, "set coefficient to", SERVICES, BUILDING, None, 0.08, 0.085],
        [DIVERSIFIED, "pin cell at", REFINING, POWER, CRUDE, 400, 250],
    ],
    workbook_format.LOCAL_CONTENT: [
        [DIVERSIFIED, OIL, "local share of inputs", None, *percent(85, 87)],
        [DIVERSIFIED, BUILDING, "share of imports moved", None, *percent(15, 10), FACTORIES],
        [DIVERSIFIED, GOVERNMENT, "share of imports moved", None, *percent(20, 10)],
    ],
    workbook_format.TARGETS: [
        [_EXPORT_GOAL, EXPORTS, NON_OIL, "GDP", NON_OIL, "at least", *percent(18, 20)],
        ["Non-oil share of GDP", "Share of GDP", NON_OIL, None, None, "at least", *percent(69, 71)],
        ["Local content of oil", "Local content", OIL, None, None, "at least", *percent(85, 87)],
        ["Jobs for nationals", NATIONALS, "All", None, None, "at least", 1_000_000, 1_200_000],
        ["Emissions", CO2, "All", None, None, "at most", 80_000, 89_000],
        ["Non-oil revenue over GDP", "Revenue", NON_OIL, "GDP", "All", "at least", *percent(6.5, 6.5)],
    ],
    workbook_format.GOAL_SEEK: [[DIVERSIFIED, _EXPORT_GOAL, 2030, EXPORTS, NON_OIL, "per year", *percent(6, 12)]],
}
