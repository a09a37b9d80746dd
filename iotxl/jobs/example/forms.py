"""The illustrative rows of the worked example. Industry 1 plays the part of oil."""

from iotxl import workbook_format
from iotxl.jobs.example.prices import REFORM
from iotxl.reports.input_sheets import Rate
from iotxl.reports.page import Value
from iotxl.workbook_format import Form

NEW_SECTOR, PILOT = NEW_SECTORS = ("Renewables", "Pilot plant")
Rows = list[list[Value]]


def _rates(*percentages: float | None) -> list[Value]:
    return [None if value is None else Rate(value / 100) for value in percentages]


GROWTH: dict[str, Rows] = {
    "Baseline": [
        ["Final demand", "All", "per year", *_rates(3, 3, 2.5)],
        ["Exports", "Industry 1", "per year", *_rates(1.5, 1, 1)],
        ["Jobs intensity", "All", "per year", *_rates(-1, -1, -1)],
    ],
    "Diversified": [
        ["Exports", "Industry 1", "per year", *_rates(None, 0.5, 0)],
        ["Exports", "Industry 3", "per period", *_rates(80, 40, 40)],
        ["Capital formation", "All", "per year", *_rates(4, 5, 5)],
    ],
}

FORMS: dict[Form, Rows] = {
    workbook_format.AGGREGATION: [["Industry 2", "Industries 2 and 3"], ["Industry 3", "Industries 2 and 3"]],
    workbook_format.SPLIT: [
        ["Industry 5", "Industry 5, public", *_rates(40)],
        ["Industry 5", "Industry 5, private", *_rates(60)],
    ],
    workbook_format.GROUPS: [["Oil", "Industry 1"], ["Non-oil", "All", "Oil"]],
    workbook_format.SCENARIOS: [["Diversified", "Baseline"], [REFORM, "Baseline"]],
    workbook_format.NEW_SECTORS: [
        ["Diversified", NEW_SECTOR, 2025, "Output", None, 30],
        ["Diversified", NEW_SECTOR, 2025, "Inputs like", "Industry 4"],
        ["Diversified", NEW_SECTOR, 2025, "Buys from", "Imports", *_rates(20)],
        ["Diversified", NEW_SECTOR, 2025, "Sells to", "Industry 4", *_rates(40), "Oil"],
        ["Diversified", NEW_SECTOR, 2025, "Sells to", "Consumption", *_rates(60), "Oil"],
        ["Diversified", PILOT, 2020, "Output", None, 8],
        ["Diversified", PILOT, 2020, "Buys from", "Industry 3", *_rates(35)],
        ["Diversified", PILOT, 2020, "Sells to", "Consumption", *_rates(100)],
        ["Diversified", PILOT, 2030, "Closes", NEW_SECTOR],
    ],
    workbook_format.TECHNOLOGY: [
        ["Diversified", "shift share", "Oil", "Industry 2", NEW_SECTOR, *_rates(None, None, 25)],
        ["Diversified", "change by %", "Oil", "Industry 5", None, *_rates(None, -10, -10)],
        ["Diversified", "set coefficient to", "Industry 5", "Industry 4", None, None, None, 0.18],
        ["Diversified", "pin cell at", "Industry 3", "Industry 5", None, None, None, 8],
    ],
    workbook_format.LOCAL_CONTENT: [
        ["Diversified", "Oil", "local share of inputs", None, *_rates(None, 85, 90)],
        ["Diversified", "Industry 3", "share of imports moved", "Industry 2", *_rates(None, 15, 15)],
    ],
    workbook_format.TARGETS: [
        ["Non-oil exports over non-oil GDP", "Exports", "Non-oil", "GDP", "Non-oil", "at least", *_rates(None, 20, 25)],
        ["Local content of oil", "Local content", "Oil", None, None, "at least", *_rates(None, 85, 90)],
        ["Non-oil share of GDP", "Share of GDP", "Non-oil", None, None, "at least", *_rates(None, None, 65)],
        ["Import intensity", "Import intensity", "All", None, None, "at most", *_rates(None, None, 4.5)],
    ],
    workbook_format.GOAL_SEEK: [
        ["Diversified", "Non-oil exports over non-oil GDP", 2030, "Exports", "Non-oil", "per year"]
    ],
}
