"""Where the parts of a table lie on its sheet, and how its labels are shown."""

from collections.abc import Mapping, Sequence

from iotxl.codes import readable_names
from iotxl.engine.tables.table import Table
from iotxl.reports.page import Page

HEADER_ROW = 4
TOP = HEADER_ROW + 1
WIDTH = 12.5  # of a column of figures


class Places:
    """The rows and columns of a table's parts. Users' formulas point at them, so optional parts never move the rest."""

    def __init__(self, table: Table) -> None:
        n, k = table.F.shape
        self.sector_rows = range(TOP, TOP + n)
        self.purchases = TOP + n
        self.imports = self.purchases + 1
        self.taxes = self.purchases + 2
        self.income_rows = range(self.taxes + 1, self.taxes + 1 + len(table.L))
        self.value_added = self.income_rows.stop
        self.costs = self.value_added + 1
        self.satellite_heading = self.costs + 2
        self.import_heading = self.satellite_heading
        if table.satellites:
            self.import_heading += len(table.satellites) + 2
        self.product_rows = range(self.import_heading + 2, self.import_heading + 2 + n)

        self.sector_columns = range(1, n + 1)
        self.to_sectors = n + 1
        self.demand_columns = range(n + 2, n + 2 + k)
        self.to_demand = self.demand_columns.stop
        self.sales = self.to_demand + 1
        self.gap = self.to_demand + 2


def side_labels(page: Page, top: int, labels: Sequence[str]) -> None:
    """Labels down the first column. A code shows its readable name through its cell's format.

    So the cell still holds the code alone, for formulas that look it up, and for a run that starts from the table.
    """
    page.down(top, 0, labels)
    names = readable_names(labels)
    for row, label in enumerate(labels, top):
        if label in names:
            page.sheet.write_string(row, 0, label, page.workbook.add_format({"num_format": f'@" {names[label]}"'}))


def names_above(page: Page, labels_from: Mapping[int, Sequence[str]]) -> None:
    """The readable names of the columns, above their codes. The labels are given by their first column."""
    written = []
    for first, labels in labels_from.items():
        names = readable_names(labels)
        for column, label in enumerate(labels, first):
            if label in names:
                page.put(HEADER_ROW - 1, column, names[label], "header right")
                written.append(names[label])
    if written:
        page.fit_header(HEADER_ROW - 1, written, WIDTH)
