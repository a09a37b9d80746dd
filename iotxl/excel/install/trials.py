"""Starting Python as Excel would: with the add-in's own settings, and with nothing that a terminal has set up.

Each trial returns what went wrong, or "".
"""

import importlib
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from iotxl.excel import mac_functions
from iotxl.excel.install import addin
from iotxl.excel.install.systems import MAC, system
from iotxl.excel.install.transport import PREPARE

_LONGEST_WAIT = 150  # seconds; the DLL gives up after about two minutes
_KEPT_ON_MAC = ("HOME", "USER", "LOGNAME", "TMPDIR")
_MODULE_THAT_DRIVES_EXCEL = {"win32": "win32com.client", "darwin": "appscript"}

Settings = Mapping[str, str]


def try_buttons(settings: Settings) -> str:
    driver = _MODULE_THAT_DRIVES_EXCEL.get(sys.platform, "xlwings")
    code = f"{PREPARE};import iotxl.excel.press, {driver}"
    if system() == MAC:
        return _fault_of(["/bin/sh", "-c", f"{settings[addin.COMMAND_ON_MAC]} -B -c {shlex.quote(code)}"])
    return _fault_of([settings[addin.INTERPRETER], "-B", "-P", "-c", code])


def try_functions_on_windows(settings: Settings) -> str:
    dll = Path(settings[addin.DLL_FOLDER]) / addin.dll_name()
    trial = ["-B", "-P", "-m", "iotxl.excel.install.server", str(dll), settings[addin.SERVER_ON_WINDOWS]]
    return _fault_of([settings[addin.INTERPRETER], *trial])


def try_functions_on_mac(settings: Settings) -> str:
    with tempfile.TemporaryDirectory() as folder:
        stem = Path(folder) / "trial"
        stem.with_suffix(".request").write_bytes(mac_functions.encoded([["LEONTIEF"]], [[0.5]]))
        if fault := _fault_of(["/bin/sh", "-c", f"{settings[addin.FUNCTIONS_ON_MAC]} {shlex.quote(str(stem))}"]):
            return fault
        (((answer,),),) = mac_functions.decoded(stem.with_suffix(".answer").read_bytes())
    return "" if answer == 2 else f"LEONTIEF(0.5) gave {answer}, not 2"


def excel_environment() -> dict[str, str]:
    """The variables of a program that is started from the desktop: no activated conda, and no PYTHONPATH of a shell."""
    if sys.platform == "win32":
        security, profile = importlib.import_module("win32security"), importlib.import_module("win32profile")
        this_process = -1
        user = security.OpenProcessToken(this_process, security.TOKEN_READ | security.TOKEN_DUPLICATE)
        return profile.CreateEnvironmentBlock(user, False)
    if sys.platform == "darwin":
        return {name: os.environ[name] for name in _KEPT_ON_MAC if name in os.environ} | {"PATH": "/usr/bin:/bin"}
    return dict(os.environ)


def _fault_of(command: list[str]) -> str:
    try:
        done = subprocess.run(
            command,
            env=excel_environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_LONGEST_WAIT,
            check=False,
        )
    except (ImportError, OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    if done.returncode == 0:
        return ""
    last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    return last_line or "it stopped"
