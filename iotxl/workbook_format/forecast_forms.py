"""The form sheet of a forecast."""

from iotxl.workbook_format.forms import SECTOR_LIST, VARIABLE_LIST, Column, Form

KNOWN_TOTALS = Form(
    "Known totals",
    "Known totals for a forecast",
    (
        "Levels that you know, in the tables' units, under their year. A forecast of that year meets them.",
        "GDP of All is at market prices if the table has final users' imports or taxes. If not, it is value added.",
    ),
    (Column("Variable", 30, VARIABLE_LIST), Column("Sector", 30, SECTOR_LIST)),
    by_year=True,
)
