"""Sheets Price shocks and Ranges, and the settings that analysis needs."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from iotxl import workbook_format
from iotxl.engine.analysis.multipliers import Households
from iotxl.engine.analysis.price_shocks import Shocks, priced_costs
from iotxl.engine.scenarios.indicators import Indicator
from iotxl.engine.scenarios.measures import Measures
from iotxl.engine.scenarios.sensitivity import Range
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.costs import M_ROW, T_ROW, costs_of
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import GDP
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cases import Case, read_cases
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.model import Model
from iotxl.inputs.price_indices import history_deflator, read_price_indices
from iotxl.inputs.settings import Settings
from iotxl.inputs.spending import read_spending
from iotxl.inputs.targets import read_bounds, read_control
from iotxl.text import key
from iotxl.workbook_format import Setting


@dataclass(frozen=True)
class PriceShock:
    """A change in the price of some `costs` (rows of L, M and T) of some sectors, or in their own if there are none."""

    source: str
    sectors: Selection
    costs: tuple[int, ...]
    change: float


def read_price_shocks(book: Book, model: Model, problems: Problems) -> list[Case[PriceShock]]:
    choices = {workbook_format.OWN_PRICE: ()} | priced_costs(model.words.table)

    def shock(row: Row, year: int) -> PriceShock | None:
        sectors = row.means("Sector", model.words.selection)
        costs = row.pick("Price of", choices, "price")
        change = row.share(year)
        if change is None:
            return None
        if change < -1:
            raise InputError(f"{row.address(year)}: a price cannot fall by more than 100%.")
        return PriceShock(row.address(year), sectors, costs, change)

    return read_cases(book, workbook_format.PRICE_SHOCKS, model, problems, shock)


def combined_shocks(shocks: list[PriceShock], table: Table) -> Shocks:
    """The rows of one case together. Where they overlap, the more specific wins."""
    shape = costs_of(table).shape
    own_price = shape[0]  # the row, after the costs, for each sector's own price
    changes = np.full((shape[0] + 1, shape[1]), np.nan)
    for_everyone = np.zeros(shape[0])
    setters: dict[tuple[int, int], PriceShock] = {}
    for shock in sorted(shocks, key=lambda shock: (len(shock.sectors.members), len(shock.costs))):
        _require_cost(shock, table)
        for cell in product(shock.costs or [own_price], shock.sectors.members):
            setter = setters.setdefault(cell, shock)
            _require_agreement(setter, shock)
            changes[cell] = setter.change
        if len(shock.sectors.members) == len(table.sectors):
            for_everyone[list(shock.costs)] = shock.change
    return Shocks(np.nan_to_num(changes[:own_price]), changes[own_price], for_everyone)


def _require_cost(shock: PriceShock, table: Table) -> None:
    paid = np.abs(costs_of(table)[:, list(shock.sectors.members)]).sum(axis=1)
    if len(shock.sectors.members) == len(table.sectors):
        paid[M_ROW] += np.abs(table.FM).sum()
        paid[T_ROW] += np.abs(table.FT).sum()
    if shock.costs and not paid[list(shock.costs)].any():
        raise InputError(f'the table shows no such cost for "{shock.sectors.label}" ({shock.source}). Choose another.')


def _require_agreement(first: PriceShock, second: PriceShock) -> None:
    if first.change == second.change or first.costs != second.costs:
        return
    if not set(first.sectors.members) < set(second.sectors.members):
        raise InputError(f"{first.source} and {second.source} contradict each other: both set one price. Delete one.")


def read_ranges(book: Book, model: Model, problems: Problems) -> list[Range]:
    ranges: list[Range] = []

    def read(row: Row) -> None:
        control = read_control(row, model.words)
        low, high = read_bounds(row, control, "Low", "High")
        for other in ranges:
            if other.control.label == control.label:
                raise InputError(
                    f"{other.control.source} and {control.source} give the same assumption a range. Delete one."
                )
        ranges.append(Range(control, row.needed("Low", low), row.needed("High", high)))

    read_rows(book, workbook_format.RANGES, problems, read)
    return ranges


def check_analysis(book: Book, model: Model) -> None:
    """Raise every problem of the sheets and settings that analysis reads."""
    problems = Problems()
    for read in (read_spending, read_price_shocks, read_ranges):
        read(book, model, problems)
    if history_deflator(book, model.settings):  # otherwise the sheet may be the user's own, in another layout
        read_price_indices(book, model.found.table, problems)
    with problems.collect():
        read_households(model.settings, model.words.table)
    with problems.collect():
        read_result(model)
    problems.raise_any()


def read_households(settings: Settings, table: Table) -> Households:
    income = settings.text(workbook_format.INCOME_ROW)
    column = settings.text(workbook_format.HOUSEHOLD_COLUMN)
    total = settings.number(workbook_format.HOUSEHOLD_INCOME)
    with located(f"Sheet {workbook_format.SETTINGS}"):
        return Households.of(table, income, column, total)


def read_result(model: Model) -> Indicator:
    """The result that sensitivity analysis follows: a target's indicator, or a measure of the whole economy."""
    name = model.settings.text(workbook_format.RESULT)
    for target in model.targets:
        if key(target.indicator.name) == key(name):
            return target.indicator
    measures = Measures(model.words)
    measure = measures.measure(GDP)
    if name:
        with located(model.settings.address(workbook_format.RESULT)):
            measure = measures.measure(name)
    return Indicator(measure.label, measure, model.words.everything)


def read_count(settings: Settings, setting: Setting, default: int, allowed: range) -> int:
    """A setting that is a whole number."""
    value = settings.number(setting)
    if value is None:
        return default
    if not value.is_integer() or int(value) not in allowed:
        raise InputError(
            f"{settings.address(setting)}: {setting.name} must be a whole number from {allowed[0]} to {allowed[-1]:,}."
        )
    return int(value)
