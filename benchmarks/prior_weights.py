"""Accuracy of the projection methods on real series, and the choice of the joint method's two weights.

usage: IOTXL_TABLES=FOLDER python -m benchmarks.prior_weights

Each table of every second year is projected five years ahead, given the true final demand, value added, imports and
taxes. The error is sum |estimate - actual| / sum |actual| over Z, averaged by series. Ratios are to the error of the
old table scaled by GDP growth, and are averaged geometrically over series.
"""

import os
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import iotxl
from iotxl.engine.arrays import Array
from iotxl.engine.updating import prior

SUPPLY_WEIGHTS, IMPORT_WEIGHTS = (0, 0.5, 1, 1.3, 1.6, 2), (0, 0.2, 0.4, 0.6)
Pairs = dict[str, list[tuple[iotxl.Table, iotxl.Table]]]


def read_pairs(root: Path) -> Pairs:
    pairs = {}
    for folder in sorted(root.iterdir()):
        tables = {int(path.stem): iotxl.read_table(path) for path in sorted(folder.glob("[12]*.csv"))}
        pairs[folder.name] = [(tables[year], tables[year + 5]) for year in list(tables)[:-5:2]]
    return pairs


def estimate(old: iotxl.Table, new: iotxl.Table, method: str) -> Array:
    if method == "scaled":
        return old.Z * new.gdp / old.gdp
    output = new.output if method == "true output" else None
    chosen = "hybrid" if method == "hybrid" else "joint"
    return iotxl.update(old, new.final_demand, new.value_added, new.M, new.T, output, chosen).table.Z


def errors(pairs: Pairs, method: str) -> "pd.Series[float]":
    def error(old: iotxl.Table, new: iotxl.Table) -> float:
        return float(np.abs(estimate(old, new, method) - new.Z).sum() / np.abs(new.Z).sum())

    return pd.Series({name: np.mean([error(*pair) for pair in some]) for name, some in pairs.items()})


def main() -> None:
    pairs = read_pairs(Path(os.environ["IOTXL_TABLES"]) / "series")
    found = pd.DataFrame({method: errors(pairs, method) for method in ("scaled", "hybrid", "joint", "true output")})
    ratios = np.exp(np.log(found.div(found["scaled"], axis=0)).mean())
    print(f"{sum(map(len, pairs.values()))} projections", found.round(3), "Mean error", found.mean().round(3), sep="\n")
    print("Ratio to scaled", ratios.round(3), sep="\n")

    logs = {}
    for weights in product(SUPPLY_WEIGHTS, IMPORT_WEIGHTS):
        prior.SUPPLY_WEIGHT, prior.IMPORT_WEIGHT = weights
        logs[weights] = np.log(errors(pairs, "joint") / found["scaled"])
    grid = pd.DataFrame(logs)
    print("Ratio by supply weight (rows) and import weight", np.exp(grid.mean()).unstack().round(3), sep="\n")
    countries = grid.index.str[-3:].str.replace("SCO", "GBR")
    chosen = {country: grid[countries != country].mean().idxmin() for country in countries}
    unseen = np.mean([grid.loc[name, chosen[country]] for name, country in zip(grid.index, countries, strict=True)])
    print(f"With the weights chosen without each country in turn: {np.exp(unseen):.3f}")


if __name__ == "__main__":
    main()
