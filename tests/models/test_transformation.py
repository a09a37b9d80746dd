import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl.engine.analysis.decomposition import drivers
from iotxl.form_names import EXTRAS
from tests.support import assert_balanced, assert_same, growth, random_table, read_result, run, sheet_rows, write_model

STEADY = {"Growth A": growth(["Final demand", "All", "per year", 0.03])}
ALL_STATED = {
    "Growth A": growth(*([name, "All", "per year", 0.03] for name in ("Final demand", "Value added", "Imports")))
}
GROUPS = {
    "Groups": [["Group", "Includes", "Except"], ["Oil", "Branch 1"], ["Oil", "Branch 2"], ["Non-oil", "All", "Oil"]]
}


def technology(*rows, years=(2020,)):
    return {
        "Technology": [["Scenario", "Change", "Input", "Buyer", "Other side", *years], *(["A", *row] for row in rows)]
    }


def local_content(*rows):
    return {"Local content": [["Scenario", "Sector", "Unit", "Supplier", 2020], *(["A", *row] for row in rows)]}


def new_sectors(*rows, sector="Solar", year=2020):
    header = ["Scenario", "Sector", "Year", "Item", "Party", "Value", "Instead of", "In table"]
    return {"New sectors": [header, *(["A", sector, year, *row] for row in rows)]}


def all_met(result):
    return all(outcome.met for outcome in result.outcomes)


@pytest.mark.parametrize("seed", range(10))
def test_aggregation_keeps_every_total_and_undoes_a_split(seed):
    table = random_table(seed, 8, negatives=True)
    merged = iotxl.aggregate(table, {"Branch 2": "X", "branch 5": "x", "Branch 7": "Branch 1"})
    assert merged.sectors == ["Branch 1", "X", "Branch 3", "Branch 4", "Branch 6", "Branch 8"]
    assert merged.Z[1, 0] == pytest.approx(table.Z[np.ix_([1, 4], [0, 6])].sum())
    for block, axis in (("Z", None), ("F", 0), ("L", 1), ("M", 1), ("T", 1)):
        np.testing.assert_allclose(getattr(merged, block).sum(axis=axis), getattr(table, block).sum(axis=axis))
    parts = iotxl.split(table, "Branch 3", {"a": 0.2, "b": 0.3, "c": 0.5})
    assert_balanced(parts)
    assert parts.output[2:5] == pytest.approx(table.output[2] * np.array([0.2, 0.3, 0.5]))
    assert_same(iotxl.aggregate(parts, dict.fromkeys("abc", "Branch 3")), table)


def test_sheets_aggregate_then_split_and_groups_stand_for_sectors(projected, base):
    results = projected(
        {
            "Aggregation": [["Sector", "Goes into"], ["Branch 5", "Rest"], ["Branch 6", "Rest"], ["Branch 1", None]],
            "Split": [["Sector", "Part", "Share"], ["Rest", "Public", "25%"], ["Rest", "Private", 0.75]],
            "Growth A": growth(["Exports", "Non-oil", "per period", 0.5], ["Exports", "Private", "per period", 0.1]),
        }
        | GROUPS
    )
    rest = base.F[4:, 2].sum()
    expected = [*base.F[:2, 2], *(1.5 * base.F[2:4, 2]), 1.5 * rest / 4, 1.1 * rest * 0.75]
    np.testing.assert_allclose(results["A 2020"].table.F[:, 2], expected)


def test_technology_agrees_with_editing_the_coefficients_by_hand(projected, base):
    rows = (
        ["change by %", "Oil", "Branch 3", None, -0.2],
        ["change by %", "Branch 2", "Branch 3", None, 0.1],
        ["set coefficient to", "Branch 4", "Branch 5", "Imports", 0.01],
        ["shift share", "Branch 1", "Branch 6", "Branch 2", 0.4],
        ["shift share", "Branch 1", "Branch 6", "Branch 3", 0.6],
    )
    result = projected(STEADY | GROUPS | technology(*rows))["A 2020"]
    A = base.coefficients
    A[:2, 2] *= [0.8, 1.1]
    A[3, 4] = 0.01
    A[:3, 5] += A[0, 5] * np.array([-1, 0.4, 0.6])
    x = np.linalg.solve(np.eye(6) - A, base.final_demand * 1.03**10)
    np.testing.assert_allclose(result.table.Z, A * x, rtol=1e-9, atol=1e-12)
    assert result.table.M[0, 4] / x[4] == pytest.approx((base.M[0, 4] + base.Z[3, 4]) / base.output[4] - 0.01)
    assert all_met(result) and result.adjustments == []
    assert sorted(outcome.achieved for outcome in result.outcomes) == pytest.approx([-0.2, 0.01, 0.03, 0.1, 0.4, 0.6])


@pytest.mark.slow
@pytest.mark.parametrize("method", ["joint", "hybrid"])
@pytest.mark.parametrize("rates", [STEADY, ALL_STATED])
def test_pins_and_coefficients_hold_beside_growth_assumptions(projected, rates, method):
    rows = (
        ["pin cell at", "Branch 1", "Branch 2", None, 12],
        ["set coefficient to", "Branch 3", "Branch 4", None, 0.05],
    )
    result = projected(rates | technology(*rows), {"Method": method})["A 2020"]
    assert (result.table.Z[0, 1], result.table.coefficients[2, 3]) == pytest.approx((12, 0.05), rel=1e-8)


def test_a_change_is_phased_in_over_yearly_steps(projected, base):
    results = projected(STEADY | technology(["change by %", "Branch 1", "Branch 2", None, -0.5]), {"Steps": "yearly"})
    ratios = [results[f"A {year}"].table.coefficients[0, 1] / base.coefficients[0, 1] for year in (2011, 2015, 2020)]
    assert ratios == pytest.approx([0.95, 0.75, 0.5])


@pytest.mark.slow
@pytest.mark.parametrize("rates", [STEADY, ALL_STATED])
def test_local_content_relative_and_absolute(projected, base, rates):
    rows = (["Branch 3", "share of imports moved", "Branch 4", 0.25], ["Oil", "local share of inputs", None, 0.95])
    result = projected(rates | GROUPS | local_content(*rows))["A 2020"]
    table = result.table
    assert table.M[0, 2] / table.output[2] == pytest.approx(0.75 * base.M[0, 2] / base.output[2])
    assert table.coefficients[3, 2] == pytest.approx((base.Z[3, 2] + 0.25 * base.M[0, 2]) / base.output[2])
    local = table.Z[:, :2].sum() / (table.Z[:, :2].sum() + table.M[0, :2].sum())
    (outcome,) = (outcome for outcome in result.outcomes if outcome.sector == "Oil")
    assert outcome.achieved == pytest.approx(local) and outcome.met == (local == pytest.approx(0.95, rel=1e-7))
    assert outcome.met or rates is ALL_STATED


SOLAR = (
    ["Output", None, 10],
    ["Inputs like", "Branch 2"],
    ["Buys from", "Imports", 0.3],
    ["Sells to", "Branch 3", 0.2, "Branch 1"],
    ["Sells to", "Exports", 0.5],
    ["Sells to", "Consumption", 0.3, "Branch 1"],
)


@pytest.mark.slow
@pytest.mark.parametrize("steps", ["windows", "yearly"])
def test_a_new_sector_enters_with_its_size_inputs_and_customers(projected, base, steps):
    rates = {"Growth A": growth(["Final demand", "All", "per year", 0.03, 0.03], years=(2020, 2025))}
    results = projected(rates | new_sectors(*SOLAR), {"Steps": steps})
    table = results["A 2020"].table
    assert (table.output[6], table.Z[6, 2], table.M[0, 6], *table.F[6]) == pytest.approx((10, 2, 3, 3, 0, 5))
    domestic = base.Z[:, 1] / (base.output[1] - base.M[0, 1])
    np.testing.assert_allclose(table.Z[:6, 6], 7 * domestic)
    assert table.Z[0, 2] + 2 == pytest.approx(base.coefficients[0, 2] * table.output[2])
    assert table.F[0, 0] + 3 == pytest.approx(base.F[0, 0] * 1.03**10)
    assert all_met(results["A 2020"]) and results["Base"].table.output[6] == 0
    assert_same(results["A 2025"].table, table, 1.03**5)


def test_a_new_sector_can_be_sized_by_what_is_shifted_to_it(projected, base):
    sheets = new_sectors(["Buys from", "Branch 4", 0.4]) | technology(["shift share", "Branch 1", "All", "Solar", 0.3])
    result = projected(STEADY | sheets)["A 2020"]
    table = result.table
    assert table.output[6] == pytest.approx(0.3 * base.coefficients[0] @ table.output[:6])
    assert (table.Z[3, 6], table.value_added[6]) == pytest.approx(table.output[6] * np.array([0.4, 0.6]))


def test_inputs_borrowed_from_another_countrys_table(projected, tmp_path):
    abroad = random_table(99, 6)
    write_model(tmp_path / "abroad.xlsx", abroad)
    rows = (
        ["Output", None, 10],
        ["Inputs like", "Branch 6", None, None, "abroad.xlsx"],
        ["Sells to", "Exports", "100%"],
    )
    merge = {"Aggregation": [["Sector", "Goes into"], ["Branch 1", "Branch 2"]]}
    table = projected(STEADY | merge | new_sectors(*rows))["A 2020"].table
    column = abroad.coefficients[:, 5]
    np.testing.assert_allclose(table.coefficients[:5, 5], [column[:2].sum(), *column[2:]])
    with pytest.raises(iotxl.InputError, match="H3.*a file in the folder"):  # noqa: RUF043
        projected(STEADY | new_sectors(rows[0], [*rows[1][:4], "../abroad.xlsx"], rows[2]))


def test_what_was_left_out_of_another_countrys_table_is_a_warning(projected, tmp_path):
    lines = [",Branch 1,Branch 2,Households,Government", "Branch 1,15,50,30,5", "Branch 2,20,10,150,20"]
    (tmp_path / "abroad.csv").write_text("\n".join([*lines, "Wages,40,90,,33", "Operating surplus,25,50,,"]))
    rows = (
        ["Output", None, 10],
        ["Inputs like", "Branch 2", None, None, "abroad.csv"],
        ["Sells to", "Exports", "100%"],
    )
    projected(STEADY | new_sectors(*rows))
    assert any("H3: Check GDP: it is 33 less" in note for note in projected.model.notes)


@pytest.mark.parametrize("successor", [None, "Branch 2"])
def test_a_sector_closes(projected, base, successor):
    result = projected(STEADY | new_sectors(["Closes", successor], sector="Branch 1"))["A 2020"]
    table = result.table
    assert not table.Z[0].any() and table.output[0] == 0 and all_met(result)
    heir, before = (table.Z[1], base.Z[1]) if successor else (table.M[0], base.M[0])
    np.testing.assert_allclose(heir[1:] / table.output[1:], ((before + base.Z[0]) / base.output)[1:])
    assert table.F.sum() == pytest.approx(base.F[0 if successor else 1 :].sum() * 1.03**10)


def test_a_sector_winds_down_year_by_year(projected, base):
    rows = (["Final demand", "All", "per year", 0.03], ["Output", "Branch 1", "level", 0])
    results = projected({"Growth A": growth(*rows)}, {"Steps": "yearly"})
    assert [results[f"A {year}"].table.output[0] / base.output[0] for year in (2015, 2020)] == pytest.approx([0.5, 0])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_every_change_is_met_or_reported(projected, seed):
    rng = np.random.default_rng(seed)
    table = random_table(seed, 6, zeros=0)
    rates = [[name, "All", "per year", rng.uniform(0.02, 0.035)] for name in ("Final demand", "Value added", "Imports")]
    sheets = {"Growth A": growth(rates[0], *(row for row in rates[1:] if rng.random() < 0.5))}
    sheets |= technology(
        ["change by %", "Branch 1", "All", None, -0.2], ["pin cell at", "Branch 2", "Branch 4", None, 3]
    )
    sheets |= local_content(["Branch 5", "share of imports moved", None, 0.5]) | new_sectors(
        *SOLAR[:3], ["Sells to", "All", "100%"]
    )
    result = projected(sheets, {"Method": ("joint", "hybrid")[seed % 2]}, table)["A 2020"]
    after = result.table
    facts = {
        "Technology!F2": np.allclose(after.coefficients[0, :6], 0.8 * table.coefficients[0], rtol=1e-6),
        "Technology!F3": np.isclose(after.Z[1, 3], 3),
        "Local content!E2": np.isclose(after.M[0, 4] / after.output[4], 0.5 * table.M[0, 4] / table.output[4]),
        "New sectors!F2": np.isclose(after.output[6], 10),
    }
    assert {outcome.source: outcome.met for outcome in result.outcomes if outcome.source in facts} == facts
    assert all_met(result) or result.adjustments


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            technology(
                ["change by %", "Branch 1", "Branch 2", None, 0.1], ["pin cell at", "Branch 1", "Branch 2", None, 5]
            ),
            "Technology!F2 and Technology!F3 contradict",
        ),
        (
            technology(*(["shift share", "Branch 1", "Branch 2", to, 0.7] for to in ("Branch 3", "Branch 4"))),
            "F2 and Technology!F3 contradict.*more than 100%",
        ),
        (
            local_content(
                ["Branch 1", "share of imports moved", None, 0.1], ["Branch 1", "local share of inputs", None, 0.9]
            ),
            "E2 and Local content!E3 contradict",
        ),
        (
            local_content(["Branch 1", "share of imports moved", None, 0.1])
            | {"Growth A": growth(["Imports", "Branch 1", "level", 5])},
            "Local content!E2 and Growth A!D2 contradict",
        ),
        (
            new_sectors(*SOLAR) | {"Growth A": growth(["Output", "Solar", "level", 5])},
            "sectors!F2 and Growth A!D2 contradict",
        ),
        (
            {"Aggregation": [["Sector", "Goes into"], ["Branch 1", "X"], ["Branch 1", "Y"]]},
            "B2 and Aggregation!B3 contradict",
        ),
        (
            {
                "Groups": [
                    ["Group", "Includes"],
                    *(["X", f"Branch {i}"] for i in (1, 2)),
                    *(["Y", f"Branch {i}"] for i in (2, 3)),
                ],
                "Growth A": growth(["Exports", "X", "per year", 0.01], ["Exports", "Y", "per year", 0.02]),
            },
            "D2 and Growth A!D3 contradict.*share sectors",
        ),
        (
            technology(["set coefficient to", "Branch 1", "Branch 2", None, 0.99]),
            'F2: this takes .* from "Value added"',
        ),
        (technology([None, "Branch 1", "Branch 2", None, 0.1]), "B2: the change is missing"),
        (technology(["shift share", "Branch 1", "Branch 2", None, 0.1]), "E2: the input is missing"),
        (technology(["change by %", "Branch 1", "Branch 2", None, 0.1], years=[2040]), "2040 is outside the scenario"),
        (
            {"Split": [["Sector", "Part", "Share"], ["Branch 1", "a", 0.5], ["Branch 1", "b", 0.4]]},
            "Split!C2: .* 90.0000%",
        ),
        (new_sectors(*SOLAR[:4]), "add up to 20.00%"),
        (new_sectors(SOLAR[0], *SOLAR[3:]), "has no inputs"),
        (new_sectors(*SOLAR, sector="Branch 1"), "already in the table"),
        (new_sectors(["Output", None, 1e4], *SOLAR[1:]), "which has only"),
    ],
)
def test_contradictions_and_slips_name_their_rows(projected, sheets, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        projected(STEADY | sheets)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_drivers_add_up_and_isolate_each_cause(seed):
    first, second = random_table(seed, 7), random_table(seed + 50, 7)
    np.testing.assert_allclose(drivers(first, second).sum(axis=1), second.output - first.output, atol=1e-9)
    np.testing.assert_allclose(drivers(first, second), -drivers(second, first), atol=1e-9)
    f = first.final_demand
    level, mix = (iotxl.update(first, final_demand=demand).table for demand in (2 * f, f[::-1]))
    for column, table in enumerate((level, mix, iotxl.update(second, final_demand=f).table)):
        np.testing.assert_allclose(
            drivers(first, table), np.outer(table.output - first.output, np.eye(3)[column]), atol=1e-8
        )


def targets(*rows):
    return {"Policy targets": [["Target", "Measure", "Sector", "Divided by", "Divisor sector", "Goal is", 2020], *rows]}


def goal_seek(*rows):
    return {"Goal seek": [["Scenario", "Target", "Year", "Variable", "Sector", "Unit", "Lowest", "Highest"], *rows]}


def test_goal_seek_finds_a_known_rate_and_children_inherit_it(projected, base):
    sheets = targets(["Size", "GDP", "All", None, None, "at least", base.gdp * 1.041**10])
    sheets |= goal_seek(["A", "Size", 2020, "Final demand", "All", "per year"]) | {
        "Scenarios": [["Scenario", "Inherits from"], ["B", "A"]]
    }
    results = projected(STEADY | sheets)
    (answer,) = projected.runs[0].answers
    assert answer.found and answer.value == pytest.approx(0.041)
    assert_same(results["B 2020"].table, base, 1.041**10, 1e-8)


@pytest.mark.slow
def test_two_goals_are_met_together(projected, base):
    sheets = targets(
        ["Exports", "Exports", "Non-oil", "GDP", "Non-oil", "at least", 0.6],
        ["Imports", "Import intensity", "All", None, None, "at most", 0.8 * base.M.sum() / base.output.sum()],
    ) | goal_seek(
        ["A", "Exports", 2020, "Exports", "Non-oil", "level"],
        ["A", "Imports", 2020, "Local content", "All", "share of imports moved"],
    )
    table = projected(STEADY | GROUPS | sheets)["A 2020"].table
    assert table.F[2:, 2].sum() / table.value_added[2:].sum() == pytest.approx(0.6)
    assert table.M.sum() / table.output.sum() == pytest.approx(0.8 * base.M.sum() / base.output.sum())


@pytest.mark.slow
def test_goal_seek_says_when_no_value_will_do(tmp_path, base, capsys):
    sheets = targets(["Share", "Share of GDP", "Branch 1", None, None, "at least", 0.99])
    sheets |= goal_seek(["A", "Share", 2020, "Exports", "Branch 1", "per year", 0, 0.1])
    status, out, _ = run(capsys, "project", write_model(tmp_path / "m.xlsx", base, STEADY | sheets))
    assert status == 0 and "NO value of Exports, Branch 1 (per year) from 0.000% to 10.000%" in out
    book = openpyxl.load_workbook(tmp_path / "m_results.xlsx", data_only=True)
    assert_same(read_result(book, "A 2020"), base, 1.03**10)
    assert ["A: goal reached?", "NOT met"] in sheet_rows(book, "Targets")


@pytest.mark.slow
def test_ready_made_indicators_and_the_comparison(tmp_path, base, capsys):
    sheets = targets(*([name, name, "All"] for name in ("Diversification", "Local content", "Exports + Investment")))
    sheets["Growth Baseline"] = growth(["Final demand", "All", "per year", 0.01])
    assert run(capsys, "project", write_model(tmp_path / "m.xlsx", base, STEADY | sheets))[0] == 0
    book = openpyxl.load_workbook(tmp_path / "m_results.xlsx", data_only=True)
    expected = [
        1 - ((base.value_added / base.gdp) ** 2).sum(),
        base.Z.sum() / (base.Z.sum() + base.M.sum()),
        base.F[:, 1:].sum(),
    ]
    assert [row[1] for row in sheet_rows(book, "Targets") if row[0] == "A"] == pytest.approx(expected)
    rows = sheet_rows(book, "Comparison")
    assert ["A less Baseline", pytest.approx(base.gdp * (1.03**10 - 1.01**10))] in rows
    assert ["A less Baseline, %", pytest.approx((1.03 / 1.01) ** 10 - 1)] in rows


@pytest.mark.slow
def test_empty_optional_sheets_change_nothing(tmp_path, base, capsys):
    source, path = write_model(tmp_path / "source.xlsx", base), tmp_path / "m.xlsx"
    assert run(capsys, "new", path, "--table", source, "--base-year", 2010, "--with", *EXTRAS)[0] == 0
    book = openpyxl.load_workbook(path)
    assert all(book[name].data_validations.count for name in ("Technology", "Groups", "Goal seek", "Impact"))
    assert run(capsys, "project", path)[0] == 0
    assert_same(iotxl.read_table(tmp_path / "m_results.xlsx", "Baseline 2030"), base)


def test_a_change_applies_when_its_sheet_has_more_year_columns_than_the_scenario(projected, base):
    sheets = technology(["change by %", "Branch 1", "Branch 2", None, None, -0.5], years=(2015, 2020))
    assert projected(STEADY | sheets)["A 2020"].table.coefficients[0, 1] == pytest.approx(base.coefficients[0, 1] / 2)


def test_a_sectors_own_local_content_replaces_the_general_row(projected, base):
    rows = (["All", "share of imports moved", None, 0.4], ["Branch 2", "share of imports moved", "Branch 3", 0.1])
    table = projected(STEADY | local_content(*rows))["A 2020"].table
    np.testing.assert_allclose(table.M / table.output, base.M / base.output * [0.6, 0.9, 0.6, 0.6, 0.6, 0.6])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "change"),
    [
        (["Value added", "Non-oil", "level", 700], new_sectors(*SOLAR)),
        (["Imports", "All", "level", 150], local_content(["Branch 3", "share of imports moved", None, 0.2])),
        (["GDP", "All", "per year", 0.03], technology(["change by %", "Branch 1", "All", None, -0.2])),
        (["GDP", "All", "per year", 0.05], new_sectors(*SOLAR)),
    ],
)
def test_totals_are_met_beside_structural_changes(projected, row, change):
    assert all_met(projected(GROUPS | change | {"Growth A": growth(row)})["A 2020"])


def test_displaced_demand_still_grows_with_gdp(projected, base):
    table = projected({"Growth A": growth(["GDP", "All", "per year", 0.05])} | new_sectors(*SOLAR))["A 2020"].table
    assert table.F[0, 0] + 3 == pytest.approx(base.F[0, 0] * table.F[1, 0] / base.F[1, 0], rel=1e-3)


@pytest.mark.slow
def test_goal_seek_sizes_a_new_sector_on_entry_and_takes_goals_that_are_not_shares(projected, base):
    table = iotxl.Table(
        base.Z,
        base.F,
        base.L,
        base.M,
        base.T,
        base.sectors,
        demand_labels=base.demand_labels,
        satellites={"Jobs": [5] * 6},
    )
    sheets = new_sectors(*SOLAR[:2], ["Sells to", "Exports", "100%"], year=2015)
    sheets |= targets(
        ["Size", "Output", "Solar", None, None, "at least", 40],
        ["Per job", "GDP", "All", "Jobs", "All", "at least", 12],
    )
    results = projected(STEADY | sheets | goal_seek(["A", "Size", 2020, "Output", "Solar", "level"]), table=table)
    assert [results[f"A {year}"].table.output[6] for year in (2015, 2020)] == pytest.approx([40 / 1.03**5, 40])


@pytest.mark.parametrize(("own", "expected"), [([], None), ([["Jobs intensity", "Solar", "level", 0.7]], 7)])
def test_a_new_sector_keeps_its_jobs_beside_a_general_rate(projected, base, own, expected):
    table = base._with(satellites={"Jobs": np.full(6, 5.0)})
    rows = growth(["Final demand", "All", "per year", 0.03], ["Jobs intensity", "All", "per year", -0.01], *own)
    result = projected({"Growth A": rows} | new_sectors(*SOLAR), table=table)["A 2020"]
    assert result.table.satellites["Jobs"][6] == pytest.approx(expected or 10 * 5 / base.output[1]) and all_met(result)


@pytest.mark.parametrize("variable", ["Output", "Value added"])
def test_a_general_rate_covers_what_a_successor_inherits(projected, base, variable):
    sheets = {"Growth A": growth([variable, "All", "per year", 0.03])} | new_sectors(
        ["Closes", "Branch 2"], sector="Branch 1"
    )
    assert projected(sheets)["A 2020"].table.output[1] == pytest.approx(base.output[:2].sum() * 1.03**10, rel=0.05)
