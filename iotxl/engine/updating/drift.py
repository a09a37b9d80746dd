"""Judging a path from its base: what has moved so far that an economist should look at it.

Everything is measured from the base year, so yearly steps give the same warnings as one long window.
"""

from dataclasses import dataclass, field

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.tables.adjustment import ALL, Adjustment
from iotxl.engine.tables.table import Table
from iotxl.engine.tables.totals import final_spending
from iotxl.engine.updating.window import Window
from iotxl.text import figure, listing, quoted

LARGE_ADJUSTMENT = 1.1  # a figure that had to move by a tenth changes the story
LARGE_OUTLET = 1.5  # an outlet is meant to move; by half, its market needs a second thought
SWOLLEN_COLUMN = 1.05  # a planner who typed a rate for a column would notice a third of a point a year in its total
SHARP_COEFFICIENTS = 1.5  # few sectors' trade with others, per unit of output, moves further in a decade
SHARP_SHARE = 1.8  # a column's share of GDP has nearly doubled or halved
SHARP_OUTPUT = 3.0  # a sector's output has trebled, or fallen to a third, relative to the economy's
MATERIAL = 1e-3  # of GDP: smaller amounts are in the Log, but raise no warning
_MATERIAL_FLOW = 1e-4  # of GDP, for one sector's flows

Warnings = dict[tuple[str, ...], str]  # by what they are about, so that a later year's can replace an earlier one's


@dataclass(frozen=True)
class Drift:
    """How far a path has moved since its `base`, in factors that multiply from step to step.

    `adjusted` is by variable and sector. `trade` holds each sector's purchases from other sectors, then its sales to
    them, over what the scenario's own coefficients would give. `stated` names the sectors and columns whose size the
    user chose, and which therefore need no warning. `swollen` is as in a `Window`.
    """

    base: Table
    adjusted: dict[tuple[str, str], float] = field(default_factory=dict)
    trade: Array | float = 1.0
    stated: frozenset[str] = frozenset()
    swollen: Array | float = 1.0

    def after(self, start: Table, window: Window, stated: set[str]) -> "Drift":
        """The drift after one more step, whose coefficients were meant to be those of `start`."""
        adjusted = dict(self.adjusted)
        for change in window.adjustments:
            if not change.requested:
                subject = change.variable, change.sector
                adjusted[subject] = adjusted.get(subject, 1.0) * float(ratio(change.after, change.before, np.inf))
        table = window.table
        growth = ratio(table.output, start.output)
        usual = np.array([start.Z.sum(axis=0) * growth, start.Z @ growth])
        trade = self.trade * ratio(_trade(table), usual, 1.0)
        return Drift(self.base, adjusted, trade, self.stated | stated, self.swollen * window.swollen)

    def warnings(self, window: Window) -> Warnings:
        table = window.table
        found: Warnings = {}
        if window.conflict:
            found["conflict",] = (
                f"{listing(window.conflict, 12)} cannot all hold. Sheet Log shows what gave way. Change or delete one."
            )
        found |= self._large_adjustments(window.adjustments, table)
        found |= self._swollen_columns(table)
        found |= self._sharp_trade(table)
        found |= self._sharp_columns(table)
        found |= self._sharp_sectors(table)
        return found

    def _large_adjustments(self, adjustments: list[Adjustment], table: Table) -> Warnings:
        """For each variable, the adjustment that has moved it furthest, and the other sectors that moved far."""
        by_variable: dict[str, list[tuple[float, Adjustment]]] = {}
        for change in adjustments:
            factor = self.adjusted.get((change.variable, change.sector), 1.0)
            unadjusted = float(ratio(change.after, factor, change.before)) if np.isfinite(factor) else 0.0
            is_outlet = change.variable in table.demand_labels and change.sector != ALL
            is_far = _is_beyond(factor, LARGE_OUTLET if is_outlet else LARGE_ADJUSTMENT)
            if not change.requested and is_far and abs(change.after - unadjusted) > MATERIAL * table.gdp:
                by_variable.setdefault(change.variable, []).append((unadjusted, change))
        found: Warnings = {}
        for variable, changes in by_variable.items():
            (unadjusted, worst), *others = sorted(changes, key=lambda pair: -abs(pair[1].after - pair[0]))
            where = "" if worst.sector == ALL else f" of {worst.sector}"
            move = f"from {figure(unadjusted, 4)} to {figure(worst.after, 4)}"
            text = f"{variable}{where} had to move {move}. {worst.reason}"
            if worst.sector != ALL and variable in table.demand_labels:
                text += " If another market is meant, or imports, name that as the Outlet."
            if others:
                text += f" It also moved far for {quoted(change.sector for _, change in others)}."
            found["adjusted", variable] = text
        return found

    def _swollen_columns(self, table: Table) -> Warnings:
        factors = np.broadcast_to(self.swollen, len(table.demand_labels))
        swollen = [
            f"{table.demand_labels[k]} ({factors[k] - 1:+.0%})"
            for k in np.flatnonzero(_is_beyond(factors, SWOLLEN_COLUMN)).tolist()
        ]
        if not swollen:
            return {}
        return {
            ("swollen",): f"outlets take {listing(swollen)} away from the totals that the rates of demand give. "
            "To keep a column's total, give it a row with Applies to at total. To accept this, name the Outlet."
        }

    def _sharp_trade(self, table: Table) -> Warnings:
        found: Warnings = {}
        factors = np.broadcast_to(self.trade, (2, len(table.sectors)))
        for verb, actual, factor in zip(("buy from", "sell to"), _trade(table), factors, strict=True):
            usual = ratio(actual, factor)
            gaps = np.abs(actual - usual) * _is_beyond(factor, SHARP_COEFFICIENTS) * (table.output != 0)
            if sharp := _largest_first(gaps, _MATERIAL_FLOW * table.gdp):
                i = sharp[0]
                found["trade", verb] = (
                    f'the assumptions make "{table.sectors[i]}" {verb} other sectors {figure(actual[i], 4)}, where '
                    f"unchanged coefficients would give {figure(usual[i], 4)}.{_also(table, sharp)} "
                    "Does its final demand fit?"
                )
        return found

    def _sharp_columns(self, table: Table) -> Warnings:
        before, after = (final_spending(one) for one in (self.base, table))
        factors = ratio(after / table.gdp, before / self.base.gdp, 1.0)
        found: Warnings = {}
        for k, label in enumerate(table.demand_labels):
            if _is_beyond(factors[k], SHARP_SHARE) and label not in self.stated:
                found["column", label] = (
                    f"{label} goes from {before[k] / self.base.gdp:.2%} of value added to {after[k] / table.gdp:.2%} "
                    f"({figure(before[k], 4)} to {figure(after[k], 4)}). If that is not meant, give it a row."
                )
        return found

    def _sharp_sectors(self, table: Table) -> Warnings:
        found: Warnings = {}
        is_unstated = np.array([sector not in self.stated for sector in table.sectors])
        x, usual = table.output, self.base.output * table.gdp / self.base.gdp
        gaps = np.abs(x - usual) * _is_beyond(ratio(x, usual, 1.0), SHARP_OUTPUT) * is_unstated
        if sharp := _largest_first(gaps, 0.0):
            i = sharp[0]
            found["output",] = (
                f'the output of "{table.sectors[i]}" goes from {figure(self.base.output[i], 4)} to {figure(x[i], 4)}, '
                f"far out of step with the economy.{_also(table, sharp)} Is that feasible?"
            )
        for label, was, now in zip(table.value_added_labels, self.base.L, table.L, strict=True):
            if turned := _largest_first(-now * (was > 0), 1e-9 * table.gdp):
                found["negative", label] = f"{label} turns negative in {quoted(table.sectors[i] for i in turned)}."
        return found


def _trade(table: Table) -> Array:
    return np.array([table.output - table.primary_inputs, table.sales - table.final_demand])


def _is_beyond(factor: Array | float, limit: float) -> Array:
    return np.asarray((factor > limit) | (factor < 1 / limit))


def _largest_first(gaps: Array, least: float) -> list[int]:
    return [i for i in np.argsort(-gaps).tolist() if gaps[i] > least]


def _also(table: Table, sharp: list[int]) -> str:
    return f" So too for {quoted((table.sectors[i] for i in sharp[1:]), 40)}." if sharp[1:] else ""
