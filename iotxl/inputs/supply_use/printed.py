"""Checking what was read against the totals that the file itself prints."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.tables.balance import TOLERATED_SHARE
from iotxl.engine.tables.supply_use.pair import tolerated_gap
from iotxl.inputs.published.words import Hint
from iotxl.inputs.supply_use.blocks import Built
from iotxl.inputs.supply_use.core import Axis
from iotxl.inputs.supply_use.sorting import Sorted
from iotxl.inputs.supply_use.strips import Role, Strip, rows_below
from iotxl.inputs.supply_use.words import is_adjustment, line_says
from iotxl.text import figure, listing, quoted

_SAME_LINE = 0.6  # a total that agrees with one of our sums for this share of the sectors is meant to be that sum
_NEAR = 0.25  # a total that is named as output or value added, and is this near to ours, is meant to be it too
_ALL_VALUE_ADDED = r"""
^(total |gross )*value ?added(?! tax), ^(gva|b ?1 ?[gb])\b, valor (agregado|adicionado|añadido)( bruto| total|$)
^valeur ajoutée( brute|$), ^bruttowertschöpfung, ^валовая добавленная
"""
_OUTPUT = r"""
^(total |gross |industry |domestic )*output( at basic prices| basic prices)?$, ^p ?1$, ^valor (bruto )?d[ea] produ
"""


@dataclass(frozen=True)
class Comparison:
    """A printed total, and the nearest of our own sums. `off` are the sectors that differ by more than rounding."""

    what: str
    printed: Strip
    read: Array
    off: Mask
    axis: Axis

    @property
    def gap(self) -> Array:
        return self.printed.printed - self.read

    @property
    def is_serious(self) -> bool:
        """Whether the gaps could move a figure for the whole economy. Lesser ones are likely misprints."""
        return bool(np.abs(self.gap[self.off]).sum() > TOLERATED_SHARE * np.abs(self.read).sum())

    def difference(self) -> str:
        worst = [k for k in np.argsort(-np.abs(self.gap)) if self.off[k]]
        return (
            f"In {self.printed.panel.title}, {self.printed.called} adds up to {figure(self.printed.printed.sum(), 9)}, "
            f"but the {self.what} that was read is {figure(self.read.sum(), 9)}. They differ for "
            f"{quoted((self.axis.lines[k].name for k in worst), 4)}, by up to {figure(np.abs(self.gap).max())}."
        )


def compare(found: Sorted) -> list[Comparison]:
    """A comparison for each printed total that is evidently one of the sums that were read."""
    reading = found.reading
    core, costs, sales = reading.core, reading.costs, reading.sales
    under_supply = rows_below(core.supply.other_way, core.industries.in_supply, core.products.in_supply)
    output = core.V.sum(axis=0)
    purchases = [found.sum(Role.IMPORTED_INPUTS), found.sum(Role.TAXES_PAID)]
    of_industries = {
        "output": [output, costs.used],
        "intermediate use": _with_any(core.U.sum(axis=0), purchases),
        "value added": _with_any(found.sum(Role.VALUE_ADDED), [found.sum(Role.TAXES_PAID)]),
    }
    of_products = {
        "output": [core.V.sum(axis=1)],
        "intermediate use": [core.U.sum(axis=1)],
        "final demand": _with_any(found.sum(Role.DEMAND), [-found.sum(Role.IMPORTS)]),
        "use": [sales.used],
        "supply": [sales.supplied],
    }
    rows = [strip for strip in (*costs.strips, *under_supply) if strip not in costs.signs]
    columns = [strip for strip in sales.strips if strip not in sales.signs]
    return [
        *_compared(rows, of_industries, costs.rounding, core.industries, by_name=True),
        *_compared(columns, of_products, sales.rounding, core.products, by_name=False),
    ]


def _with_any(base: Array, extras: Sequence[Array]) -> list[Array]:
    return [sum(some, base) for count in range(len(extras) + 1) for some in combinations(extras, count)]


def _compared(
    strips: list[Strip], sums: dict[str, list[Array]], rounding: Array, axis: Axis, by_name: bool
) -> Iterator[Comparison]:
    """For each kind of sum, the printed line in each panel that is nearest to it, if any is near."""
    nearest: dict[tuple[str, int], Comparison] = {}
    for strip in strips:
        named = _named_as(strip) if by_name else None
        if not (named or strip.line.hints & (Hint.TOTAL | Hint.SUPPLY)):
            continue
        trials = (
            Comparison(
                what, strip, read, np.abs(strip.printed - read) > np.maximum(rounding, tolerated_gap(read)), axis
            )
            for what, versions in sums.items()
            for read in versions
        )
        best = min(trials, key=lambda each: (each.off.sum(), np.abs(each.gap).sum()))
        exact = np.abs(best.gap) <= rounding
        is_near = named == best.what and np.abs(best.gap).sum() <= _NEAR * np.abs(best.read).sum()
        is_same = exact[best.read != 0].sum() >= max(2, _SAME_LINE * np.count_nonzero(best.read))
        has_other_part = strip in _subtotals(strips) and not named
        rival = nearest.get((best.what, id(strip.panel)))
        if (is_same or is_near) and not has_other_part and (not rival or best.off.sum() < rival.off.sum()):
            nearest[best.what, id(strip.panel)] = best
    yield from nearest.values()


def _subtotals(strips: list[Strip]) -> list[Strip]:
    return [strip for strip in strips if line_says(r"\bsub ?tota", strip.line)]


def _named_as(strip: Strip) -> str | None:
    if line_says(_ALL_VALUE_ADDED, strip.line) and not line_says(r"\bnet, factor cost", strip.line):
        return "value added"
    return "output" if line_says(_OUTPUT, strip.line) else None


def comparison_notes(comparisons: list[Comparison]) -> list[str]:
    agreeing = [each for each in comparisons if not each.off.any()]
    notes = [f"Check: {each.difference()}" for each in comparisons if each.off.any()]
    if agreeing:
        kinds = listing(dict.fromkeys(each.what for each in agreeing))
        return [f"The file's own totals of {kinds} agree with what was read, sector by sector.", *notes]
    return notes or ["The file prints no totals to check against. Supply equals use, and output equals costs."]


def national_notes(found: Sorted, built: Built) -> list[str]:
    """Where the supply table and the use table give the country different imports, or different taxes on products."""
    pair = built.pair
    imports = pair.imports.sum() + pair.imported_use.sum() + pair.other_imports.sum()
    imports -= pair.use[:, pair.import_columns].sum()
    taxes = pair.product_taxes.sum() + pair.taxes_paid.sum()
    notes = []
    for what, role, read in (("Imports", Role.IMPORTS, imports), ("Taxes on products", Role.TAXES, taxes)):
        printed = built.supplied[role].sum()
        if printed and role is Role.IMPORTS:
            printed += _adjustments_to_imports(found)
        if printed and abs(printed - read) > max(TOLERATED_SHARE * abs(printed), pair.rounding):
            notes.append(
                f"Check: {what.lower()} are {figure(printed, 9)} in the supply table, but {figure(read, 9)} by the "
                "use table, which the symmetric table follows."
            )
    return notes


def _adjustments_to_imports(found: Sorted) -> float:
    """What the supply table's rows for purchases abroad and cif/fob add to its imports."""
    sales = found.reading.sales
    columns = found.blocks[Role.IMPORTS] or [
        strip for strip in sales.strips if strip.role is Role.IMPORTS and strip not in sales.totals
    ]
    return sum(
        float(column.sign * column.panel.values[i, column.index])
        for column in columns
        for i, line in enumerate(column.panel.rows)
        if i not in column.rows and is_adjustment(line)
    )
