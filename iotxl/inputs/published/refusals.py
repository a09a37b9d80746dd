"""Saying what a book holds, when that is not exactly one symmetric table."""

from iotxl.errors import InputError
from iotxl.inputs.cells import Book
from iotxl.inputs.named import Overrides
from iotxl.inputs.published.edges import holds_ratios
from iotxl.inputs.published.kinds import Kind, Verdict, what_it_is
from iotxl.inputs.published.overrides import chosen_sectors, reaches
from iotxl.inputs.published.search import Candidate
from iotxl.text import listing, quoted

_GIVE_RANGES = "If it is one, give the cells of Z, F and L, each with --range."
_MOST_FAULTS = 0.25  # a block with a larger share of cells that are not numbers is text, and not a spoilt table
_MOST_CHOICES = 30


class NoTableError(InputError):
    """A book holds no symmetric table. It may hold supply and use tables."""


def refusal(book: Book, sheet: str | None, given: Overrides, candidates: list[Candidate]) -> InputError:
    """Say what the book holds instead: another kind of table, one with bad cells, or one that does not balance."""
    if sheet is not None and not candidates:
        book.grid(sheet)  # raises if there is no such sheet
    if given and not any(each.reading for each in candidates):
        return _bad_ranges(book, given, candidates)
    by_size = sorted(candidates, key=lambda each: (holds_ratios(each.frame.values), -each.frame.values.size))
    unbalanced: tuple[Candidate, Verdict] | None = None
    for each in by_size:
        verdict = what_it_is(each.frame, each.reading)
        if verdict is None:
            continue
        if verdict.kind is Kind.UNBALANCED:
            unbalanced = unbalanced or (each, verdict)
        elif verdict.kind is not Kind.RATIOS or not (unbalanced or _faults(by_size[0])):
            return NoTableError(f"{_place(book, each)} holds {verdict.text}")
    if by_size and (faults := _faults(by_size[0])):
        return InputError(*faults)
    if unbalanced:
        return NoTableError(f"{_place(book, unbalanced[0])} holds {unbalanced[1].text} {_GIVE_RANGES}")
    place = book.name if sheet is None else f'sheet "{sheet}" of {book.name}'
    return NoTableError(
        f"No input-output table was found in {place}: it needs flows between sectors, with final demand "
        f"beside them and value added below. {_GIVE_RANGES}"
    )


def _faults(candidate: Candidate) -> list[str]:
    frame = candidate.frame
    if len(frame.faults) >= _MOST_FAULTS * frame.values.size:
        return []
    return list(frame.faults.values())


def _bad_ranges(book: Book, given: Overrides, candidates: list[Candidate]) -> InputError:
    for each in candidates:
        if reaches(each.frame, given):
            chosen_sectors(each.frame, given)  # raises if Z is not square
    ranges = listing(f"{name}={cells}" for name, cells in given.items())
    return InputError(f"In {book.name}, one of {ranges} holds no figures, or they are not all of one table.")


def _place(book: Book, candidate: Candidate) -> str:
    if candidate.frame.name == book.name:
        return book.name
    return f'{book.name}, sheet "{candidate.frame.name}",'


def choices(book: Book, tables: list[Candidate], by_year: bool = True) -> str:
    """The options that tell the tables apart, each of which picks one table."""
    names = [each.frame.name for each in tables]
    years = [each.frame.year for each in tables]
    known_years = listing(sorted(set(filter(None, years))), _MOST_CHOICES, "or")
    sheets = quoted(dict.fromkeys(names), _MOST_CHOICES, "or")
    if by_year and all(years) and len(set(years)) == len(tables):
        return f"Choose one with --year: {known_years}."
    if len(set(names)) == len(tables) or (len(set(names)) > 1 and not by_year):
        return f"Choose one with --sheet ({sheets})."
    if all(years) and len(set(zip(names, years, strict=True))) == len(tables):
        return f"Choose one with --sheet ({sheets}) and --year ({known_years})."
    options = (_by_flows(book, each) for each in tables)
    return f"Choose one by its flows, with {listing(options, 12, 'or')}."


def _by_flows(book: Book, table: Candidate) -> str:
    assert table.reading
    cells = ",".join(area.cells for area in table.reading.areas("Z", table.reading.pairing.rows))
    if len(book.sheet_names) > 1:
        return f'--sheet "{table.frame.name}" --range Z={cells}'
    return f"--range Z={cells}"
