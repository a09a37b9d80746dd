import json

import numpy as np
import pandas as pd
import pytest

import iotxl
from iotxl.engine.solvers.leontief import ITERATE_FROM, System
from iotxl.engine.solvers.leontief_iteration import iterate
from tests.support import random_table


def test_ons_2019(tables):
    folder = tables / "answers/ons_uk_2019"
    table = iotxl.read_table(folder / "table.csv")
    published = pd.read_csv(folder / "leontief.csv", index_col=0)
    np.testing.assert_allclose(iotxl.leontief(table.Z, table.output), published, atol=1e-12)
    multipliers = pd.read_csv(folder / "multipliers.csv")["output_multiplier"]
    np.testing.assert_allclose(iotxl.multipliers(table)["output"], multipliers, atol=1e-12)


@pytest.mark.slow
def test_scotland_over_22_years(tables):
    folder = tables / "answers/scotland_type1_type2"
    published = pd.read_csv(folder / "multipliers_type1_1998_2019.csv").groupby("year")["Output_M"]
    assert len(published) == 22
    for year, expected in published:
        table = iotxl.read_table(tables / f"series/scotgov_SCO/{year}.csv")
        np.testing.assert_allclose(iotxl.multipliers(table)["output"], expected, atol=1e-5)
    inverse = pd.read_csv(folder / "leontief_type1.csv", index_col=0)
    np.testing.assert_allclose(iotxl.leontief(table.Z, table.output), inverse, atol=1e-5)


def test_germany_1995(tables):
    folder = tables / "answers/eurostat_manual_germany_1995"
    published = json.loads((folder / "published.json").read_text())["published"]
    table = iotxl.read_table(folder / "table.csv")
    np.testing.assert_allclose(iotxl.multipliers(table)["output"], published["output_multipliers"], atol=5e-5)
    (diagonal,) = (values for name, values in published.items() if name.startswith("leontief_diagonal"))
    found = iotxl.leontief(table.Z, table.output).diagonal()
    np.testing.assert_allclose(found[: len(diagonal)], diagonal, atol=5e-5)


def test_idle_sector():
    np.testing.assert_allclose(iotxl.leontief([[1, 0], [0, 0]], [10, 0]), [[1 / 0.9, 0], [0, 1]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[0.1, np.nan], [0.2, 0.1]],), "row 1, column 2 is nan"),
        (([[0.1, "x"], [0.2, 0.1]],), "row 1, column 2 is 'x'"),
        (([[0.7, 0.3], [0.3, 0.7]],), r"not productive.*sector 1 \(1\) and 2 \(1\)"),
        (([[0.9, 0.6], [0.3, 0.7]],), "not productive"),
        (([[10, 20], [30, 5]],), "look like flows.*Give output too"),
        (([[1, 2, 3], [4, 5, 6]],), "must be square"),
        (([[1, 2], [3]],), "different lengths"),
        (([[1, 2], [3, 4]], [10, 0]), "sector 2 is zero, but the sector buys"),
        (([[1, 2], [3, 4]], [10, 20, 30]), "has 3 numbers, but 2"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        iotxl.leontief(*arguments)


def test_a_column_above_one_can_still_be_productive():
    A = np.array([[0.1, 1.1], [0.2, 0.1]])
    np.testing.assert_allclose(iotxl.leontief(A) @ (np.eye(2) - A), np.eye(2), atol=1e-14)


def test_labels_decide_the_order():
    Z = pd.DataFrame([[20, 10], [5, 30]], index=["a", "b"], columns=["b", "a"])
    result = iotxl.leontief(Z, pd.Series({"b": 200, "a": 100}))
    np.testing.assert_allclose(result.loc[["a", "b"], ["a", "b"]], np.linalg.inv([[0.9, -0.1], [-0.3, 0.975]]))


def test_the_iterative_solution_for_large_tables_matches_the_inverse():
    table = random_table(1, ITERATE_FROM + 10)
    expected = np.linalg.inv(np.eye(len(table.Z)) - table.coefficients).sum(axis=0)
    np.testing.assert_allclose(iotxl.multipliers(table)["output"], expected, rtol=1e-11)


@pytest.mark.slow
@pytest.mark.parametrize("order", ["by region", "shuffled"])
def test_a_large_table_of_regions_is_solved_in_any_order(order):
    rng, n = np.random.default_rng(5), ITERATE_FROM + 50
    region = np.arange(n) // 50
    if order == "shuffled":
        region = rng.permutation(region)
    Z = rng.lognormal(0, 1.5, (n, n)) * np.where(region[:, None] == region, 1, 0.004)
    Z[rng.random((n, n)) < 0.01] *= -0.1
    x = np.abs(Z).sum(axis=0) * rng.uniform(1.05, 2.5, n)
    Z[:, 7] = Z[7] = x[7] = 0  # an idle sector
    per_unit = 1 / np.where(x > 0, x, np.inf)
    known, inverse = rng.normal(size=(3, n)), np.linalg.inv(np.eye(n) - Z * per_unit)
    np.testing.assert_allclose(iterate(known, Z, before=1.0, after=per_unit), known @ inverse, atol=1e-10)
    np.testing.assert_allclose(iterate(known, Z.T, before=per_unit, after=1.0), known @ inverse.T, atol=1e-10)
    np.testing.assert_allclose(System(Z, x).output_for(known.T), inverse @ known.T, atol=1e-10)
