"""A history of tables: checked, balanced, and with the same sectors and components in the same order."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array
from iotxl.engine.forecasting.alignment import aligned, other_components, require_same_sectors
from iotxl.engine.forecasting.paths import log_paths
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.balance import Adjusted, balance
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, Problems, located
from iotxl.limits import FIRST_YEAR, LAST_YEAR
from iotxl.text import figure, listing

IMPORTS_ROW, TAXES_ROW = -2, -1  # of `cells_of`
# GDP that changes by a larger factor than these suggests a change of units.
_SUSPECT_JUMP = 50
_SUSPECT_YEARLY_JUMP = 2
JUMP = "Total value added goes from"  # how the note on such a change begins


@dataclass(frozen=True)
class History:
    """Balanced tables in the order of their years. `adjustments` are what balancing changed in each year.

    Here, as in all forecasting code, `gdp` is total value added, which every table has.
    """

    years: list[int]
    tables: list[Table]
    adjustments: dict[int, list[Adjustment]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def last(self) -> Table:
        return self.tables[-1]

    @property
    def size(self) -> int:
        """The number of sectors."""
        return len(self.last.sectors)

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

    @cached_property
    def cell_paths(self) -> Array:
        """The `log_paths` of those shares."""
        return log_paths(self.shares)

    @cached_property
    def size_paths(self) -> Array:
        """The `log_paths` of each sector's output over GDP."""
        return log_paths(self.outputs / self.gdp[:, None])


def cells_of(table: Table) -> Array:
    """The cells that must balance, as one matrix: F to the right of Z, and L, M and T below it."""
    primary = np.vstack([table.L, table.M, table.T])
    corner = np.zeros((len(primary), table.F.shape[1]))
    return np.block([[table.Z, table.F], [primary, corner]])


def table_of(cells: Array, like: Table, gdp: float) -> Table:
    """The reverse of `cells_of`, scaled to a GDP, with the labels of another table."""
    n = len(like.sectors)
    cells = cells * (gdp / cells[n:IMPORTS_ROW].sum())
    return Table(
        Z=cells[:n, :n],
        F=cells[:n, n:],
        L=cells[n:IMPORTS_ROW, :n],
        M=cells[IMPORTS_ROW, :n],
        T=cells[TAXES_ROW, :n],
        sectors=like.sectors,
        demand_labels=like.demand_labels,
        value_added_labels=like.value_added_labels,
    )


def whole_year(value: object, name: str) -> int:
    """A year, from whatever the caller passed as `name`."""
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = np.nan
    if FIRST_YEAR <= number <= LAST_YEAR and number.is_integer():
        return int(number)
    shown = value
    if isinstance(value, str):
        shown = f'"{value}"'
    elif np.isfinite(number):
        shown = f"{number:.15g}"
    raise InputError(f"{name} is {shown}, which is not a year. Give four digits, such as 2030.")


def checked_history(tables: Mapping[int, Table], *, force: bool = False) -> History:
    """The history of {year: table}, in the order and spelling of the latest. `force` closes any gap in balance."""
    problems = Problems()
    results: dict[int, Adjusted] = {}
    for year, table in _by_year(tables).items():
        with problems.collect(), located(f"The {year} table"):
            results[year] = _balanced(table, force)
    problems.raise_any()

    balanced = {year: result.table for year, result in results.items()}
    require_same_sectors(balanced)
    last = balanced[max(balanced)]
    return History(
        years=list(balanced),
        tables=[aligned(table, last) for table in balanced.values()],
        adjustments={year: result.adjustments for year, result in results.items()},
        notes=[*_breaks(balanced), *other_components(balanced), *_uneven_detail(balanced)],
    )


def _by_year(tables: Mapping[int, Table]) -> dict[int, Table]:
    if not isinstance(tables, Mapping):
        raise InputError(f"The history must be a dict of {{year: iotxl.Table}}, not {type(tables).__name__}.")
    by_year = {whole_year(year, "A key of the history"): table for year, table in tables.items()}
    if len(by_year) < len(tables):
        raise InputError("The history has two tables for one year. Keep one.")
    if len(by_year) < 2:
        found = f"only the table for {min(by_year)}" if by_year else "no table"
        raise InputError(f"The history has {found}. A forecast needs tables for at least two years.")
    return {year: by_year[year] for year in sorted(by_year)}


def _balanced(table: Table, force: bool) -> Adjusted:
    result = balance(table, force=force)
    if result.table.gdp <= 0:
        raise InputError(f"its value added adds up to {figure(result.table.gdp)}. GDP must be above zero: check L.")
    return result


def _breaks(tables: Mapping[int, Table]) -> list[str]:
    """Signs that neighbouring tables were not made in the same way."""
    notes = []
    for (first, before), (second, after) in pairwise(tables.items()):
        suspect = min(_SUSPECT_JUMP, _SUSPECT_YEARLY_JUMP ** (second - first))
        if abs(np.log(after.gdp / before.gdp)) > np.log(suspect):
            notes.append(
                f"{JUMP} {figure(before.gdp)} in {first} to {figure(after.gdp)} in {second}. "
                "Check that all tables are in the same units."
            )
        if before.M.any() != after.M.any():
            notes.append(
                f"Only one of the tables for {first} and {second} has a row of imports. "
                "Check that all hold domestic flows, or all total flows."
            )
    return notes


def _uneven_detail(tables: Mapping[int, Table]) -> list[str]:
    """What becomes of the optional blocks that only some years have."""
    latest = max(tables)
    years_with = {
        "final users' imports and taxes": [year for year, table in tables.items() if table.is_complete],
        "an import matrix": [year for year, table in tables.items() if table.import_matrix is not None],
    }
    notes = []
    for detail, years in years_with.items():
        if not years or len(years) == len(tables):
            continue
        if latest in years:
            notes.append(f"The history has {detail} only for {listing(years)}, so other years do not move that part.")
        else:
            notes.append(f"The history has {detail} for {listing(years)} but not {latest}, so the forecast has none.")
    return notes
