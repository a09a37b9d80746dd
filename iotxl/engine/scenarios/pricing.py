"""A step in which prices move. Purchases respond to prices, and prices follow costs, until the two agree."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from iotxl import labels
from iotxl.engine.arrays import Array, ratio
from iotxl.engine.prices.terms import Terms
from iotxl.engine.prices.valuation import Valuation
from iotxl.engine.scenarios.price_rows import PriceRows, change_in_jobs_per_pay
from iotxl.engine.scenarios.response import Response, Shifted
from iotxl.engine.scenarios.scenario import Scenario
from iotxl.engine.scenarios.solving import EXACTLY, Solved
from iotxl.engine.scenarios.step import Step
from iotxl.engine.solvers.fixed_point import settle
from iotxl.engine.tables.table import Table
from iotxl.engine.updating.drift import MATERIAL, Warnings
from iotxl.errors import InfeasibleError
from iotxl.text import listing, quoted

_NOTICEABLE = 0.005  # a change in a price that shows in a whole percentage


@dataclass(frozen=True)
class Prices:
    """What a scenario carries from step to step about its prices. Without `terms` they are the base year's."""

    terms: Terms | None = None
    jobs_per_pay: Array = field(default_factory=lambda: np.ones(1))
    shifted: Shifted = field(default_factory=Shifted)


@dataclass(frozen=True)
class Priced:
    solved: Solved
    prices: Prices
    warnings: Warnings


def solve_with_prices(scenario: Scenario, step: Step, prices: Prices, solve: Callable[[Step], Solved]) -> Priced:
    """Solve a step from the `prices` at its start. A scenario that states no price is solved just once."""
    if not any(row.variable.is_price for row in scenario.assumptions):
        return Priced(solve(step), prices, {})
    before = Valuation(step.before, prices.terms)
    stated = [row for row in step.rows if row.variable.is_price]
    rows = PriceRows(stated, before, prices.jobs_per_pay, (step.start, step.end))
    warnings: Warnings = {}
    if scenario.elasticities:
        response = Response(scenario.elasticities, step.growing, step.stated_totals(), prices.shifted)
        solved, valued, shifted = _settled(scenario, step, rows, response, solve)
        for row in response.idle(valued.table):
            why = "The table has no such purchase, or a stated total fixes it."
            warnings["no effect", row.source] = f"the elasticity in {row.source} has no effect. {why}"
    else:
        solved, shifted = solve(step), prices.shifted
        valued = rows.valued(solved.window.table)

    jobs_per_pay = prices.jobs_per_pay * change_in_jobs_per_pay(step.before, valued.table)
    solved = replace(solved, outcomes=solved.outcomes + rows.outcomes(valued))
    warnings |= _losses(valued) | _dearer_exports(rows, valued)
    return Priced(solved, Prices(valued.terms, jobs_per_pay, shifted), warnings)


def _settled(
    scenario: Scenario, step: Step, rows: PriceRows, response: Response, solve: Callable[[Step], Solved]
) -> tuple[Solved, Valuation, Shifted]:
    def attempt(point: Array) -> tuple[Array, tuple[Solved, Valuation, Shifted, Array]]:
        solved = solve(step if point is response.start else step.starting_from(response.applied(point)))
        valued = rows.valued(solved.window.table)
        called_for, shifted = response.to_prices(rows.before, valued, point, solved.switched)
        return called_for, (solved, valued, shifted, point)

    (solved, valued, shifted, point), has_settled = settle(attempt, response.start, response.start, EXACTLY)
    if not has_settled:
        raise InfeasibleError(
            f"Prices and purchases do not settle at the elasticities in "
            f"{listing(row.source for row in scenario.elasticities)}. Make them, or the changes of price, smaller."
        )
    window = solved.window
    window = replace(window, adjustments=response.adjustments(window.table, point) + window.adjustments)
    return replace(solved, window=window), valued, shifted


def _losses(valued: Valuation) -> Warnings:
    """A price that is held below costs can turn a row of value added negative."""
    table = valued.table
    found: Warnings = {}
    for label, real, current in zip(table.value_added_labels, table.L, valued.current.L, strict=True):
        turned = np.flatnonzero((real > 0) & (current < 0))
        if turned.size:
            found["loss", label] = (
                f"at current prices, {label} is negative in {quoted(table.sectors[i] for i in turned)}: the price "
                "that is set does not cover costs. Raise it, or send the difference to taxes, as a subsidy."
            )
    return found


def _dearer_exports(rows: PriceRows, valued: Valuation) -> Warnings:
    """A reform of prices at home also moves export prices, through costs, unless a row holds them."""
    table = valued.table
    exports = labels.EXPORTS.among(table.demand_labels)
    amounts = _exports(table, exports)
    changes = ratio(_exports(valued.current, exports), amounts, 1.0) - 1
    is_notable = (np.abs(changes) > _NOTICEABLE) & (np.abs(changes * amounts) > MATERIAL * table.gdp)
    moved = [f'"{table.sectors[i]}" by {changes[i]:+.1%}' for i in rows.unpriced_exports(exports) if is_notable[i]]
    if not moved:
        return {}
    return {
        ("export prices",): f"export prices follow costs, and move for {listing(moved)}. If world markets set them, "
        f'add a row of Price with the Buyer "{table.demand_labels[exports[0]]}".'
    }


def _exports(table: Table, columns: list[int]) -> Array:
    return np.asarray(table.F[:, columns].sum(axis=1))
