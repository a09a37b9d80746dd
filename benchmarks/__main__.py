"""Run every speed benchmark, or those named."""

import argparse
import os
import platform
from importlib.metadata import version

from benchmarks import addin, engine, functions, program, timing

TASKS = (
    engine.ras,
    engine.fitting,
    engine.multipliers,
    engine.window,
    functions.functions,
    program.start_up,
    program.scotland,
    program.large,
    program.memory,
    addin.presses,
    addin.mac_function,
)
BENCHMARKS = {task.__name__: task for task in TASKS}
PACKAGES = ("numpy", "POT", "ipfn", "pymrio", "XlsxWriter")

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
parser.add_argument("--cpu", action="store_true", help="on a busy machine: count processor time, not the clock's")
options = parser.parse_args()
if unknown := set(options.names) - set(BENCHMARKS):
    parser.error(f"No benchmark is called {', '.join(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
if options.cpu:
    timing.use_processor_time()

packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}\n")
for name in options.names or BENCHMARKS:
    BENCHMARKS[name]()
