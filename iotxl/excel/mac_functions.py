"""One call of a worksheet function on a Mac: `python -m iotxl.excel.mac_functions STEM`.

It reads STEM.request, which sources/IotMac.bas wrote, and writes STEM.answer. It never calls Excel, which is waiting.

Both files hold only little-endian doubles. A request is the function's name and then each argument, and an answer is
one value. A value is its number of rows and of columns, and then its cells, down each column in turn. A cell is its
kind and one number. For text that number is the length, and the UTF-16 code units follow.
"""

import struct
import sys
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from iotxl.excel.function import ERROR_MARK
from iotxl.excel.functions import FUNCTIONS
from iotxl.excel.values import SEVERAL_AREAS, error_cell

BLANK, NUMBER, TEXT, LOGICAL, ERROR, AREAS = range(6)
_DOUBLE = "<f8"


def answer(request: bytes) -> bytes:
    ((name,),), *arguments = decoded(request)
    if name not in FUNCTIONS:
        return encoded([[f"{ERROR_MARK}the add-in is from another version of iotxl. Run: iotxl install"]])
    return encoded(FUNCTIONS[name](*map(_as_from_excel, arguments)))


def encoded(*values: Sequence[Sequence[float | str]]) -> bytes:
    """Values that hold only numbers and text, as a file."""
    numbers: list[float] = []
    for rows in values:
        numbers += len(rows), len(rows[0])
        for column in zip(*rows, strict=True):
            for cell in column:
                if isinstance(cell, str):
                    units = np.frombuffer(cell.encode("utf-16-le", "surrogatepass"), "<u2").tolist()
                    numbers += TEXT, len(units), *units
                else:
                    numbers += NUMBER, cell
    return np.array(numbers, _DOUBLE).tobytes()


def decoded(data: bytes) -> list[list[list[Any]]]:
    """The values of a file, each as rows of cells."""
    numbers = iter(np.frombuffer(data, _DOUBLE).tolist())
    values = []
    for first in numbers:
        height, width = int(first), int(next(numbers))
        cells = [_next_cell(numbers) for _ in range(height * width)]
        values.append([cells[row::height] for row in range(height)])
    return values


def _next_cell(numbers: Iterator[float]) -> Any:
    kind, amount = next(numbers), next(numbers)
    if kind == NUMBER:
        return amount
    if kind == TEXT:
        units = [int(unit) for unit in islice(numbers, int(amount))]
        return struct.pack(f"<{len(units)}H", *units).decode("utf-16-le", "replace")
    if kind == LOGICAL:
        return bool(amount)
    if kind == ERROR:
        return error_cell(int(amount))
    if kind == AREAS:
        return SEVERAL_AREAS
    return None


def _as_from_excel(rows: list[list[Any]]) -> Any:
    """One cell is a bare value."""
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


if __name__ == "__main__":
    stem = sys.argv[1]
    Path(f"{stem}.answer").write_bytes(answer(Path(f"{stem}.request").read_bytes()))
