"""A table as the cells of a sheet, with the names that mark its blocks."""

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.tables.frames import IMPORTS, TAXES
from iotxl.engine.tables.table import Table
from iotxl.inputs.cells import Area, Cell, Grid
from iotxl.workbook_format import PREFIX


def table_cells(table: Table, sheet: str) -> tuple[Grid, dict[str, str]]:
    """The blocks one below another, each under its own header; and what each block's name refers to."""
    sectors, users = table.sectors, table.demand_labels
    rows: list[list[Cell]] = []
    names = {}

    def add(block: str, values: Array, labels: list[str], heads: list[str]) -> None:
        rows.extend([[], [None, *heads]])
        area = Area(sheet, len(rows), 1, len(rows) + len(values) - 1, len(heads))
        names[PREFIX + block] = area.reference
        rows.extend([label, *line] for label, line in zip(labels, values.tolist(), strict=True))

    def origins(imports: Array) -> list[str]:
        return sectors if len(imports) > 1 else [IMPORTS]

    add("Z", table.Z, sectors, sectors)
    add("F", table.F, sectors, users)
    add("L", table.L, table.value_added_labels, sectors)
    add("M", table.imported_inputs, origins(table.imported_inputs), sectors)
    add("T", table.T, [TAXES], sectors)
    if table.is_complete:
        add("FM", table.FM, origins(table.FM), users)
        add("FT", table.FT, [TAXES], users)
    if table.satellites:
        add("S", np.array([*table.satellites.values()]), list(table.satellites), sectors)
    if table.final_satellites:
        own = [table.final_satellites.get(name, np.zeros(len(users))) for name in table.satellites]
        add("FS", np.array(own), list(table.satellites), users)
    return Grid(sheet, rows), names
