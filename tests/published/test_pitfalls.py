"""Layouts that are easy to misread, each with illustrative figures."""

import ast
import re
from dataclasses import replace

import numpy as np
import pytest

import iotxl
from iotxl import InputError
from iotxl.inputs.formats.xlsx import read_xlsx
from iotxl.inputs.tables import find_table
from iotxl.jobs.example.history import earlier_table, history_sheet
from iotxl.jobs.example.workbook import example_sheets, example_table
from iotxl.reports.render import render
from tests.published.files import found_in, write_csv
from tests.published.layouts import Layout, mistakes
from tests.published.offices import N, expected, figures, sheet
from tests.support import assert_same

NAMES = ["Farming", "Mining", "Manufacturing", "Building", "Trade", "Services"]
COSTS = ["Imports = m", "Taxes less subsidies on products = t"]
INCOMES = ["Wages = w", "Operating surplus = s+o"]
USES = ["Households = h", "Government = g", "Investment = i+v", "Exports = x"]


def laid_out(rows=(*COSTS, *INCOMES), columns=USES, table=None):
    return sheet(figures() if table is None else table, NAMES, ["*", *rows], ["*", *columns])


def is_right(found, table=None):
    return not mistakes(found, Layout([], expected(figures() if table is None else table), NAMES, {"places": None}))


def paid_by_final_users():
    table = figures()
    table[N : N + 2, N] = 4000, 900
    return table


def ranges_in(error):
    return dict(re.findall(r'--range "(\w)=([^"]+)"', str(error.value)))


def test_unmarked_parts_outside_the_printed_output_are_not_counted():
    rows = [
        *COSTS,
        "D1 = w",
        "D11 = .8*w",
        "B2A3G = s+o",
        "B3G = .3*s",
        "B2G = .6*s",
        "P51C = .13*s",
        "B1G = l",
        "P1 = z+m+t+l",
    ]
    columns = ["P3 = h+g", "P5 = i+v", "P6_B0 = .6*x", "P6_D0 = .4*x", "P6_U2 = .45*x", "P6_U3 = .55*x", "P6 = x"]
    assert is_right(found_in(laid_out(rows, [*columns, "TFU = f", "TU = z+f"])).table)


def test_imports_by_area_are_not_an_import_matrix():
    table = figures(total_flows=True)
    areas = ["P7_B0 = .6*p", "P7_D0 = .4*p", "P7_U2 = .45*p", "P7_U3 = .55*p", "P7 = p"]
    rows = ["D21X31 = t", "B1G = l", "P1 = z+t+l", *areas, "TS_BP = z+t+l+p"]
    assert is_right(found_in(laid_out(rows, [*USES, "TU = z+f"], table)).table, table)


def test_a_reading_that_misses_the_printed_output_everywhere_is_refused():
    rows = [*COSTS, "Wages = 1.7*w", "Operating surplus = s+o", "Total inputs = z+m+t", "Output = z+m+t+l"]
    with pytest.raises(InputError, match="no table that balances"):
        found_in(laid_out(rows, [*USES, "Total use = z+f"]))


def test_output_is_not_a_sector_in_a_list():
    table = figures()
    table[N - 1] = table[:, N - 1] = 0
    table[:N, N] += table[: N + 5, :N].sum(axis=0) - table[:N, : N + 5].sum(axis=1)
    head, *body = laid_out([*COSTS, *INCOMES, "Output = z+m+t+l"], [*USES, "Total use = z+f"], table)
    lines = [[row[0], buyer, value] for row in body for buyer, value in zip(head[1:], row[1:], strict=True)]
    assert is_right(found_in([["from", "to", "value"], *lines]).table, table)


def test_households_and_government_on_both_sides_are_not_sectors():
    rows = laid_out(["Households = w", "Government = o", "Profits = s", *COSTS])
    with pytest.raises(InputError, match=r'6 sectors.*row 8 "Households" and row 9 "Government"') as error:
        found_in(rows)
    assert is_right(found_in(rows, ranges=ranges_in(error)).table)


def test_a_check_row_and_column_are_not_an_idle_sector():
    assert is_right(found_in(laid_out([*COSTS, *INCOMES, "Check = 0*w"], [*USES, "Check = 0*h"])).table)


def test_a_code_does_not_overrule_a_name():
    table, coded = figures(total_flows=True, taxes=False), [f"{k:02}|{name}" for k, name in enumerate(NAMES, 1)]
    rows = sheet(table, coded, ["*", "TVA|增加值合计 = l"], ["*", "TFU|最终使用 = f", "IM|进口 = p"])
    assert is_right(found_in(rows).table, table)


def test_other_taxes_among_intermediate_inputs_are_not_value_added():
    table = paid_by_final_users()
    rows = laid_out(["Imports = m", "Other taxes = t", "Total purchases = z+m+t", *INCOMES], table=table)
    with pytest.raises(InputError, match='If T has row 9 "Other taxes"'):
        found_in(rows)


@pytest.mark.parametrize("costs", [["Hulm = m", "Trask = t"], ["Hulm = m", COSTS[1]], [COSTS[0], "Trask = t"]])
def test_the_suggested_ranges_give_the_right_table(costs):
    table = paid_by_final_users()
    rows = laid_out([*costs, "Wibble = w", "Yarp = s+o"], table=table)
    with pytest.raises(InputError, match="cannot tell") as error:
        found_in(rows)
    assert is_right(found_in(rows, ranges=ranges_in(error)).table, table)


@pytest.mark.parametrize(
    "rows", [["Imports = m", "Taxes = t", *INCOMES], ["Imports = m", "Wibble = w+t", "Yarp = s+o"]]
)
def test_read_table_returns_no_guess_until_it_is_confirmed(tmp_path, rows):
    path = write_csv(tmp_path / "table.csv", laid_out(rows))
    with pytest.raises(InputError, match="cannot be sure") as error:
        iotxl.read_table(path)
    confirmed = iotxl.read_table(path, ranges=ast.literal_eval(re.search(r"\{.*\}", str(error.value))[0]))
    announced = found_in(laid_out(rows))
    assert announced.guesses[0] in announced.notes
    assert np.array_equal(confirmed.L, announced.table.L)
    assert np.array_equal(confirmed.T, announced.table.T)


@pytest.mark.parametrize(
    "rows",
    [
        ["Imports = m", "Net indirect taxes = t", "Gross value added = l"],
        ["Imports = m", "Taxes = t", "Total purchases = z+m+t", *INCOMES],
        [*COSTS, "Wages = w", "Taxes = o", "Profits = s"],
    ],
)
def test_read_table_places_a_vague_tax_where_the_table_shows_what_it_is(tmp_path, rows):
    assert is_right(iotxl.read_table(write_csv(tmp_path / "table.csv", laid_out(rows))))


def test_a_vague_tax_is_value_added_if_there_are_no_taxes_on_products():
    table = found_in(laid_out(["Imports = m", "Taxes = t", *INCOMES]), ranges={"T": "none"}).table
    assert table.value_added_labels == ["Taxes", "Wages", "Operating surplus"]


def test_a_single_row_of_payments_is_value_added_though_final_users_make_some():
    rows = [[None, "A", "B", "Final demand"], ["A", 10.0, 50.0, 140.0], ["B", 30.0, 20.0, 250.0]]
    assert found_in([*rows, ["Payments", 160.0, 230.0, 70.0]]).table.L.tolist() == [[160, 230]]


@pytest.mark.parametrize("mark", ["*", " p", " (a)", "¹", " 1)", " [e]"])
def test_footnote_marks_on_figures_are_dropped_and_reported(mark):
    rows = laid_out()
    rows[2][3] = f"{rows[2][3]:.0f}{mark}"
    found = found_in(rows)
    assert is_right(found.table)
    assert "Figures were read without their footnote marks: Table!D3." in found.notes


def test_na_is_zero_where_the_table_balances_and_a_triangle_is_a_minus():
    def shown(cell):
        return cell if not isinstance(cell, float) or cell > 0 else f"▲ {-cell:.0f}" if cell else "NA"

    table = figures()
    table[0, N : N + 4] += table[0, N + 1] + 500, -table[0, N + 1], 0, -500
    rows = laid_out(columns=[*USES[:2], "Investment = i", "Inventories = v", USES[3]], table=table)
    assert is_right(found_in([list(map(shown, row)) for row in rows]).table, table)


@pytest.mark.slow
def test_an_untitled_square_use_table_is_named():
    rows = sheet(figures(), NAMES, ["*", *COSTS, "Wages = 2*w", INCOMES[1]], ["*", *USES], heads=list("UVWXYZ"))
    with pytest.raises(InputError, match="holds a use table"):
        found_in(rows)


@pytest.mark.parametrize("products", [NAMES, [f"Q{k}x" for k in range(N)]], ids=["same labels", "other labels"])
def test_the_heading_of_an_import_matrix_does_not_run_on_to_value_added(products):
    matrix = [f"{name} = {share}*m" for name, share in zip(products, (0.01, 0.02, 0.04, 0.08, 0.16, 0.69), strict=True)]
    rows = laid_out([*matrix, "Trask = t", "Wibble = w", "Yarp = o", "Operating surplus = s"])
    rows.insert(N + 1, ["Imports"])
    with pytest.raises(InputError, match='cannot tell whether row 15 "Trask", row 16 "Wibble" and row 17 "Yarp"'):
        found_in(rows)


def test_a_missing_figure_on_the_diagonal_needs_a_total_to_be_zero():
    table = figures()
    table[0, 0] = 0
    bare, summed = laid_out(table=table), laid_out([*COSTS, *INCOMES, "Output = z+m+t+l"], table=table)
    bare[1][1] = summed[1][1] = ":"
    assert is_right(found_in(summed).table, table)
    with pytest.raises(InputError, match="B2 gives no figure, and no total shows"):
        found_in(bare)


@pytest.mark.slow
@pytest.mark.parametrize("sheet_name", ["Table", "History 2008"])
def test_our_own_table_sheet_pasted_as_values_keeps_its_check_column_out(sheet_name):
    past = history_sheet(2008, earlier_table(example_table(), 2), "illustrative units", "An invented table.")
    named = read_xlsx("example.xlsx", render([*example_sheets(), past]))
    pasted = replace(named, names={})
    expected, found = (find_table(book, sheet_name).table for book in (named, pasted))
    assert found.demand_labels == expected.demand_labels
    assert_same(found, expected)
