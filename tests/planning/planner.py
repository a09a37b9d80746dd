"""Sheets as a planner types them. Every figure is illustrative."""

import numpy as np

from tests.support import column_totals

YEARLY = "per year"
MANUFACTURING = ["10T12", "13T15", "16", "17T18", "20T21", *map(str, range(22, 31)), "31T33"]
OIL_AND_OTHERS = [
    ["Group", "Includes", "Except"],
    ["Oil", "D05T06"],
    ["Oil", "D19"],
    ["Non-oil", "All", "Oil"],
    *(["Manufacturing", f"D{code}"] for code in MANUFACTURING),
]


def plan(*rows, years=(2020,)):
    return [["Variable", "Sector", "Unit", *years, "Applies to", "Outlet"], *rows]


def all_met(result):
    return all(outcome.met for outcome in result.outcomes)


def column(table, label):
    return column_totals(table)[table.demand_labels.index(label)]


def gdp(table):
    return table.accounts()["GDP"]


def multipliers(table):
    return np.linalg.inv(np.eye(len(table.Z)) - table.coefficients).sum(axis=0)


def random_plan(rng, table, years):
    """Groups and growth rows such as a macro forecast might give, not always consistent with each other."""
    order = rng.permutation([name for name, x in zip(table.sectors, table.output, strict=True) if x > 0]).tolist()
    third = len(order) // 3
    groups = {"First": order[:third], "Second": order[third : 2 * third], "Few": order[-2:]}
    trend = rng.uniform(0.005, 0.045)

    def row(variable, sector, spread):
        rates = [round(trend + rng.normal(0, spread), 4) for _ in years]
        return [variable, sector, YEARLY, *rates, rng.choice([None, "total"])]

    totals = column_totals(table)
    large = [label for label, total in zip(table.demand_labels, totals, strict=True) if total > 0.1 * totals.sum()]
    rows = [row("Final demand", "All", 0.003)]
    if rng.random() < 0.7:
        rows = [row(label, "All", 0.008) for label in large if rng.random() < 0.9]
    for variable, sector, spread, chance in (
        ("GDP", "All", 0.004, 0.6),
        ("Imports", "All", 0.008, 0.3),
        (rng.choice(["Output", "Value added", "GDP"]), "First", 0.012, 0.5),
        (rng.choice(["Output", "Value added", "GDP"]), "Second", 0.012, 0.3),
        (rng.choice(["Output", "Value added"]), "Few", 0.025, 0.3),
        (rng.choice(["Output", "Value added"]), order[2 * third], 0.03, 0.5),
        (rng.choice(large), order[0], 0.03, 0.3),
    ):
        if rng.random() < chance:
            rows.append(row(str(variable), sector, spread))
    members = [[name, sector] for name, sectors in groups.items() for sector in sectors]
    return [["Group", "Includes"], *members], rows or [row("GDP", "All", 0)]
