"""How purchases respond to prices.

An input moves by (p_i / p_j)^e, where p_i is what its buyer pays for it, with taxes, and p_j is the buyer's own price
index. Something else takes its place, so that each column still adds up at base-year prices.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.scenarios.changes import Elasticity
from iotxl.engine.scenarios.purchases import Coefficients, FinalPurchases, Purchases
from iotxl.engine.tables.adjustment import NEGLIGIBLE, Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import import_shares, with_import_shares
from iotxl.errors import InfeasibleError, InputError
from iotxl.labels import INVENTORIES


@dataclass(frozen=True)
class Shifted:
    """How far prices have moved final users' purchases since the base year, laid out as `FinalPurchases.cells`.

    `by_price` is each cell's own response. `in_all` also has what it gained or lost in the place of others.
    """

    by_price: Array | float = 1.0
    in_all: Array | float = 1.0


class Responders:
    """The cells of some purchases that have an elasticity. The most specific row decides each.

    `first_buyer` is the number, in a selection of buyers, of their first column. `spared` cells do not move at all.
    """

    def __init__(self, rows: Sequence[Elasticity], like: Purchases, first_buyer: int, spared: Mask) -> None:
        self.like, self.spared, self.first_buyer = like, spared, first_buyer
        self.values = np.zeros(like.cells.shape)
        self.governed: dict[Elasticity, Mask] = {}
        is_open = ~spared
        for row in sorted(rows, key=lambda row: (len(row.buyers.members), len(like.rows(row.inputs)), row.depth)):
            named = self._named(row)
            self._require_agreement(row, named)
            self.governed[row] = own = named & is_open
            self.values[own] = row.value
            is_open = is_open & ~named

    def _named(self, row: Elasticity) -> Mask:
        count, width = self.like.cells.shape
        buyers = np.isin(np.arange(width) + self.first_buyer, row.buyers.members)
        return np.outer(np.isin(np.arange(count), self.like.rows(row.inputs)), buyers)

    def _require_agreement(self, row: Elasticity, named: Mask) -> None:
        for earlier, own in self.governed.items():
            if earlier.depth != row.depth or (earlier.value, earlier.other) == (row.value, row.other):
                continue
            is_same = (earlier.inputs, earlier.buyers) == (row.inputs, row.buyers)
            are_buyers_within = set(earlier.buyers.members) <= set(row.buyers.members)
            are_inputs_within = set(self.like.rows(earlier.inputs)) <= set(self.like.rows(row.inputs))
            is_narrower = are_buyers_within and (earlier.buyers != row.buyers or are_inputs_within)
            if (own & named).any() and (is_same or not is_narrower):
                raise InputError(
                    f"{earlier.source} and {row.source} contradict each other: both give an elasticity to the same "
                    "purchase, and neither is the more specific. Change or delete one."
                )

    def is_idle(self, row: Elasticity, purchases: Purchases) -> bool:
        return not purchases.cells[self._named(row) & ~self.spared].any()

    def factors(self, before: Valuation, after: Valuation) -> Array:
        """By how much each cell moves between two sets of prices."""
        change = ratio(self._relative_prices(after), self._relative_prices(before), 1.0)
        return np.asarray(np.where(change > 0, change, 1.0) ** self.values)

    def _relative_prices(self, valued: Valuation) -> Array:
        like, buyers = self.like, slice(self.first_buyer, self.first_buyer + len(self.like.buyers))
        paid = valued.purchasers_prices()
        of_cells, of_imports = valued.flows.cell_prices(paid), paid[like.n :]
        prices = np.ones(self.values.shape)
        prices[: like.n] = of_cells[:, buyers]
        prices[like.import_rows] = of_imports[:-1, buyers] if like.is_by_product else of_imports[-1:, buyers]
        return ratio(prices, valued.buyer_prices[buyers])

    def moved(self, cells: Array, factors: Array) -> Array:
        """The cells after the response. Each column keeps its total, and its rate of tax."""
        after = cells * factors
        saved = cells - after
        for row, own in self.governed.items():
            for column in np.flatnonzero((own & (saved != 0)).any(axis=0)).tolist():
                self._replace(row, after, column, float(saved[own[:, column], column].sum()))
        return after

    def _replace(self, row: Elasticity, cells: Array, column: int, saved: float) -> None:
        """Give what a row saves in one column to the other side. Tax that is saved with it goes there too."""
        like, own = self.like, cells[:, column]
        takers = self._takers(row, own, column)
        if takers[0] in like.value_added_rows:
            start = like.cells[:, column]
            tax_saved = saved * float(ratio(start[like.taxes_row], start[self._purchase_rows].sum()))
            own[like.taxes_row] -= tax_saved
            saved += tax_saved
        room = own[takers].sum()
        if -saved > max(room, NEGLIGIBLE * np.abs(own).sum()):
            raise InfeasibleError(
                f'{row.source}: at these prices "{like.buyers[column]}" would buy more of "{row.inputs.label}" than '
                "its other side can give up. Use a smaller elasticity, or name another Other side."
            )
        own[takers] += saved * (own[takers] / room if room > 0 else like.shares(takers, column))

    @property
    def _purchase_rows(self) -> list[int]:
        return [*range(self.like.n), *self.like.import_rows]

    def _takers(self, row: Elasticity, cells: Array, column: int) -> list[int]:
        """The first of these that the buyer has, less any cells that respond themselves.

        They are the other side that is named; for imports, the same products from home; and a sector's value added, or
        a final user's other purchases.
        """
        like, is_sector = self.like, self.first_buyer == 0
        purchases = [i for i in self._purchase_rows if not self.spared[i, column]]
        usual = like.value_added_rows if is_sector else purchases
        named = [i for i in like.rows(row.other) if i < len(cells)] if row.other else []
        for rows in (named, self._domestic_rivals(row), usual):
            takers = [i for i in rows if not self.values[i, column] and not self.spared[i, column]]
            if cells[takers].sum() > 0:
                return takers
        return like.value_added_rows if is_sector else purchases

    def _domestic_rivals(self, row: Elasticity) -> list[int]:
        like = self.like
        if row.inputs.members == (like.imports_row,):
            return list(range(like.n))
        return [i - like.first_product for i in row.inputs.members if i >= like.first_product]

    def adjustments(self, amounts: Array, factors: Array) -> list[Adjustment]:
        """For each row, its purchases in the step's table, without the step's response and with it."""
        found = []
        for row, own in self.governed.items():
            without, after = float((amounts / factors)[own].sum()), float(amounts[own].sum())
            if abs(after - without) > NEGLIGIBLE * abs(without):
                whose = "sectors" if self.first_buyer == 0 else "final users"
                reason = f"The response of {whose} to prices, at the elasticity in {row.source}."
                what = f"Purchases from {row.inputs.label}"
                found.append(Adjustment(what, row.buyers.label, without, after, reason, requested=True))
        return found


class Response:
    """The response of one step, which starts from `table`. Each of `totals` marks cells of F whose sum is stated.

    A response is a `point`: a factor for each coefficient that has an elasticity, then one for each purchase of final
    users. Theirs is worked out afresh from the base year, so that yearly steps give what one window does.
    """

    def __init__(self, rows: Sequence[Elasticity], table: Table, totals: Sequence[Mask], shifted: Shifted) -> None:
        self.table, self.shifted = table, shifted
        n, coefficients, final = len(table.sectors), Coefficients(table), _final_purchases(table)
        spared = _spared(rows, final, totals)
        self.of_sectors = Responders(rows, coefficients, 0, np.zeros(coefficients.cells.shape, bool))
        self.of_final_users = Responders(rows, final, n, spared)
        self._responds = self.of_sectors.values != 0
        self.start = np.ones(self._responds.sum() + final.cells.size)

    def _factors(self, point: Array) -> tuple[Array, Array]:
        of_sectors, count = np.ones(self._responds.shape), int(self._responds.sum())
        of_sectors[self._responds] = point[:count]
        return of_sectors, point[count:].reshape(self.of_final_users.values.shape)

    def applied(self, point: Array) -> Table:
        """The step's starting table after this response."""
        of_sectors, of_final_users = self._factors(point)
        coefficients, final = Coefficients(self.table), _final_purchases(self.table)
        coefficients.cells = self.of_sectors.moved(coefficients.cells, of_sectors)
        final.cells *= of_final_users
        changed = coefficients.as_table()._with(F=final.cells[: final.n], FM=final.imports())
        return with_import_shares(changed, import_shares(self.table))

    def to_prices(
        self, before: Valuation, after: Valuation, point: Array, switched: Array | float
    ) -> tuple[Array, Shifted]:
        """The response that the prices `after` call for, where they are those of the table that `point` gave.

        `switched` is what structural changes then moved among final users' purchases.
        """
        responders, earlier = self.of_final_users, self.shifted
        by_price = np.where(responders.spared, 1.0, earlier.by_price * responders.factors(before, after))
        bought = _final_purchases(after.table).cells
        unmoved = (bought - switched) / (earlier.in_all * self._factors(point)[1])
        in_all = ratio(responders.moved(unmoved, by_price), unmoved, 1.0)
        in_all = np.where(unmoved == 0, by_price, in_all)
        of_sectors = self.of_sectors.factors(before, after)[self._responds]
        called_for = np.concatenate([of_sectors, (in_all / earlier.in_all).ravel()])
        with_switch = ratio(bought, unmoved + switched)
        return called_for, Shifted(by_price, np.where((switched != 0) & (with_switch > 0), with_switch, in_all))

    def idle(self, table: Table) -> list[Elasticity]:
        """The rows that find no purchase to move in a table."""
        sides = ((self.of_sectors, Coefficients(table)), (self.of_final_users, _final_purchases(table)))
        rows = [row for row in self.of_sectors.governed if row.value]
        return [row for row in rows if all(side.is_idle(row, purchases) for side, purchases in sides)]

    def adjustments(self, after: Table, point: Array) -> list[Adjustment]:
        of_sectors, of_final_users = self._factors(point)
        return [
            *self.of_sectors.adjustments(Coefficients(after).cells * after.output, of_sectors),
            *self.of_final_users.adjustments(_final_purchases(after).cells, of_final_users),
        ]


def _spared(rows: Sequence[Elasticity], final: FinalPurchases, totals: Sequence[Mask]) -> Mask:
    """The final purchases that do not move: inventories, net sales, and stated totals.

    The cells of a total can still move against each other, if some of them respond and some do not.
    """
    spared = np.zeros(final.cells.shape, bool)
    responds = Responders(rows, final, final.n, spared).values[: final.n] != 0
    for total in totals:
        own = responds[total & (final.table.F != 0)]
        if own.all() or not own.any():
            spared[: final.n] |= total
    spared[:, [*final.table.import_columns, *INVENTORIES.among(final.buyers)]] = True
    return spared | (final.cells < 0)


def _final_purchases(table: Table) -> FinalPurchases:
    return FinalPurchases(table, np.vstack([table.F, table.FM, table.FT]), table.output > 0)
