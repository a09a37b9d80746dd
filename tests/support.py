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


def complete_table(seed, n=6):
    """An illustrative table with final users' imports and taxes, an import matrix, and two small columns."""
    rng, table = np.random.default_rng(seed), random_table(seed, n, zeros=0)
    F = table.final_demand[:, None] * rng.dirichlet([20, 12, 12, 1, 1], n)
    return iotxl.Table(
        table.Z,
        F,
        table.L,
        table.M * rng.dirichlet([2] * n, n).T,
        table.T,
        table.sectors,
        FM=F * rng.uniform(0.1, 0.5, F.shape) * [1, 1, 0, 1, 0],
        FT=F.sum(axis=0) * [0.1, 0.04, 0.005, 0, 0.1],
        demand_labels=[*table.demand_labels, "Inventories", "Tourism"],
        value_added_labels=table.value_added_labels,
    )


def column_totals(table):
    """Each column of final demand, with its imports and taxes."""
    return table.F.sum(axis=0) + table.FM.sum(axis=0) + table.FT[0]


def assert_balanced(table, tolerance=1e-9):
    sales = table.Z.sum(axis=1) + table.F.sum(axis=1)
    costs = sum(block.sum(axis=0) for block in (table.Z, table.L, table.M, table.T))
    np.testing.assert_allclose(sales, costs, rtol=tolerance, atol=1e-13 * costs.max())


def assert_same(first, second, scale=1.0, tolerance=1e-9):
    for block in ("Z", "F", "L", "M", "T", "FM", "FT"):
        expected = scale * getattr(second, block)
        np.testing.assert_allclose(getattr(first, block), expected, rtol=tolerance, atol=1e-12 * scale * second.gdp)


def write_model(path, table, sheets=None, settings=None, prefix=""):
    """A model as a user would make it, written by openpyxl. Z starts at Data!B2. `sheets` maps names to rows."""
    book = openpyxl.Workbook()
    data = book.active
    data.title = "Data"
    (n, k), p = table.F.shape, len(table.L)
    data.append([None, *table.sectors, *table.demand_labels])
    imports, final_imports = table.imported_inputs, table.FM
    m = max(len(imports), len(final_imports))
    below = np.zeros((m + 1, n + k))
    below[: len(imports), :n], below[: len(final_imports), n:] = imports, final_imports
    below[m] = [*table.T[0], *table.FT[0]]
    import_labels = table.sectors if m > 1 else ["Imports"]
    labels = [*table.sectors, *import_labels, "Product taxes", *table.value_added_labels, *table.satellites]
    below = below if table.is_complete else below[:, :n]
    lines = [*np.hstack([table.Z, table.F]), *below, *table.L, *table.satellites.values()]
    for label, line in zip(labels, lines, strict=True):
        data.append([label, *line.tolist()])
    for row in data.iter_rows():
        for cell in row:
            if isinstance(cell.value, str):
                cell.data_type = "s"
    spans = {
        f"{prefix}Z": (2, 2, n + 1, n + 1),
        f"{prefix}F": (2, n + 2, n + 1, n + k + 1),
        f"{prefix}M": (n + 2, 2, n + 1 + len(imports), n + 1),
        f"{prefix}T": (n + m + 2, 2, n + m + 2, n + 1),
        f"{prefix}L": (n + m + 3, 2, n + m + 2 + p, n + 1),
    }
    if table.is_complete:
        spans["IOT_FM"] = (n + 2, n + 2, n + 1 + len(final_imports), n + k + 1)
        spans["IOT_FT"] = (n + m + 2, n + 2, n + m + 2, n + k + 1)
    if table.satellites:
        spans["IOT_S"] = (n + m + 3 + p, 2, len(labels) + 1, n + 1)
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
    for name in ["Z", "F", "L", "M", "T", *(name for name in ("FM", "FT") if f"IOT_{name}" in page.defined_names)]:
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
