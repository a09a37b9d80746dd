"""Native Excel charts of cells on the same sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from iotxl.reports.page import Page, Span
from iotxl.reports.styles import GREY, INK, SERIES_COLOURS

WIDTH, HEIGHT = 560, 360  # pixels
ROWS = 19  # of 20 pixels, that a chart and its margin take
_MARKERS = ("circle", "square", "triangle", "diamond", "x", "star", "plus")
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash")


@dataclass(frozen=True)
class Series:
    """Where a series' name, categories (or x values) and values stand. `options` go to XlsxWriter."""

    name: tuple[int, int]
    categories: Span
    values: Span
    options: dict[str, Any] | None = None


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


def number_format(style: str) -> str:
    """The axis format for a cell style."""
    return {"amount3": "General", "factor": "0.00", "percent": "0%", "rate": "0.0%"}.get(style, "#,##0")


def new_chart(
    page: Page, kind: dict[str, str], title: str, series: Sequence[Series], looks: Sequence[dict[str, Any]]
) -> Any:
    chart = page.workbook.add_chart(kind)
    for one, look in zip(series, looks, strict=True):
        places = {"name": one.name, "categories": one.categories, "values": one.values}
        chart.add_series({part: [page.name, *at] for part, at in places.items()} | look | (one.options or {}))
    chart.set_title({"name": plain(title), "name_font": {"size": 11, "color": INK}, "overlay": False})
    chart.set_legend({"position": "bottom", "font": {"size": 9}} if len(series) > 1 else {"none": True})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_size({"width": WIDTH, "height": HEIGHT})
    return chart


def lines(page: Page, title: str, series: Sequence[Series], years: Sequence[int], units: str, style: str) -> Any:
    """Paths over time. Years lie on a true scale, and markers and dashes differ as well as colours."""
    looks = [
        {
            "line": {"color": colour(i), "width": 2, "dash_type": _DASHES[i % len(_DASHES)]},
            "marker": {
                "type": _MARKERS[i % 7],
                "size": 6,
                "fill": {"color": colour(i)},
                "border": {"color": colour(i)},
            },
        }
        for i in range(len(series))
    ]
    chart = new_chart(page, {"type": "scatter", "subtype": "straight_with_markers"}, title, series, looks)
    span = max(years) - min(years)
    step = 1 if span <= 10 else 5 if span <= 50 else 10
    first, last = min(years) // step * step, -(-max(years) // step) * step
    chart.set_x_axis(axis("", "0", min=first, max=max(last, first + step), major_unit=step, label_position="low"))
    chart.set_y_axis(axis(units, number_format(style), grid=True))
    chart.show_blanks_as("span")
    return chart


def bars(page: Page, title: str, series: Sequence[Series], units: str, style: str, stacked: bool = False) -> Any:
    """Horizontal bars, with the first category at the top."""
    looks = [{"fill": {"color": colour(i)}, "border": {"color": "#FFFFFF"}, "gap": 60} for i in range(len(series))]
    chart = new_chart(page, {"type": "bar", "subtype": "stacked"} if stacked else {"type": "bar"}, title, series, looks)
    chart.set_y_axis(axis("", "General", reverse=True, label_position="low", interval_unit=1, crossing="max"))
    chart.set_x_axis(axis(units, number_format(style), grid=True))
    return chart


def place(page: Page, row: int, charts: Sequence[Any], per_row: int = 2) -> int:
    """Lay charts out side by side from a row down. Returns the first free row."""
    for index, chart in enumerate(charts):
        down, across = divmod(index, per_row)
        offsets = {"x_offset": 2 + across * (WIDTH + 12), "y_offset": 4, "description": chart.title.name}
        page.sheet.insert_chart(row + down * ROWS, 0, chart, offsets)
    return row + ROWS * -(-len(charts) // per_row)


def short(label: str, length: int = 26) -> str:
    """A label that leaves room for the bars."""
    return label if len(label) <= length else f"{label[: length - 1].rstrip()}…"


def plain(text: str) -> str:
    """XlsxWriter takes a title that looks like Sheet!A1 for a reference."""
    return text.replace("!", "\u01c3")[:250]
