"""The form sheets of impact and sensitivity analysis."""

from iotxl.workbook_format.forms import PRICE_LIST, SCENARIO_COLUMN, SECTOR_COLUMN, Column, Form
from iotxl.workbook_format.scenario_forms import ASSUMPTION_COLUMNS

OWN_PRICE = "Own price"
_CASE = Column("Case", 22, required=False)

IMPACT = Form(
    "Impact",
    "Impact of spending",
    (
        "Extra final demand for each sector, in the table's units, under the year in which it is spent.",
        "Rows of one Case add up. The Imported share is bought abroad, and has no effect at home.",
    ),
    (_CASE, SCENARIO_COLUMN, SECTOR_COLUMN, Column("Imported share", 15, required=False)),
    by_year=True,
)
PRICE_SHOCKS = Form(
    "Price shocks",
    "Price shocks",
    (
        "A percentage change in a sector's own price, or in the price of one of its costs, such as Imports.",
        "Rows of one Case act together. Every sector passes its costs on in full.",
    ),
    (_CASE, SCENARIO_COLUMN, SECTOR_COLUMN, Column("Price of", 28, PRICE_LIST)),
    by_year=True,
)
RANGES = Form(
    "Ranges",
    "Ranges for assumptions",
    ("A low and a high value for each uncertain assumption. Settings says which table and result to analyse.",),
    (*ASSUMPTION_COLUMNS, Column("Low", 12), Column("High", 12)),
)
ANALYSIS_FORMS = (IMPACT, PRICE_SHOCKS, RANGES)
