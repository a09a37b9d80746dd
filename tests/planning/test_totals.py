"""A planner's macro forecast: totals, outlets and gaps."""

import numpy as np
import pytest

import iotxl
from tests.planning.planner import MANUFACTURING, YEARLY, all_met, column, gdp, multipliers, plan
from tests.support import assert_same, column_totals, complete_table

STEADY = ["Final demand", "All", YEARLY, 0.025]
FOUR_TOTALS = {"HFCE": 0.03, "GGFC": 0.015, "GFCF": 0.035, "EXPO": 0.015}


def four_totals(applies_to=None):
    return [[label, "All", YEARLY, rate, applies_to] for label, rate in FOUR_TOTALS.items()]


def test_imports_and_gdp_are_the_countrys(in_saudi, projected, saudi):
    targets = [
        ["Target", "Measure", "Sector", "Divided by", "Divisor sector", "Goal is", 2030],
        ["Openness", "Imports", "All", "GDP", "All", "at most", "20%"],
        ["Balance", "Trade balance"],
        ["Sold abroad", "Exports", "All"],
    ]
    result = in_saudi(STEADY, sheets={"Policy targets": targets})["A 2030"]
    base, table = projected.model.projector.base, result.table
    openness, balance, exports = (target.indicator.of for target in projected.model.targets)
    assert [openness(base), openness(result)] == pytest.approx([243_148 / 655_769] * 2, rel=1e-5)
    assert exports(base) == pytest.approx(204_907.7 + 7_356.4, rel=1e-5)
    assert balance(base) == pytest.approx(204_907.7 + 7_356.4 - 243_148, rel=1e-3)
    assert_same(table, saudi, 1.025**15)
    np.testing.assert_allclose(table.import_matrix, saudi.import_matrix * 1.025**15)


@pytest.mark.slow
@pytest.mark.parametrize("applies_to", [None, "total"])
@pytest.mark.parametrize("rate", [0.03, 0.021])
def test_a_gap_between_gdp_and_demand_goes_to_imports_and_not_to_small_columns(in_saudi, saudi, rate, applies_to):
    result = in_saudi(*four_totals(applies_to), ["GDP", "All", YEARLY, rate])["A 2030"]
    table = result.table
    assert all_met(result) and gdp(table) == pytest.approx(gdp(saudi) * (1 + rate) ** 15)
    for label in ("INVNT", "CONS_NONRES", "NPISH", "CONS_ABR", *FOUR_TOTALS):
        assert column(table, label) == pytest.approx(column(saudi, label) * (1 + FOUR_TOTALS.get(label, rate)) ** 15)
    assert result.adjustments[0].variable == "Imports"
    assert any("Imports had to move" in text for text in result.cautions) == (rate == 0.03)


@pytest.mark.slow
def test_a_target_for_manufacturing_is_the_mixed_model_as_output_or_as_value_added(in_saudi, saudi):
    by_output, by_value_added = (
        in_saudi(STEADY, [variable, "Manufacturing", YEARLY, 0.06])["A 2030"] for variable in ("Output", "Value added")
    )
    assert_same(by_output.table, by_value_added.table)
    made = np.isin(saudi.sectors, [f"D{code}" for code in MANUFACTURING])
    A, x = saudi.coefficients, saudi.output * 1.06**15
    demand = saudi.final_demand[~made] * 1.025**15 + A[np.ix_(~made, made)] @ x[made]
    x[~made] = np.linalg.solve(np.eye((~made).sum()) - A[np.ix_(~made, ~made)], demand)
    np.testing.assert_allclose(by_output.table.Z, A * x, rtol=1e-9)
    for label in ("INVNT", "CONS_NONRES"):
        assert column(by_output.table, label) == pytest.approx(column(saudi, label) * 1.025**15)
    assert any("EXPO of Manufacturing had to move" in text for text in by_output.cautions)


def test_the_members_of_a_group_follow_demand(in_saudi, saudi):
    result = in_saudi(STEADY, ["GGFC", "All", YEARLY, 0.0], ["GDP", "Non-oil", "level", 750_000])["A 2030"]
    non_oil = ~np.isin(saudi.sectors, ["D05T06", "D19"])
    assert result.table.value_added[non_oil].sum() == pytest.approx(750_000)
    growth = dict(zip(saudi.sectors, result.table.value_added / saudi.value_added, strict=True))
    assert growth["D84"] < 0.8 * growth["D41T43"]
    np.testing.assert_allclose(multipliers(result.table), multipliers(saudi))


@pytest.mark.slow
@pytest.mark.parametrize("applies_to", [None, "total"])
def test_a_whole_macro_forecast_holds_and_oil_answers_to_its_exports(in_saudi, saudi, applies_to):
    rows = [*four_totals(applies_to), ["GDP", "Oil", YEARLY, 0.005], ["GDP", "Non-oil", YEARLY, 0.032]]
    result = in_saudi(*rows)["A 2030"]
    assert all_met(result)
    for label, rate in FOUR_TOTALS.items():
        assert column(result.table, label) == pytest.approx(column(saudi, label) * (1 + rate) ** 15)
    np.testing.assert_allclose(multipliers(result.table), multipliers(saudi), atol=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("steps", ["windows", "yearly"])
def test_outlets_that_carry_a_column_away_from_its_rate_are_warned_of(in_saudi, steps):
    result = in_saudi(*four_totals(), ["GDP", "Non-oil", "level", 800_000], Steps=steps)["A 2030"]
    (warning,) = result.cautions
    assert warning.startswith("outlets take HFCE (+1") and "GGFC (+2" in warning


@pytest.mark.slow
def test_hybrid_takes_what_was_left_out_from_a_table_that_fits(in_saudi, saudi):
    rows = [*four_totals(), ["GDP", "All", YEARLY, 0.025], ["Output", "D05T06", YEARLY, 0.01]]
    table = in_saudi(*rows, Method="hybrid")["A 2030"].table
    np.testing.assert_allclose(multipliers(table), multipliers(saudi), atol=0.1)


def test_rows_that_cannot_all_hold_are_named_together(in_saudi, saudi):
    rows = [*four_totals(), ["GDP", "All", YEARLY, 0.03], ["Imports", "All", YEARLY, 0.03]]
    result = in_saudi(*rows)["A 2030"]
    (conflict,) = (text for text in result.cautions if "cannot all hold" in text)
    assert all(f"Growth A!D{row}" in conflict for row in range(2, 8))
    assert [outcome.what for outcome in result.outcomes if not outcome.met] == ["GDP"]
    assert column(result.table, "INVNT") == pytest.approx(column(saudi, "INVNT") * 1.03**15)


def test_inventories_at_level_zero_are_zeros(in_saudi, saudi):
    table = in_saudi(STEADY, ["INVNT", "All", "level", 0])["A 2030"].table
    k = saudi.demand_labels.index("INVNT")
    assert (saudi.F[:, k] < 0).any() and not any(block[:, k].any() for block in (table.F, table.FM, table.FT))


@pytest.mark.slow
def test_in_total_flows_imports_grow_with_their_uses(projected, tables):
    base = iotxl.balance(iotxl.read_table(tables / "total-flows/oecd2021_CHN/2018.csv")).table
    uses = [label for k, label in enumerate(base.demand_labels) if k not in base.import_columns and base.F[:, k].any()]
    result = projected({"Growth A": plan(*([label, "All", YEARLY, 0.04] for label in uses))}, table=base)["A 2020"]
    assert_same(result.table, base, 1.04**10)


def as_total_flows(table, shares):
    """Two layouts of one economy, in which every buyer at home imports these shares of the products."""
    at_home = np.array(table.demand_labels) != "Exports"
    odds = (shares / (1 - shares))[:, None]
    M, FM = odds * table.Z, odds * table.F * at_home
    L = table.L * (1 + (table.M[0] - M.sum(axis=0)) / table.value_added)
    names = {"sectors": table.sectors, "value_added_labels": table.value_added_labels}
    domestic = iotxl.Table(
        table.Z, table.F, L, M, table.T, FM=FM, FT=table.FT, demand_labels=table.demand_labels, **names
    )
    F = np.column_stack([table.F + FM, -M.sum(axis=1) - FM.sum(axis=1)])
    FT, labels = np.append(table.FT, 0), [*table.demand_labels, "Less imports"]
    return domestic, iotxl.Table(table.Z + M, F, L, None, table.T, FT=FT, demand_labels=labels, **names)


@pytest.mark.slow
@pytest.mark.parametrize(
    "row",
    [
        ["Exports", "Branch 2", YEARLY, 0.09],
        ["Consumption", "All", "level", 900],
        ["Output", "Branch 3", YEARLY, 0.05],
        ["GDP", "All", YEARLY, 0.027],
        ["Imports", "All", YEARLY, 0.02, "total"],
    ],
)
def test_total_flows_are_the_same_economy_written_another_way(projected, whole, row):
    results = [
        projected({"Growth A": plan(STEADY, row)}, table=table)["A 2020"]
        for table in as_total_flows(whole, np.linspace(0.05, 0.3, 6))
    ]
    domestic, total = (result.table for result in results)
    assert all(map(all_met, results)) and total.import_columns == [5]
    shifts_imports = row[0] in ("GDP", "Imports")  # buyer by buyer in one layout, and product by product in the other
    np.testing.assert_allclose(total.output, domestic.output, rtol=0.03 if shifts_imports else 1e-9)
    assert total.accounts() == pytest.approx(domestic.accounts(), rel=2e-3 if shifts_imports else 1e-9)


def test_a_rate_applies_to_each_cell_or_to_the_total(projected, whole):
    special = ["Exports", "Branch 1", YEARLY, 0.1]
    each, total = (
        projected({"Growth A": plan(["Exports", "All", YEARLY, 0.03, to], special)}, table=whole)["A 2020"].table
        for to in ("each", "total")
    )
    np.testing.assert_allclose(each.F[1:, 2], whole.F[1:, 2] * 1.03**10)
    assert column(total, "Exports") == pytest.approx(column(whole, "Exports") * 1.03**10)
    assert each.F[0, 2] == total.F[0, 2] == pytest.approx(whole.F[0, 2] * 1.1**10)


@pytest.mark.parametrize(("outlet", "k"), [(None, 2), ("Investment", 1), ("Tourism", 4)])
def test_the_outlet_takes_the_whole_difference(projected, whole, outlet, k):
    result = projected({"Growth A": plan(STEADY, ["Output", "Branch 1", YEARLY, 0.05, None, outlet])}, table=whole)
    table = result["A 2020"].table
    assert np.argwhere(~np.isclose(table.F, whole.F * 1.025**10)).tolist() == [[0, k]]
    np.testing.assert_allclose(table.coefficients, whole.coefficients)
    (change,) = result["A 2020"].adjustments
    assert (change.variable, change.sector, change.requested) == (whole.demand_labels[k], "Branch 1", bool(outlet))


def test_a_sector_that_does_not_export_sells_to_its_own_customers(in_saudi, saudi):
    table = in_saudi(STEADY, ["Output", "D41T43", YEARLY, 0.04])["A 2030"].table
    growth = dict(zip(saudi.demand_labels, table.F[21] / np.where(saudi.F[21], saudi.F[21], 1), strict=True))
    assert growth["GFCF"] > 1.04**15 and growth["EXPO"] == pytest.approx(growth["GFCF"])


def test_output_that_replaces_imports_replaces_those_of_the_same_product(projected, whole):
    rows = (STEADY, ["Output", "Branch 1", YEARLY, 0.033, None, "Imports"])
    result = projected({"Growth A": plan(*rows)}, table=whole)["A 2020"]
    table = result.table
    assert all_met(result) and result.cautions == []
    np.testing.assert_allclose(table.F + table.FM, (whole.F + whole.FM) * 1.025**10)
    np.testing.assert_allclose(table.FM[1:], whole.FM[1:] * 1.025**10)
    before, after = ((one.Z + one.import_matrix) / one.output for one in (whole, table))
    np.testing.assert_allclose(after, before)


@pytest.mark.slow
def test_a_fall_that_exports_cannot_take_passes_to_other_customers(projected, whole):
    table = projected({"Growth A": plan(STEADY, ["Output", "Branch 1", YEARLY, -0.01])}, table=whole)["A 2020"].table
    assert table.F[0, 2] == pytest.approx(0.05 * whole.F[0, 2] * 1.025**10) and (table.F > 0).all()
    np.testing.assert_allclose(table.coefficients, whole.coefficients)


@pytest.mark.slow
@pytest.mark.parametrize("steps", ["windows", "yearly"])
def test_sectors_share_a_deep_shortfall_so_that_households_do_not_go_without(projected, tables, steps):
    """Farms grow by 2% a year in an economy that grows by 6%. Final users alone would be left next to nothing."""
    table = iotxl.balance(iotxl.read_table(tables / "complete" / "PHL" / "2015.csv")).table
    rows = [["Variable", "Sector", "Unit", 2030], ["Final demand", "All", YEARLY, 0.06]]
    sheets = {"Growth A": [*rows, ["Output", "D01T03", YEARLY, 0.02]]}
    result = projected(sheets, {"Base year": 2015, "Steps": steps}, table=table)["A 2030"]
    assert all_met(result) and result.table.output[0] == pytest.approx(table.output[0] * 1.02**15)
    assert result.table.final_demand[0] / result.table.output[0] == pytest.approx(0.2, abs=0.02)
    assert any("HFCE of D01T03 had to move" in caution for caution in result.cautions)


def test_large_left_out_columns_take_a_gap_and_stay_put_without_gdp(projected, whole):
    exports = ["Exports", "All", YEARLY, 0.01]
    alone = projected({"Growth A": plan(exports)}, table=whole)["A 2020"].table
    np.testing.assert_allclose(column_totals(alone) / column_totals(whole), [1, 1, 1.01**10, 1, 1])
    result = projected({"Growth A": plan(exports, ["GDP", "All", YEARLY, 0.03])}, table=whole)["A 2020"]
    growth = column_totals(result.table) / column_totals(whole)
    assert growth[0] == pytest.approx(growth[1]) and growth[0] > 1.03**10 and growth[3:] == pytest.approx(1.03**10)
    assert [change.variable for change in result.adjustments] == ["Consumption", "Investment", "Imports"]


def test_a_rate_for_imports_leaves_the_columns_their_totals(projected, whole):
    table = projected({"Growth A": plan(STEADY, ["Imports", "All", YEARLY, 0.01])}, table=whole)["A 2020"].table
    np.testing.assert_allclose(column_totals(table), column_totals(whole) * 1.025**10)
    assert table.accounts()["Imports"] == pytest.approx(whole.accounts()["Imports"] * 1.01**10)
    np.testing.assert_allclose(table.value_added / table.output, whole.value_added / whole.output)


@pytest.mark.slow
@pytest.mark.parametrize("steps", ["windows", "yearly"])
def test_yearly_steps_warn_as_windows_do(in_saudi, steps):
    results = in_saudi(*four_totals(), ["GDP", "All", YEARLY, 0.03], Steps=steps)
    warnings = [text for result in results.values() for text in result.cautions]
    assert [text[:19] for text in warnings] == ["Imports had to move"] and results["A 2030"].cautions == warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["Output", "Branch 1", YEARLY, 0.05, None, "Inventories"], "F3: inventories cannot be an outlet"),
        (["Output", "Branch 1", YEARLY, 0.05, None, "Exprots"], 'F3: no outlet is called "Exprots". Did you mean'),
        (["Consumption", "All", YEARLY, 0.05, None, "Exports"], "F3: only Output, Value added and GDP have an outlet"),
        (["Consumption", "All", "level", 50, "each"], "E3: a level is always a total"),
        (["Consumption", "All", YEARLY, 0.05, "sum"], "E3: no choice for Applies to"),
        (["Output", "Branch 2", YEARLY, 0.05, None, "Exports"], "D3 and Growth A!D2 contradict .* be the outlet"),
    ],
)
def test_slips_in_the_new_columns_name_their_cells(projected, row, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        projected({"Growth A": plan(["Exports", "Branch 2", YEARLY, 0.02], row)}, table=complete_table(1))


def test_every_sectors_value_added_alone_moves_all_its_customers_and_not_just_exports(projected, whole):
    levels = whole.value_added * np.linspace(1.1, 1.3, 6)
    rows = [["Value added", sector, "level", float(level)] for sector, level in zip(whole.sectors, levels, strict=True)]
    table = projected({"Growth A": plan(*rows)}, table=whole)["A 2020"].table
    assert_same(table, iotxl.update(whole, value_added=levels).table, tolerance=1e-7)
    np.testing.assert_allclose(table.F[:, 2] / whole.F[:, 2], table.F[:, 0] / whole.F[:, 0])


def test_imports_in_two_negative_columns_count_together(projected, whole):
    one = as_total_flows(whole, np.linspace(0.05, 0.3, 6))[1]
    F, labels = (
        np.column_stack([one.F[:, :5], np.outer(one.F[:, 5], [0.7, 0.3])]),
        [*one.demand_labels, "Other imports"],
    )
    two = iotxl.Table(one.Z, F, one.L, None, one.T, one.sectors, FT=np.append(one.FT, 0), demand_labels=labels)
    sheets = {"Growth A": plan(["Consumption", "All", YEARLY, 0.04])}
    first, second = (projected(sheets, table=table)["A 2020"].table for table in (one, two))
    assert second.accounts() == pytest.approx(first.accounts())
    np.testing.assert_allclose(second.F[:, 5:], np.outer(first.F[:, 5], [0.7, 0.3]))
    np.testing.assert_allclose(iotxl.footprints(two), iotxl.footprints(one))


@pytest.mark.slow
@pytest.mark.parametrize("variables", [("Final demand", "Value added"), ("Final demand", "Value added", "Imports")])
def test_levels_by_sector_on_a_sheet_give_what_update_does(projected, base, variables):
    rng = np.random.default_rng(2)
    now = {"Final demand": base.final_demand, "Value added": base.value_added, "Imports": base.M[0]}
    levels = {name: now[name] * rng.uniform(1.15, 1.3, 6) for name in variables}
    rows = [[name, base.sectors[i], "level", float(level[i])] for name, level in levels.items() for i in range(6)]
    table = projected({"Growth A": plan(*rows)})["A 2020"].table
    np.testing.assert_allclose(table.Z, iotxl.update(base, *levels.values()).table.Z, rtol=0.02)
