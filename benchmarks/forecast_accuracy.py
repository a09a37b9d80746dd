"""Choose method auto's settings by leaving whole countries out, and print the figures of docs/forecasting.md.

usage: IOTXL_TABLES=FOLDER python benchmarks/forecast_accuracy.py

FOLDER/series holds a folder of yearly tables for each series, whose name ends in a country code. Each country is
forecast with weights and widths fitted to the others alone. Those fitted to all countries are the ones iotxl ships.
"""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from iotxl import Table, read_table
from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.auto import WEIGHTS
from iotxl.engine.forecasting.backtest import share_inside
from iotxl.engine.forecasting.bounds import WIDTHS, usual_gdp_move, usual_move
from iotxl.engine.forecasting.forecast import AUTO, LONG_WANG, SCALED, Forecaster
from iotxl.engine.forecasting.paths import log_paths
from iotxl.engine.forecasting.series import History, checked_history, table_of
from iotxl.engine.updating.update import update

HORIZONS = (1, 3, 5, 10)
FITTED_HORIZON = 5
SAMPLE = 300  # cells of each case, drawn in proportion to size
LONG, SHORT, SPARSE = "5 or more yearly tables", "2 to 4 yearly tables", "every 3rd or 5th year"
GRID = np.linspace(0.5, 4, 71)  # the widths that are tried
SAME_COUNTRY = {"SCO": "GBR"}
NAMED = ("scotgov_SCO", "bea2021_USA")


@dataclass(frozen=True)
class Case:
    series: str
    kind: str
    forecaster: Forecaster
    horizon: int
    actual: Table

    @property
    def country(self) -> str:
        code = self.series.rpartition("_")[2]
        return SAME_COUNTRY.get(code, code)

    @property
    def year(self) -> int:
        return self.forecaster.history.years[-1] + self.horizon


def histories(years: list[int]) -> Iterator[tuple[str, list[int]]]:
    """The years that a user might have, at each origin."""
    for count in range(2, len(years)):
        known = years[:count]
        if count >= 5:
            yield LONG, known
        yield SHORT, known[-(2 + count % 3) :] if count >= 5 else known
        if len(sparse := known[:: -3 if count % 2 else -5][::-1]) > 1:
            yield SPARSE, sparse


def read_cases(folder: Path) -> Iterator[Case]:
    whole = checked_history({int(path.stem): read_table(path) for path in folder.glob("[12]*.csv")})
    tables = dict(zip(whole.years, whole.tables, strict=True))
    for kind, years in histories(whole.years):
        forecaster = Forecaster(History(years, [tables[year] for year in years]))
        for horizon in HORIZONS:
            if actual := tables.get(years[-1] + horizon):
                yield Case(folder.name, kind, forecaster, horizon, actual)


def observations(case: Case, rng: np.random.Generator) -> Array:
    """For a sample of cells: the log change that came, then each signal's effect once the table is balanced again."""
    auto, last = case.forecaster.auto, case.forecaster.history.last
    cells = rng.choice(last.Z.size, SAMPLE, p=np.abs(last.Z).ravel() / np.abs(last.Z).sum())

    def change(table: Table) -> Array:
        return np.log((table.Z.ravel()[cells] / table.gdp / (last.Z.ravel()[cells] / last.gdp)).clip(0.05, 5))

    signals = auto.signals(case.year, case.actual.gdp)
    effects = (10 * change(table_of(auto.moved(signals[name] / 10), last, 1)) for name in WEIGHTS)
    return np.column_stack([change(case.actual), *effects])


def fit_weights(cases: list[Case], samples: list[Array]) -> dict[str, float]:
    """Least absolute deviations, by reweighted least squares. Each series, kind of history and horizon counts alike."""
    rows = np.vstack(samples)
    came, signals = rows[:, 0], rows[:, 1:]
    groups = np.unique([f"{c.series} {c.kind} {c.horizon}" for c in cases], return_inverse=True)[1].repeat(SAMPLE)
    importance = 1 / np.bincount(groups, np.abs(came))[groups]
    weights = np.zeros(len(WEIGHTS))
    for _ in range(15):
        weighted = signals.T * importance / np.abs(came - signals @ weights).clip(min=0.004)
        weights = np.linalg.solve(weighted @ signals, weighted @ came)
    return dict(zip(WEIGHTS, weights.round(2).tolist(), strict=True))


def coverage_by_width(case: Case) -> Array:
    """For each kind of figure, the share that each width of the grid would hold, around the shipped forecast."""
    history, actual, horizon = case.forecaster.history, case.actual, case.horizon
    table, n = case.forecaster.table(case.year, actual.gdp, AUTO)[0], len(actual.sectors)

    def held(past: Array, estimate: Array, came: Array, sizes: Array) -> Array:
        move = usual_move(history.years, log_paths(past), past[-1], horizon)
        needed = ratio(np.abs(np.log(ratio(came, estimate).clip(min=1e-9))), move, np.inf).ravel()
        return (
            np.bincount(np.searchsorted(GRID, needed), np.abs(sizes).ravel(), len(GRID) + 1).cumsum()[:-1]
            / np.abs(sizes).sum()
        )

    gdp_error = abs(np.log(actual.gdp / case.forecaster.expected_gdp(case.year)))
    x = history.last.output
    return np.array(
        [
            held(history.shares[:, :n, :n], table.Z, actual.Z, history.last.Z),
            held(history.outputs / history.gdp[:, None], table.output, actual.output, x),
            held(history.multipliers - 1, output_multipliers(table) - 1, output_multipliers(actual) - 1, x),
            gdp_error <= GRID * usual_gdp_move(history.years, history.gdp, horizon),
        ]
    )


def fit_widths(cases: list[Case], coverages: list[Array]) -> dict[str, float]:
    """The widths that hold 80%, as a mean over series and horizons."""
    groups = np.unique([f"{c.series} {c.horizon}" for c in cases], return_inverse=True)[1]
    means = np.average(coverages, axis=0, weights=1 / np.bincount(groups)[groups])
    return {kind: round(float(np.interp(0.8, held, GRID)), 2) for kind, held in zip(WIDTHS, means, strict=True)}


def score(case: Case, weights: dict[str, float], widths: dict[str, float]) -> dict[str, float | str]:
    history, actual = case.forecaster.history, case.actual
    forecaster, last, multipliers = Forecaster(history, weights, widths), history.last, output_multipliers(actual)
    auto, blind = forecaster.forecast(case.year, actual.gdp), forecaster.forecast(case.year)
    tables = {method: forecaster.table(case.year, actual.gdp, method)[0] for method in (SCALED, LONG_WANG)}
    tables |= {AUTO: auto.table, "auto, GDP unknown": blind.table}
    tables["scaled, GDP unknown"] = forecaster.table(case.year, blind.table.gdp, SCALED)[0]
    for method in ("joint", "hybrid"):
        tables[method] = update(last, actual.final_demand, actual.value_added, actual.M, actual.T, method=method).table
    row: dict[str, float | str] = {"kind": case.kind, "horizon": case.horizon, "series": case.series}
    row |= {f"Z|{name}": np.abs(t.Z - actual.Z).sum() / np.abs(actual.Z).sum() for name, t in tables.items()}
    for name in (SCALED, AUTO, LONG_WANG):
        row[f"output|{name}"] = np.abs(tables[name].output - actual.output).sum() / actual.output.sum()
        off = np.abs(output_multipliers(tables[name]) / multipliers - 1)
        row[f"multipliers|{name}"] = np.average(off, weights=actual.output)
    return row | {
        "held|cells": share_inside(auto.lower, auto.upper, actual.Z, last.Z),
        "held|cells, unweighted": share_inside(auto.lower, auto.upper, actual.Z, np.sign(last.Z)),
        "held|cells, GDP unknown": share_inside(blind.lower, blind.upper, actual.Z, last.Z),
        "held|output": share_inside(auto.output_lower, auto.output_upper, actual.output, last.output),
        "held|multipliers": share_inside(auto.multiplier_lower, auto.multiplier_upper, multipliers, last.output),
        "held|GDP": float(blind.gdp_lower <= actual.gdp <= blind.gdp_upper),
        "held|(trend weight)": auto.trend_weight,
    }


def report(rows: pd.DataFrame) -> None:
    means = rows.groupby(["kind", "horizon", "series"]).mean()

    def part(name: str) -> pd.DataFrame:
        return means.filter(like=f"{name}|").rename(columns=lambda column: column.partition("|")[2])

    def show(title: str, frame: pd.DataFrame, geometric: bool = False) -> None:
        values = np.log(frame) if geometric else frame
        average = values.groupby(["kind", "horizon"]).mean()
        print(f"\n{title}\n{(np.exp(average) if geometric else average).round(3).to_string()}")
        print(frame.loc[LONG].query(f"series in {NAMED}").swaplevel().sort_index().round(3).to_string())

    show("Error of Z, the baseline", part("Z")[[SCALED]])
    for name in ("Z", "output", "multipliers"):
        relative = part(name).div(part(name)[SCALED], axis=0).drop(columns=SCALED)
        show(f"Error of {name} over the baseline's (geometric mean over series)", relative, geometric=True)
    show("Share inside the 80% bounds", part("held"))
    each = pd.concat({AUTO: part("Z")[AUTO] / part("Z")[SCALED], "held": part("held")["cells"]}, axis=1).loc[LONG]
    print(f"\nEach series, with {LONG}\n{each.unstack('horizon').round(3).to_string()}")


def main() -> None:
    folder = Path(os.environ.get("IOTXL_TABLES", "")) / "series"
    if not folder.is_dir():
        raise SystemExit(__doc__)
    cases = [case for series in sorted(folder.iterdir()) if series.is_dir() for case in read_cases(series)]
    fitted, rng = [case for case in cases if case.horizon <= FITTED_HORIZON], np.random.default_rng(0)
    samples = [observations(case, rng) for case in fitted]
    coverages = [coverage_by_width(case) for case in fitted]
    rows = []
    for country in (None, *sorted({case.country for case in cases})):
        kept = [i for i, case in enumerate(fitted) if case.country != country]
        others = [fitted[i] for i in kept]
        weights = fit_weights(others, [samples[i] for i in kept])
        widths = fit_widths(others, [coverages[i] for i in kept])
        print(f"Without {country}:" if country else "All countries:", weights, widths, flush=True)
        rows += [score(case, weights, widths) for case in cases if case.country == country]
    print(f"\n{len(rows):,} forecasts, each with its own country left out of the fit.")
    report(pd.DataFrame(rows))


if __name__ == "__main__":
    main()
