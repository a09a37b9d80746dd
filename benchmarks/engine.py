"""The engine beside POT, ipfn, pymrio and a dense inverse."""

import contextlib
import io
from functools import partial

import numpy as np
import ot
import pandas as pd
import pymrio
from ipfn.ipfn import ipfn

import iotxl
from benchmarks import cases
from benchmarks.timing import peak_bytes, report, seconds
from iotxl.engine.arrays import Array

TOLERANCE = 1e-9


def _error(result: Array, u: Array, v: Array) -> float:
    return float(max(np.abs(result.sum(axis=1) / u - 1).max(), np.abs(result.sum(axis=0) / v - 1).max()))


def ras() -> None:
    """RAS beside POT's Sinkhorn iteration."""
    for n, goal in ((400, 2), (cases.WORLD, 8)):
        _ras(n, goal)


def _ras(n: int, goal: float) -> None:
    prior, u, v = cases.ras_problem(n)
    cost = -np.log(prior)

    def as_called() -> Array:
        """From the same inputs. POT stops on an absolute norm: this is the loosest that assures our tolerance."""
        return ot.sinkhorn(u, v, -np.log(prior), 1.0, numItermax=100_000, stopThr=TOLERANCE * v.min())

    def sinkhorn(iterations: int) -> Array:
        return ot.sinkhorn(u, v, cost, 1.0, numItermax=iterations, stopThr=0, warn=False)

    # POT's best case: its cost matrix made beforehand, and the fewest iterations that do, found with hindsight.
    low, high = 0, 8
    while _error(sinkhorn(high), u, v) > TOLERANCE:
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if _error(sinkhorn(middle), u, v) > TOLERANCE else (low, middle)
    result = iotxl.ras(prior, u, v, tolerance=TOLERANCE)
    assert max(_error(result.matrix, u, v), _error(as_called(), u, v)) <= TOLERANCE
    rivals = (partial(iotxl.ras, prior, u, v), as_called, partial(sinkhorn, high))
    ours, pot, best = seconds(*rivals, rounds=7 if n > 1000 else 200)
    detail = f"{1e3 * ours:.2f} ms, {result.iterations} iterations; POT {1e3 * pot:.2f} ms"
    report(f"RAS, n = {n}: times as fast as POT", pot / ours, detail, at_least=goal)
    detail = f"POT {1e3 * best:.2f} ms, {high} iterations"
    report(f"RAS, n = {n}: times as fast as POT's best case", best / ours, detail)


def fitting() -> None:
    """RAS beside ipfn, which is slow."""
    for n in (400, cases.WORLD):
        prior, u, v = cases.ras_problem(n)
        (ours,) = seconds(partial(iotxl.ras, prior, u, v))
        (peer,) = seconds(partial(_fitted, prior, u, v), rounds=1)
        report(f"RAS, n = {n}: times as fast as ipfn", peer / ours, f"ipfn {1e3 * peer:.0f} ms")


def _fitted(prior: Array, u: Array, v: Array) -> Array:
    options = {"convergence_rate": TOLERANCE, "rate_tolerance": 0, "max_iteration": 10_000}
    with contextlib.redirect_stdout(io.StringIO()):
        return ipfn(prior.copy(), [u, v], [[0], [1]], **options).iteration()


def multipliers() -> None:
    base = cases.table(cases.WORLD)
    Z, x = pd.DataFrame(base.Z), pd.DataFrame(base.output)

    def ours() -> Array:
        return iotxl.multipliers(iotxl.Table(base.Z, base.F, base.L, base.M))["output"].to_numpy()

    def theirs() -> Array:
        return pymrio.calc_L(pymrio.calc_A(Z, x)).sum(axis=0).to_numpy()

    np.testing.assert_allclose(ours(), theirs(), rtol=1e-10)
    mine, peer = seconds(ours, theirs, rounds=5)
    detail = f"{1e3 * mine:.0f} ms; pymrio {1e3 * peer:.0f} ms"
    report(f"Multipliers from flows, n = {cases.WORLD}: times as fast as pymrio", peer / mine, detail, at_least=10)


def window() -> None:
    base = cases.table(cases.WORLD)
    every, matrix = cases.levels(base), np.eye(cases.WORLD) - base.coefficients
    for name, stated in (("all stated", every), ("imports left out", every | {"imports": None})):
        project = partial(iotxl.update, base, **stated)
        ours, inverse = seconds(project, partial(np.linalg.inv, matrix), rounds=3)
        detail = f"{ours:.2f} s; inverse {inverse:.2f} s"
        report(f"Joint window, {name}: time in dense inverses", ours / inverse, detail, at_most=2)
        report(f"Joint window, {name}: peak memory in copies of Z", peak_bytes(project) / base.Z.nbytes, "", at_most=5)
