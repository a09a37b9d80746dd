"""The rows of the study in docs/saudi-study.md. Every assumption is illustrative."""

import openpyxl

from iotxl.cli import main

SHEETS = {
    "Groups": [
        ["Oil", "D05T06"],
        ["Oil", "D19"],
        ["Non-oil", "All", "Oil"],
        ["Public", "D84"],
        ["Public", "D85"],
        ["Public", "D86T88"],
        ["Private", "Non-oil", "Public"],
    ],
    "Growth Baseline": [
        ["Final demand", "All", "per year", "2.5%", "2.5%", "2.5%"],
        ["HFCE", "All", "per year", "3%", "3%", "3%"],
        ["GGFC", "All", "per year", "2%", "2%", "2%"],
        ["GFCF", "All", "per year", "2%", "2.5%", "2.5%"],
        ["Output", "D05T06", "per year", "1%", "1%", "0.5%", None, "EXPO"],
    ],
    "Scenarios": [["Vision", "Baseline"], ["Reform", "Vision"]],
    "Growth Vision": [
        ["GGFC", "All", "per year", "1%", "1%", "1%"],
        ["CONS_NONRES", "All", "per year", "8%", "10%", "10%"],
    ],
    "Growth Reform": [
        ["Price", "D19", "per period", "50%", "20%", "20%", None, None, "Domestic buyers", "Taxes on products"],
        ["Import price", "D19", "per period", "50%", "20%", "20%", None, None, "Domestic buyers", "Taxes on products"],
        ["Price", "D35T39", "per period", "30%", "15%", "10%", None, None, "Domestic buyers", "Taxes on products"],
        ["Price", "Oil", "per period", "0%", "0%", "0%"],
    ],
    "Elasticities": [
        ["D19", "All", -0.2],
        ["Imports of D19", "All", -0.2],
        ["D35T39", "All", -0.15],
    ],
    "New sectors": [
        ["Vision", "Renewables", 2025, "Output", None, 3000],
        ["Vision", "Renewables", 2030, "Output", None, 12000],
        ["Vision", "Renewables", 2025, "Buys from", "D27", "8%"],
        ["Vision", "Renewables", 2025, "Buys from", "D69T82", "7%"],
        ["Vision", "Renewables", 2025, "Buys from", "Imports of D27", "15%"],
        ["Vision", "Renewables", 2025, "Sells to", "All", "60%", "D35T39"],
        ["Vision", "Renewables", 2025, "Sells to", "HFCE", "40%", "D35T39"],
        ["Vision", "Entertainment", 2020, "Output", None, 2000],
        ["Vision", "Entertainment", 2030, "Output", None, 10000],
        ["Vision", "Entertainment", 2020, "Inputs like", "D90T96"],
        ["Vision", "Entertainment", 2020, "Sells to", "HFCE", "70%"],
        ["Vision", "Entertainment", 2020, "Sells to", "CONS_ABR", "30%", "Imports"],
    ],
    "Local content": [
        ["Vision", "D05T06", "local share of inputs", None, None, "92%", "95%"],
        ["Vision", "GGFC", "share of imports moved", None, None, "10%", "10%"],
    ],
    "Policy targets": [
        ["Private share of GDP", "Share of GDP", "Private", None, None, "at least", None, None, "65%"],
        ["Non-oil exports over non-oil GDP", "Exports", "Non-oil", "GDP", "Non-oil", "at least", None, None, "20%"],
        ["Local content in oil and gas", "Local content", "D05T06", None, None, "at least", None, None, "95%"],
        ["Imports over GDP", "Imports", "All", "GDP", "All", "at most", None, None, "35%"],
        ["Fuel used at home", "Use at home", "D19"],
        ["Household prices", "Household price index", "All"],
        ["Non-oil revenue over GDP", "Revenue", "Non-oil", "GDP", "All"],
        ["Revenue", "Revenue", "All"],
    ],
    "Goal seek": [
        ["Vision", "Non-oil exports over non-oil GDP", 2030, "EXPO", "Non-oil", "per year"],
        ["Vision", "Private share of GDP", 2030, "GFCF", "All", "per year"],
    ],
}
EXTRAS = ["groups", "scenarios", "new-sectors", "local-content", "targets", "goal-seek", "elasticities"]


def write_study(published, path):
    """Make the model from the published file, and type the rows under each sheet's header."""
    assert main(["new", str(path), "--table", str(published), "--with", *EXTRAS]) == 0
    book = openpyxl.load_workbook(path)
    next(row for row in book["Settings"] if row[0].value == "Units")[1].value = "USD million"
    for name, rows in SHEETS.items():
        if name not in book:
            book.copy_worksheet(book["Growth Baseline"]).title = name
        sheet = book[name]
        header = next(row[0].row for row in sheet if row[1].value)
        sheet.delete_rows(header + 1, sheet.max_row)
        for number, row in enumerate(rows, header + 1):
            for column, value in enumerate(row, 1):
                sheet.cell(number, column, value)
    book.save(path)
    return path
