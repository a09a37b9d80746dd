"""`iotxl.symmetric_table`: checking a caller's blocks, and matching them by label."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from iotxl.engine.arrays import (
    Array,
    as_array,
    as_labels,
    as_matrix,
    as_rows,
    as_vector,
    labels_of,
    positions,
    same_naming,
)
from iotxl.engine.tables.supply_use.models import Converted, make_symmetric
from iotxl.engine.tables.supply_use.pair import Pair, tolerated_gap
from iotxl.errors import InputError


def symmetric_table(
    supply: ArrayLike,
    use: ArrayLike,
    final_demand: ArrayLike,
    value_added: ArrayLike,
    model: str = "D",
    *,
    imports: ArrayLike | None = None,
    margins: ArrayLike | None = None,
    product_taxes: ArrayLike | None = None,
    M: ArrayLike | None = None,
    T: ArrayLike | None = None,
    FM: ArrayLike | None = None,
    FT: ArrayLike | None = None,
    flows: str | None = None,
    products: Sequence[str] | None = None,
    industries: Sequence[str] | None = None,
    demand_labels: Sequence[str] | None = None,
    value_added_labels: Sequence[str] | None = None,
    satellites: Mapping[str, ArrayLike] | None = None,
) -> Converted:
    """Convert a supply and use pair to a symmetric table, by one of Eurostat's four models.

    Blocks may be lists, arrays or pandas objects. Labelled ones are matched by label.

    Parameters
    ----------
    supply, use
        Products by industries: what each industry makes, and what it buys.
    final_demand
        Products by components.
    value_added
        Components by industries.
    model
        "A" or "B" for a table of products, "C" or "D" for one of industries.
    imports, margins, product_taxes
        The supply table's columns, by product. Give those that `use` and `final_demand` include: `imports` unless
        they are domestic, and the other two if they are at purchasers' prices. Margins add up to zero.
    M, FM
        Imports that `use` and `final_demand` leave out: one row, or a row for each product.
    T, FT
        Taxes less subsidies on products that `use` and `final_demand` leave out: one row.
    flows
        "domestic" shares `imports` among the buyers of each product, which gives an import matrix. "total" makes
        imports a negative column of final demand. By default the table has the same flows as `use`.
    products, industries, demand_labels, value_added_labels
        Names, in place of the blocks' own.
    satellites
        Rows by industry, such as jobs, by name.

    Returns
    -------
    Converted
        Its `table`, the table's `negatives`, `notes` on what was assumed, and whether the pair `agrees`.

    Raises
    ------
    InputError
        If the blocks do not fit together, or model A or C is asked of a pair that is not square.
    InfeasibleError
        If model A or C has no answer.

    Examples
    --------
    >>> import iotxl
    >>> supply, use = [[90, 0], [10, 200]], [[0, 60], [40, 20]]
    >>> result = iotxl.symmetric_table(supply, use, [50, 180], [60, 120], imports=[20, 6], product_taxes=[0, 24])
    >>> accounts = result.table.accounts()
    >>> round(accounts["GDP"]), round(accounts["Imports"])
    (204, 26)
    """
    V = _matrix(supply, "supply")
    _matrix(use, "use")
    by_product = _Axis("product of supply", labels_of(supply, "index"), _names(products, supply, "index", len(V)))
    industry_names = _names(industries, supply, "columns", V.shape[1])
    by_industry = _Axis("industry of supply", labels_of(supply, "columns"), industry_names)
    U = by_product.rows(use, "use")[:, by_industry.order(use, "columns", "use")]
    Y = by_product.rows(final_demand, "final_demand")
    W = by_industry.columns(value_added, "value_added")
    own_demand = _components(final_demand, "columns", Y.shape[1], "Final demand")
    demand = _counted(demand_labels, own_demand, "final demand", "final_demand")
    by_demand = _Axis("column of final_demand", labels_of(final_demand, "columns") or demand, demand)
    own_incomes = _components(value_added, "index", len(W), "Value added")

    imported_inputs, other_inputs = _imports(M, "M", by_product, by_industry)
    imported_final, other_final = _imports(FM, "FM", by_product, by_demand)
    imported_use = np.hstack([imported_inputs, imported_final])
    included = by_product.rows(imports, "imports").sum(axis=1)
    if (np.abs(included - imported_use.sum(axis=1)) <= tolerated_gap(included)).all():
        included = np.zeros(len(V))  # they only repeat the sums of M and FM

    rows = as_rows(satellites, "satellites", by_industry.own)
    pair = Pair(
        products=by_product.names,
        industries=by_industry.names,
        demand_labels=demand,
        value_added_labels=_counted(value_added_labels, own_incomes, "value added", "value_added"),
        supply=V,
        use=np.hstack([U, Y]),
        value_added=W,
        imports=included,
        margins=by_product.rows(margins, "margins").sum(axis=1),
        product_taxes=by_product.rows(product_taxes, "product_taxes").sum(axis=1),
        imported_use=imported_use,
        other_imports=np.append(other_inputs, other_final),
        taxes_paid=np.append(by_industry.columns(T, "T").sum(axis=0), by_demand.columns(FT, "FT").sum(axis=0)),
        satellites={name: by_industry.columns(row, name)[0] for name, row in rows.items()},
    )
    return make_symmetric(pair, model, flows)


def _matrix(block: ArrayLike, name: str) -> Array:
    array = as_array(block, name)
    if array.ndim < 2 and array.size > 1:
        raise InputError(f"{name} is one line of figures. Give a row for each product and a column for each industry.")
    return as_matrix(block, name)


class _Axis:
    """The products, the industries or the kinds of final demand. Other blocks are matched to their `own` labels."""

    def __init__(self, kind: str, own: list[str] | None, names: list[str]) -> None:
        self.kind, self.own, self.names, self.size = kind, own, names, len(names)

    def order(self, block: ArrayLike, axis: str, name: str) -> list[int]:
        """Where each stands along the block's "index" or "columns"."""
        labels = labels_of(block, axis)
        if labels and self.own and same_naming(labels, self.own):
            return positions(labels, self.own, name)
        height, width = as_matrix(block, name).shape
        count, lines = {"index": (height, "rows"), "columns": (width, "columns")}[axis]
        if count != self.size:
            raise InputError(f"{name} has {count} {lines}, but needs {self.size}: one for each {self.kind}.")
        return list(range(count))

    def rows(self, block: ArrayLike | None, name: str) -> Array:
        """The block with a row for each."""
        if block is None or self._is_vector(block, name):
            return self._vector(block, name)[:, None]
        return as_array(block, name)[self.order(block, "index", name)]

    def columns(self, block: ArrayLike | None, name: str) -> Array:
        """The block with a column for each."""
        if block is None or self._is_vector(block, name):
            return self._vector(block, name)[None, :]
        return as_array(block, name)[:, self.order(block, "columns", name)]

    def _is_vector(self, block: ArrayLike, name: str) -> bool:
        array = as_array(block, name)
        return array.ndim < 2 or (1 in array.shape and array.size == self.size)

    def _vector(self, block: ArrayLike | None, name: str) -> Array:
        if block is None:
            return np.zeros(self.size)
        return as_vector(block, name, self.size, self.own)


def _imports(block: ArrayLike | None, name: str, by_product: _Axis, by_user: _Axis) -> tuple[Array, Array]:
    """Imports by product and user, and those by user only. One of the two is zero."""
    rows = by_user.columns(block, name)
    own = labels_of(block, "index")
    has_other_rows = own and not same_naming(own, by_product.own or by_product.names)  # such as places of origin
    if block is None or len(rows) != by_product.size or len(rows) == 1 or has_other_rows:
        return np.zeros((by_product.size, by_user.size)), rows.sum(axis=0)
    if np.ndim(block) == 2:
        rows = rows[by_product.order(block, "index", name)]
    return rows, np.zeros(by_user.size)


def _names(given: Sequence[str] | None, supply: ArrayLike, axis: str, count: int) -> list[str]:
    kind = {"index": "product", "columns": "industry"}[axis]
    own = labels_of(supply, axis) or _numbered(kind.capitalize(), count)
    return _counted(given, own, kind, "the supply table")


def _counted(given: Sequence[str] | None, own: list[str], kind: str, block: str) -> list[str]:
    """The labels that were given, which must be as many as the block's `own`; or else those."""
    if given is None:
        return own
    if isinstance(given, str):
        raise InputError(f"The {kind} labels must be a list of names.")
    labels = as_labels(given, f"The {kind} labels")
    if len(labels) != len(own):
        raise InputError(f"There are {len(labels)} {kind} labels, but {block} needs {len(own)}.")
    return labels


def _components(block: ArrayLike, axis: str, count: int, stem: str) -> list[str]:
    labels = labels_of(block, axis)
    if labels and len(labels) == count and np.ndim(block) == 2:
        return labels
    if count == 1:
        return [stem]
    return _numbered(stem, count)


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem} {number}" for number in range(1, count + 1)]
