"""The main job: project every scenario of a model."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from iotxl import workbook_format
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.classification import without
from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Book
from iotxl.inputs.model import Model
from iotxl.inputs.named import BLOCKS
from iotxl.jobs.models import open_model
from iotxl.jobs.runs import Runs
from iotxl.limits import MAX_RESULT_CELLS, MAX_RESULT_TABLES
from iotxl.progress import Progress, silent
from iotxl.reports.comparison import comparison_sheet
from iotxl.reports.drivers import drivers_sheet
from iotxl.reports.log import log_sheet
from iotxl.reports.page import Value
from iotxl.reports.render import Report, Sheet, sheet_name
from iotxl.reports.summary import large_adjustments, summary_sheet, verdict, yearly_growth
from iotxl.reports.table_sheet import matrix_sheets, table_sheet
from iotxl.reports.targets import targets_sheet, told
from iotxl.text import counted, figure, listing
from iotxl.version import FORMAT_VERSION, __version__


def project(book: Book, progress: Progress = silent) -> Report:
    progress(f"Reading {book.name}")
    model = open_model(book)
    if not model.scenarios:
        raise InputError(f'{book.name} has no scenario. Add a sheet named "Growth Baseline", or press Add scenario.')
    _require_room(model)
    runs = Runs(model, progress).every()
    base, paths, units = model.projector.base, [run.path for run in runs], model.units
    answers = [answer for run in runs for answer in run.answers]
    results = [base, *(result for path in paths for result in path)]
    found, failed = ([told(answer) for answer in answers if answer.found == state] for state in (True, False))
    warnings = [*failed, *large_adjustments(results), *model.notes]
    kind = "forecast" if workbook_format.FORECAST_BASE in model.settings.rows else "table"
    size = counted(len(base.table.sectors) - len(model.classes.new), "sector")
    about = f"From the {base.year} {kind} of {size} in {model.name}, by the {model.projector.method} method."
    sheets = [summary_sheet(base, paths, units, about, warnings)]
    if model.targets:
        sheets.append(targets_sheet(base, paths, model.targets, answers, units))
    if len(paths) > 1:
        sheets.append(comparison_sheet(base, paths, model.baseline, units))
    shown = [result for path in ([base], *paths) for result in _without_absent_sectors(model, path)]
    sheets += [_table_sheet(result, units) for result in shown]
    remarks: list[tuple[str, Value]] = [*(("Goal seek", text) for text in found), *(("Warning", w) for w in warnings)]
    sheets += [drivers_sheet(base, paths, units), log_sheet(_facts(model) + remarks, results, units)]
    sheets += [sheet for result in shown for sheet in matrix_sheets(result.name, result.table)]
    if model.view.facts:
        sheets += _regrouped_sheets(model, paths, warnings)
    return Report(sheets, [about, *_headlines(model, paths), *found, verdict(results[1:])[0], *warnings])


def _table_sheet(result: Projected, units: str, *endings: str) -> Sheet:
    name = sheet_name(result.scenario, *(f" {result.year}{ending}" for ending in endings or [""]))
    return table_sheet(name, result.table, f"{result.name}: input-output table", units)


def _without_absent_sectors(model: Model, path: Sequence[Projected]) -> list[Projected]:
    """A scenario's tables, less the new sectors that only other scenarios have."""
    absent = [i for i in model.classes.new if not any(result.table.output[i] for result in path)]
    return [replace(result, table=without(result.table, absent)) for result in path]


def _regrouped_sheets(model: Model, paths: Sequence[Sequence[Projected]], warnings: Sequence[str]) -> list[Sheet]:
    (base,), *regrouped = (
        [replace(r, table=model.view.apply(r.table)) for r in path] for path in ([model.projector.base], *paths)
    )
    summary = summary_sheet(base, regrouped, model.units, " ".join(model.view.facts), warnings, "Summary regrouped")
    return [summary, *(_table_sheet(r, model.units, " regrouped", " R") for path in ([base], *regrouped) for r in path)]


def _facts(model: Model) -> list[tuple[str, Value]]:
    """What a reader needs in order to repeat the run."""
    return [
        ("Workbook", model.name),
        ("Run on", f"{datetime.datetime.now():%Y-%m-%d %H:%M}"),
        ("Version", f"iotxl {__version__}, workbook format {FORMAT_VERSION}"),
        *(
            (setting.name, value)
            for setting in (*workbook_format.BASIC_SETTINGS, *workbook_format.PROJECTION_SETTINGS)
            if (value := model.settings.text(setting))
        ),
        *((f"Range {name}", f"{listing(areas)} ({BLOCKS[name]})") for name, areas in model.found.ranges.items()),
        *(("Note", note) for note in [*model.found.notes, *model.facts]),
    ]


def _require_room(model: Model) -> None:
    tables = 1 + sum(len(model.projector.years(scenario)) for scenario in model.scenarios.values())
    cells = 3 * tables * (len(model.projector.base.table.sectors) + 15) ** 2
    if tables > MAX_RESULT_TABLES or cells > MAX_RESULT_CELLS:
        raise LimitError(
            f"The results would be {tables:,} tables in about {cells:,} cells, past the limit of {MAX_RESULT_TABLES} "
            f"tables or {MAX_RESULT_CELLS:,} cells. Run fewer scenarios or years at a time, or aggregate the table."
        )


def _headlines(model: Model, paths: Sequence[Sequence[Projected]]) -> list[str]:
    base = model.projector.base
    lines = [f"GDP in {base.year}: {figure(base.table.gdp)} {model.units}".rstrip()]
    for path in paths:
        (rate,) = yearly_growth([base, path[-1]])
        lines.append(f"  {path[-1].name}: {figure(path[-1].table.gdp)} ({rate:+.1%} a year)")
    return lines
