"""Method auto's weights, by least absolute deviations, and what each signal is worth to countries left out."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.forecast_accuracy.cases import LONG, Case, country_of, for_fitting, forecast_cases, read_history
from iotxl.engine.arrays import Array
from iotxl.engine.forecasting.series import IMPORTS_ROW
from iotxl.engine.forecasting.signals import WEIGHTS, signals

SAMPLE = 500  # cells of each case, evenly spaced through the value of Z
NUDGE = 0.1  # of a signal: small enough that its effect after balancing is linear
ROUNDS = 15  # of reweighted least squares, after which the second decimal of a weight no longer moves
SMALLEST_MISS = 0.01  # in logs. Exact hits would otherwise get infinite weight
WILDEST_GROWTH = (0.05, 5)


def observations(case: Case) -> Array:
    """For a sample of cells: the growth of their share of GDP, then each signal's effect once balanced again."""
    history, n = case.history, case.history.size
    sizes = np.abs(history.last.Z).ravel()
    sampled = np.searchsorted(np.cumsum(sizes) / sizes.sum(), (np.arange(SAMPLE) + 0.5) / SAMPLE)
    before = history.shares[-1, :n, :n].ravel()[sampled]
    columns = [case.actual.Z.ravel()[sampled] / case.actual.gdp / before]
    for signal in signals(history, case.year, case.actual.gdp).values():
        cells = case.forecaster.auto.moved(NUDGE * signal)
        after = cells[:n, :n].ravel()[sampled] / cells[n:IMPORTS_ROW].sum()
        columns.append(np.log(after / before) / NUDGE)
    return np.column_stack(columns)


def fitted_weights(growth: Array, effects: Array, importance: Array) -> Array:
    """`growth` has a row for each case, and `effects` a further axis for the signals."""
    came = np.log(growth.clip(*WILDEST_GROWTH)).ravel()
    effects, importance = effects.reshape(len(came), -1), importance.repeat(SAMPLE)
    weights = np.zeros(effects.shape[1])
    for _ in range(ROUNDS):
        weighted = effects.T * (importance / np.abs(came - effects @ weights).clip(min=SMALLEST_MISS))
        weights = np.linalg.solve(weighted @ effects, weighted @ came)
    return weights


def error_left_out(cases: pd.DataFrame, growth: Array, effects: Array) -> float:
    """The error over the baseline's, from long histories, with each country forecast by the others' weights."""
    errors = np.zeros(len(cases))
    for country in cases.country.unique():
        own = (cases.country == country).to_numpy()
        weights = fitted_weights(growth[~own], effects[~own], cases.importance.to_numpy()[~own])
        errors[own] = np.abs(growth[own] - np.exp(effects[own] @ weights)).mean(axis=1)
    long = cases.assign(error=errors)[cases.kind == LONG]
    sums = long.groupby(["series", "horizon"])[["error", "baseline"]].sum()
    return float(np.exp(np.log(sums.error / sums.baseline).mean()))


def described(cases: Sequence[Case], growth: Array) -> pd.DataFrame:
    """Each series and horizon counts alike, and a long history twice as much as another."""
    frame = pd.DataFrame(
        {"series": case.series, "country": country_of(case.series), "kind": case.kind, "horizon": case.horizon}
        for case in cases
    )
    frame["baseline"] = np.abs(growth - 1).mean(axis=1)
    group_error = frame.groupby(["series", "kind", "horizon"]).baseline.transform("sum")
    frame["importance"] = np.where(frame.kind == LONG, 2, 1) / group_error
    return frame


def main(root: Path) -> None:
    cases = [case for folder in for_fitting(root) for case in forecast_cases(folder.name, read_history(folder))]
    samples = np.array([observations(case) for case in cases])
    growth, effects = samples[:, :, 0], samples[:, :, 1:]
    frame = described(cases, growth)
    weights = fitted_weights(growth, effects, frame.importance.to_numpy())
    print("WEIGHTS =", dict(zip(WEIGHTS, weights.round(2).tolist(), strict=True)))
    with_all = error_left_out(frame, growth, effects)
    print(f"Error over the baseline's, with each country left out of the fit: {with_all:.4f}")
    for index, name in enumerate(WEIGHTS):
        without = error_left_out(frame, growth, np.delete(effects, index, axis=2))
        print(f"  without {name}: {without - with_all:+.4f}")
