"""80% bounds on the output and multipliers of a projected table. They take the scenario's assumptions as true.

A projection has no history to learn from. So a sector's bounds are the errors that real tables showed five years on,
given the same kind of information (see `information`), adjusted for its size, its multiplier and the years ahead.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array
from iotxl.engine.forecasting.information import (
    CALIBRATED_YEARS,
    DEMAND_AND_VALUE_ADDED,
    VALUE_ADDED,
    WIDTHS,
    Widths,
    kinds_of_information,
)
from iotxl.engine.forecasting.result import Interval
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.scenarios.scenario import LEVEL, Assumption, Scenario
from iotxl.engine.tables.table import Table

# The widths of `information` are for a usual sector. Others' go as powers of its figures, which are slopes of the 80th
# percentile of real errors. Too few real sectors lie outside each range to show that the pattern goes on there.
# Each power of the years is the mean of those that real errors show from five years to one, and to ten.
_USUAL_SHARE = 0.03  # of all output
_SHARE_RANGE = (1e-4, 0.15)
_USUAL_INDIRECT = 0.6  # the multiplier less 1
_INDIRECT_RANGE = (0.1, 2.0)


class _Powers(NamedTuple):
    share: float
    indirect: float
    years: float


_OUTPUT = _Powers(share=-0.25, indirect=0.0, years=0.53)  # small sectors stray further
_OUTPUT_GIVEN_VALUE_ADDED = _Powers(share=-0.25, indirect=0.55, years=0.53)  # only what a sector buys is in doubt
_MULTIPLIER = _Powers(share=-0.08, indirect=-0.4, years=0.44)  # a small indirect effect changes by a larger part


@dataclass(frozen=True, kw_only=True)
class ProjectedBounds:
    """The bounds on one projected table. They are NaN for a sector that is new, since no real error tells of that.

    `information` is the kind that the scenario states about each sector.
    """

    result: Projected
    years_ahead: int
    information: Sequence[str]
    multipliers: Array
    output_bounds: Interval
    multiplier_bounds: Interval


def scenario_bounds(scenario: Scenario, result: Projected, base: Table, table_year: int) -> ProjectedBounds:
    """The bounds on one of a scenario's tables. `table_year` is that of the latest real table behind its `base`."""
    table, years_ahead = result.table, result.year - table_year
    information = kinds_of_information(table, _rows_that_fix(result.year, scenario.assumptions, table_year))
    multipliers = output_multipliers(table)
    of_output, of_multipliers = half_widths(table, multipliers, information, years_ahead)
    is_new = (base.output == 0) & (table.output > 0)
    of_output[is_new] = of_multipliers[is_new] = np.nan

    indirect = _around(multipliers - 1, of_multipliers)
    return ProjectedBounds(
        result=result,
        years_ahead=years_ahead,
        information=information,
        multipliers=multipliers,
        output_bounds=_around(table.output, of_output),
        multiplier_bounds=Interval(indirect.lower + 1, indirect.upper + 1),
    )


def half_widths(
    table: Table,
    multipliers: Array,
    information: Sequence[str],
    years_ahead: int,
    widths: Mapping[str, Widths] = WIDTHS,
) -> tuple[Array, Array]:
    """Of the bounds on the log of each sector's output, and on the log of its multiplier less 1."""
    share = (table.output / table.output.sum()).clip(*_SHARE_RANGE) / _USUAL_SHARE
    indirect = (multipliers - 1).clip(*_INDIRECT_RANGE) / _USUAL_INDIRECT
    years = years_ahead / CALIBRATED_YEARS

    def pattern(powers: _Powers) -> Array:
        return np.asarray(share**powers.share * indirect**powers.indirect * years**powers.years)

    has_value_added = np.isin(information, [VALUE_ADDED, DEMAND_AND_VALUE_ADDED])
    output_pattern = np.where(has_value_added, pattern(_OUTPUT_GIVEN_VALUE_ADDED), pattern(_OUTPUT))
    of_output = np.array([widths[kind].output for kind in information])
    of_multipliers = np.array([widths[kind].multipliers for kind in information])
    return of_output * output_pattern, of_multipliers * pattern(_MULTIPLIER)


def _rows_that_fix(year: int, rows: Sequence[Assumption], table_year: int) -> list[Assumption]:
    """The rows that fix a figure in `year`. A rate does so only if the figure was fixed at the start of its window."""
    fixed_until: dict[object, int] = {}
    fixing = []
    for row in sorted(rows, key=lambda row: row.start):
        figure = (row.variable, row.sectors)
        until = fixed_until.get(figure, table_year)
        if row.unit == LEVEL or row.start <= until:
            fixed_until[figure] = max(until, row.year)
            if row.start < year <= row.year:
                fixing.append(row)
    return fixing


def _around(centre: Array, half_width: Array) -> Interval:
    factor = np.exp(half_width)
    ends = centre / factor, centre * factor
    return Interval(np.minimum(*ends), np.maximum(*ends))
