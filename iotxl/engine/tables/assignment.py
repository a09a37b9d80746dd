"""What assigning to one part of a table changes. The new part is checked against the others, and copied."""

import numpy as np

from iotxl.engine.arrays import Array, as_matrix, as_rows, labels_of, positions, same_naming
from iotxl.engine.tables import blocks
from iotxl.engine.tables.blocks import ACROSS, DOWN
from iotxl.engine.tables.parts import SatelliteRows
from iotxl.engine.tables.totals import TableTotals
from iotxl.errors import InputError

LABEL_LISTS = ("sectors", "demand_labels", "value_added_labels")
ARRAYS = ("Z", "F", "L", "M", "T", "FM", "FT", "import_matrix")
PARTS = (*ARRAYS, *LABEL_LISTS, "satellites", "final_satellites", "is_complete")


def assigned(table: TableTotals, name: str, value: object) -> dict[str, object]:
    """The parts to replace, so that `name` has the `value` and the table stays consistent."""
    match name:
        case "Z":
            return {"Z": _flows(table, value)}
        case "F":
            return _final_demand(table, value)
        case "L":
            return _value_added(table, value)
        case "M":
            return {"M": blocks.by_product(_costs(table, value, name), value, table.sectors, name)}
        case "import_matrix":
            return {"M": _import_matrix(table, value)}
        case "T":
            return {"T": blocks.added_up(_costs(table, value, name))}
        case "FM":
            imports = blocks.by_final_user(value, name, table.demand_labels)
            FM = blocks.by_product(imports, value, table.sectors, name)
            return {"FM": FM, "is_complete": bool(FM.any() or table.FT.any())}
        case "FT":
            FT = blocks.added_up(blocks.by_final_user(value, name, table.demand_labels))
            return {"FT": FT, "is_complete": bool(table.FM.any() or FT.any())}
        case "satellites":
            return {name: _rows(value, name, SatelliteRows(along=table.sectors))}
        case "final_satellites":
            owners = SatelliteRows(table.satellites)
            return {name: _rows(value, name, SatelliteRows(along=table.demand_labels, owners=owners))}
        case "is_complete":
            raise InputError("is_complete says whether the table has FM or FT. Assign those instead.")
    if value is None:
        raise InputError(f"{name} cannot be None. Give a list of labels.")
    return {name: blocks.checked_labels(value, len(getattr(table, name)), "", name)}


def _flows(table: TableTotals, value: object) -> Array:
    flows, n = as_matrix(value, "Z", square=True), len(table.sectors)
    if len(flows) != n:
        raise InputError(f"Z has {len(flows)} sectors, but the table has {n}. Make a new iotxl.Table instead.")
    own = labels_of(value, "index") or labels_of(value, "columns")
    order = positions(own, table.sectors, "Z") if own else list(range(n))
    return flows[np.ix_(order, order)]


def _costs(table: TableTotals, value: object, name: str) -> Array:
    n = len(table.sectors)
    if value is None:
        return np.zeros((1, n))
    return blocks.by_sector(value, name, ACROSS, n, table.sectors)


def _import_matrix(table: TableTotals, value: object) -> Array:
    if value is None:
        return table.M
    imports = blocks.by_product(_costs(table, value, "import_matrix"), value, table.sectors, "import_matrix")
    if len(imports) != len(table.sectors):
        raise InputError("import_matrix needs a row for each product. For one row of imports, assign M.")
    return imports


def _final_demand(table: TableTotals, value: object) -> dict[str, object]:
    F = blocks.by_sector(value, "F", DOWN, len(table.sectors), table.sectors)
    k = F.shape[1]
    order = _same_components(blocks.own_components(value, ACROSS, k), k, table.demand_labels)
    if order is not None:
        return {"F": F[:, order]}
    if table.FM.any() or table.FT.any() or table.final_satellites:
        raise InputError(
            "F has other columns than before, so FM, FT and final_satellites would no longer fit it. "
            "Set those to None first, or make a new iotxl.Table."
        )
    labels = blocks.components(None, value, ACROSS, k, "Final demand")
    return {"F": F, "demand_labels": labels, "FM": np.zeros((1, k)), "FT": np.zeros((1, k))}


def _value_added(table: TableTotals, value: object) -> dict[str, object]:
    L = blocks.by_sector(value, "L", ACROSS, len(table.sectors), table.sectors)
    order = _same_components(blocks.own_components(value, DOWN, len(L)), len(L), table.value_added_labels)
    if order is not None:
        return {"L": L[order]}
    return {"L": L, "value_added_labels": blocks.components(None, value, DOWN, len(L), "Value added")}


def _same_components(own: list[str] | None, count: int, labels: list[str]) -> list[int] | None:
    """Where each of the table's components stands in a new block. None if the block has other ones."""
    if count != len(labels):
        return None
    if own is None:
        return list(range(count))
    if all(same_naming([label], labels) for label in own):
        return positions(own, labels, "The components")
    return None


def _rows(value: object, name: str, rows: SatelliteRows) -> SatelliteRows:
    rows.update(as_rows(value, name, rows.along))
    return rows
