"""`iotxl.ghosh`, `iotxl.linkages` and `iotxl.extraction`."""

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from iotxl.engine.analysis.interface.arguments import frame
from iotxl.engine.analysis.linkages import ghosh_inverse, linkages_of
from iotxl.engine.analysis.multipliers import table_system
from iotxl.engine.arrays import Array, like
from iotxl.engine.solvers.leontief import system_of
from iotxl.engine.tables.balance import balance
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def ghosh(matrix: ArrayLike, output: ArrayLike) -> "Array | pd.DataFrame":
    """The Ghosh inverse (I - B)^-1, where B divides each row of flows by its sector's output.

    Args:
        matrix: The flows between sectors, Z.
        output: Each sector's gross output.

    Returns:
        The output of the column's sector per unit of the row's primary inputs: a DataFrame if `matrix` is one, and
        otherwise an array.

    Raises:
        InputError: An argument is missing, is not numbers, or has the wrong shape.
        NotProductiveError: The system has no inverse.

    Example:
        >>> import iotxl
        >>> iotxl.ghosh([[0, 50], [0, 0]], [100, 200]).round(6).tolist()
        [[1.0, 0.5], [0.0, 1.0]]
    """
    if output is None:
        raise InputError("The Ghosh inverse needs output as well as flows.")
    return like(matrix, ghosh_inverse(system_of(matrix, output)), square=True)


def linkages(table: Table) -> "pd.DataFrame":
    """How much each sector buys from the others and sells to them, where 1 is the average sector.

    Args:
        table: The table. Gaps of rounding are closed first.

    Returns:
        A row for each sector, with columns "backward", "forward" and "kind": Key, Backward, Forward, Weak or Idle.

    Raises:
        InputError: `table` is not a Table.
        BalanceError: The table does not balance.
        NotProductiveError: It has no Leontief inverse.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> iotxl.linkages(table)["kind"].to_dict()
        {'Oil': 'Forward', 'Goods': 'Backward'}
    """
    found = linkages_of(table_system(balance(table).table))
    return frame(table.sectors, {"backward": found.backward, "forward": found.forward, "kind": found.kinds})


def extraction(table: Table) -> "pd.DataFrame":
    """What the economy loses without each sector.

    Args:
        table: The table. Gaps of rounding are closed first.

    Returns:
        A row for each sector. Columns "output" and "value_added" are the losses if it goes altogether. "backward" and
        "forward" are the output lost if it only stops buying from, or selling to, domestic sectors.

    Raises:
        InputError: `table` is not a Table.
        BalanceError: The table does not balance.
        NotProductiveError: It has no Leontief inverse.

    Example:
        >>> import iotxl
        >>> table = iotxl.Table([[0, 50], [0, 0]], [50, 200], [100, 150], sectors=["Oil", "Goods"])
        >>> iotxl.extraction(table)["output"].round(6).to_dict()
        {'Oil': 100.0, 'Goods': 250.0}
    """
    table = balance(table).table
    found = linkages_of(table_system(table), table.value_added)
    losses = {
        "output": found.total_loss,
        "value_added": found.value_added_loss,
        "backward": found.backward_loss,
        "forward": found.forward_loss,
    }
    return frame(table.sectors, losses)
