"""The growth rows about prices and tax rates, as the terms on which a step's table is valued."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.prices.flows import UNKNOWN_IMPORTS, import_rows, supply_rows
from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.scenarios.growth_outcomes import growth_outcome
from iotxl.engine.scenarios.jobs import jobs_of
from iotxl.engine.scenarios.price_words import BASE_INDEX, TO_TAXES, surplus_row
from iotxl.engine.scenarios.scenario import LEVEL, Assumption
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError
from iotxl.labels import PAY

_SHARED_CELLS = {"wage rate": "cost price"}  # a wage rate and the price of pay decide the same cells


@dataclass(frozen=True)
class _Claim:
    """The cells that a row names, and those of them that no more specific row takes."""

    row: Assumption
    named: Mask
    own: Mask


class PriceRows:
    """The rows in force from year `start` to `end`, most specific first.

    They move on from the prices `before`. `jobs_per_pay` is each sector's jobs for each unit of pay at base-year
    prices, as an index: it turns a wage rate into a cost.
    """

    def __init__(self, rows: Sequence[Assumption], before: Valuation, jobs_per_pay: Array, years: tuple[int, int]):
        self.before, self._jobs_per_pay = before, jobs_per_pay
        self.start, self.end = years
        self._terms = before.next_terms()
        self._is_wage = np.zeros(before.table.L.shape, bool)
        self._claims: list[_Claim] = []
        self._taken: dict[str, Mask] = {}
        for row in rows:
            self._apply(row)
        _require_agreement(self._claims)

    def valued(self, table: Table) -> Valuation:
        """The step's table at its current prices. Fewer jobs for the same work make a wage rate cost less."""
        fewer_jobs = np.where(self._is_wage, change_in_jobs_per_pay(self.before.table, table), 1.0)
        return Valuation(table, replace(self._terms, value_added=self._terms.value_added * fewer_jobs))

    def _named(self, row: Assumption) -> Mask:
        sectors, parts, n = row.sectors.members, row.variable.parts, self.before.n
        if not row.variable.has_buyers:
            named = np.zeros(self._is_wage.shape, bool)
            named[np.ix_(parts, sectors)] = True
            return named
        rows = {"price": list(sectors), "import price": import_rows(sectors, n)}
        named = np.zeros(self.before.flows.amounts.shape, bool)
        named[np.ix_(rows.get(row.variable.block, supply_rows(sectors, n)), parts)] = True
        return named

    def _claim(self, row: Assumption) -> Mask:
        """A price whose proceeds are taxes leaves the seller's own price to a wider row."""
        named, block = self._named(row), _SHARED_CELLS.get(row.variable.block, row.variable.block)
        of_buyer = self._taken.setdefault(block, np.zeros(named.shape, bool))
        of_seller = self._taken.setdefault(f"{block} received", np.zeros(named.shape, bool))
        if row.proceeds == TO_TAXES:
            own = named & ~of_buyer
        else:
            own = named & ~of_seller
            of_seller |= named
        of_buyer |= named
        self._claims.append(_Claim(row, named, own))
        return own

    def _apply(self, row: Assumption) -> None:
        own, terms, block = self._claim(row), self._terms, row.variable.block
        if block == "cost price":
            terms.value_added[own] = self._index(row, terms.value_added[own])
        elif block == "wage rate":
            jobs = np.broadcast_to(self._jobs_per_pay, own.shape)[own]
            terms.value_added[own] = jobs * self._index(row, terms.value_added[own] / jobs)
            self._is_wage |= own
        elif block == "added tax":
            terms.added_taxes[own] = self._rate(row, terms.added_taxes[own])
        elif block == "tax rate":
            self._set_tax_rate(row, own)
        elif row.proceeds == TO_TAXES:
            terms.paid[own] = self._index(row, self.before.paid[own])
        else:
            terms.received[own] = self._index(row, self.before.received[own])
            receiver = surplus_row(self.before.table) if row.proceeds is None else row.proceeds
            terms.receivers[own[: self.before.n]] = receiver

    def _set_tax_rate(self, row: Assumption, own: Mask) -> None:
        terms = self._terms
        if row.unit == LEVEL:
            was = self.before.terms.rates_before_additions(self.before.flows.tax_rates)
            terms.tax_rates[own] = self._rate(row, was[own])
        else:
            terms.tax_rates[own] *= row.factor(self.start, self.end)
            terms.tax_factors[own] *= row.factor(self.start, self.end)

    def _part_due(self, row: Assumption) -> float:
        """How much of the way that is left to a level this step goes."""
        return (self.end - self.start) / (row.year - self.start)

    def _index(self, row: Assumption, was: Array) -> Array:
        """Prices at the end of the step. They reach a level at a steady rate."""
        if row.unit != LEVEL:
            return was * row.factor(self.start, self.end)
        due = self._part_due(row)
        return np.asarray(was ** (1 - due) * (row.value / BASE_INDEX) ** due)

    def _rate(self, row: Assumption, was: Array) -> Array:
        """Tax rates at the end of the step. They reach a level in a straight line."""
        if row.unit != LEVEL:
            return was * row.factor(self.start, self.end)
        return was + self._part_due(row) * (row.value - was)

    def outcomes(self, valued: Valuation) -> list[Outcome]:
        """A price is always met, if anything is bought at it. An inherited row that others replace has no outcome."""
        found = []
        for claim in self._claims:
            row = claim.row
            is_used = (valued.flows.amounts if row.variable.has_buyers else valued.table.L) != 0
            if (claim.own & is_used).any():
                found.append(self._met(claim, valued, is_used))
            elif not (claim.named & is_used).any():
                found.append(_without_effect(row, "The table has no such purchase."))
            elif not row.depth:
                found.append(_without_effect(row, "More specific rows replace it everywhere."))
        return found

    def _met(self, claim: _Claim, valued: Valuation, is_used: Mask) -> Outcome:
        row, notes = claim.row, []
        if row.variable.is_tax and row.unit != LEVEL and not self._taxes_before(row)[claim.own & is_used].any():
            return growth_outcome(row, row.value, None, True, [], from_zero=True)
        if (claim.named & ~claim.own & is_used).any():
            notes.append("Where nothing more specific applies.")
        if _misses_imports(claim, is_used):
            notes.append("It misses the imports that the table does not give by product.")
        if row.unit == LEVEL and self.end != row.year:
            notes.append(f"On the way to this level in {row.year}.")
        return _in_its_unit(row, growth_outcome(row, row.value, row.value, True, notes))

    def _taxes_before(self, row: Assumption) -> Array:
        terms = self.before.terms
        if row.variable.block == "added tax":
            return terms.added_taxes
        return terms.rates_before_additions(self.before.flows.tax_rates)

    def unpriced_exports(self, exports: Sequence[int]) -> list[int]:
        """The sectors that have a price for some buyers, while what these columns of F pay them follows costs."""
        n, columns = self.before.n, [self.before.n + column for column in exports]
        is_set = self._taken.get("price", np.zeros(self.before.flows.amounts.shape, bool))[:n]
        return np.flatnonzero(is_set.any(axis=1) & ~is_set[:, columns].any(axis=1)).tolist()


def change_in_jobs_per_pay(before: Table, after: Table) -> Array:
    """The factor by which each sector's jobs for a unit of real pay change. It is 1 where either is unknown."""
    pay = PAY.among(before.value_added_labels)
    was, now = (ratio(jobs_of(table), table.L[pay].sum(axis=0)) for table in (before, after))
    return np.where((was > 0) & (now > 0), ratio(now, was), 1.0)


def _misses_imports(claim: _Claim, is_used: Mask) -> bool:
    variable = claim.row.variable
    if not variable.has_buyers or variable.block == "price" or claim.named[UNKNOWN_IMPORTS].any():
        return False
    return bool(is_used[UNKNOWN_IMPORTS, list(variable.parts)].any())


def _without_effect(row: Assumption, why: str) -> Outcome:
    return _in_its_unit(row, growth_outcome(row, row.value, None, False, [why], has_effect=False))


def _in_its_unit(row: Assumption, outcome: Outcome) -> Outcome:
    return replace(outcome, is_share=outcome.is_share or row.variable.is_tax)


def _require_agreement(claims: Sequence[_Claim]) -> None:
    """Two rows about the same products, for buyers that overlap with neither within the other, must agree."""
    for first, second in combinations([claim.row for claim in claims if claim.row.variable.has_buyers], 2):
        if (first.variable.block, first.sectors, first.depth) != (second.variable.block, second.sectors, second.depth):
            continue
        ours, theirs = set(first.variable.parts), set(second.variable.parts)
        if ours & theirs and not ours <= theirs and (first.unit, first.value) != (second.unit, second.value):
            raise InputError(
                f"{first.source} and {second.source} contradict each other: they share buyers, and neither set of "
                "buyers lies within the other. Name the buyers so that each has one row."
            )
