"""Moving a forecast until its known totals hold, by the projection solver."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from iotxl.engine.forecasting.information import MOST, stated_cells
from iotxl.engine.forecasting.known import KnownTotal, is_value_added, share_covered, values_in
from iotxl.engine.scenarios.projection import Projected, Projector
from iotxl.engine.scenarios.scenario import Scenario, Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import FINAL_DEMAND, VALUE_ADDED
from iotxl.errors import InfeasibleError, IotxlError
from iotxl.text import counted, figure, listing

NAME = "Forecast"
_ESTIMATED = "iotxl's estimate"
# A total that gives way by less than either of these shares, of itself or of GDP, has been rounded.
_ROUNDING = 0.001
_NOTICEABLE_IN_GDP = 1e-5


def brought_up_to_date(totals: Sequence[KnownTotal], table: Table, start: int, year: int) -> Projected:
    """A table moved until the totals hold, with the surprise in a sector's size shared among all its customers.

    The solver takes a sector's stated size for a plan, and sells the difference through an outlet such as exports. A
    known size is a fact, and in real tables every customer has a part in it. The solver sees it that way once the
    economy's supply and demand are both stated. So a first pass estimates those, and a second pass is given them.
    Given every sector's value added and nothing else, the solver shares the surprise out by itself.
    """
    first = meeting(totals, table, start, year)
    if _is_value_added_by_sector(totals, table):
        return first
    estimates = _missing_totals(totals, first.table)
    if not estimates:
        return first
    try:
        second = meeting([*totals, *estimates], table, start, year)
    except InfeasibleError:
        return first
    if _unmet(second) > _unmet(first):
        return first
    return replace(second, outcomes=[outcome for outcome in second.outcomes if outcome.source != _ESTIMATED])


def _is_value_added_by_sector(totals: Sequence[KnownTotal], table: Table) -> bool:
    """Whether the totals are all of value added, and each sector that produces has the whole of its own among them."""
    if not all(is_value_added(total.variable, table) for total in totals):
        return False
    own = [total.assumption() for total in totals if len(total.sectors.members) == 1]
    is_stated = stated_cells(table, own, "costs")[:, : len(table.L)]
    return bool(is_stated[table.output > 0].all())


def _unmet(result: Projected) -> int:
    return sum(not outcome.met for outcome in result.outcomes)


def _missing_totals(totals: Sequence[KnownTotal], table: Table) -> list[KnownTotal]:
    """If some sectors' sizes are known: the table's value added in the others, and its final demand if that is not."""
    words, has_size = Vocabulary(table), np.zeros(len(table.sectors), bool)
    for total in totals:
        variable, members = total.variable, list(total.sectors.members)
        is_all_value_added = is_value_added(variable, table) and len(variable.parts) == len(table.L)
        if len(members) < len(has_size) and (is_all_value_added or variable.block == "output"):
            has_size[members] = True
    if not has_size.any():
        return []

    missing = []
    if others := np.flatnonzero(~has_size & (table.value_added != 0)).tolist():
        rest = Selection("the other sectors", tuple(others))
        missing.append(KnownTotal(_ESTIMATED, words.variable(VALUE_ADDED), rest, 0))
    if share_covered(totals, table, "demand", table.F) < MOST:
        missing.append(KnownTotal(_ESTIMATED, words.variable(FINAL_DEMAND), words.everything, 0))
    values = values_in(table, missing).tolist()
    return [replace(total, value=value) for total, value in zip(missing, values, strict=True)]


def meeting(totals: Sequence[KnownTotal], table: Table, start: int, year: int) -> Projected:
    """One pass of the solver, from a table of `start` or a forecast made from it."""
    scenario = Scenario(NAME, (year,), tuple(total.assumption(start, year) for total in totals))
    try:
        (result,) = Projector(Projected(NAME, start, table)).run(scenario)
    except IotxlError as error:
        problems = (text.removeprefix(f"Scenario {NAME}, {year}: ") for text in error.problems)
        raise type(error)(*(f"The known totals for {year}: {text}" for text in problems)) from None
    return replace(result, cautions=_cautions(result))


def _cautions(result: Projected) -> list[str]:
    """The solver's warnings, after one on the totals that gave way. Published totals seldom add up exactly."""
    conflict = result.conflict
    others = [text for text in result.cautions if conflict is None or text != conflict.warning]
    unmet = [outcome for outcome in result.outcomes if not outcome.met]
    if not unmet:
        return others
    noticeable = _NOTICEABLE_IN_GDP * result.table.gdp
    far = [one for one in unmet if abs((one.achieved or 0) - one.stated) > max(_ROUNDING * abs(one.stated), noticeable)]
    if not far:
        moved = counted(len(unmet), "total")
        return [
            f"The known totals do not quite add up, so {moved} gave way within rounding. The log has each.",
            *others,
        ]
    changes = (f"{one.source} ({figure(one.stated)} became {figure(one.achieved or 0)})" for one in far)
    cautions = [f"The known totals cannot all be met. These gave way: {listing(changes, 4)}."]
    if conflict:
        sources = listing(conflict.sources, 12)
        cautions.append(f"{sources} cannot all hold. The log shows what gave way. Change or delete one.")
    return [*cautions, *others]
