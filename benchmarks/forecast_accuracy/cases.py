"""Which countries are used for what, and the forecasts and projections that are tried on each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from iotxl import Table, read_table
from iotxl.engine.forecasting import information
from iotxl.engine.forecasting.forecast import SCALED, Forecaster
from iotxl.engine.forecasting.known import KnownTotal
from iotxl.engine.forecasting.meeting import meeting
from iotxl.engine.forecasting.series import History, checked_history
from iotxl.engine.forecasting.true_totals import TrueTotals
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.variables import FINAL_DEMAND, OUTPUT, VALUE_ADDED

# A country is set aside unless it has shaped the method. Those of series/ did from the start, and these two by
# showing that a smooth history can mislead.
ALSO_SEEN = ("CHE", "SGP")
SAME_COUNTRY = {"SCO": "GBR"}
LONG, SHORT, SPARSE = "5 or more yearly tables", "2 to 4 yearly tables", "every 3rd or 5th year"
HORIZONS = (1, 3, 5)
BROAD_SECTORS = 8
OECD_BROAD_SECTORS = [1, 4, 20, 21, 22, 25, 31]  # where each one after agriculture starts, among the OECD's 36


def country_of(series: str) -> str:
    code = series.rpartition("_")[2]
    return SAME_COUNTRY.get(code, code)


def for_fitting(root: Path) -> list[Path]:
    return [*sorted((root / "series").iterdir()), *(root / "complete" / country for country in ALSO_SEEN)]


def set_aside(root: Path) -> list[Path]:
    seen = {country_of(folder.name) for folder in for_fitting(root)}
    return [folder for folder in sorted((root / "complete").iterdir()) if folder.name not in seen]


def for_widths(root: Path) -> list[Path]:
    """The fitting countries, and every second one of those set aside, in the alphabetical order of their codes.

    The fitting countries alone are larger and steadier than most, and gave bounds that were too narrow for others.
    """
    return [*for_fitting(root), *set_aside(root)[1::2]]


def never_fitted(root: Path) -> list[Path]:
    """The countries on which to score whatever rests on the widths of a projection's bounds."""
    fitted = for_widths(root)
    return [folder for folder in set_aside(root) if folder not in fitted]


def read_history(folder: Path) -> History:
    return checked_history({int(path.stem): read_table(path) for path in folder.glob("[12]*.csv")})


@dataclass(frozen=True)
class Case:
    """A table to be forecast, and a forecaster that has some of the tables before it."""

    series: str
    kind: str
    forecaster: Forecaster
    horizon: int
    actual: Table

    @property
    def history(self) -> History:
        return self.forecaster.history

    @property
    def year(self) -> int:
        return self.history.years[-1] + self.horizon


def forecast_cases(series: str, whole: History) -> Iterator[Case]:
    tables = dict(zip(whole.years, whole.tables, strict=True))
    for kind, years in _histories(whole.years):
        forecaster = Forecaster(History(years, [tables[year] for year in years]))
        for horizon in HORIZONS:
            if actual := tables.get(years[-1] + horizon):
                yield Case(series, kind, forecaster, horizon, actual)


def _histories(years: list[int]) -> Iterator[tuple[str, list[int]]]:
    """The years that a user might have, at each origin. Short and sparse histories take turns."""
    for count in range(2, len(years)):
        known = years[:count]
        if count >= 5:
            yield LONG, known
        if count % 2:
            yield SHORT, known[-(2 + count % 3) :]
            continue
        spacing = 3 if count % 4 else 5
        sparse = known[::-spacing][::-1]
        if len(sparse) > 1:
            yield SPARSE, sparse


def windows(whole: History, years_ahead: int, every: int = 1) -> Iterator[tuple[Table, Table]]:
    """Pairs of a base table and the one some years later, from a history of yearly tables."""
    return zip(whole.tables[:-years_ahead:every], whole.tables[years_ahead::every], strict=True)


def true_information(last: Table, actual: Table) -> dict[str, list[KnownTotal]]:
    """The true totals of each kind of information, for every sector."""
    truth = TrueTotals(last, actual)
    totals, demand = truth.demand_totals(), truth.by_sector(FINAL_DEMAND)
    value_added, output = truth.by_sector(VALUE_ADDED), truth.by_sector(OUTPUT)
    return {
        information.GDP_ALONE: [],
        information.DEMAND_TOTALS: totals + truth.gdp(),
        information.GROUP: totals + truth.by_group(VALUE_ADDED, _broad_sectors(len(last.sectors))),
        information.DEMAND: demand + truth.gdp(),
        information.VALUE_ADDED: totals + value_added,
        information.DEMAND_AND_VALUE_ADDED: demand + value_added,
        information.OUTPUT: totals + output,
        information.OUTPUT_AND_VALUE_ADDED: value_added + output,
        information.EVERY_TOTAL: totals + value_added + output,
    }


def projection(last: Table, actual: Table, years_ahead: int, known: Sequence[KnownTotal]) -> Table:
    """One table projected with some true totals, as a scenario would be. Without any, it is scaled to the true GDP."""
    if known:
        return meeting(known, last, 2000, 2000 + years_ahead).table
    return Forecaster(History([1999, 2000], [last, last])).projected(2000 + years_ahead, actual.gdp, SCALED).table


def _broad_sectors(count: int) -> list[Selection]:
    """The OECD's usual broad sectors, or else as many runs of neighbours."""
    parts = np.array_split(np.arange(count), OECD_BROAD_SECTORS if count == 36 else BROAD_SECTORS)
    return [Selection(f"Broad sector {number}", tuple(part.tolist())) for number, part in enumerate(parts, 1)]
