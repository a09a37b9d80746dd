"""From a supply table and a use table to a symmetric table.

`interface` checks a caller's blocks and makes a `pair` of them. `valuation` brings the pair to basic prices, `imports`
gives it domestic or total flows, and `models` makes it symmetric.
"""

from iotxl.engine.tables.supply_use.imports import FLOWS
from iotxl.engine.tables.supply_use.interface import symmetric_table
from iotxl.engine.tables.supply_use.models import MODELS, Converted, Negative, make_symmetric, negatives_line
from iotxl.engine.tables.supply_use.pair import Pair

__all__ = ["FLOWS", "MODELS", "Converted", "Negative", "Pair", "make_symmetric", "negatives_line", "symmetric_table"]
