"""The two ways to show imports: apart from domestic flows, or within total flows and taken off final demand."""

from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.supply_use.pair import Pair
from iotxl.errors import InputError

FLOWS = ("domestic", "total")


def with_flows(pair: Pair, flows: str | None, notes: list[str]) -> Pair:
    """The pair with the flows that were asked for, or as it is. Imports that `use` still includes become a column."""
    if flows == "domestic":
        pair = _domestic(pair, notes)
    if flows == "total":
        pair = _total(pair)
    if pair.imports.any():
        pair = pair.with_import_column("Less imports")
    if pair.import_columns:
        notes.append("Imports are a negative column of final demand, so flows between sectors include imported inputs.")
    return pair


def _total(pair: Pair) -> Pair:
    is_known_by_product = pair.imports.any() or pair.imported_use.any() or pair.import_columns
    if pair.other_imports.any() and not is_known_by_product:
        raise InputError(
            "Total flows need each buyer's imports by product, and this use table has only their sum. "
            "Ask for domestic flows, or give the use table of total supply."
        )
    return replace(
        pair,
        use=pair.use + pair.imported_use,
        imports=pair.imports + pair.imported_use.sum(axis=1),
        imported_use=np.zeros_like(pair.use),
    )


def _domestic(pair: Pair, notes: list[str]) -> Pair:
    pair = _without_import_columns(pair)
    if not pair.imports.any():
        return pair
    imported = _imports_by_user(pair)
    notes.append(
        "The pair does not say who buys imports. Every buyer at home was taken to import the same share of a product, "
        "and exports to hold only the imports that exceed all use at home. That is an approximation."
    )
    return replace(
        pair, use=pair.use - imported, imported_use=pair.imported_use + imported, imports=np.zeros_like(pair.imports)
    )


def _without_import_columns(pair: Pair) -> Pair:
    columns = pair.import_columns
    users = [user for user in range(pair.use.shape[1]) if user not in columns]
    n = len(pair.industries)
    return replace(
        pair,
        demand_labels=[pair.demand_labels[user - n] for user in users[n:]],
        use=pair.use[:, users],
        imports=pair.imports - pair.use[:, columns].sum(axis=1),
        imported_use=pair.imported_use[:, users],
        other_imports=pair.other_imports[users],
        taxes_paid=pair.taxes_paid[users],
    )


def _imports_by_user(pair: Pair) -> Array:
    """Each product's imports, shared among its buyers at home. What they cannot take is exported again."""
    at_home = np.maximum(pair.use, 0)
    abroad = np.zeros_like(at_home)
    abroad[:, pair.exports] = at_home[:, pair.exports]
    at_home -= abroad
    home_use, exports = at_home.sum(axis=1), abroad.sum(axis=1)
    kept = np.where(exports > 0, np.clip(pair.imports, -home_use, home_use), pair.imports)
    imported = at_home * ratio(kept, home_use)[:, None] + abroad * ratio(pair.imports - kept, exports)[:, None]
    unsold = home_use + exports == 0
    imported[unsold, len(pair.industries)] = pair.imports[unsold]
    not_made = ~pair.supply.any(axis=1)
    imported[not_made] = pair.use[not_made]
    return imported
