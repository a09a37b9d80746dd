"""A form written in Python, as the cells of a sheet: a header in the first row, then one statement a row."""

import datetime
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

from iotxl.engine.arguments import kind_of
from iotxl.engine.arrays import label_text
from iotxl.errors import InputError
from iotxl.inputs.cells import Cell, Fault


def cells_of(form: object, name: str) -> list[list[Cell]]:
    """A DataFrame, a list of rows under their header, a dict for each row, or a dict of columns."""
    return [[cell_of(value) for value in row] for row in _rows(form, name)]


def cell_of(value: object) -> Cell:
    """What a cell would hold. A value that no cell can hold is a Fault, so its reader says where it stands."""
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, Real | Decimal) and not isinstance(value, np.timedelta64):
        return _number(value)
    if isinstance(value, tuple) and all(isinstance(part, str) for part in value):
        return label_text(value)
    if isinstance(value, datetime.date | np.datetime64):
        return Fault("holds a date. Give a year as a number, such as 2030")
    return Fault(f"holds {value!r:.60}. Give a number or text")


def _number(value: Real | Decimal) -> Cell:
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if math.isinf(number):
        return Fault("holds an infinite number. Give a finite one")
    return None if math.isnan(number) else number


def is_line(value: object) -> bool:
    """Whether a value is a row or a column of values, in order."""
    is_single = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_single and not isinstance(value, Mapping | set | frozenset)


def _rows(form: object, name: str) -> list[list[object]]:
    if isinstance(form, pd.DataFrame):
        return _of_frame(form)
    if isinstance(form, Mapping):
        return _of_columns(form, name)
    if not isinstance(form, Iterable) or not is_line(form):
        raise InputError(f"{name} must be a DataFrame or a list of rows, not {kind_of(form)}.")
    rows = list(form)
    if rows and all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(heading for row in rows for heading in row))
        return [header, *([row.get(heading) for heading in header] for row in rows)]
    for number, row in enumerate(rows, 1):
        if not is_line(row):
            raise InputError(
                f"{name}: item {number} is {row!r:.60}, not a row. Give a list of headings and then a list for each "
                "row, or else a dict for each row."
            )
    return [list(row) for row in rows]


def _of_frame(frame: pd.DataFrame) -> list[list[object]]:
    """A level of the index that has a name, as after `set_index`, counts as a column."""
    named = [level for level, name in enumerate(frame.index.names) if name is not None]
    header = [*(frame.index.names[level] for level in named), *frame.columns]
    columns = [frame.index.get_level_values(level).tolist() for level in named]
    columns += [column.tolist() for _, column in frame.items()]
    return [header, *map(list, zip(*columns, strict=True))]


def _of_columns(form: Mapping[object, object], name: str) -> list[list[object]]:
    """A single value stands for a whole column, as it does in a DataFrame."""
    columns = {heading: list(line) for heading, line in form.items() if isinstance(line, Iterable) and is_line(line)}
    heights = {len(column) for column in columns.values()}
    if len(heights) > 1:
        raise InputError(f"{name} has columns of different lengths. Put None where nothing is stated.")
    height = max(heights, default=1)
    filled = [columns.get(heading, [value] * height) for heading, value in form.items()]
    return [list(form), *map(list, zip(*filled, strict=True))]
