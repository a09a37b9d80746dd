"""Effects and multipliers: what one more unit of final demand for a sector brings about in the whole economy.

Type I counts the supply chain. Type II adds what households buy with the income that they earn along it. Closing the
model for households borders A with one row and one column, so Type II follows from Type I without a second solution.
"""

from dataclasses import dataclass

import numpy as np

from iotxl import labels
from iotxl.engine.analysis.amounts import amounts_of
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, OUTPUT, TAXES
from iotxl.errors import InputError, NotProductiveError
from iotxl.text import choose, quoted

_MOST_RETURNING = 1 - 1e-9  # of each unit of income that households spend; at 1, the rounds never die out


def table_system(table: Table) -> System:
    return System(table.Z, table.output, table.sectors)


def output_multipliers(table: Table) -> Array:
    """Column sums of the Leontief inverse."""
    return table_system(table).effects_of(np.ones(len(table.sectors)))


@dataclass(frozen=True)
class Households:
    """Which row of L households earn, and which column of F they spend; None where that is not known.

    `income_ratio` is their total income over the income row's total.
    """

    row: int | None
    column: int | None
    income_ratio: float = 1.0

    @classmethod
    def of(
        cls, table: Table, income: str = "", consumption: str = "", total_income: float | None = None
    ) -> "Households":
        """From the labels given, or else from the one label that fits."""
        row = _income_row(table, income)
        column = _household_column(table, consumption)
        if total_income is None or row is None:
            return cls(row, column)
        earned = float(table.L[row].sum())
        if not total_income > 0 or earned <= 0:
            raise InputError("Household income, and the total of the income row, must be above zero.")
        return cls(row, column, total_income / earned)

    def income(self, table: Table) -> float:
        """Their total income in a table, or 0 if their row is not known."""
        if self.row is None:
            return 0.0
        return self.income_ratio * float(table.L[self.row].sum())

    def why_unknown(self, table: Table) -> str:
        """What is missing for Type II, or "" if nothing is."""
        if self.row is None:
            return f"Type II needs the row that households earn: {quoted(table.value_added_labels, last='or')}."
        if self.column is None:
            return f"Type II needs the column that households spend: {quoted(table.demand_labels, last='or')}."
        return ""


def demand_column(table: Table, label: str) -> int:
    """The position of the column of F that a user names."""
    columns = {name: index for index, name in enumerate(table.demand_labels)}
    return choose(label, columns, "column of final demand")


def _income_row(table: Table, label: str) -> int | None:
    if not label:
        return labels.PAY.only(table.value_added_labels)
    rows = {name: index for index, name in enumerate(table.value_added_labels)}
    return choose(label, rows, "row of value added")


def _household_column(table: Table, label: str) -> int | None:
    if label:
        return demand_column(table, label)
    column = labels.HOUSEHOLDS.only(table.demand_labels)
    if column is None:
        return labels.CONSUMPTION.only(table.demand_labels)
    return column


@dataclass(frozen=True)
class Loop:
    """The household loop: income `earned` per unit of each sector's output, and what is `spent` per unit of income."""

    earned: Array
    spent: Array

    def income_per_demand(self, system: System) -> Array:
        """Household income, after all rounds of spending, per unit of final demand for each sector."""
        first_round = system.effects_of(self.earned)
        returning = float(first_round @ self.spent)
        if returning > _MOST_RETURNING:
            raise NotProductiveError(
                f"Each unit of household income, once spent, earns households {returning:.3g} more, so Type II effects "
                "never die out. State total household income, which is more than pay alone."
            )
        return first_round / (1 - returning)

    def induced(self, system: System, type_i: Array, own: Array | float = 0.0) -> Array:
        """What Type II adds to rows of Type I effects.

        `own` is, for each row, what households import, pay or emit themselves per unit of income.
        """
        per_income = type_i @ self.spent + own
        return np.multiply.outer(per_income, self.income_per_demand(system))


class Economy:
    """A balanced table, ready for analysis.

    For each of `measures`, `direct` has a row of amounts per unit of output, and `own` has households' own amount per
    unit of their income. Imports and taxes are among the measures if the table has any.
    """

    def __init__(self, table: Table, households: Households) -> None:
        self.table = table
        self.households = households
        self.system = table_system(table)
        output = self.system.x
        every = amounts_of(table, households.row)
        amounts = {name: some for name, some in every.items() if some or name not in (IMPORTS, TAXES)}
        self.measures = list(amounts)
        self.direct = np.array([ratio(some.by_sector, output) for some in amounts.values()])
        self.direct[self.measures.index(OUTPUT)] = 1  # in an idle sector too, whose output multiplier is then 1

        self.loop: Loop | None = None
        self.own = np.zeros(len(amounts))
        if households.row is not None and households.column is not None:
            income = households.income(table)
            earned = ratio(table.L[households.row], output)
            self.loop = Loop(earned, spent=ratio(table.F[:, households.column], income))
            self.own = ratio(np.array([some.by_final_user[households.column] for some in amounts.values()]), income)

    def effects(self) -> tuple[Array, Array | None]:
        """Type I effects, and Type II effects if households are known: a row for each measure."""
        type_i = self.system.effects_of(self.direct)
        if self.loop is None:
            return type_i, None
        return type_i, type_i + self.loop.induced(self.system, type_i, self.own)
