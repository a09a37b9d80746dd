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
from iotxl.inputs.named import Overrides
from iotxl.inputs.shocks import check_analysis
from iotxl.inputs.tables import find_table
from iotxl.jobs.models import open_model
from iotxl.jobs.runs import Runs
from iotxl.reports.render import Report
from iotxl.reports.targets import told
from iotxl.text import counted, figure, listing, quoted

_DIGITS = 6  # of GDP, in the national accounts; the other figures have as many decimal places


def check(book: Book, sheet: str | None = None, year: int | None = None, ranges: Overrides | None = None) -> Report:
    """Say what the book holds. Whatever would stop a projection is raised."""
    if is_model(book) and sheet is None and year is None and not ranges:
        return Report([], [*_check_model(book), "No errors."])
    found = find_table(book, sheet, year, ranges)
    stated = [f"Year: {found.year}"] * bool(found.year) + [f"Units: {found.units}"] * bool(found.units)
    try:
        return Report([], [*found.describe(), *stated, *describe(found.table), "No errors."])
    except IotxlError as error:
        raise type(error)("\n".join([*found.describe(), *stated, str(error)])) from None


def _check_model(book: Book) -> list[str]:
    model, problems = open_model(book), Problems()
    lines = [*model.found.describe(), *describe(model.found.table, force=True)]
    with problems.collect():
        check_analysis(book, model)
    with problems.collect():
        read_coefficient_years(model)
    with problems.collect():
        for run in Runs(model).every():
            outcomes = [outcome for result in run.path for outcome in result.outcomes]
            missed = dict.fromkeys(outcome.source for outcome in outcomes if not outcome.met)
            lines.append(
                f"Scenario {run.scenario.name}: {counted(len(outcomes), 'assumption')}, for "
                f"{listing(result.year for result in run.path)}." + (f" NOT met: {listing(missed)}." if missed else "")
            )
            lines += map(told, run.answers)
    problems.raise_any()
    return [*lines, *model.notes]


def describe(table: Table, force: bool = False) -> list[str]:
    """A table's size, balance and oddities. Raises if it does not balance, or is not productive."""
    multipliers = output_multipliers(balance(table, force=force).table)
    x, gaps = table.output, table.sales - table.output
    worst = int(np.abs(gaps).argmax())
    lines = [
        f"{counted(len(x), 'sector')}. Flows between sectors {figure(table.Z.sum(), 9)}, final demand "
        f"{figure(table.F.sum(), 9)}, value added {figure(table.gdp, 9)}, output {figure(x.sum(), 9)}.",
        "Sales equal costs in every sector."
        if abs(gaps[worst]) <= 1e-9 * x.max()
        else f'The largest gap between sales and costs is {figure(gaps[worst], 3)}, in "{table.sectors[worst]}" '
        f"({float(ratio(abs(gaps[worst]), x[worst], 1.0)):.2%} of its output). A projection closes and logs each gap.",
        f"Output multipliers run from {multipliers.min():.3f} to {multipliers.max():.3f}.",
    ]
    for remark, found in (("Idle, with no output", x == 0), ("Negative value added", table.value_added < 0)):
        if found.any():
            lines.append(f"{remark}: {quoted(table.sectors[i] for i in np.flatnonzero(found))}.")
    if negative := int((table.Z < 0).sum()):
        lines.append(f"Z has {counted(negative, 'negative cell')}. Their signs are kept.")
    if (column := table.import_column) is not None:
        lines.append(f'Imports are the negative column "{table.demand_labels[column]}", so Z includes imported inputs.')
    if table.import_matrix is not None:
        lines.append("Imports are kept by product.")
    return [*lines, *_national_accounts(table)]


def _national_accounts(table: Table) -> list[str]:
    """The figures to compare with those that the statistical office publishes."""
    accounts = table.accounts()
    names = ["Value added", "Taxes on products", "GDP by production", "Final demand", "Exports", "Imports"]
    names += ["GDP by expenditure", "Trade balance"]
    if table.is_complete:
        heading = "National accounts, with GDP at market prices:"
    elif table.import_column is not None:
        heading = "National accounts. Without final users' taxes (FT), GDP is total value added:"
    else:
        heading = (
            "National accounts. Without final users' imports and taxes (FM and FT), GDP is total value added, and "
            "imports and taxes are those on inputs:"
        )
    places = max(0, _DIGITS - len(f"{abs(accounts['GDP']):.0f}"))
    return [heading, *(f"  {name:<20}{accounts[name]:>z20,.{places}f}" for name in names)]
