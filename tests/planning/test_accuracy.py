"""Projections of real tables stay as accurate as docs/methods.md says."""

import pytest

from benchmarks import projection_accuracy as accuracy

MOST_ERROR = {  # over that of the old table scaled by GDP: on the series that the method was chosen on, and on others
    "GDP": (0.98, 0.99),
    "Value added of 8 broad sectors": (0.95, 0.95),
    "Value added by sector": (0.92, 0.90),
    "Value added and output by sector": (0.62, 0.69),
    "Each sector's demand and costs": (0.762, 0.785),
}


@pytest.fixture(scope="module")
def pairs(tables):
    return [
        accuracy.read_pairs(some) for some in (sorted((tables / "series").iterdir()), accuracy.unseen_countries(tables))
    ]


@pytest.mark.slow
@pytest.mark.parametrize("known", MOST_ERROR)
def test_five_year_projections_keep_their_accuracy(pairs, known):
    for some, most in zip(pairs, MOST_ERROR[known], strict=True):
        assert accuracy.mean(accuracy.ratios(some, accuracy.CASES[known])) <= most
