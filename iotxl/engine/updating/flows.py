"""Finding Z, the flows between sectors, for given final demand and costs."""

from collections.abc import Callable

import numpy as np

from iotxl.engine.arrays import Array, Mask
from iotxl.engine.solvers.fixed_point import Anderson
from iotxl.engine.solvers.scaling import Balances, Signed, Sweep
from iotxl.engine.updating.closure import Closure, Margins

SMALL = 1e-3  # the "small positive number" that replaces an impossible total, as a share of its expected size
_TOLERANCE = 1e-12
_APPROACH_SWEEPS = 150

_NO_ROOM = (
    "Output did not cover the sector's final demand, or its value added, imports and taxes, or the sector has no "
    "flows with others to make up the difference."
)
_SCALED_DOWN = (
    "The hybrid method's step 4: an impossible total for purchases or sales between sectors was replaced, and the "
    "larger of the two sums was scaled down to the other."
)
_STRUCTURE = "With the zeros in the base table, flows between sectors could not make up the difference."


class Flows:
    """The base flows, to be scaled by rows and columns.

    A sector with a stated `output` gets its row and column totals, as in RAS. Any other sector is only made to
    balance, and its row and column factors multiply to h.
    `held` lists cells that are not scaled; each solution is given their amounts.
    """

    def __init__(
        self, Z: Array, output: Array, growth: Array, h: Array, size: Array, held: tuple[list[int], list[int]]
    ):
        self.stated, self.output = ~np.isnan(output), np.nan_to_num(output)
        self.size, self.held = size, held
        prior = Z * np.where(output == 0, 0, growth)
        prior *= np.where(self.stated, 1, h / growth)[:, None]
        prior[held] = 0
        self.diagonal = np.where(self.stated, 0, prior.diagonal())
        prior[np.diag_indices(len(h))] *= self.stated
        self.sales, self.purchases = prior @ np.ones(len(h)), np.ones(len(h)) @ prior
        self.matrix = Signed(prior)
        self._point = np.zeros(len(h) + self.stated.sum())
        self._factors = (np.ones(len(h)), np.ones(len(h)))
        self._amounts = np.zeros(len(held[0]))

    def hold(self, amounts: Array) -> None:
        self._amounts = amounts

    def _held_sums(self, axis: int) -> Array:
        return np.bincount(np.array(self.held[axis], int), self._amounts, len(self.size))

    def _totals(self, margins: Margins) -> tuple[Array, Array]:
        """u and v of the scaled cells. Where output is not stated, only u - v has a meaning."""
        return self.output - margins.f - self._held_sums(0), self.output - margins.w - self._held_sums(1)

    def _shortfalls(self, margins: Margins) -> tuple[Array, Array]:
        """What must be added to each u and v to make it a total that the sector's own cells can reach."""
        u, v = self._totals(margins)

        def reachable(total: Array, expected: Array) -> Array:
            return np.where(total * expected > 0, total, SMALL * expected)

        both_ways = self.sales * self.purchases > 0
        net = np.where(both_ways, v - u, reachable(v - u, self.purchases - self.sales))
        more_u = np.where(self.stated, reachable(u, self.sales) - u, 0)
        return more_u, np.where(self.stated, reachable(v, self.purchases) - v, net - (v - u))

    def repair_sectors(self, margins: Margins, closure: Closure) -> None:
        """Adjust each sector that cannot balance, and let the others close the gap that this opens."""
        movable = np.ones(len(self.size), bool)
        for _ in range(len(movable) + 1):
            more_u, more_v = (np.where(movable, more, 0) for more in self._shortfalls(margins))
            faulty: Mask = (more_u != 0) | (more_v != 0)
            if not faulty.any():
                return
            free = (
                ~self.stated
                & closure.free_demand.any(axis=1)
                & (closure.free_demand | (margins.demand == 0)).all(axis=1)
            )
            margins.move(more_v * free - more_u, -more_v * ~free, self.size, _NO_ROOM)
            movable &= ~faulty
            closure.close(margins, movable)

    def repair_totals(self, margins: Margins) -> None:
        """Step 4 of the hybrid method."""
        (u, v), (more_u, more_v) = self._totals(margins), self._shortfalls(margins)
        new_u, new_v = u + more_u, v + more_v
        larger, smaller = (new_u, new_v) if new_u.sum() > new_v.sum() else (new_v, new_u)
        if smaller.sum() > 0:
            larger *= smaller.sum() / larger.sum()
        margins.move(u - new_u, v - new_v, self.size, _SCALED_DOWN)

    def _problem(self, margins: Margins) -> Balances:
        return Balances(self.matrix, *self._totals(margins), self.stated, self.size)

    def _sales(self, state: Sweep, margins: Margins) -> Array:
        return state.row_sums + self.diagonal + self._held_sums(0) + margins.f

    def approach(self, margins_for: Callable[[Array], Margins], estimate: Array) -> Array:
        """Where margins depend on output, move output and factors together, one sweep at a time. Return the output.

        This is only a head start, far cheaper than a full solution for each estimate. If it fails, nothing changes.
        """
        n, anderson = len(estimate), Anderson(25)
        both = np.concatenate([estimate / self.size, self._point])
        weights = np.sqrt(np.concatenate([self.size, self.size, self.size[self.stated]]) / self.size.sum())
        for _ in range(_APPROACH_SWEEPS):
            margins = margins_for(both[:n] * self.size)
            with np.errstate(all="ignore"):
                state = self._problem(margins).sweep(both[n:])
            output = np.where(self.stated, self.output, self._sales(state, margins))
            image = np.concatenate([output / self.size, state.image])
            if state.error <= _TOLERANCE and np.abs(image - both)[:n].max() <= _TOLERANCE:
                self._point = state.point
                return output
            both = anderson.propose(both, image, weights)
            if not np.abs(both - image).max() < 0.5 or np.abs(both).max() > 20:
                break
        return estimate

    def solve(self, margins: Margins) -> Array:
        """Scale the flows to the margins, adjusting these if they cannot be met. Return output."""
        problem = self._problem(margins)
        state, _ = problem.solve(self._point, _TOLERANCE)
        solved = state.error <= 100 * _TOLERANCE
        if solved:
            self._point = state.point
        else:
            state = problem.nearest()
        self._factors = (state.r, state.s)
        sales = self._sales(state, margins)
        output = np.where(self.stated, self.output, sales)
        if not solved:
            p, q = self.matrix.column_parts(state.r)
            costs = p * state.s - q / state.s + self.diagonal + self._held_sums(1) + margins.w
            margins.move(output - sales, output - costs, self.size, _STRUCTURE)
        return output

    def result(self) -> Array:
        """Z of the latest solution."""
        Z = self.matrix.scaled(*self._factors)
        Z[np.diag_indices(len(Z))] += self.diagonal
        Z[self.held] = self._amounts
        return Z
