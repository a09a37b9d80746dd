"""Reading a supply table and a use table together. Each shows where the other's products and industries are.

1. `library` cuts the files' sheets into `panels`, and `headers` tidies their labels.
2. `matching` finds the products and industries that two panels share.
3. `strips` are the other rows and columns, on any sheet. `sums` chooses those that make supply equal use, and output
   equal costs. With any table of imports (`layers`), that is a `reading`.
4. `search` chooses among the readings, or has `refusals` say why there is none.
5. `sorting` and `blocks` make the engine's pair of it. `printed` checks that against the file's own totals, and
   `account` says what was read.
"""

from iotxl.inputs.supply_use.advice import pair_advice
from iotxl.inputs.supply_use.request import NoSupplyError, Request
from iotxl.inputs.supply_use.search import SupplyUse, find_pair

__all__ = ["NoSupplyError", "Request", "SupplyUse", "find_pair", "pair_advice"]
