"""What `iotxl.project` returns."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from iotxl.engine import display
from iotxl.engine.tables.table import Table
from iotxl.inputs.model import Model
from iotxl.interface import frames
from iotxl.interface.saving import results_path
from iotxl.interface.tables import Key, Tables
from iotxl.jobs.project import report, require_room
from iotxl.jobs.projection_bounds import model_bounds
from iotxl.jobs.runs import Run
from iotxl.reports.measures import EXPORTS, GDP, GROWTH, IMPORTS, TOTAL_OUTPUT
from iotxl.reports.render import save_sheets
from iotxl.reports.results import Results
from iotxl.reports.verdict import verdict
from iotxl.text import counted, listing

_HEADLINE_MEASURES = (GDP, GROWTH, TOTAL_OUTPUT, EXPORTS, IMPORTS)


class Projection(Tables):
    """What `iotxl.project` returns: a Table for each scenario and year, and the record of the run.

    `results["Baseline", 2030]` is a Table, and `results["Baseline"]` is that scenario's last. `results.items()` gives
    them all, after the base. They are at base-year prices, and all have the same sectors: one that is new is idle
    until it enters.

    Raises:
        InputError: There is no table for that scenario and year. This one is a KeyError too.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> growth = {"Variable": "GDP", "Sector": "All", "Unit": "level", 2025: 275, 2030: 300}
        >>> results = iotxl.project(table, growth, base_year=2020)
        >>> results.summary["GDP"].round(6).to_dict()
        {('Base', 2020): 250.0, ('Baseline', 2025): 275.0, ('Baseline', 2030): 300.0}
    """

    def __init__(self, model: Model, results: Results, source: Path | None, reword: frames.Reword) -> None:
        super().__init__(results.base, results.projected)
        self._model, self._results, self._reword = model, results, reword
        self._source = source and source.resolve()

    @property
    def scenarios(self) -> list[str]:
        """The scenarios' names."""
        return self._results.scenarios

    @property
    def base(self) -> Table:
        """The balanced table from which every scenario starts."""
        return self[self._base]

    @property
    def base_year(self) -> int:
        """The year of `base`."""
        return self._results.base.year

    @property
    def units(self) -> str:
        """The setting Units."""
        return self._results.units

    @property
    def warnings(self) -> list[str]:
        """All that you should check before you use the figures, as the command prints it."""
        return [self._reword(text) for text in self._results.warnings]

    @property
    def summary(self) -> pd.DataFrame:
        """GDP, its growth, trade and the other figures of the whole economy, with a row for each scenario and year."""
        return frames.summary(self._results)

    @property
    def assumptions(self) -> pd.DataFrame:
        """Each stated figure (Assumed) beside what the table has (Achieved), and whether it was met (Result)."""
        return frames.assumptions(self._results, self._reword)

    @property
    def adjustments(self) -> pd.DataFrame:
        """Every number that iotxl changed, the base table's too: Variable, Sector, Before, After and Reason."""
        return frames.adjustments(self._results, self._reword)

    @property
    def targets(self) -> pd.DataFrame:
        """Each policy target's Goal beside its Value, and whether it is Met, by scenario and year."""
        return frames.targets(self._results)

    @property
    def goal_seek(self) -> pd.DataFrame:
        """For each row of sheet Goal seek, whether the goal can be reached (Found), and at what Value."""
        return frames.goal_seek(self._results)

    @property
    def bounds(self) -> pd.DataFrame:
        """80% bounds on each sector's output and multiplier, if the assumptions hold. They are NaN for a new sector."""
        results = self._results
        runs = [Run(scenario, [], list(path)) for scenario, path in zip(results.assumed, results.paths, strict=True)]
        return frames.bounds(model_bounds(self._model, runs))

    @property
    def at_current_prices(self) -> Mapping[Key, Table]:
        """The tables at the prices of their own years. They differ only where a scenario moves a price or a tax."""
        base, *projected = (replace(result, table=result.valued.current) for result in self._results.every)
        return Tables(base, projected)

    @property
    def regrouped(self) -> Mapping[Key, Table]:
        """The tables with their sectors merged and split, where "Aggregate and split" is set to "results only"."""
        results = self._results
        if self._model.view.facts:
            results = results.regrouped(self._model.view.apply, "")
        return Tables(results.base, results.projected)

    def to_frame(self) -> pd.DataFrame:
        """Every indicator as a tidy list, as on sheet Indicators.

        Returns:
            One figure a row, under Scenario, Year, Sector, Measure and Value. The whole economy is the sector "All".

        Example:
            >>> import iotxl
            >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
            >>> growth = {"Variable": "GDP", "Sector": "All", "Unit": "level", 2030: 300}
            >>> tidy = iotxl.project(table, growth, base_year=2020).to_frame()
            >>> tidy.query("Measure == 'Output' and Sector == 'Oil'")["Value"].round(6).tolist()
            [100.0, 120.0]
        """
        return frames.tidy(self._results)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the results workbook that `iotxl project` writes, whole or not at all.

        Args:
            path: A name that ends in .xlsx. Earlier results are replaced, but never a model or a sheet of yours.

        Raises:
            OutputError: The file cannot be written, or must not be replaced.
            LimitError: The results would not fit in a workbook.

        Example:
            >>> import iotxl
            >>> growth = {"Variable": "GDP", "Sector": "All", "Unit": "level", 2030: 300}
            >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150])
            >>> iotxl.project(table, growth, base_year=2020).save("results.xlsx")
            >>> iotxl.read_table("results.xlsx", sheet="Baseline 2030")
            <iotxl.Table of 2 sectors, GDP 300>
        """
        target = results_path(path, self._source)
        require_room(self._model)
        save_sheets(target, report(self._model, self._results).sheets)

    def __repr__(self) -> str:
        return "\n".join([f"<{self._headline()}>", *self._findings()])

    def _repr_html_(self) -> str:
        summary = self.summary
        shown = summary[[name for name in _HEADLINE_MEASURES if name in summary]]
        if GROWTH in shown:
            shown = shown.assign(**{GROWTH: shown[GROWTH].map("{:.1%}".format, na_action="ignore")})
        return display.html([self._headline(), *self._findings()], shown)

    def _headline(self) -> str:
        last = max(year for _, year in self)
        size = counted(len(self._results.base.table.sectors), "sector")
        return f"iotxl.Projection of {size} from {self.base_year} to {last}: {listing(self.scenarios)}"

    def _findings(self) -> list[str]:
        sentence, _ = verdict(self._results.projected)
        sentence = sentence.replace("see sheet Log", "see .assumptions").replace("Sheet Log", ".adjustments")
        return [sentence, *display.first_lines(self.warnings, ".warnings")]
