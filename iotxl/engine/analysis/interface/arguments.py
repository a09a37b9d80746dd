"""Checking what callers pass to the public functions, and labelling what they get back."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from iotxl.engine.analysis.amounts import INCOME, MARKET_GDP
from iotxl.engine.arguments import as_number
from iotxl.engine.arrays import Array, for_some_sectors, label_text
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, OUTPUT, TAXES, VALUE_ADDED
from iotxl.text import choose

if TYPE_CHECKING:
    import pandas as pd

BySector: TypeAlias = Mapping[str, float] | ArrayLike
Heading = TypeVar("Heading", bound=Hashable)
_COLUMN_NAMES = {
    OUTPUT: "output",
    VALUE_ADDED: "value_added",
    INCOME: "income",
    IMPORTS: "imports",
    TAXES: "taxes_on_products",
    MARKET_GDP: "gdp_at_market_prices",
}


def column_names(measures: Sequence[str]) -> list[str]:
    """What a DataFrame calls each measure. A satellite keeps its own name."""
    return [_COLUMN_NAMES.get(measure, measure) for measure in measures]


def frame(rows: Sequence[str], columns: Mapping[Heading, Array | list[str]]) -> "pd.DataFrame":
    import pandas as pd  # slow to load, and commands and buttons never need it

    return pd.DataFrame(dict(columns), index=list(rows))


def sector_position(table: Table, name: object) -> int:
    return choose(label_text(name), {sector: i for i, sector in enumerate(table.sectors)}, "sector")


def by_sector(values: object, name: str, table: Table) -> Array:
    """One figure for each sector, from a vector, a dict or a Series. NaN where none is given."""
    return for_some_sectors(values, name, table.sectors)


def is_one_number(value: object) -> bool:
    return isinstance(value, int | float | np.number)


def by_sector_or_one(values: object, name: str, table: Table) -> Array:
    """As `by_sector`, but one number stands for every sector."""
    if is_one_number(values):
        return np.full(len(table.sectors), as_number(values, name))
    return by_sector(values, name, table)
