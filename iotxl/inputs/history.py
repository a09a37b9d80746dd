"""Past tables: from sheets named `History <year>` and a model's own table, or from files of yearly tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from iotxl import workbook_format
from iotxl.engine.forecasting.series import History, cells_of, checked_history
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.named import Found, named_scopes, require_known_format
from iotxl.inputs.settings import Settings, read_settings
from iotxl.inputs.tables import find_named, find_table, find_tables
from iotxl.inputs.years import year_in
from iotxl.limits import MAX_YEARS
from iotxl.progress import Progress, silent
from iotxl.text import key, listing, quoted

HISTORY = "History"
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


@dataclass
class FoundHistory:
    """Tables by year as they were read, and the `places` they came from. `force` asks for any gap to be closed."""

    found: dict[int, Found] = field(default_factory=dict)
    places: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    units: str = ""
    force: bool = False

    @property
    def tables(self) -> dict[int, Table]:
        return {year: self.found[year].table for year in sorted(self.found)}

    def checked(self) -> History:
        if len(self.found) < 2:
            held = (
                f"Only one table was found, in {listing(self.places.values())}" if self.found else "No table was found"
            )
            advice = 'Give past tables on sheets named like "History 2015", or in files with the year in their names.'
            raise InputError(" ".join([f"{held}. At least two years are needed.", advice, *self.notes]))
        return checked_history(self.tables, force=self.force)

    def add(self, year: int, found: Found, place: str) -> None:
        cells = cells_of(found.table)
        if not cells.any():
            self.notes.append(f"Left out, as its table is empty: {place}.")
        elif year not in self.found:
            self.found[year], self.places[year] = found, place
            self.notes += [warning for warning in found.warnings if warning not in self.notes]
        elif not np.array_equal(cells, cells_of(self.found[year].table)):
            raise InputError(
                f"There are two different tables for {year}: in {self.places[year]} and {place}. Keep one."
            )
        if len(self.found) > MAX_YEARS:
            raise LimitError(f"The history has more than {MAX_YEARS} tables. Give the latest {MAX_YEARS} at most.")


def history_files(sources: Sequence[Path]) -> list[Path]:
    """The files that were named, with each folder replaced by the workbooks and CSV files in it."""
    files = []
    for source in sources:
        inside = [source]
        if source.is_dir():
            try:
                inside = sorted(path for path in source.iterdir() if _holds_cells(path))
            except OSError as error:
                raise InputError(f"The folder {source} cannot be read: {error.strerror}.") from None
        if not inside:
            raise InputError(f"The folder {source} holds no workbook or CSV file. Put a table for each year in it.")
        files += inside
    return files


def _holds_cells(path: Path) -> bool:
    """Whether a file in a folder may hold a table. An earlier run may have left its results there."""
    if path.suffix.lower() not in _SUFFIXES or path.name.startswith((".", "~$")) or not path.is_file():
        return False
    return path.suffix.lower() != ".xlsx" or not _is_results(open_book(path))


def find_history(books: Sequence[Book], progress: Progress = silent, *, force: bool = False) -> FoundHistory:
    """Every dated table in the books. iotxl's own results are never history."""
    history, problems = FoundHistory(force=force), Problems()
    for book in books:
        progress(f"Reading {book.name}")
        with problems.collect():
            require_known_format(book)
            if _is_results(book):
                history.notes.append(f"{book.name} holds iotxl's results, and was left out.")
            elif book.starting(HISTORY) or (book.find(workbook_format.SETTINGS) and named_scopes(book)):
                _add_model(history, book, problems)
            else:
                for year, found in find_tables(book).items():
                    history.add(year, found, book.name)
    problems.raise_any()
    units = {key(found.units): found.units for _, found in sorted(history.found.items()) if found.units}
    if len(units) > 1:
        history.notes.append(f"The tables state different units: {quoted(units.values())}. Check that they agree.")
    history.units = history.units or next(reversed(units.values()), "")
    return history


def _is_results(book: Book) -> bool:
    return all(book.is_result(sheet) for sheet in book.sheet_names)


def _add_model(history: FoundHistory, book: Book, problems: Problems) -> None:
    settings = read_settings(book, problems)
    history.units = history.units or settings.text(workbook_format.UNITS_LABEL)
    history.force |= settings.text(workbook_format.BALANCE_BASE) == "yes"
    with problems.collect():
        _add_base(history, book, settings)
    for sheet, year in _dated_sheets(book, history.notes, problems):
        with problems.collect():
            history.add(year, find_table(book, sheet, year), f'sheet "{sheet}" of {book.name}')


def _dated_sheets(book: Book, notes: list[str], problems: Problems) -> Iterator[tuple[str, int]]:
    for sheet, rest in book.starting(HISTORY).items():
        if book.is_result(sheet):
            notes.append(f'Sheet "{sheet}" is one of iotxl\'s results, and was left out.')
        elif year := year_in(rest):
            yield sheet, year
        elif any(letter.isdigit() for letter in rest):
            problems.add(f'Sheet "{sheet}" does not name one year. Rename it, as in "{HISTORY} 2015".')
        else:
            notes.append(f'Sheet "{sheet}" names no year, and was left out.')


def _add_base(history: FoundHistory, book: Book, settings: Settings) -> None:
    """The table that the model projects from, if it has one and that is not itself a result."""
    sheet = settings.text(workbook_format.BASE_TABLE) or None
    if sheet and book.is_result(book.grid(sheet).name):
        history.notes.append(f'The base table, on "{sheet}", is a result, so only the History sheets are used.')
        return
    others = [scope for scope in named_scopes(book) if scope not in book.starting(HISTORY)]
    if not sheet and all(scope and book.is_result(scope) for scope in others):
        return
    found = find_named(book, sheet or (None if None in others else others[0]))
    home = found.ranges["Z"][0].sheet
    if book.find(home) in book.starting(HISTORY):
        return
    year = settings.year(workbook_format.BASE_YEAR)
    if year is None and cells_of(found.table).any():
        raise InputError(
            f'The table on sheet "{home}" has no year. '
            f'State "{workbook_format.BASE_YEAR.name}" on sheet {workbook_format.SETTINGS}.'
        )
    history.add(year or 0, found, f'sheet "{home}" of {book.name}')
