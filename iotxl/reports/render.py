"""Sheets to a workbook, and the workbook to disk."""

import datetime
import gc
import io
import os
import secrets
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import xlsxwriter

from iotxl.errors import InputError, OutputError
from iotxl.progress import Progress, silent
from iotxl.reports.bulk import write_with_cells
from iotxl.reports.page import Page
from iotxl.reports.styles import INK, INPUT_TAB
from iotxl.text import key
from iotxl.version import FORMAT_VERSION
from iotxl.workbook_format import FORMAT_NAME, RESULT_NAME, SHEET_NAME_LENGTH


@dataclass(frozen=True)
class Sheet:
    """A sheet yet to be drawn. Its formulas and charts refer only to itself.

    A result is marked as iotxl's own, and a later run may replace it. Any other sheet is the user's to edit.
    `about` says in a list of contents what it holds. Links find it by the name that it was first `known_as`, so they
    still lead to it if a button must give it another.
    """

    name: str
    draw: Callable[[Page], None]
    is_result: bool = True
    about: str = ""
    known_as: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "known_as", self.known_as or self.name)


@dataclass(frozen=True)
class Report:
    """What a job gives back: sheets, and a few lines for the terminal or a message box."""

    sheets: list[Sheet]
    lines: list[str] = field(default_factory=list)


def sheet_name(stem: str, *endings: str) -> str:
    """The stem with the first ending that fits Excel's limit. If none does, the stem is cut short."""
    stem = "".join(" " if letter in "[]:*?/\\" else letter for letter in stem).strip("' ")
    ending = ""
    for ending in endings:
        if len(stem + ending) <= SHEET_NAME_LENGTH:
            break
    return stem[: SHEET_NAME_LENGTH - len(ending)].rstrip("' ") + ending


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A sheet has many small objects, which Python's cycle collector would scan again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def render(sheets: Sequence[Sheet], progress: Progress = silent, created: datetime.datetime | None = None) -> bytes:
    """An .xlsx file of the sheets. With a fixed `created` time, the same sheets always give the same bytes."""
    file = io.BytesIO()
    _write(file, sheets, progress, created)
    return file.getvalue()


@_collector_paused()
def _write(file: BinaryIO, sheets: Sequence[Sheet], progress: Progress, created: datetime.datetime | None) -> None:
    _require_distinct_names(sheets)
    without_cells = io.BytesIO()
    workbook = xlsxwriter.Workbook(without_cells, {"in_memory": True})
    workbook.set_properties({"comments": "Made with iotxl", "created": created or datetime.datetime.now(datetime.UTC)})
    workbook.set_custom_property("iotxl format version", FORMAT_VERSION)
    workbook.define_name(FORMAT_NAME, f"={FORMAT_VERSION}")

    def tell(doing: str, index: int) -> None:
        progress(f"{doing} sheet {index + 1} of {len(sheets)}: {sheets[index].name}")

    formats: dict[str, Any] = {}
    names = {sheet.known_as: sheet.name for sheet in sheets}
    cells = []
    for index, sheet in enumerate(sheets):
        tell("Drawing", index)
        page = Page(workbook, sheet.name, formats, names)
        sheet.draw(page)
        if sheet.is_result:
            page.sheet.set_tab_color(INK)
            page.define(RESULT_NAME, (0, 0, 0, 0))
        else:
            page.sheet.set_tab_color(INPUT_TAB)
        cells.append(page.canvas.cells)
    progress("Packing the workbook")
    workbook.close()
    write_with_cells(file, without_cells.getvalue(), cells, partial(tell, "Packing"))


def _require_distinct_names(sheets: Sequence[Sheet]) -> None:
    counts = Counter(key(sheet.name) for sheet in sheets)
    for sheet in sheets:
        if counts[key(sheet.name)] > 1:
            raise InputError(
                f'Two sheets would both be called "{sheet.name}". Give the scenarios shorter, distinct names.'
            )


def require_writable(path: Path) -> None:
    """Fail before the work is done, if its result could not be saved."""
    if not path.parent.is_dir():
        raise OutputError(f"There is no folder {path.parent}. Create it, or choose another place.")
    if path.is_dir():
        raise OutputError(f"{path} is a folder. Give the name of a file.")
    # Excel keeps an owner file beside an open workbook; for long names, "~$" takes the place of the first letters.
    owners = (f"~${path.name}", f"~${path.name[2:]}", f".~lock.{path.name}#")
    if path.exists() and (lock := next((name for name in owners if os.path.exists(path.with_name(name))), None)):
        raise OutputError(f"{_in_use(path)} If it is not open, delete the leftover file {lock}.")


def save(path: Path, data: bytes) -> None:
    """Write a file whole or not at all."""
    with _replacing(path) as file:
        file.write(data)


def save_sheets(path: Path, sheets: Sequence[Sheet], progress: Progress = silent) -> None:
    """As `save` of what `render` gives, but a large file is never held in memory."""
    with _replacing(path) as file:
        _write(file, sheets, progress, created=None)


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file, which takes the place of any earlier one only when it is complete."""
    require_writable(path)
    unfinished = path.with_name(f".iotxl-{secrets.token_hex(4)}.tmp")
    try:
        with unfinished.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        try:
            os.replace(unfinished, path)
        except PermissionError:
            raise OutputError(_in_use(path)) from None
    except OSError as error:
        raise OutputError(f"{path} could not be written: {error.strerror or error}. Nothing was changed.") from None
    finally:
        with suppress(OSError):
            unfinished.unlink()


def _in_use(path: Path) -> str:
    return f"{path.name} seems to be open in Excel. Close it and run again, or choose another name with -o."
