"""iotxl's own table sheet, pasted as values into a workbook that has no names."""

import numpy as np
import openpyxl
import pytest

import iotxl
from tests.support import assert_same, complete_table


def pasted(folder, table, edit=None):
    iotxl.write_table(table, folder / "own.xlsx")
    source = openpyxl.load_workbook(folder / "own.xlsx", data_only=True).worksheets[0]
    book = openpyxl.Workbook()
    for row in source.iter_rows(values_only=True):
        book.active.append(row)
    if edit:
        edit(book.active)
    book.save(folder / "pasted.xlsx")
    return folder / "pasted.xlsx"


def by_product(rows, n=6):
    return np.random.default_rng(1).dirichlet(np.ones(n), rows.shape[1]).T * rows.sum(axis=0)


@pytest.mark.slow
@pytest.mark.parametrize("blocks", [("M", "FM"), ("M",), ("FM",)])
def test_imports_by_product_are_read(tmp_path, blocks):
    table = complete_table(3)
    rows = {"M": table.M, "FM": table.FM.sum(axis=0, keepdims=True)}
    table = table._with(**rows | {name: by_product(rows[name]) for name in blocks})
    found = iotxl.read_table(pasted(tmp_path, table))
    assert_same(found, table)
    np.testing.assert_allclose(found.imported_inputs, table.imported_inputs)


def test_a_block_that_does_not_add_up_to_the_row_of_imports_is_not_taken(tmp_path):
    def spoil(sheet):
        sheet.cell(sheet.max_row, 2).value += 50

    table = complete_table(3)
    found = iotxl.read_table(pasted(tmp_path, table, spoil))
    assert found.import_matrix is None
    np.testing.assert_allclose(found.M, table.M)


def test_final_users_own_emissions_are_read_unless_declined(tmp_path):
    table = complete_table(3)
    table.satellites["CO2"] = [50, 200, 10, 70, 5, 31]
    table.final_satellites["CO2"] = [25, 3, 0, 0, 0]
    path = pasted(tmp_path, table)
    assert iotxl.read_table(path).final_satellites["CO2"].tolist() == [25, 3, 0, 0, 0]
    assert not iotxl.read_table(path, ranges={"FS": "none"}).final_satellites
