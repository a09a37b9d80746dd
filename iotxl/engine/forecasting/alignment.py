"""Giving every table of a history the latest table's sectors and components, in its order."""

from collections.abc import Mapping, Sequence

import numpy as np

from iotxl.engine.arrays import Array, positions, ratio
from iotxl.engine.solvers.allocation import shift
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError
from iotxl.text import counted, key, listing, quoted

_LABELS_LISTED = 30  # enough to show a whole change of classification


def require_same_sectors(tables: Mapping[int, Table]) -> None:
    latest = max(tables)
    wanted = tables[latest].sectors
    years_by_fault: dict[str, list[int]] = {}
    for year, table in tables.items():
        differences = {"not in": _absent(table.sectors, wanted), "only in": _absent(wanted, table.sectors)}
        faults = [
            f"{counted(len(labels), 'sector')} {side} {latest}: {quoted(labels, _LABELS_LISTED)}"
            for side, labels in differences.items()
            if labels
        ]
        if faults:
            years_by_fault.setdefault("; ".join(faults), []).append(year)
    messages = [
        f"The sectors of {listing(years)} differ from those of {latest} ({fault}). Rename or add up sectors "
        "until they match, or leave those years out. A sector that did not exist needs a row and a column of 0."
        for fault, years in years_by_fault.items()
    ]
    if messages:
        raise InputError(*messages)


def other_components(tables: Mapping[int, Table]) -> list[str]:
    """A note for each block whose components are not the latest table's in every year."""
    latest = max(tables)
    labels_by_block = {
        "final demand": {year: table.demand_labels for year, table in tables.items()},
        "value added": {year: table.value_added_labels for year, table in tables.items()},
    }
    notes = []
    for block, labels in labels_by_block.items():
        years = [year for year in tables if not _same(labels[year], labels[latest])]
        if years:
            notes.append(
                f"The components of {block} in {listing(years)} are not those of the latest table, "
                "so only their total is used."
            )
    return notes


def aligned(table: Table, last: Table) -> Table:
    """The table in the order of `last`. The totals of other components are split as they are there."""
    return _with_value_added_of(last, _with_demand_of(last, _with_sectors_of(last, table)))


def _with_sectors_of(last: Table, table: Table) -> Table:
    if table.sectors == last.sectors:
        return table
    order = positions(table.sectors, last.sectors, "sectors")

    def by_product(imports: Array) -> Array:
        return imports[order] if len(imports) > 1 else imports

    return table._with(
        Z=table.Z[np.ix_(order, order)],
        F=table.F[order],
        L=table.L[:, order],
        M=by_product(table.imported_inputs)[:, order],
        T=table.T[:, order],
        FM=by_product(table.FM),
        sectors=last.sectors,
        satellites={name: row[order] for name, row in table.satellites.items()},
    )


def _with_demand_of(last: Table, table: Table) -> Table:
    if _same(table.demand_labels, last.demand_labels):
        order = positions(table.demand_labels, last.demand_labels, "components")
        F, FM, FT = table.F[:, order], table.FM[:, order], table.FT[:, order]
        own = {name: amounts[order] for name, amounts in table.final_satellites.items()}
    else:
        F = _split_like(last.F, table.final_demand, ratio(table.output, last.output))
        FM = FT = np.zeros(last.FT.shape)  # those of other columns say nothing about these
        own = {}
    is_complete = bool(FM.any() or FT.any())
    return table._with(
        F=F, FM=FM, FT=FT, is_complete=is_complete, demand_labels=last.demand_labels, final_satellites=own
    )


def _with_value_added_of(last: Table, table: Table) -> Table:
    if _same(table.value_added_labels, last.value_added_labels):
        L = table.L[positions(table.value_added_labels, last.value_added_labels, "components")]
    else:
        L = _split_like(last.L.T, table.value_added, ratio(table.output, last.output)).T
    return table._with(L=L, value_added_labels=last.value_added_labels)


def _split_like(model: Array, totals: Array, sizes: Array) -> Array:
    """Each sector's total, split as in its row of `model`. `sizes` are the sectors' outputs over the model's."""
    scaled = model * sizes[:, None]
    return shift(scaled, totals - scaled.sum(axis=1))


def _absent(labels: Sequence[str], among: Sequence[str]) -> list[str]:
    known = set(map(key, among))
    return [label for label in labels if key(label) not in known]


def _same(labels: Sequence[str], others: Sequence[str]) -> bool:
    return set(map(key, labels)) == set(map(key, others))
