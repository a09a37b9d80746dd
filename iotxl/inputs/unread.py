"""What the user typed into a model, and iotxl does not read. Each is named in a warning."""

import difflib
import re
from contextlib import suppress
from itertools import islice

from iotxl.errors import IotxlError, Problems
from iotxl.inputs.cells import Book, Grid
from iotxl.inputs.defined_names import home_sheets, named_scopes
from iotxl.inputs.forms import FilledForm
from iotxl.text import key
from iotxl.workbook_format import GROWTH, LISTS, OPTIONAL_FORMS, SETTINGS, Form

_HISTORY = "History"
_TOP_ROWS = 40  # a form's header and its first statement lie within these
_MISSPELT = 0.8  # the likeness at which a sheet's name is taken for a slip of the keys


def unread(book: Book) -> list[str]:
    """A warning for each sheet that looks like an input and is not one, and for what the forms' readers pass over."""
    forms = dict.fromkeys(book.starting(GROWTH.name), GROWTH)
    forms |= {sheet: form for form in OPTIONAL_FORMS if (sheet := book.find(form.name))}
    otherwise_read = [SETTINGS, LISTS, *book.starting(_HISTORY), *home_sheets(book)]
    others = set(map(key, otherwise_read))
    warnings = []
    for sheet in book.sheet_names:
        if book.is_result(sheet) or key(sheet) in others:
            continue
        if sheet in forms:
            with suppress(IotxlError):  # the form's own reader reports this
                warnings += FilledForm(book.grid(sheet), forms[sheet], Problems()).passed_over()
        elif advice := _advice(book, sheet):
            warnings.append(f'Sheet "{sheet}" was not read. {advice}')
    return warnings


def _advice(book: Book, sheet: str) -> str:
    """How to have a sheet read, if its contents or its name say that it is meant to be."""
    if sheet in named_scopes(book):  # a table, which Settings or New sectors may name
        return f'To use it, name it "{_HISTORY} <year>".' if _resembles(sheet, _HISTORY) else ""
    filled = _filled_form(book, sheet)
    if filled is GROWTH or (filled is None and _is_misspelt(key(sheet)[: len(GROWTH.name)], GROWTH.name)):
        return f'To use it, name it "{GROWTH.name} <scenario>".'
    if filled and book.find(filled.name):
        return f'To use its rows, move them to sheet "{filled.name}".'
    if filled:
        return f'To use it, name it "{filled.name}".'
    for form in OPTIONAL_FORMS:
        if not book.find(form.name) and _is_misspelt(sheet, form.name):
            return f'To use it, name it "{form.name}".'
    return f'Only sheet "{SETTINGS}" holds settings.' if _resembles(sheet, SETTINGS) else ""


def _filled_form(book: Book, sheet: str) -> Form | None:
    """The form whose headings a sheet has, with rows below them. Of several, it is the one with most headings."""
    try:
        top = Grid(sheet, dict(islice(book.grid(sheet).rows.items(), _TOP_ROWS)))
    except IotxlError:  # too large or damaged, which does not matter in a sheet that is not read
        return None
    fitting = []
    for form in (GROWTH, *OPTIONAL_FORMS):
        with suppress(IotxlError):
            filled = FilledForm(top, form, Problems())
            is_named_so = _resembles(sheet, form.name)
            # One or two common headings, such as Sector and Scenario, are found on sheets of any kind.
            is_distinct = is_named_so or len(filled.columns) > 2 or len(filled.columns) == len(form.columns)
            if is_distinct and any(row.filled_years() or not form.by_year for row in filled):
                fitting.append((len(filled.columns), is_named_so, form))
    return max(fitting, key=lambda fit: fit[:2])[2] if fitting else None


def _resembles(sheet: str, name: str) -> bool:
    return bool(re.search(rf"\b{re.escape(key(name))}", key(sheet))) or _is_misspelt(sheet, name)


def _is_misspelt(sheet: str, name: str) -> bool:
    return bool(difflib.get_close_matches(key(sheet), [key(name)], n=1, cutoff=_MISSPELT))
