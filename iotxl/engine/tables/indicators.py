"""The headline figures of a table."""

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table


def imports_of(table: Table) -> Array:
    """Each sector's imported inputs; or, in a table of total flows, the imports of each sector's product."""
    return table.M[0] - table.F[:, table.import_columns].sum(axis=1)
