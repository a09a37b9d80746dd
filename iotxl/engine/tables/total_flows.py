"""Tables of total flows, in which Z and F include imports, and a negative column of F takes them out again."""

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table


def import_shares(table: Table) -> tuple[Array, Array]:
    """The imported share of each row of Z, and of each cell of F. Both are zero in a table of domestic flows.

    Every use at home has the same share, and exports have none. Where a product's imports exceed its use at home, some
    are re-exported, so exports have that share too.
    """
    columns = table.import_columns
    if not columns:
        return np.zeros(len(table.Z)), np.zeros(table.F.shape)
    imports = -table.F[:, columns].sum(axis=1)
    is_use = ~np.isin(np.arange(table.F.shape[1]), columns)
    at_home = is_use.copy()
    at_home[labels.EXPORTS.among(table.demand_labels)] = False
    inputs = table.Z.sum(axis=1)
    re_exported = imports > (inputs + table.F @ at_home) * (1 + 1e-12)
    importers = np.where(re_exported[:, None], is_use, at_home)
    shares = ratio(imports, inputs + (table.F * importers).sum(axis=1))
    shares = np.where((shares > 0) & (shares <= 1 + 1e-9), shares.clip(max=1), 0)
    return shares, shares[:, None] * importers


def with_import_shares(table: Table, shares: tuple[Array, Array]) -> Table:
    """The table with each product's imports at these shares of its uses, where it has a share."""
    of_inputs, of_final = shares
    if not of_inputs.any():
        return table
    F = table.F.copy()
    imports = of_inputs * table.Z.sum(axis=1) + (of_final * F).sum(axis=1)
    F[np.ix_(np.flatnonzero(of_inputs).tolist(), table.import_columns)] = as_negative_demand(table, imports)[
        of_inputs > 0
    ]
    return table._with(F=F)


def as_negative_demand(table: Table, imports: Array) -> Array:
    """Each product's imports, divided among the table's columns of imports as they are in it."""
    now = table.F[:, table.import_columns]
    totals = now.sum(axis=1, keepdims=True)
    return -imports[:, None] * np.where(totals != 0, ratio(now, totals), now.sum(axis=0) / now.sum())
