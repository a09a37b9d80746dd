"""Keeping what is drawn on a sheet until it is written in bulk.

This is the one place that reaches into XlsxWriter, for the index of a format or a text and for the sheet's extent.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from iotxl.engine.arrays import Array
from iotxl.errors import LimitError
from iotxl.reports import bulk
from iotxl.reports.bulk import Span

Value = str | float | None
_LONGEST_TEXT = 32_767  # that a cell of Excel holds
_PLAIN_FORMULA = re.compile(r"=(?:SUM\(|ROUND\(|[A-Z]+\d|[-+*/:,)\d])+")  # needs no escaping, and no new function


class Canvas:
    """The cells of one of XlsxWriter's sheets. Whatever is drawn last on a cell stays. A `look` is a format."""

    def __init__(self, sheet: Any) -> None:
        self.cells = bulk.Cells()
        self._sheet = sheet
        self._values: dict[tuple[int, int], Value] = {}

    def put(self, row: int, column: int, value: Value, look: Any) -> None:
        """Text, a finite number or a blank."""
        self._set(row, column, value, self._content(value, look))

    def formula(self, row: int, column: int, formula: str, value: str | float, look: Any) -> None:
        if not isinstance(value, str) and math.isfinite(value) and _PLAIN_FORMULA.fullmatch(formula):
            self._set(row, column, value, bulk.arithmetic(look._get_xf_index(), formula[1:], value))
        else:
            self._values[row, column] = value
            self._sheet.write_formula(row, column, formula, look, value)

    def block(
        self, span: Span, values: Array, look: Any, labels: Sequence[Sequence[Value]] = (), label_look: Any = None
    ) -> None:
        """Finite numbers that nobody will change, with any columns of labels before them, where `is_free` allows."""
        top, left, bottom, right = span
        self._extend(top, left)
        self._extend(bottom, right)
        contents = [self._contents(column, label_look) for column in labels]
        self.cells.blocks.append(bulk.Block(span, values, look._get_xf_index(), contents))

    def is_free(self, span: Span) -> bool:
        top, left, bottom, right = span
        for drawn in (self.cells.singles, self._sheet.table):
            if any(left <= column <= right for row in range(top, bottom + 1) for column in drawn.get(row, ())):
                return False
        return not any(_overlap(span, block.span) for block in self.cells.blocks)

    def values(self, span: Span) -> list[Value]:
        """What some cells hold, row by row. Not the labels of a block."""
        top, left, bottom, right = span
        return [self._value(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]

    def _value(self, row: int, column: int) -> Value:
        if (row, column) in self._values:
            return self._values[row, column]
        for block in self.cells.blocks:
            top, left, bottom, right = block.span
            first_number = left + len(block.labels)
            if top <= row <= bottom and first_number <= column <= right:
                return float(block.values[row - top, column - first_number])
        return None

    def _set(self, row: int, column: int, value: Value, content: bulk.Content) -> None:
        self._extend(row, column)
        if row in self._sheet.table:
            self._sheet.table[row].pop(column, None)
        self._values[row, column] = value
        self.cells.singles[row][column] = content

    def _extend(self, row: int, column: int) -> None:
        if self._sheet._check_dimensions(row, column):
            raise LimitError(
                f'Sheet "{self._sheet.name}" would need more rows or columns than Excel has. '
                "Run fewer scenarios or years at a time, or aggregate the table."
            )

    def _content(self, value: Value, look: Any) -> bulk.Content:
        style = look._get_xf_index()
        if value is None or (isinstance(value, str) and not value):
            return bulk.blank(style)
        if isinstance(value, str):
            return bulk.text(style, self._sheet.str_table._get_shared_string_index(value[:_LONGEST_TEXT]))
        return bulk.number(style, value)

    def _contents(self, labels: Sequence[Value], look: Any) -> list[bulk.Content]:
        uses = Counter(labels)
        contents = {label: self._content(label, look) for label in uses}
        # The list of texts states how many cells use it.
        self._sheet.str_table.count += sum(uses[label] - 1 for label in uses if label and isinstance(label, str))
        return [contents[label] for label in labels]


def _overlap(first: Span, second: Span) -> bool:
    top, left, bottom, right = first
    other_top, other_left, other_bottom, other_right = second
    return top <= other_bottom and other_top <= bottom and left <= other_right and other_left <= right
