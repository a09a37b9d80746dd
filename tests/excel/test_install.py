"""install, uninstall and doctor, with the folders of Windows and macOS laid out in a temporary one."""

import os
import re
import subprocess
import sys
import types
from pathlib import Path

import pytest

from iotxl.excel import startup
from iotxl.excel.install import addin as building
from iotxl.excel.install import doctor, installer, systems, transport, trials, windows
from iotxl.inputs.cells import Fault
from tests.support import run

pytestmark = pytest.mark.slow  # nearly every test builds an add-in


@pytest.fixture
def computer(monkeypatch, tmp_path):
    def become(name):
        monkeypatch.setattr(systems, "sys", types.SimpleNamespace(platform=name))
        monkeypatch.setattr(Path, "home", lambda: tmp_path)
        monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
        monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
        monkeypatch.setattr(building, "_dll_folder", lambda python: tmp_path)
        for trial in ("try_buttons", "try_functions_on_windows", "try_functions_on_mac"):
            monkeypatch.setattr(trials, trial, lambda settings: "")
        (tmp_path / building.dll_name()).touch()
        return systems.startup_folder() and systems.startup_folder() / "iotxl.xlam"

    return become


def faults(capsys, *arguments):
    status, out, _ = run(capsys, "doctor", *arguments)
    found = [line for line in out.splitlines() if line.startswith("FAULT")]
    assert status == bool(found)
    return "\n".join(found)


def test_install_to_a_folder_works_anywhere(tmp_path, capsys):
    folder = tmp_path / "new" / "folder"
    assert run(capsys, "install", "--to", folder)[0] == 0
    assert building.settings_in(folder / "iotxl.xlam")["INTERPRETER"] == sys.executable
    assert "starts and loads iotxl" in run(capsys, "doctor", "--in", folder)[1]
    assert "Removed" in run(capsys, "uninstall", "--from", folder)[1]
    assert not list(folder.iterdir())
    assert "nothing was removed" in run(capsys, "uninstall", "--from", folder)[1]


def test_without_excel_a_folder_is_asked_for(computer, capsys, tmp_path):
    computer("linux")
    assert "--to DIR" in run(capsys, "install")[2]
    (tmp_path / "file").touch()
    assert "cannot be made" in run(capsys, "install", "--to", tmp_path / "file")[2]


def test_windows(computer, capsys, tmp_path):
    path = computer("win32")
    assert path == tmp_path / "Roaming/Microsoft/Excel/XLSTART/iotxl.xlam"
    assert "There is no add-in" in faults(capsys)
    assert run(capsys, "install")[0] == 0
    assert not faults(capsys)
    (tmp_path / building.dll_name()).unlink()
    assert "Worksheet functions need xlwings64-" in faults(capsys)
    path.write_text("damaged")
    assert "cannot be read" in faults(capsys)


def test_mac(computer, capsys):
    path = computer("darwin")
    assert run(capsys, "install")[0] == 0
    assert "UBF8T346G9.Office" in str(path) and path.exists()
    for_buttons, for_functions = installer.applescripts()
    assert b"on VbaHandler" in for_buttons.read_bytes() and b"on RunAndWait" in for_functions.read_bytes()
    assert not faults(capsys)
    for_functions.unlink()
    assert "iotxl.applescript, which is missing" in faults(capsys)
    run(capsys, "install")
    run(capsys, "uninstall")
    assert for_buttons.exists() and not for_functions.exists()


def refusal(capsys, path):
    """What install and doctor both say of a computer where no add-in can work."""
    status, _, error = run(capsys, "install")
    assert status == 1 and not path.exists()
    assert faults(capsys).splitlines()[0].removeprefix("FAULT ") in error
    return error


def test_python_from_the_microsoft_store_is_refused(computer, capsys, monkeypatch):
    path = computer("win32")
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.11_x64")
    assert "Install Python from python.org" in refusal(capsys, path)


def test_excel_from_the_microsoft_store_is_refused_unless_it_was_replaced(computer, capsys, monkeypatch, tmp_path):
    path = computer("win32")
    monkeypatch.setattr(windows, "registry_value", lambda *_: None)
    (tmp_path / "Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert "Excel is from the Microsoft Store" in refusal(capsys, path)
    monkeypatch.setattr(windows, "registry_value", lambda *_: r"C:\Program Files\Microsoft Office\EXCEL.EXE")
    assert run(capsys, "install")[0] == 0


@pytest.mark.parametrize("folder", ["محمد", "100%", "$(HOME)"])
def test_a_path_that_excel_cannot_pass_on_is_refused(computer, capsys, monkeypatch, folder):
    path = computer("win32")
    monkeypatch.setattr(windows, "ANSI", "cp1252")
    monkeypatch.setattr(sys, "executable", f"/Users/{folder}/python.exe")
    assert r"python -m venv C:\iotxl" in refusal(capsys, path)


def test_an_arabic_path_is_fine_on_arabic_windows(monkeypatch):
    monkeypatch.setattr(windows, "ANSI", "cp1256")
    assert windows.is_usable(r"C:\Users\محمد\python.exe")


@pytest.mark.parametrize(
    ("name", "value", "is_blocked"),
    [
        ("d4f940ab-401b-4efc-aadc-ad5f3c50688a", "1", True),
        ("d4f940ab-401b-4efc-aadc-ad5f3c50688a", "2", False),  # the rule only keeps a record
        ("ASRRules", "3b576869-a4ec-4529-8536-b80a7769e899=2|D4F940AB-401B-4EFC-AADC-AD5F3C50688A=1", True),
    ],
)
def test_doctor_finds_defenders_rule(computer, capsys, monkeypatch, name, value, is_blocked):
    computer("win32")
    run(capsys, "install")
    monkeypatch.setattr(windows, "registry_value", lambda root, key, wanted: value if wanted == name else None)
    assert ("creating child processes" in faults(capsys)) == is_blocked


def test_condas_libraries_are_found_without_activating_it(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "environ", {"PATH": "before"})
    (tmp_path / "Library/bin").mkdir(parents=True)
    startup._activate_conda(tmp_path)
    assert os.environ == {"PATH": "before"}
    (tmp_path / "conda-meta").mkdir()
    startup._activate_conda(tmp_path)
    assert os.environ["PATH"].split(os.pathsep) == [str(tmp_path), str(tmp_path / "Library/bin"), "before"]


@pytest.mark.parametrize("engine", ["_xlwindows", "_xlmac"])
@pytest.mark.parametrize(
    ("entry", "hook_runs"),
    [
        ("import xlwings", True),
        ("import iotxl.excel.udfs", False),
        ("import iotxl.excel.startup; iotxl.excel.startup.prepare()", False),
        ("import iotxl.excel.press; iotxl.excel.press._excel()", False),
    ],
)
def test_xlwings_exit_hook_never_runs(tmp_path, engine, entry, hook_runs):
    (tmp_path / "xlwings").mkdir()
    (tmp_path / f"xlwings/{engine}.py").write_text("import atexit\n@atexit.register\ndef cleanup(): print('hook')")
    (tmp_path / "xlwings/__init__.py").write_text(
        f"from unittest import mock\nfrom . import {engine}\n"
        "conversion = mock.Mock(Accessor=object)\narg = func = ret = Book = apps = mock.Mock()"
    )
    code = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); {entry}"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert ("hook" in done.stdout) == hook_runs


@pytest.mark.parametrize("engine", ["_xlwindows", "_xlmac"])
def test_xlwings_has_no_other_exit_hook_than_the_one_that_is_taken_away(engine):
    text = (transport.xlwings_folder() / f"{engine}.py").read_text(encoding="utf-8")
    assert re.findall(r"atexit\.register\s*(.*)", text) == ["def cleanup():"]


def test_nothing_changes_while_excel_is_open(computer, capsys):
    path = computer("win32")
    run(capsys, "install")
    path.with_name("~$iotxl.xlam").touch()
    for command in ("install", "uninstall"):
        status, _, error = run(capsys, command)
        assert status == 1 and "Close every Excel window" in error
    assert "Excel is open" in run(capsys, "doctor")[1]


@pytest.mark.parametrize(
    ("module", "name", "value", "expected"),
    [
        (sys, "executable", "/moved away/python", "has moved or gone"),
        (sys, "executable", __file__, "but this iotxl is in"),
        (building, "xlwings_version", lambda: "0.1", "built for xlwings 0.1"),
        (building, "ribbon", lambda: "<older/>", "another version of iotxl"),
    ],
)
def test_doctor_finds_what_changed_since_installing(computer, capsys, monkeypatch, module, name, value, expected):
    computer("win32")
    with monkeypatch.context() as earlier:
        earlier.setattr(module, name, value)
        run(capsys, "install")
    assert expected in faults(capsys) and "iotxl install" in faults(capsys)


def test_doctor_finds_blocked_macros(computer, capsys, tmp_path, monkeypatch):
    computer("win32")
    run(capsys, "install")
    book = tmp_path / "sent.xlsm"
    assert "There is no file" in faults(capsys, book)
    book.touch()
    assert not faults(capsys, book)
    Path(f"{book}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    assert "tick Unblock" in faults(capsys, book)
    monkeypatch.setattr(windows, "trust_centre_setting", lambda name, below="": 1)
    assert "disables all add-ins" in faults(capsys)


def test_doctor_reports_a_python_that_cannot_start(tmp_path):
    (finding,) = doctor._trials({"INTERPRETER": str(tmp_path), "COMMAND ON MAC": "false"})
    assert finding.level == doctor.FAULT


def test_no_addin_is_built_from_xlwings_vba_that_cannot_be_made_safe(monkeypatch, tmp_path, capsys):
    text = (transport.xlwings_folder() / "xlwings_custom_addin.bas").read_text("cp1252")
    (tmp_path / "xlwings_custom_addin.bas").write_text(text.replace("Function GetConfig(", "Function Setting("))
    monkeypatch.setattr(transport, "xlwings_folder", lambda: tmp_path)
    assert "no safe add-in" in run(capsys, "install", "--to", tmp_path)[2]
    assert not (tmp_path / "iotxl.xlam").exists()


def test_on_a_mac_an_error_cell_is_told_from_a_blank(computer):
    computer("darwin")
    missing = object()
    values, texts = [[1.5, missing, "", "a", 2e9]], [["2", "#SPILL!", "", "a", "###"]]
    api = types.SimpleNamespace(
        value2=types.SimpleNamespace(get=lambda: values), string_value=types.SimpleNamespace(get=lambda: texts)
    )
    assert systems.stored_values(types.SimpleNamespace(api=api)) == [[1.5, Fault.error("#SPILL!"), None, "a", 2e9]]
