"""Arguments that several worksheet functions take, and their checks."""

from iotxl.engine.arrays import Array
from iotxl.engine.solvers.leontief import System, system_of
from iotxl.engine.tables.balance import totals_inside
from iotxl.engine.tables.table import Table
from iotxl.errors import InputError
from iotxl.excel.arguments import Numbers, Sample

FLOWS = Sample("IOT_Z", lambda table: table.Z)
GROSS_OUTPUT = Sample(
    "Gross output",
    lambda table: table.output,
    formula="=SUM(INDEX(IOT_Z,0,{0}),INDEX(IOT_M,0,{0}),INDEX(IOT_T,0,{0}),INDEX(IOT_L,0,{0}))",
)
SYSTEM = {
    "matrix": Numbers("Flows between sectors (Z) if gross_output is given; otherwise input coefficients (A).", FLOWS),
    "gross_output": Numbers("Each sector's gross output, as a row or a column.", GROSS_OUTPUT),
}
BLOCKS = {
    "Z": Numbers("Flows between sectors: numbers only, without labels or totals.", FLOWS),
    "F": Numbers("Final demand: a row for each sector.", Sample("IOT_F", lambda table: table.F)),
    "L": Numbers("Value added: a column for each sector.", Sample("IOT_L", lambda table: table.L)),
    "M": Numbers(
        "Imported inputs: a column for each sector. 0 if the table has no such row.",
        Sample("IOT_M", lambda table: table.M),
        may_be_empty=True,
    ),
    "T": Numbers("Taxes less subsidies on products: a column for each sector.", may_be_empty=True),
}


def checked_system(matrix: Array, gross_output: Array | None) -> System:
    if gross_output is not None:
        _refuse_totals(matrix, "matrix")
    return system_of(matrix, gross_output, "gross_output")


def checked_table(Z: Array, F: Array, L: Array, M: Array | None, T: Array | None) -> Table:
    _refuse_totals(Z, "Z")
    M, T = (None if block is None or (block.size == 1 and not block.any()) else block for block in (M, T))
    return Table(Z, F, L, M, T)


def _refuse_totals(flows: Array, name: str) -> None:
    if all(totals_inside(flows)):
        raise InputError(f"{name}: its last row and last column are totals of the others. Select it without them.")
