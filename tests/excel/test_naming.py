"""Name ranges, for a table with final users' imports and taxes."""

import pytest

from iotxl.excel.session import Session
from iotxl.inputs.tables import find_named


@pytest.mark.slow
def test_final_users_are_asked_for_and_make_the_workbook_format_2(excel):
    book = excel.app.books.add()
    sheet = book.sheets[0]
    sheet.range("A1").value = [
        ["", "Farms", "Mills", "Households", "Exports"],
        ["Farms", 10, 20, 50, 20],
        ["Mills", 30, 40, 100, 30],
        ["Imports", 8, 17, 35, 0],
        ["Taxes on products", 2, 3, 15, 0],
        ["Value added", 50, 120, None, None],
    ]
    book.names.add("IOT_FORMAT", "=1")
    Z, F, L, M, T, FM, FT = map(sheet.range, ["B2:C3", "D2:E3", "B6:C6", "B4:C4", "B5:C5", "D4:E4", "D5:E5"])
    assert "The ranges are named" in excel.press("NameRanges", Z, F, L, M, T, False, FM, FT, "2019")
    named = Session(book).read()
    assert named.names[None, "IOT_FORMAT"] == "=2"
    accounts = find_named(named).table.accounts()
    assert (accounts["Imports"], accounts["GDP"], accounts["GDP by expenditure"]) == (60, 190, 190)
