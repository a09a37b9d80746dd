"""Whether a frame is a symmetric table of flows, and what it is if it is not."""

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.balance import TOLERATED_SHARE, totals_inside
from iotxl.inputs.published.frame import Frame, Line
from iotxl.inputs.published.pairing import match_labels, parts_only
from iotxl.inputs.published.reading import Reading, totals_of
from iotxl.inputs.published.words import COST, Hint, says
from iotxl.text import quoted

_USE = r"""
\buse (table|matrix), use of (commodities|products), combined use, ^use$, verwendungstabelle, tableau des emplois
tabla de destino, cuadro de utilización, tabela de usos, tavola degli impieghi, gebruikstabel, tablica wykorzystania
таблица использования, 使用表, 사용표
"""
_SYMMETRIC = r"symmetri, simetric, (industry|product|commodity) (by|x) \1, \b(ixi|pxp|siot)\b"
_CONVERT = "'iotxl convert' makes a symmetric table from a supply table and a use table."
_FLOWS = "iotxl needs the flows themselves, in money, with final demand and value added."


def titled_use(frame: Frame) -> bool:
    titles = (frame.name, *frame.titles)
    return any(says(_USE, title) for title in titles) and not any(says(_SYMMETRIC, title) for title in titles)


def is_symmetric(reading: Reading) -> bool:
    """Whether to take a reading as a symmetric table, though it may have errors."""
    if _is_transposed(reading.frame):
        return False
    if reading.balances:
        return reading.is_sound
    if titled_use(reading.frame) or _ratios(_flows(reading.frame, reading)):
        return False
    if reading.adds_up:  # as a use table does, whose products' output differs from its industries'
        square = not reading.strays
        few = len(_far_off(reading)) <= max(2, len(reading.room) / 10)
        return square and few and (reading.mostly_balances or reading.pairing.by_label)
    if reading.mostly_balances:
        return reading.is_sound
    has_income = any(reading.frame.rows[i].hints & COST for i in reading.rows)
    is_plain = not (reading.below.totals and reading.beside.totals) and not _is_supply(reading.frame, reading)
    return has_income and len(reading.strays) <= 2 and (is_plain or _prints_one_output(reading))


def _far_off(reading: Reading) -> list[int]:
    far = np.abs(reading.sales - reading.costs) > TOLERATED_SHARE * np.abs(reading.costs)
    return np.flatnonzero(far & reading.off).tolist()


def _prints_one_output(reading: Reading) -> bool:
    """Whether both sides print the same output, and the lines that were taken come to it in many sectors."""
    rows = (reading.below.values[i] for i, line in enumerate(reading.frame.rows) if line.hints & Hint.TOTAL)
    outputs = (row for row in rows if row.any() and reading.beside.printed(row, reading.room) is not None)
    sums = np.array([reading.costs, reading.sales])
    near = (np.abs(sums - output) <= reading.room + TOLERATED_SHARE * np.abs(output) for output in outputs)
    return any(each.mean(axis=1).min() >= 0.25 for each in near)


def _count(lines: list[Line], hint: Hint, without: Hint) -> int:
    return sum(bool(line.hints & hint and not line.hints & without) for line in lines)


def _is_transposed(frame: Frame) -> bool:
    incomes = [_count(lines, Hint.VALUE_ADDED, Hint.NONE) for lines in (frame.rows, frame.columns)]
    demands = [_count(lines, Hint.DEMAND, COST) for lines in (frame.rows, frame.columns)]
    return incomes[1] > incomes[0] and demands[0] > demands[1]


def _flows(frame: Frame, reading: Reading | None) -> Array:
    """The sectors' block, or the nearest thing to it."""
    if reading:
        return reading.below.values[list(reading.pairing.rows)]
    down, across = map(parts_only, (frame.rows, frame.columns), totals_of(frame))
    pairs = match_labels(down, across)
    if len(pairs) > max(1, min(frame.values.shape) / 2):
        return frame.values[np.ix_(list(pairs), list(pairs.values()))]
    rows = [i for i, line in down.items() if not line.blank and not line.hints & (COST | Hint.TOTAL)]
    columns = [j for j, line in across.items() if not line.blank and not line.hints & (Hint.IMPORTS | Hint.TOTAL)]
    return frame.values[np.ix_(rows, columns)]


def _ratios(flows: Array) -> str:
    if min(flows.shape) < 2 or not flows.any():
        return ""
    diagonal, peaks = np.diagonal(flows), flows.max(axis=0)
    for unit in (1, 100, 1000):
        if ((peaks >= unit) & (peaks < 2.5 * unit)).mean() > 0.9 and (diagonal >= unit).mean() > 0.9:
            return "a Leontief inverse, which is a table of coefficients"
    sums = flows.sum(axis=0)
    return "a table of coefficients" if (np.abs(flows) <= 1).mean() > 0.99 and np.median(sums) <= 1.01 else ""


def _shares(frame: Frame) -> bool:
    """Whether a row of totals is 1, 100 or 1000 nearly throughout."""
    rows = frame.values[[i for i, line in enumerate(frame.rows) if line.hints & Hint.TOTAL]]
    return any((np.abs(rows / unit - 1) < 0.003).mean(axis=1).max(initial=0) > 0.6 for unit in (1, 100, 1000))


def _is_supply(frame: Frame, reading: Reading | None) -> bool:
    """Each industry makes mostly its own products, and nothing pays wages."""
    flows = np.abs(_flows(frame, reading))
    if min(flows.shape) < 2 or _count(frame.rows, Hint.VALUE_ADDED, Hint.NONE):
        return False
    main = ratio(flows.max(axis=1), flows.sum(axis=1), 1.0)
    return bool(np.median(main) > 0.7 and len(set(flows.argmax(axis=1))) > 0.6 * min(flows.shape))


def what_it_is(frame: Frame, reading: Reading | None) -> str:
    """The rest of the sentence "this sheet holds ...", or nothing if it is no kind of input-output table."""
    height, width = frame.values.shape
    if min(height, width) < max(2, max(height, width) / 4):
        return ""
    if _is_transposed(frame):
        return "a table with value added in columns. Transpose it, so that each row sells to the columns."
    flows = _flows(frame, reading)
    kind = _ratios(flows) or ("a table of coefficients" if _shares(frame) else "")
    if kind and flows.shape[1] > flows.shape[0] / 2:
        return f"{kind}, not of flows. {_FLOWS}"
    if _is_supply(frame, reading):
        return f"a supply (make) table, not a symmetric table. {_CONVERT}"
    has_income, has_demand = _count(frame.rows, Hint.VALUE_ADDED, Hint.NONE), _count(frame.columns, Hint.DEMAND, COST)
    sums_differ = reading and reading.adds_up and not any(says(_SYMMETRIC, title) for title in frame.titles)
    if titled_use(frame) or sums_differ or (has_income and has_demand and _is_oblong(frame, reading)):
        differ = ""
        if reading and (off := _far_off(reading)):
            names = quoted((frame.rows[reading.pairing.rows[k]].name for k in off), 3)
            differ = f": the output of the product and of the industry differ for {names}"
        return f"a use table (products by industries), not a symmetric table{differ}. {_CONVERT}"
    if reading:
        names = quoted((frame.rows[reading.pairing.rows[k]].name for k in _far_off(reading)), 4)
        return f"no table that balances: however its lines are added, sales differ from costs, as for {names}."
    if has_income and has_demand and not frame.faults:
        return f"a use table (products by industries), or else a symmetric table that does not balance. {_CONVERT}"
    if all(totals_inside(frame.values)) and not has_income:
        return "a matrix whose last row and column are totals, with no final demand or value added."
    return ""


def _is_oblong(frame: Frame, reading: Reading | None) -> bool:
    """Whether the first long totals of the rows and of the columns add up different numbers of lines."""
    if frame.faults or (reading and reading.off.mean() < 0.5):
        return False
    counts = [
        next((len(parts) for parts in totals.values() if len(parts) > len(lines) / 3), None)
        for totals, lines in zip(totals_of(frame), (frame.rows, frame.columns), strict=True)
    ]
    return None not in counts and counts[0] != counts[1]
