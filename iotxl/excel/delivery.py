"""Bringing a report's sheets into the open workbook, all of them or none.

A result sheet is refilled in place, so that formulas which point at it keep working. It is first copied into a
backup workbook, from which a failed or cancelled run refills it again.
"""

import copy
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

from iotxl import workbook_format
from iotxl.errors import OutputError
from iotxl.excel.placement import Plan, is_retired, plan_delivery
from iotxl.excel.reading import HIDDEN, VISIBLE, OpenBook
from iotxl.excel.session import Session, bring_forward
from iotxl.inputs.cells import Book
from iotxl.inputs.named import require_known_format
from iotxl.reports.render import Sheet, render
from iotxl.text import counted, quoted
from iotxl.version import FORMAT_VERSION

_QUIET = {"screen_updating": False, "display_alerts": False, "enable_events": False, "calculation": "manual"}
_KEEP_NAMES, _KEEP_FORMULAS = "keep names", "keep formulas"  # choices of IotRefillSheet
_BACKUP = Sheet("iotxl backup", lambda page: None, is_result=False)
_AUTOSAVE = "AutoSave is on, so Excel saves these changes. Its Version History keeps the workbook as it was."

Names = Mapping[str, str | None]


class Changed(OutputError):
    """A failure after which the workbook is not as it was."""


def deliver(excel: Session, sheets: Sequence[Sheet], maker: str = "", names: Names | None = None) -> list[str]:
    """Add or refresh the sheets, and set the workbook's `names` (None deletes one). Returns notes for the user.

    `maker` is the key of the button, whose earlier results these replace.
    """
    book = excel.read_as_it_stands()
    names = dict(names or {})
    if any(not sheet.is_result for sheet in sheets):  # an older iotxl would skip a new input's columns in silence
        require_known_format(book)
        names[workbook_format.FORMAT_NAME] = f"={FORMAT_VERSION}"
    plan = plan_delivery(with_names(book, names), sheets, maker)
    _require_writable(book, plan)
    data = _drawn(excel, [*plan.sheets, *plan.retired]) if plan.sheets else None
    start = excel.workbook.sheets.active
    is_written = False
    try:
        with ExitStack() as stack:
            stack.callback(excel.calculate)
            for setting, value in _QUIET.items():
                stack.enter_context(excel.app.properties(**{setting: value}))
            _Change(excel, book, data, stack).make(plan, names)
            is_written = True
    except BaseException as error:
        bring_forward(start)
        if is_written:
            raise Changed(f"The sheets were written, but Excel then reported: {error}") from error
        raise
    with suppress(Exception):  # the run has succeeded, whichever sheet is in front
        bring_forward(excel.workbook.sheets[plan.sheets[0].name] if plan.sheets else start)
    return [*plan.notes, _AUTOSAVE] if book.saves_itself else plan.notes


def with_names(book: Book, names: Names) -> Book:
    """The book as it would be with these names of the whole workbook set, or deleted."""
    every = book.names | {(None, name): reference for name, reference in names.items()}
    changed = copy.copy(book)
    changed.names = {place: reference for place, reference in every.items() if reference is not None}
    return changed


def _drawn(excel: Session, sheets: Sequence[Sheet]) -> bytes:
    """The sheets as a workbook. Drawing them can be cancelled at each step, but shows only once in the status bar."""
    excel.progress(f"Drawing {counted(len(sheets), 'sheet')}")
    return render(sheets, lambda message: excel.stop_if_cancelled())


def _require_writable(book: OpenBook, plan: Plan) -> None:
    if not plan.sheets:
        return
    if book.has_old_format:
        raise OutputError(
            f"{book.name} is open in the format of Excel 97-2003, which cannot take iotxl's sheets. "
            "Save it as an Excel Workbook (.xlsx), close it, open the new file, and try again."
        )
    if book.is_protected:
        raise OutputError("The workbook's structure is protected. Turn off Review > Protect Workbook, and try again.")
    existing = (book.find(sheet.name) for sheet in (*plan.sheets, *plan.retired))
    if locked := [name for name in existing if name and book.states[name].is_protected]:
        raise OutputError(f"Sheet {quoted(locked)} is protected. Press Review > Unprotect Sheet there, and try again.")


class _Change:
    """Changes to the open workbook, each noted with what takes it back.

    `data` is the workbook of new sheets. It and the backup stay open until `stack` ends.
    """

    def __init__(self, excel: Session, book: OpenBook, data: bytes | None, stack: ExitStack) -> None:
        self._excel, self._book, self._stack = excel, book, stack
        self._source = self._open(data) if data else ""
        self._backup = ""
        self._undo: list[Callable[[], object]] = []

    def make(self, plan: Plan, names: Names) -> None:
        try:
            self._apply(plan, names)
        except BaseException as error:
            self._take_back(error)
            raise

    def _apply(self, plan: Plan, names: Names) -> None:
        previous = self._sheet_to_follow(plan)
        for sheet in plan.sheets:
            self._excel.stop_if_cancelled()
            existing = self._book.find(sheet.name)
            if existing is None:
                self._add(sheet.name, previous)
            elif sheet.name == workbook_format.LISTS:  # its formulas let drop-downs follow the labels of the table
                self._refill(existing, _KEEP_FORMULAS)
            else:
                self._refill(existing)
                if is_retired(self._book, existing):
                    self._show(existing, VISIBLE)
            previous = existing or sheet.name
        for sheet in plan.retired:
            self._excel.stop_if_cancelled()
            self._refill(sheet.name, _KEEP_NAMES)
            self._show(sheet.name, HIDDEN)
        for name, reference in names.items():
            self._define(name, reference)

    def _sheet_to_follow(self, plan: Plan) -> str:
        """New results go last, and a new input sheet goes after the other inputs."""
        every = self._book.sheet_names
        inputs = [name for name in every if not self._book.is_result(name)]
        if inputs and plan.sheets and not plan.sheets[0].is_result:
            return inputs[-1]
        return every[-1]

    def _take_back(self, cause: BaseException) -> None:
        failures = []
        for step in reversed(self._undo):
            try:
                step()
            except Exception as error:
                failures.append(error)
        if failures:
            raise Changed(
                f"The run stopped while the sheets were being written ({cause}), and they could not all be put back "
                f"({failures[0]}). Your inputs are untouched, but do not use the results until a run succeeds."
            ) from cause

    def _open(self, data: bytes) -> str:
        return self._stack.enter_context(self._excel.opened(data)).name

    def _write(self, sheet: str, task: str, *arguments: str) -> None:
        """Run a task of Writing.bas."""
        if fault := self._excel.services.text(task, *arguments):
            raise OutputError(f'Excel could not write sheet "{sheet}": {fault}')

    def _add(self, sheet: str, previous: str) -> None:
        self._write(sheet, "IotAddSheet", self._source, self._book.name, sheet, previous)
        self._undo.append(lambda: self._excel.workbook.sheets[sheet].delete())

    def _refill(self, sheet: str, choice: str = "") -> None:
        own = self._book.name
        self._backup = self._backup or self._open(render([_BACKUP]))
        self._write(sheet, "IotAddSheet", own, self._backup, sheet, _BACKUP.name)
        self._undo.append(partial(self._write, sheet, "IotRefillSheet", self._backup, own, sheet, choice))
        self._write(sheet, "IotRefillSheet", self._source, own, sheet, choice)

    def _show(self, sheet: str, visibility: str) -> None:
        show = partial(self._write, sheet, "IotSetVisibility", self._book.name, sheet)
        show(visibility)
        self._undo.append(partial(show, self._book.states[sheet].visibility))

    def _define(self, name: str, reference: str | None) -> None:
        old = self._book.names.get((None, name))
        if old != reference:
            _set_name(self._excel.workbook, name, reference)
            self._undo.append(partial(_set_name, self._excel.workbook, name, old))


def _set_name(workbook: Any, name: str, reference: str | None) -> None:
    if reference is not None:
        workbook.names.add(name, reference)
        return
    # Asked for by name, Excel would give the active sheet's own name before the workbook's.
    next(found for found in workbook.names if found.name.upper() == name.upper()).delete()
