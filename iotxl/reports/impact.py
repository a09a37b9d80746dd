"""Sheets Impact results and Impact by sector."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from iotxl.engine.arrays import Array
from iotxl.engine.impact import PARTS
from iotxl.reports import charts
from iotxl.reports.figures import bar_chart, largest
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


def impact_sheets(
    impacts: Sequence[Impact],
    measures: Sequence[str],
    sectors: Sequence[str],
    base_year: int,
    units: str,
    notes: Sequence[str],
) -> list[Sheet]:
    parts = PARTS[: impacts[0].effects.shape[2]]

    def totals(page: Page) -> None:
        about = "Direct: the spending itself. Indirect: its supply chain. Induced: households spending their pay."
        page.title("Impact of spending", about, *notes, LIMITS, units=units)
        cases = [list(group) for _, group in groupby(impacts, lambda impact: (impact.case, impact.scenario))]
        chart_row = len(notes) + 4
        row = chart_row + charts.ROWS * len(cases[:_CHARTED_CASES])
        for case in cases:
            for when, some in _periods(case):
                spent, at_home = sum(i.spent for i in some), sum(i.effects[0, :, 0].sum() for i in some)
                page.put(
                    row,
                    0,
                    f"{case[0].case}, {case[0].scenario} {when}: {figure(spent)} spent, {figure(at_home)} at home",
                    "heading",
                )
                page.header(row + 1, ["Measure", *parts, "Total", f"On the {base_year} table", "Difference"])
                page.fit_header(row + 1, [f"On the {base_year} table"], 14)
                own, base = (np.sum([getattr(i, side) for i in some], axis=(0, 2)) for side in ("effects", "on_base"))
                for index, measure in enumerate(measures):
                    page.put(row + 2 + index, 0, measure)
                    _line(page, row + 2 + index, 1, own[index], base[index].sum())
                row += len(measures) + 3
        page.put(row, 0, "Figures behind the charts", "heading")
        drawn = []
        for case in cases[:_CHARTED_CASES]:
            for index in (0, 1):
                values = np.sum([impact.effects[index] for impact in case], axis=0)
                shown, title = (
                    largest(values),
                    f"{case[0].case} ({case[0].scenario}): {measures[index].lower()}, all years",
                )
                chart, row = bar_chart(
                    page,
                    row + 1,
                    title,
                    [sectors[i] for i in shown],
                    parts,
                    values[shown],
                    units,
                    amount_style(values),
                    stacked=True,
                )
                drawn.append(chart)
        charts.place(page, chart_row, drawn)
        page.widths(36, then=14, count=9)
        page.sheet.set_portrait()

    def by_sector(page: Page) -> None:
        page.title("Impact by sector", "Use the filters to pick a case, year or measure.", units=units)
        heads = [
            "Case",
            "Scenario",
            "Year",
            "Measure",
            "Sector",
            *parts,
            "Total",
            f"On the {base_year} table",
            "Difference",
        ]
        page.header(3, heads, left=5)
        page.fit_header(3, heads, 14)
        row = 3
        for impact in impacts:
            for index, measure in enumerate(measures):
                style = amount_style(impact.effects[index])
                for sector, own, base in zip(sectors, impact.effects[index], impact.on_base[index], strict=True):
                    row += 1
                    page.across(row, 0, [impact.case, impact.scenario, impact.year, measure, sector], "left")
                    _line(page, row, 5, own, base.sum(), style)
        page.sheet.autofilter(3, 0, row, len(heads) - 1)
        page.widths(
            label_width((i.case for i in impacts), 14),
            16,
            8,
            label_width(measures, 14),
            label_width(sectors),
            then=14,
            count=6,
        )
        page.freeze(4, 0)

    return [Sheet("Impact results", totals), Sheet("Impact by sector", by_sector)]


def _periods(case: Sequence[Impact]) -> Iterator[tuple[str, Sequence[Impact]]]:
    if len(case) > 1:
        yield f"{case[0].year} to {case[-1].year} together", case
    for impact in case:
        yield str(impact.year), [impact]


def _line(page: Page, row: int, column: int, parts: Array, on_base: float, style: str = "") -> None:
    """Parts, their live total, the same on the base table, and the difference."""
    style, total = style or amount_style(parts.sum()), column + len(parts)
    page.across(row, column, parts, style)
    page.formula(row, total, f"=SUM({cells(row, column, row, total - 1)})", parts.sum(), f"{style} total")
    page.across(row, total + 1, [on_base, on_base], style)
    if np.isfinite(on_base):
        page.formula(row, total + 2, f"={cell(row, total)}-{cell(row, total + 1)}", parts.sum() - on_base, style)
