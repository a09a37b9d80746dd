"""Checking changes of technology and local content against the table that came out."""

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.changes import CHANGE_BY, LOCAL_CONTENT, LOCAL_SHARE, LOCAL_UNITS, PIN, SET_TO
from iotxl.engine.scenarios.purchases import Coefficients, Purchases
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.scenarios.technology import REPLACED, Applied, Technology, local_and_imported
from iotxl.engine.tables.variables import IMPORTS
from iotxl.engine.updating.sums import MET


def technology_outcomes(technology: Technology, planned: Array, achieved: Purchases) -> list[Outcome]:
    """`planned` are the purchases that all the changes together called for. A replaced inherited row has no outcome."""
    return [
        _outcome(one, planned, achieved, technology.end)
        for one in technology.applied
        if one.idle != REPLACED or not one.change.depth
    ]


def _outcome(one: Applied, planned: Array, achieved: Purchases, year: int) -> Outcome:
    change, notes = one.change, []
    if one.idle:
        stated, result, met = change.value, None, change.value == 0 and not change.is_absolute
        notes.append(one.idle)
    else:
        stated, result, met = _compared(one, planned, achieved)
        if not met:
            is_short = change.is_move and (change.kind == LOCAL_SHARE or one.reached < one.asked - MET)
            cause = "Too little of it can be made at home, or it" if is_short else "It"
            notes.append(f"{cause} could not hold beside the other assumptions.")
        if change.value and not one.is_held:
            notes.append("Before imports take up the gap that the stated totals leave.")
        if year != change.year:
            notes.append(f"This step's part of the change due by {change.year}.")
        if change.kind == CHANGE_BY and not np.allclose(planned[one.cells], one.intended[one.cells]):
            notes.append("Before what other changes move elsewhere.")

    what = f"Input from {change.inputs.label}"
    if change.kind in LOCAL_UNITS:
        what = LOCAL_CONTENT if change.inputs.label == IMPORTS else f"{LOCAL_CONTENT} for {change.inputs.label}"
    if change.is_move and len(change.other.members) < achieved.n:
        what += f", to {change.other.label}"
    return Outcome(
        source=change.source,
        what=what,
        sector=change.buyers.label,
        unit=change.kind,
        stated=stated,
        achieved=result,
        met=met,
        is_share=change.kind != PIN,
        note=" ".join(notes),
        has_effect=met or not one.idle,
    )


def _compared(one: Applied, planned: Array, achieved: Purchases) -> tuple[float, float, bool]:
    """What this step asked of a change, what it achieved, and whether those agree."""
    kind, weights = one.change.kind, achieved.weights
    if kind == LOCAL_SHARE:
        domestic, imported = local_and_imported(one, achieved)
        share = float(ratio(domestic, domestic + imported))
        return one.asked, share, share >= one.asked - MET
    if not one.is_held or not isinstance(achieved, Coefficients):  # these are judged as they were moved
        return one.asked, one.reached, one.reached >= one.asked - MET

    def amount(purchases: Array, cells: Array) -> float:
        return float((purchases * weights)[cells].sum())

    named = np.zeros(one.cells.shape, bool)
    named[np.ix_(one.rows, one.columns)] = True
    if kind == PIN:
        bought = amount(achieved.cells, named)
        return one.asked, bought, abs(bought - one.asked) <= MET * abs(one.asked)

    # A relative change combines with later shifts and sales. An absolute one is met only if it stands.
    intended = one.intended if kind == SET_TO else planned
    cells = one.cells & (weights > 0)
    stands = bool(np.allclose(achieved.cells[cells], intended[cells], rtol=MET, atol=1e-12))
    if kind == SET_TO:
        buyers = cells.any(axis=0)
        stated, result = (amount(some, named & buyers) / weights[buyers].sum() for some in (intended, achieved.cells))
        return stated, result, stands
    kept = float(ratio(amount(achieved.cells, cells), amount(intended, cells), 1.0))
    if kind == CHANGE_BY:
        return one.asked, (1 + one.asked) * kept - 1, stands
    return one.asked, 1 - (1 - one.reached) * kept, stands and one.reached >= one.asked - MET
