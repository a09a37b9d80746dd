"""Multipliers: what one more unit of final demand for a sector brings about in the whole economy."""

from typing import TYPE_CHECKING

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.balance import balance
from iotxl.engine.leontief import System
from iotxl.engine.table import Table

if TYPE_CHECKING:
    import pandas as pd


def table_system(table: Table) -> System:
    return System(table.Z, table.output, table.sectors)


def output_multipliers(table: Table) -> Array:
    """Column sums of the Leontief inverse."""
    return table_system(table).effects_of(np.ones(len(table.sectors)))


def multipliers(table: Table) -> "pd.DataFrame":
    """Multipliers by sector. Column "output" holds the column sums of the Leontief inverse."""
    import pandas as pd

    return pd.DataFrame({"output": output_multipliers(balance(table).table)}, index=table.sectors)
