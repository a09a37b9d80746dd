"""Processor time of warm worksheet functions on 100 sectors, through xlwings. Run: python -m tests.excel.timing"""

import statistics
import time
import timeit

import numpy as np

from tests.excel.test_functions import cells
from tests.excel.windows import call
from tests.support import random_table

if __name__ == "__main__":
    table = random_table(1, 100)
    Z, x = cells(table.Z), cells(table.output)
    blocks = (Z, cells(table.F), cells(table.L), cells(table.M + table.T))
    target = table.Z * np.random.default_rng(0).uniform(0.9, 1.2, table.Z.shape)
    cases = {
        "RAS": (Z, cells(target.sum(axis=1)), cells(target.sum(axis=0))),
        "LEONTIEF": (Z, x),
        "MULTIPLIERS": (Z, x),
        "IOPROJECT": (*blocks, cells(np.linspace(0, 0.3, 100)), 0.1, 0.2),
        "IOCHECK": blocks,
    }
    for name, arguments in cases.items():
        assert len(call(name, *arguments)) >= 100
        seconds = timeit.repeat(lambda: call(name, *arguments), timer=time.process_time, number=1, repeat=101)  # noqa: B023
        print(f"{name:12}{1000 * statistics.median(seconds):5.1f} ms")
