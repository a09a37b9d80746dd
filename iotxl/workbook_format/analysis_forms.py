"""The form sheets of impact analysis, sensitivity analysis and deflation."""

from iotxl.engine.tables.variables import IMPORTS, OUTPUT, TAXES
from iotxl.workbook_format.forms import (
    DEMAND_LIST,
    INPUT_LIST,
    PRICE_LIST,
    PUBLISHED_LIST,
    SCENARIO_COLUMN,
    SECTOR_COLUMN,
    SECTOR_LIST,
    Column,
    Form,
)
from iotxl.workbook_format.scenario_forms import ASSUMPTION_COLUMNS

OWN_PRICE = "Own price"
_CASE = Column("Case", 22, required=False)
_BOUGHT_BY = Column("Bought by", 24, DEMAND_LIST, required=False, added_later=True)

IMPACT = Form(
    "Impact",
    "Impact of spending",
    (
        "Extra final demand for each sector, in the table's units, under the year in which it is spent.",
        "Rows of one Case add up. The Imported share is bought abroad, and has no effect at home. "
        "Bought by: at purchasers' prices, and Sector All is that user's pattern.",
    ),
    (_CASE, SCENARIO_COLUMN, SECTOR_COLUMN, Column("Imported share", 15, required=False), _BOUGHT_BY),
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
MARGINS = Form(
    "Margins",
    "Margins and taxes in purchasers' prices",
    (
        "The share of a product's price that goes to a trade or transport sector, or to Taxes on products.",
        "It applies to rows of sheet Impact that name a product and a buyer. A blank Bought by means any buyer.",
    ),
    (Column("Product", 26, SECTOR_LIST), Column("Goes to", 26, INPUT_LIST), Column("Share", 12), _BOUGHT_BY),
)
PRICE_INDICES = Form(
    "Price indices",
    "Price indices",
    (
        "A price index for each sector's Output, and for Imports, under each table's year. Any base will do.",
        "Sector All covers those without a row. Press Deflate, or set Deflate history to yes before a forecast.",
    ),
    (Column("Sector", 26, PUBLISHED_LIST), Column("Price of", 20, (OUTPUT, IMPORTS, TAXES), required=False)),
    by_year=True,
    past_years=True,
)
ANALYSIS_FORMS = (IMPACT, PRICE_SHOCKS, RANGES, MARGINS, PRICE_INDICES)
