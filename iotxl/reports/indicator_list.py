"""Every indicator as a tidy list: one figure a record. Nothing here draws."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from iotxl.engine.analysis.decomposition import DRIVERS
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.adjustment import ALL
from iotxl.reports import measures, price_measures
from iotxl.reports.results import Results

COLUMNS = ("Scenario", "Year", "Sector", "Measure", "Value")


@dataclass(frozen=True)
class IndicatorList:
    """Five columns of equal length. `pandas.DataFrame(vars(indicators))` makes a frame of them."""

    scenario: list[str]
    year: list[int]
    sector: list[str]
    measure: list[str]
    value: Array


def indicator_list(results: Results) -> IndicatorList:
    """The figures of the base and of every scenario. Those of the whole economy have the sector "All".

    A figure that does not exist, such as the multiplier of an idle sector, has no record.
    """
    scenarios: list[str] = []
    years: list[int] = []
    sectors: list[str] = []
    names: list[str] = []
    values = []
    is_priced = price_measures.is_priced(results)
    for before, result in _with_earlier(results):
        national, by_sector = _of_economy(results, before, result), _of_sectors(results, result)
        if is_priced:
            national |= price_measures.of_economy(result.valued)
            by_sector |= price_measures.of_sectors(result.valued)
        blocks = [([ALL], name, np.array([value])) for name, value in national.items()]
        blocks += [(result.table.sectors, name, figures) for name, figures in by_sector.items()]
        for labels, name, figures in blocks:
            exists = np.isfinite(figures)
            count = int(exists.sum())
            scenarios += [result.scenario] * count
            years += [result.year] * count
            sectors += compress(labels, exists.tolist())
            names += [name] * count
            values.append(figures[exists])
    return IndicatorList(scenarios, years, sectors, names, np.concatenate(values))


def _with_earlier(results: Results) -> Iterator[tuple[Projected | None, Projected]]:
    """Each result, after the one that it grew from."""
    yield None, results.base
    for path in results.paths:
        yield from zip([results.base, *path], path, strict=False)


def _of_economy(results: Results, before: Projected | None, result: Projected) -> dict[str, float]:
    table = result.table
    figures = dict(results.national[result.name])
    if before:
        figures[measures.GROWTH] = measures.yearly_growth(before, result)
    for column, total in measures.spending(table).items():
        figures[f"Expenditure: {table.demand_labels[column]}"] = total
    for target in results.targets:
        figures[f"Target: {target.indicator.name}"] = target.indicator.of(result)
    return figures


def _of_sectors(results: Results, result: Projected) -> dict[str, Array]:
    table = result.table
    figures = dict(results.by_sector[result.name])
    parts = [
        (measures.FINAL_DEMAND, table.demand_labels, table.F.T),
        (measures.VALUE_ADDED, table.value_added_labels, table.L),
    ]
    if result is not results.base:
        parts.append(("Change in output", list(DRIVERS), results.drivers[result.name].T))
    for whole, labels, rows in parts:
        figures |= {f"{whole}: {label}": row for label, row in zip(labels, rows, strict=True)}
    return figures
