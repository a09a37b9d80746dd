"""Several tables, tables of other kinds, and the ranges that a user gives."""

import numpy as np
import openpyxl
import pytest

import iotxl
from iotxl import InputError
from iotxl.inputs.formats.files import open_book
from iotxl.inputs.tables import find_table, find_tables
from tests.published.files import book_of, found_in, write_csv, write_xlsx
from tests.published.offices import N, figures, office, sheet
from tests.support import random_table, run, write_model

NAMES = ["Farming", "Mining", "Manufacturing", "Building", "Trade", "Services"]
ROWS = ["*", "Imports = m", "Taxes less subsidies on products = t", "Wages = w", "Operating surplus = s+o"]
COLUMNS = ["*", "Households = h+g", "Investment = i+v", "Exports = x"]


def plain(seed=3, rows=ROWS, columns=COLUMNS, titles=()):
    return sheet(figures(seed=seed), NAMES, rows, columns, titles=titles)


def with_totals(seed=3, titles=()):
    return plain(seed, [*ROWS, "Output = z+m+t+l"], [*COLUMNS, "Total use = z+f"], titles)


def is_table(found, seed):
    return np.array_equal(found.table.Z, figures(seed=seed)[:N, :N])


def side_by_side(first, second):
    return [[*a, *[None] * (12 - len(a)), *b] for a, b in zip(first, second, strict=True)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "book",
    [
        book_of(None, Notes=[["About"]], IOT_2010=plain(1), IOT_2015=plain(2)),
        book_of([*with_totals(1, ["Year 2010"]), [], *with_totals(2, ["Year 2015"])]),
        book_of([*plain(1, titles=[2010.0]), [2015.0], *plain(2)[1:]]),
        book_of(
            [["Year", *plain()[0]], *([y, *row] for y, seed in ((2010.0, 1), (2015.0, 2)) for row in plain(seed)[1:])]
        ),
        book_of(side_by_side(plain(1, titles=["In 2010"]), plain(2, titles=["In 2015"]))),
    ],
    ids=["sheets", "stacked", "one header", "year column", "side by side"],
)
def test_years_are_chosen_or_all_taken(book):
    with pytest.raises(InputError, match=r"2 tables. Choose one with --year: 2010 or 2015"):
        find_table(book)
    with pytest.raises(InputError, match=r"no table for 2012. It has 2010 and 2015"):
        find_table(book, year=2012)
    assert is_table(find_table(book, year=2015), 2)
    tables = find_tables(book)
    assert list(tables) == [2010, 2015] and is_table(tables[2010], 1)


def test_tables_of_one_year_are_listed():
    with pytest.raises(InputError, match=r'--sheet .*"IxI" or "PxP"'):
        find_table(book_of(None, IxI=plain(1), PxP=plain(2)))
    rows = [*plain(1), [], *plain(2)]
    with pytest.raises(InputError, match="--range Z=B2:G7 or --range Z=B14:G19"):
        found_in(rows)
    assert is_table(found_in(rows, ranges={"Z": "B14:G19"}), 2)


def test_a_year_that_cannot_be_read_is_not_dropped_from_a_history():
    broken = plain(2)
    broken[3][2] = "see note"
    with pytest.raises(InputError, match='2015!C4 holds "see note"'):
        find_tables(book_of(None, IOT_2010=plain(1), IOT_2015=broken))


def listed(seed):
    head, *body = plain(seed)
    return [(row[0], column, value) for row in body for column, value in zip(head[1:], row[1:], strict=True) if value]


def test_a_list_of_several_countries():
    lines = [[geo, *line] for geo, seed in (("AT", 1), ("BE", 2)) for line in listed(seed)]
    book = book_of([["geo", "prd_ava", "prd_use", "OBS_VALUE"], *lines])
    with pytest.raises(InputError, match='"AT" or "BE"'):
        find_table(book)
    assert is_table(find_table(book, "be"), 2)
    moved = find_table(book, "BE", ranges={"M": "Imports,Wages"}).table
    assert moved.value_added_labels == ["Operating surplus"]


def test_a_list_with_an_import_matrix():
    lines = [("Domestic", *line) for line in listed(1) if line[0] != "Imports"]
    bought = [line for line in listed(1) if line[0] == "Imports"]
    lines += [
        ("Imported", name, buyer, value * (k + 1) / 21) for k, name in enumerate(NAMES) for _, buyer, value in bought
    ]
    found = found_in([["origin", "from", "to", "value"], *lines])
    assert is_table(found, 1) and np.allclose(found.table.M, figures(seed=1)[N, :N])


def test_eurostat_bulk_file(tmp_path):
    later = {line[:2]: line[2] for line in listed(2)}
    lines = [f"A,MIO_EUR,{to},{of},AT\t{value:g} \t{later.get((of, to), 0):g} p\t: " for of, to, value in listed(1)]
    path = tmp_path / "naio.tsv"
    path.write_text("\n".join(["freq,unit,prd_use,prd_ava,geo\\TIME_PERIOD\t2010 \t2015 \t2020 ", *lines]))
    tables = find_tables(open_book(path))
    assert list(tables) == [2010, 2015] and is_table(tables[2015], 2) and tables[2010].units == "MIO EUR"


def test_a_figure_listed_twice_is_named():
    with pytest.raises(InputError, match="give different figures"):
        found_in([["from", "to", "value"], *listed(1), ("Mining", "Trade", 1.0)])


def test_a_pasted_sheet_in_a_model_is_read_by_its_layout(tmp_path):
    own = random_table(1)
    book = open_book(write_model(tmp_path / "model.xlsx", own, {"History 2005": with_totals(2)}))
    assert is_table(find_table(book, "History 2005"), 2) and is_table(find_table(book, year=2005), 2)
    assert find_table(book).table.sectors == find_table(book, "Data").table.sectors == own.sectors
    assert not find_table(book, ranges={"T": "none"}).table.T.any()


def matrix(values, more=()):
    return [[None, *NAMES], *([name, *row] for name, row in zip(NAMES, values.tolist(), strict=True)), *more]


def test_other_kinds_of_table_are_named():
    table = found_in(plain()).table
    A, make = table.coefficients, np.diag(table.output) + 40
    shares = [["Value added", *(1 - A.sum(axis=0)).tolist()], ["Total", *[1.0] * N]]
    use = figures()
    use[:N, N] += [900, -900, 700, -700, 500, -500]
    for rows, kind in [
        (matrix(A), "table of coefficients"),
        (matrix(A, shares), "table of coefficients"),
        (matrix(100 * A, [[label, *(100 * v for v in row)] for label, *row in shares]), "table of coefficients"),
        (matrix(np.linalg.inv(np.eye(N) - A)), "Leontief inverse"),
        (matrix(make), r"supply \(make\) table"),
        (sheet(use, NAMES, [*ROWS, "Output = z+m+t+l"], [*COLUMNS, "Total = z+f"]), "use table"),
        (sheet(use, NAMES, ROWS, COLUMNS, titles=["Use table"]), "use table"),
        ([list(line) for line in zip(*plain(), strict=True)], "Transpose it"),
        ([[None, "a", "b", "c"], ["a", 1.0, 3.0, 4.0], ["b", 2.0, 4.0, 6.0], ["c", 3.0, 7.0, 10.0]], "are totals"),
        ([["Name", "Age"], ["Ada", 36.0], ["Bo", 41.0]], "No input-output table"),
    ]:
        with pytest.raises(InputError, match=kind):
            found_in(rows)


def test_totals_are_never_sectors_whatever_their_labels():
    found = found_in(plain(3, ["*", "Other = z", *ROWS[1:]], ["*", "Other = z", *COLUMNS[1:]]))
    assert found.table.sectors == NAMES
    assert 'Left out, as totals of other lines: row 8 "Other".' in found.describe()


@pytest.mark.slow
def test_sheets_that_are_nothing_like_a_table_end_in_a_refusal():
    rng = np.random.default_rng(0)
    with pytest.raises(InputError, match="No input-output table"):
        found_in([[f"item {i}", *rng.random(8).tolist()] for i in range(5000)])
    with pytest.raises(iotxl.LimitError, match="more tables on one sheet"):
        found_in([[f"item {i % 5}", *rng.random(8).tolist()] for i in range(5000)])


def test_a_cover_sheet_gives_the_year():
    found = find_table(book_of(None, Cover=[["Tables, 2017-18"], ["Released 13 May 2020"], ["$ million"]], T5=plain()))
    assert (found.year, found.units) == (2017, "$ million")


def test_a_small_textbook_table():
    rows = [[None, "Farms", "Mills", "Final demand", "Total output"], ["Farms", 15.0, 50.0, 35.0, 100.0]]
    rows += [
        ["Mills", 20.0, 10.0, 170.0, 200.0],
        ["Payments", 65.0, 140.0, None, 205.0],
        ["Total", 100.0, 200.0, 205.0],
    ]
    table = found_in(rows).table
    assert (table.Z.tolist(), table.L.tolist(), table.F.tolist()) == ([[15, 50], [20, 10]], [[65, 140]], [[35], [170]])


def test_a_plain_table_loads_however_unbalanced_and_check_names_the_sectors(tmp_path, capsys):
    rows = plain()
    for row in rows[1 : N + 1]:
        row[N + 1] *= 3
    path = write_csv(tmp_path / "table.csv", rows)
    assert iotxl.read_table(path).F[:, 0].tolist() == [row[N + 1] for row in rows[1 : N + 1]]
    status, _, error = run(capsys, "check", path)
    assert status == 1 and all(f'"{name}" (sales' in error for name in NAMES)


def test_a_missing_mark_is_zero_only_where_the_sector_balances():
    rows = with_totals()
    rows[1][N + 1], rows[1][N + 2] = rows[1][N + 1] + rows[1][N + 2], ":"
    assert any("marked as missing" in note and "Table!I2" in note for note in found_in(rows).notes)
    rows[2][3] = ":"
    with pytest.raises(InputError, match="Table!D3 gives no figure"):
        found_in(rows)


def test_unknown_rows_are_asked_about_and_the_answer_is_taken():
    rows = plain(3, ["*", "Hulm = m", "Trask = t", "Wibble = w", "Yarp = s+o"])
    with pytest.raises(InputError, match=r'Table!B2:G7, but iotxl cannot tell whether row 8 "Hulm".*"M=B8:G8"'):
        found_in(rows)
    table = found_in(rows, ranges={"m": "B8:G8", "T": "B9:G9"}).table
    assert table.value_added_labels == ["Wibble", "Yarp"] and table.T.tolist() == [rows[8][1 : N + 1]]


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"Q": "B2:C3"}, 'no block is called "Q"'),
        ({"M": "row eight"}, "is not a range"),
        ({"L": "none"}, "is not a range"),
        ({"M": "B8:D8"}, "does not reach every sector. Did you mean Table!B8:G8"),
        ({"M": "B7:G7"}, "M overlaps Z"),
        ({"M": "B90:G90"}, "B90:G90.* holds no figures"),
        ({"Z": "B2:F7"}, "must be square"),
    ],
)
def test_bad_ranges(ranges, message):
    with pytest.raises(InputError, match=message):
        found_in(plain(), ranges=ranges)


def test_all_ranges_given():
    found = found_in(plain(), ranges={"Z": "B2:G7", "F": "H2:J7", "L": "B10:G11", "M": "B8:G9"})
    assert is_table(found, 3) and np.allclose(found.table.sales, found.table.output)
    assert "No range was given for T" in found.notes[0]


def test_blocks_on_different_sheets():
    book = book_of(None, Flows=plain(1), Rest=plain(1))
    ranges = {"Z": "B2:G7", "F": "Rest!H2:J7", "L": "Rest!B10:G11"}
    assert find_table(book, "Flows", ranges=ranges).ranges["Z"][0].sheet == "Flows"
    with pytest.raises(InputError, match="Say which sheet"):
        find_table(book, ranges=ranges)


@pytest.mark.slow
def test_new_tells_the_terminal_and_the_workbook_and_then_projects(tmp_path, capsys):
    source = write_xlsx(tmp_path / "source.xlsx", {"Tab 2019": office("germany")[0]})
    model = tmp_path / "model.xlsx"
    status, out, _ = run(capsys, "new", model, "--table", source, "--range", "T=none", "--with", "impact")
    assert status == 0 and "Z, flows between sectors: Tab 2019!D3:I8" in out and "outside the ranges given" in out
    book = openpyxl.load_workbook(model)
    assert "Impact" in book.sheetnames and any("as memo items" in str(cell.value) for cell in book["Source"]["A"])
    assert run(capsys, "new", tmp_path / "whole.xlsx", "--table", source)[0] == 0
    assert run(capsys, "project", tmp_path / "whole.xlsx")[0] == 0
