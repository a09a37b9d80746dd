"""The main job: project every scenario of a model."""

import datetime
from collections.abc import Sequence

from iotxl import layout
from iotxl.engine.multipliers import table_system
from iotxl.engine.projection import Progress, Projected, silent
from iotxl.errors import InputError, LimitError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.model import Model, read_model
from iotxl.inputs.named import BLOCKS
from iotxl.limits import MAX_RESULT_CELLS
from iotxl.reports.log import log_sheet
from iotxl.reports.page import Value
from iotxl.reports.render import Report, sheet_name
from iotxl.reports.summary import summary_sheet, verdict, yearly_growth
from iotxl.reports.table_sheet import matrix_sheets, table_sheet
from iotxl.text import counted, figure, listing
from iotxl.version import FORMAT_VERSION, __version__


def project(book: Book, progress: Progress = silent) -> Report:
    progress(f"Reading {book.name}")
    model = read_model(book)
    if not model.scenarios:
        raise InputError(f'{book.name} has no scenario. Add a sheet named "Growth Baseline", or press Add scenario.')
    _require_room(model)
    base, paths = model.projector.base, run_scenarios(model, progress)
    results = [base, *(result for path in paths for result in path)]
    about = (
        f"From the {base.year} table of {counted(len(base.table.sectors), 'sector')} in {model.name}, "
        f"by the {model.projector.method} method."
    )
    sheets = [summary_sheet(base, paths, model.units, about, model.notes)]
    sheets += [
        table_sheet(sheet_name(r.scenario, f" {r.year}"), r.table, f"{r.name}: input-output table", model.units)
        for r in results
    ]
    sheets.append(log_sheet(facts(model), results, model.units))
    sheets += [sheet for result in results for sheet in matrix_sheets(result.name, result.table)]
    return Report(sheets, [about, *_headlines(model, paths), verdict(results[1:])[0], *model.notes])


def run_scenarios(model: Model, progress: Progress = silent) -> list[list[Projected]]:
    """Each scenario's tables, year by year."""
    problems, paths = Problems(), []
    for scenario in model.scenarios:
        with problems.collect():
            paths.append(model.projector.run(scenario, progress))
            for result in paths[-1]:
                with located(f"Scenario {result.scenario}, {result.year}"):
                    table_system(result.table)
    problems.raise_any()
    return paths


def facts(model: Model) -> list[tuple[str, Value]]:
    """What a reader needs in order to repeat the run."""
    return [
        ("Workbook", model.name),
        ("Run on", f"{datetime.datetime.now():%Y-%m-%d %H:%M}"),
        ("Version", f"iotxl {__version__}, workbook format {FORMAT_VERSION}"),
        *((setting.name, value) for setting in layout.ALL_SETTINGS if (value := model.settings.text(setting))),
        *((f"Range {name}", f"{listing(areas)} ({BLOCKS[name]})") for name, areas in model.found.ranges.items()),
        *(("Note", note) for note in [*model.found.notes, *model.notes]),
    ]


def _require_room(model: Model) -> None:
    tables = 1 + sum(len(scenario.years) for scenario in model.scenarios)
    cells = 3 * tables * (len(model.projector.base.table.sectors) + 15) ** 2
    if cells > MAX_RESULT_CELLS:
        raise LimitError(
            f"The {tables} tables would fill about {cells:,} cells, past the limit of {MAX_RESULT_CELLS:,}. "
            "Run fewer scenarios or years at a time, or aggregate the table."
        )


def _headlines(model: Model, paths: Sequence[Sequence[Projected]]) -> list[str]:
    base = model.projector.base
    lines = [f"GDP in {base.year}: {figure(base.table.gdp)} {model.units}".rstrip()]
    for path in paths:
        (rate,) = yearly_growth([base, path[-1]])
        lines.append(f"  {path[-1].name}: {figure(path[-1].table.gdp)} ({rate:+.1%} a year)")
    return lines
