"""Structural changes do what the planner means: later, in company, and beside a calculation of our own."""

import numpy as np
import pytest

import iotxl
from tests.planning.planner import YEARLY, all_met, column, gdp, plan
from tests.support import assert_same, column_totals, complete_table, run, write_model

YEARS = (2020, 2025, 2030)
STEADY = ["Final demand", "All", YEARLY, 0.025, 0.025, 0.025]
ONCE = STEADY[:4]


def new_sector(*rows, name="Renewables"):
    header = ["Scenario", "Sector", "Year", "Item", "Party", "Value", "Instead of"]
    return {"New sectors": [header, *(["A", name, *row] for row in rows)]}


def local_content(*rows, years=(2030,)):
    header = ["Scenario", "Sector", "Unit", *years, "Product", "Supplier"]
    return {"Local content": [header, *(["A", *row] for row in rows)]}


def technology(*rows):
    return {
        "Technology": [["Scenario", "Change", "Input", "Buyer", "Other side", 2020], *(["A", *row] for row in rows)]
    }


RENEWABLES = (
    [2020, "Output", None, 3000],
    [2020, "Inputs like", "D35T39"],
    [2020, "Sells to", "All", 0.6, "D35T39"],
    [2020, "Sells to", "HFCE", 0.4, "D35T39"],
)


@pytest.mark.slow
@pytest.mark.parametrize("steps", ["windows", "yearly"])
@pytest.mark.parametrize("typed_on", ["New sectors", "Growth", "Growth as value added"])
def test_a_new_sector_keeps_its_customers_and_what_it_replaces(in_saudi, saudi, typed_on, steps):
    rows, sheets = [STEADY], new_sector(*RENEWABLES)
    if typed_on == "New sectors":
        sheets = new_sector(*RENEWABLES, [2030, "Output", None, 12_000])
    elif typed_on == "Growth":
        rows.append(["Output", "Renewables", "level", None, 6000, 12_000])
    else:
        rows.append(["Value added", "Renewables", "per period", None, 1.0, 1.0])
    results = in_saudi(*rows, sheets=sheets, years=YEARS, Steps=steps)
    table = results["A 2030"].table
    assert results["A 2025"].table.output[-1] == pytest.approx(6000) and all(map(all_met, results.values()))
    assert (table.Z[-1].sum(), table.F[-1, 0]) == pytest.approx((7200, 4800))
    # It is a like-for-like swap, so merging the two gives the economy without it.
    assert_same(iotxl.aggregate(table, {"Renewables": "D35T39"}), saudi, 1.025**15, tolerance=1e-7)


def test_a_new_sector_that_has_replaced_everything_exports_the_rest(projected, whole):
    rows = (
        [2015, "Output", None, 5],
        [2015, "Inputs like", "Branch 1"],
        [2015, "Sells to", "Consumption", "100%", "Branch 1"],
    )
    room = whole.F[0, 0] * 1.025**10
    sheets = new_sector(*rows, [2020, "Output", None, float(room + 7)])
    result = projected({"Growth A": plan(ONCE)} | sheets, table=whole)["A 2020"]
    assert (result.table.F[0, 0], *result.table.F[-1, :3]) == pytest.approx((0, room, 0, 7), abs=1e-9)
    assert any("is NOT met. It has replaced all of Branch 1" in text for text in result.cautions)


@pytest.mark.slow
def test_a_new_sector_replaces_imports_of_one_product_for_sectors_and_final_users(in_saudi, saudi):
    rows = (
        [2030, "Output", None, 5000],
        [2030, "Inputs like", "D29"],
        [2030, "Sells to", "HFCE", 0.95, "Imports of D29"],
        [2030, "Sells to", "All", 0.05, "Imports of D29"],
    )
    result = in_saudi(ONCE, sheets=new_sector(*rows, name="Cars"))["A 2030"]
    table, i, growth = result.table, saudi.sectors.index("D29"), 1.025**15
    assert all_met(result) and table.FM[i, 0] == pytest.approx(saudi.FM[i, 0] * growth - 4750)
    np.testing.assert_allclose(column_totals(table), column_totals(saudi) * growth)
    np.testing.assert_allclose(
        (table.import_matrix[i] + table.Z[-1])[:-1] / table.output[:-1], saudi.import_matrix[i] / saudi.output
    )
    assert 0 < gdp(table) - gdp(saudi) * growth < 5000


@pytest.mark.parametrize("instead_of", ["Branch 1", None])
def test_a_stated_level_stands_when_part_of_it_switches_supplier(projected, base, instead_of):
    sheets = new_sector(
        [2020, "Output", None, 8],
        [2020, "Inputs like", "Branch 2"],
        [2020, "Sells to", "Consumption", "100%", instead_of],
    )
    result = projected({"Growth A": plan(["Consumption", "All", "level", 330])} | sheets)["A 2020"]
    assert (result.table.F[:, 0].sum(), result.table.F[-1, 0]) == pytest.approx((330, 8)) and all_met(result)


def local_share(table, buyers):
    domestic = table.Z[:, buyers].sum()
    return domestic / (domestic + table.M[0, buyers].sum())


@pytest.mark.slow
@pytest.mark.parametrize("macro", [[], [["GDP", "All", YEARLY, 0.027]]])
def test_a_groups_local_share_is_of_its_total_and_lowers_no_members(in_saudi, saudi, macro):
    result = in_saudi(ONCE, *macro, sheets=local_content(["Manufacturing", "local share of inputs", 0.75]))["A 2030"]
    members = [i for i in range(4, 20) if i != 8]
    assert local_share(saudi, members) < 0.75 == pytest.approx(local_share(result.table, members)) and all_met(result)
    assert all(local_share(result.table, [i]) > local_share(saudi, [i]) for i in members)


def test_a_local_share_that_is_already_met_changes_nothing_and_says_so(in_saudi, saudi):
    result = in_saudi(ONCE, sheets=local_content(["Oil", "local share of inputs", 0.75]))["A 2030"]
    assert_same(result.table, saudi, 1.025**15)
    assert result.outcomes[-1].result == "No effect" and "already met" in result.cautions[0]


def test_an_imported_product_is_replaced_by_the_same_domestic_one(in_saudi, saudi):
    table = in_saudi(ONCE, sheets=local_content(["D05T06", "share of imports moved", 0.5]))["A 2030"].table
    A = saudi.coefficients
    A[:, 1] += 0.5 * saudi.import_matrix[:, 1] / saudi.output[1]
    x = np.linalg.solve(np.eye(36) - A, saudi.final_demand * 1.025**15)
    np.testing.assert_allclose(table.Z, A * x, rtol=1e-9)
    np.testing.assert_allclose(table.import_matrix[:, 1] / x[1], 0.5 * saudi.import_matrix[:, 1] / saudi.output[1])


@pytest.mark.slow
@pytest.mark.parametrize("steps", ["windows", "yearly"])
def test_local_content_by_product_and_for_final_users(projected, whole, steps):
    rows = (
        ["Investment", "share of imports moved", 0.4],
        ["Consumption", "local share of inputs", 0.97, "Branch 3"],
        ["All", "share of imports moved", 0.5, "Branch 2"],
    )
    results = projected({"Growth A": plan(ONCE)} | local_content(*rows, years=[2020]), {"Steps": steps}, whole)
    table, growth = results["A 2020"].table, 1.025**10
    expected = whole.FM * growth * [1, 0.6, 1, 1, 1]
    expected[2, 0] = 0.03 * growth * (whole.F + whole.FM)[2, 0]
    np.testing.assert_allclose(table.FM, expected)
    np.testing.assert_allclose(table.F + table.FM, (whole.F + whole.FM) * growth)
    kept = np.array([[1], [0.5], [1], [1], [1], [1]])
    np.testing.assert_allclose(table.import_matrix / table.output, kept * whole.import_matrix / whole.output)
    assert all(map(all_met, results.values()))


def test_households_can_shift_between_suppliers(projected, whole):
    sheets = technology(["shift share", "Branch 1", "Consumption", "Branch 2", 0.25])
    table = projected({"Growth A": plan(ONCE)} | sheets, table=whole)["A 2020"].table
    assert table.F[:2, 0] / 1.025**10 == pytest.approx(whole.F[:2, 0] + whole.F[0, 0] * np.array([-0.25, 0.25]))


def test_a_closed_sectors_customers_import_instead(projected, whole):
    table = projected({"Growth A": plan(ONCE, ["Output", "Branch 1", "level", 0])}, table=whole)["A 2020"].table
    assert table.output[0] == 0 and column(table, "Consumption") == pytest.approx(
        column(whole, "Consumption") * 1.025**10
    )
    np.testing.assert_allclose(
        table.import_matrix[0, 1:] / table.output[1:], ((whole.Z + whole.import_matrix)[0] / whole.output)[1:]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            local_content(["Consumption", "share of imports moved", 0.1], years=[2020]),
            "B2: .* Give it the block IOT_FM",
        ),
        (
            local_content(["All", "share of imports moved", 0.1, "Branch 1"], years=[2020]),
            "B2: .* needs imports by product",
        ),
        (technology(["change by %", "Branch 1", "Consumption", None, 0.1]), "D2: .* is a final user"),
        (new_sector([2015, "Output", None, 5], [2015, "Output", None, 6]), "D2 and New sectors!D3 contradict"),
        (new_sector([2015, "Output", None, 5], [2020, "Inputs like", "Branch 1"]), "C3: .* enters in 2015"),
    ],
)
def test_slips_name_their_cells(projected, sheets, message):
    with pytest.raises(iotxl.InputError, match=message):
        projected({"Growth A": plan(ONCE)} | sheets)


@pytest.mark.slow
@pytest.mark.parametrize("stated", [5, 3])
def test_a_childs_row_that_its_parents_rows_overrule_is_a_warning(tmp_path, capsys, whole, stated):
    sheets = {
        "Growth Parent": plan(*([label, "All", YEARLY, 0.02] for label in whole.demand_labels[:stated])),
        "Growth Child": plan(["Final demand", "All", YEARLY, 0.06]),
        "Scenarios": [["Scenario", "Inherits from"], ["Child", "Parent"]],
    }
    out = run(capsys, "project", write_model(tmp_path / "m.xlsx", whole, sheets))[1]
    assert "Growth Child!D2 (Final demand, All) has no effect" in out and "every assumption is met" not in out


def seeking(direction, goal, *control):
    return {
        "Policy targets": [
            ["Target", "Measure", "Sector", "Goal is", 2020],
            ["Aim", "Share of GDP", "Branch 1", direction, goal],
        ],
        "Goal seek": [["Scenario", "Target", "Year", "Variable", "Sector", "Unit"], ["A", "Aim", 2020, *control]],
    }


@pytest.mark.slow
@pytest.mark.parametrize(("direction", "moves"), [("at least", False), ("exactly", True), ("at most", True)])
def test_goal_seek_leaves_a_met_goal_alone_unless_told_exactly(projected, whole, direction, moves):
    share = whole.value_added[0] / whole.gdp
    sheets = seeking(direction, 0.95 * share, "Exports", "Branch 1", YEARLY)
    table = projected({"Growth A": plan(ONCE)} | sheets, table=whole)["A 2020"].table
    assert table.value_added[0] / table.gdp == pytest.approx(0.95 * share if moves else share)
    assert projected.runs[0].answers[0].was_met != moves


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "other"), [("change by %", None), ("shift share", "Branch 2")])
def test_goal_seek_finds_a_known_change_of_technology(projected, whole, kind, other):
    value = -0.3 if other is None else 0.3
    known = projected({"Growth A": plan(ONCE)} | technology([kind, "Branch 1", "All", other, value]), table=whole)
    table = known["A 2020"].table
    sheets = seeking("at most", table.value_added[0] / table.gdp, "Branch 1", "All", kind)
    projected({"Growth A": plan(ONCE)} | technology([kind, "Branch 1", "All", other, value / 10]) | sheets, table=whole)
    assert projected.runs[0].answers[0].value == pytest.approx(value)


def macro_forecast(rng):
    rows = [["Final demand", "All", YEARLY, 0.025, 0.025]]
    if rng.random() < 0.6:
        rows = [
            [label, "All", YEARLY, 0.025, 0.03, rng.choice([None, "total"])]
            for label in ("Consumption", "Investment", "Exports")
        ]
    for row in (
        ["GDP", "All", YEARLY, 0.026, 0.028],
        ["Output", "Branch 4", YEARLY, 0.02, 0.035],
        ["GDP", "Others", YEARLY, 0.027, 0.028],
    ):
        if rng.random() < 0.5:
            rows.append(row)
    groups = [["Group", "Includes"], ["Others", "Branch 5"], ["Others", "Branch 6"], ["Others", "Branch 2"]]
    return {"Growth A": plan(*rows, years=(2020, 2025)), "Groups": groups}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_changes_of_zero_do_nothing_beside_any_forecast(projected, seed):
    table, forecast = complete_table(seed), macro_forecast(np.random.default_rng(seed))
    zeros = technology(
        ["change by %", "Branch 1", "All", None, 0], ["shift share", "Branch 2", "Consumption", "Branch 3", 0]
    )
    zeros |= local_content(
        ["All", "share of imports moved", 0], ["Investment", "share of imports moved", 0], years=[2020]
    )
    plain, changed = (projected(forecast | more, table=table)["A 2025"].table for more in ({}, zeros))
    assert_same(changed, plain, tolerance=1e-7)


def doubling_in_place_of_branch_1(size):
    return new_sector(
        [2020, "Output", None, size],
        [2025, "Output", None, 2 * size],
        [2020, "Inputs like", "Branch 1"],
        [2020, "Sells to", "All", 0.5, "Branch 1"],
        [2020, "Sells to", "Consumption", 0.5, "Branch 1"],
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_policies_in_company_are_all_met_beside_any_forecast(projected, seed):
    table, forecast = complete_table(seed), macro_forecast(np.random.default_rng(seed))
    size = float(min(table.Z[0].sum(), table.F[0, 0]) / 4)
    sheets = doubling_in_place_of_branch_1(size)
    goal = (1 + 2 * local_share(table, [1, 4, 5])) / 3
    sheets |= local_content(
        ["Others", "local share of inputs", None, goal],
        ["Investment", "share of imports moved", 0.1],
        years=(2020, 2025),
    )
    sheets |= technology(["change by %", "Branch 3", "Branch 4", None, -0.2])
    results = projected(forecast | sheets, table=table)
    after = results["A 2025"].table
    assert [o for result in results.values() for o in result.outcomes if not o.met] == []
    assert (after.Z[-1].sum(), after.F[-1, 0], local_share(after, [1, 4, 5])) == pytest.approx((size, size, goal))
    assert results["A 2020"].table.coefficients[2, 3] == pytest.approx(0.8 * table.coefficients[2, 3])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_like_for_like_swap_leaves_any_forecast_as_it_was(projected, seed):
    table, forecast = complete_table(seed), macro_forecast(np.random.default_rng(seed))
    size = float(min(table.Z[0].sum(), table.F[0, 0]) / 2)
    sheets = doubling_in_place_of_branch_1(size)
    plain, swapped = (projected(forecast | more, table=table)["A 2025"].table for more in ({}, sheets))
    merged = iotxl.aggregate(swapped, {"Renewables": "Branch 1"})
    assert gdp(merged) == pytest.approx(gdp(plain))
    # The new sector keeps its stated inputs where imports take a gap, so the others' can differ a little.
    np.testing.assert_allclose(column_totals(merged), column_totals(plain), rtol=0.01)
    np.testing.assert_allclose(merged.output, plain.output, rtol=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_local_content_lowers_its_buyers_imports_beside_any_forecast(projected, seed):
    table, forecast = complete_table(seed), macro_forecast(np.random.default_rng(seed))
    rows = (["Branch 3", "share of imports moved", 0.05], ["Investment", "share of imports moved", 0.05])
    policy = local_content(*rows, years=[2020])
    plain, changed = (projected(forecast | more, table=table)["A 2020"].table for more in ({}, policy))
    assert local_share(changed, [2]) > local_share(plain, [2]) and changed.FM[:, 1].sum() < plain.FM[:, 1].sum()
    assert gdp(changed) >= gdp(plain) * (1 - 1e-9)
