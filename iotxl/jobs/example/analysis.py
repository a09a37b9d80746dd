"""The illustrative rows of the worked example's analysis sheets. Industry 1 plays the part of oil."""

from collections.abc import Sequence

from iotxl import workbook_format
from iotxl.reports.input_sheets import Rate, form_sheet
from iotxl.reports.page import Value
from iotxl.reports.render import Sheet
from iotxl.workbook_format import Form

ANALYSIS_ROWS: dict[Form, list[list[Value]]] = {
    workbook_format.IMPACT: [
        ["New railway", "Diversified", "Industry 4", Rate(0.1), None, 60, 20],
        ["New railway", "Diversified", "Industry 3", Rate(0.5), None, 30, 30],
        ["Shopping festival", "Diversified", "Industry 3", Rate(0.4), None, None, 20, "Consumption"],
        ["Shopping festival", "Diversified", "All", None, None, None, 10, "Consumption"],
    ],
    workbook_format.PRICE_SHOCKS: [
        ["Dearer oil", "Diversified", "Oil", workbook_format.OWN_PRICE, None, None, Rate(0.2)],
        ["Dearer imports", "Diversified", "All", "Imports", None, None, Rate(0.1)],
    ],
    workbook_format.RANGES: [
        ["Final demand", "All", "per year", Rate(0.02), Rate(0.04)],
        ["Exports", "Industry 1", "per year", Rate(-0.01), Rate(0.025)],
        ["Capital formation", "All", "per year", Rate(0.03), Rate(0.06)],
        ["Local content", "Oil", "local share of inputs", Rate(0.85), Rate(0.95)],
    ],
    workbook_format.MARGINS: [
        ["Industry 3", "Industry 4", Rate(0.2)],
        ["Industry 3", "Taxes on products", Rate(0.1), "Consumption"],
    ],
    workbook_format.PRICE_INDICES: [
        ["All", "Output", 88, 91, 95, 98, 100],
        ["Industry 1", "Output", 80, 85, 94, 103, 100],
        ["All", "Imports", 92, 94, 97, 99, 100],
    ],
}
_PAST_YEARS = (2000, 2003, 2006, 2008, 2010)  # those of the example's History sheets, and its base year


def analysis_sheets(years: Sequence[int], note: str) -> list[Sheet]:
    """A filled sheet for each analysis form. `years` are the scenarios' years."""
    return [
        form_sheet(form, ANALYSIS_ROWS[form], _PAST_YEARS if form.past_years else years, note=note)
        for form in workbook_format.ANALYSIS_FORMS
    ]
