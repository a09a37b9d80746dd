"""A known table, laid out in many ways, comes back; or else the reader says that it cannot tell."""

import numpy as np
import pytest

from iotxl import InputError
from tests.published.files import found_in
from tests.published.layouts import Layout, Office, mistakes, outcome
from tests.published.offices import OFFICES, N, office


@pytest.mark.slow
def test_random_wide_layouts():
    outcomes = {seed: outcome(Office(seed).wide()) for seed in range(100)}
    assert {seed: wrong for seed, wrong in outcomes.items() if wrong not in ("read", "refused")} == {}
    assert list(outcomes.values()).count("refused") <= 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_random_long_layouts(seed):
    assert outcome(Office(seed, n=4 + seed).long(years=(2010, 2015)), year=2015) == "read"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_a_language_with_no_hints_is_never_misread(seed):
    assert outcome(Office(seed, language="xx", n=5 + seed, jobs=False).wide()) in ("read", "refused")


@pytest.mark.slow
@pytest.mark.parametrize("name", OFFICES)
@pytest.mark.parametrize("seed", range(3))
def test_offices(name, seed):
    rows, blocks = office(name, seed)
    table = found_in(rows).table
    assert set(mistakes(table, Layout(rows, blocks, range(N), {"places": None}))) <= {"jobs"}
    assert list(table.satellites) == (["Puestos de trabajo"] if name == "mexico" else [])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_names_year_and_units(seed):
    layout = Office(seed, stubs="code name", titles=True, n=8).wide(year=2017)
    found = found_in(layout.rows)
    assert (found.table.sectors, found.year, found.units) == (layout.names, 2017, "EUR million")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_a_misprint_changes_one_cell_and_not_the_reading(seed):
    layout = Office(seed, n=12, places=None, zeros=0, idle=False, groups="").wide()
    true = layout.blocks["Z"][2, 5]
    row = next(row for row in layout.rows if true in row)
    row[row.index(true)] = layout.blocks["Z"][2, 5] = true + 0.2 * np.abs(layout.blocks["l"]).max()
    assert outcome(layout) == "read"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_a_bad_cell_is_named(seed):
    layout = Office(seed, n=6, places=None, zeros=0, idle=False).wide()
    row = next(row for row in layout.rows if layout.blocks["Z"][2, 4] in row)
    row[row.index(layout.blocks["Z"][2, 4])] = "see note"
    with pytest.raises(InputError, match=rf'Table![A-Z]+{layout.rows.index(row) + 1} holds "see note"'):
        found_in(layout.rows)
