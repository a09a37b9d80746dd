"""Pivoting a list with one figure a line, as Eurostat and other databases export it, into frames."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from iotxl.errors import InputError, LimitError
from iotxl.inputs.cells import Cell, Grid, text_of
from iotxl.inputs.published.frame import Cells, Frame, Line
from iotxl.inputs.published.matching import match_labels
from iotxl.inputs.published.pairing import NOT_SECTOR_ROW
from iotxl.inputs.published.survey import BLANK, MARK, NUMBER, classify, why_not_a_number
from iotxl.inputs.published.words import COST, Hint, hints_in, says
from iotxl.inputs.years import year_in
from iotxl.limits import MAX_SECTORS, MAX_SHEET_CELLS

_VALUE = r"^(obs )?(values?|wert|valeur|valore?|waarde|indhold|amount|wartość|значение|値|值|값)$"
_ROW = r"row, ^from, \bava\b, prod na, ^supply, origin, zeile, ligne, ^fila, seller, ^tilgang"
_COLUMN = r"col(umn)?s?\d?\b, ^to\b, \buse\b, induse, destin, spalte, colonne, buyer, ^anvendelse"
_SERIAL = r"^(|vector|coordinate|id|index)$"
_UNIT = r"^(unit|uom|scalar factor|powercode|einheit|unité|unidad)"
_FLAG = re.compile(r"(?<=[\d:]) +[a-z@]{1,3} *$")  # as in Eurostat's "12.5 p"
_YEAR = re.compile(r"(?:19|2[0-2])\d\d(?:-01-01|[/-]\d\d(?:\d\d)?)?")
_WIDEST = 120  # columns of a list: a few fields, and perhaps a column for each year
_FEWEST = 8  # lines: a table of two sectors has so many figures
_TOP_ROWS = 60  # where the header is looked for
_SAMPLE = 300  # lines that show which columns hold figures
_MOST_NUMERIC = 5  # columns of varied numbers; a sheet with more is a table already
_SAME_FIELD = 0.8  # a field names another if it has nearly as many entries, as a few names repeat
_FEWEST_ENTRIES = 3  # on each axis: two sectors, and value added or final demand
_CROSSED = 1.5  # cells for each entry of the longer axis; with fewer, one field only describes the other
_LABELS_OVER_HEADER = 2  # an entry such as B1G says more of which axis is which than the field's own name does


@dataclass(frozen=True)
class _Field:
    """Columns that say the same thing, such as a code and its name. `codes` numbers each line's entry."""

    header: str
    entries: list[tuple[str, ...]]
    codes: np.ndarray

    def entry_at(self, line: int) -> tuple[str, ...]:
        return self.entries[self.codes[line]]

    def lines(self, which: Sequence[int]) -> list[Line]:
        return [Line(int(k), self.entries[k]) for k in which]


def _field(header: str, texts: Sequence[str]) -> _Field:
    numbers: dict[str, int] = {}
    codes = np.array([numbers.setdefault(text, len(numbers)) for text in texts])
    return _Field(header, [(text,) for text in numbers], codes)


def _merged(fields: Sequence[_Field]) -> list[_Field]:
    """Join each field to a larger one that it merely names, even if a few names repeat."""
    kept: list[_Field] = []
    for new in sorted(fields, key=lambda each: -len(each.entries)):
        for k, old in enumerate(kept):
            named = np.zeros(len(old.entries), int)
            named[old.codes] = new.codes
            if len(new.entries) > max(1, _SAME_FIELD * len(old.entries)) and (named[old.codes] == new.codes).all():
                entries = [entry + new.entries[code] for entry, code in zip(old.entries, named, strict=True)]
                kept[k] = _Field(f"{old.header} {new.header}", entries, old.codes)
                break
        else:
            kept.append(new)
    return kept


def long_frames(grid: Grid, mark: str | None) -> list[Frame]:
    """A frame for each table in the list. None, if the sheet is not such a list."""
    if len(grid.rows) <= _FEWEST or max(map(len, grid.rows.values())) > _WIDEST:
        return []
    filled = {i: sum(cell is not None for cell in row) for i, row in islice(grid.rows.items(), _TOP_ROWS)}
    usual = max(2, int(np.median(list(filled.values()))))
    top = next((i for i, count in filled.items() if count >= usual), None)
    if top is None:
        return []
    rows = [i for i, row in grid.rows.items() if i > top and sum(cell is not None for cell in row) > 1]
    headers = [text_of(cell) for cell in grid.rows[top]]
    figures = _figure_columns(grid, headers, rows)
    if len(rows) < _FEWEST or not figures:
        return []
    fields: list[_Field] = []
    for j, header in enumerate(headers):
        if j not in figures:
            texts = [text_of(grid.cell(i, j)) for i in rows]
            if "\\" in header and "," in header:  # Eurostat's bulk files join the fields in the first column
                parts = zip(*((text + "," * header.count(",")).split(",") for text in texts), strict=False)
                fields += map(_field, header.split(","), parts)
            elif not says(_SERIAL, header) or (not header and len(set(texts)) < len(texts)):
                fields.append(_field(header, texts))
    titles = tuple(text_of(cell) for i in filled if i < top for cell in grid.rows[i] if cell is not None)
    return _List(grid, mark, rows, titles).frames(fields, figures)


def _figure_columns(grid: Grid, headers: list[str], rows: list[int]) -> dict[int, int | None]:
    """The column of figures, or one for each year."""
    if named := [j for j, header in enumerate(headers) if says(_VALUE, header)][-1:]:
        years: dict[int, int | None] = {named[0]: None}
    else:
        years = {j: int(header[:4]) for j, header in enumerate(headers) if _YEAR.fullmatch(header)}
    sample = rows[:: len(rows) // _SAMPLE + 1]
    variety = {}
    for j in set(range(len(headers))) - set(years):
        numbers = {value for i in sample for kind, value in [classify(grid.cell(i, j), ".")] if kind == NUMBER}
        if len(numbers) > 2 and not says(_SERIAL, headers[j]):
            variety[j] = len(numbers)
        if len(variety) > _MOST_NUMERIC:
            return {}
    if not (years or variety):
        return {}
    return years or {max(variety, key=lambda j: (variety[j], j)): None}


@dataclass(frozen=True)
class _List:
    grid: Grid
    mark: str | None
    rows: list[int]
    titles: tuple[str, ...]

    def frames(self, fields: list[_Field], figures: dict[int, int | None]) -> list[Frame]:
        """The two fields with most entries are the axes. The year and the others tell the tables apart."""
        time = next((each for each in fields if all(_YEAR.fullmatch(entry[0]) for entry in each.entries)), None)
        fields = _merged([each for each in fields if each is not time])
        axes = _axes(fields[:2], len(self.rows)) if len(fields) > 1 else None
        if not axes:
            return []
        times = [time] if time else []
        splits = _needed(fields[2:], [*axes, *times])
        if origin := next((each for each in splits if _is_origin(each, axes[0])), None):
            axes, splits = (_joined(axes[0], origin), axes[1]), [each for each in splits if each is not origin]
        keys = [each.codes for each in (*splits, *times)]
        table_of = _combined(keys) if keys else np.zeros(len(self.rows), int)
        frames = []
        for table in np.unique(table_of):
            at = np.flatnonzero(table_of == table)
            name = " ".join(each.entry_at(at[0])[0] for each in splits) or self.grid.name
            units = [" ".join(each.entry_at(at[0])) for each in fields[2:] if says(_UNIT, each.header)]
            titles = (*self.titles, " ".join(units).replace("_", " "))
            for column, year in figures.items():
                if time:
                    year = int(time.entry_at(at[0])[0][:4])
                frame = self._pivot(name, *axes, at, column, year or year_in(self.grid.name), titles)
                if frame.values.any():
                    frames.append(frame)
        return frames

    def _cell(self, row: int, column: int) -> Cell:
        cell = self.grid.cell(row, column)
        return _FLAG.sub("", cell) if isinstance(cell, str) else cell

    def _pivot(
        self,
        name: str,
        down: _Field,
        across: _Field,
        at: np.ndarray,
        column: int,
        year: int | None,
        titles: tuple[str, ...],
    ) -> Frame:
        read = {k: classify(self._cell(self.rows[k], column), self.mark) for k in at.tolist()}
        given = [k for k, (kind, _) in read.items() if kind not in (BLANK, MARK)]
        rows, columns = _ordered(down, across, np.array(given, int))
        row_of, column_of = ({line.position: k for k, line in enumerate(lines)} for lines in (rows, columns))
        values = np.zeros((len(rows), len(columns)))
        seen: dict[tuple[int, int], int] = {}
        faults: Cells = {}
        marks: Cells = {}
        for k, (kind, value) in read.items():
            cell, row = (row_of.get(down.codes[k], -1), column_of.get(across.codes[k], -1)), self.rows[k]
            if -1 in cell or kind == BLANK:
                continue
            if cell in seen and values[cell] != value:
                faults[cell] = (
                    f"{self.grid.address(row, column)} and {self.grid.address(seen[cell], column)} give different "
                    f'figures for "{rows[cell[0]].name}" to "{columns[cell[1]].name}". Delete one of the lines.'
                )
            elif kind == MARK:
                marks[cell] = self.grid.address(row, column)
            elif kind > MARK:
                faults[cell] = why_not_a_number(self.grid, row, column)
            values[cell], seen[cell] = value, row
        note = f"The file lists one figure a line. Rows are {down.header}, and columns are {across.header}."
        return Frame(name, "", values, rows, columns, faults, marks, titles, year, (note,))


def _combined(codes: Sequence[np.ndarray]) -> np.ndarray:
    """A number for each distinct combination."""
    together = np.zeros(len(codes[0]), np.int64)
    for each in codes:
        together = np.unique(together * (each.max() + 1) + each, return_inverse=True)[1]
    return together


def _is_origin(field: _Field, rows: _Field) -> bool:
    """Whether a field parts domestic from imported rows of one table, which has no other row for imports."""
    own, others = ([line.hints for line in each.lines(range(len(each.entries)))] for each in (field, rows))
    has_imports = any(hint & Hint.IMPORTS for hint in own) and not any(hint & Hint.TOTAL for hint in own)
    return has_imports and not any(hint == Hint.IMPORTS for hint in others)


def _joined(first: _Field, second: _Field) -> _Field:
    codes = _combined([second.codes, first.codes])
    at = np.unique(codes, return_index=True)[1]
    entries = [first.entries[first.codes[k]] + second.entries[second.codes[k]] for k in at]
    return _Field(f"{first.header} with {second.header}", entries, codes)


def _needed(fields: Sequence[_Field], always: Sequence[_Field]) -> list[_Field]:
    """The fields that tell tables apart, such as country or unit. A flag on some figures does not."""
    kept = [each for each in fields if len(each.entries) > 1]

    def cells(others: Sequence[_Field]) -> int:
        return int(_combined([each.codes for each in (*always, *others)]).max())

    every = cells(kept)
    for each in sorted(kept, key=lambda each: not any("" in entry for entry in each.entries)):
        if cells(rest := [other for other in kept if other is not each]) == every:
            kept = rest
    return kept


def _axes(pair: Sequence[_Field], count: int) -> tuple[_Field, _Field] | None:
    """The fields that name rows and columns, in that order: rows have value added, and columns final demand."""
    sizes = [len(each.entries) for each in pair]
    if min(sizes) < _FEWEST_ENTRIES or count < _CROSSED * max(sizes):
        return None
    if _combined([each.codes for each in pair]).max() < _CROSSED * max(sizes):
        return None
    if max(sizes) > 2 * MAX_SECTORS or sizes[0] * sizes[1] > MAX_SHEET_CELLS:
        raise LimitError(f"The list has {max(sizes):,} sectors, past the limit of {MAX_SECTORS:,}. Aggregate it.")

    def rowness(each: _Field) -> int:
        hints = [line.hints for line in each.lines(range(len(each.entries)))]
        by_labels = sum(bool(hint & Hint.VALUE_ADDED) - bool(hint & Hint.DEMAND and not hint & COST) for hint in hints)
        return _LABELS_OVER_HEADER * by_labels + says(_ROW, each.header) - says(_COLUMN, each.header)

    first, second = pair
    if rowness(first) != rowness(second):
        return (first, second) if rowness(first) > rowness(second) else (second, first)
    if len(set(first.entries) & set(second.entries)) > 1:
        raise InputError(
            f'The file lists one figure a line, but not whether "{first.header}" sells to "{second.header}" or buys '
            'from it. Head the sellers\' column "from" and the buyers\' column "to".'
        )
    return None


def _ordered(down: _Field, across: _Field, at: np.ndarray) -> tuple[list[Line], list[Line]]:
    """The sectors first, in the file's order, whatever stands between them there."""
    rows, columns = (
        {line.position: line for line in each.lines(list(dict.fromkeys(each.codes[at])))} for each in (down, across)
    )
    likely = {i: line for i, line in rows.items() if not line.hints & (Hint.TOTAL | Hint.IMPORTS)}
    pairs = match_labels(likely, columns)
    if len(pairs) < len(likely) / 3:
        pairs = match_labels({i: line for i, line in likely.items() if not line.hints & NOT_SECTOR_ROW}, columns, True)
    changes = [sum(a != b for a, b in pairwise(each.codes[at])) for each in (down, across)]
    order = sorted(pairs.items(), key=lambda pair: pair[int(changes[1] < changes[0])])
    first_rows, first_columns = [rows.pop(i) for i, _ in order], [columns.pop(j) for _, j in order]

    def rank(line: Line) -> tuple[bool, bool, bool]:
        is_sector = not line.hints & (COST | Hint.TOTAL | Hint.DEMAND | Hint.SATELLITE)
        return (
            not is_sector,
            not any(hints_in(label) == Hint.TOTAL for label in line.labels),
            not line.hints & Hint.IMPORTS,
        )

    return first_rows + sorted(rows.values(), key=rank), first_columns + sorted(columns.values(), key=rank)
