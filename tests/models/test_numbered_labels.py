"""Forms written for version 1.0, which numbered the sectors that repeat under regions."""

import openpyxl
import pytest

import iotxl
from tests.support import growth, random_table, set_name

NUMBERED = ["Farms", "Shops", "Farms (2)", "Shops (2)"]
JOINED = ["North Farms", "North Shops", "South Farms", "South Shops"]
TABLE = random_table(5, 4, zeros=0)


def model(folder, sector, groups=(), stamp=None):
    book = openpyxl.Workbook()
    data = book.active
    data.append([None, None, "NF", "NS", "SF", "SS", "Households"])
    for label, flows, demand in zip(JOINED, TABLE.Z, TABLE.final_demand, strict=True):
        data.append([*label.split(), *flows, demand])
    data.append([None, "Value added", *TABLE.primary_inputs])
    for name, cells in {"Z": "$C$2:$F$5", "F": "$G$2:$G$5", "L": "$C$6:$F$6"}.items():
        set_name(book, name, f"Sheet!{cells}")
    if stamp:
        set_name(book, "IOT_FORMAT", stamp)
    sheets = {"Settings": [["Base year", 2010]], "Growth A": growth(["Final demand", sector, "per period", 0.5])}
    for name, rows in (sheets | {"Groups": [["Group", "Includes"], *groups]}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "model.xlsx")
    return folder / "model.xlsx"


def growth_factors(results):
    return (results["A"].final_demand / TABLE.final_demand).round(9).tolist()


@pytest.mark.parametrize(("sector", "stamp"), [("Shops (2)", None), ("shops (2)", "2"), ("Shops", None)])
def test_an_old_label_keeps_its_meaning_and_a_warning_says_which(tmp_path, sector, stamp):
    results = iotxl.project(model(tmp_path, sector, stamp=stamp))
    meant = NUMBERED.index(sector.capitalize())
    assert results.base.sectors == NUMBERED
    assert growth_factors(results) == [1.5 if k == meant else 1 for k in range(4)]
    assert any(f'means "{JOINED[meant]}" alone' in warning for warning in results.warnings)


def test_a_group_may_have_the_plain_name(tmp_path):
    results = iotxl.project(model(tmp_path, "Shops", [["Shops", "North Shops"], ["Shops", "South Shops"]]))
    assert results.base.sectors == JOINED
    assert growth_factors(results) == [1, 1.5, 1, 1.5]


def test_a_plain_name_in_a_new_workbook_is_an_error(tmp_path):
    with pytest.raises(iotxl.InputError, match='no sector is called "Shops"'):
        iotxl.project(model(tmp_path, "Shops", stamp="2"))
