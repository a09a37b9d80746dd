"""What a form sheet is, and the lists behind its drop-downs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """A column of a form. `choices` are fixed words, or the name of one of the workbook's lists.

    A column that was `added_later` is absent from the sheets of earlier releases.
    """

    header: str
    width: int = 26
    choices: tuple[str, ...] | str = ()
    required: bool = True
    added_later: bool = False


@dataclass(frozen=True)
class Form:
    """A sheet that the user fills in: a header row, then one statement a row. Year columns follow if `by_year`.

    The header stands below the lines of `help`, so their number must not change: saved scripts count on its row.
    With `past_years`, they are the years of the tables themselves, and not those of the scenarios.
    """

    name: str
    title: str
    help: tuple[str, ...]
    columns: tuple[Column, ...]
    by_year: bool = False
    past_years: bool = False


SECTOR_LIST = "Sectors"
VARIABLE_LIST = "Variables"
INPUT_LIST = "Inputs"
PARTY_LIST = "Parties"
MEASURE_LIST = "Measures"
SCENARIO_LIST = "Scenarios"
PUBLISHED_LIST = "Sectors of the table"
PRICE_LIST = "Prices"
DEMAND_LIST = "Final users"
OUTLET_LIST = "Outlets"
BUYER_LIST = "Buyers"
PROCEEDS_LIST = "Proceeds"
SATELLITE_LIST = "Satellites"
# The columns of the sheet of lists. Drop-downs in saved workbooks count on this order, so add new ones at the end.
LIST_NAMES = (
    SECTOR_LIST,
    VARIABLE_LIST,
    INPUT_LIST,
    PARTY_LIST,
    MEASURE_LIST,
    SCENARIO_LIST,
    PUBLISHED_LIST,
    PRICE_LIST,
    DEMAND_LIST,
    OUTLET_LIST,
    BUYER_LIST,
    PROCEEDS_LIST,
    SATELLITE_LIST,
)

SCENARIO_COLUMN = Column("Scenario", 16, SCENARIO_LIST)
SECTOR_COLUMN = Column("Sector", 26, SECTOR_LIST)
