"""The form sheets that make up a scenario."""

from iotxl.engine.scenarios.changes import LOCAL_UNITS, TECHNOLOGY_KINDS
from iotxl.engine.scenarios.indicators import DIRECTIONS
from iotxl.engine.scenarios.scenario import APPLIES_TO, UNITS
from iotxl.workbook_format.forms import (
    BUYER_LIST,
    INPUT_LIST,
    MEASURE_LIST,
    OUTLET_LIST,
    PARTY_LIST,
    PROCEEDS_LIST,
    PUBLISHED_LIST,
    SCENARIO_COLUMN,
    SCENARIO_LIST,
    SECTOR_COLUMN,
    SECTOR_LIST,
    VARIABLE_LIST,
    Column,
    Form,
)

BUYER_COLUMN = Column("Buyer", 22, BUYER_LIST, required=False, added_later=True)  # of a price or a tax rate
GROWTH = Form(
    "Growth",
    "Growth assumptions",
    (
        "Each year column is the window that ends in that year. Type rates with a % sign. A blank cell states nothing.",
        "The specific row wins over the general one. Levels are totals, in the table's units. Optional: Applies to "
        "(a rate for the total), Outlet (for extra output), Buyer and Proceeds to (for a price).",
    ),
    (
        Column("Variable", 30, VARIABLE_LIST),
        Column("Sector", 30, SECTOR_LIST),
        Column("Unit", 12, UNITS),
        Column("Applies to", 12, APPLIES_TO, required=False, added_later=True),
        Column("Outlet", 24, OUTLET_LIST, required=False, added_later=True),
        BUYER_COLUMN,
        Column("Proceeds to", 24, PROCEEDS_LIST, required=False, added_later=True),
    ),
    by_year=True,
)

SIZE, LIKE, BUYS, SELLS, CLOSES = ENTRY_ITEMS = ("Output", "Inputs like", "Buys from", "Sells to", "Closes")
ASSUMPTION_COLUMNS = (
    Column("Variable", 24, VARIABLE_LIST),
    SECTOR_COLUMN,
    Column("Unit", 22, (*UNITS, *LOCAL_UNITS, *TECHNOLOGY_KINDS)),
    BUYER_COLUMN,
)

AGGREGATION = Form(
    "Aggregation",
    "Aggregation",
    ("Name the sector that each goes into. A sector with no name beside it stays as it is.",),
    (Column("Sector", 44, PUBLISHED_LIST), Column("Goes into", 44)),
)
SPLIT = Form(
    "Split",
    "Split a sector",
    ("One row for each part, after any aggregation. The shares of a sector add up to 100%.",),
    (Column("Sector", 36, SECTOR_LIST), Column("Part", 36), Column("Share", 12)),
)
GROUPS = Form(
    "Groups",
    "Groups of sectors",
    ("A group can stand wherever a sector does. One row for each member: a sector, All, or an earlier group.",),
    (Column("Group", 30), Column("Includes", 36, SECTOR_LIST), Column("Except", 36, SECTOR_LIST, False)),
)
SCENARIOS = Form(
    "Scenarios",
    "Scenarios that inherit",
    ("A scenario takes over all that its parent states, so its own rows need give only the differences.",),
    (Column("Scenario", 44, SCENARIO_LIST), Column("Inherits from", 44, SCENARIO_LIST)),
)
NEW_SECTORS = Form(
    "New sectors",
    "Sectors that enter or close",
    (
        "One fact a row. Output: its size on entry, and in any later year. Inputs like: a benchmark sector.",
        "Buys from, Sells to: a share of its output. A sale replaces the buyer's purchases from Instead of.",
        "Closes: the sector's output becomes zero, and its customers turn to the Party (Imports if blank).",
    ),
    (
        SCENARIO_COLUMN,
        Column("Sector", 22, SECTOR_LIST),
        Column("Year", 8),
        Column("Item", 13, ENTRY_ITEMS),
        Column("Party", 26, PARTY_LIST),
        Column("Value", 11),
        Column("Instead of", 20, INPUT_LIST, False),
        Column("In table", 20, required=False),
    ),
)
TECHNOLOGY = Form(
    "Technology",
    "Changes of technology",
    (
        "Relative: change by %, shift share. Absolute: set coefficient to, pin cell at. Each is reached by its year.",
        "The Other side gains what the input loses: the new supplier in a shift, and otherwise Value added if blank.",
    ),
    (
        SCENARIO_COLUMN,
        Column("Change", 18, TECHNOLOGY_KINDS),
        Column("Input", 24, INPUT_LIST),
        Column("Buyer", 24, PARTY_LIST),
        Column("Other side", 24, INPUT_LIST, False),
    ),
    by_year=True,
)
LOCAL_CONTENT = Form(
    "Local content",
    "Local content",
    (
        "Relative: share of imports moved, over the window. Absolute: local share of inputs, at its end.",
        "The purchases go to the Supplier, or if it is blank, to the domestic makers of the same products. "
        "Sector can be a final user. A Product limits it to those imports.",
    ),
    (
        SCENARIO_COLUMN,
        Column("Sector", 26, PARTY_LIST),
        Column("Unit", 24, LOCAL_UNITS),
        Column("Supplier", 26, SECTOR_LIST, False),
        Column("Product", 26, SECTOR_LIST, required=False, added_later=True),
    ),
    by_year=True,
)
TARGETS = Form(
    "Policy targets",
    "Policy targets",
    (
        "An indicator is a measure of some sectors, perhaps divided by another. Type its goals under the years.",
        "Ready-made: Trade balance, Share of GDP, Local content, Import intensity, Diversification, and more.",
    ),
    (
        Column("Target", 32),
        Column("Measure", 22, MEASURE_LIST),
        Column("Sector", 18, SECTOR_LIST),
        Column("Divided by", 18, MEASURE_LIST, False),
        Column("Divisor sector", 18, SECTOR_LIST, False),
        Column("Goal is", 10, DIRECTIONS),
    ),
    by_year=True,
)
GOAL_SEEK = Form(
    "Goal seek",
    "Goal seek",
    (
        "Finds the value of an assumption at which a policy target reaches its goal. A met goal is left alone.",
        "A rate is set in every window up to the year. It can also be Local content, or an input on Technology.",
    ),
    (
        SCENARIO_COLUMN,
        Column("Target", 32),
        Column("Year", 8),
        *ASSUMPTION_COLUMNS,
        Column("Lowest", 10, required=False),
        Column("Highest", 10, required=False),
    ),
)
SCENARIO_FORMS = (AGGREGATION, SPLIT, GROUPS, SCENARIOS, NEW_SECTORS, TECHNOLOGY, LOCAL_CONTENT, TARGETS, GOAL_SEEK)
