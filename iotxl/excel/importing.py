"""The dialogs of Import table and Supply and use."""

import re
from functools import cache

from iotxl.engine.tables.supply_use import MODELS
from iotxl.errors import InputError
from iotxl.excel.session import Session, typed_year
from iotxl.inputs.cells import Book
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.supply_use import Request
from iotxl.jobs.convert import convert
from iotxl.jobs.import_table import import_table
from iotxl.progress import Progress
from iotxl.reports.render import Report, render
from iotxl.text import one_of

_HOW = "Separate them with semicolons, as in: sheet=IxI; year=2015; M=C113:DC113; T=none"
_HOW_TO_CONVERT = "Copy them from the message, or write: supply-sheet=T15; use-sheet=T16; year=2015; L=D80:BS83"
_MOST_SHOWN = 900  # characters of each account, so that it fits a dialog


def import_published(excel: Session) -> Report:
    """Show what was found, or why nothing was, until the user accepts it or gives up."""
    path = excel.ask_file("Which file holds the published table?")
    book = open_book(path)
    choices: dict[str, str] = {}
    while True:
        try:
            report = _imported(book, choices)
        except InputError as error:
            excel.confirm([str(error)[:_MOST_SHOWN], "", "Press OK to give a sheet, a year or ranges."])
            if not (answer := excel.ask_text(f"Type the sheet, year or ranges. {_HOW}")):
                raise
        else:
            excel.confirm(["\n".join(report.lines)[:_MOST_SHOWN]])
            if not (answer := excel.ask_text(f"Leave this blank to accept, or type other choices. {_HOW}")):
                break
        choices |= _choices_in(answer)
    excel.create(render(report.sheets), f"{path.stem} model.xlsx")
    return Report([], ["Sheet Source says what was read, and what was left out.", *report.lines[-2:]])


def _imported(book: Book, choices: dict[str, str]) -> Report:
    ranges = {name: value for name, value in choices.items() if value}
    sheet, year = ranges.pop("sheet", None), ranges.pop("year", "")
    return import_table(book, sheet, typed_year(year), ranges)


def convert_pair(excel: Session) -> Report:
    """Convert a pair. If it is refused, show why and take other choices, until it converts or the user gives up."""
    supply = excel.ask_file("Which file holds the supply table?")
    use = excel.ask_file("Which file holds the use table? It can be the same.")
    model = excel.ask_choice("Which of Eurostat's models? D suits most tables.", sorted(MODELS, reverse=True))
    open_once = cache(open_book)
    books = [open_once(supply), open_once(use)]
    choices: dict[str, str] = {}
    while True:
        try:
            report = _converted(books, model, choices, excel.progress)
        except InputError as error:
            excel.confirm([str(error)[:_MOST_SHOWN], "", "Press OK to give sheets, a year or ranges."])
            if not (answer := excel.ask_text(f"Type the options. {_HOW_TO_CONVERT}")):
                raise
            choices |= _choices_in(answer)
        else:
            break
    excel.create(render(report.sheets), f"{supply.stem} symmetric.xlsx")
    checks = [line for line in report.lines if line.startswith("Check")]
    ending = "Sheet Conversion log says what was read. Press Import table, and choose this file, to make a model of it."
    return Report([], [*checks, *report.lines[-2:], ending])


def _converted(books: list[Book], model: str, choices: dict[str, str], progress: Progress) -> Report:
    rest = {name: value for name, value in choices.items() if value}
    sheet, flows, more = rest.pop("sheet", None), rest.pop("flows", None), rest.pop("file", None)
    request = Request(
        supply_sheet=rest.pop("supply-sheet", sheet),
        use_sheet=rest.pop("use-sheet", sheet),
        year=typed_year(rest.pop("year", "")),
        force=one_of(rest.pop("force", "no"), ("yes", "no"), "answer to force") == "yes",
    )
    if more:
        books = [*books, open_book(more)]
    return convert(books, rest.pop("model", model), request.with_ranges(rest), flows, progress)


def _choices_in(answer: str) -> dict[str, str]:
    """Choices typed as name=value with semicolons, or copied from a message as the command's options."""
    if not answer.startswith("--") or "=" in answer.split()[0]:
        parts = [part.partition("=")[::2] for part in answer.split(";") if part.strip()]
    else:
        parts = [option.partition(" ")[::2] for option in re.split(r"(?:^|\s)--", answer)[1:]]
    choices = {}
    for name, value in parts:
        name, value = name.strip(" -").lower(), value.strip().strip('"')
        if name == "range":
            name, _, value = value.partition("=")
        if name == "force":
            value = value or "yes"
        choices[name.lower()] = value
    return choices
