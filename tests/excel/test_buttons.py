"""Each test presses a ribbon button: the add-in's VBA, then Python, then xlwings' Windows engine, over a stand-in."""

import shutil
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl.excel import delivery, selftest
from iotxl.excel.buttons import BUTTONS
from iotxl.excel.functions import FUNCTIONS
from iotxl.excel.session import Cancelled, Session
from iotxl.jobs.example.workbook import example_sheets
from tests.excel.books import BASELINE, names_of, result, state
from tests.excel.standin import Excel
from tests.support import assert_same, random_table, read_result, run, write_model

pytestmark = pytest.mark.slow


def test_project_gives_the_numbers_of_the_command_line(excel, example, tmp_path, capsys):
    book = excel.open(example)
    before = excel.settings()
    message = excel.press("Project")
    _, printed, _ = run(capsys, "project", example, "-o", tmp_path / "out.xlsx")
    expected = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert printed.startswith(message)
    assert set(expected.sheetnames) <= {sheet.name for sheet in book.sheets}
    for name in ("Base 2010", "Baseline 2030", "Diversified 2025", "Paper 2020"):
        assert_same(result(book, name), read_result(expected, name), tolerance=1e-13)
    assert book.sheets.active.name == "Summary"
    assert excel.settings() == before
    assert any("Projecting Baseline to 2030" in str(status) for status in excel.statuses)


@pytest.mark.parametrize(
    ("sheet", "address", "formula", "shown", "expected"),
    [
        ("Data", "C3", "=NA()", "General", "Data!C3 holds the error #N/A"),
        ("Data", "C3", "12", "yyyy-mm-dd", "Data!C3 holds a date"),
        ("Data", "C3", "=TRUE()", "General", 'Data!C3 holds "TRUE"'),
        ("Growth High", "D2", "1.5", "General", "Growth High!D2: 1.5 is ambiguous"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(excel, model, sheet, address, formula, shown, expected):
    cell = model.sheets[sheet].range(address)
    cell.formula, cell.number_format = formula, shown
    before = state(excel, model)
    message = excel.press("Project")
    assert expected in message and "Nothing was changed" in message
    assert state(excel, model) == before


def test_percentages_and_every_digit_of_currency_are_read(excel, model):
    model.sheets["Data"].range("B2:E5").number_format = "$#,##0.00"
    rate = model.sheets["Growth High"].range("D2")
    rate.value, rate.number_format = 1.5, "0%"
    excel.press("Project")
    np.testing.assert_allclose(result(model, "High 2020").Z, random_table(1, 4).Z * 2.5**10, rtol=1e-9)


def test_a_button_sees_the_merged_cells_that_a_command_sees(excel, model):
    for cells in ("A3:A5", "B3:D3", "F7:G8"):
        model.sheets["Mine"].range(cells).merge()
    model.sheets["Mine"].range("H9").value = 1
    assert sorted(area.cells for area in Session(model).read().grid("Mine").merged) == ["A3:A5", "B3:D3", "F7:G8"]


def test_manual_calculation_is_brought_up_to_date_and_stays_manual(excel, model):
    model.sheets["Growth High"].range("D2").formula = "=Mine!B1/100"
    assert model.sheets["Growth High"].range("D2").value == 0
    excel.app.calculation = "manual"
    model.sheets["Mine"].range("B1").value = 2
    excel.press("Project")
    assert result(model, "High 2020").gdp == pytest.approx(random_table(1, 4).gdp * 1.02**10)
    assert excel.app.calculation == "manual"


def test_add_scenario_brings_the_lists_and_overwrites_nothing(excel, model):
    assert "Growth =1+1" in excel.press("AddScenario", "=1+1")
    rows = model.sheets["Growth =1+1"].used_range.value
    assert ["Variable", "Sector", "Unit", 2020] in [row[:4] for row in rows]
    assert "Branch 4" in model.sheets["iotxl lists"].range("A1:A9").value
    assert not model.sheets["iotxl lists"].visible
    before = state(excel, model)
    assert "already has a sheet" in excel.press("AddScenario", "high")
    assert "cannot name a scenario" in excel.press("AddScenario", "a/b")
    assert excel.press("AddScenario", False) is None
    assert state(excel, model) == before
    assert len({command.partition(" 2> ")[0] for command in excel.shell.commands}) == 1


def test_a_form_from_the_menu_goes_among_the_inputs_and_refreshes_the_lists(excel, model):
    excel.press("AddScenario", "Low")
    excel.press("Project")
    model.sheets["Data"].range("A2").value = model.sheets["Data"].range("B1").value = "Farming"
    excel.press("AddSheetGroups")
    assert model.sheets["Groups"].index == model.sheets["Growth Low"].index + 1
    assert "Farming" in model.sheets["iotxl lists"].range("A1:A9").value
    assert not model.sheets["iotxl lists"].visible


def test_name_ranges_makes_a_model_of_a_bare_table(excel):
    book = excel.app.books.add()
    sheet = book.sheets[0]
    sheet.name = "Bob's table"
    sheet.range("A1").value = [["", "Farms", "Mills", "Demand"], ["Farms", 10, 20, 70], ["Mills", 30, 40, 130]]
    sheet.range("A4").value = ["Wages", 60, 140]
    blocks = [sheet.range(cells) for cells in ("B2:C3", "D2:D3", "B4:C4")]
    assert "must be one square range" in excel.press("NameRanges", sheet.range("B2:D3"), *blocks[1:], *[False] * 3)
    excel.confirms = False
    excel.press("NameRanges", *blocks, *[False] * 3)
    assert not names_of(book)
    excel.confirms = True
    book.names.add("IOT_M", "='Bob''s table'!$B$9:$C$9")
    assert "Settings was added" in excel.press("NameRanges", *blocks, *[False] * 3, "2019")
    assert (None, "IOT_M") not in names_of(book)
    assert "GDP in 2019: 200" in excel.press("Project")


def test_new_model_is_saved_and_opened_even_with_no_workbook_open(excel, tmp_path):
    assert "3 sectors" in excel.press("NewModel", "3", "2022", str(tmp_path / "Oman"))
    assert excel.app.books.active.name == "Oman.xlsx"
    assert excel.app.books.active.names["IOT_Z"].refers_to_range.shape == (3, 3)
    assert "never overwrites" in excel.press("NewModel", "3", "2022", str(tmp_path / "Oman.xlsx"))
    assert "whole number" in excel.press("NewModel", "2.5")
    assert 'Your answer holds "many"' in excel.press("NewModel", "many")


def test_a_button_can_ask_for_a_file_a_choice_or_a_number(excel, model, tmp_path):
    session = Session(model)
    excel.answers[:] = [str(tmp_path), " HYBRID ", "2,5%", False]
    assert session.ask_file("Which file?") == tmp_path
    assert session.ask_choice("Which method?", ["joint", "hybrid"]) == "hybrid"
    assert session.ask_number("How much?", 0) == 0.025
    with pytest.raises(Cancelled):
        session.ask_file("Which file?")


def test_a_long_list_of_problems_opens_in_full_in_a_new_workbook(excel, tmp_path):
    book = excel.open(write_model(tmp_path / "model.xlsx", random_table(1, 7), BASELINE))
    book.sheets["Data"].range("B2:H8").value = "n/q"
    assert "whole message is in a new workbook" in excel.press("CheckTable")
    assert "Data!H8" in str(excel.app.books.active.sheets[0].used_range.value)


def test_help_lists_every_button_and_function_and_leaves_the_workbook_alone(excel, model):
    count = len(model.sheets)
    excel.press("Help")
    (sheet,) = excel.app.books.active.sheets
    text = str(sheet.used_range.value)
    assert all(button.label in text for button in BUTTONS.values())
    assert all(function.usage in text for function in FUNCTIONS.values())
    assert len(model.sheets) == count


def test_every_item_of_the_menu_adds_its_sheet(excel, model):
    for button in (button for button in BUTTONS.values() if button.menu == "Add sheet"):
        assert excel.press(button.key) == f"Sheet {button.label} was added."
        assert model.sheets.active.name == button.label


def test_self_test_passes_the_functions_and_buttons(excel, model, monkeypatch):
    # The model of Excel is slow, so: one button of each kind, and one scenario. The next test has the other buttons.
    buttons = {key: BUTTONS[key] for key in ("NewModel", "AddScenario", "Project", "Help", "SelfTest")}
    sheets = [sheet for sheet in example_sheets() if sheet.name in ("Start", "Table", "Settings", "Growth Baseline")]
    monkeypatch.setattr("iotxl.excel.buttons.BUTTONS", buttons)
    monkeypatch.setattr("iotxl.excel.selftest.example_sheets", lambda: sheets)
    monkeypatch.setattr("iotxl.excel.selftest.tour_sheets", lambda: sheets)
    before = state(excel, model)[:3]
    message = excel.press("SelfTest")
    report = excel.app.books.active.sheets[0].range("A5").expand("down").resize(None, 3).value
    assert [row for row in report if row[1] != "Passed"] == []
    count = len(FUNCTIONS) + len(buttons)
    assert message == f"{count} of {count} checks passed."
    assert state(excel, model)[:3] == before
    assert len(excel.app.books) == 2


def test_every_button_accepts_the_answers_of_the_self_test(excel, tour, tmp_path):
    tour = Path(shutil.copy(tour, tmp_path))  # new files go beside it
    book = excel.open(tour)
    for button in BUTTONS.values():
        if not button.menu and button.key not in ("SelfTest", "Sensitivity"):
            book.activate()
            report = button.action(selftest._Rehearsal(book, "iotxl.xlam", tour))
            assert report.lines or button.key == "Help"


@pytest.mark.parametrize(("key", "moment"), [("Sensitivity", "Varying"), ("SelfTest", "Function LEONTIEF")])
def test_esc_stops_the_longest_runs(excel, tour, key, moment):
    excel.open(tour)
    before = excel.settings()
    excel.press_escape_at(moment)
    assert excel.press(key).startswith("You cancelled the run.")
    assert excel.settings() == before


def test_self_test_reports_what_fails(excel, model, monkeypatch):
    monkeypatch.setattr("iotxl.excel.buttons.BUTTONS", {"Project": BUTTONS["Project"]})
    monkeypatch.setattr("iotxl.excel.selftest.example_sheets", lambda: example_sheets()[:4])
    excel._set(type(excel.shell), "CallUDF", lambda *_: 0.0, is_method=True)
    monkeypatch.setattr(delivery._Change, "_refill", lambda *_: None)
    message = excel.press("SelfTest")
    assert message.startswith("0 of ") and "FAILED: Function RAS" in message
    assert "gives -1.0, but should give 36" in str(excel.app.books.active.sheets[0].used_range.value)


def test_a_moved_interpreter_is_explained(excel, model):
    excel.interpreter.Value = r"C:\gone\python.exe"
    excel.press("Project")
    assert "iotxl install" in excel.model.dialogs[-1][1]
    assert not excel.shell.commands


def test_a_workbook_cannot_choose_the_interpreter_or_its_own_python(excel, tmp_path):
    conf = [["INTERPRETER_WIN", "theirs.exe"], ["INTERPRETER", "theirs.exe"], ["PYTHONPATH", "theirs"]]
    sheets = BASELINE | {"iotxl.conf": conf, "xlwings.conf": conf, "theirs.py": [["print(1)"]]}
    (tmp_path / "iotxl.conf").write_text('"INTERPRETER_WIN","theirs.exe"\n')
    excel.open(write_model(tmp_path / "theirs;;;;;;.xlsx", random_table(1, 3), sheets))
    assert "No errors" in excel.press("CheckTable")
    excel.model.add_module("Function Server()\nSet t = New XlwingsTransport\nServer = t.XLPyCommand()\nEnd Function")
    for command in (excel.shell.commands[0], excel.model.run("Server")):
        assert command.startswith("%ComSpec% /C ")
        assert f'{Path(sys.executable).name}" -B -P -c "' in command
        assert "theirs" not in command and str(tmp_path) not in command and "prepare_sys_path" not in command


def test_the_second_route_runs_the_same_buttons(monkeypatch, tmp_path, capsys):
    assert run(capsys, "install", "--vba", tmp_path)[0] == 0
    excel = Excel(monkeypatch)
    book = excel.open(write_model(tmp_path / "model.xlsx", random_table(1, 4), BASELINE))
    for path in tmp_path.glob("*.bas"):
        excel.add_module(path.stem, path.read_text())
    excel.model.add_module(
        'Sub RunPython(code)\nCreateObject("Shell").Run " -c """ & code & """ --wb=""model.xlsx"" --from_xl=1 '
        '--app=x --hwnd=""1""", 0, True\nEnd Sub'
    )
    for _ in range(2):
        excel.model.run("IotProject")
        assert "GDP in 2010" in excel.messages[-1]
    assert_same(result(book, "Baseline 2020"), random_table(1, 4), scale=1.03**10)


@pytest.mark.parametrize(
    ("label", "command", "sheet"),
    [
        ("Forecast", ["forecast", "--year", 2027], "Forecast 2027"),
        ("BackTest", ["backtest"], "Back-test sectors"),
        ("Impact", ["impact"], "Impact results"),
        ("Multipliers", ["multipliers"], "Linkages"),
    ],
)
def test_analysis_buttons_give_the_numbers_of_their_commands(excel, tour, tmp_path, capsys, label, command, sheet):
    book = excel.open(tour)
    excel.press(label, *(["2027", "", "auto"] if label == "Forecast" else []))
    assert run(capsys, command[0], tour, *command[1:], "-o", tmp_path / "out.xlsx")[0] == 0
    expected = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)[sheet].values
    found = book.sheets[sheet].used_range.value
    ours, theirs = ([v for row in rows for v in row if isinstance(v, int | float)] for rows in (found, expected))
    assert len(ours) > 20 and ours == pytest.approx(theirs, abs=1e-6)


def test_import_table_asks_until_the_choice_is_clear(excel, tmp_path):
    tables = {"North": random_table(1, 5), "South": random_table(2, 5)}
    book = openpyxl.Workbook()
    for name, table in tables.items():
        sheet = book.create_sheet(name)
        sheet.append([None, *table.sectors, *table.demand_labels])
        for label, row in zip(table.sectors, np.hstack([table.Z, table.F]).tolist(), strict=True):
            sheet.append([label, *row])
        sheet.append(["Imports", *(table.M + table.T)[0].tolist()])
        sheet.append(["Value added", *table.value_added.tolist()])
    book.save(tmp_path / "office.xlsx")
    excel.press("ImportTable", str(tmp_path / "office.xlsx"), "Sheet = South", "", str(tmp_path / "mine.xlsx"))
    assert "holds 2 tables" in excel.messages[0] and "South!B2:F6" in excel.messages[1]
    np.testing.assert_allclose(excel.app.books.active.names["IOT_Z"].refers_to_range.value, tables["South"].Z)


def test_supply_and_use_converts_the_tours_pair(excel, tour, tmp_path):
    excel.press("SupplyAndUse", str(tour), str(tour), "d", str(tmp_path / "symmetric.xlsx"))
    table = iotxl.read_table(tmp_path / "symmetric.xlsx")
    assert table.output.tolist() == pytest.approx([147, 443, 578])
    assert table.Z[0, 0] == pytest.approx(17 * 130 / 136 + 29 * 14 / 442 + 16 * 3 / 590)
