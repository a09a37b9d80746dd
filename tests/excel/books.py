"""Looking into a workbook that is open in the stand-in."""

import iotxl
from iotxl.excel.session import Session
from tests.excel.com import to_python
from tests.excel.drawings import charts_of
from tests.support import growth

BASELINE = {"Growth Baseline": growth(["Final demand", "All", "per year", 0.03])}


def result(book, sheet):
    ranges = {name: book.sheets[sheet].names[f"IOT_{name}"].refers_to_range for name in "ZFLMT"}
    return iotxl.Table(**{name: cells.options(ndim=2).value for name, cells in ranges.items()})


def names_of(book):
    return Session(book).read_as_it_stands().names


def state(excel, book):
    sheets = [(s.name, s.visible, s.used_range.formula, chart_formulas(s)) for s in book.sheets]
    return sheets, names_of(book), book.sheets.active.name, excel.settings()


def chart_formulas(sheet):
    return [
        (formula.replace("'", ""), chart.place) for chart in charts_of(sheet.api.inner) for formula in chart.formulas
    ]


def through_vba(excel, function, *arguments):
    """What a VBA function returns, with an error as the number that COM makes of it."""
    return to_python(excel.model.interpreter.run(function, list(arguments)))
