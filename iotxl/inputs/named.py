"""A table from its named ranges: Z, F and L, and whichever of the other blocks it has."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, Problems
from iotxl.inputs.cells import Area, Book
from iotxl.inputs.defined_names import TableNames
from iotxl.inputs.defined_names import home_sheets as home_sheets
from iotxl.inputs.defined_names import named_scopes as named_scopes
from iotxl.inputs.numbered_labels import numbered_labels_note
from iotxl.inputs.range_labels import completed as completed
from iotxl.inputs.range_shapes import check_shapes, figures_left_out
from iotxl.inputs.ranges import RangeReader
from iotxl.text import key, listing
from iotxl.version import FORMAT_VERSION
from iotxl.workbook_format import FORMAT_NAME, PREFIX

BLOCKS = {
    "Z": "flows between sectors",
    "F": "final demand",
    "L": "value added",
    "M": "imported inputs",
    "T": "taxes less subsidies on products",
    "S": "satellite rows",
    "FM": "imports bought by final users",
    "FT": "taxes less subsidies on products paid by final users",
    "FS": "final users' own satellite amounts",
}
REQUIRED_BLOCKS = ("Z", "F", "L")
Overrides = Mapping[str, str]  # a block's name, and the range that the user gave for it, or "none"


@dataclass(frozen=True)
class Found:
    """A table as it was read, the ranges of its blocks, and whatever else the user should know about the reading.

    `guesses` says what the reading assumed without proof, for a caller that cannot show the notes. `cautions` are
    those of the notes that say what was left out, or where the table differs from the file's own totals.
    """

    table: Table
    ranges: dict[str, list[Area]]
    notes: list[str] = field(default_factory=list)
    year: int | None = None
    units: str = ""
    guesses: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        """The guesses, without the advice for Python that ends them, and the cautions."""
        return [*self.guesses[:-1], *self.cautions]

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


def areas_given(block: str, reference: str, sheet: str) -> list[Area]:
    if key(reference) == "none" and block not in REQUIRED_BLOCKS:
        return []
    try:
        return Area.parse(reference, sheet)
    except ValueError:
        raise InputError(f'"{reference}" is not a range. Give {block} as cells, such as {block}=C5:L14.') from None


def read_named(book: Book, scope: str | None = None, given: Overrides | None = None) -> Found:
    """The table that the names of the workbook, or of one sheet, mark out, except where a range is `given`."""
    require_known_format(book)
    given = given or {}
    names, problems = TableNames(book, scope), Problems()
    ranges: dict[str, list[Area]] = {}
    for block in BLOCKS:
        with problems.collect():
            if block in given:
                z = ranges.get("Z") or names.areas("Z")
                areas = areas_given(block, given[block], z[0].sheet if z else "")
            else:
                areas = names.areas(block)
            if areas:
                ranges[block] = areas
            elif block in REQUIRED_BLOCKS:
                raise InputError(
                    f"No range is named {PREFIX}{block} or {block}. Select the numbers of {BLOCKS[block]}, without "
                    f"labels or totals, and type {PREFIX}{block} in Excel's Name Box."
                )
    problems.raise_any()
    found = read_ranges(book, ranges)
    names.note_unused(list(BLOCKS))
    cautions = [*book.notes, *names.notes, *([] if given else figures_left_out(book, ranges))]
    return replace(found, notes=[*found.notes, *cautions], cautions=[*found.cautions, *cautions])


def read_ranges(book: Book, ranges: dict[str, list[Area]]) -> Found:
    """The table in the given ranges. Labels are the cells to their left and above."""
    check_shapes(ranges)
    reader = RangeReader(book, ranges)
    found = Found(reader.table(), ranges, reader.notes)
    if reader.has_regions:
        with suppress(InputError):  # version 1.0 refused such a table too, so no form can have its labels
            plain = RangeReader(book, ranges, joins_regions=False)
            numbered = plain.table()
            if note := numbered_labels_note(book, numbered, found.table):
                return Found(numbered, ranges, [*plain.notes, note], cautions=[note])
    return found
