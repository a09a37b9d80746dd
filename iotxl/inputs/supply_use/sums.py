"""Choosing the strips that make each product's supply equal its use, or each industry's output its costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.tables.supply_use.pair import tolerated_gap
from iotxl.inputs.published.frame import slack
from iotxl.inputs.published.words import Hint
from iotxl.inputs.supply_use.strips import ADDS_TO_SUPPLY, UNKNOWN, Role, Strip

Totals = dict[Strip, list[Strip]]  # each total's parts; none are listed if it includes the sectors
_MOST_STRIPS = 120  # more are taken at their labels' word, since searching among them would take seconds
_MOST_PAIRED = 40  # among more strips, only single changes are tried
_MOST_TRIED_IN_FULL = 11  # lines, which have 2,047 subsets
_FEW_SECTORS = 4  # in a textbook's round figures, so few can add up by chance
_ADDS_UP = 0.9  # of a total's cells must agree with its parts, which allows for a misprint
_LABEL_WEIGHT = 0.25  # of a label against the figures, so that it decides only strips as small as the rounding
_EXACT = 1e-9  # of a figure: what adding up floats can leave
_NOISE = 1e-13  # keeps the equations solvable where the labels' weight is lost beside large figures
_HOPELESS = 0.2  # of a target is left over by the fit: no choice of signs will do
_REWEIGHTINGS = 8  # enough for the weight of a misprint to fall to nothing
_NEVER_TAKEN_OFF = (Role.DEMAND, Role.VALUE_ADDED, Role.SOME_USE, Role.SOME_COST)


@dataclass(frozen=True)
class Identity:
    """`used` and its strips must equal `output` and the strips that add to supply. So many `cells` were summed."""

    used: Array
    output: Array
    step: float
    cells: int


@dataclass(frozen=True, eq=False)
class Sum:
    """All the strips that were considered, the sign of those that count, and those that only add up others."""

    identity: Identity
    strips: list[Strip]
    signs: dict[Strip, int]
    totals: Totals

    def of(self, *roles: Role) -> list[Strip]:
        return [strip for strip in self.signs if strip.role in roles]

    def add(self, strips: Sequence[Strip]) -> Array:
        return sum((self.signs[strip] * strip.values for strip in strips), np.zeros(len(self.identity.used)))

    @cached_property
    def supplied(self) -> Array:
        return self.identity.output + self.add(self.of(*ADDS_TO_SUPPLY))

    @cached_property
    def used(self) -> Array:
        return self.identity.used + self.add([strip for strip in self.signs if strip.role not in ADDS_TO_SUPPLY])

    @cached_property
    def rounding(self) -> Array:
        return _rounding(self.identity, len(self.signs))

    @cached_property
    def off(self) -> Mask:
        """The sectors whose gap neither rounding nor the usual tolerance explains."""
        return np.abs(self.used - self.supplied) > _tolerance(self.identity, self.rounding)

    @property
    def merit(self) -> float:
        """From 0 to 1, which it is if rounding explains every gap."""
        exact = np.abs(self.used - self.supplied) <= self.rounding
        return float(exact.mean() + 1 - self.off.mean()) / 2


def _rounding(identity: Identity, strips: int) -> Array:
    return slack(identity.step, identity.cells + strips, np.abs(identity.output) + np.abs(identity.used))


def _tolerance(identity: Identity, rounding: Array) -> Array:
    return np.maximum(rounding, tolerated_gap(identity.output))


def close(identity: Identity, strips: list[Strip], left_out: Sequence[Sequence[Role]]) -> Sum:
    """The sum that leaves fewest gaps. It starts from the labels, with each set of roles `left_out` in turn."""
    found = [strip for strip in strips if not strip.given]
    totals = _totals([strip for strip in found if strip.role in ADDS_TO_SUPPLY], identity.output, identity)
    totals |= _totals([strip for strip in found if strip.role not in ADDS_TO_SUPPLY], identity.used, identity)
    parts = [strip for strip in strips if strip.given or _may_count(strip, totals)]
    expected = np.array([_is_expected(strip, parts, totals) for strip in parts], int)
    starts = [np.where([strip.role in roles and _is_free(strip) for strip in parts], 0, expected) for roles in left_out]
    signs = _Search(identity, parts).best(starts) if parts else expected
    return Sum(identity, strips, {strip: int(sign) for strip, sign in zip(parts, signs, strict=True) if sign}, totals)


def _is_free(strip: Strip) -> bool:
    """Whether the figures can decide if a strip counts."""
    return not strip.given and bool(strip.values.any())


def _may_count(strip: Strip, totals: Totals) -> bool:
    if strip.role is Role.SATELLITE or (strip.is_called_total and strip.role in UNKNOWN):
        return False
    is_copy = len(totals.get(strip, ())) == 1  # as of two equal shares
    may_be_chance = is_copy or len(strip.values) <= _FEW_SECTORS
    return strip not in totals or (may_be_chance and not strip.is_called_total)


def _is_expected(strip: Strip, parts: list[Strip], totals: Totals) -> bool:
    if strip.given:
        return True
    if strip in totals or strip.line.hints & Hint.PART or not any(strip.line.labels):
        return False
    has_parts = any(other.role is strip.role and not other.is_called_total for other in parts)
    return not (strip.is_called_total and has_parts)


def _totals(strips: list[Strip], sectors: Array, identity: Identity) -> Totals:
    """The strips that are a sum of others, or of others and the sectors, wherever they stand."""
    money = [strip for strip in strips if strip.values.any() and strip.role is not Role.SATELLITE]
    if len(money) > _MOST_STRIPS:
        return {}
    totals: Totals = {}
    parts: list[Strip] = []
    for strip in sorted(money, key=lambda each: (each.is_called_total, np.abs(each.values).sum())):
        signs = _as_sum_of(strip, np.array([sectors, *(part.values for part in parts)]), identity)
        if signs is None:
            parts.append(strip)
            continue
        added = [part for part, sign in zip(parts, signs[1:], strict=True) if sign > 0]
        taken_off = [part for part, sign in zip(parts, signs[1:], strict=True) if sign < 0]
        if signs[0]:
            totals[strip] = []
        elif len(added) == 1 and taken_off:
            # Investment exceeds capital formation when inventories fall, but the second is still the total.
            parts[parts.index(added[0])] = strip
            totals[added[0]] = [*taken_off, strip]
            for own in totals.values():
                if added[0] in own:
                    own.remove(added[0])
                    own += totals[added[0]]
        else:
            totals[strip] = added + taken_off
    return totals


def _as_sum_of(strip: Strip, lines: Array, identity: Identity) -> Array | None:
    """The signs with which the lines add up to the strip, if they do. The first line is the sum of the sectors."""
    target = strip.values
    loose = slack(identity.step, identity.cells // 2 + len(lines), target)
    tight = slack(identity.step, len(lines) + 1, target)
    for signs in [_fitted(target, lines, np.zeros(len(lines), int), tight), *_nearest_subset(target, lines)]:
        room = loose if signs[0] else tight
        sums = signs @ lines
        matters = np.maximum(np.abs(target), np.abs(sums)) > 2 * room
        fits = np.abs(target - sums) <= room
        is_exact = bool((np.abs(target - sums) <= _EXACT * np.abs(target)).all())
        needed = 1 if strip.is_called_total else min(3, len(target))  # fewer cells may agree by chance
        if is_exact and np.count_nonzero(target) >= needed:
            return signs
        if matters.sum() >= needed and fits[matters].mean() >= _ADDS_UP:
            return signs
    return None


def _nearest_subset(target: Array, lines: Array) -> list[Array]:
    """With more lines than sectors a fit decides nothing, so a few lines are tried in every way."""
    if len(lines) > _MOST_TRIED_IN_FULL:
        return []
    subsets = np.arange(1, 2 ** len(lines))[:, None] >> np.arange(len(lines)) & 1
    sample = slice(_MOST_TRIED_IN_FULL)
    gaps = np.abs(subsets @ lines[:, sample] - target[sample]).sum(axis=1)
    return [subsets[gaps.argmin()]]


def _fitted(target: Array, lines: Array, start: Array, room: Array) -> Array:
    """The signs nearest to a least-squares fit that gives little weight to cells which fit badly."""
    gap = target - start @ lines
    signs, left = start, gap
    for attempt in range(_REWEIGHTINGS):
        scale = np.maximum(room, np.abs(left))
        scaled = lines / scale
        normal = scaled @ scaled.T
        normal += np.diag(_LABEL_WEIGHT + _NOISE * normal.diagonal())
        change = np.linalg.solve(normal, scaled @ (gap / scale))
        signs = np.clip(start + change.round(), -1, 1).astype(int)
        if (np.abs(target - signs @ lines) <= room).all():
            break
        left = gap - change @ lines
        if attempt > 1 and np.abs(left).sum() > _HOPELESS * np.abs(target).sum():
            break
    return signs


class _Search:
    """A search among signs. It departs from the labels only where that closes more gaps."""

    def __init__(self, identity: Identity, strips: list[Strip]) -> None:
        self.lines = np.array([-strip.values if strip.role in ADDS_TO_SUPPLY else strip.values for strip in strips])
        self.target = identity.output - identity.used
        self.rounding = _rounding(identity, len(strips))
        self.tolerance = _tolerance(identity, self.rounding)
        self.lowest = np.array([_lowest_sign(strip) for strip in strips])
        self.wants_exact = len(self.target) <= _FEW_SECTORS  # whose whole numbers may be small, and not rounded
        self.every = 2 * len(self.target) + self.wants_exact
        self.free = [k for k, strip in enumerate(strips) if _is_free(strip)]

    def closed(self, signs: Array) -> Array:
        """How many gaps the signs close, with those that rounding explains counted twice."""
        gaps = np.abs(self.target - signs @ self.lines)
        is_exact = (gaps <= _EXACT * self.rounding).all(axis=-1) & self.wants_exact
        return (gaps <= self.rounding).sum(axis=-1) + (gaps <= self.tolerance).sum(axis=-1) + is_exact

    def best(self, starts: list[Array]) -> Array:
        nearest = min(starts, key=lambda signs: np.abs(self.target - signs @ self.lines).sum())
        start = max([nearest, *starts], key=lambda signs: int(self.closed(signs)))
        if self.closed(start) == self.every or len(self.free) > _MOST_STRIPS:
            return start
        fitted = np.maximum(_fitted(self.target, self.lines, start, self.rounding), self.lowest)
        ends = [self._improved(signs) for signs in (start, fitted)]
        return self._restored(max(ends, key=lambda signs: int(self.closed(signs))), start)

    def _improved(self, signs: Array) -> Array:
        """Change one sign, or two, for as long as that closes more gaps."""
        while self.closed(signs) < self.every:
            steps = np.eye(len(signs), dtype=int)
            moves = [(k, sign) for k in self.free for sign in range(self.lowest[k], 2) if sign != signs[k]]
            changes = [(sign - signs[k]) * steps[k] for k, sign in moves]
            if len(self.free) <= _MOST_PAIRED:
                changes += [a + b for a, b in combinations(changes, 2) if not a @ b]
            if not changes:
                break
            trials = signs + np.array(changes)
            best = trials[self.closed(trials).argmax()]
            if self.closed(best) <= self.closed(signs):
                break
            signs = best
        return signs

    def _restored(self, signs: Array, start: Array) -> Array:
        """Undo each change that closes nothing."""
        if self.closed(signs) <= max(self.closed(start), len(self.target) / 2):  # a few gaps close by chance
            return start
        for k in np.flatnonzero(signs != start):
            undone = np.where(np.arange(len(signs)) == k, start, signs)
            if self.closed(undone) >= self.closed(signs):
                signs = undone
        return signs


def _lowest_sign(strip: Strip) -> int:
    if strip.given:
        return 1
    if strip.role in _NEVER_TAKEN_OFF and not strip.sign < 0:
        return 0
    return -1
