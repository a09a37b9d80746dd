import numpy as np
import pytest

import iotxl
from iotxl.engine.forecasting.backtest import SCORED, backtest, score_history
from iotxl.engine.forecasting.series import checked_history
from iotxl.engine.scenarios.statements import Selection
from iotxl.reports.backtest_text import verdict
from tests.forecasting.histories import changed, economy, only

HISTORY = only(economy(0, noise=0.02), range(2000, 2006))


def wape(estimate, actual):
    return np.abs(estimate - actual).sum() / np.abs(actual).sum()


def scores(history, horizon=None):
    return {(s.method, s.origin, s.year): s for s in score_history(checked_history(history), horizon).scores}


@pytest.mark.slow
def test_scores_are_those_of_forecasts_from_the_tables_up_to_the_origin():
    found, actual, last = scores(HISTORY, 2), HISTORY[2004], HISTORY[2002]
    known = only(HISTORY, [2000, 2001, 2002])
    totals = {"Final demand": actual.F.sum()}
    by_sector = totals | {"Value added": actual.value_added}
    expected = {
        "scaled": changed(last, scale=actual.gdp / last.gdp),
        "auto": iotxl.forecast(known, 2004, actual.gdp).table,
        "long-wang": iotxl.forecast(known, 2004, actual.gdp, "long-wang").table,
        "trend": iotxl.forecast(known, 2004, actual.gdp, "trend").table,
        "auto + demand totals": iotxl.forecast(known, 2004, actual.gdp, known=totals).table,
        "auto + value added by sector": iotxl.forecast(known, 2004, known=by_sector).table,
        "auto + output by sector": iotxl.forecast(known, 2004, known=by_sector | {"Output": actual.output}).table,
        "auto, GDP unknown": iotxl.forecast(known, 2004).table,
        **{m: iotxl.update(last, actual.final_demand, actual.value_added, method=m).table for m in ("joint", "hybrid")},
    }
    assert len(found) == 7 * len(expected)
    for method, table in expected.items():
        assert found[method, 2002, 2004].flows == pytest.approx(wape(table.Z, actual.Z))
        assert found[method, 2002, 2004].output == pytest.approx(wape(table.output, actual.output))


@pytest.mark.slow
def test_a_forecast_uses_nothing_later_than_its_origin():
    other = economy(1, walk=0.1)
    before, after = scores(HISTORY), scores(HISTORY | only(other, [2003, 2005]))
    for method in SCORED:
        one, two = before[method, 2002, 2004], after[method, 2002, 2004]
        np.testing.assert_array_equal([*one.purchases.missed, one.covered], [*two.purchases.missed, two.covered])
        assert before[method, 2003, 2004].flows != after[method, 2003, 2004].flows


@pytest.mark.slow
def test_errors_by_sector_and_the_verdict():
    history = only(economy(0), [2000, 2002, 2004, 2012])
    result = score_history(checked_history(history))
    assert result.horizons == [2, 8]
    pairs = [(history[2002], history[2004]), (history[2004], history[2012])]
    missed = sum(np.abs(old.Z * new.gdp / old.gdp - new.Z).sum(axis=0) for old, new in pairs)
    np.testing.assert_allclose(
        result.sector_errors("scaled", "purchases"), missed / sum(new.Z.sum(axis=0) for _, new in pairs)
    )
    assert result.relative("trend", 8) < 0.3
    assert "only 2 forecasts" in verdict(result)


def test_an_exact_baseline_is_not_divided_by():
    result = score_history(checked_history({2000 + k: changed(HISTORY[2000], scale=1.1**k) for k in range(3)}))
    assert verdict(result).startswith("The baseline is exact")


@pytest.mark.parametrize(
    ("years", "horizon", "message"), [([2000, 2005], None, "needs three"), ([2000, 2002, 2005], 2, "Give 3 or more")]
)
def test_nothing_to_score(years, horizon, message):
    with pytest.raises(iotxl.InputError, match=message):
        scores(only(HISTORY, years), horizon)


@pytest.mark.parametrize("horizon", ["five", 2.5, True, [2], float("nan"), float("inf")])
def test_a_horizon_is_a_whole_number(horizon):
    with pytest.raises(iotxl.InputError, match="whole number of years"):
        backtest(HISTORY, horizon)


@pytest.mark.slow
def test_the_frames_agree_with_the_scores():
    result = backtest(only(HISTORY, range(2000, 2004)))
    pairs = [(HISTORY[2001], HISTORY[2002]), (HISTORY[2002], HISTORY[2003])]
    errors = [wape(old.Z * new.gdp / old.gdp, new.Z) for old, new in pairs]
    assert result.summary.loc[("scaled", 1), "Error of Z"] == pytest.approx(np.mean(errors))
    assert result.summary.loc[("scaled", 1), "Forecasts"] == 2
    assert result.forecasts.query("Method == 'scaled' and `Years ahead` == 1")["Error of Z"].tolist() == pytest.approx(
        errors
    )
    assert result.by_sector.loc["auto"].index.tolist() == HISTORY[2000].sectors
    before, after = result.information["Error of Z"].iloc[-2:]
    assert result.information["Error removed"].iloc[-1] == pytest.approx(1 - after / before)
    assert repr(result).startswith("<Backtest of 3 forecasts")
    assert "output by sector" in result._repr_html_()


def test_groups_are_a_step_between_gdp_and_sectors():
    history = only(HISTORY, range(2000, 2003))
    groups = [Selection("Goods", (0, 1, 2)), Selection("Services", (3, 4, 5, 6, 7))]
    result = score_history(checked_history(history), groups=groups)
    actual = history[2002]
    by_group = {tuple(actual.sectors[:3]): actual.value_added[:3].sum(), "All": actual.gdp}
    known = {"Final demand": actual.F.sum(), "Value added": by_group}
    expected = wape(iotxl.forecast(only(history, [2000, 2001]), 2002, known=known).table.Z, actual.Z)
    assert result.steps[3] == "auto + value added by group"
    assert result.mean("flows", result.steps[3]) == pytest.approx(expected, rel=0.02)
