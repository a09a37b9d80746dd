"""A table whose ranges the user gave in full: its imports put the right way round, and its totals checked."""

from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np

from iotxl import labels
from iotxl.engine.tables.balance import TOLERATED_SHARE, rounding_allowance, unbalanced_sectors
from iotxl.engine.tables.table import Table
from iotxl.errors import IotxlError
from iotxl.inputs.cells import Book
from iotxl.inputs.named import Found, completed
from iotxl.inputs.published.printed import differences
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.search import Search
from iotxl.inputs.published.signs import Term, choose_signs
from iotxl.inputs.published.words import Hint, hints_in
from iotxl.text import listing, quoted

_REVERSIBLE, _FIXED = (1.0, inf, 0.0), (inf, inf, 0.0)  # a column that was given is never left out
_MOST_CHECKED = 1000  # sectors; looking for the totals of a larger table would double a long wait


def checked(book: Book, found: Found) -> Found:
    """What the ranges gave, with positive columns of imports deducted, and cautions where the file's totals differ."""
    found = _without_repeated_imports(_with_imports_deducted(found))
    reading = _reading_around(book, found)
    if reading is None:
        return found
    found = _with_imports_by_product(found, reading)
    cautions = differences(reading, found.table)
    return replace(found, notes=[*found.notes, *cautions], cautions=[*found.cautions, *cautions])


def _with_imports_deducted(found: Found) -> Found:
    """Reverse the columns of F that the table subtracts, if that makes most of its unbalanced sectors balance."""
    table = found.table
    unbalanced = len(unbalanced_sectors(table))
    if not unbalanced:
        return found
    terms = []
    for label, column in zip(table.demand_labels, table.F.T, strict=True):
        could_be_deducted = column.sum() > 0 and (labels.IMPORTS.fits(label) or not hints_in(label) & Hint.DEMAND)
        terms.append(Term(column, _REVERSIBLE if could_be_deducted else _FIXED))
    room = np.maximum(TOLERATED_SHARE * np.abs(table.output), max(rounding_allowance(table), 1e-9))
    signs = choose_signs(table.Z.sum(axis=1) - table.output, terms, room)
    names = [_as_imports(name) if sign < 0 else name for name, sign in zip(table.demand_labels, signs, strict=True)]
    deducted = table._with(F=table.F * signs + 0.0, demand_labels=names)
    if len(unbalanced_sectors(deducted)) > unbalanced / 2:
        return found
    reversed_names = [name for name, sign in zip(table.demand_labels, signs, strict=True) if sign < 0]
    note = f"The table subtracts these columns of F, so their signs were reversed: {quoted(reversed_names)}."
    return replace(found, table=deducted, notes=[*found.notes, note])


def _without_repeated_imports(found: Found) -> Found:
    """Empty FM and FT under a column that only repeats the total of all imports, as the OECD's IMPO does."""
    table = found.table
    bought = table.FM.sum(axis=0)
    for k in labels.IMPORTS.among(table.demand_labels):
        others = table.M.sum() + bought.sum() - bought[k]
        if bought[k] and abs(abs(bought[k]) - others) <= TOLERATED_SHARE * others:
            is_use = np.arange(len(bought)) != k
            note = f'Column "{table.demand_labels[k]}" repeats the total of each row, so it is left out of FM and FT.'
            table = table._with(FM=table.FM * is_use, FT=table.FT * is_use)
            return replace(found, table=table, notes=[*found.notes, note])
    return found


def _as_imports(label: str) -> str:
    """A deducted column's label, which says in English that it is imports, unless it says that it is something else."""
    if labels.IMPORTS.fits(label) or hints_in(label) & (Hint.TAX | Hint.PRODUCT_TAX | Hint.MARGIN):
        return label
    return f"{label} (imports)"


def _reading_around(book: Book, found: Found) -> Reading | None:
    """The lines around Z on its sheet, if they can be made out and stand in the order of the table's sectors."""
    flows = found.ranges["Z"][0]
    if len(flows.rows) > _MOST_CHECKED:
        return None
    with suppress(IotxlError):
        search = Search(book, flows.sheet, None, {"Z": flows.cells})
        for each in search.on_sheet(flows.sheet):
            reading = search.trimmed(each).reading
            if reading and np.array_equal(reading.below.values[reading.below.sectors], found.table.Z):
                return reading
    return None


def _with_imports_by_product(found: Found, reading: Reading) -> Found:
    """A column given as M may hold each product's imports, and not each buyer's. The table balances either way.

    It is taken for the products' if the file prints an output that leaves it out.
    """
    table, areas = found.table, found.ranges.get("M", [])
    flows = found.ranges["Z"][0]
    imports = table.M[0]
    if not imports.any() or not all(area.sheet == flows.sheet and area.rows == flows.rows for area in areas):
        return found
    if table.import_matrix is not None or table.FM.any():
        return found
    output, telling = table.output - imports, reading.is_visible(imports)
    if all(side.printed(output, reading.room, telling) is None for side in (reading.below, reading.beside)):
        return found
    note = (
        f"M ({listing(areas)}) holds the imports of each product, not by each buyer: the file's output leaves them "
        "out. They became a negative column of F, and Z includes imported inputs."
    )
    ranges = {name: own for name, own in found.ranges.items() if name != "M"}
    ranges["F"] = [*ranges["F"], *areas]
    return replace(found, table=_as_total_flows(table), ranges=ranges, notes=[*found.notes, note])


def _as_total_flows(table: Table) -> Table:
    one_more_column = [(0, 0), (0, 1)]
    return table._with(
        F=np.hstack([table.F, 0.0 - table.M.T]),
        M=np.zeros_like(table.M),
        FM=np.pad(table.FM, one_more_column),
        FT=np.pad(table.FT, one_more_column),
        demand_labels=completed([*table.demand_labels, "Imports"], "Final demand", [], "of F"),
    )
