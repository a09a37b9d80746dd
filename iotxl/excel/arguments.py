"""The kinds of argument that a worksheet function takes. Each checks what Excel passes, and names a bad cell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, LimitError, located
from iotxl.excel.values import cell_of, rows_of
from iotxl.inputs.cells import Fault, Grid
from iotxl.limits import MAX_SECTORS
from iotxl.text import one_of

_LONGEST_RANGE = 20 * MAX_SECTORS


@dataclass(frozen=True)
class Sample:
    """The cells that an argument has in the live example, worked out from the example's table.

    A `label` such as IOT_Z is a named range of the workbook. Any other heads a block on the Functions sheet, which
    holds the values or, if there is one, `formula` with {} for the number of the column.
    """

    label: str
    values: Callable[[Table], Any]
    style: str = "amount1"
    formula: str = ""


class _Cells(Grid):
    """An argument's cells. Excel passes no address, so a message gives the position."""

    def address(self, row: int, column: int) -> str:
        return self.name if self.shape() == (1, 1) else f"{self.name}, row {row + 1}, column {column + 1},"


def _cells(name: str, rows: Sequence[Sequence[Any]]) -> _Cells:
    return _Cells(name, ([cell_of(value) for value in row] for row in rows))


@dataclass(frozen=True)
class Argument:
    """`help` shows in Excel's function wizard. An argument with no `example` is left out of the live example."""

    help: str
    example: Sample | float | str | None = None

    def read(self, name: str, value: Any) -> Any:
        """The checked value, or None if the argument was left out or is one blank cell."""
        if isinstance(value, Fault):
            raise InputError(f"{name} {value.cause}.")
        rows = rows_of(value)
        if len(rows) == len(rows[0]) == 1 and cell_of(rows[0][0]) is None:
            return None
        if len(rows) > _LONGEST_RANGE or len(rows[0]) > 2 * MAX_SECTORS:
            raise LimitError(f"{name} is too large. Select only the cells with numbers, not whole rows or columns.")
        return self.convert(name, rows)

    def convert(self, name: str, rows: Sequence[Sequence[Any]]) -> Any:
        raise NotImplementedError


@dataclass(frozen=True)
class Numbers(Argument):
    """A range of numbers, as a matrix. A blank or a dash becomes `blank`."""

    blank: float = 0.0
    may_be_empty: bool = False

    def convert(self, name: str, rows: Sequence[Sequence[Any]]) -> Array:
        if all(set(map(type, row)) <= {float, type(None)} for row in rows):
            values = np.array(rows, float)
        else:
            cells = _cells(name, rows)
            values = np.array([[cells.number(i, j) for j in range(len(row))] for i, row in enumerate(rows)], float)
        blanks = np.isnan(values)
        if blanks.all() and not self.may_be_empty:
            raise InputError(f"{name} holds no number. Check that it points at the right cells.")
        values[blanks] = self.blank
        return values


class Number(Argument):
    """One number."""

    def convert(self, name: str, rows: Sequence[Sequence[Any]]) -> float | None:
        return _single(name, rows).number(0, 0)


@dataclass(frozen=True)
class Word(Argument):
    """One of a few words, whatever its case."""

    choices: tuple[str, ...] = ()

    def convert(self, name: str, rows: Sequence[Sequence[Any]]) -> str:
        word = _single(name, rows).text(0, 0)
        with located(name):
            return one_of(word, self.choices, "choice")


def _single(name: str, rows: Sequence[Sequence[Any]]) -> _Cells:
    if (count := len(rows) * len(rows[0])) > 1:
        raise InputError(f"{name} has {count} cells. Give one.")
    return _cells(name, rows)
