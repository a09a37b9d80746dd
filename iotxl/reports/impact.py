"""Sheets Impact results and Impact by sector."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from iotxl.engine.analysis.impact import BUYER, DIRECT, PARTS
from iotxl.engine.arrays import Array
from iotxl.engine.tables.variables import IMPORTS, OUTPUT, TAXES, VALUE_ADDED
from iotxl.reports import charts
from iotxl.reports.figures import largest_stacks
from iotxl.reports.multipliers import LIMITS
from iotxl.reports.page import Page, cell, cells, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style
from iotxl.text import figure, listing

_CHARTED_CASES = 3
_WIDTH = 14
_DIGITS = 4  # in a heading; the cells below it have them all
_ONE_DECIMAL = 100  # the smallest amount that `amount_style` shows to one decimal, which suits any total above 1
Effects = dict[str, Array]


@dataclass(frozen=True)
class Impact:
    """One case in one period, with effects as from `impact_of`. `on_base` is None if the base cannot take it."""

    case: str
    scenario: str
    year: int | str
    spent: float
    effects: Effects
    on_base: Effects | None

    def totals_on_base(self, measure: str) -> Array:
        """For each sector and the buyer."""
        own = self.effects[measure]
        if self.on_base is None:
            return np.full(len(own), np.nan)
        return self.on_base.get(measure, np.zeros(own.shape)).sum(axis=1)


@dataclass(frozen=True)
class ImpactSheets:
    """`impacts` come case by case, and year by year within a case."""

    impacts: Sequence[Impact]
    sectors: Sequence[str]
    base_year: int
    units: str
    notes: Sequence[str]

    def sheets(self) -> list[Sheet]:
        return [Sheet("Impact results", self._totals), Sheet("Impact by sector", self._by_sector)]

    @property
    def _parts(self) -> tuple[str, ...]:
        return PARTS[: self.impacts[0].effects[OUTPUT].shape[1]]

    @property
    def _heads(self) -> list[str]:
        return [*self._parts, "Total", f"On the {self.base_year} table", "Difference"]

    def _totals(self, page: Page) -> None:
        about = "Direct: the spending itself. Indirect: its supply chain. Induced: households spending their pay."
        page.title("Impact of spending", about, *self.notes, LIMITS, units=self.units)
        cases = [list(years) for _, years in groupby(self.impacts, lambda impact: (impact.case, impact.scenario))]
        charted = cases[:_CHARTED_CASES]
        chart_row = len(self.notes) + 4
        row = chart_row + charts.ROWS * len(charted)
        for case in cases:
            for period in _periods(case):
                row = self._period(page, row, period)
        page.put(row, 0, "Figures behind the charts", "heading")
        drawn = []
        for case in charted:
            pair, row = self._charts(page, row, _together(case))
            drawn += pair
        charts.place(page, chart_row, drawn)
        measures = [measure for impact in self.impacts for measure in impact.effects]
        page.widths(label_width(measures, 36), then=_WIDTH, count=9)
        page.sheet.set_portrait()

    def _charts(self, page: Page, row: int, impact: Impact) -> tuple[list[object], int]:
        knock_on = impact.effects[OUTPUT].copy()
        knock_on[:, DIRECT] = 0  # it is only the spending again, and would dwarf the rest
        subjects = {
            "value added": (self._parts, impact.effects[VALUE_ADDED]),
            "knock-on output": (("Direct (not shown)", *self._parts[1:]), knock_on),
        }
        drawn = []
        for subject, (parts, values) in subjects.items():
            title = f"{impact.case} ({impact.scenario}): {subject}, all years"
            by_sector = values[: len(self.sectors)]
            page.fit_header(row + 1, parts, _WIDTH)
            chart, row = largest_stacks(page, row + 1, title, self.sectors, parts, by_sector, self.units)
            drawn.append(chart)
        return drawn, row

    def _period(self, page: Page, row: int, impact: Impact) -> int:
        page.put(row, 0, f"{impact.case}, {impact.scenario} {impact.year}: {_where_it_goes(impact)}", "heading")
        page.header(row + 1, ["Measure", *self._heads])
        page.fit_header(row + 1, self._heads, _WIDTH)
        row += 2
        for measure, effects in impact.effects.items():
            size = abs(effects.sum())
            if size >= 1:
                size = max(size, _ONE_DECIMAL)
            page.put(row, 0, measure)
            _line(page, row, 1, effects.sum(axis=0), impact.totals_on_base(measure).sum(), amount_style(size))
            row += 1
        return row + 1

    def _by_sector(self, page: Page) -> None:
        about = "Use the filters to pick a case, year or measure. Sheet Impact results says what each measure means."
        own = "Households' own imports, taxes and emissions are induced, and stand with the sector that pays them."
        page.title("Impact by sector", about, own, units=self.units)
        labels = ["Case", "Scenario", "Year", "Measure", "Sector"]
        heads = [*labels, *self._heads]
        top = row = 3
        page.header(top, heads, left=len(labels))
        page.fit_header(top, heads, _WIDTH)
        for impact in self.impacts:
            for measure, effects in impact.effects.items():
                style = amount_style(effects)
                names = [*self.sectors]
                if effects[-1].any():
                    names.append(BUYER)
                for name, parts, on_base in zip(names, effects, impact.totals_on_base(measure), strict=False):
                    row += 1
                    page.across(row, 0, [impact.case, impact.scenario, impact.year, measure, name], "left")
                    _line(page, row, len(labels), parts, on_base, style)
        page.sheet.autofilter(top, 0, row, len(heads) - 1)
        case_width = label_width((impact.case for impact in self.impacts), _WIDTH)
        measure_width = label_width((measure for impact in self.impacts for measure in impact.effects), _WIDTH)
        page.widths(case_width, 16, 8, measure_width, label_width(self.sectors), then=_WIDTH, count=6)
        page.freeze(top + 1, 0)


def _where_it_goes(impact: Impact) -> str:
    uses = [f"{figure(impact.effects[OUTPUT][:, DIRECT].sum(), _DIGITS)} at home"]
    for measure, words in ((IMPORTS, "on imports"), (TAXES, "in taxes")):
        if measure in impact.effects and (paid := impact.effects[measure][-1, DIRECT]):
            uses.append(f"{figure(paid, _DIGITS)} {words}")
    return f"{figure(impact.spent)} spent, {listing(uses)}"


def _periods(case: Sequence[Impact]) -> Iterator[Impact]:
    if len(case) > 1:
        yield _together(case)
    yield from case


def _together(case: Sequence[Impact]) -> Impact:
    """All the years of a case, added up."""
    known = [impact.on_base for impact in case if impact.on_base is not None]
    return replace(
        case[0],
        year=f"{case[0].year} to {case[-1].year} together",
        spent=sum(impact.spent for impact in case),
        effects=_added([impact.effects for impact in case]),
        on_base=_added(known) if len(known) == len(case) else None,
    )


def _added(years: Sequence[Effects]) -> Effects:
    total: Effects = {}
    for effects in years:
        for measure, values in effects.items():
            total[measure] = total.get(measure, 0.0) + values
    return total


def _line(page: Page, row: int, column: int, parts: Array, on_base: float, style: str) -> None:
    """Parts, their live total, the same on the base table, and the difference."""
    total = column + len(parts)
    page.across(row, column, parts, style)
    page.formula(row, total, f"=SUM({cells(row, column, row, total - 1)})", parts.sum(), f"{style} total")
    page.put(row, total + 1, on_base, style)
    if np.isfinite(on_base):
        page.formula(row, total + 2, f"={cell(row, total)}-{cell(row, total + 1)}", parts.sum() - on_base, style)
    else:
        page.put(row, total + 2, np.nan, style)
