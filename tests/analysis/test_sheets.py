import numpy as np
import openpyxl
import pytest

import iotxl
from tests.support import growth, random_table, run, sheet_rows, write_model

BASE = random_table(3, 5, zeros=0)
GROWTH = {"Growth A": growth(["Final demand", "All", "per year", 0.03], ["Exports", "Branch 1", "per year", 0.01])}
GREENER = {
    "Technology": [["Scenario", "Change", "Input", "Buyer", 2020], ["A", "change by %", "Branch 2", "All", -0.5]]
}


@pytest.fixture
def results(tmp_path, capsys):
    def results_of(command, sheets, *options, settings=None):
        model = write_model(tmp_path / "m.xlsx", BASE, GROWTH | sheets, settings)
        status, _, error = run(capsys, command, model, *options, "-o", tmp_path / "out.xlsx")
        return openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True) if status == 0 else error

    return results_of


def spending(*rows, years=(2020,)):
    return {"Impact": [["Case", "Scenario", "Sector", "Imported share", *years], *rows]}


def test_impact_on_a_projected_table_beside_the_base(results):
    sheets = GREENER | spending(
        ["Rail", "A", "Branch 1", "25%", 40, 100], ["rail", "A", "Branch 3", None, None, 10], years=(2015, 2020)
    )
    rows = sheet_rows(results("impact", sheets), "Impact results")
    together, halfway, last = (row[1:] for row in rows if row[0] == "Output")
    for found, shock, share in ((halfway, [30, 0, 0, 0, 0], 0.75), (last, [75, 0, 10, 0, 0], 0.5)):
        A = BASE.coefficients * np.array([1, share, 1, 1, 1])[:, None]
        assert found[:2] == pytest.approx([sum(shock), np.linalg.solve(np.eye(5) - A, shock).sum() - sum(shock)])
        on_base = iotxl.impact(BASE, shock, type_ii=True)["output", "total"].sum()
        assert found[3:] == pytest.approx([sum(found[:3]), on_base, sum(found[:3]) - on_base])
    assert together == pytest.approx(np.add(halfway, last))


def test_sectors_add_up_to_the_total(results):
    book = results("impact", spending([None, "Base", "All", None, 100]))
    total = next(row[4] for row in sheet_rows(book, "Impact results") if row[0] == "Value added")
    assert sum(row[8] for row in sheet_rows(book, "Impact by sector") if row[3:4] == ["Value added"]) == pytest.approx(
        total
    )


def test_price_shocks(results):
    header = ["Scenario", "Sector", "Price of", 2010]
    book = results(
        "impact", {"Price shocks": [header, ["Base", "Branch 1", "Own price", 0.2], ["Base", "All", "Wages", 0.1]]}
    )
    found = [row[1] for row in sheet_rows(book, "Prices") if row[0] in BASE.sectors][:5]
    assert found == pytest.approx(iotxl.prices(BASE, {"Branch 1": 0.2}, {"Wages": 0.1}).tolist())


def test_multipliers_of_a_chosen_table(results):
    book = results("multipliers", GREENER, "--on", "a 2020")
    A = BASE.coefficients * np.array([1, 0.5, 1, 1, 1])[:, None]
    found = [row[1] for row in sheet_rows(book, "Multipliers") if row[0] in BASE.sectors][:5]
    assert found == pytest.approx(np.linalg.inv(np.eye(5) - A).sum(axis=0))
    assert book.sheetnames == ["Multipliers", "Linkages", "Ghosh inverse"]


def gdp_at(demand_rate, export_rate):
    F = BASE.F * (1 + demand_rate) ** 10
    F[0, 2] = BASE.F[0, 2] * (1 + export_rate) ** 10
    return BASE.value_added / BASE.output @ np.linalg.solve(np.eye(5) - BASE.coefficients, F.sum(axis=1))


def test_the_tornado_ranks_every_assumption(results):
    rows = [row for row in sheet_rows(results("sensitivity", {}), "Sensitivity") if "±1 point a year" in row]
    assert [row[0] for row in rows] == ["Final demand, All", "Exports, Branch 1"]
    expected = [[gdp_at(0.02, 0.01), gdp_at(0.04, 0.01)], [gdp_at(0.03, 0), gdp_at(0.03, 0.02)]]
    np.testing.assert_allclose([row[2:4] for row in rows], expected)


@pytest.mark.slow
def test_ranges_are_seeded_and_follow_the_uniform_draws(results):
    ranges = {"Ranges": [["Variable", "Sector", "Unit", "Low", "High"], ["Final demand", "All", "per year", 0, 0.05]]}
    first, again, other = (
        sheet_rows(results("sensitivity", ranges, settings={"Seed": seed}), "Sensitivity") for seed in (4, 4, 5)
    )
    assert first == again != other
    for percentile in (10, 50, 90):
        found = next(row[-1] for row in first if row[0] == f"{percentile}th percentile")
        assert gdp_at((percentile - 8) / 2000, 0.01) < found < gdp_at((percentile + 8) / 2000, 0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "sheets", "settings", "message"),
    [
        (
            "impact",
            spending([None, "A", "Branch 1", None, 5], years=[2040]),
            {},
            "Impact!E2: scenario A runs from 2010 to 2020",
        ),
        ("impact", spending([None, "Z", "Branch 1", None, 5]), {}, 'Impact!B2: no scenario is called "Z"'),
        ("impact", spending([None, "A", "Branch 1", 25, 5]), {}, "Impact!D2: 25 is ambiguous"),
        ("multipliers", {}, {"Income row": "Wags"}, 'Did you mean "Wages"'),
        ("multipliers", {}, {"Analyse table": "B 2020"}, 'Settings!B2: no scenario is called "B"'),
        ("sensitivity", {}, {"Draws": 1e9}, "Settings!B2: Draws must be a whole number"),
    ],
)
def test_bad_analysis_input(results, command, sheets, settings, message):
    assert message in results(command, sheets, settings=settings)


def test_an_older_models_own_sheets_and_columns_are_left_alone(results, tmp_path, capsys):
    sheets = {
        "Impact": [["Case", "Scenario", "Sector", "Imported share", "Owner", 2020], ["Rail", "A", "All", 0, "Ali", 9]],
        "Margins": [["Retail", 12]],
        "Price indices": [["Sector", "Weight"], ["Food", 0.3]],
    }
    rows = sheet_rows(results("impact", sheets), "Impact results")
    assert next(row[1] for row in rows if row[0] == "Output") == pytest.approx(9)
    assert run(capsys, "check", tmp_path / "m.xlsx")[0] == 0
