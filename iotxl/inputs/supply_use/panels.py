"""The rectangles of labelled figures that a sheet holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.inputs.cells import Area, Book, Cell, Grid, text_of
from iotxl.inputs.numbers import parse_number
from iotxl.inputs.published.frame import Cells, Frame, Line
from iotxl.inputs.published.search import frames_in
from iotxl.inputs.published.words import COST, Hint, fold, says
from iotxl.inputs.supply_use.headers import split_at_repeats, without_junk, without_sub_columns
from iotxl.inputs.supply_use.words import CONSTANT_PRICES, CURRENT_PRICES

ABSENT = -1  # in place of a line that a panel leaves out
NOT_A_SECTOR = COST | Hint.TOTAL | Hint.MARGIN | Hint.PART
_MOST_LABELS = 4  # columns of them: a line number, a code and names in two languages
_MOST_PANELS = 200  # on one sheet; a list of many countries and years is narrowed before this applies
# An inverse's diagonal is a little over 1, in nearly every one of more columns than could do so by chance.
_MOST_OWN_USE, _NEARLY_ALL, _FEWEST_PEAKS = 1.9, 0.9, 15
_MOSTLY = 0.6  # of a page's columns are plain industries; the rest may be its totals, imports or final demand


@dataclass(frozen=True, eq=False)
class Panel:
    """A frame of a book. If it is `turned`, its rows are the sheet's columns."""

    book: Book
    frame: Frame
    turned: bool = False

    @property
    def rows(self) -> list[Line]:
        return self.frame.rows

    @property
    def columns(self) -> list[Line]:
        return self.frame.columns

    @property
    def values(self) -> Array:
        return self.frame.values

    @cached_property
    def other_way(self) -> "Panel":
        """The same cells, with rows for columns."""
        other = Panel(self.book, self.frame.transposed(), not self.turned)
        vars(other)["other_way"] = self
        return other

    @property
    def upright(self) -> "Panel":
        """The panel as the sheet has it."""
        return self.other_way if self.turned else self

    @property
    def title(self) -> str:
        """The panel as a message names it."""
        if len(self.book.sheet_names) == 1 and self.frame.name == self.book.sheet_names[0]:
            return self.book.name
        return f'sheet "{self.frame.name}" of {self.book.name}'

    def shares_sheet(self, other: "Panel") -> bool:
        return self.book is other.book and bool(self.frame.sheet) and self.frame.sheet == other.frame.sheet

    def row(self, i: int) -> str:
        """A row as a message names it."""
        return self.other_way.frame.column(i) if self.turned else self.frame.row(i)

    def column(self, j: int) -> str:
        return self.other_way.row(j)

    def span(self, rows: Iterable[int], columns: Iterable[int]) -> Area:
        """The smallest range that holds where some rows cross some columns."""
        if self.turned:
            return self.other_way.span(columns, rows)
        down = [self.rows[i].position for i in rows if i != ABSENT]
        across = [self.columns[j].position for j in columns if j != ABSENT]
        return Area(self.frame.sheet, min(down), min(across), max(down), max(across))

    def reference(self, rows: Iterable[int], columns: Iterable[int]) -> str:
        """The `span` as a user would type it."""
        area = self.span(rows, columns)
        if len(self.book.sheet_names) == 1:
            return area.cells
        return "'" + area.sheet.replace("'", "''") + f"'!{area.cells}"

    def is_titled(self, words: str) -> bool:
        return any(says(words, title) for title in (self.frame.name, *self.frame.titles))

    @cached_property
    def at_constant_prices(self) -> bool:
        return self.is_titled(CONSTANT_PRICES)

    @cached_property
    def has_value_added(self) -> bool:
        return any(line.hints & Hint.VALUE_ADDED and self.values[i].any() for i, line in enumerate(self.rows))

    @cached_property
    def is_inverse(self) -> bool:
        """Whether it is a Leontief inverse, whose large diagonal makes it look like a make matrix."""
        peaks = self.values[np.ix_(plain(self.rows), plain(self.columns))].max(axis=0, initial=0)
        near_one = (((peaks >= unit) & (peaks < _MOST_OWN_USE * unit)).mean() for unit in (1, 100, 1000))
        return len(peaks) > _FEWEST_PEAKS and max(near_one) > _NEARLY_ALL

    @cached_property
    def specialisation(self) -> float:
        return specialisation(self.values[np.ix_(plain(self.rows), plain(self.columns))])


def specialisation(matrix: Array) -> float:
    """The share of a typical row that its largest cell holds. Near 1 in a make matrix: most products have one maker."""
    sizes = np.abs(matrix[matrix.any(axis=1)])
    if min(sizes.shape) < 2 or len(set(sizes.argmax(axis=1))) < min(sizes.shape) / 2:
        return 0.0
    return float(np.median(sizes.max(axis=1) / sizes.sum(axis=1)))


def plain(lines: Sequence[Line]) -> list[int]:
    """The lines whose labels leave them free to be products or industries."""
    return [k for k, line in enumerate(lines) if not line.hints & NOT_A_SECTOR]


def frames_on(book: Book, sheet: str, mark: str | None) -> Iterable[Frame]:
    """The sheet's tables, untidied."""
    return (next(frames) for frames in frames_in(book, sheet, mark))


def panels_of(book: Book, frames: Iterable[Frame]) -> list[Panel]:
    """A panel for each table in some frames, with one row for each product and one column for each industry."""
    panels: list[Panel] = []
    for frame in frames:
        if not frame.values.any():
            continue
        across = _tidied(without_junk(frame), "columns")
        down = [each.transposed() for part in across for each in _tidied(part.transposed(), "rows")]
        panels += [Panel(book, _with_stub_titles(each)) for each in down if each.values.any()]
        if len(panels) > _MOST_PANELS:
            break
    return panels


def _tidied(frame: Frame, kind: str) -> list[Frame]:
    if not frame.sheet:  # a list has no layout
        return [frame]
    return [part for whole in without_sub_columns(frame, kind) for part in split_at_repeats(whole)]


def _with_stub_titles(frame: Frame) -> Frame:
    """A label that most rows repeat, such as "Current prices", and the heading over the first row, are titles."""
    levels = zip(*(row.labels for row in frame.rows), strict=True)
    repeated = [labels[0] for labels in levels if labels.count(labels[0]) > max(1, len(labels) / 2)]
    return replace(frame, titles=(*frame.titles, *filter(None, [*repeated, frame.rows[0].heading])))


def with_price_base(frames: list[Frame]) -> list[Frame]:
    """A title at the top of a sheet that says "constant prices" holds for the tables below, unless they deny it."""
    titles = [title for frame in frames[:1] for title in frame.titles if says(CONSTANT_PRICES, title)]
    return [
        frame
        if any(says(CURRENT_PRICES, title) for title in frame.titles)
        else replace(frame, titles=(*frame.titles, *titles))
        for frame in frames
    ]


def single_column(grid: Grid, mark: str | None) -> Frame | None:
    """A sheet with labels and just one column of figures, such as each product's imports."""
    if max(map(len, grid.rows.values()), default=0) > _MOST_LABELS + 1:
        return None
    last = max((j for row in grid.rows.values() for j, cell in enumerate(row) if text_of(cell)), default=0)
    figures = {i: value for i in grid.rows if (value := _figure(grid.cell(i, last), mark)) is not None}
    labels = {i: tuple(text_of(grid.cell(i, j)) for j in range(last)) for i in figures}
    body = [i for i in figures if any(labels[i])]
    if len(body) < 2 or (last > 1 and any(_figure(grid.cell(i, last - 1), mark) is not None for i in body)):
        return None
    above = [i for i in grid.rows if i < body[0]]
    heads = tuple(filter(None, (text_of(grid.cell(i, last)) for i in above)))
    titles = tuple(text_of(cell) for i in above for cell in grid.rows[i] if cell is not None)
    values = np.array([[figures[i]] for i in body])
    column = Line(last, heads[::-1] or titles or (grid.name,))
    return Frame(grid.name, grid.name, values, [Line(i, labels[i]) for i in body], [column], titles=titles)


def _figure(cell: Cell, mark: str | None) -> float | None:
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    try:
        return parse_number(cell, mark)
    except ValueError:
        return None


def with_pages_joined(panels: list[Panel]) -> list[Panel]:
    """The panels, and the whole of each table whose industries run on over the next pages."""
    runs: list[list[Panel]] = []
    for panel in panels:
        if runs and _continues(runs[-1], panel):
            runs[-1].append(panel)
        else:
            runs.append([panel])
    return [*panels, *(_side_by_side(run) for run in runs if len(run) > 1)]


def _continues(pages: list[Panel], panel: Panel) -> bool:
    last = pages[-1]
    if [row.name for row in last.rows] != [row.name for row in panel.rows] or last.frame.year != panel.frame.year:
        return False
    if last.columns[-1].hints & Hint.TOTAL or len(plain(last.columns)) < _MOSTLY * len(last.columns):
        return False
    if panel.columns[0].hints & NOT_A_SECTOR:
        return False
    seen = {fold(column.name) for page in pages for column in page.columns}
    return sum(fold(column.name) in seen for column in panel.columns) < len(panel.columns) / 4


def _side_by_side(pages: list[Panel]) -> Panel:
    """The pages as one frame. It lies on no one sheet, so its lines are known by their labels only."""
    depth = max(len(page.columns[0].labels) for page in pages)
    columns: list[Line] = []
    faults: Cells = {}
    marks: Cells = {}
    for page in pages:
        faults |= {(i, j + len(columns)): text for (i, j), text in page.frame.faults.items()}
        marks |= {(i, j + len(columns)): text for (i, j), text in page.frame.marks.items()}
        columns += [replace(line, labels=("",) * (depth - len(line.labels)) + line.labels) for line in page.columns]
    name = " + ".join(dict.fromkeys(page.frame.name for page in pages))
    values = np.hstack([page.values for page in pages])
    whole = replace(pages[0].frame, name=name, sheet="", values=values, columns=columns, faults=faults, marks=marks)
    return Panel(pages[0].book, whole)
