"""Accuracy of five-year projections on real series, by what is known about the later year, beside offices' methods.

usage: IOTXL_TABLES=FOLDER python -m benchmarks.projection_accuracy

The error is sum |estimate - actual| / sum |actual| over Z, averaged by series. It is given as a ratio to the error of
the old table scaled by GDP growth, and averaged geometrically over series. The method was chosen on FOLDER/series.
The countries of FOLDER/complete that are not among those played no part in it.
"""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

import iotxl
from benchmarks import office_methods
from iotxl.engine.arrays import Array
from iotxl.engine.scenarios.projection import Projected, Projector
from iotxl.engine.scenarios.scenario import LEVEL, Assumption, Scenario, Vocabulary

YEARS_AHEAD = 5
OECD_GROUPS = [1, 4, 20, 21, 22, 25, 31]  # where the broad sectors after agriculture start, among the OECD's 36
Pair = tuple[iotxl.Table, iotxl.Table]
Level = tuple[str, str, float]


def read_pairs(folders: Iterable[Path]) -> dict[str, list[Pair]]:
    """Every fourth table of each series, with the one five years later. Only the domestic part is kept."""
    pairs = {}
    for folder in folders:
        paths = {int(path.stem): path for path in sorted(folder.glob("[12]*.csv"))}
        years = list(paths)[:-YEARS_AHEAD:4]
        pairs[folder.name] = [(_domestic(paths[year]), _domestic(paths[year + YEARS_AHEAD])) for year in years]
    return pairs


def _domestic(path: Path) -> iotxl.Table:
    table = iotxl.read_table(path)
    blocks = (table.Z, table.F, table.value_added, table.M, table.T)
    return iotxl.balance(iotxl.Table(*blocks, demand_labels=table.demand_labels), force=True).table


def unseen_countries(root: Path) -> list[Path]:
    seen = {folder.name[-3:] for folder in (root / "series").iterdir()}
    return [folder for folder in sorted((root / "complete").iterdir()) if folder.name not in seen]


def _groups(n: int) -> dict[str, tuple[int, ...]]:
    parts = np.array_split(np.arange(n), OECD_GROUPS if n == 36 else 8)
    return {f"Group {number}": tuple(part.tolist()) for number, part in enumerate(parts)}


def _projected(old: iotxl.Table, new: iotxl.Table, levels: list[Level]) -> Array:
    """Z from these levels, and the total of each column of final demand."""
    words = Vocabulary(old, _groups(len(old.Z)))
    columns = zip(old.demand_labels, old.F.any(axis=0), new.F.sum(axis=0), strict=True)
    demand = [(label, "All", total) for label, is_used, total in columns if is_used]
    rows = tuple(
        Assumption(
            source=f"Row {number}",
            variable=words.variable(variable),
            sectors=words.selection(sector),
            unit=LEVEL,
            start=0,
            year=YEARS_AHEAD,
            value=float(level),
        )
        for number, (variable, sector, level) in enumerate(demand + levels)
    )
    return Projector(Projected("Base", 0, old)).run(Scenario("Known", (YEARS_AHEAD,), rows))[0].table.Z


def _by_sector(variable: str, levels: Array, old: iotxl.Table, new: iotxl.Table) -> list[Level]:
    return [(variable, old.sectors[i], levels[i]) for i in np.flatnonzero((old.output > 0) & (new.output > 0))]


def from_gdp(old: iotxl.Table, new: iotxl.Table) -> Array:
    return _projected(old, new, [("GDP", "All", new.gdp)])


def from_broad_sectors(old: iotxl.Table, new: iotxl.Table) -> Array:
    groups = _groups(len(old.Z)).items()
    return _projected(old, new, [("Value added", name, new.value_added[list(some)].sum()) for name, some in groups])


def from_value_added(old: iotxl.Table, new: iotxl.Table) -> Array:
    return _projected(old, new, _by_sector("Value added", new.value_added, old, new))


def from_output_too(old: iotxl.Table, new: iotxl.Table) -> Array:
    levels = _by_sector("Value added", new.value_added, old, new) + _by_sector("Output", new.output, old, new)
    return _projected(old, new, levels)


def from_every_margin(old: iotxl.Table, new: iotxl.Table, method: str = "joint") -> Array:
    return iotxl.update(old, new.final_demand, new.value_added, new.M, new.T, method=method).table.Z


CASES: dict[str, Callable[[iotxl.Table, iotxl.Table], Array]] = {
    "GDP": from_gdp,
    "Value added of 8 broad sectors": from_broad_sectors,
    "Value added by sector": from_value_added,
    "Value added and output by sector": from_output_too,
    "Each sector's demand and costs": from_every_margin,
}
PEERS: dict[str, Callable[[iotxl.Table, iotxl.Table], Array]] = {
    "Value added by sector: Euro method": lambda old, new: office_methods.euro(old, new.value_added, new.F.sum(axis=0)),
    "Value added by sector: GRAS": lambda old, new: office_methods.gras(old, new.value_added, new.F.sum(axis=0)),
    "Value added and output: GRAS": lambda old, new: office_methods.gras(
        old, new.value_added, new.F.sum(axis=0), new.output
    ),
    "Each sector's demand and costs: hybrid": lambda old, new: from_every_margin(old, new, "hybrid"),
}


def errors(pairs: dict[str, list[Pair]], estimate: Callable[[iotxl.Table, iotxl.Table], Array]) -> "pd.Series[float]":
    def error(old: iotxl.Table, new: iotxl.Table) -> float:
        return float(np.abs(estimate(old, new) - new.Z).sum() / np.abs(new.Z).sum())

    return pd.Series({name: np.mean([error(*pair) for pair in some]) for name, some in pairs.items()})


def scaled(old: iotxl.Table, new: iotxl.Table) -> Array:
    return old.Z * new.gdp / old.gdp


def ratios(pairs: dict[str, list[Pair]], estimate: Callable[[iotxl.Table, iotxl.Table], Array]) -> "pd.Series[float]":
    return errors(pairs, estimate) / errors(pairs, scaled)


def mean(values: "pd.Series[float]") -> float:
    return float(np.exp(np.log(values).mean()))


def main() -> None:
    root = Path(os.environ["IOTXL_TABLES"])
    chosen_on, unseen = read_pairs(sorted((root / "series").iterdir())), read_pairs(unseen_countries(root))
    rows = {}
    for name, estimate in (CASES | PEERS).items():
        seen = ratios(chosen_on, estimate)
        rows[name] = {"unseen": mean(ratios(unseen, estimate)), "series": mean(seen)}
        rows[name] |= {"Scotland": seen["scotgov_SCO"], "BEA": seen["bea2021_USA"]}
    print(f"Unseen: {', '.join(unseen)}. There the baseline's error is {errors(unseen, scaled).mean():.1%}.")
    print(pd.DataFrame(rows).T.round(3).to_string())


if __name__ == "__main__":
    main()
