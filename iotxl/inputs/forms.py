"""Reading a form sheet: title rows, a header, then one statement a row."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from iotxl.errors import InputError, LimitError, Problems, located
from iotxl.inputs.cells import Book, Cell, Grid, text_of
from iotxl.inputs.numbers import Percent
from iotxl.inputs.years import read_year
from iotxl.limits import MAX_YEARS
from iotxl.text import choose, key, listing, suggest
from iotxl.workbook_format import GROWTH, OPTIONAL_FORMS, Form

Meaning = TypeVar("Meaning")
_REMARK = r"(?i)note|source|comment|remark|descri|explan|reason|rationale"


@dataclass(frozen=True)
class Row:
    """One filled row of a form."""

    grid: Grid
    index: int
    columns: dict[str, int]
    years: dict[int, int]

    def address(self, header: str | int) -> str:
        """The address of the cell under a header, or under a year."""
        column = self.years[header] if isinstance(header, int) else self.columns.get(header, 0)
        return self.grid.address(self.index, column)

    def text(self, header: str) -> str:
        return self.grid.text(self.index, self.columns[header]) if header in self.columns else ""

    def means(self, header: str, lookup: Callable[[str], Meaning]) -> Meaning:
        """What the word under a header means. The lookup's error gets the cell's address."""
        word = self.text(header)
        with located(self.address(header)):
            return lookup(word)

    def number(self, header: str | int) -> float | None:
        column = self.years[header] if isinstance(header, int) else self.columns.get(header)
        return None if column is None else self.grid.number(self.index, column)

    def share(self, header: str | int, ambiguous_from: float = 1) -> float | None:
        """A rate or a share. A bare 3 could mean 3% or 300%, so it is refused."""
        value = self.number(header)
        if value is not None and abs(value) >= ambiguous_from and not isinstance(value, Percent):
            raise InputError(
                f"{self.address(header)}: {value:g} is ambiguous: it could mean {value:g}% or {100 * value:g}%. "
                "Type it with a % sign."
            )
        return value

    def amount(self, header: str | int) -> float | None:
        """A level. Excel turns 37, typed into a percentage cell, into 0.37, so a percentage is refused."""
        value = self.number(header)
        if isinstance(value, Percent):
            raise InputError(
                f"{self.address(header)}: an amount is needed, but the cell shows {100 * value:g}%. "
                "Set its format to Number and type the amount again, or change the unit."
            )
        return value

    def needed(self, header: str, value: Meaning | None) -> Meaning:
        """A value read from under a header, which must not be blank."""
        if value is None or value == "":
            raise InputError(f"{self.address(header)}: {header} is missing. Fill it in, or clear the row.")
        return value

    def year(self, header: str) -> int:
        self.needed(header, self.text(header))
        return read_year(self.grid, self.index, self.columns[header])

    def pick(self, header: str, choices: Mapping[str, Meaning], kind: str, default: Meaning | None = None) -> Meaning:
        """The choice named under a header, or the default if the cell is blank."""
        if default is not None and not self.text(header):
            return default
        return self.means(header, lambda word: choose(word, choices, kind))

    def filled_years(self) -> list[int]:
        return [year for year, column in self.years.items() if _is_filled(self.grid.cell(self.index, column))]


class FilledForm:
    """A sheet read as a form. `years` maps each year in the header to its column, in order of time."""

    def __init__(self, grid: Grid, form: Form, problems: Problems) -> None:
        self.grid, self.form, self._problems = grid, form, problems
        self.header_row, self.columns = _header(grid, form)
        self.years: dict[int, int] = {}
        self._headed = {column for column, cell in enumerate(grid.rows[self.header_row]) if _is_filled(cell)}
        for column in sorted(self._headed - set(self.columns.values())):
            with problems.collect():
                self._add_column(column)
        if len(self.years) > MAX_YEARS:
            raise LimitError(f"{grid.name} has {len(self.years)} year columns, past the limit of {MAX_YEARS}.")
        self.years = dict(sorted(self.years.items()))

    def _add_column(self, column: int) -> None:
        """A column that the form does not name is a year or a remark. If it may be more than that, it is refused."""
        grid, row = self.grid, self.header_row
        heading = grid.text(row, column)
        is_remark = not heading[0].isdecimal() and re.search(_REMARK, heading)
        if self.form.by_year and not is_remark and re.search(r"\d", heading):
            self._add_year(column)
            return
        absent = [one.header for one in self.form.columns if one.header not in self.columns]
        used = any(_is_filled(grid.cell(index, column)) for index in grid.rows if index > row)
        if used and not is_remark and (absent or key(heading).startswith("scenario")):
            advice = suggest(heading, absent) if absent else "Each scenario has its own growth sheet."
            raise InputError(
                f'{grid.address(row, column)}: this sheet has no column "{heading}". {advice} '
                'Head it "Note" to have it ignored.'
            )

    def _add_year(self, column: int) -> None:
        grid, row = self.grid, self.header_row
        year = read_year(grid, row, column)
        if year in self.years:
            first = grid.address(row, self.years[year])
            raise InputError(f"{first} and {grid.address(row, column)} are both the year {year}. Delete one column.")
        self.years[year] = column

    def __iter__(self) -> Iterator[Row]:
        header = [key(text_of(cell)) for cell in self.grid.rows[self.header_row]]
        used = [*self.columns.values(), *self.years.values()]
        for index, cells in self.grid.rows.items():
            if index <= self.header_row or [key(text_of(cell)) for cell in cells] == header:
                continue
            if any(_is_filled(self.grid.cell(index, column)) for column in used):
                for column in range(min(used), min(len(cells), max(used) + 2)):
                    if column not in self._headed and isinstance(cells[column], float):
                        address = self.grid.address(index, column)
                        self._problems.add(f"{address} holds a number, but its column has no heading. Add or clear it.")
                yield Row(self.grid, index, self.columns, self.years)


def optional_form(book: Book, form: Form, problems: Problems) -> FilledForm | None:
    """A form that the book need not have."""
    with problems.collect():
        if (sheet := book.find(form.name)) and not book.is_result(sheet):
            return FilledForm(book.grid(sheet), form, problems)
    return None


def misnamed_sheets(book: Book) -> list[str]:
    """A warning for each sheet that is not read, but is named almost like a form."""
    absent = {key(form.name): form.name for form in OPTIONAL_FORMS if not book.find(form.name)}
    warnings = []
    for sheet in book.sheet_names:
        if book.is_result(sheet) or sheet in book.starting(GROWTH.name):
            continue
        near = [absent[name] for name in difflib.get_close_matches(key(sheet), absent, 1, 0.8)]
        near += [f"{GROWTH.name} <scenario>"] * bool(
            difflib.get_close_matches(key(sheet)[:6], [key(GROWTH.name)], 1, 0.8)
        )
        warnings += [f'Sheet "{sheet}" was not read. To use it, name it "{name}".' for name in near[:1]]
    return warnings


def read_rows(book: Book, form: Form, problems: Problems, read: Callable[[Row], None]) -> None:
    """Call `read` for each row of an optional form, collecting the errors."""
    for row in optional_form(book, form, problems) or ():
        with problems.collect():
            read(row)


def _is_filled(cell: Cell) -> bool:
    return cell is not None and (not isinstance(cell, str) or bool(text_of(cell)))


def _header(grid: Grid, form: Form) -> tuple[int, dict[str, int]]:
    wanted = {key(column.header).removesuffix("s"): column.header for column in form.columns}
    required = [column.header for column in form.columns if column.required]
    for index, cells in grid.rows.items():
        words = (key(text_of(cell)).rstrip(":").removesuffix("s") for cell in cells)
        columns = {wanted[word]: column for column, word in reversed(list(enumerate(words))) if word in wanted}
        if set(required) <= set(columns):
            return index, columns
    then = ", then one year a column" if form.by_year else ""
    raise InputError(f'Sheet "{grid.name}" has no header row. It needs the headings {listing(required)}{then}.')
