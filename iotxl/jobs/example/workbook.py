"""The first example: the five-industry table of the Saudi Vision 2030 paper, and three scenarios."""

import numpy as np

from iotxl import workbook_format
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.table import Table
from iotxl.jobs.example.rows import ILLUSTRATIVE, Rows, percent
from iotxl.jobs.new import STEPS
from iotxl.reports.input_sheets import form_sheet, input_table_sheet, lists_sheet, settings_sheet, start_sheet
from iotxl.reports.page import Value
from iotxl.reports.render import Sheet

EXAMPLE_FILE = "IOT_Projection.xlsm"
BASE_YEAR, YEARS, UNITS = 2010, (2020, 2025, 2030), "illustrative units"
PAPER_TARGETS = {
    "Final demand": (1127, 193, 132, 483, 656),
    "Value added": (1170, 130, 69, 354, 714),
    "Imports": (23, 18, 37, 37, 39),
    "Output": (1305, 286, 208, 692, 1031),
}
_ABOUT = (
    "The table is the five-industry example of the paper on the Saudi Vision 2030 input-output table.",
    "Scenario Paper holds that paper's targets. The years, the jobs and every other figure are illustrative.",
    "Sheet Functions shows the worksheet functions. To try Forecast and all the rest, open IOT_Tour.xlsm.",
)
_GROWTH: dict[str, Rows] = {  # Industry 1 plays the part of oil
    "Baseline": [
        ["Final demand", "All", "per year", *percent(3, 3, 2.5)],
        ["Exports", "Industry 1", "per year", *percent(1.5, 1, 1)],
        ["Jobs intensity", "All", "per year", *percent(-1, -1, -1)],
    ],
    "Diversified": [
        ["Final demand", "All", "per year", *percent(3, 3, 2.5)],
        ["Exports", "All", "per year", *percent(5, 6, 6)],
        ["Exports", "Industry 1", "per year", *percent(1.5, 0.5, 0)],
        ["Capital formation", "All", "per year", *percent(4, 5, 5)],
        ["Jobs intensity", "All", "per year", *percent(-1, -1, -1)],
    ],
}


def paper_table() -> Table:
    """The paper's table. It is rounded to whole numbers, so it is off balance by up to 2."""
    return Table(
        Z=[[36, 68, 5, 24, 8], [6, 20, 7, 17, 23], [2, 1, 28, 26, 2], [22, 11, 18, 80, 33], [18, 11, 18, 96, 157]],
        F=np.array([[213, 28, 16, 162, 441], [20, 4, 76, 203, 113], [747, 129, 9, 38, 17]]).T,
        L=[[168, 13, 16, 75, 312], [5, 2, 1, 1, 2], [40, 16, 15, 43, 21], [805, 77, 20, 172, 278]],
        M=[20, 15, 30, 33, 35],
        sectors=[f"Industry {number}" for number in range(1, 6)],
        demand_labels=["Consumption", "Capital formation", "Exports"],
        value_added_labels=[
            "Compensation of employees",
            "Other taxes less subsidies",
            "Consumption of fixed capital",
            "Net operating surplus",
        ],
    )


def example_table() -> Table:
    """The paper's table, with illustrative rows of jobs and of emissions."""
    jobs, emissions = np.array([900.0, 700, 650, 3400, 5200]), np.array([70.0, 140, 12, 50, 18])
    return paper_table()._with(satellites={"Jobs": jobs, "CO2": emissions})


def example_sheets() -> list[Sheet]:
    """The first example's sheets, but for Functions, which the add-in draws."""
    table = example_table()
    paper: Rows = [
        [variable, sector, "level", level]
        for variable, levels in PAPER_TARGETS.items()
        for sector, level in zip(table.sectors, levels, strict=True)
    ]
    settings: dict[workbook_format.Setting, Value] = {
        workbook_format.BASE_YEAR: BASE_YEAR,
        workbook_format.UNITS_LABEL: UNITS,
        workbook_format.HOUSEHOLD_INCOME: 1150,  # pay alone would not cover consumption
    }
    source = "The paper's figures, rounded to whole numbers as printed. Jobs and CO2 are illustrative."
    return [
        start_sheet("Input-output projection: a first example", _ABOUT, STEPS),
        input_table_sheet(table, "Base table", UNITS, source),
        settings_sheet(settings),
        *(form_sheet(workbook_format.GROWTH, rows, YEARS, name, ILLUSTRATIVE) for name, rows in _GROWTH.items()),
        form_sheet(workbook_format.GROWTH, paper, YEARS[:1], "Paper", "The paper's targets, with its printed output."),
        lists_sheet(Vocabulary(table), live=True, scenarios=[*_GROWTH, "Paper", "All", "Base"]),
    ]
