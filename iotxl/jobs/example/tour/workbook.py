"""The tour's sheets, in their order."""

from iotxl import workbook_format
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.classification import extending, reclassified
from iotxl.jobs.example.rows import ILLUSTRATIVE
from iotxl.jobs.example.tour import analysis, prices, scenarios
from iotxl.jobs.example.tour.economy import (
    BASE_YEAR,
    BASELINE,
    DIVERSIFIED,
    HOUSEHOLD_INCOME,
    NON_OIL,
    OIL,
    REFORM,
    SCENARIOS,
    UNITS,
    YEARS,
    tour_table,
)
from iotxl.jobs.example.tour.past import past_sheets
from iotxl.jobs.example.tour.start import tour_start_sheet
from iotxl.jobs.example.tour.supply_use import supply_use_sheets
from iotxl.reports.input_sheets import form_sheet, input_table_sheet, lists_sheet, settings_sheet
from iotxl.reports.page import Value
from iotxl.reports.render import Sheet

TOUR_FILE = "IOT_Tour.xlsm"
_SETTINGS: dict[workbook_format.Setting, Value] = {
    workbook_format.BASE_YEAR: BASE_YEAR,
    workbook_format.UNITS_LABEL: UNITS,
    workbook_format.REGROUP: workbook_format.RESULTS_ONLY,
    workbook_format.DEFLATE_HISTORY: "yes",
    workbook_format.ANALYSE: f"{DIVERSIFIED} {YEARS[0]}",
    workbook_format.HOUSEHOLD_INCOME: HOUSEHOLD_INCOME,
    workbook_format.DRAWS: 20,  # each draw is a projection, and the default would keep a visitor waiting
}


def tour_sheets() -> list[Sheet]:
    table = tour_table()
    growth = {
        BASELINE: scenarios.BASELINE_GROWTH,
        DIVERSIFIED: scenarios.DIVERSIFIED_GROWTH,
        REFORM: prices.REFORM_GROWTH,
    }
    forms = scenarios.FORMS | prices.FORMS | analysis.FORMS
    grown = reclassified(table, *extending(table.sectors, scenarios.NEW_SECTORS))
    words = Vocabulary(grown, {OIL: (), NON_OIL: ()})
    return [
        tour_start_sheet(),
        input_table_sheet(table, "Base table", UNITS, f"{ILLUSTRATIVE} The economy is invented."),
        settings_sheet(_SETTINGS),
        *(form_sheet(workbook_format.GROWTH, rows, YEARS, name, ILLUSTRATIVE) for name, rows in growth.items()),
        *(form_sheet(form, rows, YEARS, note=ILLUSTRATIVE) for form, rows in forms.items()),
        *past_sheets(),
        *supply_use_sheets(UNITS),
        lists_sheet(words, live=True, scenarios=[*SCENARIOS, "All", "Base"], published=table),
    ]
