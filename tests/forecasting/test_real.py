"""Safety, accuracy and coverage on real tables."""

from collections import defaultdict

import numpy as np
import pytest

import iotxl
from benchmarks.forecast_accuracy.cases import (
    LONG,
    country_of,
    for_fitting,
    forecast_cases,
    projection,
    read_history,
    set_aside,
    true_information,
    windows,
)
from iotxl.engine.forecasting import information
from iotxl.engine.forecasting.projection_bounds import half_widths
from iotxl.engine.forecasting.true_totals import TrueTotals

pytestmark = pytest.mark.slow
MOST_ERROR = {1: 0.995, 3: 0.985, 5: 0.985}
WORST_ERROR = 1.3
# With these, the bounds on multipliers fall well short of 80% on the countries set aside, and the docs say so.
KNOWN_TO_RUN_NARROW = (information.OUTPUT_AND_VALUE_ADDED, information.EVERY_TOTAL)
ALONE = "value added alone"
MOST_ERROR_GIVEN = {
    ALONE: 0.97,
    information.VALUE_ADDED: 0.95,
    information.OUTPUT_AND_VALUE_ADDED: 0.8,
    information.EVERY_TOTAL: 0.75,
}


@pytest.fixture(scope="module")
def histories(tables):
    folders = [*sorted((tables / "series").iterdir()), *sorted((tables / "complete").iterdir())]
    return {folder: read_history(folder) for folder in folders}


def missed(estimate, actual):
    return np.abs(estimate - actual.Z).sum() / np.abs(actual.Z).sum()


def test_no_country_is_both_fitted_and_set_aside(tables):
    fitted, aside = ({country_of(folder.name) for folder in side(tables)} for side in (for_fitting, set_aside))
    assert not fitted & aside
    assert len(aside) == 14


@pytest.mark.parametrize("collection", ["series", "complete"])
def test_auto_is_safe_and_gains_a_little(histories, collection):
    found = defaultdict(lambda: defaultdict(list))
    for folder, history in histories.items():
        if folder.parent.name != collection:
            continue
        for case in forecast_cases(folder.name, history):
            last, actual = case.history.last, case.actual
            made = case.forecaster.forecast(case.year, actual.gdp)
            error, baseline = missed(made.table.Z, actual), missed(last.Z * actual.gdp / last.gdp, actual)
            assert error <= WORST_ERROR * baseline, (folder.name, case.history.years, case.year)
            if case.kind == LONG:
                held = np.average((made.lower <= actual.Z) & (made.upper >= actual.Z), weights=np.abs(last.Z))
                found[case.horizon][folder].append((error, baseline, held))
    for horizon, by_series in found.items():
        error, baseline, held = np.array([np.mean(cases, axis=0) for cases in by_series.values()]).T
        assert np.exp(np.log(error / baseline).mean()) <= MOST_ERROR[horizon], horizon
        assert 0.77 <= held.mean() <= 0.85, horizon


def test_known_totals_buy_accuracy(histories, tables):
    ratios = defaultdict(list)
    for folder in set_aside(tables):
        cases = forecast_cases(folder.name, histories[folder])
        case = next(case for case in cases if case.kind == LONG and case.horizon == 5)
        last, actual = case.history.last, case.actual
        truth = true_information(last, actual) | {ALONE: TrueTotals(last, actual).by_sector("Value added")}
        for kind in MOST_ERROR_GIVEN:
            made = case.forecaster.forecast(case.year, known=truth[kind])
            np.testing.assert_allclose(made.table.value_added, actual.value_added, rtol=1e-6, atol=1e-6 * actual.gdp)
            ratios[kind].append(missed(made.table.Z, actual) / missed(last.Z * actual.gdp / last.gdp, actual))
    for kind, most in MOST_ERROR_GIVEN.items():
        assert np.mean(ratios[kind]) < most, kind


def test_bounds_on_projections_hold_about_four_in_five(histories, tables):
    held = defaultdict(list)
    for folder in set_aside(tables):
        for last, actual in windows(histories[folder], 5, every=4):
            for kind, known in true_information(last, actual).items():
                table = projection(last, actual, 5, known)
                estimate, came = (iotxl.leontief(one.Z, one.output).sum(axis=0) - 1 for one in (table, actual))
                of_output, of_multipliers = half_widths(table, estimate + 1, [kind] * len(table.sectors), 5)
                held[kind, "multipliers"].append(_share_within(estimate, came, of_multipliers, last.output))
                if of_output.any():
                    held[kind, "output"].append(_share_within(table.output, actual.output, of_output, last.output))
    for (kind, figure), shares in held.items():
        least = 0.6 if kind in KNOWN_TO_RUN_NARROW else 0.7
        assert least < np.mean(shares) < 0.88, (kind, figure)


def _share_within(estimate, actual, half_width, weights):
    inside = (estimate * np.exp(-half_width) <= actual) & (actual <= estimate * np.exp(half_width))
    return np.average(inside, weights=weights)
