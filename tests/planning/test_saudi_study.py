"""The study of docs/saudi-study.md, from the published file to the results workbook."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import iotxl
from tests.planning.planner import column, gdp
from tests.planning.saudi_study import write_study
from tests.support import assert_balanced, run

PAGE = Path(__file__).parents[2] / "docs" / "saudi-study.md"


@pytest.mark.slow
def test_the_saudi_study(tables, tmp_path, capsys):
    model = write_study(tables / "complete/SAU/2015.csv", tmp_path / "saudi.xlsx")
    status, out, error = run(capsys, "project", model)
    assert status == 0 and "every assumption is met" in out and "CHECK" not in out, out + error
    results = tmp_path / "saudi_results.xlsx"
    names = ("Base 2015", "Baseline 2030", "Vision 2030", "Reform 2030", "Reform 2030 current")
    base, baseline, vision, reform, current = every = [iotxl.read_table(results, name) for name in names]
    for table in every:
        assert_balanced(table)
    crude, fuel, exports = 1, 8, base.demand_labels.index("EXPO")
    non_oil = ~np.isin(vision.sectors, ["D05T06", "D19"])
    private = non_oil & ~np.isin(vision.sectors, ["D84", "D85", "D86T88"])

    # Capacity fixes oil, so what the economy uses at home is not exported.
    capacity = base.output[crude] * 1.01**10 * 1.005**5
    assert [table.output[crude] for table in (baseline, vision, reform)] == pytest.approx([capacity] * 3)
    assert vision.F[crude, exports] < reform.F[crude, exports] < baseline.F[crude, exports]
    assert column(baseline, "HFCE") == pytest.approx(column(base, "HFCE") * 1.03**15)

    assert vision.value_added[private].sum() / vision.gdp == pytest.approx(0.65)
    assert vision.F[non_oil, exports].sum() / vision.value_added[non_oil].sum() == pytest.approx(0.2)
    assert vision.Z[:, crude].sum() / (vision.Z[:, crude].sum() + vision.M[0, crude]) == pytest.approx(0.95)
    assert column(vision, "CONS_NONRES") == pytest.approx(column(base, "CONS_NONRES") * 1.08**5 * 1.1**10)
    assert (*vision.output[-2:], vision.Z[-2].sum()) == pytest.approx((12_000, 10_000, 7_200))

    def used_at_home(table):
        away = [table.demand_labels.index(label) for label in ("EXPO", "CONS_ABR")]
        abroad = (table.F + table.FM)[fuel, away].sum()
        return table.output[fuel] + table.import_matrix[fuel].sum() + table.FM[fuel].sum() - abroad

    # The page quotes these figures.
    page = PAGE.read_text(encoding="utf-8")
    for table in (base, baseline, vision, reform):
        for amount in (gdp(table), table.accounts()["Imports"], table.F[crude, exports], used_at_home(table)):
            assert f"{amount / 1000:,.1f}" in page
    assert f"{current.accounts()['Taxes on products'] / 1000:.1f}" in page
    assert f"{100 * column(current, 'HFCE') / column(reform, 'HFCE'):.1f}" in page
    assert "Targets" in openpyxl.load_workbook(results, read_only=True).sheetnames
