"""The workbook format: the names, settings and form sheets that readers and writers must agree on."""

from dataclasses import dataclass

from iotxl.engine.scenarios.changes import LOCAL_UNITS, TECHNOLOGY_KINDS
from iotxl.engine.scenarios.measures import DIRECTIONS
from iotxl.engine.scenarios.scenario import UNITS
from iotxl.engine.updating.window import METHODS, RECONCILE

PREFIX = "IOT_"  # German, French and Spanish Excel reserve plain Z, L and F
FORMAT_NAME = "IOT_FORMAT"  # a constant: the format version
RESULT_NAME = "IOT_RESULT"  # scoped to each sheet that iotxl made and may replace
SETTINGS, LISTS = "Settings", "iotxl lists"
SHEET_NAME_LENGTH = 31
YES_NO = ("no", "yes")


@dataclass(frozen=True)
class Setting:
    """A row of sheet Settings. The first of its `choices` is the default."""

    name: str
    help: str
    choices: tuple[str, ...] = ()


BASE_YEAR = Setting("Base year", "The year of the table. Required.")
UNITS_LABEL = Setting("Units", "Shown in titles, such as USD million.")
METHOD = Setting("Method", "joint meets every consistent assumption. hybrid is the published method.", METHODS)
RECONCILE_SIDE = Setting("Reconcile", "Which side is scaled if all is stated and does not add up.", RECONCILE)
BALANCE_BASE = Setting("Balance base table", "yes closes gaps that rounding does not explain, and logs it.", YES_NO)
BASE_TABLE = Setting("Base table", "To start from another sheet's table, such as a result: that sheet's name.")
FORECAST_BASE = Setting("Forecast base to", "A year. The table is first forecast to it from the History sheets.")
STEPS = Setting("Steps", "yearly gives a table for every year, not only for each year column.", ("windows", "yearly"))
RESULTS_ONLY = "results only"
REGROUP = Setting(
    "Aggregate and split",
    "results only: project in full detail, and regroup the results.",
    ("before projecting", RESULTS_ONLY),
)
BASELINE = Setting("Compare with", "The scenario that others are compared with. Default: Baseline, or the first.")
ANALYSE = Setting("Analyse table", "For Multipliers and Sensitivity, such as Baseline 2030.")
INCOME_ROW = Setting("Income row", "The row of L that households earn. Default: the one labelled as pay.")
HOUSEHOLD_COLUMN = Setting("Household column", "The column of F that households spend. Default: found by its label.")
HOUSEHOLD_INCOME = Setting("Household income", "Total in the base year, for Type II. Default: the income row's total.")
RESULT = Setting("Sensitivity of", "A target's name, or a measure such as Output. Default: GDP.")
DRAWS = Setting("Draws", "How many times to draw from the Ranges. Default: 200.")
SEED = Setting("Seed", "The same seed gives the same draws. Default: 1.")
BASIC_SETTINGS = (BASE_YEAR, UNITS_LABEL, METHOD, RECONCILE_SIDE, BALANCE_BASE)
PROJECTION_SETTINGS = (BASE_TABLE, FORECAST_BASE, STEPS, REGROUP, BASELINE)
ANALYSIS_SETTINGS = (ANALYSE, INCOME_ROW, HOUSEHOLD_COLUMN, HOUSEHOLD_INCOME, RESULT, DRAWS, SEED)
ALL_SETTINGS = (*BASIC_SETTINGS, *PROJECTION_SETTINGS, *ANALYSIS_SETTINGS)


@dataclass(frozen=True)
class Column:
    """A column of a form. `choices` are fixed words, or the name of one of the workbook's lists."""

    header: str
    width: int = 26
    choices: tuple[str, ...] | str = ()
    required: bool = True


@dataclass(frozen=True)
class Form:
    """A sheet that the user fills in: a header row, then one statement a row. Year columns follow if `by_year`."""

    name: str
    title: str
    help: tuple[str, ...]
    columns: tuple[Column, ...]
    by_year: bool = False


# The columns of the sheet of lists. Drop-downs in saved workbooks count on this order.
LIST_NAMES = ("Sectors", "Variables", "Inputs", "Parties", "Measures", "Scenarios", "Sectors of the table", "Prices")
SECTOR_LIST, VARIABLE_LIST, INPUT_LIST, PARTY_LIST, MEASURE_LIST, SCENARIO_LIST, PUBLISHED_LIST, PRICE_LIST = LIST_NAMES

GROWTH = Form(
    "Growth",
    "Growth assumptions",
    (
        "Each year column is the window that ends in that year. Type rates with a % sign. A blank cell states nothing.",
        "The specific row wins over the general one. Levels are in the table's units.",
    ),
    (Column("Variable", 30, VARIABLE_LIST), Column("Sector", 30, SECTOR_LIST), Column("Unit", 12, UNITS)),
    by_year=True,
)

SIZE, LIKE, BUYS, SELLS, CLOSES = ENTRY_ITEMS = ("Output", "Inputs like", "Buys from", "Sells to", "Closes")
OWN_PRICE = "Own price"
_SCENARIO = Column("Scenario", 16, SCENARIO_LIST)
_SECTOR = Column("Sector", 26, SECTOR_LIST)
_LEVER = (Column("Variable", 24, VARIABLE_LIST), _SECTOR, Column("Unit", 22, (*UNITS, *LOCAL_UNITS)))
_CASE = Column("Case", 22, required=False)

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
        "One fact a row. Output: its size on entry. Inputs like: a benchmark sector, here or in another table.",
        "Buys from, Sells to: a share of its output. A sale replaces the buyer's purchases from Instead of.",
        "Closes: the sector's output becomes zero, and its customers turn to the Party (Imports if blank).",
    ),
    (
        _SCENARIO,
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
        _SCENARIO,
        Column("Change", 18, TECHNOLOGY_KINDS),
        Column("Input", 24, INPUT_LIST),
        Column("Buyer", 24, SECTOR_LIST),
        Column("Other side", 24, INPUT_LIST, False),
    ),
    by_year=True,
)
LOCAL_CONTENT = Form(
    "Local content",
    "Local content",
    (
        "Relative: share of imports moved, over the window. Absolute: local share of inputs, at its end.",
        "The purchases go to the Supplier, or to the sector's present domestic suppliers if it is blank.",
    ),
    (_SCENARIO, _SECTOR, Column("Unit", 24, LOCAL_UNITS), Column("Supplier", 26, SECTOR_LIST, False)),
    by_year=True,
)
TARGETS = Form(
    "Policy targets",
    "Policy targets",
    (
        "An indicator is a measure of some sectors, perhaps divided by another. Type its goals under the years.",
        "Ready-made: Diversification, Export diversification, Import intensity, Local content, Share of GDP.",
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
        "Finds the value of an assumption at which a policy target equals its goal, and projects with that value.",
        "A rate is set in every window up to the year. The variable can also be Local content.",
    ),
    (
        _SCENARIO,
        Column("Target", 32),
        Column("Year", 8),
        *_LEVER,
        Column("Lowest", 10, required=False),
        Column("Highest", 10, required=False),
    ),
)
IMPACT = Form(
    "Impact",
    "Impact of spending",
    (
        "Extra final demand for each sector, in the table's units, under the year in which it is spent.",
        "Rows of one Case add up. The Imported share is bought abroad, and has no effect at home.",
    ),
    (_CASE, _SCENARIO, _SECTOR, Column("Imported share", 15, required=False)),
    by_year=True,
)
PRICE_SHOCKS = Form(
    "Price shocks",
    "Price shocks",
    (
        "A percentage change in a sector's own price, or in the price of one of its costs, such as Imports.",
        "Rows of one Case act together. Every sector passes its costs on in full.",
    ),
    (_CASE, _SCENARIO, _SECTOR, Column("Price of", 28, PRICE_LIST)),
    by_year=True,
)
RANGES = Form(
    "Ranges",
    "Ranges for assumptions",
    ("A low and a high value for each uncertain assumption. Settings says which table and result to analyse.",),
    (*_LEVER, Column("Low", 12), Column("High", 12)),
)
OPTIONAL_FORMS = (
    AGGREGATION,
    SPLIT,
    GROUPS,
    SCENARIOS,
    NEW_SECTORS,
    TECHNOLOGY,
    LOCAL_CONTENT,
    TARGETS,
    GOAL_SEEK,
    IMPACT,
    PRICE_SHOCKS,
    RANGES,
)
