"""The four models of the Eurostat Manual of Supply, Use and Input-Output Tables (2008), chapter 11.

With V the supply matrix (products by industries), q its row sums and g its column sums, C = V / g is each industry's
product mix and D = (V / q)' each product's market shares. A product-by-product table multiplies the columns of use and
of value added by a matrix; an industry-by-industry table multiplies the rows of use and of final demand by one.
"""

from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array, Mask, ratio
from iotxl.engine.tables.supply_use.imports import FLOWS, with_flows
from iotxl.engine.tables.supply_use.pair import Pair
from iotxl.engine.tables.supply_use.valuation import at_basic_prices
from iotxl.engine.tables.table import Table
from iotxl.errors import InfeasibleError, InputError
from iotxl.text import counted, figure, one_of, quoted

MODELS = {
    "A": "product by product, each product made in one way (product technology)",
    "B": "product by product, each industry with one way of making (industry technology)",
    "C": "industry by industry, each industry with its own pattern of sales (fixed industry sales)",
    "D": "industry by industry, each product with its own pattern of sales (fixed product sales)",
}
_WORST_CONDITION = 1e10  # past it, an inverse keeps under six of a float's sixteen digits
_NOISE = 1e-13  # of a block's largest cell: what an inverse leaves where the true figure is zero


@dataclass(frozen=True)
class Negative:
    """A cell of the symmetric table that is below zero."""

    row: str
    column: str
    value: float


@dataclass(frozen=True)
class Converted:
    """A symmetric table made from a supply and use pair, and what was assumed to make it.

    Attributes
    ----------
    table
        The symmetric table.
    model
        "A", "B", "C" or "D".
    negatives
        Its negative flows and value added, largest first. Each has a `row`, a `column` and a `value`.
    notes
        A sentence for each assumption, and for any disagreement.
    agrees
        Whether supply equalled use, and output costs, to within rounding.

    Examples
    --------
    >>> import iotxl
    >>> result = iotxl.symmetric_table([[90, 0], [10, 200]], [[0, 60], [40, 20]], [30, 150], [60, 120], "A")
    >>> result
    <iotxl.Converted by model A: 2 sectors, 1 negative cell, 0 notes>
    >>> round(result.negatives[0].value, 6)
    -3.0
    """

    table: Table
    model: str
    negatives: list[Negative]
    notes: list[str]
    agrees: bool

    def __repr__(self) -> str:
        parts = {"sector": len(self.table.sectors), "negative cell": len(self.negatives), "note": len(self.notes)}
        counts = ", ".join(counted(count, noun) for noun, count in parts.items())
        return f"<iotxl.Converted by model {self.model}: {counts}>"


def make_symmetric(pair: Pair, model: str, flows: str | None = None) -> Converted:
    """Convert a pair by one of the `MODELS`, to one of the `FLOWS` or to those that the pair has."""
    model = one_of(model, MODELS, "model")
    if flows is not None:
        flows = one_of(flows, FLOWS, "kind of flows")
    disagreements = pair.disagreements()
    notes: list[str] = []
    pair = with_flows(at_basic_prices(pair, notes), flows, notes)
    square = _by_product(pair, model) if model in "AB" else _by_industry(pair, model, notes)
    table = _table(square, notes)
    negatives = _negatives(table, never_negative=pair.value_added.min(axis=1) >= 0)
    return Converted(table, model, negatives, notes + disagreements, agrees=not disagreements)


def _by_product(pair: Pair, model: str) -> Pair:
    """Move each industry's inputs to the products that it makes. The products are then the industries too."""
    V, n = pair.supply, len(pair.industries)
    notional = ~V.any(axis=0) & pair.use[:, :n].any(axis=0)
    if notional.any():
        names = quoted(pair.industries[j] for j in np.flatnonzero(notional))
        raise InputError(f"Model {model} has no product for the inputs of {names}, which makes nothing. Use model D.")
    to_products = _inverse(_market_shares(V), model) if model == "A" else _product_mix(V).T

    def moved(block: Array) -> Array:
        return np.concatenate([block[..., :n] @ to_products, block[..., n:]], axis=-1)

    return replace(
        pair,
        industries=pair.products,
        use=moved(pair.use),
        value_added=moved(pair.value_added),
        imported_use=moved(pair.imported_use),
        other_imports=moved(pair.other_imports),
        taxes_paid=moved(pair.taxes_paid),
        satellites={name: moved(row) for name, row in pair.satellites.items()},
    )


def _by_industry(pair: Pair, model: str, notes: list[str]) -> Pair:
    """Move each product's sales to the industries that make it. The industries are then the products too."""
    V = pair.supply
    to_industries = _inverse(_product_mix(V), model) if model == "C" else _market_shares(V).T

    not_made = np.count_nonzero(V, axis=1) == 0
    bought_abroad = pair.use * not_made[:, None]
    bought_abroad[:, pair.import_columns] = 0
    if bought_abroad.any():
        names = quoted(pair.products[i] for i in np.flatnonzero(bought_abroad.any(axis=1)))
        notes.append(f"No industry makes {names}, so their use was counted as imports of those who buy them.")

    imported_use = to_industries @ pair.imported_use
    other_imports = pair.other_imports + bought_abroad.sum(axis=0)
    for i in np.flatnonzero(not_made):
        if pair.products[i] in pair.industries:  # an idle industry of the same name is where a reader would look
            imported_use[pair.industries.index(pair.products[i])] += pair.imported_use[i]
        else:
            other_imports += pair.imported_use[i]
    use = to_industries @ pair.use
    return replace(pair, products=pair.industries, use=use, imported_use=imported_use, other_imports=other_imports)


def _market_shares(V: Array) -> Array:
    return ratio(V, V.sum(axis=1, keepdims=True))


def _product_mix(V: Array) -> Array:
    return ratio(V, V.sum(axis=0))


def _inverse(shares: Array, model: str) -> Array:
    """The inverse of a matrix of shares, among the products and industries that have any output."""
    made, active = shares.any(axis=1), shares.any(axis=0)
    instead = {"A": "Use model B", "C": "Use model D"}[model]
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


def _table(square: Pair, notes: list[str]) -> Table:
    n = len(square.industries)
    imports = _all_imports(square, notes)
    return Table(
        _without_noise(square.use[:, :n]),
        _without_noise(square.use[:, n:]),
        _without_noise(square.value_added),
        _without_noise(imports[:, :n]),
        square.taxes_paid[None, :n],
        square.industries,
        FM=_without_noise(imports[:, n:]),
        FT=square.taxes_paid[None, n:],
        demand_labels=square.demand_labels,
        value_added_labels=square.value_added_labels,
        satellites=square.satellites,
    )


def _all_imports(square: Pair, notes: list[str]) -> Array:
    """Each user's imports: by sector if the pair has an import matrix, and otherwise in one row."""
    matrix, others = square.imported_use, square.other_imports
    if not matrix.any():
        return others[None]
    if not others.any():
        return matrix
    notes.append(
        f"Imports of {figure(others.sum())} belong to no sector's row, such as purchases abroad and products that no "
        "industry makes. In the import matrix they are spread over each buyer's other imports."
    )
    weights = np.abs(matrix)
    weights[:, ~weights.any(axis=0)] = weights.sum(axis=1, keepdims=True)
    return matrix + others * weights / weights.sum(axis=0)


def _without_noise(block: Array) -> Array:
    return np.where(np.abs(block) < _NOISE * np.abs(block).max(), 0.0, block)


def _negatives(table: Table, never_negative: Mask) -> list[Negative]:
    """Negative flows, and negative value added of a kind that no industry had."""
    rows = [*table.sectors, *np.array(table.value_added_labels, object)[never_negative]]
    cells = np.vstack([table.Z, table.L[never_negative]])
    found = (Negative(rows[i], table.sectors[j], float(cells[i, j])) for i, j in np.argwhere(cells < 0))
    return sorted(found, key=lambda cell: cell.value)


def negatives_line(converted: Converted) -> str:
    """A sentence on the negative cells."""
    cells = converted.negatives
    if not cells:
        return "No flow is negative."
    share = -sum(cell.value for cell in cells) / np.abs(converted.table.Z).sum()
    advice = " Models B and D make none of their own." if converted.model in "AC" else ""
    return (
        f"{counted(len(cells), 'cell')} came out negative, together {share:.2%} of all flows. The largest is "
        f'{figure(cells[0].value)}, from "{cells[0].row}" to "{cells[0].column}". They are kept.{advice}'
    )
