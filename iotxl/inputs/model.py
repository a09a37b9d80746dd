"""A whole model workbook: its table, settings and scenarios. All of its problems are reported at once."""

from collections.abc import Callable
from dataclasses import dataclass

from iotxl import workbook_format
from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.scenarios.goal_seek import Goal
from iotxl.engine.scenarios.indicators import Target
from iotxl.engine.scenarios.projection import Projected, Projector
from iotxl.engine.scenarios.scenario import Scenario, Vocabulary
from iotxl.engine.tables.balance import balance
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.classification import Classification, read_classification, read_vocabulary
from iotxl.inputs.named import Found, require_known_format
from iotxl.inputs.prices import add_elasticities, facts_of_links, read_links
from iotxl.inputs.scenarios import add_changes, growth_sheets, read_scenarios
from iotxl.inputs.settings import Settings, read_settings
from iotxl.inputs.tables import find_named
from iotxl.inputs.targets import read_goals, read_targets
from iotxl.inputs.unread import unread
from iotxl.text import key, one_of

BASE = "Base"
BaseForecast = Callable[[Book, int], Projected]


@dataclass(frozen=True)
class Model:
    """A checked model.

    `classes` made its sectors from the table's, and `view` regroups its results. `facts` say how its base was made,
    and `notes` are warnings that stop nothing.
    """

    name: str
    found: Found
    settings: Settings
    projector: Projector
    words: Vocabulary
    scenarios: dict[str, Scenario]
    baseline: str
    targets: list[Target]
    goals: list[Goal]
    classes: Classification
    view: Classification
    facts: list[str]
    notes: list[str]

    @property
    def units(self) -> str:
        return self.settings.text(workbook_format.UNITS_LABEL)


def is_model(book: Book) -> bool:
    """Whether a book is meant as a model, rather than as a bare table."""
    return bool(book.find(workbook_format.SETTINGS) or growth_sheets(book))


def read_model(book: Book, forecast_base: BaseForecast) -> Model:
    """`forecast_base` brings the table to a later year, if Settings asks for that."""
    require_known_format(book)
    problems = Problems()
    settings = read_settings(book, problems)
    notes, year, found = settings.notes + unread(book), 0, None
    with problems.collect():
        year = _base_year(settings)
    with problems.collect():
        found = find_named(book, settings.text(workbook_format.BASE_TABLE) or None)
    if found is None:
        read_scenarios(book, None, year, problems, notes)
        problems.raise_any()
    assert found
    notes += found.warnings

    base = Projected(BASE, year, found.table)
    with problems.collect():
        base = _base(book, found, year, settings, forecast_base) if year else base
    notes += [f"The base is a forecast: {note}" for note in base.cautions]
    classes, view = read_classification(book, base.table, settings, problems)
    base = Projected(BASE, base.year, classes.apply(base.table), adjustments=base.adjustments)
    words = read_vocabulary(book, base.table, problems)
    method, side = settings.text(workbook_format.METHOD), settings.text(workbook_format.RECONCILE_SIDE)
    links = read_links(book, words, problems)
    projector = Projector(base, method, side, yearly=settings.text(workbook_format.STEPS) == "yearly", links=links)

    scenarios = read_scenarios(book, words, base.year, problems, notes)
    scenarios = add_changes(book, scenarios, words, classes, base.year, problems, notes)
    scenarios = add_elasticities(book, scenarios, words, problems, notes)
    years = {name: projector.years(_whole(scenarios, name)) if one.years else [] for name, one in scenarios.items()}
    targets = read_targets(book, words, years, problems)
    goals = read_goals(book, words, targets, years, problems)
    baseline = ""
    with problems.collect():
        baseline = _baseline(settings, list(scenarios))
    problems.raise_any()
    facts = [*classes.facts, *(f"In the regrouped results, {fact}" for fact in view.facts)]
    facts += facts_of_links(links, base.table)
    return Model(
        book.name, found, settings, projector, words, scenarios, baseline, targets, goals, classes, view, facts, notes
    )


def _base_year(settings: Settings) -> int:
    if year := settings.year(workbook_format.BASE_YEAR):
        return year
    raise InputError(
        f'Sheet {workbook_format.SETTINGS} must state the table\'s year: "Base year" in column A, the year in column B.'
    )


def _base(book: Book, found: Found, year: int, settings: Settings, forecast_base: BaseForecast) -> Projected:
    """The balanced table that scenarios start from: the model's own, or its forecast for a later year."""
    if found.year not in (None, year):
        raise InputError(
            f"{settings.address(workbook_format.BASE_YEAR)}: the base year is {year}, but the table is on sheet "
            f'"{found.ranges["Z"][0].sheet}", of {found.year}. Make them agree.'
        )
    balanced = balance(found.table, force=settings.text(workbook_format.BALANCE_BASE) == "yes")
    table_system(balanced.table)
    later = settings.year(workbook_format.FORECAST_BASE)
    if later is None:
        return Projected(BASE, year, balanced.table, adjustments=balanced.adjustments)
    with located(settings.address(workbook_format.FORECAST_BASE)):
        return forecast_base(book, later)


def _whole(scenarios: dict[str, Scenario], name: str) -> Scenario:
    scenario = scenarios[name]
    return scenario.inheriting(_whole(scenarios, scenario.parent)) if scenario.parent in scenarios else scenario


def _baseline(settings: Settings, names: list[str]) -> str:
    if stated := settings.text(workbook_format.BASELINE):
        with located(settings.address(workbook_format.BASELINE)):
            return one_of(stated, names, "scenario")
    return next((name for name in names if key(name) == "baseline"), names[0] if names else "")
