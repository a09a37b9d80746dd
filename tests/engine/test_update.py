import numpy as np
import pytest

import iotxl
from iotxl.jobs.example.workbook import PAPER_TARGETS, paper_table
from tests.support import assert_balanced, assert_same, random_table

methods = pytest.mark.parametrize("method", ["joint", "hybrid"])
seeds = pytest.mark.parametrize("seed", range(25))


def levels_of(table):
    return {
        "final_demand": table.final_demand,
        "value_added": table.value_added,
        "imports": table.M[0],
        "taxes": table.T[0],
    }


def shocked(table, seed, spread=0.1):
    """Random levels for a random choice of variables."""
    rng = np.random.default_rng(seed)
    every = levels_of(table) | {"output": table.output}
    return {
        name: level * 1.3 * rng.lognormal(0, spread, len(level))
        for name, level in every.items()
        if rng.random() < (0.25 if name == "output" else 0.6)
    }


@pytest.mark.slow
@methods
@seeds
@pytest.mark.parametrize("spread", [0.1, 0.6])
def test_results_balance_keep_signs_and_report_what_moved(method, seed, spread):
    base = random_table(seed, zeros=0.2 + seed % 3 * 0.35, negatives=True)
    stated = shocked(base, seed, spread)
    result = iotxl.update(base, **stated, method=method)
    assert_balanced(result.table)
    assert (np.sign(result.table.Z) == np.sign(base.Z)).all()
    achieved = levels_of(result.table) | {"output": result.table.output}
    for name, level in stated.items():
        reported = {change.sector for change in result.adjustments if change.variable.lower() == name.replace("_", " ")}
        moved = {base.sectors[i] for i in np.flatnonzero(~np.isclose(achieved[name], level, rtol=1e-7))}
        assert "All" in reported or moved <= reported, name


@pytest.mark.slow
@methods
@seeds
@pytest.mark.parametrize("factor", [1, 1.7])
def test_zero_growth_returns_the_base_and_uniform_growth_scales_it(method, seed, factor):
    base = random_table(seed, negatives=True)
    every = levels_of(base) | {"output": base.output}
    for names in (["final_demand"], ["value_added"], ["output"], ["final_demand", "imports"], list(every)):
        result = iotxl.update(base, **{name: factor * every[name] for name in names}, method=method)
        assert_same(result.table, base, factor)
        assert result.adjustments == []
    assert_same(iotxl.update(base, gdp=factor * base.gdp, method=method).table, base, factor)


@pytest.mark.slow
@methods
@seeds
def test_order_of_sectors_and_currency_unit_do_not_matter(method, seed):
    base = random_table(seed, negatives=True)
    stated, order, unit = shocked(base, seed), np.random.default_rng(seed).permutation(len(base.Z)), 10.0 ** (seed - 12)

    def changed(table):
        blocks = (
            table.Z[np.ix_(order, order)],
            table.F[order],
            table.L[:, order],
            table.M[:, order],
            table.T[:, order],
        )
        return iotxl.Table(*(unit * block for block in blocks), demand_labels=table.demand_labels)

    expected = changed(iotxl.update(base, **stated, method=method).table)
    result = iotxl.update(changed(base), **{name: unit * level[order] for name, level in stated.items()}, method=method)
    assert_same(result.table, expected, tolerance=1e-7)


@pytest.mark.slow
@methods
@seeds
def test_final_demand_alone_gives_the_leontief_model(method, seed):
    base = random_table(seed)
    f = base.final_demand * np.random.default_rng(seed).lognormal(0, 0.4, len(base.Z))
    table = iotxl.update(base, final_demand=f, method=method).table
    np.testing.assert_allclose(table.output, np.linalg.solve(np.eye(len(f)) - base.coefficients, f))
    np.testing.assert_allclose(table.coefficients, base.coefficients, atol=1e-12)
    np.testing.assert_allclose(table.L / table.output, base.L / base.output)


@pytest.mark.slow
@seeds
def test_joint_meets_consistent_levels_by_scaling_rows_and_columns(seed):
    base = random_table(seed)
    rng = np.random.default_rng(seed)
    stated = {name: level * rng.lognormal(0.2, 0.15, len(level)) for name, level in levels_of(base).items()}
    stated["final_demand"] *= sum(stated[name].sum() for name in list(stated)[1:]) / stated["final_demand"].sum()
    result = iotxl.update(base, **stated)
    assert result.adjustments == []
    for name, level in levels_of(result.table).items():
        np.testing.assert_allclose(level, stated[name], rtol=1e-12)
    Z = result.table.Z
    np.testing.assert_allclose(iotxl.ras(base.Z, Z.sum(axis=1), Z.sum(axis=0)).matrix, Z, rtol=1e-7)


@pytest.mark.slow
@seeds
def test_the_gap_goes_first_to_what_was_left_out(seed):
    base = random_table(seed)
    l = base.value_added * np.random.default_rng(seed).uniform(1.1, 1.3, len(base.Z))
    result = iotxl.update(base, final_demand=1.25 * base.final_demand, value_added=l)
    np.testing.assert_allclose(result.table.value_added, l)
    np.testing.assert_allclose(result.table.F, 1.25 * base.F)
    assert result.table.M.sum() + result.table.T.sum() == pytest.approx(1.25 * base.F.sum() - l.sum())
    assert {change.variable for change in result.adjustments} == {"Imports", "Taxes on products"}


def test_value_added_alone_moves_demand_with_it():
    base = random_table(3)
    l = base.value_added * np.linspace(1.1, 1.4, len(base.Z))
    result = iotxl.update(base, value_added=l)
    np.testing.assert_allclose(result.table.value_added, l)
    np.testing.assert_allclose(result.table.F.sum(axis=0) / base.F.sum(axis=0), l.sum() / base.gdp, rtol=0.05)
    assert result.warnings == []


def test_update_returns_its_warnings():
    base = random_table(3)
    (warning, *_) = iotxl.update(base, final_demand=1.3 * base.final_demand, gdp=1.1 * base.gdp).warnings
    assert warning.startswith("Imports had to move from")


def test_one_sectors_value_added_does_not_carry_the_whole_economy():
    base = random_table(3, 10)
    table = iotxl.update(base, value_added={"Branch 1": 1.5 * base.value_added[0]}).table
    assert table.output[0] == pytest.approx(1.5 * base.output[0])
    np.testing.assert_allclose(table.F[1:], base.F[1:])
    np.testing.assert_allclose(table.coefficients, base.coefficients, rtol=1e-8)


def test_fewer_imports_mean_more_domestic_inputs_where_value_added_is_left_out():
    base = random_table(3, 8)
    result = iotxl.update(base, final_demand=base.final_demand, imports=0.7 * base.M[0])
    assert result.adjustments == [] and (result.table.output > base.output).all()
    np.testing.assert_allclose(result.table.L / result.table.output, base.L / base.output)


def test_one_sectors_output_is_the_mixed_model():
    base = random_table(4, 6)
    A, x1 = base.coefficients, 1.4 * base.output[0]
    others = np.linalg.solve(np.eye(5) - A[1:, 1:], base.final_demand[1:] + A[1:, 0] * x1)
    np.testing.assert_allclose(iotxl.update(base, output={"Branch 1": x1}).table.output, [x1, *others])


@pytest.mark.parametrize(("side", "kept"), [("Value added", "final_demand"), ("final demand", "value_added")])
def test_reconcile_chooses_the_side_to_scale(side, kept):
    base = random_table(5)
    stated = levels_of(base) | {"final_demand": 1.05 * base.final_demand}
    result = iotxl.update(base, **stated, reconcile=side)
    np.testing.assert_allclose(levels_of(result.table)[kept], stated[kept])
    assert [(change.variable.lower(), change.sector) for change in result.adjustments] == [(side.lower(), "All")]


@methods
def test_a_sector_with_no_flows_is_adjusted_and_reported(method):
    base = iotxl.Table(
        [[10, 20, 0], [30, 10, 0], [0, 0, 0]], [70, 60, 5], [60, 70, 5], sectors=["a", "b", "Households"]
    )
    result = iotxl.update(base, final_demand=[77, 66, 7], value_added=[66, 78, 6], method=method)
    assert_balanced(result.table)
    assert any((c.sector, c.before, c.after) == ("Households", 6, pytest.approx(7)) for c in result.adjustments)


@methods
def test_two_economies_that_do_not_trade_cannot_lend_to_each_other(method):
    Z = np.kron(np.eye(2), [[10, 20], [20, 10]])
    result = iotxl.update(iotxl.Table(Z, [70] * 4, [70] * 4), [80, 80, 70, 70], [75] * 4, method=method)
    assert_balanced(result.table)
    assert result.table.value_added.reshape(2, 2).sum(axis=1) == pytest.approx([160, 140])
    assert len({change.sector for change in result.adjustments}) == 4


def test_a_sector_can_close():
    base = random_table(2, 6)
    table = iotxl.update(base, output={"Branch 2": 0}).table
    assert_balanced(table)
    assert not table.Z[1].any() and not table.Z[:, 1].any() and table.output[1] == 0


PAPER = dict(zip(("final_demand", "value_added", "imports", "output"), PAPER_TARGETS.values(), strict=True))


def test_paper_base_multipliers():
    np.testing.assert_allclose(iotxl.multipliers(paper_table())["output"], [1.10, 1.61, 1.76, 1.64, 1.36], atol=0.011)


def test_paper_step_2_does_not_give_its_printed_output():
    table = iotxl.update(paper_table(), **(PAPER | {"output": None}), method="hybrid").table
    np.testing.assert_allclose(table.output, [1294, 280, 205, 679, 1010], atol=1)


@methods
def test_paper_target_multipliers_follow_from_its_printed_output(method):
    table = iotxl.update(paper_table(), **PAPER, method=method).table
    np.testing.assert_allclose(table.output, PAPER["output"])
    np.testing.assert_allclose(iotxl.multipliers(table)["output"], [1.12, 1.63, 1.78, 1.66, 1.39], atol=0.015)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "jiont"}, 'Did you mean "joint"'),
        ({"imports": [1, 2]}, "imports has 2 numbers, but 5"),
        ({"output": {"Industry 9": 3}}, 'output: no sector is called "Industry 9"'),
        ({"output": [-1, 1, 1, 1, 1]}, 'negative for "Industry 1"'),
        ({"imports": [900] * 5}, "does not cover imports"),
        ({"final_demand": {"Industry 1": [1, 2]}}, "Industry 1 has 2 numbers"),
        ({"final_demand": [0] * 5}, "no output"),
    ],
)
def test_bad_levels(options, message):
    with pytest.raises(iotxl.IotxlError, match=message):
        iotxl.update(paper_table(), **options)


@pytest.mark.slow
def test_every_real_table_projects_under_steady_and_uneven_growth(tables):
    paths = sorted([*tables.glob("series/*/[12]*.csv"), *tables.glob("total-flows/*/[12]*.csv")])
    assert len(paths) > 200
    for number, path in enumerate(paths):
        base = iotxl.balance(iotxl.read_table(path)).table
        method = ("joint", "hybrid")[number % 2]
        assert_same(iotxl.update(base, final_demand=1.3 * base.final_demand, method=method).table, base, 1.3)
        uneven = base.value_added * np.random.default_rng(number).uniform(1.2, 1.4, len(base.Z))
        assert_balanced(iotxl.update(base, 1.3 * base.final_demand, uneven, method=method).table)


def test_beside_gdp_a_sector_whose_demand_turns_far_negative_sells_more_to_others():
    table = iotxl.Table([[0, 50], [0, 0]], F=[10, 200], L=[60, 150])
    with pytest.raises(iotxl.InfeasibleError, match="make output negative"):
        iotxl.update(table, final_demand=[-60, 200])
    result = iotxl.update(table, final_demand=[-60, 200], gdp=140)
    assert_balanced(result.table)
    assert result.table.final_demand.tolist() == pytest.approx([-60, 200]) and result.table.Z[0, 1] > 60
    assert result.warnings
