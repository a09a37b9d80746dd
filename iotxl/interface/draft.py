"""A model put together in Python. It becomes a Book, so that a workbook's readers check it in the same way."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from iotxl.engine.arguments import as_name, kind_of
from iotxl.engine.arrays import as_dict
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, Problems, located
from iotxl.form_names import EXTRAS
from iotxl.inputs.cells import Book, Cell, Grid, column_index, is_filled, text_of
from iotxl.inputs.history import HISTORY
from iotxl.inputs.scenarios import growth_sheets
from iotxl.inputs.settings import read_settings
from iotxl.interface.rows import cell_of, cells_of
from iotxl.interface.table_cells import table_cells
from iotxl.text import choose, key, tidy
from iotxl.version import FORMAT_VERSION
from iotxl.workbook_format import ALL_SETTINGS, FORMAT_NAME, GROWTH, OPTIONAL_FORMS, SETTINGS, Setting

DEFAULT_SCENARIO = "Baseline"
_SCENARIO, _TABLE = "Scenario", "Table"
_WORDS_OF_A_ROW = 2  # enough to know it by, as in "Exports, Oil"


class Draft:
    """A book, and the sheets that Python puts into it. A file that it came from is never changed."""

    def __init__(self, book: Book) -> None:
        self._original = book
        self._sheet_names = list(book.sheet_names)
        self._names = dict(book.names)
        self._grids: dict[str, Grid] = {}
        self._forms: dict[str, Grid] = {}
        self._settings: dict[int, Setting] = {}  # by row

    @classmethod
    def of_table(cls, table: Table, name: str = "Python", notes: Sequence[str] = ()) -> "Draft":
        draft = cls(Book(name, [], lambda sheet: Grid(sheet, []), notes=list(notes)))
        draft._names[None, FORMAT_NAME] = str(FORMAT_VERSION)
        draft._add_table(_TABLE, table, scope=None)
        return draft

    @property
    def book(self) -> Book:
        def load(sheet: str) -> Grid:
            return self._grids.get(sheet) or self._original.grid(sheet)

        return replace(self._original, sheet_names=list(self._sheet_names), load=load, names=self._names, _grids={})

    def add_scenarios(self, scenarios: object) -> None:
        """Growth rows by scenario; or one set of rows, which a column Scenario may share out."""
        if not isinstance(scenarios, Mapping) or _is_form(scenarios):
            for name, rows in _by_scenario(cells_of(scenarios, "scenarios")).items():
                self._add_scenario(name, rows)
            return
        for name in scenarios:
            if not tidy(as_name(name, "scenarios")):
                raise InputError("scenarios: a name is blank. Give each scenario a name.")
        for name, form in as_dict(scenarios, "scenarios").items():
            self._add_scenario(name, None if form is None else cells_of(form, f'Scenario "{name}"'))

    def _add_scenario(self, name: str, rows: list[list[Cell]] | None) -> None:
        sheets = {key(scenario): sheet for sheet, scenario in growth_sheets(self.book).items()}
        sheet = sheets.get(key(name), f"{GROWTH.name} {tidy(name)}")
        if sheet in self._forms:
            raise InputError(f'Scenario "{name}" is given twice. Give it once, in scenarios or in sheets.')
        self._add_form(sheet, rows)

    def add_sheets(self, sheets: object) -> None:
        if not isinstance(sheets, Mapping):
            raise InputError(f'sheets must be a dict, such as {{"Groups": rows}}, not {kind_of(sheets)}.')
        for name, content in as_dict(sheets, "sheets").items():
            if isinstance(content, Table):
                self._add_other_table(tidy(name), content)
                continue
            sheet = self._sheet_meant(name)
            if sheet in self._forms:
                raise InputError(f'sheets: "{sheet}" is given twice. Give it once.')
            self._add_form(sheet, None if content is None else cells_of(content, f'Sheet "{sheet}"'))

    def _sheet_meant(self, name: str) -> str:
        """A form may go by its name or by the word that `iotxl new --with` takes."""
        known = {form.name: form.name for form in OPTIONAL_FORMS} | {SETTINGS: SETTINGS}
        spaced = _spaced(name)
        if own := self.book.find(name):
            return own
        if key(spaced).partition(" ")[0] == key(GROWTH.name):
            return tidy(name)
        if key(spaced).startswith(key(HISTORY)):
            raise InputError(f'sheets: "{name}" must be an iotxl.Table.')
        short = {_spaced(word): form.name for word, form in zip(EXTRAS, OPTIONAL_FORMS, strict=True)}
        with located("sheets"):
            sheet = short.get(key(spaced)) or choose(spaced, known, "form sheet")
        return self.book.find(sheet) or sheet

    def _add_form(self, sheet: str, rows: list[list[Cell]] | None) -> None:
        """None takes a sheet out."""
        if rows is not None:
            self._forms[sheet] = self._put(Grid(sheet, rows))
        elif sheet in self._sheet_names:
            self._sheet_names.remove(sheet)
        elif key(sheet).startswith(key(GROWTH.name)):
            raise InputError(f'"{sheet}" is None, but there is no such scenario to leave out. Give its rows.')

    def _add_other_table(self, name: str, table: Table) -> None:
        is_form = key(name) in (key(form.name) for form in OPTIONAL_FORMS) or key(name).startswith(key(GROWTH.name))
        if not name or is_form or key(name) in (key(SETTINGS), key(_TABLE)):
            raise InputError(f'sheets: a Table cannot be called "{name}". Name it like "{HISTORY} 2010".')
        sheet = self.book.find(name) or name
        self._add_table(sheet, table, scope=sheet)

    def _add_table(self, sheet: str, table: Table, scope: str | None) -> None:
        grid, names = table_cells(table, sheet)
        self._put(grid)
        self._names |= {(scope, name): reference for name, reference in names.items()}

    def _put(self, grid: Grid) -> Grid:
        self._grids[grid.name] = grid
        self._names = {(scope, name): cells for (scope, name), cells in self._names.items() if scope != grid.name}
        if grid.name not in self._sheet_names:
            self._sheet_names.append(grid.name)
        return grid

    def add_settings(self, values: Mapping[Setting, object]) -> None:
        """Each goes below the sheet's own rows, and takes the place of any that states it. None clears a setting."""
        stated = read_settings(self.book, Problems())  # whose faults the model's reader reports
        replaced = {key(setting.name) for setting in values}
        rows = {
            index: cells
            for index, cells in stated.grid.rows.items()
            if key(_spaced(text_of(stated.grid.cell(index, stated.column - 1)))).rstrip(":? ") not in replaced
        }
        margin: list[Cell] = [None] * (stated.column - 1)
        for index, (setting, value) in enumerate(values.items(), max(stated.grid.rows, default=-1) + 1):
            rows[index] = [*margin, setting.name, _setting_cell(value)]
            self._settings[index] = setting
        self._put(Grid(stated.grid.name, rows))

    def in_python_terms(self, message: str) -> str:
        """A message, with each address of a cell that came from Python replaced by its row and column."""
        if not self._grids:
            return message
        longest_first = sorted(self._grids, key=len, reverse=True)
        address = rf"({'|'.join(map(re.escape, longest_first))})!([A-Z]{{1,3}})(\d+)"
        return re.sub(address, self._place, message)

    def _place(self, address: re.Match[str]) -> str:
        sheet, column, row = address[1], column_index(address[2]), int(address[3]) - 1
        if key(sheet) == key(SETTINGS) and row in self._settings:
            return f'Setting "{self._settings[row].name}"'
        if sheet not in self._forms:
            return address[0]
        grid = self._forms[sheet]
        heading = text_of(grid.cell(0, column)) or f"number {column + 1}"
        if row == 0:
            return f"{sheet}, column {heading}"
        words = [tidy(cell) for cell in grid.rows.get(row, ()) if isinstance(cell, str) and is_filled(cell)]
        known_by = f" ({', '.join(words[:_WORDS_OF_A_ROW])})" if words else ""
        return f"{sheet}, row {row}{known_by}, column {heading}"


def settings_given(settings: object, **keywords: object) -> dict[Setting, object]:
    """The `settings` argument, with those that have an argument of their own. An unknown name is refused."""
    known = {setting.name: setting for setting in ALL_SETTINGS}
    named = list(as_dict({} if settings is None else settings, "settings").items())
    named += [(name, value) for name, value in keywords.items() if value is not None]
    values: dict[Setting, object] = {}
    for name, value in named:
        with located("settings"):
            setting = choose(_spaced(name), known, "setting")
        if setting in values:
            raise InputError(f'"{setting.name}" is given twice. Give it once.')
        values[setting] = value
    return values


def _setting_cell(value: object) -> Cell:
    if isinstance(value, list | tuple | range):  # of years
        cells = [cell_of(part) for part in value]
        if cells and all(isinstance(cell, float) for cell in cells):
            return ", ".join(map(text_of, cells))
    return cell_of(value)


def _spaced(name: str) -> str:
    return name.replace("_", " ").replace("-", " ")


def _is_form(given: Mapping[object, object]) -> bool:
    """Whether a dict holds the columns of one growth sheet, and not scenarios by name."""
    headings = {key(str(heading)) for heading in given}
    return all(key(column.header) in headings for column in GROWTH.columns if column.required)


def _by_scenario(rows: list[list[Cell]]) -> dict[str, list[list[Cell]]]:
    """Each scenario's rows. The others' are left blank, so that a message counts rows as the caller does."""
    header, *body = rows or [[]]
    headings = [key(text_of(cell)) for cell in header]
    if key(_SCENARIO) not in headings:
        return {DEFAULT_SCENARIO: rows}
    at = headings.index(key(_SCENARIO))
    spellings: dict[str, str] = {}
    owners = []
    for number, row in enumerate(body, 1):
        name = text_of(row[at]) if at < len(row) else ""
        if not name and any(map(is_filled, row)):
            raise InputError(f"scenarios, row {number}: the Scenario is missing. Give its name.")
        owners.append(spellings.setdefault(key(name), name) if name else "")

    def rows_of(name: str) -> list[list[Cell]]:
        own = [row if owner == name else [] for row, owner in zip(body, owners, strict=True)]
        return [row[:at] + row[at + 1 :] for row in (header, *own)]

    return {name: rows_of(name) for name in spellings.values()}
