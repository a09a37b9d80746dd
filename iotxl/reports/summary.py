"""The sheet that opens first: the economy and its sectors, in every scenario and year."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import ratio
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.adjustment import ALL
from iotxl.engine.tables.indicators import imports_of
from iotxl.reports import charts
from iotxl.reports.figures import CHARTED_SECTORS, Paths, bar_chart, largest, path_chart
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style
from iotxl.text import figure

_LARGE_SHARE, _LARGE_IN_GDP = 0.1, 0.001


def verdict(results: Sequence[Projected]) -> tuple[str, bool]:
    """One sentence on how far the results follow the assumptions, and whether they do so fully."""
    outcomes = [outcome for result in results for outcome in result.outcomes]
    missed = sum(not outcome.met for outcome in outcomes)
    adjusted = sum(len(result.adjustments) for result in results)
    if missed:
        return f"Every table balances, but {missed} of {len(outcomes)} assumptions were NOT met: see sheet Log.", False
    more = " Sheet Log shows what was adjusted to fit them." if adjusted else ""
    return f"Every table balances, and every assumption is met ({len(outcomes)} in all).{more}", True


def large_adjustments(results: Sequence[Projected]) -> list[str]:
    """A warning for each scenario and variable in which a figure had to move far enough to change the story."""
    worst: dict[tuple[str, str], tuple[float, str]] = {}
    for result in results:
        for change in result.adjustments:
            moved = abs(change.after - change.before)
            if not change.requested and moved > max(
                _LARGE_SHARE * abs(change.before), _LARGE_IN_GDP * result.table.gdp
            ):
                where = "" if change.sector == ALL else f" of {change.sector}"
                text = (
                    f"CHECK {result.name}: {change.variable}{where} had to move from {figure(change.before, 4)} to "
                    f"{figure(change.after, 4)} to balance the table."
                )
                subject = result.scenario, change.variable
                worst[subject] = max(worst.get(subject, (0, "")), (moved, text))
    strained = {result.scenario: result for result in reversed(results) if result.cautions}.values()
    return [text for _, text in worst.values()] + [f"CHECK {r.name}: {text}" for r in strained for text in r.cautions]


def yearly_growth(path: Sequence[Projected]) -> list[float]:
    """GDP growth per year over each window of a path that starts with the base."""
    factors = ((float(ratio(b.table.gdp, a.table.gdp)), b.year - a.year) for a, b in pairwise(path))
    return [factor ** (1 / years) - 1 if factor > 0 else np.nan for factor, years in factors]


def summary_sheet(
    base: Projected, paths: Paths, units: str, about: str, notes: Sequence[str], name: str = "Summary"
) -> Sheet:
    return Sheet(name, lambda page: _draw(page, base, paths, units, about, notes))


def _draw(page: Page, base: Projected, paths: Paths, units: str, about: str, notes: Sequence[str]) -> None:
    results = [base, *(result for path in paths for result in path)]
    sectors = base.table.sectors
    l, x, m, multipliers = (
        np.column_stack([measure(result.table) for result in results])
        for measure in (lambda t: t.value_added, lambda t: t.output, imports_of, output_multipliers)
    )
    amount = amount_style(x.sum(axis=0) / 10)
    total_flows = base.table.import_column is not None
    imports = "Imports, by product" if total_flows else "Imported inputs"
    page.title("Projected economy", about, units=units)
    sentence, clean = verdict(results[1:])
    if notes:
        more = f" Sheet Log has {len(notes) - 1} more." if len(notes) > 1 else ""
        sentence = f"{notes[0]}{more}" if clean else f"{sentence} {notes[0]}{more}"
    page.put(2, 0, sentence, "bold" if clean and not notes else "warning")
    page.header(3, ["Scenario", *(result.scenario for result in results)])
    page.header(4, ["Year", *(result.year for result in results)])

    growth = [np.nan, *(rate for path in paths for rate in yearly_growth([base, *path]))]
    headline = [
        ("GDP (total value added)", l.sum(axis=0), f"{amount} bold"),
        ("GDP growth per year", np.array(growth), "percent"),
        ("Output", x.sum(axis=0), amount),
        ("Final demand", np.array([result.table.F.sum() for result in results]), amount),
        (imports, m.sum(axis=0), amount),
        ("Import ratio (imports over output)", ratio(m.sum(axis=0), x.sum(axis=0)), "percent"),
        ("Output multiplier, weighted by output", ratio((multipliers * x).sum(axis=0), x.sum(axis=0)), "factor"),
    ]
    for row, (label, values, style) in enumerate(headline, 5):
        page.put(row, 0, label, "bold" if row == 5 else "text")
        page.across(row, 1, values, style)

    chart_row = 6 + len(headline)
    row = chart_row + 2 * charts.ROWS
    caveat = " (total flows: imported inputs are counted too)" if total_flows else ""
    for label, values, style in (
        ("Value added", l, amount),
        ("Output", x, amount),
        (imports, m, amount),
        ("Import ratio", ratio(m, x, np.nan), "percent"),
        (f"Output multiplier{caveat}", np.where(x == 0, np.nan, multipliers), "factor"),
        *(
            (name, values, amount_style(values))
            for name in base.table.satellites
            for values in [np.column_stack([result.table.satellites[name] for result in results])]
        ),
    ):
        page.across(row, 0, [label, *[None] * len(results)], "band")
        page.down(row + 1, 0, sectors)
        page.block(row + 1, 1, values, style)
        row += len(sectors) + 2

    page.put(row, 0, "Figures behind the charts", "heading")
    drawn = []
    for title, values, measure, style in (
        ("GDP", l.sum(axis=0), units, amount),
        ("Import ratio", headline[5][1], "Imports over output", "rate"),
    ):
        chart, row = path_chart(page, row + 1, title, base, paths, values, measure, style)
        drawn.append(chart)
    shown = np.cumsum([0, *map(len, paths)])[:5]
    top = largest(x[:, shown])
    which = "by sector" if len(sectors) <= CHARTED_SECTORS else f"of the {CHARTED_SECTORS} largest sectors"
    for title, values, measure, style in (
        ("Output", x, units, amount),
        ("Output multiplier", multipliers * (x != 0), "", "factor"),
    ):
        labels, names = [sectors[i] for i in top], [results[i].name for i in shown]
        chart, row = bar_chart(page, row + 1, f"{title} {which}", labels, names, values[top][:, shown], measure, style)
        drawn.append(chart)
    charts.place(page, chart_row, drawn)

    width = max(12.5, len(f"{x.sum(axis=0).max():,.0f}") + 4)
    page.widths(label_width(sectors, 38), then=width, count=max(len(results), 10))
    page.fit_header(3, [result.scenario for result in results], width + 3)
    page.sheet.set_portrait()
    page.sheet.freeze_panes(5, 0)
    page.sheet.repeat_rows(3, 4)
