"""A table in the familiar layout, with live totals and a balance check; and its square matrices."""

from collections.abc import Iterable, Sequence

import numpy as np

from iotxl.codes import shown
from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.arrays import Array
from iotxl.engine.tables.balance import TOLERATED_SHARE, rounding_allowance
from iotxl.engine.tables.table import Table
from iotxl.reports.page import Page, Span, cell, cells, label_width
from iotxl.reports.render import Sheet, sheet_name
from iotxl.reports.styles import RED, amount_style
from iotxl.reports.table_layout import HEADER_ROW as HEADER_ROW
from iotxl.reports.table_layout import TOP as TOP
from iotxl.reports.table_layout import WIDTH, Places, names_above, side_labels
from iotxl.workbook_format import PREFIX, SATELLITE_HEADING

_LEAST_GAP = 1e-6  # the sheet rounds each gap to six places
_RESULT_SHARE = 1e-9  # of sales: the gap that the solvers may leave
_WIDE = 22  # columns that still fit one printed page


def table_sheet(name: str, table: Table, title: str, units: str, note: str = "") -> Sheet:
    """A result table. Its names are scoped to the sheet, so that it can be the base of another run."""
    return Sheet(name, lambda page: draw_table(page, table, title, units, note))


def draw_table(
    page: Page, table: Table, title: str, units: str, note: str = "", *, editable: bool = False, own_names: bool = False
) -> None:
    """Draw a table. An `editable` one is an input, and has the workbook's names unless given its `own_names`."""
    page.title(title, note or "Each row sells to the columns; each column buys from the rows.", units=units)
    drawing = _Drawing(page, table, editable)
    drawing.draw()
    for block, span in drawing.spans.items():
        page.define(PREFIX + block, span, whole_book=editable and not own_names)


class _Drawing:
    """A table being drawn. `spans` gathers where its blocks lie."""

    def __init__(self, page: Page, table: Table, editable: bool) -> None:
        self.page, self.table, self.editable = page, table, editable
        self.at = Places(table)
        self.spans: dict[str, Span] = {}
        self.amount = amount_style(table.output)
        self.total = f"{self.amount} total"
        is_blank = editable and not table.output.any()
        self.has_final_users = table.is_complete or is_blank
        self.heads = ["Sector", *table.sectors, "Total to sectors", *table.demand_labels, "Total final demand"]

    def draw(self) -> None:
        page, table, at = self.page, self.table, self.at
        heads = [*self.heads, "Output (sales)", "Sales less costs"]
        page.header(HEADER_ROW, heads)
        if not self.editable:  # there a name would outlive the code that the user types over
            names_above(page, {1: table.sectors, at.demand_columns[0]: table.demand_labels})
        self._sales()
        self._costs()
        if self.has_final_users:
            self._final_users()
        if table.satellites:
            self._satellites()
        if table.import_matrix is not None or len(table.FM) > 1:
            self._imports_by_product()
        gaps, sales = (cells(TOP, column, at.purchases - 1, column) for column in (at.gap, at.sales))
        _balance_check(page, table, gaps, sales, self.editable)
        first_width = label_width([*shown(table.sectors), *shown(table.value_added_labels)], 32)
        page.widths(first_width, then=_width(table.output.sum()), count=at.gap)
        page.fit_header(HEADER_ROW, heads, WIDTH)
        page.freeze(TOP, wide=at.gap > _WIDE)

    def _block(self, name: str, top: int, left: int, values: Array) -> None:
        style = f"{self.amount} input" if self.editable else self.amount
        self.spans[name] = self.page.block(top, left, values, style)

    def _rows(self, name: str, top: int, labels: Sequence[str], values: Array) -> None:
        """A block that has a column for each sector, with its labels."""
        if self.editable:
            self.page.down(top, 0, labels, "input")
        else:
            side_labels(self.page, top, labels)
        self._block(name, top, 1, values)

    def _sum_across(self, rows: Iterable[int], columns: range, values: Iterable[float]) -> None:
        """For each row, the live sum of some columns, in the column after them."""
        for row, value in zip(rows, values, strict=True):
            formula = f"=SUM({cells(row, columns[0], row, columns[-1])})"
            self.page.formula(row, columns.stop, formula, value, self.total)

    def _sum_down(self, row: int, rows: range, columns: Iterable[int], values: Iterable[float]) -> None:
        """For each column, the live sum of some rows, in `row`."""
        for column, value in zip(columns, values, strict=True):
            formula = f"=SUM({cells(rows[0], column, rows[-1], column)})"
            self.page.formula(row, column, formula, value, self.total)

    def _all_uses(self, rows: Iterable[int], values: Iterable[float]) -> None:
        """For each row, what goes to the sectors plus what goes to final demand."""
        for row, value in zip(rows, values, strict=True):
            formula = f"={cell(row, self.at.to_sectors)}+{cell(row, self.at.to_demand)}"
            self.page.formula(row, self.at.sales, formula, value, self.total)

    def _sales(self) -> None:
        """Z and F, with the totals beside and below them."""
        page, table, at = self.page, self.table, self.at
        to_sectors, to_demand = table.Z.sum(axis=1), table.final_demand
        sales = to_sectors + to_demand
        self._rows("Z", TOP, table.sectors, table.Z)
        self._block("F", TOP, at.demand_columns[0], table.F)
        self._sum_across(at.sector_rows, at.sector_columns, to_sectors)
        self._sum_across(at.sector_rows, at.demand_columns, to_demand)
        self._all_uses(at.sector_rows, sales)
        for row, column, gap in zip(at.sector_rows, at.sector_columns, sales - table.output, strict=True):
            formula = f"=ROUND({cell(row, at.sales)}-{cell(at.costs, column)},6)"
            page.formula(row, at.gap, formula, round(gap, 6) + 0.0, self.amount)
        page.put(at.purchases, 0, "Total from sectors", "total")
        totals = [*table.Z.sum(axis=0), to_sectors.sum(), *table.F.sum(axis=0), to_demand.sum(), sales.sum()]
        self._sum_down(at.purchases, at.sector_rows, range(1, at.gap), totals)

    def _costs(self) -> None:
        """M, T and L, and each sector's costs in all."""
        page, table, at = self.page, self.table, self.at
        if table.import_matrix is None:
            self._rows("M", at.imports, ["Imports"], table.M)
        else:
            page.put(at.imports, 0, "Imports (by product, below)", "total")
            self._sum_down(at.imports, at.product_rows, at.sector_columns, table.M[0])
        self._rows("T", at.taxes, ["Taxes less subsidies on products"], table.T)
        self._rows("L", at.income_rows[0], table.value_added_labels, table.L)
        page.put(at.value_added, 0, "Total value added", "total")
        self._sum_down(at.value_added, at.income_rows, at.sector_columns, table.value_added)
        page.put(at.costs, 0, "Output (costs), or whole column" if self.has_final_users else "Output (costs)", "total")
        self._sum_down(at.costs, range(at.purchases, at.value_added), at.sector_columns, table.output)
        totals = [table.M.sum(), table.T.sum(), *table.L.sum(axis=1), table.gdp, table.output.sum()]
        self._sum_across(range(at.imports, at.costs + 1), at.sector_columns, totals)

    def _final_users(self) -> None:
        """FM and FT, under final demand, and each whole column."""
        table, at = self.table, self.at
        imports, taxes = table.FM.sum(axis=0), table.FT[0]
        if len(table.FM) == 1:
            self._block("FM", at.imports, at.demand_columns[0], table.FM)
        else:
            self._sum_down(at.imports, at.product_rows, at.demand_columns, imports)
        self._block("FT", at.taxes, at.demand_columns[0], table.FT)
        whole = table.F.sum(axis=0) + imports + taxes
        self._sum_down(at.costs, range(at.purchases, at.taxes + 1), at.demand_columns, whole)
        self._sum_across([at.imports, at.taxes, at.costs], at.demand_columns, [imports.sum(), taxes.sum(), whole.sum()])
        self._all_uses([at.imports, at.taxes], [table.M.sum() + imports.sum(), table.T.sum() + taxes.sum()])

    def _satellites(self) -> None:
        """S, and beside it FS: what final users themselves emit or employ."""
        table, at = self.table, self.at
        top = at.satellite_heading + 1
        self.page.put(at.satellite_heading, 0, SATELLITE_HEADING, "heading")
        self._rows("S", top, list(table.satellites), np.array([*table.satellites.values()]))
        if table.final_satellites:
            none = np.zeros(len(at.demand_columns))
            own = np.array([table.final_satellites.get(name, none) for name in table.satellites])
            self._block("FS", top, at.demand_columns[0], own)

    def _imports_by_product(self) -> None:
        """The import matrix, and FM by product, in the same columns as the table above."""
        page, table, at = self.page, self.table, self.at
        top = at.product_rows[0]
        heads = ["Product", *self.heads[1:], "Total of the row"]
        page.put(at.import_heading, 0, "Imports by product", "heading")
        page.header(top - 1, heads)
        page.fit_header(top - 1, heads, WIDTH)
        if self.editable:  # a sector or a column that is renamed above is renamed here
            for row, column, sector in zip(at.product_rows, at.sector_columns, table.sectors, strict=True):
                source = f"={cell(TOP + column - 1, 0)}"
                page.formula(row, 0, source, sector)
                page.formula(top - 1, column, source, sector, "header right")
            for column, label in zip(at.demand_columns, table.demand_labels, strict=True):
                page.formula(top - 1, column, f"={cell(HEADER_ROW, column)}", label, "header right")
        else:
            side_labels(page, top, table.sectors)
        imports = np.zeros(len(table.sectors))
        if table.import_matrix is not None:
            self._block("M", top, 1, table.import_matrix)
            self._sum_across(at.product_rows, at.sector_columns, table.import_matrix.sum(axis=1))
            imports += table.import_matrix.sum(axis=1)
        if len(table.FM) > 1:
            self._block("FM", top, at.demand_columns[0], table.FM)
            self._sum_across(at.product_rows, at.demand_columns, table.FM.sum(axis=1))
            imports += table.FM.sum(axis=1)
        self._all_uses(at.product_rows, imports)


def _width(largest: float) -> float:
    return max(WIDTH, len(f"{largest:,.0f}") + 3)


def _balance_check(page: Page, table: Table, gaps: str, sales: str, editable: bool) -> None:
    """A live verdict in row 3. An input may be off by rounding, and a result only by the computer's own."""
    if editable:
        share, least = TOLERATED_SHARE, round(rounding_allowance(table), 6) + _LEAST_GAP
        good = "Balance check: OK. Sales equal costs in every sector, within rounding."
        bad = " sector(s) off by more than rounding. Press Check table."
    else:
        share, least = _RESULT_SHARE, _LEAST_GAP
        good = "Balance check: OK. Sales equal costs in every sector."
        bad = " sector(s) DO NOT BALANCE."
    count = f"SUMPRODUCT((ABS({gaps})>{share:.9f}*ABS({sales}))*(ABS({gaps})>{least:.6f}))"
    formula = f'=IF({count}=0,"{good}","Balance check: "&{count}&"{bad}")'
    allowed = np.maximum(share * np.abs(table.sales), least)
    off = int((np.abs(table.sales - table.output).round(6) > allowed).sum())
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
    names_above(page, {1: sectors})
    side_labels(page, TOP, sectors)
    page.define(PREFIX + name, page.block(TOP, 1, matrix, "coefficient"))
    if total:
        page.put(TOP + n, 0, total, "total")
        for column, value in enumerate(matrix.sum(axis=0), 1):
            page.formula(
                TOP + n, column, f"=SUM({cells(TOP, column, TOP + n - 1, column)})", value, "coefficient total"
            )
    page.widths(label_width(shown(sectors)), then=WIDTH, count=n)
    page.fit_header(HEADER_ROW, sectors, WIDTH)
    page.freeze(TOP, wide=n > _WIDE)
