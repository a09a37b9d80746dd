"""Workings around a table, its printed totals, margins, and suggested ranges, on illustrative figures."""

import re

import numpy as np
import pandas as pd
import pytest

import iotxl
from iotxl import InputError
from iotxl.inputs.tables import find_table
from tests.published.files import book_of, found_in, write_csv
from tests.published.offices import N, figures, sheet
from tests.published.workings import ERROR, outcome_with_workings
from tests.support import random_table, run

NAMES = ["Farming", "Mining", "Manufacturing", "Building", "Trade", "Services"]
COSTS = ["Imports = m", "Taxes less subsidies on products = t"]
INCOMES = ["Wages = w", "Operating surplus = s+o"]
OUTPUT = ["Value added = l", "Output = z+m+t+l"]
USES = ["Households = h+g", "Investment = i+v", "Exports = x"]
RATIOS = [0.31, 0.47, 0.52, 0.18, 0.66, 0.29]
ALL_RANGES = {"Z": "B2:G7", "F": "H2:J7", "M": "B8:G8", "T": "B9:G9", "L": "B10:G11"}


def laid_out(rows=(*COSTS, *INCOMES, *OUTPUT), columns=(*USES, "Total use = z+f"), table=None):
    return sheet(figures() if table is None else table, NAMES, ["*", *rows], ["*", *columns])


def cells(found):
    return {name: ",".join(area.cells for area in areas) for name, areas in found.ranges.items()}


def inverse():
    values = np.linalg.inv(np.eye(N) - found_in(laid_out()).table.coefficients).tolist()
    return [[], ["Leontief inverse"], [None, *NAMES], *([name, *row] for name, row in zip(NAMES, values, strict=True))]


def suggested(error):
    return dict(re.findall(r'--range "(\w+)=([^"]+)"', str(error.value)))


@pytest.mark.slow
@pytest.mark.parametrize("label", [None, "Value added", "Imports", "Wage share", "Employment coefficient", "Kq"])
@pytest.mark.parametrize("values", [RATIOS, [ERROR, *RATIOS[1:]]], ids=["ratios", "error"])
def test_ratios_below_a_table_join_no_block(label, values):
    found = found_in([*laid_out(), [label, *values]])
    assert cells(found) == ALL_RANGES
    assert "Left out, as workings or checks and no part of the table: row 14." in found.notes


def test_an_unlabelled_row_of_ratios_within_a_table_is_left_out():
    rows = laid_out()
    rows.insert(11, [None, *RATIOS])
    assert cells(found_in(rows)) == ALL_RANGES


@pytest.mark.slow
def test_a_formula_in_error_within_the_table_is_still_named():
    rows = laid_out()
    rows[8][2] = ERROR
    with pytest.raises(InputError, match="C9 holds the error"):
        found_in([*rows, *inverse()])


@pytest.mark.slow
def test_an_inverse_below_a_table_is_neither_a_table_nor_the_cause_of_a_refusal():
    assert cells(found_in([*laid_out(), *inverse()])) == ALL_RANGES
    unbalanced = laid_out([*COSTS, "Wages = 1.7*w", INCOMES[1], "Total inputs = z+m+t", OUTPUT[1]])
    with pytest.raises(InputError, match="no table that balances"):
        found_in([*unbalanced, *inverse()])


@pytest.mark.slow
def test_random_workings_change_nothing():
    outcomes = [outcome_with_workings(seed) for seed in range(25)]
    assert set(outcomes) == {"same"}


def test_a_row_within_printed_value_added_counts_though_sales_balance_without_it():
    rows = [*COSTS, *INCOMES, "Sales by final buyers = j", "Value added = l+j", "Output = z+m+t+l+j"]
    table = found_in(laid_out(rows)).table
    assert table.value_added_labels == ["Wages", "Operating surplus", "Sales by final buyers"]


@pytest.mark.parametrize(
    ("ranges", "totals"),
    [
        (ALL_RANGES, []),
        (ALL_RANGES | {"T": "none"}, ["output"]),
        (ALL_RANGES | {"L": "B11:G11"}, ["output", "value added"]),
        (ALL_RANGES | {"F": "H2:I7"}, ["sales"]),
        ({"M": "none"}, ["output"]),
    ],
)
def test_what_was_read_is_compared_with_the_printed_totals(ranges, totals):
    cautions = found_in(laid_out(), ranges=ranges).cautions
    assert [text.split(":")[0] for text in cautions] == [f"Check {name}" for name in totals]


def test_check_does_not_say_no_errors_where_a_printed_total_differs(tmp_path, capsys):
    rows = laid_out()
    rows[-1][3] += 900
    status, out, _ = run(capsys, "check", write_csv(tmp_path / "table.csv", rows))
    assert status == 0 and 'column D "Manufacturing" (by 900)' in out and "No errors" not in out


def test_check_never_says_that_an_empty_table_balances(tmp_path, capsys):
    status, out, error = run(capsys, "check", write_csv(tmp_path / "table.csv", laid_out(table=0 * figures())))
    assert status == 1 and "Sales equal costs" not in out + error


@pytest.mark.parametrize("prints_offset", [True, False])
def test_margins_add_nothing_to_taxes_or_gdp(prints_offset):
    table = figures()
    table[N + 1, N] = 500
    margins = 0.5 * table[N, :N].sum()
    table[4, N] -= margins
    rows = laid_out(["Imports = .5*m", COSTS[1], "Trade and transport margins = .5*m", *INCOMES], USES, table)
    rows[0].append("Trade and transport margins")
    rows[5].append(margins)
    rows[9].append(-margins * prints_offset)
    accounts = found_in(rows).table.accounts()
    gdp = table[N + 1 : N + 5].sum()
    assert [accounts["GDP"], accounts["GDP by expenditure"]] == pytest.approx([gdp, gdp])


def test_imports_taxes_and_margins_after_output_are_of_each_product():
    table = figures(total_flows=True, taxes=False)
    rows = [*INCOMES, "Output = z+l", "Imports = .6*p", "Taxes on products = .3*p", "Trade margins = .1*p"]
    rows += ["Total supply = z+l+p"]
    grid = laid_out(rows, table=table)
    grid[0].insert(N + 1, "Trade margins")
    for row in grid[1:]:
        row.insert(N + 1, 0.0)
    assert np.allclose(found_in(grid).table.output, table[: N + 5, :N].sum(axis=0))


def test_value_added_under_final_demand_is_reported_and_never_taken_for_imports():
    table = figures()
    table[N + 2, N + 1] = 7000
    found = found_in(laid_out(table=table))
    assert cells(found) == ALL_RANGES and "7,000 less than the file's" in found.cautions[0]


def test_the_range_suggested_for_final_demand_works():
    table = figures()
    table[N + 2, N + 1] = 7000
    rows = laid_out(columns=["Hulm = h+g", *USES[1:]], table=table)
    with pytest.raises(InputError, match='column H "Hulm" has value added') as error:
        found_in(rows)
    assert cells(found_in(rows, ranges=suggested(error))) == ALL_RANGES


def test_a_suggestion_that_fails_gives_way_to_the_cause():
    rows = laid_out(["Hulm = m", "Trask = t", "Wibble = w", "Yarp = s+o"], USES)
    rows[1][1] = ":"
    with pytest.raises(InputError, match=r"(?s)cannot tell.*B2 gives no figure") as error:
        found_in(rows)
    assert not suggested(error)


def test_tables_on_one_of_several_sheets_are_offered_with_their_sheet():
    book = book_of([*laid_out(), [], *laid_out(table=figures(seed=4))], Other=[["a", 1.0, 2.0], ["b", 3.0, 4.0]])
    with pytest.raises(InputError) as error:
        find_table(book)
    options = re.findall(r'--sheet "(\w+)" --range Z=([\w:]+)', str(error.value))
    assert [find_table(book, name, ranges={"Z": z}).ranges["Z"][0].cells for name, z in options] == ["B2:G7", "B16:G21"]


@pytest.mark.parametrize("ranges", [{"F": "H2:K7"}, {"F": "H2:J7", "M": "K2:K7"}], ids=["in F", "as M"])
def test_a_positive_column_of_imports_given_by_range_is_deducted(ranges):
    table = figures(total_flows=True)
    rows = laid_out([COSTS[1], *INCOMES], [*USES, "Imports = p", "Output = z+f-p"], table)
    found = found_in(rows, ranges={"Z": "B2:G7", "T": "B8:G8", "L": "B9:G10"} | ranges)
    assert np.array_equal(found.table.F[:, -1], -table[:N, N + 5]) and not found.table.M.any()
    assert not found.cautions


@pytest.mark.parametrize("regions", [2, 5])
@pytest.mark.parametrize("file", ["table.xlsx", "table.csv"])
def test_regions_and_sectors_in_two_levels_of_labels(tmp_path, regions, file):
    table = random_table(5, 3 * regions, zeros=0)
    sectors = [(region, name) for region in ["North", "South", "East", "West", "Isles"][:regions] for name in NAMES[:3]]
    rows, columns = (pd.MultiIndex.from_tuples([*sectors, ("All", last)]) for last in ("Value added", "Final demand"))
    values = np.block([[table.Z, table.final_demand[:, None]], [table.primary_inputs, np.nan]])
    frame = pd.DataFrame(values, rows, columns)
    (frame.to_csv if file.endswith("csv") else frame.to_excel)(tmp_path / file)
    assert iotxl.read_table(tmp_path / file).sectors == [" ".join(sector) for sector in sectors]
