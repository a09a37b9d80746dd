"""The words with which a scenario speaks of prices, tax rates and jobs."""

from dataclasses import replace

import numpy as np

from iotxl import labels
from iotxl.engine.prices.flows import buyers_at_home
from iotxl.engine.scenarios.jobs import JOBS, counted_job_rows
from iotxl.engine.scenarios.scenario import Variable, Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import TAXES, VALUE_ADDED
from iotxl.errors import InputError
from iotxl.text import choose, key, matches

PRICE, IMPORT_PRICE, WAGE_RATE, PRODUCTIVITY = "Price", "Import price", "Wage rate", "Productivity"
TAX_RATE, ADDED_TAX = "Tax rate", "Added tax"
ALL_SECTORS, DOMESTIC_BUYERS = "All sectors", "Domestic buyers"
TO_TAXES = -1  # proceeds go to this, or to the row of L with their number
BASE_INDEX = 100.0  # every price, in the base year
_SURPLUS = labels.Role(r"surplus|profit|^gops$|^b\.?2|berschuss|exc[eé]dent|overschot")


class PriceWords:
    """The growth variables and buyers that a table has beyond those of its `words`. Its own labels come first."""

    def __init__(self, words: Vocabulary) -> None:
        self.words, self.table = words, words.table
        table, n = self.table, len(self.table.sectors)
        self.everyone = tuple(range(n + table.F.shape[1]))
        self.at_home = tuple(buyers_at_home(table))

        self.variables = dict(words.variables)
        for variable in (*self._of_purchases(), *self._of_value_added(), *self._of_satellites()):
            if key(variable.label) not in map(key, self.variables):
                self.variables[variable.label] = variable

    def _of_purchases(self) -> list[Variable]:
        return [
            Variable(PRICE, "price", self.everyone),
            Variable(IMPORT_PRICE, "import price", self.everyone),
            Variable(TAX_RATE, "tax rate", self.at_home),
            Variable(ADDED_TAX, "added tax", self.at_home),
        ]

    def _of_value_added(self) -> list[Variable]:
        names = self.table.value_added_labels
        found = [Variable(f"{VALUE_ADDED} price", "cost price", tuple(range(len(names))))]
        found += [Variable(f"{name} price", "cost price", (row,)) for row, name in enumerate(names)]
        if pay := labels.PAY.among(names):
            found.append(Variable(WAGE_RATE, "wage rate", tuple(pay)))
        return found

    def _of_satellites(self) -> list[Variable]:
        """A satellite that final users have too, such as emissions, is stated through its intensity."""
        names, of_final_users = self.table.satellites, self.table.final_satellites
        found = [Variable(name, "satellite", (row,)) for row, name in enumerate(names) if name not in of_final_users]
        if jobs := tuple(counted_job_rows(self.table)):
            found += [Variable(JOBS, "satellite", jobs), Variable(PRODUCTIVITY, "productivity", jobs)]
        return found

    def variable(self, word: str) -> Variable:
        if matches(word, self.words.variables):
            return self.words.variable(word)
        if not matches(word, self.variables):
            _explain_absence(word)
        return choose(word, self.variables, "variable")

    def buyers(self) -> dict[str, Selection]:
        """Whom a price, a tax or an elasticity can concern. All means the buyers at home."""
        general = {
            ALL: Selection(ALL, self.at_home),
            DOMESTIC_BUYERS: Selection(DOMESTIC_BUYERS, self.at_home),
            ALL_SECTORS: Selection(ALL_SECTORS, self.words.everything.members),
        }
        return general | {name: some for name, some in self.words.customers().items() if name != ALL}

    def buyer(self, word: str) -> Selection:
        return choose(word, self.buyers(), "buyer")

    def for_buyers(self, variable: Variable, word: str) -> Variable:
        """A price or a tax rate that only some buyers pay."""
        if not variable.has_buyers:
            raise InputError(f"only {PRICE}, {IMPORT_PRICE}, {TAX_RATE} and {ADDED_TAX} have a Buyer. Clear the cell.")
        buyers = self.buyer(word)
        if buyers.label == ALL:
            return variable
        return replace(variable, label=f"{variable.label} for {buyers.label}", parts=buyers.members)

    def destinations(self) -> dict[str, int]:
        """Where the proceeds of a set price can go."""
        rows = {label: row for row, label in enumerate(self.table.value_added_labels)}
        return {TAXES: TO_TAXES, VALUE_ADDED: surplus_row(self.table)} | rows


def surplus_row(table: Table) -> int:
    """The row of L that takes what a price leaves over: operating surplus, or else the largest that is not pay."""
    names = table.value_added_labels
    others = [row for row in range(len(names)) if not labels.PAY.fits(names[row])]
    candidates = _SURPLUS.among(names) or others or range(len(names))
    return max(candidates, key=lambda row: float(np.abs(table.L[row]).sum()))


def _explain_absence(word: str) -> None:
    if key(word) in (key(JOBS), key(PRODUCTIVITY)):
        raise InputError(
            f'"{word}" needs a row of jobs. Add one to the satellite rows (IOT_S), and call it "Jobs", or for a part '
            'of them, say, "Jobs, nationals".'
        )
    if key(word) == key(WAGE_RATE):
        raise InputError(
            f'"{word}" needs a row of value added for pay, such as "Compensation of employees". Without one, type a '
            f'row\'s label and "price", as in "{VALUE_ADDED} price".'
        )
