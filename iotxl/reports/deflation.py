"""Sheet Deflation: GDP and value added at current and at constant prices, and the prices that they imply."""

from collections.abc import Mapping, Sequence

import numpy as np

from iotxl.codes import shown
from iotxl.engine.arrays import ratio
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style

_HEADLINES = ("GDP", "Value added", "Taxes on products", "Exports", "Imports")
_INDEX_STYLE = "amount1"


def deflation_sheet(
    to_year: int,
    current: Mapping[int, Table],
    real: Mapping[int, Table],
    adjustments: Mapping[int, Sequence[Adjustment]],
    units: str,
    notes: Sequence[str],
) -> Sheet:
    """`adjustments` are those that balanced each table before it was deflated."""
    years = list(current)

    def draw(page: Page) -> None:
        about = "Real value added is deflated output less deflated inputs, so it bears every error in the indices."
        page.title(f"Deflation to {to_year} prices", about, *notes, units=units)
        row = len(notes) + 3
        headlines = [[_headlines(table) for table in side.values()] for side in (current, real)]
        row = _comparison(page, row, "The economy", to_year, years, *headlines)
        by_sector = [[_value_added(table) for table in side.values()] for side in (current, real)]
        row = _comparison(page, row, "Value added", to_year, years, *by_sector)
        _adjustments(page, row, adjustments)
        page.widths(label_width(shown(current[years[-1]].sectors), 40), then=13, count=max(len(years), 7))
        page.sheet.set_portrait()

    return Sheet("Deflation", draw)


def _headlines(table: Table) -> dict[str, float]:
    accounts = table.accounts()
    return {name: accounts[name] for name in _HEADLINES if accounts[name]}


def _value_added(table: Table) -> dict[str, float]:
    return dict(zip(shown(table.sectors), table.value_added, strict=True))


def _comparison(
    page: Page,
    row: int,
    subject: str,
    to_year: int,
    years: Sequence[int],
    current: Sequence[Mapping[str, float]],
    real: Sequence[Mapping[str, float]],
) -> int:
    """Three blocks with a column for each year: constant prices, current prices, and their ratio."""
    names = list(dict.fromkeys(name for figures in current for name in figures))
    before, after = (
        np.array([[figures.get(name, np.nan) for figures in side] for name in names]) for side in (current, real)
    )
    blocks = {
        f"{subject} at {to_year} prices": (after, amount_style(before)),
        f"{subject} at current prices": (before, amount_style(before)),
        f"{subject}: implied price, {to_year} = 100": (100 * ratio(before, after, np.nan), _INDEX_STYLE),
    }
    for title, (values, style) in blocks.items():
        page.header(row, [title, *years])
        page.down(row + 1, 0, names)
        page.block(row + 1, 1, values, style)
        row += len(names) + 2
    return row


def _adjustments(page: Page, row: int, adjustments: Mapping[int, Sequence[Adjustment]]) -> None:
    changes = [(year, change) for year, some in adjustments.items() for change in some]
    if not changes:
        return
    page.put(row, 0, "Gaps between sales and costs that were closed first, at current prices", "heading")
    style = amount_style(np.array([change.after for _, change in changes]))
    records = [(change.sector, year, change.before, change.after, change.variable) for year, change in changes]
    page.records(
        row + 1, ["Sector", "Year", "Before", "After", "Variable"], records, ["text", "year", style, style, "indent"]
    )
