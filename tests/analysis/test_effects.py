import json

import numpy as np
import pandas as pd
import pytest

import iotxl
from tests.support import random_table

seeds = pytest.mark.parametrize("seed", range(8))


def with_jobs(table, jobs):
    labels = {"demand_labels": table.demand_labels, "value_added_labels": table.value_added_labels}
    return iotxl.Table(table.Z, table.F, table.L, table.M, table.T, table.sectors, **labels, satellites={"Jobs": jobs})


def output_for(A, f):
    return np.linalg.solve(np.eye(len(A)) - A, f)


@pytest.mark.slow
def test_ons_2019_effects_and_multipliers(tables):
    folder = tables / "answers/ons_uk_2019"
    found, published = (
        iotxl.multipliers(iotxl.read_table(folder / "table.csv")),
        pd.read_csv(folder / "multipliers.csv"),
    )
    for column in published.columns[2:]:
        ours = column.replace("gva", "value_added").replace("compensation", "income").replace("import", "imports")
        np.testing.assert_allclose(found[ours], published[column].fillna(0), atol=1e-9, rtol=0, err_msg=column)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "options"), [(1, {}), (2, {"type_ii": True, "household_income": 156_241})])
def test_scotland_2019(tables, kind, options):
    folder = tables / "answers/scotland_type1_type2"
    found = iotxl.multipliers(iotxl.read_table(folder / "table.csv"), **options)
    published = pd.read_csv(folder / f"multipliers_type{kind}_1998_2019.csv").query("year == 2019")
    names = {"Output_M": "output", "Income_E": "income_effect", "GVA_E": "value_added_effect"}
    for column, ours in (names | {"Income_M": "income_multiplier", "GVA_M": "value_added_multiplier"}).items():
        np.testing.assert_allclose(found[ours], published[column], atol=1e-5, rtol=1e-5, err_msg=column)


def test_germany_1995_effects(tables):
    folder = tables / "answers/eurostat_manual_germany_1995"
    case = json.loads((folder / "published.json").read_text())
    found = iotxl.multipliers(with_jobs(iotxl.read_table(folder / "table.csv"), case["employment"]))
    assert found["value_added_effect"].round(4).tolist() == case["published"]["gva_effects"]
    assert found["Jobs_effect"].round(4).tolist() == case["published"]["employment_effects"]


@pytest.mark.slow
@seeds
def test_impact_agrees_with_the_closed_model_and_its_parts_add_up(seed):
    table = random_table(seed, 7, negatives=True)
    table, income, spending = (
        with_jobs(table, np.arange(1.0, 8)),
        1.5 * table.L[0].sum(),
        np.array([5.0, 0, 0, 2, 0, 0, 1]),
    )
    closed = np.block([[table.coefficients, table.F[:, :1] / income], [table.L[:1] / table.output, 0]])
    total = output_for(closed, [*spending, 0])
    found = iotxl.impact(table, spending, type_ii=True, household_income=income)
    np.testing.assert_allclose(found["output", "total"], total[:7])
    np.testing.assert_allclose(
        found["output"][["direct", "indirect"]].sum(axis=1), output_for(table.coefficients, spending)
    )
    assert found["income", "total"].sum() == pytest.approx(total[7])
    effects = iotxl.multipliers(table, type_ii=True, household_income=income)
    for measure in ("value_added", "income", "imports", "Jobs"):
        np.testing.assert_allclose(
            found[measure][["direct", "indirect", "induced"]].sum(axis=1), found[measure, "total"]
        )
        assert found[measure, "total"].sum() == pytest.approx(effects[f"{measure}_effect"] @ spending)


@seeds
def test_extraction_agrees_with_brute_force_from_one_inverse(seed, monkeypatch):
    table = random_table(seed, 8, negatives=True)
    inversions, invert = [], np.linalg.inv
    monkeypatch.setattr(np.linalg, "inv", lambda matrix: inversions.append(1) or invert(matrix))
    found = iotxl.extraction(table)
    assert len(inversions) == 1
    A, B, f, x = table.coefficients, table.Z / table.output[:, None], table.final_demand, table.output
    for j in range(8):
        keep = np.arange(8) != j
        lost = x - output_for(A * np.outer(keep, keep), f * keep)
        backward, forward = x - output_for(A * keep, f), x - output_for(B.T * keep, table.primary_inputs)
        assert found.iloc[j].tolist() == pytest.approx(
            [lost.sum(), lost @ (table.value_added / x), backward.sum(), forward.sum()]
        )


@seeds
def test_ghosh_and_linkages_follow_their_definitions(seed):
    table = random_table(seed, 8)
    G, L = (np.linalg.inv(np.eye(8) - table.Z / x) for x in (table.output[:, None], table.output))
    np.testing.assert_allclose(iotxl.ghosh(table.Z, table.output), G, atol=1e-14)
    found = iotxl.linkages(table)
    np.testing.assert_allclose(
        found[["backward", "forward"]].T, [8 * L.sum(axis=0) / L.sum(), 8 * G.sum(axis=1) / G.sum()]
    )
    assert ((found["kind"] == "Key") == ((found["backward"] > 1) & (found["forward"] > 1))).all()


def test_prices_by_hand():
    table = iotxl.Table([[0, 50], [20, 0]], [50, 180], [70, 100], [10, 50], sectors=["Oil", "Goods"])
    assert iotxl.prices(table, own={"Oil": 0.2}).tolist() == pytest.approx([0.2, 0.05])
    oil = (0.01 + 0.2 * 0.025) / (1 - 0.2 * 0.25)
    assert iotxl.prices(table, costs={"Imports": 0.1}).tolist() == pytest.approx([oil, 0.025 + oil / 4])
    assert iotxl.prices(table, costs={"Imports": 0.1, "Value added": 0.1}).tolist() == pytest.approx([0.1, 0.1])


def test_idle_sectors_give_no_nan_and_take_no_spending():
    table = iotxl.Table([[1, 0], [0, 0]], [9, 0], [9, 0])
    assert iotxl.linkages(table)["kind"].tolist() == ["Weak", "Idle"]
    assert np.isfinite(iotxl.multipliers(table)).all(axis=None) and np.isfinite(iotxl.extraction(table)).all(axis=None)
    with pytest.raises(iotxl.InputError, match='"Sector 2" has no output'):
        iotxl.impact(table, [0, 1])


def test_type_ii_never_guesses_or_explodes():
    table = random_table(1)
    with pytest.raises(iotxl.InputError, match="row that households earn"):
        iotxl.multipliers(iotxl.Table(table.Z, table.F, table.L, table.M, table.T), type_ii=True)
    with pytest.raises(iotxl.NotProductiveError, match="State total household income"):
        iotxl.multipliers(table, type_ii=True, household_income=1)
