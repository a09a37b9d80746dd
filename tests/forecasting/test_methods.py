from fractions import Fraction

import numpy as np
import pytest

import iotxl
from iotxl.engine.forecasting.bordered import forecast_bordered
from tests.forecasting.histories import bordered, changed, economy, from_bordered, from_ratios, only, without
from tests.support import assert_balanced, assert_same, random_table

METHODS = ["auto", "long-wang", "scaled", "trend"]
UNEVEN = [2000, 2002, 2007, 2012]


def relative_error(tables, years, year, method="auto"):
    actual, last = tables[year], tables[years[-1]]
    made = iotxl.forecast(only(tables, years), year, actual.gdp, method)
    return np.abs(made.table.Z - actual.Z).sum() / np.abs(last.Z * actual.gdp / last.gdp - actual.Z).sum()


def linear_ratios(year, pivot=0):
    rng = np.random.default_rng(1)
    ratios = rng.uniform(0.5, 3, (5, 5)) + rng.uniform(-0.01, 0.05, (5, 5)) * (year - 2000)
    ratios[:, 0], ratios[-1, -1] = 1, 0
    if pivot:
        ratios[1, [0, pivot]] = 0, 9
    return from_ratios(ratios, 1000 + 50 * (year - 2000))


@pytest.mark.parametrize("years", [[2000, 2005], UNEVEN])
@pytest.mark.parametrize("pivot", [0, 3])
def test_long_wang_is_exact_when_ratios_are_linear(years, pivot):
    history = {year: linear_ratios(year, pivot) for year in years}
    assert_same(iotxl.forecast(history, 2020, 2000, "long-wang").table, linear_ratios(2020, pivot))


def test_long_wang_agrees_with_the_three_by_three_case_in_fractions():
    first, second = [[10, 20, 70], [30, 40, 130], [60, 140, 0]], [[12, 30, 78], [36, 45, 159], [72, 165, 0]]
    (_, a, b), (_, c, d), (_, e, _) = (
        [2 * Fraction(new, after[0]) - Fraction(old, before[0]) for old, new in zip(before, after, strict=True)]
        for before, after in zip(first, second, strict=True)
    )
    # With the first column (p, q, w): w (1 + e) = GDP, p (a + b) = q + w, and q (1 + d) = p a + w e.
    w = 280 / (1 + e)
    p = w * (1 + d + e) / ((a + b) * (1 + d) - a)
    q = p * (a + b) - w
    expected = np.array([[p, p * a, p * b], [q, q * c, q * d], [w, w * e, 0]], float)
    np.testing.assert_allclose(forecast_bordered(first + second, [2010, 2015], 2020, 280, "Long Wang"), expected)


def test_long_wang_stops_a_falling_cell_at_zero_and_says_so():
    history = {
        year: from_ratios(np.array([[1, ratio, 5], [1, 2, 4], [1, 2, 0]]), 100)
        for year, ratio in ((2000, 3), (2001, 1))
    }
    made = iotxl.forecast(history, 2003, 100, "long-wang")
    assert_same(made.table, from_ratios(np.array([[1.0, 0, 5], [1, 2, 4], [1, 2, 0]]), 100))
    assert "In 1 cell, the straight line crosses zero" in made.notes[0]


def test_scaled_is_the_latest_table_times_gdp_growth():
    history = {2000: random_table(1, 6), 2004: random_table(2, 6, negatives=True)}
    assert_same(iotxl.forecast(history, 2009, 1.5 * history[2004].gdp, "scaled").table, history[2004], 1.5)


@pytest.mark.parametrize("method", METHODS)
def test_a_table_that_only_grows_goes_on_growing(method):
    table = random_table(3, negatives=True)
    made = iotxl.forecast({year: changed(table, scale=1.04 ** (year - 2000)) for year in UNEVEN}, 2020, method=method)
    assert_same(made.table, table, 1.04**20)
    assert made.gdp_lower < made.table.gdp < made.gdp_upper


def test_gdp_that_has_kept_to_a_straight_line_stays_on_it():
    assert iotxl.forecast({year: linear_ratios(year) for year in UNEVEN}, 2020).table.gdp == pytest.approx(2000)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("years", "disturbance", "most"),
    [
        ([2000, 2005, 2010], {}, 0.3),
        (UNEVEN, {}, 0.3),
        (range(2000, 2010), {"noise": 0.01}, 0.5),
        (range(2000, 2016), {"noise": 0.02}, 0.7),
        (range(2000, 2012), {"walk": 0.005}, 0.5),
    ],
)
def test_auto_follows_a_long_steady_trend(seed, years, disturbance, most):
    assert relative_error(economy(seed, **disturbance), years, years[-1] + 4) < most


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("years", [[2000, 2002], [2000, 2001, 2002], range(2000, 2008)])
def test_the_user_can_choose_to_follow_a_short_trend(seed, years):
    assert relative_error(economy(seed), years, years[-1] + 4, "trend") < 0.2


def interpolated(seed):
    """Benchmarks for 2000, 2006 and 2012 that take a random walk, with straight lines between them."""
    benchmarks = only(economy(seed, trend=0, walk=0.04), [2000, 2006, 2012])
    cells = np.array([bordered(table) for table in benchmarks.values()])
    parts = {year: [np.interp(year, list(benchmarks), one) for one in np.eye(3)] for year in range(2000, 2013)}
    return {year: from_bordered(np.tensordot(part, cells, 1)) for year, part in parts.items()}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_an_interpolated_history_is_named_and_not_followed(seed):
    tables, years = interpolated(seed), range(2000, 2007)
    made = iotxl.forecast(only(tables, years), 2009)
    assert made.looks_interpolated
    assert made.trend_weight == 0
    assert "looks interpolated" in made.notes[0]
    assert 'choose the method "trend"' in made.notes[0]
    assert relative_error(tables, years, 2009) < 1.15
    assert not iotxl.forecast(only(tables, years), 2009, method="trend").notes


def test_following_a_trend_that_is_not_steady_gets_a_warning():
    history = only(economy(0, trend=0, walk=0.03), range(2000, 2008))
    assert "does not show a steady trend" in iotxl.forecast(history, 2010, method="trend").notes[0]


def test_a_break_in_the_latest_table_is_not_undone():
    calm, revised = economy(0, trend=0, noise=0.01), economy(1, trend=0, noise=0.01)
    history = only(calm, range(2000, 2012)) | {2012: revised[2012]}
    made = iotxl.forecast(history, 2013)
    step = np.abs(made.table.coefficients - history[2012].coefficients).sum()
    assert made.trend_weight == 0
    assert step < 0.1 * np.abs(history[2011].coefficients - history[2012].coefficients).sum()


@pytest.mark.slow
def test_auto_finds_no_trend_in_a_random_walk():
    errors = [relative_error(economy(seed, trend=0, walk=0.03), range(2000, 2008), 2011) for seed in range(12)]
    assert np.mean(errors) < 1.04


@pytest.mark.slow
@pytest.mark.parametrize("disturbance", [{"trend": 0, "walk": 0.03}, {"noise": 0.01}])
def test_bounds_hold_about_four_in_five(disturbance):
    held = []
    for seed in range(100):
        tables = economy(seed, **disturbance)
        made, actual = iotxl.forecast(only(tables, range(2000, 2010)), 2012, tables[2012].gdp), tables[2012]
        multipliers = iotxl.leontief(actual.Z, actual.output).sum(axis=0)
        figures = [
            (made.lower, actual.Z, made.upper),
            (made.output_lower, actual.output, made.output_upper),
            (made.multiplier_lower, multipliers, made.multiplier_upper),
        ]
        held.append([((lower <= figure) & (figure <= upper)).mean() for lower, figure, upper in figures])
    np.testing.assert_allclose(np.mean(held, axis=0), 0.8, atol=0.1)


def test_bounds_widen_with_the_horizon_and_without_gdp():
    history = only(economy(0, trend=0, walk=0.03), UNEVEN)
    near, far = (iotxl.forecast(history, year, 2000) for year in (2013, 2017))
    blind = iotxl.forecast(history, 2017)
    assert (near.upper / near.lower < far.upper / far.lower).all()
    assert (far.upper / far.lower < blind.upper / blind.lower).all()
    assert far.gdp_lower == far.gdp_upper == 2000


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(12))
def test_wild_histories_give_whole_balanced_tables(method, seed):
    """Zeros and negative cells come and go, sector 0 appears and sector 1 vanishes."""
    history = {year: random_table(100 * seed + year, 6, zeros=0.5, negatives=True) for year in UNEVEN[seed % 3 :]}
    first, last = min(history), history[2012]
    history |= {first: without(history[first], 0), 2012: without(last, 1)}
    made = iotxl.forecast(history, 2013 + 2 * seed, 1234, method)
    table = made.table
    assert_balanced(table)
    assert table.gdp == pytest.approx(1234)
    assert (table.demand_labels, table.value_added_labels) == (last.demand_labels, last.value_added_labels)
    assert (table.F.shape, table.L.shape) == (last.F.shape, last.L.shape)
    assert table.output[0] > 0 == table.output[1]
    assert ((made.lower <= table.Z) & (made.upper >= table.Z)).all()


@pytest.mark.parametrize("method", METHODS)
def test_one_sector_is_enough(method):
    history = {year: from_bordered(np.array([[2, 8], [8, 0]]) * scale) for year, scale in ((2000, 1), (2001, 2))}
    np.testing.assert_allclose(bordered(iotxl.forecast(history, 2002, method=method).table), [[8, 32], [32, 0]])


@pytest.mark.parametrize("method", METHODS)
def test_sectors_and_components_are_matched_by_label(method):
    history = {year: random_table(year, 5) for year in UNEVEN}
    old = changed(history[2002], [3, 1, 4, 0, 2])
    shuffled = changed(
        old, F=old.F[:, ::-1], demand_labels=old.demand_labels[::-1], sectors=[s.upper() for s in old.sectors]
    )
    expected = iotxl.forecast(history, 2015, method=method).table
    assert_same(iotxl.forecast({2012: history[2012]} | history | {2002: shuffled}, 2015, method=method).table, expected)


def test_other_components_count_by_their_total():
    table = random_table(1, 5)
    made = iotxl.forecast({2000: changed(table, F=table.final_demand, demand_labels=None), 2005: table}, 2010)
    assert_same(made.table, table)
    assert "final demand in 2000" in made.notes[0]


def test_satellites_follow_output_and_their_own_trend():
    table = random_table(1, 4)
    history = {
        2000: changed(table, satellites={"Jobs": table.output * 4}),
        2005: changed(table, scale=2, satellites={"JOBS": table.output * 4, "Water": table.output}),
    }
    made = iotxl.forecast(history, 2010)
    np.testing.assert_allclose(made.table.satellites["JOBS"], table.output * 4)
    np.testing.assert_allclose(made.table.satellites["Water"], table.output * 2)
    assert '"Water" per unit of output stays' in made.notes[0]


def test_final_users_own_amounts_follow_their_spending():
    table = random_table(1, 4)
    latest = changed(table, satellites={"CO2": table.output}, final_satellites={"CO2": [30, 0, 0]})
    made = iotxl.forecast({2000: table, 2005: latest}, 2010, 2 * table.gdp)
    np.testing.assert_allclose(made.table.final_satellites["CO2"], [60, 0, 0])


def test_rounding_gaps_and_suspect_units_are_reported():
    table = random_table(1, 4)
    off = changed(table, F=table.F * 1.001)
    made = iotxl.forecast({2000: off, 2005: changed(table, scale=1000)}, 2006, gdp=0.03)
    assert {change.variable for change in made.adjustments} == {"Final demand in 2000"}
    assert "not a rate" in made.notes[0]
    assert "same units" in made.notes[1]


def test_a_changed_classification_lists_the_differences():
    table = random_table(1, 3)
    old = changed(table, sectors=["Branch 1", "Mining", "Branch 3"])
    with pytest.raises(iotxl.InputError) as error:
        iotxl.forecast({2000: old, 2002: old, 2005: table}, 2010)
    assert "sectors of 2000 and 2002 differ" in str(error.value)
    assert 'not in 2005: "Mining"; 1 sector only in 2005: "Branch 2"' in str(error.value)


TABLE = random_table(1, 3)
PAIR = {2000: TABLE, 2005: TABLE}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({2000: TABLE}, 2010), "at least two years"),
        (([TABLE, TABLE], 2010), "must be a dict"),
        (({2000: TABLE, "last": TABLE}, 2010), '"last", which is not a year'),
        (({2000: TABLE, 2005: TABLE.Z}, 2010), "The 2005 table: Expected an iotxl.Table"),
        (({2000: changed(TABLE, F=TABLE.F * 2), 2005: TABLE}, 2010), "The 2000 table: The table does not balance"),
        ((PAIR, 2005), "the latest table is for 2005"),
        ((PAIR, 2010.5), "not a year"),
        ((PAIR, 2010, -1), "gdp is -1"),
        ((PAIR, 2010, float("nan")), "gdp is nan"),
        ((PAIR, 2010, None, "longwang"), 'Did you mean "long-wang"'),
        ((PAIR, [2010]), "not a year"),
        ((PAIR, None), "not a year"),
        ((PAIR, np.array([2010, 2011])), "not a year"),
        ((PAIR, 2010, "much"), "gdp is 'much'"),
        ((PAIR, 2010, {}), "gdp"),
        ((PAIR, 2010, [1, 2]), "gdp has 2 numbers"),
        ((PAIR, 2010, None, 3), "no method is called"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        iotxl.forecast(*arguments)


def test_a_forecast_prints_briefly_and_becomes_a_frame():
    made = iotxl.forecast(PAIR, 2010, 300)
    assert repr(made) == "<Forecast for 2010 by method auto: 3 sectors, total value added 300>"
    np.testing.assert_allclose(made.to_frame().loc[TABLE.sectors, "Output"], TABLE.output * 300 / TABLE.gdp)
    assert "Branch 2" in made._repr_html_()


def test_bordered_tables_give_what_forecast_gives_in_any_order():
    history = only(economy(0, noise=0.02), [2007, 2000, 2002])
    stack = np.vstack([bordered(table) for table in history.values()])
    expected = bordered(iotxl.forecast(history, 2010).table)
    np.testing.assert_allclose(forecast_bordered(stack, [[2007.0], [2000.0], [2002.0]], 2010.0), expected)


SMALL = [[2, 8], [8, 0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SMALL * 2, [2000, 2001, 2002], 2005), "history has 4 rows and 2 columns. Stack 3"),
        ((SMALL, 2000, 2005), "years has one item"),
        ((SMALL * 2, [2000, 2000], 2005), "years, item 2 repeats 2000"),
        ((SMALL * 2, [2000, 5], 2005), "years, item 2 is 5,"),
        ((SMALL * 2, [2000, 2001], 2001), "target_year is 2001"),
        (([*SMALL, [2, "x"], [8, 0]], [2000, 2001], 2005), "history, row 3, column 2 is 'x'"),
        (([*SMALL, [2, 8], [8, 16]], [2000, 2001], 2005), "history, row 4, column 2 is 16"),
        (
            ([*SMALL, [2, 18], [8, 0]], [2000, 2001], 2005),
            r"row 3 adds up to 20, but column 1 of that table \(2001\) to 10",
        ),
    ],
)
def test_bordered_errors_name_the_argument_and_position(arguments, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        forecast_bordered(*arguments)
