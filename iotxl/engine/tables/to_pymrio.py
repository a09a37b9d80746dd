"""A table as a system of pymrio, which is optional. `interface.from_pymrio` is the way back."""

from collections.abc import Sequence
from types import ModuleType
from typing import TYPE_CHECKING

from iotxl.engine.arrays import as_labels, require_distinct
from iotxl.engine.tables.frames import IMPORTS, block_frame, followed_by
from iotxl.engine.tables.totals import TableTotals
from iotxl.errors import InputError, MissingPackageError
from iotxl.text import quoted

if TYPE_CHECKING:
    import pandas as pd
    import pymrio

# The extensions, by the names of their attributes. The first is the one that pymrio's own parsers use.
OF_VALUE_ADDED, OF_IMPORTS, OF_TAXES, OF_SATELLITES = "factor_inputs", "imports", "taxes_on_products", "satellites"


def load_pymrio() -> ModuleType:
    try:
        import pymrio
    except ImportError as error:
        raise MissingPackageError(f"This needs the package pymrio ({error}). Run: pip install pymrio") from None
    return pymrio


def pymrio_system(table: TableTotals, region: object) -> "pymrio.IOSystem":
    sectors, users = _indexes(table, region)
    pymrio = load_pymrio()
    system = pymrio.IOSystem(
        Z=block_frame(table, "Z").set_axis(sectors).set_axis(sectors, axis=1),
        Y=block_frame(table, "F").set_axis(sectors).set_axis(users, axis=1),
        name="iotxl table",
    )
    of_value_added = block_frame(table, "L")
    extensions = {
        OF_VALUE_ADDED: (of_value_added, None),
        OF_IMPORTS: (_imports(table, "M"), _imports(table, "FM")),
        OF_TAXES: (block_frame(table, "T"), block_frame(table, "FT")),
        OF_SATELLITES: (block_frame(table, "S"), block_frame(table, "FS")),
    }
    for name, (of_sectors, of_users) in extensions.items():
        if of_sectors.empty:
            continue
        rows = of_sectors.index
        if of_users is not None:
            rows = rows.union(of_users.index, sort=False)
            of_users = _for_pymrio(of_users, rows, users)
        setattr(system, name, pymrio.Extension(name, F=_for_pymrio(of_sectors, rows, sectors), F_Y=of_users))
    return system


def _imports(table: TableTotals, block: str) -> "pd.DataFrame":
    """Imports by product, or else in one row, whose label must not be taken for a product's."""
    frame = block_frame(table, block)
    if len(frame) > 1:
        return frame
    return frame.set_axis(followed_by(table.sectors, [IMPORTS], "all")[-1:])


def _for_pymrio(frame: "pd.DataFrame", rows: "pd.Index[str]", columns: "pd.MultiIndex") -> "pd.DataFrame":
    return frame.reindex(rows, fill_value=0.0).rename_axis("stressor").set_axis(columns, axis=1)


def _indexes(table: TableTotals, region: object) -> tuple["pd.MultiIndex", "pd.MultiIndex"]:
    """The sectors and the final users, each with its region."""
    from pandas import MultiIndex

    if isinstance(region, str):
        sectors = [(region, sector) for sector in table.sectors]
        users = [(region, user) for user in table.demand_labels]
    else:
        regions = as_labels(region, "region")
        require_distinct(regions, "region")
        sectors, users = _by_region(table.sectors, regions), _by_region(table.demand_labels, regions)
        _require_regular(sectors, users)
    return (
        MultiIndex.from_tuples(sectors, names=["region", "sector"]),
        MultiIndex.from_tuples(users, names=["region", "category"]),
    )


def _by_region(labels: Sequence[str], regions: Sequence[str]) -> list[tuple[str, str]]:
    """Each label in two parts: South Shops gives South and Shops."""
    pairs = []
    for label in labels:
        fitting = [region for region in regions if label.startswith(f"{region} ")]
        if not fitting:
            raise InputError(f'"{label}" does not begin with one of the regions. Label it like "North Farms".')
        region = max(fitting, key=len)
        pairs.append((region, label.removeprefix(f"{region} ")))
    return pairs


def _require_regular(sectors: list[tuple[str, str]], users: list[tuple[str, str]]) -> None:
    """pymrio's accounts go by position, so any other layout would give wrong ones."""
    regions = list(dict.fromkeys(region for region, _ in sectors))
    names = list(dict.fromkeys(name for _, name in sectors))
    if sectors != [(region, name) for region in regions for name in names]:
        raise InputError("pymrio needs one region after another, each with the same sectors in the same order.")
    if list(dict.fromkeys(region for region, _ in users)) != regions:
        raise InputError(f"pymrio needs final demand for each region, in the order of the sectors: {quoted(regions)}.")
