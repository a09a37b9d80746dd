"""A history of tables: checked, balanced, and with the same sectors and components in the same order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, positions, ratio
from iotxl.engine.solvers.allocation import shift
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, Problems, located
from iotxl.limits import FIRST_YEAR, LAST_YEAR
from iotxl.text import counted, figure, key, listing, quoted

_LABELS_LISTED = 30
_SUSPECT_JUMP, _SUSPECT_YEARLY_JUMP = 50, 2  # factors of GDP from one table to the next


@dataclass(frozen=True)
class History:
    """Balanced tables in the order of their years. `adjustments` are what balancing changed in each year."""

    years: list[int]
    tables: list[Table]
    adjustments: dict[int, list[Adjustment]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def last(self) -> Table:
        return self.tables[-1]

    @cached_property
    def gdp(self) -> Array:
        return np.array([table.gdp for table in self.tables])

    @cached_property
    def outputs(self) -> Array:
        """Output, with a row for each year."""
        return np.array([table.output for table in self.tables])

    @cached_property
    def multipliers(self) -> Array:
        """Output multipliers, with a row for each year."""
        rows = []
        for year, table in zip(self.years, self.tables, strict=True):
            with located(f"The {year} table"):
                rows.append(output_multipliers(table))
        return np.array(rows)

    @cached_property
    def shares(self) -> Array:
        """Each year's `cells_of`, over that year's GDP."""
        return np.array([cells_of(table) / table.gdp for table in self.tables])


def cells_of(table: Table) -> Array:
    """The whole table as one matrix: F to the right of Z, and L, M and T below it."""
    primary = np.vstack([table.L, table.M, table.T])
    return np.block([[table.Z, table.F], [primary, np.zeros((len(primary), table.F.shape[1]))]])


def table_of(cells: Array, like: Table, gdp: float) -> Table:
    """The reverse of `cells_of`, scaled to a GDP, with the labels of another table."""
    n = len(like.sectors)
    cells = cells * (gdp / cells[n:-2].sum())
    blocks = {"Z": cells[:n, :n], "F": cells[:n, n:], "L": cells[n:-2, :n], "M": cells[-2:-1, :n], "T": cells[-1:, :n]}
    return like._with(**{name: block.copy() for name, block in blocks.items()}, satellites={})


def whole_year(value: Any, name: str) -> int:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = np.nan
    if not (FIRST_YEAR <= number <= LAST_YEAR and number.is_integer()):
        shown = f'"{value}"' if isinstance(value, str) else f"{number:.15g}" if np.isfinite(number) else value
        raise InputError(f"{name} is {shown}, which is not a year. Give four digits, such as 2030.")
    return int(number)


def checked_history(tables: Mapping[int, Table], *, force: bool = False) -> History:
    """The history of {year: table}, in the order and spelling of the latest. `force` closes any gap in balance."""
    if not isinstance(tables, Mapping):
        raise InputError(f"The history must be a dict of {{year: iotxl.Table}}, not {type(tables).__name__}.")
    by_year = {whole_year(year, "A key of the history"): table for year, table in tables.items()}
    years = sorted(by_year)
    if len(years) < len(tables):
        raise InputError("The history has two tables for one year. Keep one.")
    if len(years) < 2:
        found = f"only the table for {years[0]}" if years else "no table"
        raise InputError(f"The history has {found}. A forecast needs tables for at least two years.")

    problems, balanced = Problems(), {}
    for year in years:
        with problems.collect(), located(f"The {year} table"):
            balanced[year] = balance(by_year[year], force=force)
            if (gdp := balanced[year].table.gdp) <= 0:
                raise InputError(f"its value added adds up to {figure(gdp)}. GDP must be above zero: check L.")
    problems.raise_any()

    last = balanced[years[-1]].table
    _require_same_sectors({year: result.table for year, result in balanced.items()}, last, years[-1])
    ordered = {year: _in_order(result.table, last) for year, result in balanced.items()}
    return History(
        years,
        [_with_components(table, last) for table in ordered.values()],
        {year: result.adjustments for year, result in balanced.items()},
        [*_breaks(ordered), *_other_components(ordered, last)],
    )


def _require_same_sectors(tables: Mapping[int, Table], last: Table, last_year: int) -> None:
    years_by_fault: dict[str, list[int]] = {}
    for year, table in tables.items():
        sides = (("not in", _absent(table.sectors, last.sectors)), ("only in", _absent(last.sectors, table.sectors)))
        faults = [
            f"{counted(len(labels), 'sector')} {side} {last_year}: {quoted(labels, _LABELS_LISTED)}"
            for side, labels in sides
            if labels
        ]
        if faults:
            years_by_fault.setdefault("; ".join(faults), []).append(year)
    if years_by_fault:
        raise InputError(
            *(
                f"The sectors of {listing(years)} differ from those of {last_year} ({fault}). Rename or add up sectors "
                "until they match, or leave those years out. A sector that did not exist needs a row and a column of 0."
                for fault, years in years_by_fault.items()
            )
        )


def _absent(labels: Sequence[str], among: Sequence[str]) -> list[str]:
    known = set(map(key, among))
    return [label for label in labels if key(label) not in known]


def _same(labels: Sequence[str], others: Sequence[str]) -> bool:
    return set(map(key, labels)) == set(map(key, others))


def _in_order(table: Table, last: Table) -> Table:
    if table.sectors == last.sectors:
        return table
    order = positions(table.sectors, last.sectors, "sectors")
    return table._with(
        Z=table.Z[np.ix_(order, order)],
        F=table.F[order],
        **{name: getattr(table, name)[:, order] for name in "LMT"},
        sectors=last.sectors,
        satellites={name: row[order] for name, row in table.satellites.items()},
    )


def _with_components(table: Table, last: Table) -> Table:
    """Components in the latest table's order. Where they are not the same ones, totals are split as they are there."""

    def matched(block: Array, labels: Sequence[str], model: Array, wanted: Sequence[str]) -> Array:
        if _same(labels, wanted):
            return block[:, positions(labels, wanted, "components")]
        scaled = model * ratio(table.output, last.output)[:, None]
        return shift(scaled, block.sum(axis=1) - scaled.sum(axis=1))

    return table._with(
        F=matched(table.F, table.demand_labels, last.F, last.demand_labels),
        L=matched(table.L.T, table.value_added_labels, last.L.T, last.value_added_labels).T,
        demand_labels=last.demand_labels,
        value_added_labels=last.value_added_labels,
    )


def _other_components(tables: Mapping[int, Table], last: Table) -> list[str]:
    return [
        f"The components of {block} in {listing(years)} are not those of the latest table, so only their total is used."
        for block, labels in (("final demand", "demand_labels"), ("value added", "value_added_labels"))
        if (years := [year for year, t in tables.items() if not _same(getattr(t, labels), getattr(last, labels))])
    ]


def _breaks(tables: Mapping[int, Table]) -> list[str]:
    """Signs that neighbouring tables were not made in the same way."""
    notes = []
    for (first, before), (second, after) in pairwise(tables.items()):
        if abs(np.log(after.gdp / before.gdp)) > np.log(_suspect_factor(second - first)):
            notes.append(
                f"GDP goes from {figure(before.gdp)} in {first} to {figure(after.gdp)} in {second}. "
                "Check that all tables are in the same units."
            )
        if before.M.any() != after.M.any():
            notes.append(
                f"Only one of the tables for {first} and {second} has a row of imports. "
                "Check that all hold domestic flows, or all total flows."
            )
    return notes


def _suspect_factor(years: int) -> float:
    return min(_SUSPECT_JUMP, _SUSPECT_YEARLY_JUMP**years)
