"""Sheets Policy targets and Goal seek."""

from collections.abc import Mapping, Sequence

from iotxl import workbook_format
from iotxl.engine.scenarios.changes import LOCAL_CONTENT, LOCAL_UNITS, TECHNOLOGY_KINDS
from iotxl.engine.scenarios.controls import Control
from iotxl.engine.scenarios.goal_seek import Goal
from iotxl.engine.scenarios.indicators import AT_LEAST, DIRECTIONS, Indicator, Measure, Target
from iotxl.engine.scenarios.measures import Measures
from iotxl.engine.scenarios.scenario import Variable, Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.variables import GDP
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.changes import read_change, require_can_change
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.growth import read_value, unit_of
from iotxl.inputs.prices import read_variable, require_priced
from iotxl.text import key, listing, matches, one_of

Years = Mapping[str, Sequence[int]]  # by scenario, the years that get a table


def read_targets(book: Book, words: Vocabulary, years: Years, problems: Problems) -> list[Target]:
    measures, projected = Measures(words), sorted({year for some in years.values() for year in some})
    rows: dict[str, Row] = {}
    targets = []

    def read(row: Row) -> None:
        name = row.needed("Target", row.text("Target"))
        if (first := rows.setdefault(key(name), row)) is not row:
            raise InputError(f'{first.address("Target")} and {row.address("Target")} both name "{name}". Rename one.')
        divisor = None
        if row.text("Divided by") or row.text("Divisor sector"):
            divisor = _measured(row, "Divided by", "Divisor sector", measures, words)
        measure, sectors = _measured(row, "Measure", "Sector", measures, words)
        indicator = Indicator(name, measure, sectors, divisor).at_like_prices()
        values = {year: row.share(year) if indicator.is_share else row.amount(year) for year in row.filled_years()}
        goals = {year: float(value) for year, value in values.items() if value is not None}
        if projected and (stray := sorted(set(goals) - set(projected))):
            raise InputError(
                f"{row.address(stray[0])}: no scenario has a table for {stray[0]}. Use {listing(projected, last='or')}."
            )
        direction = row.means("Goal is", lambda word: one_of(word, DIRECTIONS, "kind of goal")) if goals else AT_LEAST
        targets.append(Target(indicator, direction, goals))

    read_rows(book, workbook_format.TARGETS, problems, read)
    return targets


def _measured(row: Row, what: str, whose: str, measures: Measures, words: Vocabulary) -> tuple[Measure, Selection]:
    """The measure under one heading, and the sectors under another. The national accounts need no sector."""
    measure = row.means(what, measures.measure)
    if not row.text(whose) and (measure.only_for_all or measure.label.startswith(GDP)):
        return measure, words.everything
    sectors = row.means(whose, words.buyer if measure.of_buyers else words.selection)
    if measure.only_for_all and sectors != words.everything:
        raise InputError(f"{row.address(whose)}: {measure.label} is a figure of the whole economy. Type All.")
    return measure, sectors


def read_goals(
    book: Book, words: Vocabulary, targets: Sequence[Target], years: Years, problems: Problems
) -> list[Goal]:
    goals: list[Goal] = []

    def read(row: Row) -> None:
        scenario = row.means("Scenario", lambda word: one_of(word, years, "scenario"))
        if not targets:
            raise InputError(
                f"{row.address('Target')}: there is no target. Define it on sheet {workbook_format.TARGETS.name}."
            )
        target, year = row.pick("Target", {t.indicator.name: t for t in targets}, "target"), row.year("Year")
        if year not in target.goals or year not in years[scenario]:
            fault = f"{scenario} has no table" if year in target.goals else f'"{target.indicator.name}" has no goal'
            raise InputError(f"{row.address('Year')}: {fault} for {year}. Choose another year, or add it.")
        control = read_control(row, words)
        goal = Goal(scenario, target, year, control, *read_bounds(row, control, "Lowest", "Highest"))
        for other in goals:
            same_control = (other.control.subject, other.control.sectors) == (control.subject, control.sectors)
            if other.scenario == scenario and (same_control or (other.target is target and other.year == year)):
                raise InputError(
                    f"{other.control.source} and {control.source} contradict each other: in one scenario, "
                    "each goal needs its own assumption, and each assumption its own goal."
                )
        goals.append(goal)

    read_rows(book, workbook_format.GOAL_SEEK, problems, read)
    return goals


def read_control(row: Row, words: Vocabulary) -> Control:
    """The Unit tells which sheet the assumption belongs on: a growth sheet, Technology or Local content."""
    source, word = row.address("Variable"), row.text("Variable")
    is_local_content = key(word) == key(LOCAL_CONTENT)
    kinds = LOCAL_UNITS if is_local_content else (*TECHNOLOGY_KINDS, *LOCAL_UNITS)
    if not is_local_content and not matches(row.text("Unit"), kinds):
        variable, sectors = read_variable(row, words), row.means("Sector", words.selection)
        require_priced(source, variable, sectors, words.table)
        return Control(source, variable, sectors, row.means("Unit", unit_of))
    kind = row.means("Unit", lambda unit: one_of(unit, kinds, "unit"))
    inputs = words.imports if is_local_content else row.means("Variable", words.input)
    buyers = row.means("Sector", words.buyer)
    with located(source):
        if kind in LOCAL_UNITS and inputs.members[0] < len(words.table.sectors):
            inputs = words.imports_of(inputs)
        require_can_change(words, kind, buyers, inputs)
    return Control(source, inputs, buyers, kind)


def read_bounds(row: Row, control: Control, *headers: str) -> tuple[float | None, float | None]:
    if isinstance(control.subject, Variable):
        low, high = (read_value(row, header, control.unit, control.subject) for header in headers)
    else:
        low, high = (read_change(row, header, control.unit) for header in headers)
    if low is not None and high is not None and low > high:
        raise InputError(f"{row.address(headers[0])}: {headers[0]} is above {headers[1]}. Swap them.")
    return low, high
