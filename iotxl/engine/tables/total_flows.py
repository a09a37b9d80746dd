"""Tables of total flows, in which Z and F include imports, and a negative column of F takes them out again."""

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table

_NOISE = 1e-12  # of a product's imports


def import_shares(table: Table) -> tuple[Array, Array]:
    """The imported share of each row of Z, and of each cell of F. Both are zero in a table of domestic flows.

    Every buyer at home imports the same share of a product. Imports beyond all use at home are exported again.
    A product whose imports no shares can account for, as when they exceed all its uses, has none.
    """
    columns = table.import_columns
    if not columns:
        return np.zeros(len(table.Z)), np.zeros(table.F.shape)
    imports = -table.F[:, columns].sum(axis=1)
    every = np.arange(table.F.shape[1])
    is_use = ~np.isin(every, columns)
    exported = is_use & np.isin(every, labels.EXPORTS.among(table.demand_labels))
    at_home = is_use & ~exported

    home_use, exports = table.Z.sum(axis=1) + table.F @ at_home, table.F @ exported
    home_share = ratio(imports, home_use).clip(0, 1)
    left_over = imports - home_share * home_use
    left_over[np.abs(left_over) <= _NOISE * np.abs(imports)] = 0
    export_share = ratio(left_over, exports).clip(0, 1)
    is_explained = np.abs(left_over - export_share * exports) <= _NOISE * np.abs(imports)
    of_final = np.outer(home_share, at_home) + np.outer(export_share, exported)
    return home_share * is_explained, of_final * is_explained[:, None]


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


def imports_within(table: Table) -> tuple[Array, Array]:
    """The imported part of each cell of Z, and of F. Both are zero unless the table is one of total flows.

    The columns of imports hold the negative of what was shared out, so each product's parts add up to zero.
    """
    of_inputs, of_final = import_shares(table)
    in_flows, in_demand = table.Z * of_inputs[:, None], table.F * of_final
    if table.import_columns:
        shared_out = in_flows.sum(axis=1) + in_demand.sum(axis=1)
        in_demand[:, table.import_columns] = as_negative_demand(table, shared_out)
    return in_flows, in_demand


def domestic_flows(table: Table) -> Table:
    """The same economy with only domestic products in Z and F. A table that is so already comes back as it is."""
    if not (columns := table.import_columns):
        return table
    in_flows, in_demand = imports_within(table)
    domestic_demand = table.F - in_demand
    final_imports = in_demand.copy()
    final_imports[:, columns] = -domestic_demand[:, columns]  # imports that no buyer could take still count
    M = _added(in_flows, table.imported_inputs)
    FM = _added(final_imports, table.FM)
    return table._with(Z=table.Z - in_flows, F=domestic_demand, M=M, FM=FM)


def _added(by_product: Array, others: Array) -> Array:
    """Imports by product, plus those that the table shows apart. If those have no products, neither has the sum."""
    if len(others) == 1 and others.any():
        return by_product.sum(axis=0) + others
    return by_product + others


def imports_by_product(table: Table) -> tuple[Array, Array]:
    """The imports that the table shows by product: all sectors' together (n), and final users' (n x k)."""
    inputs = np.zeros(len(table.sectors))
    final = np.zeros(table.F.shape)
    if table.import_columns:
        in_flows, in_demand = imports_within(table)
        in_demand[:, table.import_columns] = 0
        inputs += in_flows.sum(axis=1)
        final += in_demand
    if table.import_matrix is not None:
        inputs += table.import_matrix.sum(axis=1)
    if len(table.FM) == len(final):
        final += table.FM
    return inputs, final
