"""Sheets Aggregation, Split and Groups: which sectors a model has, and what they may be called."""

from dataclasses import dataclass, field

import numpy as np

from iotxl import workbook_format
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.classification import extending, merging, reclassified, splitting
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.settings import Settings
from iotxl.text import counted, key, listing, matches, one_of


@dataclass
class Classification:
    """The model's sectors. `weights` gives the share of each `published` sector (column) in each of them (row)."""

    published: list[str]
    sectors: list[str]
    _weights: Array | None = None
    facts: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, sectors: list[str]) -> "Classification":
        return cls(sectors, sectors)

    @property
    def weights(self) -> Array:
        return np.eye(len(self.sectors)) if self._weights is None else self._weights

    @property
    def new(self) -> list[int]:
        """The sectors that no published one goes into."""
        return [] if self._weights is None else np.flatnonzero(~self._weights.any(axis=1)).tolist()

    def then(self, sectors: list[str], weights: Array) -> None:
        self.sectors, self._weights = sectors, weights @ self.weights

    def apply(self, table: Table) -> Table:
        return reclassified(table, self.sectors, self.weights) if self.facts else table


def read_classification(
    book: Book, table: Table, settings: Settings, problems: Problems
) -> tuple[Classification, Classification]:
    """The sectors of the model, and those in which its results are shown as well.

    New sectors are added as idle ones, so that every table of a model has the same rows.
    """
    model = Classification.of(table.sectors)
    results_only = settings.text(workbook_format.REGROUP) == workbook_format.RESULTS_ONLY
    if not results_only:
        _regroup(book, model, problems)
    _add_new_sectors(book, model, problems)
    view = Classification.of(model.sectors)
    if results_only:
        _regroup(book, view, problems)
    return model, view


def _regroup(book: Book, result: Classification, problems: Problems) -> None:
    """Aggregate, then split."""
    if concordance := _concordance(book, result.sectors, problems):
        result.then(*merging(result.sectors, concordance))
        result.facts.append(f"{counted(len(result.published), 'sector')} were aggregated to {len(result.sectors)}.")
    for sector, (row, shares) in _splits(book, result.sectors, problems).items():
        with problems.collect(), located(row.address("Share")):
            result.then(*splitting(result.sectors, sector, shares))
            result.facts.append(f"{sector} was split into {listing(f'{p} ({s:.1%})' for p, s in shares.items())}.")


def _add_new_sectors(book: Book, result: Classification, problems: Problems) -> None:
    new: dict[str, str] = {}

    def note_new(row: Row) -> None:
        name = row.text("Sector")
        if name and key(row.text("Item")) != key(workbook_format.CLOSES) and not matches(name, [*result.sectors, ALL]):
            new.setdefault(key(name), name)

    read_rows(book, workbook_format.NEW_SECTORS, problems, note_new)
    if new:
        result.then(*extending(result.sectors, list(new.values())))
        result.facts.append(f"New, and idle until they enter: {listing(new.values())}.")


def _new_name(row: Row, header: str) -> str:
    if key(name := row.text(header)) == key(ALL):
        raise InputError(f'{row.address(header)}: "{name}" means all sectors. Choose another name.')
    return name


def _concordance(book: Book, sectors: list[str], problems: Problems) -> dict[str, str]:
    rows: dict[str, Row] = {}

    def read(row: Row) -> None:
        if _new_name(row, "Goes into"):
            first = rows.setdefault(row.means("Sector", lambda word: one_of(word, sectors, "sector")), row)
            if key(first.text("Goes into")) != key(row.text("Goes into")):
                raise InputError(
                    f"{first.address('Goes into')} and {row.address('Goes into')} contradict each other: "
                    f'"{row.text("Sector")}" can go into one sector only. Sheet Split divides a sector.'
                )

    read_rows(book, workbook_format.AGGREGATION, problems, read)
    targets = {sector: row.text("Goes into") for sector, row in rows.items()}
    return {sector: _own_spelling(target, sectors) for sector, target in targets.items()}


def _own_spelling(name: str, sectors: list[str]) -> str:
    """A sector picked from the drop-down, as a code with its name, stands for that code. Other names stay as typed."""
    return next((sector for sector in matches(name, sectors) if key(name).startswith(f"{key(sector)} ")), name)


def _splits(book: Book, sectors: list[str], problems: Problems) -> dict[str, tuple[Row, dict[str, float]]]:
    splits: dict[str, tuple[Row, dict[str, float]]] = {}
    parts: dict[str, Row] = {}

    def read(row: Row) -> None:
        sector = row.means("Sector", lambda word: one_of(word, sectors, "sector"))
        part = row.needed("Part", _new_name(row, "Part"))
        if (first := parts.setdefault(key(part), row)) is not row:
            raise InputError(f'{first.address("Part")} and {row.address("Part")} both name "{part}". Rename one.')
        splits.setdefault(sector, (row, {}))[1][part] = row.needed("Share", row.share("Share"))

    read_rows(book, workbook_format.SPLIT, problems, read)
    return splits


def read_vocabulary(book: Book, table: Table, problems: Problems) -> Vocabulary:
    """The table's words, with the groups of sheet Groups. A group's exceptions apply to all of its rows."""
    names: dict[str, str] = {}
    members: dict[str, tuple[Row, set[int], set[int]]] = {}
    words = Vocabulary(table)
    taken = set(map(key, words.selections))

    def read(row: Row) -> None:
        nonlocal words
        name = row.needed("Group", row.text("Group"))
        if key(name) in taken:
            raise InputError(f'{row.address("Group")}: "{name}" already names a sector. Give the group its own name.')
        _, included, excepted = members.setdefault(names.setdefault(key(name), name), (row, set(), set()))
        for header, collected in (("Includes", included), ("Except", excepted)):
            if row.text(header):
                collected.update(row.means(header, words.selection).members)
        groups = {group: tuple(sorted(some - less)) for group, (_, some, less) in members.items() if some - less}
        words = Vocabulary(table, groups)

    read_rows(book, workbook_format.GROUPS, problems, read)
    for name, (row, included, excepted) in members.items():
        if not included - excepted:
            problems.add(f'{row.address("Group")}: the group "{name}" has no sectors. Name some under Includes.')
    return words
