"""80% bounds on the output and multipliers of a projected table. They take the scenario's assumptions as true.

A projection has no history to learn from. So a sector's bounds are the errors that real tables showed five years on,
given the same kind of information (see `information`), adjusted for the sector's size and for the years ahead.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array
from iotxl.engine.forecasting.information import CALIBRATED_YEARS, WIDTHS, Widths, kinds_of_information
from iotxl.engine.forecasting.paths import HORIZON_POWER
from iotxl.engine.forecasting.result import Interval
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.scenarios.scenario import LEVEL, Assumption, Scenario
from iotxl.engine.tables.table import Table

# Small sectors stray further. Widths are for a sector with the usual share of all output, and go as a power of it.
_USUAL_SHARE = 0.03
_SMALLEST_SHARE = 1e-4  # too few real sectors are smaller, or larger than the next, to show that the pattern goes on
_LARGEST_SHARE = 0.15
_OUTPUT_SIZE_POWER = -0.2
_MULTIPLIER_SIZE_POWER = -0.05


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
    of_output, of_multipliers = half_widths(table, information, years_ahead)
    is_new = (base.output == 0) & (table.output > 0)
    of_output[is_new] = of_multipliers[is_new] = np.nan

    multipliers = output_multipliers(table)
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
    table: Table, information: Sequence[str], years_ahead: int, widths: Mapping[str, Widths] = WIDTHS
) -> tuple[Array, Array]:
    """Of the bounds on the log of each sector's output, and on the log of its multiplier less 1."""
    size = (table.output / table.output.sum()).clip(_SMALLEST_SHARE, _LARGEST_SHARE) / _USUAL_SHARE
    time = (years_ahead / CALIBRATED_YEARS) ** HORIZON_POWER
    of_output = np.array([widths[kind].output for kind in information])
    of_multipliers = np.array([widths[kind].multipliers for kind in information])
    return of_output * size**_OUTPUT_SIZE_POWER * time, of_multipliers * size**_MULTIPLIER_SIZE_POWER * time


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
