"""Sheet Heat map: how each sector's size and costs changed between the base and each scenario's last year."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.table import Table
from iotxl.reports import charts
from iotxl.reports.page import Page, Span
from iotxl.reports.render import Sheet
from iotxl.reports.results import Results

_MOST_SECTORS = 40  # more cannot be read on one printed page
_OTHER_COSTS = ("Imported inputs", "Taxes on products", "Value added")
_HEADER_ROW = 4
_SMALLEST = 0.05  # points: less would show as 0.0
_LEAST_FULL_COLOUR = 1.0  # points, so that slight changes stay pale
_FULL_COLOUR_QUANTILE = 0.9  # of the changes shown, so that a few large ones do not wash out the rest
_FALL, _RISE = "#6BAED6", "#F4A259"  # light enough for black figures
_LONGEST_HEADER = 24  # letters; the frozen header must leave room on a small screen
_LONGEST_LABEL = 40
_PAGE_WIDTH = 130  # letters, which the notes need
_ROWS_ON_A_PAGE = 32
_MOST_LEVEL_HEADERS = 8  # with more sectors, their names stand upright
_NARROWEST, _WIDEST = 4.7, 16  # columns


def heat_map_sheet(results: Results) -> Sheet:
    about = "How each sector's size and inputs changed between the base and each scenario's last year"
    return Sheet("Heat map", partial(_draw, results), about=about)


def cost_changes(before: Table, after: Table) -> Array:
    """The change in each cost as a share of its column's output, in percentage points.

    The rows are the supplying sectors, then imports, taxes and value added, so each column adds up to zero. The column
    of a sector that is idle in either table is NaN.
    """

    def shares(table: Table) -> Array:
        return ratio(np.vstack([table.Z, table.M, table.T, table.value_added]), table.output, math.nan)

    return 100 * (shares(after) - shares(before))


def size_changes(before: Table, after: Table) -> Array:
    """The change in each sector's share of all value added, in percentage points."""
    return 100 * (ratio(after.value_added, after.gdp) - ratio(before.value_added, before.gdp))


def _draw(results: Results, page: Page) -> None:
    base, last = results.base, [path[-1] for path in results.paths]
    count = len(base.table.sectors)
    columns = _most_changed(base.table, [result.table for result in last])
    rows = [*columns, *range(count, count + len(_OTHER_COSTS))]
    sectors = [results.sector_names[index] for index in columns]
    maps = []
    for result in last:
        sizes = size_changes(base.table, result.table)[columns]
        maps.append(np.vstack([sizes, cost_changes(base.table, result.table)[np.ix_(rows, columns)]]))
    full_colour = _full_colour(maps)
    _draw_heading(page, base.year, sectors, count, full_colour)

    row = page_top = _HEADER_ROW + 1
    breaks = []
    for result, changes in zip(last, maps, strict=True):
        end = _draw_map(page, row, f"{result.name} against {base.year}", sectors, changes, full_colour) + 1
        if row - page_top > _ROWS_ON_A_PAGE // 2 and end - page_top > _ROWS_ON_A_PAGE:
            breaks.append(row)
            page_top = row
        row = end
    page.sheet.set_h_pagebreaks(breaks)


def _draw_map(page: Page, row: int, title: str, sectors: Sequence[str], changes: Array, full_colour: float) -> int:
    """One scenario's row of sizes, and its costs below if any changed. Returns the first free row."""
    page.across(row, 0, [title, *[None] * len(sectors)], "band")
    page.put(row + 1, 0, "Sector's share of all value added", "bold")
    _colour(page, page.block(row + 1, 1, changes[:1], "points small"), full_colour)

    top, costs = row + 2, changes[1:]
    page.across(top, 0, [None] * (len(sectors) + 1), "ruled")
    if not (np.abs(costs) >= _SMALLEST).any():
        page.put(top, 0, f"No sector's costs moved by as much as {_SMALLEST} points.", "note ruled")
        return top + 1
    page.put(top, 0, "Share of the sector's output spent on:", "bold ruled")
    labels = [charts.short(sector, _LONGEST_LABEL - 2) for sector in sectors]
    page.down(top + 1, 0, [*labels, *_OTHER_COSTS], "indent")
    _colour(page, page.block(top + 1, 1, costs, "points small"), full_colour)
    return top + 1 + len(costs)


def _most_changed(base: Table, later: Sequence[Table]) -> list[int]:
    """The sectors to show, in the table's order: all, or those whose size, purchases and sales changed most."""
    count = len(base.sectors)
    if count <= _MOST_SECTORS:
        return list(range(count))
    moved = np.zeros(count)
    for table in later:
        costs = np.abs(np.nan_to_num(cost_changes(base, table)))
        moved += np.abs(size_changes(base, table)) + costs.sum(axis=0) + costs[:count].sum(axis=1)
    return sorted(np.argsort(-moved, kind="stable")[:_MOST_SECTORS].tolist())


def _full_colour(maps: Sequence[Array]) -> float:
    """The change that takes the deepest colour. It is the same in every map, so that they can be compared."""
    sizes = np.abs(maps)
    shown = np.sort(sizes[sizes >= _SMALLEST])
    if not shown.size:
        return _LEAST_FULL_COLOUR
    return max(_LEAST_FULL_COLOUR, round(float(shown[int(_FULL_COLOUR_QUANTILE * shown.size)]), 1))


def _draw_heading(page: Page, base_year: int, shown: Sequence[str], count: int, full_colour: float) -> None:
    notes = [
        "Each column is a sector: first the change in its size, then in what it buys for each 100 of its output.",
        f"Orange (+) is more and blue (-) is less, deepest from {full_colour:g} points. "
        f"Blank: under {_SMALLEST}. n/a: no output in one of the years.",
    ]
    if len(shown) < count:
        notes.append(f"Only the {len(shown)} sectors that changed most are shown, of {count:,}.")
    page.title(f"How the structure changed since {base_year}", *notes, units="percentage points")

    heads = [charts.short(sector, _LONGEST_HEADER) for sector in shown]
    page.put(_HEADER_ROW, 0, "Sector", "header left")
    width = max(_NARROWEST, min(_WIDEST, (_PAGE_WIDTH - _LONGEST_LABEL) / len(shown)))
    if len(shown) <= _MOST_LEVEL_HEADERS:
        page.across(_HEADER_ROW, 1, shown, "header centre")
        page.fit_header(_HEADER_ROW, shown, width)
    else:
        page.across(_HEADER_ROW, 1, heads, "header upright small")
        page.sheet.set_row(_HEADER_ROW, 12 + 5 * max(map(len, heads)))
    page.widths(_LONGEST_LABEL, then=width, count=len(shown))
    page.freeze(_HEADER_ROW + 1)


def _colour(page: Page, span: Span, full_colour: float) -> None:
    """Colour the cells by their figures, and hide those too small to show."""
    scale = {
        "type": "3_color_scale",
        **{"min_type": "num", "min_value": -full_colour, "min_color": _FALL},
        **{"mid_type": "num", "mid_value": 0, "mid_color": "#FFFFFF"},
        **{"max_type": "num", "max_value": full_colour, "max_color": _RISE},
    }
    page.sheet.conditional_format(*span, scale)
    hidden = page.workbook.add_format({"num_format": ";;;"})
    slight = {"type": "cell", "criteria": "between", "minimum": -_SMALLEST, "maximum": _SMALLEST, "format": hidden}
    page.sheet.conditional_format(*span, slight)
