"""Worksheet functions that balance, invert, project and check."""

import math
from typing import Any

import numpy as np

from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.arrays import Array, as_vector
from iotxl.engine.solvers.ras import ras
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.balance import balance, unbalanced_sectors
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.update import update
from iotxl.engine.updating.window import METHODS
from iotxl.errors import InputError, IotxlError
from iotxl.excel.arguments import Number, Numbers, Sample, Word
from iotxl.excel.function import Rows, worksheet_function
from iotxl.excel.functions.shared import BLOCKS, FLOWS, SYSTEM, checked_system, checked_table
from iotxl.text import listing

_LONGEST_PERIOD = 200  # years; a larger number is a calendar year
# From these rates on, the user has most likely typed 3 for 3%, or a factor such as 1.03.
_HIGHEST_YEARLY_RATE, _HIGHEST_WHOLE_CHANGE = 1, 10
_EXACT = 1e-9  # a gap below this share of a sector's costs is only the computer's arithmetic


def _padded(rows: list[list[Any]]) -> Rows:
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]


@worksheet_function(
    matrix=Numbers("The starting matrix. Its zeros and signs are kept.", FLOWS),
    row_totals=Numbers(
        "What each row must add up to, as a row or a column.", Sample("Row totals", lambda _: [178, 93, 76, 209, 375])
    ),
    col_totals=Numbers(
        "What each column must add up to. Their sum must equal that of row_totals.",
        Sample("Column totals", lambda _: [112, 138, 102, 301, 278]),
    ),
    fixed=Numbers(
        "A range of the same shape as matrix. A number, 0 too, is the value that its cell must take. A blank is free.",
        blank=math.nan,
        may_be_empty=True,
    ),
    tolerance=Number("How closely each total is met, relative to its size. Default: 1E-9."),
)
def RAS(
    matrix: Array, row_totals: Array, col_totals: Array, fixed: Array | None = None, tolerance: float = 1e-9
) -> Array:
    """Scales a matrix by rows and columns until it has the given totals. Negative cells are allowed (GRAS)."""
    return np.asarray(ras(matrix, row_totals, col_totals, fixed, tolerance).matrix)


@worksheet_function(**SYSTEM)
def LEONTIEF(matrix: Array, gross_output: Array | None = None) -> Array:
    """The Leontief inverse: the output of the row's sector that one unit of final demand for the column's calls for."""
    return checked_system(matrix, gross_output).inverse()


def _growth(what: str, otherwise: str, example: Sample | None = None) -> Numbers:
    return Numbers(
        f"Growth of {what}, such as 3%: a year if years is given, otherwise in all. "
        f"One rate, or one for each sector. {otherwise}",
        example,
        blank=math.nan,
        may_be_empty=example is None,
    )


@worksheet_function(
    **BLOCKS,
    demand_growth=_growth(
        "final demand",
        "A blank cell states nothing.",
        Sample("Growth of final demand", lambda _: [0.15, 0.2, 0.3, 0.2, 0.15], "rate"),
    ),
    value_added_growth=_growth("value added", "Left out or blank, it follows output."),
    import_growth=_growth("imported inputs", "Left out or blank, they follow output."),
    years=Number("The years over which the rates compound. Left out, each rate is the whole change."),
    method=Word('"joint" (the default) or "hybrid".', choices=METHODS),
)
def IOPROJECT(
    Z: Array,
    F: Array,
    L: Array,
    M: Array,
    demand_growth: Array,
    value_added_growth: Array | None = None,
    import_growth: Array | None = None,
    years: float | None = None,
    method: str = METHODS[0],
    T: Array | None = None,
) -> Rows:
    """Projects a table by growth rates. Spills the new Z with F to its right; below them L, M, T and output;
    and last, every adjustment that was made to your numbers.
    """
    if years is not None and not 0 < years <= _LONGEST_PERIOD:
        raise InputError(f"years is {years:g}. Give the length of the period, such as 10, not a calendar year.")
    start = balance(checked_table(Z, F, L, M, T))
    base = start.table
    if import_growth is not None and np.nan_to_num(import_growth).any() and not base.M.any():
        raise InputError("import_growth is given, but M holds no imports. Leave it out.")
    result = update(
        base,
        _grown(base, base.final_demand, demand_growth, "demand_growth", years),
        _grown(base, base.value_added, value_added_growth, "value_added_growth", years),
        _grown(base, base.M[0], import_growth, "import_growth", years),
        method=method,
    )
    rows = _table_rows(result.table, with_taxes=T is not None)
    return _padded(rows + _adjustment_rows([*result.adjustments, *start.adjustments], width=len(rows[0])))


def _table_rows(table: Table, with_taxes: bool) -> Rows:
    """Z with F to its right. Each row below them has its label on its right."""
    rows = np.hstack([table.Z, table.F]).tolist()
    rows += [[*row, "Value added"] for row in table.L.tolist()]
    rows.append([*table.M[0].tolist(), "Imports"])
    if with_taxes:
        rows.append([*table.T[0].tolist(), "Taxes on products"])
    rows.append([*table.output.tolist(), "Output"])
    return rows


def _adjustment_rows(changes: list[Adjustment], width: int) -> Rows:
    rows: Rows = [["Adjustments", len(changes)]]
    if not changes:
        return rows
    # Excel cuts text off at a spilled neighbour, even an empty one, so long text goes in the last column.
    header = ["Variable", "Sector", "Before", "After"]
    gap = [""] * (width - len(header) - 1)
    rows.append([*header, *gap, "Reason"])
    for change in changes:
        rows.append([change.variable, change.sector, change.before, change.after, *gap, change.reason])
    return rows


def _grown(table: Table, now: Array, growth: Array | None, name: str, years: float | None) -> Any:
    """The level that each stated rate leads to: for all sectors, or by sector where some rates are blank."""
    if growth is None:
        return None
    if growth.size == 1:
        rates = np.full(len(now), growth.item())
    else:
        rates = as_vector(growth, name, len(now), blanks=True)
    too_high = _HIGHEST_YEARLY_RATE if years else _HIGHEST_WHOLE_CHANGE
    for item, rate in enumerate(rates, 1):
        if rate < -1 or rate >= too_high:
            where = name if growth.size == 1 else f"{name}, item {item},"
            raise InputError(f"{where} is {rate:g}, which means {rate:.0%}. Give a percentage, such as 3% or 0.03.")
    levels = now * (1 + rates) ** (years or 1)
    is_stated = ~np.isnan(rates)
    if is_stated.all():
        return levels
    return {table.sectors[i]: levels[i] for i in np.flatnonzero(is_stated)}


@worksheet_function(**BLOCKS)
def IOCHECK(Z: Array, F: Array, L: Array, M: Array | None = None, T: Array | None = None) -> Rows:
    """Checks that a table balances. The first cell is OK or NOT OK. Each sector's sales, costs and gap follow."""
    table = checked_table(Z, F, L, M, T)
    unbalanced = unbalanced_sectors(table)
    lines: Rows = []
    for i, (sales, costs) in enumerate(zip(table.sales, table.output, strict=True)):
        if i in unbalanced:
            status = "NOT OK"
        elif abs(sales - costs) > _EXACT * abs(costs):
            status = "Rounding"
        else:
            status = "OK"
        lines.append([i + 1, sales, costs, sales - costs, status])
    verdict, reason = _verdict(table, is_exact=all(line[-1] == "OK" for line in lines))
    return [[verdict, "", "", "", reason], ["Sector", "Sales", "Costs", "Gap", "Status"], *lines]


def _verdict(table: Table, is_exact: bool) -> tuple[str, str]:
    if unbalanced := unbalanced_sectors(table):
        return "NOT OK", f"Rounding does not explain the gap in sector {listing(i + 1 for i in unbalanced)}."
    try:
        table_system(balance(table).table)
    except IotxlError as error:
        return "NOT OK", str(error)
    if is_exact:
        return "OK", "Sales equal costs in every sector."
    return "OK", "Sales equal costs in every sector, within rounding."
