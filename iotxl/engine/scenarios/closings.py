"""Sectors that close. Their customers turn to a successor, or to imports, before anything grows."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import ratio
from iotxl.engine.scenarios.changes import Closing
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND
from iotxl.engine.updating.closing import replaced_by_imports
from iotxl.errors import InputError, located


def after_closings(table: Table, closings: Sequence[Closing]) -> tuple[Table, list[Adjustment]]:
    """The table as it would be without the closed sectors. A successor is as much larger as it has inherited."""
    adjustments = []
    for closing in closings:
        closed = np.isin(np.arange(len(table.sectors)), closing.sector.members)
        demand = float(table.F[closed].sum())
        if closing.successor.members[0] < len(table.sectors):
            table, fate = _succeeded(table, closing), f"Its final demand passes to {closing.successor.label}"
        else:
            with located(closing.source):
                table = replaced_by_imports(table, closed)
            shows_imports = table.is_complete or table.import_columns
            fate = "Imports replace its sales at home" if shows_imports else "Its final demand is dropped"
        reason = f"The sector closes ({closing.source}). {fate}."
        adjustments.append(Adjustment(FINAL_DEMAND, closing.sector.label, demand, 0.0, reason, requested=True))
    return table, adjustments


def _succeeded(table: Table, closing: Closing) -> Table:
    x, closed = table.output, list(closing.sector.members)
    heirs = [i for i in closing.successor.members if i not in closed and x[i] > 0]
    if not heirs:
        raise InputError(
            f'{closing.source}: "{closing.successor.label}" has no output before {closing.year}. Close later.'
        )
    by_size = x[heirs] / x[heirs].sum()
    Z, F = table.Z.copy(), table.F.copy()
    bought = np.abs(Z[heirs])
    shares = np.where(bought.any(axis=0), ratio(bought, bought.sum(axis=0)), by_size[:, None])
    Z[heirs] += shares * Z[closed].sum(axis=0)
    F[heirs] += np.outer(by_size, F[closed].sum(axis=0))
    Z[closed], F[closed] = 0, 0

    growth = np.ones(len(x))
    growth[heirs] += x[closed].sum() / x[heirs].sum()
    growth[closed] = 0
    return table._with(
        Z=Z * growth,
        F=F,
        L=table.L * growth,
        M=table.imported_inputs * growth,
        T=table.T * growth,
        satellites={name: row * growth for name, row in table.satellites.items()},
    )
