"""The growth rows in force in one step: their order of precedence, and the sums of cells that they state."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.scenario import LEVEL, Assumption
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND, GDP, IMPORTS, OUTPUT, TAXES, VALUE_ADDED
from iotxl.engine.updating.cells import Cells
from iotxl.engine.updating.sums import Side, Sum
from iotxl.errors import InputError, Problems


def ranked(rows: Sequence[Assumption]) -> list[Assumption]:
    """The rows that stand, most specific first: fewer sectors, then fewer components, then the nearer scenario."""

    def rank(row: Assumption) -> tuple[object, ...]:
        members = row.sectors.members
        return len(members), len(row.variable.parts), row.depth, not row.restates, row.is_total, members

    nearest: dict[object, int] = {}
    for row in rows:
        nearest[row.subject] = min(nearest.get(row.subject, row.depth), row.depth)
    standing = sorted((row for row in rows if row.depth == nearest[row.subject]), key=rank)
    _require_agreement(standing)
    return standing


def dropped_by(free: Assumption, rows: Sequence[Assumption]) -> list[Assumption]:
    """The inherited rows that a free one sets aside."""
    return [row for row in rows if row.subject == free.subject and row.depth > free.depth and not row.is_free]


def check_repeats(assumptions: Sequence[Assumption], problems: Problems) -> None:
    """Report each pair of rates, or of levels, that differ for the same thing. A level may restate a rate."""
    first: dict[object, Assumption] = {}
    for row in assumptions:
        earlier = first.setdefault((*_thing(row), row.year, row.unit == LEVEL), row)
        if _what_it_says(earlier) != _what_it_says(row):
            with problems.collect():
                raise _same_thing(earlier, row)


def _what_it_says(row: Assumption) -> tuple[object, ...]:
    return row.unit, row.value, row.outlet, row.proceeds, row.is_free


def _thing(row: Assumption) -> tuple[object, ...]:
    """What a row speaks of. GDP of all sectors is another thing than each sector's value added."""
    return row.variable, row.sectors, row.depth, row.is_whole_economy and row.variable.label == GDP


def _same_thing(first: Assumption, second: Assumption) -> InputError:
    return InputError(
        f"{first.source} and {second.source} contradict each other: both state {first.variable.label} of "
        f'"{first.sectors.label}" for {first.year}. Delete one.'
    )


def _require_agreement(rows: Sequence[Assumption]) -> None:
    """Rows that rank alike must not disagree about a cell that no more specific row decides."""
    first: dict[object, Assumption] = {}
    for row in rows:
        earlier = row if row.restates else first.setdefault(_thing(row), row)
        if (earlier.unit, earlier.value) != (row.unit, row.value):
            raise _same_thing(earlier, row)

    groups = [row for row in rows if len(row.sectors.members) > 1 and not row.is_total and not row.restates]
    for one, other in combinations(groups, 2):
        ours, theirs = set(one.sectors.members), set(other.sectors.members)
        if (one.variable, one.depth) != (other.variable, other.depth) or ours <= theirs:
            continue
        shared = ours & theirs
        for narrower in rows[: rows.index(one)]:
            if narrower.variable == one.variable:
                shared -= set(narrower.sectors.members)
        if shared and (one.unit, one.value) != (other.unit, other.value):
            raise InputError(
                f'{one.source} and {other.source} contradict each other: the groups "{one.sectors.label}" and '
                f'"{other.sectors.label}" share sectors, and neither lies within the other. Add rows for those sectors.'
            )


class Statements:
    """Turns rows into sums, for the step from `start` to `end`.

    Rates for each cell apply to the `growing` table, in which sectors have already closed. Totals start from the
    table `before` that, unless they concern a successor alone.
    """

    def __init__(self, before: Table, growing: Table, start: int, end: int) -> None:
        self.start, self.end = start, end
        self.cells = Cells(before)
        self.before = self.cells.values(before)
        self.growing = self.before if growing is before else self.cells.values(growing)
        self._closed = (before.output != 0) & (growing.output == 0)

    def starting_values(self, row: Assumption) -> Array:
        spans_a_closing = self._closed[list(row.sectors.members)].any()
        return self.before if row.is_total and spans_a_closing else self.growing

    def sums(self, row: Assumption) -> list[Sum]:
        """One sum; or for imports that stand partly in a negative column of F, one for each part."""
        parts = self._parts(row)
        values = self.starting_values(row)
        stated = Sum(
            source=row.source,
            variable=row.variable.label,
            sector=row.sectors.label,
            side="demand",
            cells=parts[0][1],
            width=len(row.sectors.members),
            outlet=row.outlet,
            is_economy_wide=row.is_total and row.is_whole_economy and row.variable.label in (GDP, VALUE_ADDED, OUTPUT),
        )
        if not row.is_total:
            factor = row.factor(self.start, self.end)
            return [replace(stated, side=side, cells=cells, each=factor * values[cells]) for side, cells in parts]
        sizes = [float(values[cells].sum()) for _, cells in parts]
        now = sum(self.sign(row, side) * size for (side, _), size in zip(parts, sizes, strict=True))
        total = row.level(now, self.start, self.end)
        if len(parts) == 1:
            return [replace(stated, side=parts[0][0], total=self.sign(row, parts[0][0]) * total)]
        return [
            replace(stated, side=side, cells=cells, total=total * size / now)
            for (side, cells), size in zip(parts, sizes, strict=True)
        ]

    @staticmethod
    def sign(row: Assumption, side: Side) -> int:
        """Imports count as positive, also where they stand as negative demand."""
        return -1 if row.variable.block == "costs" and side == "demand" else 1

    def _parts(self, row: Assumption) -> list[tuple[Side, Array]]:
        cells, table = self.cells, self.cells.table
        variable, members = row.variable, list(row.sectors.members)
        if variable.block == "output":
            return [("output", cells.output[members])]
        if variable.block == "demand":
            columns = list(variable.parts)
            if not (row.is_whole_economy and table.is_complete):
                return [("demand", cells.F[np.ix_(members, columns)].ravel())]
            if variable.label == FINAL_DEMAND:
                columns = np.flatnonzero(~cells.is_imports).tolist()
            return [("demand", cells.final[:, columns].ravel())]

        costs = [cells.costs[np.ix_(variable.parts, members)].ravel()]
        if row.is_whole_economy and table.is_complete:
            beyond = {GDP: [cells.T, cells.FT], IMPORTS: [cells.FM.ravel()], TAXES: [cells.FT]}
            costs += beyond.get(variable.label, []) if row.is_total or variable.label != GDP else []
        parts: list[tuple[Side, Array]] = [("costs", np.concatenate(costs))]
        if variable.label == IMPORTS and table.import_columns:
            parts.append(("demand", cells.F[np.ix_(members, table.import_columns)].ravel()))
            return [part for part in parts if self.before[part[1]].any()] or parts[1:]
        return parts
