"""Changing a table's list of sectors: merging, splitting, and making room for new ones."""

from collections.abc import Mapping, Sequence

import numpy as np

from iotxl.engine.arguments import as_name
from iotxl.engine.arrays import Array, as_dict, as_vector, require_distinct
from iotxl.engine.tables.table import Table, as_table
from iotxl.errors import InputError
from iotxl.text import choose, key

SHARE_TOLERANCE = 1e-9


def aggregate(table: Table, concordance: Mapping[str, str]) -> Table:
    """Merge sectors. Every total is kept.

    Args:
        table: The table, which is not changed.
        concordance: A dict or a Series that gives, for a sector, the sector that it goes into. The others stay.

    Returns:
        A table whose sectors stand in the order in which their first members stood.

    Raises:
        InputError: An argument is unusable, or names a sector that the table lacks.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> merged = iotxl.aggregate(table, {"Oil": "Industry", "Goods": "Industry"})
        >>> merged.sectors, merged.output.tolist()
        (['Industry'], [300.0])
    """
    table = as_table(table)
    targets = {old: as_name(new, f'concordance, "{old}"') for old, new in as_dict(concordance, "concordance").items()}
    return reclassified(table, *merging(table.sectors, targets))


def split(table: Table, sector: str, shares: Mapping[str, float]) -> Table:
    """Divide a sector into parts. Each part buys and sells as the whole did.

    Args:
        table: The table, which is not changed.
        sector: The sector to divide.
        shares: A dict or a Series of each part's name and its share. The shares add up to 1.

    Returns:
        A table with the parts where the sector stood.

    Raises:
        InputError: The table has no such sector, a part's name is taken, or the shares do not add up to 1.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> iotxl.split(table, "Goods", {"Food": 0.25, "Cars": 0.75}).output.tolist()
        [100.0, 50.0, 150.0]
    """
    table = as_table(table)
    return reclassified(table, *splitting(table.sectors, as_name(sector, "sector"), as_dict(shares, "shares")))


def merging(sectors: Sequence[str], concordance: Mapping[str, str]) -> tuple[list[str], Array]:
    """The new sectors, and the share of each old sector (column) that goes to each new one (row)."""
    index = {sector: i for i, sector in enumerate(sectors)}
    targets = list(sectors)
    for old, new in concordance.items():
        targets[choose(str(old), index, "sector")] = str(new)
    names: dict[str, str] = {}
    for target in targets:
        names.setdefault(key(target), target)
    keys = np.array([key(target) for target in targets])
    return list(names.values()), (np.array(list(names))[:, None] == keys).astype(float)


def splitting(sectors: Sequence[str], sector: str, shares: Mapping[str, float]) -> tuple[list[str], Array]:
    """As `merging`, for a split."""
    at = choose(sector, {name: i for i, name in enumerate(sectors)}, "sector")
    values = as_vector(list(shares.values()), "shares", len(shares))
    if values.min() < 0 or abs(values.sum() - 1) > SHARE_TOLERANCE:
        raise InputError(f'The shares of "{sector}" add up to {values.sum():.4%}. They must be positive and make 100%.')
    names = [*sectors[:at], *map(str, shares), *sectors[at + 1 :]]
    require_distinct(names, f'The parts of "{sector}"')
    weights = np.eye(len(sectors))
    return names, np.vstack([weights[:at], np.outer(values / values.sum(), weights[at]), weights[at + 1 :]])


def extending(sectors: Sequence[str], more: Sequence[str]) -> tuple[list[str], Array]:
    """As `merging`, for idle sectors added at the end."""
    return [*sectors, *more], np.eye(len(sectors) + len(more), len(sectors))


def without(table: Table, idle: Sequence[int]) -> Table:
    """The table less some idle sectors."""
    kept = [i for i in range(len(table.sectors)) if i not in idle]
    return reclassified(table, [table.sectors[i] for i in kept], np.eye(len(table.sectors))[kept]) if idle else table


def reclassified(table: Table, sectors: list[str], weights: Array) -> Table:
    def by_product(imports: Array) -> Array:
        return weights @ imports if len(imports) > 1 else imports

    return table._with(
        sectors=sectors,
        Z=weights @ table.Z @ weights.T,
        F=weights @ table.F,
        L=table.L @ weights.T,
        M=by_product(table.imported_inputs) @ weights.T,
        FM=by_product(table.FM),
        T=table.T @ weights.T,
        satellites={name: weights @ row for name, row in table.satellites.items()},
    )
