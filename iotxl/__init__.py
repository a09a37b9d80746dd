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
    from iotxl.engine.analysis.interface.deflation import deflate
    from iotxl.engine.analysis.interface.effects import footprints, impact, multipliers
    from iotxl.engine.analysis.interface.linkages import extraction, ghosh, linkages
    from iotxl.engine.analysis.interface.prices import household_prices, prices
    from iotxl.engine.forecasting.backtest import backtest
    from iotxl.engine.forecasting.forecast import forecast
    from iotxl.engine.forecasting.result import Forecast
    from iotxl.engine.forecasting.scores import Backtest
    from iotxl.engine.solvers.leontief import leontief
    from iotxl.engine.solvers.ras import ras
    from iotxl.engine.tables.adjustment import Adjustment
    from iotxl.engine.tables.balance import balance
    from iotxl.engine.tables.classification import aggregate, split
    from iotxl.engine.tables.supply_use import symmetric_table
    from iotxl.engine.tables.table import Table
    from iotxl.engine.updating.update import update
    from iotxl.inputs.tables import read_table

_MODULES = {
    "Adjustment": "engine.tables.adjustment",
    "Backtest": "engine.forecasting.scores",
    "Forecast": "engine.forecasting.result",
    "Table": "engine.tables.table",
    "aggregate": "engine.tables.classification",
    "backtest": "engine.forecasting.backtest",
    "balance": "engine.tables.balance",
    "deflate": "engine.analysis.interface.deflation",
    "extraction": "engine.analysis.interface.linkages",
    "footprints": "engine.analysis.interface.effects",
    "forecast": "engine.forecasting.forecast",
    "ghosh": "engine.analysis.interface.linkages",
    "household_prices": "engine.analysis.interface.prices",
    "impact": "engine.analysis.interface.effects",
    "leontief": "engine.solvers.leontief",
    "linkages": "engine.analysis.interface.linkages",
    "multipliers": "engine.analysis.interface.effects",
    "prices": "engine.analysis.interface.prices",
    "ras": "engine.solvers.ras",
    "read_table": "inputs.tables",
    "split": "engine.tables.classification",
    "symmetric_table": "engine.tables.supply_use",
    "update": "engine.updating.update",
}

__all__ = [
    "Adjustment",
    "Backtest",
    "BalanceError",
    "Forecast",
    "InfeasibleError",
    "InputError",
    "IotxlError",
    "LimitError",
    "NotProductiveError",
    "OutputError",
    "Table",
    "__version__",
    "aggregate",
    "backtest",
    "balance",
    "deflate",
    "extraction",
    "footprints",
    "forecast",
    "ghosh",
    "household_prices",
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
