"""A model's scenarios: its growth sheets, who inherits from whom, and the changes that belong to each."""

from dataclasses import replace

from iotxl import workbook_format
from iotxl.engine.scenarios.assumptions import check_repeats
from iotxl.engine.scenarios.changes import Change, Entry, InputChange
from iotxl.engine.scenarios.scenario import Scenario, Vocabulary
from iotxl.engine.tables.adjustment import ALL
from iotxl.errors import InputError, LimitError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.changes import read_input_changes
from iotxl.inputs.classification import Classification
from iotxl.inputs.forms import FilledForm, Row, read_rows
from iotxl.inputs.growth import read_growth
from iotxl.inputs.new_sectors import read_new_sectors
from iotxl.limits import MAX_SCENARIOS
from iotxl.text import key, listing, one_of

_RESERVED = ("all", "forecast", "history", "growth")  # their result sheets or rows would be taken for something else


def growth_sheets(book: Book) -> dict[str, str]:
    """{sheet: scenario} for each growth sheet."""
    sheets = book.starting(workbook_format.GROWTH.name).items()
    return {sheet: name.strip("' ") or "Baseline" for sheet, name in sheets if not book.is_result(sheet)}


def read_scenarios(
    book: Book, words: Vocabulary | None, base_year: int, problems: Problems, notes: list[str]
) -> dict[str, Scenario]:
    """Each scenario with its own growth assumptions and its parent's name."""
    forms: dict[str, FilledForm | None] = {}
    sheets = growth_sheets(book)
    _require_few(book, len(sheets))
    for sheet, name in sheets.items():
        with problems.collect():
            if key(name) in map(key, forms):
                raise InputError(f'Sheet "{sheet}" is a second scenario called "{name}". Rename it.')
            forms[name] = None
            forms[name] = FilledForm(book.grid(sheet), workbook_format.GROWTH, problems)
    parents = _parents(book, list(forms), problems)
    _require_few(book, len(forms | parents))
    for name in forms | parents:
        if key(name) in _RESERVED:
            problems.add(f'A scenario cannot be called "{name}": iotxl uses that word for other things. Rename it.')
    own_years = {name: _windows(form, base_year, name in parents, problems) for name, form in forms.items() if form}

    scenarios = {}
    for name in forms | parents:
        line = [name]
        while line[-1] in parents:
            line.append(parents[line[-1]])
        years = tuple(sorted({year for member in line for year in own_years.get(member, ())}))
        form = forms.get(name)
        if form and base_year:
            form.check_windows((base_year, *years))
        rows = read_growth(form, words, (base_year, *years), problems) if form else []
        check_repeats(rows, problems)
        scenarios[name] = Scenario(name, years, tuple(rows), parent=parents.get(name))
    for name, scenario in scenarios.items():
        stated, ancestor = set(), scenarios.get(name)
        while ancestor:
            stated |= {year for row in ancestor.assumptions for year in range(row.start + 1, row.year + 1)}
            ancestor = scenarios.get(ancestor.parent or "")
        if silent := [year for year in scenario.years if year not in stated]:
            notes.append(f"Scenario {name} states no growth for {listing(silent)}, so nothing grows then.")
    return scenarios


def _require_few(book: Book, count: int) -> None:
    if count > MAX_SCENARIOS:
        raise LimitError(f"{book.name} has {count} scenarios, past the limit of {MAX_SCENARIOS}. Split it in two.")


def _windows(form: FilledForm, base_year: int, inherits: bool, problems: Problems) -> list[int]:
    for year, column in form.years.items():
        if year <= base_year:
            address = form.grid.address(form.header_row, column)
            problems.add(f"{address}: {year} is not after the base year, {base_year}. Change it, or delete the column.")
    if not form.years and not inherits:
        problems.add(f'Sheet "{form.grid.name}" has no year columns. Type the years to the right of "Unit".')
    return [year for year in form.years if year > base_year]


def _parents(book: Book, with_sheets: list[str], problems: Problems) -> dict[str, str]:
    names = {key(name): name for name in with_sheets}
    rows: dict[str, Row] = {}

    def read(row: Row) -> None:
        if row.text("Inherits from"):
            typed = row.needed("Scenario", row.text("Scenario"))
            if (first := rows.setdefault(names.setdefault(key(typed), typed), row)) is not row:
                raise InputError(
                    f"{first.address('Scenario')} and {row.address('Scenario')} both give {typed} a parent. Delete one."
                )

    read_rows(book, workbook_format.SCENARIOS, problems, read)
    parents: dict[str, str] = {}
    for name, row in rows.items():
        with problems.collect():
            parent = ancestor = row.means("Inherits from", lambda word: one_of(word, names.values(), "scenario"))
            while ancestor != name and ancestor in parents:
                ancestor = parents[ancestor]
            if ancestor == name:
                raise InputError(f"{row.address('Inherits from')}: {name} would inherit from itself. Break the circle.")
            parents[name] = parent
    return parents


def add_changes(
    book: Book,
    scenarios: dict[str, Scenario],
    words: Vocabulary,
    classes: Classification,
    base_year: int,
    problems: Problems,
    notes: list[str],
) -> dict[str, Scenario]:
    """The scenarios with their structural changes. A change for All yields to a scenario's own."""
    stated: dict[str, list[Change]] = {name: [] for name in (ALL, *scenarios)}

    def add(row: Row, change: Change) -> None:
        name = row.means("Scenario", lambda word: one_of(word, stated, "scenario"))
        concerned = scenarios.values() if name == ALL else [scenarios[name]]
        last = max((year for scenario in concerned for year in scenario.years), default=change.year)
        for dated in (change, *(change.later_sizes if isinstance(change, Entry) else ())):
            if not base_year < dated.year <= last:
                raise InputError(
                    f"{dated.source}: {dated.year} is outside the scenario, which runs from {base_year} to {last}. "
                    "Change the year, or add a column to the growth sheet."
                )
        stated[name].append(change)

    notes += read_new_sectors(book, words, classes, problems, add)
    read_input_changes(book, words, problems, add)

    def timed(change: Change, scenario: Scenario) -> Change:
        if not isinstance(change, InputChange):
            return change
        return replace(change, start=max(change.start, base_year, *(y for y in scenario.years if y < change.year)))

    result = {}
    for name, scenario in scenarios.items():
        result[name] = replace(scenario, changes=tuple(timed(change, scenario) for change in stated[name]))
        if scenario.parent is None:
            common = Scenario(ALL, (), (), tuple(timed(change, scenario) for change in stated[ALL]))
            result[name] = result[name].inheriting(common)
    return result
