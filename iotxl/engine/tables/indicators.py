"""The headline figures of a table."""

from iotxl import labels
from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table


def import_column(table: Table) -> int | None:
    """In a table of total flows, the negative column of F that holds imports."""
    if table.M.any():
        return None
    totals = table.F.sum(axis=0)
    named = labels.IMPORTS.among(table.demand_labels)
    return min((k for k in named if totals[k] < 0), key=lambda k: totals[k], default=None)


def imports_of(table: Table) -> Array:
    """Each sector's imported inputs; or, in a table of total flows, the imports of each sector's product."""
    column = import_column(table)
    return table.M[0] if column is None else -table.F[:, column]
