"""Opening a file as a book of cells."""

import csv
import io
from os import PathLike
from pathlib import Path

from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Book, Grid
from iotxl.inputs.xlsx import read_xlsx
from iotxl.limits import MAX_FILE_BYTES


def open_book(path: str | PathLike[str]) -> Book:
    """Read a file into memory. Nothing keeps it open, and nothing writes to it."""
    path = Path(path)
    data = _contents(path)
    book = read_xlsx(path.name, data) if data.startswith(b"PK") else _read_csv(path.name, data)
    book.folder = path.resolve().parent
    return book


def _contents(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise LimitError(f"{path.name} has {size / 1e6:,.0f} MB, past the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB.")
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if not data.strip():
        raise InputError(f"{path.name} is empty.")
    return data


def _read_csv(name: str, data: bytes) -> Book:
    try:
        rows = [[cell or None for cell in row] for row in csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))]
    except (UnicodeDecodeError, csv.Error):
        raise InputError(f"{name} is neither a workbook nor a CSV file in UTF-8.") from None
    return Book(name, [name], lambda sheet: Grid(sheet, rows))
