"""`iotxl.project`."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from iotxl.engine.arguments import as_path, kind_of
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, IotxlError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.model import is_model
from iotxl.inputs.named import named_scopes
from iotxl.inputs.scenarios import growth_sheets
from iotxl.inputs.settings import read_settings
from iotxl.inputs.tables import find_table
from iotxl.interface.draft import Draft, settings_given
from iotxl.interface.projection import Projection
from iotxl.jobs.models import open_model
from iotxl.jobs.project import run_model
from iotxl.workbook_format import BASE_YEAR, UNITS_LABEL, Setting

Rows: TypeAlias = pd.DataFrame | Iterable[Iterable[object]] | Mapping[str | int, object]


def project(
    model: str | PathLike[str] | Table,
    scenarios: Mapping[str, Rows | None] | Rows | None = None,
    *,
    base_year: int | None = None,
    sheets: Mapping[str, Rows | Table | None] | None = None,
    settings: Mapping[str, object] | None = None,
) -> Projection:
    """Project every scenario of a model, as `iotxl project` and the Project button do.

    Rows have the form of the workbook's sheets. They can be a DataFrame, a list of rows whose first holds the
    headings, a dict for each row, or a dict of columns. A rate is 0.03 or "3%". None and NaN state nothing.

    Args:
        model: A model workbook, a Table, or a file that holds only a table. It is never changed.
        scenarios: Each scenario's growth rows, by its name. Rows alone are scenario "Baseline", unless they have a
            column Scenario. A workbook's scenario of the same name is replaced, and None leaves it out.
        base_year: The year of the table. A workbook's own is the default.
        sheets: The rows of other form sheets by name, such as "Groups" or "Technology"; and further Tables, such as
            "History 2010". They replace a workbook's sheets, and None leaves one out.
        settings: The rows of sheet Settings, such as {"Method": "hybrid"}. They replace a workbook's.

    Returns:
        The results: `results["Baseline", 2030]` is a Table. Nothing is written until you call `.save`.

    Raises:
        InputError: An argument or a row is unusable. All faulty rows are listed, counted from 1 below the headings.
        BalanceError: The table does not balance.
        InfeasibleError: No table comes near a scenario's assumptions.
        NotProductiveError: A table has no Leontief inverse.
        LimitError: The model is too large.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> growth = [["Variable", "Sector", "Unit", 2030], ["Final demand", "Goods", "per period", "20%"]]
        >>> results = iotxl.project(table, {"Baseline": growth}, base_year=2020)
        >>> results["Baseline", 2030].output.round(6).tolist()
        [110.0, 240.0]
    """
    stated = settings_given(settings, base_year=base_year)
    path = None
    if isinstance(model, Table):
        draft = Draft.of_table(model)
    elif isinstance(model, str | PathLike):
        path = as_path(model, "model")
        draft = _opened(path, stated)
    else:
        raise InputError(f"model must be the name of a workbook or an iotxl.Table, not {kind_of(model)}.")
    if scenarios is not None:
        draft.add_scenarios(scenarios)
    if sheets is not None:
        draft.add_sheets(sheets)
    if stated:
        draft.add_settings(stated)
    try:
        _require_basics(draft.book, stated)
        opened = open_model(draft.book)
        return Projection(opened, run_model(opened), path, draft.in_python_terms)
    except IotxlError as error:
        raise type(error)(*map(draft.in_python_terms, error.problems)) from None


def _opened(path: Path, stated: dict[Setting, object]) -> Draft:
    """A model; or else a published table, whose year and units become `stated` unless the caller gave others."""
    book = open_book(path)
    if is_model(book) or named_scopes(book):
        return Draft(book)
    found = find_table(book)
    stated.setdefault(BASE_YEAR, found.year)
    stated.setdefault(UNITS_LABEL, found.units)
    return Draft.of_table(found.certain_table(), book.name, found.warnings)


def _require_basics(book: Book, stated: Mapping[Setting, object]) -> None:
    """The model's reader would ask for these too, but in the words of a workbook."""
    problems = Problems()
    if not growth_sheets(book):
        problems.add('There is no scenario. Pass scenarios={"Baseline": rows}, or a workbook that has a growth sheet.')
    if stated.get(BASE_YEAR) is None and BASE_YEAR not in read_settings(book, Problems()).rows:
        problems.add(f'The table\'s year is needed. Pass base_year=2020, say, or state "{BASE_YEAR.name}" in Settings.')
    problems.raise_any()
