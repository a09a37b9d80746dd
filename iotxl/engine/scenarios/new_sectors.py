"""New sectors: their inputs on entry, and their sales whenever their size is stated.

A new sector keeps its customers as it grows. At each stated size, its earlier sales are handed back to the suppliers
that it replaced, and the whole of the new output is sold again in the stated shares. Once it has replaced all that
there is to replace, it exports the rest.
"""

from dataclasses import dataclass, field

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.changes import Entry, Share
from iotxl.engine.scenarios.purchases import Coefficients, FinalPurchases
from iotxl.engine.scenarios.scenario import LEVEL
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.variables import OUTPUT
from iotxl.engine.updating.sums import MET
from iotxl.errors import InputError
from iotxl.text import figure

Ledger = dict[tuple[int, Share], Array]  # by new sector and sale: what each sector buys under it, per unit of output
_SEED = 1e-6  # of all output: a nominal size for a sector whose real one is yet to be found


def open_sector(entry: Entry, coefficients: Coefficients, intensities: dict[str, Array]) -> None:
    """Give a new sector its stated inputs, with its benchmark's for the rest."""
    j = entry.index
    rest = _benchmark(entry, coefficients, intensities)
    coefficients.cells[:, j] = rest
    stated = np.zeros(len(rest))
    for share in entry.purchases:
        rows = coefficients.rows(share.partner)
        stated[rows] += share.value * coefficients.shares(rows, j)
        rest[rows] = 0
    total = stated.sum()
    if total > 1 + 1e-9 or (total < 1 - 1e-9 and rest.sum() <= 0):
        raise InputError(f'{entry.source}: the inputs of "{entry.sector.label}" add up to {total:.2%}, not 100%.')
    coefficients.cells[:, j] = stated + rest * ratio(1 - total, rest.sum())
    coefficients.output[j] = entry.output or _SEED * coefficients.output.sum()
    coefficients.is_made[j] = True
    coefficients.held[:, j] = True


def _benchmark(entry: Entry, coefficients: Coefficients, intensities: dict[str, Array]) -> Array:
    column = np.zeros(len(coefficients.cells))
    if entry.borrowed is not None:
        column[: len(entry.borrowed)] = entry.borrowed
        imports, column[coefficients.imports_row] = column[coefficients.imports_row], 0
        column[coefficients.import_rows] = imports * coefficients.shares(coefficients.import_rows, entry.index)
    elif entry.like:
        members = list(entry.like.members)
        sizes = coefficients.output[members]
        if not sizes.any():
            raise InputError(f'{entry.source}: "{entry.like.label}" has no output before {entry.year} to copy from.')
        column = coefficients.cells[:, members] @ sizes / sizes.sum()
        for intensity in intensities.values():
            intensity[entry.index] = intensity[members] @ sizes / sizes.sum()
    else:
        column[coefficients.value_added_rows] = np.abs(coefficients.table.L.sum(axis=1))
    return column


@dataclass
class Sales:
    """One step's sales of a new sector whose `output` is stated in `source`, or is None if others' changes decide it.

    `shares` are the stated customers. Those whose demand has a row of its own are not among them.
    """

    entry: Entry
    output: float | None
    source: str
    shares: list[Share]
    is_entering: bool
    divided: float = 0.0  # the output that is left for the stated customers
    sold: Ledger = field(default_factory=dict)
    _placed: float = 0.0  # of that, what final users take
    _unplaced: dict[Share, float] = field(default_factory=dict)  # what customers had no room for

    def afresh(self) -> "Sales":
        return Sales(self.entry, self.output, self.source, self.shares, self.is_entering)

    def _surplus_column(self, table: Table) -> int | None:
        """Where output goes that customers have no room for. On entry that is a slip, and is refused."""
        exports = labels.EXPORTS.among(table.demand_labels)
        return None if self.is_entering else max(exports, key=lambda k: table.F[:, k].sum(), default=None)

    def amount(self, share: Share) -> float:
        return self.divided * float(ratio(share.value, sum(one.value for one in self.shares)))

    def other_final_sales(self, table: Table) -> float:
        """What final users buy from the sector in a table, apart from its stated sales."""
        return float(table.F[self.entry.index].sum() - self._placed)

    def to_sectors(self, coefficients: Coefficients, ledger: Ledger, other_final_sales: float) -> None:
        """Divide among the stated customers whatever the sector does not already sell through other changes."""
        i, n = self.entry.index, coefficients.n
        to_sectors = [share for share in self.shares if share.partner.members[0] < n]
        for share in to_sectors:
            self._hand_back(share, coefficients, ledger.get((i, share), np.zeros(n)))
        taken = coefficients.cells[i] @ coefficients.weights + other_final_sales
        rest = 0.0 if self.output is None else self.output - taken
        if rest < -MET * taken or (self.output is None and taken == 0):
            size = f"only {figure(self.output)}. Raise it." if self.output else "not stated. State it."
            coefficients.shortages.append(
                f'{self.source}: others buy {figure(taken)} from "{self.entry.sector.label}", and its output is {size}'
            )
        self.divided = max(rest, 0)
        self._placed = sum(self.amount(share) for share in self.shares if share not in to_sectors)
        for share in to_sectors:
            self._sell(share, coefficients)
        coefficients.held[i] = coefficients.cells[i] != 0

    def _replaced(self, share: Share, coefficients: Coefficients, buyer: int) -> list[int]:
        if share.instead_of:
            return [row for row in coefficients.rows(share.instead_of) if row != self.entry.index]
        return [row for row in range(coefficients.n) if row != self.entry.index and not coefficients.held[row, buyer]]

    @staticmethod
    def _label(share: Share) -> str:
        return share.instead_of.label if share.instead_of else "its domestic suppliers"

    def _hand_back(self, share: Share, coefficients: Coefficients, earlier: Array) -> None:
        earlier = np.minimum(earlier, coefficients.cells[self.entry.index])
        for j in np.flatnonzero(earlier > 0).tolist():
            coefficients.cells[self.entry.index, j] -= earlier[j]
            coefficients.add(self._replaced(share, coefficients, j), j, earlier[j], share.source, self._label(share))

    def _sell(self, share: Share, coefficients: Coefficients) -> None:
        """Each buyer replaces the same share of what it took from the old suppliers."""
        i, x = self.entry.index, coefficients.weights
        buyers = [j for j in share.partner.members if j != i and x[j] > 0]
        replaceable = np.zeros(coefficients.n)
        for j in buyers:
            replaceable[j] = max(coefficients.cells[self._replaced(share, coefficients, j), j].sum(), 0)
        if not replaceable.any():
            raise InputError(
                f'{share.source}: "{share.partner.label}" buys nothing from {self._label(share)} for this sale to '
                "replace. Name what it replaces under Instead of. For a new buyer, use a row Buys from."
            )
        amount, room = self.amount(share), float(replaceable @ x)
        if amount > room and self._surplus_column(coefficients.table) is not None:
            self._unplaced[share] = amount - room
            self._placed += amount - room
            amount = room
        elif amount > room * (1 + MET):
            coefficients.shortages.append(
                f'{share.source}: this replaces {figure(amount)} of what "{share.partner.label}" buys from '
                f'"{self._label(share)}", which has only {figure(room)}. State less, or name another input to give way.'
            )
            amount = room
        self.sold[i, share] = sold = replaceable * amount / room
        for j in np.flatnonzero(sold).tolist():
            replaced = self._replaced(share, coefficients, j)
            coefficients.cells[i, j] += sold[j]
            coefficients.add(replaced, j, -sold[j], share.source, self._label(share))

    def to_final_users(self, purchases: FinalPurchases) -> None:
        """Set the sector's sales to final demand. The suppliers that it replaces lose what it gains."""
        i, n = self.entry.index, purchases.n
        shares = [share for share in self.shares if share.partner.members[0] >= n]
        earlier = purchases.cells[i] * (not self.is_entering)
        surplus_column = self._surplus_column(purchases.table)
        claimed = np.zeros(len(earlier))
        for share in shares:
            claimed[np.array(share.partner.members) - n] += share.value
        for share in shares:
            columns = np.array(share.partner.members) - n
            rows = self._replaced_for_final_users(share, purchases)
            had = earlier[columns] * ratio(share.value, claimed[columns])
            sizes = np.abs(purchases.cells[rows or list(range(n))][:, columns]).sum(axis=0) + had * bool(rows)
            if not sizes.any():
                sizes = np.ones(len(columns))
            gains = self.amount(share) * sizes / sizes.sum() - had
            if rows and surplus_column is not None:
                room = purchases.cells[np.ix_(rows, columns)].sum(axis=0)
                self._unplaced[share] = float((gains - room).clip(0).sum())
                gains = np.minimum(gains, room)
            for column, gain in zip(columns.tolist(), gains, strict=True):
                purchases.cells[i, column] += gain
                if rows:
                    purchases.add(rows, column, -gain, share.source, self._label(share))
        if surplus_column is not None:
            purchases.cells[i, surplus_column] += sum(self._unplaced.values())

    def _replaced_for_final_users(self, share: Share, purchases: FinalPurchases) -> list[int]:
        """Nothing, if the sale is extra demand, or replaces imports that the table does not show."""
        if not share.instead_of:
            return []
        rows = [row for row in purchases.rows(share.instead_of) if row != self.entry.index]
        return rows if rows[0] < purchases.n or purchases.table.is_complete else []

    def outcomes(self, achieved: Coefficients) -> list[Outcome]:
        i, name, x = self.entry.index, self.entry.sector.label, achieved.output
        found = []
        if self.is_entering and self.output is not None:
            found.append(compared(self.source, OUTPUT, name, LEVEL, self.output, x[i]))
        for share in self.entry.purchases if self.is_entering else ():
            bought = achieved.cells[achieved.rows(share.partner), i].sum()
            found.append(compared(share.source, f"Buys from {share.partner.label}", name, "share", share.value, bought))
        note = ""
        if self.output and self.divided < (1 - MET) * self.output:
            note = f"Of the {self.divided / self.output:.1%} of its output that other rows leave."
        for share in self.shares:
            unplaced = self._unplaced.get(share, 0.0)
            kept = 1 - float(ratio(unplaced, self.amount(share)))
            remark = note
            if unplaced:
                remark = f"It has replaced all of {self._label(share)} there, so {figure(unplaced, 4)} is exported."
            what = f"Sells to {share.partner.label}"
            found.append(compared(share.source, what, name, "share", share.value, share.value * kept, remark))
        return found


def compared(source: str, what: str, sector: str, unit: str, stated: float, result: float, note: str = "") -> Outcome:
    return Outcome(
        source=source,
        what=what,
        sector=sector,
        unit=unit,
        stated=stated,
        achieved=float(result),
        met=bool(abs(result - stated) <= MET * abs(stated) + 1e-12),
        is_share=unit != LEVEL,
        note=note,
    )
