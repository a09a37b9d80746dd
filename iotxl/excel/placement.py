"""Deciding where each sheet of a report goes in the open workbook. Nothing is changed here.

A result sheet carries a stamp of the button that made it and of its own name. Once the user has renamed or copied it,
the stamp no longer fits and the sheet is theirs.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from iotxl import workbook_format
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.errors import InputError, OutputError, Problems
from iotxl.inputs.cells import Book, Grid
from iotxl.inputs.settings import read_settings
from iotxl.inputs.tables import find_named
from iotxl.reports.input_sheets import lists_sheet
from iotxl.reports.page import Page, sheet_reference
from iotxl.reports.render import Sheet, sheet_name
from iotxl.text import counted, quoted

STAMP = "IOT_MADE_BY"
_RETIRED = "retired"
_SPARE_ENDINGS = (" (iotxl)", *(f" (iotxl {number})" for number in range(2, 10)))


@dataclass
class Plan:
    """The sheets to add or refill, the old results to retire, and what the user should know of it."""

    sheets: list[Sheet] = field(default_factory=list)
    retired: list[Sheet] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def plan_delivery(book: Book, sheets: Sequence[Sheet], maker: str) -> Plan:
    """Results of an earlier run by the same `maker` that this run does not give are retired: they come to hold #N/A."""
    plan = Plan()
    base = book.find(read_settings(book, Problems()).text(workbook_format.BASE_TABLE))
    lists = book.find(workbook_format.LISTS)
    for sheet in sheets:
        if sheet.name == workbook_format.LISTS:  # the drop-downs know it by this name, so it can take no other
            if lists is None or _is_result(book, lists):
                plan.sheets.append(sheet)
        elif sheet.is_result:
            name = _place_for(book, sheet.name, base)
            if name.casefold() != sheet.name.casefold():
                plan.notes.append(f'Sheet "{sheet.name}" is yours, so that result is on "{name}".')
            plan.sheets.append(_stamped(replace(sheet, name=name), maker))
        elif book.find(sheet.name):
            raise InputError(f'There is already a sheet called "{sheet.name}". Use it, or rename it and try again.')
        else:
            plan.sheets.append(sheet)

    written = {sheet.name for sheet in plan.sheets}
    needs_lists = any(not sheet.is_result for sheet in sheets)
    if needs_lists and not lists and workbook_format.LISTS not in written:
        plan.sheets.append(lists_sheet(Vocabulary(find_named(book, base).table)))

    stale = [name for name in book.sheet_names if name not in {*written, base} and _has_stamp(book, name, maker)]
    if stale:
        plan.retired = [_stamped(_retired_sheet(book.grid(name)), _RETIRED) for name in stale]
        plan.notes.append(
            f"{counted(len(stale), 'sheet')} of an earlier run had no part in this one: {quoted(stale, 3)}. "
            "They are now hidden and hold #N/A, so that no formula shows their old numbers."
        )
    return plan


def is_retired(book: Book, sheet: str) -> bool:
    return _has_stamp(book, sheet, _RETIRED)


def _place_for(book: Book, wanted: str, base: str | None) -> str:
    """The sheet that a result goes to: its own if there is one, else a new one. Never the user's, nor the input."""
    free = []
    for choice in (wanted, *(sheet_name(wanted, ending) for ending in _SPARE_ENDINGS)):
        found = book.find(choice)
        if found is None:
            free.append(choice)
        elif found != base and _is_result(book, found):
            return found
    if not free:
        raise OutputError(f'Every name for the result "{wanted}" is taken. Rename or delete the sheet of that name.')
    return free[0]


def _name_digest(sheet: str) -> str:
    return f"{zlib.crc32(sheet.casefold().encode()):08x}"


def _stamp(maker: str, sheet: str) -> str:
    return f'="{maker} {_name_digest(sheet)}"'


def _has_stamp(book: Book, sheet: str, maker: str) -> bool:
    return book.names.get((sheet, STAMP)) == _stamp(maker, sheet)


def _is_result(book: Book, sheet: str) -> bool:
    stamp = book.names.get((sheet, STAMP))  # results from the command line have none
    return book.is_result(sheet) and (stamp is None or stamp.endswith(f' {_name_digest(sheet)}"'))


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
