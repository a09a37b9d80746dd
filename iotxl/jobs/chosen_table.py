"""The one table that an analysis is about: a model's, or one that stands alone in a file."""

from collections.abc import Sequence
from dataclasses import dataclass

from iotxl.engine.analysis.multipliers import Households
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.balance import balance
from iotxl.errors import InputError
from iotxl.inputs.cells import Book
from iotxl.inputs.model import is_model
from iotxl.inputs.named import Overrides
from iotxl.inputs.shocks import read_households
from iotxl.inputs.tables import find_table
from iotxl.jobs.models import open_model
from iotxl.jobs.runs import Runs
from iotxl.progress import Progress


@dataclass(frozen=True)
class ChosenTable:
    """A balanced table. For one from a file, `reading` says where it was found, and `warnings` what was guessed."""

    name: str
    result: Projected
    households: Households
    units: str
    reading: Sequence[str] = ()
    warnings: Sequence[str] = ()


def chosen_table(
    book: Book, progress: Progress, name: str, sheet: str | None, year: int | None, ranges: Overrides | None
) -> ChosenTable:
    """`name` is a model's table, such as "Baseline 2030". `sheet`, `year` and `ranges` find a table in a file."""
    progress(f"Reading {book.name}")
    if name and ranges:
        raise InputError("--on names a model's table, and --range a file's cells. Give only one of them.")
    is_located = sheet is not None or year is not None or bool(ranges)
    if name or (is_model(book) and not is_located):
        return of_model(Runs(open_model(book), progress), name)

    found = find_table(book, sheet, year, ranges)
    balanced = balance(found.table)
    name = book.name
    if found.year and str(found.year) not in name:
        name = f"{name}, {found.year}"
    result = Projected(name, 0, balanced.table, adjustments=balanced.adjustments)
    reading = [line for line in found.describe() if line not in found.warnings]
    return ChosenTable(name, result, Households.of(found.table), found.units, reading, found.warnings)


def of_model(runs: Runs, name: str = "") -> ChosenTable:
    """The table called `name`, or else the one that Settings names, or else the base."""
    model = runs.model
    result = runs.chosen(name) or model.projector.base
    return ChosenTable(result.name, result, read_households(model.settings, model.words.table), model.units)
