"""`iotxl.write_table`, and where Python may write."""

from os import PathLike
from pathlib import Path

from iotxl.engine.arguments import as_label, as_path
from iotxl.engine.tables.table import Table, as_table
from iotxl.errors import OutputError
from iotxl.jobs.replacing import existing_book, require_replaceable
from iotxl.reports.input_sheets import input_table_sheet
from iotxl.reports.render import require_writable, save_sheets

_ADVICE = "choose another name"


def write_table(table: Table, path: str | PathLike[str], *, units: str = "") -> None:
    """Write a table to a workbook that `read_table` and every command can read. It is written whole or not at all.

    Args:
        table: The table, balanced or not.
        path: A name that ends in .xlsx. A file that is already there is replaced only if it holds just such a table.
        units: Shown in the title, such as "USD million".

    Raises:
        InputError: An argument is unusable.
        OutputError: The file cannot be written, or holds other sheets.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> iotxl.write_table(table, "table.xlsx", units="USD million")
        >>> iotxl.read_table("table.xlsx").sectors
        ['Oil', 'Goods']
    """
    sheet = input_table_sheet(as_table(table), "Input-output table", as_label(units, "units"), note="")
    target = _workbook_path(path)
    earlier = existing_book(target)
    if earlier and (others := [name for name in earlier.sheet_names if name != sheet.name]):
        raise OutputError(f'{target} has a sheet "{others[0]}", which would be lost. Delete the file, or {_ADVICE}.')
    save_sheets(target, [sheet])


def results_path(path: object, source: Path | None) -> Path:
    """Where results may be saved. `source` is the file that they came from."""
    target = _workbook_path(path)
    if source and source.exists() and target.exists() and target.samefile(source):
        raise OutputError(f"{target} is an input, and iotxl never writes to its input. Choose another name.")
    require_replaceable(target, _ADVICE)
    return target


def _workbook_path(path: object) -> Path:
    target = as_path(path, "path")
    if target.suffix.lower() != ".xlsx":
        raise OutputError(f"This is an Excel workbook, so the name must end in .xlsx, unlike {target.name}.")
    try:
        require_writable(target)
    except OSError as error:  # such as a name that is too long
        raise OutputError(f"{target} cannot be written: {error.strerror}.") from None
    return target
