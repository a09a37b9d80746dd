"""Making a model workbook, empty or around a table, and adding sheets to one."""

from collections.abc import Sequence

import numpy as np

from iotxl import workbook_format
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.balance import unbalanced_sectors
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, LimitError
from iotxl.inputs.named import Found
from iotxl.jobs.optional_sheets import default_years, empty_form, form_called, growth_sheet, past_years
from iotxl.limits import FIRST_YEAR, LAST_YEAR, MAX_SECTORS, MAX_YEARS
from iotxl.reports.input_sheets import input_table_sheet, lists_sheet, notes_sheet, settings_sheet, start_sheet
from iotxl.reports.render import Report
from iotxl.text import counted, quoted

_ABOUT = "Turns a table and growth assumptions into balanced future tables."
STEPS = (
    "Table: the base year's figures. The balance check at its top says whether sales equal costs.",
    "Settings: the table's year and units.",
    "Growth Baseline: your assumptions. Each sheet named Growth <name> is one scenario.",
    "Press Project on the iotxl tab. Without Excel, run: iotxl project <this file>",
)


def empty_table(n: int) -> Table:
    if not 1 <= n <= MAX_SECTORS:
        raise LimitError(f"A table of {n} sectors cannot be made. Choose from 1 to {MAX_SECTORS:,}.")
    demand = ["Household consumption", "Government consumption", "Capital formation", "Exports"]
    income = ["Compensation of employees", "Other taxes less subsidies", "Gross operating surplus"]
    Z, F, L = np.zeros((n, n)), np.zeros((n, len(demand))), np.zeros((len(income), n))
    return Table(Z, F, L, demand_labels=demand, value_added_labels=income)


def new_model(
    found: Found | None = None,
    source: str = "",
    *,
    sectors: int = 10,
    base_year: int | None = None,
    years: Sequence[int] = (),
    extras: Sequence[str] = (),
) -> Report:
    """The input sheets of a model: around a table that was found in file `source`, or else empty."""
    if found is None:
        table, units, account = empty_table(sectors), "", []
        note = "Type or paste the labels and figures into the boxes."
    else:
        table, units, account = found.table, found.units, found.describe()
        note = f"From {source}, figures as published."
        base_year = base_year or found.year
        if not (table.output.any() or table.sales.any()):
            raise InputError(f"The table in {source} is empty: every sector's output is zero. Enter its figures first.")
    years = sorted(set(years)) or default_years(base_year)
    _check_years(base_year, years)

    sheets = [
        start_sheet("Input-output projection", [_ABOUT], STEPS),
        input_table_sheet(table, "Base table", units or "units as on Settings", note),
        settings_sheet({workbook_format.BASE_YEAR: base_year, workbook_format.UNITS_LABEL: units}),
        growth_sheet("Baseline", years),
    ]
    for form in dict.fromkeys(map(form_called, extras)):
        form_years = past_years(base_year) if form.past_years else years
        sheets.append(empty_form(form, table, form_years, live=not found))
    lines = [*account, f"A model of {counted(len(table.sectors), 'sector')}."]
    if found:
        sheets.append(notes_sheet("Source", f"What was read from {source}", account))
        lines.append(_balance_line(table))
    sheets.append(lists_sheet(Vocabulary(table), live=True))
    lines.append(f"Base year {base_year}: check it on Settings." if base_year else "Type the base year on Settings.")
    return Report(sheets, [*lines, "Then type your assumptions on Growth Baseline."])


def _check_years(base_year: int | None, years: Sequence[int]) -> None:
    for year in (base_year or FIRST_YEAR, *years):
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise InputError(f"{year} is not a year. Give four digits, such as 2030.")
    if (base_year and years[0] <= base_year) or len(years) > MAX_YEARS:
        raise InputError(f"Give at most {MAX_YEARS} years, all after the base year, {base_year}.")


def _balance_line(table: Table) -> str:
    if off := unbalanced_sectors(table):
        return (
            f"The table does NOT balance for {quoted(table.sectors[i] for i in off)}. "
            'Correct it, or set "Balance base table" to yes.'
        )
    return f"It balances within rounding: the largest gap is {np.abs(table.sales - table.output).max():.3g}."
