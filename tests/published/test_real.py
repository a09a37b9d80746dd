"""Real publishers' files, against the ranges and sums recorded for them."""

import json

import numpy as np
import pandas as pd
import pytest

import iotxl
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.tables import find_table, find_tables
from tests.support import run

BLOCKS = {"F": "final_demand", "M": "imports", "T": "taxes_on_products", "L": "value_added"}
CORNER = ("FM", "FT")
OTHER_COSTS = ["Imports", "Taxes less subsidies on products"]
YEARS = {"wiod": 2000, "eurostat": 2010}


def published(tables, stem):
    folder = tables / "published"
    entry = next(each for each in json.loads((folder / "manifest.json").read_text()) if each["file"].startswith(stem))
    return folder / entry["file"], entry


@pytest.mark.slow
@pytest.mark.parametrize("stem", ["uk", "scotland", "oecd_SAU", "oecd_BEL", "wiod", "australia", "eurostat"])
def test_blocks_and_projection(tables, stem):
    path, entry = published(tables, stem)
    found = find_table(open_book(path), entry["sheet"], YEARS.get(stem))
    assert len(found.table.sectors) == entry["n"]
    assert found.table.Z.sum() == pytest.approx(entry["sum_Z"], abs=0.01)
    if stem != "eurostat":
        ranges = {name: [area.cells for area in areas] for name, areas in found.ranges.items() if name not in CORNER}
        assert ranges == {"Z": [entry["Z"]]} | {name: entry[key] for name, key in BLOCKS.items() if entry[key]}
    base = iotxl.balance(found.table, force=stem == "oecd_BEL").table
    assert iotxl.update(base, final_demand=1.1 * base.final_demand).table.gdp == pytest.approx(1.1 * base.gdp)


@pytest.mark.slow
def test_a_use_table_is_refused_as_one(tables):
    with pytest.raises(iotxl.InputError, match=r"a use table .* 'iotxl convert'"):
        iotxl.read_table(published(tables, "us_bea")[0], "2020")


def test_check_names_belgiums_unbalanced_columns(tables, capsys):
    status, _, error = run(capsys, "check", published(tables, "oecd_BEL")[0])
    assert status == 1 and "8 sectors do not add up" in error and '"D69T75" (by 595.4)' in error


@pytest.mark.slow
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


@pytest.mark.slow
def test_every_year_of_a_file(tables):
    assert list(find_tables(open_book(published(tables, "wiod")[0]))) == list(range(2000, 2015))
    germany = find_tables(open_book(published(tables, "eurostat")[0]))
    assert [found.table.gdp for found in germany.values()] == [2217000, 2117350, 2235160]
    assert germany[2008].table.output.sum() == 4691800  # the published P1, which excludes imports


@pytest.mark.slow
def test_every_plain_file_gives_what_pandas_reads(tables):
    paths = [
        path
        for pattern in ("series/*/*.csv", "total-flows/*/*.csv", "answers/*/table.csv")
        for path in tables.glob(pattern)
    ]
    assert paths
    for path in paths:
        frame = pd.read_csv(path, index_col=0, dtype=str).astype(float)
        n = sum(row == column for row, column in zip(frame.index, frame.columns, strict=False))
        costs, table = frame.iloc[n:, :n], iotxl.read_table(path)
        M, T = (costs.reindex([label]).fillna(0) for label in OTHER_COSTS)
        L = costs.drop(OTHER_COSTS, errors="ignore")
        assert [*table.sectors, *table.demand_labels, *table.value_added_labels] == [*frame.columns, *L.index], path
        for block, expected in zip("ZFLMT", (frame.iloc[:n, :n], frame.iloc[:n, n:], L, M, T), strict=True):
            assert np.array_equal(getattr(table, block), expected), (path, block)
