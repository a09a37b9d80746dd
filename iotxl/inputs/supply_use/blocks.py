"""The engine's pair, from the sorted strips: with the table of imports, and what final users are implied to pay."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.balance import TOLERATED_SHARE
from iotxl.engine.tables.supply_use import Pair
from iotxl.errors import InputError
from iotxl.inputs.named import completed
from iotxl.inputs.published.account import component_names
from iotxl.inputs.published.frame import Line, sector_names
from iotxl.inputs.published.words import Hint, hints_in
from iotxl.inputs.supply_use.core import Axis
from iotxl.inputs.supply_use.layers import ImportTable, import_table
from iotxl.inputs.supply_use.sorting import Sorted
from iotxl.inputs.supply_use.strips import ADDS_TO_SUPPLY, Role, Strip
from iotxl.inputs.supply_use.sums import Identity, close
from iotxl.inputs.supply_use.words import is_adjustment
from iotxl.text import figure

_WORD = re.compile(r"[^\W\d_]{5}")  # five letters are more than a code has


@dataclass(frozen=True)
class Built:
    """A pair, its table of imports, and the supply table's own imports and taxes by product, whether used or not."""

    pair: Pair
    imports: ImportTable | None
    supplied: dict[Role, Array]


def build_pair(found: Sorted, notes: list[str]) -> Built:
    core, supplied = found.reading.core, _supplied(found)
    if not found.blocks[Role.DEMAND]:
        raise InputError(
            f"The use table in {core.use.title} has no final demand. Give its range, as in --range F=N5:Q14."
        )
    pair = _as_printed(found, notes)
    table = _import_table(found, pair, supplied[Role.IMPORTS])
    if table:
        pair = _with_import_table(pair, table.values)
    else:
        notes += _unused_import_tables(found, pair)
    pair = _with_implied(found, pair, supplied, notes)
    return Built(_with_import_column(found, pair), table, supplied)


def _as_printed(found: Sorted, notes: list[str]) -> Pair:
    reading = found.reading
    core = reading.core

    def components(strips: Sequence[Strip], stem: str) -> list[str]:
        return completed(component_names([strip.line for strip in strips]), stem, notes, f"of {stem.lower()}")

    def by_user(role: Role) -> Array:
        final = sum(map(found.final, found.blocks[role]), np.zeros(len(found.blocks[Role.DEMAND])))
        return np.append(found.sum(role), final)

    satellites = found.blocks[Role.SATELLITE] = _satellites(found, notes)
    use = np.column_stack([core.U, *found.values(Role.DEMAND)])
    return Pair(
        products=completed(_names(core.products), "Product", notes, "of the products"),
        industries=completed(_names(core.industries), "Industry", notes, "of the industries"),
        demand_labels=completed(_demand_names(found.blocks[Role.DEMAND]), "Final demand", notes, "of final demand"),
        value_added_labels=components(found.blocks[Role.VALUE_ADDED], "Value added"),
        supply=core.V,
        use=use,
        value_added=np.array(found.values(Role.VALUE_ADDED)),
        imports=found.sum(Role.IMPORTS),
        margins=found.sum(Role.MARGINS),
        product_taxes=found.sum(Role.TAXES),
        imported_use=np.zeros_like(use),
        other_imports=by_user(Role.IMPORTED_INPUTS),
        taxes_paid=by_user(Role.TAXES_PAID),
        satellites=dict(zip(components(satellites, "Satellite"), (strip.printed for strip in satellites), strict=True)),
        rounding=float(max(reading.sales.rounding.max(), reading.costs.rounding.max())),
    )


def _demand_names(strips: Sequence[Strip]) -> list[str]:
    """Names that say what the demand is: "Goods", under the heading "Exports", is "Exports: Goods"."""
    own = [_own_name(strip.line) for strip in strips]
    names = []
    for strip, name in zip(strips, own, strict=True):
        heading = strip.line.heading
        is_unclear = own.count(name) > 1 or (hints_in(heading) & Hint.DEMAND and not hints_in(name) & Hint.DEMAND)
        names.append(f"{heading}: {name}" if is_unclear and heading not in name else name)
    return names


def _own_name(line: Line) -> str:
    """The first column under a heading has that as a label too, above its own."""
    if line.name != line.heading:
        return line.name
    return next((label for label in reversed(line.labels) if _WORD.search(label)), line.name)


def _names(axis: Axis) -> list[str]:
    depth = max(len(line.labels) for line in axis.lines)
    return sector_names([Line(0, (line.labels + ("",) * depth)[:depth]) for line in axis.lines])


def _satellites(found: Sorted, notes: list[str]) -> list[Strip]:
    """Rows such as jobs. No balance can show that a missing figure in one is zero."""
    kept = []
    for strip in found.reading.costs.strips:
        if strip.role is not Role.SATELLITE or not strip.printed.any():
            continue
        frame = strip.panel.frame
        if any(j == strip.index and i in strip.rows for i, j in (*frame.faults, *frame.marks)):
            notes.append(f"Not kept, as it has cells that are not numbers: {strip.called}.")
        else:
            kept.append(strip)
    return kept


def _supplied(found: Sorted) -> dict[Role, Array]:
    """The supply table's imports and taxes. Where use leaves them out, printed total supply shows the columns."""
    sales = found.reading.sales
    included = {role: found.sum(role) for role in (Role.IMPORTS, Role.TAXES) if found.sum(role).any()}
    if included.keys() == {Role.IMPORTS, Role.TAXES}:
        return included
    strips = [strip for strip in sales.strips if strip.role in ADDS_TO_SUPPLY]
    strips += [strip for group in found.reading.columns_elsewhere() for strip in group if _is_new(strip, strips)]
    totals = [strip for strip in strips if strip.role is Role.SOME_SUPPLY and strip.line.hints & Hint.SUPPLY]
    whole = max((strip.values for strip in totals), key=np.sum, default=np.full_like(sales.used, -1.0))
    parts = [strip for strip in strips if strip.role is not Role.SOME_SUPPLY]
    supply = close(Identity(whole, sales.identity.output, sales.identity.step, sales.identity.cells), parts, [()])
    return {role: supply.add(supply.of(role)) for role in (Role.IMPORTS, Role.TAXES)} | included


def _is_new(strip: Strip, known: list[Strip]) -> bool:
    return strip.role in ADDS_TO_SUPPLY and not any(other.role is strip.role for other in known)


def _import_table(found: Sorted, pair: Pair, imports: Array) -> ImportTable | None:
    reading = found.reading
    if pair.margins.any() or pair.product_taxes.any():  # true imports, taken from estimated flows, leave negative cells
        return None
    adjustments = [strip.values for strip in reading.sales.strips if is_adjustment(strip.line)]
    versions = [imports, *(imports - each for each in adjustments if not pair.imports.any())]
    return import_table(reading.core, found.blocks[Role.DEMAND], versions, reading.layers, reading.beside)


def _unused_import_tables(found: Sorted, pair: Pair) -> list[str]:
    if pair.margins.any() or pair.product_taxes.any():
        return []
    return [
        f"Check {layer.panel.title}: it looks like the use table of imports, but its rows do not add up to the supply "
        "table's imports. So the symmetric table has no import matrix."
        for layer in found.reading.layers
        if (row := layer.as_cost()) and row.role is Role.IMPORTED_INPUTS and not layer.panel.has_value_added
    ]


def _with_import_table(pair: Pair, matrix: Array) -> Pair:
    """Take the imports out of total flows; or, with domestic flows, put them in place of their row."""
    if pair.imports.any():
        return replace(pair, use=pair.use - matrix, imported_use=matrix, imports=np.zeros_like(pair.imports))
    others = pair.other_imports - matrix.sum(axis=0)
    others[np.abs(others) <= pair.rounding] = 0
    others[pair.other_imports == 0] = 0  # the row may stop short of final demand
    return replace(pair, imported_use=matrix, other_imports=others)


def _with_implied(found: Sorted, pair: Pair, supplied: dict[Role, Array], notes: list[str]) -> Pair:
    """Where the use table has no imports or taxes under final demand, final users have what the industries have not."""
    n = len(pair.industries)

    def completed_row(row: Array, by_product: Array, included: float, what: str) -> Array:
        rest = by_product.sum() - included - row.sum()
        if row[n:].any() or not by_product.any() or rest <= TOLERATED_SHARE * abs(by_product.sum()):
            return row
        notes.append(
            f"The use table shows no {what} under final demand. The supply table has {figure(rest, 9)} more than the "
            "industries account for, which was shared among final users at home by what they buy. The total is exact."
        )
        return np.append(row[:n], rest * _shares_of_final_users(pair, by_product))

    if not pair.imports.any() and not pair.imported_use.any():
        pair = replace(pair, other_imports=completed_row(pair.other_imports, supplied[Role.IMPORTS], 0, "imports"))
    may_be_in_value_added = any(strip.role is Role.SOME_TAX for strip in found.blocks[Role.VALUE_ADDED])
    if pair.taxes_paid.any() or not may_be_in_value_added:
        taxes = completed_row(pair.taxes_paid, supplied[Role.TAXES], pair.product_taxes.sum(), "taxes on products")
        pair = replace(pair, taxes_paid=taxes)
    return pair


def _shares_of_final_users(pair: Pair, by_product: Array) -> Array:
    """Each one's share of an amount that goes with the products, at one rate for each. Exports come last."""
    purchases = np.maximum(pair.use, 0)
    at_home = purchases.copy()
    at_home[:, pair.exports] = 0
    charged = np.abs(by_product) @ ratio(at_home, at_home.sum(axis=1, keepdims=True))
    n = len(pair.industries)
    weights = next((row[n:] for row in (charged, at_home.sum(axis=0)) if row[n:].any()), np.ones(len(charged) - n))
    return ratio(weights, weights.sum())


def _with_import_column(found: Sorted, pair: Pair) -> Pair:
    """Imports that the use table prints as negative final demand stay there, under their own label."""
    columns = found.blocks[Role.IMPORTS]
    if len(columns) != 1 or columns[0].sign > 0 or not pair.imports.any():
        return pair
    name = columns[0].line.name
    if not labels.IMPORTS.fits(name):
        name += " (imports)"
    return pair.with_import_column(name)
