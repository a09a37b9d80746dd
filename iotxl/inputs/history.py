"""Past tables: from sheets named `History <year>` and a model's own table, or from files of yearly tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from iotxl import workbook_format
from iotxl.engine.arrays import Array
from iotxl.engine.forecasting.series import JUMP, History, cells_of, checked_history
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.named import Found, named_scopes, require_known_format
from iotxl.inputs.price_indices import Deflator, file_deflator, history_deflator
from iotxl.inputs.settings import Settings, read_settings
from iotxl.inputs.tables import find_named, find_table, find_tables
from iotxl.inputs.years import year_in
from iotxl.limits import MAX_YEARS
from iotxl.progress import Progress, silent
from iotxl.text import key, listing, quoted
from iotxl.workbook_format.forecast_forms import KNOWN_TOTALS

HISTORY = "History"
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


@dataclass
class FoundHistory:
    """Tables by year as they were read, and the `places` they came from.

    `force` asks for any gap to be closed. A `deflator` puts the `checked` history into one year's prices,
    and `price_basis` then has a sentence that says so.
    """

    found: dict[int, Found] = field(default_factory=dict)
    places: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    units: str = ""
    force: bool = False
    deflator: Deflator | None = None
    price_basis: str = ""

    @property
    def tables(self) -> dict[int, Table]:
        return {year: self.found[year].table for year in sorted(self.found)}

    def checked(self) -> History:
        if len(self.found) < 2:
            held = "No table was found"
            if self.found:
                held = f"Only one table was found, in {listing(self.places.values())}"
            advice = 'Give past tables on sheets named like "History 2015", or in files with the year in their names.'
            raise InputError(" ".join([f"{held}. At least two years are needed.", advice, *self.notes]))
        history = checked_history(self.tables, force=self.force)
        if self.deflator is None:
            return history
        # Deflated figures are no longer round, so the tables must be balanced first.
        tables, (self.price_basis, *notes) = self.deflator.apply(dict(zip(history.years, history.tables, strict=True)))
        deflated = checked_history(tables)
        notes += [note for note in history.notes if not note.startswith(JUMP)]  # inflation may have explained it
        return replace(deflated, adjustments=history.adjustments, notes=list(dict.fromkeys(notes + deflated.notes)))

    def add(self, year: int, found: Found, place: str) -> None:
        """Add a year's table. Of two copies, the one with more of FM, FT and the import matrix is kept."""
        if not cells_of(found.table).any():
            self.notes.append(f"Left out, as its table is empty: {place}.")
            return
        if year in self.found:
            kept = self.found[year].table
            if _differ(kept, found.table):
                raise InputError(
                    f"There are two different tables for {year}: in {self.places[year]} and {place}. Keep one."
                )
            if len(_optional_blocks(found.table)) <= len(_optional_blocks(kept)):
                return
        self.found[year], self.places[year] = found, place
        self.notes += [warning for warning in found.warnings if warning not in self.notes]
        if len(self.found) > MAX_YEARS:
            raise LimitError(f"The history has more than {MAX_YEARS} tables. Give the latest {MAX_YEARS} at most.")


def _optional_blocks(table: Table) -> dict[str, Array]:
    blocks = {"FM": table.FM.sum(axis=0), "FT": table.FT, "M": table.import_matrix}
    return {name: block for name, block in blocks.items() if block is not None and block.any()}


def _differ(first: Table, second: Table) -> bool:
    """Whether two tables disagree in any block that both have."""
    one = _optional_blocks(first) | {"cells": cells_of(first)}
    other = _optional_blocks(second) | {"cells": cells_of(second)}
    return not all(np.array_equal(one[name], other[name]) for name in one.keys() & other.keys())


def history_files(sources: Sequence[Path], other_inputs: Sequence[Path] = ()) -> list[Path]:
    """The files that were named, with each folder replaced by the workbooks and CSV files in it."""
    files = []
    for source in sources:
        if source.is_dir():
            files += _files_in(source, {path.resolve() for path in other_inputs})
        else:
            files.append(source)
    return files


def _files_in(folder: Path, left_out: set[Path]) -> list[Path]:
    try:
        files = sorted(path for path in folder.iterdir() if path.resolve() not in left_out and _holds_cells(path))
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be read: {error.strerror}.") from None
    if not files:
        raise InputError(f"The folder {folder} holds no workbook or CSV file. Put a table for each year in it.")
    return files


def _holds_cells(path: Path) -> bool:
    """Whether a file in a folder may hold a table. An earlier run may have left its results there."""
    if path.suffix.lower() not in _SUFFIXES or path.name.startswith((".", "~$")) or not path.is_file():
        return False
    return path.suffix.lower() != ".xlsx" or not _is_results(open_book(path))


def find_history(
    books: Sequence[Book], progress: Progress = silent, *, force: bool = False, prices: Book | None = None
) -> FoundHistory:
    """Every dated table in the books. iotxl's own results are never history. `prices` holds indices to deflate by."""
    history, problems = FoundHistory(force=force), Problems()
    if prices is not None:
        history.deflator = file_deflator(prices)
    for book in books:
        progress(f"Reading {book.name}")
        with problems.collect():
            require_known_format(book)
            if _is_results(book):
                history.notes.append(f"{book.name} holds iotxl's results, and was left out.")
            elif book.starting(HISTORY) or (book.find(workbook_format.SETTINGS) and named_scopes(book)):
                _add_model(history, book, problems)
            elif book.sheet_names != [book.find(KNOWN_TOTALS.name)]:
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
        history.deflator = history.deflator or history_deflator(book, settings)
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
    if not sheet and None not in others:  # no names belong to the whole workbook, so a sheet's own are used
        sheet = others[0]
    found = find_named(book, sheet)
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
