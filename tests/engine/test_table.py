import numpy as np
import pandas as pd
import pytest

import iotxl
from iotxl.jobs.example.workbook import paper_table
from tests.support import assert_balanced, random_table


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
