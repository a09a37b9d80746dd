"""Sheet Settings: a name in column A, its value in column B."""

import difflib
from dataclasses import dataclass, field

from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book, Grid, text_of
from iotxl.inputs.years import read_year
from iotxl.text import key, one_of
from iotxl.workbook_format import ALL_SETTINGS, SETTINGS, YES_NO, Setting

_YES_NO_WORDS = {"true": "yes", "y": "yes", "1": "yes", "false": "no", "n": "no", "0": "no"}


@dataclass
class Settings:
    """The rows in which settings are stated. A value is checked when it is asked for."""

    grid: Grid
    rows: dict[Setting, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def text(self, setting: Setting) -> str:
        """The stated value or the default. A choice comes back in its own spelling."""
        if setting not in self.rows:
            return setting.choices[0] if setting.choices else ""
        word = self.grid.text(self.rows[setting], 1)
        if setting.choices == YES_NO:
            word = _YES_NO_WORDS.get(key(word), word)
        with located(self.address(setting)):
            return one_of(word, setting.choices, f"choice for {setting.name}") if setting.choices else word

    def year(self, setting: Setting) -> int | None:
        return read_year(self.grid, self.rows[setting], 1) if setting in self.rows else None

    def number(self, setting: Setting) -> float | None:
        return self.grid.number(self.rows[setting], 1) if setting in self.rows else None

    def address(self, setting: Setting) -> str:
        return self.grid.address(self.rows[setting], 1)


def read_settings(book: Book, problems: Problems) -> Settings:
    """The settings, with their faults added to `problems`. A faulty choice is left at its default."""
    settings = Settings(book.grid(SETTINGS) if book.find(SETTINGS) else Grid(SETTINGS, []))
    grid, known = settings.grid, {key(setting.name): setting for setting in ALL_SETTINGS}
    for row in grid.rows:
        name, value = text_of(grid.cell(row, 0)), grid.cell(row, 1)
        word = key(name.replace("_", " ")).rstrip(":? ")
        if not name or value is None or (isinstance(value, str) and not text_of(value)) or word in ("setting", "name"):
            continue
        with problems.collect():
            if word in known:
                _state(settings, known[word], row)
            elif near := difflib.get_close_matches(word, known, n=1, cutoff=0.75):
                raise InputError(
                    f'{grid.address(row, 0)}: no setting is called "{name}". Did you mean "{known[near[0]].name}"?'
                )
            else:
                settings.notes.append(f'{grid.address(row, 0)}: "{name}" is not a setting, and was ignored.')
    return settings


def _state(settings: Settings, setting: Setting, row: int) -> None:
    value = Settings(settings.grid, {setting: row}).text(setting)
    if setting in settings.rows and key(settings.text(setting)) != key(value):
        raise InputError(
            f"{settings.address(setting)} and {settings.grid.address(row, 1)} both state {setting.name}. Delete one."
        )
    settings.rows[setting] = row
