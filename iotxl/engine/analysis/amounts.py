"""What an effect or a footprint can measure: value added, imports, taxes, and satellites such as jobs."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, OUTPUT, TAXES, VALUE_ADDED
from iotxl.labels import Role
from iotxl.text import key

INCOME = "Income"
MARKET_GDP = "GDP at market prices"
_TAX_ON_PRODUCTION = Role(r"tax|subsid|subven|steuer|imp[oô]t|impuesto|belasting|\bd\.?[23]9", unless=r"surplus|profit")


@dataclass(frozen=True)
class Amounts:
    """A measure's amount in each sector, and what each column of final demand adds to it itself."""

    by_sector: Array
    by_final_user: Array

    def __bool__(self) -> bool:
        return bool(self.by_sector.any() or self.by_final_user.any())


def satellite_measure(name: str, income_row: int | None) -> str:
    """What results call a satellite, so that it never takes the place of a measure of the same name."""
    taken = [OUTPUT, VALUE_ADDED, IMPORTS, TAXES, MARKET_GDP]
    if income_row is not None:
        taken.append(INCOME)
    if key(name.replace("_", " ")) in map(key, taken):  # Python writes value added as value_added
        return f"{name} (satellite)"
    return name


def amounts_of(table: Table, income_row: int | None = None) -> dict[str, Amounts]:
    """Every measure by name, output and value added first. Imports and taxes are there even if they are all zero."""
    nothing = np.zeros(len(table.demand_labels))
    amounts = {OUTPUT: Amounts(table.output, nothing), VALUE_ADDED: Amounts(table.value_added, nothing)}
    if income_row is not None:
        amounts[INCOME] = Amounts(table.L[income_row], nothing)
    amounts[IMPORTS] = Amounts(table.M[0], table.FM.sum(axis=0))
    for name, row in table.satellites.items():
        amounts[satellite_measure(name, income_row)] = Amounts(row, table.final_satellites.get(name, nothing))
    amounts[TAXES] = Amounts(table.T[0], table.FT[0])
    return amounts


def taxes_on_production(table: Table) -> dict[str, Amounts]:
    """The rows of value added whose labels say that they are taxes or subsidies, under those labels."""
    nothing = np.zeros(len(table.demand_labels))
    labels = table.value_added_labels
    return {
        f"{labels[row]} (in value added)": Amounts(table.L[row], nothing) for row in _TAX_ON_PRODUCTION.among(labels)
    }
