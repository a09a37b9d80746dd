"""Double deflation beside Statistics Netherlands' own tables at previous-year prices.

`python -m tests.analysis.netherlands FILE` prints the errors that docs/deflation.md quotes.
"""

import sys

import numpy as np
import openpyxl

import iotxl

YEARS = range(2016, 2022)
N = 81
# Counted from the first figure, in cell C4.
IMPORT_ROWS, TAX_ROWS, SUBSIDY_ROWS, MARGIN_ROW = [82, 83], [84, 85, 86], [87, 88], 89
VALUE_ADDED_ROW, DEMAND_COLUMNS, MARGIN_COLUMN = 96, list(range(82, 91)), 91


def read_tables(path):
    """For each year, the table at current prices and the one at the year before's."""
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    pairs = {year: [_table(book[f"IO-table {year} {kind} prices"]) for kind in ("current", "PY")] for year in YEARS}
    book.close()
    return pairs


def _table(sheet):
    """Trade and transport margins have a row and a column of their own, so they become one more sector."""
    rows = sheet.iter_rows(min_row=4, max_row=100, min_col=3, max_col=94, values_only=True)
    cells = np.nan_to_num(np.array(list(rows), float))
    cells[:, MARGIN_COLUMN] *= np.arange(len(cells)) != MARGIN_ROW  # that cell only cancels the others
    products = cells[[*range(N), MARGIN_ROW]]
    imports = cells[IMPORT_ROWS].sum(axis=0)
    taxes = cells[TAX_ROWS].sum(axis=0) - cells[SUBSIDY_ROWS].sum(axis=0)
    sectors = [*range(N), MARGIN_COLUMN]
    return iotxl.Table(
        products[:, sectors],
        products[:, DEMAND_COLUMNS],
        cells[VALUE_ADDED_ROW, sectors],
        imports[sectors],
        taxes[sectors],
        FM=imports[DEMAND_COLUMNS],
        FT=taxes[DEMAND_COLUMNS],
    )


def deflated(current, official, with_taxes=False):
    """By the indices that an office publishes: one for each sector's output, and one for all imports."""
    before, after = current.accounts(), official.accounts()
    taxes = before["Taxes on products"] / after["Taxes on products"] if with_taxes else None
    return iotxl.deflate(
        current, current.output / official.output, before["Imports"] / after["Imports"], tax_prices=taxes
    )


def errors(table, official):
    """Absolute errors over the official total for Z, F and value added by sector; and GDP's own error."""
    blocks = {"Z": "Z", "F": "F", "Value added": "value_added"}
    found = {
        name: np.abs(getattr(table, block) - getattr(official, block)).sum() / np.abs(getattr(official, block)).sum()
        for name, block in blocks.items()
    }
    return found | {"GDP": abs(table.accounts()["GDP"] / official.accounts()["GDP"] - 1)}


def by_gdp_deflator(current, official):
    price = current.accounts()["GDP"] / official.accounts()["GDP"]
    return iotxl.deflate(current, price, price)


METHODS = {
    "Double deflation": deflated,
    "With an index for taxes": lambda current, official: deflated(current, official, with_taxes=True),
    "The GDP deflator for every cell": by_gdp_deflator,
    "Not deflated": lambda current, _: current,
}

if __name__ == "__main__":
    tables = read_tables(sys.argv[1])
    for method, function in METHODS.items():
        yearly = [errors(function(*pair), pair[1]) for pair in tables.values()]
        for summary in (np.mean, np.max):
            figures = (f"{name} {summary([year[name] for year in yearly]):.2%}" for name in yearly[0])
            print(f"{method}, {summary.__name__}: {', '.join(figures)}")
