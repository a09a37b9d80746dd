"""80% bounds on projected tables."""

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl.engine.forecasting import information
from iotxl.inputs.formats.files import open_book
from iotxl.jobs.models import open_model
from iotxl.jobs.projection_bounds import model_bounds, model_bounds_sheet
from iotxl.jobs.runs import Runs
from iotxl.reports.render import render
from tests.forecasting.histories import changed
from tests.forecasting.test_workbooks import pasted
from tests.support import growth, random_table, sheet_rows, write_model

TABLE = random_table(1, 6)
GROUPS = [["Group", "Includes"], ["Goods", "Branch 1"], ["Goods", "Branch 2"]]
STEADY = ["Final demand", "All", "per year", "2%"]


def projected(tmp_path, rows, years=(2015,), sheets=None, settings=None):
    every = {"Groups": GROUPS, "Growth Plan": growth(*rows, years=years), **(sheets or {})}
    model = open_model(open_book(write_model(tmp_path / "m.xlsx", TABLE, every, settings)))
    return model, Runs(model).every()


def bounds_of(*arguments, **options):
    return model_bounds(*projected(*arguments, **options))


def spread(interval):
    return np.log(interval.upper / interval.lower)


def rate(variable, sector):
    return [variable, sector, "per year", "2%"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rows", "first", "last"),
    [
        ([STEADY], information.GDP_ALONE, information.GDP_ALONE),
        ([rate(column, "All") for column in TABLE.demand_labels], information.DEMAND_TOTALS, information.DEMAND_TOTALS),
        ([STEADY, rate("Value added", "Goods")], information.GROUP, information.GDP_ALONE),
        ([STEADY, rate("Final demand", "Branch 1")], information.DEMAND, information.GDP_ALONE),
        ([STEADY, rate("Exports", "Branch 1")], information.GDP_ALONE, information.GDP_ALONE),
        (
            [STEADY, rate("Wages", "Branch 1"), rate("Surplus", "Branch 1")],
            information.VALUE_ADDED,
            information.GDP_ALONE,
        ),
        ([STEADY, rate("Output", "Branch 1")], information.OUTPUT, information.GDP_ALONE),
        (
            [STEADY, rate("Output", "Branch 1"), rate("Value added", "Branch 1")],
            information.OUTPUT_AND_VALUE_ADDED,
            information.GDP_ALONE,
        ),
    ],
)
def test_each_sector_has_the_kind_of_information_that_is_stated_about_it(tmp_path, rows, first, last):
    (bounds,) = bounds_of(tmp_path, rows)
    assert (bounds.information[0], bounds.information[-1]) == (first, last)


def test_stated_output_is_taken_as_true_and_its_multiplier_is_not(tmp_path):
    (bounds,) = bounds_of(tmp_path, [STEADY, rate("Output", "Branch 1")])
    assert [side[0] for side in bounds.output_bounds] == pytest.approx([TABLE.output[0] * 1.02**5] * 2)
    assert (spread(bounds.output_bounds)[1:] > 0).all()
    lower, upper = bounds.multiplier_bounds
    multipliers = iotxl.leontief(TABLE.Z, TABLE.output).sum(axis=0)
    assert ((lower > 1) & (lower < multipliers) & (multipliers < upper)).all()


def test_bounds_widen_from_the_base_and_not_from_the_window(tmp_path):
    near, far = bounds_of(tmp_path, [[*STEADY, "2%"]], years=(2015, 2020))
    np.testing.assert_allclose(spread(far.output_bounds), 2**0.53 * spread(near.output_bounds))


def test_a_rate_fixes_nothing_after_a_window_that_left_the_figure_open(tmp_path):
    rows = [
        [*STEADY, "2%"],
        ["Output", "Branch 1", "per year", None, "2%"],
        ["Output", "Branch 2", "per year", "2%", "2%"],
        ["Output", "Branch 3", "level", None, TABLE.output[2] * 1.02**10],
        ["Output", "Branch 4", "per year", "2%", None],
    ]
    _, far = bounds_of(tmp_path, rows, years=(2015, 2020))
    assert [kind == information.OUTPUT for kind in far.information[:4]] == [False, True, True, False]


def test_years_count_from_the_latest_real_table(tmp_path):
    past = {"History 2005": pasted(changed(TABLE, scale=0.9))}
    (bounds,) = bounds_of(tmp_path, [STEADY], (2020,), past, {"Forecast base to": 2015})
    assert bounds.years_ahead == 10


def test_the_sheet_has_each_sector_and_no_bounds_for_a_new_one(tmp_path):
    entry = [
        ["Scenario", "Sector", "Item", "Party", "Value", "Year"],
        ["Plan", "Hydrogen", "Output", None, 5, 2015],
        ["Plan", "Hydrogen", "Inputs like", "Branch 1", None, None],
        ["Plan", "Hydrogen", "Sells to", "Exports", "100%", None],
    ]
    model, runs = projected(tmp_path, [STEADY], sheets={"New sectors": entry})
    (tmp_path / "out.xlsx").write_bytes(render([model_bounds_sheet(model, runs)]))
    rows = sheet_rows(openpyxl.load_workbook(tmp_path / "out.xlsx"), "Bounds")
    (bounds,) = model_bounds(model, runs)
    assert "take the assumptions as true" in rows[1][0]
    assert rows[-7][:3] == ["Plan", 2015, "Branch 1"]
    assert rows[-7][3:6] == pytest.approx(
        [runs[0].path[0].table.output[0], *(side[0] for side in bounds.output_bounds)]
    )
    assert rows[-1][2:6] == ["Hydrogen", pytest.approx(5), "n/a", "n/a"]
