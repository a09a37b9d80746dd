"""Finding the pairs in the user's files, and choosing the one that is wanted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from iotxl.engine.tables.supply_use import Pair
from iotxl.errors import InputError
from iotxl.inputs.cells import Book
from iotxl.inputs.published.titles import units_of
from iotxl.inputs.supply_use.account import account, raise_faults, regions_read
from iotxl.inputs.supply_use.blocks import build_pair
from iotxl.inputs.supply_use.library import Library
from iotxl.inputs.supply_use.panels import Panel, plain
from iotxl.inputs.supply_use.printed import compare, comparison_notes, national_notes
from iotxl.inputs.supply_use.ranges import Part, areas_of, matrices
from iotxl.inputs.supply_use.reading import SMALL, Reading, Surroundings, best_reading
from iotxl.inputs.supply_use.refusals import disagreement, is_make_matrix, missing_table
from iotxl.inputs.supply_use.request import Proposal, RefusalError, Request
from iotxl.inputs.supply_use.sorting import sort_strips
from iotxl.inputs.supply_use.strips import Role
from iotxl.inputs.years import year_in
from iotxl.progress import Progress, silent
from iotxl.text import listing, quoted

_MOST_USES = 40  # tables tried as the use table; with more, the user is asked to name it
_MOST_SUPPLIES = 4  # tried with each use table, where none is evidently a make matrix
_MOST_PROPOSALS = 6  # each is tried before it is shown, and each trial is a whole reading
_YEARS_TRIED = 2  # the latest year's tables are often incomplete


@dataclass(frozen=True)
class SupplyUse:
    """A pair, an account of where it was found, and the panels of its two tables as a message names them."""

    pair: Pair
    notes: list[str]
    year: int | None
    units: str
    supply_title: str
    use_title: str


def find_pair(
    supply: Book, use: Book, request: Request | None = None, more: Sequence[Book] = (), progress: Progress = silent
) -> SupplyUse:
    """The pair that the books hold. A refusal gives its cause, and only such options as have been tried."""
    request = request or Request()
    request = replace(request, ranges={}).with_ranges(request.ranges)
    for block, reference in request.ranges.items():
        areas_of(block, reference)  # raises for what is no range
    library = Library(supply, use, more, progress)
    try:
        return read_pair(library, request)
    except InputError as error:
        if library.guessed_a_mark and (found := _tried(Library(supply, use, more, progress, other_mark=True), request)):
            return found
        raise _with_advice(error, library, request) from None


def _tried(library: Library, request: Request) -> SupplyUse | None:
    try:
        return read_pair(library, request)
    except InputError:
        return None


def _with_advice(error: InputError, library: Library, request: Request) -> InputError:
    if isinstance(error, RefusalError):
        working = (each for each in error.proposals[:_MOST_PROPOSALS] if _tried(library, each.request))
        advice = [f"{each.purpose}, give {each.request.options(request)}" for each in working]
        if advice:
            return InputError("\n".join([str(error), *advice]))
    unnamed = replace(request, supply_sheet=None, use_sheet=None)
    if unnamed != request and (found := _tried(library, unnamed)):
        places = f"the supply table in {found.supply_title}, and the use table in {found.use_title}"
        return InputError(f"{error}\nName no sheets, and iotxl finds {places}.")
    if library.supply is not library.use and _tried(library.swapped(), request):
        return InputError(
            f"{library.supply.name} holds the use table. Name the supply table first: {library.use.name}."
        )
    return error


def read_pair(library: Library, request: Request) -> SupplyUse:
    """As `find_pair`, but a refusal's proposals are still untried."""
    usual = replace(
        request,
        supply_sheet=request.supply_sheet or library.supply.find("Supply"),
        use_sheet=request.use_sheet or library.use.find("Use"),
    )
    if usual != request:
        try:
            return read_pair(library, usual)
        except RefusalError:
            raise
        except InputError:
            pass  # those sheets may hold only a part of each table
    if request.year is None and len(years := library.years(library.use, request.use_sheet)) > 1:
        return _of_several_years(library, request, years)
    readings = _readings(library, request)
    wanted = [each for each in readings if each.agrees] or [
        each for each in readings if request.force and each.nearly_agrees
    ]
    if not wanted:
        raise _refusal(library, request, readings)
    chosen = _chosen(wanted, request)
    others = [each.core.use.title for each in wanted if each.core.use.title != chosen.core.use.title]
    return _supply_use(chosen, request, library, others)


def _of_several_years(library: Library, request: Request, years: set[int]) -> SupplyUse:
    """The pair, if only one year has both tables. Otherwise the refusal is the latest year's, or asks for a year."""
    years = (years & library.years(library.supply, request.supply_sheet)) or years
    latest = [replace(request, year=year) for year in sorted(years, reverse=True)[:_YEARS_TRIED]]
    try:
        found = {latest[0].year: read_pair(library, latest[0])}
    except InputError as error:
        found = {each.year: pair for each in latest[1:] if (pair := _tried(library, each))}
        if not found:
            raise error from None
    if len(years) == 1:
        return found[latest[0].year]
    cause = f"{library.use.name} holds several years: {listing(sorted(years), 30)}. Choose one with --year."
    raise RefusalError(cause, [Proposal("For the latest pair that agrees", replace(request, year=next(iter(found))))])


def _readings(library: Library, request: Request) -> list[Reading]:
    """The best reading of each use table. Those with no value added of their own are tried only if need be."""
    supplies = _parts(library, library.supply, "V", request.supply_sheet, request)
    uses = _parts(library, library.use, "U", request.use_sheet, request)
    uses = [part.other_way if _is_turned(part.panel) else part for part in uses]
    around = Surroundings(library.books, cache(lambda: library.everything(request.year)), request.ranges)
    readings: list[Reading] = []
    misfits: list[InputError] = []
    for group in _in_order_of_promise(uses):
        if len(group) > _MOST_USES:
            names = quoted(dict.fromkeys(part.panel.frame.name for part in group), 12, "or")
            raise InputError(f"{library.use.name} holds {len(group)} tables. Name the use table's sheet: {names}.")
        for use in group:
            library.progress(f"Looking for the supply table that goes with {use.panel.title}")
            try:
                reading = _best_supply(use, supplies, around)
            except InputError as error:  # a range that does not fit this table may fit another
                misfits.append(error)
                continue
            readings += filter(None, [reading])
        if any(each.agrees for each in readings):
            break
        if misfits and not any(each.nearly_agrees or _is_evident_pair(each) for each in readings):
            raise misfits[0]
    return readings


def _parts(library: Library, book: Book, block: str, sheet: str | None, request: Request) -> list[Part]:
    """Where V, or U, may be."""
    panels = library.panels(book, sheet, request.year)
    if block in request.ranges:
        return matrices(block, request.ranges[block], book, panels, sheet)
    matrices_only = (panel for panel in panels if len(plain(panel.rows)) > 1 and len(plain(panel.columns)) > 1)
    return [Part.whole(panel) for panel in matrices_only if not panel.is_inverse]


def _is_turned(use: Panel) -> bool:
    return use.other_way.has_value_added and not use.has_value_added


def _in_order_of_promise(uses: list[Part]) -> list[list[Part]]:
    """Tables at constant prices are tried only if there is no other, so that they never stand in for a faulty one."""
    if any(part.panel.has_value_added and not part.panel.at_constant_prices for part in uses):
        uses = [part for part in uses if not part.panel.at_constant_prices]

    def rank(part: Part) -> tuple[bool, bool, bool]:
        return part.panel.at_constant_prices, not part.panel.has_value_added, is_make_matrix(part.panel)

    return [[part for part in uses if rank(part) == own] for own in sorted(set(map(rank, uses)))]


def _best_supply(use: Part, supplies: list[Part], around: Surroundings) -> Reading | None:
    def rank(part: Part) -> tuple[bool, bool, float]:
        panel = part.panel
        other_prices = panel.at_constant_prices != use.panel.at_constant_prices
        return other_prices, panel.frame.name != use.panel.frame.name, -panel.specialisation

    others = [part for part in supplies if part.panel.frame is not use.panel.upright.frame or part.rows != use.rows]
    makes = [part for part in others if is_make_matrix(part.panel)]
    rest = [part for part in others if not is_make_matrix(part.panel) and not part.panel.has_value_added]
    if not makes and not rest:
        rest = [part for part in others if part.panel.values.size <= SMALL or len(supplies) == 1]
    best = None
    for supply in [*sorted(makes, key=rank), *sorted(rest, key=rank)[:_MOST_SUPPLIES]]:
        if best and best.nearly_agrees and supply not in makes:
            break
        reading = best_reading(supply, use, around)
        if reading and (best is None or reading.merit > best.merit or (reading.agrees and reading.is_plain)):
            best = reading
        if best and best.agrees and best.is_plain:
            break
    return best


def _refusal(library: Library, request: Request, readings: list[Reading]) -> InputError:
    likely = [each for each in readings if each.nearly_agrees or _is_evident_pair(each)]
    likely = [each for each in likely or readings * ("V" in request.ranges) if not is_make_matrix(each.core.use)]
    if likely:
        return disagreement(max(likely, key=lambda each: (each.merit, each.core.U.size)), request)
    supplies = library.panels(library.supply, request.supply_sheet, request.year)
    uses = library.panels(library.use, request.use_sheet, request.year)
    for book, sheet, panels in (
        (library.supply, request.supply_sheet, supplies),
        (library.use, request.use_sheet, uses),
    ):
        years = sorted(library.years(book, sheet))
        if request.year and years and request.year not in years:
            return InputError(f"{book.name} has no table for {request.year}. It has {listing(years, 30)}.")
        if not panels:
            return InputError(f"No table was found in {_called(book, sheet)}.", *library.unread)
    names = _called(library.supply, request.supply_sheet), _called(library.use, request.use_sheet)
    return missing_table(supplies, uses, *names)


def _is_evident_pair(reading: Reading) -> bool:
    core = reading.core
    is_small = core.V.size <= SMALL and core.use.has_value_added and not core.supply.has_value_added
    return (is_make_matrix(core.supply) or is_small) and core.by_label


def _called(book: Book, sheet: str | None) -> str:
    return f'Sheet "{sheet}" of {book.name}' if sheet else book.name


def _chosen(readings: list[Reading], request: Request) -> Reading:
    """Of one supply table's use tables, the one that needs least estimating. Otherwise the user must choose."""

    def estimated(reading: Reading) -> int:
        return sum(bool(reading.sales.add(reading.sales.of(role)).any()) for role in (Role.MARGINS, Role.TAXES))

    def rank(reading: Reading) -> tuple[int, bool, bool]:
        is_domestic = not reading.sales.add(reading.sales.of(Role.IMPORTS)).any()
        return estimated(reading), is_domestic, not reading.core.use.frame.sheet

    readings = [each for each in readings if each.is_plain] or readings
    if len({id(each.core.supply.upright.frame) for each in readings}) == 1:
        least = min(map(rank, readings))
        readings = [each for each in readings if rank(each) == least]
    if len(readings) == 1:
        return readings[0]
    places = (f"{each.core.supply.title} with {each.core.use.title}" for each in readings)
    proposals = [Proposal(f"For pair {k}", _asking_for(each, readings, request)) for k, each in enumerate(readings, 1)]
    raise RefusalError(f"Several pairs agree: {listing(places)}. Choose one.", proposals)


def _asking_for(reading: Reading, readings: list[Reading], request: Request) -> Request:
    """The request that tells one reading from the others: by its sheets, or else by its cells."""
    core = reading.core
    names = [each.core.use.frame.name for each in readings]
    if names.count(core.use.frame.name) == 1 or not (core.use.frame.sheet and core.supply.frame.sheet):
        return replace(request, supply_sheet=core.supply.frame.name, use_sheet=core.use.frame.name)
    V = core.supply.reference(core.products.in_supply, core.industries.in_supply)
    return request.with_ranges({"V": V, "U": core.use.reference(core.products.in_use, core.industries.in_use)})


def _supply_use(reading: Reading, request: Request, library: Library, others: list[str]) -> SupplyUse:
    found = sort_strips(reading, request)
    built = build_pair(found, found.notes)
    read = regions_read(found, built)
    raise_faults(read)
    comparisons = compare(found)
    if not request.force and (serious := [each.difference() for each in comparisons if each.is_serious]):
        cause = " ".join([*serious, "Look for a misprint, or for a line that the total includes and iotxl does not."])
        raise RefusalError(cause, [Proposal("To go by the parts, and not the total", replace(request, force=True))])
    notes = [*account(found, built), *found.notes, *comparison_notes(comparisons), *national_notes(found, built)]
    if others:
        notes.append(f"These use tables agree with the supply table too, and were not taken: {listing(others)}.")
    supply, use = reading.core.supply, reading.core.use
    if use.at_constant_prices:
        notes.append("Check: the titles say that these tables are not at current prices.")
    notes += [note for book in library.books for note in book.notes]
    year = use.frame.year or supply.frame.year or request.year or year_in(library.use.name)
    units = units_of([title for panel, _, _ in read[1::-1] for title in panel.frame.titles])
    return SupplyUse(built.pair, notes, year, units, supply.title, use.title)
