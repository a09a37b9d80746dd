"""Accuracy on the countries that had no part in fitting the method, and coverage on those with none in the bounds."""

from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.forecast_accuracy.cases import (
    LONG,
    Case,
    forecast_cases,
    never_fitted,
    projection,
    read_history,
    set_aside,
    true_information,
    windows,
)
from iotxl import IotxlError, Table
from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.forecasting import information
from iotxl.engine.forecasting.backtest import share_inside
from iotxl.engine.forecasting.forecast import LONG_WANG, SCALED, TREND
from iotxl.engine.forecasting.projection_bounds import half_widths
from iotxl.engine.forecasting.result import Forecast
from iotxl.engine.forecasting.series import History

Row = dict[str, float | str]
PROJECTED_YEARS = (1, 3, 5, 10)
KNOWN = (
    information.DEMAND_TOTALS,
    information.VALUE_ADDED,
    information.OUTPUT_AND_VALUE_ADDED,
    information.EVERY_TOTAL,
)


def error(table: Table, actual: Table) -> float:
    return float(np.abs(table.Z - actual.Z).sum() / np.abs(actual.Z).sum())


def forecast_rows(case: Case) -> Iterator[Row]:
    forecaster, actual, last = case.forecaster, case.actual, case.history.last
    made: dict[str, Forecast] = {f"auto, {case.kind}": forecaster.forecast(case.year, actual.gdp)}
    if case.kind == LONG:
        made["auto, GDP unknown"] = forecaster.forecast(case.year)
        made |= {method: forecaster.forecast(case.year, actual.gdp, method) for method in (TREND, LONG_WANG)}
        truth = true_information(last, actual)
        for kind in KNOWN:
            try:
                made[f"auto + {kind}"] = forecaster.forecast(case.year, known=truth[kind])
            except IotxlError as refusal:
                print(f"Left out: {case.series} {case.year}, {kind}. {str(refusal)[:200]}")
    baseline = error(forecaster.projected(case.year, actual.gdp, SCALED).table, actual)
    multipliers = output_multipliers(actual)
    for name, one in made.items():
        yield {
            "method": name,
            "series": case.series,
            "horizon": case.horizon,
            "error": error(one.table, actual),
            "baseline": baseline,
            "flows": share_inside(one.lower, one.upper, actual.Z, last.Z),
            "output": share_inside(one.output_lower, one.output_upper, actual.output, last.output),
            "multipliers": share_inside(one.multiplier_lower, one.multiplier_upper, multipliers, last.output),
        }


def projection_rows(series: str, history: History) -> Iterator[Row]:
    for years_ahead in PROJECTED_YEARS:
        for last, actual in windows(history, years_ahead):
            for kind, known in true_information(last, actual).items():
                try:
                    table = projection(last, actual, years_ahead, known)
                except IotxlError as refusal:
                    print(f"Left out: {series}, {kind}. {str(refusal)[:200]}")
                    continue
                case: Row = {"kind": kind, "series": series, "horizon": years_ahead}
                yield case | held_by_projection(last, table, actual, kind, years_ahead)


def held_by_projection(last: Table, table: Table, actual: Table, kind: str, years_ahead: int) -> Row:
    widths = half_widths(table, output_multipliers(table), [kind] * len(table.sectors), years_ahead)
    estimates = table.output, output_multipliers(table) - 1
    came = actual.output, output_multipliers(actual) - 1
    held: Row = {}
    for name, estimate, figure, width in zip(("output", "multipliers"), estimates, came, widths, strict=True):
        factor = np.exp(width + 1e-6)  # a stated output is met to within this
        held[name] = share_inside(estimate / factor, estimate * factor, figure, last.output)
        held[f"{name}, unweighted"] = share_inside(estimate / factor, estimate * factor, figure, np.sign(last.output))
    return held


def forecast_summary(rows: pd.DataFrame, unfitted: Collection[str]) -> pd.DataFrame:
    """The error over the baseline's is a geometric mean over countries. The worst is that of a single forecast.

    Coverage is that of the `unfitted` countries, since known totals narrow a forecast's bounds by the fitted widths.
    """
    means = rows.groupby(["method", "horizon", "series"]).mean()
    by_method = ["method", "horizon"]
    is_unfitted = means.index.get_level_values("series").isin(unfitted)
    summary = means.loc[is_unfitted, ["flows", "output", "multipliers"]].groupby(by_method).mean()
    summary["baseline"] = means.baseline.groupby(by_method).mean()
    summary["over baseline"] = np.exp(np.log(means.error / means.baseline).groupby(by_method).mean())
    summary["worst"] = (rows.error / rows.baseline).groupby([rows.method, rows.horizon]).max()
    summary["forecasts"] = rows.groupby(by_method).size()
    return summary


def main(root: Path) -> None:
    histories = {folder.name: read_history(folder) for folder in set_aside(root)}
    unfitted = [folder.name for folder in never_fitted(root)]
    print("Errors are those of:", *histories)
    print("Shares inside the bounds are those of:", *unfitted)
    cases = (case for series, history in histories.items() for case in forecast_cases(series, history))
    forecasts = pd.DataFrame(row for case in cases for row in forecast_rows(case))
    print("\nForecasts: error of Z, and the share of each kind of figure inside the 80% bounds")
    print(forecast_summary(forecasts, unfitted).round(3).to_string(), flush=True)

    projections = pd.DataFrame(row for series in unfitted for row in projection_rows(series, histories[series]))
    held = projections.drop(columns="series").groupby(["kind", "horizon"], sort=False).mean()
    print(f"\nProjections: the share inside the 80% bounds\n{held.unstack().round(3).to_string()}")

    is_open = (projections.horizon == information.CALIBRATED_YEARS) & (projections.kind == information.GDP_ALONE)
    by_country = projections[is_open].groupby("series")[["output", "multipliers"]].mean()
    print(f"\nThe same by country, five years ahead, with GDP alone\n{by_country.round(2).to_string()}")
