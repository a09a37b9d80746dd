"""The dialogs of Import table and Supply and use."""

from iotxl.engine.tables.supply_use import MODELS
from iotxl.errors import InputError
from iotxl.excel.session import Session, typed_year
from iotxl.inputs.cells import Book
from iotxl.inputs.formats.files import open_book
from iotxl.jobs.convert import convert
from iotxl.jobs.import_table import import_table
from iotxl.reports.render import Report, render

_HOW = "Separate them with semicolons, as in: sheet=IxI; year=2015; M=C113:DC113; T=none"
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
        parts = (part.partition("=") for part in answer.split(";") if part.strip())
        choices |= {name.strip(" -").lower(): value.strip() for name, _, value in parts}
    excel.create(render(report.sheets), f"{path.stem} model.xlsx")
    return Report([], ["Sheet Source says what was read, and what was left out.", *report.lines[-2:]])


def _imported(book: Book, choices: dict[str, str]) -> Report:
    ranges = {name: value for name, value in choices.items() if value}
    sheet, year = ranges.pop("sheet", None), ranges.pop("year", "")
    return import_table(book, sheet, typed_year(year), ranges)


def convert_pair(excel: Session) -> Report:
    supply = excel.ask_file("Which file holds the supply table?")
    use = excel.ask_file("Which file holds the use table? It can be the same.")
    model = excel.ask_choice("Which of Eurostat's models? D suits most tables.", sorted(MODELS, reverse=True))
    books = open_book(supply), open_book(use)
    try:
        report = convert(*books, model)
    except InputError as error:
        excel.confirm([str(error)[:_MOST_SHOWN], "", "Press OK to name the two sheets."])
        sheets = (excel.ask_text(f"Which sheet holds the {kind} table?") or None for kind in ("supply", "use"))
        report = convert(
            *books,
            model,
            next(sheets),
            next(sheets),
            typed_year(excel.ask_text("Which year? Leave it blank if there is only one.")),
        )
    excel.create(render(report.sheets), f"{supply.stem} symmetric.xlsx")
    return Report([], [*report.lines[-2:], "Press Import table, and choose this new file, to make a model of it."])
