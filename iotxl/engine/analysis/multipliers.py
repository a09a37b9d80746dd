"""Effects and multipliers: what one more unit of final demand for a sector brings about in the whole economy.

Type I counts the supply chain. Type II adds what households buy with the income that they earn along it. Closing the
model for households borders A with one row and one column, so Type II follows from Type I without a second solution.
"""

from dataclasses import dataclass

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import IMPORTS, OUTPUT, VALUE_ADDED
from iotxl.errors import InputError, NotProductiveError
from iotxl.text import choose, quoted

INCOME = "Income"


def table_system(table: Table) -> System:
    return System(table.Z, table.output, table.sectors)


def output_multipliers(table: Table) -> Array:
    """Column sums of the Leontief inverse."""
    return table_system(table).effects_of(np.ones(len(table.sectors)))


@dataclass(frozen=True)
class Households:
    """Which row of L households earn, and which column of F they spend; None where that is not known.

    `other_income` is their total income over the income row's total.
    """

    row: int | None
    column: int | None
    other_income: float = 1.0

    @classmethod
    def of(
        cls, table: Table, income: str = "", consumption: str = "", total_income: float | None = None
    ) -> "Households":
        """From the labels given, or else from the one label that fits."""
        rows, columns = (
            {label: i for i, label in enumerate(some)} for some in (table.value_added_labels, table.demand_labels)
        )
        row = choose(income, rows, "row of value added") if income else labels.PAY.only(table.value_added_labels)
        column = choose(consumption, columns, "column of final demand") if consumption else None
        for role in (labels.HOUSEHOLDS, labels.CONSUMPTION):
            if column is None:
                column = role.only(table.demand_labels)
        if total_income is None or row is None:
            return cls(row, column)
        if not total_income > 0 or table.L[row].sum() <= 0:
            raise InputError("Household income, and the total of the income row, must be above zero.")
        return cls(row, column, total_income / float(table.L[row].sum()))

    def why_unknown(self, table: Table) -> str:
        """What is missing for Type II, or "" if nothing is."""
        if self.row is None:
            return f"Type II needs the row that households earn: {quoted(table.value_added_labels, last='or')}."
        if self.column is None:
            return f"Type II needs the column that households spend: {quoted(table.demand_labels, last='or')}."
        return ""


@dataclass(frozen=True)
class Loop:
    """The household loop: income `earned` per unit of each sector's output, and what is `spent` per unit of income."""

    earned: Array
    spent: Array

    def income_per_demand(self, system: System) -> Array:
        """Household income, after all rounds of spending, per unit of final demand for each sector."""
        first_round = system.effects_of(self.earned)
        if (returning := float(first_round @ self.spent)) > 1 - 1e-9:
            raise NotProductiveError(
                f"Each unit of household income, once spent, earns households {returning:.3g} more, so Type II effects "
                "never die out. State total household income, which is more than pay alone."
            )
        return first_round / (1 - returning)

    def induced(self, system: System, type_i: Array) -> Array:
        """What Type II adds to rows of Type I effects."""
        return np.multiply.outer(type_i @ self.spent, self.income_per_demand(system))


class Economy:
    """A balanced table, ready for analysis. `direct` has a row of amounts per unit of output for each of `measures`."""

    def __init__(self, table: Table, households: Households) -> None:
        self.table, self.system, self.loop = table, table_system(table), None
        x, row, column = self.system.x, households.row, households.column
        rows = {VALUE_ADDED: table.value_added}
        if row is not None:
            rows[INCOME] = table.L[row]
        if table.M.any():
            rows[IMPORTS] = table.M[0]
        rows |= {f"{n} (satellite)" if n in (*rows, OUTPUT) else n: r for n, r in table.satellites.items()}
        self.measures = [OUTPUT, *rows]
        self.direct = np.vstack([np.ones(len(x)), ratio(np.array(list(rows.values())), x)])
        if row is not None and column is not None:
            self.loop = Loop(
                ratio(table.L[row], x), ratio(table.F[:, column], households.other_income * table.L[row].sum())
            )

    def effects(self) -> tuple[Array, Array | None]:
        """Type I effects, and Type II effects if households are known: a row for each measure."""
        type_i = self.system.effects_of(self.direct)
        return type_i, type_i + self.loop.induced(self.system, type_i) if self.loop else None
