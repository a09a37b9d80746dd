"""The sectors that gain and lose most, for the Summary."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iotxl.engine.arrays import Array, ratio
from iotxl.engine.scenarios.projection import Projected
from iotxl.reports import charts
from iotxl.reports.page import Page
from iotxl.reports.results import Results
from iotxl.reports.styles import amount_style

_ROWS = 16  # that all scenarios share
_MOST_SECTORS = 5  # in one list
_NOISE = 1e-7  # of a sector's value added: the solvers are no more exact than this
_LONGEST_NAME = 54
_GAIN_COLUMNS, _LOSS_COLUMNS = (0, 2, 3), (4, 9, 10)  # of the name, the change, and the change in percent


@dataclass(frozen=True)
class Contrast:
    """Each sector's value added in a result, against a `reference`. `names` are those of the sectors."""

    result: Projected
    reference: Projected
    names: Sequence[str]

    @property
    def change(self) -> Array:
        before, after = self.reference.table.value_added, self.result.table.value_added
        return np.where(np.abs(after - before) > _NOISE * np.abs(before), after - before, 0.0)

    @property
    def relative_change(self) -> Array:
        return ratio(self.change, np.abs(self.reference.table.value_added), math.nan)

    def gains(self) -> list[int]:
        """The sectors that gain, by the largest amount first."""
        return _ranked(self.change)

    def losses(self) -> list[int]:
        return _ranked(-self.change)

    def laggards(self) -> list[int]:
        """The sectors that grow more slowly than the economy, slowest first."""
        overall = ratio(self.change.sum(), self.reference.table.gdp)
        return _ranked(np.nan_to_num(overall - self.relative_change) - _NOISE * (1 + abs(overall)))


def _ranked(sizes: Array) -> list[int]:
    order = np.argsort(-sizes, kind="stable")
    return order[sizes[order] > 0].tolist()


def contrast_of(results: Results, scenario: str) -> Contrast:
    """A scenario against the baseline, in the last year that both have, or else against the base."""
    path = results.paths[results.scenarios.index(scenario)]
    if scenario != results.baseline:
        for result in reversed(path):
            if reference := results.find(results.baseline, result.year):
                return Contrast(result, reference, results.sector_names)
    return Contrast(path[-1], results.base, results.sector_names)


def draw_gains(page: Page, row: int, results: Results, scenarios: Sequence[str]) -> int:
    """For each scenario, gains on the left and losses on the right. Returns the first free row."""
    page.put(row, 0, "Sectors that gain and lose most, in value added", "heading")
    row += 1
    count = min(_MOST_SECTORS, _ROWS // len(scenarios) - 1)
    for scenario in scenarios:
        contrast = contrast_of(results, scenario)
        page.across(row, 0, [None] * (_LOSS_COLUMNS[-1] + 1), "band")
        title = f"{charts.short(contrast.result.name)} against {charts.short(contrast.reference.name)}: gains"
        left = _draw_list(page, row, _GAIN_COLUMNS, title, contrast, contrast.gains()[:count], "No sector gains.")

        title, sectors, otherwise = "Losses", contrast.losses(), "No sector loses."
        if not sectors and contrast.reference is results.base and contrast.gains():
            title, sectors = "No sector loses. Slowest growth", contrast.laggards()
            otherwise = "Every sector grows at the same rate."
        right = _draw_list(page, row, _LOSS_COLUMNS, title, contrast, sectors[:count], otherwise)
        row = max(left, right)
    return row


def _draw_list(
    page: Page, row: int, columns: Sequence[int], title: str, contrast: Contrast, sectors: Sequence[int], otherwise: str
) -> int:
    name, amount, percent = columns
    indent = " indent" if name else ""
    page.put(row, name, title, f"band{indent}")
    page.put(row, amount, "Change", "band right")
    page.put(row, percent, "%", "band right")
    if not sectors:
        page.put(row + 1, name, otherwise, f"note{indent}")
        return row + 2
    style = amount_style(contrast.reference.table.output.sum())
    for line, sector in enumerate(sectors, row + 1):
        page.put(line, name, charts.short(contrast.names[sector], _LONGEST_NAME), f"text{indent}")
        page.put(line, amount, contrast.change[sector], style)
        page.put(line, percent, contrast.relative_change[sector], "change")
    return row + 1 + len(sectors)
