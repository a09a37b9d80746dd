"""The structural changes of one step: sectors enter, inputs change, sectors close."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.assumptions import Reservation, Step
from iotxl.engine.scenarios.changes import Change, Closing, Entry, InputChange, Share
from iotxl.engine.scenarios.recipes import Recipes, recipes_of
from iotxl.engine.scenarios.scenario import LEVEL
from iotxl.engine.scenarios.statements import MET, Outcome
from iotxl.engine.scenarios.technology import Technology
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.levels import FINAL_DEMAND, L_ROWS, OUTPUT
from iotxl.errors import InputError
from iotxl.text import figure


def in_force(changes: Sequence[Change], end: int) -> list[Change]:
    """The changes of the step that ends in a year. Every change's own year ends a step."""
    return [c for c in changes if (c.start < end <= c.year if isinstance(c, InputChange) else c.year == end)]


class Restructuring:
    """The base of a window after its structural changes, and what they fix about its result.

    Amounts become coefficients through an `estimate` of output at the window's end. If `needs_estimate`, the caller
    repeats the window until the estimate is right.
    """

    def __init__(self, before: Table, changes: Sequence[Change], start: int, end: int, estimate: Array) -> None:
        self.recipes, self.n = Recipes(before), len(before.sectors)
        self.entries = [change for change in changes if isinstance(change, Entry)]
        self.closings = [change for change in changes if isinstance(change, Closing)]
        inputs = [change for change in changes if isinstance(change, InputChange)]
        self.technology = Technology(inputs, self.recipes.cells.shape, start, end)
        self.needs_estimate = bool(self.entries) or self.technology.needs_estimate
        self._estimate = estimate
        self._inherited = np.ones(self.n)  # by how much each sector grows as it succeeds closed ones
        self._divided: dict[Entry, float] = {}  # the part of each entrant's output that its stated customers share
        self.reservations: list[Reservation] = []
        self.adjustments: list[Adjustment] = []
        self.demand = before.F.copy()
        self._intensities = {name: ratio(row, before.output) for name, row in before.satellites.items()}
        self._displaced: list[tuple[Share, int, float]] = []

        for entry in self.entries:
            self._open(entry)
        self.technology.apply(self.recipes, estimate)
        for closing in self.closings:
            self._close(closing)
        for entry in self.entries:
            self._sell(entry, estimate)
        self._reserve_ratios()
        self.growing = before._with(F=self.demand.copy())  # what growth rates apply to
        if (self._inherited != 1).any():
            scaled = {block: getattr(before, block) * self._inherited for block in "ZLMT"}
            satellites = {name: row * self._inherited for name, row in before.satellites.items()}
            self.growing = self.growing._with(**scaled, satellites=satellites)

    def _open(self, entry: Entry) -> None:
        recipes, (j,) = self.recipes, entry.sector.members
        typed = sum(share.value for share in entry.purchases)
        if entry.borrowed is not None:
            rest = entry.borrowed.copy()
        elif entry.like:
            members, x = list(entry.like.members), recipes.x
            if not x[members].any():
                raise InputError(
                    f'{entry.source}: "{entry.like.label}" has no output before {entry.year} to copy from.'
                )
            rest = recipes.cells[:, members] @ x[members] / x[members].sum()
            for intensity in self._intensities.values():
                intensity[j] = intensity[members] @ x[members] / x[members].sum()
        else:
            rest = np.zeros(len(recipes.cells))
            rest[self.n :][L_ROWS] = recipes.sizes[self.n :][L_ROWS]
        recipes.cells[:, j] = rest
        column = np.zeros(len(rest))
        for share in entry.purchases:
            rows = list(share.party.members)
            column[rows] += share.value * recipes.weights(rows, j)
            rest[rows] = 0
        if typed > 1 + 1e-9 or (typed < 1 - 1e-9 and rest.sum() <= 0):
            raise InputError(f'{entry.source}: the inputs of "{entry.sector.label}" add up to {typed:.2%}, not 100%.')
        recipes.cells[:, j] = column + rest * ratio(1 - typed, rest.sum())
        recipes.x[j] = entry.output or 1e-6 * recipes.x.sum()
        recipes.hold(list(range(len(rest))), j)

    def _close(self, closing: Closing) -> None:
        recipes, closed = self.recipes, list(closing.sector.members)
        heirs = [
            i for i in closing.successor.members if i not in closed and (i >= self.n or recipes.table.output[i] > 0)
        ]
        if not heirs:
            raise InputError(
                f'{closing.source}: "{closing.successor.label}" has no output before {closing.year}. Close later.'
            )
        for j in np.flatnonzero(recipes.cells[closed].any(axis=0)).tolist():
            recipes.add(heirs, j, -recipes.set_total(closed, j, 0), closing.source, closing.successor.label)
            recipes.cells[closed, j] = 0
        lost = self.demand[closed].sum(axis=0)
        self.demand[closed] = 0
        fate = "Its final demand is dropped"
        if heirs[0] < self.n:
            self.demand[heirs] += np.outer(recipes.x[heirs] / recipes.x[heirs].sum(), lost)
            self._inherited[heirs] += recipes.x[closed].sum() / recipes.x[heirs].sum()
            fate = f"Its final demand passes to {closing.successor.label}"
        reason = f"The sector closes ({closing.source}). {fate}."
        self.adjustments.append(Adjustment(FINAL_DEMAND, closing.sector.label, float(lost.sum()), 0.0, reason, True))
        for i in closed:
            self._reserve(closing, i, demand=0.0, costs=0.0, output=0.0)

    def _sell(self, entry: Entry, estimate: Array) -> None:
        """Divide among the stated customers whatever the entrant does not already sell through other changes."""
        recipes, (i,) = self.recipes, entry.sector.members
        taken = recipes.cells[i] @ estimate + self.demand[i].sum()
        rest = 0.0 if entry.output is None else entry.output - taken
        if rest < -MET * taken or (entry.output is None and taken == 0):
            recipes.shortages.append(
                f'{entry.source}: others buy {figure(taken)} from "{entry.sector.label}" in {entry.year}, and its '
                + (
                    f"output is only {figure(entry.output)}. Raise it."
                    if entry.output
                    else "output is not stated. State it."
                )
            )
        self._divided[entry] = float(ratio(rest, entry.output or 0))
        for share in entry.sales:
            members, amount = list(share.party.members), share.value * max(rest, 0)
            if members[0] < self.n:
                self._sell_to_sectors(i, share, amount, estimate)
                continue
            columns = np.array(members) - self.n
            weights = np.abs(self.demand[:, columns]).sum(axis=0) + 1e-300
            for k, part in zip(columns.tolist(), amount * weights / weights.sum(), strict=True):
                self.demand[i, k] += part
                if share.instead_of:
                    self._displaced.append((share, k, part))
        recipes.held[i] = recipes.cells[i] != 0
        self.reservations.append(Reservation(entry, "intensity", i, slice(None), np.nan))
        self._reserve(entry, i, demand=self.demand[i].copy(), costs=np.nan, output=entry.output or np.nan)

    def _sell_to_sectors(self, seller: int, share: Share, amount: float, estimate: Array) -> None:
        recipes = self.recipes
        rows = [i for i in (share.instead_of.members if share.instead_of else range(self.n)) if i != seller]
        label = share.instead_of.label if share.instead_of else "its domestic suppliers"
        buyers = [j for j in share.party.members if j != seller and estimate[j] > 0]
        yielding = {j: [i for i in rows if share.instead_of or not recipes.held[i, j]] for j in buyers}
        weights = np.array([max(recipes.cells[yielding[j], j].sum(), 0) * estimate[j] for j in buyers])
        if not weights.any():
            raise InputError(
                f'{share.source}: "{share.party.label}" buys nothing from {label} for this sale to replace. '
                "Name what it replaces under Instead of. For a new buyer, use a row Buys from."
            )
        for j, part in zip(buyers, amount * weights / weights.sum(), strict=True):
            if part:
                recipes.cells[seller, j] += part / estimate[j]
                recipes.add(yielding[j], j, -part / estimate[j], share.source, label)

    def _reserve(self, change: Change, sector: int, demand: Array | float, costs: float, output: float) -> None:
        self.reservations += [
            Reservation(change, "demand", sector, slice(None), demand),
            Reservation(change, "costs", sector, slice(None), costs, self._costs(sector)),
            Reservation(change, "output", sector, slice(None), output, self._estimate[sector]),
        ]

    def _costs(self, sector: int) -> Array:
        return self.recipes.cells[self.n :, sector] * self._estimate[sector]

    def _reserve_ratios(self) -> None:
        """Where a change decides a sector's imports or taxes, they follow output and not a general growth rate."""
        first = self.n + len(self.recipes.table.L)
        for one in self.technology.applied:
            change = one.change
            for row in {*change.inputs.members, *change.other.members} & {first, first + 1}:
                for j in np.flatnonzero(one.cells.any(axis=0) & self.recipes.held[row]).tolist():
                    self.reservations.append(
                        Reservation(
                            change,
                            "costs",
                            j,
                            slice(row - self.n, row - self.n + 1),
                            np.nan,
                            self._costs(j)[row - self.n],
                        )
                    )

    def complete(self, step: Step) -> Table:
        """Add the held cells to the stated levels, and return the window's base."""
        recipes, levels = self.recipes, step.levels
        levels.coefficients = {(i, j): recipes.cells[i, j] for i, j in np.argwhere(recipes.held[: self.n]).tolist()}
        levels.held_costs = recipes.held[self.n :].copy()
        for share, k, amount in self._displaced:
            assert share.instead_of
            rows = list(share.instead_of.members)
            left_out, growth = np.isnan(levels.demand[rows, k]), (levels.gdp or recipes.table.gdp) / recipes.table.gdp
            now = np.where(left_out, growth * self.demand[rows, k], levels.demand[rows, k])
            if amount > now.sum():
                recipes.shortages.append(
                    f'{share.source}: this replaces {figure(amount)} of demand for "{share.instead_of.label}", '
                    f"which has only {figure(now.sum())}. State less."
                )
            kept = 1 - ratio(amount, now.sum())
            levels.demand[rows, k] *= kept
            self.demand[rows, k] *= np.where(left_out, kept, 1)
            step.release("demand", (rows, k))
            reason = f"A new sector takes over these sales ({share.source})."
            variable = recipes.table.demand_labels[k]
            self.adjustments.append(
                Adjustment(variable, share.instead_of.label, now.sum(), now.sum() - amount, reason, True)
            )
        satellites = {name: intensity * recipes.x for name, intensity in self._intensities.items()}
        return recipes.as_table(F=self.demand, satellites=satellites)

    def outcomes(self, after: Table) -> list[Outcome]:
        x, achieved = after.output, recipes_of(after)
        found = self.technology.outcomes(self.recipes.cells, achieved, x)

        def compare(source: str, what: str, sector: str, unit: str, stated: float, result: float) -> None:
            met = abs(result - stated) <= MET * abs(stated) + 1e-12
            found.append(Outcome(source, what, sector, unit, stated, result, met, unit != LEVEL))

        for closing in self.closings:
            compare(closing.source, OUTPUT, closing.sector.label, LEVEL, 0, x[list(closing.sector.members)].sum())
        for entry in self.entries:
            (i,), name = entry.sector.members, entry.sector.label
            if entry.output is not None:
                compare(entry.source, OUTPUT, name, LEVEL, entry.output, x[i])
            for share in entry.purchases:
                bought = achieved[list(share.party.members), i].sum()
                compare(share.source, f"Buys from {share.party.label}", name, "share", share.value, bought)
            intended = np.concatenate([self.recipes.cells[i] * x, self.demand[i]])
            sales = np.concatenate([after.Z[i], after.F[i]])
            for share in entry.sales:
                members = list(share.party.members)
                kept = float(ratio(sales[members].sum(), intended[members].sum(), 1.0))
                compare(share.source, f"Sells to {share.party.label}", name, "share", share.value, share.value * kept)
                if (part := self._divided[entry]) < 1 - MET:
                    found[-1] = replace(found[-1], note=f"Of the {part:.1%} of its output that other changes leave.")
        return found
