"""Sheets Technology and Local content."""

from collections.abc import Callable
from dataclasses import dataclass

from iotxl import workbook_format
from iotxl.engine.scenarios.changes import CHANGE_BY, LOCAL_UNITS, PIN, SHIFT, TECHNOLOGY_KINDS, Change, InputChange
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.variables import VALUE_ADDED
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import Row, read_rows
from iotxl.text import one_of

Sink = Callable[[Row, Change], None]  # takes a change, with the row that names its scenario


def read_input_changes(book: Book, words: Vocabulary, problems: Problems, add: Sink) -> None:
    reader = _Reader(words, problems, add)
    read_rows(book, workbook_format.TECHNOLOGY, problems, reader.technology)
    read_rows(book, workbook_format.LOCAL_CONTENT, problems, reader.local_content)


@dataclass(frozen=True)
class _Reader:
    words: Vocabulary
    problems: Problems
    add: Sink

    def technology(self, row: Row) -> None:
        if not row.filled_years():
            return
        kind = row.means("Change", lambda word: one_of(word, TECHNOLOGY_KINDS, "change"))
        other = self.words.inputs()[VALUE_ADDED]
        if kind == SHIFT or row.text("Other side"):
            other = row.means("Other side", self.words.input)
        inputs, buyers = row.means("Input", self.words.input), row.means("Buyer", self.words.buyer)
        with located(row.address("Buyer")):
            require_can_change(self.words, kind, buyers, inputs, other)
        self._state(row, kind, inputs, buyers, other)

    def local_content(self, row: Row) -> None:
        if not row.filled_years():
            return
        words = self.words
        unit = row.means("Unit", lambda word: one_of(word, LOCAL_UNITS, "unit"))
        buyers = row.means("Sector", words.buyer)
        imports = words.imports_of(row.pick("Product", words.selections, "sector", words.everything))
        with located(row.address("Sector")):
            require_can_change(words, unit, buyers, imports)
        self._state(row, unit, imports, buyers, row.pick("Supplier", words.selections, "sector", words.everything))

    def _state(self, row: Row, kind: str, inputs: Selection, buyers: Selection, other: Selection) -> None:
        for year in row.filled_years():
            with self.problems.collect():
                if (value := read_change(row, year, kind)) is None:
                    continue
                change = InputChange(
                    source=row.address(year),
                    kind=kind,
                    inputs=inputs,
                    buyers=buyers,
                    other=other,
                    start=max((earlier for earlier in row.years if earlier < year), default=0),
                    year=year,
                    value=value,
                )
                self.add(row, change)


def require_can_change(words: Vocabulary, kind: str, buyers: Selection, *inputs: Selection) -> None:
    """Refuse a change of inputs that the table does not show for these buyers."""
    table, n = words.table, len(words.table.sectors)
    is_final = buyers.members[0] >= n
    if is_final and kind not in (SHIFT, *LOCAL_UNITS):
        raise InputError(
            f'"{buyers.label}" is a final user, and has no coefficients. Use "{SHIFT}", or a growth sheet.'
        )
    if kind in LOCAL_UNITS and not is_final and not table.M.any():
        raise InputError("local content needs imported inputs, and this table has no row M. Use a domestic table.")
    for one in inputs:
        require_shown(words, one, is_final)
        if is_final and one.members[0] == words.imports.members[0] and not table.FM.any():
            raise InputError(f'this table does not show what "{buyers.label}" imports. Give it the block IOT_FM.')


def require_shown(words: Vocabulary, inputs: Selection, is_final: bool) -> None:
    """Final users pay no value added, and imports of one product need imports by product."""
    table, first, imports = words.table, inputs.members[0], words.imports.members[0]
    if is_final and len(table.sectors) <= first < imports:
        raise InputError(f'final users do not buy "{inputs.label}". Name a sector, or Imports.')
    is_by_product = len(table.FM) > 1 if is_final else table.import_matrix is not None
    if first > imports + 1 and not is_by_product:
        block = "IOT_FM" if is_final else "IOT_M"
        raise InputError(
            f'"{inputs.label}" needs imports by product: {block} with a row for each sector. Without them, name all '
            "imports and the domestic supplier that replaces them."
        )


def read_change(row: Row, header: str | int, kind: str) -> float | None:
    value = row.amount(header) if kind == PIN else row.share(header)
    low, high = {CHANGE_BY: (-1, float("inf")), PIN: (0, float("inf"))}.get(kind, (0, 1))
    if value is not None and not low <= value <= high:
        allowed = {CHANGE_BY: "-100% or more", PIN: "zero or more"}.get(kind, "from 0% to 100%")
        raise InputError(f'{row.address(header)}: a value for "{kind}" must be {allowed}.')
    return None if value is None else float(value)
