"""Finding out why the add-in does not work. Nothing is changed."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from iotxl.errors import IotxlError
from iotxl.excel.install import addin, trials, windows
from iotxl.excel.install.installer import addin_path, applescripts, is_in_use, windows_obstacles
from iotxl.excel.install.systems import MAC, WINDOWS, system

OK, NOTE, FAULT = "ok", "note", "FAULT"
_REINSTALL = "Close Excel and run: iotxl install"
_ASK = "Ask your administrator, or use the command line."


@dataclass(frozen=True)
class Finding:
    level: str
    text: str

    def __str__(self) -> str:
        return f"{self.level:6}{self.text}"


def diagnose(folder: Path | None = None, workbooks: Sequence[Path] = ()) -> list[Finding]:
    path = addin_path(folder, "--in")
    findings = [Finding(FAULT, problem) for problem in windows_obstacles()]
    findings += _addin(path)
    if system() == WINDOWS:
        findings += _policies()
    if system() == MAC:
        findings.append(Finding(NOTE, "On a Mac, worksheet functions are experimental. Self-test says if they work."))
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
    elif python.parent != Path(now[addin.INTERPRETER]).parent:
        yield Finding(FAULT, f"The add-in runs {python}, but this iotxl is in {sys.executable}. {_REINSTALL}")
    elif mismatches := list(_mismatches(built, now)):
        yield from (Finding(FAULT, f"{mismatch} {_REINSTALL}") for mismatch in mismatches)
    else:
        yield Finding(OK, f"The add-in matches xlwings {now[addin.XLWINGS_VERSION]}.")
        yield from _trials(built)


def _mismatches(built: dict[str, str], now: dict[str, str]) -> Iterator[str]:
    """What has changed or gone since the add-in was built."""
    old, new = built.get(addin.XLWINGS_VERSION), now[addin.XLWINGS_VERSION]
    if old != new:
        yield f"The add-in was built for xlwings {old}, but {new} is installed now."
    elif system() == WINDOWS and not (Path(built[addin.DLL_FOLDER]) / addin.dll_name()).exists():
        yield (
            f"Worksheet functions need {addin.dll_name()}, which is not in {built[addin.DLL_FOLDER]}. "
            f"Run: pip install --force-reinstall xlwings=={new}."
        )
    elif system() == MAC:
        missing = (script for script in applescripts() if not script.exists())
        yield from (f"Excel starts Python through {script}, which is missing." for script in missing)
    if built.get(addin.FINGERPRINT) != now[addin.FINGERPRINT]:
        yield "The add-in has the buttons and functions of another version of iotxl."


def _trials(settings: dict[str, str]) -> Iterator[Finding]:
    python = settings[addin.INTERPRETER]
    if fault := trials.try_buttons(settings):
        yield Finding(
            FAULT,
            f"Started as Excel starts it, {python} cannot load iotxl ({fault}). Install iotxl again with pip. "
            "Excel sees nothing that only your terminal sets, such as PYTHONPATH.",
        )
        return
    yield Finding(OK, f"{python} starts and loads iotxl.")
    try_functions = {WINDOWS: trials.try_functions_on_windows, MAC: trials.try_functions_on_mac}.get(system())
    if try_functions is None:
        return
    if fault := try_functions(settings):
        yield Finding(
            FAULT,
            f"A worksheet function got no answer ({fault}). Install iotxl in a new virtual environment, in a folder "
            "with a plain English name. If that fails too, security software may be in the way.",
        )
    else:
        yield Finding(OK, "A worksheet function answers, through the add-in's own command.")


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


def _policies() -> Iterator[Finding]:
    if windows.defender_blocks_child_processes():
        yield Finding(
            FAULT,
            'Microsoft Defender\'s rule "Block all Office applications from creating child processes" is on. '
            f"Unless it makes an exception, Excel cannot start Python. {_ASK}",
        )
    if windows.trust_centre_setting("DisableAllAddins") == 1:
        yield Finding(FAULT, f"Excel's Trust Center disables all add-ins. {_ASK}")
    if windows.trust_centre_setting("RequireAddinSig") == 1:
        yield Finding(NOTE, f"Excel's Trust Center asks for signed add-ins, and this one is not signed. {_ASK}")
    if windows.trust_centre_setting("AllLocationsDisabled", "\\Trusted Locations") == 1:
        yield Finding(NOTE, f"Trusted locations are off, so Excel may block the add-in's macros. {_ASK}")
