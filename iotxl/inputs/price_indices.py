"""Sheet Price indices, and putting tables into one year's prices by it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from iotxl import workbook_format
from iotxl.engine.analysis.deflation import Prices, deflated, fragile_value_added, has_imports
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import IMPORTS, OUTPUT, TAXES
from iotxl.errors import InputError, Problems, located
from iotxl.inputs.cells import Book
from iotxl.inputs.classification import read_vocabulary
from iotxl.inputs.forms import FilledForm, Row, optional_form
from iotxl.inputs.numbers import Percent
from iotxl.inputs.settings import Settings
from iotxl.text import quoted
from iotxl.workbook_format import PRICE_INDICES

_KINDS = {OUTPUT: OUTPUT, workbook_format.OWN_PRICE: OUTPUT, IMPORTS: IMPORTS, TAXES: TAXES}
_SUSPECT_FACTOR = 10.0  # few prices move so far; a row that mixes 1.05 and 105, or holds growth rates, does


@dataclass(frozen=True)
class PriceIndex:
    """One row of the sheet: the price of some sectors' output or imports, or of taxes, by year."""

    row: Row
    kind: str
    sectors: frozenset[int]
    by_year: dict[int, float]

    def relative(self, year: int, to_year: int) -> float:
        for needed in (year, to_year):
            if needed not in self.row.years:
                raise InputError(f'Sheet "{self.row.grid.name}" has no column for {needed}. Add one, with its indices.')
            if needed not in self.by_year:
                raise InputError(f"{self.row.address(needed)}: the index for {needed} is missing. Fill it in.")
        return self.by_year[year] / self.by_year[to_year]


@dataclass(frozen=True)
class Deflator:
    """The indices in a `book`, and the year whose prices are wanted: by default, the latest table's."""

    book: Book
    to_year: int | None = None

    def apply(self, tables: Mapping[int, Table]) -> tuple[dict[int, Table], list[str]]:
        """Balanced tables at constant prices, and notes that say what was done."""
        to_year = self.to_year or max(tables)
        problems = Problems()
        real = dict(tables)
        cautions = []
        for year, table in tables.items():
            if year == to_year:
                continue
            with problems.collect():
                indices = self._indices(table)
                prices = _prices(indices, table, year, to_year)
                with located(f"Sheet {PRICE_INDICES.name}"):
                    real[year] = deflated(table, prices)
                cautions += _suspect_indices(indices, year, to_year)
                cautions += [f"{year}: {caution}" for caution in fragile_value_added(table, real[year])]
        problems.raise_any()
        return real, [f"The tables are at {to_year} prices, by double deflation.", *cautions]

    def _indices(self, table: Table) -> list[PriceIndex]:
        problems = Problems()
        indices = read_price_indices(self.book, table, problems)
        problems.raise_any()
        if not indices:
            raise InputError(
                f'{self.book.name} has no price indices. Add sheet "{PRICE_INDICES.name}", with the headings '
                "Sector and Price of, then one year a column, and fill it in."
            )
        return indices


def history_deflator(book: Book, settings: Settings) -> Deflator | None:
    """What puts a model's past tables into its base year's prices, if Settings asks for that."""
    if settings.text(workbook_format.DEFLATE_HISTORY) != "yes":
        return None
    return Deflator(book, settings.year(workbook_format.BASE_YEAR))


def file_deflator(book: Book) -> Deflator:
    """What puts tables into the latest one's prices, by the indices in a file of their own."""
    return Deflator(book)


def read_price_indices(book: Book, table: Table, problems: Problems) -> list[PriceIndex]:
    """The filled rows of sheet Price indices, or of a file's only sheet."""
    form = _form(book, problems)
    if form is None:
        return []
    words = _words(book, table)
    indices = []
    for row in form:
        with problems.collect():
            index = _price_index(row, words)
            if index.by_year:
                indices.append(index)
    return indices


def _form(book: Book, problems: Problems) -> FilledForm | None:
    if len(book.sheet_names) == 1 and not book.names:
        with problems.collect():
            return FilledForm(book.grid(book.sheet_names[0]), PRICE_INDICES, problems)
        return None
    return optional_form(book, PRICE_INDICES, problems)


def _words(book: Book, table: Table) -> Vocabulary:
    """The table's sectors, and the model's groups unless they are made of merged, split or new sectors."""
    misfits = Problems()
    words = read_vocabulary(book, table, misfits)
    if misfits:
        return Vocabulary(table)
    return words


def _price_index(row: Row, words: Vocabulary) -> PriceIndex:
    kind = row.pick("Price of", _KINDS, "price", default=OUTPUT)
    sectors = row.means("Sector", words.selection)
    if kind == TAXES and sectors.members != words.everything.members:
        raise InputError(f"{row.address('Sector')}: {TAXES} take one index for the whole table. Type All.")
    by_year = {}
    for year in row.filled_years():
        value = row.number(year)
        if isinstance(value, Percent):
            raise InputError(f"{row.address(year)}: an index is needed, such as 104.2, and not a percentage.")
        if value is not None and value <= 0:
            raise InputError(f"{row.address(year)}: a price index must be above zero, such as 104.2.")
        if value is not None:
            by_year[year] = value
    return PriceIndex(row, kind, frozenset(sectors.members), by_year)


def _prices(indices: list[PriceIndex], table: Table, year: int, to_year: int) -> Prices:
    def relative(kind: str) -> Array:
        rows = [index for index in indices if index.kind == kind]
        return _by_sector(rows, len(table.sectors), year, to_year)

    def required(kind: str) -> Array:
        prices = relative(kind)
        missing = np.flatnonzero(np.isnan(prices))
        if missing.size:
            raise InputError(
                f"Sheet {PRICE_INDICES.name} has no price of {kind} for {quoted(table.sectors[i] for i in missing)}. "
                f"Add a row for each, or one row with Sector All and Price of {kind}."
            )
        return prices

    output = required(OUTPUT)
    imports = output
    if has_imports(table):
        imports = required(IMPORTS)
    taxes = float(relative(TAXES)[0])
    if np.isnan(taxes):
        return Prices(output, imports)
    return Prices(output, imports, taxes)


def _by_sector(indices: list[PriceIndex], count: int, year: int, to_year: int) -> Array:
    """Each sector's price from the most specific row that covers it, or NaN if none does."""
    prices = np.full(count, np.nan)
    setters: dict[int, PriceIndex] = {}
    for index in sorted(indices, key=lambda index: len(index.sectors)):
        for sector in index.sectors:
            setter = setters.setdefault(sector, index)
            prices[sector] = setter.relative(year, to_year)
            if not setter.sectors < index.sectors and index.relative(year, to_year) != prices[sector]:
                raise InputError(
                    f"{setter.row.address('Sector')} and {index.row.address('Sector')} contradict each other: "
                    "both set one price. Delete one."
                )
    return prices


def _suspect_indices(indices: list[PriceIndex], year: int, to_year: int) -> list[str]:
    cautions = []
    for index in indices:
        if year in index.by_year and to_year in index.by_year:
            relative = index.relative(year, to_year)
            if not 1 / _SUSPECT_FACTOR < relative < _SUSPECT_FACTOR:
                cautions.append(
                    f"{index.row.address(year)} makes a price {relative:.3g} times that of {to_year}. "
                    "Check that the whole row has one base."
                )
    return cautions
