"""Project, forecast and analyse input-output tables.

`project` runs scenarios, `read_table` reads a published table, and `Table` makes one from arrays. Each has its `help`.
Names are imported when first used, so that the command line and Excel's buttons start quickly.
"""

import importlib
from typing import TYPE_CHECKING

from iotxl.errors import (
    BalanceError,
    InfeasibleError,
    InputError,
    IotxlError,
    IotxlWarning,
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
    from iotxl.engine.solvers.ras import RasResult, ras
    from iotxl.engine.tables.adjustment import Adjustment
    from iotxl.engine.tables.balance import Adjusted, balance
    from iotxl.engine.tables.classification import aggregate, split
    from iotxl.engine.tables.supply_use import symmetric_table
    from iotxl.engine.tables.supply_use.models import Converted
    from iotxl.engine.tables.table import Table
    from iotxl.engine.updating.update import update
    from iotxl.inputs.tables import read_table
    from iotxl.interface.from_pymrio import from_pymrio
    from iotxl.interface.project import project
    from iotxl.interface.projection import Projection
    from iotxl.interface.saving import write_table

_MODULES = {
    "Adjusted": "engine.tables.balance",
    "Adjustment": "engine.tables.adjustment",
    "Backtest": "engine.forecasting.scores",
    "Converted": "engine.tables.supply_use.models",
    "Forecast": "engine.forecasting.result",
    "Projection": "interface.projection",
    "RasResult": "engine.solvers.ras",
    "Table": "engine.tables.table",
    "aggregate": "engine.tables.classification",
    "backtest": "engine.forecasting.backtest",
    "balance": "engine.tables.balance",
    "deflate": "engine.analysis.interface.deflation",
    "extraction": "engine.analysis.interface.linkages",
    "footprints": "engine.analysis.interface.effects",
    "forecast": "engine.forecasting.forecast",
    "from_pymrio": "interface.from_pymrio",
    "ghosh": "engine.analysis.interface.linkages",
    "household_prices": "engine.analysis.interface.prices",
    "impact": "engine.analysis.interface.effects",
    "leontief": "engine.solvers.leontief",
    "linkages": "engine.analysis.interface.linkages",
    "multipliers": "engine.analysis.interface.effects",
    "prices": "engine.analysis.interface.prices",
    "project": "interface.project",
    "ras": "engine.solvers.ras",
    "read_table": "inputs.tables",
    "split": "engine.tables.classification",
    "symmetric_table": "engine.tables.supply_use",
    "update": "engine.updating.update",
    "write_table": "interface.saving",
}

__all__ = [
    "Adjusted",
    "Adjustment",
    "Backtest",
    "BalanceError",
    "Converted",
    "Forecast",
    "InfeasibleError",
    "InputError",
    "IotxlError",
    "IotxlWarning",
    "LimitError",
    "NotProductiveError",
    "OutputError",
    "Projection",
    "RasResult",
    "Table",
    "__version__",
    "aggregate",
    "backtest",
    "balance",
    "deflate",
    "extraction",
    "footprints",
    "forecast",
    "from_pymrio",
    "ghosh",
    "household_prices",
    "impact",
    "leontief",
    "linkages",
    "multipliers",
    "prices",
    "project",
    "ras",
    "read_table",
    "split",
    "symmetric_table",
    "update",
    "write_table",
]


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'iotxl' has no attribute {name!r}")
    globals()[name] = value = getattr(importlib.import_module(f"iotxl.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)
