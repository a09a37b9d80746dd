"""Safety, accuracy and coverage on real tables."""

from collections import defaultdict
from functools import cache

import numpy as np
import pytest

import iotxl
from benchmarks.forecast_accuracy.cases import (
    LONG,
    country_of,
    for_fitting,
    for_widths,
    forecast_cases,
    never_fitted,
    projection,
    set_aside,
    true_information,
    windows,
)
from benchmarks.forecast_accuracy.score import held_by_projection
from iotxl.engine.forecasting import information
from iotxl.engine.forecasting.true_totals import TrueTotals
from tests.forecasting.real_tables import quick_history, quick_table
from tests.support import assert_same

pytestmark = pytest.mark.slow
MOST_ERROR = {1: 0.995, 3: 0.985, 5: 0.985}
WORST_ERROR = 1.3
# A mean of seven countries has a standard error of about 0.04. Narrow bounds mislead more, so their limit is nearer.
LEAST_HELD, MOST_HELD = 0.75, 0.88
# These hold 0.91 and 0.90, as the Bounds sheet says. To fit them to the seven would leave no country to score on.
KNOWN_TO_RUN_WIDE = {
    (5, information.DEMAND, "multipliers"): 0.92,
    (5, information.DEMAND_AND_VALUE_ADDED, "multipliers"): 0.92,
}
LEAST_AND_MOST_KNOWN = (information.GDP_ALONE, information.EVERY_TOTAL)
ALONE = "value added alone"
MOST_ERROR_GIVEN = {
    ALONE: 0.97,
    information.VALUE_ADDED: 0.95,
    information.OUTPUT_AND_VALUE_ADDED: 0.8,
    information.EVERY_TOTAL: 0.75,
}


@pytest.fixture(scope="module")
def history_of():
    return cache(quick_history)


def missed(estimate, actual):
    return np.abs(estimate - actual.Z).sum() / np.abs(actual.Z).sum()


def test_no_country_is_both_fitted_and_set_aside(tables):
    fitted, aside = ({country_of(folder.name) for folder in side(tables)} for side in (for_fitting, set_aside))
    assert not fitted & aside
    assert len(aside) == 14


def test_bounds_are_scored_on_seven_countries_that_did_not_set_their_widths(tables):
    fitted, scored = ({country_of(folder.name) for folder in side(tables)} for side in (for_widths, never_fitted))
    assert not fitted & scored
    assert scored == {"AUT", "COL", "FIN", "HUN", "NZL", "PHL", "TUN"}


def test_tables_read_by_position_are_those_that_a_user_gets(tables):
    for folder in [*tables.glob("series/*"), *tables.glob("complete/*")]:
        path = max(folder.glob("[12]*.csv"))
        quick, usual = quick_table(path), iotxl.read_table(path)
        assert_same(quick, usual)
        np.testing.assert_allclose(quick.imported_inputs, usual.imported_inputs)
        assert (quick.sectors, quick.demand_labels) == (usual.sectors, usual.demand_labels)


@pytest.mark.parametrize("collection", ["series", "complete"])
def test_auto_is_safe_and_gains_a_little(history_of, tables, collection):
    found = defaultdict(lambda: defaultdict(list))
    for folder in sorted((tables / collection).iterdir()):
        for case in forecast_cases(folder.name, history_of(folder)):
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


def test_known_totals_buy_accuracy(history_of, tables):
    ratios = defaultdict(list)
    for folder in set_aside(tables):
        cases = forecast_cases(folder.name, history_of(folder))
        case = next(case for case in cases if case.kind == LONG and case.horizon == 5)
        last, actual = case.history.last, case.actual
        truth = true_information(last, actual) | {ALONE: TrueTotals(last, actual).by_sector("Value added")}
        for kind in MOST_ERROR_GIVEN:
            made = case.forecaster.forecast(case.year, known=truth[kind])
            np.testing.assert_allclose(made.table.value_added, actual.value_added, rtol=1e-6, atol=1e-6 * actual.gdp)
            ratios[kind].append(missed(made.table.Z, actual) / missed(last.Z * actual.gdp / last.gdp, actual))
    for kind, most in MOST_ERROR_GIVEN.items():
        assert np.mean(ratios[kind]) < most, kind


@pytest.mark.parametrize(
    ("years", "kinds"), [(5, list(information.WIDTHS)), (1, LEAST_AND_MOST_KNOWN)], ids=["five", "one"]
)
def test_bounds_on_projections_hold_about_four_in_five(history_of, tables, years, kinds):
    held = defaultdict(list)
    for folder in never_fitted(tables):
        for last, actual in windows(history_of(folder), years):
            truth = true_information(last, actual)
            for kind in kinds:
                table = projection(last, actual, years, truth[kind])
                shares = held_by_projection(last, table, actual, kind, years)
                held[kind, "multipliers"].append(shares["multipliers"])
                if information.WIDTHS[kind].output:
                    held[kind, "output"].append(shares["output"])
    for (kind, figure), shares in held.items():
        most = KNOWN_TO_RUN_WIDE.get((years, kind, figure), MOST_HELD)
        assert LEAST_HELD < np.mean(shares) < most, (kind, figure)
