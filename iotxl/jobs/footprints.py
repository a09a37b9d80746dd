"""The footprints of each column of final demand, for one table."""

from dataclasses import replace

from iotxl.codes import shown, shown_by_label
from iotxl.engine.analysis.footprints import footprints_of
from iotxl.engine.tables.variables import VALUE_ADDED
from iotxl.errors import located
from iotxl.inputs.cells import Book
from iotxl.inputs.named import Overrides
from iotxl.jobs.analysis_notes import caveats
from iotxl.jobs.chosen_table import chosen_table
from iotxl.progress import Progress, silent
from iotxl.reports.footprints import footprints_sheet
from iotxl.reports.measures import meanings
from iotxl.reports.render import Report
from iotxl.text import figure


def footprints(
    book: Book,
    progress: Progress = silent,
    *,
    table: str = "",
    sheet: str | None = None,
    year: int | None = None,
    ranges: Overrides | None = None,
) -> Report:
    """The options choose the table, as for `chosen_table`."""
    chosen = chosen_table(book, progress, table, sheet, year, ranges)
    analysed = chosen.result.table
    with located(chosen.name):
        found = footprints_of(analysed)
    names = shown_by_label(analysed.demand_labels)
    found = replace(found, users=[names.get(user, user) for user in found.users])
    notes = [*chosen.warnings, meanings(analysed), *caveats([chosen.result])]
    if analysed.import_column is not None:
        notes.append("This is a table of total flows: each product's imports are shared among its users at home.")

    value_added = found.by_user[:, found.measures.index(VALUE_ADDED)]
    top = int(value_added.argmax())
    headline = (
        f'{chosen.name}: "{found.users[top]}" calls for the most value added, '
        f"{figure(value_added[top])} of {figure(value_added.sum())}."
    )
    sheets = [footprints_sheet(chosen.name, found, shown(analysed.sectors), chosen.units, notes)]
    return Report(sheets, [*chosen.reading, headline, *notes])
