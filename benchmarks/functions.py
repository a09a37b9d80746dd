"""Warm worksheet functions on 100 sectors, through xlwings' own dispatch and conversion."""

from functools import partial

import numpy as np

from benchmarks import cases
from benchmarks.timing import report, seconds
from iotxl.engine.arrays import Array
from tests.excel.windows import call


def _cells(values: Array) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, np.atleast_2d(values).tolist()))


def functions() -> None:
    table, (prior, u, v) = cases.table(100), cases.ras_problem(100)
    system, blocks = (table.Z, table.output), (table.Z, table.F, table.L, table.M)
    bordered = np.block([[table.Z, table.final_demand[:, None]], [table.primary_inputs, 0]])
    noise = np.random.default_rng(4).random(bordered.shape)
    history = [bordered, 1.2 * bordered + 0.1 * (noise + noise.T) * np.minimum(bordered, bordered.T)]  # still balanced
    calls = {
        "RAS": (prior, u, v),
        **dict.fromkeys(("LEONTIEF", "MULTIPLIERS", "GHOSH", "LINKAGES", "IOEXTRACT"), system),
        "IOIMPACT": (*system, table.final_demand / 100),
        "IOPRICES": (*system, table.M / 10),
        "IOCHECK": blocks,
        "IOPROJECT": (*blocks, np.linspace(0, 0.3, 100), np.array(0.1), np.array(0.2)),
        "IOFORECAST": (np.vstack(history), np.array([2010.0, 2015]), np.array(2020.0)),
    }
    for name, arguments in calls.items():
        task = partial(call, name, *map(_cells, arguments))
        assert len(task()) >= 100, task()
        report(f"={name}, 100 sectors: milliseconds", 1e3 * seconds(task, rounds=50)[0], "", at_most=10)
