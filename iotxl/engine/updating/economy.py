"""A demand-driven economy: final demand and coefficients, from which output follows."""

import copy

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.solvers.leontief import System
from iotxl.engine.tables.costs import M_ROW, costs_of
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.total_flows import as_negative_demand, import_shares
from iotxl.engine.updating.cells import Cells


class Economy:
    """Coefficients and final demand, which can be changed before output is solved for.

    The coefficients of Z are `A` times `domestic`, by column. `costs` are per unit of output, and `final` is laid out
    as `Cells.final`. In a table of total flows, `imported` is the share of each cell of F that is imported, and
    `imported_inputs` that of each row of Z; both are zero for products whose imports do not follow their use.
    """

    def __init__(self, cells: Cells, table: Table, values: Array, following: Mask) -> None:
        x = table.output
        self.cells, self.n = cells, len(x)
        self.A = table.Z * ratio(1.0, x)
        self.domestic = np.ones(self.n)
        self._domestic_totals = np.ones(self.n) @ self.A
        self.costs = ratio(costs_of(table), x)
        self.costs[np.abs(table.L).sum(axis=1).argmax(), x == 0] = 1  # an idle sector that starts up is all value added
        self.import_matrix = None if table.import_matrix is None else ratio(table.import_matrix, x)
        self.final = values[cells.final]
        self._follows: Array = np.asarray(following[cells.F].any(axis=1))
        of_inputs, of_final = import_shares(table)
        self.imported_inputs = of_inputs * self._follows
        self.imported = of_final * self._follows[:, None]

    def copy(self) -> "Economy":
        """A copy that can be changed. The large matrices are shared, and are never changed in place."""
        other = copy.copy(self)
        for name in ("domestic", "costs", "final", "imported", "imported_inputs"):
            setattr(other, name, getattr(self, name).copy())
        return other

    def shift_imports(self, factor: float, sectors: Mask, domestic_cells: Mask, products: Mask) -> None:
        """Multiply the odds that a purchase is imported. Each buyer spends as much as before.

        The buyers are some `sectors`, and the final users that have `domestic_cells` (n x k) to make up the change.
        In a table of total flows they are all the users of some `products`.
        """
        imports = self.costs[M_ROW] * sectors
        bought = self._domestic_totals * self.domestic
        kept = _domestic_factor(bought, imports, factor)
        self.costs[M_ROW] -= bought * (kept - 1)
        self.domestic *= kept

        F, FM = self.final[: self.n], self.final[self.n : -1]
        kept = _domestic_factor((F * domestic_cells).sum(axis=0), FM.sum(axis=0), factor)
        FM *= np.where(kept == 1, 1, factor * kept)
        F *= np.where(domestic_cells, kept, 1)

        for shares in (self.imported_inputs[:, None], self.imported):
            shares[products] *= factor / (1 + shares[products] * (factor - 1))

    def replace_imports(self, sellers: Array, share: float) -> None:
        """Let some sectors win a share of the imports that compete with them; or lose a share of their home sales."""
        F, FM = self.final[: self.n], self.final[self.n : -1]
        at_home = self.cells.is_used_at_home
        if self._follows[sellers].any():
            for shares in (self.imported_inputs[:, None], self.imported[:, :]):
                own = shares[sellers]
                shares[sellers] = own - share * (own if share > 0 else (1 - own) * (own > 0))
            return
        A = self.A * self.domestic
        if share > 0:
            to_sectors = self._competing(A, self.costs[M_ROW], self.import_matrix, sellers)
            to_final = at_home * self._competing(F, FM.sum(axis=0), FM if len(FM) > 1 else None, sellers)
            won = self._shares_won(share, sellers, to_sectors, to_final)
            to_sectors, to_final = won * to_sectors, won * to_final
        else:
            to_sectors = share * A[sellers].clip(0)
            to_final = share * at_home * F[sellers].clip(0) * self.cells.table.is_complete
        A[sellers] += to_sectors
        F[sellers] += to_final
        if self.import_matrix is not None:
            self.import_matrix = self.import_matrix * ratio(self.costs[M_ROW], self.import_matrix.sum(axis=0))
            self.import_matrix[sellers] -= to_sectors
        self.costs[M_ROW] -= to_sectors.sum(axis=0)
        if len(FM) > 1:
            FM[sellers] -= to_final
        else:
            FM -= to_final.sum(axis=0)
        self.A, self.domestic, self._domestic_totals = A, np.ones(self.n), A.sum(axis=0)

    def _shares_won(self, share: float, sellers: Array, to_sectors: Array, to_final: Array) -> Array:
        """Within a group, the sectors that are large beside their competing imports are the first to win them."""
        x = self.cells.table.output
        imports = to_sectors @ x + to_final.sum(axis=1)
        odds = share / (1 - share) * ratio(x[sellers] * imports.sum(), imports * x[sellers].sum())
        return (odds / (1 + odds))[:, None]

    @staticmethod
    def _competing(domestic: Array, imports: Array, by_product: Array | None, sellers: Array) -> Array:
        """Each buyer's imports of the sellers' products.

        Where the table does not tell, all the imports of their keenest customer count, and others' in proportion.
        """
        if by_product is not None:
            return by_product[sellers].clip(0) * ratio(imports, by_product.sum(axis=0))
        reliance = ratio(domestic[sellers].clip(0), domestic.clip(0).sum(axis=0)) * (imports > 0)
        return imports * ratio(reliance, reliance.sum(axis=0).max())

    @property
    def reach(self) -> Array:
        """The share of each cell of F that calls for domestic output."""
        return (1 - self.imported) * ~(self.cells.is_imports & self._follows[:, None])

    def output(self, given: Array) -> Array:
        """x = A x + f, but for the sectors whose output is `given`, which is NaN for the others (the mixed model)."""
        is_given = ~np.isnan(given)
        if is_given.all():
            return given.copy()
        at_home = (1 - self.imported_inputs) * ~is_given
        A = self.A if (at_home == 1).all() else self.A * at_home[:, None]
        known = np.where(is_given, given, self._demand())
        x = System(A, 1 / self.domestic, self.cells.table.sectors).output_for(known)
        x[np.abs(x) <= 1e-15 * np.abs(x).max()] = 0
        return np.where(is_given, given, x)

    def _demand(self) -> Array:
        return (self.final[: self.n] * self.reach).sum(axis=1)

    def unsold(self, x: Array) -> Array:
        """Each sector's output less the demand for it."""
        return x - (1 - self.imported_inputs) * (self.A @ (self.domestic * x)) - self._demand()

    def values(self, x: Array) -> Array:
        """Every cell outside Z, at this output."""
        final = self.final.copy()
        if self._follows.any():
            imports = self.imported_inputs * (self.A @ (self.domestic * x))
            imports += (self.imported * final[: self.n]).sum(axis=1)
            place = np.ix_(self._follows, self.cells.is_imports)
            final[place] = as_negative_demand(self.cells.table, imports)[self._follows]
        return np.concatenate([final.ravel(), (self.costs * x).ravel(), x])


def _domestic_factor(domestic: Array, imports: Array, odds_factor: float) -> Array:
    """By how much domestic purchases change when the odds of importing do. Buyers need both kinds to switch."""
    can_switch = (domestic > 0) & (imports > 0)
    return np.where(can_switch, ratio(domestic + imports, domestic + odds_factor * imports), 1.0)
