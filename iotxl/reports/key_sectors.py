"""The chart of sheet Linkages: backward against forward linkage, with the most striking sectors named."""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.analysis.linkages import IDLE, KEY, Linkages
from iotxl.engine.arrays import Array
from iotxl.reports import charts
from iotxl.reports.page import Page
from iotxl.reports.styles import GREY

_NAMED_POINTS = 6
_LABEL_LETTERS = 20
_LABEL_SIZE = (0.27, 0.1)  # the width and height of a label, as shares of the plot's
_KEY_FAVOUR = 2  # a key sector is named before another that is up to this many times as far from the centre


def key_sector_chart(page: Page, row: int, sectors: Sequence[str], found: Linkages) -> object:
    """Write the points from `row` down, and chart them."""
    points = np.column_stack([found.backward, found.forward])
    key = [i for i, kind in enumerate(found.kinds) if kind == KEY]
    other = [i for i, kind in enumerate(found.kinds) if kind not in (KEY, IDLE)]
    low, high = _axis_ends(points[key + other])
    named = _to_name((points - 1) / (high - low), key, other)

    series, looks = [], []
    groups = (("Key sectors", key, _marker("diamond", 7, 1)), ("Other sectors", other, _marker("circle", 5, 0)))
    for title, members, marker in groups:
        if not members:
            continue
        page.across(row, 0, [title, "Backward", "Forward"], "band")
        page.down(row + 1, 0, (sectors[i] for i in members))
        top, _, bottom, _ = page.block(row + 1, 1, points[members], "factor")
        series.append(charts.Series((row, 0), (top, 1, bottom, 1), (top, 2, bottom, 2)))
        labels = [_label(sectors[i], i in named) for i in members]
        data_labels = {"value": True, "custom": labels, "position": "above", "font": {"size": 8, "color": GREY}}
        looks.append({"marker": marker, "data_labels": data_labels})
        row = bottom + 2
    chart = charts.new_chart(page, {"type": "scatter"}, "Key sectors lie in the upper right", series, looks)
    chart.set_x_axis(charts.axis("Backward linkage", "0.0", min=low[0], max=high[0], crossing=1, label_position="low"))
    chart.set_y_axis(charts.axis("Forward linkage", "0.0", min=low[1], max=high[1], crossing=1, label_position="low"))
    return chart


def _axis_ends(points: Array) -> tuple[Array, Array]:
    """Whole tenths, at least half a tenth beyond the outermost points."""
    tenths = 10 * points
    return np.floor(tenths.min(axis=0) - 0.5) / 10, np.ceil(tenths.max(axis=0) + 0.5) / 10


def _marker(symbol: str, size: int, colour_number: int) -> dict[str, object]:
    colour = {"color": charts.colour(colour_number)}
    return {"type": symbol, "size": size, "fill": colour, "border": colour}


def _label(sector: str, is_named: bool) -> dict[str, object]:
    if not is_named:
        return {"delete": True}
    return {"value": charts.plain(charts.short(sector, _LABEL_LETTERS))}


def _to_name(offsets: Array, key: list[int], other: list[int]) -> list[int]:
    """The points farthest from the centre whose labels do not collide."""
    distances = np.hypot(*offsets.T)
    distances[key] *= _KEY_FAVOUR
    named: list[int] = []
    for point in sorted(key + other, key=lambda i: -distances[i]):
        is_clear = all((np.abs(offsets[point] - offsets[j]) > _LABEL_SIZE).any() for j in named)
        if is_clear and len(named) < _NAMED_POINTS:
            named.append(point)
    return named
