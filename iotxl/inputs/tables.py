"""Reading one table from a file: by its named ranges, or by its layout."""

from dataclasses import replace
from os import PathLike

from iotxl.engine.table import Table
from iotxl.errors import InputError
from iotxl.inputs.cells import Area, Book
from iotxl.inputs.files import open_book
from iotxl.inputs.named import Found, named_scopes, read_named, read_ranges
from iotxl.inputs.years import year_in
from iotxl.layout import RESULT_NAME
from iotxl.text import key, quoted


def read_table(path: str | PathLike[str], sheet: str | None = None, year: int | None = None) -> Table:
    """The table in a file, with its figures as they stand there. `sheet` and `year` choose among several."""
    return find_table(open_book(path), sheet, year).table


def find_table(book: Book, sheet: str | None = None, year: int | None = None) -> Found:
    if named_scopes(book):
        return find_named(book, sheet, year)
    return _plain(book)


def find_tables(book: Book, sheet: str | None = None) -> dict[int, Found]:
    """The table of every year that a book holds."""
    found = find_table(book, sheet)
    if found.year is None:
        raise InputError(f"{book.name} does not say its table's year. Put the year in the file's name.")
    return {found.year: found}


def find_named(book: Book, sheet: str | None = None, year: int | None = None) -> Found:
    """The table marked by named ranges. Unasked, the workbook's own table comes before any sheet's."""
    scopes = named_scopes(book)
    if sheet is not None:
        sheet = book.grid(sheet).name
        scopes = [sheet] if sheet in scopes else [None]
    elif year is not None and (dated := [scope for scope in scopes if scope and year_in(scope) == year]):
        scopes = list(dated)
    elif None in scopes or not scopes:
        scopes = [None]
    elif own := [scope for scope in scopes if (scope, RESULT_NAME) not in book.names]:
        scopes = own
    if len(scopes) > 1:
        raise InputError(f"{book.name} holds several tables, on sheets {quoted(scopes, 12)}. Choose one by its sheet.")
    found = read_named(book, scopes[0])
    if sheet is not None and key(found.ranges["Z"][0].sheet) != key(sheet):
        raise InputError(f'Sheet "{sheet}" has no named ranges. The table is on "{found.ranges["Z"][0].sheet}".')
    return replace(found, year=year_in(scopes[0] or ""))


def _plain(book: Book) -> Found:
    """Sector rows, then Imports, taxes on products and value added; sector columns, then final demand."""
    grid = book.grid(book.sheet_names[0])
    height, width = grid.shape()
    n = 0
    while n + 1 < height and grid.text(n + 1, 0) and key(grid.text(n + 1, 0)) == key(grid.text(0, n + 1)):
        n += 1
    if n == 0 or n + 1 in (height, width):
        raise InputError(f"No table was found in {book.name}. Name its ranges Z, F, L and M.")
    ranges = {"Z": [Area(grid.name, 1, 1, n, n)], "F": [Area(grid.name, 1, n + 1, n, width - 1)]}
    for row in range(n + 1, height):
        block = {"imports": "M", "taxes less subsidies on products": "T"}.get(key(grid.text(row, 0)), "L")
        ranges.setdefault(block, []).append(Area(grid.name, row, 1, row, n))
    return replace(read_ranges(book, ranges), year=year_in(book.name))
