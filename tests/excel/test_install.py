"""install, uninstall and doctor, with the folders of Windows and macOS laid out in a temporary one."""

import sys
import types
from pathlib import Path

import pytest

from iotxl.excel.install import addin as building
from iotxl.excel.install import doctor, installer, systems, transport
from iotxl.inputs.cells import Fault
from tests.support import run


@pytest.fixture
def computer(monkeypatch, tmp_path):
    def become(name):
        monkeypatch.setattr(systems, "sys", types.SimpleNamespace(platform=name))
        monkeypatch.setattr(Path, "home", lambda: tmp_path)
        monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
        monkeypatch.setattr(building.site, "getuserbase", lambda: str(tmp_path))
        monkeypatch.setattr(doctor, "_start", lambda python: doctor.Finding(doctor.OK, "It starts."))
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
    assert b"on VbaHandler" in installer.applescript_path().read_bytes()
    assert not faults(capsys)
    installer.applescript_path().unlink()
    assert ".applescript, which is missing" in faults(capsys)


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
    monkeypatch.setattr(doctor, "security_setting", lambda name, below="": 1)
    assert "disables all add-ins" in faults(capsys)


def test_doctor_reports_a_python_that_cannot_start(tmp_path):
    assert doctor._start(tmp_path).level == doctor.FAULT


def test_an_interpreter_with_spaces_is_quoted_for_the_macs_shell(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/Library/Application Support/مشروع/python")
    assert building.current_settings()["COMMAND ON MAC"] == f"cd / && '{Path(sys.executable)}' -P"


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
