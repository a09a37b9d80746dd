"""The widths that hold 80% of later figures, weighted by size. Each series counts alike."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.forecast_accuracy.cases import (
    Case,
    for_fitting,
    for_widths,
    forecast_cases,
    projection,
    read_history,
    true_information,
    windows,
)
from iotxl import IotxlError, Table
from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting import information
from iotxl.engine.forecasting.bounds import usual_move
from iotxl.engine.forecasting.forecast import AUTO
from iotxl.engine.forecasting.gdp import expected_gdp, usual_gdp_move
from iotxl.engine.forecasting.information import CALIBRATED_YEARS, Widths
from iotxl.engine.forecasting.paths import log_paths
from iotxl.engine.forecasting.projection_bounds import half_widths

HELD = 0.8
GRID = np.linspace(0, 5, 5001)  # the widths that are tried
OTHER_SPANS = (1, 10)  # in years
# Little, some and much. Every window is tried, since calm and stormy years differ widely, so all kinds would be slow.
SPAN_KINDS = (information.GDP_ALONE, information.VALUE_ADDED, information.EVERY_TOTAL)
Miss = tuple[str, Array, Array]  # what was estimated, the width that each figure needed, and the figures' sizes


class Coverage:
    """The share of figures that each width of the grid would hold, gathered case by case."""

    def __init__(self) -> None:
        self._held: dict[str, dict[object, list[Array]]] = defaultdict(lambda: defaultdict(list))

    def add(self, group: object, what: str, needed: Array, sizes: Array) -> None:
        sizes = np.abs(sizes).ravel()
        by_width = np.bincount(np.searchsorted(GRID, needed.ravel()), sizes, len(GRID) + 1)
        self._held[what][group].append(by_width.cumsum()[:-1] / sizes.sum())

    def widths(self) -> dict[str, float]:
        found = {}
        for what, groups in self._held.items():
            held = np.mean([np.mean(cases, axis=0) for cases in groups.values()], axis=0)
            found[what] = round(float(GRID[np.argmax(held >= HELD)]), 3)
        return found


def log_miss(actual: Array, estimate: Array) -> Array:
    """To six places, so that a total which is met has no miss."""
    return np.abs(np.log(ratio(actual, estimate).clip(min=1e-9))).round(6)


def steps(root: Path) -> None:
    coverage = Coverage()
    for folder in for_fitting(root):
        for case in forecast_cases(folder.name, read_history(folder)):
            for miss in _forecast_misses(case):
                coverage.add((case.series, case.horizon), *miss)
    print("STEPS =", coverage.widths())


def _forecast_misses(case: Case) -> Iterator[Miss]:
    history, actual, n = case.history, case.actual, case.history.size
    table = case.forecaster.projected(case.year, actual.gdp, AUTO).table

    def in_steps(past: Array, came: Array, estimate: Array) -> Array:
        move = usual_move(history.years, log_paths(past), past[-1], case.horizon)
        return ratio(log_miss(came, estimate), move, np.inf)

    output = history.last.output
    yield "flows", in_steps(history.shares[:, :n, :n], actual.Z, table.Z), history.last.Z
    yield "output", in_steps(history.outputs / history.gdp[:, None], actual.output, table.output), output
    indirect = output_multipliers(actual) - 1, output_multipliers(table) - 1
    yield "multipliers", in_steps(history.multipliers - 1, *indirect), output
    gdp_miss = log_miss(np.array([actual.gdp]), np.array([expected_gdp(history, case.year)]))
    yield "GDP", gdp_miss / usual_gdp_move(history, case.horizon), np.ones(1)


def widths(root: Path) -> None:
    coverages: dict[str, Coverage] = defaultdict(Coverage)
    for folder in for_widths(root):
        for last, actual in windows(read_history(folder), CALIBRATED_YEARS, every=2):
            for kind, known in true_information(last, actual).items():
                try:
                    table = projection(last, actual, CALIBRATED_YEARS, known)
                except IotxlError as error:
                    print(f"Left out: {folder.name}, {kind}. {str(error)[:200]}")
                    continue
                for miss in _projection_misses(last, table, actual, kind):
                    coverages[kind].add(folder.name, *miss)
    found = pd.DataFrame({kind: coverage.widths() for kind, coverage in coverages.items()}).T
    print(f"WIDTHS\n{found[list(Widths._fields)].to_string()}")
    print("DOUBT_GIVEN_TOTALS =", found.loc[information.OUTPUT, "GDP"])


def spans(root: Path) -> None:
    """The powers of the years that take the widths at five years to those that a shorter or longer span needs."""
    coverages: dict[tuple[int, str], Coverage] = defaultdict(Coverage)
    for folder in for_widths(root):
        history = read_history(folder)
        for years in (CALIBRATED_YEARS, *OTHER_SPANS):
            for last, actual in windows(history, years):
                truth = true_information(last, actual)
                for kind in SPAN_KINDS:
                    table = projection(last, actual, years, truth[kind])
                    for miss in _projection_misses(last, table, actual, kind):
                        coverages[years, kind].add(folder.name, *miss)
    found = pd.DataFrame({case: coverage.widths() for case, coverage in coverages.items()}).T
    found = found[["output", "multipliers"]].replace(0, np.nan)  # a known output has no width
    for years in OTHER_SPANS:
        powers = np.log(found.loc[years] / found.loc[CALIBRATED_YEARS]) / np.log(years / CALIBRATED_YEARS)
        print(f"Powers from {CALIBRATED_YEARS} years to {years}:", powers.mean().round(2).to_dict())


def _projection_misses(last: Table, table: Table, actual: Table, kind: str) -> Iterator[Miss]:
    unit_widths = {kind: Widths(1, 1, 1)}
    multipliers, kinds = output_multipliers(table), [kind] * len(table.sectors)
    of_output, of_multipliers = half_widths(table, multipliers, kinds, CALIBRATED_YEARS, unit_widths)
    indirect = output_multipliers(actual) - 1, multipliers - 1
    yield "flows", log_miss(actual.Z, table.Z), last.Z
    yield "output", log_miss(actual.output, table.output) / of_output, last.output
    yield "multipliers", log_miss(*indirect) / of_multipliers, last.output
    yield "GDP", log_miss(np.array([actual.gdp]), np.array([table.gdp])), np.ones(1)
