"""The worked example: the five-industry table of the Saudi Vision 2030 paper, and four scenarios."""

import numpy as np

from iotxl import workbook_format
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.classification import extending, reclassified
from iotxl.engine.tables.table import Table
from iotxl.jobs.example.analysis import analysis_sheets
from iotxl.jobs.example.forms import FORMS, GROWTH, NEW_SECTORS
from iotxl.jobs.example.history import example_history_sheets
from iotxl.jobs.example.prices import REFORM, reform_sheets
from iotxl.jobs.example.supply_use import supply_use_sheets
from iotxl.jobs.new import STEPS
from iotxl.reports.input_sheets import form_sheet, input_table_sheet, lists_sheet, settings_sheet, start_sheet
from iotxl.reports.page import Value
from iotxl.reports.render import Sheet

EXAMPLE_FILE = "IOT_Projection.xlsm"
BASE_YEAR, YEARS, UNITS = 2010, (2020, 2025, 2030), "illustrative units"
ILLUSTRATIVE = "These figures are illustrative."
PAPER_TARGETS = {
    "Final demand": (1127, 193, 132, 483, 656),
    "Value added": (1170, 130, 69, 354, 714),
    "Imports": (23, 18, 37, 37, 39),
    "Output": (1305, 286, 208, 692, 1031),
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
    table = example_table()
    about = [
        "The table is the five-industry example of the paper on the Saudi Vision 2030 input-output table.",
        "Scenario Paper holds that paper's targets. The years, the jobs and every other figure are illustrative.",
        "A model needs only Table, Settings and one Growth sheet. The other sheets each show an optional feature.",
    ]
    paper: list[list[Value]] = [
        [variable, sector, "level", level]
        for variable, levels in PAPER_TARGETS.items()
        for sector, level in zip(table.sectors, levels, strict=True)
    ]
    settings: dict[workbook_format.Setting, Value] = {
        workbook_format.BASE_YEAR: BASE_YEAR,
        workbook_format.UNITS_LABEL: UNITS,
        workbook_format.REGROUP: workbook_format.RESULTS_ONLY,
        workbook_format.ANALYSE: "Diversified 2030",
        workbook_format.HOUSEHOLD_INCOME: 1150,
    }
    grown = reclassified(table, *extending(table.sectors, NEW_SECTORS))
    words = Vocabulary(grown, {str(group): () for group, *_ in FORMS[workbook_format.GROUPS]})
    return [
        start_sheet("Input-output projection: a worked example", about, STEPS),
        input_table_sheet(table, "Base table", UNITS, "The paper's figures, rounded to whole numbers as printed."),
        settings_sheet(settings),
        *(form_sheet(workbook_format.GROWTH, rows, YEARS, name, ILLUSTRATIVE) for name, rows in GROWTH.items()),
        form_sheet(workbook_format.GROWTH, paper, YEARS[:1], "Paper", "The paper's targets, with its printed output."),
        *(form_sheet(form, FORMS[form], YEARS, note=ILLUSTRATIVE) for form in workbook_format.SCENARIO_FORMS),
        *reform_sheets(YEARS, ILLUSTRATIVE),
        *analysis_sheets(YEARS, ILLUSTRATIVE),
        *example_history_sheets(table, BASE_YEAR, UNITS),
        *supply_use_sheets(UNITS),
        lists_sheet(words, live=True, scenarios=[*GROWTH, "Paper", REFORM, "All", "Base"], published=table),
    ]
