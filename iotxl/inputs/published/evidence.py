"""What the figures and subtotals show about a row of costs, whatever its label says."""

from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.sides import heading_hints
from iotxl.inputs.published.totals import within
from iotxl.inputs.published.words import COST, Hint


def kind_of_cost(reading: Reading, i: int) -> Hint:
    """What a row is: by its own label, or else by its subtotal's, or else by the heading over it."""
    if is_in_matrix(reading, i):
        return Hint.IMPORTS
    rows = reading.frame.rows
    own = rows[i].hints & COST
    if own and own != Hint.TAX:
        return own
    allowed = COST
    if own:  # a tax that does not say on what
        allowed = Hint.PRODUCT_TAX | Hint.VALUE_ADDED
    subtotals = sorted(_totals_with(reading, i).items(), key=lambda each: len(each[1]))
    for total, parts in subtotals:
        if rows[total].hints & allowed and not reading.below.has_flows(parts):
            return rows[total].hints & allowed
    if own or final_users_pay(reading, i):
        return own
    return heading_hints(reading.frame, i, reading.pairing.rows) & Hint.VALUE_ADDED


def is_in_matrix(reading: Reading, i: int) -> bool:
    """Whether a row is one of a run that lists the sectors again."""
    return any(len(group) > 1 and i in group for group in reading.below.groups)


def final_users_pay(reading: Reading, i: int) -> bool:
    """Final users buy imports and pay taxes on products, but seldom add value."""
    return bool(reading.frame.values[i, list(reading.columns)].any())


def is_intermediate(reading: Reading, i: int, incomes: set[int]) -> bool:
    """Whether a subtotal adds the row to the flows, and stops short of some of the rows of `incomes`."""
    filled = {k for k in incomes if reading.below.values[k].any()}
    return any(reading.below.has_flows(parts) and not parts >= filled for parts in _totals_with(reading, i).values())


def _totals_with(reading: Reading, i: int) -> dict[int, set[int]]:
    """The totals that include a row, each with all that it adds up."""
    totals = reading.below.totals
    every = {total: within([total], totals) for total in totals}
    return {total: parts for total, parts in every.items() if i in parts}
