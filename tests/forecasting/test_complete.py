"""FM, FT and the import matrix, through every method and the back-test."""

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl.engine.forecasting.backtest import backtest
from iotxl.engine.forecasting.forecast import METHODS
from iotxl.jobs.example.history import history_sheet
from iotxl.reports.render import render
from tests.forecasting.histories import changed, completed, economy, only
from tests.support import assert_balanced, assert_same, random_table, run, sheet_rows

PLAIN = {year: random_table(year, 5, negatives=True) for year in (2000, 2003, 2005, 2008)}
COMPLETE = {year: completed(table, year) for year, table in PLAIN.items()}


@pytest.mark.parametrize("method", METHODS)
def test_a_complete_table_that_only_grows_keeps_every_block(method):
    history = {2000 + k: completed(changed(PLAIN[2000], scale=1.1**k), 1) for k in range(3)}
    first = history[2000]
    table = iotxl.forecast(history, 2005, gdp=2 * first.gdp, method=method).table
    assert table.is_complete
    for block in ("FM", "FT", "import_matrix"):
        np.testing.assert_allclose(getattr(table, block), 2 * getattr(first, block), atol=1e-9)
    assert table.accounts()["GDP"] == pytest.approx(2 * (first.L.sum() + first.T.sum() + first.FT.sum()))


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("complete_years", [list(PLAIN), [2003, 2008], [2008]])
def test_the_optional_blocks_add_up_and_move_no_other_cell(method, complete_years):
    made = iotxl.forecast(PLAIN | only(COMPLETE, complete_years), 2011, 900, method)
    table, accounts = made.table, made.table.accounts()
    assert_same(changed(table), iotxl.forecast(PLAIN, 2011, 900, method).table)
    assert_balanced(table)
    assert table.gdp == pytest.approx(900)
    assert (table.FM.shape, table.FT.shape, table.import_matrix.shape) == ((5, 3), (1, 3), (5, 5))
    assert table.FM.min() >= 0
    assert accounts["GDP by expenditure"] == pytest.approx(900 + table.T.sum() + table.FT.sum())
    assert any("imports and taxes only for" in note for note in made.notes) == (len(complete_years) < 4)


@pytest.mark.parametrize("method", METHODS)
def test_the_latest_table_decides_what_a_forecast_has(method):
    made = iotxl.forecast(COMPLETE | only(PLAIN, [2008]), 2011, 900, method)
    assert not made.table.is_complete
    assert made.table.import_matrix is None
    assert any("but not 2008, so the forecast has none" in note for note in made.notes)


@pytest.mark.parametrize(("method", "share"), [("scaled", 0.2), ("auto", 0.2), ("long-wang", 0.3), ("trend", 0.4)])
def test_years_without_final_users_imports_are_not_taken_for_zero(method, share):
    table = random_table(1, 4)
    history = {2000: table} | {
        year: changed(table, FM=part * table.F.sum(axis=0)) for year, part in ((2002, 0.1), (2004, 0.2))
    }
    np.testing.assert_allclose(iotxl.forecast(history, 2006, method=method).table.FM[0], share * table.F.sum(axis=0))


def test_auto_follows_a_long_trend_in_final_users_imports():
    history = {
        year: changed(table, FM=0.1 * 1.03 ** (year - 2000) * table.F.sum(axis=0))
        for year, table in only(economy(0), range(2000, 2012)).items()
    }
    table = iotxl.forecast(history, 2015).table
    assert table.FM.sum() / table.F.sum() == pytest.approx(0.1 * 1.03**15)


@pytest.mark.parametrize("method", METHODS)
def test_products_and_final_users_are_matched_by_label(method):
    old, order = COMPLETE[2000], [3, 1, 4, 0, 2]
    shuffled = changed(
        old,
        order,
        F=old.F[order, ::-1],
        M=old.import_matrix[np.ix_(order, order)],
        FM=old.FM[order, ::-1],
        FT=old.FT[:, ::-1],
        demand_labels=old.demand_labels[::-1],
    )
    expected = iotxl.forecast(COMPLETE, 2010, method=method).table
    table = iotxl.forecast(COMPLETE | {2000: shuffled}, 2010, method=method).table
    for block in ("FM", "FT", "import_matrix"):
        np.testing.assert_allclose(getattr(table, block), getattr(expected, block), atol=1e-9)


def test_the_back_test_scores_imports_and_gdp_at_market_prices():
    old, new = COMPLETE[2003], COMPLETE[2005]
    growth = new.gdp / old.gdp
    missed = np.abs(growth * old.import_matrix - new.import_matrix).sum() + np.abs(growth * old.FM - new.FM).sum()
    scores = backtest(only(COMPLETE, [2000, 2003, 2005])).summary.loc[("scaled", 2)]
    assert scores["Error of imports"] == pytest.approx(missed / (new.M.sum() + new.FM.sum()))
    before, after = (table.gdp + table.T.sum() + table.FT.sum() for table in (old, new))
    assert scores["Error of GDP at market prices"] == pytest.approx(abs(growth * before / after - 1))


@pytest.mark.slow
def test_the_sheets_hold_the_complete_table_and_say_which_gdp_is_meant(tmp_path, capsys):
    history = PLAIN | only(COMPLETE, [2005, 2008])
    source = tmp_path / "m.xlsx"
    source.write_bytes(render([history_sheet(year, table, "", "") for year, table in history.items()]))
    assert run(capsys, "forecast", source, "--year", 2010, "--gdp", 900)[0] == 0
    assert run(capsys, "backtest", source)[0] == 0
    expected = iotxl.forecast(history, 2010, 900).table
    written = iotxl.read_table(tmp_path / "m_forecast.xlsx", "Forecast 2010")
    for block in ("FM", "FT", "import_matrix"):
        np.testing.assert_allclose(getattr(written, block), getattr(expected, block))

    forecast, scores = (openpyxl.load_workbook(tmp_path / f"m_{job}.xlsx") for job in ("forecast", "backtest"))
    summary = {row[0]: row[1:] for row in reversed(sheet_rows(forecast, "Forecast summary"))}
    assert summary["GDP (total value added)"][1] == pytest.approx(900)
    assert summary["GDP at market prices"][1] == pytest.approx(900 + expected.T.sum() + expected.FT.sum())
    for book in (forecast, scores):
        for sheet in book.sheetnames:
            assert "total value added" in str(sheet_rows(book, sheet)).lower(), sheet
