"""Which files results may replace."""

from pathlib import Path

from iotxl.errors import IotxlError, OutputError
from iotxl.inputs.cells import Book
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.model import is_model
from iotxl.inputs.named import named_scopes


def existing_book(path: Path) -> Book | None:
    try:
        return open_book(path)
    except IotxlError:
        return None


def require_replaceable(path: Path, advice: str) -> None:
    """Results may replace earlier results, but never a model, nor sheets that the user has added to them."""
    book = existing_book(path)
    if book is None:
        return
    if None in named_scopes(book) or is_model(book):
        raise OutputError(f"{path} is a model, and results would overwrite it. {advice.capitalize()}.")
    added = [sheet for sheet in book.sheet_names if not book.is_result(sheet)]
    if 0 < len(added) < len(book.sheet_names):
        raise OutputError(f'{path} has a sheet of yours, "{added[0]}". Rename the file, or {advice}.')
