"""A table from the named ranges Z, F, L, M and T, with S for satellite rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from iotxl.engine.arrays import Array, positions
from iotxl.engine.tables.balance import totals_inside
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, LimitError, Problems, located
from iotxl.inputs.cells import UNSAVED_FORMULA, Area, Book, Grid, text_of
from iotxl.inputs.numbers import parse_number
from iotxl.limits import MAX_SECTORS
from iotxl.text import key, listing, quoted
from iotxl.version import FORMAT_VERSION
from iotxl.workbook_format import FORMAT_NAME, PREFIX

BLOCKS = {
    "Z": "flows between sectors",
    "F": "final demand",
    "L": "value added",
    "M": "imported inputs",
    "T": "taxes less subsidies on products",
    "S": "satellite rows",
}
Overrides = Mapping[str, str]  # a block's name, and the range that the user gave for it, or "none"


@dataclass(frozen=True)
class Found:
    """A table as it was read, the ranges of its blocks, and whatever else the user should know about the reading.

    `guesses` says what the reading assumed without proof, for a caller that cannot show the notes.
    """

    table: Table
    ranges: dict[str, list[Area]]
    notes: list[str] = field(default_factory=list)
    year: int | None = None
    units: str = ""
    guesses: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        """The guesses, without the advice for Python that ends them."""
        return self.guesses[:-1]

    def certain_table(self) -> Table:
        """The table, for a caller that shows no notes and so must not be given a guess."""
        if self.guesses:
            raise InputError(" ".join(["iotxl cannot be sure which rows are value added.", *self.guesses]))
        return self.table

    def describe(self) -> list[str]:
        return [f"{name}, {BLOCKS[name]}: {listing(areas)}" for name, areas in self.ranges.items()] + self.notes


def require_known_format(book: Book) -> None:
    stamp = book.names.get((None, FORMAT_NAME), "").lstrip("=")
    if stamp.isdecimal() and int(stamp) > FORMAT_VERSION:
        raise InputError(
            f"{book.name} has workbook format {stamp}, and this iotxl reads up to {FORMAT_VERSION}. Upgrade iotxl."
        )


def named_scopes(book: Book) -> list[str | None]:
    """Where a range Z is named: None for the workbook, and each sheet with names of its own."""
    return [scope for scope in (None, *book.sheet_names) if any((scope, n) in book.names for n in ("Z", f"{PREFIX}Z"))]


def areas_given(block: str, reference: str, sheet: str) -> list[Area]:
    if key(reference) == "none" and block not in "ZFL":
        return []
    try:
        return Area.parse(reference, sheet)
    except ValueError:
        raise InputError(f'"{reference}" is not a range. Give {block} as cells, such as {block}=C5:L14.') from None


def home_sheets(book: Book) -> list[str]:
    """The sheets that the workbook's own names IOT_Z and Z point to."""
    references = filter(None, (book.names.get((None, name)) for name in (f"{PREFIX}Z", "Z")))
    return [text.lstrip("=").rpartition("!")[0].strip("'").replace("''", "'") for text in references]


def read_named(book: Book, scope: str | None = None, given: Overrides | None = None) -> Found:
    """The table that the names of the workbook, or of one sheet, mark out, except where a range is `given`."""
    require_known_format(book)
    problems = Problems()
    ranges: dict[str, list[Area]] = {}
    for block in BLOCKS:
        with problems.collect():
            if given and block in given:
                home = next((areas[0].sheet for areas in (ranges.get("Z"), _areas(book, scope, "Z")) if areas), "")
                ranges |= {block: areas} if (areas := areas_given(block, given[block], home)) else {}
            elif areas := _areas(book, scope, block):
                ranges[block] = areas
            elif block in "ZFL":
                raise InputError(
                    f"No range is named {PREFIX}{block} or {block}. Select the numbers of {BLOCKS[block]}, without "
                    f"labels or totals, and type {PREFIX}{block} in Excel's Name Box."
                )
    problems.raise_any()
    return read_ranges(book, ranges)


def _areas(book: Book, scope: str | None, block: str) -> list[Area]:
    found: dict[str, list[Area]] = {}
    for name in (PREFIX + block, block)[: 1 if block == "S" else 2]:
        reference = book.names.get((scope, name))
        if reference is None and scope is None:  # named for the table's own sheet only, unlike Z
            reference = book.names.get((next(iter(home_sheets(book)), ""), name))
        if reference is None and scope is not None:  # named for the whole workbook, unlike Z
            shared = book.names.get((None, name))
            reference = shared if None not in named_scopes(book) and len(named_scopes(book)) == 1 else None
        if reference is not None:
            try:
                found[name] = Area.parse(reference, scope or "")
            except ValueError:
                raise InputError(
                    f"The name {name} refers to {reference}, which is not a range of this workbook. "
                    "Correct it in Formulas > Name Manager."
                ) from None
    if len(found) == 2 and found[block] != found[PREFIX + block]:
        cases = (f"{name} refers to {listing(areas)}" for name, areas in found.items())
        raise InputError(f"{listing(cases)}. Delete the wrong one in Formulas > Name Manager.")
    return next(iter(found.values()), [])


def read_ranges(book: Book, ranges: dict[str, list[Area]]) -> Found:
    """The table in the given ranges. Labels are the cells to their left and above."""
    _check_shapes(ranges)
    z = ranges["Z"][0]
    grid = book.grid(z.sheet)
    problems = Problems()
    notes: list[str] = []
    sectors = [f"Sector {number}" for number in range(1, len(z.rows) + 1)]
    heads: list[str] = []
    with problems.collect():
        sides = _labels(grid, z, across=False)
        linked = any(sides) and any(grid.cell(z.top - 1, column) == UNSAVED_FORMULA for column in z.columns)
        heads = [] if linked else _labels(grid, z, across=True)  # a template's heads repeat its rows by formula
        sectors = completed(sides if any(sides) else heads, "Sector", notes, f"beside {z}")

    blocks: dict[str, Array] = {}
    parts: dict[str, list[str]] = {name: [] for name in ranges}
    for name, areas in ranges.items():
        pieces = []
        for area in areas:
            with problems.collect():
                piece, labels = _piece(book.grid(area.sheet), name, area, z, sectors, heads)
                pieces.append(piece)
                parts[name] += labels
        if len(pieces) == len(areas):
            blocks[name] = np.vstack(pieces)
    if "Z" in blocks and all(totals_inside(blocks["Z"])):
        problems.add(f"Z ({z}): its last row and last column are totals of the others. Name the range without them.")
    problems.raise_any()

    def components(name: str, stem: str) -> list[str] | None:
        return completed(parts[name], stem, notes, f"beside {ranges[name][0]}") if any(parts[name]) else None

    satellites = completed(parts["S"], "Satellite", notes, f"beside {ranges['S'][0]}") if "S" in ranges else []
    table = Table(
        blocks["Z"],
        blocks["F"].T,
        blocks["L"],
        blocks.get("M"),
        blocks.get("T"),
        sectors,
        demand_labels=components("F", "Final demand"),
        value_added_labels=components("L", "Value added"),
        satellites=dict(zip(satellites, blocks.get("S", ()), strict=True)),
    )
    return Found(table, ranges, notes)


def _check_shapes(ranges: dict[str, list[Area]]) -> None:
    named = [(name, area) for name, areas in ranges.items() for area in areas]
    for name, area in named:
        if max(len(area.rows), len(area.columns)) > MAX_SECTORS:
            raise LimitError(
                f"{name} ({area}) has {len(area.rows):,} rows and {len(area.columns):,} columns, past the limit of "
                f"{MAX_SECTORS:,}. Name only the cells that hold the numbers, not whole rows or columns."
            )
    z, problems = ranges["Z"][0], Problems()
    n = len(z.rows)
    if len(ranges["Z"]) > 1 or len(z.columns) != n:
        raise InputError(
            f"Z ({listing(ranges['Z'])}) has {n} rows and {len(z.columns)} columns. It must be one square range, "
            "with a row and a column for each sector, and no labels or totals."
        )
    for name, area in named:
        along, other = (area.rows, area.columns) if name == "F" else (area.columns, area.rows)
        if len(along) != n and (len(along), len(other)) != (1, n):
            lines = "rows" if name == "F" else "columns"
            problems.add(f"{name} ({area}) has {len(along)} {lines}, but Z has {n} sectors. Name one for each sector.")
    for (first, one), (second, two) in combinations(named, 2):
        if one.overlaps(two):
            problems.add(f"{first} ({one}) overlaps {second} ({two}). A cell can belong to one block only.")
    problems.raise_any()


def _piece(grid: Grid, name: str, area: Area, z: Area, sectors: list[str], heads: list[str]) -> tuple[Array, list[str]]:
    """An area's numbers with a column for each sector, in the order of Z's rows, and the labels of its own lines."""
    values = grid.numbers(area)
    across = len(area.rows) != len(sectors) if name == "F" else len(area.columns) == len(sectors)
    beside_z = key(area.sheet) == key(z.sheet) and (area.columns == z.columns if across else area.rows == z.rows)
    own = _labels(grid, area, across, words_only=True) if name != "Z" else []
    if not any(key(label) in map(key, [*sectors, *heads]) for label in own[:3]):
        own = heads if beside_z and across else []
    with located(f"{name} ({area})"):
        order = _order(own, sectors)
        if order is None and (by_heads := _order(own, heads)) is not None:
            order = [by_heads[i] for i in _order(heads, sectors) or range(len(heads))]
    values = values if across else values.T
    labels = _labels(grid, area, not across, words_only=True) if name in "FLS" else []
    return (values if order is None else values[:, order]), labels


def _order(given: Sequence[str], wanted: Sequence[str]) -> list[int] | None:
    """How to put labelled lines into the wanted order. None if the labels say nothing about it."""
    where = {key(label): index for index, label in enumerate(wanted) if label}
    shared = [(index, where[key(label)]) for index, label in enumerate(given) if key(label) in where]
    if not shared:
        return None
    if all(key(given[index]) == key(wanted[index]) for index, _ in shared):
        return list(range(len(wanted)))
    return positions(given, wanted, "sectors")


def _labels(grid: Grid, area: Area, across: bool, words_only: bool = False) -> list[str]:
    """The nearest filled line above an area, or to its left. With `words_only`, a line of numbers is no label."""
    for distance in (1, 2, 3):
        at = (
            [(area.top - distance, c) for c in area.columns]
            if across
            else [(r, area.left - distance) for r in area.rows]
        )
        cells = [grid.cell(*cell) for cell in at]
        if words_only and not any(isinstance(cell, str) and _is_word(cell) for cell in cells):
            if any(cell is not None for cell in cells):
                break
        elif any(cell is not None and (not isinstance(cell, str) or text_of(cell)) for cell in cells):
            return [grid.text(*cell) for cell in at]
    return [""] * len(at)


def _is_word(text: str) -> bool:
    try:
        parse_number(text, ".")
    except ValueError:
        return True
    return False


def completed(labels: Sequence[str], stem: str, notes: list[str], where: str) -> list[str]:
    """Labels with blanks filled in, and repeats numbered so that each can be named."""
    result: dict[str, str] = {}
    repeated = []
    for number, label in enumerate(labels, 1):
        name, count = label or f"{stem} {number}", 1
        while key(name) in result:
            count += 1
            name = f"{label or stem} ({count})"
        if count > 1:
            repeated.append(name)
        result[key(name)] = name
    if repeated:
        notes.append(f"Labels {where} repeat, so these were numbered: {quoted(repeated)}.")
    return list(result.values())
