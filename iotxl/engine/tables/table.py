"""The input-output table."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from iotxl.engine import display
from iotxl.engine.arguments import as_label, kind_of
from iotxl.engine.arrays import (
    Array,
    as_matrix,
    as_rows,
    as_vector,
    labels_of,
    positions,
    same_naming,
    shuffled_default,
)
from iotxl.engine.tables import blocks
from iotxl.engine.tables.assignment import ARRAYS, LABEL_LISTS, PARTS, assigned
from iotxl.engine.tables.blocks import ACROSS, DOWN
from iotxl.engine.tables.blocks import MOST_ORIGINS as MOST_ORIGINS
from iotxl.engine.tables.frames import block_frame, whole_frame
from iotxl.engine.tables.parts import LabelList, SatelliteRows, frozen, unchanging
from iotxl.engine.tables.to_pymrio import pymrio_system
from iotxl.engine.tables.totals import TableTotals
from iotxl.errors import InputError
from iotxl.text import counted, figure, one_of

if TYPE_CHECKING:
    import pandas as pd
    import pymrio

NamedRows: TypeAlias = "Mapping[str, ArrayLike] | pd.DataFrame"


class Table(TableTotals):
    """A symmetric input-output table of n sectors. Its figures are kept as given: `iotxl.balance` checks them.

    Blocks may be lists, arrays or pandas objects; labelled ones are matched by label. Each argument becomes an
    attribute, and the arrays are read-only copies. To change one, assign it: `table.F = table.F * 1.1`. What is
    assigned is checked and copied, and no other table changes with it.

    Args:
        Z: Sales from the row's sector to the column's (n x n).
        F: Final demand (n x k).
        L: Value added (p x n).
        M: Imported inputs. `M` holds their sums (1 x n). With a row for each product, those rows are kept as
            `import_matrix`, which is otherwise None.
        T: Taxes less subsidies on the products that sectors buy (1 x n). Several rows add up.
        sectors: The sectors' names. Default: the labels of Z, or else "Sector 1" and so on.
        FM: Imports that final users buy: 1 x k, or n x k by product.
        FT: Taxes less subsidies on products that final users pay (1 x k). A table with FM or FT `is_complete`: its
            imports and its GDP at market prices are the country's.
        demand_labels: The names of the columns of F.
        value_added_labels: The names of the rows of L.
        satellites: Rows such as "Jobs", by name, each with a figure for each sector.
        final_satellites: For some of those names, final users' own amounts, such as households' emissions: a figure
            for each column of F.

    Raises:
        InputError: A cell is not a number, or the blocks' shapes or labels do not match.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[15, 50], [20, 10]], F=[35, 170], L=[65, 140], sectors=["Farms", "Factories"])
        >>> table
        <iotxl.Table of 2 sectors, GDP 205>
        >>> table.Z = 2 * table.Z
        >>> table.output.tolist()
        [135.0, 260.0]
    """

    def __init__(
        self,
        Z: ArrayLike,
        F: ArrayLike,
        L: ArrayLike,
        M: ArrayLike | None = None,
        T: ArrayLike | None = None,
        sectors: Sequence[str] | None = None,
        *,
        FM: ArrayLike | None = None,
        FT: ArrayLike | None = None,
        demand_labels: Sequence[str] | None = None,
        value_added_labels: Sequence[str] | None = None,
        satellites: "NamedRows | None" = None,
        final_satellites: "NamedRows | None" = None,
    ) -> None:
        flows = as_matrix(Z, "Z", square=True)
        n, heads = len(flows), labels_of(Z, "columns")
        given = None if sectors is None else blocks.checked_labels(sectors, n, "Sector", "sectors")
        flows, names = _in_order(flows, Z, F, given)
        labels = given or blocks.checked_labels(names, n, "Sector", "Z")

        def costs(block: object, name: str) -> Array:
            if block is None and name != "L":
                return np.zeros((1, n))
            own = labels_of(block, "columns")
            is_headed_as_z = own and heads and names and not same_naming(own, names)
            return blocks.by_sector(block, name, ACROSS, n, heads if is_headed_as_z else names)

        demand, income = blocks.by_sector(F, "F", DOWN, n, names), costs(L, "L")
        users = blocks.components(demand_labels, F, ACROSS, demand.shape[1], "Final demand")
        of_sectors = {
            name: as_vector(row, name, n, names).copy()
            for name, row in as_rows(satellites, "satellites", labels).items()
        }
        of_users = {
            one_of(name, of_sectors, "satellite"): blocks.by_final_user(row, name, users).sum(axis=0)
            for name, row in as_rows(final_satellites, "final_satellites", users).items()
        }
        self._replace(
            Z=flows,
            F=demand,
            L=income,
            M=blocks.by_product(costs(M, "M"), M, labels, "M"),
            T=blocks.added_up(costs(T, "T")),
            FM=blocks.by_product(blocks.by_final_user(FM, "FM", users), FM, labels, "FM"),
            FT=blocks.added_up(blocks.by_final_user(FT, "FT", users)),
            sectors=labels,
            demand_labels=users,
            value_added_labels=blocks.components(value_added_labels, L, DOWN, len(income), "Value added"),
            satellites=of_sectors,
            final_satellites=of_users,
        )

    def to_frame(self, block: str | None = None) -> "pd.DataFrame":
        """The table, or one block, as a labelled DataFrame.

        Args:
            block: "Z", "F", "L", "M", "T", "FM" or "FT"; "S" or "FS" for the satellites of sectors or of final users;
                or "A" for the coefficients. Default: the whole table.

        Returns:
            A copy of the figures. The whole table has rows for the sectors, "Imports", "Taxes on products" and value
            added, and columns for the sectors and final demand. It has no totals.

        Raises:
            InputError: There is no such block.

        Example:
            >>> import iotxl
            >>> iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"]).to_frame()
                                 Oil  Goods  Final demand
            Oil                  0.0   50.0          50.0
            Goods                0.0    0.0         200.0
            Imports              0.0    0.0           0.0
            Taxes on products    0.0    0.0           0.0
            Value added        100.0  150.0           0.0
        """
        if block is None:
            return whole_frame(self)
        return block_frame(self, as_label(block, "block"))

    def to_pymrio(self, region: str | Sequence[str] = "Economy") -> "pymrio.IOSystem":
        """The table as a system of the package pymrio, ready for its `calc_all`.

        Args:
            region: The name of the one region. For a table of several, a list of the names with which its labels
                begin: ["North", "South"] for "North Farms" and "South Households".

        Returns:
            A system with Z and Y, and the extensions `factor_inputs` (value added), `imports`, `taxes_on_products`
            and, if the table has any, `satellites`. pymrio takes output from sales, so balance the table first.

        Raises:
            InputError: The labels do not fit the regions.
            IotxlError: pymrio is not installed.

        Example:
            >>> import iotxl
            >>> system = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150]).to_pymrio()
            >>> system.calc_all().L.sum().tolist()
            [1.0, 1.25]
        """
        return pymrio_system(self, region)

    def _with(self, **parts: Any) -> "Table":
        """A table with some parts replaced. For iotxl's own arrays: they are neither checked nor copied.

        M is one row, or a row for each product, and sets both `M` and `import_matrix`. A table stays complete, and
        becomes so with FM or FT, unless `is_complete` is given.
        """
        table = object.__new__(type(self))
        own = vars(table)
        own.update(vars(self))
        for name in ARRAYS:
            if name not in parts and own[name] is not None:
                own[name] = unchanging(own[name])
        kept = {name: own[name] for name in (*LABEL_LISTS, "satellites")}
        kept["final_satellites"] = self.final_satellites
        table._replace(**(kept | parts))
        return table

    def _replace(self, **parts: Any) -> None:
        """Put checked parts in place, with all that follows from them. Lists and dicts are copied."""
        own = vars(self)
        if "Z" in parts:
            own["_sums_of_Z"] = None
        if "M" in parts:
            imports = parts["M"]
            parts["import_matrix"] = imports if len(imports) > 1 else None
            parts["M"] = blocks.added_up(imports)
        if "final_satellites" in parts:
            parts["_final_satellites"] = parts.pop("final_satellites")
        for name, part in parts.items():
            if name in LABEL_LISTS:
                part = LabelList(part)
            elif isinstance(part, dict):
                part = SatelliteRows({label: unchanging(row) for label, row in part.items()})
            elif isinstance(part, np.ndarray):
                part = frozen(part)
            own[name] = part
        own["satellites"].along = self.sectors
        own["_final_satellites"].along = self.demand_labels
        own["_final_satellites"].owners = self.satellites
        if "is_complete" not in parts and ("FM" in parts or "FT" in parts):
            own["is_complete"] = own.get("is_complete", False) or bool(self.FM.any() or self.FT.any())

    def __setattr__(self, name: str, value: object) -> None:
        if name in PARTS:
            self._replace(**assigned(self, name, value))
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        if name in PARTS:
            raise InputError(f"A table cannot do without {name}. To empty an optional part, assign None.")
        super().__delattr__(name)

    def __copy__(self) -> "Table":
        return self._with()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A deep or unpickled copy has its own arrays. They can be changed in place, unless others depend on them."""
        vars(self).update(state, _sums_of_Z=None, satellites=SatelliteRows(state["satellites"]))
        parts = {name: state[name] for name in (*LABEL_LISTS, "FM", "FT", "is_complete")}
        if self.import_matrix is not None:
            parts["M"] = self.import_matrix
        self._replace(**parts, final_satellites=state["_final_satellites"])

    def __repr__(self) -> str:
        size = counted(len(self.sectors), "sector")
        if self.is_complete:
            return f"<iotxl.Table of {size}, GDP {figure(self.accounts()['GDP'])} at market prices>"
        return f"<iotxl.Table of {size}, GDP {figure(self.gdp)}>"

    def _repr_html_(self) -> str:
        return display.html([repr(self)[1:-1]], self.to_frame())


def as_table(value: object) -> Table:
    if not isinstance(value, Table):
        raise InputError(f"Expected an iotxl.Table, not {kind_of(value)}. Use iotxl.Table or iotxl.read_table.")
    return value


def _in_order(flows: Array, Z: object, F: object, given: list[str] | None) -> tuple[Array, list[str] | None]:
    """A copy of Z, in the order of the `given` sectors, and the names by which the other blocks are matched to it."""
    rows = labels_of(Z, "index")
    if given and rows and same_naming(given, rows):
        order = positions(rows, given, "Z")
        return flows[np.ix_(order, order)], given
    of_demand = labels_of(F, "index")
    if shuffled_default(of_demand):
        of_demand = None
    return flows.copy(), rows or labels_of(Z, "columns") or given or of_demand
