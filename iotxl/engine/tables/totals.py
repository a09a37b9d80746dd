"""The parts of a table, and the totals that follow from them. `table.Table` builds on this."""

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio


class TableTotals:
    """What can be read from a table. Only the sums of Z, which are costly, are remembered."""

    Z: Array
    F: Array
    L: Array
    M: Array
    T: Array
    FM: Array
    FT: Array
    import_matrix: Array | None
    is_complete: bool
    sectors: list[str]
    demand_labels: list[str]
    value_added_labels: list[str]
    satellites: dict[str, Array]
    _final_satellites: dict[str, Array]
    _sums_of_Z: tuple[Array, Array] | None

    @property
    def final_satellites(self) -> dict[str, Array]:
        """Final users' own amounts of some of the satellites. A row goes when its satellite is deleted."""
        for name in self._final_satellites.keys() - self.satellites.keys():
            del self._final_satellites[name]
        return self._final_satellites

    def _flow_sums(self) -> tuple[Array, Array]:
        """The sums of each row of Z, and of each column."""
        can_change = self.Z.flags.writeable  # as in a deep copy
        sums = self._sums_of_Z
        if sums is None or can_change:
            ones = np.ones(len(self.Z))
            sums = self.Z @ ones, ones @ self.Z
            vars(self)["_sums_of_Z"] = None if can_change else sums
        return sums

    @property
    def final_demand(self) -> Array:
        """Each sector's sales to final users: its row of F."""
        return self.F.sum(axis=1)

    @property
    def value_added(self) -> Array:
        """Each sector's value added: its column of L."""
        return self.L.sum(axis=0)

    @property
    def primary_inputs(self) -> Array:
        """Value added, imports and taxes on products: all costs but Z."""
        return self.value_added + self.M[0] + self.T[0]

    @property
    def output(self) -> Array:
        """Each sector's total costs, which equal its `sales` in a balanced table."""
        return self._flow_sums()[1] + self.primary_inputs

    @property
    def sales(self) -> Array:
        """Each sector's sales to sectors and to final users."""
        return self._flow_sums()[0] + self.final_demand

    @property
    def gdp(self) -> float:
        """Total value added."""
        return float(self.L.sum())

    @property
    def imported_inputs(self) -> Array:
        """M in all the detail that is known: the import matrix, or else its one row."""
        return self.M if self.import_matrix is None else self.import_matrix

    @property
    def import_columns(self) -> list[int]:
        """In a table of total flows, the negative columns of F that hold imports."""
        return [k for k in labels.IMPORTS.among(self.demand_labels) if self.F[:, k].sum() < 0]

    @property
    def import_column(self) -> int | None:
        """The largest of `import_columns`, or None in a table of domestic flows."""
        return min(self.import_columns, key=lambda k: self.F[:, k].sum(), default=None)

    def accounts(self) -> dict[str, float]:
        """The national accounts, by name.

        In a complete table GDP is at market prices, and imports and taxes are the country's. Otherwise GDP is total
        value added, and imports and taxes are those on inputs. Exports include what visitors spend. The two ways to
        GDP agree as closely as the table balances.

        Returns:
            "GDP", "GDP by production", "GDP by expenditure", "Value added", "Taxes on products", "Final demand",
            "Exports", "Imports" and "Trade balance".

        Example:
            >>> import iotxl
            >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], FT=[30])
            >>> table.gdp, table.accounts()["GDP"]
            (250.0, 280.0)
        """
        columns = final_spending(self)
        imports = self.M.sum() + self.FM.sum()
        imports -= columns[self.import_columns].sum()
        columns[self.import_columns] = 0
        exports = columns[labels.sold_abroad(self.demand_labels)].sum()
        taxes = self.T.sum() + self.FT.sum()
        taxes_in_gdp = taxes if self.is_complete else 0.0
        figures = {
            "GDP": self.gdp + taxes_in_gdp,
            "GDP by production": self.gdp + taxes_in_gdp,
            "GDP by expenditure": columns.sum() - imports - (taxes - taxes_in_gdp),
            "Value added": self.gdp,
            "Taxes on products": taxes,
            "Final demand": columns.sum(),
            "Exports": exports,
            "Imports": imports,
            "Trade balance": exports - imports,
        }
        return {name: float(value) for name, value in figures.items()}

    @property
    def coefficients(self) -> Array:
        """A = Z / output by column, and 0 for an idle sector."""
        return ratio(self.Z, self.output)


def final_spending(table: TableTotals) -> Array:
    """The total of each column of final demand, with its imports and taxes."""
    return table.F.sum(axis=0) + table.FM.sum(axis=0) + table.FT[0]
