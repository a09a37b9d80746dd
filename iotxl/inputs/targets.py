"""Sheets Policy targets and Goal seek."""

from collections.abc import Mapping, Sequence

from iotxl import workbook_format
from iotxl.engine.scenarios.changes import LOCAL_CONTENT, LOCAL_UNITS
from iotxl.engine.scenarios.goal_seek import Goal
from iotxl.engine.scenarios.levers import Lever
from iotxl.engine.scenarios.measures import AT_LEAST, DIRECTIONS, Indicator, Measures, Target
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.errors import InputError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.changes import read_change, require_imports
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.growth import read_value, unit_of
from iotxl.text import key, listing, one_of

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
            divisor = row.means("Divided by", measures.measure), row.means("Divisor sector", words.selection)
        measure, sectors = row.means("Measure", measures.measure), row.means("Sector", words.selection)
        indicator = Indicator(name, measure, sectors, divisor)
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
        lever = read_lever(row, words)
        goal = Goal(scenario, target, year, lever, *read_bounds(row, lever, "Lowest", "Highest"))
        for other in goals:
            same_lever = (other.lever.variable, other.lever.sectors) == (lever.variable, lever.sectors)
            if other.scenario == scenario and (same_lever or (other.target is target and other.year == year)):
                raise InputError(
                    f"{other.lever.source} and {lever.source} contradict each other: in one scenario, each goal needs "
                    "its own assumption, and each assumption its own goal."
                )
        goals.append(goal)

    read_rows(book, workbook_format.GOAL_SEEK, problems, read)
    return goals


def read_lever(row: Row, words: Vocabulary) -> Lever:
    source, sectors = row.address("Variable"), row.means("Sector", words.selection)
    if key(row.text("Variable")) == key(LOCAL_CONTENT):
        require_imports(words, source)
        return Lever(source, None, sectors, row.means("Unit", lambda word: one_of(word, LOCAL_UNITS, "unit")))
    return Lever(source, row.means("Variable", words.variable), sectors, row.means("Unit", unit_of))


def read_bounds(row: Row, lever: Lever, *headers: str) -> tuple[float | None, float | None]:
    low, high = ((read_value if lever.variable else read_change)(row, header, lever.unit) for header in headers)
    if low is not None and high is not None and low > high:
        raise InputError(f"{row.address(headers[0])}: {headers[0]} is above {headers[1]}. Swap them.")
    return low, high
