"""Multipliers, linkages and extraction for one table."""

import numpy as np

from iotxl.codes import shown
from iotxl.engine.analysis.multipliers import Economy
from iotxl.errors import located
from iotxl.inputs.cells import Book
from iotxl.inputs.named import Overrides
from iotxl.jobs.analysis_notes import caveats, conventions, meaning_of_effects
from iotxl.jobs.chosen_table import ChosenTable, chosen_table
from iotxl.progress import Progress, silent
from iotxl.reports.multipliers import multiplier_sheets
from iotxl.reports.render import Report


def multipliers(
    book: Book,
    progress: Progress = silent,
    *,
    table: str = "",
    sheet: str | None = None,
    year: int | None = None,
    ranges: Overrides | None = None,
) -> Report:
    """The options choose the table, as for `chosen_table`."""
    return multiplier_report(chosen_table(book, progress, table, sheet, year, ranges))


def multiplier_report(chosen: ChosenTable) -> Report:
    table = chosen.result.table
    economy = Economy(table, chosen.households)
    notes = [
        *chosen.warnings,
        *meaning_of_effects(table),
        *conventions(table, chosen.households),
        *caveats([chosen.result]),
    ]
    with located(chosen.name):
        sheets = multiplier_sheets(chosen.name, economy, chosen.units, notes)
    output = economy.system.effects_of(np.ones(len(table.sectors)))
    top = int(output.argmax())
    sector = shown(table.sectors)[top]
    line = f'{chosen.name}: the largest Type I output multiplier is {output[top]:.3f}, for "{sector}".'
    return Report(sheets, [*chosen.reading, line, *notes])
