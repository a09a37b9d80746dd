"""Reading a form sheet: title rows, a header, then one statement a row."""

import difflib
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.cells import DATE, Book, Grid, is_filled, text_of
from iotxl.inputs.form_rows import Row as Row
from iotxl.inputs.numbers import Percent, PercentPoints
from iotxl.inputs.years import read_period, read_year
from iotxl.limits import MAX_YEARS
from iotxl.text import key, listing, suggest
from iotxl.workbook_format import GROWTH, Form

_NEAR = 0.7  # the likeness at which a heading is taken for a misspelling
_REMARK = r"(?i)note|source|comment|remark|descri|explan|reason|rationale"


class FilledForm:
    """A sheet read as a form. `years` maps each year in the header to its column, in order of time."""

    def __init__(self, grid: Grid, form: Form, problems: Problems) -> None:
        self.grid, self.form, self._problems = grid, form, problems
        self.header_row, self.columns = _header(grid, form)
        self.years: dict[int, int] = {}
        self._starts: dict[int, int] = {}  # of the years that are headed as a span, such as 2025-30
        self._remarks: set[int] = set()
        self._headed = {column for column, cell in enumerate(grid.rows[self.header_row]) if is_filled(cell)}
        for column in sorted(self._headed - set(self.columns.values())):
            with problems.collect():
                self._add_column(column)
        if len(self.years) > MAX_YEARS:
            raise LimitError(f"{grid.name} has {len(self.years)} year columns, past the limit of {MAX_YEARS}.")
        self.years = dict(sorted(self.years.items()))
        self._used = {*self.columns.values(), *self.years.values()}
        self.grid = self._unmerged()

    def _add_column(self, column: int) -> None:
        """A column that the form does not name is a year or a remark. If it may be more than that, it is refused."""
        grid, row = self.grid, self.header_row
        if self.form.by_year and grid.cell(row, column) == DATE:
            read_year(grid, row, column)  # which refuses it, and says how to type a year
        heading = grid.text(row, column)
        if not heading[0].isdecimal() and re.search(_REMARK, heading):
            self._remarks.add(column)
        elif self.form.by_year and re.search(r"\d", heading):
            self._add_year(column)
        elif self._is_used(column) and (advice := self._advice_on(heading)):
            raise InputError(
                f'{grid.address(row, column)}: this sheet has no column "{heading}". {advice} '
                'Head it "Note" to have it ignored.'
            )

    def _is_used(self, column: int) -> bool:
        return any(is_filled(self.grid.cell(row, column)) for row in self.grid.rows if row > self.header_row)

    def _advice_on(self, heading: str) -> str:
        """What a column may have been meant as. A sheet of an earlier release lacks the later columns for no fault."""
        absent = [
            column.header
            for column in self.form.columns
            if column.header not in self.columns
            and (not column.added_later or difflib.get_close_matches(key(heading), [key(column.header)], cutoff=_NEAR))
        ]
        if absent:
            return suggest(heading, absent)
        return "Each scenario has its own growth sheet." if key(heading).startswith("scenario") else ""

    def _add_year(self, column: int) -> None:
        grid, row = self.grid, self.header_row
        year, start = read_period(grid, row, column) if self.form is GROWTH else (read_year(grid, row, column), None)
        if year in self.years:
            first = grid.address(row, self.years[year])
            raise InputError(f"{first} and {grid.address(row, column)} are both the year {year}. Delete one column.")
        self.years[year] = column
        if start is not None:
            self._starts[year] = start

    def check_windows(self, years: Sequence[int]) -> None:
        """A heading such as 2025-30 must be one of the windows between `years`, the first of which is the base year."""
        for start, end in pairwise(years):
            if self._starts.get(end, start) not in (start, start + 1):
                self._problems.add(
                    f"{self.grid.address(self.header_row, self.years[end])}: this heading starts in "
                    f"{self._starts[end]}, but the window that ends in {end} starts in {start}. "
                    "Correct the heading, or the years before it."
                )

    def _unmerged(self) -> Grid:
        """The sheet with each cell that is merged down repeated in every row. Other merged figures are refused."""
        rows = dict(self.grid.rows)
        for area in self.grid.merged:
            value = self.grid.cell(area.top, area.left)
            columns = self._used.intersection(area.columns)
            if area.top <= self.header_row or not columns or not is_filled(value):
                continue
            is_figure = area.left in self.years.values()
            is_rate = isinstance(value, Percent | PercentPoints)
            if is_figure and (len(columns) > 1 or (len(area.rows) > 1 and not is_rate)):
                self._problems.add(
                    f"{area} is merged, so its figure could be meant for each cell or for all together. "
                    "Unmerge it, and type a figure in each cell."
                )
            elif columns == {area.left}:
                for row in filter(area.rows.__contains__, self.grid.rows):
                    cells = [*rows[row], *[None] * (area.left + 1 - len(rows[row]))]
                    cells[area.left] = value
                    rows[row] = cells
        return Grid(self.grid.name, rows)

    def _statement_rows(self) -> list[int]:
        """The rows below the header that hold something in the form's columns. A repeated header is none."""
        header = [key(text_of(cell)) for cell in self.grid.rows[self.header_row]]
        return [
            index
            for index, cells in self.grid.rows.items()
            if index > self.header_row
            and any(is_filled(self.grid.cell(index, column)) for column in self._used)
            and [key(text_of(cell)) for cell in cells] != header
        ]

    def __iter__(self) -> Iterator[Row]:
        unheaded = [column for column in range(min(self._used), max(self._used) + 2) if column not in self._headed]
        for index in self._statement_rows():
            for column in unheaded:
                if isinstance(self.grid.cell(index, column), float):
                    address = self.grid.address(index, column)
                    self._problems.add(f"{address} holds a number, but its column has no heading. Add or clear it.")
            yield Row(self.grid, index, self.columns, self.years)

    def passed_over(self) -> list[str]:
        """A warning for what is typed on the sheet outside the form's columns, or above its header."""
        grid, warnings = self.grid, []
        for column in sorted(self._headed - self._used - self._remarks):
            if self._is_used(column):
                warnings.append(
                    f'{grid.address(self.header_row, column)}: column "{text_of(grid.cell(self.header_row, column))}" '
                    'was not read. Head it "Note" if that is as you meant.'
                )
        filled = [(row, column) for row, cells in grid.rows.items() for column, cell in enumerate(cells) if cell]
        unheaded = [
            grid.address(row, column)
            for row, column in filled
            if row > self.header_row and column not in self._headed and is_filled(grid.cell(row, column))
        ]
        if unheaded:
            warnings.append(f'{listing(unheaded, 4)} was not read, as its column has no heading. Add one, or "Note".')
        above = [
            grid.address(row, column)
            for row, column in filled
            if row < self.header_row and column in self._used and isinstance(grid.cell(row, column), float)
        ]
        if above:
            warnings.append(f"{listing(above, 4)} was not read, as it lies above the headings.")
        return warnings


def optional_form(book: Book, form: Form, problems: Problems) -> FilledForm | None:
    """A form that the book need not have."""
    with problems.collect():
        if (sheet := book.find(form.name)) and not book.is_result(sheet):
            return FilledForm(book.grid(sheet), form, problems)
    return None


def read_rows(book: Book, form: Form, problems: Problems, read: Callable[[Row], None]) -> None:
    """Call `read` for each row of an optional form, collecting the errors."""
    for row in optional_form(book, form, problems) or ():
        with problems.collect():
            read(row)


def _header(grid: Grid, form: Form) -> tuple[int, dict[str, int]]:
    """The first row that has all the required headings, and the column of each heading in it."""
    wanted = {_heading_key(column.header): column.header for column in form.columns}
    required = [column.header for column in form.columns if column.required]
    for index, cells in grid.rows.items():
        columns: dict[str, int] = {}
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and (header := wanted.get(_heading_key(cell))):
                columns.setdefault(header, column)
        if set(required) <= set(columns):
            return index, columns
    then = ", then one year a column" if form.by_year else ""
    raise InputError(f'Sheet "{grid.name}" has no header row. It needs the headings {listing(required)}{then}.')


def _heading_key(heading: str) -> str:
    """A heading may end in a colon, or be a plural."""
    return key(heading).rstrip(":").removesuffix("s")
