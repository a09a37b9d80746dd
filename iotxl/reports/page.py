"""Drawing on one sheet. Text is always written as text, so a label can never become a formula or a link."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name, xl_range, xl_range_abs, xl_rowcol_to_cell

from iotxl.engine.arrays import Array
from iotxl.reports.bulk import Span as Span
from iotxl.reports.canvas import Canvas
from iotxl.reports.canvas import Value as Value
from iotxl.reports.styles import STYLES
from iotxl.workbook_format import LISTS

_BULK_FROM = 50  # cells; a smaller block is written as fast one cell at a time
_A4 = 9  # Excel's number for the paper size
_ROW_HEIGHT = 15  # points
_MOST_HEADER_LINES = 5


def cell(row: int, column: int) -> str:
    return xl_rowcol_to_cell(row, column)


def cells(top: int, left: int, bottom: int, right: int) -> str:
    return xl_range(top, left, bottom, right)


def sheet_reference(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def label_width(labels: Iterable[str], least: int = 24, most: int = 52) -> float:
    longest = max(map(len, labels), default=0)
    return min(max(least, longest + 2), most)


def _header_style(style: str) -> str:
    """The style of the header over cells of this style."""
    is_number = any("num_format" in STYLES[word] for word in style.split())
    if is_number and "left" not in style:
        return "header right"
    if "indent" in style:
        return "header indent"
    return "header left"


class Page:
    """A worksheet being drawn. `sheet` and `workbook` are XlsxWriter's own objects, for what this class lacks.

    `formats` are shared by the workbook's pages. `names` gives the present name of each sheet that a link may lead to.
    """

    def __init__(
        self, workbook: Any, name: str, formats: dict[str, Any], names: Mapping[str, str] | None = None
    ) -> None:
        self.workbook, self.name = workbook, name
        self._formats, self._names = formats, names or {}
        self.sheet = workbook.add_worksheet(name)
        self.canvas = Canvas(self.sheet)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(_A4)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.sheet.set_footer("&L&A&RPage &P of &N")

    def format(self, style: str) -> Any:
        if style not in self._formats:
            properties = {name: value for word in style.split() for name, value in STYLES[word].items()}
            self._formats[style] = self.workbook.add_format(properties)
        return self._formats[style]

    def title(self, title: str, *notes: str, units: str = "") -> None:
        """The title in row 1, and a note in each row below it."""
        if units:
            title = f"{title} ({units})"
        self.put(0, 0, title, "title")
        for row, note in enumerate(notes, 1):
            self.put(row, 0, note, "note")

    def put(self, row: int, column: int, value: Value, style: str = "text") -> None:
        """Write text, a number or a blank. A number that does not exist shows as "n/a"."""
        if value is not None and not isinstance(value, str) and not math.isfinite(value):
            value, style = "n/a", f"{style} right"
        self.canvas.put(row, column, value, self.format(style))

    def across(self, row: int, column: int, values: Iterable[Value], style: str = "text") -> None:
        for offset, value in enumerate(values):
            self.put(row, column + offset, value, style)

    def down(self, row: int, column: int, values: Iterable[Value], style: str = "text") -> None:
        for offset, value in enumerate(values):
            self.put(row + offset, column, value, style)

    def block(self, row: int, column: int, values: Array, style: str) -> Span:
        """Write a matrix of numbers, and return where it lies. This is the fast way to write many."""
        span = row, column, row + values.shape[0] - 1, column + values.shape[1] - 1
        if values.size < _BULK_FROM or not self.canvas.is_free(span):
            for line, figures in enumerate(values.tolist(), row):
                self.across(line, column, figures, style)
            return span

        missing = ~np.isfinite(values)
        if values.flags.writeable or values.dtype != float or missing.any():
            values = np.where(missing, 0.0, values).astype(float, copy=False)  # a copy, which the caller cannot change
        self.canvas.block(span, values, self.format(style))
        for i, j in np.argwhere(missing).tolist():
            self.put(row + i, column + j, math.nan, style)
        return span

    def long_list(self, row: int, labels: Sequence[Sequence[Value]], values: Array, style: str) -> Span:
        """Write columns of labels that recur, and a last column of finite numbers, into rows that are still empty."""
        span = row, 0, row + len(values) - 1, len(labels)
        self.canvas.block(span, values[:, None], self.format(style), labels, self.format("left"))
        return span

    def numbers(self, span: Span) -> Array:
        """The numbers that some cells hold, row by row, with NaN for any other cell."""
        found = self.canvas.values(span)
        return np.array([math.nan if value is None or isinstance(value, str) else value for value in found], float)

    def formula(self, row: int, column: int, formula: str, value: str | float, style: str = "text") -> None:
        """A live formula with its cached value. Never build `formula` from a user's text."""
        if not isinstance(value, str):
            value = float(value)
        self.canvas.formula(row, column, formula, value, self.format(style))

    def link(self, row: int, column: int, sheet: str, text: str = "", style: str = "link") -> None:
        """A link to another sheet of the report, which shows that sheet's name unless given a `text`."""
        name = self._names.get(sheet, sheet)
        self.sheet.write_url(row, column, f"internal:{sheet_reference(name)}!A1", self.format(style), text or name)

    def header(self, row: int, labels: Sequence[Value], left: int = 1, column: int = 0) -> None:
        """A header row. The first `left` labels are set to the left; the rest stand over numbers."""
        self.across(row, column, labels[:left], "header left")
        self.across(row, column + left, labels[left:], "header right")

    def records(self, row: int, header: Sequence[str], rows: Iterable[Sequence[Value]], styles: Sequence[str]) -> int:
        """A header and rows below it, with a style for each column. Returns the first free row."""
        for column, (label, style) in enumerate(zip(header, styles, strict=True)):
            self.put(row, column, label, _header_style(style))
        for row, record in enumerate(rows, row + 1):  # noqa: B020
            for column, (value, style) in enumerate(zip(record, styles, strict=True)):
                self.put(row, column, value, style)
        return row + 1

    def widths(self, *widths: float, then: float | None = None, count: int = 0) -> None:
        """Widths of the first columns, and of `count` more."""
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        if then and count:
            self.sheet.set_column(len(widths), len(widths) + count - 1, then)

    def fit_header(self, row: int, labels: Iterable[str], width: float) -> None:
        """Make a row tall enough for its wrapped labels, up to five lines."""
        lines = max(math.ceil(1.25 * len(label) / (width - 1)) for label in labels)
        self.sheet.set_row(row, _ROW_HEIGHT * min(max(lines, 1), _MOST_HEADER_LINES) + 3)

    def freeze(self, rows: int, columns: int = 1, wide: bool = False) -> None:
        """Keep the labels in view, on screen and in print. A `wide` sheet prints over several pages across."""
        self.sheet.freeze_panes(rows, columns)
        self.sheet.repeat_rows(rows - 1)
        if wide:
            self.sheet.repeat_columns(0)
            self.sheet.set_print_scale(60)

    def one_page(self, bottom: int, right: int) -> None:
        """Print the sheet as far as this row and column, upright on one page."""
        self.sheet.set_portrait()
        self.sheet.print_area(0, 0, bottom, right)
        self.sheet.fit_to_pages(1, 1)

    def define(self, name: str, span: Span, whole_book: bool = False) -> None:
        own = sheet_reference(self.name)
        if not whole_book:
            name = f"{own}!{name}"
        self.workbook.define_name(name, f"={own}!{xl_range_abs(*span)}")

    def drop_down(self, span: Span, choices: Sequence[str] | int) -> None:
        """Offer fixed words, or a column of the workbook's sheet of lists. Other entries stay allowed."""
        source: str | list[str]
        if isinstance(choices, int):
            # INDIRECT keeps this sheet free of references to others, so it can be copied between workbooks.
            letter = xl_col_to_name(choices)
            start = f"{sheet_reference(LISTS)}!{letter}"
            source = f'=INDIRECT("{start}2:{letter}"&COUNTA(INDIRECT("{start}:{letter}")))'
        else:
            source = list(choices)
        self.sheet.data_validation(*span, {"validate": "list", "source": source, "show_error": False})
