"""From a supply table and a use table to a symmetric table.

The four models are those of the Eurostat Manual of Supply, Use and Input-Output Tables (2008), chapter 11. With V the
supply matrix (products by industries), q its row sums and g its column sums, C = V / g is each industry's product mix
and D = (V / q)' each product's market shares. A product-by-product table multiplies the columns of use and of value
added by a matrix; an industry-by-industry table multiplies the rows of use and of final demand by one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iotxl.engine.arrays import Array, as_array, as_matrix, as_vector, labels_of, positions, ratio, same_naming
from iotxl.engine.tables.balance import TOLERATED_SHARE
from iotxl.engine.tables.table import Table
from iotxl.errors import InfeasibleError, InputError
from iotxl.text import counted, figure, one_of, quoted

MODELS = {
    "A": "product by product, each product made in one way (product technology)",
    "B": "product by product, each industry with one way of making (industry technology)",
    "C": "industry by industry, each industry with its own pattern of sales (fixed industry sales)",
    "D": "industry by industry, each product with its own pattern of sales (fixed product sales)",
}
_WORST_CONDITION = 1e10


@dataclass(frozen=True)
class Negative:
    """A cell of the symmetric table that is below zero."""

    row: str
    column: str
    value: float


@dataclass(frozen=True)
class Converted:
    """A symmetric table, its negative flows and primary inputs (largest first), and what was assumed to make it."""

    table: Table
    model: str
    negatives: list[Negative]
    notes: list[str]
    agrees: bool  # whether supply and use were consistent, to within rounding


def symmetric_table(
    supply: Any,
    use: Any,
    final_demand: Any,
    value_added: Any,
    model: str = "D",
    *,
    imports: Any = None,
    margins: Any = None,
    product_taxes: Any = None,
    M: Any = None,
    T: Any = None,
    products: Sequence[str] | None = None,
    industries: Sequence[str] | None = None,
    demand_labels: Sequence[str] | None = None,
    value_added_labels: Sequence[str] | None = None,
    satellites: Mapping[str, Any] | None = None,
) -> Converted:
    """Convert a supply and use pair by model A, B, C or D.

    `supply` and `use` are products by industries, `final_demand` products by components, and `value_added` components
    by industries. By product, as in a supply table: `imports`, which become a negative column of final demand, and, if
    use is at purchasers' prices, `margins` (negative for trade and transport) and `product_taxes`. By industry, as in
    a use table: imported inputs `M`, taxes on products `T`, and `satellites`. Labelled blocks are matched by label.
    """
    model, V = one_of(model, MODELS, "model"), as_matrix(supply, "supply")
    by_product = _Axis("product", len(V), labels_of(supply, "index"), products)
    by_industry = _Axis("industry", V.shape[1], labels_of(supply, "columns"), industries)
    U = by_product.rows(use, "use")[:, by_industry.order(use, "columns", "use")]
    Y, W = by_product.rows(final_demand, "final_demand"), by_industry.columns(value_added, "value_added")
    demand = list(demand_labels or _own(final_demand, "columns", Y.shape[1], "Final demand"))
    incomes = list(value_added_labels or _own(value_added, "index", len(W), "Value added"))
    m, t = (by_industry.columns(row, name).sum(axis=0) for row, name in ((M, "M"), (T, "T")))
    bought, traded, taxed = (
        by_product.rows(column, name).sum(axis=1)
        for column, name in ((imports, "imports"), (margins, "margins"), (product_taxes, "product_taxes"))
    )
    notes = []
    if traded.any() or taxed.any():
        U, Y, paid = _at_basic_prices(U, Y, traded, taxed)
        t = t + paid
        notes.append(
            "Use is at purchasers' prices. Margins and taxes on products were taken out at the same rate from every "
            "buyer of a product. That is an approximation: use the publisher's table at basic prices if there is one."
        )
    if bought.any():
        Y, demand = np.column_stack([Y, 0.0 - bought]), [*demand, "Less imports"]
        notes.append("Imports are a negative column of final demand, so flows between sectors include imported inputs.")
    gaps = _gaps(by_product, V.sum(axis=1), U.sum(axis=1) + Y.sum(axis=1), "uses")
    gaps += _gaps(by_industry, V.sum(axis=0), U.sum(axis=0) + W.sum(axis=0) + m + t, "costs")

    extra = {name: by_industry.columns(row, name)[0] for name, row in (satellites or {}).items()}
    below = np.vstack([m, t, W, *extra.values()])
    if model in "AB":
        change = _inverse(ratio(V, V.sum(axis=1)[:, None]), model) if model == "A" else ratio(V, V.sum(axis=0)).T
        Z, F, below = U @ change, Y, below @ change
    else:
        change = _inverse(ratio(V, V.sum(axis=0)), model) if model == "C" else ratio(V.T, V.sum(axis=1))
        Z, F = change @ U, change @ Y
        below[0] += _not_made(V, U, by_product, notes)
    table = Table(
        _tidy(Z),
        _tidy(F),
        _tidy(below[2 : 2 + len(W)]),
        below[:1],
        below[1:2],
        (by_product if model in "AB" else by_industry).names,
        demand_labels=demand,
        value_added_labels=incomes,
        satellites=dict(zip(extra, below[2 + len(W) :], strict=True)),
    )
    return Converted(table, model, _negatives(table, W.min(axis=1) >= 0), notes + gaps, not gaps)


class _Axis:
    """The products or the industries, in the supply table's order."""

    def __init__(self, kind: str, size: int, own: list[str] | None, given: Sequence[str] | None) -> None:
        self.kind, self.size, self._own = kind, size, own
        self.names = list(given or own or (f"{kind.capitalize()} {number}" for number in range(1, size + 1)))
        if len(self.names) != size:
            raise InputError(f"There are {len(self.names)} {kind} labels, but the supply table needs {size}.")

    def order(self, block: Any, axis: str, name: str) -> list[int]:
        labels, count = labels_of(block, axis), np.shape(np.atleast_2d(block))[axis == "columns"]
        if labels and self._own and same_naming(labels, self._own):
            return positions(labels, self._own, name)
        if count != self.size:
            lines = "rows" if axis == "index" else "columns"
            raise InputError(f"{name} has {count} {lines}, but needs {self.size}: one for each {self.kind} of supply.")
        return list(range(count))

    def rows(self, block: Any, name: str) -> Array:
        if (vector := self._vector(block, name)) is not None:
            return vector[:, None]
        return as_array(block, name)[self.order(block, "index", name)]

    def columns(self, block: Any, name: str) -> Array:
        if (vector := self._vector(block, name)) is not None:
            return vector[None, :]
        return as_array(block, name)[:, self.order(block, "columns", name)]

    def _vector(self, block: Any, name: str) -> Array | None:
        if block is None:
            return np.zeros(self.size)
        array = as_array(block, name)
        is_vector = array.ndim < 2 or (1 in array.shape and array.size == self.size)
        return as_vector(block, name, self.size, self._own) if is_vector else None


def _own(block: Any, axis: str, count: int, stem: str) -> list[str]:
    labels = labels_of(block, axis) if np.ndim(block) == 2 else None
    if labels and len(labels) == count:
        return labels
    return [stem] if count == 1 else [f"{stem} {number}" for number in range(1, count + 1)]


def _at_basic_prices(U: Array, Y: Array, margins: Array, taxes: Array) -> tuple[Array, Array, Array]:
    """Use and final demand less margins and taxes, with margins bought from their makers; and each industry's taxes."""
    earned = np.maximum(-margins, 0)
    if abs(margins.sum()) > 0.02 * earned.sum():
        raise InputError(
            f"Margins add up to {figure(margins.sum())}, not zero. Those on goods must be offset by negative entries "
            "for the trade and transport services that earn them."
        )
    uses = np.hstack([U, Y])
    shares = ratio(np.maximum(uses, 0), np.maximum(uses, 0).sum(axis=1)[:, None])
    shares[~shares.any(axis=1), U.shape[1]] = 1
    charged, paid = shares * (margins + earned)[:, None], shares * taxes[:, None]
    uses = uses - charged - paid + np.outer(earned, ratio(charged.sum(axis=0), charged.sum()))
    return uses[:, : U.shape[1]], uses[:, U.shape[1] :], paid.sum(axis=0)[: U.shape[1]]


def _gaps(axis: _Axis, output: Array, other: Array, what: str) -> list[str]:
    gap = np.abs(output - other)
    off = [i for i in np.argsort(-gap) if gap[i] > TOLERATED_SHARE * abs(output[i]) + 1e-5 * np.abs(output).max()]
    if not off:
        return []
    return [
        f"The pair does NOT agree: output differs from {what} for {quoted(axis.names[i] for i in off)}, by up to "
        f"{figure(gap.max())}. The symmetric table inherits the gaps."
    ]


def _inverse(shares: Array, model: str) -> Array:
    """The inverse of a matrix of shares, among the products and industries that have any output."""
    made, active = shares.any(axis=1), shares.any(axis=0)
    instead = f"Use model {'B' if model == 'A' else 'D'}"
    if made.sum() != active.sum():
        raise InputError(
            f"Model {model} needs as many products as industries, but {made.sum()} products are made by {active.sum()} "
            f"industries. {instead}, or aggregate the tables."
        )
    square = shares[np.ix_(made, active)]
    if not square.size or np.linalg.cond(square) > _WORST_CONDITION:
        raise InfeasibleError(
            f"Model {model} has no answer, as some industries make the same mix of products. {instead}."
        )
    inverse = np.zeros(shares.T.shape)
    inverse[np.ix_(active, made)] = np.linalg.inv(square)
    return inverse


def _not_made(V: Array, U: Array, products: _Axis, notes: list[str]) -> Array:
    """Each industry's use of products that no industry makes. They have no row in an industry table."""
    foreign = ~V.any(axis=1) & U.any(axis=1)
    if foreign.any():
        names = quoted(products.names[i] for i in np.flatnonzero(foreign))
        notes.append(f"No industry makes {names}, so their use was counted as imported inputs.")
    return U[foreign].sum(axis=0)


def _tidy(block: Array) -> Array:
    """Zero for what is only the noise of an inverse."""
    return np.where(np.abs(block) < 1e-13 * np.abs(block).max(), 0.0, block)


def _negatives(table: Table, never_negative: Array) -> list[Negative]:
    """Negative flows, and negative value added of a kind that no industry had."""
    rows = [*table.sectors, *np.array(table.value_added_labels, object)[never_negative]]
    cells = np.vstack([table.Z, table.L[never_negative]])
    found = (Negative(rows[i], table.sectors[j], float(cells[i, j])) for i, j in np.argwhere(cells < 0))
    return sorted(found, key=lambda cell: cell.value)


def negatives_line(converted: Converted) -> str:
    if not (cells := converted.negatives):
        return "No flow is negative."
    share = -sum(cell.value for cell in cells) / np.abs(converted.table.Z).sum()
    advice = " Models B and D make none of their own." if converted.model in "AC" else ""
    return (
        f"{counted(len(cells), 'cell')} came out negative, together {share:.2%} of all flows. The largest is "
        f'{figure(cells[0].value)}, from "{cells[0].row}" to "{cells[0].column}". They are kept.{advice}'
    )
