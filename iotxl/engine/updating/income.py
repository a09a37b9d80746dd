"""What the statements say about the economy as a whole: how far it grows, and whether income equals expenditure."""

from dataclasses import dataclass, field

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.tables.adjustment import ALL, NEGLIGIBLE, Adjustment
from iotxl.engine.tables.variables import FINAL_DEMAND, GDP
from iotxl.engine.updating.claims import LEFT_OUT, Claims
from iotxl.engine.updating.sums import Sum
from iotxl.errors import InfeasibleError
from iotxl.text import figure, listing

_TAXES_LEEWAY = 4.0  # taxes on products that would have to change by a larger factor are not what the gap is made of
_RECONCILED = (
    "Final demand must equal value added plus imports and taxes. The assumptions did not add up, and nothing that was "
    "left out could take the gap, so this side was scaled to fit, as the setting Reconcile says."
)


@dataclass(frozen=True)
class Supply:
    """The sectors whose whole value added is stated, alone or in a group, and those whose output is.

    If they are all the sectors, supply `is_complete`. `growth` is the economy's, or None if nothing implies it.
    """

    has_value_added: Mask
    has_output: Mask
    is_complete: bool
    growth: float | None
    value_added: Array  # by sector, as stated or implied


def stated_supply(claims: Claims, before: Array, decided: Array) -> Supply:
    cells, base = claims.cells, claims.base
    is_stated = claims.cost_width < LEFT_OUT
    has_value_added = (is_stated[cells.L] | (base[cells.L] == 0)).all(axis=0) & is_stated[cells.L].any(axis=0)
    has_output = is_stated[cells.output]
    stated = claims.with_costs(base)
    by_output = base[cells.L].sum(axis=0) * ratio(stated[cells.output], base[cells.output])
    value_added = np.where(has_value_added, stated[cells.L].sum(axis=0), by_output)

    is_open = ~has_value_added & ~has_output & (base[cells.output] != 0)
    is_open[decided] = False
    is_complete = not is_open.any()
    growth = None
    if claims.economy_wide:
        first = min(claims.economy_wide, key=lambda one: one.side == "output")
        growth = float(ratio(first.total or 0.0, before[first.cells].sum(), 1.0))
    elif is_complete:
        growth = float(ratio(value_added.sum(), before[cells.L].sum(), 1.0))
    return Supply(has_value_added, has_output, is_complete, growth, value_added)


@dataclass(frozen=True)
class Reconciled:
    """Statements whose income equals their expenditure. `scaled` holds those that were changed, by their original."""

    scaled: dict[Sum, Sum] = field(default_factory=dict)
    adjustments: list[Adjustment] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)


def reconciled(claims: Claims, values: Array, fixed: Mask, growth: float, side: str) -> Reconciled:
    """Where every part of income and expenditure is stated and they differ, scale one `side` to the other.

    `values` has the stated figures, and `fixed` marks the cells that cannot take a gap. Taxes that were left out
    take one that is in proportion to them, at the economy's `growth`.
    """
    outermost = _outermost_totals(claims)
    gap = _unavoidable_gap(claims, outermost, values, fixed, growth)
    is_demand = side == FINAL_DEMAND
    block = claims.cells.mask(claims.cells.final if is_demand else claims.cells.L)
    yielding = [one for one in claims.every if (one.side == "demand") == is_demand and block[one.cells].any()]
    outermost = [one for one in outermost if one in yielding]
    by_rate = block & (claims.by_demand_rate if is_demand else claims.by_cost_rate)
    by_rate &= ~claims.cells.mask(*(one.cells for one in outermost))
    by_rate &= fixed & ~claims.cells.mask(claims.cells.FM, claims.cells.FT)
    size = sum(one.total or 0.0 for one in outermost) + float(values @ by_rate)
    if not gap or size <= 0:
        return Reconciled()

    reached = size - gap if is_demand else size + gap
    sources = list(dict.fromkeys(one.source for one in claims.every if one.side != "output"))
    if reached <= 0:
        raise InfeasibleError(
            f"{listing(sources)} cannot all hold. Final demand does not cover imports and taxes on products, by "
            f"{figure(-reached)}, so nothing is left for value added. Check these assumptions."
        )
    untouched = _within_roomy_totals(claims, outermost, yielding)
    scaled = {one: one.scaled(reached / size) for one in yielding if one not in untouched}
    if abs(gap) <= NEGLIGIBLE * size:
        return Reconciled(scaled)
    name = GDP if [one.variable for one in outermost] == [GDP] else side
    sources = [source for source in sources if source not in {one.source for one in untouched}]
    return Reconciled(scaled, [Adjustment(name, ALL, size, reached, _RECONCILED)], sources)


def _unavoidable_gap(claims: Claims, outermost: list[Sum], values: Array, fixed: Mask, growth: float) -> float:
    """Expenditure less income, if the statements decide both. Zero if something that was left out can take it."""
    cells = claims.cells
    signs = cells.mask(cells.F) * 1.0 - cells.mask(cells.costs)  # the sum of the cells, so signed, must be zero
    gap = 0.0
    for one in outermost:
        sign = 1 if one.side == "demand" else -1
        signs[one.cells] -= sign
        gap += sign * (one.total or 0.0)
    is_open = (signs != 0) & ~fixed & (values != 0)
    if (is_open & ~cells.mask(cells.T, cells.FT)).any():
        return 0.0
    gap += float(signs @ np.where(is_open & cells.mask(cells.T), growth * values, values))
    if is_open.any():
        taxes = growth * np.abs(values[is_open]).sum()
        if 1 / _TAXES_LEEWAY < 1 - gap * signs[is_open][0] / taxes < _TAXES_LEEWAY:
            return 0.0
    return gap if abs(gap) > 1e-14 * np.abs(values[cells.F]).sum() else 0.0


def _within_roomy_totals(claims: Claims, outermost: list[Sum], statements: list[Sum]) -> list[Sum]:
    """The statements that lie within a total whose other cells are enough to take the gap."""
    cells, found = claims.cells, []
    for outer in outermost:
        inner = [one for one in statements if one is not outer and np.isin(one.cells, outer.cells).all()]
        rest = cells.mask(outer.cells) & ~cells.mask(*(one.cells for one in inner))
        if claims.base @ rest > claims.base[outer.cells].sum() / 2:
            found += inner
    return found


def _outermost_totals(claims: Claims) -> list[Sum]:
    """The widest stated totals of demand, and of costs, that do not overlap."""
    covered = {side: np.zeros(claims.cells.count, bool) for side in ("demand", "costs")}
    found = []
    for one in sorted([*claims.economy_wide, *claims.totals], key=lambda one: -len(one.cells)):
        if one.side in covered and not covered[one.side][one.cells].any():
            covered[one.side][one.cells] = True
            found.append(one)
    return found
