"""Checking a table, as it was read, against the totals that its file prints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.totals import final_spending
from iotxl.inputs.published.frame import Line, slack
from iotxl.inputs.published.reading import Reading
from iotxl.inputs.published.sides import Side
from iotxl.inputs.published.totals import within
from iotxl.inputs.published.words import COST, Hint, names_ratio, names_value_added
from iotxl.text import counted, figure, listing

_NEGLIGIBLE = 0.001  # of a sector's output: offices' own rounding and later revisions leave gaps this small
_OTHER_THING = 2.0  # a line more than so many times larger or smaller is in other units, or the total of something else
_DIGITS = 9


@dataclass(frozen=True)
class _Comparison:
    """A figure for each sector as it was read, and the lines of one side that may print it.

    The file agrees if a line shows it, or one of the `variants`: supply in place of output, for example.
    """

    name: str
    read: Array
    variants: list[Array]
    side: Side
    lines: list[int]
    line_name: Callable[[int], str]
    sector_name: Callable[[int], str]


def differences(reading: Reading, table: Table, by_product: Sequence[int] = ()) -> list[str]:
    """A caution for each of output, value added and sales that the file prints, and prints otherwise.

    `by_product` are the rows that the file adds to output to give supply.
    """
    additions = [_imports(table), _deducted(table), reading.below.values[list(by_product)].sum(axis=0)]
    comparisons = (_output(reading, table, additions), _value_added(reading, table), _sales(reading, table, additions))
    cautions = (_difference(each, reading.rounding, np.abs(table.output)) for each in comparisons)
    return [caution for caution in cautions if caution]


def _imports(table: Table) -> Array:
    """Each product's imports, where they are negative columns of F."""
    return np.asarray(-table.F[:, table.import_columns].sum(axis=1))


def _deducted(table: Table) -> Array:
    """What the negative columns of F take from each product's uses: its imports, and perhaps taxes and margins."""
    is_deduction = (table.F.sum(axis=0) < 0) & ((table.F > 0).sum(axis=0) < (table.F < 0).sum(axis=0) / 2)
    return np.asarray(-table.F[:, is_deduction].sum(axis=1))


def _grand_totals(side: Side, lines: Sequence[Line], counted_in: dict[int, int]) -> list[int]:
    """The lines that their figures or labels show to be totals of the sectors' flows and more."""
    found = []
    for i, line in enumerate(lines):
        if i in side.sectors or i in counted_in:
            continue
        if i in side.totals:
            is_grand = side.has_flows(within([i], side.totals))
        else:
            is_grand = bool(line.hints & Hint.TOTAL and not line.hints & (COST | Hint.DEMAND | Hint.SATELLITE))
        if is_grand:
            found.append(i)
    return found


def _output(reading: Reading, table: Table, additions: list[Array]) -> _Comparison:
    frame, below = reading.frame, reading.below
    inputs = (table.output - table.value_added).sum()
    beyond_inputs = inputs + table.value_added.sum() / 2  # a total of inputs alone stops short of this
    totals = _grand_totals(below, frame.rows, reading.rows)
    return _Comparison(
        "output",
        table.output,
        [table.output + each for each in additions],
        below,
        [i for i in totals if below.values[i].sum() > beyond_inputs],
        frame.row,
        lambda k: frame.column(reading.pairing.columns[k]),
    )


def _value_added(reading: Reading, table: Table) -> _Comparison:
    frame, below = reading.frame, reading.below
    named = [
        i
        for i, line in enumerate(frame.rows)
        if any(map(names_value_added, line.labels)) and not names_ratio(line.name) and not line.hints & Hint.PART
    ]
    value_added, taxes = table.value_added, table.T[0]
    without_one_part = [value_added - part for part in table.L]  # net of depreciation, or at factor cost
    return _Comparison(
        "value added",
        value_added,
        [value_added + taxes, value_added + taxes + table.M[0], *without_one_part],
        below,
        [i for i in named if i not in reading.rows and i not in below.sectors],
        frame.row,
        lambda k: frame.column(reading.pairing.columns[k]),
    )


def _sales(reading: Reading, table: Table, additions: list[Array]) -> _Comparison:
    frame, beside = reading.frame, reading.beside
    beyond_flows = table.Z.sum() + table.F.sum() / 2  # a total of intermediate sales stops short of this
    totals = _grand_totals(beside, frame.columns, reading.columns)
    return _Comparison(
        "sales",
        table.sales,
        [table.sales + each for each in additions],
        beside,
        [j for j in totals if beside.values[j].sum() > beyond_flows],
        frame.column,
        lambda k: frame.row(reading.pairing.rows[k]),
    )


def _difference(comparison: _Comparison, rounding: Array, output: Array) -> str:
    read, values = comparison.read, comparison.side.values
    lines = [i for i in comparison.lines if 1 / _OTHER_THING < values[i].sum() / (read.sum() or 1) < _OTHER_THING]
    if not lines:
        return ""
    room = np.maximum(rounding, _NEGLIGIBLE * output)
    accepted = [read, *comparison.variants]
    if any((np.abs(values[i] - each) <= room).all() for i in lines for each in accepted):
        return ""
    nearest, read = min(
        ((i, each) for i in lines for each in accepted), key=lambda pair: np.abs(values[pair[0]] - pair[1]).sum()
    )
    gaps = np.abs(values[nearest] - read)
    off = [k for k in np.argsort(-gaps).tolist() if gaps[k] > rounding[k]]
    cases = (f"{comparison.sector_name(k)} (by {figure(gaps[k], 4)})" for k in off)
    return (
        f"Check {comparison.name}: {comparison.line_name(nearest)} comes to {figure(values[nearest].sum(), _DIGITS)}, "
        f"but what was read comes to {figure(read.sum(), _DIGITS)}. The figures of {counted(len(off), 'sector')} do "
        f"not add up to the printed total: {listing(cases)}."
    )


def final_use_difference(reading: Reading, table: Table, columns: list[int]) -> list[str]:
    """A caution if rows that total the sectors' purchases run on under F, and none shows what final users spend."""
    frame, below = reading.frame, reading.below
    spent = final_spending(table)[: len(columns)]
    uses = [k for k, j in enumerate(columns) if spent[k] > 0 and not frame.columns[j].hints & Hint.IMPORTS]
    purchases = (table.output - table.value_added, table.output)
    totals = [
        i
        for i in _grand_totals(below, frame.rows, reading.rows)
        if any((np.abs(below.values[i] - each) <= reading.room).all() for each in purchases)
    ]
    sums = {i: frame.values[i, [columns[k] for k in uses]].sum() for i in totals}
    read = spent[uses].sum()
    gaps = {i: abs(total - read) for i, total in sums.items() if total > read / _OTHER_THING}
    room = max(_NEGLIGIBLE * read, float(slack(frame.step, len(frame.rows) * len(uses), np.array(read))))
    if not gaps or min(gaps.values()) <= room:
        return []
    nearest = min(gaps, key=gaps.__getitem__)
    return [
        f"Check final demand: {frame.row(nearest)} gives it as {figure(sums[nearest], _DIGITS)}, but F, FM and FT "
        f"come to {figure(read, _DIGITS)}. If the file has more imports or taxes there, give FM and FT with --range."
    ]
