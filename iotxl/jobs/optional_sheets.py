"""The sheets that a model can gain: another scenario, and the optional forms."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from iotxl import workbook_format
from iotxl.codes import shown
from iotxl.engine.scenarios.scenario import PER_YEAR
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND
from iotxl.errors import InputError, Problems
from iotxl.form_names import EXTRAS
from iotxl.inputs.cells import Book
from iotxl.inputs.classification import read_classification, read_vocabulary
from iotxl.inputs.forms import FilledForm
from iotxl.inputs.model import BASE
from iotxl.inputs.scenarios import growth_sheets, read_scenarios
from iotxl.inputs.settings import read_settings
from iotxl.inputs.tables import find_named
from iotxl.inputs.years import year_in
from iotxl.reports.input_sheets import form_sheet, lists_sheet
from iotxl.reports.render import Report, Sheet
from iotxl.text import choose, tidy
from iotxl.workbook_format import Form

FORMS = dict(zip(EXTRAS, workbook_format.OPTIONAL_FORMS, strict=True))
_USUAL_BASE_YEAR = 2025  # only to head the year columns, until the user states one


def default_years(base_year: int | None) -> list[int]:
    """Three five-year marks after the base year, from 2020 on."""
    first = max(2020, (base_year or _USUAL_BASE_YEAR) // 5 * 5 + 5)
    return [first, first + 5, first + 10]


def past_years(base_year: int | None, history: Iterable[int] = ()) -> list[int]:
    """The years that have a table, and the one before if there is only one."""
    years = sorted({*history, base_year or _USUAL_BASE_YEAR})
    return years if len(years) > 1 else [years[0] - 1, *years]


def growth_sheet(scenario: str, years: Sequence[int]) -> Sheet:
    scenario, room = tidy(scenario), workbook_format.SHEET_NAME_LENGTH - len(workbook_format.GROWTH.name) - 1
    if not 0 < len(scenario) <= room or re.search(r"[\[\]:*?/\\]|^'|'$", scenario):
        raise InputError(f'"{scenario}" cannot name a scenario. Use 1 to {room} characters, without [ ] : * ? / or \\.')
    return form_sheet(workbook_format.GROWTH, [[FINAL_DEMAND, ALL, PER_YEAR]], years, scenario)


def form_called(name: str) -> Form:
    return choose(name, FORMS, "optional sheet")


def empty_form(form: Form, table: Table, years: Sequence[int], live: bool = False) -> Sheet:
    """A form that states nothing yet. The concordance lists the sectors, unless they are still `live` placeholders."""
    listed = form is workbook_format.AGGREGATION and not live
    return form_sheet(form, [[sector] for sector in shown(table.sectors)] if listed else [], years)


def add_scenario(book: Book, name: str) -> Report:
    """A new growth sheet for an existing model."""
    _, years, lists = _context(book, name)
    return _added(book, growth_sheet(name, years), lists)


def add_form(book: Book, form: Form) -> Report:
    """An optional form for an existing model, with drop-downs that know its sectors, groups and scenarios."""
    table, years, lists = _context(book)
    if form.past_years:
        history = filter(None, map(year_in, book.starting("History").values()))
        years = past_years(_base_year(book), history)
    return _added(book, empty_form(form, table, years), lists)


def _added(book: Book, sheet: Sheet, lists: Sheet) -> Report:
    if book.find(sheet.name):
        raise InputError(f'This workbook already has a sheet "{sheet.name}". Use it, or rename it first.')
    return Report([sheet, lists], [f"Sheet {sheet.name} was added."])


def _context(book: Book, *more_scenarios: str) -> tuple[Table, list[int], Sheet]:
    """What a new sheet needs to know. The model may be half done, so its other problems are left for later."""
    ignored = Problems()
    settings = read_settings(book, ignored)
    table = find_named(book, settings.text(workbook_format.BASE_TABLE) or None).table
    words = read_vocabulary(book, read_classification(book, table, settings, ignored)[0].apply(table), ignored)
    years: set[int] = set()
    for sheet in growth_sheets(book):
        with ignored.collect():
            years |= set(FilledForm(book.grid(sheet), workbook_format.GROWTH, ignored).years)
    scenarios = [*read_scenarios(book, None, 0, ignored, []), *more_scenarios, ALL, BASE]
    lists = lists_sheet(words, scenarios=scenarios, published=table)
    return table, sorted(years) or default_years(_base_year(book)), lists


def _base_year(book: Book) -> int | None:
    with suppress(InputError):
        return read_settings(book, Problems()).year(workbook_format.BASE_YEAR)
    return None
