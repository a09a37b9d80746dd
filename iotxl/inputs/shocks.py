"""Sheets Impact, Price shocks and Ranges, and the settings that analysis needs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from iotxl import workbook_format
from iotxl.engine.analysis.multipliers import Households
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.measures import Indicator, Measures
from iotxl.engine.scenarios.sensitivity import Range
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import GDP
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.model import BASE, Model
from iotxl.inputs.settings import Settings
from iotxl.inputs.targets import read_bounds, read_lever
from iotxl.limits import MAX_DRAWS
from iotxl.text import key, one_of
from iotxl.workbook_format import Form, Setting

Item = TypeVar("Item")


@dataclass
class Case(Generic[Item]):
    """The rows of a sheet that act together on one scenario's table of one year."""

    name: str
    scenario: str
    year: int
    source: str
    items: list[Item] = field(default_factory=list)


@dataclass(frozen=True)
class Spending:
    sectors: Selection
    amount: float
    imported_share: float


@dataclass(frozen=True)
class PriceShock:
    """A change in the price of some `costs` (rows of L, M and T) of some sectors, or in their own if there are none."""

    source: str
    sectors: Selection
    costs: tuple[int, ...]
    change: float


def _cases(
    book: Book, form: Form, model: Model, problems: Problems, item: Callable[[Row, int], Item | None]
) -> list[Case[Item]]:
    cases: dict[tuple[str, str, int], Case[Item]] = {}

    def read(row: Row) -> None:
        for year in row.filled_years():
            scenario = row.means("Scenario", lambda word: one_of(word, [*model.scenarios, BASE], "scenario"))
            name = row.text("Case") or form.name
            with problems.collect():
                if (found := item(row, year)) is not None:
                    case = Case[Item](name, scenario, year, row.address(year))
                    cases.setdefault((key(name), scenario, year), case).items.append(found)

    read_rows(book, form, problems, read)
    order = list(dict.fromkeys(subject[:2] for subject in cases))
    return [cases[subject] for subject in sorted(cases, key=lambda subject: (order.index(subject[:2]), subject[2]))]


def read_spending(book: Book, model: Model, problems: Problems) -> list[Case[Spending]]:
    def item(row: Row, year: int) -> Spending | None:
        sectors, share = row.means("Sector", model.words.selection), row.share("Imported share") or 0.0
        if not 0 <= share <= 1:
            raise InputError(f"{row.address('Imported share')}: a share must be from 0% to 100%.")
        return None if (amount := row.amount(year)) is None else Spending(sectors, amount, share)

    return _cases(book, workbook_format.IMPACT, model, problems, item)


def read_price_shocks(book: Book, model: Model, problems: Problems) -> list[Case[PriceShock]]:
    variables = model.words.variables
    costs = {workbook_format.OWN_PRICE: ()} | {
        name: v.parts for name, v in variables.items() if v.block == "costs" and name != GDP
    }

    def item(row: Row, year: int) -> PriceShock | None:
        sectors, parts = row.means("Sector", model.words.selection), row.pick("Price of", costs, "price")
        if (change := row.share(year)) is not None and change < -1:
            raise InputError(f"{row.address(year)}: a price cannot fall by more than 100%.")
        return None if change is None else PriceShock(row.address(year), sectors, parts, change)

    return _cases(book, workbook_format.PRICE_SHOCKS, model, problems, item)


def shocked_prices(shocks: list[PriceShock], table: Table) -> tuple[Array, Array]:
    """Price changes of each sector's costs, and of its own price (NaN if not set). The specific row wins."""
    changes = np.full((len(table.L) + 3, len(table.sectors)), np.nan)
    owners: dict[tuple[int, int], PriceShock] = {}
    for shock in sorted(shocks, key=lambda shock: (len(shock.sectors.members), len(shock.costs))):
        for cell in ((row, j) for row in shock.costs or (-1,) for j in shock.sectors.members):
            first = owners.setdefault(cell, shock)
            alike = first.costs == shock.costs and not set(first.sectors.members) < set(shock.sectors.members)
            if alike and first.change != shock.change:
                raise InputError(
                    f"{first.source} and {shock.source} contradict each other: both set one price. Delete one."
                )
            changes[cell] = first.change
    return np.nan_to_num(changes[:-1]), changes[-1]


def read_ranges(book: Book, model: Model, problems: Problems) -> list[Range]:
    ranges: list[Range] = []

    def read(row: Row) -> None:
        lever = read_lever(row, model.words)
        low, high = read_bounds(row, lever, "Low", "High")
        for other in ranges:
            if other.lever.label == lever.label:
                raise InputError(
                    f"{other.lever.source} and {lever.source} give the same assumption a range. Delete one."
                )
        ranges.append(Range(lever, row.needed("Low", low), row.needed("High", high)))

    read_rows(book, workbook_format.RANGES, problems, read)
    return ranges


def check_analysis(book: Book, model: Model) -> None:
    """Raise every problem of the sheets and settings that analysis reads."""
    problems = Problems()
    for read in (read_spending, read_price_shocks, read_ranges):
        read(book, model, problems)
    with problems.collect():
        read_households(model.settings, model.words.table)
    with problems.collect():
        read_result(model)
    problems.raise_any()


def read_households(settings: Settings, table: Table) -> Households:
    income, column = settings.text(workbook_format.INCOME_ROW), settings.text(workbook_format.HOUSEHOLD_COLUMN)
    total = settings.number(workbook_format.HOUSEHOLD_INCOME)
    with located(f"Sheet {workbook_format.SETTINGS}"):
        return Households.of(table, income, column, total)


def read_result(model: Model) -> Indicator:
    """The result that sensitivity analysis follows: a target's indicator, or a measure of the whole economy."""
    name = model.settings.text(workbook_format.RESULT)
    for target in model.targets:
        if key(target.indicator.name) == key(name):
            return target.indicator
    with located(model.settings.address(workbook_format.RESULT) if name else workbook_format.SETTINGS):
        measure = Measures(model.words).measure(name or GDP)
    return Indicator(measure.label, measure, model.words.everything)


def read_count(settings: Settings, setting: Setting, default: int) -> int:
    low, high = (10, MAX_DRAWS) if setting == workbook_format.DRAWS else (0, 2**32)
    value = settings.number(setting)
    if value is not None and not (value.is_integer() and low <= value <= high):
        raise InputError(f"{settings.address(setting)}: {setting.name} must be a whole number from {low} to {high:,}.")
    return default if value is None else int(value)
