"""Native Excel charts of cells on the same sheet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iotxl.reports.page import Page, Span, Value
from iotxl.reports.scales import Scale, scale_for
from iotxl.reports.styles import GREY, INK, SERIES_COLOURS

WIDTH, HEIGHT, GAP = 560, 360, 12  # pixels
ROWS = 19  # that a chart and its margin take
_ROW_PIXELS = 20
_YEAR_STEPS = (5, 10, 1, 2, 3, 4, 20, 25)  # in order of preference
_MOST_YEAR_STEPS = 7  # more labels would touch in a small chart
_MARKERS = ("circle", "square", "triangle", "diamond", "x", "star", "plus")
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash")


@dataclass(frozen=True)
class Series:
    """Where a series' name, categories (or x values) and values stand. `options` go to XlsxWriter.

    Without a `colour`, it takes that of its place in the chart. So a chart of all the scenarios, in order, needs none.
    """

    name: tuple[int, int]
    categories: Span
    values: Span
    options: dict[str, Any] | None = None
    colour: str = ""


def colour(index: int) -> str:
    return SERIES_COLOURS[index % len(SERIES_COLOURS)]


def axis(title: str = "", number_format: str = "#,##0", grid: bool = False, **more: Any) -> dict[str, Any]:
    return {
        "name": plain(title) or None,
        "name_font": {"bold": False, "size": 9, "color": GREY},
        "num_format": number_format,
        "num_font": {"size": 9, "color": GREY},
        "line": {"color": "#BFBFBF"},
        "major_gridlines": {"visible": grid, "line": {"color": "#E6E6E6"}},
        **more,
    }


def value_axis(title: str, scale: Scale) -> dict[str, Any]:
    return axis(title, scale.number_format, grid=True, min=scale.low, max=scale.high, major_unit=scale.step)


def number_format(style: str) -> str:
    """The axis format for a cell style."""
    return {"amount3": "General", "factor": "0.00", "percent": "0%", "rate": "0.0%"}.get(style, "#,##0")


def new_chart(
    page: Page, kind: dict[str, str], title: str, series: Sequence[Series], looks: Sequence[dict[str, Any]]
) -> Any:
    chart = page.workbook.add_chart(kind)
    for one, look in zip(series, looks, strict=True):
        chart.add_series(_sources(page, one) | look | (one.options or {}))
    chart.set_title({"name": plain(title), "name_font": {"size": 11, "color": INK}, "overlay": False})
    chart.set_legend({"position": "bottom", "font": {"size": 9}, "none": len(series) < 2})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_size({"width": WIDTH, "height": HEIGHT})
    return chart


def _sources(page: Page, series: Series) -> dict[str, Any]:
    """Where a series' cells are, and the copy of them that a chart stores for programs that do not calculate."""
    row, column = series.name
    return {
        "name": [page.name, row, column],
        "categories": [page.name, *series.categories],
        "values": [page.name, *series.values],
        "name_data": _stored(page.canvas.values((row, column, row, column))),
        "categories_data": _stored(page.canvas.values(series.categories)),
        "values_data": _stored([value if math.isfinite(value) else None for value in page.numbers(series.values)]),
    }


def _stored(values: Sequence[Value]) -> list[str | None]:
    return [None if value is None else str(value) for value in values]


def lines(page: Page, title: str, series: Sequence[Series], years: Sequence[int], units: str, style: str) -> Any:
    """Paths over time. Years lie on a true scale, and markers and dashes differ as well as colours."""
    looks = [_line_look(index, one.colour or colour(index)) for index, one in enumerate(series)]
    chart = new_chart(page, {"type": "scatter", "subtype": "straight_with_markers"}, title, series, looks)
    values = np.concatenate([page.numbers(one.values) for one in series])
    chart.set_x_axis(_year_axis(years))
    chart.set_y_axis(value_axis(units, scale_for(values, style)))
    chart.show_blanks_as("span")
    return chart


def _line_look(index: int, shade: str) -> dict[str, Any]:
    marker = _MARKERS[index % len(_MARKERS)]
    return {
        "line": {"color": shade, "width": 2, "dash_type": _DASHES[index % len(_DASHES)]},
        "marker": {"type": marker, "size": 6, "fill": {"color": shade}, "border": {"color": shade}},
    }


def _year_axis(years: Sequence[int]) -> dict[str, Any]:
    """From the first year, in steps that end on the last if they can."""
    first = min(years)
    span = max(max(years) - first, 1)
    even = (step for step in _YEAR_STEPS if span % step == 0 and 2 <= span // step <= _MOST_YEAR_STEPS)
    step = next(even, math.ceil(span / _MOST_YEAR_STEPS))
    last = first + step * math.ceil(span / step)
    return axis("", "0", min=first, max=last, major_unit=step, label_position="low")


def bars(page: Page, title: str, series: Sequence[Series], units: str, style: str, stacked: bool = False) -> Any:
    """Horizontal bars from zero, with the first category at the top."""
    looks = [
        {"fill": {"color": one.colour or colour(index)}, "border": {"color": "#FFFFFF"}, "gap": 60}
        for index, one in enumerate(series)
    ]
    kind = {"type": "bar"}
    ends = np.nan_to_num([page.numbers(one.values) for one in series])
    if stacked:
        kind["subtype"] = "stacked"
        ends = np.array([ends.clip(min=0).sum(axis=0), ends.clip(max=0).sum(axis=0)])
    chart = new_chart(page, kind, title, series, looks)
    chart.set_y_axis(axis("", "General", reverse=True, label_position="low", interval_unit=1, crossing="max"))
    chart.set_x_axis(value_axis(units, scale_for(ends, style, from_zero=True)))
    return chart


def place(page: Page, row: int, charts: Sequence[Any], per_row: int = 2, width: int = WIDTH, rows: int = ROWS) -> int:
    """Lay charts out side by side from a row down, each `width` pixels by `rows` rows. Returns the first free row."""
    for index, chart in enumerate(charts):
        down, across = divmod(index, per_row)
        if (width, rows) != (WIDTH, ROWS):
            chart.set_size({"width": width, "height": (rows - 1) * _ROW_PIXELS})
        offsets = {"x_offset": 2 + across * (width + GAP), "y_offset": 4, "description": chart.title.name}
        page.sheet.insert_chart(row + down * rows, 0, chart, offsets)
    return row + rows * math.ceil(len(charts) / per_row)


def pixels(column_width: float) -> int:
    """The width of a column in pixels, in Excel's default font."""
    return int(7 * column_width + 0.5) + 5


def short(label: str, length: int = 26) -> str:
    """A label that leaves room for the bars."""
    if len(label) <= length:
        return label
    return f"{label[: length - 1].rstrip()}…"


def plain(text: str) -> str:
    """XlsxWriter takes a title that looks like Sheet!A1 for a reference."""
    return text.replace("!", "\u01c3")[:250]
