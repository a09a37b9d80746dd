"""Sensitivity of one result of one scenario to its assumptions."""

import numpy as np

from iotxl import workbook_format
from iotxl.engine.scenarios.measures import Indicator, Measures
from iotxl.engine.scenarios.sensitivity import PERCENTILES, Study
from iotxl.engine.updating.levels import GDP, IMPORTS, OUTPUT
from iotxl.errors import InputError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.model import Model
from iotxl.inputs.shocks import read_count, read_ranges, read_result
from iotxl.jobs.models import open_model
from iotxl.jobs.multipliers import caveats
from iotxl.jobs.runs import Runs
from iotxl.progress import Progress, silent
from iotxl.reports.render import Report
from iotxl.reports.sensitivity import Sensitivity, sensitivity_sheet
from iotxl.text import figure

DRAWS, SEED = 200, 1


def sensitivity(book: Book, progress: Progress = silent, *, table: str = "") -> Report:
    """`table` names the scenario and year, such as "Baseline 2030". The default is the baseline's last year."""
    progress(f"Reading {book.name}")
    model, problems = open_model(book), Problems()
    ranges = read_ranges(book, model, problems)
    with problems.collect():
        indicators = _indicators(model)
    with problems.collect():
        draws, seed = (
            read_count(model.settings, workbook_format.DRAWS, DRAWS),
            read_count(model.settings, workbook_format.SEED, SEED),
        )
    problems.raise_any()
    runs = Runs(model, progress)
    chosen = runs.chosen(table) or (runs.run(model.baseline).path[-1] if model.scenarios else model.projector.base)
    if chosen is model.projector.base:
        raise InputError(
            f'Sensitivity needs a projected table, such as "Baseline 2030". '
            f"Name one under {workbook_format.ANALYSE.name}."
        )
    run = runs.run(chosen.scenario)
    study = Study(model.projector, run.scenario, chosen.year, model.words, progress)
    swings = study.tornado(indicators[0], ranges)
    if not swings:
        raise InputError(
            f"Scenario {chosen.scenario} has no assumption to vary. "
            f"Type some, or add sheet {workbook_format.RANGES.name}."
        )

    path = [model.projector.base, *(result for result in run.path if result.year < chosen.year), chosen]
    central = np.array([[indicator(result.table) for result in path] for indicator in indicators])
    drawn = study.simulate(indicators, ranges, draws, seed) if ranges else np.zeros(0)
    about = f"{draws} draws with seed {seed}, each assumption uniform over its range and independent of the others."
    lines = [f"{indicators[0].name} in {chosen.name} is moved most by {swings[0].label}."]
    if len(drawn):
        drawn = np.concatenate([np.broadcast_to(central[:, :1], (*drawn.shape[:2], 1)), drawn], axis=2)
        low, _, high = np.percentile(drawn[:, 0, -1], PERCENTILES)
        lines.append(f"80% of the draws put it between {figure(low, 4)} and {figure(high, 4)}.")
    notes = caveats([chosen]) + ["Values that goal seek found are held, not sought again."] * bool(run.answers)
    if ranges and len(drawn) < draws:
        notes.append(
            f"{draws - len(drawn)} of {draws} draws could NOT be projected, and are left out. Narrow the ranges."
        )
    found = Sensitivity(chosen.name, indicators, [result.year for result in path], central, swings, drawn, about)
    return Report([sensitivity_sheet(found, model.units, notes)], lines + notes)


def _indicators(model: Model) -> list[Indicator]:
    """The chosen result first, then the headline figures and the targets."""
    measures = Measures(model.words)
    headlines = (Indicator(name, measures.measure(name), model.words.everything) for name in (GDP, OUTPUT, IMPORTS))
    every = (read_result(model), *headlines, *(target.indicator for target in model.targets))
    return list({indicator.name: indicator for indicator in every}.values())
