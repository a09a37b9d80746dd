import numpy as np
import pytest

import iotxl
from iotxl.engine.forecasting.backtest import SCORED, backtest
from iotxl.engine.forecasting.series import checked_history
from iotxl.reports.backtest import verdict
from tests.forecasting.histories import changed, economy, only

HISTORY = only(economy(0, noise=0.02), range(2000, 2006))


def wape(estimate, actual):
    return np.abs(estimate - actual).sum() / np.abs(actual).sum()


def scores(history, horizon=None):
    return {(s.method, s.origin, s.year): s for s in backtest(checked_history(history), horizon).scores}


def test_scores_are_those_of_forecasts_from_the_tables_up_to_the_origin():
    found, actual, last = scores(HISTORY, 2), HISTORY[2004], HISTORY[2002]
    known = only(HISTORY, [2000, 2001, 2002])
    expected = {
        "scaled": changed(last, scale=actual.gdp / last.gdp),
        "auto": iotxl.forecast(known, 2004, actual.gdp).table,
        "long-wang": iotxl.forecast(known, 2004, actual.gdp, "long-wang").table,
        "auto, GDP unknown": iotxl.forecast(known, 2004).table,
        **{m: iotxl.update(last, actual.final_demand, actual.value_added, method=m).table for m in ("joint", "hybrid")},
    }
    assert len(found) == 7 * len(expected)
    for method, table in expected.items():
        assert found[method, 2002, 2004].flows == pytest.approx(wape(table.Z, actual.Z))
        assert found[method, 2002, 2004].output == pytest.approx(wape(table.output, actual.output))


def test_a_forecast_uses_nothing_later_than_its_origin():
    other = economy(1, walk=0.1)
    before, after = scores(HISTORY), scores(HISTORY | only(other, [2003, 2005]))
    for method in SCORED:
        one, two = before[method, 2002, 2004], after[method, 2002, 2004]
        np.testing.assert_array_equal([*one.missed.ravel(), one.covered], [*two.missed.ravel(), two.covered])
        assert before[method, 2003, 2004].flows != after[method, 2003, 2004].flows


def test_errors_by_sector_and_the_verdict():
    history = only(economy(0), [2000, 2002, 2004, 2012])
    result = backtest(checked_history(history))
    assert result.horizons == [2, 8]
    pairs = [(history[2002], history[2004]), (history[2004], history[2012])]
    missed = sum(np.abs(old.Z * new.gdp / old.gdp - new.Z).sum(axis=0) for old, new in pairs)
    np.testing.assert_allclose(result.by_sector("scaled")[0], missed / sum(new.Z.sum(axis=0) for _, new in pairs))
    assert result.relative("auto", 8) < 0.3
    assert "only 2 forecasts" in verdict(result)


def test_an_exact_baseline_is_not_divided_by():
    result = backtest(checked_history({2000 + k: changed(HISTORY[2000], scale=1.1**k) for k in range(3)}))
    assert verdict(result).startswith("The baseline is exact")


@pytest.mark.parametrize(
    ("years", "horizon", "message"), [([2000, 2005], None, "needs three"), ([2000, 2002, 2005], 2, "Give 3 or more")]
)
def test_nothing_to_score(years, horizon, message):
    with pytest.raises(iotxl.InputError, match=message):
        scores(only(HISTORY, years), horizon)


def test_auto_on_real_tables(tables):
    """At each horizon: no worse than the baseline, with bounds that hold about 80%."""
    found = {1: [], 3: [], 5: []}
    for folder in (tables / "series").iterdir():
        series = {int(path.stem): iotxl.read_table(path) for path in sorted(folder.glob("*.csv"))}
        years = list(series)
        for horizon, rows in found.items():
            cases = []
            for count in range(5, len(years) - horizon + 1, 3):
                last, year = series[years[count - 1]], years[count - 1] + horizon
                actual = series[year]
                made = iotxl.forecast(only(series, years[:count]), year, actual.gdp)
                held = np.average((made.lower <= actual.Z) & (made.upper >= actual.Z), weights=np.abs(last.Z))
                cases.append((wape(made.table.Z, actual.Z), wape(last.Z * actual.gdp / last.gdp, actual.Z), held))
            error, baseline, held = np.mean(cases, axis=0)
            rows.append((np.log(error / baseline), held))
    for rows in found.values():
        log_ratio, held = np.mean(rows, axis=0)
        assert log_ratio < 0
        assert 0.75 < held < 0.85
