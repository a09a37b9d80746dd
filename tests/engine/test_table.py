import copy
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import iotxl
from iotxl.jobs.example.workbook import paper_table
from tests.support import assert_balanced, assert_same, complete_table, random_table


def test_labelled_blocks_are_matched_to_z():
    table = iotxl.Table(
        pd.DataFrame([[1, 2], [3, 4]], index=["a", "b"], columns=["a", "b"]),
        pd.DataFrame({"Exports": {"b": 13, "a": 7}}),
        pd.DataFrame([[10, 5]], index=["Wages"], columns=["b", "a"]),
        pd.Series({"b": 4, "a": 1}),
    )
    assert (table.sectors, table.demand_labels, table.value_added_labels) == (["a", "b"], ["Exports"], ["Wages"])
    assert table.output.tolist() == table.sales.tolist() == [10, 20]


def test_vectors_either_way_round_and_several_import_rows():
    table = iotxl.Table([[1, 2], [3, 4]], [[7, 13]], [[5], [10]], [[1, 1], [0, 3]])
    assert (table.F.shape, table.L.shape, table.M.tolist(), table.T.tolist()) == ((2, 1), (1, 2), [[1, 4]], [[0, 0]])


def test_blocks_are_read_only_copies():
    Z = np.ones((2, 2))
    table = iotxl.Table(Z, [1, 1], [1, 1])
    Z[0, 0] = 9
    assert table.Z[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        table.Z[0, 0] = 9


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ({"F": np.ones((3, 2))}, "F has 3 rows, but Z has 2"),
        ({"L": [1, np.inf]}, "L, item 2 is inf"),
        ({"sectors": ["a", "A "]}, "more than once"),
        ({"sectors": ["a"]}, "1 labels, but 2"),
    ],
)
def test_bad_blocks(blocks, message):
    with pytest.raises(iotxl.InputError, match=message):
        iotxl.Table(**({"Z": np.ones((2, 2)), "F": [1, 1], "L": [1, 1]} | blocks))


@pytest.mark.parametrize("unit", [1, 1000, 3.75, 1e-3])
def test_rounding_is_absorbed_and_reported_in_any_unit(unit):
    paper = paper_table()
    table = iotxl.Table(*(unit * block for block in (paper.Z, paper.F, paper.L, paper.M)))
    result = iotxl.balance(table)
    assert_balanced(result.table)
    gaps = table.output - table.sales
    assert [change.after - change.before for change in result.adjustments] == pytest.approx(gaps[abs(gaps) > unit / 2])
    assert (result.table.Z == table.Z).all() and result.table.gdp == table.gdp


def test_a_large_gap_names_the_sector_unless_forced():
    good = random_table(0, 5)
    F = good.F * np.array([1, 1, 1.3, 1, 1])[:, None]
    table = iotxl.Table(good.Z, F, good.L, good.M, good.T, good.sectors)
    with pytest.raises(iotxl.BalanceError, match=r'for "Branch 3" \(sales') as caught:
        iotxl.update(table)
    assert "Branch 2" not in str(caught.value)
    np.testing.assert_allclose(iotxl.balance(table, force=True).table.F, good.F)


def test_round_toy_figures_do_not_excuse_a_gap():
    with pytest.raises(iotxl.BalanceError):
        iotxl.balance(iotxl.Table([[10, 20], [30, 40]], [70, 130], [60, 120]))


def test_sorted_pandas_objects_with_default_labels_go_back_in_order():
    Z, x = pd.DataFrame([[1, 2], [3, 4]]), pd.Series([10, 20])
    np.testing.assert_allclose(iotxl.leontief(Z, x.sort_values(ascending=False)), iotxl.leontief(Z, x))
    assert iotxl.Table(Z, pd.DataFrame([[7], [13]]).iloc[::-1], [6, 14]).sales.tolist() == [10, 20]


def test_shares_can_be_a_series_but_not_a_bare_list():
    table = random_table(1, 3)
    assert iotxl.split(table, "Branch 1", pd.Series({"a": 0.5, "b": 0.5})).sectors[:2] == ["a", "b"]
    with pytest.raises(iotxl.InputError, match="shares must be a dict or a Series"):
        iotxl.split(table, "Branch 1", [0.5, 0.5])


def small():
    return iotxl.Table([[1, 2], [3, 4]], [7, 13], [6, 14], sectors=["a", "b"], satellites={"Jobs": [1, 2]})


def test_totals_follow_an_assigned_block():
    table = small()
    assert table.output.tolist() == [10, 20]
    Z = np.array([[2.0, 2], [3, 4]])
    table.Z = Z
    Z[0, 0] = 99
    assert (table.output.tolist(), table.sales.tolist(), table.coefficients[0, 0]) == ([11, 20], [11, 20], 2 / 11)
    table.Z = pd.DataFrame([[4, 3], [2, 1]], index=["b", "a"], columns=["b", "a"])
    assert table.Z.tolist() == [[1, 2], [3, 4]]
    with pytest.raises(iotxl.InputError, match="Z has 3 sectors, but the table has 2"):
        table.Z = np.ones((3, 3))


def test_imports_and_completeness_follow_what_is_assigned():
    table = small()
    table.M = [[1, 2], [3, 4]]
    assert (table.M.tolist(), table.import_matrix.tolist()) == ([[4, 6]], [[1, 2], [3, 4]])
    table.M = [5, 5]
    assert table.import_matrix is None and table.output.tolist() == [15, 25]
    table.FT = [3]
    assert table.is_complete and table.accounts()["GDP"] == 23
    with pytest.raises(iotxl.InputError, match="would no longer fit"):
        table.F = np.ones((2, 2))
    table.FT = None
    assert not table.is_complete


def test_components_keep_or_take_their_labels():
    table = small()
    table.F = [[3, 4], [6, 7]]
    table.demand_labels = ["Home", "Exports"]
    table.F = pd.DataFrame({"Exports": [5, 8], "Home": [2, 5]})
    assert (table.demand_labels, table.F.tolist(), table.FM.shape) == (["Home", "Exports"], [[2, 5], [5, 8]], (1, 2))
    table.L = pd.DataFrame([[2, 4], [4, 10]], index=["Wages", "Surplus"])
    assert table.value_added_labels == ["Wages", "Surplus"]


@pytest.mark.parametrize(
    "derive",
    [copy.copy, copy.deepcopy, lambda t: pickle.loads(pickle.dumps(t)), lambda t: iotxl.update(t).table],
    ids=["copy", "deepcopy", "pickle", "update"],
)
def test_no_change_reaches_another_table(derive):
    for changed_one in (0, 1):
        tables = [table := small(), derive(table)]
        changed, other = tables[changed_one], tables[1 - changed_one]
        changed.sectors[0] = "z"
        changed.demand_labels[0] = "Exports"
        changed.satellites["CO2"] = pd.Series({"b": 2, "z": 1})
        del changed.satellites["Jobs"]
        changed.Z = changed.Z * 2
        assert (changed.sectors, changed.satellites["CO2"].tolist()) == (["z", "b"], [1, 2])
        assert (other.sectors, other.demand_labels, list(other.satellites)) == (["a", "b"], ["Final demand"], ["Jobs"])
        np.testing.assert_allclose(other.output, [10, 20])
        with pytest.raises(iotxl.InputError, match="has 3 numbers"):
            changed.satellites.update(Water=[1, 2, 3])


def test_a_deep_copy_can_be_edited_in_place():
    edited = copy.deepcopy(small())
    assert edited.output[0] == 10
    derived = iotxl.balance(edited).table
    edited.Z[0, 0] += 5
    edited.satellites["Jobs"][0] = 7
    assert (edited.output[0], derived.Z[0, 0], derived.output[0], derived.satellites["Jobs"][0]) == (15, 1, 10, 1)
    edited.F[1] = np.nan
    with pytest.raises(iotxl.InputError, match='of "b" are not finite'):
        iotxl.multipliers(edited)


def test_a_pickled_complete_table_keeps_its_imports_consistent():
    table = complete_table(1)
    loaded = pickle.loads(pickle.dumps(table))
    assert_same(loaded, table)
    assert loaded.is_complete and not loaded.M.flags.writeable and not loaded.import_matrix.flags.writeable


@pytest.mark.parametrize(
    "change",
    [
        lambda labels: labels.append("c"),
        lambda labels: labels.reverse(),
        lambda labels: labels.__setitem__(0, "B"),
        lambda labels: labels.__setitem__(slice(1), []),
    ],
)
def test_labels_cannot_leave_their_figures(change):
    table = small()
    with pytest.raises(iotxl.InputError):
        change(table.sectors)
    assert table.sectors == ["a", "b"]


def test_labels_serve_as_plain_lists():
    sectors = small().sectors
    assert (sectors.index("b"), json.dumps(sectors), repr(sectors)) == (1, '["a", "b"]', "['a', 'b']")
    assert type(copy.copy(sectors)) is type(sectors[:]) is list
    frame = pd.DataFrame(np.eye(2), index=sectors, columns=sectors)
    assert frame.loc[sectors, sectors].equals(frame[sectors].reindex(sectors))
    assert pd.Series(sectors).tolist() == pd.DataFrame({"name": sectors})["name"].tolist() == ["a", "b"]


def test_final_users_amounts_go_with_their_satellite():
    table = small()
    table.final_satellites["jobs"] = [4]
    with pytest.raises(iotxl.InputError, match='no satellite is called "CO2"'):
        table.final_satellites["CO2"] = [1]
    assert list(table.final_satellites) == ["Jobs"]
    table.satellites = {"CO2": [1, 1]}
    assert table.final_satellites == {}
