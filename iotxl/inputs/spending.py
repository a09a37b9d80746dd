"""Sheets Impact and Margins."""

from dataclasses import dataclass
from functools import cache

from iotxl import workbook_format
from iotxl.engine.analysis.multipliers import demand_column
from iotxl.engine.analysis.purchases import Markups, Spending
from iotxl.engine.scenarios.scenario import Vocabulary
from iotxl.engine.tables.variables import TAXES
from iotxl.errors import InputError, Problems
from iotxl.inputs.cases import Case, read_cases
from iotxl.inputs.cells import Book
from iotxl.inputs.forms import Row, read_rows
from iotxl.inputs.model import Model


@dataclass(frozen=True)
class _Margin:
    """A row of sheet Margins. Without an `earner` it is a tax, and without a `buyer` it holds for every one."""

    source: str
    products: frozenset[int]
    earner: int | None
    buyer: int | None
    share: float

    def overrides(self, other: "_Margin") -> bool:
        """Whether it names fewer products, or the same products and a buyer."""
        if self.products == other.products:
            return self.buyer is not None and other.buyer is None
        return self.products < other.products


def read_spending(book: Book, model: Model, problems: Problems) -> list[Case[Spending]]:
    words = model.words

    @cache
    def markups_for(buyer: int) -> dict[int, Markups]:
        """Sheet Margins is read only when a row needs it: an older model may use that name for something else."""
        return _markups(_read_margins(book, words, problems), buyer)

    def spending(row: Row, year: int) -> Spending | None:
        buyer = _buyer(row, words)
        sectors = words.everything
        if buyer is None or row.text("Sector"):
            sectors = row.means("Sector", words.selection)
        imported_share = row.share("Imported share")
        if imported_share is not None and not 0 <= imported_share <= 1:
            raise InputError(f"{row.address('Imported share')}: a share must be from 0% to 100%.")
        amount = row.amount(year)
        if amount is None:
            return None
        if buyer is None:
            return Spending(amount, sectors.members, imported_share=imported_share)
        if sectors.label == words.everything.label:
            return Spending(amount, (), buyer, imported_share)
        return Spending(amount, sectors.members, buyer, imported_share, markups_for(buyer))

    return read_cases(book, workbook_format.IMPACT, model, problems, spending)


def has_margins(book: Book, model: Model) -> bool:
    return bool(_read_margins(book, model.words, Problems()))


def _buyer(row: Row, words: Vocabulary) -> int | None:
    if not row.text("Bought by"):
        return None
    return row.means("Bought by", lambda label: demand_column(words.table, label))


def _read_margins(book: Book, words: Vocabulary, problems: Problems) -> list[_Margin]:
    margins: list[_Margin] = []
    earners: dict[str, int | None] = {sector: i for i, sector in enumerate(words.table.sectors)}
    earners[TAXES] = None

    def read(row: Row) -> None:
        products = row.means("Product", words.selection)
        earner = row.pick("Goes to", earners, "single sector or tax")
        share = row.needed("Share", row.share("Share"))
        if share > 1 or (share < 0 and earner is not None):
            raise InputError(f"{row.address('Share')}: a share must be from 0% to 100%. Only a subsidy is negative.")
        margins.append(_Margin(row.address("Share"), frozenset(products.members), earner, _buyer(row, words), share))

    read_rows(book, workbook_format.MARGINS, problems, read)
    return margins


def _markups(margins: list[_Margin], buyer: int) -> dict[int, Markups]:
    """What one buyer pays on top of each product's basic price. Where rows overlap, the more specific wins."""
    relevant = [margin for margin in margins if margin.buyer in (None, buyer)]
    winners: dict[int, dict[int | None, _Margin]] = {}
    for margin in sorted(relevant, key=lambda margin: (len(margin.products), margin.buyer is None)):
        for product in margin.products:
            winner = winners.setdefault(product, {}).setdefault(margin.earner, margin)
            if winner.share != margin.share and not winner.overrides(margin):
                raise InputError(
                    f"{winner.source} and {margin.source} contradict each other: both set one share. Delete one."
                )
    markups = {}
    for product, by_earner in winners.items():
        shares = {earner: margin.share for earner, margin in by_earner.items()}
        tax = shares.get(None)
        markups[product] = Markups({earner: share for earner, share in shares.items() if earner is not None}, tax)
    return markups
