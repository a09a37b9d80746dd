"""Tables, workbooks and checks that several test modules use."""

import numpy as np
import openpyxl
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

import iotxl
from iotxl.cli import main


def random_table(seed, n=None, zeros=0.25, negatives=False):
    """An illustrative balanced table, with zero cells and, if asked, negative ones."""
    rng = np.random.default_rng(seed)
    n = n or int(rng.integers(3, 15))
    Z = rng.lognormal(2, 1, (n, n)) * (rng.random((n, n)) > zeros)
    Z[np.arange(n), (np.arange(n) + 1) % n] += 5  # every sector sells to another and buys from another
    if negatives:
        Z[(rng.random((n, n)) < 0.05) & (Z < 4)] *= -0.2
    x = np.maximum(Z.sum(axis=0), Z.sum(axis=1)) * rng.uniform(1.6, 3, n)
    demand = rng.dirichlet([3, 3, 3], n)
    if negatives:
        demand += np.outer(rng.random(n) < 0.3, [1, -1, 0]) * (demand[:, [1]] + 0.03)
    costs = rng.dirichlet([8, 8, 3, 1], n).T * (x - Z.sum(axis=0))
    return iotxl.Table(
        Z,
        demand * (x - Z.sum(axis=1))[:, None],
        costs[:2],
        costs[2],
        costs[3],
        [f"Branch {i + 1}" for i in range(n)],
        demand_labels=["Consumption", "Investment", "Exports"],
        value_added_labels=["Wages", "Surplus"],
    )


def assert_balanced(table, tolerance=1e-9):
    sales = table.Z.sum(axis=1) + table.F.sum(axis=1)
    costs = sum(block.sum(axis=0) for block in (table.Z, table.L, table.M, table.T))
    np.testing.assert_allclose(sales, costs, rtol=tolerance, atol=1e-13 * costs.max())


def assert_same(first, second, scale=1.0, tolerance=1e-9):
    for block in "ZFLMT":
        expected = scale * getattr(second, block)
        np.testing.assert_allclose(getattr(first, block), expected, rtol=tolerance, atol=1e-12 * scale * second.gdp)


def write_model(path, table, sheets=None, settings=None, prefix=""):
    """A model as a user would make it, written by openpyxl. Z starts at Data!B2. `sheets` maps names to rows."""
    book = openpyxl.Workbook()
    data = book.active
    data.title = "Data"
    (n, k), p = table.F.shape, len(table.L)
    data.append([None, *table.sectors, *table.demand_labels])
    labels = [*table.sectors, "Imports", "Product taxes", *table.value_added_labels, *table.satellites]
    lines = [*np.hstack([table.Z, table.F]), *table.M, *table.T, *table.L, *table.satellites.values()]
    for label, line in zip(labels, lines, strict=True):
        data.append([label, *line.tolist()])
    for row in data.iter_rows():
        for cell in row:
            if isinstance(cell.value, str):
                cell.data_type = "s"
    spans = {
        f"{prefix}Z": (2, 2, n + 1, n + 1),
        f"{prefix}F": (2, n + 2, n + 1, n + k + 1),
        f"{prefix}M": (n + 2, 2, n + 2, n + 1),
        f"{prefix}T": (n + 3, 2, n + 3, n + 1),
        f"{prefix}L": (n + 4, 2, n + 3 + p, n + 1),
    }
    if table.satellites:
        spans["IOT_S"] = (n + 4 + p, 2, len(labels) + 1, n + 1)
    for name, (top, left, bottom, right) in spans.items():
        set_name(book, name, f"Data!${get_column_letter(left)}${top}:${get_column_letter(right)}${bottom}")
    every = {"Settings": list(({"Base year": 2010} | (settings or {})).items()), **(sheets or {})}
    for name, rows in every.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def set_name(book, name, reference):
    book.defined_names[name] = DefinedName(name, attr_text=reference)


def growth(*rows, years=(2020,)):
    return [["Variable", "Sector", "Unit", *years], *rows]


def read_result(book, sheet):
    """A result table, read from an openpyxl workbook by the sheet's own names and without iotxl's reader."""
    page, blocks = book[sheet], {}
    for name in "ZFLMT":
        reference = page.defined_names[f"IOT_{name}"].attr_text
        assert reference.startswith((quote_sheetname(sheet), sheet))
        cells = page[reference.rpartition("!")[2].replace("$", "")]
        blocks[name] = [[cell.value for cell in row] for row in cells]
    return iotxl.Table(**blocks)


def sheet_rows(book, sheet):
    """The filled cells of each filled row."""
    rows = ([value for value in row if value is not None] for row in book[sheet].iter_rows(values_only=True))
    return [row for row in rows if row]


def run(capsys, *arguments):
    """Run a command. Returns its exit status, standard output and standard error."""
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()
