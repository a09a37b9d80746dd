"""Making a window's statements fit the national accounts, before anything is solved."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.total_flows import import_shares
from iotxl.engine.updating.balancing import FREE
from iotxl.engine.updating.cells import Cells
from iotxl.engine.updating.claims import Claims
from iotxl.engine.updating.demand import stated_demand
from iotxl.engine.updating.income import Reconciled, Supply, reconciled, stated_supply
from iotxl.engine.updating.joint import firmness
from iotxl.engine.updating.outlets import Outlets, find_outlets
from iotxl.engine.updating.sums import REPLACES_IMPORTS, Structure, Sum


@dataclass(frozen=True)
class Reading:
    """What a set of statements comes to: their claims, the supply and the demand that they state, and the outlets."""

    claims: Claims
    supply: Supply
    demand: Array
    outlets: Outlets

    @classmethod
    def of(
        cls, cells: Cells, sums: Sequence[Sum], before: Array, structure: Structure, growth: float | None = None
    ) -> "Reading":
        """`growth` stands in for the economy's growth that the statements imply."""
        is_imported = import_shares(structure.table)[0] > 0
        can_follow = cells.mask(cells.F[is_imported][:, cells.is_imports])
        claims = Claims(cells, sums, cells.values(structure.table), can_follow)
        supply = stated_supply(claims, before, structure.decided)
        if growth is not None:
            supply = replace(supply, growth=growth)
        demand = stated_demand(claims, supply.growth)
        return cls(claims, supply, demand, find_outlets(claims, supply, demand, structure.decided))


@dataclass(frozen=True)
class Consistent:
    """The statements as they are solved. `as_totals` and `scaling` give those that stand in for others."""

    reading: Reading
    as_totals: dict[Sum, Sum]
    scaling: Reconciled

    def solved_as(self, one: Sum) -> Sum:
        one = self.as_totals.get(one, one)
        return self.scaling.scaled.get(one, one)


def consistent(cells: Cells, sums: Sequence[Sum], before: Array, structure: Structure, reconcile: str) -> Consistent:
    reading = Reading.of(cells, sums, before, structure)
    if as_totals := _macro_totals(reading):
        sums = [as_totals.get(one, one) for one in sums]
        reading = Reading.of(cells, sums, before, structure)

    claims = reading.claims
    stated = claims.with_costs(reading.demand)
    if structure.switch:
        stated[cells.final] = structure.switch(stated[cells.final])
    fixed = (firmness(claims, reading.supply, reconcile) > FREE) & ~reading.outlets.released
    scaling = reconciled(claims, stated, fixed, reading.supply.growth or 1.0, reconcile)
    if scaling.scaled:
        sums = [scaling.scaled.get(one, one) for one in sums]
        reading = Reading.of(cells, sums, before, structure, reading.supply.growth)
    return Consistent(reading, as_totals, scaling)


def _macro_totals(reading: Reading) -> dict[Sum, Sum]:
    """In a macro forecast, a rate for a whole column of demand, or for all imports, is a rate for its total.

    Such a forecast states the economy's size and some sectors' too. If their outlets could change the columns' totals,
    those rates would have no effect. A column that is named as an outlet is meant to change, and is left as it is.
    A rate for all imports or taxes is also one for the total where some of them must follow their column.
    """
    claims, cells = reading.claims, reading.claims.cells
    sized = [one for one in reading.outlets.statements if one.width < cells.n]
    is_macro = reading.supply.growth is not None and bool(sized)
    named = {one.outlet for one in sized}
    found = {}
    for one in claims.sums:
        if one.each is None or one.width < cells.n or one.side == "output":
            continue
        is_kept = claims.kept_by_column[one.cells] & (one.side == "costs")
        columns = cells.columns_of(one.cells)
        is_one_column = one.side == "demand" and len(columns) == 1 < cells.k and columns[0] not in named
        is_imports = claims.is_about_imports(one) and REPLACES_IMPORTS not in named
        if (is_macro and (is_one_column or is_imports)) or one.each[is_kept].any():
            total = np.where(is_kept, one.each, reading.demand[one.cells]).sum()
            found[one] = replace(one, each=None, total=float(total))
    return found
