"""Closing sectors, so that imports take their place."""

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Mask
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import import_shares, with_import_shares
from iotxl.errors import InfeasibleError
from iotxl.text import quoted


def replaced_by_imports(table: Table, closed: Mask) -> Table:
    """The table in which the closed sectors make nothing, and their customers import instead.

    Their exports and inventories end. So does all their final demand, in a table without final users' imports.
    """
    at_home = np.ones(table.F.shape[1], bool)
    at_home[labels.EXPORTS.among(table.demand_labels) + labels.INVENTORIES.among(table.demand_labels)] = False
    is_open = ~closed
    Z, F, imports = table.Z * is_open, table.F.copy(), table.imported_inputs * is_open
    rest = {"L": table.L * is_open, "T": table.T * is_open}
    satellites = {name: row * is_open for name, row in table.satellites.items()}

    if table.import_columns:
        of_inputs, of_final = import_shares(table)
        is_use = ~np.isin(np.arange(len(at_home)), table.import_columns)
        F[closed] *= at_home | ~is_use
        of_inputs[closed], of_final[closed] = 1, is_use
        return with_import_shares(
            table._with(Z=Z, F=F, M=imports, satellites=satellites, **rest), (of_inputs, of_final)
        )

    if not table.M.any() and Z[closed].any():
        raise InfeasibleError(
            f"Output is zero for {quoted(table.sectors[i] for i in np.flatnonzero(closed))}, but other sectors buy "
            "from it, and this table has no row of imports to take its place. Close it on sheet New sectors, "
            "and name a successor."
        )
    FM = table.FM.copy()
    for target, sales in ((imports, Z), (FM, F * at_home * table.is_complete)):
        if len(target) > 1:
            target[closed] += sales[closed]
        else:
            target += sales[closed].sum(axis=0)
    Z[closed], F[closed] = 0, 0
    return table._with(Z=Z, F=F, M=imports, FM=FM, satellites=satellites, **rest)
