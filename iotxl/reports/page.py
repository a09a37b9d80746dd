"""Drawing on one sheet. Text is always written as text, so a label can never become a formula or a link."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name, xl_range, xl_range_abs, xl_rowcol_to_cell

from iotxl.engine.arrays import Array
from iotxl.reports import bulk
from iotxl.reports.bulk import Span as Span
from iotxl.reports.styles import STYLES
from iotxl.workbook_format import LISTS

Value = str | float | None
_LONGEST_TEXT = 32_767  # that a cell of Excel holds
_BULK_FROM = 200  # cells; a smaller block is written as fast one cell at a time
_A4 = 9  # Excel's number for the paper size
_ROW_HEIGHT = 15  # points
_MOST_HEADER_LINES = 5


class _Exact(float):
    """XlsxWriter prints 16 digits of a number. This one gives the 17th too, where it needs it to read back the same."""

    def __format__(self, specification: str) -> str:
        digits = float.__format__(self, specification)
        if float(digits) == self:
            return digits
        return float.__repr__(self)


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
        self.blocks: list[bulk.Block] = []
        self._formats, self._names = formats, names or {}
        self._styles: dict[int, str] = {}  # of `blocks`, by their index in the file
        self._drawn: dict[int, dict[int, Value]] = defaultdict(dict)  # by row and column; not the cells of `blocks`
        self.sheet = workbook.add_worksheet(name)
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
        look = self.format(style)
        self._drawn[row][column] = value
        if value is None or value == "":
            self.sheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            if value.startswith("<r>"):  # XlsxWriter would take it for its own rich-text markup
                self.sheet.write_rich_string(row, column, "<", "r", value[2:_LONGEST_TEXT], look)
            else:
                self.sheet.write_string(row, column, value[:_LONGEST_TEXT], look)
        elif math.isfinite(value):
            self.sheet.write_number(row, column, _Exact(value + 0.0), look)
        else:
            self.sheet.write_string(row, column, "n/a", self.format(f"{style} right"))

    def across(self, row: int, column: int, values: Iterable[Value], style: str = "text") -> None:
        for offset, value in enumerate(values):
            self.put(row, column + offset, value, style)

    def down(self, row: int, column: int, values: Iterable[Value], style: str = "text") -> None:
        for offset, value in enumerate(values):
            self.put(row + offset, column, value, style)

    def block(self, row: int, column: int, values: Array, style: str) -> Span:
        """Write a matrix of numbers, and return where it lies. This is the fast way to write many."""
        span = row, column, row + values.shape[0] - 1, column + values.shape[1] - 1
        if values.size < _BULK_FROM or not self._is_free(span):
            for line, figures in enumerate(values.tolist(), row):
                self.across(line, column, figures, style)
            return span

        missing = ~np.isfinite(values)
        if values.flags.writeable or values.dtype != float or missing.any():
            values = np.where(missing, 0.0, values).astype(float, copy=False)  # a copy, which the caller cannot change
        self.blocks.append(bulk.Numbers(span, values, self._style_index(style)))
        self.put(row, column, values[0, 0], style)  # from two corners, XlsxWriter learns the extent of the sheet
        self.put(span[2], span[3], values[-1, -1], style)
        for i, j in np.argwhere(missing).tolist():
            self.put(row + i, column + j, math.nan, style)
        return span

    def long_list(self, row: int, labels: Sequence[Sequence[Value]], values: Array, style: str) -> Span:
        """Write columns of labels that recur, and a last column of finite numbers, into rows that are still empty."""
        span = row, 0, row + len(values) - 1, len(labels)
        for column, own in enumerate(labels):
            for index in bulk.first_places(own).values():
                self.put(row + index, column, own[index], "left")
        self.put(span[2], span[3], values[-1], style)
        self.blocks.append(bulk.Records(span, labels, values, self._style_index(style)))
        return span

    def _style_index(self, style: str) -> int:
        index = self.format(style)._get_xf_index()
        self._styles[index] = style
        return index

    def _is_free(self, span: Span) -> bool:
        top, left, bottom, right = span
        if any(left <= column <= right for row in range(top, bottom + 1) for column in self._drawn.get(row, ())):
            return False
        taken = (block.span for block in self.blocks)
        return not any(t <= bottom and top <= b and l <= right and left <= r for t, l, b, r in taken)

    def charted(self, span: Span) -> Array:
        """The numbers that a chart will show, with NaN for any other cell.

        A chart stores a copy of its figures, which XlsxWriter takes from the cells that it knows. So this also tells it
        of those that lie in a large block.
        """
        top, left, bottom, right = span
        places = [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
        for block in self.blocks:
            first_row, first_column, last_row, last_column = block.span
            for row, column in places:
                is_inside = first_row <= row <= last_row and first_column <= column <= last_column
                if is_inside and isinstance(block, bulk.Numbers) and column not in self._drawn[row]:
                    self.put(
                        row, column, block.values[row - first_row, column - first_column], self._styles[block.style]
                    )
        found = (self._drawn[row].get(column) for row, column in places)
        return np.array([math.nan if value is None or isinstance(value, str) else value for value in found], float)

    def formula(self, row: int, column: int, formula: str, value: str | float, style: str = "text") -> None:
        """A live formula with its cached value. Never build `formula` from a user's text."""
        if not isinstance(value, str):
            value = float(value)
        self._drawn[row][column] = value
        self.sheet.write_formula(row, column, formula, self.format(style), value)

    def link(self, row: int, column: int, sheet: str, text: str = "", style: str = "link") -> None:
        """A link to another sheet of the report, which shows that sheet's name unless given a `text`."""
        name = self._names.get(sheet, sheet)
        self.sheet.write_url(row, column, f"internal:{sheet_reference(name)}!A1")
        self.put(row, column, text or name, style)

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
