"""Totals that are already known for the year of a forecast.

Each is a level, as on a growth sheet, and means what it does there. `meeting` moves a table until they hold.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from iotxl.engine.arrays import Array, as_vector, labels_of, ratio
from iotxl.engine.forecasting.gdp import LARGEST_LEVEL
from iotxl.engine.forecasting.information import stated_cells
from iotxl.engine.scenarios.assumptions import Statements
from iotxl.engine.scenarios.scenario import LEVEL, Assumption, Block, Variable, Vocabulary
from iotxl.engine.scenarios.statements import Selection
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import GDP, IMPORTS, OUTPUT, VALUE_ADDED
from iotxl.errors import InputError, Problems, located
from iotxl.text import listing

if TYPE_CHECKING:
    import pandas as pd

# What Python callers give for one variable: the economy's total, or figures by sector. A tuple of sectors is a group.
Figures: TypeAlias = "float | ArrayLike | pd.Series[float] | Mapping[str | tuple[str, ...], float]"


@dataclass(frozen=True)
class KnownTotal:
    """The level of a variable, summed over some sectors. `source` says where it was given."""

    source: str
    variable: Variable
    sectors: Selection
    value: float

    def assumption(self, start: int = 0, year: int = 1) -> Assumption:
        """The total as a row of a growth sheet. The years matter only to a projection."""
        return Assumption(
            source=self.source,
            variable=self.variable,
            sectors=self.sectors,
            unit=LEVEL,
            start=start,
            year=year,
            value=self.value,
        )


def values_in(table: Table, totals: Sequence[KnownTotal]) -> Array:
    """What a table has for each of the totals."""
    statements = Statements(table, table, 0, 1)
    values = np.zeros(len(totals))
    for index, total in enumerate(totals):
        row = total.assumption()
        for part in statements.sums(row):
            values[index] += statements.sign(row, part.side) * statements.before[part.cells].sum()
    return values


def checked_total(total: KnownTotal, table: Table) -> KnownTotal:
    """The total, unless no table could have it."""
    variable, value = total.variable, total.value
    is_whole = len(total.sectors.members) == len(table.sectors)
    is_import_row = variable.block == "costs" and variable.label == IMPORTS
    fault = ""
    if variable.block == "intensity":
        fault = f'"{variable.label}" is no total of the table. State it on a growth sheet.'
    elif abs(value) > LARGEST_LEVEL:
        fault = f"{value:g} is larger than any economy. Check its units."
    elif value < 0 and (variable.block == "output" or is_import_row):
        fault = f"{variable.label.lower()} cannot be negative. State zero or more."
    elif value > 0 and variable.block == "demand" and set(variable.parts) <= set(table.import_columns):
        fault = f'"{variable.label}" is a negative column of final demand. Give its level with a minus sign.'
    elif value <= 0 and is_whole and variable.label in (GDP, VALUE_ADDED, OUTPUT):
        fault = f"{variable.label} of the whole economy must be above zero."
    if fault:
        raise InputError(f"{total.source}: {fault}")
    return total


def known_totals(known: Mapping[str, Figures] | None, table: Table) -> list[KnownTotal]:
    """The totals in `iotxl.forecast`'s argument `known`."""
    if known is None:
        return []
    if not hasattr(known, "items") or isinstance(known, type):
        raise InputError(f'known must be a dict such as {{"Exports": 250}}, not {type(known).__name__}.')
    words, problems, totals = Vocabulary(table), Problems(), []
    for word, figures in known.items():
        with problems.collect():
            name = f'known["{word}"]'
            with located("known"):
                variable = words.variable(str(word))
            for sectors, value in _by_selection(figures, name, words):
                source = name if sectors is words.everything else f'{name}["{sectors.label}"]'
                totals.append(checked_total(KnownTotal(source, variable, sectors, value), table))
    problems.raise_any()
    return totals


def _by_selection(figures: Figures, name: str, words: Vocabulary) -> Iterator[tuple[Selection, float]]:
    """Each figure with the sectors that it is the total of. None and NaN stand for figures that are not known."""
    sectors = words.table.sectors
    pairs: list[tuple[object, object]]
    if isinstance(figures, Mapping):
        pairs = list(figures.items())
    elif labels := labels_of(figures, "index"):
        pairs = list(zip(labels, as_vector(figures, name, len(labels), blanks=True), strict=True))
    elif np.isscalar(figures) or figures is None:
        pairs = [(words.everything.label, figures)]
    else:
        pairs = list(zip(sectors, as_vector(figures, name, len(sectors), blanks=True), strict=True))
    for label, given in pairs:
        with located(name):
            selection = _selection(label, words)
            value = float(as_vector(given, f'the figure for "{selection.label}"', 1, blanks=True)[0])
        if not np.isnan(value):
            yield selection, value


def _selection(label: object, words: Vocabulary) -> Selection:
    if not isinstance(label, tuple):
        return words.selection(str(label))
    if not label:
        raise InputError("a group has no sectors. Name some, or leave it out.")
    parts = [words.selection(str(word)) for word in label]
    members = sorted({member for part in parts for member in part.members})
    return Selection(listing(part.label for part in parts), tuple(members))


@dataclass(frozen=True)
class Evidence:
    """What known totals say about the size of the economy.

    `scale` is that size over a first guess. `share` is how much of the economy they cover, from 0 to 1.
    """

    scale: float
    share: float
    fixes_value_added: bool


def evidence_of(totals: Sequence[KnownTotal], guess: Table) -> Evidence:
    """The evidence of whichever covers most: value added, output or final demand.

    A surprise in part of the economy is believed of the rest only in proportion to that part.
    """
    of_value_added = [total for total in totals if is_value_added(total.variable, guess)]
    families: list[tuple[list[KnownTotal], Block, Array]] = [
        (of_value_added, "costs", guess.L.T),
        ([total for total in totals if total.variable.block == "output"], "output", guess.output[:, None]),
        ([total for total in totals if total.variable.block == "demand"], "demand", guess.F),
    ]
    scale, best_share = 1.0, 0.0
    for family, block, cells in families:
        share = share_covered(family, guess, block, cells)
        if share > best_share:
            stated = sum(abs(total.value) for total in family)
            guessed = np.abs(values_in(guess, family)).sum()
            scale = 1 + share * (float(ratio(stated, guessed, 1.0)) - 1)
            best_share = share
    if scale <= 0:
        raise InputError(f"{listing(total.source for total in totals)}: these totals leave no economy. Check them.")
    exact = [total for total in of_value_added if not _is_at_market_prices(total, guess)]
    return Evidence(scale, best_share, fixes_value_added=share_covered(exact, guess, "costs", guess.L.T) == 1)


def share_covered(totals: Sequence[KnownTotal], table: Table, block: Block, cells: Array) -> float:
    """How much of some cells the totals cover, by size. They are the first columns of a block."""
    stated = stated_cells(table, [total.assumption() for total in totals], block)[:, : cells.shape[1]]
    return 1 - float(ratio(np.abs(cells[~stated]).sum(), np.abs(cells).sum(), 1.0))


def is_value_added(variable: Variable, table: Table) -> bool:
    return variable.block == "costs" and max(variable.parts) < len(table.L)


def _is_at_market_prices(total: KnownTotal, table: Table) -> bool:
    return table.is_complete and total.variable.label == GDP and total.sectors.label == ALL
