"""One window of a projection: from a balanced table and stated sums to the next balanced table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND, VALUE_ADDED
from iotxl.engine.updating.balancing import Balanced, balance_whole
from iotxl.engine.updating.cells import Cells
from iotxl.engine.updating.consistency import Consistent, consistent
from iotxl.engine.updating.economy import Economy
from iotxl.engine.updating.expect import expect
from iotxl.engine.updating.hybrid import hybrid_draft
from iotxl.engine.updating.joint import joint_draft
from iotxl.engine.updating.record import Record
from iotxl.engine.updating.sums import Structure, Sum
from iotxl.errors import InfeasibleError
from iotxl.text import listing, quoted

METHODS = ("joint", "hybrid")
RECONCILE = (VALUE_ADDED, FINAL_DEMAND)


@dataclass(frozen=True)
class Window:
    """A window's table, and how it was reached.

    `governed` gives the cells for which each statement answers, and `shortfalls` how far those of a statement for each
    cell ended from its figures. `conflict` has the sources of statements that could not all hold.
    Some rates may have been `held_as_totals`. `swollen` is the factor by which outlets that nobody named changed each
    column of final demand.
    """

    table: Table
    adjustments: list[Adjustment]
    governed: dict[Sum, Array]
    shortfalls: dict[Sum, Array]
    conflict: list[str]
    held_as_totals: frozenset[Sum]
    swollen: Array


def solve_window(
    before: Table,
    sums: Sequence[Sum],
    method: str = "joint",
    reconcile: str = VALUE_ADDED,
    structure: Structure | None = None,
) -> Window:
    """Meet the statements, which are given most specific first, in three steps.

    `expect` makes the demand-driven table, in which the sectors that `find_outlets` names sell the difference between
    their stated size and their demand. `balance_whole` then scales the table until every sum holds.
    """
    structure = structure or Structure(before)
    cells = Cells(structure.table)
    statements = consistent(cells, sums, cells.values(before), structure, reconcile)
    reading, scaling = statements.reading, statements.scaling
    claims, supply, outlets, demand = reading.claims, reading.supply, reading.outlets, reading.demand

    expected = expect(claims, supply, outlets, structure, demand)
    outlets = outlets.as_used(expected.plain, expected.values)
    draft = joint_draft(claims, supply, outlets, expected, structure, reconcile)
    record = Record(claims, supply, outlets, expected, draft.values.copy(), method)
    balanced = balance_whole(cells, draft, structure, expected.economy.costs)
    if method == "hybrid":
        draft = hybrid_draft(cells, draft, balanced, structure)
        balanced = balance_whole(cells, draft, structure, expected.economy.costs)

    conflict = list(dict.fromkeys([*scaling.sources, *record.conflict(balanced)]))
    table = _assembled(cells, structure.table, balanced, expected.economy, conflict)
    governed, shortfalls = _accounted(sums, statements, record, balanced.values)
    adjustments = scaling.adjustments + record.adjustments(balanced.values)
    held_as_totals = frozenset(statements.as_totals)
    return Window(table, adjustments, governed, shortfalls, conflict, held_as_totals, record.swollen(balanced.values))


def _accounted(
    sums: Sequence[Sum], statements: Consistent, record: Record, values: Array
) -> tuple[dict[Sum, Array], dict[Sum, Array]]:
    """The cells for which each statement answers, and how far each of them ended from a figure stated for it."""
    governed, shortfalls = {}, {}
    for one in sums:
        solved = statements.solved_as(one)
        governed[one] = own = record.governed(solved, values)
        if one.each is None:
            continue
        if solved.total is not None:
            governed[one] = own = record.spoken_for(solved)
            missed = values[one.cells].sum() - (statements.as_totals[one].total or 0.0)
            shortfalls[one] = missed * ratio(np.abs(values[own]), np.abs(values[own]).sum())
        else:
            scaled_by = (np.asarray(solved.each) - one.each)[record.cells.mask(own)[one.cells]]
            shortfalls[one] = values[own] - record.intended[own] + scaled_by
    return governed, shortfalls


def _assembled(cells: Cells, base: Table, balanced: Balanced, economy: Economy, conflict: list[str]) -> Table:
    """The table, with its import matrix and satellites following their buyers."""
    values = balanced.values
    x, imports = values[cells.output], values[cells.M][None]
    if not balanced.converged:
        cause = f"{listing(conflict)} cannot all hold. " if conflict else ""
        raise InfeasibleError(f"{cause}No balanced table was found for these assumptions. Check their sizes and units.")
    if (negative := np.flatnonzero(x < -1e-9 * x.max())).size:
        raise InfeasibleError(
            f"The assumptions make output negative for {quoted(base.sectors[i] for i in negative)}. "
            "Check the signs of what is stated about them."
        )
    if economy.import_matrix is not None:
        totals = economy.import_matrix.sum(axis=0)
        usual = economy.import_matrix @ base.output  # for a sector that imported nothing before
        imports = imports * np.where(
            totals != 0, ratio(economy.import_matrix, totals), ratio(usual, usual.sum())[:, None]
        )
    growth = ratio(x, base.output)
    column_growth = ratio(values[cells.final[:-1]].sum(axis=0), base.F.sum(axis=0) + base.FM.sum(axis=0), 1.0)
    return base._with(
        Z=balanced.Z,
        F=values[cells.F],
        FM=values[cells.FM],
        FT=values[cells.FT][None],
        L=values[cells.L],
        M=imports,
        T=values[cells.T][None],
        satellites={name: row * growth for name, row in base.satellites.items()},
        final_satellites={name: row * column_growth for name, row in base.final_satellites.items()},
    )
