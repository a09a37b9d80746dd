"""Reading a table from a file: by its named ranges, by ranges that the user gives, or by its layout."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike

from iotxl.engine.arguments import as_path
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, IotxlWarning
from iotxl.inputs.cells import Book
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.named import BLOCKS, Found, Overrides, areas_given, home_sheets, named_scopes, read_named, read_ranges
from iotxl.inputs.years import year_in
from iotxl.progress import Progress, silent
from iotxl.text import key, listing, one_of, quoted


def read_table(
    path: str | PathLike[str], sheet: str | None = None, year: int | None = None, ranges: Overrides | None = None
) -> Table:
    """The table in a file, with its figures as they stand there.

    Args:
        path: A workbook or a CSV file: a model, iotxl's results, or a table as an office published it.
        sheet: The sheet that holds the table, if the file has several.
        year: The table's year, likewise.
        ranges: Cells to read in place of those that would be found, block by block: {"M": "C113:DC113", "T": "none"}.
            It is needed where only its position says whether a row is value added.

    Returns:
        The table, balanced or not.

    Raises:
        InputError: The file cannot be read, holds no table or several, or has a cell that is not a number.
        LimitError: The file is too large.

    Warns:
        IotxlWarning: For each caution that `iotxl check` would print, as when GDP differs from the file's own.

    Example:
        >>> import pathlib, tempfile, iotxl
        >>> lines = [",Farms,Mills,Final demand", "Farms,15,50,35", "Mills,20,10,170", "Value added,65,140,"]
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "table.csv")
        ...     _ = path.write_text("\\n".join(lines))
        ...     iotxl.read_table(path).output.tolist()
        [100.0, 200.0]
    """
    if ranges is None:
        ranges = {}
    if not isinstance(ranges, Mapping) or not all(isinstance(cells, str) for cells in ranges.values()):
        raise InputError('ranges must be a dict of blocks and their cells, such as {"Z": "C5:L14"}.')
    book = open_book(as_path(path, "path"))
    found = find_table(book, sheet, year, ranges)
    table = found.certain_table()
    for caution in found.cautions:
        warnings.warn(f"{book.name}: {caution}", IotxlWarning, stacklevel=2)
    return table


def find_table(
    book: Book,
    sheet: str | None = None,
    year: int | None = None,
    ranges: Overrides | None = None,
    progress: Progress = silent,
) -> Found:
    """One table. Named ranges come first; a sheet without them is read by its layout."""
    given = {one_of(name, BLOCKS, "block"): text for name, text in (ranges or {}).items()}
    sheet, year = _sheet_meant(book, None if sheet is None else str(sheet), given), _whole_year(year)
    if given.keys() >= {"Z", "F", "L"} and not ("," in given["Z"] or ";" in given["Z"]):
        return _from_ranges(book, sheet, year, given)
    if sheet is None and year is not None and named_scopes(book):
        sheet = next((name for name, rest in book.starting("History").items() if year_in(rest) == year), None)
    if _has_names(book, sheet):
        return find_named(book, sheet, year, given)
    from iotxl.inputs.published.choosing import Chooser

    return Chooser(book, sheet, given, progress).one(year)


def find_tables(book: Book, sheet: str | None = None, progress: Progress = silent) -> dict[int, Found]:
    """The table of every year that a book, or one of its sheets, holds."""
    if not _has_names(book, sheet):
        from iotxl.inputs.published.choosing import Chooser

        return Chooser(book, sheet, {}, progress).every_year()
    dated = [scope for scope in named_scopes(book) if scope and year_in(scope)]
    tables: dict[int, Found] = {}
    for scope in dated if dated and sheet is None else [sheet]:
        found = find_named(book, scope)
        year = found.year or year_in(sheet or "") or year_in(book.name)
        if year is None:
            raise InputError(f"{book.name} does not say its table's year. Put it in the sheet's or the file's name.")
        if year in tables:
            twins = (name for name in dated if year_in(name) == year)
            raise InputError(
                f"{book.name} holds several tables for {year}, on {quoted(twins)}. Choose one by its sheet."
            )
        tables[year] = replace(found, year=year)
    return dict(sorted(tables.items()))


def find_named(book: Book, sheet: str | None = None, year: int | None = None, given: Overrides | None = None) -> Found:
    """The table marked by named ranges. Unasked, the workbook's own table comes before any sheet's."""
    scopes = named_scopes(book)
    if sheet is not None:
        sheet = book.grid(sheet).name
        scopes = [sheet] if sheet in scopes else [None]
    elif year is not None and (dated := [scope for scope in scopes if scope and year_in(scope) == year]):
        scopes = list(dated)
    elif None in scopes or not scopes:
        scopes = [None]
    elif own := [scope for scope in scopes if scope and not book.is_result(scope)]:
        scopes = list(own)
    if len(scopes) > 1:
        raise InputError(f"{book.name} holds several tables, on sheets {quoted(scopes, 12)}. Choose one by its sheet.")
    found = read_named(book, scopes[0], given)
    if sheet is not None and key(found.ranges["Z"][0].sheet) != key(sheet):
        raise InputError(f'Sheet "{sheet}" has no named ranges. The table is on "{found.ranges["Z"][0].sheet}".')
    return replace(found, year=year_in(scopes[0] or ""))


def _whole_year(year: int | str | None) -> int | None:
    if year is None:
        return None
    digits = str(year).removesuffix(".0")
    if not digits.isdecimal() or len(digits) > 4:
        raise InputError(f'"{year}" is not a year. Give four digits, such as 2020.')
    return int(digits)


def _sheet_meant(book: Book, sheet: str | None, given: Overrides) -> str | None:
    """The sheet that was asked for, or else the one that the ranges name."""
    named = [area.sheet for name, text in given.items() if "!" in text for area in areas_given(name, text, "")]
    sheets = list(dict.fromkeys(book.grid(name).name for name in (sheet, *named) if name)) if named else [sheet]
    if len(sheets) > 1 and not given.keys() >= {"Z", "F", "L"}:
        raise InputError(f"The ranges lie on sheets {quoted(sheets)}. To read across sheets, give all of Z, F and L.")
    is_open = given.keys() >= {"Z", "F", "L"} and any(
        "!" not in text and key(text) != "none" for text in given.values()
    )
    return sheet if is_open else sheets[0]


def _has_names(book: Book, sheet: str | None) -> bool:
    scopes = named_scopes(book)
    if sheet is None or not scopes:
        return bool(scopes)
    sheet = book.grid(sheet).name
    return sheet in scopes or key(sheet) in map(key, home_sheets(book))


def _from_ranges(book: Book, sheet: str | None, year: int | None, given: Overrides) -> Found:
    """With Z, F and L all given, no block is searched for."""
    from iotxl.inputs.published.given import checked

    if sheet is None and len(book.sheet_names) > 1:
        raise InputError(f"Say which sheet the ranges are on, with --sheet: {quoted(book.sheet_names, 12, 'or')}.")
    sheet = book.grid(sheet or book.sheet_names[0]).name
    areas = {name: areas_given(name, given.get(name, "none"), sheet) for name in BLOCKS}
    found = checked(book, read_ranges(book, {name: own for name, own in areas.items() if own}))
    absent = [f"{name} ({BLOCKS[name]})" for name in "MT" if name not in given]
    notes = [f"No range was given for {listing(absent, last='or')}, so there are none."] if absent else []
    return replace(found, notes=[*found.notes, *notes, *book.notes], year=year or year_in(sheet) or year_in(book.name))
