"""Finding out why the add-in does not work. Nothing is changed."""

import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from iotxl.errors import IotxlError
from iotxl.excel.install import addin
from iotxl.excel.install.installer import addin_path, applescript_path, is_in_use
from iotxl.excel.install.systems import MAC, WINDOWS, system

OK, NOTE, FAULT = "ok", "note", "FAULT"
_REINSTALL = "Close Excel and run: iotxl install"
_SECURITY_KEYS = (
    r"Software\Policies\Microsoft\Office\16.0\Excel\Security",
    r"Software\Microsoft\Office\16.0\Excel\Security",
)


@dataclass(frozen=True)
class Finding:
    level: str
    text: str

    def __str__(self) -> str:
        return f"{self.level:6}{self.text}"


def diagnose(folder: Path | None = None, workbooks: Sequence[Path] = ()) -> list[Finding]:
    path = addin_path(folder, "--in")
    findings = list(_addin(path))
    if system() == WINDOWS:
        findings += _trust_centre()
    if system() == MAC:
        findings.append(Finding(NOTE, "On a Mac the buttons work, but xlwings offers no worksheet functions."))
    return findings + [_workbook(workbook) for workbook in workbooks]


def _addin(path: Path) -> Iterator[Finding]:
    if not path.exists():
        yield Finding(FAULT, f"There is no add-in at {path}. {_REINSTALL}")
        return
    try:
        built, now = addin.settings_in(path), addin.current_settings()
    except IotxlError:
        yield Finding(FAULT, f"{path} cannot be read, or is not iotxl's add-in. {_REINSTALL}")
        return
    yield Finding(OK, f"The add-in is at {path}")
    if is_in_use(path):
        yield Finding(NOTE, "Excel is open, with the add-in loaded. Close it before you install or uninstall.")
    if _is_downloaded(path):
        yield Finding(FAULT, f"The add-in came from another computer, so Excel blocks it. {_REINSTALL}")
    python = Path(built.get(addin.INTERPRETER, ""))
    if not python.is_file():
        yield Finding(FAULT, f"The add-in runs {python}, which has moved or gone. {_REINSTALL}")
    elif python.parent != Path(sys.executable).parent:
        yield Finding(FAULT, f"The add-in runs {python}, but this iotxl is in {sys.executable}. {_REINSTALL}")
    else:
        yield _start(python)
        yield from _versions(built, now)


def _start(python: Path) -> Finding:
    """Start Python as Excel does: with nothing of the current folder."""
    modules = "iotxl.excel.press, iotxl.excel.udfs" + {WINDOWS: ", win32com.client", MAC: ", appscript"}.get(
        sys.platform, ""
    )
    try:
        done = subprocess.run([python, "-P", "-c", f"import {modules}"], capture_output=True, timeout=120, check=False)
        fault = (
            done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or "it stopped" if done.returncode else ""
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        fault = str(error)
    if fault:
        return Finding(FAULT, f"{python} cannot load iotxl ({fault}). Install iotxl again with pip.")
    return Finding(OK, f"{python} starts and loads iotxl.")


def _versions(built: dict[str, str], now: dict[str, str]) -> Iterator[Finding]:
    old, new = built.get(addin.XLWINGS_VERSION), now[addin.XLWINGS_VERSION]
    if old != new:
        yield Finding(FAULT, f"The add-in was built for xlwings {old}, but {new} is installed now. {_REINSTALL}")
    elif system() == WINDOWS and not (Path(built[addin.DLL_FOLDER]) / addin.dll_name()).exists():
        yield Finding(
            FAULT,
            f"Worksheet functions need {addin.dll_name()}, which is not in {built[addin.DLL_FOLDER]}. "
            f"Run: pip install --force-reinstall xlwings=={new}. {_REINSTALL}",
        )
    elif system() == MAC and not applescript_path().exists():
        yield Finding(FAULT, f"Excel starts Python through {applescript_path()}, which is missing. {_REINSTALL}")
    else:
        yield Finding(OK, f"The add-in matches xlwings {new}.")
    if built.get(addin.FINGERPRINT) != now[addin.FINGERPRINT]:
        yield Finding(FAULT, f"The add-in has the buttons and functions of another version of iotxl. {_REINSTALL}")


def _workbook(path: Path) -> Finding:
    if not path.is_file():
        return Finding(FAULT, f"There is no file {path}. Check its name and folder.")
    if _is_downloaded(path):
        return Finding(
            FAULT,
            f"{path.name} was downloaded, so Excel blocks its macros. If you trust it: right-click the file, choose "
            "Properties and tick Unblock. Or use the iotxl tab, which needs no macro of the workbook.",
        )
    return Finding(OK, f"{path.name} is not marked as downloaded.")


def _is_downloaded(path: Path) -> bool:
    """Whether Windows has marked the file as from the internet (zone 3) or a restricted site (4)."""
    with suppress(OSError):
        return bool(re.search(rb"ZoneId=[34]", Path(f"{path}:Zone.Identifier").read_bytes()))
    return False


def _trust_centre() -> Iterator[Finding]:
    advice = "Ask your administrator, or use the command line."
    if security_setting("DisableAllAddins") == 1:
        yield Finding(FAULT, f"Excel's Trust Center disables all add-ins. {advice}")
    if security_setting("RequireAddinSig") == 1:
        yield Finding(NOTE, f"Excel's Trust Center asks for signed add-ins, and this one is not signed. {advice}")
    if security_setting("AllLocationsDisabled", "\\Trusted Locations") == 1:
        yield Finding(NOTE, f"Trusted locations are off, so Excel may block the add-in's macros. {advice}")


def security_setting(name: str, below: str = "") -> object:
    """A value of Excel's Trust Center in the Windows registry. A policy comes before the user's choice."""
    if sys.platform == "win32":
        import winreg

        for key in _SECURITY_KEYS:
            with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key + below) as opened:
                return winreg.QueryValueEx(opened, name)[0]
    return None
