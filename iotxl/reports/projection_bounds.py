"""The sheet of 80% bounds on the output and multipliers of projected tables."""

from collections.abc import Sequence

import numpy as np

from iotxl.codes import shown
from iotxl.engine.forecasting.information import CALIBRATED_YEARS
from iotxl.engine.forecasting.projection_bounds import ProjectedBounds
from iotxl.reports.page import Page, label_width
from iotxl.reports.render import Sheet
from iotxl.reports.styles import amount_style

BOUNDS = "Bounds"
NEW_SECTOR = "A new sector: no bounds"
_TAKEN_AS_TRUE = "The bounds take the assumptions as true, and the {gdp} that they lead to."
_ABOUT = (
    f"They were set to hold 80% of real figures {CALIBRATED_YEARS} years on, given the same kind of information.",
    "In seven other countries they held 81 to 86% of output and 82 to 91% of multipliers, by size. "
    "In a single country they can hold much less.",
    "They hold for each figure alone, and do not add up.",
    f"For more or fewer than {CALIBRATED_YEARS} years they are widened or narrowed by a rule, and are less sure. "
    "They do not allow for new sectors or for changes that you make to technology.",
)
_HEADER = ("Scenario", "Year", "Sector", "Output", "Lower 80%", "Upper 80%", "Multiplier", "Lower 80%", "Upper 80%")


def bounds_sheet(tables: Sequence[ProjectedBounds], units: str, notes: Sequence[str] = ()) -> Sheet:
    """A row for each sector of each table. `notes` say where the bounds fit this model less well."""

    def draw(page: Page) -> None:
        about = [_TAKEN_AS_TRUE.format(gdp=_meaning_of_gdp(tables[0])), *_ABOUT]
        page.title("80% bounds on output and multipliers", *about, units=units)
        page.down(len(about) + 1, 0, notes, "warning")
        top = len(about) + len(notes) + 2
        page.header(top, _HEADER, left=3)
        page.put(top, len(_HEADER), "Years ahead", "header right")
        page.put(top, len(_HEADER) + 1, "What the scenario states", "header indent")
        row = top + 1
        for bounds in tables:
            row = _draw_rows(page, row, bounds)
        page.sheet.autofilter(top, 0, row - 1, len(_HEADER) + 1)
        scenario_width = label_width((bounds.result.scenario for bounds in tables), least=14)
        page.widths(scenario_width, 8, label_width(shown(tables[0].result.table.sectors)), *[14] * 7, 40)
        page.freeze(top + 1, 0)

    return Sheet(BOUNDS, draw)


def _meaning_of_gdp(bounds: ProjectedBounds) -> str:
    if bounds.result.table.is_complete:
        return "GDP at market prices"
    return "GDP (total value added)"


def _draw_rows(page: Page, row: int, bounds: ProjectedBounds) -> int:
    """The sectors that produce anything. Returns the first free row."""
    result, output = bounds.result, bounds.result.table.output
    active = np.flatnonzero(output > 0)
    names = shown(result.table.sectors)
    for line, sector in enumerate(active.tolist(), row):
        page.put(line, 0, result.scenario)
        page.put(line, 1, result.year, "year left")
        page.put(line, 2, names[sector])
        page.put(line, 9, bounds.years_ahead, "year")
        is_new = np.isnan(bounds.output_bounds.lower[sector])
        page.put(line, 10, NEW_SECTOR if is_new else bounds.information[sector], "indent")
    page.block(row, 3, np.column_stack([output, *bounds.output_bounds])[active], amount_style(output))
    page.block(row, 6, np.column_stack([bounds.multipliers, *bounds.multiplier_bounds])[active], "factor")
    return row + len(active)
