"""A table in the familiar layout, with live totals and a balance check; and its square matrices."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.arrays import Array
from iotxl.engine.tables.balance import TOLERATED_SHARE, rounding_allowance
from iotxl.engine.tables.table import Table
from iotxl.reports.page import Page, cell, cells, label_width
from iotxl.reports.render import Sheet, sheet_name
from iotxl.reports.styles import RED, amount_style
from iotxl.workbook_format import PREFIX

HEADER_ROW = 4
TOP = HEADER_ROW + 1
_WIDTH = 12.5
_WIDE = 22  # columns that still fit one printed page


def table_sheet(name: str, table: Table, title: str, units: str, note: str = "") -> Sheet:
    """A result table. Its names are scoped to the sheet, so that it can be the base of another run."""
    return Sheet(name, lambda page: draw_table(page, table, title, units, note))


def draw_table(
    page: Page, table: Table, title: str, units: str, note: str = "", *, editable: bool = False, own_names: bool = False
) -> None:
    """Draw a table. An `editable` one is an input, and has the workbook's names unless given its `own_names`."""
    n, k = table.F.shape
    amount = amount_style(table.output)
    figures, total = (f"{amount} input" if editable else amount), f"{amount} total"
    label = "input" if editable else "text"
    page.title(title, note or "Each row sells to the columns; each column buys from the rows.", units=units)
    bottom = TOP + n - 1
    to_sectors, demand, to_demand, sales, gap = n + 1, n + 2, n + k + 2, n + k + 3, n + k + 4

    heads = ["Sector", *table.sectors, "Total to sectors", *table.demand_labels, "Total final demand"]
    heads += ["Output (sales)", "Sales less costs"]
    page.header(HEADER_ROW, heads)
    page.down(TOP, 0, table.sectors, label)
    spans = {"Z": page.block(TOP, 1, table.Z, figures), "F": page.block(TOP, demand, table.F, figures)}

    def rows(top: int, name: str, labels: Sequence[str], values: Array) -> int:
        page.down(top, 0, labels, label)
        spans[name] = page.block(top, 1, values, figures)
        return top + len(labels)

    purchases = bottom + 1
    first_l = rows(rows(purchases + 1, "M", ["Imports"], table.M), "T", ["Taxes less subsidies on products"], table.T)
    value_added = rows(first_l, "L", table.value_added_labels, table.L)
    costs = value_added + 1
    if table.satellites:
        page.put(costs + 2, 0, "Satellite rows, in their own units", "heading")
        rows(costs + 3, "S", list(table.satellites), np.array(list(table.satellites.values())))
    for name, span in spans.items():
        page.define(PREFIX + name, span, whole_book=editable and not own_names)

    x, u, f, v, l = table.output, table.Z.sum(axis=1), table.final_demand, table.Z.sum(axis=0), table.value_added
    page.put(purchases, 0, "Total from sectors", "total")
    page.down(value_added, 0, ["Total value added", "Output (costs)"], "total")
    for i, (row, column) in enumerate(zip(range(TOP, TOP + n), range(1, n + 1), strict=True)):
        page.formula(row, to_sectors, f"=SUM({cells(row, 1, row, n)})", u[i], total)
        page.formula(row, to_demand, f"=SUM({cells(row, demand, row, to_demand - 1)})", f[i], total)
        page.formula(row, sales, f"={cell(row, to_sectors)}+{cell(row, to_demand)}", u[i] + f[i], total)
        page.formula(
            row, gap, f"=ROUND({cell(row, sales)}-{cell(costs, column)},6)", round(u[i] + f[i] - x[i], 6) + 0.0, amount
        )
        page.formula(purchases, column, f"=SUM({cells(TOP, column, bottom, column)})", v[i], total)
        page.formula(value_added, column, f"=SUM({cells(first_l, column, value_added - 1, column)})", l[i], total)
        page.formula(costs, column, f"=SUM({cells(purchases, column, value_added - 1, column)})", x[i], total)
    for column, value in enumerate([u.sum(), *table.F.sum(axis=0), f.sum(), u.sum() + f.sum()], to_sectors):
        page.formula(purchases, column, f"=SUM({cells(TOP, column, bottom, column)})", value, total)
    for row, value in enumerate([table.M.sum(), table.T.sum(), *table.L.sum(axis=1), l.sum(), x.sum()], purchases + 1):
        page.formula(row, to_sectors, f"=SUM({cells(row, 1, row, n)})", value, total)

    _balance_check(page, table, cells(TOP, gap, bottom, gap), cells(TOP, sales, bottom, sales), editable)
    page.widths(label_width([*table.sectors, *table.value_added_labels], 32), then=_width(x.sum()), count=gap)
    page.fit_header(HEADER_ROW, heads, _WIDTH)
    page.freeze(TOP, wide=gap > _WIDE)


def _width(largest: float) -> float:
    return max(_WIDTH, len(f"{largest:,.0f}") + 3)


def _balance_check(page: Page, table: Table, gaps: str, sales: str, editable: bool) -> None:
    share, least = (TOLERATED_SHARE, round(rounding_allowance(table), 6) + 1e-6) if editable else (1e-9, 1e-6)
    good = f"Balance check: OK. Sales equal costs in every sector{', within rounding' if editable else ''}."
    bad = " sector(s) off by more than rounding. Press Check table." if editable else " sector(s) DO NOT BALANCE."
    count = f"SUMPRODUCT((ABS({gaps})>{share:.9f}*ABS({sales}))*(ABS({gaps})>{least:.6f}))"
    off = int((np.abs(table.sales - table.output).round(6) > np.maximum(share * np.abs(table.sales), least)).sum())
    formula = f'=IF({count}=0,"{good}","Balance check: "&{count}&"{bad}")'
    page.formula(2, 0, formula, f"Balance check: {off}{bad}" if off else good, "bold")
    warning = page.workbook.add_format({"font_color": RED})
    page.sheet.conditional_format(2, 0, 2, 0, {"type": "formula", "criteria": f'=$A$3<>"{good}"', "format": warning})


def matrix_sheets(name: str, table: Table) -> list[Sheet]:
    """The coefficients and the Leontief inverse of a table."""

    def coefficients(page: Page) -> None:
        page.title(f"{name}: input coefficients", "Inputs from the row's sector for each unit of the column's output.")
        draw_matrix(page, table.sectors, table.coefficients, "A", "Total")

    def inverse(page: Page) -> None:
        note = "Output of the row's sector that one unit of final demand for the column's sector calls for."
        page.title(f"{name}: Leontief inverse", note)
        draw_matrix(page, table.sectors, table_system(table).inverse(), "LEONTIEF", "Output multiplier")

    return [
        Sheet(sheet_name(name, " coefficients", " A"), coefficients),
        Sheet(sheet_name(name, " Leontief", " I"), inverse),
    ]


def draw_matrix(page: Page, sectors: Sequence[str], matrix: Array, name: str, total: str = "") -> None:
    """A square matrix, named for the sheet. With a `total` label, its column sums stand below it."""
    n = len(sectors)
    page.header(HEADER_ROW, ["Sector", *sectors])
    page.down(TOP, 0, sectors)
    page.define(PREFIX + name, page.block(TOP, 1, matrix, "coefficient"))
    if total:
        page.put(TOP + n, 0, total, "total")
        for column, value in enumerate(matrix.sum(axis=0), 1):
            page.formula(
                TOP + n, column, f"=SUM({cells(TOP, column, TOP + n - 1, column)})", value, "coefficient total"
            )
    page.widths(label_width(sectors), then=_WIDTH, count=n)
    page.fit_header(HEADER_ROW, sectors, _WIDTH)
    page.freeze(TOP, wide=n > _WIDE)
