"""Long and Wang's method: forecast ratios that are free of constraints, and recover a balanced table from them.

Z is bordered by final demand f and primary inputs w, so that row i and column i have equal sums. Each row is divided
by its first cell, and each ratio follows a straight line fitted by least squares. With P the row shares that result,
the row sums x solve x = P'x. Components of f and w are divided by the same cell, so their lines add up to the total's.
"""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.forecasting.paths import crosses_zero, straight_lines
from iotxl.engine.forecasting.series import IMPORTS_ROW, History
from iotxl.engine.solvers.leontief import System
from iotxl.errors import NotProductiveError
from iotxl.text import counted, quoted

_SMALLEST_DIVISOR = 1e-3  # as a share of its row. Rounding in a smaller cell would swamp every ratio
_PARTS_OF_CHANGE = (1, 0.75, 0.5, 0.25, 0.1)  # tried in turn, until a table is possible
_LARGEST_OUTPUT = 1e6  # over all primary inputs. Beyond it the linear system is as good as singular


def long_wang(history: History, year: int) -> tuple[Array, list[str]]:
    """The balanced cells of a later year, to some scale, and notes on where the method had to give way."""
    n, latest = history.size, history.shares[-1]
    divisors, notes = _divisors(history.shares, n)
    ratios = ratio(history.shares, divisors[:, :, None])
    known = _known_ratios(history, divisors)
    lines = np.where(known[-1], straight_lines(history.years, ratios, known, year), latest)
    latest_ratios = np.where(known[-1], ratios[-1], latest)
    lines, repairs = _repaired(lines, ratios, latest_ratios, history.last.sectors)
    notes += repairs

    before, after = _row_shares(latest, n), _row_shares(lines, n)
    for part in _PARTS_OF_CHANGE:
        cells = _recovered(before + part * (after - before), n)
        if cells is None:
            continue
        if part < 1:
            notes.append(f"The straight lines lead to no possible table, so only {part:.0%} of their change is used.")
        return cells, notes
    return latest, [*notes, "The straight lines lead to no possible table, so the latest table is scaled instead."]


def _known_ratios(history: History, divisors: Array) -> Mask:
    """The ratios that exist in each year: their row has a divisor, and neither of their sectors is idle."""
    count, height, width = history.shares.shape
    rows, columns = np.ones((count, height), bool), np.ones((count, width), bool)
    rows[:, : history.size] = columns[:, : history.size] = history.outputs > 0
    rows &= divisors != 0
    return rows[:, :, None] & columns[:, None, :]


def _repaired(lines: Array, past: Array, latest: Array, sectors: Sequence[str]) -> tuple[Array, list[str]]:
    """The forecast ratios, with those that no table could have held back, and notes that say which."""
    n, notes = len(sectors), []
    crossed = crosses_zero(lines, past)
    lines = np.where(crossed, 0, lines)
    if count := int((crossed & (latest != 0)).sum()):
        notes.append(f"In {counted(count, 'cell')}, the straight line crosses zero, and is stopped there.")
    no_income = np.flatnonzero((lines[n:, :n].sum(axis=0) <= 0) & (latest[n:, :n].sum(axis=0) > 0))
    lines[:, no_income] = latest[:, no_income]
    no_sales = np.flatnonzero((lines[:n].sum(axis=1) <= 0) & latest[:n].any(axis=1))
    lines[no_sales] = latest[no_sales]
    for what, found in (("primary inputs", no_income), ("sales", no_sales)):
        if found.size:
            names = quoted(sectors[i] for i in found.tolist())
            notes.append(f"The straight lines leave no {what} for {names}, so the latest ratios are kept there.")
    return lines, notes


def _divisors(cells: Array, n: int) -> tuple[Array, list[str]]:
    """Each row's divisor in each year, and a note if some rows' first cells would not do."""
    bordered = np.zeros((len(cells), n + 1, n + 1))
    bordered[:, :n, :n] = cells[:, :n, :n]
    bordered[:, :n, n] = cells[:, :n, n:].sum(axis=2)
    bordered[:, n, :n] = cells[:, n:, :n].sum(axis=1)
    shares = ratio(bordered, np.abs(bordered).sum(axis=2, keepdims=True), np.inf)  # an idle year rules out no cell
    least = shares.min(axis=0)
    is_sound = least >= _SMALLEST_DIVISOR
    # If no cell is sound in every year, take the latest table's largest. Years without it are left out of the fit.
    largest = np.where(is_sound.any(axis=1), least.argmax(axis=1), shares[-1].argmax(axis=1))
    chosen = np.where(is_sound[:, 0], 0, largest)
    divisors = bordered[:, np.arange(n + 1), chosen].clip(min=0)

    notes = []
    if replaced := int(np.count_nonzero(chosen)):
        notes.append(f"In {counted(replaced, 'row')}, the first cell is zero or tiny, so a larger one is the divisor.")
    bordered_row = np.minimum(np.arange(cells.shape[1]), n)
    return divisors[:, bordered_row], notes


def _row_shares(cells: Array, n: int) -> Array:
    """Cells over their row's sum. The primary inputs are one row."""
    totals = cells.sum(axis=1)
    totals[n:] = totals[n:].sum()
    return ratio(cells, totals[:, None])


def _recovered(shares: Array, n: int) -> Array | None:
    """The table with these row shares and primary inputs of 1, if it is a possible one."""
    try:
        output = np.linalg.solve(np.eye(n) - shares[:n, :n].T, shares[n:, :n].sum(axis=0))
    except np.linalg.LinAlgError:
        return None
    output[~shares[:, :n].any(axis=0)] = 0
    cells = shares.copy()
    cells[:n] *= output[:, None]
    is_sound = output.min() >= 0 and output.max() < _LARGEST_OUTPUT and cells[n:IMPORTS_ROW].sum() > 0
    balances = np.allclose(cells[:n].sum(axis=1), cells[:, :n].sum(axis=0), rtol=1e-10, atol=1e-14)
    if is_sound and balances and _is_productive(cells[:n, :n], output):
        return cells
    return None


def _is_productive(Z: Array, output: Array) -> bool:
    try:
        System(Z, output)
    except NotProductiveError:
        return False
    return True
