"""What the examples use to write the rows of a form."""

from iotxl.reports.input_sheets import Rate
from iotxl.reports.page import Value

Rows = list[list[Value]]
ILLUSTRATIVE = "These figures are illustrative."


def percent(*percentages: float | None) -> list[Value]:
    """Cells that show as percentages. None stays blank."""
    return [None if value is None else Rate(value / 100) for value in percentages]
