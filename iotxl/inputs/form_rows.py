"""One row of a form sheet: its words, figures and years, each checked as it is asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from iotxl.errors import InputError, located
from iotxl.inputs.cells import Grid, is_filled
from iotxl.inputs.numbers import Percent, PercentPoints
from iotxl.inputs.years import read_year
from iotxl.text import choose

Meaning = TypeVar("Meaning")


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
        value = None if column is None else self.grid.number(self.index, column)
        return Percent(value / 100) if isinstance(value, PercentPoints) else value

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
        return [year for year, column in self.years.items() if is_filled(self.grid.cell(self.index, column))]
