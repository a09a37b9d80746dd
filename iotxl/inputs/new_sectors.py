"""Sheet New sectors: sectors that enter, and sectors that close."""

import re
from collections.abc import Sequence

import numpy as np

from iotxl import workbook_format
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.changes import Closing, Entry, Share
from iotxl.engine.scenarios.recipes import recipes_of
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.classification import SHARE_TOLERANCE
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import L_ROWS, M_ROW
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.changes import Sink
from iotxl.inputs.classification import Classification
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.tables import find_table
from iotxl.text import key, listing, one_of, quoted

_UNUSED = {
    workbook_format.SIZE: ("Party", "Instead of", "In table"),
    workbook_format.LIKE: ("Value", "Instead of"),
    workbook_format.BUYS: ("Instead of", "In table"),
    workbook_format.SELLS: ("In table",),
    workbook_format.CLOSES: ("Value", "Instead of", "In table"),
}


def read_new_sectors(book: Book, words: Vocabulary, classes: Classification, problems: Problems, add: Sink) -> None:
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
            add(rows[0][1], _entry(book, sector, rows, words, classes))


def _closing(row: Row, sector: Selection, words: Vocabulary) -> Closing:
    imports = words.imports if words.table.M.any() else None
    choices = words.selections | ({imports.label: imports} if imports else {})
    successor = row.pick("Party", choices, "successor", imports)
    return Closing(source=row.address("Item"), year=row.year("Year"), sector=sector, successor=successor)


def _entry(
    book: Book, sector: Selection, rows: Sequence[tuple[str, Row]], words: Vocabulary, classes: Classification
) -> Entry:
    first = rows[0][1]
    year = first.year("Year")
    for _, row in rows:
        if row.text("Year") and row.year("Year") != year:
            raise _both(first, row, "Year", f'"{sector.label}" enters in one year')

    def only(item: str) -> Row | None:
        found = [row for stated, row in rows if stated == item]
        if len(found) > 1:
            raise _both(found[0], found[1], "Item", f'"{sector.label}" has one row {item}')
        return found[0] if found else None

    size, benchmark = only(workbook_format.SIZE), only(workbook_format.LIKE)
    output = size.needed("Value", size.amount("Value")) if size else None
    if size and output is not None and output <= 0:
        raise InputError(f"{size.address('Value')}: a new sector's output must be above zero.")
    purchases = _shares([row for item, row in rows if item == workbook_format.BUYS], words.inputs(), words)
    sales = _shares([row for item, row in rows if item == workbook_format.SELLS], words.customers(), words)
    where = size.address("Value") if size else first.address("Sector")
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
        borrowed = _borrowed(book, benchmark, sector, words.table, classes)
    elif benchmark:
        like = benchmark.means("Party", words.selection)
    return Entry(
        source=where,
        year=year,
        sector=sector,
        output=output,
        like=like,
        borrowed=borrowed,
        purchases=purchases,
        sales=sales,
    )


def _shares(rows: Sequence[Row], parties: dict[str, Selection], words: Vocabulary) -> tuple[Share, ...]:
    shares: list[tuple[Row, Share]] = []
    for row in rows:
        party, value = row.pick("Party", parties, "party"), row.needed("Value", row.share("Value"))
        if not 0 <= value <= 1:
            raise InputError(f"{row.address('Value')}: a share must be from 0% to 100%.")
        replaceable = words.inputs() if party.members[0] < len(words.table.sectors) else words.selections
        instead_of = row.pick("Instead of", replaceable, "input") if row.text("Instead of") else None
        for earlier, share in shares:
            if share.instead_of == instead_of and set(share.party.members) & set(party.members):
                raise _both(earlier, row, "Party", "each party has one share")
        shares.append((row, Share(row.address("Value"), party, float(value), instead_of)))
    return tuple(share for _, share in shares)


def _both(first: Row, second: Row, header: str, rule: str) -> InputError:
    return InputError(f"{first.address(header)} and {second.address(header)} contradict each other: {rule}.")


def _borrowed(book: Book, row: Row, entrant: Selection, home: Table, classes: Classification) -> Array:
    """A sector's costs per unit of output in another table, put into the model's own sectors."""
    with located(row.address("In table")):
        other = balance(_other_table(book, row.text("In table"))).table
    j = row.pick("Party", {name: index for index, name in enumerate(other.sectors)}, "sector of that table")
    recipe, m, n = recipes_of(other)[:, j], len(other.sectors), len(home.sectors)
    if not recipe.any():
        raise InputError(f'{row.address("Party")}: "{other.sectors[j]}" is idle in that table. Choose another.')
    places = dict(zip(map(key, home.sectors), np.eye(n), strict=True))
    places |= dict(zip(map(key, classes.published), classes.weights.T, strict=True))
    places.setdefault(key(other.sectors[j]), np.eye(n)[entrant.members[0]])
    suppliers = np.flatnonzero(recipe[:m]).tolist()
    if unknown := [other.sectors[i] for i in suppliers if key(other.sectors[i]) not in places]:
        raise InputError(
            f"{row.address('In table')}: the model has no sector {quoted(unknown, last='or')}, from which the "
            "benchmark buys. Give that table's sectors the model's labels."
        )
    inputs = sum((recipe[i] * places[key(other.sectors[i])] for i in suppliers), np.zeros(n))
    value_added = recipe[m:][L_ROWS]
    if list(map(key, other.value_added_labels)) != list(map(key, home.value_added_labels)):
        value_added = value_added.sum() * home.L.sum(axis=1) / home.gdp
    return np.concatenate([inputs, value_added, recipe[M_ROW:]])


def _other_table(book: Book, name: str) -> Table:
    if book.find(name):
        return find_table(book, name).certain_table()
    # A workbook that someone sent must not make us open other folders or network paths.
    if book.folder is None or re.search(r"[/\\:]", name):
        raise InputError(f'there is no sheet "{name}". Name a sheet, or a file in the folder of this saved workbook.')
    return find_table(open_book(book.folder / name)).certain_table()
