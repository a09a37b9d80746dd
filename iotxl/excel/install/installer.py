"""Putting the add-in where Excel loads it, and taking it away."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from iotxl.errors import OutputError
from iotxl.excel.install.addin import build_addin
from iotxl.excel.install.systems import ADDIN, MAC, startup_folder, system
from iotxl.excel.install.transport import xlwings_folder, xlwings_version
from iotxl.excel.install.vba import second_route_modules
from iotxl.reports.render import save


def addin_path(folder: Path | None, option: str) -> Path:
    """The add-in in a folder, or else where Excel loads it. `option` is how the command takes a folder."""
    folder = folder or startup_folder()
    if folder is None:
        raise OutputError(f"Excel runs on Windows and macOS only. Here, name the add-in's folder with {option} DIR.")
    return folder / ADDIN


def applescript_path() -> Path:
    """The script through which Excel for Mac starts Python. It is named after xlwings' version."""
    return Path.home() / f"Library/Application Scripts/com.microsoft.Excel/xlwings-{xlwings_version()}.applescript"


def is_in_use(addin: Path) -> bool:
    """Whether Excel has the file open. Windows locks it; a Mac leaves an owner file beside it."""
    try:
        with addin.open("r+b"):
            return addin.with_name(f"~${addin.name}").exists()
    except OSError as error:
        return isinstance(error, PermissionError)


def install(folder: Path | None = None) -> list[str]:
    path = addin_path(folder, "--to")
    _require_closed(path)
    _write(path, build_addin())
    if system() == MAC:
        _write(applescript_path(), (xlwings_folder() / applescript_path().name).read_bytes())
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
