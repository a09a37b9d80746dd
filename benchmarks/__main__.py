"""Run every speed benchmark, or those named."""

import os
import platform
import sys
from importlib.metadata import version

from benchmarks import engine, functions, program

BENCHMARKS = {
    task.__name__: task
    for task in (
        engine.ras,
        engine.multipliers,
        engine.window,
        functions.functions,
        program.start_up,
        program.project,
        program.growth,
    )
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    raise SystemExit(f"No benchmark is called {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "POT", "ipfn", "pymrio", "openpyxl", "XlsxWriter"))
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}\n")
for name in sys.argv[1:] or BENCHMARKS:
    BENCHMARKS[name]()
