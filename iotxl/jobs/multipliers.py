"""Multipliers, linkages and extraction for one table: a model's, or one that stands alone in a file."""

from collections.abc import Sequence

import numpy as np

from iotxl import workbook_format
from iotxl.engine.analysis.multipliers import Economy, Households
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.table import Table
from iotxl.errors import located
from iotxl.inputs.cells import Book
from iotxl.inputs.model import is_model
from iotxl.inputs.shocks import read_households
from iotxl.inputs.tables import find_table
from iotxl.jobs.models import open_model
from iotxl.jobs.runs import Runs
from iotxl.progress import Progress, silent
from iotxl.reports.multipliers import multiplier_sheets
from iotxl.reports.render import Report
from iotxl.text import counted, figure


def multipliers(
    book: Book, progress: Progress = silent, *, table: str = "", sheet: str | None = None, year: int | None = None
) -> Report:
    """`table` names a model's table, such as "Baseline 2030". `sheet` and `year` choose among a file's tables."""
    progress(f"Reading {book.name}")
    if table or (is_model(book) and sheet is None and year is None):
        runs = Runs(open_model(book), progress)
        model = runs.model
        return multiplier_report(
            runs.chosen(table) or model.projector.base, read_households(model.settings, model.words.table), model.units
        )
    found = find_table(book, sheet, year)
    balanced = balance(found.table)
    name = f"{book.name}, {found.year}" if found.year and str(found.year) not in book.name else book.name
    chosen = Projected(name, 0, balanced.table, adjustments=balanced.adjustments)
    report = multiplier_report(chosen, Households.of(found.table), found.units, name, found.warnings)
    return Report(report.sheets, [*found.describe(), *report.lines])


def multiplier_report(
    chosen: Projected, households: Households, units: str, name: str = "", warnings: Sequence[str] = ()
) -> Report:
    name, table = name or chosen.name, chosen.table
    economy, notes = Economy(table, households), [*warnings, *conventions(table, households), *caveats([chosen])]
    with located(name):
        sheets = multiplier_sheets(name, economy, units, notes)
    output = economy.system.effects_of(np.ones(len(table.sectors)))
    top = int(output.argmax())
    line = f'{name}: the largest Type I output multiplier is {output[top]:.3f}, for "{table.sectors[top]}".'
    return Report(sheets, [line, *notes])


def conventions(table: Table, households: Households) -> list[str]:
    """What a reader must know about how the effects were counted."""
    if missing := households.why_unknown(table):
        setting = workbook_format.INCOME_ROW if households.row is None else workbook_format.HOUSEHOLD_COLUMN
        notes = [f'No induced effects. {missing} Use "{setting.name}" on a model\'s Settings.']
    else:
        assert households.row is not None and households.column is not None
        earned = table.L[households.row].sum()
        share = "that row's total" if households.other_income == 1 else figure(households.other_income * earned)
        notes = [
            f'Type II: households earn "{table.value_added_labels[households.row]}" and spend '
            f'"{table.demand_labels[households.column]}", out of an income of {share}.'
        ]
    if table.import_column is not None:
        notes.append("This is a table of total flows: effects include imported inputs, and so overstate domestic ones.")
    return notes


def caveats(results: list[Projected]) -> list[str]:
    """Warnings about tables that differ from what the user typed."""
    notes = []
    for result in {result.name: result for result in results}.values():
        if missed := sum(not outcome.met for outcome in result.outcomes):
            notes.append(
                f"{result.name} does NOT meet {counted(missed, 'assumption')}: run Project, and see sheet Log."
            )
        elif result.adjustments:
            notes.append(
                f"Balancing took {counted(len(result.adjustments), 'adjustment')}. A projection's Log lists them."
            )
    return list(dict.fromkeys(notes))[:3]
