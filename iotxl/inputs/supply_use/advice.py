"""What to tell a user who offers supply or use tables where a symmetric table is wanted."""

from dataclasses import replace

from iotxl.errors import InputError
from iotxl.inputs.cells import Book
from iotxl.inputs.published.words import Hint, says
from iotxl.inputs.supply_use.library import Library
from iotxl.inputs.supply_use.panels import Panel
from iotxl.inputs.supply_use.refusals import has_makers, is_make_matrix, no_make_matrix, totals_only
from iotxl.inputs.supply_use.request import RefusalError, Request
from iotxl.inputs.supply_use.search import read_pair
from iotxl.inputs.supply_use.words import INDUSTRIES, PRODUCTS, SYMMETRIC, USE_TABLE
from iotxl.progress import Progress, silent


def pair_advice(
    book: Book, sheet: str | None = None, year: int | None = None, progress: Progress = silent
) -> str | None:
    """A message that points to `convert`, if the book holds a pair or one of its tables. Otherwise None."""
    library = Library(book, book, (), progress)
    try:
        years = library.years(book, sheet)
        chosen = year or max(years, default=None)
        request = Request(year=chosen if year or len(years) > 1 else None)
        named = library.panels(book, sheet, chosen)
        panels = library.panels(book, None, chosen)
    except InputError:
        return None
    makes = list(filter(is_make_matrix, panels))
    if makes and (message := _whole_pair(library, request)):
        return message
    uses = sorted(filter(_is_use_table, named), key=lambda panel: -panel.values.size)
    for use in (
        panel for panel in panels if panel.has_value_added and not any(has_makers(make, panel) for make in makes)
    ):
        if totals := totals_only(use, panels):
            return f"These are supply and use tables, which 'iotxl convert' takes, but {no_make_matrix(totals)}"
    if uses:
        return _half("use", "supply", uses[0], f'SUPPLY_FILE "{book.name}"')
    if make := next(filter(is_make_matrix, named), None):
        return _half("supply", "use", make, f'"{book.name}" USE_FILE')
    return None


def _whole_pair(library: Library, request: Request) -> str | None:
    requests = [request]
    for each in requests:
        try:
            read_pair(library, each)
        except RefusalError as error:
            if each is request:
                requests += [replace(proposal.request, force=False) for proposal in error.proposals]
        except InputError:
            pass
        else:
            command = f'iotxl convert "{library.use.name}" {each.options(Request())}'.strip()
            return (
                f"{library.use.name} holds a supply table and a use table, not a symmetric table. "
                f"'iotxl convert' (in Excel, Supply and use) makes one of them: {command}"
            )
    return None


def _half(kind: str, other: str, panel: Panel, files: str) -> str:
    return (
        f"There is a {kind} table (products by industries) in {panel.title}, not a symmetric table. With its {other} "
        f"table, 'iotxl convert' (in Excel, Supply and use) makes one: iotxl convert {files}"
    )


def _is_use_table(panel: Panel) -> bool:
    """By its title, or by totals that speak of products down the side and of industries along the top."""
    if panel.is_titled(SYMMETRIC) or is_make_matrix(panel) or min(panel.values.shape) < 3:
        return False
    if panel.is_titled(USE_TABLE):
        return True
    down = [line.name for line in panel.rows if line.hints == Hint.TOTAL]
    across = [line.name for line in panel.columns if line.hints & Hint.TOTAL]
    has_products = any(says(PRODUCTS, name) for name in down)
    return panel.has_value_added and has_products and any(says(INDUSTRIES, name) for name in across)
