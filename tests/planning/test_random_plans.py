"""Seeded planners' scenarios on real tables: whatever moves far is named, and restating a result changes nothing."""

import numpy as np
import pytest

import iotxl
from tests.planning.planner import all_met, gdp, plan, random_plan
from tests.support import assert_same, column_totals, complete_table

FILES = [
    *(f"complete/{country}/2015.csv" for country in ("SAU", "DEU", "IND", "SGP", "PER", "IRL", "TUN", "NZL")),
    "series/wiod2016_IND/2014.csv",
    "series/bea2021_USA/2019.csv",
    "series/scotgov_SCO/2019.csv",
    "total-flows/oecd2021_CHN/2018.csv",
]
YEARS = (2020, 2025)


def real_table(tables, seed):
    return iotxl.balance(iotxl.read_table(tables / FILES[seed % len(FILES)]), force=True).table


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(48))
def test_nothing_moves_far_without_a_warning_that_names_it(projected, tables, seed):
    base = real_table(tables, seed)
    groups, rows = random_plan(np.random.default_rng(seed), base, YEARS)
    results = projected({"Groups": groups, "Growth A": plan(*rows, years=YEARS)}, table=base)
    table = results["A 2025"].table
    warnings = " ".join(text for result in results.values() for text in result.cautions)

    for block in ("Z", "F", "M", "FM"):
        before, after = getattr(base, block), getattr(table, block)
        assert (after * np.sign(before) >= 0).all() and not after[before == 0].any(), block
    growth = gdp(table) / gdp(base)
    for i in np.flatnonzero(table.output > 4 * growth * base.output):
        assert f'"{base.sectors[i]}"' in warnings
    for i in np.flatnonzero(table.Z.sum(axis=0) > 3 * base.coefficients.sum(axis=0) * table.output + 1e-3 * table.gdp):
        assert f'"{base.sectors[i]}"' in warnings
    named = {row[0] for row in rows if row[1] == "All"}
    for label, before, after in zip(base.demand_labels, column_totals(base), column_totals(table), strict=True):
        if before and label not in named and not 0.5 < after / before / growth < 2:
            assert label in warnings
    assert all(map(all_met, results.values())) or "cannot all hold" in warnings or "has no effect" in warnings
    accounts = table.accounts()
    assert accounts["GDP by expenditure"] == pytest.approx(accounts["GDP by production"])


def totals_of(table, groups):
    """Every kind of total that a growth sheet can state, worked out from the table's blocks."""
    first = [table.sectors.index(sector) for name, sector in groups[1:] if name == "First"]
    other = table.sectors.index(groups[-1][1]) - 1
    other = other if table.output[other] else first[0]
    largest = int(column_totals(table).argmax())
    uses = [k for k in range(len(table.demand_labels)) if not (table.is_complete and k in table.import_columns)]
    imports = table.M.sum() + table.FM.sum() - table.F[:, table.import_columns].sum()
    return [
        ["GDP", "All", table.gdp + table.is_complete * (table.T.sum() + table.FT.sum())],
        ["Imports", "All", imports],
        ["Taxes on products", "All", table.T.sum() + table.FT.sum()],
        ["Output", "All", table.output.sum()],
        ["Value added", "All", table.gdp],
        ["Final demand", "All", column_totals(table)[uses].sum()],
        [table.demand_labels[largest], "All", column_totals(table)[largest]],
        [table.demand_labels[largest], "First", table.F[first, largest].sum()],
        ["Final demand", table.sectors[other], table.final_demand[other]],
        ["GDP", "First", table.value_added[first].sum()],
        ["Output", "First", table.output[first].sum()],
        ["Output", table.sectors[other], table.output[other]],
        ["Value added", table.sectors[other], table.value_added[other]],
        [table.value_added_labels[0], "First", table.L[0, first].sum()],
    ]


def assert_restating_changes_nothing(projected, base, seed, count, settings=None):
    rng = np.random.default_rng(seed)
    groups, rows = random_plan(rng, base, (2020,))
    first = projected({"Groups": groups, "Growth A": plan(*rows)}, settings, base)["A 2020"]
    totals = [[variable, sector, "level", float(level)] for variable, sector, level in totals_of(first.table, groups)]
    chosen = [totals[i] for i in rng.permutation(len(totals))[:count]]
    for restated in ([row] for row in chosen) if count > 3 else [chosen]:
        place = rng.integers(len(rows) + 1) if len(restated) == 1 else len(rows)
        again = projected({"Groups": groups, "Growth A": plan(*rows[:place], *restated, *rows[place:])}, settings, base)
        assert_same(again["A 2020"].table, first.table, tolerance=1e-7)
        assert all_met(again["A 2020"]) == all_met(first)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_restating_each_kind_of_total_changes_nothing(projected, seed):
    assert_restating_changes_nothing(projected, complete_table(seed, 9), seed, count=99)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_restating_three_totals_at_once_changes_nothing_on_real_tables(projected, tables, seed):
    assert_restating_changes_nothing(projected, real_table(tables, seed), seed, count=3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_restating_changes_nothing_in_yearly_steps(projected, seed):
    assert_restating_changes_nothing(projected, complete_table(seed, 9), seed, 1, {"Steps": "yearly"})


def test_a_figure_restated_to_four_digits_moves_no_more_than_its_rounding(projected, whole):
    rows = [["Consumption", "All", "per year", 0.03], ["Output", "Branch 2", "per year", 0.05]]
    first = projected({"Growth A": plan(*rows)}, table=whole)["A 2020"].table
    level = float(f"{gdp(first):.4g}")
    again = projected({"Growth A": plan(*rows, ["GDP", "All", "level", level])}, table=whole)["A 2020"]
    assert gdp(again.table) == pytest.approx(level) and all_met(again)
    assert_same(again.table, first, tolerance=5e-3)
