"""Sheet New sectors: sectors that enter, and sectors that close."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from iotxl import workbook_format
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.changes import Closing, Entry, Share, Size
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.classification import SHARE_TOLERANCE
from iotxl.engine.tables.costs import L_ROWS, M_ROW, costs_of
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.changes import Sink, require_shown
from iotxl.inputs.classification import Classification
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.named import Found
from iotxl.inputs.tables import find_table
from iotxl.text import key, listing, one_of, quoted

_UNUSED = {
    workbook_format.SIZE: ("Party", "Instead of", "In table"),
    workbook_format.LIKE: ("Value", "Instead of"),
    workbook_format.BUYS: ("Instead of", "In table"),
    workbook_format.SELLS: ("In table",),
    workbook_format.CLOSES: ("Value", "Instead of", "In table"),
}


def read_new_sectors(
    book: Book, words: Vocabulary, classes: Classification, problems: Problems, add: Sink
) -> list[str]:
    """Add each entry and closing. Returns warnings about the other tables from which inputs were copied."""
    warnings: list[str] = []
    entrants: dict[tuple[str, Selection], list[tuple[str, Row]]] = {}
    closed: dict[tuple[str, Selection], Row] = {}

    def read(row: Row) -> None:
        item = row.means("Item", lambda word: one_of(word, workbook_format.ENTRY_ITEMS, "item"))
        sector = row.means("Sector", words.selection)
        for header in _UNUSED[item]:
            if row.text(header):
                raise InputError(f"{row.address(header)}: a row {item} has no use for {header}. Clear the cell.")
        if item == workbook_format.CLOSES:
            if (first := closed.setdefault((key(row.text("Scenario")), sector), row)) is not row:
                raise _both(first, row, "Item", "a sector closes once. For several successors, name a group")
            add(row, _closing(row, sector, words))
        elif len(sector.members) > 1 or words.table.output[sector.members[0]] != 0:
            raise InputError(
                f'{row.address("Sector")}: "{sector.label}" is already in the table, so it cannot enter. '
                "Give the new sector its own name, or change this one on a Growth or Technology sheet."
            )
        else:
            entrants.setdefault((key(row.text("Scenario")), sector), []).append((item, row))

    read_rows(book, workbook_format.NEW_SECTORS, problems, read)
    for (_, sector), rows in entrants.items():
        with problems.collect():
            add(rows[0][1], _entry(book, sector, rows, words, classes, warnings))
    return warnings


def _closing(row: Row, sector: Selection, words: Vocabulary) -> Closing:
    imports = words.imports if words.table.M.any() or words.table.import_columns else None
    choices = words.selections | ({imports.label: imports} if imports else {})
    successor = row.pick("Party", choices, "successor", imports)
    return Closing(source=row.address("Item"), year=row.year("Year"), sector=sector, successor=successor)


def _entry(
    book: Book,
    sector: Selection,
    rows: Sequence[tuple[str, Row]],
    words: Vocabulary,
    classes: Classification,
    warnings: list[str],
) -> Entry:
    first = rows[0][1]
    sizes = _sizes([row for item, row in rows if item == workbook_format.SIZE], first, sector)
    size, later = next(iter(sizes), None), sizes[1:]
    year = size.year if size else first.year("Year")
    for item, row in rows:
        if item != workbook_format.SIZE and row.text("Year") and row.year("Year") != year:
            raise InputError(
                f'{row.address("Year")}: "{sector.label}" enters in {year}, and its inputs and customers are stated '
                "for that year. Only its Output can have later years. Sheet Technology changes its inputs."
            )
    benchmarks = [row for item, row in rows if item == workbook_format.LIKE]
    if len(benchmarks) > 1:
        raise _both(benchmarks[0], benchmarks[1], "Item", f'"{sector.label}" has one row {workbook_format.LIKE}')
    benchmark = next(iter(benchmarks), None)
    purchases = _shares([row for item, row in rows if item == workbook_format.BUYS], words.input, words)
    sales = _shares([row for item, row in rows if item == workbook_format.SELLS], words.buyer, words)
    where = size.source if size else first.address("Sector")
    if not (purchases or benchmark):
        raise InputError(
            f'{where}: "{sector.label}" has no inputs. '
            f"Add a row {workbook_format.LIKE}, or rows {workbook_format.BUYS}."
        )
    if sales and not size:
        raise InputError(f'{where}: "{sector.label}" has customers but no size. Add a row {workbook_format.SIZE}.')
    if size and abs((total := sum(share.value for share in sales)) - 1) > SHARE_TOLERANCE:
        raise InputError(
            f"{listing(share.source for share in sales) or where}: the rows {workbook_format.SELLS} "
            f'of "{sector.label}" '
            f"add up to {total:.2%}. Name its customers, with shares that make 100%."
        )
    like = borrowed = None
    if benchmark and benchmark.text("In table"):
        with located(benchmark.address("In table")):
            found = _other_table(book, benchmark.text("In table"))
            other = balance(found.certain_table()).table
        warnings += [f"The table in {benchmark.address('In table')}: {caution}" for caution in found.cautions]
        borrowed = _borrowed(other, benchmark, sector, words.table, classes)
    elif benchmark:
        like = benchmark.means("Party", words.selection)
    return Entry(
        source=where,
        year=year,
        sector=sector,
        output=size.output if size else None,
        later_sizes=tuple(later),
        like=like,
        borrowed=borrowed,
        purchases=purchases,
        sales=sales,
    )


def _sizes(rows: Sequence[Row], first: Row, sector: Selection) -> list[Size]:
    """The sector's output in each year that has a row, earliest first."""
    by_year: dict[int, Row] = {}
    sizes = []
    for row in rows:
        year = (row if row.text("Year") else first).year("Year")
        if (earlier := by_year.setdefault(year, row)) is not row:
            raise _both(earlier, row, "Item", f'"{sector.label}" has one row {workbook_format.SIZE} for each year')
        output = row.needed("Value", row.amount("Value"))
        if output <= 0:
            raise InputError(
                f"{row.address('Value')}: a new sector's output must be above zero. To end it, use Closes."
            )
        sizes.append(Size(row.address("Value"), year, output))
    return sorted(sizes, key=lambda size: size.year)


def _shares(rows: Sequence[Row], lookup: Callable[[str], Selection], words: Vocabulary) -> tuple[Share, ...]:
    shares: list[tuple[Row, Share]] = []
    for row in rows:
        partner, value = row.means("Party", lookup), row.needed("Value", row.share("Value"))
        if not 0 <= value <= 1:
            raise InputError(f"{row.address('Value')}: a share must be from 0% to 100%.")
        instead_of = None
        if row.text("Instead of"):
            instead_of = row.means("Instead of", words.input)
            with located(row.address("Instead of")):
                require_shown(words, instead_of, is_final=partner.members[0] >= len(words.table.sectors))
        elif lookup == words.input:
            with located(row.address("Party")):
                require_shown(words, partner, is_final=False)
        for earlier, share in shares:
            if share.instead_of == instead_of and set(share.partner.members) & set(partner.members):
                raise _both(earlier, row, "Party", "each party has one share")
        shares.append((row, Share(row.address("Value"), partner, float(value), instead_of)))
    return tuple(share for _, share in shares)


def _both(first: Row, second: Row, header: str, rule: str) -> InputError:
    return InputError(f"{first.address(header)} and {second.address(header)} contradict each other: {rule}.")


def _borrowed(other: Table, row: Row, entrant: Selection, home: Table, classes: Classification) -> Array:
    """A sector's costs per unit of output in another table, put into the model's own sectors."""
    j = row.pick("Party", {name: index for index, name in enumerate(other.sectors)}, "sector of that table")
    column = ratio(np.vstack([other.Z, costs_of(other)])[:, j], other.output[j])
    m, n = len(other.sectors), len(home.sectors)
    if not column.any():
        raise InputError(f'{row.address("Party")}: "{other.sectors[j]}" is idle in that table. Choose another.')
    places = dict(zip(map(key, home.sectors), np.eye(n), strict=True))
    places |= dict(zip(map(key, classes.published), classes.weights.T, strict=True))
    places.setdefault(key(other.sectors[j]), np.eye(n)[entrant.members[0]])
    suppliers = np.flatnonzero(column[:m]).tolist()
    if unknown := [other.sectors[i] for i in suppliers if key(other.sectors[i]) not in places]:
        raise InputError(
            f"{row.address('In table')}: the model has no sector {quoted(unknown, last='or')}, from which the "
            "benchmark buys. Give that table's sectors the model's labels."
        )
    inputs = sum((column[i] * places[key(other.sectors[i])] for i in suppliers), np.zeros(n))
    value_added = column[m:][L_ROWS]
    if list(map(key, other.value_added_labels)) != list(map(key, home.value_added_labels)):
        value_added = value_added.sum() * home.L.sum(axis=1) / home.gdp
    return np.concatenate([inputs, value_added, column[M_ROW:]])


def _other_table(book: Book, name: str) -> Found:
    if book.find(name):
        return find_table(book, name)
    # A workbook that someone sent must not make us open other folders or network paths.
    if book.folder is None or re.search(r"[/\\:]", name):
        raise InputError(f'there is no sheet "{name}". Name a sheet, or a file in the folder of this saved workbook.')
    return find_table(open_book(book.folder / name))
