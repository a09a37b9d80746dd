"""The main job: project every scenario of a model. `run_model` gives the results, and `report` draws them."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from iotxl import workbook_format
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.classification import without
from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Book
from iotxl.inputs.coefficient_years import read_coefficient_years, table_years
from iotxl.inputs.model import Model
from iotxl.inputs.named import BLOCKS
from iotxl.jobs.models import open_model
from iotxl.jobs.projection_bounds import model_bounds_sheet
from iotxl.jobs.runs import Run, Runs
from iotxl.limits import MAX_RESULT_CELLS, MAX_RESULT_TABLES
from iotxl.progress import Progress, silent
from iotxl.reports import measures
from iotxl.reports.accounts import accounts_sheet
from iotxl.reports.comparison import comparison_sheet
from iotxl.reports.contents import with_contents
from iotxl.reports.drivers import drivers_sheet
from iotxl.reports.heat_map import heat_map_sheet
from iotxl.reports.indicators import indicator_sheets
from iotxl.reports.log import log_sheet
from iotxl.reports.page import Value
from iotxl.reports.prices_and_revenue import current_table_sheets, price_headlines, price_sheets
from iotxl.reports.render import Report, Sheet, sheet_name
from iotxl.reports.results import Results, scores_of
from iotxl.reports.sector_detail import sector_detail_sheet
from iotxl.reports.summary import summary_sheet
from iotxl.reports.table_sheet import matrix_sheets, table_sheet
from iotxl.reports.targets import targets_sheet, told
from iotxl.reports.verdict import verdict, warnings_of
from iotxl.text import counted, figure, listing
from iotxl.version import FORMAT_VERSION, __version__

_BORDER = 15  # rows and columns around a table's flows, roughly: final demand, costs and totals


def project(book: Book, progress: Progress = silent) -> Report:
    """Read a model, project it, and give its sheets."""
    progress(f"Reading {book.name}")
    model = open_model(book)
    _require_scenario(model)
    require_room(model)
    return report(model, run_model(model, progress))


def run_model(model: Model, progress: Progress = silent) -> Results:
    """Project every scenario. Nothing is drawn."""
    _require_scenario(model)
    runs = Runs(model, progress).every()
    base, paths = model.projector.base, [run.path for run in runs]
    answers = [answer for run in runs for answer in run.answers]
    warnings = [told(answer) for answer in answers if not answer.found]
    warnings += warnings_of(base, [result for path in paths for result in path])
    warnings += model.notes
    return Results(
        base,
        paths,
        model.baseline,
        units=model.units,
        about=_about(model),
        warnings=warnings,
        targets=model.targets,
        scores=scores_of(model.targets, paths),
        answers=answers,
        assumed=[run.scenario for run in runs],
    )


def report(model: Model, results: Results) -> Report:
    """The sheets of a run, in the order of their tabs, and its lines for the terminal."""
    tables = _tables_shown(model, results)
    sheets = [
        *_overview_sheets(results),
        *price_sheets(results, model.words),
        *(_table_sheet(result, results.units) for result in tables),
        *current_table_sheets(results, model.classes.new),
        _bounds_sheet(model, results),
        drivers_sheet(results),
        *indicator_sheets(results),
        _log_sheet(model, results),
        *_coefficient_sheets(model, tables),
        *_regrouped_sheets(model, results),
    ]
    sentence, _ = verdict(results.projected)
    lines = [results.about, *_headlines(results), *_goals_found(results), sentence, *results.warnings]
    return Report(with_contents(sheets), lines)


def require_room(model: Model) -> None:
    """Refuse, before any work is done, a model whose results would not fit in a workbook."""
    tables = sum(len(years) for _, years in table_years(model))
    if _states_prices(model):
        tables *= 2  # at most: each is shown at current prices too
    base = model.projector.base.table
    squares = tables + 2 * len(read_coefficient_years(model))
    if base.import_matrix is not None:
        squares += tables
    cells = squares * (len(base.sectors) + _BORDER) ** 2
    if tables > MAX_RESULT_TABLES or cells > MAX_RESULT_CELLS:
        raise LimitError(
            f"The results would be {tables:,} tables in about {cells:,} cells, past the limit of {MAX_RESULT_TABLES} "
            f"tables or {MAX_RESULT_CELLS:,} cells. Run fewer scenarios or years at a time, aggregate the table, or "
            f'set "{workbook_format.COEFFICIENT_SHEETS.name}" to {workbook_format.NO_YEAR}.'
        )


def _require_scenario(model: Model) -> None:
    if not model.scenarios:
        raise InputError(f'{model.name} has no scenario. Add a sheet named "Growth Baseline", or press Add scenario.')


def _about(model: Model) -> str:
    base = model.projector.base
    kind = "forecast" if workbook_format.FORECAST_BASE in model.settings.rows else "table"
    size = counted(len(base.table.sectors) - len(model.classes.new), "sector")
    about = f"From the {base.year} {kind} of {size} in {model.name}, by the {model.projector.method} method."
    if _states_prices(model):
        about += f" At {base.year} prices, unless marked current."
    return about


def _states_prices(model: Model) -> bool:
    return any(row.variable.is_price for scenario in model.scenarios.values() for row in scenario.assumptions)


def _overview_sheets(results: Results) -> list[Sheet]:
    sheets = [summary_sheet(results), accounts_sheet(results), sector_detail_sheet(results)]
    if results.targets:
        targets = targets_sheet(results.base, results.paths, results.targets, results.answers, results.units)
        sheets.append(replace(targets, about="Each target's path against its goals, and what goal seek found"))
    if len(results.paths) > 1:
        sheets.append(comparison_sheet(results))
    return [*sheets, heat_map_sheet(results)]


def _bounds_sheet(model: Model, results: Results) -> Sheet:
    runs = [Run(scenario, [], list(path)) for scenario, path in zip(results.assumed, results.paths, strict=True)]
    about = "80% bounds on each sector's output and multiplier, taking the assumptions as true"
    return replace(model_bounds_sheet(model, runs), about=about)


def _tables_shown(model: Model, results: Results) -> list[Projected]:
    """The base and each scenario's tables, less the new sectors that only other scenarios have."""
    shown = []
    for path in ([results.base], *results.paths):
        absent = [sector for sector in model.classes.new if not any(result.table.output[sector] for result in path)]
        shown += [replace(result, table=without(result.table, absent)) for result in path]
    return shown


def _table_sheet(result: Projected, units: str, endings: Sequence[str] = ("",), about: str = "") -> Sheet:
    name = sheet_name(result.scenario, *(f" {result.year}{ending}" for ending in endings))
    title = f"{result.name}: input-output table"
    return replace(table_sheet(name, result.table, title, units), about=title + about)


def _coefficient_sheets(model: Model, tables: Sequence[Projected]) -> list[Sheet]:
    wanted = read_coefficient_years(model)
    sheets = []
    for result in tables:
        if (result.scenario, result.year) in wanted:
            coefficients, inverse = matrix_sheets(result.name, result.table)
            sheets.append(replace(coefficients, about=f"{result.name}: inputs for each unit of output"))
            sheets.append(replace(inverse, about=f"{result.name}: the Leontief inverse, and output multipliers"))
    return sheets


def _regrouped_sheets(model: Model, results: Results) -> list[Sheet]:
    if not model.view.facts:
        return []
    regrouped = results.regrouped(model.view.apply, " ".join(model.view.facts))
    how = ", with sectors merged and split"
    return [
        replace(summary_sheet(regrouped, "Summary regrouped"), about=f"The Summary{how}"),
        replace(sector_detail_sheet(regrouped, "Sector detail regrouped"), about=f"Sector detail{how}"),
        *(_table_sheet(result, results.units, (" regrouped", " R"), how) for result in regrouped.every),
    ]


def _log_sheet(model: Model, results: Results) -> Sheet:
    facts = _facts(model)
    facts += [("Goal seek", text) for text in _goals_found(results)]
    facts += [("Warning", text) for text in results.warnings]
    about = "What went in, every warning, each assumption beside its result, and every number that iotxl changed"
    return replace(log_sheet(facts, results.every, results.units), about=about)


def _facts(model: Model) -> list[tuple[str, Value]]:
    """What a reader needs in order to repeat the run."""
    facts: list[tuple[str, Value]] = [
        ("Workbook", model.name),
        ("Run on", f"{datetime.datetime.now():%Y-%m-%d %H:%M}"),
        ("Version", f"iotxl {__version__}, workbook format {FORMAT_VERSION}"),
    ]
    for setting in (*workbook_format.BASIC_SETTINGS, *workbook_format.PROJECTION_SETTINGS):
        if value := model.settings.text(setting):
            facts.append((setting.name, value))
    facts += [(f"Range {name}", f"{listing(areas)} ({BLOCKS[name]})") for name, areas in model.found.ranges.items()]
    facts += [("Note", note) for note in [measures.meanings(model.projector.base.table), *model.found.notes]]
    facts += [("Note", note) for note in model.facts]
    return facts


def _goals_found(results: Results) -> list[str]:
    return [told(answer) for answer in results.answers if answer.found]


def _headlines(results: Results) -> list[str]:
    def gdp(result: Projected) -> str:
        return figure(results.national[result.name][measures.GDP])

    base = results.base
    name = "GDP at market prices" if base.table.is_complete else "GDP"
    lines = [f"{name} in {base.year}: {gdp(base)} {results.units}".rstrip()]
    for *_, last in results.paths:
        lines.append(f"  {last.name}: {gdp(last)} ({measures.yearly_growth(base, last):+.1%} a year)")
    return lines + price_headlines(results)
