"""The ranges that a user gives in place of those that iotxl would find."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.errors import InputError
from iotxl.inputs.cells import Area, Book, Grid, text_of
from iotxl.inputs.published.frame import Frame, Line
from iotxl.inputs.supply_use.core import Axis, Core
from iotxl.inputs.supply_use.matching import Lines
from iotxl.inputs.supply_use.panels import ABSENT, Panel
from iotxl.inputs.supply_use.request import SUPPLY_BLOCKS
from iotxl.inputs.supply_use.strips import Role, Strip
from iotxl.text import key, listing

_NEEDED = ("V", "U", "F", "L")  # the blocks that cannot be "none"


@dataclass(frozen=True, eq=False)
class Part:
    """Some rows and columns of a panel."""

    panel: Panel
    rows: Lines
    columns: Lines

    @classmethod
    def whole(cls, panel: Panel) -> "Part":
        return cls(panel, dict(enumerate(panel.rows)), dict(enumerate(panel.columns)))

    @property
    def other_way(self) -> "Part":
        return Part(self.panel.other_way, self.columns, self.rows)


def areas_of(block: str, reference: str) -> list[Area]:
    if key(reference) == "none" and block not in _NEEDED:
        return []
    try:
        return Area.parse(reference)
    except ValueError:
        raise InputError(f'"{reference}" is not a range. Give {block} as cells, such as {block}=C5:L14.') from None


def matrices(block: str, reference: str, book: Book, panels: Sequence[Panel], sheet: str | None) -> list[Part]:
    """Where the range of V or U may be. If it names no sheet, that is on each sheet that is not ruled out."""
    areas = areas_of(block, reference)
    if len({key(area.sheet) for area in areas} - {""}) > 1:
        raise InputError(f"{block} ({reference}) is on several sheets. Give the cells on one sheet.")
    named = next((area.sheet for area in areas if area.sheet), sheet)
    if named or len(book.sheet_names) == 1:
        return [_part(block, areas, book, named or book.sheet_names[0], panels)]
    parts = [part for panel in panels if (part := _within(areas, panel))]
    if not parts:
        raise InputError(f"{block} ({reference}) is in no table of {book.name}. Name its sheet: {block}=Sheet1!C5:L14.")
    return parts


def given_strips(ranges: Mapping[str, str], core: Core, books: Sequence[Book], panels: Sequence[Panel]) -> list[Strip]:
    """A strip for each row or column of the ranges, other than those of V and U."""
    strips: list[Strip] = []
    for block, reference in ranges.items():
        if block in ("V", "U"):
            continue
        home = core.supply if block in SUPPLY_BLOCKS else core.use
        axis = core.products if block in (*SUPPLY_BLOCKS, "F") else core.industries
        for area in areas_of(block, reference):
            book = next((book for book in (home.book, *books) if book.find(area.sheet)), home.book)
            if not (area.sheet or home.frame.sheet):
                raise InputError(f"{block} ({area}) must name its sheet, since the table is not on one sheet.")
            nearby = [home.upright, *panels]
            part = _part(block, [area], book, area.sheet or home.frame.sheet, nearby)
            strips += _strips(block, area, part, axis)
    return strips


def _strips(block: str, area: Area, part: Part, axis: Axis) -> list[Strip]:
    """The range's lines, whichever way they run."""
    ways = [part, part.other_way]
    if axis.use.turned:
        ways.reverse()
    for way in ways:
        rows = axis.rows_in(way.panel)
        if rows is None or not set(rows) - {ABSENT} <= way.rows.keys():
            rows = list(way.rows)
        if len(rows) == len(axis):
            return [Strip(way.panel, j, rows, Role(block), given=True) for j in way.columns]
    kind = "products" if block in (*SUPPLY_BLOCKS, "F") else "industries"
    raise InputError(
        f"{block} ({area}) has {len(part.rows)} rows and {len(part.columns)} columns of figures, "
        f"but there are {len(axis)} {kind}. It must reach each of them."
    )


def _part(block: str, areas: list[Area], book: Book, sheet: str, panels: Sequence[Panel]) -> Part:
    """The part of a panel that some areas cover. If no panel holds them, they are read as they stand."""
    grid = book.grid(sheet)
    for panel in panels:
        if panel.book is book and panel.frame.sheet == grid.name and (part := _within(areas, panel)):
            return part
    height, width = grid.shape()
    rows = sorted({i for area in areas for i in range(area.top, min(area.bottom + 1, height))})
    columns = sorted({j for area in areas for j in range(area.left, min(area.right + 1, width))})
    if not rows or not columns:
        raise InputError(f'{block} ({listing(areas)}) lies outside the figures of sheet "{grid.name}".')
    values = np.vstack([_row_of(grid, i, columns) for i in rows])
    down = [Line(i, (_label(grid, [(i, j) for j in reversed(range(columns[0]))]),)) for i in rows]
    across = [Line(j, (_label(grid, [(i, j) for i in reversed(range(rows[0]))]),)) for j in columns]
    return Part.whole(Panel(book, Frame(grid.name, grid.name, values, down, across)))


def _row_of(grid: Grid, row: int, columns: list[int]) -> list[float]:
    return [grid.number(row, column) or 0.0 for column in columns]


def _label(grid: Grid, places: list[tuple[int, int]]) -> str:
    """The first words at some places."""
    texts = (text_of(cell) for place in places if isinstance(cell := grid.cell(*place), str))
    return next((text for text in texts if any(map(str.isalpha, text))), "")


def _within(areas: list[Area], panel: Panel) -> Part | None:
    """The panel's lines that the areas cover, if it holds all their figures."""
    if not panel.frame.sheet:
        return None
    rows = {i: line for i, line in enumerate(panel.rows) if any(line.position in area.rows for area in areas)}
    columns = {j: line for j, line in enumerate(panel.columns) if any(line.position in area.columns for area in areas)}
    if not rows or not columns:
        return None
    grid = panel.book.grid(panel.frame.sheet)
    first_row, last_row, first_column = panel.rows[0].position, panel.rows[-1].position, panel.columns[0].position
    for area in areas:
        outside = [
            grid.rows[i][area.left : area.right + 1]
            for i in grid.rows
            if i in area.rows and not first_row <= i <= last_row
        ]
        if not panel.frame.notes:  # sub-columns may start before the one that was taken
            outside += [grid.rows[i][area.left : first_column] for i in grid.rows if i in area.rows]
        if any(isinstance(cell, float) for row in outside for cell in row):
            return None
    return Part(panel, rows, columns)
