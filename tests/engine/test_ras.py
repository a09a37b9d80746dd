import json

import numpy as np
import pandas as pd
import pytest

import iotxl


def plain_gras(prior, u, v, sweeps=3000):
    """The textbook iteration, as an independent check. None if it does not converge."""
    P, N = np.maximum(prior, 0), np.maximum(-prior, 0)

    def factor(p, q, total):
        return np.where(p > 0, (total + np.sqrt(total**2 + 4 * p * q)) / (2 * p), np.where(q > 0, -q / total, 1))

    s = np.ones(len(v))
    with np.errstate(all="ignore"):
        for _ in range(sweeps):
            r = factor(P @ s, N @ (1 / s), u)
            s = factor(r @ P, (1 / r) @ N, v)
            X = P * np.outer(r, s) - N / np.outer(r, s)
            if np.allclose(X.sum(axis=1), u, rtol=1e-11, atol=0):
                return X
    return None


def problem(seed):
    """A feasible problem: sparse or dense, mild or wild, with or without negative cells."""
    rng = np.random.default_rng(seed)
    shape = rng.integers(2, 25, 2)
    prior = rng.lognormal(0, rng.choice([1, 3]), shape) * (rng.random(shape) > rng.choice([0, 0.5, 0.85]))
    prior *= np.where(rng.random(shape) < rng.choice([0, 0.15]), -1, 1)
    truth = prior * rng.lognormal(0, rng.choice([0.2, 2]), shape)
    return rng, prior, truth


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_meets_feasible_totals_and_agrees_with_the_plain_iteration(seed):
    _, prior, truth = problem(seed)
    u, v = truth.sum(axis=1), truth.sum(axis=0)
    result = iotxl.ras(prior, u, v).matrix
    assert (np.abs(result.sum(axis=1) - u) <= 1e-9 * np.abs(result).sum(axis=1)).all()
    assert (np.abs(result.sum(axis=0) - v) <= 1e-9 * np.abs(result).sum(axis=0)).all()
    assert (np.sign(result) == np.sign(prior)).all()
    if (expected := plain_gras(prior, u, v, 300)) is not None:
        np.testing.assert_allclose(result, expected, rtol=1e-5, atol=1e-7 * np.abs(expected).max())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_fixed_cells_keep_their_values(seed):
    rng, prior, truth = problem(seed)
    held = rng.random(prior.shape) < 0.2
    result = iotxl.ras(prior, truth.sum(axis=1), truth.sum(axis=0), fixed=np.where(held, truth, np.nan)).matrix
    assert (result[held] == truth[held]).all()
    np.testing.assert_allclose(result.sum(axis=0), truth.sum(axis=0), atol=1e-9 * np.abs(truth).sum())
    np.testing.assert_allclose(result.sum(axis=1), truth.sum(axis=1), atol=1e-9 * np.abs(truth).sum())


def test_fixed_cells_as_a_mask_or_a_dict():
    prior, totals = np.array([[4.0, 1], [1, 1]]), ([6, 5], [7, 4])
    for fixed in ([[True, False], [False, False]], {(0, 0): 4}, [[4, None], [None, None]]):
        np.testing.assert_allclose(iotxl.ras(prior, *totals, fixed=fixed).matrix, [[4, 2], [3, 2]])
    with pytest.raises(iotxl.InfeasibleError, match=r"fixed cells.*Row 1 must add up to -3"):
        iotxl.ras(prior, *totals, fixed={(0, 0): 9})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_impossible_zeros_are_explained(seed):
    rng = np.random.default_rng(seed)
    n, k = 12, int(rng.integers(1, 6))
    prior = rng.lognormal(0, 1, (n, n))
    prior[:k, k:] = 0
    u, v = prior.sum(axis=1), prior.sum(axis=0)
    u[:k] *= v[:k].sum() / u[:k].sum() * (1 + rng.choice([1e-5, 0.01, 0.3]))
    u[k:] *= (v.sum() - u[:k].sum()) / u[k:].sum()
    with pytest.raises(iotxl.InfeasibleError, match=r"impossible: rows? 1\b.*only on columns? 1\b"):
        iotxl.ras(prior, u, v)


def test_identity_with_swapped_totals():
    with pytest.raises(iotxl.InfeasibleError, match=r"row 2 must add up to 2.*column 2, which must add up to 1"):
        iotxl.ras(np.eye(2), [1, 2], [2, 1])


def test_totals_that_force_a_cell_to_nothing():
    np.testing.assert_allclose(iotxl.ras([[1, 1], [0, 1]], [1, 1], [1, 1]).matrix, np.eye(2), atol=2e-9)


def test_different_sums():
    with pytest.raises(iotxl.InfeasibleError, match=r"100 and the column totals to 101"):
        iotxl.ras(np.ones((2, 2)), [40, 60], [50, 51])


def test_negative_cell_keeps_its_sign():
    result = iotxl.ras([[5, -6], [3, 4]], [1, 8], [7, 2]).matrix
    np.testing.assert_allclose([result.sum(axis=1), result.sum(axis=0)], [[1, 8], [7, 2]], rtol=1e-9)
    assert (np.sign(result) == [[1, -1], [1, 1]]).all()


def test_zero_rows_and_zero_totals():
    result = iotxl.ras([[1, 2, 0], [0, 0, 0], [3, 4, 0]], [0, 0, 10], [2, 8, 0]).matrix
    np.testing.assert_allclose(result, [[0, 0, 0], [0, 0, 0], [2, 8, 0]])
    with pytest.raises(iotxl.InfeasibleError, match="Row 2 must add up to 5, but has no positive cell"):
        iotxl.ras([[1, 2], [0, 0]], [5, 5], [5, 5])


def test_column_with_no_positive_cell_matches_riot(tables):
    case = json.loads((tables / "answers/gras_negative_column.json").read_text())
    result = iotxl.ras(case["X0"], case["row_totals"], case["column_totals"]).matrix
    np.testing.assert_allclose(result, case["expected"], atol=1e-5)


def test_totals_are_matched_by_label_and_taken_either_way_round():
    prior = pd.DataFrame([[1.0, 2.0], [3.0, 4.0]], index=["a", "b"], columns=["a", "b"])
    result = iotxl.ras(prior, pd.Series({"b": 14, "a": 6}), [[8, 12]]).matrix
    pd.testing.assert_frame_equal(result, 2 * prior)
    with pytest.raises(iotxl.InputError, match='unknown "c"; missing "b"'):
        iotxl.ras(prior, pd.Series({"c": 14, "a": 6}), [8, 12])


def test_the_callers_arrays_are_untouched():
    prior, u = np.array([[1.0, -2], [3, 4]]), np.array([0.0, 9])
    iotxl.ras(prior, u, [5, 4])
    assert prior.tolist() == [[1, -2], [3, 4]] and u.tolist() == [0, 9]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_large_matrices_of_any_scale_and_pattern(seed):
    rng = np.random.default_rng(seed)
    region = np.arange(150) // 15
    prior = rng.lognormal(0, 1 + seed % 3, (150, 150)) * np.where(region[:, None] == region, 1, 10.0 ** -(seed % 7))
    prior *= (rng.random(prior.shape) > 0.3 * (seed % 4)) | np.eye(150, dtype=bool)
    truth = prior * rng.lognormal(0, 1, prior.shape)
    tolerance = (1e-9, 1e-12, 1e-4)[seed // 8]
    unit = 10.0 ** (10 * seed - 120)
    result = iotxl.ras(unit * prior, truth.sum(axis=1), truth.sum(axis=0), tolerance=tolerance).matrix
    for axis in (0, 1):
        np.testing.assert_allclose(result.sum(axis=axis), truth.sum(axis=axis), rtol=tolerance)


def test_a_large_impossible_problem_is_explained():
    prior = np.ones((120, 120))
    prior[0, 1:] = 0
    with pytest.raises(iotxl.InfeasibleError, match="row 1 must add up to 5, but can draw only on column 1"):
        iotxl.ras(prior, [5, *[115 / 119] * 119], np.ones(120))
    prior[0] = 0
    with pytest.raises(iotxl.InfeasibleError, match="Row 1 must add up to 1, but has no positive cell"):
        iotxl.ras(prior, np.ones(120), np.ones(120))
