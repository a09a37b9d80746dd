"""usage: IOTXL_TABLES=FOLDER python -m benchmarks.forecast_accuracy {signals,steps,widths,spans,score}

signals   fit method auto's weights, and show how much worse countries left out of the fit fare without each signal
steps     fit the widths of a forecast's bounds
widths    fit the widths of a projection's bounds, for each kind of information
spans     fit how those widths change with the years ahead
score     print the figures of docs/forecasting.md, from the countries that are set aside

The first two read none of those countries. The next two read every second one, so bounds are scored on the rest.
All four print constants for iotxl/engine/forecasting, in the order given.
"""

import os
import sys
from pathlib import Path

from benchmarks.forecast_accuracy import fit_bounds, fit_signals, score

TASKS = {
    "signals": fit_signals.main,
    "steps": fit_bounds.steps,
    "widths": fit_bounds.widths,
    "spans": fit_bounds.spans,
    "score": score.main,
}

if __name__ == "__main__":
    folder = Path(os.environ.get("IOTXL_TABLES", ""))
    if len(sys.argv) != 2 or sys.argv[1] not in TASKS or not (folder / "series").is_dir():
        raise SystemExit(__doc__)
    TASKS[sys.argv[1]](folder)
