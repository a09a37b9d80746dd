"""Illustrative histories whose future is known."""

import numpy as np

import iotxl


def bordered(table):
    return np.block([[table.Z, table.final_demand[:, None]], [table.primary_inputs, 0]])


def from_bordered(cells):
    return iotxl.Table(cells[:-1, :-1], cells[:-1, -1], cells[-1, :-1])


def from_ratios(ratios, gdp):
    """The balanced table whose bordered rows are proportional to `ratios`, from the eigenvector of the row shares."""
    shares = ratios / ratios.sum(axis=1, keepdims=True)
    values, vectors = np.linalg.eig(shares.T)
    sums = vectors[:, np.abs(values - 1).argmin()].real
    return from_bordered(shares * (sums * gdp / sums[-1])[:, None])


def economy(seed, trend=0.025, noise=0.0, walk=0.0, n=8):
    """{year: table} for 2000 to 2024. Demand and coefficients have steady trends, passing noise and a random walk."""
    rng = np.random.default_rng(seed)
    start = rng.lognormal(0, 0.8, (n, n + 1))
    start *= np.append(rng.uniform(0.3, 0.5, n), 1000) / start.sum(axis=0)
    rates = rng.normal(0, trend, start.shape) * np.append(np.full(n, 0.4), 1)
    steps = rng.normal(0, 1, (2, 25, *start.shape))
    tables = {}
    for t, shock in enumerate(noise * steps[0] + walk * steps[1].cumsum(axis=0)):
        cells = start * np.exp(rates * t + shock)
        A, f = cells[:, :n], cells[:, n] * 1.03**t
        x = np.linalg.solve(np.eye(n) - A, f)
        tables[2000 + t] = iotxl.Table(A * x, f, x * (1 - A.sum(axis=0)))
    return tables


def only(tables, years):
    return {year: tables[year] for year in years}


def changed(table, order=slice(None), scale=1.0, **parts):
    """A table with its sectors in another order, to another scale, or with some arguments replaced."""
    arguments = {
        "Z": table.Z[order][:, order] * scale,
        "F": table.F[order] * scale,
        **{name: getattr(table, name)[:, order] * scale for name in "LMT"},
        "sectors": np.array(table.sectors)[order].tolist(),
        "demand_labels": table.demand_labels,
        "value_added_labels": table.value_added_labels,
    }
    return iotxl.Table(**arguments | parts)


def without(table, sector):
    """The table with one sector idle. What the others traded with it goes to final demand and value added."""
    Z, F, L, M, T = (getattr(table, name).copy() for name in "ZFLMT")
    F[:, 0] += Z[:, sector]
    L[0] += Z[sector]
    Z[sector] = F[sector] = Z[:, sector] = L[:, sector] = M[:, sector] = T[:, sector] = 0
    return changed(table, Z=Z, F=F, L=L, M=M, T=T)


def completed(table, seed):
    """The table with final users' imports and taxes, and with its imports divided among products."""
    rng, n = np.random.default_rng(seed), len(table.sectors)
    return changed(
        table,
        M=rng.dirichlet(np.ones(n), n).T * table.M,
        FM=rng.uniform(0.1, 0.3, table.F.shape) * np.abs(table.F),
        FT=rng.uniform(0.02, 0.1, table.F.shape[1]) * table.F.sum(axis=0),
    )
