"""Other tables of the same products by the same industries: the use of imports, and taxes on products."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.supply_use.pair import tolerated_gap
from iotxl.inputs.published.frame import Line
from iotxl.inputs.published.words import Hint, hints_in
from iotxl.inputs.supply_use.core import Core
from iotxl.inputs.supply_use.matching import by_name, cells
from iotxl.inputs.supply_use.panels import ABSENT, Panel
from iotxl.inputs.supply_use.strips import Role, Strip
from iotxl.inputs.supply_use.words import ANY_TAX


@dataclass(frozen=True, eq=False)
class Layer:
    """A panel with the core's products in its `rows`, and its industries in its `columns`."""

    panel: Panel
    rows: list[int]
    columns: list[int]

    @property
    def inputs(self) -> Array:
        return cells(self.panel, self.rows, self.columns)

    def as_cost(self) -> Strip | None:
        """Its column sums as a row of costs, if its title or its rows say what it holds."""
        frame = self.panel.frame
        hints = hints_in(frame.rows[max(self.rows)].labels[0]) if frame.rows[0].labels else Hint.NONE
        for title in (frame.name, *frame.titles):
            hints |= hints_in(title)
        if hints & Hint.IMPORTS:
            role, label = Role.IMPORTED_INPUTS, f"Imports, added up from {frame.name}"
        elif hints & ANY_TAX:
            role, label = Role.TAXES_PAID, f"Taxes on products, added up from {frame.name}"
        else:
            return None
        sums = cells(self.panel, self.rows, range(len(frame.columns))).sum(axis=0, keepdims=True)
        row = replace(frame, sheet="", values=sums, rows=[Line(0, (label,))], faults={}, marks={}, notes=())
        return Strip(Panel(self.panel.book, row).other_way, 0, self.columns, role)


@dataclass(frozen=True)
class ImportTable:
    """Each user's imports by product: the industries, then final demand."""

    values: Array
    layer: Layer
    demand: Panel


def layer_in(core: Core, panel: Panel) -> Layer | None:
    rows, columns = core.products.rows_in(panel), core.industries.rows_in(panel.other_way)
    return Layer(panel, rows, columns) if rows and columns else None


def import_table(
    core: Core, demand: Sequence[Strip], imports: Sequence[Array], layers: Sequence[Layer], sides: Sequence[Panel]
) -> ImportTable | None:
    """The layer that, with its final demand, adds up to one of the `imports` by product. No title is trusted."""
    for layer in layers:
        for panel in (layer.panel, *sides):
            taken = layer.columns if panel is layer.panel else []
            values = np.hstack([layer.inputs, _final_uses(core, demand, panel, taken)])
            for each in imports:
                room = np.maximum(tolerated_gap(each), core.step * values.shape[1] ** 0.5 * 2)
                if each.any() and layer.inputs.any() and (np.abs(values.sum(axis=1) - each) <= room).all():
                    return ImportTable(values, layer, panel)
    return None


def _final_uses(core: Core, demand: Sequence[Strip], panel: Panel, taken: list[int]) -> Array:
    others = {j: line for j, line in enumerate(panel.columns) if j not in taken}
    pairs = by_name({k: strip.line for k, strip in enumerate(demand)}, others)
    return cells(panel, core.products.rows_in(panel) or [], [pairs.get(k, ABSENT) for k in range(len(demand))])
