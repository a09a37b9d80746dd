"""The input-output table."""

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import (
    Array,
    Labels,
    as_array,
    as_matrix,
    as_rows,
    as_vector,
    label_text,
    labels_of,
    positions,
    ratio,
    require_distinct,
    same_naming,
    shuffled_default,
)
from iotxl.errors import InputError
from iotxl.text import one_of

MOST_ORIGINS = 3  # so few rows of imports, under labels of their own, are places of origin and not products


class Table:
    """A symmetric input-output table of n sectors. Its blocks are read-only copies of what was given.

    Z (n x n) holds sales from the row's sector to the column's, F (n x k) final demand and L (p x n) value added.
    M (imported inputs) and T (taxes less subsidies on products) are 1 x n: several rows add up, and an absent block
    is zero. `satellites` maps a name, such as "Jobs", to one figure for each sector. `final_satellites` maps
    some of those names to final users' own amounts, such as households' emissions: one figure for each column of F.

    FM (imports bought by final users) and FT (taxes less subsidies on products that they pay) have a column for each
    column of F. A table with either `is_complete`: its imports and its GDP at market prices are the country's.

    If M has a row for each product, those rows are kept as `import_matrix`, which is otherwise None. FM likewise keeps
    a row for each product (n x k), and is otherwise 1 x k, as FT always is.

    Blocks may be lists, arrays or pandas objects; labelled ones are matched by label. The figures are kept as given,
    balanced or not: `iotxl.balance` checks them.
    """

    def __init__(
        self,
        Z: Any,
        F: Any,
        L: Any,
        M: Any = None,
        T: Any = None,
        sectors: Sequence[str] | None = None,
        *,
        FM: Any = None,
        FT: Any = None,
        demand_labels: Sequence[str] | None = None,
        value_added_labels: Sequence[str] | None = None,
        satellites: Mapping[str, Any] | None = None,
        final_satellites: Mapping[str, Any] | None = None,
    ) -> None:
        flows = as_matrix(Z, "Z", square=True)
        n = len(flows)
        rows, columns = labels_of(Z, "index"), labels_of(Z, "columns")
        given = None if sectors is None else _labels(sectors, n, "Sector", "sectors")
        if given and rows and same_naming(given, rows):
            order = positions(rows, given, "Z")
            flows, rows = flows[np.ix_(order, order)], given
        names = rows or columns or given or (None if shuffled_default(of_f := labels_of(F, "index")) else of_f)
        self.sectors = given or _labels(names, n, "Sector", "Z")

        def by_sector(block: Any, name: str, axis: int) -> Array:
            own = labels_of(block, "columns") if axis == 1 else None
            by_code = own and columns and names and not same_naming(own, names)
            return _block(block, name, axis, n, columns if by_code else names)

        self.Z = _frozen(flows.copy())
        self.F = _frozen(by_sector(F, "F", 0))
        self.L = _frozen(by_sector(L, "L", 1))
        imports = np.zeros((1, n)) if M is None else _by_product(by_sector(M, "M", 1), M, self.sectors, "M")
        self.M = _frozen(imports.sum(axis=0, keepdims=True))
        self.import_matrix = _frozen(imports) if len(imports) > 1 else None
        self.T = _frozen(np.zeros((1, n)) if T is None else by_sector(T, "T", 1).sum(axis=0, keepdims=True))
        self.demand_labels = _components(demand_labels, F, "columns", self.F.shape[1], "Final demand")
        self.value_added_labels = _components(value_added_labels, L, "index", len(self.L), "Value added")
        self.FM = _frozen(_by_product(self._by_final_user(FM, "FM"), FM, self.sectors, "FM"))
        self.FT = _frozen(self._by_final_user(FT, "FT").sum(axis=0, keepdims=True))
        self.is_complete = bool(self.FM.any() or self.FT.any())
        self.satellites = {
            str(name): _frozen(as_vector(row, str(name), n, names).copy())
            for name, row in as_rows(satellites, "satellites", self.sectors).items()
        }
        self.final_satellites = {
            one_of(name, self.satellites, "satellite"): _frozen(self._by_final_user(row, name).sum(axis=0))
            for name, row in as_rows(final_satellites, "final_satellites", self.demand_labels).items()
        }

    def _by_final_user(self, values: Any, name: str) -> Array:
        """A copy of a block that has a column for each column of F."""
        k = self.F.shape[1]
        if values is None:
            return np.zeros((1, k))
        array = as_array(values, name)
        if array.ndim < 2 or (array.shape == (k, 1) and k > 1):
            return as_vector(values, name, k, self.demand_labels)[None].copy()
        own = labels_of(values, "columns")
        if own and same_naming(own, self.demand_labels):
            return array[:, positions(own, self.demand_labels, name)]
        if array.shape[1] != k:
            raise InputError(f"{name} has {array.shape[1]} columns, but F has {k}. Give one for each column of F.")
        return array.copy()

    def _with(self, **parts: Any) -> "Table":
        """A table with some parts replaced. For iotxl's own arrays: nothing is checked or copied.

        M is one row, or a row for each product, and sets both `M` and `import_matrix`.
        """
        table = copy.copy(self)
        if "M" in parts:
            imports = parts["M"]
            parts["import_matrix"] = imports if len(imports) > 1 else None
            parts["M"] = imports.sum(axis=0, keepdims=True)
        if "Z" in parts:
            vars(table).pop("_flow_sums", None)
        for name, part in parts.items():
            setattr(table, name, _frozen(part) if isinstance(part, np.ndarray) else part)
        table.is_complete |= bool(table.FM.any() or table.FT.any())
        return table

    def __repr__(self) -> str:
        return f"<iotxl.Table of {len(self.sectors)} sectors, GDP {self.gdp:,.6g}>"

    @cached_property
    def _flow_sums(self) -> tuple[Array, Array]:
        ones = np.ones(len(self.Z))
        return self.Z @ ones, ones @ self.Z

    @property
    def final_demand(self) -> Array:
        return self.F.sum(axis=1)

    @property
    def value_added(self) -> Array:
        return self.L.sum(axis=0)

    @property
    def primary_inputs(self) -> Array:
        """Value added, imports and taxes on products: all costs but Z."""
        return self.value_added + self.M[0] + self.T[0]

    @property
    def output(self) -> Array:
        """Each sector's total costs, which equal its `sales` in a balanced table."""
        return self._flow_sums[1] + self.primary_inputs

    @property
    def sales(self) -> Array:
        return self._flow_sums[0] + self.final_demand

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
        """
        columns = self.F.sum(axis=0) + self.FM.sum(axis=0) + self.FT[0]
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


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def _block(values: Any, name: str, axis: int, n: int, sectors: Labels) -> Array:
    """A copy of a block with its n sectors along `axis`. A single vector may come either way round."""
    array = as_array(values, name)
    if array.ndim < 2 or (array.shape[1 - axis] > 1 and array.shape[axis] == 1 and n > 1):
        return np.expand_dims(as_vector(values, name, n, sectors), 1 - axis).copy()
    own = labels_of(values, ("index", "columns")[axis])
    if own and (wanted := sectors or shuffled_default(own)):
        return array.take(positions(own, wanted, name), axis=axis)
    if array.shape[axis] != n:
        lines = ("rows", "columns")[axis]
        raise InputError(f"{name} has {array.shape[axis]} {lines}, but Z has {n} sectors. Give one for each sector.")
    return array.copy()


def _by_product(rows: Array, given: Any, sectors: Sequence[str], name: str) -> Array:
    """A block of imports: in the order of the sectors if its rows are the products, and otherwise added up."""
    own = labels_of(given, "index") if np.ndim(given) == 2 else None
    if len(rows) == len(sectors) and own and same_naming(own, sectors):
        return rows[positions(own, sectors, name)]
    could_be_origins = own is not None and len(rows) <= MOST_ORIGINS
    if len(rows) == len(sectors) and not could_be_origins:
        return rows
    return rows.sum(axis=0, keepdims=True)


def _components(given: Labels, block: Any, axis: str, count: int, whole: str) -> list[str]:
    own = labels_of(block, axis) if np.ndim(block) == 2 else None
    if given is None and own and len(own) == count:
        given = own
    return [whole] if given is None and count == 1 else _labels(given, count, whole, f"{whole} components")


def _labels(given: Labels, count: int, stem: str, name: str) -> list[str]:
    if given is None:
        return [f"{stem} {number}" for number in range(1, count + 1)]
    words = [label_text(label) for label in given]
    if len(words) != count:
        raise InputError(f"{name}: there are {len(words)} labels, but {count} are needed.")
    require_distinct(words, name)
    return words
