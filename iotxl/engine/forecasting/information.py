"""Kinds of information about a later year, and how far real tables have strayed from what each kind implies.

benchmarks/forecast_accuracy gave the projection solver each kind of information, true and for every sector, five years
ahead of a real table. `WIDTHS` are the half-widths, in logs, that held 80% of the figures published later.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.scenarios.scenario import Assumption, Block, block_of
from iotxl.engine.tables.table import Table

CALIBRATED_YEARS = 5

GDP_ALONE = "GDP alone"
DEMAND_TOTALS = "Demand totals"
GROUP = "Its group's total"
DEMAND = "Its final demand"
VALUE_ADDED = "Its value added"
DEMAND_AND_VALUE_ADDED = "Its final demand and value added"
OUTPUT = "Its output"
OUTPUT_AND_VALUE_ADDED = "Its output and value added"
EVERY_TOTAL = "Its output and value added, and demand"


class Widths(NamedTuple):
    flows: float
    output: float
    multipliers: float  # of the multiplier less 1


WIDTHS = {
    GDP_ALONE: Widths(flows=0.486, output=0.195, multipliers=0.19),
    DEMAND_TOTALS: Widths(flows=0.478, output=0.173, multipliers=0.179),
    GROUP: Widths(flows=0.463, output=0.156, multipliers=0.183),
    DEMAND: Widths(flows=0.447, output=0.119, multipliers=0.202),
    VALUE_ADDED: Widths(flows=0.436, output=0.104, multipliers=0.178),
    DEMAND_AND_VALUE_ADDED: Widths(flows=0.411, output=0.089, multipliers=0.189),
    OUTPUT: Widths(flows=0.347, output=0.0, multipliers=0.155),
    OUTPUT_AND_VALUE_ADDED: Widths(flows=0.384, output=0.0, multipliers=0.119),
    EVERY_TOTAL: Widths(flows=0.317, output=0.0, multipliers=0.088),
}
MOST = 0.8  # of a total. With this much of it stated, the rest adds little doubt
_LARGEST_GROUP = 0.5  # of the sectors. A larger group says hardly more about a member than GDP does


def kinds_of_information(table: Table, rows: Sequence[Assumption]) -> list[str]:
    """The kind of information that these rows give about each sector.

    Only a row that names a sector counts as knowing that sector. A rate for All is a belief about the whole economy,
    even though it is applied to every cell.
    """
    n = len(table.sectors)
    own = [row for row in rows if len(row.sectors.members) == 1]
    of_groups = [row for row in rows if len(row.sectors.members) <= _LARGEST_GROUP * n]
    has_output = _has_output(table, own)
    has_value_added = _has_value_added(table, own)
    has_demand = _is_mostly(table.F, stated_cells(table, own, "demand"))
    in_known_group = _has_output(table, of_groups) | _has_value_added(table, of_groups)

    by_column = [row for row in rows if len(row.variable.parts) == 1]
    has_totals = _is_mostly(table.F.reshape(1, -1), stated_cells(table, by_column, "demand").reshape(1, -1))
    best_first = {
        EVERY_TOTAL: has_output & has_value_added & (has_totals | has_demand),
        OUTPUT_AND_VALUE_ADDED: has_output & has_value_added,
        OUTPUT: has_output,
        DEMAND_AND_VALUE_ADDED: has_demand & has_value_added,
        VALUE_ADDED: has_value_added,
        DEMAND: has_demand,
        GROUP: in_known_group,
        DEMAND_TOTALS: np.repeat(has_totals, n),
    }
    return np.select(list(best_first.values()), list(best_first), GDP_ALONE).tolist()


def stated_cells(table: Table, rows: Sequence[Assumption], block: Block) -> Mask:
    """The cells of a block that some of the rows cover."""
    stated = np.zeros(block_of(table, block).shape, bool)
    for row in rows:
        if row.variable.block == block:
            stated[np.ix_(row.sectors.members, row.variable.parts)] = True
    return stated


def _has_output(table: Table, rows: Sequence[Assumption]) -> Mask:
    return stated_cells(table, rows, "output")[:, 0]


def _has_value_added(table: Table, rows: Sequence[Assumption]) -> Mask:
    return _is_mostly(table.L.T, stated_cells(table, rows, "costs")[:, : len(table.L)])


def _is_mostly(cells: Array, stated: Mask) -> Mask:
    """Whether most of each row's total is stated."""
    sizes = np.abs(cells)
    return stated.any(axis=1) & ((sizes * stated).sum(axis=1) >= MOST * sizes.sum(axis=1))
