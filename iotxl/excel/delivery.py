"""Bringing a report's sheets into the open workbook, all of them or none.

A result sheet is refilled in place, so that formulas which point at it keep working. It carries a stamp of the button
that made it and of its own name: once the user has renamed or copied it, the stamp no longer fits and it is theirs.
"""

import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from iotxl import workbook_format
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.errors import InputError, OutputError, Problems
from iotxl.excel.reading import names_of, read_open_book
from iotxl.excel.session import Session, bring_forward
from iotxl.inputs.cells import Book, Grid
from iotxl.inputs.settings import read_settings
from iotxl.inputs.tables import find_named
from iotxl.reports.input_sheets import lists_sheet
from iotxl.reports.page import Page, sheet_reference
from iotxl.reports.render import Sheet, render, sheet_name
from iotxl.text import counted, quoted

STAMP = "IOT_MADE_BY"
_RETIRED = "retired"
_QUIET = {"screen_updating": False, "display_alerts": False, "enable_events": False, "calculation": "manual"}


class Changed(OutputError):
    """A failure after which the workbook is not as it was."""


def deliver(
    excel: Session, sheets: Sequence[Sheet], maker: str = "", names: Mapping[str, str | None] | None = None
) -> list[str]:
    """Add or refresh the sheets, and set the workbook's `names` (None deletes one). Returns notes for the user.

    Results of an earlier run by the same `maker` that this run does not give are retired: they come to hold #N/A.
    """
    book = read_open_book(excel.workbook)
    plan = _plan(with_names(book, names or {}), sheets, maker)
    _require_unprotected(excel, book, plan)
    data = render([*plan.sheets, *plan.retired], excel.progress) if plan.sheets else None
    start, written = excel.workbook.sheets.active, False
    try:
        with ExitStack() as stack:
            stack.callback(excel.calculate)
            for setting, value in _QUIET.items():
                stack.enter_context(excel.app.properties(**{setting: value}))
            _Change(excel, book, stack.enter_context(excel.opened(data)) if data else None).make(plan, names or {})
            written = True
    except Exception as error:
        bring_forward(start)
        if written:
            raise Changed(f"The sheets were written, but Excel then reported: {error}") from error
        raise
    bring_forward(excel.workbook.sheets[plan.sheets[0].name] if plan.sheets else start)
    return plan.notes


def with_names(book: Book, names: Mapping[str, str | None]) -> Book:
    """The book as it would be with these names of the whole workbook set, or deleted."""
    every = book.names | {(None, name): reference for name, reference in names.items()}
    return replace(book, names={place: reference for place, reference in every.items() if reference is not None})


@dataclass
class _Plan:
    sheets: list[Sheet] = field(default_factory=list)
    retired: list[Sheet] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _plan(book: Book, sheets: Sequence[Sheet], maker: str) -> _Plan:
    plan = _Plan()
    base = book.find(read_settings(book, Problems()).text(workbook_format.BASE_TABLE))
    for sheet in sheets:
        if sheet.name == workbook_format.LISTS:  # the drop-downs know it by this name, so it can take no other
            found = book.find(workbook_format.LISTS)
            plan.sheets += [sheet] if found is None or _is_result(book, found) else []
        elif sheet.is_result:
            name = _place_for(book, sheet.name, base)
            if name.casefold() != sheet.name.casefold():
                plan.notes.append(f'Sheet "{sheet.name}" is yours, so that result is on "{name}".')
            plan.sheets.append(_stamped(replace(sheet, name=name), maker))
        elif book.find(sheet.name):
            raise InputError(f'There is already a sheet called "{sheet.name}". Use it, or rename it and try again.')
        else:
            plan.sheets.append(sheet)
    names = {sheet.name for sheet in plan.sheets}
    if not all(sheet.is_result for sheet in sheets) and not (
        book.find(workbook_format.LISTS) or workbook_format.LISTS in names
    ):
        plan.sheets.append(lists_sheet(Vocabulary(find_named(book, base).table)))
    stale = [name for name in book.sheet_names if name not in {*names, base} and _has_stamp(book, name, maker)]
    if stale:
        plan.retired = [_stamped(_retired_sheet(book.grid(name)), _RETIRED) for name in stale]
        plan.notes.append(
            f"{counted(len(stale), 'sheet')} of an earlier run had no part in this one: {quoted(stale, 3)}. "
            "They are now hidden and hold #N/A, so that no formula shows their old numbers."
        )
    return plan


def _place_for(book: Book, wanted: str, base: str | None) -> str:
    """The sheet that a result goes to: its own if there is one, else a new one. Never the user's, nor the input."""
    choices = [wanted, *(sheet_name(wanted, f" (iotxl{number})") for number in ("", *(f" {i}" for i in range(2, 10))))]
    found = [book.find(choice) for choice in choices]
    own = [name for name in found if name and name != base and _is_result(book, name)]
    free = [choice for choice, name in zip(choices, found, strict=True) if name is None]
    if not own and not free:
        raise OutputError(f'Every name for the result "{wanted}" is taken. Rename or delete the sheet of that name.')
    return (own or free)[0]


def _stamp(maker: str, sheet: str) -> str:
    return f'="{maker} {zlib.crc32(sheet.casefold().encode()):08x}"'


def _has_stamp(book: Book, sheet: str, maker: str) -> bool:
    return book.names.get((sheet, STAMP)) == _stamp(maker, sheet)


def _is_result(book: Book, sheet: str) -> bool:
    stamp = book.names.get((sheet, STAMP))  # results from the command line have none
    return book.is_result(sheet) and (stamp is None or stamp.endswith(_stamp("", sheet)[2:]))


def _stamped(sheet: Sheet, maker: str) -> Sheet:
    def draw(page: Page) -> None:
        sheet.draw(page)
        page.workbook.define_name(f"{sheet_reference(page.name)}!{STAMP}", _stamp(maker, page.name))

    return replace(sheet, draw=draw)


def _retired_sheet(old: Grid) -> Sheet:
    """Deleting the sheet would leave #REF! in the user's formulas for good. This way, they recover with it."""

    def draw(page: Page) -> None:
        for row, line in old.rows.items():
            for column, cell in enumerate(line):
                if cell is not None:
                    page.formula(row, column, "=NA()", "#N/A", "note")
        page.title("Out of date", "The last run did not give this result. Delete the sheet if no formula needs it.")

    return Sheet(old.name, draw)


def _require_unprotected(excel: Session, book: Book, plan: _Plan) -> None:
    if plan.sheets and excel.macro("IotIsProtected", book.name, ""):
        raise OutputError("The workbook's structure is protected. Turn off Review > Protect Workbook, and try again.")
    existing = (sheet.name for sheet in (*plan.sheets, *plan.retired) if book.find(sheet.name))
    if locked := [name for name in existing if excel.macro("IotIsProtected", book.name, name)]:
        raise OutputError(f"Sheet {quoted(locked)} is protected. Press Review > Unprotect Sheet there, and try again.")


class _Change:
    """Changes to the open workbook, each noted with what takes it back. `source` holds the rendered sheets."""

    def __init__(self, excel: Session, book: Book, source: Any) -> None:
        self.excel, self.book, self.source, self.target = excel, book, source, excel.workbook
        self._undo: list[Callable[[], object]] = []
        self._old_names, self._new_names = book.names, names_of(source) if source else {}

    def make(self, plan: _Plan, names: Mapping[str, str | None]) -> None:
        try:
            self._apply(plan, names)
        except BaseException as error:
            self._take_back(error)
            raise

    def _apply(self, plan: _Plan, names: Mapping[str, str | None]) -> None:
        inputs = [name for name in self.book.sheet_names if not self.book.is_result(name)]
        has_results = plan.sheets and plan.sheets[0].is_result
        previous = (self.book.sheet_names if has_results or not inputs else inputs)[-1]
        for number, sheet in enumerate(plan.sheets, 1):
            self.excel.progress(f"Writing sheet {number} of {len(plan.sheets)}: {sheet.name}")
            if not self.book.find(sheet.name):
                self._add(sheet.name, previous)
            else:
                self._refill(sheet.name, drop_names=True)
                if _has_stamp(self.book, sheet.name, _RETIRED):
                    self._show(sheet.name, True)
            previous = sheet.name
        for sheet in plan.retired:
            self._refill(sheet.name, drop_names=False)
            self._show(sheet.name, False)
        for name, reference in names.items():
            self._define(None, name, reference)

    def _take_back(self, cause: BaseException) -> None:
        failures = []
        for step in reversed(self._undo):
            try:
                step()
            except Exception as error:
                failures.append(error)
        if failures:
            raise Changed(
                f"Excel stopped while the sheets were being written ({cause}), and they could not all be put back "
                f"({failures[0]}). Your inputs are untouched, but do not use the results until a run succeeds."
            ) from cause

    def _add(self, name: str, after: str) -> None:
        copy = self.source.sheets[name].copy(after=self.target.sheets[after])
        self._undo.append(copy.delete)
        if copy.name != name:  # a chart sheet has the name, and xlwings does not list those
            raise OutputError(f'There is already a sheet called "{name}". Rename it, and try again.')

    def _refill(self, name: str, drop_names: bool) -> None:
        backup = self.target.sheets[name].copy(after=self.source.sheets[-1])
        self._undo.append(partial(self._copy_cells, backup.name, name))
        self._copy_cells(name, name)
        for scope, defined in (self._old_names | self._new_names) if drop_names else self._new_names:
            if scope == name and defined.startswith(workbook_format.PREFIX):
                self._define(name, defined, self._new_names.get((name, defined)))

    def _copy_cells(self, source: str, target: str) -> None:
        if fault := self.excel.macro("IotCopyCells", self.source.name, source, self.book.name, target):
            raise OutputError(f'Excel could not write sheet "{target}": {fault}')

    def _show(self, name: str, visible: bool) -> None:
        sheet = self.target.sheets[name]
        self._undo.append(partial(setattr, sheet, "visible", sheet.visible))
        sheet.visible = visible

    def _define(self, sheet: str | None, name: str, reference: str | None) -> None:
        if (old := self._old_names.get((sheet, name))) != reference:
            full = f"{sheet_reference(sheet)}!{name}" if sheet else name
            self._set_name(full, reference)
            self._undo.append(partial(self._set_name, full, old))

    def _set_name(self, name: str, reference: str | None) -> None:
        if reference is not None:
            self.target.names.add(name, reference)
            return
        # Asked for by name, Excel would give the active sheet's own name before the workbook's.
        wanted = name.replace("'", "").upper()
        next(found for found in self.target.names if found.name.replace("'", "").upper() == wanted).delete()
