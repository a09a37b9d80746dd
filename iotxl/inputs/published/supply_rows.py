"""Rows that describe each product's supply, though they stand among its sector's costs."""

import numpy as np

from iotxl.inputs.published import evidence
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.words import Hint

_DESPITE_MISPRINTS = 0.65  # the share of sectors in which a printed total must agree


def rows_by_product(reading: Reading, imports: list[int], taxes: list[int], incomes: set[int]) -> list[int]:
    """Those of the rows of imports and taxes that are added to output, and so are no cost of producing it.

    The table balances either way, so only its printed output, or a total called supply, can tell.
    """
    frame, below = reading.frame, reading.below
    imports = [i for i in imports if [i] in below.groups and frame.rows[i].hints & Hint.IMPORTS]
    imports = [i for i in imports if reading.is_visible(below.values[i]).any()]
    if not imports:
        return []
    if len(imports) == 1 and evidence.is_intermediate(reading, imports[0], incomes):
        return []
    last_income = max(incomes, default=0)
    later_taxes = [i for i in taxes if i > last_income and reading.rows[i] > 0]
    for rows in (imports, *([i] for i in imports), sorted(imports + later_taxes)):
        if _output_is_printed_without(reading, rows):
            return rows
    total = below.printed(reading.costs, reading.room, reading.costs != 0, _DESPITE_MISPRINTS)
    is_supply = total is not None and frame.rows[total].hints & Hint.SUPPLY
    if is_supply and (imports[0] > last_income or not frame.sheet):  # a list's order says nothing
        return [i for i in imports if not evidence.final_users_pay(reading, i)]
    return []


def _output_is_printed_without(reading: Reading, rows: list[int]) -> bool:
    added = np.sum(reading.below.values[rows], axis=0)
    output = reading.below.printed(reading.costs - added, reading.room, reading.is_visible(added), _DESPITE_MISPRINTS)
    if output is None:
        return False
    return output < rows[0] or not any(evidence.final_users_pay(reading, i) for i in rows)
