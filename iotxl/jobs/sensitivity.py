"""Sensitivity of one result of one scenario to its assumptions."""

import numpy as np

from iotxl import workbook_format
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.indicators import Indicator
from iotxl.engine.scenarios.measures import Measures
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.scenarios.sensitivity import PERCENTILES, Study
from iotxl.engine.tables.variables import GDP, IMPORTS, OUTPUT
from iotxl.errors import InputError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.model import Model
from iotxl.inputs.shocks import read_count, read_ranges, read_result
from iotxl.jobs.analysis_notes import caveats
from iotxl.jobs.models import open_model
from iotxl.jobs.runs import Runs
from iotxl.limits import MAX_DRAWS
from iotxl.progress import Progress, silent
from iotxl.reports.measures import meanings
from iotxl.reports.render import Report
from iotxl.reports.sensitivity import Sensitivity, sensitivity_sheet
from iotxl.text import figure

DRAWS, SEED = 200, 1
_ALLOWED_DRAWS = range(10, MAX_DRAWS + 1)  # with fewer, a 10th percentile means nothing
_ALLOWED_SEEDS = range(2**32 + 1)


def sensitivity(book: Book, progress: Progress = silent, *, table: str = "") -> Report:
    """`table` names the scenario and year, such as "Baseline 2030". The default is the baseline's last year."""
    progress(f"Reading {book.name}")
    model = open_model(book)
    problems = Problems()
    ranges = read_ranges(book, model, problems)
    with problems.collect():
        indicators = _indicators(model)
    with problems.collect():
        draws = read_count(model.settings, workbook_format.DRAWS, DRAWS, _ALLOWED_DRAWS)
    with problems.collect():
        seed = read_count(model.settings, workbook_format.SEED, SEED, _ALLOWED_SEEDS)
    problems.raise_any()

    runs = Runs(model, progress)
    chosen = _projected_table(runs, table)
    run = runs.run(chosen.scenario)
    study = Study(model.projector, run.scenario, chosen.year, model.words, progress)
    swings = study.tornado(indicators[0], ranges)
    if not swings:
        raise InputError(
            f"Scenario {chosen.scenario} has no assumption to vary. "
            f"Type some, or add sheet {workbook_format.RANGES.name}."
        )
    earlier = [result for result in run.path if result.year < chosen.year]
    path = [model.projector.base, *earlier, chosen]
    central = np.array([[indicator.of(result) for result in path] for indicator in indicators])
    drawn = np.zeros(0)
    if ranges:
        drawn = _from_base(central, study.simulate(indicators, ranges, draws, seed))

    lines = [f"{indicators[0].name} in {chosen.name} is moved most by {swings[0].label}."]
    if len(drawn):
        low, _, high = np.percentile(drawn[:, 0, -1], PERCENTILES)
        lines.append(f"80% of the draws put it between {figure(low, 4)} and {figure(high, 4)}.")
    notes = [meanings(chosen.table), *caveats([chosen])]
    if run.answers:
        notes.append("Values that goal seek found are held, not sought again.")
    if ranges and len(drawn) < draws:
        failed = draws - len(drawn)
        notes.append(f"{failed} of {draws} draws could NOT be projected, and are left out. Narrow the ranges.")
    about = f"{draws} draws with seed {seed}, each assumption uniform over its range and independent of the others."
    found = Sensitivity(chosen.name, indicators, [result.year for result in path], central, swings, drawn, about)
    return Report([sensitivity_sheet(found, model.units, notes)], lines + notes)


def _projected_table(runs: Runs, name: str) -> Projected:
    model = runs.model
    chosen = runs.chosen(name)
    if chosen is None and model.scenarios:
        chosen = runs.run(model.baseline).path[-1]
    if chosen is None or chosen is model.projector.base:
        raise InputError(
            f'Sensitivity needs a projected table, such as "Baseline 2030". '
            f"Name one under {workbook_format.ANALYSE.name}."
        )
    return chosen


def _from_base(central: Array, drawn: Array) -> Array:
    """Draws by indicator and year, with the base year in front. It is the same in every draw."""
    if not len(drawn):
        return drawn
    base = np.broadcast_to(central[:, :1], (*drawn.shape[:2], 1))
    return np.concatenate([base, drawn], axis=2)


def _indicators(model: Model) -> list[Indicator]:
    """The chosen result first, then the headline figures and the targets."""
    measures = Measures(model.words)
    headlines = (Indicator(name, measures.measure(name), model.words.everything) for name in (GDP, OUTPUT, IMPORTS))
    every = (read_result(model), *headlines, *(target.indicator for target in model.targets))
    return list({indicator.name: indicator for indicator in every}.values())
