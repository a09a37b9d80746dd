"""Sheet Comparison: scenarios side by side, and against the baseline."""

from collections.abc import Callable, Sequence

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.projection import Projected
from iotxl.engine.tables.indicators import imports_of
from iotxl.engine.tables.table import Table
from iotxl.reports import charts
from iotxl.reports.figures import Paths, bar_chart, largest, path_chart
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style

_CHARTED_SCENARIOS = 4


def comparison_sheet(base: Projected, paths: Paths, baseline: str, units: str) -> Sheet:
    return Sheet("Comparison", lambda page: _draw(page, base, paths, baseline, units))


def _draw(page: Page, base: Projected, paths: Paths, baseline: str, units: str) -> None:
    page.title(f"Scenarios against {baseline}", "n/a: a scenario has no table for that year.", units=units)
    tables = {path[0].scenario: {result.year: result.table for result in path} for path in paths}
    others = [name for name in tables if name != baseline]
    years = sorted({year for by_year in tables.values() for year in by_year})
    last = max(years, key=lambda year: (year in tables[baseline] and any(year in tables[o] for o in others), year))

    def figures(name: str, measure: Callable[[Table], Array], size: int, when: Sequence[int]) -> Array:
        return np.array([measure(tables[name][y]) if y in tables[name] else np.full(size, np.nan) for y in when])

    measures: dict[str, Callable[[Table], Array]] = {
        "GDP": lambda t: t.value_added,
        "Output": lambda t: t.output,
        "Imports": imports_of,
        **{name: lambda t, name=name: t.satellites[name] for name in base.table.satellites},
    }
    sectors, row = base.table.sectors, 3 + charts.ROWS
    for label, measure in measures.items():
        totals = {name: figures(name, measure, len(sectors), years).sum(axis=1) for name in tables}
        page.header(row, [label, *years])
        for row, (name, values, style) in enumerate(_lines(totals, baseline), row + 1):  # noqa: B020
            page.put(row, 0, name)
            page.across(row, 1, values, style)
        row += 2

    by_sector = {}
    for label in ("GDP", "Output"):
        by_sector[label] = {
            name: figures(name, measures[label], len(sectors), [last])[0]
            for name in tables
            if last in tables[name] or name == baseline
        }
        lines = _lines(by_sector[label], baseline)
        heads = [f"{'Value added' if label == 'GDP' else label} by sector, {last}", *(name for name, _, _ in lines)]
        page.header(row, heads)
        page.fit_header(row, heads[1:], 15)
        page.down(row + 1, 0, sectors)
        for column, (_, values, style) in enumerate(lines, 1):
            page.down(row + 1, column, values, style)
        row += len(sectors) + 2

    page.put(row, 0, "Figures behind the charts", "heading")
    gdp = np.array([base.table.gdp, *(result.table.gdp for path in paths for result in path)])
    paths_drawn, row = path_chart(page, row + 1, "GDP", base, paths, gdp, units, amount_style(gdp))
    drawn, added = [paths_drawn], by_sector["GDP"]
    if shown := [name for name in others if last in tables[name] and last in tables[baseline]][:_CHARTED_SCENARIOS]:
        gains = np.column_stack([added[name] - added[baseline] for name in shown])
        top, title = largest(gains), f"Value added in {last}: {shown[0] if len(shown) == 1 else 'each'} less {baseline}"
        drawn.append(
            bar_chart(page, row + 1, title, [sectors[i] for i in top], shown, gains[top], units, amount_style(gains))[0]
        )
    charts.place(page, 3, drawn)
    page.widths(
        label_width([*sectors, *(f"{name} less {baseline}, %" for name in others)], 38),
        then=15,
        count=max(3 * len(tables), len(years) + 1, 9),
    )
    page.sheet.set_portrait()


def _lines(values: dict[str, Array], baseline: str) -> list[tuple[str, Array, str]]:
    """Each scenario's figures, then their differences from the baseline's: as amounts, and as percentages."""
    style, reference = amount_style(np.array(list(values.values()))), values[baseline]
    differences = {f"{name} less {baseline}": own - reference for name, own in values.items() if name != baseline}
    return [
        *((name, own, style) for name, own in values.items()),
        *((name, difference, style) for name, difference in differences.items()),
        *(
            (f"{name}, %", ratio(difference, np.abs(reference), np.nan), "percent")
            for name, difference in differences.items()
        ),
    ]
