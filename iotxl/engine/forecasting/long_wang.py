"""Long and Wang's method: forecast ratios that are free of constraints, and recover a balanced table from them.

Z is bordered by final demand f and primary inputs w, so that row i and column i have equal sums. Each row is divided
by its first cell, and each ratio follows a straight line fitted by least squares. With P the row shares that result,
the row sums x solve x = P'x. Components of f and w are divided by the same cell, so their lines add up to the total's.
"""

from collections.abc import Sequence

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.forecasting.series import History
from iotxl.engine.solvers.leontief import System
from iotxl.errors import NotProductiveError
from iotxl.text import counted, quoted

_SMALLEST_PIVOT = 1e-3  # as a share of its row
_PARTS_OF_TREND = (1, 0.75, 0.5, 0.25, 0.1)


def long_wang(history: History, year: int) -> tuple[Array, list[str]]:
    """The balanced cells of a later year, to some scale, and notes on where the method had to give way."""
    n, latest = len(history.last.sectors), history.shares[-1]
    pivots, replaced = _pivots(history.shares, n)
    ratios = ratio(history.shares, pivots[:, :, None])
    active = history.outputs > 0
    rows, columns = (np.pad(active, ((0, 0), (0, size - n)), constant_values=True) for size in latest.shape)
    known = (rows & (pivots != 0))[:, :, None] & columns[:, None, :]
    lines = np.where(known[-1], _straight_lines(np.array(history.years) - year, ratios, known), latest)

    notes = (
        [f"In {counted(replaced, 'row')}, the first cell is zero or tiny, so a larger one is the divisor."]
        if replaced
        else []
    )
    lines, repairs = _repaired(lines, ratios, np.where(known[-1], ratios[-1], latest), history.last.sectors)
    notes += repairs
    before, after = _row_shares(latest, n), _row_shares(lines, n)
    for part in _PARTS_OF_TREND:
        if (cells := _recovered(before + part * (after - before), n)) is not None:
            reduced = f"The straight lines lead to no possible table, so only {part:.0%} of their change is used."
            return cells, notes if part == 1 else [*notes, reduced]
    return latest, [*notes, "The straight lines lead to no possible table, so the latest table is scaled instead."]


def _repaired(lines: Array, past: Array, latest: Array, sectors: Sequence[str]) -> tuple[Array, list[str]]:
    """The forecast ratios, with those that no table could have held back, and notes that say which."""
    n, notes = len(sectors), []
    crossed = ((lines < 0) & (past >= 0).all(axis=0)) | ((lines > 0) & (past <= 0).all(axis=0))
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


def _pivots(cells: Array, n: int) -> tuple[Array, int]:
    """Each row's divisor in each year, and the number of rows whose first cell would not do."""
    bordered = np.zeros((len(cells), n + 1, n + 1))
    bordered[:, :n, :n] = cells[:, :n, :n]
    bordered[:, :n, n] = cells[:, :n, n:].sum(axis=2)
    bordered[:, n, :n] = cells[:, n:, :n].sum(axis=1)
    shares = ratio(bordered, np.abs(bordered).sum(axis=2, keepdims=True), np.inf)  # an idle year rules out no cell
    least = shares.min(axis=0)
    # If no cell is sound in every year, take the latest table's largest. Years without it are left out of the fit.
    largest = np.where(least.max(axis=1) >= _SMALLEST_PIVOT, least.argmax(axis=1), shares[-1].argmax(axis=1))
    choice = np.where(least[:, 0] >= _SMALLEST_PIVOT, 0, largest)
    pivots = bordered[:, np.arange(n + 1), choice].clip(min=0)
    return pivots[:, np.minimum(np.arange(cells.shape[1]), n)], int(np.count_nonzero(choice))


def _straight_lines(times: Array, values: Array, known: Mask) -> Array:
    """Each cell's least-squares line through its known years, at time 0."""
    t, count = times[:, None, None], known.sum(axis=0)
    mean_time, mean = (ratio((part * known).sum(axis=0), count) for part in (t, values))
    offsets = (t - mean_time) * known
    return mean - mean_time * ratio((offsets * values).sum(axis=0), (offsets**2).sum(axis=0))


def _row_shares(cells: Array, n: int) -> Array:
    """Cells over their row's sum. The primary inputs are one row."""
    totals = cells.sum(axis=1)
    totals[n:] = totals[n:].sum()
    return ratio(cells, totals[:, None])


def _recovered(shares: Array, n: int) -> Array | None:
    """The table with these row shares and primary inputs of 1, if it is a possible one."""
    try:
        x = np.linalg.solve(np.eye(n) - shares[:n, :n].T, shares[n:, :n].sum(axis=0))
    except np.linalg.LinAlgError:
        return None
    x[~shares[:, :n].any(axis=0)] = 0
    cells = shares * np.pad(x, (0, len(shares) - n), constant_values=1)[:, None]
    sound = x.min() >= 0 and x.max() < 1e6 and cells[n:-2].sum() > 0
    balances = np.allclose(cells[:n].sum(axis=1), cells[:, :n].sum(axis=0), rtol=1e-10, atol=1e-14)
    return cells if sound and balances and _is_productive(cells[:n, :n], x) else None


def _is_productive(Z: Array, x: Array) -> bool:
    try:
        System(Z, x)
    except NotProductiveError:
        return False
    return True
