"""A whole model workbook: its table, settings and scenarios. All of its problems are reported at once."""

from dataclasses import dataclass

from iotxl import layout
from iotxl.engine.assumptions import check_repeats
from iotxl.engine.balance import balance
from iotxl.engine.multipliers import table_system
from iotxl.engine.projection import Projected, Projector
from iotxl.engine.scenario import Scenario, Vocabulary
from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import FilledForm
from iotxl.inputs.growth import read_growth
from iotxl.inputs.named import Found, require_known_format
from iotxl.inputs.settings import Settings, read_settings
from iotxl.inputs.tables import find_named
from iotxl.limits import MAX_SCENARIOS
from iotxl.text import key, listing

BASE = "Base"


@dataclass(frozen=True)
class Model:
    """A checked model. `notes` are things that the user should know, but that stop nothing."""

    name: str
    found: Found
    settings: Settings
    projector: Projector
    words: Vocabulary
    scenarios: list[Scenario]
    notes: list[str]

    @property
    def units(self) -> str:
        return self.settings.text(layout.UNITS_LABEL)


def read_model(book: Book) -> Model:
    require_known_format(book)
    problems = Problems()
    settings = read_settings(book, problems)
    notes = list(settings.notes)
    base_year = found = base = words = None
    with problems.collect():
        base_year = settings.year(layout.BASE_YEAR)
        if base_year is None:
            raise InputError(
                f'Sheet {layout.SETTINGS} must state the table\'s year: "Base year" in column A, the year in column B.'
            )
    with problems.collect():
        found = find_named(book, settings.text(layout.BASE_TABLE) or None)
        words = Vocabulary(found.table)
        balanced = balance(found.table, force=settings.text(layout.BALANCE_BASE) == "yes")
        table_system(balanced.table)
        base = Projected(BASE, base_year or 0, balanced.table, adjustments=balanced.adjustments)
    scenarios = _read_scenarios(book, words, base_year or 0, problems, notes)
    problems.raise_any()
    assert found and base and words
    projector = Projector(base, settings.text(layout.METHOD), settings.text(layout.RECONCILE_SIDE))
    return Model(book.name, found, settings, projector, words, scenarios, notes)


def _read_scenarios(
    book: Book, words: Vocabulary | None, base_year: int, problems: Problems, notes: list[str]
) -> list[Scenario]:
    sheets = {
        s: name for s, name in book.starting(layout.GROWTH.name).items() if (s, layout.RESULT_NAME) not in book.names
    }
    if len(sheets) > MAX_SCENARIOS:
        raise LimitError(
            f"{book.name} has {len(sheets)} scenarios, past the limit of {MAX_SCENARIOS}. Split it in two."
        )
    scenarios: dict[str, Scenario] = {}
    for sheet, name in sheets.items():
        with problems.collect():
            name = name.strip("' ") or "Baseline"
            if key(name) in scenarios:
                raise InputError(f'Sheet "{sheet}" is a second scenario called "{name}". Rename it.')
            form = FilledForm(book.grid(sheet), layout.GROWTH, problems)
            years = _windows(form, base_year, problems)
            rows = read_growth(form, words, (base_year, *years), problems)
            scenarios[key(name)] = Scenario(name, years, tuple(rows))
            check_repeats(rows, problems)
            silent = [year for year in years if not any(row.year == year for row in rows)]
            if silent:
                notes.append(f"{sheet} states nothing for {listing(silent)}, so nothing grows then.")
    return list(scenarios.values())


def _windows(form: FilledForm, base_year: int, problems: Problems) -> tuple[int, ...]:
    for year, column in form.years.items():
        if year <= base_year:
            address = form.grid.address(form.header_row, column)
            problems.add(f"{address}: {year} is not after the base year, {base_year}. Change it, or delete the column.")
    if not form.years:
        raise InputError(f'Sheet "{form.grid.name}" has no year columns. Type the years to the right of "Unit".')
    return tuple(year for year in form.years if year > base_year)
