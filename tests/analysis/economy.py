"""An illustrative complete table of three sectors, small enough to work through by hand.

Farms sell to factories, and factories to trade. Per unit of output:

                 Farms   Factories   Trade
    Farms          0       0.2         0
    Factories      0       0           0.1
    Imports        0.1     0.25        0
    Taxes          0.05    0.05        0.02
    Wages          0.3     0.2         0.5
    Other taxes    0       0.05        0.08
    Surplus        0.55    0.25        0.3
    CO2            0.5     1           0.1
"""

import numpy as np
import openpyxl

import iotxl
from iotxl.reports.input_sheets import input_table_sheet
from iotxl.reports.render import render

SECTORS = ["Farms", "Factories", "Trade"]
BLOCKS = {
    "Z": [[0, 40, 0], [0, 0, 10], [0, 0, 0]],
    "F": [[30, 0, 30], [60, 50, 80], [80, 10, 10]],
    "L": [[30, 40, 50], [0, 10, 8], [55, 50, 30]],
    "M": [[10, 20, 0], [0, 30, 0], [0, 0, 0]],
    "T": [5, 10, 2],
    "FM": [[10, 0, 0], [40, 30, 0], [0, 0, 0]],
    "FT": [30, 10, 0],
    "sectors": SECTORS,
    "demand_labels": ["Households", "Investment", "Exports"],
    "value_added_labels": ["Wages", "Other taxes", "Surplus"],
    "satellites": {"CO2": [50, 200, 10]},
    "final_satellites": {"CO2": [25, 0, 0]},
}


def economy(**changes):
    return iotxl.Table(**(BLOCKS | changes))


def total_flows(other_imports=None):
    """The same economy with its imports inside Z and F, and without final users' taxes."""
    Z, F, M, FM = (np.array(BLOCKS[name]) for name in ("Z", "F", "M", "FM"))
    imports = M.sum(axis=1) + FM.sum(axis=1)
    return economy(
        Z=Z + M,
        F=np.column_stack([F + FM, -imports]),
        M=None,
        FM=other_imports,
        FT=None,
        demand_labels=[*BLOCKS["demand_labels"], "Imports"],
        final_satellites=None,
    )


def write_economy(path, sheets, settings=None):
    """A model of the economy in 2010, with more sheets given as rows."""
    path.write_bytes(render([input_table_sheet(economy(), "Table", "", "")]))
    book = openpyxl.load_workbook(path, data_only=True)
    every = {"Settings": ({"Base year": 2010} | (settings or {})).items(), **sheets}
    for name, rows in every.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path
