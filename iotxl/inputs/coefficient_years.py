"""The setting that chooses which tables get coefficient and Leontief sheets."""

import re

from iotxl.errors import InputError
from iotxl.inputs.model import Model
from iotxl.text import key, listing, quoted
from iotxl.workbook_format import COEFFICIENT_SHEETS, EVERY_YEAR, LAST_YEAR_ONLY, NO_YEAR

_SYNONYMS = {"": EVERY_YEAR, "all": EVERY_YEAR, "all years": EVERY_YEAR, "last": LAST_YEAR_ONLY, "no": NO_YEAR}
_YEAR = r"\d{4}"
_YEARS = rf"{_YEAR}(?:(?:[ ,;.]|and)+{_YEAR})*"  # where the decimal mark is a comma, 2020,2025 arrives as 2020.2025


def read_coefficient_years(model: Model) -> set[tuple[str, int]]:
    """The scenario and year of each table that gets the two sheets. Without the setting, that is every table."""
    years = table_years(model)
    every = {(scenario, year) for scenario, own in years for year in own}
    typed = model.settings.text(COEFFICIENT_SHEETS)
    word = _SYNONYMS.get(key(typed), key(typed))
    if word == EVERY_YEAR:
        return every
    if word == LAST_YEAR_ONLY:
        return {(scenario, own[-1]) for scenario, own in years[1:]}
    if word == NO_YEAR:
        return set()

    where = model.settings.address(COEFFICIENT_SHEETS)
    if not re.fullmatch(_YEARS, word):
        raise InputError(
            f'{where}: {COEFFICIENT_SHEETS.name} cannot be "{typed}". Choose '
            f"{quoted(COEFFICIENT_SHEETS.examples, last='or')}, or list years with a comma and a space: 2025, 2030."
        )
    listed = {int(year) for year in re.findall(_YEAR, word)}
    known = {year for _, year in every}
    if unknown := sorted(listed - known):
        raise InputError(
            f"{where}: no scenario has a table for {listing(unknown, last='or')}. "
            f"Choose among {listing(sorted(known))}, or add that year to a growth sheet."
        )
    return {(scenario, year) for scenario, year in every if year in listed}


def table_years(model: Model) -> list[tuple[str, list[int]]]:
    """The base, then each scenario, with the years of its tables. A scenario also has those that it inherits."""
    base = model.projector.base
    years = [(base.scenario, [base.year])]
    for name, scenario in model.scenarios.items():
        lineage = [scenario]
        while lineage[-1].parent:
            lineage.append(model.scenarios[lineage[-1].parent])
        whole = lineage.pop()
        for child in reversed(lineage):
            whole = child.inheriting(whole)
        years.append((name, model.projector.years(whole)))
    return years
