"""Taking the imports out of a table of total flows, in which they are a negative column of final demand."""

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table


def imports_within(table: Table) -> tuple[Array, Array]:
    """The imported part of each cell of Z, and of F. Both are zero unless the table is one of total flows.

    Every buyer at home imports the same share of a product. Imports beyond all use at home are exported again.
    The column of imports holds the negative of what was shared out, so each product's parts add up to zero.
    """
    if (column := table.import_column) is None:
        return np.zeros(table.Z.shape), np.zeros(table.F.shape)
    exported = [k for k in labels.EXPORTS.among(table.demand_labels) if k != column]
    at_home = [k for k in range(len(table.demand_labels)) if k not in (column, *exported)]
    imports = -table.F[:, column]
    home_use = table.Z.sum(axis=1) + table.F[:, at_home].sum(axis=1)
    home_share = np.clip(ratio(imports, home_use), 0, 1)
    left_over = imports - home_share * home_use
    export_share = np.clip(ratio(left_over, table.F[:, exported].sum(axis=1)), 0, 1)

    in_flows = table.Z * home_share[:, None]
    in_demand = np.zeros(table.F.shape)
    in_demand[:, at_home] = table.F[:, at_home] * home_share[:, None]
    in_demand[:, exported] = table.F[:, exported] * export_share[:, None]
    in_demand[:, column] = -in_flows.sum(axis=1) - in_demand.sum(axis=1)
    return in_flows, in_demand


def domestic_flows(table: Table) -> Table:
    """The same economy with only domestic products in Z and F. A table that is so already comes back as it is."""
    if (column := table.import_column) is None:
        return table
    in_flows, in_demand = imports_within(table)
    domestic_demand = table.F - in_demand
    final_imports = in_demand.copy()
    final_imports[:, column] = -domestic_demand[:, column]  # imports that no buyer could take still count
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
    if table.import_column is not None:
        in_flows, in_demand = imports_within(table)
        in_demand[:, table.import_column] = 0
        inputs += in_flows.sum(axis=1)
        final += in_demand
    if table.import_matrix is not None:
        inputs += table.import_matrix.sum(axis=1)
    if len(table.FM) == len(final):
        final += table.FM
    return inputs, final
