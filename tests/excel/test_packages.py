"""The add-in and the macro workbook as files: their parts, their VBA, and what each control leads to."""

import io
import posixpath
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from oletools.olevba import VBA_Parser
from pyopenvba import check_file
from pyvbaanalysis import analyze_office_file

from iotxl.excel.button import button
from iotxl.excel.buttons import BUTTONS
from iotxl.excel.functions import FUNCTIONS
from iotxl.excel.install import transport, vba
from iotxl.excel.install.addin import build_addin
from iotxl.excel.workbooks import example_workbook, model_workbook
from iotxl.jobs.new import new_model
from tests.excel.books import through_vba
from tests.excel.standin import Excel
from tests.excel.windows import VALUE_ERROR
from tests.support import run

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]


@pytest.fixture(params=["addin", "example", "tour"])
def package(request):
    sources = vba.workbook_modules()
    if request.param == "addin":
        sources = vba.addin_modules() | {transport.NAME: transport.transport_module()}
    return request.getfixturevalue(request.param), sources


def part(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name).decode()


def modules_in(path):
    return {name.rpartition(".")[0]: code for _, _, name, code in VBA_Parser(str(path)).extract_macros()}


def body(code):
    return [
        line for line in code.splitlines() if line and not re.match("Attribute VB_|VERSION|BEGIN$|END$|  Multi", line)
    ]


def test_the_vba_round_trips_through_oletools(package):
    path, sources = package
    found = modules_in(path)
    assert {name: body(found[name]) for name in sources} == {name: body(code) for name, code in sources.items()}


def test_the_vba_passes_static_analysis(package):
    findings = [(module, d) for module, found in analyze_office_file(package[0]).items() for d in found]
    assert [(m, d.message) for m, d in findings if d.severity.value == "error" or m.startswith("Iot")] == []


def test_no_argument_of_a_function_is_called_like_a_word_of_vba():
    """These pass the static analysis, but one of them stops all the functions from compiling."""
    words = {"append", "base", "binary", "compare", "currency", "error", "input", "line", "name", "output", "random"}
    words |= {"read", "step", "text", "type"}
    for function in FUNCTIONS.values():
        names = [name.lower() for name in function.arguments]
        assert len(set(names)) == len(names) and not words & set(names), function.usage


def test_the_package_is_valid(package):
    path, _ = package
    assert check_file(path).ok
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        trees = {n: ElementTree.fromstring(archive.read(n)) for n in names if n.endswith((".xml", ".rels", ".vml"))}
    types = {e.get("PartName") or e.get("Extension"): e.get("ContentType") for e in trees["[Content_Types].xml"]}
    assert len(set(names)) == len(names)
    assert all(f"/{name}" in types or name.rpartition(".")[2] in types for name in names)
    assert all(name[1:] in names for name in types if name.startswith("/"))
    assert ("addin" if path.suffix == ".xlam" else "sheet") + ".macroEnabled" in types["/xl/workbook.xml"]
    for name in (name for name in trees if name.endswith(".rels")):
        for relation in trees[name]:
            target = posixpath.join(posixpath.dirname(posixpath.dirname(name)), relation.get("Target"))
            assert posixpath.normpath(target).lstrip("/") in names


def test_rebuilding_gives_the_same_bytes(addin, example):
    assert build_addin() == addin.read_bytes()
    code = "import sys, iotxl.excel.workbooks as w; sys.stdout.buffer.write(w.example_workbook())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).stdout == example.read_bytes()
    assert example_workbook() == example.read_bytes()


def test_every_ribbon_control_leads_to_a_macro_and_on_to_python(addin):
    controls = list(ElementTree.fromstring(part(addin, "customUI/customUI14.xml")).iter())
    identifiers = [control.get("id") for control in controls if control.get("id")]
    assert len(set(identifiers)) == len(identifiers)
    code, reached = modules_in(addin)["IotButtons"], {}
    for control in (control for control in controls if control.tag.endswith("}button")):
        assert control.get("supertip")
        macro = re.search(rf"Sub {control.get('onAction')}\(control As IRibbonControl\)\s+(\w+)", code)[1]
        key = re.search(
            rf"Sub {macro}\(\)(?:\s+.*){{3}}RunPython \"from iotxl.excel.press import press; press\('(\w+)'\)", code
        )
        reached[control.get("label")] = BUTTONS[key[1]].label
    assert list(reached) == list(reached.values())
    assert {"New model", "Name ranges", "Check table", "Add scenario", "Project", "Help", "Self-test"} <= set(reached)


def test_no_procedure_that_a_formula_can_reach_runs_a_command_that_it_is_given(addin):
    modules = modules_in(addin)
    assert "VB_PredeclaredId = False" in modules[transport.NAME]
    assert "ActiveWorkbook" not in "".join(line for line in modules.pop(transport.NAME).splitlines())
    calls = re.findall(r"\.RunPython (.*?)\r", "".join(modules.values()))
    assert len(calls) == len(BUTTONS) and all(re.fullmatch('"[^"]*"', call) for call in calls)


def test_a_menu_item_takes_one_definition(monkeypatch, tmp_path):
    for label in ("Trade & prices", "Shocks"):
        monkeypatch.setitem(BUTTONS, f"Extras{label.title().replace(' & ', '')}", None)
        button(label, "A tip.", group="Model", icon="SheetInsert", menu="Extras")(print)
    menu = next(e for e in ElementTree.fromstring(vba.ribbon()).iter() if e.get("label") == "Extras")
    assert [item.get("onAction") for item in menu] == ["IotExtrasTradePricesPressed", "IotExtrasShocksPressed"]
    assert "Sub IotExtrasTradePricesPressed(" in vba.addin_modules()["IotButtons"]


def test_start_sheet_buttons_lead_to_the_addins_macros(addin, example, tour, tmp_path, capsys):
    assert run(capsys, "new", tmp_path / "new.xlsm")[0] == 0
    for path in (example, tour, tmp_path / "new.xlsm"):
        macros = re.findall(r"<x:FmlaMacro>\[0\]!(\w+)<", part(path, "xl/drawings/vmlDrawing1.vml"))
        assert "IotProject" in macros
        for macro in macros:
            assert re.search(rf'Sub {macro}\(\)\s+Launch "{macro}"', modules_in(path)["IotLaunchers"])
            assert f"Public Sub {macro}()" in modules_in(addin)["IotButtons"]


def test_without_the_addin_buttons_and_formulas_say_how_to_install_it(monkeypatch, example):
    excel = Excel(monkeypatch)
    excel.open(example)
    excel.load_vba(example)
    excel.model.run("IotProject")
    assert "iotxl install" in excel.model.dialogs[-1][1]
    (error,), (message,) = through_vba(excel, "LEONTIEF", 0.5)
    assert error == VALUE_ERROR and "iotxl install" in message


def test_with_the_addin_the_launchers_reach_python(excel, example):
    excel.open(example)
    excel.add_module("IotLaunchers", modules_in(example)["IotLaunchers"])
    excel.model.run("IotLaunchers.IotCheckTable")
    assert excel.messages[-1].endswith("No errors.")
    assert np.ravel(excel.model.run("IotLaunchers.LEONTIEF", 0.5)).tolist() == [2]


def test_the_function_wizard_gets_help_for_every_argument(excel):
    given = {}
    options = ("Macro", "Description", "Category", "ArgumentDescriptions")

    def describe(_, macro, summary, category, arguments):
        given[macro] = (summary, len(arguments.items))

    excel._set(type(excel.model.application), "MacroOptions", describe, parameters=options, is_method=True)
    excel._set(type(excel.addin), "IsAddin", lambda _: True)
    excel.model.run("IotDescribeFunctions")
    assert given == {f"'iotxl.xlam'!{name}": (f.help, len(f.arguments)) for name, f in FUNCTIONS.items()}


def test_the_example_has_a_live_formula_with_saved_values_for_each_function(example):
    formulas, values = (openpyxl.load_workbook(example, data_only=only)["Functions"] for only in (False, True))
    arrays = {
        c.value.text.partition("(")[0][1:]: c.value.ref for row in formulas for c in row if hasattr(c.value, "ref")
    }
    assert list(arrays) == list(FUNCTIONS)
    multipliers = [cell.value for (cell,) in values[arrays["MULTIPLIERS"]]]
    np.testing.assert_allclose(multipliers, [1.10, 1.61, 1.76, 1.64, 1.36], atol=0.015)  # as printed in the paper


@pytest.mark.parametrize("name", ["example", "tour", *(path.name for path in sorted(ROOT.glob("templates/*.xlsx")))])
def test_models_have_their_names_layout_validations_and_balance(name, example, tour):
    path = {"example": example, "tour": tour}.get(name, ROOT / "templates" / name)
    book = openpyxl.load_workbook(path, data_only=True)
    blocks = {}
    for block in "ZFLMT":
        ((sheet, cells),) = book.defined_names[f"IOT_{block}"].destinations
        blocks[block] = np.array([[cell.value for cell in row] for row in book[sheet][cells]], float)
        assert block not in book.defined_names
    costs = sum(blocks[block].sum(axis=0) for block in "ZLMT")
    assert np.abs(blocks["Z"].sum(axis=1) + blocks["F"].sum(axis=1) - costs).max() <= 2  # the paper's rounding
    assert book.sheetnames[:3] == ["Start", "Table", "Settings"]
    assert book["Table"].freeze_panes and not any(sheet.merged_cells.ranges for sheet in book)
    assert "Base year" in [cell.value for cell in book["Settings"]["A"]]
    if name.startswith("Forecast"):
        history = [sheet for sheet in book if sheet.title.startswith("History ")]
        assert history and all("IOT_Z" in sheet.defined_names for sheet in history)
    else:
        sources = [rule.formula1 for rule in book["Growth Baseline"].data_validations.dataValidation]
        assert sum("iotxl lists" in source for source in sources) >= 2 and '"per year,per period,level"' in sources
    assert book["iotxl lists"].sheet_state == "hidden"


def test_a_plain_model_has_no_macros():
    with zipfile.ZipFile(io.BytesIO(model_workbook(new_model().sheets, macros=False))) as archive:
        assert not [name for name in archive.namelist() if "vba" in name or "vml" in name]


def test_python_starts_lean_and_imports_nothing_from_the_current_folder(tmp_path):
    for name in ("xlwings", "numpy", "iotxl", "secrets"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('imported from the current folder')")
    code = (
        "import iotxl.excel.startup;iotxl.excel.startup.prepare(); import iotxl.excel.press, iotxl.jobs.project, sys;"
        "print(sorted({'pandas', 'pyopenvba', 'openpyxl', 'scipy', 'xlwings'} & set(sys.modules))); import pandas"
    )
    done = subprocess.run([sys.executable, "-B", "-P", "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, "['xlwings']"), done.stderr
