"""Whether a frame is a symmetric table of flows, and what it is if it is not."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.balance import TOLERATED_SHARE, totals_inside
from iotxl.inputs.published.frame import Frame, Line
from iotxl.inputs.published.pairing import match_labels, parts_only
from iotxl.inputs.published.reading import Reading, totals_of
from iotxl.inputs.published.totals import Totals
from iotxl.inputs.published.words import COST, Hint, says
from iotxl.text import quoted

_USE = r"""
\buse (table|matrix), use of (commodities|products), combined use, ^use$, verwendungstabelle, tableau des emplois
tabla de destino, cuadro de utilización, tabela de usos, tavola degli impieghi, gebruikstabel, tablica wykorzystania
usos de bens, таблица использования, 使用表, 사용표
"""
_SUPPLY = r"""
\b(supply|make) (table|matrix), supply (and )?use, aufkommenstabelle, tableau des ressources, oferta (y )?utilización
tabla de origen, cuadro de oferta, tabela de recursos, recursos e usos, tavola delle risorse, aanbodtabel
供給表, 공급표
"""
_SYMMETRIC = r"symmetri, simetric, (industry|product|commodity) (by|x) \1, \b(ixi|pxp|siot)\b"
_USE_TABLE = "a use table (products by industries)"
_CONVERT = "'iotxl convert' makes a symmetric table from a supply table and a use table."
_FLOWS = "iotxl needs the flows themselves, in money, with final demand and value added."

_MISPRINTS = 2  # sectors that may be far off in any table, as one wrong cell upsets two
_MISPRINTED_SHARE = 0.1  # or this share of a large table's sectors; in a use table most are off
_FEW_STRAYS = 2  # rows that look like products, as a use table has: unnamed imports and taxes look the same
_SOME_SECTORS = 0.25  # a table that reaches its printed output in fewer has been misread
_UNITS = (1, 100, 1000)  # coefficients are printed as fractions, per cent, or per thousand
_LARGEST_INVERSE = 2.5  # an inverse's diagonal is at least 1, and hardly ever this much
_NEARLY_ALL = 0.9
_ROUNDED_SHARES = 0.003  # how far from 1 rounded shares may add up
_MOST = 0.6
_MAIN_PRODUCER = 0.7  # in a supply table, the typical product has at least this share made by one industry
_MOST_OBLONG = 4  # a block so many times longer than wide is a list of results, and no matrix


class Kind(Enum):
    """What a block of figures is, if not a symmetric table."""

    RATIOS = auto()
    UNBALANCED = auto()
    OTHER_TABLE = auto()


@dataclass(frozen=True)
class Verdict:
    """`text` is the rest of the sentence "this sheet holds ..."."""

    kind: Kind
    text: str


def is_symmetric(reading: Reading) -> bool:
    """Whether to take a reading as a symmetric table, though it may have errors."""
    frame = reading.frame
    if _is_transposed(frame) or not _has_primary_inputs(reading):
        return False
    if reading.balances:
        return reading.is_sound
    if _is_titled_use(frame) or _ratios(_flows(frame, reading)):
        return False
    if reading.adds_up:  # as a use table does, whose products' output differs from its industries'
        few_are_off = len(_far_off(reading)) <= max(_MISPRINTS, _MISPRINTED_SHARE * len(reading.room))
        return few_are_off and not reading.strays and (reading.mostly_balances or reading.pairing.by_label)
    if reading.mostly_balances:
        return reading.is_sound
    if len(reading.strays) > _FEW_STRAYS or not any(frame.rows[i].hints & COST for i in reading.rows):
        return False
    is_plain = not (reading.below.totals and reading.beside.totals) and not _is_supply(frame, reading)
    return is_plain or _prints_one_output(reading)


def _has_primary_inputs(reading: Reading) -> bool:
    """Whether many sectors have costs besides the flows. A diagonal matrix balances without any."""
    has_flows = reading.below.flows != 0
    has_others = reading.below.values[list(reading.rows)].any(axis=0)
    return bool(has_others.sum() >= _SOME_SECTORS * has_flows.sum())


def is_supply_or_use(frame: Frame) -> bool:
    """Whether a frame's title says that it is one of those tables."""
    titles = (frame.name, *frame.titles)
    if any(says(_SYMMETRIC, title) for title in titles):
        return False
    return any(says(_USE, title) or says(_SUPPLY, title) for title in titles)


def _is_titled_use(frame: Frame) -> bool:
    titles = (frame.name, *frame.titles)
    return any(says(_USE, title) for title in titles) and not any(says(_SYMMETRIC, title) for title in titles)


def _far_off(reading: Reading) -> list[int]:
    far = np.abs(reading.sales - reading.costs) > TOLERATED_SHARE * np.abs(reading.costs)
    return [int(k) for k in np.flatnonzero(far & reading.off)]


def _names_far_off(reading: Reading, most: int) -> str:
    return quoted((reading.frame.rows[reading.pairing.rows[k]].name for k in _far_off(reading)), most)


def _prints_one_output(reading: Reading) -> bool:
    """Whether both sides print the same output, and the lines that were taken come to it in many sectors."""
    sums = np.array([reading.costs, reading.sales])
    for line, output in zip(reading.frame.rows, reading.below.values, strict=True):
        if line.hints & Hint.TOTAL and output.any() and reading.beside.printed(output, reading.room) is not None:
            near = np.abs(sums - output) <= reading.room + TOLERATED_SHARE * np.abs(output)
            if near.mean(axis=1).min() >= _SOME_SECTORS:
                return True
    return False


def _incomes(lines: list[Line]) -> int:
    return sum(bool(line.hints & Hint.VALUE_ADDED) for line in lines)


def _demands(lines: list[Line]) -> int:
    return sum(bool(line.hints & Hint.DEMAND and not line.hints & COST) for line in lines)


def _is_transposed(frame: Frame) -> bool:
    return _incomes(frame.columns) > _incomes(frame.rows) and _demands(frame.rows) > _demands(frame.columns)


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
    """The kind of coefficients that a matrix holds, if it holds any."""
    if min(flows.shape) < 2 or not flows.any():
        return ""
    diagonal, peaks = np.diagonal(flows), flows.max(axis=0)
    for unit in _UNITS:
        peaks_fit = (peaks >= unit) & (peaks < _LARGEST_INVERSE * unit)
        if peaks_fit.mean() > _NEARLY_ALL and (diagonal >= unit).mean() > _NEARLY_ALL:
            return "a Leontief inverse, which is a table of coefficients"
    are_fractions = np.percentile(np.abs(flows), 99) <= 1
    if are_fractions and np.median(flows.sum(axis=0)) <= 1 + 3 * _ROUNDED_SHARES:
        return "a table of coefficients"
    return ""


def _adds_up_to_one(frame: Frame) -> bool:
    """Whether a row of totals is 1, 100 or 1000 nearly throughout."""
    totals = frame.values[[i for i, line in enumerate(frame.rows) if line.hints & Hint.TOTAL]]
    are_units = (np.abs(totals / unit - 1) < _ROUNDED_SHARES for unit in _UNITS)
    return any(each.mean(axis=1).max(initial=0) > _MOST for each in are_units)


def _is_supply(frame: Frame, reading: Reading | None) -> bool:
    """Each industry makes mostly its own products, and nothing pays wages."""
    flows = np.abs(_flows(frame, reading))
    if min(flows.shape) < 2 or _incomes(frame.rows):
        return False
    main_share = ratio(flows.max(axis=1), flows.sum(axis=1), 1.0)
    main_producers = set(flows.argmax(axis=1))
    return bool(np.median(main_share) > _MAIN_PRODUCER and len(main_producers) > _MOST * min(flows.shape))


def what_it_is(frame: Frame, reading: Reading | None) -> Verdict | None:
    """What a frame that is no symmetric table holds. None if it is no kind of input-output table."""
    short, long = sorted(frame.values.shape)
    if short < max(2, long / _MOST_OBLONG):
        return None
    if _is_transposed(frame):
        text = "a table with value added in columns. Transpose it, so that each row sells to the columns."
        return Verdict(Kind.OTHER_TABLE, text)
    flows = _flows(frame, reading)
    ratios = _ratios(flows)
    if not ratios and _adds_up_to_one(frame) and np.abs(flows).max(initial=0) <= max(_UNITS):
        ratios = "a table of coefficients"
    if ratios and flows.shape[1] > flows.shape[0] / 2:
        return Verdict(Kind.RATIOS, f"{ratios}, not of flows. {_FLOWS}")
    if _is_supply(frame, reading):
        return Verdict(Kind.OTHER_TABLE, f"a supply (make) table, not a symmetric table. {_CONVERT}")
    has_both_margins = _incomes(frame.rows) and _demands(frame.columns)
    if _is_use(frame, reading) or (has_both_margins and _is_oblong(frame, reading)):
        differ = ""
        if reading and _far_off(reading):
            differ = f": the output of the product and of the industry differ for {_names_far_off(reading, 3)}"
        return Verdict(Kind.OTHER_TABLE, f"{_USE_TABLE}, not a symmetric table{differ}. {_CONVERT}")
    if reading:
        cause = f"however its lines are added, sales differ from costs, as for {_names_far_off(reading, 4)}"
        return Verdict(Kind.UNBALANCED, f"no table that balances: {cause}.")
    if has_both_margins and not frame.faults:
        return Verdict(Kind.OTHER_TABLE, f"{_USE_TABLE}, or else a symmetric table that does not balance. {_CONVERT}")
    if is_supply_or_use(frame):
        return Verdict(Kind.OTHER_TABLE, f"a supply or use table, not a symmetric table. {_CONVERT}")
    if all(totals_inside(frame.values)) and not _incomes(frame.rows):
        text = "a matrix whose last row and column are totals, with no final demand or value added."
        return Verdict(Kind.OTHER_TABLE, text)
    return None


def _is_use(frame: Frame, reading: Reading | None) -> bool:
    """Whether its title says so, or its rows and columns add up to totals that differ from each other."""
    if _is_titled_use(frame):
        return True
    return bool(reading and reading.adds_up and not any(says(_SYMMETRIC, title) for title in frame.titles))


def _is_oblong(frame: Frame, reading: Reading | None) -> bool:
    """Whether the first long totals of the rows and of the columns add up different numbers of lines."""
    if frame.faults or (reading and reading.off.mean() < 0.5):
        return False
    products, industries = map(_first_long_total, totals_of(frame), (frame.rows, frame.columns))
    return 0 not in (products, industries) and products != industries


def _first_long_total(totals: Totals, lines: list[Line]) -> int:
    """How many parts the first total has that adds up a third of the lines, as that of the sectors does."""
    return next((len(parts) for parts in totals.values() if len(parts) > len(lines) / 3), 0)
