"""Reading a supply table and a use table together. Each shows where the other's products and industries are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.balance import TOLERATED_SHARE
from iotxl.errors import InputError
from iotxl.inputs.cells import Book
from iotxl.inputs.named import completed
from iotxl.inputs.published.account import component_names, left_out, raise_faults, signed
from iotxl.inputs.published.blocks import sort_lines
from iotxl.inputs.published.frame import Frame, Line, sector_names, slack
from iotxl.inputs.published.kinds import is_symmetric
from iotxl.inputs.published.pairing import Pairing, match_labels, parts_only, trimmed
from iotxl.inputs.published.reading import Reading, read_frame, sides_of, totals_of
from iotxl.inputs.published.search import frames_in, is_wanted, sheets_for
from iotxl.inputs.published.sides import MOST_TERMS, Side, side_of
from iotxl.inputs.published.signs import Term, choose_signs
from iotxl.inputs.published.survey import decimal_marks
from iotxl.inputs.published.titles import units_of
from iotxl.inputs.published.totals import Totals
from iotxl.inputs.published.words import COST, Hint, hints_in
from iotxl.inputs.years import year_in
from iotxl.text import listing, quoted

_NOT_MADE = COST | Hint.TOTAL | Hint.MARGIN  # the lines of a supply table that are no product or industry
_MOST_PAIRS = 60
_AGREEING = 0.7


@dataclass(frozen=True)
class SupplyUse:
    """The arguments of `symmetric_table`, and an account of where they were found."""

    blocks: dict[str, Any]
    notes: list[str]
    year: int | None
    units: str


@dataclass(frozen=True)
class _Sheet:
    frame: Frame

    @cached_property
    def totals(self) -> tuple[Totals, Totals]:
        return totals_of(self.frame)

    @cached_property
    def parts(self) -> tuple[dict[int, Line], dict[int, Line]]:
        return parts_only(self.frame.rows, self.totals[0]), parts_only(self.frame.columns, self.totals[1])

    @property
    def has_incomes(self) -> bool:
        return any(line.hints & Hint.VALUE_ADDED for line in self.frame.rows)


@dataclass(frozen=True)
class _Match:
    """A use table's reading, and the supply table that agrees with it. A make table is held `turned`."""

    use: Reading
    supply: Frame
    turned: bool
    products: list[int]
    industries: list[int]
    beside: Side
    columns: dict[int, int]
    agreeing: float


def find_pair(
    supply: Book, use: Book, supply_sheet: str | None = None, use_sheet: str | None = None, year: int | None = None
) -> SupplyUse:
    supplies = _sheets(supply, supply_sheet, year)
    uses = [each for each in _sheets(use, use_sheet, year) if each.has_incomes]
    if not uses:
        raise InputError(f"{use.name} holds no use table: none has rows of value added. Name the supply table first.")
    pairs = [
        (made, used)
        for made, used in product(supplies, uses)
        if len({made.frame.year, used.frame.year} - {None}) < 2
        and not np.array_equal(made.frame.values, used.frame.values)
    ]
    years = sorted({used.frame.year for _, used in pairs if used.frame.year})
    if len(years) > 1:
        raise InputError(f"{use.name} holds several years. Choose one with --year: {listing(years, 30, 'or')}.")
    if len(pairs) > _MOST_PAIRS:
        raise InputError("There are too many sheets to try. Name the two with --supply-sheet and --use-sheet.")
    best = (max(_matches(*pair), key=_merit, default=None) for pair in pairs)
    matches = [match for match in best if match and match.agreeing >= _AGREEING]
    if len(matches) > 1:
        cases = (f'"{match.supply.name}" with "{match.use.frame.name}"' for match in matches)
        raise InputError(f"Several pairs agree: {listing(cases)}. Choose with --supply-sheet and --use-sheet.")
    if not matches:
        raise _refusal(supply, use, uses)
    found = _pair(matches[0])
    return replace(found, notes=[*found.notes, *supply.notes], year=found.year or year or year_in(use.name))


def _sheets(book: Book, sheet: str | None, year: int | None) -> list[_Sheet]:
    frames = [
        frame
        for name in sheets_for(book, sheet, year)
        for start in frames_in(book, name, decimal_marks(book.grid(name))[0])
        for frame in start
        if is_wanted(frame, book, sheet, year) and frame.has_table_shape
    ]
    if not frames and sheet is not None:
        book.grid(sheet)
    if not frames:
        raise InputError(f"No table{f' for {year}' if year else ''} was found in {book.name}.")
    return [_Sheet(frame) for frame in frames]


def _refusal(supply: Book, use: Book, uses: list[_Sheet]) -> InputError:
    reading = read_frame(uses[0].frame)
    if len(uses) == 1 and reading and reading.balances and is_symmetric(reading):
        return InputError(f"{use.name} holds a symmetric table already. Open it with 'iotxl new BOOK --table FILE'.")
    return InputError(
        f"No supply table in {supply.name} agrees with a use table in {use.name}: each industry's output must equal "
        "its costs, and each product's supply its use. Check that they are of one year, unit and classification."
    )


def _merit(match: _Match) -> tuple[bool, int, float]:
    return match.agreeing == 1, len(match.products) + len(match.industries), match.agreeing


def _shared(used: dict[int, Line], made: dict[int, Line]) -> list[dict[int, int]]:
    """Ways to pair the two tables' products, or their industries: by label, and by order."""

    def is_other(_: int, j: int) -> bool:
        return bool(hints_in(made[j].name) & _NOT_MADE)

    shared = match_labels(used, made)
    by_label = trimmed(shared, is_other)
    filled = ([i for i, line in lines.items() if not line.blank] for lines in (used, made))
    in_order = trimmed(dict(zip(*filled, strict=False)), is_other)
    ways = [by_label] if len(by_label) >= len(in_order) else [by_label, in_order]
    return [way for way in (*ways, *[shared] * (shared != by_label)) if len(way) > 1]


def _matches(supply: _Sheet, use: _Sheet) -> Iterator[_Match]:
    for turned in (False, True):
        made = _Sheet(supply.frame.transposed()) if turned else supply
        for products, industries in product(*map(_shared, use.parts, made.parts)):
            if match := _match(made, use, products, industries, turned):
                yield match


def _match(
    made: _Sheet, use: _Sheet, products: dict[int, int], industries: dict[int, int], turned: bool
) -> _Match | None:
    pairing = Pairing(tuple(products), tuple(industries))
    rows, columns = list(products.values()), list(industries.values())
    below, beside = sides_of(use.frame, pairing, *use.totals)
    sources = side_of(made.frame.transposed(), columns, rows, made.totals[1], of_costs=False)
    if not below.terms or not beside.terms or len(below.terms + beside.terms + sources.terms) > MOST_TERMS:
        return None
    step = max(made.frame.step, use.frame.step)
    output = made.frame.values[np.ix_(rows, columns)].sum(axis=0)
    cost_signs, room, costs_agree = _closed(below.flows - output, below.terms, step, 2 * len(rows), output)
    if costs_agree < _AGREEING:
        return None
    terms = [
        *beside.terms,
        *(
            _as_supply(made.frame.columns[group[0]], term)
            for group, term in zip(sources.groups, sources.terms, strict=True)
        ),
    ]
    signs, _, uses_agree = _closed(beside.flows - sources.flows, terms, step, 2 * len(columns), sources.flows)
    split = len(beside.terms)
    reading = Reading(
        use.frame, pairing, below, beside, below.signed(cost_signs), beside.signed(signs[:split]), room, room
    )
    return _Match(
        reading, made.frame, turned, rows, columns, sources, sources.signed(signs[split:]), min(costs_agree, uses_agree)
    )


def _as_supply(line: Line, term: Term) -> Term:
    """Imports, margins and taxes add to supply, though they are taken from sales."""
    adds = line.hints & (COST | Hint.MARGIN) and term.expected
    return Term(-term.values, (4.0, 6.0, 0.0) if adds else term.costs)


def _closed(base: Array, terms: list[Term], step: float, cells: int, size: Array) -> tuple[Array, Array, float]:
    """The signs that close the gaps, the room allowed them, and the share that they close."""
    tight = slack(step, cells + len(terms), size)
    for room in (tight, np.maximum(tight, TOLERATED_SHARE * np.abs(size))):
        signs = choose_signs(base, terms, room)
        share = float((np.abs(base + signs @ np.array([term.values for term in terms])) <= room).mean())
        if share >= _AGREEING:
            break
    return signs, room, share


def _valuation(match: _Match) -> dict[str, Array]:
    """The supply table's columns that lead from output to supply."""
    kinds = {
        "product_taxes": Hint.PRODUCT_TAX | Hint.TAX,
        "imports": Hint.IMPORTS | Hint.ABROAD,
        "margins": Hint.MARGIN,
    }
    found = {name: np.zeros(len(match.products)) for name in kinds}
    for j, sign in match.columns.items():
        line, values = match.supply.columns[j], sign * match.beside.values[j]
        name = next((name for name, hint in kinds.items() if line.hints & hint), None)
        if not name and abs(values.sum()) <= 0.001 * np.abs(values).sum():
            name = "margins"
        if not name:
            raise InputError(
                f'In the supply table, iotxl cannot tell what "{line.name}" is. '
                "Head it Imports, Margins or Taxes on products."
            )
        found[name] += values
    return found


def _pair(match: _Match) -> SupplyUse:
    reading, supply, use = match.use, match.supply, match.use.frame
    products, industries = list(reading.pairing.rows), list(reading.pairing.columns)
    raise_faults(supply, match.products, [*match.industries, *match.columns])
    raise_faults(use, [*products, *reading.rows], industries)
    raise_faults(use, products, list(reading.columns))
    blocks = sort_lines(reading, {})
    lines, notes, below = blocks.lines, list(blocks.notes), reading.below.values

    def names(own: Sequence[str], stem: str) -> list[str]:
        return completed(own, stem, notes, f"of each {stem.lower()}")

    def components(block: str, stem: str) -> list[str]:
        return names(component_names([(use.columns if block == "F" else use.rows)[k] for k in lines[block]]), stem)

    arguments: dict[str, Any] = {
        "supply": supply.values[np.ix_(match.products, match.industries)],
        "use": below[products],
        "final_demand": signed(reading.beside.values, lines["F"]).T,
        "value_added": signed(below, lines["L"]),
        **{name: signed(below, lines[name]).sum(axis=0) for name in "MT"},
        **_valuation(match),
        "products": names(sector_names([use.rows[i] for i in products]), "Product"),
        "industries": names(sector_names([use.columns[j] for j in industries]), "Industry"),
        "demand_labels": components("F", "Final demand"),
        "value_added_labels": components("L", "Value added"),
        "satellites": dict(zip(components("S", "Satellite"), below[list(lines["S"])], strict=True)),
    }
    return SupplyUse(arguments, [*_account(match, lines), *notes], use.year or supply.year, units_of(use.titles))


def _account(match: _Match, lines: dict[str, dict[int, int]]) -> list[str]:
    reading, supply, use = match.use, match.supply, match.use.frame
    products, industries = reading.pairing.rows, reading.pairing.columns
    made = (
        supply.transposed().areas(match.industries, match.products)
        if match.turned
        else supply.areas(match.products, match.industries)
    )
    place = listing(made) if supply.sheet else supply.name
    notes = [
        f"Supply of {len(products)} products by {len(industries)} industries: {place}"
        + (", with industries in its rows" if match.turned else ""),
        f"Use: {listing(use.areas(products, industries)) if use.sheet else use.name}",
    ]
    if match.columns:
        notes.append(f"Added to output to give supply: {quoted(supply.columns[j].name for j in match.columns)}")
    for block, own in lines.items():
        if own:
            notes.append(
                f"{block}, from the use table: {listing(map(use.column if block == 'F' else use.row, own), 12)}"
            )
    rows = {*products, *(i for block, own in lines.items() if block != "F" for i in own)}
    notes += left_out(use.rows, use.row, rows, reading.below, reading.rows, "costs")
    return notes + left_out(
        use.columns, use.column, {*industries, *lines["F"]}, reading.beside, reading.columns, "sales"
    )
