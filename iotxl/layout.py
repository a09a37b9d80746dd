"""The workbook format: the names, settings and form sheets that readers and writers must agree on."""

from dataclasses import dataclass

from iotxl.engine.scenario import UNITS
from iotxl.engine.window import METHODS, RECONCILE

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
BASIC_SETTINGS = (BASE_YEAR, UNITS_LABEL, METHOD, RECONCILE_SIDE, BALANCE_BASE)
ALL_SETTINGS = (*BASIC_SETTINGS, BASE_TABLE)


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


SECTOR_LIST, VARIABLE_LIST = "Sectors", "Variables"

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
