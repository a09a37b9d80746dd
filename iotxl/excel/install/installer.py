"""Putting the add-in where Excel loads it, and taking it away."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from iotxl.errors import OutputError
from iotxl.excel.install.addin import DLL_FOLDER, INTERPRETER, build_addin, current_settings
from iotxl.excel.install.systems import ADDIN, MAC, WINDOWS, startup_folder, system
from iotxl.excel.install.transport import xlwings_folder, xlwings_version
from iotxl.excel.install.vba import second_route_modules, source
from iotxl.excel.install.windows import obstacles
from iotxl.reports.render import save

_OWN_SCRIPT = "iotxl.applescript"


def addin_path(folder: Path | None, option: str) -> Path:
    """The add-in in a folder, or else where Excel loads it. `option` is how the command takes a folder."""
    folder = folder or startup_folder()
    if folder is None:
        raise OutputError(f"Excel runs on Windows and macOS only. Here, name the add-in's folder with {option} DIR.")
    return folder / ADDIN


def applescripts() -> dict[Path, bytes]:
    """The scripts through which Excel for Mac starts Python: xlwings' for buttons, and ours for functions."""
    folder = Path.home() / "Library/Application Scripts/com.microsoft.Excel"
    for_buttons = f"xlwings-{xlwings_version()}.applescript"
    return {
        folder / for_buttons: (xlwings_folder() / for_buttons).read_bytes(),
        folder / _OWN_SCRIPT: source(_OWN_SCRIPT).encode("ascii"),
    }


def windows_obstacles() -> list[str]:
    """Why an add-in for this Python could not work on this computer, each with its cure."""
    if system() != WINDOWS:
        return []
    settings = current_settings()
    return list(obstacles(settings[INTERPRETER], settings[DLL_FOLDER]))


def is_in_use(addin: Path) -> bool:
    """Whether Excel has the file open. Windows locks it; a Mac leaves an owner file beside it."""
    try:
        with addin.open("r+b"):
            return addin.with_name(f"~${addin.name}").exists()
    except OSError as error:
        return isinstance(error, PermissionError)


def install(folder: Path | None = None) -> list[str]:
    path = addin_path(folder, "--to")
    if problems := windows_obstacles():
        raise OutputError(*problems)
    _require_closed(path)
    _write(path, build_addin())
    if system() == MAC:
        for script, text in applescripts().items():
            _write(script, text)
    if folder:
        return [f"The add-in is in {path}", "It runs this Python. Load it in Excel's Add-ins dialog, under this name."]
    return [f"The add-in is in {path}", "Start Excel (again, if it is open), and press Self-test on the iotxl tab."]


def uninstall(folder: Path | None = None) -> list[str]:
    path = addin_path(folder, "--from")
    if not path.exists():
        return [f"There is no add-in in {path.parent}, so nothing was removed."]
    _require_closed(path)
    with _explained(path, "removed"):
        path.unlink()
        if system() == MAC:  # xlwings' script stays, since other workbooks may use it
            next(script for script in applescripts() if script.name == _OWN_SCRIPT).unlink(missing_ok=True)
    return [f"Removed {path}", "Your workbooks are untouched."]


def write_modules(folder: Path) -> list[str]:
    """The .bas files for a workbook that uses xlwings' own add-in."""
    paths = {folder / f"{name}.bas": text for name, text in second_route_modules().items()}
    for path, text in paths.items():
        _write(path, text.replace("\n", "\r\n").encode("ascii"))
    return [*(f"Wrote {path}" for path in paths), "Import them into your workbook: Alt+F11, then File > Import File."]


def _require_closed(addin: Path) -> None:
    if is_in_use(addin):
        raise OutputError(
            f"Excel is open and is using {addin}. Close every Excel window, and run this again. "
            f"If Excel is closed, delete the leftover file ~${addin.name} there, and check that you may write to it."
        )


def _write(path: Path, data: bytes) -> None:
    with _explained(path.parent, "made"):
        path.parent.mkdir(parents=True, exist_ok=True)
    save(path, data)


@contextmanager
def _explained(path: Path, action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"{path} cannot be {action}: {error.strerror}.") from None
