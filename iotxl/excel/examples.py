"""The example's Functions sheet: a live formula for each worksheet function, with its result saved."""

from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table
from iotxl.excel.arguments import Sample
from iotxl.excel.function import Function, Rows
from iotxl.excel.functions import FUNCTIONS
from iotxl.inputs.cells import Area
from iotxl.reports.page import Page, cells
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style
from iotxl.workbook_format import PREFIX

SHEET = "Functions"
_FIRST_INPUT = 6
_ROWS_ABOVE_A_RESULT = 4  # a gap, the usage, the help and the formula
_ROOM_FOR_NOTES = 12  # a result with text can grow when its inputs change


@dataclass(frozen=True)
class Example:
    """A formula, the cells that it fills, and what Python says that they hold."""

    function: Function
    formula: str
    area: Area
    result: Rows


class Examples:
    """The sheet's plan: typed inputs at the top, then one example below another."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._inputs: dict[Sample, Area] = {}
        row = _FIRST_INPUT
        for sample in _samples_on_the_sheet():
            self._inputs[sample] = _area(row, *self._values(sample).shape)
            row = self._inputs[sample].bottom + 1
        self.examples = []
        for function in FUNCTIONS.values():
            example = self._example(function, row + _ROWS_ABOVE_A_RESULT)
            self.examples.append(example)
            row = example.area.bottom + 1
            if isinstance(example.result[-1][0], str):
                row += _ROOM_FOR_NOTES

    def _values(self, sample: Sample) -> Array:
        return np.atleast_2d(np.array(sample.values(self._table), float))

    def _example(self, function: Function, row: int) -> Example:
        words, values = [], list[object]()
        for sample in (argument.example for argument in function.arguments.values()):
            if isinstance(sample, Sample):
                words.append(self._inputs[sample].cells if sample in self._inputs else sample.label)
                values.append(self._values(sample).tolist())
            else:
                words.append(f"{sample:g}" if isinstance(sample, int | float) else f'"{sample or ""}"')
                values.append(sample)
        while values[-1] is None:
            del words[-1], values[-1]
        result = function(*values)
        formula = f"={function.name}({','.join(words)})"
        return Example(function, formula, _area(row, len(result), len(result[0])), result)

    def sheet(self) -> Sheet:
        return Sheet(SHEET, self._draw, is_result=False)

    def _draw(self, page: Page) -> None:
        page.title(
            "Worksheet functions: live examples",
            "Each formula spills from column B. Change sheet Table, or an input below, and the results follow.",
            "They need the iotxl add-in, and are experimental on a Mac. The inputs below are illustrative.",
        )
        page.put(_FIRST_INPUT - 2, 0, "Inputs", "heading")
        page.header(_FIRST_INPUT - 1, ["", *self._table.sectors])
        for sample, area in self._inputs.items():
            page.put(area.top, 0, sample.label)
            if sample.formula:
                for column, value in enumerate(self._values(sample)[0], area.left):
                    page.formula(area.top, column, sample.formula.format(column), value, f"{sample.style} total")
            else:
                page.block(area.top, area.left, self._values(sample), f"{sample.style} input")
        for example in self.examples:
            self._draw_example(page, example)
        page.sheet.set_portrait()
        page.widths(24, then=13, count=12)

    def _draw_example(self, page: Page, example: Example) -> None:
        # Ten digits, so that the file does not depend on the last bits of a machine's arithmetic.
        result = [[v if isinstance(v, str) else float(f"{v:.10g}") for v in row] for row in example.result]
        area = example.area
        page.put(area.top - 3, 0, example.function.usage, "heading")
        page.put(area.top - 2, 0, example.function.help, "note")
        page.across(area.top - 1, 0, ["Formula", example.formula], "bold")
        n = len(self._table.sectors)
        if len(result) >= n and not any(isinstance(row[0], str) for row in result[:n]):
            page.down(area.top, 0, self._table.sectors)
        style = amount_style(np.array([value for row in result for value in row if not isinstance(value, str)]))
        span = cells(area.top, area.left, area.bottom, area.right)
        page.sheet.write_dynamic_array_formula(span, example.formula, page.format(style), result[0][0])
        for i, line in enumerate(result):
            for j, value in enumerate(line):
                if i or j:
                    page.put(area.top + i, area.left + j, value, _style(value, style, j == len(line) - 1))


def _samples_on_the_sheet() -> list[Sample]:
    """The inputs of the examples that are not named ranges of the workbook, each once."""
    every = (argument.example for function in FUNCTIONS.values() for argument in function.arguments.values())
    typed = (sample for sample in every if isinstance(sample, Sample) and not sample.label.startswith(PREFIX))
    return list(dict.fromkeys(typed))


def _style(value: float | str, of_numbers: str, is_last: bool) -> str:
    if isinstance(value, str):
        return "indent" if is_last else "right"
    return of_numbers


def _area(top: int, height: int, width: int) -> Area:
    return Area(SHEET, top, 1, top + height - 1, width)
