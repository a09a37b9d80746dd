import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import iotxl
from iotxl.excel.workbooks import tour_workbook
from iotxl.workbook_format import OPTIONAL_FORMS
from tests.support import assert_same, complete_table, growth, random_table, read_result, run, write_model

HEADER = ["Variable", "Sector", "Unit", 2020]
ROWS = [["Final demand", "All", "per year", 0.02], ["Exports", "Branch 2", "per period", "150%"]]
FRAME = pd.DataFrame(ROWS, columns=HEADER)


def projected(scenarios=FRAME, table=None, **more):
    return iotxl.project(table or random_table(1, 4), scenarios, base_year=2010, **more)


def test_demand_alone_gives_the_leontief_answer():
    table = iotxl.balance(random_table(1, 4)).table
    F = table.F * 1.02**10
    F[1, 2] = table.F[1, 2] * 2.5
    expected = np.linalg.solve(np.eye(4) - table.Z / table.output, F.sum(axis=1))
    np.testing.assert_allclose(projected()["Baseline", 2020].output, expected, rtol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenarios",
    [
        {"Baseline": FRAME},
        {"Baseline": [HEADER, *ROWS]},
        FRAME.to_dict("records"),
        FRAME.to_dict("list"),
        FRAME.set_index(["Variable", "Sector"]),
        FRAME.rename(columns=str).convert_dtypes().iloc[::-1],
        FRAME.assign(Scenario="Baseline", Note=None),
        np.array([HEADER, *ROWS], dtype=object),
    ],
)
def test_rows_come_in_many_forms(scenarios):
    assert_same(projected(scenarios)["Baseline", 2020], projected()["Baseline", 2020])


@pytest.mark.parametrize("table", [random_table(2, 3, negatives=True), complete_table(3), complete_table(4, 2)])
def test_the_base_is_the_table_that_was_given(table):
    table.satellites = {"CO2": table.output, "Jobs": table.value_added}
    table.final_satellites = {"CO2": table.F.sum(axis=0)}
    results = projected(table=table)
    pd.testing.assert_frame_equal(results.base.to_frame(), table.to_frame())
    for block in ("M", "FM", "S", "FS"):
        pd.testing.assert_frame_equal(results.base.to_frame(block), table.to_frame(block))
    assert not [text for text in results.warnings if not text.startswith("CHECK")]


@pytest.mark.slow
def test_the_tour_gives_the_same_from_its_file_from_python_and_from_the_command(tmp_path, capsys):
    path = tmp_path / "tour.xlsx"
    path.write_bytes(tour_workbook())
    of_file = iotxl.project(path)
    status, printed, _ = run(capsys, "project", path, "-o", "command.xlsx")
    assert status == 0 and all(text in printed for text in of_file.warnings)

    book = openpyxl.load_workbook(path, data_only=True)
    names = [name for name in book.sheetnames if name.startswith("Growth") or name in (f.name for f in OPTIONAL_FORMS)]
    sheets = {name: [[_as_shown(cell) for cell in row] for row in book[name].iter_rows()] for name in names}
    of_python = iotxl.project(
        iotxl.read_table(path),
        sheets=sheets,
        settings={"base_year": of_file.base_year, "aggregate and split": "results only"},
    )
    written = openpyxl.load_workbook("command.xlsx", data_only=True, read_only=False)
    assert list(of_python) == list(of_file)
    for scenario, year in of_file:
        assert_same(of_python[scenario, year], of_file[scenario, year], tolerance=1e-7)
        assert read_result(written, f"{scenario} {year}").gdp == pytest.approx(of_file[scenario, year].gdp)
    assert of_file.regrouped["Baseline"].sectors != of_file["Baseline"].sectors
    assert of_file.regrouped["Baseline"].gdp == pytest.approx(of_file["Baseline"].gdp)
    of_file.save("python.xlsx")
    assert openpyxl.load_workbook("python.xlsx", read_only=True).sheetnames == written.sheetnames


def _as_shown(cell):
    is_percent = "%" in cell.number_format and isinstance(cell.value, int | float)
    return f"{100 * cell.value:.12f}%" if is_percent else cell.value


@pytest.mark.slow
def test_python_replaces_parts_of_a_workbook_and_leaves_the_file(tmp_path):
    sheets = {"Growth Baseline": growth(*ROWS), "Growth Old": growth(*ROWS), "Growth Gone": growth(["?"])}
    path = write_model(tmp_path / "model.xlsx", random_table(1, 4), sheets, {"Steps": "windows", "Units": "USD"})
    before = path.read_bytes()
    scenarios = {"old": growth(["GDP", "All", "level", 999]), "Gone": None, "New": FRAME}
    results = iotxl.project(path, scenarios, settings={"steps": "yearly"})
    assert (results.scenarios, results.units, len(results)) == (["Baseline", "Old", "New"], "USD", 31)
    assert results["Old", 2020].gdp == pytest.approx(999)
    assert_same(results["New", 2015], results["Baseline", 2015])
    with pytest.raises(iotxl.OutputError, match="never writes to its input"):
        results.save(path)
    with pytest.raises(iotxl.OutputError, match="is a model"):
        projected().save(path)
    assert path.read_bytes() == before


def test_a_published_table_needs_only_scenarios(tmp_path):
    table = random_table(1, 4)
    table.to_frame().to_csv(tmp_path / "country 2010.csv")
    assert_same(iotxl.project(tmp_path / "country 2010.csv", FRAME)["Baseline", 2020], projected()["Baseline", 2020])


def test_past_tables_bring_the_base_forward():
    past, table = random_table(1, 4), projected()["Baseline", 2020]
    results = iotxl.project(
        table,
        growth(["GDP", "All", "per year", 0.01], years=[2030]),
        base_year=2020,
        sheets={"History 2010": past},
        settings={"Forecast base to": 2023},
    )
    assert results.base_year == 2023
    assert_same(results.base, iotxl.forecast({2010: past, 2020: table}, 2023).table)


@pytest.mark.slow
def test_targets_goal_seek_outcomes_and_bounds():
    goal = {"Scenario": "Baseline", "Target": "Size", "Year": 2020, "Variable": "Exports", "Sector": "Branch 1"}
    sheets = {
        "targets": {"Target": "Size", "Measure": "GDP", "Sector": "All", "Goal is": "at least", 2020: 900},
        "goal_seek": goal | {"Unit": "per year"},
    }
    results = projected({"Baseline": FRAME, "Other": FRAME}, sheets=sheets)
    assert results.targets[["Scenario", "Met"]].values.tolist() == [["Baseline", True], ["Other", False]]
    rate = results.goal_seek["Value"].item()
    assert results["Baseline"].F[0, 2] == pytest.approx(results.base.F[0, 2] * (1 + rate) ** 10)
    assert results.summary.loc[("Baseline", 2020), "GDP"] == pytest.approx(900)
    growth_rate = results.summary.loc[("Baseline", 2020), "GDP growth per year"]
    assert results.base.gdp * (1 + growth_rate) ** 10 == pytest.approx(900)
    own = results.assumptions.query("Scenario == 'Other' and Variable == 'Exports'").iloc[0]
    assert (own["Assumed"], own["Achieved"], own["Result"]) == (1.5, pytest.approx(1.5), "Met")
    assert own["Typed in"] == "Growth Other, row 2 (Exports, Branch 2), column 2020"
    bounds = results.bounds.query("Scenario == 'Other'")
    np.testing.assert_allclose(bounds["Output"], results["Other"].output)
    assert (bounds["Output lower"] < bounds["Output"]).all() and (bounds["Output"] < bounds["Output upper"]).all()
    tidy = results.to_frame().query("Scenario == 'Other' and Measure == 'Value added'")
    np.testing.assert_allclose(tidy["Value"], results["Other"].value_added)


def test_tables_at_current_prices():
    table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
    results = projected({"Dear": growth(["Price", "Oil", "per period", "20%"]), "Same": growth()}, table)
    np.testing.assert_allclose(results.at_current_prices["Dear", 2020].output, [120, 210])
    np.testing.assert_allclose(results["Dear", 2020].output, [100, 200])
    assert_same(results.at_current_prices["Same"], results["Same"])
    assert results.summary.loc[("Dear", 2020), "GDP deflator"] == pytest.approx(108)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            {"scenarios": [HEADER, ROWS[0], ["Exports", "Brunch 2", "per year", 3]]},
            r"row 2 \(Exports, Brunch 2\), column Sector: .*Branch 2(.|\n)*row 2 .*column 2020: 3 is ambiguous",
        ),
        ({"scenarios": FRAME.assign(Scenario=["A", "B"], Unit=["level", "?"])}, r"^Growth B, row 2 .*column Unit"),
        ({"scenarios": FRAME.rename(columns={2020: 2005})}, "Growth Baseline, column 2005: 2005 is not after"),
        ({"scenarios": ROWS}, "has no header row"),
        ({"scenarios": None}, "There is no scenario"),
        ({"settings": {"Method": "fast"}}, 'Setting "Method": no choice'),
        ({"settings": {"Colour": "red"}}, 'no setting is called "Colour"'),
        ({"settings": {"Base year": 2011}}, "given twice"),
        ({"sheets": {"Tecnology": []}}, 'Did you mean "Technology"'),
        ({"sheets": {"Growth Baseline": FRAME}}, "given twice"),
        ({"sheets": {"Groups": {"Group": "G", "Includes": "None of them"}}}, "Groups, row 1 .*column Includes"),
    ],
)
def test_errors_name_the_row(arguments, message):
    with pytest.raises(iotxl.InputError, match=message):
        projected(**arguments)


def test_a_table_needs_its_year():
    with pytest.raises(iotxl.InputError, match="Pass base_year"):
        iotxl.project(random_table(1, 4), FRAME)


def test_results_are_a_mapping_that_cannot_be_changed():
    results = projected()
    assert list(results) == [("Base", 2010), ("Baseline", 2020)]
    assert ("baseline", np.int64(2020)) in results and results.get(("Baseline", 2019)) is None
    assert_same(results["Baseline", 2010], results.base)
    with pytest.raises(iotxl.InputError, match="no table for 2015, only for 2010 and 2020"):
        results["Baseline", 2015]
    results["Baseline"].L = np.zeros((2, 4))
    assert results["Baseline"].gdp == results.summary["GDP"].iloc[-1] > 0


def test_users_text_is_escaped_and_long_results_are_cut():
    table = random_table(1, 60)
    table.sectors[0] = "<script>x"
    rows = growth(["Output", "<script>x", "per period", "900%"])
    results = projected({"<b>": rows}, table)
    for shown in (table, results, iotxl.update(table, output={"<script>x": 9 * table.output[0]})):
        html = shown._repr_html_()
        assert "&lt;" in html and "<script>" not in html and "<b>" not in html
        assert len(html) < 30_000 and len(repr(shown).splitlines()) < 12


@pytest.mark.slow
@pytest.mark.parametrize("method", ["joint", "hybrid"])
@pytest.mark.parametrize("seed", range(6))
def test_update_warns_as_a_projection_does(seed, method):
    table, rng = random_table(seed, 5), np.random.default_rng(seed)
    levels = {"Final demand": table.final_demand, "Value added": table.value_added, "Output": table.output}
    if seed % 2:
        levels = {"Final demand": table.final_demand}
    stated = {name: level * rng.uniform(0.7, 2, 5) for name, level in levels.items()}
    rows = [[name, table.sectors[i], "level", stated[name][i]] for name in stated for i in range(5)]
    printed = projected(growth(*rows), table, settings={"Method": method}).warnings
    arguments = {name.lower().replace(" ", "_"): level for name, level in stated.items()}
    returned = iotxl.update(table, **arguments, method=method).warnings

    def gist(text):
        """Without the rows, which have other names there, and the figures."""
        text = text.removeprefix("CHECK Baseline 2020: ")
        return next((words for words in ("cannot all hold", "NOT met") if words in text), re.split(r"\d", text)[0])

    assert sorted(map(gist, returned)) == sorted(map(gist, printed))


def test_update_warns_of_a_large_change_to_the_base():
    table = iotxl.Table([[0, 1000], [0, 0]], [10, 1100], [1014, 100], sectors=["Oil", "Goods"])
    warning = "Final demand of Oil had to move from 10 to 14 to balance the table."
    assert iotxl.update(table).warnings == [warning]
    assert f"CHECK Base 2010: {warning}" in projected(growth(), table).warnings


def test_components_that_are_known_by_number_keep_their_labels():
    table = random_table(1, 4)
    table.demand_labels = ["301", "302", "305"]
    results = projected(growth([305, "All", "level", 400]), table)
    assert results["Baseline"].to_frame()["305"].sum() == pytest.approx(400)


def test_a_new_sector_borrows_its_inputs_from_another_table():
    other = random_table(2, 4)
    entry = {"Scenario": "Baseline", "Sector": "Cars", "Year": 2020}
    rows = [
        entry | {"Item": "Output", "Value": 30},
        entry | {"Item": "Inputs like", "Party": "Branch 2", "In table": "Abroad"},
        entry | {"Item": "Sells to", "Party": "Exports", "Value": "100%"},
    ]
    results = projected(sheets={"new-sectors": rows, "Abroad": other})
    np.testing.assert_allclose(results["Baseline"].coefficients[:4, 4], other.coefficients[:, 1], atol=1e-8)
    assert results.base.sectors[4] == "Cars" and results.base.output[4] == 0
    assert results.bounds.iloc[4]["What the scenario states"] == "A new sector: no bounds"
