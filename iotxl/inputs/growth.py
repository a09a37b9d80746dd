"""A growth sheet: Variable, Sector, Unit, then one column for each window."""

from collections.abc import Sequence

from iotxl.engine.scenarios.scenario import LEVEL, PER_PERIOD, PER_YEAR, UNITS, Assumption, Vocabulary, block_of
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.updating.levels import GDP, IMPORTS
from iotxl.errors import InputError, Problems
from iotxl.inputs.forms import FilledForm, Row
from iotxl.text import key, one_of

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
    assumptions = []
    for row in form:
        if not row.filled_years():
            continue
        variable = sectors = unit = None
        with problems.collect():
            variable = row.means("Variable", words.variable) if words else None
        with problems.collect():
            whole = key(row.text("Variable")) == key(GDP) and not row.text("Sector")
            sectors = (words.selection(ALL) if whole else row.means("Sector", words.selection)) if words else None
        with problems.collect():
            unit = row.means("Unit", unit_of)
        for year in row.filled_years():
            with problems.collect():
                value = read_value(row, year, unit)
                if words and variable and sectors and unit and value is not None and year > years[0]:
                    start = max(earlier for earlier in years if earlier < year)
                    assumption = Assumption(
                        source=row.address(year),
                        variable=variable,
                        sectors=sectors,
                        unit=unit,
                        start=start,
                        year=year,
                        value=float(value),
                    )
                    _check(assumption, words)
                    assumptions.append(assumption)
    return assumptions


def read_value(row: Row, header: str | int, unit: str | None) -> float | None:
    if unit is None:
        return row.number(header)
    if unit == LEVEL:
        return row.amount(header)
    rate = row.share(header, 1 if unit == PER_YEAR else 10)
    if rate is not None and not -1 <= rate <= (10 if unit == PER_YEAR else 1e6):
        fault = "a fall of more than 100%" if rate < 0 else "more growth than any economy has seen"
        raise InputError(f"{row.address(header)}: {100 * rate:g}% is {fault}. Correct it, or state a level.")
    return rate


def _check(row: Assumption, words: Vocabulary) -> None:
    table, variable, sectors = words.table, row.variable, row.sectors
    if variable.label == IMPORTS and variable.block == "costs" and not table.M.any():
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
    if row.value > 0 and variable.block == "demand" and variable.parts == (table.import_column,):
        raise InputError(
            f'{row.source}: "{variable.label}" is a negative column of final demand. Type the level with a minus sign.'
        )
    if variable.label == GDP and sectors.label == ALL and row.value <= 0:
        raise InputError(f"{row.source}: GDP must be above zero.")
    if variable.block == "intensity" and len(sectors.members) > 1:
        raise InputError(f"{row.source}: a level of intensity belongs to one sector. Name one, or state a rate.")
