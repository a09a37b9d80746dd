"""The lines beside or below the sectors, and what each would add to their sales or costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.inputs.published.frame import Frame, slack
from iotxl.inputs.published.matching import match_labels
from iotxl.inputs.published.signs import Term
from iotxl.inputs.published.totals import CLEAR, ENOUGH_CELLS, SECTORS, Totals, scattered_totals, within
from iotxl.inputs.published.words import COST, Hint, hints_in, says

MOST_TERMS = 80  # with more lines than this, signs are too many to search, and labels alone give them
_SAME_OUTPUT = 0.9  # the share of sectors in which both sides must print one figure, for that to be their output

# The cost of subtracting a line, of leaving it out, and of adding it. One sector that does not balance costs 6, so
# these say how much evidence it takes to go against a label.
Costs = tuple[float, float, float]
_PART_OF_SUM: Costs = (9.0, 9.0, 0.0)  # the table itself adds it into a total
_NAMED: Costs = (8.0, 6.0, 0.0)  # labelled as a cost, or as final demand
_UNKNOWN: Costs = (8.0, 3.0, 0.0)  # its label says nothing, so it may well be a memo item
_DEDUCTED: Costs = (0.0, 4.0, 1.0)  # a positive column of imports, or a row that says "less"
_EITHER: Costs = (1.0, 5.0, 0.0)  # taxes, subsidies and margins are printed with either sign
_MEMO: Costs = (inf, 0.0, 4.0)  # "of which", or jobs
_OUTSIDE_OR_DEDUCTED: Costs = (4.0, 0.0, 4.0)  # imports beside a printed total that may be supply, and not output
_TOTAL: Costs = (inf, 0.0, 2.0)  # labelled as a total, though its parts were not found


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
        return np.asarray(self.values[self.sectors].sum(axis=0))

    def signed(self, signs: Array) -> dict[int, int]:
        """The sign of each line that counts."""
        return {line: int(sign) for group, sign in zip(self.groups, signs, strict=True) for line in group if sign}

    def sum(self, signs: dict[int, int]) -> Array:
        """Each sector's flows, and the lines that count."""
        return np.asarray(self.flows + np.array(list(signs.values())) @ self.values[list(signs)])

    def has_flows(self, parts: set[int]) -> bool:
        """Whether the parts of a total include the sectors' flows. An idle sector may be among them by chance."""
        return SECTORS in parts or bool(self.values[list(parts.intersection(self.sectors))].any())

    def counts_among_sectors(self, signs: dict[int, int]) -> bool:
        """Whether a line that stands between two sectors is counted as something else."""
        first, last = min(self.sectors), max(self.sectors)
        return any(first < i < last and [i] in self.groups and self.values[i].any() for i in signs)

    def printed(self, sums: Array, room: Array, where: Mask | slice = slice(None), share: float = 1) -> int | None:
        """The line that shows these sums, if one does: for that share of the sectors `where` it matters."""
        others = sorted(set(range(len(self.values))) - set(self.sectors))
        agrees = (np.abs(self.values[others] - sums) <= room)[:, where]
        found = np.flatnonzero(agrees.sum(axis=1) >= max(share * agrees.shape[1], 1))
        return others[found[0]] if len(found) else None

    def terms_within_output(self, other: "Side", room: Array) -> list[Term]:
        """The terms, with those as memo items that are no part of a total which the other side prints too.

        A line that repeats one of the other side's totals is a total itself.
        """
        outputs = []
        for total in _totals_with_flows(self.totals, self.sectors):
            values = self.values[total]
            if other.printed(values, room, np.abs(values) > CLEAR * room, _SAME_OUTPUT) is not None:
                outputs.append(total)
        inside = within(outputs, self.totals)
        has_output = any(group[0] in inside for group in self.groups)
        other_totals = other.values[_totals_with_flows(other.totals, other.sectors)]
        terms = []
        for group, term in zip(self.groups, self.terms, strict=True):
            costs = term.costs
            if has_output and group[0] not in inside and (np.abs(term.values) > 2 * room).any():
                costs = _OUTSIDE_OR_DEDUCTED if costs is _DEDUCTED else _MEMO
            elif _is_among(term.values, other_totals, room):
                costs = _TOTAL
            terms.append(Term(term.values, costs))
        return terms


def _is_among(line: Array, others: Array, room: Array) -> bool:
    """Whether a line equals one of some others, and is large enough for that to mean something."""
    is_clear = int(np.count_nonzero(np.abs(line) > CLEAR * room)) >= ENOUGH_CELLS
    return is_clear and bool((np.abs(others - line) <= room).all(axis=1).any())


def _totals_with_flows(totals: Totals, sectors: Sequence[int]) -> list[int]:
    return [total for total in totals if within([total], totals) & {SECTORS, sectors[-1]}]


def side_of(frame: Frame, sectors: Sequence[int], across: Sequence[int], totals: Totals, of_costs: bool) -> Side:
    """The rows that are not `sectors`, under the columns `across`: their totals, and a term for each of the rest."""
    values, inside = frame.values[:, list(across)], set(sectors)
    others = [i for i, line in enumerate(frame.rows) if i not in inside and not line.blank]
    totals = {i: parts for i, parts in totals.items() if i not in inside and _holds(frame, values, i, parts)}
    matrices = _matrices(frame, sectors, [i for i in others if i not in totals]) if of_costs else []
    singles = sorted(set(others).difference(*matrices))
    if len(singles) <= MOST_TERMS:
        totals = _with_scattered_totals(frame, values, sectors, singles, totals)
    copies = {i for i, parts in totals.items() if _may_be_chance(frame, i, parts)}
    groups = sorted([*matrices, *([i] for i in singles if i not in totals or i in copies)])

    summed = within(_totals_with_flows(totals, sectors), totals) if of_costs else set()
    hints = [frame.rows[group[0]].hints if len(group) == 1 else Hint.IMPORTS for group in groups]
    named_parts = Hint.NONE
    for hint in set(hints):
        if not hint & Hint.TOTAL:
            named_parts |= hint
    terms = []
    for group, hint in zip(groups, hints, strict=True):
        line = values[group].sum(axis=0)
        if of_costs and not hint & COST:
            hint |= heading_hints(frame, group[0], sectors) & Hint.SATELLITE
        if group[0] in copies:
            terms.append(Term(line, _TOTAL))
        elif group[0] in summed:
            terms.append(Term(line, _PART_OF_SUM))
        else:
            terms.append(Term(line, _costs(hint, named_parts, line, of_costs)))
    return Side(values, list(sectors), totals, groups, terms)


def _with_scattered_totals(
    frame: Frame, values: Array, sectors: Sequence[int], singles: list[int], totals: Totals
) -> Totals:
    """The totals, and those whose parts are not next to them: the sectors' flows, and a few other lines."""
    inside = set(sectors)
    flows = values[list(sectors)].sum(axis=0)
    lines = {SECTORS: flows} | {i: values[i] for i in singles if not inside > set(totals.get(i, [i]))}
    totals = scattered_totals(lines, totals, slack(frame.step, 5, flows))  # a total, and up to four parts
    room = slack(frame.step, len(sectors) + 1, flows)
    if np.count_nonzero(np.abs(flows) > CLEAR * room) >= ENOUGH_CELLS:
        shows_flows = (np.abs(values[singles] - flows) <= room).all(axis=1)
        totals |= {i: [SECTORS] for i, shows in zip(singles, shows_flows, strict=True) if shows and i not in totals}
    return totals


def heading_hints(frame: Frame, i: int, sectors: Sequence[int]) -> Hint:
    """What the heading over a row suggests, unless it is only the sectors' heading running on."""
    heading = frame.rows[i].heading
    if heading == frame.rows[sectors[-1]].heading:
        return Hint.NONE
    return hints_in(heading)


def _may_be_chance(frame: Frame, i: int, parts: list[int]) -> bool:
    """A line that only copies another may be an equal share of something, and not its total."""
    if SECTORS in parts or frame.rows[i].hints & Hint.TOTAL:
        return False
    return bool(np.count_nonzero(frame.values[parts].any(axis=1)) == 1)


def _holds(frame: Frame, values: Array, total: int, parts: list[int]) -> bool:
    """Whether a total is one for half of the sectors too, and not only in some corner of the table."""
    own = values[parts]
    room = slack(frame.step, len(parts) + 1, np.abs(own).sum(axis=0))
    return bool(2 * np.count_nonzero(np.abs(own.sum(axis=0) - values[total]) <= room) >= len(room))


def _costs(hint: Hint, named_parts: Hint, line: Array, of_costs: bool) -> Costs:
    """What a line's label suggests. `named_parts` is all that is said by the lines that are not labelled totals."""
    role = hint & (COST if of_costs else Hint.DEMAND | Hint.IMPORTS)
    if hint & Hint.PART or (hint & Hint.SATELLITE and not role):
        return _MEMO
    if hint & Hint.TOTAL and (not role or named_parts & role):
        return _TOTAL
    adds_to_supply = hint & (Hint.IMPORTS | Hint.PRODUCT_TAX | Hint.TAX | Hint.MARGIN) and not hint & Hint.DEMAND
    if adds_to_supply and not of_costs:
        return _DEDUCTED if line.sum() > 0 and not hint & Hint.MARGIN else _EITHER
    if hint & Hint.LESS and not hint & (Hint.VALUE_ADDED | Hint.PRODUCT_TAX) and (line >= 0).all():
        return _DEDUCTED
    if hint & (Hint.TAX | Hint.PRODUCT_TAX | Hint.LESS):
        return _EITHER
    return _NAMED if role else _UNKNOWN


def _matrices(frame: Frame, sectors: Sequence[int], others: list[int]) -> list[list[int]]:
    """Runs of rows that list half of the sectors again, or are as many and all imported: an import matrix."""
    found: list[list[int]] = []
    own = {i: frame.rows[i] for i in sectors}
    half = len(sectors) / 2
    while len(sectors) > 1 and len(others) >= max(2, half):
        again = list(match_labels({i: frame.rows[i] for i in others}, own))
        if len(again) < max(2, half):
            spent = {frame.rows[matrix[-1]].heading for matrix in found}
            again = [i for i in others if _is_imported(frame, i, spent)]
            if again and not frame.rows[again[-1]].hints & Hint.IMPORTS:  # a heading may run on past its matrix
                again = again[: len(sectors)]
            if len(again) < max(3, half):  # two rows of imports are more likely two places of origin
                break
        found.append([i for i in others if again[0] <= i <= again[-1]])
        others = [i for i in others if not again[0] <= i <= again[-1]]
    return found


def _is_imported(frame: Frame, i: int, spent_headings: set[str]) -> bool:
    line = frame.rows[i]
    is_product = not line.hints & (COST | Hint.TOTAL) and line.heading not in spent_headings
    if not (line.hints & Hint.IMPORTS or (is_product and hints_in(line.heading) & Hint.IMPORTS)):
        return False
    return not any(says(r"^p ?7", label) for label in line.labels)  # all imports, or those from one area
