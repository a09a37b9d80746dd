"""What on Windows can keep Excel from starting Python, and the cure for each."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PureWindowsPath

USER, MACHINE = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"
ANSI = "mbcs" if sys.platform == "win32" else "cp1252"  # the code page in which VBA passes text to a DLL

_EXPANDED = ("%", "$(")  # cmd.exe and xlwings' DLL take these for the start of a variable
_STORE_OFFICE = "Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe"
_EXCEL_KEY = r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_DEFENDER_KEY = r"Software\Policies\Microsoft\Windows Defender"
_CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_BLOCKING_MODES = ("1", "6")  # block, and warn, which blocks until the user objects
_TRUST_CENTRE_KEYS = (  # a policy comes before the user's choice
    r"Software\Policies\Microsoft\Office\16.0\Excel\Security",
    r"Software\Microsoft\Office\16.0\Excel\Security",
)


def obstacles(*paths: str) -> Iterator[str]:
    """Why no add-in could work on this computer. `paths` are those that it would pass to xlwings' DLL."""
    if "WindowsApps" in PureWindowsPath(sys.base_prefix).parts:
        yield (
            "This Python is from the Microsoft Store. Windows would put the add-in in a private copy of your folders, "
            "where Excel never sees it. Install Python from python.org, and install iotxl with that Python."
        )
    if _has_only_store_excel():
        yield (
            "Excel is from the Microsoft Store, and that edition cannot reach Python. Uninstall it, and install Office "
            "from your Microsoft account, with the same licence. The command line works without that."
        )
    if unusable := [path for path in paths if not is_usable(path)]:
        yield (
            f"Excel cannot start Python from {unusable[0]}, because of a letter or sign in that path. Use a folder "
            r"with a plain English name: run python -m venv C:\iotxl, install iotxl with C:\iotxl\Scripts\pip, "
            r"and run C:\iotxl\Scripts\iotxl install."
        )


def is_usable(path: str) -> bool:
    """Whether a path reaches Python unharmed, through VBA, xlwings' DLL and cmd.exe."""
    try:
        path.encode(ANSI)
    except UnicodeEncodeError:
        return False
    return not any(sign in path for sign in _EXPANDED)


def usable_form(path: Path) -> str:
    """The path or, if Excel cannot use that, its old-style short form. Not every drive keeps those."""
    if sys.platform == "win32" and not is_usable(str(path)):
        import ctypes

        short = ctypes.create_unicode_buffer(32_768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short)) and is_usable(short.value):
            return short.value
    return str(path)


def _has_only_store_excel() -> bool:
    """The Store's folder can outlive its Office, so an Excel that was installed in the usual way counts for more."""
    local = os.environ.get("LOCALAPPDATA")
    if not local or not (Path(local) / _STORE_OFFICE).is_dir():
        return False
    program = registry_value(MACHINE, _EXCEL_KEY, "")
    return not program or "WindowsApps" in str(program)


def defender_blocks_child_processes() -> bool:
    """Whether Group Policy or Intune has turned on Defender's rule that Office may start no other program."""
    rules_key = rf"{_DEFENDER_KEY}\Windows Defender Exploit Guard\ASR\Rules"
    if str(registry_value(MACHINE, rules_key, _CHILD_PROCESS_RULE)) in _BLOCKING_MODES:
        return True
    listed = str(registry_value(MACHINE, rf"{_DEFENDER_KEY}\Policy Manager", "ASRRules")).lower().split("|")
    return any(f"{_CHILD_PROCESS_RULE}={mode}" in listed for mode in _BLOCKING_MODES)


def trust_centre_setting(name: str, below: str = "") -> object:
    values = (registry_value(USER, key + below, name) for key in _TRUST_CENTRE_KEYS)
    return next((value for value in values if value is not None), None)


def registry_value(root: str, key: str, name: str) -> object:
    """A value of the Windows registry, or None."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(getattr(winreg, root), key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    return None
