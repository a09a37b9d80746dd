"""Saying what was read and what was left out, and refusing cells that are not numbers."""

from collections.abc import Iterator, Sequence

from iotxl.errors import InputError
from iotxl.inputs.supply_use.blocks import Built
from iotxl.inputs.supply_use.core import Axis, Core
from iotxl.inputs.supply_use.panels import ABSENT, Panel
from iotxl.inputs.supply_use.sorting import Sorted
from iotxl.inputs.supply_use.strips import Role, Strip
from iotxl.inputs.supply_use.sums import Sum
from iotxl.text import listing, quoted

Region = tuple[Panel, Sequence[int], Sequence[int]]  # a panel, and some of its rows and columns
_MOST_NAMED = 12
_CONTENTS = {
    Role.IMPORTS: "Imports",
    Role.MARGINS: "Margins",
    Role.TAXES: "Taxes on products",
    Role.DEMAND: "F, final demand",
    Role.VALUE_ADDED: "L, value added",
    Role.IMPORTED_INPUTS: "M, imports of each buyer",
    Role.TAXES_PAID: "T, taxes on products of each buyer",
    Role.SATELLITE: "S, satellite rows",
}


def regions(core: Core, strips: Sequence[Strip]) -> list[Region]:
    return [
        (core.supply, core.products.in_supply, core.industries.in_supply),
        (core.use, core.products.in_use, core.industries.in_use),
        *((strip.panel, strip.rows, [strip.index]) for strip in strips),
    ]


def regions_read(found: Sorted, built: Built) -> list[Region]:
    own = regions(found.reading.core, [strip for strips in found.blocks.values() for strip in strips])
    demand = found.blocks[Role.DEMAND]
    for row in (*found.blocks[Role.IMPORTED_INPUTS], *found.blocks[Role.TAXES_PAID]):
        own.append((row.panel, [column.index for column in demand if column.panel is row.panel.other_way], [row.index]))
    if built.imports:
        layer = built.imports.layer
        own.append((layer.panel, layer.rows, layer.columns))
    return own


def unusable_cells(read: Sequence[Region], kind: str = "faults") -> list[str]:
    """The messages of the "faults" in some regions, or the addresses of the "marks" for missing figures."""
    found = []
    for panel, rows, columns in read:
        down, across = set(rows), set(columns)
        found += [text for (i, j), text in getattr(panel.frame, kind).items() if i in down and j in across]
    return list(dict.fromkeys(found))


def raise_faults(read: Sequence[Region]) -> None:
    if faults := unusable_cells(read):
        raise InputError(*faults)


def account(found: Sorted, built: Built) -> list[str]:
    reading = found.reading
    core = reading.core
    lines = [
        f"V, supply of {len(core.products)} products by {len(core.industries)} industries: "
        + _place(core.supply, core.products.in_supply, core.industries.in_supply),
        f"U, intermediate use: {_place(core.use, core.products.in_use, core.industries.in_use)}",
    ]
    for role, contents in _CONTENTS.items():
        if strips := found.blocks[role]:
            lines.append(f"{contents}: {_by_sheet(strips)}")
    if built.imports:
        layer = built.imports.layer
        lines.append(f"Use of imports, by product: {_place(layer.panel, layer.rows, layer.columns)}")
    used = [strip for strips in found.blocks.values() for strip in strips]
    lines += [*_left_out(used, reading.sales, reading.costs), *_unpaired(core.products), *_unpaired(core.industries)]
    if flipped := [strip.called for strip in used if strip.sign * found.signs.get(strip, 1) < 0]:
        lines.append(f"The table subtracts these, so their signs were reversed: {listing(flipped)}.")
    read = regions_read(found, built)
    if marks := unusable_cells(read, "marks"):
        lines.append(f"Cells marked as missing were read as zero: {listing(marks, 4)}.")
    return lines + list(dict.fromkeys(note for panel, _, _ in read for note in panel.frame.notes))


def _place(panel: Panel, rows: Sequence[int], columns: Sequence[int]) -> str:
    place = panel.title
    if panel.frame.sheet:
        place = f"{panel.span(rows, columns).cells} in {place}"
    return f"{place}, with industries in its rows" if panel.turned else place


def _by_sheet(strips: Sequence[Strip]) -> str:
    sheets: dict[str, list[str]] = {}
    for strip in strips:
        sheets.setdefault(strip.panel.title, []).append(strip.called)
    return "; ".join(f"{listing(names, _MOST_NAMED)} in {title}" for title, names in sheets.items())


def _left_out(used: list[Strip], *sums: Sum) -> Iterator[str]:
    reasons: dict[str, list[Strip]] = {}
    for whole in sums:
        for strip in whole.strips:
            if strip in used or (strip in whole.totals and not strip.line.name):
                continue
            if strip in whole.totals or strip.is_called_total:
                reason = "as totals of other lines"
            elif not strip.values.any():
                reason = "as empty for every sector"
            elif strip in whole.signs:
                reason = "as parts of the subtotals that were taken"
            else:
                reason = "as the pair balances without them"
            reasons.setdefault(reason, []).append(strip)
    for reason, strips in reasons.items():
        yield f"Left out, {reason}: {_by_sheet(strips)}."


def _unpaired(axis: Axis) -> Iterator[str]:
    """The sectors that only one table has, and those that were paired without a label in common."""
    for table, rows in (("supply", axis.in_supply), ("use", axis.in_use)):
        if names := [line.name for line, row in zip(axis.lines, rows, strict=True) if row == ABSENT]:
            yield f"The {table} table has no line for {quoted(names)}, so it was taken as zero there."
    both = (sector for sector in axis.sectors if ABSENT not in (sector.in_supply, sector.in_use))
    pairs = ((axis.supply.rows[each.in_supply], axis.use.rows[each.in_use]) for each in both if not each.by_label)
    if cases := [f'"{made.name}" with "{used.name}"' for made, used in pairs if made.name != used.name]:
        yield f"Paired by their order, as their labels differ: {listing(cases, 3)}."
