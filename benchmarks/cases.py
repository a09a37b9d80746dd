"""Illustrative tables and workbooks to measure on. The same seed gives the same figures."""

import os
from pathlib import Path

import numpy as np

import iotxl
from iotxl import workbook_format
from iotxl.engine.arrays import Array
from iotxl.reports.input_sheets import Rate, form_sheet, input_table_sheet, settings_sheet
from iotxl.reports.render import render

REGIONS, SECTORS, TRADE = 44, 56, 0.004
WORLD = REGIONS * SECTORS


def flows(n: int) -> Array:
    """Lognormal cells. At the world's size, trade between regions is 0.4% as strong as within."""
    cells = np.random.default_rng(n).lognormal(0, 1.5, (n, n))
    region = np.arange(n) // SECTORS
    return cells * np.where(region[:, None] == region, 1, TRADE) if n == WORLD else cells


def ras_problem(n: int) -> tuple[Array, Array, Array]:
    """A prior, and totals that some matrix with its pattern has."""
    prior, rng = flows(n), np.random.default_rng(1)
    later = prior * rng.lognormal(0, 0.3, (n, n)) * rng.lognormal(0, 0.3, (n, 1)) * rng.lognormal(0, 0.3, n)
    return prior, later.sum(axis=1), later.sum(axis=0)


def table(n: int) -> iotxl.Table:
    Z, rng = flows(n), np.random.default_rng(2)
    x = np.maximum(Z.sum(axis=0), Z.sum(axis=1)) * rng.uniform(1.3, 2.5, n)
    demand = rng.dirichlet([3, 2, 2], n) * (x - Z.sum(axis=1))[:, None]
    costs = rng.dirichlet([5, 4, 2], n).T * (x - Z.sum(axis=0))
    return iotxl.Table(Z, demand, costs[:2], costs[2])


def levels(base: iotxl.Table) -> dict[str, Array]:
    """Uneven growth of final demand, value added and imports."""
    rng = np.random.default_rng(3)
    now = {"final_demand": base.final_demand, "value_added": base.value_added, "imports": base.M[0]}
    return {name: values * rng.lognormal(0.15, 0.1, len(values)) for name, values in now.items()}


def scottish_table() -> iotxl.Table | None:
    """Scotland's 98 sectors in 2019, if IOTXL_TABLES names the folder of real tables."""
    path = Path(os.environ.get("IOTXL_TABLES", ""), "series/scotgov_SCO/2019.csv")
    if not path.exists():
        return None
    return iotxl.read_table(path)


def write_model(path: Path, base: iotxl.Table, scenarios: int, coefficient_sheets: str) -> Path:
    """A model whose scenarios have three windows each, and differ in the growth of one sector."""
    settings = {workbook_format.BASE_YEAR: 2019, workbook_format.COEFFICIENT_SHEETS: coefficient_sheets}
    sheets = [input_table_sheet(base, "Table", "", ""), settings_sheet(settings)]
    for number, name in enumerate(("Baseline", "High", "Higher")[:scenarios]):
        rates = [
            ("Final demand", "All", 0.03),
            ("Value added", base.sectors[8], 0.035),
            ("Final demand", base.sectors[0], 0.04 + 0.01 * number),
        ]
        rows = [[variable, sector, "per year", *[Rate(rate)] * 3] for variable, sector, rate in rates]
        sheets.append(form_sheet(workbook_format.GROWTH, rows, (2025, 2030, 2035), name))
    path.write_bytes(render(sheets))
    return path
