"""A table from the named ranges Z, F, L, M and T, with S for satellite rows, and FM and FT."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, Problems
from iotxl.inputs.cells import Area, Book
from iotxl.inputs.range_labels import completed as completed
from iotxl.inputs.range_shapes import check_shapes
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
}
REQUIRED_BLOCKS = ("Z", "F", "L")
_PLAIN_NAMES = ("Z", "F", "L", "M", "T")  # these may also be named without the prefix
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
    if key(reference) == "none" and block not in REQUIRED_BLOCKS:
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
            elif block in REQUIRED_BLOCKS:
                raise InputError(
                    f"No range is named {PREFIX}{block} or {block}. Select the numbers of {BLOCKS[block]}, without "
                    f"labels or totals, and type {PREFIX}{block} in Excel's Name Box."
                )
    problems.raise_any()
    return read_ranges(book, ranges)


def _areas(book: Book, scope: str | None, block: str) -> list[Area]:
    found: dict[str, list[Area]] = {}
    for name in (PREFIX + block, block)[: 2 if block in _PLAIN_NAMES else 1]:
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
    check_shapes(ranges)
    reader = RangeReader(book, ranges)
    return Found(reader.table(), ranges, reader.notes)
