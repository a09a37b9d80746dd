"""Dropping an inherited row, and seeking several goals at once."""

import numpy as np
import pytest

from iotxl.engine.scenarios.projection import Projector
from tests.prices.economy import close, economy, plan, targets
from tests.support import assert_same

CHILD = {"Scenarios": [["Scenario", "Inherits from"], ["B", "A"]]}
STEADY = ["Final demand", "All", "per period", "20%"]
GDP = ["GDP", "All", "per period", "20%"]
MORE_EXPORTS = ["Exports", "Goods", "level", 120]


def test_an_inherited_gdp_gets_a_warning(project):
    result = project({"Growth A": plan(STEADY, GDP), "Growth B": plan(MORE_EXPORTS)} | CHILD)["B 2020"]
    close(result.table.accounts()["GDP"], 1.2 * 495)
    assert "GDP is inherited from Growth A!D3" in result.cautions[-1]


def test_free_drops_an_inherited_row(project):
    sheets = {
        "Growth A": plan(STEADY, GDP, ["Price", "Fuel", "level", 150]),
        "Growth B": plan(MORE_EXPORTS, ["GDP", "All", None, "Free"], ["Price", "Fuel", "level", "free"]),
        "Growth C": plan(STEADY, MORE_EXPORTS),
    }
    results = project(sheets | CHILD)
    freed = results["B 2020"]
    assert_same(freed.table, results["C 2020"].table)
    assert not freed.valued.has_moved
    assert not freed.cautions
    notes = [(one.result, one.note) for one in freed.outcomes if one.unit == "free"]
    assert notes == [("Met", "Drops Growth A!D3."), ("Met", "Drops Growth A!D4.")]


def test_free_with_nothing_to_drop_has_no_effect(project):
    result = project({"Growth A": plan(STEADY, ["GDP", "All", None, "free"])})["A 2020"]
    assert_same(result.table, economy(), scale=1.2)
    assert "has no effect" in result.cautions[0]


@pytest.mark.slow
def test_goals_that_interact_are_met_together_in_few_projections(project, monkeypatch):
    table = economy()
    wanted = np.linalg.solve(np.eye(3) - table.coefficients, table.final_demand + np.array([0, 35, 40]))
    sheets = {
        "Growth A": plan(["Final demand", "All", "per year", "0%"]),
        "Policy targets": targets(
            ["Power", "Output", "Power", None, None, "exactly", wanted[1]],
            ["Fuel", "Output", "Fuel", None, None, "exactly", wanted[0]],
        ),
        "Goal seek": [
            ["Scenario", "Target", "Year", "Variable", "Sector", "Unit"],
            ["A", "Power", 2020, "Households", "Power", "per period"],
            ["A", "Fuel", 2020, "Exports", "Goods", "per period"],
        ],
    }
    calls, run = [], Projector.run
    monkeypatch.setattr(Projector, "run", lambda *given, **named: calls.append(1) or run(*given, **named))
    table = project(sheets)["A 2020"].table
    np.testing.assert_allclose(table.output, wanted, rtol=1e-8)
    assert len(calls) < 50
