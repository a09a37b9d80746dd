"""Worksheet functions, through xlwings' own dispatch and conversion. Ranges are tuples of rows, as COM passes them."""

import numpy as np
import pytest

import iotxl
from iotxl.excel.arguments import Numbers
from iotxl.excel.examples import Examples
from iotxl.excel.function import ERROR_MARK, LONGEST_TEXT, Function
from iotxl.excel.functions import FUNCTIONS
from iotxl.jobs.example.workbook import PAPER_TARGETS, paper_table
from tests.excel import windows
from tests.excel.books import through_vba
from tests.excel.windows import ERRORS, MISSING, call
from tests.support import assert_balanced, random_table

# Miller and Blair's two-sector example, worked by hand: det(I - A) = 0.7575.
Z, X = ((150.0, 500.0), (200.0, 100.0)), ((1000.0,), (2000.0,))
INVERSE = np.array([[0.95, 0.25], [0.20, 0.85]]) / 0.7575


def cells(values):
    return tuple(map(tuple, np.atleast_2d(np.array(values, float)).tolist()))


def blocks(table):
    return [cells(getattr(table, name)) for name in "ZFLM"]


def message(result):
    ((text,),) = result
    assert text.startswith(ERROR_MARK) and len(text) <= LONGEST_TEXT and "unexpectedly" not in text
    return text


def example_arguments(name):
    samples = (argument.example for argument in FUNCTIONS[name].arguments.values())
    return [
        cells(sample.values(paper_table())) if hasattr(sample, "values") else MISSING if sample is None else sample
        for sample in samples
    ]


def projected(result, n, k, p):
    """The table in IOPROJECT's cells, and the lines about adjustments below it."""
    numbers = np.array([row[:n] for row in result[: n + p + 1]])
    table = iotxl.Table(numbers[:n], [row[n : n + k] for row in result[:n]], numbers[n:-1], numbers[-1])
    return table, [[cell for cell in row if cell != ""] for row in result[n + p + 2 :]]


@pytest.mark.parametrize("output", [X, ((1000.0, 2000.0),), (1000.0, 2000.0), (("1 000", "2000"),)])
def test_leontief_takes_a_vector_any_way_round(output):
    np.testing.assert_allclose(call("LEONTIEF", Z, output), INVERSE)


@pytest.mark.parametrize("left_out", [MISSING, None, ""])
def test_an_optional_argument_may_be_left_out_or_blank(left_out):
    np.testing.assert_allclose(call("LEONTIEF", ((0.15, 0.25), (0.2, 0.05)), left_out), INVERSE)


def test_single_cells_are_matrices():
    assert call("LEONTIEF", 0.5) == call("MULTIPLIERS", 5.0, 10.0) == [[2.0]]
    assert call("RAS", 1.0, 3.0, 3.0) == [[pytest.approx(3)]]
    assert call("IOPROJECT", 5.0, 5.0, 4.0, 1.0, 0.1)[0] == pytest.approx([5.5, 5.5])
    assert call("IOCHECK", 5.0, 5.0, 5.0)[0][0].startswith("OK")


@pytest.mark.parametrize("nothing", [None, "", "-", "..", "..."])
def test_blanks_and_dashes_are_zero(nothing):
    np.testing.assert_allclose(
        call("LEONTIEF", ((1.0, nothing), (nothing, 0.0)), (10.0, nothing)), [[10 / 9, 0], [0, 1]]
    )


def test_multipliers_spill_down_and_read_factor_as_totals_or_coefficients():
    np.testing.assert_allclose(call("MULTIPLIERS", Z, X), INVERSE.sum(axis=0)[:, None])
    jobs = (np.array([0.3, 0.25]) @ INVERSE)[:, None]
    np.testing.assert_allclose(call("MULTIPLIERS", Z, X, ((300.0, 500.0),)), jobs)
    np.testing.assert_allclose(call("MULTIPLIERS", ((0.15, 0.25), (0.2, 0.05)), MISSING, ((0.3,), (0.25,))), jobs)


def test_ras_meets_totals_and_holds_fixed_cells():
    ones = cells(np.ones((2, 2)))
    np.testing.assert_allclose(call("RAS", ones, (40.0, 60.0), ((30.0,), (70.0,))), [[12, 28], [18, 42]])
    held = call("RAS", ones, (40.0, 60.0), (30.0, 70.0), ((0.0, None), (None, None)), 1e-12)
    np.testing.assert_allclose(held, [[0, 40], [30, 30]])


def test_ioproject_compounds_only_over_years():
    base = paper_table()
    balanced = iotxl.balance(base).table
    for arguments, scale in (([0.1], 1.1), (["3%", MISSING, MISSING, 10.0], 1.03**10), ([0.0], 1)):
        table, _ = projected(call("IOPROJECT", *blocks(base), *arguments), 5, 3, 4)
        np.testing.assert_allclose(table.Z, scale * base.Z)
        np.testing.assert_allclose(table.F, scale * balanced.F)


def test_ioproject_lists_every_adjustment():
    exact = iotxl.balance(paper_table()).table
    assert projected(call("IOPROJECT", *blocks(exact), 0.1), 5, 3, 4)[1] == [["Adjustments", 0]]
    table, notes = projected(call("IOPROJECT", *blocks(exact), 0.1, 0.3, 0.1), 5, 3, 4)
    assert_balanced(table)
    assert table.gdp == pytest.approx(1.1 * exact.gdp)
    assert notes[0] == ["Adjustments", len(notes) - 2]
    assert notes[2][:4] == ["Value added", "All", pytest.approx(1.3 * exact.gdp), pytest.approx(1.1 * exact.gdp)]
    assert "within rounding" in projected(call("IOPROJECT", *blocks(paper_table()), 0.1), 5, 3, 4)[1][-1][-1]


def test_ioproject_meets_rates_by_sector_and_a_blank_rate_states_nothing():
    base = iotxl.balance(paper_table()).table
    rates = np.array(PAPER_TARGETS["Final demand"]) / base.final_demand - 1
    table, _ = projected(call("IOPROJECT", *blocks(base), cells(rates), (None, 0.25, None, None, None)), 5, 3, 4)
    np.testing.assert_allclose(table.final_demand, PAPER_TARGETS["Final demand"])
    assert table.value_added[1] == pytest.approx(1.25 * base.value_added[1])
    assert table.value_added[0] > 1.1 * base.value_added[0]


def test_ioproject_takes_taxes_and_a_table_without_imports():
    base = random_table(3, 4)
    result = call("IOPROJECT", *blocks(base), 0.2, *[MISSING] * 3, "Hybrid", cells(base.T))
    assert result[7][:5] == [*map(pytest.approx, 1.2 * base.T[0]), "Taxes on products"]
    closed = call("IOPROJECT", Z, ((350.0,), (1700.0,)), ((650.0, 1400.0),), 0.0, 0.1)
    assert closed[0] == pytest.approx([165, 550, 385])


def test_iocheck_gives_a_verdict_and_each_sectors_gap():
    good = call("IOCHECK", Z, (350.0, 1700.0), (650.0, 1400.0))
    assert good[0][0] == "OK"
    bad = call("IOCHECK", Z, (350.0, 1900.0), (650.0, 1400.0))
    assert bad[0][0] == "NOT OK" and "sector 2" in bad[0][-1]
    assert bad[2:] == [[1, 1000, 1000, 0, "OK"], [2, 2200, 2000, 200, "NOT OK"]]


@pytest.mark.slow
@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize(
    ("bad", "shown"), [*((code, text) for text, code in ERRORS.items()), ("x", '"x"'), (True, "TRUE")]
)
def test_every_range_argument_names_a_bad_cell(name, bad, shown):
    arguments = example_arguments(name)
    for index, (label, argument) in enumerate(FUNCTIONS[name].arguments.items()):
        given = list(arguments)
        given[index] = bad
        assert label in message(call(name, *given))
        if isinstance(argument, Numbers):
            given[index] = ((1.0, 2.0), (bad, 4.0))
            text = message(call(name, *given))
            assert f"{label}, row 2, column 1, holds" in text and shown in text


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_refuses_a_blank_where_it_needs_numbers(name):
    arguments = example_arguments(name)
    assert "is missing or blank" in message(call(name, None, *arguments[1:]))
    assert "holds no number" in message(call(name, ((None, None), (None, None)), *arguments[1:]))


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("LEONTIEF", [Z], "look like flows"),
        ("LEONTIEF", [Z, (1.0, 2.0, 3.0)], "gross_output has 3 numbers, but 2 are needed"),
        ("LEONTIEF", [((0.7, 0.3), (0.3, 0.7))], "not productive"),
        ("LEONTIEF", [cells([[1, 3, 4], [2, 4, 6], [3, 7, 10]]), (50.0, 50.0, 100.0)], "are totals"),
        ("LEONTIEF", [((None,),) * 100_000], "not whole rows or columns"),
        ("MULTIPLIERS", [((1.0, 0.0), (0.0, 0.0)), (10.0, 0.0), (1.0, 1.0)], "factor is not zero for sector 2"),
        ("MULTIPLIERS", [0.5, MISSING, 1.7e308], "not a finite number"),
        ("RAS", [cells(np.ones((2, 2))), (40.0, 60.0), (50.0, 51.0)], "100 and the column totals to 101"),
        ("RAS", [1.0, 1.0, 1.0, MISSING, (1.0, 2.0)], "tolerance has 2 cells"),
        ("IOPROJECT", [*blocks(paper_table()), 3.0, MISSING, MISSING, 5.0], "demand_growth is 3, which means 300%"),
        ("IOPROJECT", [*blocks(paper_table()), (0.0, -2.0, 0.0, 0.0, 0.0)], "demand_growth, item 2,"),
        ("IOPROJECT", [*blocks(paper_table()), 0.03, MISSING, MISSING, 2030.0], "not a calendar year"),
        ("IOPROJECT", [*blocks(paper_table()), 0.03, *[MISSING] * 3, "jont"], 'Did you mean "joint"'),
        ("IOPROJECT", [*blocks(paper_table())[:3], 0.0, 0.03], "does not balance"),
    ],
)
def test_bad_input_gets_one_short_message(name, arguments, expected):
    assert expected in message(call(name, *arguments))


def test_a_fault_of_our_own_shows_no_traceback():
    ((text,),) = Function(lambda: 1 / 0, {}, ())()
    assert "ZeroDivisionError" in text and "Traceback" not in text


@pytest.mark.slow
def test_ranges_keep_every_digit_on_both_routes(excel):
    sheet = excel.app.books.add().sheets[0]
    share, both = sheet.range("A1"), sheet.range("A1,C1")
    share.value, share.number_format = 0.94075961, "$0.00"
    assert float(share.api.Value) == 0.9408
    for route in (
        lambda cells: call("LEONTIEF", cells.api),
        lambda cells: through_vba(excel, "LEONTIEF", cells.api.inner),
    ):
        assert np.ravel(route(share))[0] == pytest.approx(1 / (1 - 0.94075961), rel=1e-14)
        assert "matrix has several areas" in str(np.ravel(route(both))[-1])


def test_xlwings_own_import_writes_a_wrapper_for_each_function():
    wrappers = windows.imported_wrappers()
    assert "Function RAS(matrix, row_totals, col_totals, Optional fixed, Optional tolerance)" in wrappers
    assert wrappers.count("End Function") == len(FUNCTIONS)


def test_help_fits_the_function_wizard_and_every_example_works():
    for example in Examples(paper_table()).examples:
        texts = [example.function.help, *(argument.help for argument in example.function.arguments.values())]
        assert all(0 < len(text) <= LONGEST_TEXT and text.isascii() for text in texts)
        assert not str(example.result[0][0]).startswith(ERROR_MARK)


def test_type_ii_multipliers_and_impacts_agree_with_the_closed_model():
    income, consumption = ((300.0, 500.0),), ((50.0,), (400.0,))
    closed = np.linalg.inv(np.eye(3) - [[0.15, 0.25, 0.05], [0.2, 0.05, 0.4], [0.3, 0.25, 0]])
    found = call("MULTIPLIERS", Z, X, MISSING, income, consumption, 1000.0)
    np.testing.assert_allclose(np.ravel(found), closed[:2, :2].sum(axis=0))
    direct, indirect, induced, total = np.transpose(
        call("IOIMPACT", Z, X, (10.0, None), MISSING, income, consumption, 1000.0)
    )
    np.testing.assert_allclose(
        [direct + indirect, direct + indirect + induced, total], 10 * np.array([INVERSE[:, 0], *[closed[:2, 0]] * 2])
    )
    assert "both income and consumption" in message(call("MULTIPLIERS", Z, X, MISSING, income))


def test_ghosh_linkages_extraction_and_prices_by_hand():
    ghosh = np.linalg.inv(np.eye(2) - [[0.15, 0.5], [0.1, 0.05]])
    np.testing.assert_allclose(call("GHOSH", Z, X), ghosh)
    assert call("LINKAGES", Z, X)[0][:2] == pytest.approx([2 * 1.15 / 2.25, 2 * ghosh[0].sum() / ghosh.sum()])
    assert [row[2] for row in call("LINKAGES", Z, X)] == ["Key", "Weak"]
    assert call("IOEXTRACT", Z, X)[0][0] == pytest.approx(3000 - 1700 / 0.95)
    np.testing.assert_allclose(call("IOPRICES", Z, X, MISSING, (0.19, None)), [[0.19], [0.05]])
    np.testing.assert_allclose(np.ravel(call("IOPRICES", Z, X, (100.0, 0.0))), 0.1 * INVERSE[0])


def test_ioforecast_spills_a_bordered_table():
    bordered = np.array([[150, 500, 350], [200, 100, 1700], [650, 1400, 0]])
    history = cells(np.vstack([bordered, 1.5 * bordered]))
    for method in ("scaled", "Long-Wang", MISSING):
        np.testing.assert_allclose(
            call("IOFORECAST", history, (2010.0, 2015.0), 2020.0, 4100.0, method), 2 * bordered, atol=1e-8
        )
    assert "years, item 2" in message(call("IOFORECAST", history, (2010.0, None), 2020.0))
