"""The lines beside or below the sectors, and what each would add to their sales or costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.inputs.published.frame import Frame, slack
from iotxl.inputs.published.pairing import match_labels
from iotxl.inputs.published.signs import Term
from iotxl.inputs.published.totals import SECTORS, Totals, scattered_totals, within
from iotxl.inputs.published.words import COST, Hint, hints_in, says

MOST_TERMS = 80
# The cost of subtracting a line, of leaving it out, and of adding it.
_PART_OF_SUM, _UNKNOWN, _NAMED = (9.0, 9.0, 0.0), (8.0, 3.0, 0.0), (8.0, 6.0, 0.0)
_DEDUCTED, _EITHER, _MEMO, _TOTAL = (0.0, 4.0, 1.0), (1.0, 5.0, 0.0), (inf, 0.0, 4.0), (inf, 0.0, 2.0)


@dataclass(frozen=True)
class Side:
    """The rows of a frame under the sectors' columns; for columns, the frame is transposed.

    Each of the `groups` is one line, or all the rows of an import matrix. Sure totals are in no group.
    """

    values: Array
    sectors: list[int]
    totals: Totals
    groups: list[list[int]]
    terms: list[Term]

    @cached_property
    def flows(self) -> Array:
        return self.values[self.sectors].sum(axis=0)

    def signed(self, signs: Array) -> dict[int, int]:
        """The sign of each line that counts."""
        return {line: int(sign) for group, sign in zip(self.groups, signs, strict=True) for line in group if sign}

    def sum(self, signs: dict[int, int]) -> Array:
        return self.flows + np.array(list(signs.values())) @ self.values[list(signs)]

    def printed(self, sums: Array, room: Array, where: Mask | slice = slice(None), share: float = 1) -> int | None:
        """The line that shows these sums, if one does: for that share of the sectors `where` it matters."""
        others = sorted(set(range(len(self.values))) - set(self.sectors))
        agrees = (np.abs(self.values[others] - sums) <= room)[:, where]
        return next(
            (i for i, each in zip(others, agrees, strict=True) if each.sum() >= max(share * len(each), 1)), None
        )

    def terms_within_output(self, other: "Side", room: Array) -> list[Term]:
        """The terms, with those as memo items that are no part of a total which the other side prints too."""
        outputs = [
            total
            for total in self.totals
            if within([total], self.totals) & {SECTORS, self.sectors[-1]}
            if other.printed(self.values[total], room, np.abs(self.values[total]) > 5 * room, 0.9) is not None
        ]
        inside = within(outputs, self.totals)
        if not any(group[0] in inside for group in self.groups):
            return self.terms
        return [
            term if group[0] in inside or (np.abs(term.values) <= 2 * room).all() else Term(term.values, _MEMO)
            for group, term in zip(self.groups, self.terms, strict=True)
        ]


def side_of(frame: Frame, sectors: Sequence[int], across: Sequence[int], totals: Totals, of_costs: bool) -> Side:
    values, inside = frame.values[:, list(across)], set(sectors)
    others = [i for i, line in enumerate(frame.rows) if i not in inside and not line.blank]
    totals = {
        total: parts for total, parts in totals.items() if total not in inside and _holds(frame, values, total, parts)
    }
    matrices = _matrices(frame, sectors, [i for i in others if i not in totals]) if of_costs else []
    singles = sorted(set(others).difference(*matrices))
    flows = values[list(sectors)].sum(axis=0)
    if len(singles) <= MOST_TERMS:
        lines = {SECTORS: flows} | {i: values[i] for i in singles if not inside > set(totals.get(i, [i]))}
        totals = scattered_totals(lines, totals, slack(frame.step, 5, flows))
        room = slack(frame.step, len(sectors) + 1, flows)
        totals |= {i: [SECTORS] for i in singles if i not in totals and _is_sum(values[i], flows, room)}
    copies = {i for i, parts in totals.items() if _may_be_chance(frame, i, parts)}
    groups = sorted([*matrices, *([i] for i in singles if i not in totals or i in copies)])
    summed = within([i for i in totals if within([i], totals) & {SECTORS, sectors[-1]}], totals) if of_costs else set()
    hints = [frame.rows[group[0]].hints if len(group) == 1 else Hint.IMPORTS for group in groups]
    terms = []
    for group, hint in zip(groups, hints, strict=True):
        line = values[group].sum(axis=0)
        if of_costs and not hint & COST:
            hint |= heading_hints(frame, group[0], sectors) & Hint.SATELLITE
        costs = _PART_OF_SUM if group[0] in summed else _costs(hint, hints, line, of_costs)
        costs = _TOTAL if group[0] in copies else costs
        terms.append(Term(line, costs))
    return Side(values, list(sectors), totals, groups, terms)


def heading_hints(frame: Frame, i: int, sectors: Sequence[int]) -> Hint:
    """What the heading over a row suggests, unless it is only the sectors' heading running on."""
    heading = frame.rows[i].heading
    return Hint.NONE if heading in (frame.rows[k].heading for k in sectors[-1:]) else hints_in(heading)


def _may_be_chance(frame: Frame, i: int, parts: list[int]) -> bool:
    """A line that only copies another may be an equal share of something, and not its total."""
    single = SECTORS not in parts and np.count_nonzero(frame.values[parts].any(axis=1)) == 1
    return single and not frame.rows[i].hints & Hint.TOTAL


def _holds(frame: Frame, values: Array, total: int, parts: list[int]) -> bool:
    """Whether a total is one for the sectors too, and not only in some corner of the table."""
    room = slack(frame.step, len(parts) + 1, np.abs(values[parts]).sum(axis=0))
    return bool((np.abs(values[parts].sum(axis=0) - values[total]) <= room).mean() >= 0.5)


def _is_sum(line: Array, flows: Array, room: Array) -> bool:
    return bool((np.abs(line - flows) <= room).all() and np.count_nonzero(np.abs(flows) > 5 * room) > 2)


def _costs(hint: Hint, all_hints: list[Hint], line: Array, of_costs: bool) -> tuple[float, float, float]:
    role = hint & (COST if of_costs else Hint.DEMAND | Hint.IMPORTS)
    if hint & Hint.PART or (hint & Hint.SATELLITE and not role):
        return _MEMO
    if hint & Hint.TOTAL and (not role or any(other & role and not other & Hint.TOTAL for other in all_hints)):
        return _TOTAL
    supplies = Hint.IMPORTS | Hint.PRODUCT_TAX | Hint.TAX | Hint.MARGIN
    if not of_costs and hint & supplies and not hint & Hint.DEMAND:
        return _DEDUCTED if line.sum() > 0 and not hint & Hint.MARGIN else _EITHER
    if hint & Hint.LESS and not hint & (Hint.VALUE_ADDED | Hint.PRODUCT_TAX) and (line >= 0).all():
        return _DEDUCTED
    if hint & (Hint.TAX | Hint.PRODUCT_TAX | Hint.LESS):
        return _EITHER
    return _NAMED if role else _UNKNOWN


def _matrices(frame: Frame, sectors: Sequence[int], others: list[int]) -> list[list[int]]:
    """Runs of rows that list the sectors again: an import matrix."""
    found: list[list[int]] = []
    own = {i: frame.rows[i] for i in sectors}
    while len(sectors) > 1 and len(others) > 1:
        later = {i: frame.rows[i] for i in others}
        spent = {frame.rows[matrix[-1]].heading for matrix in found}
        again = list(match_labels(later, own))
        if len(again) < max(2, len(sectors) / 2):
            again = [i for i in others if _is_imported(frame, i, spent)]
            if again and not frame.rows[again[-1]].hints & Hint.IMPORTS:  # a heading may run on past its matrix
                again = again[: len(sectors)]
            if len(again) < max(3, len(sectors) / 2):
                break
        found.append([i for i in others if again[0] <= i <= again[-1]])
        others = [i for i in others if not again[0] <= i <= again[-1]]
    return found


def _is_imported(frame: Frame, i: int, spent_headings: set[str]) -> bool:
    line = frame.rows[i]
    if any(says(r"^p ?7", label) for label in line.labels):  # all imports, or those from one area
        return False
    is_product = not line.hints & (COST | Hint.TOTAL) and line.heading not in spent_headings
    return bool(line.hints & Hint.IMPORTS or (is_product and hints_in(line.heading) & Hint.IMPORTS))
