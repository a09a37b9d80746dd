"""Sheet Settings: a name in column A, its value in column B."""

import difflib
from dataclasses import dataclass, field, replace

from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book, Cell, Grid, is_filled, text_of
from iotxl.inputs.years import read_year
from iotxl.text import key, one_of
from iotxl.workbook_format import ALL_SETTINGS, SETTINGS, YES_NO, Setting

_KNOWN = {key(setting.name): setting for setting in ALL_SETTINGS}
_MISSPELT = 0.75  # the likeness at which an unknown name is taken for a slip of the keys
_WORDS_IN_A_VALUE = 3
_YES_NO_WORDS = {"true": "yes", "y": "yes", "1": "yes", "false": "no", "n": "no", "0": "no"}


@dataclass
class Settings:
    """The rows in which settings are stated. A value is checked when it is asked for."""

    grid: Grid
    rows: dict[Setting, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    column: int = 1  # of the values

    def text(self, setting: Setting) -> str:
        """The stated value or the default. A choice comes back in its own spelling."""
        if setting not in self.rows:
            return setting.choices[0] if setting.choices else ""
        word = self.grid.text(self.rows[setting], self.column)
        if setting.choices == YES_NO:
            word = _YES_NO_WORDS.get(key(word), word)
        with located(self.address(setting)):
            return one_of(word, setting.choices, f"choice for {setting.name}") if setting.choices else word

    def year(self, setting: Setting) -> int | None:
        return read_year(self.grid, self.rows[setting], self.column) if setting in self.rows else None

    def number(self, setting: Setting) -> float | None:
        return self.grid.number(self.rows[setting], self.column) if setting in self.rows else None

    def address(self, setting: Setting) -> str:
        return self.grid.address(self.rows[setting], self.column)


def read_settings(book: Book, problems: Problems) -> Settings:
    """The settings, with their faults added to `problems`. A faulty choice is left at its default."""
    settings = Settings(book.grid(SETTINGS) if book.find(SETTINGS) else Grid(SETTINGS, []))
    settings.column = _value_column(settings.grid)
    for row in settings.grid.rows:
        with problems.collect():
            _read_row(settings, row)
    return settings


def _word(cell: Cell) -> str:
    return key(text_of(cell).replace("_", " ")).rstrip(":? ")


def _value_column(grid: Grid) -> int:
    """The column after the settings' names: B, unless columns were inserted before them."""
    columns = (column for cells in grid.rows.values() for column, cell in enumerate(cells) if _word(cell) in _KNOWN)
    return min(columns, default=0) + 1


def _read_row(settings: Settings, row: int) -> None:
    grid, column = settings.grid, settings.column
    name, where = text_of(grid.cell(row, column - 1)), grid.address(row, column - 1)
    word = _word(name)
    if word in ("setting", "name"):
        return
    if word in _KNOWN:
        _note_misplaced(settings, _KNOWN[word], row)
    if not is_filled(grid.cell(row, column)):
        return
    if word in _KNOWN:
        _state(settings, _KNOWN[word], row)
    elif not name:
        settings.notes.append(f"{grid.address(row, column)} has no setting's name beside it, and was ignored.")
    elif near := difflib.get_close_matches(word, _KNOWN, n=1, cutoff=_MISSPELT):
        raise InputError(f'{where}: no setting is called "{name}". Did you mean "{_KNOWN[near[0]].name}"?')
    else:
        settings.notes.append(f'{where}: "{name}" is not a setting, and was ignored.')


def _note_misplaced(settings: Settings, setting: Setting, row: int) -> None:
    """Note what looks like a value, and stands to the right of the value's cell. A sentence there is its meaning."""
    grid = settings.grid
    is_stated = is_filled(grid.cell(row, settings.column))
    for column in range(settings.column + 1, len(grid.rows[row])):
        cell = grid.cell(row, column)
        text = text_of(cell)
        is_choice = key(text) in map(key, setting.offered)
        is_short = 0 < len(text.split()) <= _WORDS_IN_A_VALUE and not text.endswith(".")
        if isinstance(cell, float) or is_choice or (is_short and not is_stated):
            settings.notes.append(
                f'{grid.address(row, column)}: "{text}" was ignored. '
                f"The value of {setting.name} goes in {grid.address(row, settings.column)}."
            )


def _state(settings: Settings, setting: Setting, row: int) -> None:
    stated = replace(settings, rows={setting: row})
    value = stated.text(setting)
    if setting in settings.rows and key(settings.text(setting)) != key(value):
        raise InputError(
            f"{settings.address(setting)} and {stated.address(setting)} both state {setting.name}. Delete one."
        )
    settings.rows[setting] = row
