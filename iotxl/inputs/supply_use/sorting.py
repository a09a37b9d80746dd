"""Sorting the strips that count into blocks. Arithmetic cannot tell wages from imports, so labels lead here."""

from dataclasses import dataclass, field
from itertools import groupby, islice, product

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.balance import TOLERATED_SHARE
from iotxl.inputs.supply_use.matching import by_name
from iotxl.inputs.supply_use.panels import ABSENT
from iotxl.inputs.supply_use.reading import Reading
from iotxl.inputs.supply_use.request import Proposal, RefusalError, Request
from iotxl.inputs.supply_use.strips import Role, Strip
from iotxl.inputs.supply_use.sums import Sum
from iotxl.inputs.supply_use.words import is_adjustment
from iotxl.text import listing

Blocks = dict[Role, list[Strip]]
_COST_BLOCKS = (Role.VALUE_ADDED, Role.IMPORTED_INPUTS, Role.TAXES_PAID)
_SUPPLY_BLOCKS = (Role.IMPORTS, Role.MARGINS, Role.TAXES)
_NETS_OUT = 0.001  # margins are taken from trade and added to goods, so they sum to rounding
_MOST_INCOMES = 6  # with more rows of value added, their subtotals (pay, surplus, taxes) serve a model better
_MOST_SUBSETS = 256  # of the doubtful rows are tried against printed value added, starting from all of them


@dataclass
class Sorted:
    """The strips of each block, with the sign that each counts with."""

    reading: Reading
    blocks: Blocks = field(default_factory=lambda: {role: [] for role in Role})
    signs: dict[Strip, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def values(self, role: Role) -> list[Array]:
        return [self.signs[strip] * strip.values + 0.0 for strip in self.blocks[role]]

    def sum(self, role: Role) -> Array:
        core = self.reading.core
        return sum(self.values(role), np.zeros(len(core.industries if role in _COST_BLOCKS else core.products)))

    def final(self, row: Strip) -> Array:
        """What a row of costs shows under each column of final demand."""
        sales, demand = self.reading.sales, self.blocks[Role.DEMAND]
        shown = dict(zip(demand, _crossing(row, demand), strict=True))
        for total, parts in sorted(sales.totals.items(), key=lambda each: len(each[1])):
            if parts and all(shown.get(part) == 0 for part in parts):  # printed for all exports, say, and not by area
                sizes = np.array([np.abs(part.values).sum() for part in parts])
                shown.update(zip(parts, _crossing(row, [total])[0] * ratio(sizes, sizes.sum()), strict=True))
        return self.signs.get(row, 1) * row.sign * np.array(list(shown.values()), float)

    def move(self, strips: list[Strip], role: Role) -> None:
        for strip in list(strips):
            self.blocks[strip.role].remove(strip)
            self.blocks[role].append(strip)


def _crossing(row: Strip, columns: list[Strip]) -> list[float]:
    """The figures where a row of costs meets some columns, on the row's sheet or on theirs."""
    own = row.panel.other_way
    others = {j: line for j, line in enumerate(own.columns) if j not in set(row.rows)}
    same_label = by_name({k: column.line for k, column in enumerate(columns)}, others)
    figures = []
    for k, column in enumerate(columns):
        panel, i, j = own, row.index, same_label.get(k, ABSENT)
        if column.panel is own:
            j = column.index
        elif j == ABSENT:
            panel, j = column.panel, column.index
            below = {i: line for i, line in enumerate(panel.rows) if i not in column.rows}
            i = by_name({0: row.line}, below).get(0, ABSENT)
        figures.append(0.0 if i == ABSENT else float(panel.values[i, j]))
    return figures


def sort_strips(reading: Reading, request: Request) -> Sorted:
    found = Sorted(reading, signs=reading.sales.signs | reading.costs.signs)
    for strip in found.signs:
        found.blocks[strip.role].append(strip)
    _sort_columns(found, request)
    _drop_empty_rows(found)
    _sort_rows(found, request)
    _use_subtotals(found)
    order = {strip: k for k, strip in enumerate([*reading.sales.strips, *reading.costs.strips])}
    for strips in found.blocks.values():
        strips.sort(key=order.__getitem__)
    return found


def _sort_columns(found: Sorted, request: Request) -> None:
    blocks, sales = found.blocks, found.reading.sales
    found.move(blocks[Role.SOME_USE], Role.DEMAND)
    blocks[Role.SOME_SUPPLY] = [strip for strip in blocks[Role.SOME_SUPPLY] if strip.values.any()]
    for strip in list(blocks[Role.SOME_SUPPLY]):
        role = _role_of_subtotal(strip, sales, _SUPPLY_BLOCKS)
        if role is None and abs(strip.values.sum()) <= _NETS_OUT * np.abs(strip.values).sum():
            role = Role.MARGINS
        if role:
            found.move([strip], role)
            found.notes.append(f"Taken as {role.value}, by the figures and not by its label: {strip.called}.")
    if unknown := blocks[Role.SOME_SUPPLY]:
        largest = max(unknown, key=lambda strip: strip.values.sum())
        imports = [] if blocks[Role.IMPORTS] else [largest]  # which are larger than taxes on products, nearly anywhere
        guess = {Role.IMPORTS: imports, Role.TAXES: [strip for strip in unknown if strip not in imports]}
        raise _question(found, unknown, "imports, margins or taxes on products", guess, request)


def _role_of_subtotal(strip: Strip, whole: Sum, roles: tuple[Role, ...]) -> Role | None:
    around = sorted(
        (total for total, parts in whole.totals.items() if strip in parts), key=lambda t: len(whole.totals[t])
    )
    return next((total.role for total in around if total.role in roles), None)


def _drop_empty_rows(found: Sorted) -> None:
    """A row that is empty for the industries counts only if final users have in it what their columns leave out."""
    leaves_out = {
        Role.IMPORTED_INPUTS: not found.sum(Role.IMPORTS).any(),
        Role.TAXES_PAID: not found.sum(Role.TAXES).any(),
    }

    def counts(strip: Strip) -> bool:
        if strip.given or strip.values.any():
            return True
        could_count = is_adjustment(strip.line) or (
            leaves_out.get(strip.role, False) and not _follows_income(found, strip)
        )
        return could_count and bool(found.final(strip).any())

    for role in (*_COST_BLOCKS, Role.SOME_COST, Role.SOME_TAX):
        found.blocks[role] = list(filter(counts, found.blocks[role]))


def _follows_income(found: Sorted, strip: Strip) -> bool:
    """Whether a row stands below some value added, where sheets have only more of it, or memo items."""
    incomes = found.blocks[Role.VALUE_ADDED]
    return bool(strip.panel.frame.sheet) and any(
        each.panel is strip.panel and each.index < strip.index for each in incomes
    )


def _sort_rows(found: Sorted, request: Request) -> None:
    """Place the rows whose labels do not say whether they are value added, imports or taxes on products."""
    blocks = found.blocks
    doubtful = [*blocks[Role.SOME_TAX], *blocks[Role.SOME_COST]]
    within = _within_printed_value_added(found, doubtful)
    given = request.ranges.keys()
    unknown = []
    for strip in doubtful:
        paid_by_final_users = found.final(strip).any() and not _follows_income(found, strip)
        if within is not None:
            is_income = strip in within
        else:
            is_income = "L" not in given and (bool(given & {"M", "T"}) or not paid_by_final_users)
        role = Role.VALUE_ADDED if is_income else _kind_of_purchase(found, strip)
        is_guess = is_income and within is None and not given & {"M", "T"}
        if role is None or (is_guess and _could_be_purchases(found, strip)):
            unknown.append(strip)
            continue
        found.move([strip], role)
        if strip not in (within or ()):
            found.notes.append(f"Check {strip.called}: its label does not say what it is. It was put in {role.value}.")
    if unknown:
        largest = max(unknown, key=lambda strip: strip.values.sum())
        rest = [strip for strip in unknown if strip is not largest]
        guess = {Role.IMPORTED_INPUTS: [largest], Role.TAXES_PAID: rest}
        if found.sum(Role.IMPORTS).any() or blocks[Role.IMPORTED_INPUTS]:
            guess = {Role.TAXES_PAID: unknown}
        kinds = "value added (L), imported inputs (M) or taxes on products (T)"
        raise _question(found, unknown, kinds, guess, request, otherwise=Role.VALUE_ADDED)


def _within_printed_value_added(found: Sorted, doubtful: list[Strip]) -> list[Strip] | None:
    """The doubtful rows that the file's own total of value added includes, if it prints one."""
    costs = found.reading.costs
    known = found.sum(Role.VALUE_ADDED)
    printed = [strip for strip in costs.strips if strip.role is Role.VALUE_ADDED and strip not in costs.signs]
    for choice in islice(product((True, False), repeat=len(doubtful)), _MOST_SUBSETS):
        within = [strip for strip, is_in in zip(doubtful, choice, strict=True) if is_in]
        if any((np.abs(known + costs.add(within) - total.values) <= costs.rounding).all() for total in printed):
            return within
    return None


def _kind_of_purchase(found: Sorted, strip: Strip) -> Role | None:
    """Taxes or imports: by the label, or by having the same sum as those columns of the supply table."""
    if strip.role is Role.SOME_TAX:
        return Role.TAXES_PAID
    total = strip.values.sum() + found.final(strip).sum()
    sales = found.reading.sales
    for column in sales.strips:
        role = {Role.IMPORTS: Role.IMPORTED_INPUTS, Role.TAXES: Role.TAXES_PAID}.get(column.role)
        if role and column not in sales.signs and abs(column.values.sum() - total) <= TOLERATED_SHARE * abs(total):
            return role
    return None


def _could_be_purchases(found: Sorted, strip: Strip) -> bool:
    """Whether a row stands before value added, in a table that shows its imports or its taxes nowhere else."""
    incomes = found.blocks[Role.VALUE_ADDED]
    if not incomes:
        doubtful = [*found.blocks[Role.SOME_COST], *found.blocks[Role.SOME_TAX]]
        return len(doubtful) > 1 and strip is doubtful[0] and not found.sum(Role.TAXES).any()
    if _follows_income(found, strip):
        return False
    has_taxes = found.sum(Role.TAXES).any() or bool(found.blocks[Role.TAXES_PAID])
    has_imports = found.sum(Role.IMPORTS).any() or bool(found.blocks[Role.IMPORTED_INPUTS])
    if strip.role is Role.SOME_TAX:
        return not has_taxes
    return not (has_taxes and has_imports)


def _question(
    found: Sorted, unknown: list[Strip], kinds: str, guess: Blocks, request: Request, otherwise: Role | None = None
) -> RefusalError:
    """Ask what some strips are, and propose the ranges for the likely answers."""
    cause = (
        f"In {unknown[0].panel.title}, iotxl cannot tell whether {listing(strip.called for strip in unknown)} "
        f"should count as {kinds}. Label each line so, or give its range."
    )
    proposals = []
    for answer in [guess, {otherwise: unknown}] if otherwise else [guess]:
        named = {role: strips for role, strips in answer.items() if strips}
        whole = {role: [*found.blocks[role], *strips] for role, strips in named.items()}
        if all(strip.panel.frame.sheet for strips in whole.values() for strip in strips):
            cases = listing(f"{role.value} has {listing(strip.called for strip in own)}" for role, own in named.items())
            ranges = {role.value: _reference(strips) for role, strips in whole.items()}
            proposals.append(Proposal(f"If {cases}", request.with_ranges(ranges)))
    return RefusalError(cause, proposals)


def _reference(strips: list[Strip]) -> str:
    """The strips as a range, with neighbours joined."""
    ordered = sorted(strips, key=lambda strip: (strip.panel.title, strip.index))
    runs = groupby(enumerate(ordered), key=lambda each: (each[1].panel, each[1].index - each[0]))
    joined = ([strip for _, strip in run] for _, run in runs)
    return ",".join(run[0].panel.reference(run[0].rows, [strip.index for strip in run]) for run in joined)


def _use_subtotals(found: Sorted) -> None:
    """Replace many fine rows of value added by the largest subtotals short of the whole."""
    incomes = found.blocks[Role.VALUE_ADDED]
    if len(incomes) <= _MOST_INCOMES:
        return
    leaves, whole = set(incomes), found.sum(Role.VALUE_ADDED)
    costs = found.reading.costs
    for total, parts in sorted(costs.totals.items(), key=lambda each: -len(each[1])):
        is_subtotal = total.role is Role.VALUE_ADDED and len(parts) > 1 and set(parts) <= leaves.intersection(incomes)
        if not is_subtotal or (np.abs(total.values - whole) <= costs.rounding).all():
            continue
        if np.allclose(total.values, costs.add(parts), rtol=1e-9, atol=1e-9):  # or value added would change
            incomes[:] = [total, *(strip for strip in incomes if strip not in parts)]
            found.signs[total] = 1
