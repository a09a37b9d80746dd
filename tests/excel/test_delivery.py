"""How a button's sheets reach the open workbook: refreshing, failing, cancelling, and the calls that it takes."""

import tempfile

import openpyxl
import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter import _values as vba

from iotxl.excel import delivery
from iotxl.excel.escape import Escape
from iotxl.excel.session import Session
from iotxl.reports.render import Sheet
from tests.excel import windows
from tests.excel.books import BASELINE, chart_formulas, result, state
from tests.excel.com import Com
from tests.excel.drawings import page_setup_of
from tests.excel.windows import ComError
from tests.support import assert_same, random_table, run, write_model

pytestmark = pytest.mark.slow
MOST_CALLS = 400


def calls_of_two_presses(excel):
    counts = []
    for _ in range(2):
        start = Com.calls
        assert "Nothing was changed" not in excel.press("Project")
        counts.append(Com.calls - start)
    return counts


def listing(rows):
    """A result with filter buttons, a print area and a frozen header."""

    def draw(page):
        page.records(0, ["Sector", "Output"], [[f"Branch {i}", i] for i in range(rows)], ["text", "text"])
        page.sheet.autofilter(0, 0, rows, 1)
        page.sheet.print_area(0, 0, rows, 1)
        page.freeze(rows // 3, 0)

    return Sheet("Listing", draw)


def test_a_refresh_reads_unsaved_edits_and_keeps_the_users_formulas_and_the_charts(excel, model):
    excel.press("Project")
    sheets, charts = [sheet.name for sheet in model.sheets], chart_formulas(model.sheets["Summary"])
    mine = model.sheets["Mine"]
    mine.range("A2").formula = "=SUM('Baseline 2020'!IOT_F)"
    mine.range("A3").formula = "='Baseline 2020'!B6"
    model.sheets["Growth Baseline"].range("D2").value = 0.01
    model.sheets["Summary"].range("Z99").value = "left over"
    excel.copy_objects = False
    excel.press("Project")
    base = random_table(1, 4)
    assert mine.range("A2").value == pytest.approx(base.F.sum() * 1.01**10)
    assert mine.range("A3").value == pytest.approx(base.Z[0, 0] * 1.01**10)
    assert [sheet.name for sheet in model.sheets] == sheets
    assert model.sheets["Summary"].range("Z99").value is None
    assert charts and chart_formulas(model.sheets["Summary"]) == charts
    assert excel.copy_objects is False


def test_results_of_a_removed_scenario_become_errors_and_recover_with_it(excel, model):
    excel.press("Project")
    mine = model.sheets["Mine"].range("A2:A3")
    mine[0].formula, mine[1].formula = "='High 2020'!B6", "=SUM('High 2020'!IOT_Z)"
    numbers = mine.value
    model.sheets["Growth High"].name = "Off"
    assert "#N/A" in excel.press("Project")
    assert mine.options(err_to_str=True).value == ["#N/A", "#N/A"]
    assert not model.sheets["High 2020"].visible
    assert "#N/A" not in excel.press("Project")
    model.sheets["Off"].name = "Growth High"
    excel.press("Project")
    assert mine.value == numbers
    assert model.sheets["High 2020"].visible


def test_the_users_sheets_are_never_overwritten(excel, model):
    model.sheets["Mine"].name = "summary"
    assert 'that result is on "Summary (iotxl)"' in excel.press("Project")
    model.sheets["High 2020"].name = "High, June"
    kept = result(model, "High, June")
    model.sheets["Growth High"].range("D2").value = 0.07
    excel.press("Project")
    assert model.sheets["summary"].used_range.value == "Notes"
    assert_same(result(model, "High, June"), kept)
    assert result(model, "High 2020").gdp > kept.gdp
    assert sum(sheet.name.startswith("Summary") for sheet in model.sheets) == 1


def test_a_result_that_is_the_base_table_is_kept(excel, model):
    excel.press("Project")
    base = result(model, "High 2020")
    model.sheets["Settings"].range("A1").value = [["Base year", 2020], ["Base table", "High 2020"]]
    for name in ("Growth Baseline", "Growth High"):
        model.sheets[name].range("D1").value = 2030
    excel.press("Project")
    assert_same(result(model, "High 2020"), base)
    assert_same(result(model, "High 2030"), base, scale=1.05**10)


def test_a_failure_while_writing_is_taken_back(excel, model, monkeypatch, tmp_path):
    excel.press("Project")
    excel.press("AddScenario", "Low")
    model.sheets["Growth Baseline"].range("D2").value = 0.01
    model.sheets["Growth High"].name = "Off"
    excel.press("CheckTable")
    before = state(excel, model)

    def fail(self, name, visible):
        raise ComError("Excel is out of memory")

    monkeypatch.setattr(delivery._Change, "_show", fail)  # the last step: sheets have been added, refilled and retired
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    message = excel.press("Project")
    assert "out of memory" in message and "Traceback" not in message
    assert state(excel, model) == before
    assert "Traceback" in next(tmp_path.glob("iotxl-error-*")).read_text()


def test_protection_is_reported_before_anything_changes(excel, model):
    excel.press("Project")
    model.sheets["Log"].api.Protect()
    assert 'Sheet "Log" is protected' in excel.press("Project")
    model.api.Protect(None, True)
    assert "structure is protected" in excel.press("Project")


def test_the_vba_refuses_to_overwrite_a_sheet_that_is_no_result(excel, model):
    assert "did not make" in excel.model.run("IotRefillSheet", model.name, model.name, "Mine", "")
    assert model.sheets["Mine"].used_range.value == "Notes"


def test_one_buttons_run_leaves_the_results_of_another(excel, model):
    excel.press("Project")
    before = result(model, "High 2020")
    assert "#N/A" not in excel.press("Multipliers")
    assert_same(result(model, "High 2020"), before)


@pytest.mark.parametrize("workbook", ["example", "tour"])
def test_a_press_on_the_example_makes_few_calls_into_excel(excel, request, workbook):
    excel.open(request.getfixturevalue(workbook))
    assert max(calls_of_two_presses(excel)) <= MOST_CALLS


def test_the_calls_do_not_grow_with_the_sectors(excel, tmp_path):
    counts = []
    for n in (4, 30):
        book = excel.open(write_model(tmp_path / f"{n}.xlsx", random_table(2, n), BASELINE))
        for column in range(2, n + 2, 2):  # stripes of formats
            book.sheets["Data"].range((2, column), (n + 5, column)).number_format = "0.0"
        counts.append(calls_of_two_presses(excel))
    assert counts[0] == counts[1]


def test_a_counter_shows_ten_times_at_most(excel, model):
    session = Session(model)
    for number in range(1, 1001):
        session.progress(f"Draw {number} of 1000")
    assert excel.statuses == [f"iotxl: Draw {number} of 1000 (Esc cancels)" for number in range(1, 1001, 100)]


@pytest.mark.parametrize("moment", ["Projecting High", "Drawing", "Writing sheet High 2020"])
def test_esc_cancels_and_leaves_the_workbook_as_it_was(excel, model, moment):
    model.sheets["Growth High"].name = "Off"
    excel.press("Project")
    model.sheets["Off"].name = "Growth High"  # so that the run would both refill sheets and add some
    model.sheets["Growth Baseline"].range("D2").value = 0.01
    before = state(excel, model)
    excel.press_escape_at(moment)
    assert excel.press("Project").startswith("You cancelled the run.")
    assert state(excel, model) == before


def test_the_esc_that_closes_a_dialog_does_not_cancel_the_run():
    escape = Escape()
    escape.note(False)
    escape.forget()  # the dialog has closed before the key was seen
    for is_down in (True, True, False):
        escape.note(is_down)
    assert not escape.was_pressed
    escape.note(True)
    escape.note(False)
    assert escape.was_pressed


def test_a_refresh_keeps_filter_buttons_and_follows_the_print_area_and_panes(excel, model):
    for rows in (3, 6):
        delivery.deliver(Session(model), [listing(rows)], "Test")
    sheet = model.sheets["Listing"].api
    assert sheet.inner.vba_get("AutoFilter").vba_get("Range").vba_get("Address") == "$A$1:$B$7"
    assert page_setup_of(sheet.inner).vba_get("PrintArea") == "$A$1:$B$7"
    assert excel.com.ActiveWindow.SplitRow == 2


def test_a_busy_clipboard_is_tried_again_and_then_reported(excel, model):
    excel.press("Project")
    charts = chart_formulas(model.sheets["Summary"])
    excel.clipboard_refusals = 2
    assert "Nothing was changed" not in excel.press("Project")
    assert chart_formulas(model.sheets["Summary"]) == charts
    excel.clipboard_refusals = 5
    assert "A chart could not be pasted" in excel.press("Project")
    assert chart_formulas(model.sheets["Summary"]) == charts


def test_an_old_xls_workbook_is_told_how_to_take_sheets(excel, model):
    excel._set(_model.Worksheet, "Rows", lambda sheet: sheet.vba_get("Range", ["1:65536"]).vba_get("Rows"))
    assert "No errors" in excel.press("CheckTable")
    message = excel.press("Project")
    assert "Save it as an Excel Workbook (.xlsx)" in message and "Nothing was changed" in message


def test_autosave_is_mentioned_only_where_it_is_on(excel, model):
    assert "AutoSave" not in excel.press("AddScenario", "Low")
    model.api.inner.saves_itself = True
    assert "AutoSave is on" in excel.press("AddScenario", "Lower")


def test_a_sharepoint_library_is_searched_only_for_a_file_that_the_model_names(excel, model, monkeypatch, tmp_path):
    searches = []

    def search(url, **_):
        searches.append(url)
        return str(tmp_path / "model.xlsx")

    excel._set(_model.Workbook, "Path", lambda _: "https://ministry.example/Shared Documents")
    excel._set(_model.Workbook, "FullName", lambda book: f"https://ministry.example/Shared Documents/{book.name}")
    monkeypatch.setattr(windows.engine, "fullname_url_to_local_path", search)
    monkeypatch.setattr(windows.engine, "read_config_sheet", lambda _: {})
    assert "Nothing was changed" not in excel.press("Project")
    assert not searches
    assert Session(model).read().folder == tmp_path


def test_add_scenario_keeps_drop_downs_that_follow_the_table(excel, tmp_path, capsys):
    run(capsys, "new", tmp_path / "new.xlsx", "--sectors", 3)
    book = excel.open(tmp_path / "new.xlsx")
    formulas = [c.value for row in openpyxl.load_workbook(tmp_path / "new.xlsx")["iotxl lists"] for c in row]
    first_label = next(formula for formula in formulas if str(formula).startswith("=")).partition("!")[2]
    assert "was added" in excel.press("AddScenario", "Low")
    book.sheets["Table"].range(first_label).value = "Fishing"
    lists = [cell for row in book.sheets["iotxl lists"].used_range.value for cell in row]
    assert "Fishing" in lists and "Low" in lists


def test_a_new_input_sheet_raises_the_format_stamp_and_results_do_not(excel, model):
    excel.press("Project")
    assert (None, "IOT_FORMAT") not in Session(model).read().names
    excel.press("AddScenario", "Low")
    assert Session(model).read().names[None, "IOT_FORMAT"] == "=2"


def test_a_message_that_cannot_be_shown_is_not_taken_for_a_failed_run(excel, model, monkeypatch):
    shown = []

    def time_out(window, text, title, style):
        shown.append(text)
        raise TimeoutError

    monkeypatch.setattr(windows.engine.win32api, "MessageBox", time_out)
    with pytest.raises(TimeoutError):
        excel.press("Project")
    assert len(shown) == 1 and "Nothing was changed" not in shown[0]
    assert result(model, "High 2020").gdp > 0


def test_defenders_refusal_is_explained(excel, model):
    excel.shell.refusal = vba.error(70)
    excel.press("Project")
    assert "creating child processes" in excel.model.dialogs[-1][1]


def test_an_addin_of_another_version_says_how_to_renew_it(excel, model):
    del excel.model.interpreter.modules["iotservices"]
    assert "run: iotxl install" in excel.press("Project")
