"""Project, forecast and analyse input-output tables.

Names are imported when first used, so that the command line and Excel's buttons start quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from iotxl.errors import (
    BalanceError,
    InfeasibleError,
    InputError,
    IotxlError,
    LimitError,
    NotProductiveError,
    OutputError,
)
from iotxl.version import __version__

if TYPE_CHECKING:
    from iotxl.engine.adjustment import Adjustment
    from iotxl.engine.analysis import extraction, ghosh, impact, linkages, multipliers, prices
    from iotxl.engine.balance import balance
    from iotxl.engine.classification import aggregate, split
    from iotxl.engine.forecasting.forecast import forecast
    from iotxl.engine.leontief import leontief
    from iotxl.engine.ras import ras
    from iotxl.engine.supply_use import symmetric_table
    from iotxl.engine.table import Table
    from iotxl.engine.update import update
    from iotxl.inputs.tables import read_table

_MODULES = {
    "Adjustment": "engine.adjustment",
    "Table": "engine.table",
    "aggregate": "engine.classification",
    "balance": "engine.balance",
    "extraction": "engine.analysis",
    "forecast": "engine.forecasting.forecast",
    "ghosh": "engine.analysis",
    "impact": "engine.analysis",
    "leontief": "engine.leontief",
    "linkages": "engine.analysis",
    "multipliers": "engine.analysis",
    "prices": "engine.analysis",
    "ras": "engine.ras",
    "read_table": "inputs.tables",
    "split": "engine.classification",
    "symmetric_table": "engine.supply_use",
    "update": "engine.update",
}

__all__ = [
    "Adjustment",
    "BalanceError",
    "InfeasibleError",
    "InputError",
    "IotxlError",
    "LimitError",
    "NotProductiveError",
    "OutputError",
    "Table",
    "__version__",
    "aggregate",
    "balance",
    "extraction",
    "forecast",
    "ghosh",
    "impact",
    "leontief",
    "linkages",
    "multipliers",
    "prices",
    "ras",
    "read_table",
    "split",
    "symmetric_table",
    "update",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'iotxl' has no attribute {name!r}")
    globals()[name] = value = getattr(importlib.import_module(f"iotxl.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)
