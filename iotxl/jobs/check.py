"""Checking a table, or a whole model, without writing results."""

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import ratio
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.table import Table
from iotxl.errors import IotxlError, Problems
from iotxl.inputs.cells import Book
from iotxl.inputs.coefficient_years import read_coefficient_years
from iotxl.inputs.model import is_model
from iotxl.inputs.named import Found, Overrides
from iotxl.inputs.shocks import check_analysis
from iotxl.jobs.import_table import symmetric_table_in
from iotxl.jobs.models import open_model
from iotxl.jobs.runs import Runs
from iotxl.progress import Progress, silent
from iotxl.reports.render import Report
from iotxl.reports.targets import told
from iotxl.text import counted, figure, listing, quoted

_DIGITS = 6  # of GDP, in the national accounts; the other figures have as many decimal places
_EXACT = 1e-9  # a gap this small beside the largest output is the computer's rounding
_ACCOUNTS = (
    "Value added",
    "Taxes on products",
    "GDP by production",
    "Final demand",
    "Exports",
    "Imports",
    "GDP by expenditure",
    "Trade balance",
)


def check(
    book: Book,
    sheet: str | None = None,
    year: int | None = None,
    ranges: Overrides | None = None,
    progress: Progress = silent,
) -> Report:
    """Say what the book holds. Whatever would stop a projection is raised."""
    if is_model(book) and sheet is None and year is None and not ranges:
        return Report([], [*_check_model(book, progress), "No errors."])
    found = symmetric_table_in(book, sheet, year, ranges, progress)
    lines = found.describe()
    if found.year:
        lines.append(f"Year: {found.year}")
    if found.units:
        lines.append(f"Units: {found.units}")
    try:
        return Report([], [*lines, *describe(found.table), _verdict(found)])
    except IotxlError as error:
        raise type(error)("\n".join([*lines, str(error)])) from None


def _verdict(found: Found) -> str:
    if not found.cautions:
        return "No errors."
    return "\n".join(["The table can be used, but read this first:", *(f"- {text}" for text in found.cautions)])


def _check_model(book: Book, progress: Progress) -> list[str]:
    model, problems = open_model(book), Problems()
    lines = [*model.found.describe(), *describe(model.found.table, force=True)]
    with problems.collect():
        check_analysis(book, model)
    with problems.collect():
        read_coefficient_years(model)
    with problems.collect():
        for run in Runs(model).every():
            progress(f"Checked scenario {run.scenario.name}")
            outcomes = [outcome for result in run.path for outcome in result.outcomes]
            years = listing(result.year for result in run.path)
            summary = f"Scenario {run.scenario.name}: {counted(len(outcomes), 'assumption')}, for {years}."
            if missed := dict.fromkeys(outcome.source for outcome in outcomes if not outcome.met):
                summary += f" NOT met: {listing(missed)}."
            lines += [summary, *map(told, run.answers)]
    problems.raise_any()
    return [*lines, *model.notes]


def describe(table: Table, force: bool = False) -> list[str]:
    """A table's size, balance, oddities and accounts. Raises if it is empty, unbalanced or not productive."""
    multipliers = output_multipliers(balance(table, force=force).table)
    return [
        f"{counted(len(table.sectors), 'sector')}. Flows between sectors {figure(table.Z.sum(), 9)}, final demand "
        f"{figure(table.F.sum(), 9)}, value added {figure(table.gdp, 9)}, output {figure(table.output.sum(), 9)}.",
        _largest_gap(table),
        f"Output multipliers run from {multipliers.min():.3f} to {multipliers.max():.3f}.",
        *_oddities(table),
        *_national_accounts(table),
    ]


def _largest_gap(table: Table) -> str:
    gaps = table.sales - table.output
    worst = int(np.abs(gaps).argmax())
    if abs(gaps[worst]) <= _EXACT * table.output.max():
        return "Sales equal costs in every sector."
    share = float(ratio(abs(gaps[worst]), table.output[worst], 1.0))
    return (
        f'The largest gap between sales and costs is {figure(gaps[worst], 3)}, in "{table.sectors[worst]}" '
        f"({share:.2%} of its output). A projection closes and logs each gap."
    )


def _oddities(table: Table) -> list[str]:
    lines = []
    for remark, found in (("Idle, with no output", table.output == 0), ("Negative value added", table.value_added < 0)):
        if found.any():
            lines.append(f"{remark}: {quoted(table.sectors[i] for i in np.flatnonzero(found))}.")
    if negative := int((table.Z < 0).sum()):
        lines.append(f"Z has {counted(negative, 'negative cell')}. Their signs are kept.")
    if names := [table.demand_labels[k] for k in table.import_columns]:
        columns = "column" if len(names) == 1 else "columns"
        lines.append(f"Imports are the negative {columns} {quoted(names)}, so Z includes imported inputs.")
    if table.import_matrix is not None:
        lines.append("Imports are kept by product.")
    return lines


def _national_accounts(table: Table) -> list[str]:
    """The figures to compare with those that the statistical office publishes."""
    accounts = table.accounts()
    if table.is_complete:
        heading = "National accounts, with GDP at market prices:"
    elif table.import_columns:
        heading = "National accounts. Without final users' taxes (FT), GDP is total value added:"
    else:
        heading = (
            "National accounts. Without final users' imports and taxes (FM and FT), GDP is total value added, and "
            "imports and taxes are those on inputs:"
        )
    places = max(0, _DIGITS - len(f"{abs(accounts['GDP']):.0f}"))
    return [heading, *(f"  {name:<20}{accounts[name]:>z20,.{places}f}" for name in _ACCOUNTS)]
