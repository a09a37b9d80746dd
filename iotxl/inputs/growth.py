"""A growth sheet: Variable, Sector, Unit, then one column for each window."""

from collections.abc import Iterator, Sequence

from iotxl.engine.scenarios.jobs import satellites_of
from iotxl.engine.scenarios.scenario import (
    APPLIES_TO,
    EACH,
    FREE,
    LEVEL,
    PER_PERIOD,
    PER_YEAR,
    TOTAL,
    UNITS,
    Assumption,
    Variable,
    Vocabulary,
    block_of,
)
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.variables import GDP, IMPORTS
from iotxl.errors import InputError, Problems
from iotxl.inputs.forms import FilledForm, Row
from iotxl.inputs.prices import check_price, read_proceeds, read_variable
from iotxl.labels import INVENTORIES
from iotxl.text import choose, key, matches, one_of

_UNIT_WORDS = {
    **dict.fromkeys(("per annum", "p.a.", "pa", "annual", "yearly", "a year", "/year"), PER_YEAR),
    **dict.fromkeys(("per window", "period"), PER_PERIOD),
    "levels": LEVEL,
}


def unit_of(word: str) -> str:
    word = word.replace("-", " ").replace("_", " ")
    return _UNIT_WORDS.get(key(word)) or one_of(word, UNITS, "unit")


def read_growth(
    form: FilledForm, words: Vocabulary | None, years: Sequence[int], problems: Problems
) -> list[Assumption]:
    """A sheet's assumptions. `years` are the base year and the ends of all the scenario's windows.

    Without a vocabulary, because the table could not be read, the rest of the sheet is still checked.
    """
    return [assumption for row in form if row.filled_years() for assumption in _read_row(row, words, years, problems)]


def _read_row(row: Row, words: Vocabulary | None, years: Sequence[int], problems: Problems) -> Iterator[Assumption]:
    variable = sectors = unit = outlet = proceeds = None
    applies_to = ""
    free_years = [year for year in row.filled_years() if _says_free(row, year)]
    with problems.collect():
        needs_unit = row.text("Unit") or free_years != row.filled_years()
        unit = row.means("Unit", unit_of) if needs_unit else PER_YEAR
    if row.text("Applies to"):
        with problems.collect():
            applies_to = row.means("Applies to", lambda word: one_of(word, APPLIES_TO, "choice for Applies to"))
    if words:
        with problems.collect():
            variable = read_variable(row, words)
            proceeds = read_proceeds(row, variable, words)
        with problems.collect():
            is_gdp_alone = key(row.text("Variable")) == key(GDP) and not row.text("Sector")
            sectors = words.everything if is_gdp_alone else row.means("Sector", words.selection)
        if row.text("Outlet"):
            with problems.collect():
                outlet = row.means("Outlet", lambda word: _outlet(word, words))

    for year in row.filled_years():
        with problems.collect():
            value = 0.0 if year in free_years else read_value(row, year, unit, variable)
            if not (words and variable and sectors and unit) or value is None or year <= years[0]:
                continue
            assumption = Assumption(
                source=row.address(year),
                variable=variable,
                sectors=sectors,
                unit=unit,
                start=max(earlier for earlier in years if earlier < year),
                year=year,
                value=float(value),
                applies_to=applies_to,
                outlet=outlet,
                proceeds=proceeds,
                is_free=year in free_years,
            )
            if not assumption.is_free:
                _check_columns(row, assumption)
                _check_value(assumption, words)
            yield assumption


def _says_free(row: Row, year: int) -> bool:
    cell = row.grid.cell(row.index, row.years[year])
    return isinstance(cell, str) and key(cell) == FREE


def _outlet(word: str, words: Vocabulary) -> int:
    labels = words.table.demand_labels
    if any(INVENTORIES.fits(label) for label in matches(word, labels)):
        raise InputError("inventories cannot be an outlet: they cannot grow for ever. Name exports or another market.")
    return choose(word, words.outlets(), "outlet")


def _check_columns(row: Row, stated: Assumption) -> None:
    if stated.outlet is not None and not stated.is_size:
        raise InputError(f"{row.address('Outlet')}: only Output, Value added and GDP have an outlet. Clear the cell.")
    if stated.variable.is_price:
        if stated.applies_to == TOTAL:
            raise InputError(f"{row.address('Applies to')}: prices and tax rates have no total. Clear the cell.")
        return
    is_one_figure = len(stated.sectors.members) == len(stated.variable.parts) == 1
    if stated.applies_to == EACH and stated.unit == LEVEL and not is_one_figure:
        raise InputError(f"{row.address('Applies to')}: a level is always a total. Clear the cell, or state a rate.")
    if stated.applies_to == TOTAL and stated.variable.block == "intensity" and not is_one_figure:
        raise InputError(f"{row.address('Applies to')}: intensities have no total. Clear the cell.")


def read_value(row: Row, header: str | int, unit: str | None, variable: Variable | None) -> float | None:
    if unit is None or (unit == LEVEL and variable is None):
        return row.number(header)
    if unit == LEVEL and variable and variable.is_tax:
        return row.share(header)
    if unit == LEVEL:
        return row.amount(header)
    rate = row.share(header, 1 if unit == PER_YEAR else 10)
    if rate is not None and not -1 <= rate <= (10 if unit == PER_YEAR else 1e6):
        fault = "a fall of more than 100%" if rate < 0 else "more growth than any economy has seen"
        raise InputError(f"{row.address(header)}: {100 * rate:g}% is {fault}. Correct it, or state a level.")
    return rate


def _check_value(row: Assumption, words: Vocabulary) -> None:
    if row.variable.is_price:
        check_price(row, words.table)
    elif row.variable.block == "productivity":
        if row.value <= (0 if row.unit == LEVEL else -1):
            raise InputError(f"{row.source}: productivity must stay above zero. Correct it.")
    elif row.variable.block == "satellite":
        if row.unit == LEVEL and row.value < 0 <= satellites_of(words.table)[row.cells].sum():
            raise InputError(f"{row.source}: {row.variable.label} cannot be negative. State zero or more.")
    else:
        _check_level(row, words)


def _check_level(row: Assumption, words: Vocabulary) -> None:
    table, variable, sectors = words.table, row.variable, row.sectors
    if (variable.block, variable.label) == ("costs", IMPORTS) and IMPORTS not in words.outlets():
        negative = [label for label, column in zip(table.demand_labels, table.F.T, strict=True) if column.sum() < 0]
        if negative:
            raise InputError(
                f"{row.source}: this table has no row of imported inputs. If imports are the negative column "
                f'"{negative[-1]}" of final demand, use that as the variable.'
            )
    if row.unit != LEVEL:
        return
    unsigned = variable.block in ("output", "intensity") or (variable.block, variable.label) == ("costs", IMPORTS)
    if unsigned and row.value < 0 <= block_of(table, variable.block)[row.cells].sum():
        raise InputError(f"{row.source}: {variable.label.lower()} cannot be negative. State zero or more.")
    if row.value > 0 and variable.block == "demand" and set(variable.parts) <= set(table.import_columns):
        raise InputError(
            f'{row.source}: "{variable.label}" is a negative column of final demand. Type the level with a minus sign.'
        )
    if variable.label == GDP and sectors.label == ALL and row.value <= 0:
        raise InputError(f"{row.source}: GDP must be above zero.")
    if variable.block == "intensity" and len(sectors.members) > 1:
        raise InputError(f"{row.source}: a level of intensity belongs to one sector. Name one, or state a rate.")
