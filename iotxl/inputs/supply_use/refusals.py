"""Why no pair was found: what the files hold instead, or how the nearest reading fails."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.errors import InputError
from iotxl.inputs.published.frame import Line
from iotxl.inputs.published.words import Hint
from iotxl.inputs.supply_use.account import regions, unusable_cells
from iotxl.inputs.supply_use.core import Axis
from iotxl.inputs.supply_use.matching import by_label
from iotxl.inputs.supply_use.panels import Panel, plain
from iotxl.inputs.supply_use.reading import Reading
from iotxl.inputs.supply_use.request import NoSupplyError, Proposal, RefusalError, Request
from iotxl.inputs.supply_use.strips import Role, is_demand
from iotxl.inputs.supply_use.sums import Sum
from iotxl.inputs.supply_use.words import ANY_TAX
from iotxl.text import figure, listing

_MAKE_LIKE = 0.6  # the main maker's share of a typical product; a use table's main buyer takes far less
_SAME_PRODUCTS = 0.7  # of a use table's rows, found in a table of totals
_ONE_FACTOR = 0.01  # industries' costs over their output agree this closely only if the units differ
_MOST_CASES = 5


def is_make_matrix(panel: Panel) -> bool:
    specialisation = max(panel.specialisation, panel.other_way.specialisation)
    is_use = any(way.has_value_added or _is_mostly_demand(way) for way in (panel, panel.other_way))
    return specialisation >= _MAKE_LIKE and not is_use and not panel.is_inverse


def _is_mostly_demand(panel: Panel) -> bool:
    return sum(map(is_demand, panel.columns)) >= len(plain(panel.columns)) / 2


def has_makers(make: Panel, use: Panel) -> bool:
    """Whether a panel lists most of a use table's products and industries, one along each side."""

    def lists(own: list[Line], wanted: list[Line]) -> bool:
        return len(by_label({k: wanted[k] for k in plain(wanted)}, dict(enumerate(own)))) > len(plain(wanted)) / 2

    return any(lists(way.rows, use.rows) and lists(way.columns, use.columns) for way in (make, make.other_way))


def totals_only(use: Panel, panels: Sequence[Panel]) -> Panel | None:
    """A supply table that gives each of a use table's products its output and imports, but not its makers."""
    products = {i: use.rows[i] for i in plain(use.rows)}
    for panel in panels:
        has_supply = any(line.hints & (Hint.IMPORTS | Hint.MARGIN | ANY_TAX) for line in panel.columns)
        has_output = any(line.hints & Hint.TOTAL for line in panel.columns)
        is_narrow = len(plain(panel.columns)) < len(plain(use.columns)) / 3
        if not (has_supply and has_output and is_narrow) or any(map(is_demand, panel.columns)):
            continue
        if len(by_label(products, dict(enumerate(panel.rows)))) >= _SAME_PRODUCTS * len(products) > 0:
            return panel
    return None


def no_make_matrix(totals: Panel) -> str:
    return (
        f"{totals.book.name} has no make matrix: its supply table, {totals.title}, gives each product's total output, "
        "but not how much of it each industry makes. No symmetric table can be made without that. Ask the publisher "
        "for the full supply table, or use its symmetric table."
    )


def missing_table(supplies: Sequence[Panel], uses: Sequence[Panel], supply_name: str, use_name: str) -> InputError:
    """The refusal where no make matrix shares its sectors with a use table."""
    makes = list(filter(is_make_matrix, supplies))
    tables = [panel for panel in uses if panel.has_value_added or sum(map(is_demand, panel.columns)) > 1]
    tables = [panel for panel in tables if not is_make_matrix(panel)]
    tables.sort(key=lambda panel: (not panel.has_value_added, -panel.values.size))
    if totals := next(filter(None, (totals_only(use, supplies) for use in tables[:1])), None):
        return InputError(no_make_matrix(totals))
    if not makes:
        is_whole = any(panel.has_value_added and any(map(is_demand, panel.columns)) for panel in tables)
        return (NoSupplyError if is_whole else InputError)(
            f"{supply_name} holds no supply table: nothing in it shows how much of each product each industry makes "
            "(the make matrix). Name the supply table first, and the use table second."
        )
    if not tables:
        return InputError(
            f"{use_name} holds no use table: nothing in it has final demand or value added. "
            "Name the supply table first, and the use table second."
        )
    make, use = max(makes, key=lambda panel: panel.values.size), tables[0]
    return InputError(
        f"The supply table in {make.title} and the use table in {use.title} do not share their products and "
        f"industries. The first has {_extent(make)}, and the second {_extent(use)}. Use tables of one classification."
    )


def _extent(panel: Panel) -> str:
    sides = (("rows", panel.rows), ("columns", panel.columns))
    return listing(f'{len(lines)} {kind} from "{lines[0].name}"' for kind, lines in sides)


def disagreement(reading: Reading, request: Request) -> InputError:
    """The refusal for two tables that share their sectors, but whose figures do not agree."""
    core, costs, sales = reading.core, reading.costs, reading.sales
    read = regions(core, [strip for whole in (costs, sales) for strip in whole.signs])
    if faults := unusable_cells(read):
        return InputError(*faults)
    if not reading.has_value_added:
        return InputError(
            f"The use table in {core.use.title} has no value added, and no other sheet has it for the same industries. "
            "Name the file that holds it as well, or give its range, as in --range L=C17:L19."
        )
    if not sales.of(Role.DEMAND, Role.SOME_USE):
        return InputError(
            f"The use table in {core.use.title} has no final demand, and no other sheet has it for the same products. "
            "Name the file that holds it as well, or give its range, as in --range F=N5:Q14."
        )
    sentences = [f"The supply table in {core.supply.title} does not agree with the use table in {core.use.title}."]
    if not reading.nearly_agrees:
        sentences = [
            f"No supply table in {core.supply.book.name} agrees with the use table in {core.use.title}, "
            "though one has the same sectors."
        ]
    sentences += _likely_cause(reading)
    sentences += _gaps(costs, core.industries, "industries", "output", "costs")
    sentences += _gaps(sales, core.products, "products", "supply", "use")
    if marks := unusable_cells(read, "marks"):
        sentences.append(f"These cells give no figure, and may hide the difference: {listing(marks, 4)}.")
    if request.ranges:
        sentences.append("Check that the ranges hold every part, and no total.")
    anyway = Proposal("To convert the pair with its gaps", replace(request, force=True))
    return RefusalError(" ".join(sentences), [anyway] if reading.nearly_agrees else [])


def _likely_cause(reading: Reading) -> list[str]:
    core, costs, sales = reading.core, reading.costs, reading.sales
    supply, use = core.supply, core.use
    supply_year, use_year = supply.frame.year, use.frame.year
    if supply_year and use_year and supply_year != use_year:
        return [f"The supply table is of {supply_year}, and the use table of {use_year}."]
    if supply.at_constant_prices != use.at_constant_prices:
        return ["Only one of them is at current prices."]
    if factor := _common_factor(costs.used, costs.supplied):
        return [f"Their units differ: every industry's costs are {figure(factor, 3)} times its output."]
    if reading.nearly_agrees:
        return ["Most sectors balance, so look for a misprint in those that do not."]
    if costs.off.any():
        return ["Check that they are of one year, one edition and one valuation, and that value added is whole."]
    roles = {strip.role for group in (sales.strips, *reading.columns_elsewhere()) for strip in group}
    lacking = [role.value for role in (Role.IMPORTS, Role.MARGINS, Role.TAXES) if role not in roles]
    if lacking and sales.used.sum() > sales.supplied.sum():
        return [f"Use exceeds supply, and the supply table has no {listing(lacking, last='or')} by product."]
    return ["The industries agree, so some final demand is missing, or is valued otherwise than supply."]


def _common_factor(costs: Array, output: Array) -> float | None:
    factors = ratio(costs, output)[output != 0]
    middle = float(np.median(factors))
    is_common = (np.abs(factors - middle) <= _ONE_FACTOR * abs(middle)).all()
    return middle if is_common and middle > 0 and not 0.5 < middle < 2 else None


def _gaps(whole: Sum, axis: Axis, kind: str, supplied: str, used: str) -> list[str]:
    worst = [k for k in np.argsort(-np.abs(whole.used - whole.supplied)) if whole.off[k]]
    if not worst:
        return []
    cases = (
        f'"{axis.lines[k].name}" ({supplied} {figure(whole.supplied[k])}, {used} {figure(whole.used[k])})'
        for k in worst
    )
    return [f"{len(worst)} of {len(axis)} {kind} do not balance: {listing(cases, _MOST_CASES)}."]
