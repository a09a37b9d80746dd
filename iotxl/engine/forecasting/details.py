"""The parts of a forecast that take no part in its balance: FM, FT, the import matrix and satellites.

Each is a ratio to something that has already been forecast. The ratio's past is taken from the years that have it, so
a history may mix complete tables with others, and the flows between sectors are the same either way.
"""

from collections.abc import Callable, Sequence

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.forecasting.paths import crosses_zero, log_paths, straight_lines
from iotxl.engine.forecasting.series import History
from iotxl.engine.solvers.allocation import shift
from iotxl.engine.tables.table import Table
from iotxl.text import key

# A method's forecast of some ratios, from the years that have them and the ratios in those years.
Extend = Callable[[Sequence[int], Array], Array]
_LARGEST_CHANGE = 6.0  # in logs, as for the cells that balance


def at_past_growth(years: Sequence[int], ratios: Array, year: int, weight: float = 1.0) -> Array:
    """The latest ratios, grown at `weight` times their mean rate so far."""
    if len(years) < 2:
        return ratios[-1]
    yearly_growth = -log_paths(ratios)[0] / (years[-1] - years[0])
    change = weight * yearly_growth * (year - years[-1])
    return ratios[-1] * np.exp(change.clip(-_LARGEST_CHANGE, _LARGEST_CHANGE))


def on_straight_lines(years: Sequence[int], ratios: Array, year: int) -> Array:
    """The ratios on their least-squares lines, which stop at zero. A zero in the latest table stays zero."""
    lines = straight_lines(years, ratios, np.ones(ratios.shape, bool), year)
    return np.where(crosses_zero(lines, ratios) | (ratios[-1] == 0), 0, lines)


def with_imports_and_taxes(table: Table, history: History, extend: Extend) -> Table:
    """The forecast with whichever of FM, FT and the import matrix the latest table has."""
    parts: dict[str, Array | bool] = {}
    if history.last.is_complete:
        parts["FM"] = _final_users(table, history, lambda past: past.FM, extend)
        parts["FT"] = _final_users(table, history, lambda past: past.FT, extend)
        parts["is_complete"] = True
    if history.last.import_matrix is not None:
        parts["M"] = _import_matrix(table, history, extend)
    return table._with(**parts)


def _final_users(table: Table, history: History, block_of: Callable[[Table], Array], extend: Extend) -> Array:
    """FM or FT, as a ratio to what each final user buys at home. A user who buys nothing there follows GDP."""
    latest = block_of(history.last)
    if not latest.any():
        return latest
    buys_at_home = history.last.F.any(axis=0)

    def purchases(of: Table) -> Array:
        return np.where(buys_at_home, np.abs(of.F).sum(axis=0), of.gdp)

    ratios = {}
    for year, past in zip(history.years, history.tables, strict=True):
        block = block_of(past)
        if len(latest) == 1:
            block = block.sum(axis=0, keepdims=True)
        if block.any() and block.shape == latest.shape:
            ratios[year] = ratio(block, purchases(past))
    return extend(list(ratios), np.array(list(ratios.values()))) * purchases(table)


def _import_matrix(table: Table, history: History, extend: Extend) -> Array:
    """Each sector's forecast imports, divided among products."""
    shares = {
        year: ratio(past.import_matrix, np.abs(past.import_matrix).sum(axis=0))
        for year, past in zip(history.years, history.tables, strict=True)
        if past.import_matrix is not None
    }
    mix = extend(list(shares), np.array(list(shares.values())))
    mix = np.where(mix.any(axis=0), mix, shares[history.years[-1]])
    last = history.last
    growth = ratio(table.M[0], last.M[0], table.gdp / last.gdp)
    gross_imports = np.abs(last.imported_inputs).sum(axis=0) * np.abs(growth)
    matrix = ratio(mix, np.abs(mix).sum(axis=0)) * gross_imports
    # Only a column with cells of both signs, or one that was empty, is left with a gap.
    return shift(matrix.T, table.M[0] - matrix.sum(axis=0)).T


def with_satellites(table: Table, history: History, year: int, keep_trend: bool) -> tuple[Table, list[str]]:
    """The forecast with its satellite rows, and the names of those whose amount per unit of output stays fixed."""
    last = history.last
    satellites, fixed = {}, []
    for name, latest in last.satellites.items():
        years, intensities = _intensities(history, name)
        intensity = intensities[-1]
        if keep_trend and len(years) > 1:
            intensity = at_past_growth(years, intensities, year)
        else:
            fixed.append(name)
        satellites[name] = np.where(last.output > 0, intensity * table.output, latest)
    final_satellites = {
        name: amounts * _spending_growth(last, table) for name, amounts in last.final_satellites.items()
    }
    return table._with(satellites=satellites, final_satellites=final_satellites), fixed


def _spending_growth(before: Table, after: Table) -> Array:
    """Of each final user, whose own satellite amounts grow with it."""
    then, now = (np.abs(table.F).sum(axis=0) + np.abs(table.FM).sum(axis=0) for table in (before, after))
    return ratio(now, then, 1.0)


def _intensities(history: History, name: str) -> tuple[list[int], Array]:
    """A satellite per unit of output, in the years that have it."""
    found = {}
    for year, table in zip(history.years, history.tables, strict=True):
        for label, row in table.satellites.items():
            if key(label) == key(name) and (row.any() or year == history.years[-1]):
                found[year] = ratio(row, table.output)
    return list(found), np.array(list(found.values()))
