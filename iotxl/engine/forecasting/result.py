"""A forecast, and its bounds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from iotxl.engine.analysis.multipliers import output_multipliers
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.statements import Outcome
from iotxl.engine.tables.adjustment import Adjustment
from iotxl.engine.tables.table import Table
from iotxl.text import counted, figure

if TYPE_CHECKING:
    import pandas as pd


class Interval(NamedTuple):
    """80% bounds on each of some figures."""

    lower: Array
    upper: Array


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """80% bounds on a forecast. They hold for each figure alone, and do not add up."""

    flows: Interval
    output: Interval
    multipliers: Interval
    gdp: Interval


@dataclass(frozen=True, kw_only=True, repr=False)
class Forecast:
    """What `iotxl.forecast` returns.

    Attributes
    ----------
    year, method
        What was asked for.
    table
        The balanced table.
    bounds
        80% bounds on `.flows`, `.output`, `.multipliers` and `.gdp`, each with `.lower` and `.upper`. Those on Z are
        also the forecast's own `lower` and `upper`, and the others its `output_lower`, `gdp_upper` and so on.
    trend_weight
        From 0 to 1: how far method auto follows a steady trend in this history.
    looks_interpolated
        Whether the history is very smooth, but too short to show that its trend is real. Method trend follows it.
    outcomes
        Each known total, beside what the table has.
    own_adjustments, past_adjustments
        What moved to meet the known totals, and what balancing changed in the past tables. `adjustments` has both.
    notes
        Whatever else the user should know.

    Examples
    --------
    >>> import iotxl
    >>> history = {
    ...     2015: iotxl.Table([[10, 20], [30, 40]], F=[70, 130], L=[60, 140]),
    ...     2020: iotxl.Table([[12, 30], [36, 45]], F=[78, 159], L=[72, 165]),
    ... }
    >>> result = iotxl.forecast(history, 2023)
    >>> result.gdp_lower < result.table.gdp < result.gdp_upper
    True
    """

    year: int
    method: str
    table: Table
    bounds: Bounds
    trend_weight: float
    looks_interpolated: bool
    outcomes: list[Outcome]
    past_adjustments: list[Adjustment]
    own_adjustments: list[Adjustment]
    notes: list[str]

    @property
    def adjustments(self) -> list[Adjustment]:
        """`own_adjustments`, then `past_adjustments`."""
        return [*self.own_adjustments, *self.past_adjustments]

    @property
    def lower(self) -> Array:
        """The lower 80% bound on each cell of Z."""
        return self.bounds.flows.lower

    @property
    def upper(self) -> Array:
        """The upper 80% bound on each cell of Z."""
        return self.bounds.flows.upper

    @property
    def output_lower(self) -> Array:
        """The lower 80% bound on each sector's output."""
        return self.bounds.output.lower

    @property
    def output_upper(self) -> Array:
        """The upper 80% bound on each sector's output."""
        return self.bounds.output.upper

    @property
    def multiplier_lower(self) -> Array:
        """The lower 80% bound on each sector's output multiplier."""
        return self.bounds.multipliers.lower

    @property
    def multiplier_upper(self) -> Array:
        """The upper 80% bound on each sector's output multiplier."""
        return self.bounds.multipliers.upper

    @property
    def gdp_lower(self) -> float:
        """The lower 80% bound on total value added."""
        return float(self.bounds.gdp.lower)

    @property
    def gdp_upper(self) -> float:
        """The upper 80% bound on total value added."""
        return float(self.bounds.gdp.upper)

    def to_frame(self) -> pd.DataFrame:
        """Each sector's output and output multiplier, with their 80% bounds.

        Returns
        -------
        DataFrame
            A row for each sector.

        Examples
        --------
        >>> import iotxl
        >>> history = {
        ...     2015: iotxl.Table([[10, 20], [30, 40]], F=[70, 130], L=[60, 140]),
        ...     2020: iotxl.Table([[12, 30], [36, 45]], F=[78, 159], L=[72, 165]),
        ... }
        >>> iotxl.forecast(history, 2023, gdp=474, method="scaled").to_frame()["Output"].round().tolist()
        [240.0, 480.0]
        """
        import pandas as pd  # commands start faster without it

        columns = {
            "Output": self.table.output,
            "Output lower": self.output_lower,
            "Output upper": self.output_upper,
            "Multiplier": output_multipliers(self.table),
            "Multiplier lower": self.multiplier_lower,
            "Multiplier upper": self.multiplier_upper,
        }
        return pd.DataFrame(columns, index=pd.Index(self.table.sectors, name="Sector"))

    def __repr__(self) -> str:
        parts = [counted(len(self.table.sectors), "sector"), f"total value added {figure(self.table.gdp)}"]
        if self.notes:
            parts.append(f"{counted(len(self.notes), 'note')} in .notes")
        return f"<Forecast for {self.year} by method {self.method}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        from html import escape

        paragraphs = [f"<p>{escape(text)}</p>" for text in (repr(self)[1:-1], *self.notes)]
        return "".join(paragraphs) + self.to_frame().to_html(max_rows=20, float_format=figure)
