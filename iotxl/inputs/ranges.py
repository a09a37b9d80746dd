"""Reading a table from the ranges of its blocks. Rows and columns are matched by their labels, where they have any."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array, require_distinct
from iotxl.engine.tables.balance import totals_inside
from iotxl.engine.tables.table import MOST_ORIGINS, Table
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import UNSAVED_FORMULA, Area, Book, Grid
from iotxl.inputs.numbered_labels import is_first_format
from iotxl.inputs.range_labels import (
    Order,
    as_codes,
    cells_in,
    completed,
    has_words,
    label_line,
    labels_in,
    order_by_label,
    stems,
    texts_in,
)
from iotxl.inputs.range_shapes import FINAL_USE_BLOCKS, bands
from iotxl.text import key, listing, one_of, quoted

_LABELLED_BLOCKS = ("F", "L", "S")  # each of their lines keeps a label of its own


@dataclass(frozen=True)
class _Lines:
    """Rows of figures, each with its label, which may be blank."""

    values: Array
    labels: list[str]

    @classmethod
    def stacked(cls, pieces: Sequence["_Lines"]) -> "_Lines":
        labels = [label for piece in pieces for label in piece.labels]
        return cls(np.vstack([piece.values for piece in pieces]), labels)


class RangeReader:
    """Reads ranges whose shapes fit together. `notes` gathers what the user should know about the reading.

    Unless it `joins_regions`, labels that repeat are only numbered. `has_regions` says whether any were joined.
    """

    def __init__(self, book: Book, ranges: dict[str, list[Area]], joins_regions: bool = True) -> None:
        self.book, self.ranges = book, ranges
        self.joins_regions, self.has_regions = joins_regions, False
        self.z = ranges["Z"][0]
        self.notes: list[str] = []
        self.sectors = [f"Sector {number}" for number in range(1, len(self.z.rows) + 1)]
        self.heads: list[str] = []  # above Z; they may be codes, where the rows have names

    def table(self) -> Table:
        problems = Problems()
        with problems.collect():
            self._read_sector_labels()
        blocks: dict[str, _Lines] = {}
        for name in sorted(self.ranges, key=FINAL_USE_BLOCKS.__contains__):
            with problems.collect():
                if name not in FINAL_USE_BLOCKS:
                    blocks[name] = self._by_sector(name)
                elif "F" in blocks:
                    blocks[name] = self._by_final_user(name, blocks["F"].labels)
        if "Z" in blocks and all(totals_inside(blocks["Z"].values)):
            problems.add(
                f"Z ({self.z}): its last row and last column are totals of the others. Name the range without them."
            )
        problems.raise_any()

        values = {name: lines.values for name, lines in blocks.items()}
        for name in ("M", "FM"):
            if name in blocks:
                values[name] = self._by_product(name, blocks[name])
        satellites = {}
        if "S" in blocks:
            names = completed(blocks["S"].labels, "Satellite", self.notes, f"beside {self.ranges['S'][0]}")
            satellites = dict(zip(names, values["S"], strict=True))
        return Table(
            values["Z"],
            values["F"].T,
            values["L"],
            values.get("M"),
            values.get("T"),
            self.sectors,
            FM=values.get("FM"),
            FT=values.get("FT"),
            demand_labels=self._components("F", blocks["F"], "Final demand"),
            value_added_labels=self._components("L", blocks["L"], "Value added"),
            satellites=satellites,
            final_satellites=self._final_satellites(blocks["FS"], list(satellites)) if "FS" in blocks else None,
        )

    def _final_satellites(self, lines: _Lines, satellites: list[str]) -> dict[str, Array]:
        """The rows of FS by their satellite. Rows without labels follow the order of S."""
        names = satellites
        if any(lines.labels) or len(lines.labels) != len(satellites):
            with located(f"FS ({listing(self.ranges['FS'])})"):
                names = [one_of(label, satellites, "satellite row") for label in lines.labels]
                require_distinct(names, "its rows")
        return {name: row for name, row in zip(names, lines.values, strict=True) if row.any()}

    def _read_sector_labels(self) -> None:
        grid = self.book.grid(self.z.sheet)
        left, above = label_line(grid, self.z, across=False), label_line(grid, self.z, across=True)
        sides = self._labels_in(grid, left, across=False) if left else []
        # A template's heads repeat its rows by formula, and some programs save a formula without its value.
        if above and not (sides and UNSAVED_FORMULA in cells_in(grid, above)):
            heads = self._labels_in(grid, above, across=True)
            self.heads = heads if has_words(cells_in(grid, above)) else as_codes(cells_in(grid, above), sides) or heads
        self.sectors = completed(sides or self.heads or self.sectors, "Sector", self.notes, f"beside {self.z}")

    def _components(self, name: str, lines: _Lines, stem: str) -> list[str] | None:
        if not any(lines.labels):
            return None
        return completed(lines.labels, stem, self.notes, f"beside {self.ranges[name][0]}")

    def _labels(self, area: Area, across: bool, known: Sequence[str] = ()) -> list[str]:
        """The labels above an area, or to its left: words, or else codes that are `known`. Blank if there are none."""
        grid = self.book.grid(area.sheet)
        blanks = [""] * len(area.columns if across else area.rows)
        line = label_line(grid, area, across)
        if line is None:
            return blanks
        cells = cells_in(grid, line)
        if has_words(cells):
            return self._labels_in(grid, line, across)
        if any(line.overlaps(block) for areas in self.ranges.values() for block in areas):
            return blanks
        if not known and self._keeps_codes_as_text and all(isinstance(cell, str) for cell in cells):
            return self._labels_in(grid, line, across)
        return as_codes(cells, known) or blanks

    def _labels_in(self, grid: Grid, line: Area, across: bool) -> list[str]:
        plain = texts_in(grid, line)
        labels = labels_in(grid, line, across) if self.joins_regions else plain
        self.has_regions |= labels != plain
        return labels

    @property
    def _keeps_codes_as_text(self) -> bool:
        """Whether iotxl wrote the book, so that text such as "301" is a label.

        Format 1 numbered such components instead, and its growth sheets call them "Final demand 1".
        """
        return not is_first_format(self.book)

    def _row_labels(self, area: Area) -> list[str]:
        """The labels of rows of imports, or of FS: next to them, or else in the column that holds the labels of Z."""
        known = [*self.sectors, *self.heads]
        under_sectors = cells_in(self.book.grid(area.sheet), replace(area, left=0, right=0))
        if under_sectors == [UNSAVED_FORMULA] * len(self.sectors):
            return self.sectors  # iotxl's own sheet repeats them by formula
        with suppress(InputError):  # these labels are optional, so an error among them stops nothing
            labels = self._labels(area, False, known)
            if not any(labels) and key(area.sheet) == key(self.z.sheet) and area.left > self.z.left:
                return self._labels(replace(area, left=self.z.left), False, known)
            return labels
        return [""] * len(area.rows)

    def _numbers(self, area: Area) -> Array:
        grid = self.book.grid(area.sheet)
        values = grid.numbers(area)
        has_blanks = not values.all()  # without any, no cell is merged, and Excel need not be asked
        for merged in grid.merged if has_blanks else ():
            if merged.overlaps(area) and isinstance(value := grid.cell(merged.top, merged.left), float) and value:
                self.notes.append(f"{merged} is merged, and its figure was counted in its first cell only.")
        return values

    def _by_sector(self, name: str) -> _Lines:
        """A block with a column for each sector, in the order of Z's rows. F is turned to fit."""
        problems, pieces = Problems(), []
        for area in self.ranges[name]:
            with problems.collect():
                pieces.append(self._piece(name, area))
        problems.raise_any()
        return _Lines.stacked(pieces)

    def _piece(self, name: str, area: Area) -> _Lines:
        n = len(self.sectors)
        across = len(area.rows) != n if name == "F" else len(area.columns) == n
        values = self._numbers(area)
        if not across:
            values = values.T
        own = self._sector_labels(name, area, across)
        with located(f"{name} ({area})"):
            order = self._sector_order(own)
        if order is not None:
            values = values[:, order]
        if name in _LABELLED_BLOCKS:
            return _Lines(values, self._labels(area, not across))
        return _Lines(values, self._row_labels(area) if name == "M" and across else [""] * len(values))

    def _sector_labels(self, name: str, area: Area, across: bool) -> list[str]:
        """The sectors along an area, as it labels them. Directly below Z, it shares the heads of Z."""
        known = [*self.sectors, *self.heads]
        own = [] if name == "Z" else self._labels(area, across, known)
        if not set(map(key, filter(None, own))).isdisjoint(map(key, known)):
            return own
        is_below_z = across and key(area.sheet) == key(self.z.sheet) and area.columns == self.z.columns
        return self.heads if is_below_z else []

    def _sector_order(self, labels: Sequence[str]) -> Order | None:
        """How to put lines into the order of Z's rows, whether they are labelled as its rows or as its columns."""
        if (order := order_by_label(labels, self.sectors)) is not None:
            return order
        return order_by_label(labels, self.heads)

    def _by_final_user(self, name: str, users: list[str]) -> _Lines:
        """FM, FT or FS, with its columns in the order of F's."""
        return _Lines.stacked([self._band(name, band, users) for band in bands(self.ranges[name])])

    def _band(self, name: str, band: list[Area], users: list[str]) -> _Lines:
        first, where = band[0], f"{name} ({listing(band)})"
        values = np.hstack([self._numbers(area) for area in band])
        is_turned = len(users) > 1 and values.shape == (len(users), 1)
        if is_turned:
            values, heads, labels = values.T, self._labels(first, False, users), [""]
        else:
            heads = [head for area in band for head in self._labels(area, True, users)]
            labels = self._row_labels(first)
        own, of_demand = _columns(band), _columns(self.ranges["F"])
        if not is_turned and set(own) < set(of_demand):
            places = [of_demand.index(column) for column in own]
            others = [users[k] or f"column {k + 1}" for k in range(len(users)) if k not in places]
            self.notes.append(f"{where} does not reach under {quoted(others)} of F, so there is none there.")
            whole = np.zeros((len(values), len(users)))
            whole[:, places] = values
            return _Lines(whole, labels)
        if len(heads) != len(users):
            raise InputError(
                f"{where} has {len(heads)} columns, but F has {len(users)}. Name one for each column of F, "
                "even where it is empty."
            )
        with located(where):
            order = order_by_label(heads, users, "columns of final demand")
        if order is None and sorted(own) == sorted(of_demand):
            order = [own.index(column) for column in of_demand]
        return _Lines(values if order is None else values[:, order], labels)

    def _by_product(self, name: str, imports: _Lines) -> Array:
        """Imports in the order of the sectors, if their rows are the products. Other rows are added up."""
        n, labels = len(self.sectors), imports.labels
        added_up = imports.values.sum(axis=0, keepdims=True)
        if len(labels) != n or n == 1:
            return added_up
        where = f"{name} ({listing(self.ranges[name])})"
        for sectors in filter(None, (self.sectors, self.heads)):
            for given, wanted in ((labels, sectors), (stems(labels), stems(sectors))):
                # Numbering alone, as in "Origin 1" and "Sector 1", does not make a few rows the products.
                is_numbering = given is not labels and all(map(str.isdecimal, given)) and n <= MOST_ORIGINS
                if all(given) and not is_numbering and sorted(map(key, given)) == sorted(map(key, wanted)):
                    return imports.values[order_by_label(given, wanted) or []]
        if n > MOST_ORIGINS and self._could_be_in_order(labels):
            if any(labels):
                self.notes.append(f"The rows of {where} were taken as the products, in the order of the sectors.")
            return imports.values
        self.notes.append(
            f"The rows of {where} were added up. If they are the products, give them the labels of the sectors."
        )
        return added_up

    def _could_be_in_order(self, labels: Sequence[str]) -> bool:
        """Whether no label puts a product in another place than its sector's."""
        with suppress(InputError):
            return self._sector_order(labels) in (None, list(range(len(labels))))
        return False


def _columns(areas: Sequence[Area]) -> list[tuple[str, int]]:
    return [(key(area.sheet), column) for area in areas for column in area.columns]
