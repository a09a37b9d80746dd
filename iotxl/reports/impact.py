"""Sheets Impact results and Impact by sector."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from iotxl.engine.analysis.impact import PARTS
from iotxl.engine.arrays import Array
from iotxl.reports import charts
from iotxl.reports.figures import largest_stacks
from iotxl.reports.multipliers import LIMITS
from iotxl.reports.page import Page, cell, cells, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style
from iotxl.text import figure

_CHARTED_CASES = 3


@dataclass(frozen=True)
class Impact:
    """One case in one year. Effects run by measure, sector and part; `on_base` is NaN if the base cannot take them."""

    case: str
    scenario: str
    year: int
    spent: float
    effects: Array
    on_base: Array


@dataclass(frozen=True)
class ImpactSheets:
    """`impacts` come case by case, and year by year within a case."""

    impacts: Sequence[Impact]
    measures: Sequence[str]
    sectors: Sequence[str]
    base_year: int
    units: str
    notes: Sequence[str]

    def sheets(self) -> list[Sheet]:
        return [Sheet("Impact results", self._totals), Sheet("Impact by sector", self._by_sector)]

    @property
    def _parts(self) -> tuple[str, ...]:
        return PARTS[: self.impacts[0].effects.shape[2]]

    @property
    def _heads(self) -> list[str]:
        return [*self._parts, "Total", f"On the {self.base_year} table", "Difference"]

    def _totals(self, page: Page) -> None:
        about = "Direct: the spending itself. Indirect: its supply chain. Induced: households spending their pay."
        page.title("Impact of spending", about, *self.notes, LIMITS, units=self.units)
        cases = [list(group) for _, group in groupby(self.impacts, lambda impact: (impact.case, impact.scenario))]
        chart_row = len(self.notes) + 4
        row = chart_row + charts.ROWS * len(cases[:_CHARTED_CASES])
        for when, some in (period for case in cases for period in _periods(case)):
            row = self._period(page, row, when, some)
        page.put(row, 0, "Figures behind the charts", "heading")
        drawn = []
        for case in cases[:_CHARTED_CASES]:
            effects, name = np.sum([impact.effects for impact in case], axis=0), f"{case[0].case} ({case[0].scenario})"
            # Direct output is only the spending again, and would dwarf the rest.
            knock_on = ("Direct (not shown)", *self._parts[1:]), effects[0] * (np.arange(len(self._parts)) > 0)
            for what, (parts, values) in {
                "value added": (self._parts, effects[1]),
                "knock-on output": knock_on,
            }.items():
                title = f"{name}: {what}, all years"
                chart, row = largest_stacks(page, row + 1, title, self.sectors, parts, values, self.units)
                drawn.append(chart)
        charts.place(page, chart_row, drawn)
        page.widths(36, then=14, count=9)
        page.sheet.set_portrait()

    def _period(self, page: Page, row: int, when: str, some: Sequence[Impact]) -> int:
        own, base = (np.sum(sides, axis=(0, 2)) for sides in ([i.effects for i in some], [i.on_base for i in some]))
        spent = f"{figure(sum(impact.spent for impact in some))} spent, {figure(own[0, 0])} at home"
        page.put(row, 0, f"{some[0].case}, {some[0].scenario} {when}: {spent}", "heading")
        page.header(row + 1, ["Measure", *self._heads])
        page.fit_header(row + 1, self._heads, 14)
        for index, measure in enumerate(self.measures):
            page.put(row + 2 + index, 0, measure)
            size = abs(own[index].sum())
            style = amount_style(size if size < 1 else max(size, 100))
            _line(page, row + 2 + index, 1, own[index], base[index].sum(), style)
        return row + len(self.measures) + 3

    def _by_sector(self, page: Page) -> None:
        page.title("Impact by sector", "Use the filters to pick a case, year or measure.", units=self.units)
        heads, row = ["Case", "Scenario", "Year", "Measure", "Sector", *self._heads], 3
        page.header(row, heads, left=5)
        page.fit_header(row, heads, 14)
        for impact in self.impacts:
            for measure, effects, on_base in zip(self.measures, impact.effects, impact.on_base, strict=True):
                for sector, own, base in zip(self.sectors, effects, on_base, strict=True):
                    row += 1
                    page.across(row, 0, [impact.case, impact.scenario, impact.year, measure, sector], "left")
                    _line(page, row, 5, own, base.sum(), amount_style(effects))
        page.sheet.autofilter(3, 0, row, len(heads) - 1)
        cases, measures = label_width((impact.case for impact in self.impacts), 14), label_width(self.measures, 14)
        page.widths(cases, 16, 8, measures, label_width(self.sectors), then=14, count=6)
        page.freeze(4, 0)


def _periods(case: Sequence[Impact]) -> Iterator[tuple[str, Sequence[Impact]]]:
    if len(case) > 1:
        yield f"{case[0].year} to {case[-1].year} together", case
    for impact in case:
        yield str(impact.year), [impact]


def _line(page: Page, row: int, column: int, parts: Array, on_base: float, style: str) -> None:
    """Parts, their live total, the same on the base table, and the difference."""
    total = column + len(parts)
    page.across(row, column, parts, style)
    page.formula(row, total, f"=SUM({cells(row, column, row, total - 1)})", parts.sum(), f"{style} total")
    page.across(row, total + 1, [on_base, on_base], style)
    if np.isfinite(on_base):
        page.formula(row, total + 2, f"={cell(row, total)}-{cell(row, total + 1)}", parts.sum() - on_base, style)
