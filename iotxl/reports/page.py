"""Drawing on one sheet. Text is always written as text, so a label can never become a formula or a link."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name, xl_range, xl_range_abs, xl_rowcol_to_cell

from iotxl.engine.arrays import Array
from iotxl.reports.styles import STYLES
from iotxl.workbook_format import LISTS

Value = str | float | None
Span = tuple[int, int, int, int]  # top, left, bottom, right; counted from 0, ends included
_LONGEST_TEXT = 32_767


def cell(row: int, column: int) -> str:
    return xl_rowcol_to_cell(row, column)


def cells(top: int, left: int, bottom: int, right: int) -> str:
    return xl_range(top, left, bottom, right)


def sheet_reference(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def label_width(labels: Iterable[str], least: int = 24, most: int = 52) -> float:
    return min(max(least, *(len(label) + 2 for label in labels)), most)


class Page:
    """A worksheet being drawn. `sheet` and `workbook` are XlsxWriter's own objects, for what this class lacks."""

    def __init__(self, workbook: Any, name: str, formats: dict[str, Any]) -> None:
        self.workbook, self.name, self._formats = workbook, name, formats
        self.sheet = workbook.add_worksheet(name)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)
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
        self.put(0, 0, f"{title} ({units})" if units else title, "title")
        for row, note in enumerate(notes, 1):
            self.put(row, 0, note, "note")

    def put(self, row: int, column: int, value: Value, style: str = "text") -> None:
        """Write text, a number or a blank. A number that does not exist shows as "n/a"."""
        look = self.format(style)
        if value is None or value == "":
            self.sheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            if value.startswith("<r>"):  # XlsxWriter would take it for its own rich-text markup
                self.sheet.write_rich_string(row, column, "<", "r", value[2:_LONGEST_TEXT], look)
            else:
                self.sheet.write_string(row, column, value[:_LONGEST_TEXT], look)
        elif math.isfinite(value):
            self.sheet.write_number(row, column, float(value) + 0.0, look)
        else:
            self.sheet.write_string(row, column, "n/a", self.format(f"{style} right"))

    def across(self, row: int, column: int, values: Iterable[Value], style: str = "text") -> None:
        for offset, value in enumerate(values):
            self.put(row, column + offset, value, style)

    def down(self, row: int, column: int, values: Iterable[Value], style: str = "text") -> None:
        for offset, value in enumerate(values):
            self.put(row + offset, column, value, style)

    def block(self, row: int, column: int, values: Array, style: str) -> Span:
        """Write a matrix of numbers, and return where it lies."""
        write, look, finite = self.sheet.write_number, self.format(style), np.isfinite(values).all()
        for i, line in enumerate((values + 0.0).tolist(), row):
            if finite:
                for j, value in enumerate(line, column):
                    write(i, j, value, look)
            else:
                self.across(i, column, line, style)
        return row, column, row + values.shape[0] - 1, column + values.shape[1] - 1

    def formula(self, row: int, column: int, formula: str, value: str | float, style: str = "text") -> None:
        """A live formula with its cached value. Never build `formula` from a user's text."""
        shown = value if isinstance(value, str) else float(value)
        self.sheet.write_formula(row, column, formula, self.format(style), shown)

    def header(self, row: int, labels: Sequence[Value], left: int = 1, column: int = 0) -> None:
        """A header row. The first `left` labels are set to the left; the rest stand over numbers."""
        self.across(row, column, labels[:left], "header left")
        self.across(row, column + left, labels[left:], "header right")

    def records(self, row: int, header: Sequence[str], rows: Iterable[Sequence[Value]], styles: Sequence[str]) -> int:
        """A header and rows below it, with a style for each column. Returns the first free row."""
        for column, (label, style) in enumerate(zip(header, styles, strict=True)):
            is_number = any("num_format" in STYLES[word] for word in style.split()) and "left" not in style
            self.put(
                row,
                column,
                label,
                "header right" if is_number else "header indent" if "indent" in style else "header left",
            )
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
        self.sheet.set_row(row, 15 * min(max(lines, 1), 5) + 3)

    def freeze(self, rows: int, columns: int = 1, wide: bool = False) -> None:
        """Keep the labels in view, on screen and in print. A `wide` sheet prints over several pages across."""
        self.sheet.freeze_panes(rows, columns)
        self.sheet.repeat_rows(rows - 1)
        if wide:
            self.sheet.repeat_columns(0)
            self.sheet.set_print_scale(60)

    def define(self, name: str, span: Span, whole_book: bool = False) -> None:
        own = sheet_reference(self.name)
        self.workbook.define_name(name if whole_book else f"{own}!{name}", f"={own}!{xl_range_abs(*span)}")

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
