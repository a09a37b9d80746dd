"""The rows of sheet Settings."""

from dataclasses import dataclass

from iotxl.engine.updating.window import METHODS, RECONCILE

YES_NO = ("no", "yes")


@dataclass(frozen=True)
class Setting:
    """A row of sheet Settings. The first of its `choices` is the default.

    A setting with `examples` takes other words too. New models state the first example, which need not be the default.
    """

    name: str
    help: str
    choices: tuple[str, ...] = ()
    examples: tuple[str, ...] = ()

    @property
    def offered(self) -> tuple[str, ...]:
        """The words in its drop-down. A new model states the first."""
        return self.choices or self.examples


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
DEFLATE_HISTORY = Setting(
    "Deflate history", "yes puts the History sheets into the base year's prices, by sheet Price indices.", YES_NO
)
LAST_YEAR_ONLY, EVERY_YEAR, NO_YEAR = "last year", "every year", "none"
COEFFICIENT_SHEETS = Setting(
    "Coefficient sheets",
    "Which years get coefficient and Leontief sheets. You can list years: 2025, 2030. Blank: every year.",
    examples=(LAST_YEAR_ONLY, EVERY_YEAR, NO_YEAR),
)
ANALYSE = Setting("Analyse table", "For Multipliers, Footprints and Sensitivity, such as Baseline 2030.")
INCOME_ROW = Setting("Income row", "The row of L that households earn. Default: the one labelled as pay.")
HOUSEHOLD_COLUMN = Setting("Household column", "The column of F that households spend. Default: found by its label.")
HOUSEHOLD_INCOME = Setting("Household income", "Total in the base year, for Type II. Default: the income row's total.")
RESULT = Setting("Sensitivity of", "A target's name, or a measure such as Output. Default: GDP.")
DRAWS = Setting("Draws", "How many times to draw from the Ranges. Default: 200.")
SEED = Setting("Seed", "The same seed gives the same draws. Default: 1.")
BASIC_SETTINGS = (BASE_YEAR, UNITS_LABEL, METHOD, RECONCILE_SIDE, BALANCE_BASE)
PROJECTION_SETTINGS = (BASE_TABLE, FORECAST_BASE, STEPS, REGROUP, BASELINE, COEFFICIENT_SHEETS, DEFLATE_HISTORY)
ANALYSIS_SETTINGS = (ANALYSE, INCOME_ROW, HOUSEHOLD_COLUMN, HOUSEHOLD_INCOME, RESULT, DRAWS, SEED)
ALL_SETTINGS = (*BASIC_SETTINGS, *PROJECTION_SETTINGS, *ANALYSIS_SETTINGS)
