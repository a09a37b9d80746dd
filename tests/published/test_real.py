"""Real publishers' files, against the ranges and sums recorded for them."""

import csv
import json

import numpy as np
import pytest

import iotxl
from iotxl.inputs.files import open_book
from iotxl.inputs.tables import find_table, find_tables
from tests.support import run

BLOCKS = {"F": "final_demand", "M": "imports", "T": "taxes_on_products", "L": "value_added"}
YEARS = {"wiod": 2000, "eurostat": 2010}


def published(tables, stem):
    folder = tables / "published"
    entry = next(each for each in json.loads((folder / "manifest.json").read_text()) if each["file"].startswith(stem))
    return folder / entry["file"], entry


@pytest.mark.parametrize("stem", ["uk", "scotland", "oecd_SAU", "oecd_BEL", "wiod", "australia", "eurostat"])
def test_blocks_and_projection(tables, stem):
    path, entry = published(tables, stem)
    found = find_table(open_book(path), entry["sheet"], YEARS.get(stem))
    assert len(found.table.sectors) == entry["n"]
    assert found.table.Z.sum() == pytest.approx(entry["sum_Z"], abs=0.01)
    if stem != "eurostat":
        ranges = {name: [area.cells for area in areas] for name, areas in found.ranges.items()}
        assert ranges == {"Z": [entry["Z"]]} | {name: entry[key] for name, key in BLOCKS.items() if entry[key]}
    base = iotxl.balance(found.table, force=stem == "oecd_BEL").table
    assert iotxl.update(base, final_demand=1.1 * base.final_demand).table.gdp == pytest.approx(1.1 * base.gdp)


def test_a_use_table_is_refused_as_one(tables):
    with pytest.raises(iotxl.InputError, match=r"a use table .* 'iotxl convert'"):
        iotxl.read_table(published(tables, "us_bea")[0], "2020")


def test_check_names_belgiums_unbalanced_columns(tables, capsys):
    status, _, error = run(capsys, "check", published(tables, "oecd_BEL")[0])
    assert status == 1 and "8 sectors do not add up" in error and '"D69T75" (by 595.4)' in error


def test_the_other_sheets_of_a_publication(tables):
    scotland = open_book(published(tables, "scotland")[0])
    for sheet, cause in [
        ("PxP", "no table that balances"),
        ("Combined Use", "a use table"),
        ("Leontief type I", "Leontief inverse"),
    ]:
        with pytest.raises(iotxl.InputError, match=cause):
            find_table(scotland, sheet)
    uk = open_book(published(tables, "uk")[0])
    assert find_table(uk).ranges["Z"][0].sheet == "IOT"
    with pytest.raises(iotxl.InputError, match="coefficients"):
        find_table(uk, "A")


def test_every_year_of_a_file(tables):
    assert list(find_tables(open_book(published(tables, "wiod")[0]))) == list(range(2000, 2015))
    germany = find_tables(open_book(published(tables, "eurostat")[0]))
    assert [found.table.gdp for found in germany.values()] == [2217000, 2117350, 2235160]
    assert germany[2008].table.output.sum() == 4691800  # the published P1, which excludes imports


def test_plain_files(tables):
    for folder in (path for kind in ("series", "total-flows", "answers") for path in (tables / kind).glob("*/")):
        for path in sorted([*folder.glob("[12]*.csv"), *folder.glob("table.csv")])[-1:]:
            head, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
            table = iotxl.read_table(path)
            assert [*table.sectors, *table.demand_labels] == head[1:]
            n, costs = len(table.sectors), {row[0]: row[1:] for row in rows}
            assert np.array_equal(table.Z, np.array([row[1 : n + 1] for row in rows[:n]], float))
            assert np.array_equal(table.M[0], np.array(costs.get("Imports", [0] * n)[:n], float))
            others = ("Imports", "Taxes less subsidies on products")
            assert table.value_added_labels == [row[0] for row in rows[n:] if row[0] not in others]
